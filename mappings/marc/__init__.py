"""MARC records, and the tables that map them to the model and back."""
