"""Multistart local search: climb from one random point after another, and list the ends."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Ints, Method, Objective, Search, Settings, Step
from niche_lib.core.settings import number, operator, whole
from niche_lib.core.step import EVIDENCE
from niche_lib.methods.shared.climbing import Climbers, Summits

__all__ = ["METHOD", "MultistartSettings", "search", "uniform_starts"]


def uniform_starts(numbers: Ints, n_dims: int, rng: np.random.Generator) -> Floats:
    """Where the climbs with these numbers (1, 2, 3 ...) begin: anywhere in the unit cube."""
    return rng.random((len(numbers), n_dims))


@dataclass(frozen=True)
class MultistartSettings(Settings):
    """The settings of ``method="multistart"``. Lengths are shares of each side of the box."""

    first_step: float = number(0.02, 1e-5, 1)
    """The length of a climb's first step."""
    merge: float = number(0.01, 0)
    """Climbs that end this close together have found the same optimum."""
    max_equal: int = whole(100)
    """The most optima of one and the same value to report. More are taken for a ridge."""
    starts: Callable[[Ints, int, np.random.Generator], Floats] = operator(uniform_starts)
    """Places the next climbs."""


def search(objective: Objective, settings: MultistartSettings, rng: np.random.Generator) -> Search:
    """Keep climbing until the budget is gone. No climb learns anything from another."""
    summits = Summits(objective.box.n_dims, settings.merge, settings.max_equal)
    return summits.explain(_climb(objective, settings, summits, rng))


def _climb(
    objective: Objective, settings: MultistartSettings, summits: Summits, rng: np.random.Generator
) -> Search:
    box = objective.box
    climbers = Climbers(objective, settings.first_step)
    best, best_fitness = np.zeros((1, box.n_dims)), np.array([-np.inf])

    started = 0
    while True:
        starts = np.empty((0, box.n_dims))
        room = climbers.room
        if room:
            numbers = started + 1 + np.arange(room)
            starts = np.reshape(settings.starts(numbers, box.n_dims, rng), (room, box.n_dims))
            starts = np.clip(starts, 0.0, 1.0)
            started += room
        start_fitness = objective(box.from_unit(starts))
        x, fitness = np.vstack([climbers.x, starts]), np.append(climbers.fitness, start_fitness)
        top = np.argmax(fitness)
        if fitness[top] > best_fitness[0]:
            best, best_fitness = x[[top]], fitness[[top]]
        if len(summits.x):
            optima, heights = summits.x, summits.fitness
        else:  # until some climb has ended, the best point seen is the only answer there is
            optima, heights = best, best_fitness
        state = objective.report(box.from_unit(x), fitness, box.from_unit(optima), heights)
        evidence = np.zeros(len(state["optima"]), EVIDENCE)
        evidence["hits"] = summits.hits if len(summits.x) else 1
        yield Step(**state, evidence=evidence)

        climbers.add(starts, start_fitness)
        ends, end_fitness, gain = climbers.advance()
        rose = gain > 0  # the others started on flat ground
        summits.add(ends[rose], end_fitness[rose], gain[rose])


METHOD = Method(MultistartSettings, search)
