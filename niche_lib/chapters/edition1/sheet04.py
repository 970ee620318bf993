"""Edition 1 of sheet 04."""

from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.chapters.ch04_acceleration_pso.tasks import BY_HAND, ZONES
from niche_lib.chapters.edition1 import conclusions
from niche_lib.course import Case, Challenge, Code

__all__ = ["TASKS"]


def _push(offset: list[list[float]], strength: float, reach: float) -> dict[str, Any]:
    return {"offset": np.array(offset, dtype=float), "strength": strength, "reach": reach}


def _swarm(*unit: list[float]) -> dict[str, Any]:
    return {"unit": np.array(unit, dtype=float)}


_CONE = Code(
    "cone_push",
    points=2,
    cases=[
        Case(_push([[2, 0], [0, -3]], 2.0, 4.0), [[1, 0], [0, -0.5]]),
        Case(_push([[6, 0]], 2.0, 4.0), [[0, 0]]),
        Case(_push([[3, 4], [-0.6, 0.8], [9, 9]], 5.0, 10.0), [[1.5, 2], [-2.7, 3.6], [0, 0]]),
        Case(_push([[0, 0], [1, 0]], 2.0, 4.0), [[0, 0], [1.5, 0]]),
    ],
)

_MEDIAN = Code(
    "median_diversity",
    points=2,
    cases=[
        Case(_swarm([0.1], [0.2], [0.3], [0.4], [1]), 0.1),
        Case(_swarm([0.1, 0.9], [0.1, 0.9], [0.1, 0.9]), 0.0),
        Case(_swarm([0, 0], [0, 1], [1, 0], [1, 1]), 0.5),
    ],
)

_EXPERIMENT = conclusions(
    2, {"better_reach": "0o:a4422d21", "fewer_false": "2o:170d90d5", "more_found": "2o:09cd8170"}
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=2, n_peaks=15),
    budget=6000,
    goal=12,
    barred=("auto", "multistart", *(name for name in methods.PAPERS if name != "apso")),
)

TASKS = [BY_HAND, _CONE, _MEDIAN, ZONES, _EXPERIMENT, _CHALLENGE]
