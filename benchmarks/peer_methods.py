"""Other Python optimisers, each set up to return many maxima within a budget.

Each takes a vectorized function to maximise, the box, the budget and a seed, and returns the
points it would report. None is told the best value, the number of optima or the suite's radius.
"""

import contextlib
import random
from collections.abc import Callable
from types import SimpleNamespace
from unittest import mock

import numpy as np
from numpy.typing import NDArray

__all__ = ["PEERS"]

Array = NDArray[np.float64]
Function = Callable[[Array], Array]


def pycma_restarts(func: Function, low: Array, high: Array, budget: int, seed: int) -> Array:
    """CMA-ES from random points, with a first step of 0.05 of the box."""
    import cma

    rng = np.random.default_rng(seed)
    found, spent = [], 0
    while True:
        options = {"bounds": [0, 1], "verbose": -9, "tolfun": 1e-8, "seed": rng.integers(1, 2**31)}
        # pycma does not support one dimension, so there it gets a second, idle variable.
        strategy = cma.CMAEvolutionStrategy(rng.random(max(len(low), 2)), 0.05, options)
        while not strategy.stop() and spent + strategy.popsize <= budget:
            points = strategy.ask()
            values = func(low + np.array(points)[:, : len(low)] * (high - low))
            strategy.tell(points, list(-values))
            spent += len(points)
        if strategy.countevals == 0:
            return low + np.array(found) * (high - low)
        found.append(strategy.result.xbest[: len(low)])


def rr_cma(func: Function, low: Array, high: Array, budget: int, seed: int) -> Array:
    """RR-CMA-ES: restarts from uniform centres, repelled from earlier ends, with a step of 0.1."""
    from modcma import c_maes

    c_maes.utils.set_seed(seed)
    modules = c_maes.parameters.Modules()
    modules.restart_strategy = c_maes.options.RestartStrategy.RESTART
    modules.center_placement = c_maes.options.CenterPlacement.UNIFORM
    modules.bound_correction = c_maes.options.CorrectionMethod.SATURATE
    modules.repelling_restart = True
    n = max(len(low), 2)  # as for pycma
    box = {"lb": np.zeros(n), "ub": np.ones(n)}
    settings = c_maes.Settings(n, modules, budget=budget, sigma0=0.1, **box)
    strategy = c_maes.ModularCMAES(c_maes.Parameters(settings))

    def place(unit: Array) -> Array:
        return low + unit[..., : len(low)].clip(0, 1) * (high - low)

    strategy.run(lambda unit: -func(place(unit)[None])[0])
    ends = [*strategy.p.stats.solutions, strategy.p.stats.current_best]
    return place(np.array([end.x for end in ends if len(end.x)]))


def pynmmso(func: Function, low: Array, high: Array, budget: int, seed: int) -> Array:
    """NMMSO with its defaults. It finishes its last iteration, a little past the budget."""
    from pynmmso import Nmmso

    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002 (pynmmso draws from the global state)
    problem = SimpleNamespace(get_bounds=lambda: (low, high), fitness=lambda x: func(x[None])[0])
    sample = random.sample
    # pynmmso samples from sets, which Python refuses since 3.11.
    with mock.patch("random.sample", lambda items, k: sample(list(items), k)):
        modes = Nmmso(problem).run(budget)
    return np.array([mode.location for mode in modes])


def scipy_multistart(func: Function, low: Array, high: Array, budget: int, seed: int) -> Array:
    """L-BFGS-B from random points, with gradients by finite differences."""
    from scipy.optimize import Bounds, minimize

    rng = np.random.default_rng(seed)
    found, spent = [], 0

    def cost(x: Array) -> float:
        nonlocal spent
        if spent == budget:
            raise TimeoutError
        spent += 1
        return -float(func(x[None])[0])

    with contextlib.suppress(TimeoutError):
        while True:
            start = rng.uniform(low, high)
            found.append(minimize(cost, start, method="L-BFGS-B", bounds=Bounds(low, high)).x)
    return np.array(found)


def pymoo_niche_ga(func: Function, low: Array, high: Array, budget: int, seed: int) -> Array:
    """NicheGA with a population of 100, all of which is reported."""
    from pymoo.algorithms.soo.nonconvex.ga_niching import NicheGA
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Negated(Problem):
        def _evaluate(self, x: Array, out: dict[str, Array], *_: object, **__: object) -> None:
            out["F"] = -func(x)

    problem = Negated(n_var=len(low), xl=low, xu=high)
    return minimize(problem, NicheGA(pop_size=100), ("n_eval", budget), seed=seed).pop.get("X")


PEERS = {
    "pycma": pycma_restarts,
    "rr_cma": rr_cma,
    "pynmmso": pynmmso,
    "scipy": scipy_multistart,
    "pymoo": pymoo_niche_ga,
}
