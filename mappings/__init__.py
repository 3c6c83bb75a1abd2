"""Format tables, code lists and word lists: what a metadata librarian would edit."""
