"""Files into a store. `run` is the whole of an ingest; `reading` is its part that runs on all cores."""
