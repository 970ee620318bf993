"""Adaptive sequential niche PSO: one sub-swarm after another, each kept off the hills found so far.

After Zhang, Huang, Lok and Lyu, "A novel adaptive sequential niche technique for multimodal
function optimization" (2006). The hill-valley test takes the place of a niche radius.
"""

import numbers
from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from niche_lib.core import Floats, Ints, Mask, Method, Objective, Search, Settings, Step
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import choice, flag, is_whole, number, operator, setting, whole
from niche_lib.methods.pso import SwarmStep
from niche_lib.methods.shared.hill_valley import (
    NEW_HILL,
    SAMPLES,
    ValleyTest,
    hill_valley,
    nearest_few,
    which_hill,
)
from niche_lib.methods.shared.swarm import attraction, limit_speed, random_velocity, remember_best

__all__ = ["METHOD", "ASNPSOSettings", "SubswarmStep", "has_stalled", "penalise", "search"]


def penalise(fitness: Floats, on_old_hill: Mask, penalty: float) -> Floats:
    """Eq. 4: a point on a hill that is already climbed loses ``penalty``."""
    return np.where(on_old_hill, fitness - penalty, fitness)


def has_stalled(means: Sequence[float], window: int, min_gain: float = 0.0) -> bool:
    """The halting window: is the latest mean no better than the one ``window`` steps before?"""
    return len(means) > window and means[-1] <= means[-1 - window] + min_gain


def _are_shares(value: Any) -> bool:
    flat = isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim == 1)
    shares = list(value) if flat else []
    return bool(shares) and all(isinstance(v, numbers.Real) and 0 < float(v) < 1 for v in shares)


@dataclass(frozen=True)
class ASNPSOSettings(Settings):
    """The settings of ``method="asnpso"``."""

    population: int | None = whole(None, 2, MAX_POPULATION)
    """The particles in each sub-swarm; by default 8, and 2 more for each variable, up to 40."""
    subswarms: int = whole(100)
    """How many sub-swarms run, one after another, if the budget lasts."""
    iterations: int = whole(10_000, 0)
    """The most moves that one sub-swarm may make."""
    inertia: float = number(0.729, 0)
    """The share of its velocity that a particle keeps."""
    cognitive: float = number(1.49445, 0)
    """The strength of the pull towards a particle's own best."""
    social: float = number(1.49445, 0)
    """The strength of the pull towards the sub-swarm's leader."""
    max_speed: float = number(0.5, above=0)
    """The speed limit, as a share of each side of the box."""
    boundary: str = choice("clip", "reflect")
    """What happens to a particle that leaves the box. The paper does not say."""
    samples: Sequence[float] = setting(SAMPLES, _are_shares, "a list of numbers between 0 and 1")
    """Where the hill-valley test looks, as shares of the way from a particle to a solution."""
    rounding: float = number(1e-13, 0)
    """A dip smaller than this share of the size of the function's values is no valley."""
    neighbours: int | None = setting(
        3, lambda v: v is None or (is_whole(v) and v >= 1), "a whole number of at least 1, or None"
    )
    """Test a particle against this many of the nearest solutions; ``None`` for all of them."""
    decided_by: str = choice("any", "last")
    """Whose hill is penalised: "any" solution's, or (a reading of Fig. 3) only the "last" one's."""
    lazy: bool = flag(True)
    """Skip the test where its verdict cannot matter. It saves evaluations and changes no move."""
    penalty: float | None = number(None, 0)
    """What a point on an old hill loses; by default 1,000 times the range of the values seen."""
    watch: str = choice("best", "current")
    """Whose mean fitness the halting window watches: the personal bests', or the particles'."""
    window: int | None = whole(None)
    """A sub-swarm halts when that mean is no better than it was this many steps before.

    By default 5 for each variable, and at least 10.
    """
    min_gain: float = number(1e-3, 0)
    """A gain below this share of the height that the sub-swarm has climbed counts as none."""
    valley_test: ValleyTest = operator(hill_valley)
    """Says, for pairs of points, whether a valley lies between them."""
    penalise: Callable[[Floats, Mask, float], Floats] = operator(penalise)
    """Lowers the fitness of the points on old hills. It must never raise one."""
    has_stalled: Callable[[Sequence[float], int, float], bool] = operator(has_stalled)
    """Says when a sub-swarm is done, from its last ``window + 1`` means."""


_PAPER = {
    "population": 30,
    "subswarms": 25,
    "boundary": "reflect",
    "window": 20,
    "min_gain": 1e-5,
    "neighbours": None,
    "max_evals": 2_500_000,  # the paper has no budget; this is the most that can be recorded
}
PRESETS = {
    "paper": _PAPER,
    "literal": {**_PAPER, "watch": "current", "min_gain": 0.0, "rounding": 0.0, "lazy": False},
}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SubswarmStep(SwarmStep):
    """A snapshot of the sub-swarm that is running."""

    subswarm: int
    """Which sub-swarm this is, counting from 0."""
    archive: Floats
    """The solutions of the earlier sub-swarms, whose hills this one must avoid."""
    penalised: Mask
    """Which personal bests lie on those hills."""
    leader: Floats
    """The best of the personal bests, after the penalty."""
    watched: float
    """The mean fitness that the halting window watches."""
    halted: bool
    """Whether this is the sub-swarm's last step."""
    n_samples: int
    """How many of the evaluations so far were hill-valley samples."""


@dataclass(frozen=True)
class _Archive:
    """The solutions so far, and the samples spent on finding them."""

    x: Floats
    fitness: Floats
    n_samples: int = 0

    def with_solution(self, point: Floats, fitness: float, hill: int, n_samples: int) -> "_Archive":
        """A new hill adds a solution. An old hill keeps the better of its two."""
        x, values = self.x, self.fitness
        if hill == NEW_HILL and np.isfinite(fitness):
            x, values = np.vstack([x, point]), np.append(values, fitness)
        elif hill != NEW_HILL and fitness > values[hill]:
            x, values = x.copy(), values.copy()
            x[hill], values[hill] = point, fitness
        return _Archive(x, values, n_samples)


def search(objective: Objective, settings: ASNPSOSettings, rng: np.random.Generator) -> Search:
    """Fig. 3: run the sub-swarms in turn, and keep what each one finds."""
    archive = _Archive(np.empty((0, objective.box.n_dims)), np.empty(0))
    for count in range(settings.subswarms):
        archive = yield from _subswarm(objective, settings, rng, archive, count)
    return f"All {settings.subswarms} sub-swarms have run."


def _subswarm(
    objective: Objective,
    settings: ASNPSOSettings,
    rng: np.random.Generator,
    archive: _Archive,
    number: int,
) -> Generator[Step, None, _Archive]:
    """An ordinary PSO, but on the penalised fitness. Returns the archive with its solution."""
    box = objective.box
    n = settings.population or min(8 + 2 * box.n_dims, 40)
    window = settings.window or max(10, 5 * box.n_dims)
    x = box.sample(n, rng)
    velocity = random_velocity(n, box, settings.max_speed, rng)
    raw = objective(x)

    # The paper's "very large value", and our two tolerances, take their scale from the function.
    low, middle, high = _levels(raw, archive.fitness)
    penalty = 1000 * (high - low or 1.0) if settings.penalty is None else settings.penalty
    slack = settings.rounding * max(abs(middle), abs(high))

    best, best_fitness = x, np.full(n, -np.inf)
    best_raw, best_hill = raw, np.full(n, NEW_HILL)
    means: deque[float] = deque(maxlen=window + 1)
    n_samples = archive.n_samples
    for step in range(settings.iterations + 1):
        # A penalty only lowers, so a point that is no personal best without it is none with it.
        lazy = settings.lazy and settings.watch == "best"
        tested = raw > best_fitness if lazy else np.ones(n, dtype=bool)
        hill, spent = np.full(n, NEW_HILL), objective.nfev
        hill[tested] = _old_hills(objective, settings, x[tested], raw[tested], archive, slack)
        n_samples += objective.nfev - spent
        fitness = settings.penalise(raw, hill != NEW_HILL, penalty)

        better = fitness > best_fitness
        best_raw, best_hill = np.where(better, raw, best_raw), np.where(better, hill, best_hill)
        best, best_fitness = remember_best(best, best_fitness, x, fitness)
        g = best_fitness.argmax()

        watched = best_fitness if settings.watch == "best" else fitness
        means.append(float(np.where(watched > -np.inf, watched, low - penalty).sum()) / n)
        climbed = abs(float(best_raw[g]) - middle) if np.isfinite(best_raw[g]) else 0.0
        stalled = settings.has_stalled(means, window, settings.min_gain * climbed)
        halted = bool(stalled) or step == settings.iterations

        # A leader that is still climbing is reported only if it beats everything found before.
        answer = archive
        if halted or best_raw[g] > archive.fitness.max(initial=-np.inf):
            answer = archive.with_solution(best[g], best_raw[g], best_hill[g], n_samples)
        yield SubswarmStep(
            **objective.report(x, raw, answer.x, answer.fitness),
            velocity=velocity,
            best=best,
            subswarm=number,
            archive=archive.x,
            penalised=best_hill != NEW_HILL,
            leader=best[g],
            watched=means[-1],
            halted=halted,
            n_samples=n_samples,
        )
        if halted:
            break

        velocity = (  # Eq. 2
            settings.inertia * velocity
            + attraction(x, best, settings.cognitive, rng)
            + attraction(x, best[g], settings.social, rng)
        )
        velocity = limit_speed(velocity, box, settings.max_speed)
        x = x + velocity  # Eq. 3
        x = box.reflect(x) if settings.boundary == "reflect" else box.clip(x)
        raw = objective(x)
    return answer


def _old_hills(
    objective: Objective,
    settings: ASNPSOSettings,
    x: Floats,
    raw: Floats,
    archive: _Archive,
    slack: float,
) -> Ints:
    """For each point, the solution whose hill it is on, or ``NEW_HILL``."""
    if len(x) == 0 or len(archive.x) == 0:
        return np.full(len(x), NEW_HILL)
    box = objective.box
    if settings.decided_by == "last":
        rivals = np.full((len(x), 1), len(archive.x) - 1)
    else:
        rivals = nearest_few(x / box.width, archive.x / box.width, settings.neighbours)
    return which_hill(
        lambda points: objective(box.clip(points)),  # rounding can push a sample just outside
        x,
        raw,
        archive.x,
        archive.fitness,
        rivals=rivals,
        samples=settings.samples,
        slack=slack,
        test=settings.valley_test,
    )


def _levels(first: Floats, solutions: Floats) -> tuple[float, float, float]:
    """The lowest and the median fitness of a first generation, and the highest known."""
    seen = first[np.isfinite(first)]
    if len(seen) == 0:
        seen = solutions if len(solutions) else np.zeros(1)
    return float(seen.min()), float(np.median(seen)), float(solutions.max(initial=seen.max()))


METHOD = Method(ASNPSOSettings, search, PRESETS)
