"""Two ways to keep a search out of known niches: flatten them, and do not start in them.

Points and niche centres lie in the unit cube.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

from niche_lib.core import Floats

__all__ = ["deb_radius", "derate", "power_law", "start_with_repetitions"]

Derating = Callable[[Floats, float, float], Floats]


def deb_radius(n_peaks: int, n_dims: int) -> float:
    """Half the diagonal of a cell, if the unit cube is cut into one equal cell for each peak.

    >>> round(deb_radius(25, 2), 4)
    0.1414
    """
    return float(np.sqrt(n_dims) / (2 * n_peaks ** (1 / n_dims)))


def power_law(distance: Floats, radius: float, alpha: float) -> Floats:
    """The derating function G: 0 at a niche's centre, rising to 1 at its rim and beyond."""
    return np.minimum(distance / radius, 1.0) ** alpha


def derate(
    points: Floats, niches: Floats, radius: float, alpha: float, derating: Derating = power_law
) -> Floats:
    """The share of its fitness that each point keeps: one factor G for every niche."""
    kept: Floats = derating(cdist(points, niches), radius, alpha).prod(axis=1)
    return kept


def start_with_repetitions(
    n: int, niches: Floats, radius: float, tries: int, rng: np.random.Generator
) -> Floats:
    """Algorithm 3: draw each of ``n`` points up to ``tries`` times, until it is in no niche."""
    n_dims = niches.shape[1]
    points = rng.random((n, n_dims))
    for _ in range(tries - 1):
        inside = (cdist(points, niches) < radius).any(axis=1)
        if not inside.any():
            break
        points[inside] = rng.random((inside.sum(), n_dims))
    return points
