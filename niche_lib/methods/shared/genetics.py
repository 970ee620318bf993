"""A genetic algorithm whose genes are the coordinates of a point: its parts."""

from typing import Protocol

import numpy as np

from niche_lib.core import Box, Floats, Ints

__all__ = ["above_worst", "crossover", "mutate", "roulette"]


class Breeding(Protocol):
    """What ``breed`` reads from a method's settings."""

    @property
    def crossover_rate(self) -> float: ...
    @property
    def mutation_rate(self) -> float: ...
    @property
    def mutation_step(self) -> float: ...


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


def breed(parents: Floats, settings: Breeding, box: Box, rng: np.random.Generator) -> Floats:
    """Crossover and then mutation, at the rates in a method's ``settings``."""
    children = crossover(parents, settings.crossover_rate, rng)
    return mutate(children, settings.mutation_rate, settings.mutation_step, box, rng)
