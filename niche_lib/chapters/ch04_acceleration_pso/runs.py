"""Recording and printing what the method that chapter 4 builds does."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from niche_lib.core import Floats, Problem, Result, Step
from niche_lib.methods.apso import APSOStep


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Moment(Step):
    """A step of the chapter's own loop, with the fields of ``APSOStep`` that pictures use."""

    leader: Floats
    captured: Floats
    radius: Floats
    stalled: int
    diversity: float


Snapshot = APSOStep | Moment


def record(method: Callable[..., Floats], problem: Problem, seed: int, **settings: Any) -> Result:
    """Run the chapter's ``apso``, and keep each step that it tells its ``watch`` about."""
    moments: list[Moment] = []
    nfev = 0

    def f(x: Floats) -> Floats:
        nonlocal nfev
        nfev += len(x)
        return problem.fitness(x)

    def watch(
        x: Floats, leader: Floats, captured: Floats, radius: Floats, stalled: int, spread: float
    ) -> None:
        moment = Moment(
            population=x,
            values=problem(x),
            optima=captured,
            optima_values=problem(captured),
            nfev=nfev,
            leader=leader[None],
            captured=captured,
            radius=radius,
            stalled=stalled,
            diversity=spread,
        )
        moments.append(moment)

    bounds = np.array(problem.bounds, dtype=float)
    x = problem.as_points(method(f, bounds, np.random.default_rng(seed), watch=watch, **settings))
    x = x[np.argsort(-problem.fitness(x))]
    return Result(x, problem(x), nfev, "It finished.", "finished", "apso", tuple(moments))


def steps_of(run: Result) -> list[Snapshot]:
    """The steps of a run of the library's method, or of one from ``record``."""
    steps = [step for step in run.history if isinstance(step, Snapshot)]
    if not steps:
        raise ValueError("Give a run that was made with method='apso' and record=True.")
    return steps


def capture_times(steps: Sequence[Snapshot]) -> list[int]:
    """The steps at which a point was captured."""
    return [t for t in range(1, len(steps)) if len(steps[t].captured) > len(steps[t - 1].captured)]


def table(columns: Mapping[str, Floats]) -> None:
    """Print arrays side by side, with a numbered row for each particle."""

    def cell(value: Floats) -> str:
        numbers = ", ".join(f"{number:z5.2f}" for number in np.ravel(value))
        return f"({numbers})" if np.ndim(value) else numbers

    cells = [[name, *map(cell, values)] for name, values in columns.items()]
    cells.insert(0, ["", *map(str, range(len(cells[0]) - 1))])
    padded = [[text.rjust(max(map(len, column))) for text in column] for column in cells]
    print("\n".join("   ".join(row) for row in zip(*padded, strict=True)))
