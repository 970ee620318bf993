"""The sequential niche technique's list of solutions, and the polish that the paper lacks.

Points lie in the unit cube, and ``height_of`` gives the fitness of a batch of them.
"""

import numpy as np

from niche_lib.core import Floats, Objective
from niche_lib.methods.shared.climbing import bfgs_update
from niche_lib.methods.shared.hill_valley import Fitness, hill_valley

FIRST_STEP = 1e-2  # a climb's probes begin at this length, and never pass it
LAST_STEP = 1e-8  # if probes this short find nothing higher, it is on a top
LONGEST_STRIDE = 0.05  # a longer one might leap to another hill
STRIDES = np.array([[0.25], [1.0], [3.0]])  # the multiples of the quasi-Newton step that are tried
SAME_PLACE = 1e-3  # tops this close are one, without a test
WAYPOINTS = (0.02, 0.13, 0.41, 0.73)  # uneven, to miss evenly spaced peaks


class Solutions:
    """The solutions so far: none worse than ``threshold``, and at most ``most`` of one height."""

    def __init__(self, objective: Objective, threshold: float | None, most: int) -> None:
        self._objective = objective
        self._most = most
        self._lowest = -np.inf if threshold is None else objective.sign * threshold
        self._x, self._heights = np.empty((0, objective.box.n_dims)), np.empty(0)
        self._best_seen, self._best_height = self._x, -np.inf
        self._range = 0.0  # of the first generation that has one
        self.cut_short = False

    def __len__(self) -> int:
        return len(self._x)

    def height_of(self, points: Floats) -> Floats:
        """Evaluate a batch of points."""
        heights = self._objective(self._objective.box.from_unit(points))
        if not self._range and np.isfinite(heights).any():
            self._range = float(np.ptp(heights[np.isfinite(heights)]))
        if not len(self):
            highest = heights.max()
            if highest > self._best_height and highest >= self._lowest:
                self._best_seen, self._best_height = points[[heights.argmax()]], highest
        return heights

    def so_far(self) -> tuple[Floats, Floats]:
        """The solutions in the box, and their fitness. Before the first, the best point seen."""
        x = self._x if len(self) else self._best_seen
        heights = self._heights if len(self) else np.full(len(x), self._best_height)
        return self._objective.box.from_unit(x), heights

    def add(self, x: Floats, height: float) -> Floats:
        """Step 4 of Algorithm 1: list a winner as it is. Returns the point to derate: itself."""
        if np.isfinite(height) and height >= self._lowest:
            if (np.abs(self._heights - height) <= 1e-6 * self._range).sum() >= self._most:
                self.cut_short = True
            else:
                self._x, self._heights = np.vstack([self._x, x]), np.r_[self._heights, height]
        return x

    def add_top_above(self, x: Floats, height: float) -> Floats:
        """List the top above a winner. Returns the point to derate: the top if new, else ``x``."""
        if not np.isfinite(height):
            return x
        budget = self._objective.remaining - len(WAYPOINTS)
        top, height, arrived = climb(self.height_of, x, height, budget)
        if not len(self):
            return self.add(top, height)
        if budget < 0 or not (arrived or height > self._heights.max()):
            return x
        near = int(np.linalg.norm(self._x - top, axis=1).argmin())
        ends = np.array([top, self._x[near]])
        heights = np.array([height, self._heights[near]])
        if not same_hill(self.height_of, ends, heights):
            return self.add(top, height)
        if height > self._heights[near]:
            self._x[near], self._heights[near] = top, height
        return x


def climb(height_of: Fitness, x: Floats, height: float, budget: int) -> tuple[Floats, float, bool]:
    """Go uphill from ``x``. Returns the end, its height, and whether that is a top.

    Each round probes a step either way along every axis, and tries three strides in the
    quasi-Newton (BFGS) direction. It moves to the best of these, or shortens the step. So slopes
    only suggest places, and a kink, a cliff or a hole in the function does no harm.
    """
    n_dims = len(x)
    step = FIRST_STEP
    compass = np.vstack([np.eye(n_dims), -np.eye(n_dims)])
    inverse: Floats | None = None
    last_x = x
    last_slope = np.zeros(n_dims)
    unit = 0.0
    for _ in range(min(budget // (2 * n_dims + len(STRIDES)), 100 + 10 * n_dims)):
        places = np.clip(x + step * compass, 0, 1)
        heights = height_of(places)
        rise = np.where(np.isfinite(heights), heights, height) - height
        unit = unit or float(np.abs(rise).max())  # so that the function's scale plays no part
        slope = (rise[:n_dims] - rise[n_dims:]) / (unit or 1.0) / (2 * step)
        free = ~(((x == 0) & (slope < 0)) | ((x == 1) & (slope > 0)))
        slope *= free
        if slope.any():
            inverse = _learn_curvature(inverse, x - last_x, (last_slope - slope) * free)
            stride = slope * step / np.abs(slope).max() if inverse is None else inverse @ slope
            stride *= free * LONGEST_STRIDE / max(LONGEST_STRIDE, 3 * np.abs(stride).max())
            ahead = np.clip(x + STRIDES * stride, 0, 1)
            places, heights = np.vstack([places, ahead]), np.r_[heights, height_of(ahead)]
        last_x = x
        last_slope = slope
        best = np.argmax(heights)
        if heights[best] > height:
            x, height = places[best], float(heights[best])
            step = float(np.clip(np.abs(x - last_x).max(), step / 10, min(2 * step, FIRST_STEP)))
        elif step <= LAST_STEP:
            return x, height, True
        else:
            step /= 10
    return x, height, False


def _learn_curvature(inverse: Floats | None, move: Floats, turn: Floats) -> Floats | None:
    """The BFGS update of the inverse Hessian, forgotten where the ground does not curve down."""
    if not move.any():
        return inverse
    bend = move @ turn
    if bend <= 1e-8 * np.linalg.norm(move) * np.linalg.norm(turn):
        return None
    if inverse is None:
        inverse = np.eye(len(move)) * bend / (turn @ turn)
    return bfgs_update(inverse, move, turn)


def same_hill(height_of: Fitness, ends: Floats, heights: Floats) -> bool:
    """Are two points side by side, or joined by a line that never dips below the lower one?"""
    low, high = ends[np.argsort(heights), None]
    if np.linalg.norm(high - low) < SAME_PLACE:
        return True
    return not hill_valley(height_of, low, high, heights.min(keepdims=True), WAYPOINTS)[0]
