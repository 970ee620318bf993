"""Smooth functions in 1 to 6 dimensions for which every local optimum is known."""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from niche_lib import problems
from niche_lib.core import Floats, Problem

__all__ = ["disguises", "held_out", "tuning"]

Curve = Callable[[Floats], Floats]


def curve_minima(curve: Curve, low: float, high: float) -> list[float]:
    """Every local minimum of a function of one variable, the ends included."""
    grid = np.linspace(low, high, 200_001)
    values = np.pad(curve(grid), 1, constant_values=np.inf)
    lowest = np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:]))
    return [
        minimize_scalar(curve, bracket=grid[i - 1 : i + 2]).x if 0 < i < len(grid) - 1 else grid[i]
        for i in lowest
    ]


def separable(name: str, curve: Curve, bounds: list[tuple[float, float]]) -> Problem:
    """The sum of one curve over all variables. Its minima are all the choices of the curve's."""
    grid = np.array(list(itertools.product(*(curve_minima(curve, *side) for side in bounds))))
    return Problem(name, lambda x: curve(x).sum(axis=1), tuple(bounds), locate=lambda _: grid)


def twisted_wells(n_dims: int, condition: float, seed: int) -> Problem:
    """A double well in each of ``n_dims`` turned and bent coordinates of unequal steepness."""
    rng = np.random.default_rng(seed)
    turn = np.linalg.qr(rng.standard_normal((n_dims, n_dims))).Q
    steepness, well = np.geomspace(1, condition, n_dims), lambda z: (z * z - 1) ** 2 + 0.4 * z

    def func(x: Floats) -> Floats:
        z = x @ turn
        z[:, 1:] += 0.3 * np.sin(2 * z[:, :1])
        return well(z) @ steepness

    z = np.array(list(itertools.product(curve_minima(well, -2, 2), repeat=n_dims)))
    z[:, 1:] -= 0.3 * np.sin(2 * z[:, :1])
    side = 1.2 * np.abs(z @ turn.T).max()
    name = f"twisted_wells_{n_dims}d_condition_{condition:.0e}_seed_{seed}"
    return Problem(name, func, ((-side, side),) * n_dims, locate=lambda _: z @ turn.T)


def rastrigin(x: Floats) -> Floats:
    return x * x - 10 * np.cos(2 * np.pi * x)


def tuning() -> list[Problem]:
    """The problems that guided the design, and more of the bent wells on which it was tuned."""
    return [
        problems.uneven_decreasing_peaks,
        problems.himmelblau,
        problems.six_hump_camel,
        separable("chirp_1d", lambda x: np.sin(x * x) + x / 30, [(0, 30)]),
        separable("rastrigin_2d", rastrigin, [(-5.12, 5.12)] * 2),
        separable("vincent_2d", lambda x: -np.sin(10 * np.log(x)), [(0.25, 10)] * 2),
        separable("rastrigin_3d", rastrigin, [(-2.3, 2.3)] * 3),
        separable("walls_4d", lambda x: np.cos(2 * np.pi * x) + x / 3, [(0.1, 1.8)] * 4),
        separable("styblinski_tang_6d", lambda x: x**4 - 16 * x * x + 5 * x, [(-5, 5)] * 6),
        twisted_wells(2, 1e8, seed=1),
        twisted_wells(3, 1e6, seed=0),
        twisted_wells(6, 1e2, seed=0),
        twisted_wells(2, 1e8, seed=11),
        twisted_wells(4, 1e4, seed=1),
        twisted_wells(5, 1e3, seed=1),
        *(problems.landscape(0, n_dims, 150) for n_dims in (2, 4, 6)),
    ]


def held_out() -> list[Problem]:
    """Problems that played no part in the design."""
    return [
        separable("schwefel_2d", lambda x: -x * np.sin(np.sqrt(np.abs(x))), [(-500, 500)] * 2),
        separable("alpine_3d", lambda x: x * np.sin(x) + x / 10, [(1, 26)] * 3),
        separable("cubic_waves_5d", lambda x: np.sin(x**3) + x / 4, [(0.5, 2.3)] * 5),
        *(problems.landscape("held out", n_dims, 150) for n_dims in (1, 3, 5, 6)),
        problems.landscape("long hills", 4, 60, stretch=10),
    ]


def disguises(problem: Problem) -> list[Problem]:
    """The same problem with its values or its box rescaled."""
    func, sides = problem.func, np.geomspace(1e-6, 1e6, problem.n_dims)
    return [
        replace(problem, name=f"{problem.name} x 1e-30", func=lambda x: 1e-30 * func(x)),
        replace(problem, name=f"{problem.name} x 1e30", func=lambda x: 1e30 * func(x)),
        replace(problem, name=f"{problem.name} + 1e9", func=lambda x: func(x) + 1e9),
        replace(
            problem,
            name=f"{problem.name}, sides 1e-6 to 1e6",
            func=lambda x: func(x / sides),
            bounds=tuple(np.array(problem.bounds) * sides[:, None]),
            locate=lambda _: problem.optima.x * sides,
        ),
    ]
