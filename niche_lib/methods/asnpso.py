"""Adaptive sequential niche PSO: one sub-swarm after another, each kept off the hills found so far.

After Zhang, Huang, Lok and Lyu, "A novel adaptive sequential niche technique for multimodal
function optimization" (2006). The hill-valley test takes the place of a niche radius.
"""

import numbers
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from niche_lib.core import Floats, Ints, Mask, Method, Objective, Search, Settings
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import choice, flag, is_whole, number, operator, setting, whole
from niche_lib.methods.shared.hill_valley import (
    NEW_HILL,
    SAMPLES,
    ValleyTest,
    hill_valley,
    nearest_few,
    which_hill,
)
from niche_lib.methods.shared.swarm import Swarm, SwarmStep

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


class Archive:
    """The solutions so far, and the test of whether a particle is on the hill of one."""

    def __init__(self, objective: Objective, settings: ASNPSOSettings) -> None:
        self.objective = objective
        self.settings = settings
        self.box = objective.box
        self.x, self.fitness = np.empty((0, self.box.n_dims)), np.empty(0)
        self.n_samples = 0

    def _rivals(self, x: Floats) -> Ints:
        if self.settings.decided_by == "last":
            return np.full((len(x), 1), len(self.x) - 1)
        return nearest_few(x / self.box.width, self.x / self.box.width, self.settings.neighbours)

    def _sample(self, points: Floats) -> Floats:
        self.n_samples += len(points)
        return self.objective(self.box.clip(points))  # rounding can push a sample just outside

    def hills(self, x: Floats, fitness: Floats, tested: Mask, slack: float) -> Ints:
        """For each point that is ``tested``, the solution whose hill it is on; else ``NEW_HILL``."""
        hill = np.full(len(x), NEW_HILL)
        if tested.any() and len(self.x):
            hill[tested] = which_hill(
                self._sample,
                x[tested],
                fitness[tested],
                self.x,
                self.fitness,
                rivals=self._rivals(x[tested]),
                samples=self.settings.samples,
                slack=slack,
                test=self.settings.valley_test,
            )
        return hill

    def plus(self, point: Floats, fitness: float, hill: int) -> tuple[Floats, Floats]:
        """The solutions with one more. A new hill adds it; an old hill keeps its better one."""
        x, values = self.x.copy(), self.fitness.copy()
        if hill == NEW_HILL and np.isfinite(fitness):
            return np.vstack([x, point]), np.append(values, fitness)
        if hill != NEW_HILL and fitness > values[hill]:
            x[hill], values[hill] = point, fitness
        return x, values


class Subswarm:
    """An ordinary swarm, but on the penalised fitness, and with a rule for halting."""

    def __init__(self, archive: Archive, rng: np.random.Generator) -> None:
        self.archive = archive
        self.settings = archive.settings
        settings, box = archive.settings, archive.box
        n = settings.population or min(8 + 2 * box.n_dims, 40)
        self.swarm = Swarm.scattered(n, box, settings.max_speed, rng)
        self.raw = self.best_raw = archive.objective(self.swarm.x)
        self.best_hill = np.full(n, NEW_HILL)
        self.window = settings.window or max(10, 5 * box.n_dims)
        self.means: deque[float] = deque(maxlen=self.window + 1)
        # The paper's "very large value", and our two tolerances, take their scale from the function.
        self.low, self.middle, high = _levels(self.raw, archive.fitness)
        usual = 1000 * (high - self.low or 1.0)
        self.penalty = usual if settings.penalty is None else settings.penalty
        self.slack = settings.rounding * max(abs(self.middle), abs(high))

    def judge(self) -> Floats:
        """Penalise the particles on old hills, and update the bests. Returns the fitness to watch."""
        watches_bests = self.settings.watch == "best"
        # A penalty only lowers, so a point that is no personal best without it is none with it.
        tested = (self.raw > self.swarm.best_fitness) | (not (self.settings.lazy and watches_bests))
        hill = self.archive.hills(self.swarm.x, self.raw, tested, self.slack)
        fitness = self.settings.penalise(self.raw, hill != NEW_HILL, self.penalty)
        better = fitness > self.swarm.best_fitness
        self.best_raw = np.where(better, self.raw, self.best_raw)
        self.best_hill = np.where(better, hill, self.best_hill)
        self.swarm.remember(fitness)
        return self.swarm.best_fitness if watches_bests else fitness

    def has_stalled(self, watched: Floats, leader_raw: float) -> bool:
        """Add the mean of ``watched`` to the halting window, and ask whether it still rises."""
        finite = np.where(watched > -np.inf, watched, self.low - self.penalty)
        self.means.append(float(finite.sum()) / len(finite))
        climbed = abs(leader_raw - self.middle) if np.isfinite(leader_raw) else 0.0
        least = self.settings.min_gain * climbed
        return bool(self.settings.has_stalled(self.means, self.window, least))


def search(objective: Objective, settings: ASNPSOSettings, rng: np.random.Generator) -> Search:
    """Fig. 3: run the sub-swarms in turn, and keep what each one finds."""
    box = objective.box
    archive = Archive(objective, settings)
    keep_inside = box.clip if settings.boundary == "clip" else box.reflect
    for count in range(settings.subswarms):
        sub = Subswarm(archive, rng)
        swarm = sub.swarm
        for step in range(settings.iterations + 1):
            watched = sub.judge()
            g = swarm.best_fitness.argmax()
            stalled = sub.has_stalled(watched, float(sub.best_raw[g]))
            halted = stalled or step == settings.iterations

            # A leader that is still climbing is reported only if it beats everything found before.
            solutions = archive.x, archive.fitness
            if halted or sub.best_raw[g] > archive.fitness.max(initial=-np.inf):
                solutions = archive.plus(swarm.best[g], sub.best_raw[g], sub.best_hill[g])
            yield SubswarmStep(
                **objective.report(swarm.x, sub.raw, *solutions),
                velocity=swarm.velocity,
                best=swarm.best,
                subswarm=count,
                archive=archive.x,
                penalised=sub.best_hill != NEW_HILL,
                leader=swarm.best[g],
                watched=sub.means[-1],
                halted=halted,
                n_samples=archive.n_samples,
            )
            if halted:
                break

            swarm.steer(swarm.best[g], settings, box, rng)  # Eq. 2
            swarm.x = keep_inside(swarm.x + swarm.velocity)  # Eq. 3
            sub.raw = objective(swarm.x)
        archive.x, archive.fitness = solutions
    return f"All {settings.subswarms} sub-swarms have run."


def _levels(first: Floats, solutions: Floats) -> tuple[float, float, float]:
    """The lowest and the median fitness of a first generation, and the highest known."""
    seen = first[np.isfinite(first)]
    if len(seen) == 0:
        seen = solutions if len(solutions) else np.zeros(1)
    return float(seen.min()), float(np.median(seen)), float(solutions.max(initial=seen.max()))


METHOD = Method(ASNPSOSettings, search, PRESETS)
