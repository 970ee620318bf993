"""The evidence: where the solves ended, and what that says of roots that may be missing."""

from collections import deque

import numpy as np

from niche_lib.core import Floats, Step
from niche_lib.core.listing import list_optima
from niche_lib.core.result import format_point
from niche_lib.core.step import EVIDENCE
from niche_lib.methods.roots.check import NUDGE, NoRoot
from niche_lib.methods.roots.listed import Listed, Root
from niche_lib.methods.roots.starts import UNIFORM
from niche_lib.methods.shared.evidence import Evidence, verdict

SHOWN = 100  # ends of solves, at most, in a snapshot or kept as doubts


class Tally:
    """Only a solve from a uniform start is evidence. Any solve may raise a doubt."""

    def __init__(self, listed: Listed) -> None:
        self.listed = listed
        self.objective = listed.system.objective
        self.evidence = Evidence()
        self.ends: deque[tuple[Floats, Floats]] = deque(maxlen=SHOWN)
        self._unclear: deque[Floats] = deque(maxlen=SHOWN)
        self._met_region = False

    def count(self, x: Floats, f: Floats, outcome: Root | NoRoot, source: int) -> float:
        """Note the end of a solve. Returns what it is worth: 1 for a new root, less for a known one.

        A root that is seldom visited is worth something, as a sign of others like it.
        """
        self.ends.append((x, f))
        independent = source == UNIFORM
        self.evidence.climbs += independent
        if isinstance(outcome, Root):
            outcome.hits += independent or outcome.hits == 0
            outcome.visits += 1
            return outcome.visits**-2.0 if outcome.feasible and not outcome.flat else 0.0
        if outcome is NoRoot.UNCLEAR:
            self.evidence.lost += independent
            self._unclear.append(x.copy())
        self._met_region |= outcome is NoRoot.REGION
        return 0.0

    def snapshot(self) -> Step:
        """The roots, and where solves have ended since the last snapshot."""
        roots = [root for root in self.listed.roots + self.listed.on_curves if root.feasible]
        ends = self._table(list(self.ends))
        self.ends.clear()
        state = self.objective.report(*ends, *self._table([(root.x, root.f) for root in roots]))
        marks = [(True, root.flat, root.hits, root.found_at, 0) for root in roots]
        return Step(**state, evidence=np.array(marks, EVIDENCE))

    def message(self, last: Step) -> str:
        """What to tell the user at the end."""
        objective = self.objective
        doubts = []
        if self._met_region:
            doubts.append(
                "A region where the residuals cannot be told from 0, as by underflow, is left out."
            )
        unclear = [x for x in self._unclear if not self.listed.nearest(x, 1, NUDGE)]
        if unclear:
            doubts.append(
                f"A root near {self._spell(unclear[-1])} could be neither confirmed nor ruled out: "
                "ftol can say what counts as zero."
            )
        if len(last.optima) == 0 and objective.best > -np.inf:
            first = (
                f"No start led to a root. The least sum of squares was {-objective.best:.3g}, at "
                f"{self._spell(objective.best_at)}: if that is far from 0, there may be none."
            )
            return " ".join([first, *doubts])
        rows = list_optima(objective, last, with_best=False)
        return verdict(objective, rows, self.evidence, doubts, "roots")

    def _table(self, pairs: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
        """Points with their residuals, as rows and their fitness."""
        if not pairs:
            return np.empty((0, self.objective.box.n_dims)), np.empty(0)
        x, f = map(np.array, zip(*pairs, strict=True))
        with np.errstate(over="ignore"):
            return x, -(f**2).sum(axis=1)

    def _spell(self, x: Floats) -> str:
        return format_point(self.objective.space.to_user(x[None])[0])
