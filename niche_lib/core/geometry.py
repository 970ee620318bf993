"""Thinning a cloud of points down to one for each neighbourhood."""

import numpy as np

from niche_lib.core.arrays import Floats, Ints

__all__ = ["best_apart"]

_AT_ONCE = 16  # rows of distances in one call: more would be wasted on points that are not kept


def best_apart(points: Floats, fitness: Floats, radius: float | Floats) -> Ints:
    """Indices, fittest first, of the points farther than ``radius`` from all kept before them.

    Given a radius for each point, a kept point clears the ground within its own.

    >>> best_apart(np.array([[0.0], [0.1], [1.0]]), np.array([1.0, 3.0, 2.0]), 0.5).tolist()
    [1, 2]
    """
    from scipy.spatial.distance import cdist  # slow to import, so not before it is needed

    kept = []
    waiting = np.argsort(-fitness, kind="stable")
    own_radii = np.asarray(radius)[:, None] if np.ndim(radius) else None
    while len(waiting):
        some = waiting[:_AT_ONCE]
        ahead = points[waiting]
        reach = radius if own_radii is None else own_radii[some]
        beyond = cdist(ahead[:_AT_ONCE], ahead) > reach
        free = np.ones(len(waiting), dtype=bool)
        for row, index in enumerate(some.tolist()):
            if free[row]:
                kept.append(index)
                free &= beyond[row]
        waiting = waiting[_AT_ONCE:][free[_AT_ONCE:]]
    return np.array(kept, dtype=np.intp)
