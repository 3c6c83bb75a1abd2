"""Writers: model in, files out."""
