"""How far the function's values can be trusted at one place. It may differ from place to place."""

import numpy as np

from niche_lib.core import Floats
from niche_lib.methods.auto.landscape import RESOLUTION, Landscape

CLEARLY = 10  # a change of height counts if it is so many errors
DRAWS = 8  # for each mean of a noisy function, at first
LINE_POINTS = 9  # for the roughness: five more than a cubic can fit
SPACINGS = (1e-7, 1e-5, 1e-3)  # between them, widened until rounding no longer makes them equal


def is_noisy(f: Landscape, point: Floats, height: float) -> bool:
    """Whether the same point gives another value. The last digits may vary with the batch."""
    again = float(f(point))
    wobble = RESOLUTION * max(abs(height), 0 if f.objective.noise else f.scale)
    return bool(np.isfinite(again) and abs(again - height) > wobble)


def look_for_noise(f: Landscape) -> None:
    """The best point so far is listed whatever it is, so it must not be a lucky draw."""
    objective, best = f.objective, f.objective.best
    if best > f.steady_up_to and not objective.noise and objective.remaining > 0:
        f.steady_up_to = best
        point = objective.box.to_unit(objective.best_at)
        if is_noisy(f, point, best):
            draws = np.nan_to_num(f(np.tile(point, (DRAWS, 1))), neginf=best)
            objective.noise = float(np.std(draws, ddof=1))


def mean_heights(f: Landscape, points: Floats, draws: int) -> tuple[Floats, float]:
    """The mean of so many draws at each point, and the standard error of a typical such mean."""
    if draws == 1:
        return f(points), 0.0
    heights = f(np.repeat(points[None], draws, axis=0))
    if not np.isfinite(heights).all():
        return np.full(len(points), -np.inf), 0.0
    return heights.mean(axis=0), float(np.sqrt(heights.var(axis=0, ddof=1).mean() / draws))


def roughness(f: Landscape, point: Floats, rng: np.random.Generator) -> float:
    """The numerical error here: what no cubic explains of the heights along a short line.

    The idea is that of Moré and Wild, "Estimating Computational Noise".
    """
    direction = rng.uniform(0.5, 1, f.n_dims) * np.where(point < 0.5, 1, -1) * f.real
    along = 1 + np.arange(LINE_POINTS) + rng.random(LINE_POINTS)  # uneven, so as to miss no ripple
    for spacing in SPACINGS:
        clear = min(100 * spacing, SPACINGS[-1])  # of any kink at the point itself
        line = point + np.outer(clear + spacing * along, f.sizes(point) * direction)
        heights = f.objective.read(f.to_box(line)).fitness
        if not np.isfinite(heights).all():
            return 0.0
        if len(np.unique(heights)) > LINE_POINTS / 2:
            break
    rises = heights - heights[0]
    return float(np.abs(rises - np.polyval(np.polyfit(along, rises, 3), along)).max())
