"""Further populations and scores for `floodlib.simulate`, and a ranking of its results."""

from .populations import Autocorrelated, NonNegative, PeakProcess, Region
from .ranking import league
from .scores import design_loss

__all__ = ["Autocorrelated", "NonNegative", "PeakProcess", "Region", "design_loss", "league"]
