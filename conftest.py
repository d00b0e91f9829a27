"""Settings for the tests, the doctests and the notebooks' kernels."""

import os

from hypothesis import settings

os.environ["TQDM_DISABLE"] = "1"  # a progress bar would differ from the stored output
os.environ["FLOODLIB_STRICT"] = "1"  # a notebook's `expect` then raises

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")
