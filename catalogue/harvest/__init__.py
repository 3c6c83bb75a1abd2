"""Harvesting other repositories by OAI-PMH."""
