"""Score the default method on the turned and stretched problems of ``funnels.py``.

python benchmarks/unaligned.py validation --runs 5
"""

import numpy as np
from funnels import DESIGN, VALIDATION, Funnels
from peer_methods import PEERS
from saved_runs import Row, collect, options, seeds

from niche_lib import find_optima
from niche_lib.evaluation import mean

SETS = {"design": DESIGN, "validation": VALIDATION}


def run_once(problem: Funnels, seed: int, peer: str | None) -> Row:
    budget = problem.evals_per_dim * problem.n_dims
    if peer:
        low, high = np.transpose(problem.bounds)
        x = PEERS[peer](lambda points: -problem(points), low, high, budget, seed)
    else:
        settings = {"vectorized": True, "progress": False, "target": "global"}
        x = find_optima(problem, problem.bounds, max_evals=budget, rng=seed, **settings).x
    peak_ratio, f1 = problem.score(x)
    return {"problem": problem.name, "seed": seed, "peak_ratio": peak_ratio, "f1": f1}


def main() -> None:
    parser = options(__doc__, runs=5)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--peer", choices=PEERS, help="score this library instead")
    args = parser.parse_args()
    if args.runs < 2:
        parser.error("--runs must be at least 2, for the intervals")
    rows = (
        run_once(problem, seed, args.peer)
        for problem in SETS[args.set]
        for seed in seeds(args.runs)
    )
    runs, scores = collect(rows, args.out), ["peak_ratio", "f1"]
    print(runs.groupby("problem", sort=False)[scores].mean().round(2).to_string())
    by_seed = runs.groupby("seed")[scores].mean()
    print(f"Peak ratio {mean(by_seed['peak_ratio']):.3f}, F1 {mean(by_seed['f1']):.3f}")


if __name__ == "__main__":
    main()
