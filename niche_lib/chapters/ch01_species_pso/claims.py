"""The claims of Li's paper on species-based PSO: Tables 1 to 3, Figs. 4 to 6 and the discussion."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from niche_lib import iterate, problems
from niche_lib.chapters.claim import (
    Bound,
    Claim,
    Difference,
    Experiment,
    Mean,
    Rate,
    Row,
    Rows,
    each_seed,
)
from niche_lib.evaluation.statistics import Estimate
from niche_lib.methods.spso import SpeciesStep

__all__ = ["CLAIMS", "time_to_succeed"]

_RUNS = 30
_ACCURACY = 1e-4
_PROBLEMS = {
    "F1": problems.equal_peaks,
    "F2": problems.decreasing_peaks,
    "F3": problems.uneven_peaks,
    "F4": problems.uneven_decreasing_peaks,
    "F5": problems.himmelblau,
    **{f"Rastrigin {d}-D": problems.rastrigin(d) for d in range(2, 7)},
}
# Mean evaluations, their standard deviation, and the success rate in per cent.
_TABLE_1 = {
    "F1": (1383.33, 242.95, 100),
    "F2": (351.67, 202.35, 100),
    "F3": (1248.33, 318.80, 100),
    "F4": (503.33, 280.07, 100),
    "F5": (3155, 402.22, 100),
}
_TABLE_3 = {
    "Rastrigin 2-D": (3711.67, 911.87, 100),
    "Rastrigin 3-D": (9766.67, 4434.86, 100),
    "Rastrigin 4-D": (36606.67, 14662.38, 33.3),
    "Rastrigin 5-D": (44001.67, 10859.84, 26.7),
    "Rastrigin 6-D": (50000, 0, 0),
}


def _steps(seed: int, name: str, **options: Any) -> Iterator[SpeciesStep]:
    problem = _PROBLEMS[name]
    settings = {"preset": "paper", "radius": 0.05 if problem.n_dims == 1 else 2.0, **options}
    for step in iterate(problem, method="spso", rng=seed, **settings):
        assert isinstance(step, SpeciesStep)
        yield step


def time_to_succeed(seed: int, name: str, **options: Any) -> Row:
    """One run of the paper's experiment on "F1" to "F5", or "Rastrigin 2-D" to "Rastrigin 6-D".

    It stops once every global optimum has a seed within 0.0001 of its value (Eq. 6). Reported
    seeds lie more than the paper's radius apart, so no two that pass can share a peak. A run
    that fails counts its whole budget, as the last row of Table 3 does.
    """
    if name.startswith("Rastrigin"):  # it has too many local minima to list them all
        top, needed = 0.0, 1
    else:
        optima = _PROBLEMS[name].optima
        top, needed = float(optima.fun[0]), int(optima.is_global.sum())
    for step in _steps(seed, name, **options):
        if np.count_nonzero(np.abs(step.optima_values - top) <= _ACCURACY) >= needed:
            return {"success": True, "evaluations": step.nfev}
    return {"success": False, "evaluations": step.nfev}


def _snapshots(seed: int, name: str, last_step: int) -> Row:
    """What the paper's pictures of a single run show. Its step 1 is the first population."""
    peaks = _PROBLEMS[name].wanted
    near = 0.01 * _PROBLEMS[name].box.width[0]
    steps = list(_steps(seed, name, iterations=last_step - 1))
    located = np.array(
        [
            (
                (np.linalg.norm(step.optima[:, None] - peaks.x, axis=2) <= near)
                & (np.abs(step.optima_values[:, None] - peaks.fun) <= _ACCURACY)
            ).any(axis=0)
            for step in steps
        ]
    )
    first = np.where(located.any(axis=0), located.argmax(axis=0), math.inf)
    gaps = np.linalg.norm(steps[-1].population[:, None] - peaks.x, axis=2).min(axis=1)
    return {
        "settled": 100 * float(np.mean(gaps <= near)),
        "all located": bool(located[-1].all()),
        "highest first": bool(first[0] == first.min() < math.inf),
        "first species": len(steps[0].seeds),
        "last species": len(steps[-1].seeds),
    }


@dataclass(frozen=True)
class _Spread(Mean):
    """A standard deviation. Run lengths have long tails, so the interval allows for kurtosis."""

    def estimate(self, rows: Rows, as_repeat: bool) -> Estimate | None:
        values = np.array([row[self.column] for row in rows[self.experiment]], dtype=float)
        n, spread = len(values), float(values.std(ddof=1))
        if spread == 0:
            return Estimate(0.0, 0.0, 0.0)
        kurtosis = float(np.mean((values - values.mean()) ** 4) / values.var() ** 2)
        # The large-sample variance of the logarithm of a standard deviation.
        variance = (kurtosis - (n - 3) / (n - 1)) / (4 * n)
        factor = math.exp(1.96 * math.sqrt(variance * (1 + as_repeat * n / self.experiment.runs)))
        return Estimate(spread, spread / factor, spread * factor)


@cache
def _experiment(name: str, reading: str) -> Experiment:
    options = {"preset": "literal"} if reading == "literal" else {"reading": reading}
    return Experiment(each_seed(time_to_succeed, name, **options), _RUNS)


def _row(name: str, reading: str, spread: bool = False) -> Iterator[Claim]:
    table, figures = ("Table 1", _TABLE_1) if name in _TABLE_1 else ("Table 3", _TABLE_3)
    evaluations, deviation, success = figures[name]
    runs, about = _experiment(name, reading), f"{table}, {name}"
    yield Claim(f"{about}: success rate (%)", success, reading, Rate(runs, "success"))
    yield Claim(f"{about}: mean evaluations", evaluations, reading, Mean(runs, "evaluations"))
    if spread:
        text = f"{about}: standard deviation of evaluations"
        yield Claim(text, deviation, reading, _Spread(runs, "evaluations"))


def _tables() -> Iterator[Claim]:
    for name in _TABLE_1:
        yield from _row(name, "pbest", spread=True)
    for name in ("F1", "F5"):
        yield from _row(name, "literal")

    for name, rival, figure in (("F1", "SNGA", 1900), ("F1", "SCGA", 3310), ("F5", "SNGA", 5500)):
        text = f"Table 2, {name}: mean evaluations, fewer than quoted for {rival}"
        runs = _experiment(name, "pbest")
        yield Claim(text, Bound(below=figure), "pbest", Mean(runs, "evaluations"))
    text = "Table 2, F5: success rate (%), higher than quoted for SNGA"
    yield Claim(text, Bound(above=76), "pbest", Rate(_experiment("F5", "pbest"), "success"))

    for name in _TABLE_3:
        yield from _row(name, "hybrid", spread=True)
    for name in list(_TABLE_3)[:3]:
        yield from _row(name, "pbest")


def _figures() -> Iterator[Claim]:
    f1, f2, f3, f4, f5 = (
        Experiment(each_seed(_snapshots, name, step), _RUNS)
        for name, step in (("F1", 74), ("F2", 116), ("F3", 74), ("F4", 116), ("F5", 66))
    )
    settled = "particles within 1% of the range of a peak (%)"
    for about, runs in (("Fig. 4, F1", f1), ("Section 9, F3", f3)):
        yield Claim(f"{about}, step 74: {settled}", 100, "pbest", Mean(runs, "settled"))
    for about, runs in (("Fig. 5, F4", f4), ("Section 9, F2", f2)):
        text = f"{about}: runs that locate the highest peak first (%)"
        yield Claim(text, 100, "pbest", Rate(runs, "highest first"))
        text = f"{about}, step 116: runs that have located all five peaks (%)"
        yield Claim(text, 100, "pbest", Rate(runs, "all located"))
    text = "Fig. 6, F5, step 1: species, more than there are peaks"
    yield Claim(text, Bound(above=4), "pbest", Mean(f5, "first species"))
    yield Claim("Fig. 6, F5, step 66: species", 4, "pbest", Mean(f5, "last species"))
    text = f"Fig. 6, F5, step 66: {settled}, almost all"
    yield Claim(text, Bound(above=90), "pbest", Mean(f5, "settled"))


def _discussion() -> Iterator[Claim]:
    three, four, six = (_experiment(f"Rastrigin {d}-D", "hybrid") for d in (3, 4, 6))
    text = "Section 9, Rastrigin: share of runs that succeed, 3-D less 6-D"
    yield Claim(text, Bound(above=0), "hybrid", Difference(three, six, "success"))
    larger = {"reading": "hybrid", "population": 150, "max_evals": 150_000}
    crowd = Experiment(each_seed(time_to_succeed, "Rastrigin 4-D", **larger), _RUNS)
    text = "Section 9, Rastrigin 4-D: share of runs that succeed, 150 particles less 50"
    yield Claim(text, Bound(above=0), "hybrid", Difference(crowd, four, "success"))
    yield Claim(
        "Table 2: the figures for SNGA and SCGA themselves",
        None,
        "quoted from other papers, with no settings given",
    )
    yield Claim(
        "Section 9: more accurate than NichePSO on F2 and F4",
        None,
        "no figure is given for either method's final accuracy",
    )


CLAIMS = (*_tables(), *_figures(), *_discussion())
