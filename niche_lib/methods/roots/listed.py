"""The roots so far."""

import bisect
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats
from niche_lib.methods.roots.system import System


@dataclass(eq=False)
class Root:
    """A point that passed the check."""

    x: Floats
    f: Floats
    radius: Floats  # along each real variable, as a share of the box: no other root is this close
    zero: Floats  # the size up to which each residual counts as zero there
    flat: bool = False  # it is on a curve of roots
    bend: Floats | None = None  # a step over which the residuals are far from linear
    feasible: bool = True
    hits: int = 0  # solves from uniform starts that ended here, or another that came first
    visits: int = 0  # all solves that ended here
    found_at: int = 0


class Listed:
    """The isolated roots, those that break a constraint included, and some points of curves."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.roots: list[Root] = []
        self.on_curves: list[Root] = []
        n_dims = system.objective.box.n_dims
        self._x = np.empty((1, n_dims))
        # Sorted by their shadows on a skew line, so that a search need not look at them all.
        self._line = np.random.default_rng(0).uniform(1, 2, n_dims) * ~system.space.periodic
        self._shadows: list[float] = []
        self._sorted: list[Root] = []
        self._blur = 0.0  # the most that a root's radius moves a shadow

    @property
    def x(self) -> Floats:
        """The isolated roots, as rows."""
        return self._x[: len(self.roots)]

    def add(self, root: Root) -> None:
        """Enter a new isolated root."""
        if len(self.roots) == len(self._x):
            self._x = np.vstack([self._x, self._x])
        self._x[len(self.roots)] = root.x
        self.roots.append(root)
        shadow = self._shadow(root.x)
        place = bisect.bisect(self._shadows, shadow)
        self._shadows.insert(place, shadow)
        self._sorted.insert(place, root)
        self.widen(root)

    def widen(self, root: Root) -> None:
        """Make sure that a search looks as far as this root's radius."""
        self._blur = max(self._blur, 2 * float(root.radius.sum()))

    def at(self, x: Floats, radius: Floats | None = None) -> Root | None:
        """The root that ``x`` lies within the radius of: its own, or else the one given."""
        shadow = self._shadow(x)
        blur = self._blur if radius is None else max(self._blur, 2 * float(radius.sum()))
        first = bisect.bisect_left(self._shadows, shadow - blur)
        last = bisect.bisect_right(self._shadows, shadow + blur)
        others = self._sorted[first:last]
        if others:
            points, radii = np.array([r.x for r in others]), np.array([r.radius for r in others])
            radii = radii if radius is None else np.maximum(radii, radius)
            same = (np.abs(self.system.step(points, x)) <= radii).all(axis=1)
            if len(self.system.real) < len(x):
                same &= (points == x)[:, self.system.space.whole].all(axis=1)
            if same.any():
                return others[same.argmax()]
        return None

    def nearest(self, x: Floats, count: int, reach: float) -> list[Root]:
        """The few nearest roots within reach that have the same whole numbers."""
        space = self.system.space
        gaps = space.gaps(self.x, x)
        rows = np.flatnonzero((gaps <= reach * ~space.whole).all(axis=1))
        return [self.roots[row] for row in rows[np.argsort(gaps[rows].max(axis=1))[:count]]]

    def _shadow(self, x: Floats) -> float:
        box = self.system.objective.box
        return float(self._line @ ((x - box.low) / box.width))
