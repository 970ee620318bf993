"""Judging methods: counting optima, repeated runs and statistics."""

from niche_lib.evaluation.counting import Tally, count_optima
from niche_lib.evaluation.experiment import run_experiment
from niche_lib.evaluation.runs_file import load_runs
from niche_lib.evaluation.statistics import (
    Estimate,
    compare,
    difference,
    holm,
    mean,
    rate,
    summarise,
)

__all__ = [
    "Estimate",
    "Tally",
    "compare",
    "count_optima",
    "difference",
    "holm",
    "load_runs",
    "mean",
    "rate",
    "run_experiment",
    "summarise",
]
