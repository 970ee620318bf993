"""The method of ``find_roots``: a SciPy solver from many starts, and a strict test of each end.

There are several kinds of start, and those that reach rare roots get more turns. Lengths are
shares of the box.
"""

from enum import IntEnum

import numpy as np

from niche_lib.core import BudgetSpent, Floats, Method, Objective, Search, Settings, Step
from niche_lib.core.listing import list_optima, verdict
from niche_lib.core.method import SPECIAL_OPTIONS
from niche_lib.core.result import format_point
from niche_lib.core.step import EVIDENCE
from niche_lib.methods.auto.sampling import EvenSample
from niche_lib.methods.roots.solving import bracketed, on_curve, solve, zero_level
from niche_lib.methods.shared.precision import EPS, coarseness_of
from niche_lib.methods.shared.slopes import Slopes, over_decades

PROMISING = 1e-5  # an end that seems farther than this from a root is not worth the test
SAME_SPOT = 1e-10  # roots closer than this are one, without a test
NEARBY = 0.01  # roots farther apart than this are two, without a test
BETWEEN = (0.38, 0.71)  # uneven, so as not to land on a third root
CURVE_POINTS = 10  # kept, since a curve of roots has infinitely many to offer
EVEN_SHARE = 0.3  # of the starts, whatever the others earn
FIRST_SAMPLE = 8  # points from which to tell the function's precision
FIRST_SCAN = 100  # points in the smallest scan for changes of sign
JITTER = 0.1  # it moves a guess off the roots that it was made from
SHOWN = 10  # starts in each snapshot


class Start(IntEnum):
    """The kinds of start."""

    EVEN = 0
    NEAR_WALLS = 1  # which roots often hug
    OVER_DECADES = 2  # spread evenly over the powers of ten
    CROSSED = 3  # some coordinates from each of two roots
    BEYOND = 4  # on from one root, away from another


BLIND = (Start.EVEN, Start.NEAR_WALLS, Start.OVER_DECADES)  # they use no root, so their hits count


class Roots:
    """The distinct roots so far, with the evidence for each."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.space = objective.space
        self.x, self.fitness = np.empty((0, objective.box.n_dims)), np.empty(0)
        self.evidence = np.zeros(0, EVIDENCE)
        self.visits = np.empty(0)
        self.coarseness = EPS
        self.ends: list[Floats] = []
        self.doubts: set[str] = set()

    def try_from(self, start: Floats, hits: int) -> float:
        """Solve from one start, and enter the root that it reaches. Returns how rare that one is."""
        local = Slopes(self.objective, self.space.snap(start), self.coarseness)
        x, distance = solve(local)
        point = local.point_at(x)
        self.ends.append(np.append(local.read(x).fitness, point))
        if distance > PROMISING and not (np.abs(local.values(x)) <= self.objective.ftol).all():
            return 0.0
        size = np.minimum(np.abs(point) + 1, self.space.box.width)
        known = len(self.x)
        gaps = np.abs(self.space.way(self.x, point) / size).max(axis=1)
        which = int(gaps.argmin()) if gaps.min(initial=1) < SAME_SPOT else self.examine(point)
        if which is None:
            return 0.0
        is_new = which == known
        self.evidence["hits"][which] += max(hits, 1) if is_new else hits
        self.visits[which] += 1
        return float(1 / self.visits[which])

    def scan(self, unit: Floats) -> None:
        """In one variable, look between neighbouring points for changes of sign."""
        x = self.objective.box.from_unit(np.sort(np.append(unit, [0, 1]))[:, None])
        signs = np.sign(self.objective.values(self.objective.read(x).answers)[:, 0])
        either_defined = ~np.isnan(np.fmax(signs[:-1], signs[1:]))
        for i in np.flatnonzero((signs[:-1] != signs[1:]) & either_defined):
            inside = (x[i] <= self.x[:, 0]) & (self.x[:, 0] <= x[i + 1])
            if inside.any():
                self.evidence["hits"][inside] += 1
            else:
                self.try_from(bracketed(Slopes(self.objective, x[i]), x[i], x[i + 1]), hits=1)

    def examine(self, point: Floats) -> int | None:
        """Refine this point. If it is a root, enter it unless it is known, and return its row."""
        local = Slopes(self.objective, point, self.coarseness, SAME_SPOT)
        x, _ = solve(local, polish=True)
        zero = zero_level(local, x)
        here = local.read(x)
        point = local.point_at(x)
        if here.violation[0] > 0 or not (np.abs(local.values(x)) <= zero).all():
            return None
        if len(x) and not zero.any():
            self.doubts.add(
                "A region where the residuals are exactly 0, as by underflow, is left out."
            )
            return None
        gaps = self.space.gaps(self.x, point).max(axis=1)
        near = (gaps < NEARBY) & (self.x == point)[:, self.space.whole].all(axis=1)
        if near.any():
            row = np.flatnonzero(near)[np.argsort(gaps[near])[0]]
            # Rounding smears a multiple root, so the points between two of its copies are zero too.
            way = self.space.way(point, self.x[row])[local.real]
            if all((np.abs(local.values(x + share * way)) <= 2 * zero).all() for share in BETWEEN):
                return int(row)
        flat = on_curve(local, x)
        if flat and self.evidence["flat"].sum() >= CURVE_POINTS:
            return None
        self.add(point, here.fitness[0], flat, 0)
        return len(self.x) - 1

    def add(self, point: Floats, fitness: float, flat: bool, hits: int) -> None:
        """Enter a new root."""
        record = np.array([(True, flat, hits, self.objective.nfev, 0)], EVIDENCE)
        self.x, self.fitness = np.vstack([self.x, point]), np.append(self.fitness, fitness)
        self.evidence = np.append(self.evidence, record)
        self.visits = np.append(self.visits, hits)

    def resume(self) -> None:
        """Keep the roots of an earlier search if they still hold, and solve from the rest of ``x0``."""
        objective, earlier = self.objective, self.objective.earlier
        fitness = objective(objective.starts)
        kept = np.zeros(len(objective.starts), dtype=bool)
        if earlier is not None and earlier.method == "roots":
            kept = -fitness == earlier.fun
            for row in np.flatnonzero(kept):
                self.add(objective.starts[row], fitness[row], earlier.flat[row], earlier.hits[row])
        for start in objective.starts[~kept]:
            self.try_from(start, hits=0)

    def start(self, kind: Start, unit: Floats, rng: np.random.Generator) -> Floats:
        """A start of this kind, made from a point of the unit cube or from the rarer roots."""
        box = self.objective.box
        if kind == Start.OVER_DECADES:
            return over_decades(self.objective, unit)
        if kind == Start.NEAR_WALLS:
            return box.from_unit((1 - np.cos(np.pi * unit)) / 2)
        if kind == Start.EVEN or len(self.x) < 2:
            return box.from_unit(unit)
        odds = 1 / self.visits
        a, b = self.x[rng.choice(len(self.x), 2, replace=False, p=odds / odds.sum())]
        guess = np.where(unit < 0.5, a, b) if kind == Start.CROSSED else a + (a - b) * unit
        return box.reflect(guess + JITTER * box.width * rng.standard_normal(box.n_dims))

    def snapshot(self) -> Step:
        """The roots, and where the solver has ended since the last snapshot."""
        ends = np.reshape(self.ends, (-1, self.x.shape[1] + 1))
        self.ends = []
        state = self.objective.report(ends[:, 1:], ends[:, 0], self.x, self.fitness)
        return Step(**state, evidence=self.evidence)


def choose_kind(earned: Floats, spent: Floats, rng: np.random.Generator) -> Start:
    """The next kind of start. Those that have earned most for their evaluations are likeliest."""
    if rng.random() < EVEN_SHARE:
        return Start.EVEN
    odds = (earned / spent) ** 2
    return Start(rng.choice(len(Start), p=odds / odds.sum()))


def search(objective: Objective, settings: Settings, rng: np.random.Generator) -> Search:
    """Solve from one start after another, until the budget is spent."""
    roots = Roots(objective)
    samples = [EvenSample(objective.box.n_dims, rng) for _ in Start]
    earned = np.ones(len(Start))
    spent = np.full(len(Start), 10.0 * objective.box.n_dims)
    scanning = objective.space.whole.tolist() == [False]
    next_scan = 0
    try:
        roots.resume()
        first = objective.box.from_unit(samples[0](min(FIRST_SAMPLE, objective.max_evals)))
        roots.coarseness = coarseness_of(objective.values(objective.read(first).answers))
        while True:
            if scanning and objective.nfev >= next_scan and objective.remaining > 1:
                roots.scan(samples[0](min(next_scan // 3 + FIRST_SCAN, objective.remaining // 3)))
                next_scan = objective.nfev * 5 // 4
            began = objective.nfev
            kind = choose_kind(earned, spent, rng)
            start = roots.start(kind, samples[kind](1)[0], rng)
            blind = kind in BLIND or len(roots.x) < 2
            earned[kind] += roots.try_from(start, hits=1 if blind else 0)
            spent[kind] += objective.nfev - began
            if len(roots.ends) >= SHOWN:
                yield roots.snapshot()
    except BudgetSpent:
        step = roots.snapshot()
        yield step
    except (Exception, KeyboardInterrupt):  # the latest roots must not be lost
        objective.halted = True
        yield roots.snapshot()
        raise
    if len(roots.x) == 0 and objective.best > -np.inf:
        closest = format_point(objective.space.to_user(objective.best_at[None])[0])
        return (
            f"No start led to a root. The least sum of squares was {-objective.best:.3g}, at "
            f"{closest}: if that is far from 0, there may be none. {' '.join(sorted(roots.doubts))}"
        ).strip()
    rows = list_optima(objective, step, with_best=False)
    return verdict(objective, rows, sorted(roots.doubts), "roots")


METHOD = Method(Settings, search, name="roots", honours=SPECIAL_OPTIONS)
