"""The CEC 2013 niching suite (Li, Engelbrecht and Epitropakis), evaluated by ``ioh``."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from niche_lib.core import Floats, Problem
from niche_lib.core.geometry import best_apart
from niche_lib.core.settings import is_whole

ACCURACIES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)  # how near the best value a hit must be


class Rules(NamedTuple):
    """The organisers' figures for one problem. The last four are for the judge alone."""

    title: str
    bounds: tuple[tuple[float, float], ...]
    budget: int
    n_optima: int
    best_value: float
    radius: float


# ioh's own figures differ from these in the box and best value of 5 and the radius of 7 and 9.
_SUITE = (
    Rules("Five uneven peaks", ((0, 30),), 50_000, 2, 200, 0.01),
    Rules("Equal maxima", ((0, 1),), 50_000, 5, 1, 0.01),
    Rules("Uneven decreasing maxima", ((0, 1),), 50_000, 1, 1, 0.01),
    Rules("Himmelblau", ((-6, 6),) * 2, 50_000, 4, 200, 0.01),
    Rules("Six-hump camel", ((-1.9, 1.9), (-1.1, 1.1)), 50_000, 2, 1.031628453489877, 0.5),
    Rules("Shubert", ((-10, 10),) * 2, 200_000, 18, 186.7309088310239, 0.5),
    Rules("Vincent", ((0.25, 10),) * 2, 200_000, 36, 1, 0.2),
    Rules("Shubert", ((-10, 10),) * 3, 400_000, 81, 2709.09350557282, 0.5),
    Rules("Vincent", ((0.25, 10),) * 3, 400_000, 216, 1, 0.2),
    Rules("Modified Rastrigin", ((0, 1),) * 2, 200_000, 12, -2, 0.01),
    Rules("Composition 1", ((-5, 5),) * 2, 200_000, 6, 0, 0.01),
    Rules("Composition 2", ((-5, 5),) * 2, 200_000, 8, 0, 0.01),
    Rules("Composition 3", ((-5, 5),) * 2, 200_000, 6, 0, 0.01),
    Rules("Composition 3", ((-5, 5),) * 3, 400_000, 6, 0, 0.01),
    Rules("Composition 4", ((-5, 5),) * 3, 400_000, 8, 0, 0.01),
    Rules("Composition 3", ((-5, 5),) * 5, 400_000, 6, 0, 0.01),
    Rules("Composition 4", ((-5, 5),) * 5, 400_000, 8, 0, 0.01),
    Rules("Composition 3", ((-5, 5),) * 10, 400_000, 6, 0, 0.01),
    Rules("Composition 4", ((-5, 5),) * 10, 400_000, 8, 0, 0.01),
    Rules("Composition 4", ((-5, 5),) * 20, 400_000, 8, 0, 0.01),
)


def rules(number: int) -> Rules:
    """The box, budget and answers of problem ``number``, from 1 to 20.

    >>> rules(9).n_optima, rules(9).budget
    (216, 400000)
    """
    if not (is_whole(number) and 1 <= number <= len(_SUITE)):
        raise ValueError(f"The CEC 2013 problem number is {number!r}: give one from 1 to 20.")
    return _SUITE[number - 1]


@cache
def _compiled(number: int) -> Any:
    try:
        import ioh
    except ImportError as error:
        raise ImportError(
            "The CEC 2013 problems need the ioh package, which comes with the 'cec' extra: "
            'run pip install -e ".[cec]" in the project folder, or pip install ioh.'
        ) from error
    n_dims = len(rules(number).bounds)
    return ioh.get_problem(1100 + number, 1, n_dims, ioh.ProblemClass.CEC2013)


@dataclass(frozen=True)
class SuiteFunction:
    """Holds only a number, so that it can be sent to another process, as ioh's objects cannot."""

    number: int

    def __call__(self, points: Floats) -> Floats:
        if len(points) == 0:
            return np.empty(0)
        return np.asarray(_compiled(self.number)(points), dtype=float)

    def locate(self, problem: Problem) -> Floats:
        return np.array([optimum.x for optimum in _compiled(self.number).optima])

    def hits(self, points: Floats) -> list[int]:
        """The optima found at each accuracy, as ``cec_score`` describes it."""
        entry = rules(self.number)
        values = self(points)
        near = values >= entry.best_value - max(ACCURACIES)
        kept = values[near][best_apart(points[near], values[near], entry.radius)]
        errors = abs(kept - entry.best_value)
        return [min(int((errors <= accuracy).sum()), entry.n_optima) for accuracy in ACCURACIES]

    def cec2013(self, points: Floats) -> tuple[float, int]:
        """The scorer. A runs file records a scorer by its name."""
        return float(np.mean(self.hits(points))), rules(self.number).n_optima


def cec2013(number: int) -> Problem:
    """Problem ``number`` of the suite, to be maximised. Only its global optima are listed."""
    entry = rules(number)
    _compiled(int(number))  # a missing ioh is reported now, not in the middle of a search
    function = SuiteFunction(int(number))
    return Problem(
        f"cec2013_{number}",
        function,
        entry.bounds,
        maximize=True,
        locate=function.locate,
        counts="global",
        tolerance=entry.radius,
        title=f"CEC 2013 problem {number}: {entry.title}",
        budget=entry.budget,
        scorer=function.cec2013,
    )
