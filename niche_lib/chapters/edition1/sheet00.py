"""Edition 1 of sheet 00."""

from functools import partial

from niche_lib import methods, problems
from niche_lib.chapters.ch00_why_niching.tasks import BY_HAND, CROWDING, RING, SHARING
from niche_lib.chapters.edition1 import conclusions
from niche_lib.course import Challenge

__all__ = ["TASKS"]

_EXPERIMENT = conclusions(
    2,
    {
        "best_radius": "3o:49c65e70",
        "peaks_with_sharing": "0o:1310a279",
        "peaks_with_crowding": "0o:19925a93",
        "even_spread": "2o:589b0e7a",
    },
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=2, n_peaks=12),
    budget=4000,
    goal=10,
    barred=("auto", "multistart", *methods.PAPERS),
)

TASKS = [BY_HAND, SHARING, RING, CROWDING, _EXPERIMENT, _CHALLENGE]
