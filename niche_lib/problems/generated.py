"""Random landscapes whose peaks are known by construction."""

import hashlib
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Problem
from niche_lib.core.limits import MAX_DIMS
from niche_lib.core.settings import Settings, number, whole


@dataclass(frozen=True)
class _Recipe(Settings):
    n_dims: int = whole(2, 1, MAX_DIMS)
    n_peaks: int = whole(10, 1, 2_000)
    n_global: int = whole(1)
    stretch: float = number(2.0, 1)


@dataclass(frozen=True, eq=False)
class _Hills:
    """The highest of several hills. Each falls away from its centre, so has no other top."""

    centres: Floats
    heights: Floats
    shapes: Floats

    def __call__(self, points: Floats) -> Floats:
        n_peaks, n_dims = self.centres.shape
        values = np.empty(len(points))
        block = max(1, 200_000 // (n_peaks * n_dims))  # bounds the memory of a large batch
        for start in range(0, len(points), block):
            offsets = points[start : start + block] - self.centres[:, None]
            square = ((offsets @ self.shapes) ** 2).sum(axis=2)
            values[start : start + block] = (self.heights[:, None] / (1 + square)).max(axis=0)
        return values

    def locate(self, problem: Problem) -> Floats:
        return self.centres


def landscape(
    seed: int | str, n_dims: int = 2, n_peaks: int = 10, *, n_global: int = 1, stretch: float = 2.0
) -> Problem:
    """A landscape on the unit cube, to be maximised, with exactly ``n_peaks`` peaks.

    The seed, a number or any text, places and turns the hills. It does not change the list of
    heights (``n_global`` of 1, the rest falling to 0.5) or of widths, so all seeds are about
    equally hard. A hill is ``stretch`` times as long as it is wide.

    >>> len(landscape("any text", n_dims=3, n_peaks=7).optima)
    7
    """
    _Recipe(n_dims, n_peaks, n_global, stretch)
    if n_global > n_peaks:
        raise ValueError(f"n_global is {n_global}, but there are only {n_peaks} peaks: lower it.")
    rng = np.random.default_rng(list(hashlib.sha256(str(seed).encode()).digest()))
    centres, gap = _spread_out(n_peaks, n_dims, rng)
    heights = np.r_[np.ones(n_global - 1), np.linspace(1, 0.5, n_peaks - n_global + 1)]
    # No half-width passes half the gap, so at another centre a hill is below 1/5: none is buried.
    widths = gap / 2 * np.linspace(0.6, 1, n_peaks)[np.argsort(np.arange(n_peaks) * 0.618 % 1)]
    turns = np.linalg.qr(rng.standard_normal((n_peaks, n_dims, n_dims))).Q
    shapes = turns * np.geomspace(1, stretch, n_dims) / widths[:, None, None]
    hills = _Hills(centres, heights, shapes)
    return Problem(
        f"landscape_{n_dims}d_{n_peaks}_{seed}",
        hills,
        ((0, 1),) * n_dims,
        maximize=True,
        locate=hills.locate,
        tolerance=min(0.01, gap / 10),
        title=f"Landscape with {n_peaks} peaks",
    )


def _spread_out(n: int, n_dims: int, rng: np.random.Generator) -> tuple[Floats, float]:
    """Random centres away from the edge, no two nearer than the gap that is also returned."""
    gap = 0.45 / n ** (1 / n_dims)
    centres = np.empty((0, n_dims))
    while len(centres) < n:
        centre = rng.uniform(0.05, 0.95, n_dims)
        if (np.linalg.norm(centres - centre, axis=1) >= gap).all():
            centres = np.vstack([centres, centre])
    return centres, gap
