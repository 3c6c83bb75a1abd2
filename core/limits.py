"""What pecia refuses, so that no input can exhaust a laptop. The manual states each limit."""

MEGABYTE = 1024 * 1024

RECORD_BYTES = 64 * MEGABYTE
XML_DEPTH = 200
ARCHIVE_EXPANSION = 500
QUERY_BYTES = MEGABYTE
WORKBOOK_BYTES = 512 * MEGABYTE  # unpacked
WORKBOOK_CELLS = 10_000_000

# Of the server. Its operator may change these.
QUERY_SECONDS = 30
QUERY_MEGABYTES = 1024
UPLOAD_MEGABYTES = 256
