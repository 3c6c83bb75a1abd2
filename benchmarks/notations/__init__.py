"""How much of what real catalogues write each notation reads."""
