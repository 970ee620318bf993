"""Edition 1 of sheet 08."""

from dataclasses import replace
from typing import Any

import numpy as np

from niche_lib import Problem, problems
from niche_lib.chapters.ch08_your_own_problem.tasks import BY_HAND, POSTURES
from niche_lib.chapters.edition1 import conclusions
from niche_lib.course import Case, Challenge, Code, Rule

__all__ = ["TASKS"]

_OCEAN = 10_000.0


def _charge(values: Any, limits: Any, weight: float) -> dict[str, Any]:
    return {"values": np.array(values, float), "limits": np.array(limits, float), "weight": weight}


_PENALTY = Code(
    "penalised",
    points=2,
    cases=[
        Case(_charge([5], [[3]], 10), [95]),
        Case(_charge([5, 7], [[-2], [0]], 10), [5, 7]),
        Case(_charge([0, 1, 2], [[1, 2], [2, -2], [-1, -1]], 1), [5, 5, 2]),
    ],
)


def _seen(*runs: str) -> dict[str, Any]:
    return {"seen": np.array([[mark == "x" for mark in run] for run in runs])}


_UNSEEN = Code(
    "estimate_total",
    points=2,
    cases=[
        Case(_seen("xxx", "xxx", "xxx"), 3),
        Case(_seen("xx..", "..x.", "...x"), 8),
        Case(_seen("xx.x..", "x.x.x.", "xx...x"), 8),
    ],
)


def _island(seed: str) -> Problem:
    """A landscape of side 1, somewhere in a far larger box."""
    land = problems.landscape(seed, n_dims=3, n_peaks=12)
    corner = (_OCEAN - 1) * problems.landscape(f"{seed}/place", 3, 1).optima.x[0]
    return replace(
        land,
        func=lambda points: land.func(points - corner),
        bounds=((0, _OCEAN),) * 3,
        locate=lambda _: land.optima.x + corner,
    )


_EXPERIMENT = conclusions(
    1,
    {
        "peaks": "0o:b416de41",
        "found_directly": Rule("", lambda value: 5 <= value <= 19),
        "missed_end": "2o:1d64cd00",
    },
)

_CHALLENGE = Challenge("find_peaks", points=2, landscape=_island, budget=10_000, goal=10, barred=())

TASKS = [BY_HAND, _PENALTY, POSTURES, _UNSEEN, _EXPERIMENT, _CHALLENGE]
