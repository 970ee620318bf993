"""CPU time for each answer found, beside SciPy's restarts, on functions that cost almost nothing.

    python benchmarks/speed.py --out benchmarks/results/speed.csv

Each function has 2 ** n minima, or 3 ** n roots, near points of whole numbers.
"""

import contextlib
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from saved_runs import Row, collect, options, seeds
from scipy.optimize import least_squares, minimize, root

from niche_lib import find_fits, find_optima, find_roots
from niche_lib.core import Floats

BUDGETS = {2: 10_000, 10: 40_000, 30: 60_000, 100: 100_000}
Function = Callable[[Floats], Floats]


def cubics(x: Floats) -> Floats:
    return x * x * x - x + 0.05 * x[..., ::-1]


def misfits(x: Floats) -> Floats:
    return np.concatenate([x * x - 1, 0.1 * (x - x[..., ::-1] + 0.5)], axis=-1)


def wells(x: Floats) -> Floats:
    return ((x * x - 1) ** 2 + 0.05 * x * x[..., ::-1]).sum(axis=-1)


def restarts(
    solve: Callable[..., object], func: Function, n: int, budget: int, seed: int
) -> Floats:
    rng, ends = np.random.default_rng(seed), []

    def counted(x: Floats) -> Floats:
        nonlocal budget
        budget -= 1
        if budget < 0:
            raise TimeoutError
        return func(x)

    with contextlib.suppress(TimeoutError):
        while True:
            end = solve(counted, rng.uniform(-2, 2, n))
            ends += [end.x] * bool(end.success)
    return np.reshape(ends, (-1, n))


def all_runs(runs: int) -> Iterator[Row]:
    for n, budget in BUDGETS.items():
        box = [(-2, 2)] * n
        for ours, func, theirs in [
            (find_optima, wells, partial(minimize, method="L-BFGS-B", bounds=box)),
            (find_roots, cubics, root),
            (find_fits, misfits, partial(least_squares, bounds=(-2, 2))),
        ]:
            ours(func, box, max_evals=200)  # so that no run pays for the imports
            for seed in seeds(runs):
                for way in ("scipy", "plain", "vectorized"):
                    began = time.process_time()
                    if way == "scipy":
                        x = restarts(theirs, func, n, budget, seed)
                    else:
                        settings = {"vectorized": way == "vectorized", "progress": False}
                        result = ours(func, box, max_evals=budget, rng=seed, **settings)
                        x = result.x[result.confirmed]
                    seconds = time.process_time() - began
                    found = len(np.unique(x.round() + 0, axis=0))
                    case = {"function": ours.__name__, "variables": n, "way": way, "seed": seed}
                    yield case | {"found": found, "cpu_s": seconds}


if __name__ == "__main__":
    args = options(__doc__, runs=1).parse_args()
    print(collect(all_runs(args.runs), args.out).to_string())
