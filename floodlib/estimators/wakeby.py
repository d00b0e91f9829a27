"""The estimator of the Wakeby distribution (Landwehr et al. 1979)."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _checks
from .._numerics import Array
from ..distributions import Wakeby
from . import statistics
from .estimate import Estimate
from .family import Family, Method, Options
from .solvers.wakeby import by_stages


def pwm(x: Array, *, algorithm: str = "landwehr", moments: str | None = None) -> Estimate:
    """Fit a Wakeby by probability weighted moments.

    With M_k the sample estimate of E[x (1 - F)**k], it solves for k = 0 to 4::

        (k + 1) M_k = location + alpha / (k + 1 + beta) + gamma / (k + 1 - delta)

    These often have no valid solution, so the fit is the first valid one of several stages.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    algorithm : {"landwehr", "hosking"}, default "landwehr"
        Landwehr's stages are (1) five moments in closed form; (2) four, with the lower bound at
        0; (3) beta stepped down from 50; (4) the same with the bound at 0. Hosking's are (1)
        five moments; (2) a generalized Pareto.
    moments : {"plotting", "unbiased"}, optional
        How M_k is estimated. The default is "plotting" for Landwehr's algorithm and "unbiased"
        for Hosking's.

    Returns
    -------
    Estimate
        The fitted distribution of each sample, and the stage that gave it.

    References
    ----------
    Landwehr, Matalas & Wallis (1979), eqs 21-22. The paper does not give its algorithm, so the
    stages are reconstructed.

    Hosking (1996), IBM Research Report RC20525, routine PELWAK, with the fallback of his R
    package lmom.
    """
    landwehr = _checks.choice(algorithm, "algorithm", ("landwehr", "hosking")) == "landwehr"
    if moments is None:
        moments = "plotting" if landwehr else "unbiased"
    unbiased = _checks.choice(moments, "moments", ("plotting", "unbiased")) == "unbiased"
    return by_stages(statistics.weighted_moments(x, 5, unbiased), landwehr)


def from_l_moments(mean: Array, l_scale: Array, *ratios: Array) -> Estimate:
    """Find the Wakeby that has given L-moments, by Hosking's algorithm.

    Parameters
    ----------
    mean : ndarray
        The first L-moment.
    l_scale : ndarray
        The second L-moment.
    *ratios : ndarray
        The L-moment ratios t3, t4 and t5.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.
    """
    l_moments = [mean, l_scale, *(l_scale * ratio for ratio in ratios)]
    return by_stages(np.linalg.inv(statistics.LEGENDRE) @ l_moments, landwehr=False)


_FALLBACKS = {
    "landwehr": (
        "fixed the lower bound at zero",
        "searched for b and matched only four moments",
        "searched for b with the lower bound at zero, and matched only three moments",
    ),
    "hosking": ("fitted a generalized Pareto",),
}


def _by_algorithm(options: Options) -> dict[str, Any]:
    algorithm = _checks.choice(options.get("algorithm", "landwehr"), "algorithm", _FALLBACKS)
    wording = "No valid Wakeby matches all five moments, so the fallback (stage {}) {}."
    stages = enumerate(_FALLBACKS[algorithm], 2)
    return {"fallbacks": {stage: wording.format(stage, action) for stage, action in stages}}


def _plausible_rivers(count: int, rng: np.random.Generator) -> Wakeby:
    """Draw beta from Landwehr's range, and tails from bounded ones to ones with no variance."""
    beta = np.exp(rng.uniform(np.log(0.3), np.log(50), count))
    delta = rng.uniform(-0.3, 0.6, count)
    share = rng.random(count)  # of the L-scale, that comes from the term for the small floods
    alpha, gamma = share * (1 + beta) * (2 + beta), (1 - share) * (1 - delta) * (2 - delta)
    return Wakeby(0, alpha, beta, gamma, delta)


FAMILY = Family(
    "wakeby",
    "Wakeby",
    (
        Method(
            pwm,
            "no stage of the algorithm gives a valid distribution",
            overrides=_by_algorithm,
        ),
    ),
    fewest_values=5,
    remedy="algorithm='hosking', or 'gev' by 'mom'",
    from_l_moments=from_l_moments,
    plausible_rivers=_plausible_rivers,
)
