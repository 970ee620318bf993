"""Edition 1 of sheet 05."""

from functools import partial

from niche_lib import methods, problems
from niche_lib.chapters.ch05_peak_detection.tasks import BY_HAND, PARABOLA, marks, probe
from niche_lib.chapters.edition1 import conclusions
from niche_lib.course import Case, Challenge, Code, Rule

__all__ = ["TASKS"]

_COUNT = Code(
    "count_peaks",
    points=2,
    cases=[
        Case(probe(1, 4, 2), 1),
        Case(probe(1, 5, 3, 4, 2), 2),
        Case(probe(5, 1, 2, 3, 4), 0),
        Case(probe(1, 3, 3, 1), 1),
        Case(probe(1, 3, 3, 5, 2, 2, 0), 1),
        Case(probe(2, 2, 2), 0),
        Case(probe(-9, -4, -6, -1, -1, -1, -7, -5, -8), 3),
    ],
)

_VALLEYS = Code(
    "every_valley",
    points=2,
    cases=[
        Case(probe([1, 5, 3, 4, 2]), marks("..v..")),
        Case(probe([5, 1, 4, 2, 3], [1, 2, 3, 4, 5]), marks(".v.v.", ".....")),
        Case(probe([3, 1, 1, 1, 2]), marks(".v...")),
        Case(
            probe([3, 1, 1, 0, 2], [3, 2, 1, 1, 1], [1, 1, 2, 2, 3]),
            marks("...v.", ".....", "....."),
        ),
    ],
)

_EXPERIMENT = conclusions(
    2,
    {
        "papers_rule": "0o:380fc30b",
        "papers_rule_15": "0o:380fc30b",
        "your_rule": Rule("", lambda value: 5 <= value <= 6),
        "best_size": "0o:19925a93",
    },
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=2, n_peaks=30),
    budget=2500,
    goal=25,
    barred=("auto", "multistart", "grid", *methods.PAPERS),
)

TASKS = [BY_HAND, _COUNT, _VALLEYS, _EXPERIMENT, PARABOLA, _CHALLENGE]
