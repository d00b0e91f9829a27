"""Flood distributions with immutable parameters, which may be arrays (a batch)."""

from .base import Distribution
from .gev import GEV
from .glo import GLO
from .gp import GP
from .gumbel import Gumbel
from .ln3 import LN3
from .lp3 import LP3
from .pe3 import PE3
from .poisson_gp import PoissonGP
from .tcev import TCEV
from .wakeby import Wakeby
from .zeros import WithZeros

__all__ = [
    "GEV", "GLO", "GP", "LN3", "LP3", "PE3", "TCEV", "Distribution", "Gumbel", "PoissonGP",
    "Wakeby", "WithZeros",
]  # fmt: skip
