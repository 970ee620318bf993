"""The claims of Li's paper on species-based PSO: Tables 1 to 3, Figs. 4 to 6 and the discussion."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from niche_lib import iterate, problems
from niche_lib.chapters.claim import (
    Better,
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
_TABLE_1: dict[str, tuple[float, float, float]] = {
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
    early_best = steps[5].optima[steps[5].optima_values.argmax()]  # Fig. 5 shows step 6
    last = steps[-1]
    on_peak = np.linalg.norm(last.population[:, None] - peaks.x, axis=2) <= near
    settled = float(on_peak.any(axis=1).mean())
    largest = np.argsort(-np.bincount(last.seed_of))[: len(peaks)]
    held = np.linalg.norm(last.leaders[largest, None] - peaks.x, axis=2) <= near
    return {
        "settled": 100 * settled,
        "all settled": bool(settled == 1 and on_peak.any(axis=0).all()),
        "almost all settled": settled >= 0.9,
        "a group on each": bool(held.any(axis=0).all()),
        "all located": bool(located[-1].all()),
        "highest first": bool(first[0] == first.min() < math.inf),
        "highest leads": bool(np.linalg.norm(early_best - peaks.x[0]) <= near),
        "first species": len(steps[0].seeds),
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


_PBEST = "pbest"
_HYBRID = "hybrid"
_PRINTED = (
    "as printed: no random factors in Eq. 1, and a speed up to the upper bound either way; "
    "species as in the counted rows"
)


@cache
def _experiment(name: str, reading: str) -> Experiment:
    hybrid = reading == _HYBRID or (reading == _PRINTED and name in _TABLE_3)
    options: dict[str, Any] = {"reading": "hybrid" if hybrid else "pbest"}
    if reading == _PRINTED:
        box = _PROBLEMS[name].box
        options |= {"random_pulls": False, "max_speed": float(box.high[0] / box.width[0])}
    return Experiment(each_seed(time_to_succeed, name, **options), _RUNS)


def _row(name: str, reading: str, aside: bool = False) -> Iterator[Claim]:
    """A line of Table 1 or Table 3. Its success rate and its cost belong to separate claims."""
    if name in _TABLE_1:
        evaluations, deviation, success = _TABLE_1[name]
        finds = "Table 1: every run finds all the global optima of F1 to F5"
        costs = "Table 1: the evaluations needed on F1 to F5"
    else:
        evaluations, deviation, success = _TABLE_3[name]
        finds = "Table 3: the success rates on Rastrigin's function"
        costs = "Table 3: the evaluations needed on Rastrigin's function"
    runs = _experiment(name, reading)
    about = f"Table {1 if name in _TABLE_1 else 3}, {name}"
    text = f"{about}: success rate (%)"
    yield Claim(text, success, reading, Rate(runs, "success"), finds, "higher", aside)
    text = f"{about}: mean evaluations"
    yield Claim(text, evaluations, reading, Mean(runs, "evaluations"), costs, "lower", aside)
    if not aside:
        # Runs that all fail have no spread, so less is better only where all should succeed.
        better: Better = "lower" if success == 100 else None
        text = f"{about}: standard deviation of evaluations"
        yield Claim(text, deviation, reading, _Spread(runs, "evaluations"), costs, better)


def _table_1() -> Iterator[Claim]:
    for reading in (_PBEST, _HYBRID, _PRINTED):
        for name in _TABLE_1:
            yield from _row(name, reading, aside=reading != _PBEST)


def _table_2() -> Iterator[Claim]:
    says = "Table 2: better than the results quoted for two genetic algorithms"
    for name, rival, figure in (("F1", "SNGA", 1900), ("F1", "SCGA", 3310), ("F5", "SNGA", 5500)):
        text = f"{name}: mean evaluations, fewer than quoted for {rival}"
        cost = Mean(_experiment(name, _PBEST), "evaluations")
        yield Claim(text, Bound(below=figure), _PBEST, cost, says)
    text = "F5: success rate (%), higher than quoted for SNGA"
    yield Claim(text, Bound(above=76), _PBEST, Rate(_experiment("F5", _PBEST), "success"), says)
    why = "quoted from other papers, with no settings given"
    yield Claim("The figures for SNGA and SCGA themselves", None, why, statement=says)


def _table_3() -> Iterator[Claim]:
    for name in _TABLE_3:
        yield from _row(name, _HYBRID)
    for reading in (_PBEST, _PRINTED):
        for name in list(_TABLE_3)[:3]:
            yield from _row(name, reading, aside=True)


def _figures() -> Iterator[Claim]:
    """Each figure shows one run. Unless its text says "always", it claims that such runs occur."""
    f1, f2, f3, f4, f5 = (
        Experiment(each_seed(_snapshots, name, step), _RUNS)
        for name, step in (("F1", 74), ("F2", 116), ("F3", 116), ("F4", 116), ("F5", 66))
    )
    occurs, most = Bound(above=0), Bound(above=50)

    says = "Fig. 4: on F1 all particles can settle on the five peaks by step 74"
    text = "Runs with all five held, and every particle within 1% of the range of one (%)"
    yield Claim(text, occurs, _PBEST, Rate(f1, "all settled"), says)
    yield Claim(
        "Particles within 1% of the range of a peak (%)",
        100,
        _PBEST,
        Mean(f1, "settled"),
        says,
        aside=True,
    )

    says = "Fig. 5: on F4 the highest peak is always found first, and the others later"
    first = "runs that locate the highest peak first, by Eq. 6 (%)"
    located = "runs that have located all five peaks at step 116 (%)"
    yield Claim(f"Fig. 5, F4: {first}", 100, _PBEST, Rate(f4, "highest first"), says)
    yield Claim(f"Fig. 5, F4: {located}", 100, _PBEST, Rate(f4, "all located"), says)
    text = "F4, in a looser sense: runs whose best seed is on the highest peak at step 6 (%)"
    yield Claim(text, 100, _PBEST, Rate(f4, "highest leads"), says, aside=True)

    says = "Section 9: F2 and F3 give results like those of F1 and F4"
    for name, runs in (("F2", f2), ("F3", f3)):
        yield Claim(f"{name}: {located}", most, _PBEST, Rate(runs, "all located"), says)
    # This is as on F4, where it is counted.
    yield Claim(f"F2: {first}", 100, _PBEST, Rate(f2, "highest first"), says, aside=True)

    says = "Fig. 6: on F5 many species merge into four groups, with almost all the particles"
    text = "Step 1: species, more than there are peaks"
    yield Claim(text, Bound(above=4), _PBEST, Mean(f5, "first species"), says)
    text = "Step 66: runs whose four largest species are on the four peaks (%)"
    yield Claim(text, occurs, _PBEST, Rate(f5, "a group on each"), says)
    text = "Step 66: runs with at least 45 of 50 particles within 1% of the range of a peak (%)"
    yield Claim(text, occurs, _PBEST, Rate(f5, "almost all settled"), says)


def _discussion() -> Iterator[Claim]:
    runs = {d: _experiment(f"Rastrigin {d}-D", _HYBRID) for d in (3, 4, 6)}
    says = "Section 9: Rastrigin's function gets harder from 3 variables to 6"
    for few, many in ((3, 4), (4, 6)):
        text = f"Share of runs that succeed, {few}-D less {many}-D"
        gain = Difference(runs[few], runs[many], "success")
        yield Claim(text, Bound(above=0), _HYBRID, gain, says)

    says = "Section 9: more variables call for a larger population"
    larger = {"reading": "hybrid", "population": 150, "max_evals": 150_000}
    crowd = Experiment(each_seed(time_to_succeed, "Rastrigin 4-D", **larger), _RUNS)
    text = "Rastrigin 4-D: share of runs that succeed in 1,000 steps, 150 particles less 50"
    yield Claim(text, Bound(above=0), _HYBRID, Difference(crowd, runs[4], "success"), says)

    says = "Section 9: faster or more accurate than NichePSO"
    why = "the paper gives neither NichePSO's accuracy nor enough of it to run"
    yield Claim("Steps on F1, F3 and F5; accuracy on F2 and F4", None, why, statement=says)


CLAIMS = (*_table_1(), *_table_2(), *_table_3(), *_figures(), *_discussion())
