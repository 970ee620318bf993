"""The solver: Levenberg-Marquardt steps with Broyden's updates, from many starts in lock-step.

It knows nothing of the roots so far, and does not judge where it ends. Lengths are shares of the
box.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from niche_lib.core import Floats, Ints, Mask
from niche_lib.methods.roots.system import System, norm, steepness

DIFFERENCE = 0.03  # a finite difference is this share of the last step: long, so noise is harmless
PATIENCE = 10  # a solve ends after this many steps that do not halve the residuals, or its square
CONVERGED = 1e-7  # or when its step is this share of the variables' sizes; the check does the rest
EPS = float(np.finfo(float).eps)
TINY = float(np.finfo(float).tiny)


@dataclass
class Solves:
    """Solves that are under way, one in each row."""

    x: Floats
    f: Floats
    source: Ints  # of its start
    radius: Floats  # of its trust region
    stride: Floats  # the length of its last step
    jacobian: Floats
    unit: Floats  # each residual is divided by this
    mark: Floats  # the residuals when they were last halved
    idle: Ints  # steps since then
    failures: Ints  # steps in a row that the model foretold badly
    steps: Ints
    cost: Ints  # in evaluations

    @classmethod
    def begin(cls, system: System, x: Floats, f: Floats, radius: Floats, source: Ints) -> Self:
        """New solves. They have no Jacobian yet, so they begin as if theirs had failed."""
        k, m = f.shape
        jacobian = np.zeros((k, m, len(system.real)))
        counts = (np.full(k, first) for first in (0, 2, 0, 0))
        unit = np.where(f == 0, 1.0, np.abs(f))
        return cls(x, f, source, radius, radius.copy(), jacobian, unit, f, *counts)

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, rows: Mask) -> Self:
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return type(self)(*map(np.concatenate, pairs))

    @property
    def distance(self) -> Floats:
        """Roughly how far each is from where its worst residual is zero."""
        return np.asarray(np.abs(self.f / self.unit).max(axis=1))


def damped_step(jacobian: Floats, f: Floats, radius: Floats) -> Floats:
    """Solve (J'J + damping I) step = -J'f, with a damping that keeps the step within ``radius``.

    The damping vanishes with ``f``, so the last steps are Newton's (Yamashita and Fukushima).
    """
    transposed = jacobian.transpose(0, 2, 1)
    normal = transposed @ jacobian
    diagonal = np.einsum("kii->ki", normal)
    damping = (norm(f) / (2 * radius)) ** 2
    diagonal += damping[:, None] + 16 * EPS * diagonal + TINY  # never singular, even by rounding
    step = -np.linalg.solve(normal, transposed @ f[:, :, None])[:, :, 0]
    return np.where(np.isfinite(step), step, 0.0)


def measure(system: System, s: Solves) -> None:
    """Measure the Jacobian afresh wherever Broyden's has failed twice."""
    stale = s.failures == 2
    if stale.any():
        x = s.x[stale]
        h = np.maximum(DIFFERENCE * s.stride[stale, None], CONVERGED * system.size(x))
        before = system.objective.nfev
        jacobian = system.jacobians(x, s.f[stale], h)
        s.cost[stale] += (system.objective.nfev - before) // len(x)
        s.unit[stale] = steepness(jacobian, otherwise=s.unit[stale])
        s.jacobian[stale] = jacobian / s.unit[stale][:, :, None]


def advance(system: System, s: Solves) -> Mask:
    """Take one step in every solve. Returns which of them have ended."""
    if len(system.real) == 0:
        return np.ones(len(s), dtype=bool)
    measure(system, s)
    f = s.f / s.unit
    trial = system.move(s.x, damped_step(s.jacobian, f, s.radius))
    step = system.step(s.x, trial)
    moving = (np.abs(step) > CONVERGED * system.size(s.x)).any(axis=1)
    f_trial = s.f.copy()
    if moving.any():
        f_trial[moving] = system(trial[moving])
    s.cost += moving

    # The gain ratio: how much of the fall that the linear model foretold came true.
    foretold = f + (s.jacobian @ step[:, :, None])[:, :, 0]
    before, after = norm(f), norm(f_trial / s.unit)
    gain = (before - after) / np.abs(before - norm(foretold))
    good = gain > 0.1
    s.stride = norm(step)
    s.radius = np.where(good, np.maximum(s.radius, 4 * s.stride), s.stride / 2)
    s.radius = np.where(good & (gain > 0.5), 2 * s.radius, s.radius)
    s.failures = np.where(good, 0, s.failures + 1)

    # Broyden's update: the least change that makes the Jacobian foretell this step.
    surprise = (f_trial / s.unit - foretold) / s.stride[:, None] ** 2
    surprise[~(moving & (after < 100 * before))] = 0
    s.jacobian += surprise[:, :, None] * step[:, None, :]

    better = (after < before)[:, None]
    s.x, s.f = np.where(better, trial, s.x), np.where(better, f_trial, s.f)
    halved = after < norm(s.mark / s.unit) / 2
    s.mark = np.where(halved[:, None], s.f, s.mark)
    s.idle = np.where(halved, 0, s.idle + 1)
    s.steps += 1
    return np.asarray(~moving | (s.idle >= PATIENCE) | (s.steps >= PATIENCE**2))
