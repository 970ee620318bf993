"""The claims of Qiang and Gao's paper on acceleration PSO.

The paper shows one run on each function and says that a single run captures every optimum. We
read that generously, as "in most runs", and choose the numbers of runs ourselves.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from niche_lib import find_optima, problems
from niche_lib.chapters.claim import (
    Bound,
    Claim,
    Difference,
    Experiment,
    Mean,
    Rate,
    Row,
    each_seed,
)
from niche_lib.core import Floats, Problem
from niche_lib.evaluation.counting import count_optima
from niche_lib.methods.apso import APSOStep

__all__ = ["CLAIMS"]

_MOST = Bound(above=50)
_MORE = Bound(above=0)
_PRINTED_MINIMA = ((3, 2), (3.5814, -1.8208), (-2.7870, 3.1282), (-3.7634, -3.2660))
_PRINTED_VALUES = (0, 1.5043, 3.4871, 7.3673)


def _trial(seed: int, problem: Problem, **options: Any) -> Row:
    result = find_optima(problem, method="apso", rng=seed, record=True, **options)
    tally = count_optima(result, problem)
    steps = [step for step in result.history if isinstance(step, APSOStep)]
    captures = count_optima(steps[-1].captured, problem)
    return {
        "all": tally.missed == 0,
        "found": tally.found,
        "true captures": 100 * captures.precision if len(captures.points) else np.nan,
        "diversity": float(np.mean([step.diversity for step in steps])),
    }


def _himmelblau(preset: str = "paper", **options: Any) -> Experiment:
    trials = each_seed(_trial, problems.modified_himmelblau, preset=preset, **options)
    return Experiment(trials, runs=100, chunk=25)


def _foxholes(preset: str = "paper", **options: Any) -> Experiment:
    trials = each_seed(_trial, problems.foxholes_sum, preset=preset, iterations=500, **options)
    return Experiment(trials, runs=60)


def _printed_eq_11(points: Floats) -> Floats:
    x, y = points.T
    tilt = 0.1 * ((x - 3) ** 2 + (y - 2) ** 2)
    values: Floats = (x**2 + y - 11) ** 2 + (x + y**2 - 7) + tilt
    return values


def _listed_minima(seed: int, squared: bool) -> Row:
    """How many of the paper's four minima are true ones, to a unit in the last printed digit."""
    problem = problems.modified_himmelblau
    true = (problem if squared else replace(problem, func=_printed_eq_11)).optima
    listed = np.column_stack([_PRINTED_MINIMA, _PRINTED_VALUES])
    errors = np.abs(listed[:, None] - np.column_stack([true.x, true.fun])).max(axis=2)
    return {"right": int((errors.min(axis=1) <= 1e-4).sum())}


def _foxholes_peaks(seed: int) -> Row:
    return {"peaks": len(problems.foxholes_sum.optima)}


def _claims() -> Sequence[Claim]:
    himmelblau, foxholes = _himmelblau(), _foxholes()
    printed = _himmelblau("literal"), _foxholes("literal")
    claims = [
        Claim(
            f"Eq. 11, {reading}: listed minima that are right",
            4,
            reading,
            Mean(Experiment(each_seed(_listed_minima, squared), runs=2), "right"),
        )
        for reading, squared in (("as printed", False), ("with its second term squared", True))
    ]
    peaks = Mean(Experiment(each_seed(_foxholes_peaks), runs=2), "peaks")
    claims.append(Claim("Eq. 12: local maxima of Foxholes", 25, "maximised on ±65.536", peaks))
    for name, (first, second) in {"as printed": printed, "working": (himmelblau, foxholes)}.items():
        claims += [
            Claim(
                f"Himmelblau, {name}: all 4 minima in 100 iterations (% of runs)",
                _MOST,
                f"{name}; within 0.1; one run is shown, which we take to mean most",
                Rate(first, "all"),
            ),
            Claim(
                f"Foxholes, {name}: all 25 maxima in 500 iterations (% of runs)",
                _MOST,
                f"{name}; within 1.0; one run is shown, which we take to mean most",
                Rate(second, "all"),
            ),
        ]
    return [
        *claims,
        Claim(
            "Foxholes, as printed: a capture is a new optimum (% of captures)",
            100,
            "as printed; the rest are repeats, or are not at an optimum",
            Mean(printed[1], "true captures"),
        ),
        Claim(
            "Foxholes, working: a capture is a new optimum (% of captures)",
            100,
            "working, whose taboo zones are ours and cause the false captures",
            Mean(foxholes, "true captures"),
        ),
        Claim(
            "Repulsion helps: minima gained on Himmelblau, beside taboo zones",
            _MORE,
            "working, against c3 = 0",
            Difference(himmelblau, _himmelblau(push=0), "found"),
        ),
        Claim(
            "Repulsion helps: minima gained on Himmelblau, as printed",
            _MORE,
            "as printed, against c3 = 0, which also leaves reselection nothing to set it off",
            Difference(printed[0], _himmelblau("literal", push=0), "found"),
        ),
        Claim(
            "Reselection helps: minima gained on Himmelblau",
            _MORE,
            "working, but with dangerous fly in place of taboo zones, against neither",
            Difference(_himmelblau(guard="dangerous_fly"), _himmelblau(guard="none"), "found"),
        ),
        Claim(
            "Mutation raises the diversity: gain in mean Div on Himmelblau",
            _MORE,
            "working, against neither mutation",
            Difference(
                himmelblau, _himmelblau(uniform_mutation="none", gauss_mutation="none"), "diversity"
            ),
        ),
        Claim(
            "APSO is surer than Chang's MPSO to find every optimum",
            None,
            "argued in words; the paper gives no run or setting of MPSO",
        ),
    ]


CLAIMS = _claims()
