"""Ursem's hill-valley test: two points are on different hills if the ground between them dips."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.spatial.distance import cdist

from niche_lib.core import Floats, Ints, Mask
from niche_lib.core.settings import checked

__all__ = ["NEW_HILL", "SAMPLES", "hill_valley", "nearest_few", "which_hill"]

Fitness = Callable[[Floats], Floats]
ValleyTest = Callable[[Fitness, Floats, Floats, Floats, Sequence[float]], Mask]

SAMPLES = (0.02, 0.25, 0.5, 0.75, 0.98)
"""Where Zhang, Huang, Lok and Lyu look, as shares of the way from one point to the other."""
NEW_HILL = -1
"""What ``which_hill`` says of a point that shares a hill with no known solution."""


def hill_valley(
    f: Fitness, a: Floats, b: Floats, floor: Floats, samples: Sequence[float] = SAMPLES
) -> Mask:
    """For each pair of rows of ``a`` and ``b``: is some sample between them below ``floor``?

    ``floor`` is the fitness of each pair's lower end. True means a valley, so two hills.
    """
    valley = np.zeros(len(a), dtype=bool)
    for share in samples:
        (open_pairs,) = np.nonzero(~valley)  # one dip settles a pair, so it costs no more
        if len(open_pairs) == 0:
            break
        start, end = a[open_pairs], b[open_pairs]
        valley[open_pairs] = f(start + (end - start) * share) < floor[open_pairs]  # Eq. 1
    return valley


def nearest_few(points: Floats, solutions: Floats, k: int | None = None) -> Ints:
    """For each point, a row with the indices of its ``k`` nearest solutions, nearest first.

    >>> nearest_few(np.array([[0.9]]), np.array([[0.0], [1.0], [5.0]]), 2).tolist()
    [[1, 0]]
    """
    return np.argsort(cdist(points, solutions), axis=1)[:, :k]


def which_hill(
    f: Fitness,
    points: Floats,
    fitness: Floats,
    solutions: Floats,
    solutions_fitness: Floats,
    *,
    rivals: Ints | None = None,
    samples: Sequence[float] = SAMPLES,
    slack: float = 0.0,
    test: ValleyTest = hill_valley,
) -> Ints:
    """For each point, the index of a solution on the same hill, or ``NEW_HILL``.

    :param rivals: For each point, a row of the solutions to try; the first that shares its hill
        is returned. By default all of them, nearest first.
    :param slack: A dip no deeper than this is no valley.

    >>> f = lambda x: np.cos(x[:, 0])
    >>> points, solutions = np.array([[1.0], [6.0]]), np.array([[0.0]])
    >>> which_hill(f, points, f(points), solutions, f(solutions)).tolist()
    [0, -1]
    """
    if len(points) == 0 or len(solutions) == 0:
        return np.full(len(points), NEW_HILL)
    rivals = nearest_few(points, solutions) if rivals is None else rivals
    rows = np.arange(len(points))
    i = rows.repeat(rivals.shape[1])
    k = rivals.ravel()
    floor = np.minimum(fitness[i], solutions_fitness[k]) - slack
    valley = test(f, points[i], solutions[k], floor, samples)
    valley = checked("The valley test", valley, i.shape, "b", "True or False for each pair")
    shared = ~valley.reshape(rivals.shape)
    return np.where(shared.any(axis=1), rivals[rows, shared.argmax(axis=1)], NEW_HILL)
