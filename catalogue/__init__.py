"""`Catalogue`, the class that programs use, and its operations."""
