"""One run of a solver, and the tests of where it ends. Lengths are shares of the box."""

import numpy as np
from scipy.optimize import brentq, least_squares, root

from niche_lib.core import Floats
from niche_lib.methods.shared.slopes import Lost, Slopes, quietly

MOST_STEPS = 200  # at a multiple root a solver gains only a digit in several steps
PATIENCE = 12  # the steps over which its progress is judged
PROGRESS = 0.7  # it is given up unless they shrink the residuals to this share
FINE = 1e-13  # ``zero_level`` looks this far from a point, which changes only its last digits
COARSE = 0.01  # and this far, which is clear of the root
CLEARLY = 1e9  # a residual is zero if it is this many times larger on both sides, that far off
SMALL = 1e-3  # in any case it must be no more than this share of the largest there
SINGULAR = 1e-4  # a direction with less slope than this may run along a curve of roots
NUDGE = 1e-3  # the step that way, to look for another root
TINY = 1e-300  # guards against division by zero
HUGE = 1e30  # stands for no value, since the solvers cannot compute with infinity


def solve(local: Slopes, polish: bool = False) -> tuple[Floats, float]:
    """The best point that a solver reaches, and roughly how far that is from a root.

    Each residual is divided by its slope at the start, so that its units do not matter.
    """
    start = local.start
    distances = [np.inf]
    best = start
    first = np.abs(local.values(start))

    def residuals(x: Floats) -> Floats:
        nonlocal best
        inside = np.clip(x, local.low, local.high)
        values = local.values(inside) / unit
        distance = np.abs(values).max()
        if distance < distances[-1]:
            best = inside
        distances.append(min(distances[-1], distance))
        if distances[-1] >= PROGRESS * distances[max(-PATIENCE, -len(distances))] or distance == 0:
            raise Lost
        # Powell's hybrid method knows no bounds, so the function goes on straight beyond them.
        # A large residual sends it back from where there is no value.
        return np.asarray(np.fmin(values + slopes @ (x - inside), HUGE).clip(-HUGE))

    def jacobian(x: Floats) -> Floats:
        slopes[:] = local.slopes(np.clip(x, local.low, local.high))[0] / unit[:, None]
        return np.array(slopes)

    if not (first.any() and len(start) and np.isfinite(first).all()):
        return start, np.inf if first.any() else 0.0
    with quietly():
        unit = np.linalg.norm(local.slopes(start)[0] * local.width, axis=1)
        unit = np.where(unit > 0, unit, np.where(first == 0, 1.0, first))
        slopes = local.slopes(start)[0] / unit[:, None]
        xtol = 1e-15 if polish else 1e-12
        if len(unit) == len(start):
            limits = {"xtol": xtol, "maxfev": MOST_STEPS, "diag": 1 / local.width}
            root(residuals, start, jac=jacobian, options=limits)
        else:
            limits = {"xtol": xtol, "max_nfev": MOST_STEPS, "x_scale": local.width, "gtol": None}
            least_squares(residuals, start, jacobian, (local.low, local.high), **limits)
    return best, distances[-1]


def bracketed(local: Slopes, low: Floats, high: Floats) -> Floats:
    """In one variable: where the residual changes sign between two points, or stops being NaN."""
    tried = []
    undefined = -np.nansum([local.values(low), local.values(high)])

    def residual(x: float) -> float:
        tried.append(np.array([x]))
        return float(np.nan_to_num(local.values(tried[-1])[0], nan=undefined))

    with quietly():
        brentq(residual, low[0], high[0], xtol=FINE**2 * local.width[0], disp=False)
    return min(tried[::-1], key=lambda x: -local.read(x).fitness[0])


def zero_level(local: Slopes, x: Floats) -> Floats:
    """For each residual, the size below which it counts as zero at this point.

    It does if a move in the last digits of ``x`` changes it by as much, or if it is a billion
    times larger on both sides, a little farther off. A small minimum, a pole, a jump and a tail
    that only tends to zero pass neither test.
    """
    objective = local.objective
    here = local.values(x)
    if objective.ftol or len(x) == 0:
        return np.full(len(here), objective.ftol)
    fine = FINE * (np.abs(x) + COARSE * np.minimum(local.width, 1))
    coarse = COARSE * np.minimum(local.width, 10 * (np.abs(x) + 1))
    moves = np.vstack([np.diag(fine), -np.diag(fine), np.diag(coarse), -np.diag(coarse)])
    values = objective.values(objective.read(local.point_at(x + moves)).answers)
    values = np.where(np.isfinite(values), values, here).reshape(2, 2, len(x), -1)
    change = np.abs(values[0] - here).max(axis=0).sum(axis=0)
    far = np.abs(values[1])
    by_rounding = np.minimum(change, SMALL * far.max(axis=(0, 1)))
    by_contrast = far.min(axis=0).max(axis=0) / CLEARLY
    return np.asarray(np.maximum(by_rounding, by_contrast))


def on_curve(local: Slopes, x: Floats) -> bool:
    """Whether this root is one of a continuous family."""
    objective = local.objective
    point = local.point_at(x)
    if len(x) < 2:
        return False
    with quietly():
        slopes = Slopes(objective, point).slopes(x)[0] * local.width
        _, sizes, directions = np.linalg.svd(
            slopes / (np.linalg.norm(slopes, axis=1)[:, None] + TINY)
        )
        if len(sizes) < len(x) or sizes[-1] < SINGULAR:
            for step in NUDGE * np.outer([1, -1], directions[-1] * local.width):
                beside = Slopes(objective, local.point_at(x + step))
                end, _ = solve(beside, polish=True)
                moved = np.linalg.norm(objective.space.gaps(beside.point_at(end), point))
                if NUDGE / 2 < moved < 2 * NUDGE:
                    return bool((np.abs(beside.values(end)) <= zero_level(beside, end)).all())
    return False
