"""The log-Pearson III of a record whose years are not all measured floods, by Bulletin 17C.

`analysis.py` has the steps, `years.py` sets out what is known of each year, and `result.py` holds
the fit. The estimator is `ema` in `estimators/lp3.py`, and its limits are `limits/bulletin17c.py`.
"""
