"""Edition 1 of sheet 01."""

from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.chapters.ch01_species_pso.tasks import BY_HAND, CLEARED, REDUNDANT
from niche_lib.chapters.edition1 import conclusions
from niche_lib.course import Case, Challenge, Code, Rule

__all__ = ["TASKS"]


def _cloud(points: Any, fitness: list[float], radius: float, k: int) -> dict[str, Any]:
    x = np.array(points, dtype=float).reshape(len(fitness), -1)
    return {"points": x, "fitness": np.array(fitness, dtype=float), "radius": radius, "k": k}


_ADAPTIVE = Code(
    "adaptive_species",
    points=3,
    cases=[
        Case(_cloud([0, 1, 10, 11], [4, 3, 1, 2], radius=2.0, k=1), [0, 0, 3, 3]),
        Case(_cloud([0, 1, 7], [2, 3, 1], radius=2.0, k=1), [1, 1, 1]),
        Case(_cloud([0, 0.25, 1, 1.25], [4, 3, 2, 1], radius=2.0, k=1), [0, 0, 0, 0]),
        Case(_cloud([0, 1, 9, 10, 6], [5, 1, 4, 2, 3], radius=1.0, k=2), [0, 0, 2, 2, 2]),
        Case(
            _cloud([[0, 0], [3, 4], [0, 1], [3, 5], [3, 3]], [5, 4, 3, 2, 1], radius=4.5, k=1),
            [0, 1, 0, 1, 0],
        ),
    ],
)

_EXPERIMENT = conclusions(
    2,
    {
        "peaks_plain": Rule("", lambda value: 12 <= value <= 16.5),
        "peaks_restarting": Rule("", lambda value: 18 <= value <= 20),
        "idle_capacity": "0o:46b15aa3",
        "messy_capacity": "0o:380fc30b",
        "best_k": "0o:19925a93",
    },
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=2, n_peaks=40),
    budget=6000,
    goal=35,
    barred=("auto", "multistart", *(name for name in methods.PAPERS if name != "spso")),
)

TASKS = [BY_HAND, REDUNDANT, CLEARED, _ADAPTIVE, _EXPERIMENT, _CHALLENGE]
