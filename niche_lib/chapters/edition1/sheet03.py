"""Edition 1 of sheet 03."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.chapters.ch03_hill_valley.tasks import BY_HAND, DEPTH, SEEDS
from niche_lib.chapters.edition1 import conclusions
from niche_lib.course import Case, Challenge, Code

__all__ = ["TASKS"]


@dataclass(repr=False)
class _Ground:
    """Level ground at a height of 1, with one pit. It notes where it is evaluated."""

    pit: tuple[float, float] | None = None
    asked: list[list[float]] = field(default_factory=list)

    def __call__(self, point: Any) -> float:
        self.asked.append(np.ravel(point).tolist())
        return 0.0 if self.pit and self.pit[0] < self.asked[-1][0] < self.pit[1] else 1.0

    def __repr__(self) -> str:
        return f"0 between {self.pit[0]} and {self.pit[1]}, else 1" if self.pit else "1 everywhere"


def _walk(ground: _Ground, a: Any, b: Any, floor: float, spacing: float) -> dict[str, Any]:
    ends = {"a": np.array(a, dtype=float), "b": np.array(b, dtype=float)}
    return {"f": ground, **ends, "floor": floor, "spacing": spacing}


def _places(answer: Any, f: _Ground, *rest: Any) -> Any:
    answer(f, *rest)
    return {"samples at": sorted(f.asked)}


def _calls(answer: Any, f: _Ground, *rest: Any) -> Any:
    answer(f, *rest)
    return {"evaluations": len(f.asked)}


_ADAPTIVE = Code(
    "adaptive_valley",
    points=2,
    cases=[
        Case(_walk(_Ground((1, 7)), [0], [8], 0.5, 3.0), True),
        Case(_walk(_Ground(), [0], [8], 0.5, 3.0), {"samples at": [[2], [4], [6]]}, via=_places),
        Case(_walk(_Ground(), [0], [8], 1.0, 3.0), False),
        Case(_walk(_Ground((5, 7)), [0], [8], 0.5, 3.0), True),
        Case(
            _walk(_Ground(), [4, 5], [1, 1], 0.5, 3.0),
            {"samples at": [[2, 7 / 3], [3, 11 / 3]]},
            via=_places,
        ),
        Case(_walk(_Ground((0, 8)), [0], [8], 0.5, 0.9), {"evaluations": 1}, via=_calls),
    ],
)

_EXPERIMENT = conclusions(
    2,
    {
        "with_halves": "0o:a4422d21",
        "with_quarters": "0o:1310a279",
        "with_eighths": "0o:19925a93",
        "with_thirds": "0o:9e7d86ca",
        "order_changes": "2o:9cdebd74",
    },
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=3,
    landscape=partial(problems.landscape, n_dims=3, n_peaks=10),
    budget=3000,
    goal=8,
    barred=("auto", "multistart", *methods.PAPERS),
)

TASKS = [BY_HAND, _ADAPTIVE, DEPTH, SEEDS, _EXPERIMENT, _CHALLENGE]
