"""A genetic algorithm whose genes are the coordinates of a point: its parts, and its loop."""

from collections.abc import Callable, Iterator
from typing import Any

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
    wheel = np.cumsum(weights if weights.sum() > 0 else np.ones(len(weights)))
    return np.searchsorted(wheel / wheel[-1], rng.random(len(weights)), side="right")


def crossover(parents: Floats, rate: float, rng: np.random.Generator) -> Floats:
    """Pair neighbouring rows. With chance ``rate`` a pair swaps its coordinates after a cut."""
    n, n_dims = parents.shape
    mates, cut = rng.random((2, n // 2, 1))
    swap = (mates < rate) & (np.arange(n_dims) > cut * (n_dims - 1))
    mothers, fathers = parents[0 : n - 1 : 2], parents[1::2]
    children = parents.copy()
    children[0 : n - 1 : 2] = np.where(swap, fathers, mothers)
    children[1::2] = np.where(swap, mothers, fathers)
    return children


def mutate(points: Floats, rate: float, step: float, box: Box, rng: np.random.Generator) -> Floats:
    """With chance ``rate``, nudge a coordinate by Gaussian noise of ``step`` times its side."""
    hit = rng.random(points.shape) < rate
    return box.clip(points + hit * step * box.width * rng.standard_normal(points.shape))


def children_survive(
    parents: Floats, parent_fitness: Floats, children: Floats, child_fitness: Floats
) -> tuple[Floats, Floats]:
    """The next generation: the children. Rows 0 and 1 are one family, 2 and 3 the next."""
    return children, child_fitness


def evolve(
    f: Callable[[Floats], Floats],
    x: Floats,
    fitness: Floats,
    weigh: Callable[[Floats, Floats], Floats],
    select: Callable[[Floats], Ints],
    vary: Callable[[Floats], Floats],
    survive: Callable[..., tuple[Floats, Floats]] = children_survive,
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The genetic loop. Yields each generation's points, fitness and weights, without end."""
    while True:
        weights = weigh(x, fitness)
        yield x, fitness, weights
        parents = select(weights)
        children = vary(x[parents])
        x, fitness = survive(x[parents], fitness[parents], children, f(children))


def breed(parents: Floats, settings: Any, box: Box, rng: np.random.Generator) -> Floats:
    """Crossover and then mutation, at the rates in a method's ``settings``."""
    children = crossover(parents, settings.crossover_rate, rng)
    return mutate(children, settings.mutation_rate, settings.mutation_step, box, rng)
