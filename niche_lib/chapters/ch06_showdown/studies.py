"""The studies of chapter 6, which take too long to run in a lesson. Their runs are in runs.csv.

To make that file again: python -m niche_lib.chapters.ch06_showdown.studies
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from niche_lib import problems
from niche_lib.core import Floats, Problem
from niche_lib.evaluation import run_experiment

FILE = Path(__file__).with_name("runs.csv")
RUNS = 30
BUDGET = 3_000
METHODS = ["spso", "sequential_niche", "asnpso", "apso", "dpna", "random", "grid", "multistart"]
WITH_RADIUS = ["spso", "sequential_niche", "apso", "dpna"]
PARTS = {
    "whole method": "sequential_niche",
    "without the climb": "sequential_niche:polish=False",
    # The best of two random points, with no breeding, no derating and no redrawing:
    "the climb alone": "sequential_niche:population=2:patience=0:alpha=0:tries=1",
}

# The column that each study varies.
_VARIED = {"tolerance": "tolerance", "budget": "max_evals", "radius": "radius", "variables": "d"}
_KEY = ["study", "value", "problem", "method", "seed"]
_SCORES = ["nfev", "reported", "found", "peak_ratio", "precision", "f1", "success"]
# Another processor rounds differently, so this many runs, or this share of them, may differ.
_FEW_RUNS, _SMALL_SHARE = 2, 0.2


def contest_problems() -> list[Problem]:
    """Smooth, crowded and rough."""
    hills = problems.landscape(0, n_dims=4, n_peaks=5)

    def rippled(x: Floats) -> Any:
        return hills(x) + 0.02 * np.sin(5_000 * x).mean(axis=1)

    return [
        replace(problems.landscape(0, n_dims=2, n_peaks=20), name="smooth"),
        replace(problems.shubert_2d, name="crowded"),
        replace(hills, name="rough", func=rippled, tolerance=0.05),
    ]


def _plan() -> Iterator[tuple[str, float, Any, Any, dict[str, Any]]]:
    """The study, the value that it varies, and the arguments of ``run_experiment``."""
    smooth, _, rough = contest = contest_problems()
    yield "contest", 0, contest, METHODS, {}
    yield "ablation", 0, rough, PARTS, {}
    for tolerance in (0.1, 1e-4):
        yield "tolerance", tolerance, smooth, ["random", "asnpso"], {"tolerance": tolerance}
    for budget in (1_000, BUDGET, 7_000, 18_000):
        yield "budget", budget, smooth, METHODS, {"max_evals": budget}
    six = {d: problems.landscape(0, n_dims=d, n_peaks=6) for d in (2, 4, 8)}
    for radius in (0.01, 0.03, 0.1, 0.3, 0.9):
        yield "radius", radius, six[2], {name: {"radius": radius} for name in WITH_RADIUS}, {}
    for d, problem in six.items():
        yield "variables", d, problem, METHODS, {}


def run(runs: int = RUNS, progress: bool = False) -> pd.DataFrame:
    """Carry out every study. Returns a row for each run."""
    usual: dict[str, Any] = {"runs": runs, "max_evals": BUDGET, "progress": progress}
    tables = [
        run_experiment(which, methods, **usual | options).assign(study=study, value=value)
        for study, value, which, methods, options in _plan()
    ]
    table = pd.concat(tables, ignore_index=True).astype({"found": int, "value": float})
    return table[[*_KEY, "max_evals", *_SCORES, "fingerprint"]]


def recorded(study: str) -> pd.DataFrame:
    """The runs of "contest", "ablation", "tolerance", "budget", "radius" or "variables"."""
    table = pd.read_csv(FILE)
    if study not in (known := table["study"].unique().tolist()):
        raise ValueError(f"study is {study!r}: give one of {', '.join(known)}.")
    table = table[table["study"] == study].reset_index(drop=True)
    if _VARIED.get(study, "max_evals") != "max_evals":
        table[_VARIED[study]] = table["value"]
    return table.drop(columns=["study", "value"])


def stale(fresh: pd.DataFrame) -> list[str]:
    """The studies and methods whose recorded runs are not repeated by these rows of ``run``."""
    both = fresh.merge(pd.read_csv(FILE), how="left", on=_KEY, suffixes=("", "_then"))

    def same(*columns: str) -> Any:
        return np.all([both[name] == both[f"{name}_then"] for name in columns], axis=0)

    both["changed"] = ~same("reported", "found")
    names = set(both["study"][~same("fingerprint", "max_evals")])
    methods = both["method"].replace(list(PARTS), "sequential_niche")
    for group in (both["study"], methods):
        changed = both["changed"].groupby(group).agg(["sum", "mean"])
        names |= set(changed.index[(changed["sum"] > _FEW_RUNS) & (changed["mean"] > _SMALL_SHARE)])
    return sorted(names)


if __name__ == "__main__":
    run(progress=True).to_csv(FILE, index=False, float_format="%.6g", lineterminator="\n")
