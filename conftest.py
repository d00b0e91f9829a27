"""Settings for the tests, the doctests and the notebooks' kernels."""

import os

import matplotlib
from hypothesis import settings

matplotlib.use("agg")
os.environ["FLOODLIB_STRICT"] = "1"  # a notebook's `expect` then raises

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")
