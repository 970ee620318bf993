"""The sturdy local search: an evolution strategy that learns the shape of its hill.

This is the matrix adaptation form of CMA-ES (Beyer and Sendhoff, "Simplify Your Covariance
Matrix Adaptation Evolution Strategy"), which needs no eigenvectors, for many searches at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from niche_lib.core import Floats, Ints, Mask
from niche_lib.methods.auto.archive import Archive, LocalSearches, Status
from niche_lib.methods.auto.scaled import ScaledObjective

DAMPING = 2.0  # it slows every change of the step size
MOST_GROWTH = 0.5  # in the step size's logarithm, so that it cannot leap in one generation
HASTE = 1.5  # the shape learns this much faster than usual, which even samples allow
CHECK_EVERY = 5  # generations between checks of who has finished, which take time
MOST_CHECKS = 200  # a search that crawls must not take the whole budget
CHECKS_PER_DIM = 60  # it gets more checks with more variables, since a shape takes longer to learn
LAST_CHECKS = 4  # a search needs budget for this many more, and one for each variable
PATIENCE = 6  # checks without progress, and two for each variable, before a search has stalled
HOPE = 50  # as for Newton's method, but larger, since gains are small until the shape is learnt
ENOUGH = 3e-4  # if only the best are wanted, a sharp top is climbed to this share of a tie
SHYNESS = 0.15  # one step size beyond a wall costs a broad search's sample this share of the ranks
SMALLEST_STEP = 1e-15  # about the rounding of a coordinate
LARGEST_STEP = 0.3  # samples then cover most of the box
PRESSED = 0.1  # a search with this share of its samples taboo is on the edge of a taboo region
CORNERED = 0.01  # and it is stuck there once its step size is this small
NUDGE = 1e-3  # a second climb begins this far away: off the spot, but on the same hill
RETURNED = NUDGE / 100  # its step size once it is back
MOVED = NUDGE / 10  # if it ends farther than this from the first, it did not come back
CLEARLY = 10  # at the same spot it must be higher by this many ties, or the first climb was as good


def usual_offspring(n_dims: int) -> int:
    """The samples in a generation: an even number, at least CMA-ES's ``4 + 3 ln n``."""
    return 2 * int(2.5 + 2 * np.log(n_dims))


class Gaussians:
    """A normal distribution for each search. A sample is ``mean + normal @ shape``."""

    def __init__(self, means: Floats, step_sizes: Floats, offspring: int) -> None:
        n = means.shape[1]
        self.means = means
        self.paths = np.zeros_like(means)
        self.offspring = offspring
        self.shapes = step_sizes[:, None, None] * np.eye(n)
        # The weights and learning rates of Hansen, "The CMA Evolution Strategy: A Tutorial".
        weights = np.log((offspring + 1) / 2) - np.log(np.arange(1, offspring // 2 + 1))
        self.weights = weights / weights.sum()
        parents = 1 / (self.weights**2).sum()
        self.path_rate = (parents + 2) / (parents + n + 5)
        self.path_gain = np.sqrt(parents * self.path_rate * (2 - self.path_rate))
        self.rank_one = 2 / ((n + 1.3) ** 2 + parents)
        rank_many = 2 * (parents - 1.75 + 1 / parents) / ((n + 2) ** 2 + parents)
        self.rank_many = min(1 - self.rank_one, HASTE * rank_many)
        self.unlearn = min(self.rank_many, (1 - self.rank_one - self.rank_many) / n)
        self.random_length = np.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n))

    def learn(self, ranked_normals: Floats) -> None:
        """Move to the better samples, stretch the way they lay, and shrink the way the worse lay."""
        chosen = ranked_normals[:, : len(self.weights)]
        worst = ranked_normals[:, ::-1][:, : len(self.weights)]
        worst = worst / np.sqrt((worst**2).mean(axis=2, keepdims=True))  # only directions count
        shift = self.weights @ chosen
        self.means = self.means + (shift[:, None] @ self.shapes)[:, 0]
        self.paths = (1 - self.path_rate) * self.paths + self.path_gain * shift
        stretch = (
            (1 - self.rank_one / 2 - self.rank_many / 2) * np.eye(shift.shape[1])
            + self.rank_one / 2 * self.paths[:, :, None] * self.paths[:, None]
            + self.rank_many / 2 * (chosen.mT * self.weights) @ chosen
            + self.unlearn / 2 * (np.eye(shift.shape[1]) - (worst.mT * self.weights) @ worst)
        )
        # Steps that keep pointing one way are too short; steps that cancel out are too long.
        straightness = np.linalg.norm(self.paths, axis=1) / self.random_length - 1
        growth = np.exp(np.minimum(self.path_rate / DAMPING * straightness, MOST_GROWTH))
        self.shapes = growth[:, None, None] * stretch @ self.shapes

    def step_sizes(self) -> Floats:
        """The largest standard deviation of each distribution along an axis."""
        return np.asarray(np.sqrt((self.shapes**2).sum(axis=1).max(axis=1)))

    def keep(self, which: Ints) -> None:
        """Drop all the other distributions."""
        self.means = self.means[which]
        self.shapes = self.shapes[which]
        self.paths = self.paths[which]


def even_normals(count: int, offspring: int, n: int, rng: Generator) -> Floats:
    """Normal samples at right angles to each other, and their opposites: they leave fewer gaps."""
    half = offspring // 2
    q, r = np.linalg.qr(rng.standard_normal((count, half // n + 1, n, min(n, half))))
    axes = (q * np.sign(r.diagonal(0, 2, 3))[:, :, None]).mT.reshape(count, -1, n)[:, :half]
    return np.asarray(np.hstack([axes, -axes]) * np.sqrt(rng.chisquare(n, (count, offspring, 1))))


class Check(NamedTuple):
    """What each search saw in the generations since the last check."""

    points: Floats  # its last best sample
    heights: Floats  # the height there
    top: Floats  # the highest height of all these generations
    middle: Floats  # their lowest median
    taboo: Floats  # the share of the samples that were taboo


def generations(
    archive: Archive, gaussians: Gaussians, taboo_radii: Floats, rng: Generator, *, broad: bool
) -> Check:
    """Sample, rank and learn until the next check. Taboo samples rank last, and cost nothing."""
    f = archive.f
    count = len(taboo_radii)
    offspring = gaussians.offspring
    rows = np.arange(count)
    taboo = np.zeros(count)
    top = np.full(count, -np.inf)
    middle = np.full(count, np.inf)
    for _ in range(CHECK_EVERY):
        normals = even_normals(count, offspring, f.n_dims, rng)
        samples = gaussians.means[:, None] + normals @ gaussians.shapes
        clearance = archive.clearance(f.reflect(samples)) if broad else np.zeros((count, offspring))
        depth = np.maximum(taboo_radii[:, None] - clearance, 0)
        heights = np.full(depth.shape, -np.inf)
        heights[depth == 0] = f(samples[depth == 0])
        taboo += (depth > 0).mean(axis=1) / CHECK_EVERY
        order = np.lexsort((-heights, depth))
        best = rows, order[:, 0]
        top = np.maximum(top, heights[best])
        middle = np.minimum(middle, heights[rows, order[:, offspring // 2]])
        if broad:  # a wall is a mirror, and a wide search would settle between a hill and its image
            corner = np.floor(gaussians.means[:, None])
            beyond = ((samples - samples.clip(corner, corner + 1)) ** 2) @ ~f.periodic
            penalty = SHYNESS * offspring * beyond / gaussians.step_sizes()[:, None] ** 2
            order = np.argsort(order.argsort(axis=1) + penalty, axis=1)
        gaussians.learn(normals[rows[:, None], order])
    return Check(samples[best], heights[best], top, middle, taboo)


def judge(
    archive: Archive, means: Floats, step_sizes: Floats, check: Check, baseline: Floats, stuck: Mask
) -> Ints:
    """The status of each search at a check. A later rule overrides an earlier one.

    A search's recent gain is measured up from its ``baseline``. One that is ``stuck`` has settled.
    """
    f = archive.f
    top = check.top
    with np.errstate(invalid="ignore", over="ignore"):  # some heights are -inf
        pinned = archive.only_best & (step_sizes < archive.same_spot)
        flat = top - check.middle <= np.maximum(f.tolerance(top), pinned * ENOUGH * f.tie(top))
        hope = top + HOPE * (top - baseline)
    status = np.where(archive.too_low(hope), Status.TOO_LOW, Status.CLIMBING)
    status[flat | (step_sizes < SMALLEST_STEP) | stuck] = Status.SETTLED
    status[flat & (step_sizes < RETURNED) & archive.ties(top)] = Status.CORNER
    status[archive.attracts(f.reflect(means), top, step_sizes)] = Status.KNOWN
    status[np.isneginf(top) & (check.taboo == 0)] = Status.SPENT
    status[(check.taboo > PRESSED) & (step_sizes < CORNERED)] = Status.KNOWN
    return status


def evolve(
    f: ScaledObjective,
    archive: Archive,
    searches: LocalSearches,
    rng: Generator,
    *,
    offspring: int,
    until: float = 0.0,
    taboo_radii: Floats | None = None,
    shapes: Floats | None = None,
) -> Floats:
    """Move searches uphill in lock-step, by ranks alone, so kinks and ripples do no harm.

    One whose step size falls below ``until`` stops early, still ``CLIMBING``, and may go on later
    with the ``shapes`` that this returns. A broad search has a taboo radius, and keeps that far
    from the wanted peaks, in the units of ``Archive.clearance``.
    """
    n = f.n_dims
    active = searches.climbing()
    broad = taboo_radii is not None
    shapes = np.tile(np.eye(n), (len(searches), 1, 1)) if shapes is None else shapes
    radii = np.zeros(len(searches)) if taboo_radii is None else taboo_radii
    gaussians = Gaussians(searches.points[active], searches.step_sizes[active], offspring)
    gaussians.shapes = gaussians.shapes @ shapes[active] * f.movable
    earlier = np.full(len(searches), -np.inf)
    record = np.full(len(searches), -np.inf)
    idle = np.zeros(len(searches))
    going = np.arange(len(active))
    for _ in range(int(MOST_CHECKS + CHECKS_PER_DIM * n**1.5 / np.sqrt(offspring))):
        cost = offspring * CHECK_EVERY
        going = going[searches.affordable(active[going], f.remaining, cost, LAST_CHECKS + n)]
        if len(going) == 0:
            break
        active = active[going]
        gaussians.keep(going)
        check = generations(archive, gaussians, radii[active], rng, broad=broad)
        searches.points[active] = check.points
        searches.heights[active] = check.heights
        step_sizes = gaussians.step_sizes()
        searches.step_sizes[active] = step_sizes
        shapes[active] = gaussians.shapes / step_sizes[:, None, None]
        gaussians.shapes *= np.minimum(LARGEST_STEP / step_sizes, 1)[:, None, None]

        baseline = np.minimum(check.middle, earlier[active])
        earlier[active] = check.middle
        progress = check.middle > record[active]
        record[active[progress]] = check.middle[progress] / 2 + check.top[progress] / 2
        idle[active] = np.where(progress, 0, idle[active] + 1)
        stalled = idle[active] > PATIENCE + 2 * n

        stuck = stalled & (until == 0)
        status = judge(archive, gaussians.means, step_sizes, check, baseline, stuck)
        searches.status[active] = status
        going = np.flatnonzero((status == Status.CLIMBING) & (step_sizes >= until) & ~stalled)
    searches.status[active[going]] = Status.SPENT
    return shapes


def confirm(f: ScaledObjective, archive: Archive, rng: Generator, *, last: bool) -> None:
    """Climb again from beside each place where the evolution strategy settled.

    It can stall on a slope, and it settles anywhere along a ridge. A second climb that ends
    higher takes the first one's place, and must be confirmed in its turn. One that ends elsewhere
    and lower proves nothing. If that was the ``last`` attempt, or the last that is affordable, the
    place is accepted where only the best are wanted, since it must still tie with them.
    """
    doubted = archive.unconfirmed()
    if not doubted.any():
        return
    points, heights = archive.points[doubted], archive.heights[doubted]
    nudges = NUDGE * rng.standard_normal(points.shape) * f.movable
    again = LocalSearches.at(points + nudges, heights, NUDGE)
    blank = Archive(f, only_best=archive.only_best)
    had = f.remaining
    offspring = usual_offspring(f.n_dims)
    tolerance = f.tolerance(heights)
    for until in (RETURNED, 0):  # one that comes straight back need not go all the way
        evolve(f, blank, again, rng, offspring=offspring, until=until)
        rise = again.heights - heights
        moved = np.linalg.norm(f.towards(points, f.reflect(again.points)) - points, axis=1) > MOVED
        back = (again.status == Status.CLIMBING) & ~moved & (rise <= tolerance)
        again.status[back] = Status.SETTLED

    settled = again.status == Status.SETTLED
    higher = rise > np.where(moved, 2 * tolerance, CLEARLY * f.tie(heights))
    level = settled & moved & (np.abs(rise) <= 2 * tolerance) & (f.noise == 0)
    last = last or f.remaining < 2 * (had - f.remaining)
    corner = settled & (~moved | (last and archive.only_best) | (f.noise > 0))
    cut_short = np.where(settled, last, f.remaining < CHECK_EVERY * offspring)
    archive.records["status"][doubted] = np.select(
        [level, corner, cut_short], [Status.RIDGE, Status.CORNER, Status.UNCHECKED], Status.SETTLED
    )
    doubted[doubted] = higher
    found_at = archive.records["found_at"][doubted]
    archive.remove(doubted)
    archive.add(again[higher], found_at)
