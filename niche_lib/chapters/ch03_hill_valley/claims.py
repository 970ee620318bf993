"""The claims of Zhang, Huang, Lok and Lyu.

The text we worked from has lost its result figures, so these are the claims made in its prose.
"All" is read as a mean that rounds to the full count.
"""

import math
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
from niche_lib.core import Problem
from niche_lib.evaluation.counting import count_optima
from niche_lib.methods.asnpso import SubswarmStep

__all__ = ["ACCURACY", "CLAIMS", "found_after_each"]

ACCURACY = 0.01
"""How near a find's value must be to the peak's. The paper gives no rule, but two decimals."""
_RUNS = 10
_NO_BUDGET = 10**9
_GIVE_UP = 60  # sub-swarms, when running until all 18 are found


def found_after_each(
    problem: Problem, seed: int, subswarms: int, accuracy: float | None = None, **options: Any
) -> list[int]:
    """The optima found after each sub-swarm of one run, which ends once it has them all."""
    counts: list[int] = []

    def count(step: Any) -> bool:
        assert isinstance(step, SubswarmStep)
        if step.halted:
            counts.append(count_optima(step.optima, problem, accuracy=accuracy).found)
        return counts[-1:] == [len(problem.wanted)]

    options = {"preset": "paper", "max_evals": _NO_BUDGET, "subswarms": subswarms, **options}
    find_optima(problem, method="asnpso", rng=seed, callback=count, progress=False, **options)
    return counts


def _fixed_number(seed: int, name: str, **options: Any) -> Row:
    problem = problems.get(name)
    result = find_optima(
        problem, method="asnpso", rng=seed, max_evals=_NO_BUDGET, progress=False, **options
    )
    tally = count_optima(result, problem, accuracy=ACCURACY)
    return {
        "found": tally.found,
        "near": count_optima(result, problem).found,
        "wrong": tally.false + tally.duplicate,
    }


def _until_all(seed: int, population: int) -> Row:
    counts = found_after_each(problems.shubert_2d, seed, _GIVE_UP, ACCURACY, population=population)
    complete = counts[-1] == 18
    return {
        "found": counts[17],
        "needed": len(counts) if complete else math.nan,
        "within_23": complete and len(counts) <= 23,
    }


def _landscapes(seed: int) -> Row:
    line, plane = problems.shubert_1d.wanted, problems.shubert_2d.optima
    return {
        "global_1d": int(line.is_global.sum()),
        "local_1d": int((~line.is_global).sum()),
        "heights": len(np.unique(problems.foxholes.optima.fun.round(2))),
        "all_2d": len(plane),
        "global_2d": int(plane.is_global.sum()),
        "lowest_2d": round(-float(plane.fun[0]), 2),
    }


def _runs(name: str, subswarms: int, population: int, preset: str = "paper") -> Experiment:
    options = {"subswarms": subswarms, "population": population, "preset": preset}
    return Experiment(each_seed(_fixed_number, name, **options), _RUNS)


_TRUTH = Experiment(each_seed(_landscapes), runs=2)  # nothing here is random
_LINE = {size: _runs("shubert_1d", 19, size) for size in (5, 40)}
_LINE_SPARE = _runs("shubert_1d", 38, 10)
_HOLES = {size: _runs("foxholes", 25, size) for size in (5, 50)}
_PLANE = {size: Experiment(each_seed(_until_all, size), _RUNS) for size in (20, 50)}
_LITERAL_LINE = _runs("shubert_1d", 19, 40, "literal")
_LITERAL_HOLES = _runs("foxholes", 25, 50, "literal")
_LITERAL_PLANE = _runs("shubert_2d", 23, 50, "literal")

_GRID = "a dense grid, polished"
_WORKING = "paper: halting on the mean personal best; values within 0.01"
_LITERAL = "literal: halting on the mean current fitness; values within 0.01"

CLAIMS = (
    Claim("1-D Shubert: global maxima", 3, _GRID, Mean(_TRUTH, "global_1d")),
    Claim("1-D Shubert: other maxima", 16, f"{_GRID}; interior only", Mean(_TRUTH, "local_1d")),
    Claim("Foxholes: peaks of different heights", 25, _GRID, Mean(_TRUTH, "heights")),
    Claim("2-D Shubert: local minima", 760, f"{_GRID}; with the boundary", Mean(_TRUTH, "all_2d")),
    Claim("2-D Shubert: global minima", 18, _GRID, Mean(_TRUTH, "global_2d")),
    Claim("2-D Shubert: lowest value", -186.73, _GRID, Mean(_TRUTH, "lowest_2d")),
    Claim(
        "1-D Shubert: 19 large sub-swarms (of 40) find all 19 (mean found)",
        Bound(above=18.5),
        _WORKING,
        Mean(_LINE[40], "found"),
    ),
    Claim(
        "1-D Shubert, as printed: 19 large sub-swarms (of 40) find all 19 (mean found)",
        Bound(above=18.5),
        _LITERAL,
        Mean(_LITERAL_LINE, "found"),
    ),
    Claim(
        "1-D Shubert: larger sub-swarms find more (found with 40 particles, less with 5)",
        Bound(above=0),
        _WORKING,
        Difference(_LINE[40], _LINE[5], "found"),
    ),
    Claim(
        "Foxholes: 25 large sub-swarms (of 50) find all 25 (mean found)",
        Bound(above=24.5),
        _WORKING,
        Mean(_HOLES[50], "found"),
    ),
    Claim(
        "Foxholes: the same, asking only for points near the 25 (mean found)",
        Bound(above=24.5),
        "paper: halting on the mean personal best; any value, within a distance of 1",
        Mean(_HOLES[50], "near"),
    ),
    Claim(
        "Foxholes, as printed: 25 large sub-swarms (of 50) find all 25 (mean found)",
        Bound(above=24.5),
        _LITERAL,
        Mean(_LITERAL_HOLES, "found"),
    ),
    Claim(
        "Foxholes: larger sub-swarms find more (found with 50 particles, less with 5)",
        Bound(above=0),
        _WORKING,
        Difference(_HOLES[50], _HOLES[5], "found"),
    ),
    *(
        Claim(
            f"2-D Shubert: 18 sub-swarms of {size} do not find all 18 (mean found)",
            Bound(below=18),
            _WORKING,
            Mean(_PLANE[size], "found"),
        )
        for size in _PLANE
    ),
    *(
        Claim(
            f"2-D Shubert: all 18 take more than 18 sub-swarms of {size} (mean needed)",
            Bound(above=18),
            _WORKING,
            Mean(_PLANE[size], "needed"),
        )
        for size in _PLANE
    ),
    Claim(
        "2-D Shubert: larger sub-swarms need fewer (needed with 20 particles, less with 50)",
        Bound(above=0),
        _WORKING,
        Difference(_PLANE[20], _PLANE[50], "needed"),
    ),
    Claim(
        "2-D Shubert: 23 sub-swarms (of 50) can find all 18, as in Fig. 8 (% of runs)",
        Bound(above=0),
        _WORKING,
        Rate(_PLANE[50], "within_23"),
    ),
    Claim(
        "2-D Shubert, as printed: 23 sub-swarms (of 50) find all 18 (mean found)",
        Bound(above=17.5),
        _LITERAL,
        Mean(_LITERAL_PLANE, "found"),
    ),
    Claim(
        "2-D Shubert, as printed: the same, asking only for points near the 18 (mean found)",
        Bound(above=17.5),
        "literal: halting on the mean current fitness; any value, within a distance of 0.1",
        Mean(_LITERAL_PLANE, "near"),
    ),
    Claim(
        "1-D Shubert: spare sub-swarms do no harm (mean false or duplicate, 38 sub-swarms of 10)",
        Bound(below=0.5),
        f"{_WORKING}; a solution short of the boundary peak at -10 counts as false",
        Mean(_LINE_SPARE, "wrong"),
    ),
    Claim(
        "The means plotted in Figs. 5, 7, 9 and 10",
        None,
        "the figures are missing from the text we worked from",
    ),
    Claim(
        "The method is very efficient", None, "the paper counts no evaluations and times nothing"
    ),
)
