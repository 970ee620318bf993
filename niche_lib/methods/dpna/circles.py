"""A population in which each individual rules a circle of its own size."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from niche_lib.core import Floats, Ints, Mask
from niche_lib.core.geometry import best_apart

__all__ = ["Circles", "clear", "make_room", "scatter"]


@dataclass(eq=False)
class Circles:
    """One row for each individual. Index it with a mask to get a copy of some of them."""

    x: Floats
    fitness: Floats
    radius: Floats
    misses: Ints
    """For how many rounds in a row no probe has shown a peak."""
    on_peak: Mask
    """Who has passed the last detect, and has barely moved since."""
    is_child: Mask
    """Who was born of a split in this round."""

    @classmethod
    def new(cls, x: Floats, fitness: Floats, radius: Floats | float, child: bool) -> "Circles":
        """Newcomers, with their whole life time ahead."""
        n = len(x)
        misses = np.zeros(n, dtype=np.intp)
        on_peak = np.zeros(n, dtype=bool)
        return cls(x, fitness, np.full(n, radius), misses, on_peak, np.full(n, child))

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, which: Mask | Ints) -> "Circles":
        return Circles(*(column[which] for column in vars(self).values()))

    def __add__(self, other: "Circles") -> "Circles":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Circles(*map(np.concatenate, pairs))


def clear(x: Floats, fitness: Floats, radius: Floats) -> Mask:
    """Who stays, when the fittest goes first and each survivor empties its own circle.

    >>> clear(np.array([[0.0], [1], [2]]), np.array([3.0, 2, 1]), np.full(3, 1.5)).tolist()
    [True, False, True]
    """
    stays = np.zeros(len(x), dtype=bool)
    stays[best_apart(x, fitness, radius * (1 - 1e-9))] = True  # on the rim is outside
    return stays


def make_room(x: Floats, radius: Floats, is_child: Mask) -> Floats:
    """The radii, cut back until no circle covers a newborn child other than itself."""
    if not is_child.any():
        return radius
    nearest, second = KDTree(x[is_child]).query(x, k=2)[0].T
    shrunk: Floats = np.minimum(radius, np.where(is_child, second, nearest))
    return shrunk


def scatter(x: Floats, radius: Floats, count: int, law: str, rng: np.random.Generator) -> Floats:
    """``count`` random points in each circle, shape ``(n, count, n_dims)``.

    The distance from the centre is ``radius * u ** power``, with ``u`` uniform. The power is
    1 / n_dims for the law "uniform", which fills the circle evenly, 1 for "radial" and 3 for
    "close".
    """
    n, n_dims = x.shape
    power = {"uniform": 1 / n_dims, "radial": 1, "close": 3}[law]
    heading = rng.standard_normal((n, count, n_dims))
    heading /= np.linalg.norm(heading, axis=2, keepdims=True)
    distance = radius[:, None, None] * rng.random((n, count, 1)) ** power
    points: Floats = x[:, None] + distance * heading
    return points
