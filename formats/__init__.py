"""One `Format` for each kind of file that pecia reads or writes, and their registry."""
