"""Checks for chapter 08: penalties, angles that wrap, unseen optima, and choosing the box."""

from dataclasses import replace
from typing import Any

import numpy as np

from niche_lib import Problem, problems
from niche_lib.course import Case, Challenge, Code, Question, Quiz, Rule
from niche_lib.course.tasks import Answer
from niche_lib.course.verdict import Verdict

__all__ = ["TASKS"]

_OCEAN = 10_000.0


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


_BY_HAND = Quiz(
    "by_hand",
    points=1,
    questions=[
        Question(
            "budget",
            "0o:a587cc36",
            "Count the seconds on all the cores together, and divide by the cost of one call.",
            [(2400, "That is one core's share. There are four.")],
        ),
        Question(
            "optima",
            "0o:cd59686a",
            "The tagged share of the second catch estimates the tagged share of the pond.",
            [(36, "That is how many have been seen. Some were missed by both runs.")],
        ),
        Question(
            "alias",
            "2o:f8bc90c4",
            "At whole days, a wave cannot be told from one that runs backwards a cycle faster.",
            [(1.2, "That is an alias too, but it is not between 0.5 and 1.")],
        ),
        Question(
            "x",
            "2o:22914e89",
            "Below 1 the penalty is active. Set the slope of the sum to zero.",
            [
                (1, "At 1 the penalty has no slope yet, so it pays to go a little further."),
                (0.98, "Differentiating a square brings down a factor of 2."),
            ],
        ),
    ],
)


def _charge(values: Any, limits: Any, weight: float) -> dict[str, Any]:
    return {"values": np.array(values, float), "limits": np.array(limits, float), "weight": weight}


_PENALTY = Code(
    "penalised",
    points=2,
    cases=[
        Case(
            _charge([5], [[3]], 10),
            [95],
            "the charge must grow with the offence, so that its slope shows the way back.",
            [
                ([-85], "You took the penalty off. We minimise, so worse means higher."),
                ([35], "The offence must be squared."),
            ],
        ),
        Case(
            _charge([5, 7], [[-2], [0]], 10),
            [5, 7],
            "an allowed point must keep its value, or the optima inside would move.",
            [([45, 7], "You charged a point that keeps the constraint.")],
        ),
        Case(
            _charge([0, 1, 2], [[1, 2], [2, -2], [-1, -1]], 1),
            [5, 5, 2],
            "room to spare on one constraint does not excuse breaking another.",
            [([9, 1, 2], "You added the constraints up first. Charge for each by itself.")],
        ),
    ],
)

_POSTURES = Code(
    "distinct_postures",
    points=2,
    cases=[
        Case(
            {"angles": np.array([[179.9], [-179.9], [20]]), "within": 1.0},
            [0, 2],
            "179.9 and -179.9 degrees are almost the same direction, so one posture counts twice.",
            [([0, 1, 2], "You measured the long way round the circle.")],
        ),
        Case(
            {"angles": np.array([[10.0, 40], [10, -40]]), "within": 1.0},
            [0, 1],
            "two postures are the same only if every joint agrees.",
            [([0], "One joint in common was enough for you to drop a posture.")],
        ),
        Case(
            {"angles": np.array([[0.2, 5], [0.5, 725], [-0.1, -355], [90, 5]]), "within": 1.0},
            [0, 3],
            "whole turns change nothing, whichever way and however many.",
            [([0, 2, 3], "A gap a little below zero came out as nearly a whole turn.")],
        ),
    ],
)


def _sightings(ax: Any, case: Case, got: Any) -> None:
    seen = case.inputs["seen"]
    ax.plot(*np.nonzero(seen)[::-1], "k*", markersize=14)
    labels = [f"{count} of {len(seen)}" for count in seen.sum(axis=0)]
    ax.set_xticks(range(seen.shape[1]), labels)
    ax.set(xlabel="each optimum, and the runs that found it", ylabel="run", yticks=range(len(seen)))
    ax.margins(0.2)


def _seen(*runs: str) -> dict[str, Any]:
    return {"seen": np.array([[mark == "x" for mark in run] for run in runs])}


_UNSEEN = Code(
    "estimate_total",
    points=2,
    picture=_sightings,
    cases=[
        Case(
            _seen("xxx", "xxx", "xxx"),
            3,
            "when every run finds everything, there is no sign of more.",
            [(0, "That is the number unseen. Add those that were seen.")],
        ),
        Case(
            _seen("xx..", "..x.", "...x"),
            8,
            "optima that only one run found are the evidence for those that none found.",
            [
                (10, "The factor `(m - 1) / m` is missing."),
                (13 / 3, "You counted each run's optima. Count each optimum's runs."),
            ],
        ),
        Case(
            _seen("xx.x..", "x.x.x.", "xx...x"),
            8,
            "an optimum that two runs found is a sign that the runs are catching up.",
            [(22 / 3, "You counted two or more runs, where the formula has exactly two.")],
        ),
    ],
)

_EXPERIMENT = Quiz(
    "conclusions",
    points=1,
    questions=[
        Question(
            "peaks",
            "0o:b416de41",
            "Search over the logarithm, and count the values above 0.999.",
            [(23, "One of those is on the wall of the box, and is no peak of height 1.")],
        ),
        Question(
            "found_directly",
            Rule("", lambda value: 5 <= value <= 19),
            "Count the values above 0.999 for each seed, and take the median.",
            [(22, "That is with the logarithm. Now give the search x itself.")],
        ),
        Question(
            "missed_end",
            "2o:1d64cd00",
            'Answer "low" or "high". Print the smallest and the largest x found.',
            [("high", "How much of the box lies above 100? And how much below 0.01?")],
        ),
    ],
)


class _IslandChallenge(Challenge):
    """The usual advice, to spread out, is the opposite of what this landscape calls for."""

    def judge(self, answer: Answer, student: str = "") -> Verdict:
        verdict = super().judge(answer, student)
        zoom = "Optima were missed. How much of the box that you search does the island fill?"
        advice = [zoom if "spread over more" in line else line for line in verdict.advice]
        return replace(verdict, advice=tuple(advice))


_CHALLENGE = _IslandChallenge(
    "find_peaks", points=2, landscape=_island, budget=10_000, goal=10, barred=()
)

TASKS = [_BY_HAND, _PENALTY, _POSTURES, _UNSEEN, _EXPERIMENT, _CHALLENGE]
