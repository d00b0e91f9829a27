"""The parts of Bulletin 17C that the user supplies: history, thresholds and a regional skew.

`analysis.py` has `fit_bulletin17c`, and `thresholds.py` checks what it is told of each year. The
fit itself is in `fitting/censored/`, since `fit` makes it too.
"""
