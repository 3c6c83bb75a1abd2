"""Changes to records. An edit is made in the record's source document, which is then parsed again, so the two agree."""
