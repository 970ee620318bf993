"""The claims of Zhang, Huang, Lok and Lyu.

The text we worked from has lost its result figures, so these are the claims made in its prose.
It does not say when an optimum counts as found, so counted rows ask only for a point near it.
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
    own_answer,
)
from niche_lib.core import Problem
from niche_lib.evaluation.counting import count_optima
from niche_lib.methods.asnpso import SubswarmStep

__all__ = ["ACCURACY", "CLAIMS", "found_after_each"]

ACCURACY = 0.01
"""How near a find's value must be to the peak's, where a row asks. The paper prints two decimals."""
_RUNS = 10
_NO_BUDGET = 10**9
_GIVE_UP = 60  # sub-swarms, when running until all 18 are found

# The preset's two tolerances are devices of ours, so no verdict may rest on them.
_UNAIDED = {"preset": "paper", "min_gain": 0.0, "rounding": 0.0}
_LITERAL = {"preset": "literal"}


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
    answer = own_answer(problem, method="asnpso", rng=seed, max_evals=_NO_BUDGET, **options)
    tally = count_optima(answer, problem)
    return {
        "found": tally.found,
        "all": tally.missed == 0,
        "on_top": count_optima(answer, problem, accuracy=ACCURACY).found,
        "false": tally.false,
    }


def _until_all(seed: int, **options: Any) -> Row:
    counts = found_after_each(problems.shubert_2d, seed, _GIVE_UP, **options)
    complete = counts[-1] == 18
    return {"found": counts[17], "all": complete, "needed": len(counts) if complete else math.nan}


def _landscapes(seed: int) -> Row:
    line, plane = problems.shubert_1d.wanted, problems.shubert_2d.optima
    in_corner = np.isclose(np.abs(plane.x), 10).all(axis=1)
    return {
        "global_1d": int(line.is_global.sum()),
        "local_1d": int((~line.is_global).sum()),
        "heights": len(np.unique(problems.foxholes.optima.fun.round(2))),
        "no_corner_2d": int((~in_corner).sum()),
        "global_2d": int(plane.is_global.sum()),
        "lowest_2d": round(-float(plane.fun[0]), 2),
    }


def _runs(name: str, subswarms: int, population: int, options: dict[str, Any]) -> Experiment:
    trials = each_seed(_fixed_number, name, subswarms=subswarms, population=population, **options)
    return Experiment(trials, _RUNS)


_TRUTH = Experiment(each_seed(_landscapes), runs=2)  # nothing here is random
_LINE = {size: _runs("shubert_1d", 19, size, _UNAIDED) for size in (5, 40)}
_LINE_SPARE = _runs("shubert_1d", 38, 10, _UNAIDED)
_HOLES = {size: _runs("foxholes", 25, size, _UNAIDED) for size in (5, 50)}
_PLANE = {
    size: Experiment(each_seed(_until_all, population=size, **_UNAIDED), _RUNS) for size in (20, 50)
}
_LITERAL_LINE = _runs("shubert_1d", 19, 40, _LITERAL)
_LITERAL_HOLES = _runs("foxholes", 25, 50, _LITERAL)
_LITERAL_PLANE = _runs("shubert_2d", 23, 50, _LITERAL)

_GRID = "a dense grid, polished"
_BESTS = "the window watches the personal bests; neither of our tolerances"
_CURRENT = 'the window watches the current positions (preset "literal")'

_LINE_FACTS = "1-D Shubert has 3 global and 16 local maxima (4.1)"
_LINE_FOUND = "1-D Shubert: all 19 are easily found, especially by large sub-swarms (4.1)"
_HOLES_FOUND = "Foxholes: as sub-swarms grow, all 25 can be found (4.2)"
_PLANE_FACTS = "2-D Shubert has 760 minima, 18 of them global at -186.73 (4.3)"
_PLANE_SHORT = "2-D Shubert: 18 sub-swarms are too few, even large ones (4.3)"
_PLANE_FOUND = "2-D Shubert: more sub-swarms find all 18 (4.3, Fig. 10)"
_SPARE = "Too many sub-swarms have no notable effect on the results (4.3)"

CLAIMS = (
    Claim("1-D Shubert: global maxima", 3, _GRID, Mean(_TRUTH, "global_1d"), _LINE_FACTS),
    Claim(
        "1-D Shubert: other maxima",
        16,
        f"{_GRID}; interior only",
        Mean(_TRUTH, "local_1d"),
        _LINE_FACTS,
    ),
    Claim(
        "1-D Shubert: 19 large sub-swarms (of 40) find all 19 in most runs (% of runs)",
        Bound(above=50),
        _BESTS,
        Rate(_LINE[40], "all"),
        _LINE_FOUND,
    ),
    Claim(
        "1-D Shubert: larger sub-swarms find more (found with 40 particles, less with 5)",
        Bound(above=0),
        _BESTS,
        Difference(_LINE[40], _LINE[5], "found"),
        _LINE_FOUND,
    ),
    Claim(
        "1-D Shubert, other reading: 19 large sub-swarms (of 40) find all 19 (% of runs)",
        Bound(above=50),
        _CURRENT,
        Rate(_LITERAL_LINE, "all"),
        _LINE_FOUND,
        aside=True,
    ),
    Claim(
        "Foxholes: peaks of different heights",
        25,
        _GRID,
        Mean(_TRUTH, "heights"),
        "The Foxholes have 25 peaks of different heights (4.2)",
    ),
    Claim(
        "Foxholes: 25 sub-swarms of 50 can find all 25 (% of runs)",
        Bound(above=0),
        _BESTS,
        Rate(_HOLES[50], "all"),
        _HOLES_FOUND,
    ),
    Claim(
        "Foxholes: larger sub-swarms find more (found with 50 particles, less with 5)",
        Bound(above=0),
        _BESTS,
        Difference(_HOLES[50], _HOLES[5], "found"),
        _HOLES_FOUND,
    ),
    Claim(
        "Foxholes, other reading: 25 sub-swarms of 50 can find all 25 (% of runs)",
        Bound(above=0),
        _CURRENT,
        Rate(_LITERAL_HOLES, "all"),
        _HOLES_FOUND,
        aside=True,
    ),
    Claim(
        "2-D Shubert: local minima, but for the corners",
        760,
        f"{_GRID}; inside the box and on its edges, but not in its corners",
        Mean(_TRUTH, "no_corner_2d"),
        _PLANE_FACTS,
    ),
    Claim("2-D Shubert: global minima", 18, _GRID, Mean(_TRUTH, "global_2d"), _PLANE_FACTS),
    Claim("2-D Shubert: lowest value", -186.73, _GRID, Mean(_TRUTH, "lowest_2d"), _PLANE_FACTS),
    *(
        Claim(
            f"2-D Shubert: 18 sub-swarms of {size} fall short of 18 (mean found)",
            Bound(below=18),
            _BESTS,
            Mean(_PLANE[size], "found"),
            _PLANE_SHORT,
        )
        for size in _PLANE
    ),
    *(
        Claim(
            f"2-D Shubert: up to {_GIVE_UP} sub-swarms of {size} find all 18 (% of runs)",
            100,
            _BESTS,
            Rate(_PLANE[size], "all"),
            _PLANE_FOUND,
            better="higher",
        )
        for size in _PLANE
    ),
    *(
        Claim(
            f"2-D Shubert, other reading: 23 sub-swarms of 50, as in Fig. 8 (mean {what})",
            Bound(above=17.5),
            _CURRENT,
            Mean(_LITERAL_PLANE, column),
            _PLANE_FOUND,
            aside=True,
        )
        for column, what in {"found": "found", "on_top": "found to 0.01 in height"}.items()
    ),
    Claim(
        "2-D Shubert: sub-swarms needed with 20 particles, less with 50",
        Bound(above=0),
        _BESTS,
        Difference(_PLANE[20], _PLANE[50], "needed"),
        "2-D Shubert: the larger the sub-swarms, the fewer are needed (4.3, Fig. 10)",
    ),
    Claim(
        "1-D Shubert: 38 sub-swarms of 10 still find the 19 (mean found)",
        Bound(above=18.5),
        _BESTS,
        Mean(_LINE_SPARE, "found"),
        _SPARE,
    ),
    Claim(
        "1-D Shubert: 38 sub-swarms of 10 add no false optimum (mean false)",
        Bound(below=0.5),
        f"{_BESTS}; the peak on the boundary at -10 is a true one",
        Mean(_LINE_SPARE, "false"),
        _SPARE,
    ),
    Claim(
        "The means plotted in Figs. 5, 7, 9 and 10",
        None,
        "the figures are missing from the text we worked from",
        statement="The plotted means (Figs. 5, 7, 9 and 10)",
    ),
    Claim(
        "The method is very efficient",
        None,
        "the paper counts no evaluations and times nothing",
        statement="The method is very efficient (abstract, 5)",
    ),
)
