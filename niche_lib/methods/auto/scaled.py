"""The user's function as the default method sees it: no units, no walls, and a known tolerance."""

import numpy as np

from niche_lib.core import Floats, Mask, Objective

EASE = 0.04  # the share of each side, at either end, over which ``fold`` slows to a halt
OVERSHOOT = 1e-14  # folding a hair too far puts an optimum on a wall exactly on it
TOP_RANK, TOP_PART = 32, 8  # the scale ignores all but a sample's top, so no penalty can set it
WOBBLE = 1e-13  # a function's last digits may change with the size of the batch: that is no noise
FEWEST_REPEATS, REPEATS = 4, 100  # at one point: if the noise is underestimated, climbs never end
REPEATS_PART = 10  # the repeats take no more than one in this many of the evaluations left
ROUND_NUMBER = 2**-6  # multiples of this fit in float32 by chance, so they tell nothing
ROUNDINGS, DEVIATIONS = 4, 3  # the rounding errors and the noise that a tolerance allows for
TIE = 1e-5  # the share of the scale within which optima tie: a rough top's height is not exact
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
    return np.asarray(np.clip(eased * (1 + 2 * OVERSHOOT) - OVERSHOOT, 0, 1))


class ScaledObjective:
    """Heights over folded space. Differences under ``resolution`` times their scale are ignored."""

    def __init__(self, objective: Objective, resolution: float = 1e-12) -> None:
        self.objective, self.resolution, self.n_dims = objective, resolution, objective.box.n_dims
        self.scale, self.noise, self.rounding = 0.0, 0.0, float(np.finfo(np.float64).eps)
        self.highest, self.highest_at = -np.inf, objective.box.low
        self._largest_sample = 0

    @property
    def remaining(self) -> int:
        """The evaluations left in the budget."""
        return self.objective.remaining

    def to_box(self, points: Floats) -> Floats:
        """The same points in the user's coordinates."""
        return self.objective.box.from_unit(fold(points))

    def __call__(self, points: Floats) -> Floats:
        """Heights of an array of points of any shape ``(..., n_dims)``, in one batch."""
        return self.in_cube(fold(points))

    def in_cube(self, points: Floats) -> Floats:
        """Heights of points already folded, where a straight line is straight in the box too."""
        rows = self.objective.box.from_unit(points).reshape(-1, self.n_dims)
        heights = self.objective(rows)
        if heights.max(initial=-np.inf) > self.highest:
            self.highest, self.highest_at = heights.max(), rows[heights.argmax()].copy()
        return heights.reshape(points.shape[:-1])

    def calibrate(self, points: Floats, heights: Floats) -> None:
        """Learn the function's scale, precision and noise from an even sample."""
        ranked = np.sort(heights[np.isfinite(heights)])[::-1]
        if len(ranked) <= self._largest_sample:
            return
        if self._largest_sample == 0 and self.remaining >= FEWEST_REPEATS:
            best = np.argmax(heights)
            again = self(points[[best]])[0]
            wobble = WOBBLE * max(abs(ranked[0]), abs(ranked[len(ranked) // TOP_PART]))
            if np.isfinite(again) and abs(again - heights[best]) > wobble:
                count = min(REPEATS, self.remaining // REPEATS_PART + 1)
                repeats = self(points[[best] * count])
                repeats = np.append(repeats[np.isfinite(repeats)], [again, heights[best]])
                self.noise = float(np.std(repeats, ddof=1))
        self._largest_sample = len(ranked)
        self.scale = ranked[0] - ranked[min(TOP_RANK, len(ranked) // TOP_PART)]
        spare_bits = np.frexp(ranked)[0] * 2**24 % 1  # a float32 has 24 significant bits
        single = not spare_bits.any() and (ranked % ROUND_NUMBER).any()
        self.rounding = float(np.finfo(np.float32 if single else np.float64).eps)

    def tolerance(self, heights: Floats) -> Floats:
        """The largest difference from these heights that rounding or noise could explain."""
        rounding = ROUNDINGS * self.rounding * np.abs(np.where(np.isfinite(heights), heights, 0))
        return rounding + self.resolution * self.scale + DEVIATIONS * self.noise

    def tie(self, heights: Floats, share: Floats | float = TIE) -> Floats:
        """The largest difference from these heights at which two optima are equally good."""
        return 2 * self.tolerance(heights) + share * self.scale

    def uphill_all_the_way(
        self, low: Floats, low_heights: Floats, high: Floats, high_heights: Floats
    ) -> Mask:
        """The screen: does the line from each low point to a high one rise at every step?"""
        floor, ceiling = low_heights.copy(), high_heights + self.tolerance(high_heights)
        start, end = fold(np.array([low, high]))
        rising = np.ones(len(low), dtype=bool)
        for share in SCREEN_POINTS:
            left = np.flatnonzero(rising)  # one fall settles a line, so it costs no more
            if len(left) == 0:
                break
            here = self.in_cube(start[left] + share * (end[left] - start[left]))
            rising[left] = (here >= floor[left] - self.tolerance(here)) & (here <= ceiling[left])
            floor[left] = here
        return rising
