"""Random search: draw points blindly, and report those that beat the points around them."""

from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Ints, Method, Objective, Search, Settings, Step
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import whole
from niche_lib.methods.shared.lattice import cells_per_side, local_tops

__all__ = ["METHOD", "RandomSettings", "search"]

_MAX_CELLS = 10_000  # a cell keeps only its best point, so this bounds the memory


@dataclass(frozen=True)
class RandomSettings(Settings):
    """The settings of ``method="random"``."""

    population: int | None = whole(None, 1, MAX_POPULATION)
    """The points drawn in each step; by default a twentieth of the budget, up to 1,000."""
    per_cell: int | None = whole(None)
    """The box is cut into cells with this many points each: by default 5, or 15 on a line."""
    max_optima: int = whole(100)
    """The most points to report, since samples alone cannot tell a ridge from a row of peaks."""


def search(objective: Objective, settings: RandomSettings, rng: np.random.Generator) -> Search:
    """Spend the budget on uniform points. A cell's best is reported if no next cell's beats it."""
    box = objective.box
    batch = settings.population or min(1_000, max(1, objective.remaining // 20))
    # On a line, one empty cell is enough to make a false top of its downhill neighbour.
    per_cell = settings.per_cell or (15 if box.n_dims == 1 else 5)

    def cut_for(n_points: int) -> list[int]:
        return cells_per_side(min(_MAX_CELLS, n_points // per_cell), box.n_dims)

    finest = cut_for(objective.remaining)
    kept, kept_fitness = np.empty((0, box.n_dims)), np.empty(0)
    while objective.remaining:
        unit = rng.random((batch, box.n_dims))
        x = box.from_unit(unit)
        fitness = objective(x)
        batch = min(batch, objective.remaining)
        kept, kept_fitness = np.vstack([kept, unit]), np.r_[kept_fitness, fitness]
        winners = _best_of_each_cell(kept, kept_fitness, finest).ravel()
        winners = winners[winners >= 0]
        kept, kept_fitness = kept[winners], kept_fitness[winners]

        # Early on, most of the finest cells are empty, so the answer comes from coarser ones.
        cells = _best_of_each_cell(kept, kept_fitness, cut_for(objective.nfev))
        heights = np.where(cells >= 0, kept_fitness[cells], -np.inf)
        all_tops = cells.ravel()[local_tops(heights)]
        tops = all_tops[: settings.max_optima]
        yield Step(**objective.report(x, fitness, box.from_unit(kept[tops]), kept_fitness[tops]))
    message = f"All {objective.nfev:,} points were drawn."
    if len(tops) < len(all_tops):
        message += (
            f" Of {len(all_tops):,} tops, all but the best max_optima={len(tops)} are left out."
        )
    return message


def _best_of_each_cell(unit: Floats, fitness: Floats, sides: list[int]) -> Ints:
    """The index of the fittest point in each cell, or -1 where it is empty."""
    cell = np.ravel_multi_index(tuple((unit[:, : len(sides)] * sides).astype(int).T), sides, "clip")
    index = np.full(np.prod(sides), -1)
    order = np.argsort(fitness, kind="stable")
    index[cell[order]] = order  # the fittest of a cell is written last
    return index.reshape(sides)


METHOD = Method(RandomSettings, search)
