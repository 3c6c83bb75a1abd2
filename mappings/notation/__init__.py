"""The grammars of `pecia.notation`, given their words."""
