"""The method of ``find_roots``, in four parts.

``starts`` proposes points, ``solver`` takes them downhill, and ``check`` says what each end is.
``Tally`` keeps the evidence of what may be missing, from the solves with uniform starts alone.
"""

import numpy as np

from niche_lib.core import BudgetSpent, Floats, Ints, Method, Objective, Search, Settings, Step
from niche_lib.core.method import SPECIAL_OPTIONS
from niche_lib.methods.roots.check import Check, NoRoot
from niche_lib.methods.roots.listed import Root
from niche_lib.methods.roots.solver import Solves, advance
from niche_lib.methods.roots.starts import GIVEN, RADIUS, Starts
from niche_lib.methods.roots.system import System
from niche_lib.methods.roots.tally import Tally

PROMISING = 1e-3  # an end that seems farther from a root than this share of the box is plainly none
MOST_NUMBERS = 2**18  # in the Jacobians of all the solves under way, so that they stay in the cache


class RootSearch:
    """The four parts, and the solves that are under way."""

    def __init__(self, objective: Objective, rng: np.random.Generator) -> None:
        self.objective = objective
        self.system = System(objective)
        self.check = Check(self.system, rng)
        self.starts = Starts(self.system, self.check.listed, rng)
        self.tally = Tally(self.check.listed)
        self.solves: Solves | None = None

    def resume(self) -> None:
        """Keep the roots of an earlier search if they still hold, and solve from the rest of ``x0``."""
        earlier, x = self.objective.earlier, self.objective.space.snap(self.objective.starts)
        f = self.system(x)
        kept = np.zeros(len(x), dtype=bool)
        if earlier is not None and earlier.method == "roots":
            kept = (f**2).sum(axis=1) == earlier.fun
            for row in np.flatnonzero(kept):
                radius, zero = np.zeros(len(self.system.real)), np.zeros(f.shape[1])
                root = Root(x[row], f[row], radius, zero, earlier.flat[row], hits=earlier.hits[row])
                self.check.enter(root)
        rest = int((~kept).sum())
        self.begin(x[~kept], f[~kept], np.full(rest, RADIUS / 100), np.full(rest, GIVEN))

    def begin(self, x: Floats, f: Floats, radius: Floats, source: Ints) -> None:
        """Begin solves from those of these points at which the residuals are defined."""
        defined = ~np.isnan(f[:, 0])
        if defined.any():
            new = Solves.begin(self.system, x, f, radius, source)[defined]
            self.solves = self.solves + new if self.solves else new

    def refill(self) -> None:
        """Top up the solves: few at first, for early roots, and few at last, so that they end."""
        objective = self.objective
        n, m = len(self.system.real), len(self.system.seen_nonzero)
        affordable = min(objective.nfev, objective.remaining // 2) // (4 * n + 20)
        wanted = max(1, min(affordable, MOST_NUMBERS // ((n + 16) * max(m, n + 16))))
        running = len(self.solves or ())
        if running <= wanted // 2:
            x, radius, source = self.starts.draw(wanted - running)
            if len(x):
                self.begin(x, self.system(x), radius, source)

    def step(self) -> None:
        """Take a step in every solve, and check those that end."""
        if not self.solves:
            return
        ended = advance(self.system, self.solves)
        if not ended.any():
            return
        ends, self.solves = self.solves[ended], self.solves[~ended]
        promising = (ends.distance < PROMISING) | (np.abs(ends.f) <= self.check.ftol).all(axis=1)
        for x, f, source, cost, worth in zip(
            ends.x, ends.f, ends.source.tolist(), ends.cost.tolist(), promising, strict=True
        ):
            before = self.objective.nfev
            outcome = self.check(x.copy(), f.copy()) if worth else NoRoot.REFUTED
            earned = self.tally.count(x, f, outcome, source)
            if source != GIVEN:
                self.starts.found[source] += earned
                self.starts.spent[source] += cost + self.objective.nfev - before


def search(objective: Objective, settings: Settings, rng: np.random.Generator) -> Search:
    """Solve from one start after another, until the budget is spent."""
    run = RootSearch(objective, rng)
    try:
        if len(objective.starts):
            run.resume()
        while True:
            pause = objective.nfev + min(objective.nfev // 4, objective.max_evals // 50)
            with np.errstate(all="ignore"):  # NaN and infinity are handled where they arise
                while objective.nfev <= pause or not run.tally.ends:
                    run.refill()
                    run.step()
            yield run.tally.snapshot()
    except BudgetSpent:
        step: Step = run.tally.snapshot()
        yield step
    except (Exception, KeyboardInterrupt):  # the latest roots must not be lost
        objective.halted = True
        yield run.tally.snapshot()
        raise
    return run.tally.message(step)


METHOD = Method(Settings, search, name="roots", honours=SPECIAL_OPTIONS)
