"""Saved runs. A row is one seed on one problem, and a run of a benchmark is one seed on them all."""

from pathlib import Path

import pandas as pd

from niche_lib.evaluation import Estimate, mean

ROOT = Path(__file__).resolve().parents[2]
RESULTS = ROOT / "benchmarks/results"


def whole(runs: pd.DataFrame, name: str) -> pd.DataFrame:
    """The runs, unless some are missing: a benchmark that was stopped would give a biased mean."""
    counts = pd.crosstab(runs["problem"], runs["seed"])
    if runs.empty or (counts != 1).any(axis=None):
        raise ValueError(f"The runs of {name} need each seed once on each problem: run it again.")
    return runs


def saved(name: str) -> pd.DataFrame:
    return whole(pd.read_csv(RESULTS / f"{name}.csv"), name)


def score(runs: pd.DataFrame, column: str) -> Estimate:
    """The mean over the problems, with the interval that its spread over the seeds gives."""
    return mean(runs.groupby("seed")[column].mean())


def total(runs: pd.DataFrame, column: str) -> float:
    """The sum over the problems, in an average run."""
    return float(runs.groupby("seed")[column].sum().mean())
