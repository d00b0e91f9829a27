"""What `floodlib.simulate` can be given besides plain distributions and score names."""

from .populations import Autocorrelated, PeakProcess, Region
from .scores import design_loss

__all__ = ["Autocorrelated", "PeakProcess", "Region", "design_loss"]
