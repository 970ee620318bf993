"""Where to look next, and which of those places deserve a climb."""

import numpy as np

from niche_lib.core import Floats, Ints
from niche_lib.methods.auto.archive import TINY, Archive, LocalSearches, Status, nearest_better
from niche_lib.methods.auto.scaled import ScaledObjective
from niche_lib.methods.shared.slopes import over_decades

LEAST_ISOLATION = 1e-5  # a point closer than this to a better one is a copy of it
CANDIDATES = 6  # points screened for each start, since most fail
EXTRA = 4  # and this many besides
SCREEN_BUDGET = 24  # evaluations left for each one screened, so that some remain for the climbs
WIDEST_START = 0.1  # a larger first step would leave the hill
WIDEST_START_FOR_BEST = 0.2  # which matters less if only the best peaks count
KEPT = 0.6  # the share of a fit that is kept, since a model is often right in part
NEAR_PEAKS = 32  # a pattern is local, so a guess draws on only this many neighbours


class EvenSample:
    """An endless supply of Sobol points, which fill the cube more evenly than random ones."""

    def __init__(self, n_dims: int, rng: np.random.Generator) -> None:
        from scipy.stats import qmc  # slow to import, so not before it is needed

        # The keyword for the generator was renamed in SciPy 1.15, and the old one still works.
        self._sobol = qmc.Sobol(n_dims, bits=53, seed=int(rng.integers(2**63)))
        self._sobol.random(1)  # SciPy warns if the first draw is not a power of two

    def __call__(self, count: int) -> Floats:
        return np.asarray(self._sobol.random(count))


def for_fitting(f: ScaledObjective, samples: Floats, rng: np.random.Generator) -> Floats:
    """Spread half the samples over powers of ten, and let half keep some of the best fit."""
    samples[1::2] = f.from_box(over_decades(f.objective, samples[1::2]))
    kept = rng.random(samples.shape) < KEPT
    borrows = (np.arange(len(samples)) % 4 >= 2) & ~kept.all(axis=1) & (f.objective.best > -np.inf)
    return np.where(kept & borrows[:, None], f.from_box(f.objective.best_at), samples)


def choose_starts(
    f: ScaledObjective,
    archive: Archive,
    points: Floats,
    heights: Floats,
    count: int,
    *,
    unscreened: int,
) -> LocalSearches:
    """Up to ``count`` points that seem to stand on hills not yet climbed, likeliest first.

    A point far from anything higher is probably the best sample of its own hill. It is passed
    over if the ground rises steadily from it to that higher point, or to a known peak. That test
    is fooled on the flank of a narrow ridge, so ``unscreened`` of those may still be chosen.
    """
    points, heights = np.vstack([archive.points, points]), np.append(archive.heights, heights)
    order = np.argsort(-heights, kind="stable")[: np.isfinite(heights).sum()]
    points, heights = points[order], heights[order]
    distance, above = nearest_better(f.on_circles(points))
    queue = np.flatnonzero((order >= len(archive)) & (distance > LEAST_ISOLATION))
    queue = queue[np.argsort(-distance[queue], kind="stable")][: CANDIDATES * count + EXTRA]

    def not_below(who: Ints, tops: Floats, top_heights: Floats) -> Ints:
        same = (heights[who] <= top_heights) & (points[who] != tops).any(axis=1)
        low = who[same]
        same[same] = f.uphill_all_the_way(points[low], heights[low], tops[same], top_heights[same])
        return np.asarray(who[~same])

    if unscreened < count and f.remaining >= SCREEN_BUDGET:
        passed = queue[: f.remaining // SCREEN_BUDGET]
        passed = not_below(passed, points[above[passed]], heights[above[passed]])
        for rank in (1, 2)[: len(archive)]:  # the nearest known peak, then the next
            peak = archive.tree.query(points[passed], [rank])[1][:, 0]
            passed = not_below(passed, archive.points[peak], archive.heights[peak])
        queue = np.append(passed, queue[~np.isin(queue, passed)][:unscreened])
    chosen = queue[:count]
    widest = WIDEST_START_FOR_BEST if archive.only_best else WIDEST_START
    step_sizes = np.minimum(distance[chosen] / (2 * archive.diagonal), widest)
    return LocalSearches.at(points[chosen], heights[chosen], step_sizes)


def sightings(archive: Archive, samples: Floats, heights: Floats, count: int) -> Floats:
    """The known peaks that this sample would have led to, had they not been known.

    Known peaks keep starts away, so climbs alone would seldom find one twice. A peak counts if
    it is the nearest higher point to one of the ``count`` most isolated samples.
    """
    order = np.argsort(-heights, kind="stable")[: np.isfinite(heights).sum()]
    if len(archive) == 0 or len(order) == 0:
        return archive.points[:0]
    isolation = nearest_better(archive.f.on_circles(samples[order]))[0]
    tops = np.argsort(-isolation, kind="stable")[:count]
    distance, peak = archive.tree.query(samples[order[tops]])
    seen = (distance < isolation[tops]) & (archive.heights[peak] >= heights[order[tops]])
    return np.asarray(archive.points[np.unique(peak[seen])])


def centre_of_rings(archive: Archive) -> Floats:
    """If the best peak is on a ridge, that may be a ring round a better one. One row, or none.

    The centre c is equally far from two points a and b of one ring: 2 (a - b) c = a a - b b.
    """
    f = archive.f
    ridge = archive.records["status"] == Status.RIDGE
    x, heights = f.fold(archive.points[ridge]), archive.heights[ridge]
    pairs = -np.diff(heights) <= f.tie(heights[1:])
    if pairs.sum() < f.n_dims or not ridge[0]:
        return x[:0]
    centre = np.linalg.lstsq(2 * np.diff(x, axis=0)[pairs], np.diff((x * x).sum(axis=1))[pairs])[0]
    return f.from_box(f.objective.box.from_unit(centre.clip(0, 1)[None]))


def echoes(archive: Archive, count: int, rng: np.random.Generator) -> Floats:
    """Guesses made from known peaks, since peaks often come in rows, mirror pairs and clusters."""
    known = archive.points
    wanted = archive.wanted
    promise = archive.promise()
    odds = wanted / max(wanted.sum(), 1) + 2 * promise / (promise.sum() + TINY)
    first, second = rng.choice(len(archive), (2, count), p=odds / odds.sum())
    bases, first = np.unique(first, return_inverse=True)
    _, around = archive.tree.query(known[bases], min(len(archive), NEAR_PEAKS))
    a, b = known[bases[first]], known[second]
    ranks = (around.shape[1] ** rng.random((2, count))).astype(int)  # mostly near neighbours
    near = known[around[first, ranks[0]]]
    other = known[around[first, ranks[1] - 1]]
    gap = np.linalg.norm(a - near, axis=1, keepdims=True)
    guesses = [
        np.where(rng.random(a.shape) < 0.5, a, b),  # some coordinates from each of two
        b + (a - near),  # the step between two neighbours, taken from a third
        a + (other - near),  # a step between two of its neighbours
        a + rng.standard_normal(a.shape) * gap / archive.diagonal * rng.random((count, 1)),
    ]
    return archive.f.reflect(np.stack(guesses)[np.arange(count) % len(guesses), np.arange(count)])
