"""Checks for chapter 01: choosing seeds, restarts, clearing, and a radius for each particle."""

from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods, problems
from niche_lib.course import Case, Challenge, Code, Question, Quiz, Rule

__all__ = ["TASKS"]

YES, NO = True, False


def _swarm(fitness: list[float], seed_of: list[int], **more: float) -> dict[str, Any]:
    return {"fitness": np.array(fitness, dtype=float), "seed_of": np.array(seed_of), **more}


def _cloud(points: Any, fitness: list[float], radius: float, k: int) -> dict[str, Any]:
    x = np.array(points, dtype=float).reshape(len(fitness), -1)
    return {"points": x, "fitness": np.array(fitness, dtype=float), "radius": radius, "k": k}


def _who_leaves(ax: Any, case: Case, got: Any) -> None:
    fitness, seed_of = case.inputs["fitness"], case.inputs["seed_of"]
    rows = np.arange(len(fitness))
    ax.plot(rows, fitness, "o", color="black", label="particle")
    for leaves, mark, label in ((case.expected, "s", "should leave"), (got, "x", "yours leave")):
        chosen = np.array(leaves, dtype=bool)
        ax.plot(rows[chosen], fitness[chosen], mark, ms=15, mew=1.5, mfc="none", label=label)
    ax.set_xticks(rows, [f"{row}\nseed {seed}" for row, seed in enumerate(seed_of)])
    ax.set(xlabel="particle", ylabel="fitness")
    ax.margins(0.15)
    ax.figure.legend(loc="outside upper center", ncols=3, frameon=False)


def _who_follows(ax: Any, case: Case, got: Any) -> None:
    x = case.inputs["points"][:, 0]
    for height, seed_of in ((1, case.expected), (0, got)):
        ax.plot(x, np.full(len(x), height), "o", color="black")
        for i, seed in enumerate(seed_of):
            ax.text(x[i], height - 0.25, f"#{i}", ha="center")
            if seed == i:
                ax.plot(x[i], height, "D", color="#e69f00", mec="black", ms=9)
            else:
                bend = f"arc3,rad={0.3 if x[seed] < x[i] else -0.3}"
                arrow = {"arrowstyle": "-|>", "connectionstyle": bend, "shrinkB": 6}
                ax.annotate("", (x[seed], height), (x[i], height), arrowprops=arrow)
    ax.set_yticks([1, 0], ["expected", "yours"])
    ax.set(xlabel="first coordinate (diamonds are seeds)", ylim=(-0.5, 1.7))


_BY_HAND = Quiz(
    "by_hand",
    points=1,
    questions=[
        Question(
            "seeds",
            "0u:380fc30b-9e7d86ca-19925a93",
            "Go from the fittest down. A particle with no seed within the radius becomes one.",
            [
                ([1, 3], "Particle 5 is near particle 4, but only seeds recruit."),
                ([0, 2, 4], "You went from left to right. Go in order of fitness."),
            ],
        ),
        Question(
            "seed_of_2",
            "0o:380fc30b",
            "Seeds are asked in the order in which they were made.",
            [(3, "That is the nearer seed. Is it the first to claim particle 2?")],
        ),
        Question(
            "velocity",
            "2o:e82aad80",
            "The particle stands on its personal best, so one of the two pulls is zero.",
            [
                (-1.35, "The constriction multiplies the whole bracket, pulls included."),
                (3.36, "That is the new position. The question asks for the velocity."),
            ],
        ),
        Question(
            "wider_seeds",
            "0u:380fc30b-1310a279",
            "Start again with no seeds, and go through all six particles.",
            [([1, 5], "You only struck out an old seed. What becomes of its follower?")],
        ),
    ],
)

_REDUNDANT = Code(
    "redundant",
    points=2,
    picture=_who_leaves,
    cases=[
        Case(
            _swarm([9, 8.75, 5], [0, 0, 0], tolerance=0.5),
            [NO, YES, NO],
            "the seed holds the peak, and a follower far below it is still climbing.",
            [
                ([YES, YES, NO], "You restart the seed too, and the swarm forgets the peak."),
                ([NO, YES, YES], "Every follower goes. Is your subtraction the right way round?"),
                ([1], "Return True or False for every particle, not a list of rows."),
            ],
        ),
        Case(
            _swarm([2.75, 9, 3, 8.75, 1], [2, 1, 2, 1, 2], tolerance=0.5),
            [YES, NO, NO, YES, NO],
            "a low peak ties up particles just as a high one does.",
            [
                (
                    [NO, NO, NO, YES, NO],
                    "You compared with the best of all. Use each one's own seed.",
                )
            ],
        ),
        Case(
            _swarm([-2, -2, -3], [0, 0, 0], tolerance=0.0),
            [NO, YES, NO],
            "a follower can be exactly as fit as its seed, and is then the most idle of all.",
            [([NO, NO, NO], "A shortfall equal to the tolerance counts. Tell seeds by their row.")],
        ),
    ],
)

_CLEARED = Code(
    "cleared",
    points=2,
    picture=_who_leaves,
    cases=[
        Case(
            _swarm([3, 9, 5, 1, 7], [1, 1, 1, 1, 1], capacity=2),
            [YES, NO, YES, YES, NO],
            "however large a crowd grows, only `capacity` of them should stay.",
            [
                ([YES, NO, NO, YES, NO], "Two left and three stayed. `capacity` is how many stay."),
                ([NO, YES, YES, NO, YES], "You kept the worst. `argsort` sorts from low to high."),
            ],
        ),
        Case(
            _swarm([9, 2, 8, 7, 1, 4], [0, 1, 0, 0, 1, 5], capacity=2),
            [NO, NO, NO, YES, NO, NO],
            "each species has places of its own, which is what keeps the low peaks.",
            [([NO, YES, NO, YES, YES, YES], "You ranked the whole swarm, not each species.")],
        ),
        Case(
            _swarm([6, 6, 6], [0, 0, 0], capacity=1),
            [NO, YES, YES],
            "particles on the same top often tie, and the seed must be the one to stay.",
            [([YES, YES, NO], "On a tie you keep the highest row, and clear the seed.")],
        ),
    ],
)

_ADAPTIVE = Code(
    "adaptive_species",
    points=3,
    picture=_who_follows,
    cases=[
        Case(
            _cloud([0, 1, 10, 11], [4, 3, 1, 2], radius=2.0, k=1),
            [0, 0, 3, 3],
            "where everyone has a neighbour within the radius, nothing should change.",
            [
                ([1, 1, 2, 2], "The worst became seeds. Go from the fittest down."),
                ([0, 0, 1, 1], "Return the row of each seed, not a number for its species."),
                ([0, 0, 0, 0], "Your radii are too long. Which column is the nearest neighbour?"),
            ],
        ),
        Case(
            _cloud([0, 1, 7], [2, 3, 1], radius=2.0, k=1),
            [1, 1, 1],
            "the stray at 7 should look as far as its nearest neighbour, and so find a seed.",
            [
                (
                    [1, 1, 2],
                    "The stray is still alone. Use the joiner's radius, not the seed's; do not "
                    "count a particle as its own neighbour; and let the rim count as inside.",
                )
            ],
        ),
        Case(
            _cloud([0, 0.25, 1, 1.25], [4, 3, 2, 1], radius=2.0, k=1),
            [0, 0, 0, 0],
            "a tight crowd on one top must stay one species.",
            [([0, 0, 2, 2], "A radius fell below `radius`, which is a floor.")],
        ),
        Case(
            _cloud([0, 1, 9, 10, 6], [5, 1, 4, 2, 3], radius=1.0, k=2),
            [0, 0, 2, 2, 2],
            "with a larger `k` every radius grows, but only as far as that neighbour.",
        ),
        Case(
            _cloud([[0, 0], [3, 4], [0, 1], [3, 5], [3, 3]], [5, 4, 3, 2, 1], radius=4.5, k=1),
            [0, 1, 0, 1, 0],
            "distance takes in every coordinate, and the fittest seed in reach has first claim.",
            [([0, 1, 0, 1, 1], "Particle 4 joined the nearest seed in reach, not the fittest.")],
        ),
    ],
)

_EXPERIMENT = Quiz(
    "conclusions",
    points=2,
    questions=[
        Question(
            "peaks_plain",
            Rule("", lambda value: 12 <= value <= 16.5),
            "Give the first of the two numbers that `score` returns, with `{}` as the options.",
        ),
        Question(
            "peaks_restarting",
            Rule("", lambda value: 18 <= value <= 20),
            "Pass `restarting(redundant, 0.01)` as the options.",
        ),
        Question(
            "idle_capacity",
            "0o:46b15aa3",
            "Compare each capacity's score with that of the paper's method.",
            [(1, "A capacity of 1 clears every follower, which is the largest change of all.")],
        ),
        Question(
            "messy_capacity",
            "0o:380fc30b",
            "Junk is the second of the two numbers.",
            [(10, "That one leaves the least junk, since it restarts hardly anyone.")],
        ),
        Question(
            "best_k",
            "0o:19925a93",
            "Rule out any value that loses peaks, then compare the junk.",
            [(20, "That leaves little junk, but look at how many peaks it finds.")],
        ),
    ],
)

_CHALLENGE = Challenge(
    "find_peaks",
    points=2,
    landscape=partial(problems.landscape, n_dims=2, n_peaks=40),
    budget=6000,
    goal=35,
    barred=("auto", "multistart", *(name for name in methods.PAPERS if name != "spso")),
)

TASKS = [_BY_HAND, _REDUNDANT, _CLEARED, _ADAPTIVE, _EXPERIMENT, _CHALLENGE]
