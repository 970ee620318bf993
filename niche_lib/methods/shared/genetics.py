"""The parts of a genetic algorithm whose genes are the coordinates of a point.

Each takes one population, or a stack of them along leading axes, and treats each on its own.
"""

import numpy as np

from niche_lib.core import Box, Floats, Ints

__all__ = ["above_worst", "crossover", "mutate", "roulette"]


def above_worst(fitness: Floats) -> Floats:
    """Fitness measured up from the worst finite one: weights for values of any sign or offset."""
    finite = np.isfinite(fitness)
    worst = fitness.min(axis=-1, keepdims=True, where=finite, initial=np.inf)
    return np.where(finite, fitness - worst, 0.0)


def roulette(weights: Floats, rng: np.random.Generator) -> Ints:
    """Draw as many parents as there are weights, each with a chance in proportion to its own."""
    slots = np.where(weights.sum(axis=-1, keepdims=True) > 0, weights, 1.0)  # all 0: all equal
    wheel = np.cumsum(slots, axis=-1)
    slot_ends = wheel / wheel[..., -1:]
    spins = rng.random(weights.shape)
    if weights.ndim == 1:
        return np.searchsorted(slot_ends, spins, side="right")
    parents: Ints = np.argmax(spins[..., :, None] < slot_ends[..., None, :], axis=-1)
    return parents


def crossover(parents: Floats, rate: float, rng: np.random.Generator) -> Floats:
    """Pair neighbouring rows. With chance ``rate`` a pair swaps its coordinates after a cut."""
    *stack, n, n_dims = parents.shape
    mates, where = rng.random((2, *stack, n // 2, 1))
    swap = (mates < rate) & (np.arange(n_dims) > where * (n_dims - 1))
    mothers, fathers = parents[..., 0 : n - 1 : 2, :], parents[..., 1::2, :]
    children = parents.copy()
    children[..., 0 : n - 1 : 2, :] = np.where(swap, fathers, mothers)
    children[..., 1::2, :] = np.where(swap, mothers, fathers)
    return children


def mutate(points: Floats, rate: float, step: float, box: Box, rng: np.random.Generator) -> Floats:
    """With chance ``rate``, nudge a coordinate by Gaussian noise of ``step`` times its side."""
    hit = rng.random(points.shape) < rate
    return box.clip(points + hit * step * box.width * rng.standard_normal(points.shape))
