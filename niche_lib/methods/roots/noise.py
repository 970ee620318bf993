"""How small the residuals can get at one point, given the noise and the rounding there."""

from typing import NamedTuple

import numpy as np

from niche_lib.core import Floats, Mask
from niche_lib.methods.roots.system import System, norm

LAST_DIGITS = 1e-15  # a move of this share of a variable's size is rounding
REACH = 0.1  # of the box: a root may be smeared this far, and anything wider is a region
RUNGS = 25  # probes on each side, from the last digits to that reach: each is about 4 times farther
COARSEST = (
    1e-4  # a step of this share of a residual's range may be a singular point, so it is no root
)
SAMPLE = 12  # values for each estimate of noise, which is then good to about a quarter
SIGMAS = 4  # noise explains this many standard deviations, and this many times that is clear of it

_T = (np.arange(SAMPLE) + np.sin(np.arange(SAMPLE) ** 2) / 4) / (SAMPLE - 1)  # uneven: no aliasing
_MISFIT = np.eye(SAMPLE) - np.vander(_T, 4) @ np.linalg.pinv(np.vander(_T, 4))  # of a cubic


class Floor(NamedTuple):
    """What probes round a point tell of each residual."""

    f: Floats  # its value, or the mean if that is random
    zero: Floats  # up to this size, it can't be told from zero
    rises: Mask  # it is clear of that on both sides, or on the only side that there is
    jumps: Mask  # it is not continuous here
    scale: Floats  # a step for each variable, over which the residuals outgrow their values here


def floor_at(system: System, x: Floats, f: Floats, rng: np.random.Generator) -> Floor:
    """Probe a line through ``x``, at every scale."""
    scatter = np.zeros(len(f))
    if (system.at(x) != f).any():
        draws = system(np.tile(x, (SAMPLE, 1)))
        scatter = (draws - draws[0]).std(axis=0, ddof=1)
        f = draws[0] + (draws - draws[0]).mean(axis=0)
    direction = system.inward(x) * rng.uniform(0.3, 1, len(system.real))
    ladder = direction * np.geomspace(LAST_DIGITS * system.size(x), REACH, RUNGS)
    steps = np.vstack([ladder, -ladder])
    probes = system.move(x, steps)
    change = np.abs(system(probes) - f)
    at_wall = system.space.on_wall(system.space.to_user(probes))
    change[RUNGS:][at_wall[RUNGS:] & (norm(system.step(x, probes) - steps) > 0)[RUNGS:]] = np.nan
    change = change.reshape(2, RUNGS, -1)  # side, rung, residual

    side = int(np.isnan(change[0]).sum() > np.isnan(change[1]).sum())
    rung = outgrown_at(np.nan_to_num(change[side]), f)
    scale = ladder[0] * (ladder[1] / ladder[0]) ** rung * (-1 if side else 1)
    noise = scatter if scatter.all() else roughness(system, x, scale / 3, scale)
    noise = SIGMAS * np.where(scatter > 0, scatter, noise)

    either = np.nan_to_num(np.fmax(*change))
    last_digits = np.maximum(either[0] - SIGMAS * scatter, 0)
    zero = noise + SIGMAS * last_digits
    near, far = either[:3].max(axis=0), either[RUNGS // 3]
    # A jump is all there at once. It stands out of the rounding, or is too large to be rounding.
    share = near / either.max(axis=0)
    sudden = (near > far / 2) & (scatter == 0) & (share > LAST_DIGITS**0.5)
    jumps = sudden & ((near > SIGMAS * noise) | (share > COARSEST))
    clear = (change > SIGMAS * zero).any(axis=1)
    rises = clear.any(axis=0) & (clear | np.isnan(change[:, -1])).all(axis=0)
    return Floor(f, zero, rises, jumps, np.abs(scale))


def outgrown_at(change: Floats, f: Floats) -> float:
    """The rung by which each residual has changed by several times its value, or its least step.

    That far off, a rounded residual has taken several steps, but its noise is still what it was.
    """
    change = np.maximum.accumulate(change)
    rungs = [0.0]
    for column, value in zip(change.T, np.abs(f), strict=True):
        moved = np.flatnonzero(column)
        if len(moved):
            wanted = 2 * SIGMAS * max(value, column[moved[0]])
            rungs.append(float(np.interp(np.log(wanted), np.log(column[moved]), moved)))
    return max(rungs)


def roughness(system: System, x: Floats, near: Floats, far: Floats) -> Floats:
    """Each residual's standard deviation about a cubic, along a stretch beside ``x``.

    Only roughness that survives zooming in on its worst place is rounding. A ripple or a kink
    turns smooth, and a lone jump at ``x`` is not in the stretch.
    """
    spreads = []
    followed = None
    for _ in range(4):
        steps = near + _T[:, None] * (far - near)
        f = system(system.move(x, steps))
        misfit = np.nan_to_num(_MISFIT @ (f - f[0]))
        spreads.append(norm(misfit.T) / (SAMPLE - 4) ** 0.5)
        if followed is None:
            followed = np.nan_to_num(spreads[0] / np.abs(f).max(axis=0)).argmax()
        worst = np.abs(np.diff(misfit[:, followed], 2)).argmax()
        near, far = steps[worst], steps[worst + 2]
    # One step of a staircase is less rough than many together, so each zoom may lose a half.
    kept = min(2**zoom * spread[followed] for zoom, spread in enumerate(spreads))
    return np.asarray(np.fmax(spreads[0] * kept / spreads[0][followed], np.min(spreads, axis=0)))
