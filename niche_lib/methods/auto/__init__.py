"""The default method: survey the box, climb each hill once, and keep an archive of the peaks.

The main loop, ``search``, picks starts with ``sampling``, climbs with ``trust_region``, SciPy's
``solvers`` and ``cma`` in turn, enters the peaks in the ``archive``, and makes a ``report``. All of
them see the function through ``scaled``.
A constant's comment says what it is for. Unless a source is named, its exact value was found by
trial on the design problems, which include the CEC 2013 suite. Lengths are shares of the box.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from niche_lib.core import BudgetSpent, Floats, Ints, Method, Objective, Search, Settings
from niche_lib.core.method import SPECIAL_OPTIONS
from niche_lib.core.settings import choice, flag, operator
from niche_lib.methods.auto.archive import TREE_DIMS, Archive, LocalSearches, Status
from niche_lib.methods.auto.cma import NUDGE, confirm, evolve, usual_offspring
from niche_lib.methods.auto.report import AutoStep, Plan, Report
from niche_lib.methods.auto.sampling import (
    EvenSample,
    centre_of_rings,
    choose_starts,
    echoes,
    for_fitting,
    sightings,
)
from niche_lib.methods.auto.scaled import ScaledObjective
from niche_lib.methods.auto.solvers import stages_for
from niche_lib.methods.auto.trust_region import newton_cost

__all__ = ["METHOD", "AutoSettings", "AutoStep"]


class Sampling(NamedTuple):
    """The part of a round that goes on samples: at first, at least and at most."""

    first: float
    least: float
    most: float


# Each kind's share of the budget, for each target. Surveys find most hills, deepening the highest.
SHARES = {
    "all": {"survey": 1.0, "echo": 0.4, "sweep": 0.1, "deepen": 0.1},
    "global": {"survey": 1.0, "echo": 0.7, "sweep": 1.0, "deepen": 2.5},
}
SAMPLING = {
    "all": {
        "survey": Sampling(first=0.3, least=0.2, most=1),
        "echo": Sampling(first=0.3, least=0.3, most=1),
        "broad": Sampling(first=0.1, least=0.1, most=0.15),
    },
    "global": {
        "survey": Sampling(first=0.3, least=0.1, most=1),
        "echo": Sampling(first=0.3, least=0.1, most=1),
        "broad": Sampling(first=0.1, least=0.04, most=0.08),
    },
}
RESOLUTION = {"all": 1e-14, "global": 1e-12}  # ties for best are coarse, so climbs can stop sooner

# Sharing out the budget.
FEWEST_ROUNDS = {"all": 8, "global": 20}  # no round takes so much that the others get no turn
BONUS = 2.0  # added to the share of a round that finds a new peak
LUCK = 2  # a kind's share is multiplied by its luck to this power
GROWTH = 3  # a round gets what was spent over this: optima come early, and later batches are large
LARGEST_ROUND = 40_000  # evaluations, which keeps the memory flat
LARGEST_PART = 0.7  # of the budget that is left, so that a round has room to overrun
LARGEST_SAMPLE = 2**14  # it bounds the time in ``nearest_better``
LARGEST_WITHOUT_TREE = 2**12  # the same, where that tries every pair
FEWEST_CLIMBS = 3  # even the smallest round has room for this many
CLIMB_PART = 0.75  # of a round is planned for its climbs, which leaves room for its samples
MOST_SAMPLING = 0.95  # the part of a round that goes on samples when there is nothing to climb
CROWDING_OUT = 1.5  # that part falls by this many times the part that the climbs took
PLAIN_SAMPLING = 0.2  # where any point can be a start, samples need no more of a round
GIVEN_PART = 0.5  # of the budget, at most, goes on climbing from every point of ``x0``
LAST_FEW = 8  # evaluations, besides one set of probes, that are too few for any climb

# Guessing what a climb will cost.
NEWTON_STEPS = 8  # in a climb by Newton's method
AXIS_COST = 10  # evaluations for each variable, at most, in one of those steps
GENERATIONS = 40  # in a broad climb, times the root of the number of variables
CHEAPEST_CLIMB = 5  # evaluations, so that the estimate never falls to nothing
CAUTION = 0.8  # the estimate is at least this share of the latest cost, so it rises fast

# Choosing starts.
HALVINGS = 5  # a shortlist keeps at least the top 1 in 32
SHORTLIST = 4  # and at least this many samples for each start
UNSCREENED = 6  # one start in this many may have failed the screen, which can be fooled
PLAIN_STEP = 0.05  # the first step from a random start
GIVEN_STEP = 1e-4  # the first step from a point of ``x0``: short, to stay in the user's own well

# Broad searches.
SWEEP_RADIUS = 0.6  # the largest taboo radius of a sweep, in gaps between peaks
MOST_TABOO = 0.8  # of the box, so that a fifth stays free
DEEPEN_RADIUS = 0.4  # of the start's clearance, so that it begins outside the taboo region
MULTIPLES = (3, 6, 12, 16)  # of the usual offspring, try after try, so that ripples average out
DEEPEN_STEPS = (0.08, 0.2)  # the range of step sizes: wide enough to see a funnel through ripples
HANDOVER = 3e-4  # the step size at which a broad search ends
WIDEN = 4  # the next search's step is this many times that, so that it has room to move

# Climbing.
NEWTON_WASTE = 0.06  # Newton's method rests while its failures have cost this share
STALE = 1000  # a peak is climbed again once the tolerance has shrunk by this factor
CONFIRMATIONS = 3  # a second climb that ends higher needs its own, but not for ever


@dataclass(frozen=True)
class AutoSettings(Settings):
    """``target`` is the only choice to make. The switches show what each part is worth."""

    target: str = choice("all", "global")
    """Every local optimum, or only those that share the best value."""
    screen: bool = flag(True)
    """Pass over a start from which the ground rises steadily to somewhere known."""
    stop_early: bool = flag(True)
    """Stop a climb that is bound for a known peak, or for one too low to be wanted."""
    newton: bool = flag(True)
    """Try Newton's method before the evolution strategy."""
    echo: bool = flag(True)
    """Guess at new peaks from the pattern of the known ones."""
    guesses: Callable[..., Floats] = operator(echoes)
    """Makes the guesses: up to ``count`` points of the unit cube from ``(archive, count, rng)``."""
    broad: bool = flag(True)
    """Make the sweep and deepen rounds, whose large step sizes see past ripples."""
    repel: bool = flag(True)
    """Keep those broad climbs away from the known peaks."""


def search(objective: Objective, settings: AutoSettings, rng: np.random.Generator) -> Search:
    """Make rounds until the budget is spent, and return a verdict on what may be missing."""
    run = Run(objective, settings, rng)
    report = Report(run.archive)
    try:
        run.resume()
        while run.f.remaining > 0:
            began = objective.nfev
            kind, allowance, size, count = run.next_round()
            report.begin(kind.plan.__name__)
            plan = kind.plan(size, count)  # survey, echo, sweep or deepen
            sampled = objective.nfev
            report.begin(kind.plan.__name__, plan)
            run.climb(plan.searches, plan.taboo_radii, plan.multiple)
            report.count_hits()
            kind.adapt(objective.nfev - sampled, len(plan.searches) * plan.multiple, allowance)
            # A round that finds nothing to climb pays in full, and so makes way for the others.
            cost = max(objective.nfev - began if len(plan.searches) else allowance, 1)
            run.charge(kind, cost, run.archive.found_since(began))
            if run.f.remaining > 0:
                yield report.snapshot()
    except BudgetSpent:
        pass
    except (Exception, KeyboardInterrupt):  # the climbs that had finished must not be lost
        objective.halted = True
        yield report.last_snapshot()
        raise
    step = report.last_snapshot()
    yield step
    return report.verdict(step)


@dataclass
class Kind:
    """A kind of round. The one with the least ``usage``, evaluations over share, goes next."""

    plan: Callable[[int, int], Plan]  # from the number of samples and the number of starts
    share: float
    climb_cost: float
    sampling: float  # the part of a round that goes on samples
    least_sampling: float
    most_sampling: float
    ready: Callable[[], bool] = lambda: True
    reserve: int = 0  # the climbs that the budget must still allow
    usage: float = 0.0
    paid: float = 0.0  # evaluations in all its rounds
    found: int = 0  # wanted peaks in all its rounds

    def adapt(self, spent: int, climbs: int, allowance: float) -> None:
        """Learn from what a round's climbs cost how many to plan, and how much to sample."""
        if climbs:
            cost = spent / climbs
            self.climb_cost = max((self.climb_cost + cost) / 2, CAUTION * cost, CHEAPEST_CLIMB)
        ideal = max(self.least_sampling, MOST_SAMPLING - CROWDING_OUT * spent / allowance)
        self.sampling = (self.sampling + min(ideal, self.most_sampling)) / 2


class Run:
    """The state of one run, and its operators. The settings are read here and nowhere else."""

    def __init__(self, objective: Objective, settings: AutoSettings, rng: np.random.Generator):
        target = settings.target
        only_best = settings.target == "global"
        n = objective.box.n_dims
        self.f = ScaledObjective(objective, RESOLUTION[target])
        self.rng = rng
        archive = Archive(self.f, only_best=only_best, stop_early=settings.stop_early)
        self.archive = archive
        self.evolve = partial(evolve, self.f, archive, rng=rng)
        self.even_sample = EvenSample(n, rng)
        self.guesses = settings.guesses
        # Plain starts need no feasible sample, and suit a solver that goes far.
        self.plain_starts = bool(objective.constraints or objective.residuals)
        self.stages = stages_for(archive, rng, newton=settings.newton)
        # Newton's method may rest where it has failed, unless every lesser peak is wanted too.
        needed = not only_best or self.plain_starts or objective.space.whole.any()
        self.wasted = 0.0
        self.most_wasted = np.inf if needed else NEWTON_WASTE
        self.widest_radius = 1.0 if settings.repel else 0.0
        self.least_unscreened = 0 if settings.screen else objective.max_evals

        quick = NEWTON_STEPS * min(newton_cost(n), AXIS_COST * n)
        slow = GENERATIONS * usual_offspring(n) * n**0.5
        self.smallest_round = FEWEST_CLIMBS * quick
        self.largest_round = min(objective.max_evals / FEWEST_ROUNDS[target], LARGEST_ROUND)
        self.largest_sample = LARGEST_SAMPLE if n <= TREE_DIMS else LARGEST_WITHOUT_TREE

        share = SHARES[target]
        sampling = SAMPLING[target]
        self.kinds = [Kind(self.survey, share["survey"], quick, *sampling["survey"])]
        if settings.echo:
            echo = Kind(self.echo, share["echo"], quick, *sampling["echo"], self.can_echo)
            self.kinds.append(echo)
        if settings.broad and not (objective.space.whole.any() or objective.residuals):
            broad = sampling["broad"]
            sweep = Kind(self.sweep, share["sweep"], slow, *broad, reserve=2)
            deepen = Kind(self.deepen, share["deepen"], slow, *broad, self.can_deepen, reserve=2)
            self.kinds += [sweep, deepen]
        for kind in self.kinds[1:]:  # the first survey goes ahead of them all
            kind.usage = kind.climb_cost / kind.share

    def resume(self) -> None:
        """Enter the confirmed optima of an earlier search, and keep the rest of ``x0`` as starts."""
        objective, earlier = self.f.objective, self.f.objective.earlier
        heights = objective(objective.starts)
        points = self.f.from_box(objective.starts)
        given = LocalSearches.at(points, heights, GIVEN_STEP)
        self.given = given
        if earlier is not None:
            unchanged = np.isclose(
                objective.sign * heights, earlier.fun, 1e-12, 1e-6 * earlier._tie
            )
            given.status[:] = np.where(earlier.flat, Status.RIDGE, Status.ROUND_TOP)
            given.status[~(earlier.confirmed & unchanged)] = Status.CLIMBING
            # If the function has changed, the old hits say nothing about what is missing.
            same = unchanged[earlier.confirmed].all()
            hits = earlier.hits if same else np.zeros_like(earlier.hits)
            self.archive.restore(given, hits)
            self.given = given[given.climbing()]

    def next_round(self) -> tuple[Kind, float, int, int]:
        """The least used kind that is ready, and its evaluations, samples and starts."""
        spent = self.f.objective.nfev
        remaining = self.f.remaining
        allowance = min(spent / GROWTH, self.largest_round) + self.smallest_round
        if self.archive.only_best:  # while nothing new turns up, a few large rounds are quicker
            quiet = spent - 2 * self.archive.records["found_at"].max(initial=0)
            allowance = max(allowance, min(quiet, LARGEST_ROUND))
        allowance = min(allowance, LARGEST_PART * remaining)
        while True:
            kind = min(self.kinds, key=lambda kind: kind.usage)
            if remaining >= kind.reserve * kind.climb_cost and kind.ready():
                break
            kind.usage += allowance / kind.share  # it loses its turn
        count = max(1, int(CLIMB_PART * allowance / kind.climb_cost))
        size = int(min(kind.sampling, PLAIN_SAMPLING if self.plain_starts else 1) * allowance) + 1
        if remaining < 2 * self.f.n_dims + LAST_FEW:
            kind = self.kinds[0]
            size = remaining
        return kind, allowance, min(size, self.largest_sample), count

    def charge(self, kind: Kind, cost: float, found: int) -> None:
        """A kind's luck is what it has found, over what all kinds find for so many evaluations."""
        kind.paid += cost
        kind.found += found
        rate = (sum(k.found for k in self.kinds) + 1) / sum(k.paid for k in self.kinds)
        luck = (kind.found + 1) / (kind.paid * rate + 1) if self.archive.only_best else 1
        bonus = BONUS if found > 0 else 0.0
        kind.usage += cost / (kind.share * luck**LUCK + bonus)

    def survey(self, size: int, count: int) -> Plan:
        """Start from the most isolated points of an even sample."""
        f = self.f
        archive = self.archive
        samples = self.even_sample(size)
        if f.objective.residuals:
            samples = for_fitting(f, samples, self.rng)
        heights, answers, _, violation = f.objective.read(f.to_box(samples))
        f.calibrate(samples, heights, f.objective.values(answers))
        heights[violation > 0] = -np.inf
        if len(self.given):
            given = self.given
            self.given = given[:0]
            most = int(GIVEN_PART * f.remaining / self.kinds[0].climb_cost)
            if len(given) > max(most, FEWEST_CLIMBS):  # they are a sample, too many to climb
                given = self.starts_among(given.points, given.heights, max(most // 2, 1))
            return Plan(samples, given)
        self.climb_stale()
        plain = count - count // 2 if self.plain_starts else 0
        top = self.shortlist(heights, count) if archive.only_best else np.argsort(-heights)
        unscreened = (count + UNSCREENED // 2) // UNSCREENED
        sighted = sightings(archive, samples[top], heights[top], count)
        searches = self.starts_among(samples[top], heights[top], count - plain, unscreened)
        plain = count - len(searches) if self.plain_starts else 0
        searches += LocalSearches.at(samples[:plain], heights[:plain], PLAIN_STEP)
        centre = centre_of_rings(archive)
        searches += LocalSearches.at(centre, f(centre), NUDGE)
        return Plan(samples, searches, sighted=sighted)

    def climb_stale(self) -> None:
        """Climb again from the peaks that were reached while the scale was overestimated."""
        f = self.f
        archive = self.archive
        records = self.archive.records
        stale = records["tolerance"] > STALE * f.tolerance(archive.heights)
        if stale.any() and f.remaining > f.objective.nfev:
            again = LocalSearches.at(archive.points[stale], archive.heights[stale], NUDGE)
            archive.remove(stale)
            try:
                self.climb(again)
            except BaseException:
                archive.store(records)
                raise

    def can_echo(self) -> bool:
        """A pattern takes at least two peaks."""
        return len(self.archive) >= 2

    def echo(self, size: int, count: int) -> Plan:
        """Start from the best guesses that the known peaks suggest."""
        guesses = np.asarray(self.guesses(self.archive, size, self.rng), float)
        n = self.f.n_dims
        if guesses.size and guesses.shape[1:] != (n,):
            raise ValueError(f"guesses returned shape {guesses.shape}: it must return (k, {n}).")
        samples = guesses.reshape(-1, n)[:size]
        heights = self.f(samples)
        top = self.shortlist(heights, count)
        return Plan(samples, self.starts_among(samples[top], heights[top], count))

    def sweep(self, size: int, count: int) -> Plan:
        """Start broad searches outside a taboo radius round the known peaks."""
        points = self.even_sample(size)
        clearance = self.archive.clearance(points)
        most = np.sort(clearance)[int(MOST_TABOO * size)]
        radius = min(self.rng.uniform(0, SWEEP_RADIUS), most, self.widest_radius)
        samples = points[clearance >= radius]
        heights = self.f(samples)
        top = self.shortlist(heights, count)
        searches = self.starts_among(samples[top], heights[top], count)
        return Plan(samples, searches, np.full(len(searches), radius))

    def can_deepen(self) -> bool:
        """Whether any peak promises a higher one."""
        return bool(self.archive.promise().any())

    def deepen(self, size: int, count: int) -> Plan:
        """Start broad searches, with many offspring, from the most promising peaks."""
        archive = self.archive
        odds = self.archive.promise()
        most = int(self.f.remaining / (2 * self.kinds[-1].climb_cost))
        tries = min(archive.records["tries"][odds.argmax()], len(MULTIPLES) - 1)
        multiple = min(MULTIPLES[tries], most)
        count = min(max(1, count // multiple), int(np.count_nonzero(odds)))
        chosen = np.argsort(-odds, kind="stable")[:count]
        archive.records["tries"][chosen] += 1
        low, high = np.log(DEEPEN_STEPS)
        step_sizes = np.exp(self.rng.uniform(low, high, count))
        searches = LocalSearches.at(archive.points[chosen], archive.heights[chosen], step_sizes)
        radii = DEEPEN_RADIUS * archive.clearance(searches.points)
        return Plan(archive.points, searches, radii.clip(max=self.widest_radius), multiple)

    def shortlist(self, heights: Floats, count: int) -> Ints:
        """A random share of the top samples, since the best peaks and guesses are among them."""
        kept = int(len(heights) / 2 ** self.rng.uniform(0, HALVINGS))
        return np.argsort(-heights)[: max(kept, SHORTLIST * (count + 1))]

    def starts_among(self, x: Floats, heights: Floats, count: int, spare: int = 0) -> LocalSearches:
        """Choose starts, of which ``spare`` need not pass the screen."""
        spare = max(spare, self.least_unscreened)
        return choose_starts(self.f, self.archive, x, heights, count, unscreened=spare)

    def climb(self, searches: LocalSearches, radii: Floats | None = None, times: int = 1) -> None:
        """Take searches to their tops: each stage hands its failures to the next, sturdier one."""
        evolve = partial(self.evolve, searches)
        usual = usual_offspring(self.f.n_dims)
        shapes = None
        if radii is not None:  # broad searches first get past the ripples, and learn a shape
            shapes = evolve(offspring=times * usual, until=HANDOVER, taboo_radii=radii)
            searches.step_sizes *= WIDEN
        for stage in self.stages:
            began = self.f.objective.nfev
            tried = len(searches.climbing())
            if tried and self.wasted <= self.most_wasted * began:
                stage(searches)
                self.wasted += (self.f.objective.nfev - began) * len(searches.climbing()) / tried
        if self.stages:
            searches.step_sizes /= 2
        if len(searches):
            evolve(offspring=usual, shapes=shapes)
            self.archive.add(searches)
            for attempt in range(1, CONFIRMATIONS + 1):
                confirm(self.f, self.archive, self.rng, last=attempt == CONFIRMATIONS)


METHOD = Method(AutoSettings, search, honours=SPECIAL_OPTIONS)
