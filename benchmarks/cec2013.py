"""Score methods on the CEC 2013 niching suite, at its official budgets.

    python benchmarks/cec2013.py --runs 10
    python benchmarks/cec2013.py --runs 10 --methods no_swaps

Each run is saved as it finishes, so the same command resumes after a stop. Delete the file
after changing a method. One run of the suite takes about two minutes, mostly in the functions.
"""

import time
from pathlib import Path

import numpy as np
import pandas as pd
from peer_methods import PEERS
from saved_runs import options, seeds

from niche_lib import find_optima
from niche_lib.core import Floats
from niche_lib.evaluation import mean
from niche_lib.evaluation.cec_score import cec_score
from niche_lib.methods.auto.archive import Archive
from niche_lib.methods.auto.starts import echoes
from niche_lib.problems.cec2013 import cec2013, rules

__all__ = ["main"]

CHEAP = [2, 4, 5, 7, 10]  # problems whose functions cost under a microsecond a point
COLUMNS = ["method", "problem", "seed", "peak_ratio", "f1", "nfev", "cpu_s", "format"]


def unswapped_echoes(archive: Archive, count: int, rng: np.random.Generator) -> Floats:
    """Every fourth guess swaps coordinates between peaks, which pays only on a grid along the axes."""
    return np.delete(echoes(archive, 4 * count // 3 + 1, rng), np.s_[::4], axis=0)


def run_once(method: str, number: int, seed: int) -> list[object]:
    """One row of the file."""
    problem, budget, nfev = cec2013(number), rules(number).budget, 0

    def counted(points: Floats) -> Floats:
        nonlocal nfev
        nfev += len(points)
        return problem.func(points)

    start = time.process_time()
    if method in PEERS:
        x = PEERS[method](counted, problem.box.low, problem.box.high, budget, seed)
    else:
        name = "auto" if method == "no_swaps" else method
        settings = {"target": "global"} if name == "auto" else {}
        settings |= {"guesses": unswapped_echoes} if method == "no_swaps" else {}
        settings |= {"maximize": True, "vectorized": True, "progress": False}
        x = find_optima(counted, problem.bounds, name, max_evals=budget, rng=seed, **settings).x
    seconds = time.process_time() - start
    return [method, number, seed, *cec_score(problem.box.clip(x), number), nfev, seconds, 1]


def report(rows: pd.DataFrame) -> None:
    """Print the peak ratio on each problem, then each method's means and speed."""
    table = rows.pivot_table("peak_ratio", "problem", "method", sort=False).sort_index()
    print(table.to_string(float_format="{:.3f}".format))
    for method, own in rows.groupby("method", sort=False):
        print(f"\n{method}: {own.seed.nunique()} run(s) on {own.problem.nunique()} problems")
        for measure in ("peak_ratio", "f1"):
            by_run = own.groupby("seed")[measure].mean()
            print(f"  {measure}: {mean(by_run) if len(by_run) > 1 else by_run.iloc[0]:.4f}")
        print(f"  CPU s a run: {own.cpu_s.sum() / own.seed.nunique():.0f}")
        cheap = own[own.problem.isin(CHEAP)]
        if len(cheap):
            pace = 1e6 * np.mean(cheap.cpu_s / cheap.nfev)
            print(f"  CPU microseconds an evaluation, mean over the cheap problems: {pace:.2f}")


def main(description: str | None = __doc__, methods: str = "auto", runs: int = 10) -> None:
    """Make the runs that the file lacks, and report on those asked for."""
    parser = options(description, runs)
    parser.add_argument("--methods", default=methods, help="names with commas between")
    parser.add_argument("--problems", type=int, nargs="+", default=range(1, 21), metavar="N")
    parser.set_defaults(out=Path("cec2013_runs.csv"))
    args = parser.parse_args()
    if not args.out.exists():
        args.out.write_text(",".join(COLUMNS) + "\n", encoding="utf-8")
    done = set(pd.read_csv(args.out, index_col=COLUMNS[:3]).index)
    plan = [
        (method, number, seed)
        for seed in seeds(args.runs)
        for method in args.methods.split(",")
        for number in args.problems
    ]
    find_optima(np.sum, (0, 1), max_evals=100)  # so that no run is timed importing SciPy
    for key in plan:
        if key not in done:
            row = pd.DataFrame([run_once(*key)]).round(6)
            row.to_csv(args.out, mode="a", header=False, index=False)
    report(pd.read_csv(args.out, index_col=COLUMNS[:3]).loc[plan].reset_index())


if __name__ == "__main__":
    main()
