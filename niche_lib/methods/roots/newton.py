"""Newton's method for one point, as the check needs it. Lengths are shares of the box."""

import numpy as np

from niche_lib.core import Floats
from niche_lib.methods.roots.noise import LAST_DIGITS, REACH
from niche_lib.methods.roots.solver import PATIENCE, TINY
from niche_lib.methods.roots.system import System, norm, steepness

BETWEEN = (0.38, 0.71)  # shares of a step at which to probe; uneven, so that symmetry hides nothing
LINEAR = 0.05  # a linear model holds if it is wrong by less than this share of a step


def inverse(jacobian: Floats) -> Floats:
    """The left inverse, whatever the residuals' units; or NaN if there is none."""
    unit = steepness(jacobian)
    scaled = jacobian / unit[:, None]
    try:
        return np.asarray(np.linalg.inv(scaled) / unit)
    except np.linalg.LinAlgError:
        full_rank = np.linalg.matrix_rank(scaled) == scaled.shape[1]
        return np.asarray(np.linalg.pinv(scaled) / unit * (1 if full_rank else np.nan))


def bend_at(
    system: System, x: Floats, f: Floats, undo: Floats, h: Floats, rng: np.random.Generator
) -> Floats | None:
    """If the residuals are linear within ``h``, a step over which they would bend right round.

    They are if ``undo``, an inverse Jacobian, leads back to ``x`` from both sides. Then
    they have at most one root within ``h`` (Kantorovich), and the next may be about that step away.
    There is no such ``h`` at a multiple root, on a curve of roots, or at a singular point.
    """
    # One step of inverse iteration turns a random direction towards the one with the least slope.
    weakest = undo @ np.nan_to_num(
        rng.standard_normal(len(f)) / np.abs(undo).max(axis=0), posinf=0, neginf=0
    )
    weakest /= np.abs(weakest / h).max()
    if not np.isfinite(weakest).all():
        return None
    probes = system.move(x, np.outer([BETWEEN[1], -BETWEEN[0]], weakest))
    errors = (system(probes) - f) @ undo.T - system.step(x, probes)
    share = np.abs(errors / h).max()
    return np.asarray(errors[1] / (share**2 + TINY)) if share < LINEAR else None


def central_differences(system: System, x: Floats, f: Floats, h: Floats) -> Floats:
    """A Jacobian that is right to second order, or one-sided where only one side has values."""
    both = system.differences(np.array([x, x]), np.array([f, f]), np.array([h, -h]))
    known = np.isfinite(both)
    return np.asarray(np.where(known, both, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1))


def polish(system: System, x: Floats, f: Floats, h: Floats, zero: Floats) -> tuple[Floats, Floats]:
    """Newton's steps, until all residuals are within ``zero`` or the steps stop converging.

    It begins with differences of ``h``. Returns the best point and its residuals.
    """
    best, least = (x, f), np.inf
    records, idle = np.abs(f), 0
    strides = [np.inf] * PATIENCE
    while excess(f, zero).any():
        finest = LAST_DIGITS * system.size(x)
        jacobian = central_differences(system, x, f, np.maximum(h, finest))
        distance = np.nanmax(np.abs(excess(f, zero)) / steepness(jacobian, otherwise=0.0))
        if distance <= least:
            best, least = (x, f), distance
        if idle > 2 or strides[-1] == 0 or strides[-1] > max(strides[-PATIENCE:][:3]) / 2:
            break
        unit = steepness(jacobian)
        undo = np.linalg.pinv(jacobian / unit[:, None]) / unit
        trial, f = damped_newton(system, x, f, undo, zero)
        strides.append(np.abs(system.step(x, trial)).max())
        x, h = trial, np.full(len(h), strides[-1] / 2)
        falling = (np.abs(f) < 0.7 * records) & (records > zero) & (h > finest / 16).any()
        records = np.where(falling, np.abs(f), records)
        idle = 0 if falling.any() else idle + 1
    return best if excess(f, zero).any() else (x, f)


def excess(f: Floats, zero: Floats) -> Floats:
    """The residuals, with 0 for those that count as zero already."""
    return np.where(np.abs(f) <= zero, 0, f)


def damped_newton(
    system: System, x: Floats, f: Floats, undo: Floats, zero: Floats
) -> tuple[Floats, Floats]:
    """One step, halved while it ends at NaN, and several times if the next would be longer.

    That test is Deuflhard's. Unlike a fall in the residuals, it lets a step cut across a valley.
    """
    full = np.nan_to_num(-undo @ excess(f, zero))
    step = full * np.minimum(1, REACH / norm(full))
    overshoots = 0
    while (np.abs(step) > LAST_DIGITS / 16 * system.size(x)).any():
        trial = system.move(x, step)
        f_trial = system.at(trial)
        if not np.isnan(f_trial[0]):
            if overshoots == PATIENCE or norm(undo @ excess(f_trial, zero)) < norm(full):
                return trial, f_trial
            overshoots += 1
        step = step / 2
    return x, f


def passes_zero(system: System, x: Floats, step: Floats, zero: Floats) -> bool:
    """Whether the residuals vanish at the end of a step, or beside it, since a valley may bend."""
    x = system.move(x, step)
    f = system.at(x)
    if excess(f, zero).any() and len(step) > 1 and not np.isnan(f[0]):
        jacobian = central_differences(system, x, f, np.full(len(step), norm(step) / 8))
        unit = np.maximum(zero, LAST_DIGITS * np.abs(jacobian) @ system.size(x))
        unit[unit == 0] = 1
        sideways = np.linalg.svd(step[None])[2][1:].T
        undo = sideways @ np.linalg.pinv(jacobian @ sideways / unit[:, None]) / unit
        longest = norm(step)
        while 0 < norm(move := -undo @ excess(f, zero)) < longest:
            x = system.move(x, move)
            f, longest = system.at(x), norm(move) / 2
    return not excess(f, zero).any()
