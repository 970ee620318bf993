"""What a run of the default method tells its user: a snapshot of each round, and a verdict."""

from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Step
from niche_lib.core.listing import list_optima
from niche_lib.core.step import EVIDENCE
from niche_lib.methods.auto.archive import SMOOTH_TIE, Archive
from niche_lib.methods.auto.climbs import Climbs, Status
from niche_lib.methods.auto.starts import Plan
from niche_lib.methods.shared.evidence import Evidence, verdict

SHOWN = 500  # samples in a snapshot: enough for a picture


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class AutoStep(Step):
    """One round. ``population`` holds the points where its climbs ended, and may be empty."""

    kind: str
    """"restart", "survey", "echo", "sweep", "deepen", or "given" for the points of ``x0``."""
    samples: Floats
    """The points that the starts were chosen from (the first 500 of them)."""
    starts: Floats
    """Where each climb began."""
    fates: tuple[str, ...]
    """How each climb ended: at a new "top" or "flat" optimum, at a "known" one, "too_low", "lost",
    or "unsure". In a round that the budget cut short: "climbing", "arrived" or "settled"."""


class Report:
    """It follows the round under way, so that it can speak however that round ends."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.f = archive.f
        self.evidence = Evidence()
        self.latest_lesser = 0  # the evaluations when an independent climb last met a new low peak
        self.begin("survey")

    def begin(self, kind: str, plan: Plan | None = None) -> None:
        """Note a new round, and its starts once they are chosen."""
        nothing = np.empty((0, self.f.n_dims))
        self.kind = kind
        self.plan = plan or Plan(nothing, Climbs.at(nothing, np.empty(0), 0))
        self.starts = self.plan.climbs.points.copy()

    def count(self, independent: bool) -> None:
        """Enter a whole round's climbs. Of one that was cut short, only quick ones would count."""
        climbs, hits = self.plan.climbs, self.archive.records["hits"]
        if independent:
            np.add.at(hits, climbs.rows[climbs.rows >= 0], 1)
            ended = len(climbs.having(Status.KNOWN, Status.TOO_LOW, Status.TOP, Status.FLAT))
            self.evidence.climbs += len(climbs)
            self.evidence.lost += len(climbs) - ended
            if len(climbs.having(Status.TOO_LOW)):
                self.latest_lesser = self.f.objective.nfev
        hits[hits == 0] = 1

    def snapshot(self) -> AutoStep:
        """The round as it stands."""
        f, archive, climbs = self.f, self.archive, self.plan.climbs
        peaks = archive.records[archive.wanted]
        if f.objective.noise and len(archive) and not len(peaks):  # the best draw would be luck
            peaks = archive.records[[archive.heights.argmax()]]
        peaks = peaks[np.argsort(-peaks["height"], kind="stable")]
        marks = np.zeros(len(peaks), EVIDENCE)
        marks["confirmed"] = peaks["status"] >= Status.TOP
        marks["flat"] = peaks["status"] == Status.FLAT
        marks["hits"] = peaks["hits"].clip(1)
        marks["found_at"] = peaks["found_at"]
        marks["tie"] = peaks["error"] + f.tolerance(peaks["height"])
        optima = f.to_box(peaks["point"]), peaks["height"]
        return AutoStep(
            **f.objective.report(f.to_box(climbs.points), climbs.heights, *optima),
            evidence=marks,
            kind=self.kind,
            samples=f.to_box(self.plan.samples[:SHOWN]),
            starts=f.to_box(self.starts),
            fates=tuple(Status(status).name.lower() for status in climbs.status),
        )

    def verdict(self, step: Step) -> str:
        """What may be missing, with this run's own reasons not to trust its list."""
        f, objective = self.f, self.f.objective
        rows = list_optima(objective, step)
        doubts = []
        if self.latest_lesser > step.nfev / 2:
            doubts.append("Lesser peaks were still being found, and may hide a better one.")
        if objective.noise:
            doubts.append(
                f"The function is noisy (standard deviation up to about {objective.noise:.2g} where "
                "it was measured), so positions are rough and shallow optima are hidden. Each value "
                "there is a mean of fresh draws."
            )
        noun = "fits" if objective.residuals else "optima"
        message = verdict(objective, rows, self.evidence, doubts, noun)
        heights = step.optima_values
        gap = np.ptp(heights) if self.archive.only_best and len(heights) else 0
        if gap and not objective.ftol and gap > f.tie(heights[0], SMOOTH_TIE):
            message += (
                f" These values differ by {gap:.2g}, and count as a tie: give ftol to decide."
            )
        return message
