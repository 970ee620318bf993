"""The test problems of the five papers. Each formula maps shape ``(n, n_dims)`` to ``(n,)``."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from niche_lib.core import Floats, Problem
from niche_lib.core.settings import is_whole
from niche_lib.problems.truth import grid, locate_on_grid

Formula = Callable[[Floats], Floats]

_peaks = partial(Problem, maximize=True, locate=locate_on_grid)


def _problem(title: str, bounds: Any, **facts: Any) -> Callable[[Formula], Problem]:
    """Turn the formula below into a problem of the same name, by default to be maximised."""

    def make(formula: Formula) -> Problem:
        formula.__qualname__ += ".func"  # where pickle will find it, once the problem has its name
        return _peaks(formula.__name__, formula, bounds, title=title, **facts)

    return make


def _square(half: float) -> tuple[tuple[float, float], ...]:
    return ((-half, half), (-half, half))


# Li: F1 to F6.
@_problem("Equal peaks", (0, 1), counts="interior")
def equal_peaks(p: Floats) -> Floats:
    return np.sin(5 * np.pi * p[:, 0]) ** 6


@_problem("Decreasing peaks", (0, 1), counts="interior")
def decreasing_peaks(p: Floats) -> Floats:
    values: Floats = np.exp(-2 * np.log(2) * ((p[:, 0] - 0.1) / 0.8) ** 2) * equal_peaks.func(p)
    return values


@_problem("Uneven peaks", (0, 1), counts="interior")
def uneven_peaks(p: Floats) -> Floats:
    return np.sin(5 * np.pi * (p[:, 0] ** 0.75 - 0.05)) ** 6


@_problem("Uneven decreasing peaks", (0, 1), counts="interior")
def uneven_decreasing_peaks(p: Floats) -> Floats:
    values: Floats = np.exp(-2 * np.log(2) * ((p[:, 0] - 0.08) / 0.854) ** 2) * uneven_peaks.func(p)
    return values


@_problem("Himmelblau", _square(6))
def himmelblau(p: Floats) -> Floats:
    x, y = p[:, 0], p[:, 1]
    return 200 - ((x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2)


def _rastrigin(p: Floats) -> Floats:
    values: Floats = (p**2 - 10 * np.cos(2 * np.pi * p) + 10).sum(axis=1)
    return values


@cache
def rastrigin(n_dims: int = 2) -> Problem:
    """Rastrigin's function on ±5.12, minimised: 11 minima along each axis, one of them global."""
    if not is_whole(n_dims) or n_dims < 1:
        raise ValueError(f"n_dims is {n_dims!r}: give a whole number of at least 1.")
    name = f"rastrigin_{n_dims}d"
    title = f"Rastrigin, {n_dims}-D"
    bounds = ((-5.12, 5.12),) * n_dims
    return Problem(name, _rastrigin, bounds, locate=_locate_axis_by_axis, title=title)


def _locate_axis_by_axis(problem: Problem) -> Floats:
    """A sum of one term for each variable is at a minimum where every term is."""
    if problem.n_dims > 6:
        raise ValueError(f"{problem.name} has 11^{problem.n_dims} minima: too many to list.")
    one_axis = locate_on_grid(replace(problem, bounds=problem.bounds[:1]))
    return grid([one_axis[:, 0]] * problem.n_dims)


# Boryczka and Kłosowicz: Φ1 to Φ5.
@_problem("|sin x cos y|", _square(6))
def sine_cosine(p: Floats) -> Floats:
    values: Floats = np.abs(np.sin(p[:, 0]) * np.cos(p[:, 1]))
    return values


def _locate_off_the_cliff(problem: Problem) -> Floats:
    """The function rises towards the hollow's edge but is 0 on it, so no point there is a top."""
    tops = locate_on_grid(problem)
    return tops[(np.abs(tops) > [3 + 1e-6, 4.5 + 1e-6]).any(axis=1)]


@_problem("|sin x cos y| with a hollow", _square(6), locate=_locate_off_the_cliff)
def hollow_sine_cosine(p: Floats) -> Floats:
    return np.where((np.abs(p[:, 0]) <= 3) & (np.abs(p[:, 1]) <= 4.5), 0.0, sine_cosine.func(p))


# A foxhole's top is flat to the sixth order, so position says little within a unit of it.
@_problem("Foxholes, tight box", _square(40), tolerance=1.0)
def tight_foxholes(p: Floats) -> Floats:
    return 500 - 1 / foxholes_sum.func(p)


# The paper prints ten numbers for ten 2-D centres. They are our x values; the y values are ours.
_SCATTERED_X = np.array([16.0, -16, -32, 32, 32, -16, 0, -32, 0, -16])
_SCATTERED_Y = np.array([16.0, -16, 32, -32, 32, 16, 0, -32, -32, 32])


@_problem("Ten foxholes (a substitute)", _square(40), tolerance=1.0)
def scattered_foxholes(p: Floats) -> Floats:
    square = (p[:, :1] - _SCATTERED_X) ** 2 + (p[:, 1:] - _SCATTERED_Y) ** 2
    values: Floats = 500 - 1 / (0.002 + (1 / (np.arange(1.0, 11.0) + square)).sum(axis=1))
    return values


rastrigin_peaks = _peaks(
    "rastrigin_peaks", _rastrigin, _square(2), counts="interior", title="Rastrigin, maximised"
)


# Zhang, Huang, Lok and Lyu.
@_problem("Shubert, 1-D", (-10, 10), counts="interior", tolerance=0.1)
def shubert_1d(p: Floats) -> Floats:
    """With more variables it is the product of one such sum for each."""
    i = np.arange(1.0, 6.0)
    values: Floats = (i * np.cos((i + 1) * p[:, :, None] + i)).sum(axis=2).prod(axis=1)
    return values


foxholes = replace(tight_foxholes, name="foxholes", bounds=_square(65.536), title="Foxholes")


@_problem("Shubert, negated", _square(10), counts="global", tolerance=0.1)
def shubert_2d(p: Floats) -> Floats:
    return -shubert_1d.func(p)


# Qiang and Gao.
@_problem("Modified Himmelblau", _square(6), maximize=False, tolerance=0.1)
def modified_himmelblau(p: Floats) -> Floats:
    x, y = p[:, 0], p[:, 1]
    return (x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2 + 0.1 * ((x - 3) ** 2 + (y - 2) ** 2)


_HOLE_LINES = np.arange(-32.0, 33.0, 16.0)
_HOLE_NUMBERS = np.arange(1.0, 26.0).reshape(5, 5)


@_problem("Foxholes, as a sum", _square(65.536), tolerance=1.0)
def foxholes_sum(p: Floats) -> Floats:
    """Hole j, counted along x and then up y, adds 1 / (j + dx^6 + dy^6)."""
    square = (p[:, :, None] - _HOLE_LINES) ** 2
    sixth = square * square * square  # several times as fast as ** 6
    terms = 1 / (_HOLE_NUMBERS + sixth[:, 0, None, :] + sixth[:, 1, :, None])
    values: Floats = 0.002 + terms.sum(axis=(1, 2))
    return values


# Hua, Wu and Tian.
@_problem("Six-hump camel", ((-3, 3), (-2, 2)), maximize=False, tolerance=0.1)
def six_hump_camel(p: Floats) -> Floats:
    x, y = p[:, 0], p[:, 1]
    xx, yy = x * x, y * y
    return (4 - 2.1 * xx + xx * xx / 3) * xx + x * y + (4 * yy - 4) * yy


shubert_minima = replace(
    shubert_1d,
    name="shubert_minima",
    bounds=((-4, 8), (-4, 8)),
    maximize=False,
    locate=partial(locate_on_grid, points_per_side=601),  # the pit in the corner is very narrow
    title="Shubert",
)


@_problem("Rosenbrock product", _square(5), maximize=False, locate=None)
def rosenbrock_product(p: Floats) -> Floats:
    """Zero at (1, 1) and along the whole line x = y - 4, so its minima make no finite list."""
    x, y = p[:, 0], p[:, 1]
    return (100 * (x - y**2) ** 2 + (y - 1) ** 2) * 100 * (x - (y - 4)) ** 2
