"""Thinning a cloud of points down to one for each neighbourhood."""

import numpy as np

from niche_lib.core.arrays import Floats, Ints

__all__ = ["best_apart"]

_AT_ONCE = 128  # rows of distances in one call: few enough for any memory, and enough for speed


def best_apart(points: Floats, fitness: Floats, radius: float | Floats) -> Ints:
    """Indices, fittest first, of the points farther than ``radius`` from all kept before them.

    Given a radius for each point, a kept point clears the ground within its own.

    >>> best_apart(np.array([[0.0], [0.1], [1.0]]), np.array([1.0, 3.0, 2.0]), 0.5).tolist()
    [1, 2]
    """
    from scipy.spatial.distance import cdist  # slow to import, so not before it is needed

    kept, free = [], np.ones(len(points), dtype=bool)
    waiting, radii = np.argsort(-fitness, kind="stable"), np.full(len(points), radius)
    while len(waiting):
        some, waiting = waiting[:_AT_ONCE], waiting[_AT_ONCE:]
        beyond = cdist(points[some], points) > radii[some, None]
        for row, index in enumerate(some.tolist()):
            if free[index]:
                kept.append(index)
                free &= beyond[row]
        waiting = waiting[free[waiting]]
    return np.array(kept, dtype=np.intp)
