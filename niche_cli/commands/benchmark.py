"""Run methods on problems many times under one budget, and summarise the scores.

With --out, each run is saved as it finishes, and the same command resumes after a stop.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

__all__ = ["add_arguments", "run"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of ``niche benchmark``."""
    add = parser.add_argument
    names: dict[str, Any] = {"type": _names, "action": "extend", "metavar": "A,B", "required": True}
    add("--problems", **names, help="such as himmelblau, cec2013_4, or cec2013 for all twenty")
    add(
        "--methods",
        **names,
        help="such as spso,grid; with settings, spso:radius=2:population=50; "
        "or a function in your own file, mine.py:crowding",
    )
    add("--runs", type=int, default=30, metavar="N", help="seeds for each method and problem (30)")
    add(
        "--max-evals",
        type=_budgets,
        metavar="N",
        help="the budget of a run, or several with commas between "
        "(CEC 2013's official one, otherwise 25000 for each variable)",
    )
    add("--first-seed", type=int, default=0, metavar="N", help="the seeds count up from this (0)")
    add("--tolerance", type=float, metavar="X", help="how near a true optimum a point must lie")
    add("--accuracy", type=float, metavar="X", help="how near its value must be, too")
    add("--workers", type=int, default=1, metavar="N", help="processes; -1 for every core (1)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add("--out", type=Path, metavar="FILE", help="the CSV file that gets a row for each run")


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _budgets(text: str) -> list[float]:
    try:
        if not any(part.startswith("0") for part in _names(text)[1:]):
            return [float(part) for part in _names(text)]
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"cannot read {text!r}: write 20000, or 5000,20000 for two")


def run(args: argparse.Namespace) -> int:
    """Run the experiment and print a line for each problem, budget and method."""
    from niche_lib.evaluation import run_experiment
    from niche_lib.evaluation.statistics import mixed_versions

    table = run_experiment(
        args.problems,
        args.methods,
        runs=args.runs,
        max_evals=args.max_evals,
        first_seed=args.first_seed,
        tolerance=args.tolerance,
        accuracy=args.accuracy,
        workers=args.workers,
        scheduler=args.scheduler,
        out=args.out,
    )
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # said once, below
        print(_report(table), *mixed_versions(table), sep="\n\n")
    if args.out:
        print(f"\n{len(table):,} runs are in {args.out}.")
    return 0


def _report(table: Any) -> str:
    from niche_lib.evaluation import Estimate, summarise

    lines = summarise(table)[["problem", "max_evals", "method", "runs"]]
    for measure in ("peak_ratio", "precision", "f1", "success"):
        figures = summarise(table, measure)[["mean", "low", "high"]].to_numpy()
        with_interval = measure in ("peak_ratio", "success") and lines["runs"].min() > 1
        lines[measure] = [f"{Estimate(*row) if with_interval else row[0]:.3f}" for row in figures]
    report = str(lines.to_string(index=False))
    if (n_problems := table["problem"].nunique()) > 1:
        groups = ["method"] if len(lines) == n_problems * table["method"].nunique() else None
        means = table.groupby(groups or ["max_evals", "method"], sort=False, as_index=False)
        shown = means[["peak_ratio", "precision", "f1", "success"]].mean()
        report += f"\n\nMeans over the {n_problems} problems:\n"
        report += shown.to_string(index=False, float_format="{:.3f}".format)
    return report
