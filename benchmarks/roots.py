"""``find_roots`` beside SciPy's ``root`` from random starts, at 2,000 evaluations a variable.

    python benchmarks/roots.py --runs 10

Both lists are judged alike: a row is false unless SciPy, started there, stays and reaches zero.
"""

import contextlib

import numpy as np
from saved_runs import FIRST_SEED, Row, collect, options, seeds
from scipy.optimize import root
from systems import SYSTEMS, System

from niche_lib import find_roots
from niche_lib.core import Box, BudgetSpent, Floats
from niche_lib.core.geometry import best_apart


def by_scipy(system: System, budget: int, seed: int) -> Floats:
    """What ten lines of SciPy find. They may evaluate outside the box."""
    box, rng, found = Box.from_bounds(system.bounds), np.random.default_rng(seed), []

    def counted(x: Floats) -> object:
        nonlocal budget
        if (budget := budget - 1) < 0:
            raise BudgetSpent
        return system.residuals(x)

    with contextlib.suppress(BudgetSpent):
        while True:
            end = root(counted, box.sample(1, rng)[0], tol=1e-11)
            if np.abs(end.fun).max() < 1e-8 and np.abs(box.clip(end.x) - end.x).max() < 1e-8:
                found.append(end.x)
    x = np.reshape(found, (-1, box.n_dims))
    return x[best_apart(x, np.zeros(len(x)), 1e-6)]


def judge(system: System, x: Floats) -> tuple[int, int]:
    """The distinct true roots among these rows, and the other rows."""
    ends = [root(system.residuals, row, tol=1e-12) for row in x]
    true = [
        np.abs(e.fun).max() < 1e-8 and np.allclose(e.x, row, atol=1e-6)
        for e, row in zip(ends, x, strict=True)
    ]
    distinct = len(best_apart(x[true], np.zeros(sum(true)), 1e-6))
    return distinct, len(x) - distinct


def run_once(name: str, seed: int) -> Row:
    system = SYSTEMS[name]
    budget = 2000 * len(system.bounds)
    with np.errstate(all="ignore"):
        ours = find_roots(
            system.residuals, system.bounds, max_evals=budget, rng=seed, progress=False
        )
        theirs = judge(system, by_scipy(system, budget, seed))[0]
    found, false = judge(system, ours.x)
    return {
        "problem": name,
        "seed": seed,
        "roots": system.n_roots,
        "found": found,
        "false": false,
        "scipy_found": theirs,
        "said_all": "probably all" in ours.message,
    }


def main() -> None:
    parser = options(__doc__, runs=10)
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    args = parser.parse_args()
    rows = (run_once(name, seed) for name in SYSTEMS for seed in seeds(args.runs, args.first_seed))
    runs = collect(rows, args.out)
    runs["wrongly"] = runs["said_all"] & (runs["found"] < runs["roots"])
    means = runs.drop(columns="seed").groupby("problem", sort=False).mean()
    means.loc["All"] = means.sum()
    print(means.rename_axis("Mean of a run").round(2).to_string())


if __name__ == "__main__":
    main()
