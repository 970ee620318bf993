"""The user's function as the default method sees it: no units, no walls, and a known tolerance."""

import numpy as np

from niche_lib.core import BudgetSpent, Floats, Mask, Objective
from niche_lib.methods.shared.precision import EPS, coarseness_of, rounding_of

EASE = 0.04  # the share of each side, at either end, over which ``fold`` slows to a halt
OVERSHOOT = 1e-14  # folding a hair too far puts an optimum on a wall exactly on it
TOP_RANK = 32  # the scale comes from a sample's best few values, so that no penalty can set it
TOP_PART = 8  # in a small sample, from the best one in this many
STEEP = 1e3  # a median this many spreads below the best value shows a steep penalty
FINEST = 1e-10  # the least scale under such a penalty or in a fit, as a share of the spread
WOBBLE = 1e-13  # a function's last digits may change with the size of the batch: that is no noise
FEWEST_REPEATS = 4  # with fewer evaluations left, noise is not looked for
REPEATS = 100  # at one point: if the noise is underestimated, climbs never end
REPEATS_PART = 10  # the repeats take no more than one in this many of the evaluations left
ROUNDINGS = 4  # the rounding errors that a tolerance allows for
DEVIATIONS = 3  # and the standard deviations of the noise
TIE = 1e-5  # the share of the scale within which optima tie: a rough top's height is not exact
FINER = 100  # heights are resolved this much more finely than a given ``ftol``
SCREEN_POINTS = (0.15, 0.45, 0.75)  # few, since the screen must cost far less than a climb


def reflect(points: Floats) -> Floats:
    """Mirror points at the walls of the unit cube until they are inside it."""
    return np.asarray(np.abs(points - 2 * np.rint(points / 2)))


def fold(points: Floats) -> Floats:
    """Map all of space smoothly onto the unit cube.

    The map is straight in the middle, and a parabola near each wall, where it turns back. An
    optimum on a wall becomes a round hilltop, so no local search has to know about bounds.
    """
    inside = reflect(points)
    low, high = np.maximum(EASE - inside, 0), np.maximum(inside - (1 - EASE), 0)
    eased = (inside - EASE / 2 + (low * low - high * high) / (2 * EASE)) / (1 - EASE)
    return np.asarray((eased * (1 + 2 * OVERSHOOT) - OVERSHOOT).clip(0, 1))


def unfold(points: Floats) -> Floats:
    """The points of the unit cube that ``fold`` takes to these."""
    eased = (points + OVERSHOOT) / (1 + 2 * OVERSHOOT) * (1 - EASE)
    low, high = np.sqrt(2 * EASE * eased), 1 - np.sqrt(2 * EASE * (1 - EASE - eased))
    return np.select([low < EASE, high > 1 - EASE], [low, high], eased + EASE / 2)


class ScaledObjective:
    """Heights over folded space. Differences under ``resolution`` times their scale are ignored."""

    def __init__(self, objective: Objective, resolution: float = 1e-12) -> None:
        self.objective = objective
        self.resolution = resolution
        self.n_dims = objective.box.n_dims
        # What ``calibrate`` learns.
        self.spread = 0.0  # of a sample's best values
        self.steep = False  # whether the rest lie far below those, as under a penalty
        self.noise = 0.0  # its standard deviation
        self.rounding = EPS  # as a share of each value
        self.quantum = 0.0  # rounding by a fixed amount
        self.coarseness = EPS  # both kinds, as a share of a typical value
        self.reserve = 0  # evaluations kept back, to average noisy optima at the end
        self._largest_sample = 0

        self.periodic = objective.space.periodic
        self._circles = objective.space.periodic.any()

    @property
    def remaining(self) -> int:
        """The evaluations left in the budget, less those kept in ``reserve``."""
        return max(self.objective.remaining - self.reserve, 0)

    @property
    def scale(self) -> float:
        """What differences of height are judged against: the spread of a sample's best values.

        Under a steep penalty, or in a fit, even those are far worse than the best value is large.
        """
        if self.steep or self.objective.residuals:
            return min(self.spread, max(abs(self.objective.best), FINEST * self.spread))
        return self.spread

    @property
    def movable(self) -> Mask:
        """The variables that a climb adjusts. Whole numbers are stepped, unless there is noise."""
        return ~self.objective.space.whole | (self.noise > 0)

    def reflect(self, points: Floats) -> Floats:
        """The same places, inside the unit cube. A periodic variable goes round instead of back."""
        inside = reflect(points)
        return np.where(self.periodic, points % 1, inside) if self._circles else inside

    def fold(self, points: Floats) -> Floats:
        """As ``fold``, except that a periodic variable has no walls."""
        return np.where(self.periodic, points % 1, fold(points)) if self._circles else fold(points)

    def towards(self, start: Floats, end: Floats) -> Floats:
        """``end``, moved by whole turns to lie as near as it can to ``start``."""
        return end - self.periodic * np.rint(end - start) if self._circles else end

    def on_circles(self, points: Floats) -> Floats:
        """Bend each periodic side into a circle, so that its two ends are neighbours."""
        if not self._circles:
            return points
        angles = 2 * np.pi * points[:, self.periodic]
        circles = np.hstack([np.cos(angles), np.sin(angles)]) / (2 * np.pi)
        return np.hstack([points[:, ~self.periodic], circles])

    def to_box(self, points: Floats) -> Floats:
        """The same points in the objective's coordinates."""
        return self.objective.box.from_unit(self.fold(points))

    def from_box(self, points: Floats) -> Floats:
        """Undo ``to_box``, and move each whole number to the middle of its cell."""
        unit = self.objective.box.to_unit(self.objective.space.snap(points))
        return np.where(self.periodic, unit, unfold(unit))

    def __call__(self, points: Floats) -> Floats:
        """Heights of an array of points of any shape ``(..., n_dims)``, in one batch."""
        return self.in_cube(self.fold(points))

    def in_cube(self, points: Floats) -> Floats:
        """Heights of points already folded, where a straight line is straight in the box too."""
        points = np.where(self.periodic, points % 1, points) if self._circles else points
        rows = self.objective.box.from_unit(points).reshape(-1, self.n_dims)
        if self.reserve and len(rows) > self.remaining:
            raise BudgetSpent
        return self.objective(rows).reshape(points.shape[:-1])

    def calibrate(self, points: Floats, heights: Floats, values: Floats | None = None) -> None:
        """Learn the function's scale, precision and noise from an even sample, feasible or not.

        ``values`` are the residuals, if the heights come from those.
        """
        ranked = np.sort(heights[np.isfinite(heights)])[::-1]
        if len(ranked) <= self._largest_sample:
            return
        if self._largest_sample == 0 and self.remaining >= FEWEST_REPEATS:
            best = np.argmax(heights)
            read = self.objective.read
            again = read(self.to_box(points[[best]])).fitness[0]
            wobble = WOBBLE * max(abs(ranked[0]), abs(ranked[len(ranked) // TOP_PART]))
            if np.isfinite(again) and abs(again - heights[best]) > wobble:
                count = min(REPEATS, self.remaining // REPEATS_PART + 1)
                repeats = read(self.to_box(points[[best] * count])).fitness
                repeats = np.append(repeats[np.isfinite(repeats)], [again, heights[best]])
                self.noise = float(np.std(repeats, ddof=1))
                self.objective.noise = self.noise
                self.reserve = self.remaining // REPEATS_PART + 1
        self._largest_sample = len(ranked)
        self.spread = ranked[0] - ranked[min(TOP_RANK, len(ranked) // TOP_PART)]
        self.steep |= ranked[0] - ranked[len(ranked) // 2] > STEEP * self.spread > 0
        if not self.objective.space.whole.all():  # else short decimals are no sign of rounding
            self.rounding, self.quantum = rounding_of(ranked)
            self.coarseness = coarseness_of(ranked if values is None else values)
        fall = ranked[0] - ranked[len(ranked) // 2]
        if fall and not self.objective.residuals:
            # A large added constant uses up digits, as rounding does.
            self.coarseness = max(self.coarseness, EPS * abs(ranked[0]) / fall)

    def tolerance(self, heights: Floats) -> Floats:
        """The largest difference from these heights that rounding or noise could explain."""
        rounding = self.rounding * np.abs(np.where(np.isfinite(heights), heights, 0)) + self.quantum
        unseen = min(self.resolution * self.scale, self.objective.ftol / FINER or np.inf)
        return ROUNDINGS * rounding + unseen + DEVIATIONS * self.noise

    def tie(self, heights: Floats, share: Floats | float = TIE) -> Floats:
        """The largest difference from these heights at which two optima are equally good."""
        return 2 * self.tolerance(heights) + (self.objective.ftol or share * self.scale)

    def uphill_all_the_way(
        self, low: Floats, low_heights: Floats, high: Floats, high_heights: Floats
    ) -> Mask:
        """The screen: does the line from each low point to a high one rise at every step?"""
        floor = low_heights.copy()
        ceiling = high_heights + self.tolerance(high_heights)
        start, end = self.fold(np.array([low, high]))
        end = self.towards(start, end)
        rising = np.ones(len(low), dtype=bool)
        for share in SCREEN_POINTS:
            left = np.flatnonzero(rising)  # one fall settles a line, so it costs no more
            if len(left) == 0:
                break
            here = self.in_cube(start[left] + share * (end[left] - start[left]))
            rising[left] = (here >= floor[left] - self.tolerance(here)) & (here <= ceiling[left])
            floor[left] = here
        return rising
