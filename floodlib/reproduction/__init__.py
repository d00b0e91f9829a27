"""The printed values, the ledger that judges them, and imitations of the originals' defects.

One module a study. Nothing here can be reached through `floodlib.fit`.
"""

from .ledger import Ledger, monte_carlo, over_runs

__all__ = ["Ledger", "monte_carlo", "over_runs"]
