"""The fast local search: Newton's method in a trust region, with derivatives by differences."""

import numpy as np

from niche_lib.core import Floats, Ints, Mask
from niche_lib.methods.auto.archive import TINY, Archive, LocalSearches, Status
from niche_lib.methods.auto.scaled import ScaledObjective

MOST_STEPS, STEPS_PER_DIM = 100, 6  # a climb that takes longer is left to the evolution strategy
LAST_STEPS = 3  # Newton's method converges fast, so a search needs budget for only a few more
LAZY_DIMS = 4  # above this, cross terms are measured only when the model does badly without
HEBDEN_STEPS = 3  # a step need fit its trust region only roughly
FIRST_PROBE, PROBE_GROWTH = 50, 10  # a probe starts far shorter than a step, and must not leap
NARROWEST_PROBE, WIDEST_PROBE = 1e-12, 0.01  # above the rounding of a coordinate, and yet local
LEAST_DROP, DROP_SHARE = 300, 1e-4  # a probe should drop well clear of the tolerance, yet be short
POOR, GOOD, EXACT = 0.1, 0.5, 0.2  # they grade a model by its gain, or error, over its promise
SHRINK, WIDEST_REGION = 4, 0.2  # a region shrinks faster than it grows, and stays inside the box
STIFF = 30  # a direction is across a ridge if a step that way would cost this many promised gains
FARTHEST_BACK = 1e3  # in probes: farther than that, the way back to a ridge is guesswork
DOME, INSIDE = 10, 0.9  # a dome drops by clear tolerances, and its top is well inside the region
STEADY = 0.25  # at a kink, halving the probes changes the curvature by far more than this share
REACH = 0.3  # a step that ends within this share of its length from a known peak is bound for it
HOPE = 10  # a climb is too low only if this many times its outlook would not lift it to the best
SETBACKS, FORGIVEN = (5, 3), 0.5  # poor steps end a search; sooner if only the best are wanted
DENORMAL, FLAT, STEEP, HUGE = 1e-320, 1e-100, 1e30, 1e305  # guards that keep the arithmetic finite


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
        self.f, count, n = f, len(step_sizes), f.n_dims
        self.axes = np.tile(np.eye(n), (count, 1, 1))  # rows: the principal directions
        self.bend = np.zeros((count, n))  # the downward curvature along each
        self.widths = np.outer(np.minimum(step_sizes / FIRST_PROBE, WIDEST_PROBE), np.ones(n))
        self.radii, self.setbacks = step_sizes * np.sqrt(n), np.zeros(count)
        self.crossed = np.full(count, n <= LAZY_DIMS)

    def keep(self, which: Ints) -> None:
        """Drop all the other models."""
        for name in ("axes", "bend", "widths", "radii", "setbacks", "crossed"):
            setattr(self, name, getattr(self, name)[which])

    def fit(self, points: Floats, heights: Floats, can_cross: bool) -> Floats:
        """Fit each parabola afresh, and return its highest point within the trust region."""
        widths, crossed = self.widths, self.crossed & can_cross
        slope, curvature = measure(self.f, points, heights, self.axes * widths[..., None], crossed)
        self.tolerance = self.f.tolerance(heights) + DENORMAL
        slope = in_units(slope, self.tolerance) / widths
        curvature = in_units(curvature, self.tolerance) / (widths[:, :, None] * widths[:, None])
        self.broken = np.isnan(curvature).any(axis=(1, 2))
        slope[self.broken], curvature[self.broken] = 0, 0
        bend, rotation = np.linalg.eigh(curvature)
        self.steady = (np.abs(bend - self.bend) < STEADY * bend).all(axis=1)
        self.bend, self.axes, self.complete = bend, rotation.mT @ self.axes, crossed == can_cross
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
        promised, arrived, n = self.promised, self.arrived, self.f.n_dims
        poor, self.good = ~arrived & (gained < POOR * promised), gained > GOOD * promised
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

        searches.status[active] = status = models.judge(archive, goal, reached)
        stuck = (models.length == 0) & ~models.domed | models.broken
        stuck |= models.setbacks >= SETBACKS[archive.only_best]
        going = np.flatnonzero((status == Status.CLIMBING) & ~stuck)
