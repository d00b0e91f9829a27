"""Internal: from users' flows to a `Fit`. Its public names are exported by `floodlib`."""
