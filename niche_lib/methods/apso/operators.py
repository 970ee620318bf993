"""The operators of acceleration PSO. Equations and definitions are numbered as in the paper."""

import numpy as np
from scipy.spatial.distance import cdist

from niche_lib.core import Box, Floats, Ints, Mask

__all__ = [
    "REACH",
    "dangerous_fly",
    "diversity",
    "gauss_mutation",
    "in_taboo_zone",
    "move",
    "printed_repulsion",
    "radial_repulsion",
    "reselect",
    "uniform_mutation",
]

Bests = tuple[Floats, Floats]  # each particle's best position, and the fitness there

# The constants of Eq. 4: at a distance z the push is R / (z^B + C), or 0 if that is less than E.
R = 2.0  # its scale
B = 3  # how steeply it fades
C = 0.5  # keeps it finite at the captured point
E = 0.25  # the cut-off
REACH: float = (R / E - C) ** (1 / B)
"""The distance, about 1.957, at which the push of Eq. 4 falls to its cut-off."""


def printed_repulsion(
    offset: Floats, scale: float = R, power: float = B, softening: float = C, cutoff: float = E
) -> Floats:
    """Eq. 4's push as printed: each coordinate of ``offset``, which is x - s, on its own."""
    with np.errstate(all="ignore"):  # no push at the pole, or where the power has no real value
        push = scale / (offset**power + softening)
    return np.where((push >= cutoff) & np.isfinite(push), push, 0.0)


def radial_repulsion(
    offset: Floats, scale: float = R, power: float = B, softening: float = C, cutoff: float = E
) -> Floats:
    """Eq. 4's push read as a law of distance: straight away from the captured point.

    >>> radial_repulsion(np.array([[0.0, -1.0], [2.0, 0.0]])).round(2).tolist()
    [[0.0, -1.33], [0.0, 0.0]]
    """
    distance = np.sqrt((offset * offset).sum(axis=-1, keepdims=True))
    with np.errstate(over="ignore"):  # a steep law, far away
        size = scale / (distance**power + softening)
    direction: Floats = offset / np.where(distance > 0, distance, 1.0)
    return np.where(size >= cutoff, size, 0.0) * direction


def move(
    x: Floats, velocity: Floats, acceleration: Floats, inertia: float, kick: float, limit: Floats
) -> tuple[Floats, Floats]:
    """The next position and velocity. The paper's ``kick`` is 0.5, and plain PSO's is 0."""
    velocity = np.clip(inertia * velocity + acceleration, -limit, limit)  # Eq. 5
    return x + velocity + kick * acceleration, velocity  # Eq. 6


def diversity(unit: Floats) -> float:
    """Eq. 7, for points in the unit cube: their mean distance from their centre, in diagonals."""
    distances = np.linalg.norm(unit - unit.mean(axis=0), axis=1)
    return float(distances.mean() / np.sqrt(unit.shape[1]))


def dangerous_fly(
    before: Floats, fitness_before: Floats, x: Floats, fitness: Floats, captured: Floats
) -> Mask:
    """Def. 2.2: who got nearer to the nearest captured point and fitter, or farther and worse."""
    nearest = captured[cdist(x, captured).argmin(axis=1)]
    now, then = np.linalg.norm(x - nearest, axis=1), np.linalg.norm(before - nearest, axis=1)
    sliding_in = (now < then) & (fitness > fitness_before)
    sliding_out = (now > then) & (fitness < fitness_before)
    return np.asarray(sliding_in | sliding_out)


def reselect(best: Bests, safe: Bests, dangerous: Mask, repelled: Mask) -> tuple[Bests, Bests]:
    """Def. 2.4: a repelled particle forgets its latest unbroken run of dangerous flight.

    ``safe`` holds the personal bests as they stood before that run began, which does the work
    of the paper's tables of every past step. Returns the new ``best`` and ``safe``.
    """

    def pick(first: Mask, a: Bests, b: Bests) -> Bests:
        return np.where(first[:, None], a[0], b[0]), np.where(first, a[1], b[1])

    safe = pick(dangerous, safe, best)
    return pick(repelled, safe, best), safe


def in_taboo_zone(x: Floats, captured: Floats, radius: Floats) -> Mask:
    """Which points lie within ``radius`` of some captured point along every axis."""
    i, k = close_pairs(x, captured, radius)
    inside = (np.abs(x[i] - captured[k]) < radius).all(axis=1)
    return np.bincount(i[inside], minlength=len(x)) > 0


def close_pairs(x: Floats, captured: Floats, reach: Floats) -> tuple[Ints, Ints]:
    """The rows of ``x`` and of ``captured`` that may be within ``reach`` along every axis.

    Captures pile up as a run goes on, and few are near any one particle.
    """
    with np.errstate(all="ignore"):  # a reach of 0
        close = cdist(x / reach, captured / reach, "chebyshev") < 1.01  # room for rounding
    return np.divmod(np.flatnonzero(close), len(captured))


def uniform_mutation(
    x: Floats, velocity: Floats, box: Box, limit: Floats, printed: bool, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Eqs. 8 and 9: with chance 1/N, a particle starts afresh anywhere in the box."""
    chosen = rng.random((len(x), 1)) < 1 / len(x)
    fresh = 2 * limit * rng.random(x.shape) - (0.0 if printed else limit)
    return np.where(chosen, box.sample(len(x), rng), x), np.where(chosen, fresh, velocity)


def gauss_mutation(x: Floats, merit: Floats, box: Box, rng: np.random.Generator) -> Floats:
    """Eq. 10: with chance 4/N, each of the quarter with the highest ``merit`` is nudged.

    The nudge grows with the distance from the middle of the box, which is the paper's origin.
    """
    chosen = np.zeros(len(x), dtype=bool)
    quarter = np.argsort(-merit, kind="stable")[: len(x) // 4]
    chosen[quarter] = rng.random(len(quarter)) < 4 / len(x)
    nudge = (x - box.low - box.width / 2) * 0.1 * rng.normal(0, np.sqrt(0.1), x.shape)
    return np.where(chosen[:, None], x + nudge, x)
