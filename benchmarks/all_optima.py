"""Recall and precision of the default method when every local optimum is wanted.

    python benchmarks/all_optima.py --runs 3

A true optimum is found if a reported point is within 0.1% of the box from it. Every further point
is false. A run has warned if its message says to raise max_evals.
"""

import numpy as np
from saved_runs import Row, collect, options, seeds
from scipy.spatial.distance import cdist
from smooth_problems import disguises, held_out, tuning

from niche_lib import find_optima, problems
from niche_lib.core import Problem


def run_once(group: str, problem: Problem, budget: int, seed: int) -> Row:
    result = find_optima(problem, max_evals=budget, rng=seed, progress=False)
    gaps = cdist(problem.box.to_unit(problem.optima.x), problem.box.to_unit(result.x))
    return {
        "group": group,
        "problem": problem.name,
        "dims": problem.n_dims,
        "seed": seed,
        "optima": len(gaps),
        "found": (gaps.min(axis=1, initial=np.inf) < 1e-3).sum(),
        "reported": len(result.x),
        "warned": "raise max_evals" in result.message,
    }


def main() -> None:
    parser = options(__doc__, runs=5)
    parser.add_argument("--max-evals", type=int, default=200_000)
    args = parser.parse_args()
    groups = {
        "design": tuning(),
        "held out": held_out(),
        "disguised": disguises(problems.landscape("disguised", 3, 40)),
    }
    rows = (
        run_once(group, problem, args.max_evals, seed)
        for group, members in groups.items()
        for problem in members
        for seed in seeds(args.runs)
    )
    runs = collect(rows, args.out)
    runs["recall"] = runs["found"] / runs["optima"]
    runs["precision"] = runs["found"] / runs["reported"].clip(lower=1)
    by_problem = runs.groupby(["group", "problem", "optima"], sort=False).agg(
        recall=("recall", "mean"),
        lowest=("recall", "min"),
        precision=("precision", "mean"),
        warned=("warned", "sum"),
    )
    print(by_problem.round(3).to_string())
    print(f"\nMean recall {runs.recall.mean():.4f}, mean precision {runs.precision.mean():.4f}")
    for name, which in (("missed some", runs.recall < 1), ("found all", runs.recall == 1)):
        print(f"Of {which.sum()} runs that {name}, {runs.warned[which].sum()} warned.")


if __name__ == "__main__":
    main()
