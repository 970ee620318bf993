"""Checks for chapter 05: the rank rule, counting peaks, cutting at valleys, and parabolas."""

from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.course import Case, Challenge, Code, Question, Quiz, Rule

__all__ = ["TASKS"]


def _heights(*values: Any) -> dict[str, Any]:
    return {"heights": np.array(values, dtype=float)}


def _marks(*rows: str) -> list[list[bool]]:
    """A table of cuts, written with a v at each."""
    return [[sign == "v" for sign in row] for row in rows]


def _three(left: float, middle: float, right: float) -> dict[str, Any]:
    return {"left": np.float64(left), "middle": np.float64(middle), "right": np.float64(right)}


def _draw_cuts(ax: Any, case: Case, got: Any) -> None:
    """The first probe on which the cuts differ."""
    heights, expected = case.inputs["heights"], np.array(case.expected)
    yours = np.reshape(got, heights.shape).astype(bool)
    row = int((yours != expected).any(axis=1).argmax())
    h, places = heights[row], np.arange(heights.shape[1])
    ax.plot(places, h, ".-", color="0.4")
    ring = {"markersize": 16, "fillstyle": "none", "color": "#0072b2"}
    ax.plot(places[expected[row]], h[expected[row]], "o", label="expected", **ring)
    ax.plot(places[yours[row]], h[yours[row]], "X", markersize=9, color="#d55e00", label="yours")
    ax.set(xlabel=f"point on probe {row}", ylabel="height", xticks=places)
    ax.margins(0.12)
    ax.figure.legend(loc="outside upper center", ncols=2, frameon=False)


def _draw_parabola(ax: Any, case: Case, got: Any) -> None:
    heights, t = list(case.inputs.values()), np.linspace(-1.3, 1.3)
    ax.plot(t, np.polyval(np.polyfit([-1, 0, 1], heights, 2), t), color="0.6")
    ax.plot([-1, 0, 1], heights, "ko")
    ax.axvline(case.expected, color="#0072b2", label="expected")
    ax.axvline(float(got), color="#d55e00", linestyle="--", label="yours")
    ax.set(xlabel="place", ylabel="height")
    ax.figure.legend(loc="outside upper center", ncols=2, frameon=False)


_BY_HAND = Quiz(
    "by_hand",
    points=1,
    questions=[
        Question(
            "sequence",
            "0o:203f26a1",
            "List the labels, not the heights, from the lowest point to the highest.",
            [(25314, "You labelled from the left. Label 1 goes to the lower end.")],
        ),
        Question(
            "cut",
            "0o:a4422d21",
            "The probe is cut at the first label that is out of place.",
            [(4, "That is the valley's label. The question asks for its `x`.")],
        ),
        Question(
            "children",
            "0u:380fc30b-19925a93",
            "Each piece of the probe is a child's diameter, so the centre is its midpoint.",
            [([1, 3], "Those are the children's radii. Give their centres.")],
        ),
        Question(
            "parent_radius",
            "0o:380fc30b",
            "The parent shrinks until its rim meets the centre of the nearer child.",
            [(3, "That is the distance to the farther child.")],
        ),
        Question(
            "cost",
            "0o:06f6f2af",
            "There are as many orthogonal directions as dimensions.",
            [(200, "That pays for one probe for each circle.")],
        ),
    ],
)

_COUNT = Code(
    "count_peaks",
    points=2,
    cases=[
        Case(_heights(1, 4, 2), 1, "a rise and then a fall must have a peak between them."),
        Case(
            _heights(1, 5, 3, 4, 2),
            2,
            "this is one of the rank rule's blind spots, and the reason for a new rule.",
            [(1, "A peak need only beat its neighbours, not the whole probe.")],
        ),
        Case(
            _heights(5, 1, 2, 3, 4),
            0,
            "beyond an end the ground may go on rising, so no peak is proven there.",
            [(2, "You counted the ends."), (1, "You counted an end. Does index -1 wrap round?")],
        ),
        Case(
            _heights(1, 3, 3, 1),
            1,
            "rounded or saturated measurements give flat tops, and each is one peak.",
            [(0, "A flat top is a peak too."), (2, "You counted a flat top once for each point.")],
        ),
        Case(
            _heights(1, 3, 3, 5, 2, 2, 0),
            1,
            "a ledge on a slope is no peak, on the way up or on the way down.",
        ),
        Case(_heights(2, 2, 2), 0, "flat ground has no peak."),
        Case(
            _heights(-9, -4, -6, -1, -1, -1, -7, -5, -8),
            3,
            "a probe may be long, and fitness is negative when a cost is minimised.",
        ),
    ],
)

_VALLEYS = Code(
    "every_valley",
    points=2,
    picture=_draw_cuts,
    cases=[
        Case(
            _heights([1, 5, 3, 4, 2]),
            _marks("..v.."),
            "this valley is higher than both ends, so the paper's rule overlooks it.",
            [
                (_marks("....."), "Compare a point with its neighbours, not with the ends."),
                (_marks(".v.v."), "You marked the peaks. The cuts go between them."),
            ],
        ),
        Case(
            _heights([5, 1, 4, 2, 3], [1, 2, 3, 4, 5]),
            _marks(".v.v.", "....."),
            "three pieces need two cuts, and a plain slope needs none.",
            [(_marks(".v...", "....."), "You stopped at one valley. Mark them all.")],
        ),
        Case(
            _heights([3, 1, 1, 1, 2]),
            _marks(".v..."),
            "a flat floor is one valley. More cuts would make children that hold no peak.",
            [
                (_marks("....."), "A flat floor is a valley too."),
                (_marks(".vvv."), "Mark only the first point of a flat floor."),
                (_marks("...v."), "You marked the last point of the floor, not the first."),
            ],
        ),
        Case(
            _heights([3, 1, 1, 0, 2], [3, 2, 1, 1, 1], [1, 1, 2, 2, 3]),
            _marks("...v.", ".....", "....."),
            "a ledge is no valley: the ground must fall to it and rise again after it.",
        ),
    ],
)

_EXPERIMENT = Quiz(
    "conclusions",
    points=2,
    questions=[
        Question(
            "papers_rule",
            "0o:380fc30b",
            "Call `minima_found` with no arguments.",
            [(6, "That is the chapter's result, from a radius of 3. Here it is 5.")],
        ),
        Question(
            "papers_rule_15",
            "0o:380fc30b",
            "Pass `probe_size=15`, and leave `valleys` out.",
            [(6, "It is natural to expect that more points cure it. Run it and see.")],
        ),
        Question(
            "your_rule",
            Rule("", lambda value: 5 <= value <= 6),
            "Pass `valleys=every_valley`, and take the median of the ten counts.",
        ),
        Question(
            "best_size",
            "0o:19925a93",
            "Compare the medians for the three sizes, all with your rule.",
            [
                (15, "More points see more valleys, but count the minima that are reported."),
                (3, "Can three points show a valley when the middle one is the best?"),
            ],
        ),
    ],
)

_PARABOLA = Code(
    "parabola_step",
    points=2,
    picture=_draw_parabola,
    cases=[
        Case(
            _three(0, 3, 2),
            0.25,
            "the right end is the higher, so the top lies to the right of the middle.",
            [(-0.25, "You step away from the top. Check the sign."), (0.5, "A 2 has gone astray.")],
        ),
        Case(
            _three(5, 1, 3),
            -1,
            "these heights curve upwards, so the parabola has no top.",
            [(1 / 6, "You went to the bottom of a valley. Which sign of `a` gives a top?")],
        ),
        Case(
            _three(0, 5, 9),
            1,
            "three heights say little about ground far outside them.",
            [(4.5, "That is the top, but a step may be no longer than one spacing.")],
        ),
        Case(_three(1, 2, 3), 1, "on a straight slope `a` is 0, and the way on is uphill."),
        Case(_three(4, 4, 4), 0, "on flat ground there is no reason to move."),
    ],
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=2, n_peaks=30),
    budget=2500,
    goal=25,
    barred=("auto", "multistart", "grid", *methods.PAPERS),
)

TASKS = [_BY_HAND, _COUNT, _VALLEYS, _EXPERIMENT, _PARABOLA, _CHALLENGE]
