"""Checks for chapter 07: choosing starts, telling peaks from saddles, and guessing by symmetry."""

from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.core import Floats
from niche_lib.course import Case, Challenge, Code, Question, Quiz, same_items

__all__ = ["TASKS"]

_BY_HAND = Quiz(
    "by_hand",
    points=1,
    questions=[
        Question(
            "start",
            "0o:50a65211",
            "For each point, find the nearest one that is higher.",
            [
                (14, "That point is far from the others, but a higher one is its nearest."),
                (1, "That is the best point, which the question leaves aside."),
            ],
        ),
        Question(
            "isolation",
            "0o:01646bb8",
            "Measure from that start to the nearest higher point.",
            [(2, "The neighbour at that distance is lower, so it does not count.")],
        ),
        Question(
            "screen",
            "2o:a45544b9",
            'Answer "climb" or "skip".',
            [("skip", "The line never dips below its start, but does it rise at every step?")],
        ),
        Question(
            "newton",
            "2o:2edf90c0",
            "Find the slope and the curvature, then use equation (3).",
            [
                (1.9, "You stepped downhill. Mind the sign of the curvature."),
                (2.2, "The two probes for the slope are `2h` apart."),
            ],
        ),
    ],
)


def _survey(points: Any, fitness: Any, k: int) -> dict[str, Any]:
    return {"points": np.array(points, float), "fitness": np.array(fitness, float), "k": k}


_LINE = [[0], [1], [3], [7], [9], [14]]
_LEADERS = Code(
    "local_leaders",
    points=2,
    cases=[
        Case(
            _survey(_LINE, [4, 9, 5, 6, 7, 1], 2),
            [1, 4],
            "each of the two hills should get one start.",
            [([], "Nobody can beat themselves. Is a point counted among its own neighbours?")],
        ),
        Case(
            _survey(_LINE, [4, 7, 5, 6, 9, 1], 2),
            [4, 1],
            "if the budget runs short, the best starts should already have been climbed.",
            [([1, 4], "These are the right starts. Now put the fittest first.")],
        ),
        Case(
            _survey(_LINE, [4, 7, 5, 8, 9, 1], 3),
            [4],
            "a larger `k` looks farther, and so finds fewer starts.",
            [([4, 1], "Row 1 loses to its third neighbour. Did you look at only `k - 1`?")],
        ),
        Case(
            _survey([[0, 0], [0, 9], [1, 0], [1, 9]], [-1, -2, -3, -2], 1),
            [0],
            "distance takes in every coordinate, and level ground has no leader.",
            [([0, 1, 3], "A tie is not a win: a start must be strictly fitter.")],
        ),
    ],
)


def _dome(x: Floats) -> float:
    """-x[0]**2 - x[1]**2"""
    return float(-(x[0] ** 2) - x[1] ** 2)


def _plain_saddle(x: Floats) -> float:
    """x[0]**2 - 3 * x[1]**2"""
    return float(x[0] ** 2 - 3 * x[1] ** 2)


def _turned_saddle(x: Floats) -> float:
    """3 * x[0] * x[1] - x[0]**2 - x[1]**2"""
    return float(3 * x[0] * x[1]) + _dome(x)


def _turned_dome(x: Floats) -> float:
    """1.5 * x[0] * x[1] - x[0]**2 - x[1]**2"""
    return float(1.5 * x[0] * x[1]) + _dome(x)


_PEAK = Code(
    "is_peak",
    points=2,
    cases=[
        Case({"f": _dome, "x": np.zeros(2)}, True, "this is the top of a dome."),
        Case(
            {"f": _dome, "x": np.ones(2)},
            False,
            "a climb that stops halfway has found nothing.",
            [(True, "Both slopes are -2 here. Compare their size, whatever their sign.")],
        ),
        Case(
            {"f": _plain_saddle, "x": np.zeros(2)},
            False,
            "a saddle is level too.",
            [(True, "One rising direction is enough to spoil a peak. Test the largest curvature.")],
        ),
        Case(
            {"f": _turned_saddle, "x": np.zeros(2)},
            False,
            "the way up from a saddle need not lie along an axis.",
            [(True, "The ground rises along the diagonal, which the axes alone cannot show.")],
        ),
        Case(
            {"f": _turned_dome, "x": np.zeros(2)},
            True,
            "a long hill may lie at any angle.",
            [(False, "A Hessian may hold positive entries. Its eigenvalues are what counts.")],
        ),
    ],
)

_MIRRORS = Code(
    "mirror_images",
    points=2,
    same=same_items,
    cases=[
        Case(
            {"peaks": np.array([[0.1, 0.3]])},
            [[0.9, 0.3], [0.1, 0.7]],
            "each axis has a mirror of its own.",
            [
                ([[0.9, 0.7]], "You flipped all the coordinates at once. Flip one at a time."),
                (
                    [[-0.1, 0.3], [0.1, -0.3]],
                    "The mirror stands at 0.5, in the middle of the cube.",
                ),
            ],
        ),
        Case(
            {"peaks": np.array([[0.25, 0.5]])},
            [[0.75, 0.5]],
            "a peak that stands on a mirror is its own image.",
            [([[0.75, 0.5], [0.25, 0.5]], "Leave out an image that is already a known peak.")],
        ),
        Case(
            {"peaks": np.array([[0.2, 0.1], [0.803, 0.1]])},
            [[0.2, 0.9], [0.803, 0.9]],
            "an image may land on any of the known peaks, and never does so exactly.",
        ),
    ],
)

_EXPERIMENT = Quiz(
    "conclusions",
    points=1,
    questions=[
        Question(
            "smooth_needs",
            "2o:b9f9ca21",
            "Name the part without which `found` is smallest.",
            [("screen", "The screen saves some climbs. Which part makes every climb cheap?")],
        ),
        Question(
            "creased_needs_it",
            "2o:84905971",
            'Answer "yes" or "no".',
            [("yes", "Look at `found` again. Which climber finishes a climb on a crease?")],
        ),
        Question(
            "junk_without_screen",
            "0o:119bd56d",
            "Add up `.false` and `.duplicate`. A hill climbed twice need not be reported twice.",
        ),
    ],
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=3, n_peaks=30),
    budget=8000,
    goal=24,
    barred=("auto", "multistart", *methods.PAPERS),
)

TASKS = [_BY_HAND, _LEADERS, _PEAK, _MIRRORS, _EXPERIMENT, _CHALLENGE]
