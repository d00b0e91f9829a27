"""Hosking's (1994) kappa distribution, from which homogeneous regions are simulated."""

from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from .._numerics import Array

_TINY = 1e-5  # k and h are kept this far from zero, where the formulas are 0/0
_ORDERS = np.arange(1, 5)


def _off_zero(value: float) -> float:
    return value if abs(value) > _TINY else _TINY


def _g(k: float, h: float) -> Array:
    """Return Hosking's g_1 to g_4, of which the kappa's L-moments are linear combinations."""
    second = _ORDERS / h if h > 0 else -k - _ORDERS / h
    return _ORDERS * np.exp(special.betaln(1 + k, second) - (1 + k) * np.log(abs(h)))


def _ratios(k: float, h: float) -> Array:
    """Return the L-skewness and L-kurtosis of a kappa distribution."""
    g = _g(_off_zero(k), _off_zero(h))
    return np.array([[-1, 3, -2, 0], [1, -6, 10, -5]]) @ g / (g[0] - g[1])


class Kappa(NamedTuple):
    """Hosking's four-parameter kappa distribution.

    Its quantile function is::

        x = location + scale (1 - ((1 - F**h) / h) ** k) / k

    Parameters
    ----------
    location : float
        The location.
    scale : float
        The scale.
    k : float
        The shape of the upper tail, negative if it is heavy.
    h : float
        The second shape: -1, 0 and 1 give the GLO, the GEV and the generalized Pareto.
    """

    location: float
    scale: float
    k: float
    h: float

    @classmethod
    def matching(cls, l_cv: float, l_skew: float, l_kurtosis: float | None) -> "Kappa | None":
        """Find the kappa distribution of mean 1 that has given L-moment ratios.

        Parameters
        ----------
        l_cv : float
            The second L-moment over the mean.
        l_skew : float
            The L-skewness.
        l_kurtosis : float or None
            The L-kurtosis, or None for the generalized logistic (h = -1).

        Returns
        -------
        Kappa or None
            The distribution, or None if none is found.
        """

        def k_at(h: float) -> float:
            top = min(60, -(1 - 1e-9) / h if h < 0 else 60)
            return optimize.brentq(lambda k: _ratios(k, h)[0] - l_skew, -1 + 1e-9, top, xtol=1e-12)

        def excess(h: float) -> Any:
            return _ratios(k_at(h), h)[1] - l_kurtosis

        try:
            with np.errstate(all="ignore"):
                h = -1.0
                if l_kurtosis is not None:
                    top = next(end for end in (0, 1, 1.5, 2, 3, 4, 6, 9, 14, 20) if excess(end) < 0)
                    h = optimize.brentq(excess, -1, top, xtol=1e-10)
                k, h = _off_zero(k_at(h)), _off_zero(h)
                g = _g(k, h)
        except (ValueError, StopIteration):
            return None
        scale = l_cv * k / (g[0] - g[1])
        # With a vast scale the flows would be the difference of two nearly equal numbers.
        return cls(1 - scale * (1 - g[0]) / k, scale, k, h) if 0 < scale < 1e9 else None

    def quantile(self, p: Any) -> Array:
        """Return the flows that have given probabilities of not being exceeded.

        Parameters
        ----------
        p : array_like
            Non-exceedance probabilities.

        Returns
        -------
        ndarray
            The flows.
        """
        log_base = np.log(-np.expm1(self.h * np.log(p)) / self.h)
        return self.location - self.scale * np.expm1(self.k * log_base) / self.k
