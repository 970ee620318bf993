"""Cutting the box into cells, and finding the cells that no neighbour beats."""

import math

import numpy as np
from scipy.sparse import coo_array, csgraph

from niche_lib.core import Floats, Ints, Mask

__all__ = ["cells_per_side", "local_tops"]


def cells_per_side(n_cells: int, n_dims: int) -> list[int]:
    """The evenest cut into at most ``n_cells``. Axes that it leaves whole are not listed.

    >>> cells_per_side(1000, 2), cells_per_side(1000, 6), cells_per_side(10, 50)
    ([32, 31], [4, 3, 3, 3, 3, 3], [2, 2, 2])
    """
    sides = [max(1, int(n_cells ** (1 / n_dims)))] * n_dims
    for axis in range(n_dims):
        if math.prod(sides) // sides[axis] * (sides[axis] + 1) <= n_cells:
            sides[axis] += 1
    return [side for side in sides if side > 1] or [1]


def local_tops(heights: Floats) -> Ints:
    """Flat indices, highest first, of the finite cells that no touching cell beats.

    A plateau counts once, and only if no cell beside it is higher.

    >>> local_tops(np.array([1.0, 3.0, 3.0, 2.0, 4.0, 4.0, 5.0])).tolist()
    [6, 1]
    """
    around = heights.copy()
    index = np.arange(heights.size).reshape(heights.shape)
    ties = []
    for axis in range(heights.ndim):
        own = heights.swapaxes(axis, 0)
        best = around.swapaxes(axis, 0)
        cell = index.swapaxes(axis, 0)
        # One axis after another covers the diagonals too, and is faster than SciPy's filter.
        pairs = np.maximum(best[1:], best[:-1])
        best[1:] = pairs
        best[:-1] = np.maximum(best[:-1], pairs)
        level = (own[1:] == own[:-1]) & np.isfinite(own[1:])
        ties.append([cell[1:][level], cell[:-1][level]])
    unbeaten = (np.isfinite(heights) & (heights >= around)).ravel()
    tops = _one_for_each_plateau(unbeaten, np.hstack(ties))
    return tops[np.argsort(-heights.ravel()[tops], kind="stable")]


def _one_for_each_plateau(unbeaten: Mask, ties: Ints) -> Ints:
    if not unbeaten[ties].any():
        return np.flatnonzero(unbeaten)
    links = coo_array((np.ones(ties.shape[1]), tuple(ties)), shape=(len(unbeaten),) * 2)
    plateau = csgraph.connected_components(links, directed=False)[1]
    first = np.unique(plateau, return_index=True)[1]
    return np.asarray(first[np.bincount(plateau, ~unbeaten) == 0])
