"""The user's variables, and the plain box in which a method sees them."""

from typing import Any

import numpy as np

from niche_lib.core.arrays import Floats, Mask
from niche_lib.core.box import Box

ON_WALL = 1e-9  # as a share of the side


class Space:
    """It hides fixed variables, takes logarithms, and gives each whole number a cell of width 1.

    >>> space = Space([(0, 3), (1, 100), (7, 7)], integrality=[1, 0, 0], log_scale=[0, 1, 0])
    >>> space.to_user(space.box.from_unit(np.array([[0.3, 0.5]]))).round(9)
    array([[ 1., 10.,  7.]])
    """

    def __init__(
        self, bounds: Any, integrality: Any = None, periodic: Any = None, log_scale: Any = None
    ) -> None:
        box = Box.from_bounds(bounds)
        self.bounds = box
        whole = self._flags("integrality", integrality)
        cyclic = self._flags("periodic", periodic)
        log = self._flags("log_scale", log_scale)
        low = np.where(whole, np.ceil(box.low), box.low)
        high = np.where(whole, np.floor(box.high), box.high)
        self._refuse(low > high, "hold a whole number, as integrality is set")
        self._refuse(log & (low <= 0), "be above 0, as log_scale is set")
        wraps = whole & cyclic & (high - low == box.width) & (high > low)
        high[wraps] -= 1  # the upper bound is the same place as the lower
        self.free = high > low
        self._limits = Box(low, high)
        self._whole = whole
        self._log = log
        edges = np.array([low - whole / 2, high + whole / 2])
        edges[:, log] = np.log(edges[:, log])
        self.box = Box(*edges[:, self.free])
        self.whole = whole[self.free]
        self.periodic = cyclic[self.free]
        self.log = log[self.free]
        self._plain = self.free.all() and not (whole | log).any()

    def _flags(self, name: str, given: Any) -> Mask:
        flags = np.array(False if given is None else given, dtype=object)
        if flags.shape not in ((), (1,), self.bounds.low.shape) or not np.isin(flags, (0, 1)).all():
            raise ValueError(
                f"{name} is {given!r:.200}: give True or False, or a list with one for each of "
                f"the {self.bounds.n_dims} variables."
            )
        return np.full(self.bounds.n_dims, flags, dtype=bool)

    def _refuse(self, wrong: Mask, rule: str) -> None:
        if wrong.any():
            index = wrong.argmax()
            pair = f"({self.bounds.low[index]}, {self.bounds.high[index]})"
            raise ValueError(f"bounds[{index}] is {pair}: it must {rule} for that variable.")

    def to_user(self, points: Floats) -> Floats:
        """Points of ``box``, as the user's function takes them."""
        if self._plain:
            return points
        full = self._limits.low[None].repeat(len(points), axis=0)
        full[:, self.free] = points
        full[:, self._log & self.free] = np.exp(points[:, self.log])
        return self._limits.clip(np.where(self._whole, np.rint(full), full)) + 0.0  # never -0.0

    def from_user(self, points: Floats) -> Floats:
        """Undo ``to_user``."""
        x = self._limits.clip(points)[:, self.free]
        x[:, self.log] = np.log(x[:, self.log])
        return self.box.clip(x)

    def snap(self, points: Floats) -> Floats:
        """Move each whole number to the middle of its cell."""
        middles = self.from_user(self.to_user(np.atleast_2d(points))).reshape(points.shape)
        return np.where(self.whole, middles, points)

    def wrap(self, points: Floats) -> Floats:
        """Bring points into ``box``: round the circle where it is periodic, else onto the wall."""
        if self.periodic.any():
            turns = np.floor((points - self.box.low) / self.box.width)
            points = points - self.periodic * turns * self.box.width
        return self.box.clip(points)

    def way(self, start: Floats, end: Floats) -> Floats:
        """The step between points of ``box``, the short way round where it is periodic."""
        turns = np.rint((end - start) / self.box.width)
        return end - start - self.periodic * turns * self.box.width

    def gaps(self, a: Floats, b: Floats) -> Floats:
        """How far apart they are along each side, as shares of it."""
        return np.abs(self.way(a, b)) / self.box.width

    def on_wall(self, points: Floats) -> Mask:
        """Which of the user's points have a variable at one of its bounds."""
        walls = self.from_user(np.array([self._limits.low, self._limits.high]))
        touching = self.gaps(self.from_user(points), walls[:, None]) < ON_WALL
        return np.asarray((touching & ~self.periodic).any(axis=(0, 2)))
