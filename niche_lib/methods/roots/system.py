"""The equations, as the solver and the check see them.

Points are rows in the box. A step moves the real variables only, by shares of their sides.
"""

import numpy as np

from niche_lib.core import Floats, Objective
from niche_lib.methods.shared.precision import coarseness_of
from niche_lib.methods.shared.slopes import Slopes, quietly

TYPICAL = 0.01  # a variable at 0 has no size of its own: take this share of its side, or of 1


class System:
    """The residuals and their Jacobians, for many points at once."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.space = objective.space
        self.real = np.flatnonzero(~self.space.whole)
        self.width = objective.box.width[self.real]
        self.seen_nonzero = np.zeros(1, dtype=bool)  # for each residual, at any point so far
        self._least_size = TYPICAL * np.minimum(self.width, 1)
        self._columns = self.real if self.space.whole.any() else slice(None)
        self._errors = np.geterr()

    def __call__(self, x: Floats) -> Floats:
        """The residuals, shape ``(k, m)``. A row is all NaN if any of it is not finite."""
        with np.errstate(**self._errors):  # the user's own, whatever the caller has silenced
            f = self.objective.values(self.objective.read(x).answers)
        defined = np.asarray(np.isfinite(f).all(axis=1))
        if not defined.any():  # a lone NaN does not tell how many residuals there are
            return np.full((len(x), len(self.seen_nonzero)), np.nan)
        if not defined.all():
            f = np.where(defined[:, None], f, np.nan)
        self.seen_nonzero = self.seen_nonzero | (np.abs(f) > 0).any(axis=0)
        return f

    def at(self, x: Floats) -> Floats:
        """The residuals at one point."""
        return np.asarray(self(x[None])[0])

    def size(self, x: Floats) -> Floats:
        """The size of each real variable, which sets its last digit, as a share of its side."""
        return np.asarray((np.abs(x[..., self._columns]) + self._least_size) / self.width)

    def move(self, x: Floats, step: Floats) -> Floats:
        """The point that a step leads to. It stops at a wall, and goes round a circle."""
        shift = np.zeros((*step.shape[:-1], x.shape[-1]))
        shift[..., self._columns] = step * self.width
        return self.space.wrap(x + shift)

    def step(self, start: Floats, end: Floats) -> Floats:
        """Undo ``move``."""
        way = self.space.way(start, end) if self.space.periodic.any() else end - start
        return np.asarray(way[..., self._columns] / self.width)

    def inward(self, x: Floats) -> Floats:
        """For each real variable, the sign of a step towards the middle of the box."""
        low = self.objective.box.low
        return np.where((x - low)[..., self._columns] < self.width / 2, 1.0, -1.0)

    def differences(self, x: Floats, f: Floats, h: Floats) -> Floats:
        """Jacobians, shape ``(k, m, n)``, by a step of ``h[k, j]`` along each variable ``j``."""
        k, n = h.shape
        moved = self.move(x, h)
        around = np.repeat(x[:, None], n, axis=1)
        around[:, np.arange(n), self.real] = moved[:, self._columns]
        rises = self(around.reshape(k * n, -1)).reshape(k, n, -1) - f[:, None]
        return np.asarray((rises / self.step(x, moved)[:, :, None]).transpose(0, 2, 1))

    def jacobians(self, x: Floats, f: Floats, h: Floats) -> Floats:
        """The user's ``jac`` if it is right, or else differences on a side that has values."""
        objective = self.objective
        if objective.trusts_jac is None:
            with quietly():  # this compares ``jac`` with differences, and warns if it is wrong
                Slopes(objective, x[0], coarseness_of(f)).slopes(x[0, self.real])
        if objective.trusts_jac:
            answers = objective.read(x).answers if objective.jac is True else f
            given = [objective.derivatives(x[i], answers[[i]]) for i in range(len(x))]
            slopes = np.array(given)[:, :, self.real] * self.width
        else:
            h = h * self.inward(x)
            slopes = self.differences(x, f, h)
            again = np.isnan(slopes[:, 0]).any(axis=1)
            if again.any():
                behind = self.differences(x[again], f[again], -h[again])
                slopes[again] = np.where(np.isnan(slopes[again]), behind, slopes[again])
        return np.where(np.isfinite(slopes), slopes, 0.0)


def norm(vectors: Floats) -> Floats:
    """Euclidean lengths along the last axis."""
    return np.asarray(np.sqrt(np.einsum("...i,...i", vectors, vectors)))


def steepness(jacobian: Floats, otherwise: Floats | float = 1.0) -> Floats:
    """Each residual's steepest slope. Divided by it, a residual is a distance, and has no units."""
    slopes = np.abs(jacobian).max(axis=-1)
    return np.where(slopes > 0, slopes, otherwise)
