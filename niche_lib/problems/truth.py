"""Where the true optima are, found by brute force: no niching method takes part."""

import itertools

import numpy as np

from niche_lib.core import Floats, Problem
from niche_lib.core.geometry import best_apart


def locate_on_grid(problem: Problem, points_per_side: int | None = None) -> Floats:
    """Take each point of a fine grid that no neighbour beats, and climb from it to the top.

    It suits one to three variables, and sees no peak narrower than the grid. Pass it as
    ``locate`` to give a ``Problem`` of your own its true optima.
    """
    from scipy.ndimage import maximum_filter, minimum_filter

    n_dims = problem.n_dims
    if n_dims > 3:
        raise ValueError(f"A grid is too coarse for {n_dims} variables: the limit is 3.")
    side = points_per_side or {1: 4001, 2: 301, 3: 81}[n_dims]
    unit = grid([np.linspace(0, 1, side)] * n_dims)
    height = _height(problem, unit).reshape((side,) * n_dims)
    tops = (height == maximum_filter(height, size=3)) & (height > minimum_filter(height, size=3))
    peaks = _climb(problem, unit[tops.ravel()], 1 / side)
    return problem.box.from_unit(peaks[best_apart(peaks, _height(problem, peaks), 1 / side)])


def grid(axes: list[Floats]) -> Floats:
    """Every combination of one value from each axis, a point in each row."""
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def _height(problem: Problem, unit: Floats) -> Floats:
    fitness = problem.fitness(problem.box.from_unit(unit))
    return np.where(np.isfinite(fitness), fitness, -np.inf)


def _climb(problem: Problem, unit: Floats, first_step: float) -> Floats:
    """Step to the best neighbour; where there is none, halve the step."""
    moves = np.array(list(itertools.product([0, -1, 1], repeat=problem.n_dims)))
    unit = unit.copy()
    step = np.full(len(unit), first_step)
    while len(active := np.flatnonzero(step > 1e-11)):
        tries = np.clip(unit[active, None] + step[active, None, None] * moves, 0, 1)
        fitness = _height(problem, tries.reshape(-1, problem.n_dims))
        best = fitness.reshape(len(active), -1).argmax(axis=1)
        unit[active] = tries[np.arange(len(active)), best]
        step[active[best == 0]] /= 2
    return unit
