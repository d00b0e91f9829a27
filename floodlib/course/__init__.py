"""Internal: running, copying and exporting the collection of notebooks."""
