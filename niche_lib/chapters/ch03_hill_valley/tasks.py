"""Checks for chapter 03: adaptive samples, valley depth, and seeds without a radius."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.course import Case, Challenge, Code, Question, Quiz, Rule, same_items

__all__ = ["TASKS"]

_BY_HAND = Quiz(
    "by_hand",
    points=1,
    questions=[
        Question(
            "penalised",
            "0u:1310a279-01646bb8",
            "A particle is penalised when none of its samples is below its floor.",
            [
                (
                    [4],
                    "There is a valley between 8 and the solution, but does a sample land in it?",
                ),
                ([12], "A valley means a new hill, and it is the old hill that is penalised."),
            ],
        ),
        Question(
            "samples",
            "0o:f3c9b836",
            "Count the samples of each test, up to and including its first dip.",
            [(9, "A test stops at its first dip.")],
        ),
        Question(
            "leader",
            "0o:38843ec6",
            "Take 100 from each penalised particle, and give the position of the fittest.",
            [
                (4, "That is the leader before the penalty."),
                (3, "Give its position, not its fitness."),
            ],
        ),
    ],
)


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


def _sample_count(n: int) -> Rule:
    return Rule("", lambda got, *_: len(got["samples at"]) == n)


_ADAPTIVE = Code(
    "adaptive_valley",
    points=2,
    cases=[
        Case(
            _walk(_Ground((1, 7)), [0], [8], 0.5, 3.0),
            True,
            "a sample below the floor is a valley, and a valley is `True`.",
        ),
        Case(
            _walk(_Ground(), [0], [8], 0.5, 3.0),
            {"samples at": [[2], [4], [6]]},
            "the ends are known already, so every sample should go between them, evenly spread.",
            [
                (
                    Rule("", lambda got, *_: [0] in got["samples at"] or [8] in got["samples at"]),
                    "You evaluated an end point. The shares lie strictly between 0 and 1.",
                ),
                (_sample_count(2), "One sample is missing. Is the `1 +` there?"),
                (_sample_count(4), "That is one sample too many. Round down."),
                (_sample_count(1), "You gave a verdict after one sample that did not dip."),
            ],
            via=_places,
        ),
        Case(
            _walk(_Ground(), [0], [8], 1.0, 3.0),
            False,
            "a sample level with the floor is no dip, or a plateau would be countless hills.",
        ),
        Case(
            _walk(_Ground((5, 7)), [0], [8], 0.5, 3.0),
            True,
            "one dip is enough, whichever sample finds it.",
        ),
        Case(
            _walk(_Ground(), [4, 5], [1, 1], 0.5, 3.0),
            {"samples at": [[2, 7 / 3], [3, 11 / 3]]},
            "the walk starts at `a`, and its length takes in every coordinate.",
            [(_sample_count(3), "These points are 5 apart. Use Euclidean distance.")],
            via=_places,
        ),
        Case(
            _walk(_Ground((0, 8)), [0], [8], 0.5, 0.9),
            {"evaluations": 1},
            "most pairs are on different hills, so stopping at the first dip saves most samples.",
            [({"evaluations": 9}, "You went on sampling after the first dip.")],
            via=_calls,
        ),
    ],
)


def _water(ax: Any, case: Case, got: Any) -> None:
    heights = case.inputs["heights"]
    ax.plot(heights, "o-", color="#0072b2")
    ax.set(xlabel="place on the walk", ylabel="height", xticks=range(len(heights)))
    ax.set_title(f"Deepest water: expected {case.expected:g}, yours {float(got):g}", fontsize=10)
    ax.grid(axis="y", color="0.9")


def _profile(*heights: float) -> dict[str, Any]:
    return {"heights": np.array(heights, dtype=float)}


_DEPTH = Code(
    "valley_depth",
    points=2,
    picture=_water,
    cases=[
        Case(
            _profile(5, 1, 8),
            4,
            "the depth is how far you must descend from the lower hill to reach the higher.",
            [(7, "Water spills over the lower rim."), (-4, "A depth is rim minus ground.")],
        ),
        Case(
            _profile(1, 5, 2, 4, 3),
            2,
            "a walk that starts low can still cross a valley higher up.",
            [(0, "You measured from the ends. The rims may lie anywhere along the walk.")],
        ),
        Case(_profile(1, 3, 6, 2), 0, "a single hill holds no water."),
        Case(
            _profile(9, 6, 2, 3, 8, 7, 8),
            6,
            "a valley may be several samples wide, and there may be more than one.",
            [(1, "You looked at next-door samples only."), (14, "Take the deepest, not the sum.")],
        ),
        Case(_profile(-4, -9, -2, -20), 5, "fitness may be negative, and the ends hold no water."),
    ],
)


@dataclass(repr=False)
class _Hills:
    """A perfect test, which knows the hill of each row."""

    names: str

    def __call__(self, i: int, j: int) -> bool:
        return self.names[i] != self.names[j]

    def __repr__(self) -> str:
        return f"true between different hills; the rows are on hills {', '.join(self.names)}"


_SEEDS = Code(
    "one_per_hill",
    points=2,
    same=same_items,
    cases=[
        Case(
            {"fitness": np.array([3.0, 9.0, 5.0]), "valley": _Hills("AAA")},
            [1],
            "a hill's best point is the one nearest to its top.",
            [
                ([0], "You kept the worst point. Which way does `argsort` sort?"),
                ([], "You kept nothing. The first point has no rival, so it is always kept."),
                ([9], "Return row numbers, not fitness."),
            ],
        ),
        Case(
            {"fitness": np.array([9.0, 8.0, 7.0, 6.0]), "valley": _Hills("ABAB")},
            [0, 1],
            "a point is new only if no kept point at all shares its hill.",
            [([0, 1, 2, 3], "One valley was enough to keep a point. It needs one to every seed.")],
        ),
        Case(
            {"fitness": np.array([-5.0, -1.0, -9.0, -2.0, -4.0]), "valley": _Hills("ABCBA")},
            [1, 2, 4],
            "the lowest hill deserves a seed as much as the highest.",
        ),
    ],
)

_MEDIAN = "Take the median over the five seeds of the first number that `trial` returns."
_EXPERIMENT = Quiz(
    "conclusions",
    points=2,
    questions=[
        Question(
            "with_halves", "0o:a4422d21", _MEDIAN, [(1, "The midpoint does part next-door peaks.")]
        ),
        Question(
            "with_quarters", "0o:1310a279", _MEDIAN, [(5, "Look at the last peak and the first.")]
        ),
        Question("with_eighths", "0o:19925a93", _MEDIAN),
        Question("with_thirds", "0o:9e7d86ca", _MEDIAN),
        Question(
            "order_changes",
            "2o:9cdebd74",
            'Answer "peaks", "cost", "both" or "neither", comparing the two orders seed by seed.',
            [
                ("both", "Can the order change whether any sample dips?"),
                ("neither", "Compare the second numbers too: a test stops at its first dip."),
            ],
        ),
    ],
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=3,
    landscape=partial(problems.landscape, n_dims=3, n_peaks=10),
    budget=3000,
    goal=8,
    barred=("auto", "multistart", *methods.PAPERS),
)

TASKS = [_BY_HAND, _ADAPTIVE, _DEPTH, _SEEDS, _EXPERIMENT, _CHALLENGE]
