"""The fast local search: Newton's method in a trust region, with derivatives by differences."""

import numpy as np

from niche_lib.core import Floats, Ints, Mask
from niche_lib.methods.auto.archive import TINY, Archive, LocalSearches, Status
from niche_lib.methods.auto.scaled import ScaledObjective

MOST_STEPS = 100  # a climb that takes longer is left to the evolution strategy
STEPS_PER_DIM = 6  # it gets this many more for each variable
LAST_STEPS = 3  # Newton's method converges fast, so a search needs budget for only a few more
LAZY_DIMS = 4  # above this, cross terms are measured only when the model does badly without
HEBDEN_STEPS = 3  # a step need fit its trust region only roughly

# The probes that measure the slope and the curvature.
FIRST_PROBE = 50  # the first probe is this many times shorter than a step
PROBE_GROWTH = 10  # a probe grows by at most this factor in a step, so that it cannot leap
NARROWEST_PROBE = 1e-12  # well above the rounding of a coordinate
WIDEST_PROBE = 0.01  # any wider would not be local
LEAST_DROP = 300  # in tolerances: the ground should drop well clear of them along a probe
DROP_SHARE = 1e-4  # or by this share of the promised gain, which still keeps the probe short

# The trust region. A model is graded by what its step gains, as a share of what it promised.
POOR = 0.1  # below this the region shrinks
GOOD = 0.5  # above this it may grow
EXACT = 0.2  # a gain this close to the promise shows that the model fits
SHRINK = 4  # a region shrinks by this factor, which is faster than it grows
WIDEST_REGION = 0.2  # in diagonals, so that it stays inside the box
STIFF = 30  # a direction is across a ridge if a step that way would cost this many promised gains
FARTHEST_BACK = 1e3  # in probes: farther than that, the way back to a ridge is guesswork

# Ending a climb.
DOME = 10  # a dome drops by this many tolerances over the widest probe
INSIDE = 0.9  # and its top is within this share of the region's radius
STEADY = 0.25  # at a kink, halving the probes changes the curvature by far more than this share
REACH = 0.3  # a step that ends within this share of its length from a known peak is bound for it
HOPE = 10  # a climb is too low only if this many times its outlook would not lift it to the best
SETBACKS = 5  # this many poor steps end a search
SETBACKS_FOR_BEST = 3  # or this many, if only the best peaks are wanted
FORGIVEN = 0.5  # of a setback, for each step that is not one

# Guards that keep the arithmetic finite.
DENORMAL = 1e-320  # added to a tolerance, which is divided by
FLAT = 1e-100  # added to a curvature, likewise
STEEP = 1e30  # the largest change of height, in tolerances
HUGE = 1e305  # a larger difference of height counts as no number


def newton_cost(n_dims: int) -> int:
    """The evaluations in one full step: two for each axis, one for each pair, and the move."""
    return n_dims * (n_dims + 3) // 2 + 1


def finite_or_nan(values: Floats) -> Floats:
    """NaN passes through arithmetic in silence, where infinities would raise warnings."""
    return np.where(np.abs(values) < HUGE, values, np.nan)


def measure(
    f: ScaledObjective, points: Floats, heights: Floats, probes: Floats, crossed: Mask
) -> tuple[Floats, Floats]:
    """Slope and downward curvature along each search's probes, in units of those probes."""
    around = f(points[:, None] + np.concatenate([probes, -probes], axis=1))
    drop = finite_or_nan(heights[:, None] - around)
    ahead, behind = drop[:, : f.n_dims], drop[:, f.n_dims :]
    curvature = (ahead + behind)[:, :, None] * np.eye(f.n_dims)
    i, j = np.nonzero(~np.tri(f.n_dims, dtype=bool))  # each pair of axes
    rows = np.flatnonzero(crossed)
    corners = f(points[rows, None] + probes[rows][:, i] + probes[rows][:, j])
    cross = finite_or_nan(heights[rows, None] - corners) - ahead[rows][:, i] - ahead[rows][:, j]
    curvature[rows[:, None], i, j] = curvature[rows[:, None], j, i] = cross
    return (behind - ahead) / 2, curvature


def trusted_step(slope: Floats, bend: Floats, radius: Floats) -> Floats:
    """The step to the top of a parabola with these principal curvatures, kept within a radius."""
    # The least damping that keeps each coordinate within the radius; then Hebden's iteration.
    bend = np.maximum(bend, 0) + FLAT
    damping = np.maximum(np.abs(slope) / radius[:, None] - bend, 0).max(axis=1, keepdims=True)
    for _ in range(HEBDEN_STEPS):
        step = slope / (bend + damping)
        square = (step**2).sum(axis=1, keepdims=True)
        excess = np.maximum(np.sqrt(square) / radius[:, None] - 1, 0)
        damping += excess * square / ((step**2 / (bend + damping)).sum(1, keepdims=True) + TINY)
    return np.asarray(slope / (bend + damping))


def in_units(change: Floats, tolerance: Floats) -> Floats:
    """Count each search's changes of height in tolerances, so that their scale does not matter."""
    with np.errstate(over="ignore"):
        return np.asarray(np.clip(change.T / tolerance, -STEEP, STEEP).T)


class Parabolas:
    """A quadratic model of the ground round each search, and the radius where it is trusted."""

    def __init__(self, f: ScaledObjective, step_sizes: Floats) -> None:
        self.f = f
        count = len(step_sizes)
        n = f.n_dims
        self.axes = np.tile(np.eye(n), (count, 1, 1))  # rows: the principal directions
        self.bend = np.zeros((count, n))  # the downward curvature along each
        self.widths = np.outer(np.minimum(step_sizes / FIRST_PROBE, WIDEST_PROBE), np.ones(n))
        self.radii = step_sizes * np.sqrt(n)
        self.setbacks = np.zeros(count)
        self.crossed = np.full(count, n <= LAZY_DIMS)

    def keep(self, which: Ints) -> None:
        """Drop all the other models."""
        for name in ("axes", "bend", "widths", "radii", "setbacks", "crossed"):
            setattr(self, name, getattr(self, name)[which])

    def fit(self, points: Floats, heights: Floats, can_cross: bool) -> Floats:
        """Fit each parabola afresh, and return its highest point within the trust region."""
        widths = self.widths
        crossed = self.crossed & can_cross
        slope, curvature = measure(self.f, points, heights, self.axes * widths[..., None], crossed)
        self.tolerance = self.f.tolerance(heights) + DENORMAL
        slope = in_units(slope, self.tolerance) / widths
        curvature = in_units(curvature, self.tolerance) / (widths[:, :, None] * widths[:, None])
        self.broken = np.isnan(curvature).any(axis=(1, 2))
        slope[self.broken], curvature[self.broken] = 0, 0
        bend, rotation = np.linalg.eigh(curvature)
        self.steady = (np.abs(bend - self.bend) < STEADY * bend).all(axis=1)
        self.bend = bend
        self.axes = rotation.mT @ self.axes
        self.complete = crossed == can_cross
        slope = np.einsum("kij,ki->kj", rotation, slope)
        step = trusted_step(slope, bend, self.radii)
        self.length = np.linalg.norm(step, axis=1)
        self.promised = (slope * step - bend * step**2 / 2).sum(axis=1)
        self.arrived = self.promised < 1
        curved = (bend * WIDEST_PROBE**2 > DOME).all(axis=1)
        self.domed = curved & (self.length < INSIDE * self.radii)
        return np.asarray(points + np.einsum("ki,kij->kj", step, self.axes))

    def resize_probes(self, turn: int) -> None:
        """Suit each probe to the curvature along it. Its length alternates, to expose kinks."""
        drop = np.maximum(DROP_SHARE * np.abs(self.promised), LEAST_DROP)[:, None]
        widest = np.minimum(PROBE_GROWTH * self.widths.max(axis=1, keepdims=True), WIDEST_PROBE)
        ideal = np.sqrt(drop / (np.abs(self.bend) + FLAT))
        self.widths = np.clip(ideal, NARROWEST_PROBE, widest) / (1 + turn % 2)

    def regain_crest(self, goal: Floats, reached: Floats, heights: Floats) -> None:
        """A straight step falls off a curved ridge. Move its goal back by Newton's step across."""
        stiff = self.bend * self.length[:, None] ** 2 > STIFF * self.promised[:, None]
        short = in_units(reached - heights, self.tolerance) < GOOD * self.promised
        fell = np.flatnonzero(short & ~self.arrived & stiff.any(axis=1))
        if 0 < len(fell) * (2 * self.f.n_dims + 1) <= self.f.remaining:
            probes = (self.axes * self.widths[..., None])[fell]
            stiffness = np.where(stiff, self.bend * self.widths**2, np.inf)[fell]
            ahead, behind = finite_or_nan(self.f(goal[fell, None] + np.array([probes, -probes])))
            step = np.nan_to_num(in_units(ahead - behind, self.tolerance[fell]) / 2 / stiffness)
            goal[fell] += np.einsum("ki,kij->kj", step.clip(-FARTHEST_BACK, FARTHEST_BACK), probes)
            reached[fell] = self.f(goal[fell])

    def resize_regions(self, gained: Floats) -> None:
        """Trust the next parabola as far as this one deserved."""
        promised = self.promised
        arrived = self.arrived
        n = self.f.n_dims
        poor = ~arrived & (gained < POOR * promised)
        self.good = gained > GOOD * promised
        self.exact = abs(gained - promised) < EXACT * promised
        longer = np.clip(2 * self.length, self.radii, WIDEST_REGION * n**0.5)
        self.radii = np.where(poor, self.length / SHRINK, np.where(self.good, longer, self.radii))
        self.crossed = (n <= LAZY_DIMS) | arrived | ~self.exact
        self.setbacks = np.maximum(self.setbacks + np.where(poor | arrived, 1, -FORGIVEN), 0)

    def judge(self, archive: Archive, goal: Floats, reached: Floats) -> Ints:
        """The status of each search after its step."""
        status = np.full(len(goal), Status.CLIMBING)
        sure = np.flatnonzero(self.domed & self.exact & self.steady)
        hope = reached[sure] + HOPE * self.promised[sure] * self.tolerance[sure]
        status[sure[archive.too_low(hope)]] = Status.TOO_LOW
        close = np.flatnonzero(self.domed & self.good)
        known = archive.holds(
            self.f.reflect(goal[close]), reached[close], REACH * self.length[close]
        )
        status[close[known]] = Status.KNOWN
        status[self.arrived & self.domed & self.steady & self.complete] = Status.ROUND_TOP
        return status


def newton_climb(f: ScaledObjective, archive: Archive, searches: LocalSearches) -> None:
    """Move searches uphill in lock-step.

    One has reached a ``ROUND_TOP`` when nothing is left to gain and probes of two different
    lengths agree that the ground curves down in every direction. Saddles, kinks, ridges and noise
    all fail that test, and leave the search to the evolution strategy.
    """
    active = searches.climbing()
    models = Parabolas(f, searches.step_sizes[active])
    going = np.flatnonzero(np.isfinite(searches.heights[active]))
    for turn in range(MOST_STEPS + STEPS_PER_DIM * f.n_dims):
        # Where a full step is too dear, the test makes do with the principal directions.
        can_cross = f.remaining >= 2 * newton_cost(f.n_dims)
        cost = newton_cost(f.n_dims) if can_cross else 2 * f.n_dims + 1
        going = going[searches.affordable(active[going], f.remaining, cost, LAST_STEPS)]
        if len(going) == 0:
            return
        active = active[going]
        models.keep(going)

        heights = searches.heights[active]
        goal = models.fit(searches.points[active], heights, can_cross)
        reached = f(goal)
        models.resize_probes(turn)
        models.regain_crest(goal, reached, heights)
        gained = in_units(reached - heights, models.tolerance)
        up = gained > 0
        searches.points[active[up]], searches.heights[active[up]] = goal[up], reached[up]
        models.resize_regions(gained)

        status = models.judge(archive, goal, reached)
        searches.status[active] = status
        stuck = (models.length == 0) & ~models.domed | models.broken
        stuck |= models.setbacks >= (SETBACKS_FOR_BEST if archive.only_best else SETBACKS)
        going = np.flatnonzero((status == Status.CLIMBING) & ~stuck)
