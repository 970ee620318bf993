"""Grid search: take each grid point that no neighbour beats, and climb from it to the top."""

import math
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Ints, Method, Objective, Search, Settings, Step
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import flag, number, whole
from niche_lib.methods.shared.climbing import Climbers, Summits
from niche_lib.methods.shared.lattice import cells_per_side, local_tops

__all__ = ["METHOD", "GridSettings", "search"]

_MAX_POINTS = 1_000_000  # every value is kept, so this bounds the memory


@dataclass(frozen=True)
class GridSettings(Settings):
    """The settings of ``method="grid"``."""

    polish: float = number(0.2, 0, 0.99)
    """The share of the budget kept for climbing. With 0 the grid points are reported as found."""
    shift: bool = flag(True)
    """Slide the grid by a random part of a cell, so that it cannot sit on an optimum by design."""
    max_equal: int = whole(100)
    """The most optima of one and the same value to report. More are taken for a ridge."""


def search(objective: Objective, settings: GridSettings, rng: np.random.Generator) -> Search:
    """Sweep the finest grid that the budget allows, then polish its tops, best first.

    With many variables the budget may not allow even two values of each. The last variables then
    keep one value until the polish.
    """
    box = objective.box
    affordable = int((1 - settings.polish) * objective.remaining)
    shape = cells_per_side(min(_MAX_POINTS, affordable), box.n_dims)
    sides = np.array(shape + [1] * (box.n_dims - len(shape)))
    offset = rng.random(box.n_dims) if settings.shift else 0.5

    def place(cells: Ints) -> Floats:
        index = np.zeros((len(cells), box.n_dims))
        index[:, : len(shape)] = np.transpose(np.unravel_index(cells, shape))
        return np.asarray((index + offset) / sides)

    heights = np.full(math.prod(shape), np.inf)  # no point is a top while a neighbour is unseen
    twentieth = math.ceil(len(heights) / 20)
    batch = min(MAX_POPULATION, twentieth)
    due = 0
    for first in range(0, len(heights), batch):
        end = min(first + batch, len(heights))
        cells = np.arange(first, end)
        x = box.from_unit(place(cells))
        heights[cells] = objective(x)
        if end >= due:  # this reads the whole grid, so a large one is not read at every step
            tops = local_tops(heights.reshape(shape))
            due = min(end + twentieth, len(heights))
            if len(tops) == 0:
                tops = np.argmax(heights[:end], keepdims=True)
        yield Step(**objective.report(x, heights[cells], box.from_unit(place(tops)), heights[tops]))

    message = f"The grid of {len(heights):,} points is done."
    if settings.polish and np.isfinite(heights[tops[0]]):
        cell = 1 / sides.max()
        climbers = Climbers(objective, first_step=min(cell / 2, 0.02))
        summits = Summits(box.n_dims, min(cell, 0.01), settings.max_equal)
        polish = _polish(place(tops), heights[tops], climbers, summits)
        message += " " + (yield from summits.explain(polish))
    return message


def _polish(waiting: Floats, fitness: Floats, climbers: Climbers, summits: Summits) -> Search:
    objective, box = climbers.objective, climbers.objective.box
    while len(waiting) or len(climbers.x):
        room = climbers.room
        climbers.add(waiting[:room], fitness[:room])
        waiting, fitness = waiting[room:], fitness[room:]
        summits.add(*climbers.advance())

        # A top that the budget leaves unpolished is still the grid's answer, except on a ridge.
        n = len(summits.x) if summits.on_ridge else None
        optima = box.from_unit(np.vstack([summits.x, climbers.x, waiting])[:n])
        heights = np.r_[summits.fitness, climbers.fitness, fitness][:n]
        yield Step(**objective.report(box.from_unit(climbers.x), climbers.fitness, optima, heights))
    return "Its tops are polished."


METHOD = Method(GridSettings, search)
