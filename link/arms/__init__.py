"""Identifying arms: comparing a shield with the coats of armorials, and suggesting bearers for a book's arms."""
