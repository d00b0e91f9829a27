"""Internal: one module a family, of pure functions from samples (one a row) to an `Estimate`.

They assume checked input and expect floating-point warnings to be off; `floodlib.fit`
sees to both. Each module ends in its `FAMILY`: all that the rest of the library knows of it.
"""
