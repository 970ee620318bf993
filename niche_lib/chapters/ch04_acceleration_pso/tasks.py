"""Checks for chapter 04: a push, a measure of diversity, and taboo zones that grow."""

from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.course import Case, Challenge, Code, Question, Quiz, Rule

__all__ = ["TASKS"]


def _push(offset: list[list[float]], strength: float, reach: float) -> dict[str, Any]:
    return {"offset": np.array(offset, dtype=float), "strength": strength, "reach": reach}


def _swarm(*unit: list[float]) -> dict[str, Any]:
    return {"unit": np.array(unit, dtype=float)}


def _zones(x: Any, captured: Any, radius: Any) -> dict[str, Any]:
    """Flat lists stand for points in one dimension."""
    x, captured = (np.reshape(each, (-1, len(radius))).astype(float) for each in (x, captured))
    return {"x": x, "captured": captured, "radius": np.array(radius, dtype=float)}


def _push_arrows(ax: Any, case: Case, got: Any) -> None:
    offset = case.inputs["offset"]
    circle = case.inputs["reach"] * np.exp(1j * np.linspace(0, 2 * np.pi, 100))
    ax.plot(circle.real, circle.imag, "--", color="0.6", label="reach")
    ax.plot(0, 0, "k*", markersize=12, label="captured")
    for name, push, color, width in (
        ("expected", case.expected, "#56b4e9", 0.02),
        ("yours", got, "#1a1a1a", 0.006),
    ):
        vectors = np.nan_to_num(np.reshape(push, offset.shape).astype(float))
        look = {"color": color, "width": width, "label": name}
        ax.quiver(*offset.T, *vectors.T, angles="xy", scale_units="xy", scale=1, **look)
        ax.update_datalim(offset + vectors)
    ax.plot(*offset.T, "ko", markersize=4)
    ax.set(xlabel="offset along x", ylabel="offset along y")
    ax.set_aspect("equal", adjustable="datalim")
    ax.figure.legend(loc="outside upper center", ncols=4, frameon=False)


_BY_HAND = Quiz(
    "by_hand",
    points=1,
    questions=[
        Question(
            "printed",
            "2o:7974063f",
            "Put the offset into the formula as it is, sign and all.",
            [(3.2, "You cubed the distance. As printed, it is the offset that is cubed.")],
        ),
        Question(
            "radial",
            "2o:b2200705",
            "The distance gives the size, and the side that the particle is on gives the sign.",
            [(3.2, "That is the size. Which way is away, for a particle on the left?")],
        ),
        Question(
            "position",
            "2o:3e61cc5f",
            "Eq. 5 gives the new velocity, which Eq. 6 then uses.",
            [
                (1.6, "That is plain PSO's move. Eq. 6 also has the kick."),
                (2.8, "You moved with the old velocity. Eq. 6 uses the new one."),
            ],
        ),
        Question(
            "diversity",
            "2o:e6485b70",
            "Take the mean distance from the mean position, as a share of the box.",
            [(3, "That is the mean distance. Divide it by the box's diagonal.")],
        ),
    ],
)

_CONE = Code(
    "cone_push",
    points=2,
    picture=_push_arrows,
    cases=[
        Case(
            _push([[2, 0], [0, -3]], 2.0, 4.0),
            [[1, 0], [0, -0.5]],
            "the push points away from the captured point, and fades with distance.",
            [
                ([[-1, 0], [0, 0.5]], "That is a pull. The offset already points away."),
                ([[2, 0], [0, -1.5]], "Divide the offset by its length to get a pure direction."),
            ],
        ),
        Case(
            _push([[6, 0]], 2.0, 4.0),
            [[0, 0]],
            "beyond its reach a captured point must leave the swarm in peace.",
            [([[-1, 0]], "Your size went negative, which makes a pull. Cut it off at 0.")],
        ),
        Case(
            _push([[3, 4], [-0.6, 0.8], [9, 9]], 5.0, 10.0),
            [[1.5, 2], [-2.7, 3.6], [0, 0]],
            "the size hangs on the whole distance. Taking the coordinates one by one is what "
            "gave the paper its stripes.",
        ),
        Case(
            _push([[0, 0], [1, 0]], 2.0, 4.0),
            [[0, 0], [1.5, 0]],
            "a particle can land exactly on a captured point, and one NaN would end the run.",
            [(Rule("", lambda got, *_: np.isnan(got).any()), "You divided zero by zero.")],
        ),
    ],
)

_MEDIAN = Code(
    "median_diversity",
    points=2,
    cases=[
        Case(
            _swarm([0.1], [0.2], [0.3], [0.4], [1]),
            0.1,
            "one stray should make no difference, however far it has flown.",
            [
                (0.22, "You took the mean of the distances, which the stray inflates."),
                (0.2, "Your centre is the mean, which the stray drags towards itself."),
            ],
        ),
        Case(
            _swarm([0.1, 0.9], [0.1, 0.9], [0.1, 0.9]),
            0.0,
            "a swarm on one spot is huddled, wherever in the box that spot is.",
            [
                (
                    Rule("", lambda got, *_: got > 0.1),
                    "Your centre is not where the swarm is. Each coordinate needs its own median.",
                )
            ],
        ),
        Case(
            _swarm([0, 0], [0, 1], [1, 0], [1, 1]),
            0.5,
            "a corner is half a diagonal from the centre in any dimension, so one threshold "
            "suits them all.",
            [
                (0.5**0.5 / 2, "You divided by 2, but the diagonal of a unit square is shorter."),
                (0.5**0.5, "That is a distance. Give it as a share of the diagonal."),
            ],
        ),
    ],
)

_ZONES = Code(
    "growing_zones",
    points=3,
    cases=[
        Case(
            _zones([0.5, 1, 5, 9.5], [0, 10], [1]),
            [True, False, False, True],
            "captures that are far apart get ordinary zones, whose edges are not taboo.",
            [([True, True, False, True], "A point exactly one radius away is outside.")],
        ),
        Case(
            _zones([-1.8, 1.8, 2.1], [0, 1.2], [1]),
            [True, True, False],
            "a capture on the rim shows that the hill is wider than its zone, on all sides.",
            [
                ([False, True, True], "The first zone did not grow."),
                ([True, True, True], "The point on the rim should get no zone of its own."),
            ],
        ),
        Case(
            _zones([-3.5, 4.5], [0, 1.2, -2.5], [1]),
            [True, False],
            "a zone that has grown has a new rim, and can grow again.",
            [([False, False], "Measure the rim by the zone's present radius, and double that.")],
        ),
        Case(
            _zones([-1.5, 3.3, 4], [0, 2.4, 1.2], [1]),
            [True, True, False],
            "one false capture should enlarge one zone only, or zones soon swallow their "
            "neighbours. Each keeps a radius of its own.",
            [
                (
                    [True, True, True],
                    "Both zones grew. Stop at the oldest, and do not let them share one array.",
                ),
                ([False, True, True], "The newer zone grew. It should be the oldest."),
            ],
        ),
        Case(
            _zones([[1.9, 19], [0, 25], [2.5, 0], [1.2, 55]], [[0, 0], [1, 5], [0.5, 50]], [1, 10]),
            [True, False, False, True],
            "a zone is a box: a point must be near along every axis, each with its own radius.",
        ),
    ],
)

_EXPERIMENT = Quiz(
    "conclusions",
    points=2,
    questions=[
        Question(
            "better_reach",
            "0o:a4422d21",
            "Answer 2 or 8, from the first number that `score` returns.",
            [(8, "Watch a run with that reach. Can the swarm settle on the other minima?")],
        ),
        Question(
            "fewer_false",
            "2o:170d90d5",
            'Answer "fixed" or "growing", from the second number that `score` returns.',
            [("fixed", "Fixed zones keep their rims however long the run goes on.")],
        ),
        Question(
            "more_found",
            "2o:09cd8170",
            'Answer "fixed" or "growing", from the first number that `score` returns.',
            [("growing", "Measure it. What may a zone swallow when it doubles from 2.8?")],
        ),
    ],
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=2, n_peaks=15),
    budget=6000,
    goal=12,
    barred=("auto", "multistart", *(name for name in methods.PAPERS if name != "apso")),
)

TASKS = [_BY_HAND, _CONE, _MEDIAN, _ZONES, _EXPERIMENT, _CHALLENGE]
