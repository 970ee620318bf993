"""Climbing with SciPy's solvers, for what Newton's method here cannot use or cannot do.

A solver's word is never trusted: it must come back to the same height from nearby.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from niche_lib.core import Floats
from niche_lib.methods.auto.archive import SAME_SPOT, WAYPOINTS, Archive, LocalSearches, Status
from niche_lib.methods.auto.cma import MOVED, NUDGE
from niche_lib.methods.auto.descents import PRECISION, Descent, fit, simplex, slsqp
from niche_lib.methods.auto.trust_region import newton_climb
from niche_lib.methods.shared.hill_valley import hill_valley
from niche_lib.methods.shared.slopes import Lost, Slopes, quietly

NEWTON_DIMS = 10  # above this, measuring all the curvature costs more than SLSQP does
SIMPLEX_DIMS = 4  # above this, Nelder and Mead's method stalls too often to be worth a try
MOST_WASTED = 0.1  # and it rests while its failures have cost this share of the evaluations
POOR_SHARE = 0.2  # of the evaluations, at most, go on finishing fits that cannot be the best
ATTEMPTS = 4  # at coming back, each from where the last one ended
BACK = 3e-6  # a second climb that ends this close to the first has come back
LEVEL = 1e-7  # and then their heights may differ by this share of what it climbed
LEAST_SIZE = 0.03  # for ``Slopes``: the least size of a variable, as a share of its side
LEAST_PARAMETER = 1e-4  # the same in a fit, whose parameters may be far smaller than the box
OFFSET = 1e3  # a height this many times the differences of height is mostly an added constant
ARRIVING = 3e-4  # a solver this close to a known peak is bound for it


class End(NamedTuple):
    """Where a solver stopped, how far it had climbed, and whether it stopped of its own accord."""

    feasibility: float
    height: float
    point: Floats
    climbed: float
    finished: bool

    def beats(self, other: "End", by: float = 0.0) -> bool:
        """Feasible comes first, and then high."""
        return (self.feasibility, self.height) > (other.feasibility, other.height + by)


def stages_for(
    archive: Archive, rng: np.random.Generator, *, newton: bool
) -> list[Callable[[LocalSearches], None]]:
    """The climbs to try before the evolution strategy, from the fastest to the sturdiest."""
    objective = archive.f.objective
    every = not archive.only_best
    n = archive.f.n_dims
    special = objective.constraints or objective.jac or objective.space.whole.any()
    stages: list[Callable[[LocalSearches], None]]
    if objective.residuals and not objective.constraints:  # large residuals slow least squares
        stages = [Solver(archive, fit, rng).climb, Solver(archive, slsqp, rng, first=False).climb]
    elif special or (newton and every and n > NEWTON_DIMS):
        stages = [Solver(archive, slsqp, rng).climb]
    elif newton:
        stages = [partial(newton_climb, archive.f, archive)]
        if every:  # Newton's method fails on a ridge, which SLSQP confirms cheaply
            stages.append(Solver(archive, slsqp, rng, first=False).climb)
    else:
        return []
    if every and n <= SIMPLEX_DIMS:
        stages.append(Solver(archive, simplex, rng, first=False).climb)
    return stages


class Solver:
    """Climbs from one start after another. What it cannot confirm is left ``CLIMBING``.

    Unless it comes ``first``, it gets only what another has failed at, so it is trusted less.
    """

    def __init__(
        self, archive: Archive, descend: Descent, rng: np.random.Generator, first: bool = True
    ) -> None:
        self.archive = archive
        self.descend = descend
        self.rng = rng
        self.f = archive.f
        self.objective = archive.f.objective
        self.space = archive.f.objective.space
        self.attempts = ATTEMPTS if first or descend is simplex else 1
        self.first = first
        self.spent = 0
        self.wasted = 0
        axes = np.eye(self.f.n_dims)[self.space.whole]
        self.moves = [sign * axis for axis in axes for sign in (1, -1)]
        constraints = self.objective.constraints
        if constraints and constraints.equality.any():
            # An equality may forbid any whole number to change alone.
            self.moves += [a + b for a, b in combinations(self.moves, 2) if (a + b).any()]

    def climb(self, searches: LocalSearches) -> None:
        """Finish each search that it can, and enter its peak in the archive at once."""
        f, archive = self.f, self.archive
        if f.noise or len(searches.climbing()) == 0:  # noise would mislead any solver
            return
        archive.add(searches)
        for i in searches.climbing():
            began = self.objective.nfev
            if self.descend is simplex and self.wasted > MOST_WASTED * began:
                return
            overdrawn = not self.first and self.spent > POOR_SHARE * began
            if overdrawn and self.poor(searches.heights[i]):
                searches.status[i] = Status.SPENT
                continue
            sure = ~np.isin(archive.records["status"], [Status.SETTLED, Status.UNCHECKED])
            self.peaks = f.to_box(archive.points[sure]), archive.heights[sure]
            step = max(searches.step_sizes[i], MOVED)
            end, status = self.settle(self.walk(f.to_box(searches.points[i]), step))
            height = end.height if end.feasibility == 0 else -np.inf
            self.spent += self.objective.nfev - began
            if status == Status.CLIMBING:
                self.wasted += self.objective.nfev - began
                if height < searches.heights[i]:
                    continue  # the solver fell off a cliff, so the next begins where this one did
            # The sturdier searches cannot repair a point, and cost too much for a poor fit.
            hopeless = height == -np.inf or (self.poor(height) and not self.first)
            if status == Status.CLIMBING and hopeless:
                status = Status.SPENT
            searches.points[i], searches.heights[i] = f.from_box(end.point), height
            if status in (Status.CORNER, Status.RIDGE):
                status = self.beside_ridges(searches.points[i], height, status)
            searches.status[i] = status
            searches.step_sizes[i] = min(step, 10 * NUDGE)
            archive.add(searches[i : i + 1])

    def beside_ridges(self, point: Floats, height: float, status: Status) -> Status:
        """A top as high as a known ridge is on one too, though a solver came back to it by chance.

        It is that same ridge if a level line joins them.
        """
        f = self.f
        archive = self.archive
        slack = self.slack(height)
        alike = np.abs(archive.heights - height) <= slack
        alike &= archive.records["status"] == Status.RIDGE
        if not alike.any():
            return status
        here = np.tile(f.fold(point), (alike.sum(), 1))
        others = f.towards(here, f.fold(archive.points[alike]))
        floors = archive.heights[alike]
        parted = hill_valley(f.in_cube, here, others, floors - 2 * slack, WAYPOINTS)
        joined = np.flatnonzero(alike)[~parted]
        if len(joined) and height > archive.heights[joined[0]]:
            archive.move(joined[0], point, height)
        return Status.KNOWN if len(joined) else Status.RIDGE

    def settle(self, end: End) -> tuple[End, Status]:
        """Solve again from beside the end, until the solver comes back to the same height."""
        for _ in range(self.attempts):
            if self.known(end.point, end.height):
                return end, Status.KNOWN
            if end.height == -np.inf or (self.poor(end.height) and not end.finished):
                break
            if end.finished and self.archive.too_low(np.array(end.height + end.climbed)):
                return end, Status.SPENT
            nudge = self.rng.standard_normal(len(end.point)) * ~self.space.whole * NUDGE
            nearby = self.space.box.reflect(end.point + nudge * self.sizes(end.point))
            again = self.walk(nearby, NUDGE)
            better = again if again.beats(end) else end
            rise = abs(again.height - end.height)
            gap = np.abs(self.space.way(end.point, again.point) / self.sizes(end.point)).max()
            back = gap < BACK and self.attempts > 1  # on a steep crest SLSQP can be back by chance
            allowed = self.slack(end.height)
            if back:
                allowed += LEVEL * again.climbed
            if rise <= allowed and end.feasibility == again.feasibility == 0:
                flat = gap > MOVED or self.on_plateau(better)
                return better, Status.RIDGE if flat else Status.CORNER
            end = better
            if end.feasibility < 0:
                break
        return end, Status.CLIMBING

    def sizes(self, point: Floats) -> Floats:
        """What lengths here are shares of: the box, or in a fit each parameter's own size."""
        width = self.space.box.width
        own = np.minimum(np.abs(point) + NUDGE * width, width)
        return own if self.objective.residuals else width

    def slack(self, height: float) -> float:
        """How much two solvers that reach one peak may differ in height."""
        differences = self.f.scale + abs(float(self.objective.best) - float(height))
        size = min(abs(height), OFFSET * differences)
        share = PRECISION if self.first else 0.0
        return float(self.f.tolerance(np.array(height)) + share * size)

    def poor(self, height: float) -> bool:
        """Whether this is a fit, and a better one is known."""
        best = np.array(self.objective.best)
        return bool(self.objective.residuals and height < best - self.f.tie(best))

    def known(self, point: Floats, height: float) -> bool:
        """Whether a confirmed peak, at least as high, is right beside this point."""
        points, heights = self.peaks
        reach = ARRIVING * self.archive.same_spot / SAME_SPOT
        allowed = ~self.space.whole * reach * self.sizes(point) + 1e-15 * self.space.box.width
        near = (np.abs(self.space.way(points, point)) <= allowed).all(axis=1)
        return bool(near.any() and heights[near].max() >= height - self.slack(height))

    def walk(self, point: Floats, step: float) -> End:
        """Solve for the real variables, then change a whole number, for as long as that pays."""
        end = first = self.solve(self.space.snap(point), step)
        before = None
        while end is not before and not self.known(end.point, end.height):
            before = end
            for move in self.moves:
                while (tried := self.beside(end, move)).beats(end, self.slack(end.height)):
                    end = tried
                    move = 2 * move
        return end._replace(climbed=first.climbed)

    def beside(self, end: End, move: Floats) -> End:
        """The best that the real variables can do, once whole numbers have changed."""
        point = end.point + move
        log = self.space.log & (move != 0)
        point[log] = np.log(np.maximum(np.exp(end.point[log]) + move[log], 1))
        point = self.space.snap(self.space.wrap(point))
        if (point == end.point)[move != 0].any():  # it is at a bound
            return end._replace(feasibility=-np.inf, height=-np.inf)
        return self.solve(point, 10 * NUDGE)

    def on_plateau(self, end: End) -> bool:
        """Whether a whole number can change at no cost."""
        slack = self.slack(end.height)
        return any(not end.beats(self.beside(end, move), slack) for move in self.moves)

    def solve(self, point: Floats, step: float) -> End:
        """One run of the solver, whose first step is about this share of the box."""
        least = LEAST_PARAMETER if self.objective.residuals else LEAST_SIZE
        local = Slopes(self.objective, point, self.f.coarseness, least)
        last = local.start
        finished = not local.real.any()
        first = local.read(last).fitness[0]

        def visit(x: Floats) -> None:
            nonlocal last
            last = x
            if self.known(local.point_at(x), local.read(x).fitness[0]):
                raise Lost

        if not finished and (first > -np.inf or self.descend is simplex):
            with quietly():
                last = self.descend(local, step, visit)
                finished = True
        height = local.read(last).fitness[0]
        violation = local.read(last).violation[0]
        climbed = abs(height - first) if min(height, first) > -np.inf else 0.0
        feasibility = -violation if height > -np.inf else -np.inf
        return End(feasibility, height, local.point_at(last), climbed, finished)
