"""Edition 1 of sheet 02."""

from functools import partial

from niche_lib import methods, problems
from niche_lib.chapters.ch02_sequential_niche.tasks import (
    BY_HAND,
    EXPONENTIAL,
    FARTHEST,
    TOURNAMENT,
)
from niche_lib.chapters.edition1 import conclusions
from niche_lib.course import Challenge, Rule

__all__ = ["TASKS"]

_EXPERIMENT = conclusions(
    2,
    {
        "higher": "2o:201e15fb",
        "cheaper": "2o:201e15fb",
        "hurt": "2o:d5c1936b",
        "height": Rule("", lambda value: 0.67 < value < 0.83),
    },
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=2, n_peaks=16),
    budget=1500,
    goal=14,
    barred=("auto", "multistart", "summits", *methods.PAPERS),
)

TASKS = [BY_HAND, EXPONENTIAL, TOURNAMENT, FARTHEST, _EXPERIMENT, _CHALLENGE]
