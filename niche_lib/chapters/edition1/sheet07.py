"""Edition 1 of sheet 07."""

from functools import partial

from niche_lib import methods, problems
from niche_lib.chapters.ch07_putting_it_together.tasks import BY_HAND, LEADERS, MIRRORS, PEAK
from niche_lib.chapters.edition1 import conclusions
from niche_lib.course import Challenge

__all__ = ["TASKS"]

_EXPERIMENT = conclusions(
    1,
    {
        "smooth_needs": "2o:b9f9ca21",
        "creased_needs_it": "2o:84905971",
        "junk_without_screen": "0o:119bd56d",
    },
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=3, n_peaks=30),
    budget=8000,
    goal=24,
    barred=("auto", "multistart", *methods.PAPERS),
)

TASKS = [BY_HAND, LEADERS, PEAK, MIRRORS, _EXPERIMENT, _CHALLENGE]
