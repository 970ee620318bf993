"""The default method. It has four parts, and each can be read alone.

``starts``    proposes points, and ``budget`` favours the sources that find new optima
``climbers``  take each start to a top
``check``     decides whether a top is an optimum, and a new one, and enters it in the ``archive``
``report``    says what may be missing, by the evidence of independent climbs

All see the function as a ``landscape``. Lengths are shares of the box. Unless a source is named, a
constant was found by trial on the design problems, which include the CEC 2013 suite.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from niche_lib.core import BudgetSpent, Floats, Method, Objective, Search, Settings
from niche_lib.core.method import SPECIAL_OPTIONS
from niche_lib.core.settings import choice, flag, operator
from niche_lib.methods.auto.archive import Archive
from niche_lib.methods.auto.budget import Budget, sources_for
from niche_lib.methods.auto.check import Check
from niche_lib.methods.auto.check.errors import look_for_noise
from niche_lib.methods.auto.climbers import Climbers
from niche_lib.methods.auto.climbers.evolution import evolve
from niche_lib.methods.auto.climbers.stopping import Stopping
from niche_lib.methods.auto.climbs import Climbs, Status
from niche_lib.methods.auto.landscape import Landscape
from niche_lib.methods.auto.report import AutoStep, Report
from niche_lib.methods.auto.starts import Plan, Starts, echoes

__all__ = ["METHOD", "AutoSettings", "AutoStep"]

BOUND_FOR = 0.02  # in diagonals: a climb that aims this finely at a known peak will get there
ATTEMPTS = 4  # the check may send a climb on to higher ground, but not for ever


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
    """Try the quasi-Newton method before the evolution strategy."""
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
    report = run.report
    try:
        run.resume()
        while objective.remaining > 0:
            run.one_round()
            if objective.remaining > 0:
                yield report.snapshot()
    except BudgetSpent:
        pass
    except (Exception, KeyboardInterrupt):  # the optima so far must not be lost
        objective.halted = True
        yield report.snapshot()
        raise
    step = report.snapshot()
    yield step
    return report.verdict(step)


class Run:
    """The parts of one run. The settings are read here and nowhere else."""

    def __init__(self, objective: Objective, settings: AutoSettings, rng: np.random.Generator):
        self.settings, self.rng = settings, rng
        self.f = Landscape(objective)
        self.archive = Archive(self.f, only_best=settings.target == "global")
        self.starts = Starts(self.archive, rng, settings.guesses, settings.screen, settings.repel)
        self.climbers = Climbers(self.f, rng, use_slopes=settings.newton)
        self.check = Check(self.archive, self.climbers, rng)
        self.report = Report(self.archive)
        broad = settings.broad and not self.climbers.has_equality
        self.budget = Budget(objective, sources_for(self.starts, settings.echo, broad))

    def resume(self) -> None:
        """Keep the confirmed optima of an earlier search, and climb from the rest of ``x0``."""
        objective = self.f.objective
        heights, points = objective(objective.starts), self.f.from_box(objective.starts)
        left = ~self.archive.restore(points, heights)
        if left.any():
            count = int(objective.remaining / self.budget.least_round)
            plan = self.starts.given(points[left], heights[left], count)
            self.report.begin("given", plan)
            self.climb(plan, independent=False)
            self.report.count(independent=False)

    def one_round(self) -> None:
        """Take the next source's starts to their tops, and charge it for them."""
        objective = self.f.objective
        began = objective.nfev
        source, size, count = self.budget.next_round()
        self.report.begin(source.name)
        plan = source.plan(size, count)
        self.report.begin(source.name, plan)
        sampled = objective.nfev
        try:
            self.climb(plan, source.independent)
            self.report.count(source.independent)
            self.check.repeats.place_best_point()
        except BudgetSpent:  # a smaller batch may still fit
            if objective.nfev == began:
                raise
        found, fresh = self.archive.found_since(began)
        self.budget.charge(
            source, plan, objective.nfev - began, objective.nfev - sampled, found, fresh
        )

    def climb(self, plan: Plan, independent: bool) -> None:
        """Each climber hands its failures to the next, and the check has the last word."""
        climbs, early = plan.climbs, self.settings.stop_early

        def judge() -> None:
            self.climbers.walk(climbs, stopping)
            ended = climbs.having(Status.ARRIVED, Status.SETTLED)
            for i in ended[np.argsort(-climbs.heights[ended], kind="stable")]:
                self.judge(climbs, i, stopping)

        bound_for = BOUND_FOR * self.archive.diagonal * (early and not independent)
        stopping = Stopping(self.archive, bound_for, drop_low=early, on_end=judge)
        look_for_noise(self.f)
        if plan.taboo_radii is not None:
            evolve(self.f, climbs, stopping, self.rng, plan.taboo_radii, plan.multiple)
        for _ in range(ATTEMPTS):
            for climber in (self.climbers.quick, self.climbers.sturdy):
                climber(climbs, stopping)
                judge()
            if len(climbs.having(Status.CLIMBING)) == 0:
                break
        climbs.status[climbs.having(Status.CLIMBING)] = Status.LOST
        if self.archive.only_best or self.f.objective.noise:
            self.archive.note(climbs[climbs.having(Status.TOO_LOW, Status.LOST)])

    def judge(self, climbs: Climbs, i: int, stopping: Stopping) -> None:
        """Check a climb that has ended, unless it is known or is of no interest."""
        hope = climbs.heights[[i]] + self.f.doubt * (climbs.status[i] == Status.ARRIVED)
        if climbs.heights[i] == -np.inf:
            climbs.status[i] = Status.LOST
        elif stopping.apply(climbs, np.array([i]), np.array([np.inf]), hope)[0]:
            self.check(climbs, i)


METHOD = Method(AutoSettings, search, honours=SPECIAL_OPTIONS)
