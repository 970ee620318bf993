"""BFGS, and the baselines' local search: many such climbs at once, all in the unit cube."""

import numpy as np

from niche_lib.core import BudgetSpent, Floats, Objective, Search

__all__ = ["Climbers", "Summits"]

_NUDGE = 1e-6  # the finite difference
_ARRIVED = 1e-6  # a climb whose step is shorter than this has stopped
_SLIGHT = 1e-10  # so has one whose step adds less than this share of all it has gained
_LOOK = 1e-3  # how far a stopped climber looks along each axis before it claims a top
_MAX_STEP = 0.3  # as a share of the box
_MAX_CLIMBERS = 50  # at a time
_MAX_SUMMITS = 5_000  # each new end is compared with them all
RIDGE = (
    "More than max_equal={} tops have one height, so the rest were taken for a ridge and left out."
)


class Climbers:
    """Independent climbs that share their batches of evaluations."""

    def __init__(self, objective: Objective, first_step: float) -> None:
        self.objective = objective
        self.first_step = first_step
        d = objective.box.n_dims
        self.x, self.fitness = np.empty((0, d)), np.empty(0)
        self._slope = np.empty((0, d))
        self._inverse = np.empty((0, d, d))  # BFGS's estimate of the inverse curvature
        self._reach = np.empty(0)  # the longest step allowed next
        self._start = np.empty(0)  # the fitness where each climb began

    @property
    def room(self) -> int:
        """How many more may start. Few start near the end, so that few are cut short."""
        affordable = self.objective.remaining // (80 * (self.x.shape[1] + 1))
        return max(0, min(_MAX_CLIMBERS, max(1, affordable)) - len(self.x))

    def add(self, x: Floats, fitness: Floats) -> None:
        """Start a climb at each of these points that has a finite fitness."""
        x, fitness = x[np.isfinite(fitness)], fitness[np.isfinite(fitness)]
        if len(x):
            slope = self._slope_at(x, fitness)
            self.x, self.fitness = np.vstack([self.x, x]), np.append(self.fitness, fitness)
            self._slope = np.vstack([self._slope, slope])
            self._inverse = np.vstack([self._inverse, _straight_up(slope, self.first_step)])
            self._reach = np.append(self._reach, np.full(len(x), self.first_step))
            self._start = np.append(self._start, fitness)

    def advance(self) -> tuple[Floats, Floats, Floats]:
        """Take one step each. Returns the place, fitness and gain of those who finished."""
        x, slope = self.x, self._slope
        free = ~(((x <= 0) & (slope < 0)) | ((x >= 1) & (slope > 0)))
        step = free * np.einsum("nij,nj->ni", self._inverse, free * slope)
        length = np.linalg.norm(step, axis=1)
        step *= (self._reach / np.maximum(length, self._reach))[:, None]
        length = np.minimum(length, self._reach)
        stopped = length < _ARRIVED

        tried = np.clip(x + step, 0, 1)
        fitness = self.fitness.copy()
        fitness[~stopped] = self._evaluate(tried[~stopped])
        if stopped.any():  # BFGS also stops on creases and saddles, so look around first
            tried[stopped], fitness[stopped] = self._best_nearby(x[stopped])
        rose = fitness > self.fitness
        self._reach = np.where(rose, np.minimum(3 * length, _MAX_STEP), length / 4)
        slight = fitness <= self.fitness + _SLIGHT * (self.fitness - self._start)
        self._reach[rose & slight] = _ARRIVED / 2

        new_slope = self._slope_at(tried[rose], fitness[rose])
        moved = tried[rose] - x[rose]
        bend = free[rose] * (slope[rose] - new_slope)
        self._inverse[rose] = _learn(self._inverse[rose], moved, bend)
        x[rose] = tried[rose]
        self.fitness[rose] = fitness[rose]
        slope[rose] = new_slope
        again = stopped & ~slight
        if again.any():
            self._inverse[again] = _straight_up(slope[again], _LOOK)
            self._reach[again] = _LOOK

        done = stopped & ~again
        finished = x[done], self.fitness[done], self.fitness[done] - self._start[done]
        if done.any():
            for name in ("x", "fitness", "_slope", "_inverse", "_reach", "_start"):
                setattr(self, name, getattr(self, name)[~done])
        return finished

    def _evaluate(self, x: Floats) -> Floats:
        points = self.objective.box.from_unit(x.reshape(-1, x.shape[-1]))
        return self.objective(points).reshape(x.shape[:-1])

    def _slope_at(self, x: Floats, fitness: Floats) -> Floats:
        """The gradient times ``_NUDGE``. BFGS works at any scale, so there is no dividing."""
        side = np.where(x + _NUDGE > 1, -1.0, 1.0)
        nudged = self._evaluate(x[:, None] + _NUDGE * side[:, None] * np.eye(x.shape[1]))
        rise = side * (nudged - fitness[:, None])
        return np.where(np.isfinite(rise), rise, 0.0)

    def _best_nearby(self, x: Floats) -> tuple[Floats, Floats]:
        axes = _LOOK * np.eye(x.shape[1])
        around = np.clip(x[:, None] + np.vstack([axes, -axes]), 0, 1)
        fitness = self._evaluate(around)
        return around[np.arange(len(x)), fitness.argmax(axis=1)], fitness.max(axis=1)


def _straight_up(slope: Floats, length: float) -> Floats:
    """The inverse curvature that gives a step of at least ``length`` along the slope."""
    steepest = np.maximum(np.abs(slope).max(axis=1), 1e-300)
    return np.asarray((length / steepest)[:, None, None] * np.eye(slope.shape[1]))


def bfgs_update(inverse: Floats, moved: Floats, bend: Floats) -> Floats:
    """BFGS's new inverse curvature, after a move over which the slope fell by ``bend``.

    It takes one climber, or a row for each.
    """
    curve = (moved * bend).sum(axis=-1)[..., None, None]
    column = moved[..., None]
    turn = np.eye(moved.shape[-1]) - column * bend[..., None, :] / curve
    return np.asarray(turn @ inverse @ turn.mT + column * column.mT / curve)


def _learn(inverse: Floats, moved: Floats, bend: Floats) -> Floats:
    """Where the ground curved like a hilltop, learn from it; elsewhere lengthen the step."""
    with np.errstate(all="ignore"):
        domed = (moved * bend).sum(axis=1)[:, None, None] > 0
        new = np.where(domed, bfgs_update(inverse, moved, bend), 3 * inverse)
    return np.where(np.isfinite(new).all(axis=(1, 2), keepdims=True), new, inverse)


class Summits:
    """The distinct places where climbs have ended."""

    def __init__(self, n_dims: int, radius: float, max_equal: int) -> None:
        self.x, self.fitness = np.empty((0, n_dims)), np.empty(0)
        self.hits = np.zeros(0, dtype=np.intp)
        self.on_ridge = False
        """Whether more than ``max_equal`` places had the same fitness."""
        self.left_out = ""
        """If the list has been cut short, a sentence that says why."""
        self._radius = radius
        self._max_equal = max_equal
        self._scale = 0.0  # the most that any climb has gained

    def add(self, x: Floats, fitness: Floats, gain: Floats) -> None:
        """Keep each point, unless a better one is within the radius or many others equal it."""
        self._scale = gain.max(initial=self._scale)
        for point, height in zip(x, fitness, strict=True):
            near = np.linalg.norm(self.x - point, axis=1) <= self._radius
            if (self.fitness[near] >= height).any():
                self.hits[np.argmax(near)] += 1
                continue
            equal = np.abs(self.fitness - height) <= 1e-4 * self._scale
            if not near.any() and equal.sum() >= self._max_equal:
                self.on_ridge = True
                self.left_out = RIDGE.format(self._max_equal)
                continue
            x_kept = np.vstack([self.x[~near], point])
            kept = np.append(self.fitness[~near], height)
            if len(kept) > _MAX_SUMMITS:
                self.left_out = f"Only the best {_MAX_SUMMITS:,} tops are kept; there are more."
            order = np.argsort(-kept, kind="stable")[:_MAX_SUMMITS]
            self.x, self.fitness = x_kept[order], kept[order]
            self.hits = np.append(self.hits[~near], self.hits[near].sum() + 1)[order]

    def explain(self, search: Search) -> Search:
        """Run a search that fills this list. However it ends, its message tells of any cut."""
        try:
            message = yield from search
        except BudgetSpent:
            if self.left_out:
                raise BudgetSpent(f"The budget is spent. {self.left_out}") from None
            raise
        return f"{message} {self.left_out}".strip()
