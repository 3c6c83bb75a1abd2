"""What pecia refuses, so that no input can exhaust a laptop. The manual states each limit."""

MEGABYTE = 1024 * 1024

RECORD_BYTES = 64 * MEGABYTE
XML_DEPTH = 200
ARCHIVE_EXPANSION = 500
QUERY_BYTES = MEGABYTE
