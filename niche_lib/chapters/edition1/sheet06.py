"""Edition 1 of sheet 06."""

from dataclasses import replace
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.chapters.ch06_showdown.tasks import BY_HAND, TUNING, ends_near
from niche_lib.chapters.edition1 import conclusions
from niche_lib.core import Problem
from niche_lib.course import Case, Challenge, Code, Rule

__all__ = ["TASKS"]


def _study(scores: Any, statistic: Any) -> dict[str, Any]:
    rng = np.random.default_rng(0)
    return {"scores": np.array(scores, dtype=float), "statistic": statistic, "rng": rng}


def _mean(scores: Any) -> float:
    """the mean"""
    return float(np.mean(scores))


def _median(scores: Any) -> float:
    """the median"""
    return float(np.median(scores))


_BOOTSTRAP = Code(
    "bootstrap_interval",
    points=2,
    cases=[
        Case(_study(range(25), _mean), ends_near(9.17, 14.83, 0.36)),
        Case(_study([1] * 15 + [900], _median), ends_near(1, 1, 1e-6)),
        Case(_study([0] * 9 + [10], _mean), ends_near(0, 3, 0.01)),
    ],
)


def _samples(a: list[float], b: list[float]) -> dict[str, Any]:
    return {"a": np.array(a, dtype=float), "b": np.array(b, dtype=float)}


_PERMUTATION = Code(
    "permutation_p",
    points=2,
    cases=[
        Case(_samples([3, 4], [1, 2]), 2 / 6),
        Case(_samples([1, 2], [3, 4]), 2 / 6),
        Case(_samples([5, 5], [5, 1, 1]), 4 / 10),
        Case(_samples([0.1, 0.5], [0.2, 0.4, 0.6]), 7 / 10),
    ],
)

_HALTON = Code(
    "halton",
    points=1,
    cases=[
        Case(
            {"numbers": np.array([1, 2, 3, 6]), "n_dims": 1}, [[1 / 2], [1 / 4], [3 / 4], [3 / 8]]
        ),
        Case(
            {"numbers": np.array([1, 2, 5]), "n_dims": 2},
            [[1 / 2, 1 / 3], [1 / 4, 2 / 3], [5 / 8, 7 / 9]],
        ),
        Case(
            {"numbers": np.array([4]), "n_dims": 6}, [[1 / 8, 4 / 9, 4 / 5, 4 / 7, 4 / 11, 4 / 13]]
        ),
    ],
)

_EXPERIMENT = conclusions(
    2,
    {
        "different_scores": "0o:380fc30b",
        "vary": "2o:dc4599f2",
        "mean_gain": Rule("", lambda value: 0.5 < value < 1.5),
        "verdict": "2o:a9dfb632",
    },
)


def _rough(student: str) -> Problem:
    hills = problems.landscape(student, n_dims=3, n_peaks=8)
    return replace(
        hills, func=lambda x: hills(x) + 0.02 * np.sin(5_000 * x).mean(axis=1), tolerance=0.02
    )


_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=_rough,
    budget=4000,
    goal=7,
    barred=("auto", "random", "grid", "multistart", *methods.PAPERS),
)

TASKS = [BY_HAND, _BOOTSTRAP, _PERMUTATION, TUNING, _HALTON, _EXPERIMENT, _CHALLENGE]
