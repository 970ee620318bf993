"""Climbers take starts to tops. None of them says that a top is an optimum: the check does."""

from functools import partial
from itertools import combinations

import numpy as np

from niche_lib.core import Floats, Mask
from niche_lib.methods.auto.archive import Archive
from niche_lib.methods.auto.climbers.bfgs import bfgs
from niche_lib.methods.auto.climbers.evolution import evolve
from niche_lib.methods.auto.climbers.solvers import MOST_STEPS, fit, slsqp, solve_each
from niche_lib.methods.auto.climbers.stopping import Stopping
from niche_lib.methods.auto.climbs import Climbs, Status
from niche_lib.methods.auto.landscape import Landscape

NEXT_DOOR = 0.01  # the first step of the real variables, once a whole number has changed


class Climbers:
    """The ``quick`` climber follows slopes. The ``sturdy`` one takes what it fails at."""

    def __init__(self, f: Landscape, rng: np.random.Generator, use_slopes: bool = True) -> None:
        self.f = f
        self.rng = rng
        self.use_slopes = use_slopes
        constraints = f.objective.constraints
        self.has_equality = bool(constraints and constraints.equality.any())
        axes = np.eye(f.n_dims)[~f.real]
        self.moves = [sign * axis for axis in axes for sign in (1, -1)]
        if self.has_equality:  # it may forbid any whole number to change alone
            self.moves += [a + b for a, b in combinations(self.moves, 2) if (a + b).any()]

    def quick(self, climbs: Climbs, stopping: Stopping) -> None:
        """Move the real variables by their slopes, unless noise would mislead those."""
        f, objective = self.f, self.f.objective
        if not f.real.any():
            climbs.status[climbs.having(Status.CLIMBING)] = Status.ARRIVED
        elif objective.noise and not self.has_equality:
            return
        elif objective.constraints or (objective.jac and not objective.residuals):
            solve_each(f, climbs, stopping, slsqp)
        elif objective.residuals:
            self._fit(climbs, stopping)
        elif self.use_slopes:
            bfgs(f, climbs, stopping)

    def _fit(self, climbs: Climbs, stopping: Stopping) -> None:
        """Least squares crawls where residuals stay large, and BFGS does in a long curved valley."""
        solve_each(self.f, climbs, stopping, partial(fit, most_steps=MOST_STEPS))
        unfinished = climbs.status == Status.CLIMBING
        bfgs(self.f, climbs, stopping)
        climbs.status[unfinished & (climbs.status == Status.ARRIVED)] = Status.CLIMBING
        solve_each(self.f, climbs, stopping, fit)

    def sturdy(self, climbs: Climbs, stopping: Stopping) -> None:
        """Move them by the evolution strategy, whose samples would never meet an equality."""
        f, hopeless = self.f, np.full(len(climbs), self.has_equality)
        if f.objective.residuals and not f.objective.noise:  # it costs too much for a poor fit
            poor = climbs.heights < 2 * f.objective.best - f.scale
            hopeless |= poor & np.isfinite(climbs.heights)
        climbs.status[hopeless & (climbs.status == Status.CLIMBING)] = Status.LOST
        evolve(f, climbs, stopping, self.rng)

    def both(self, climbs: Climbs, stopping: Stopping) -> None:
        """Take the real variables to a top."""
        self.quick(climbs, stopping)
        self.sturdy(climbs, stopping)

    def walk(self, climbs: Climbs, stopping: Stopping) -> None:
        """Change a whole number and climb again, for as long as that pays. Strides double."""
        who = climbs.having(Status.ARRIVED, Status.SETTLED)
        while len(who) and self.moves and not self.f.objective.noise:
            moved = np.zeros(len(climbs), dtype=bool)
            for move in self.moves:
                rising = who[climbs.status[who] != Status.KNOWN]
                while len(rising):
                    tried = self.beside(climbs.points[rising], move, stopping.archive)
                    better = self._beats(tried, climbs[rising])
                    climbs[rising[better]] = tried[better]
                    moved[rising[better]] = True
                    rising = rising[better & (tried.status != Status.KNOWN)]
                    move = 2 * move
            who = np.flatnonzero(moved & (climbs.status != Status.KNOWN))

    def beside(self, points: Floats, move: Floats, known: Archive | None = None) -> Climbs:
        """The best that the real variables can do, once whole numbers have changed."""
        f, space = self.f, self.f.objective.space
        x = f.to_box(points) + move
        log = space.log & (move != 0)
        x[:, log] = np.log(np.maximum(np.exp(x[:, log] - move[log]) + move[log], 1))
        starts = f.from_box(space.wrap(x))
        inside = (starts != points)[:, move != 0].all(axis=1)
        tried = Climbs.at(starts, np.full(len(points), -np.inf), NEXT_DOOR)
        tried.heights[inside] = f(starts[inside])
        tried.status[~inside] = Status.LOST
        self.both(tried, Stopping(Archive(f) if known is None else known))
        return tried

    def _beats(self, new: Climbs, old: Climbs) -> Mask:
        """Feasible comes first, and then high."""
        higher = new.heights > old.heights + self.f.tolerance(old.heights)
        constraints = self.f.objective.constraints
        if not constraints:
            return np.asarray(higher)
        now, before = (constraints.violation(self.f.margins(c.points)) for c in (new, old))
        return np.asarray(higher | (now < before))
