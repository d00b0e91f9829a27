"""Further populations and scores for `floodlib.simulate`, and a ranking of its results."""

from .peaks import PeakProcess
from .populations import Autocorrelated, NonNegative, Region
from .ranking import league
from .scores import design_loss

__all__ = ["Autocorrelated", "NonNegative", "PeakProcess", "Region", "design_loss", "league"]
