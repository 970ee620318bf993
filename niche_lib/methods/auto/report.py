"""What a run of the default method tells its user: a snapshot of each round, and a verdict."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from niche_lib.core import Floats, Step
from niche_lib.core.listing import list_optima, verdict
from niche_lib.methods.auto.archive import Archive, LocalSearches, Status

MOST_LOST = 0.15  # the share of the climbs that may be lost before the verdict says so
CUT_SHORT = 2  # and this many more, which the end of the budget may have stopped
FRESH_DRAWS = 100  # at most, for the mean value of each noisy optimum
SHOWN = 500  # samples in a snapshot: enough for a picture


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class AutoStep(Step):
    """One round. ``population`` holds the points where its climbs ended, and may be empty."""

    kind: str
    """"survey", "echo", "sweep" or "deepen"."""
    samples: Floats
    """The points that the starts were chosen from (the first 500 of them)."""
    starts: Floats
    """Where each climb began."""
    fates: tuple[str, ...]
    """How each climb ended: the name of a ``Status``, in lower case."""


class Plan(NamedTuple):
    """A round's starts. Broad searches have taboo radii, and a multiple of the usual offspring."""

    samples: Floats
    searches: LocalSearches
    taboo_radii: Floats | None = None
    multiple: int = 1
    sighted: Floats | None = None  # in a survey: the known peaks that it came upon again


class Report:
    """It follows the round under way, so that it can speak however that round ends."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.f = archive.f
        self.climbs = 0  # made by surveys
        self.lost = 0  # those of them that did not arrive
        self.draws = 0  # averaged for each noisy optimum
        self.begin("survey")

    def begin(self, kind: str, plan: Plan | None = None) -> None:
        """Note a new round, and its starts once they are chosen."""
        nothing = np.empty((0, self.f.n_dims))
        self.plan = plan or Plan(nothing, LocalSearches.at(nothing, np.empty(0), 0))
        self.kind = kind
        self.starts = self.plan.searches.points.copy()

    def count_hits(self) -> None:
        """Only a survey finds a peak again by chance: the other rounds start from what is known."""
        searches, records = self.plan.searches, self.archive.records
        if self.plan.sighted is not None:
            arrived = ~np.isin(searches.status, [Status.CLIMBING, Status.SPENT])
            self.archive.credit(searches.points[arrived], self.plan.sighted)
            self.climbs += len(arrived)
            self.lost += (~arrived & np.isfinite(searches.heights)).sum()
        records["hits"] = records["hits"].clip(1)

    def snapshot(self, heights: Floats | None = None) -> AutoStep:
        """The round as it stands."""
        f = self.f
        archive = self.archive
        searches = self.plan.searches
        heights = archive.heights[archive.wanted] if heights is None else heights
        optima = f.to_box(archive.points[archive.wanted]), heights
        return AutoStep(
            **f.objective.report(f.to_box(searches.points), searches.heights, *optima),
            evidence=archive.evidence()[np.isfinite(heights)],
            kind=self.kind,
            samples=f.to_box(self.plan.samples[:SHOWN]),
            starts=f.to_box(self.starts),
            fates=tuple(Status(status).name.lower() for status in searches.status),
        )

    def last_snapshot(self) -> AutoStep:
        """Keep what a broken round had reached, and spend the reserve on noisy values.

        The draw that made a point look best was a lucky one, so only new draws are averaged.
        """
        f = self.f
        archive = self.archive
        searches = self.plan.searches
        if f.objective.halted:
            archive.add(searches[searches.status == Status.ROUND_TOP])
        points = f.to_box(archive.points[archive.wanted])
        if not (f.noise and 0 < len(points) <= f.objective.remaining):
            return self.snapshot()
        self.draws = min(f.objective.remaining // len(points), FRESH_DRAWS)
        draws = f.objective(points.repeat(self.draws, axis=0)).reshape(len(points), -1)
        return self.snapshot(np.ma.masked_invalid(draws).mean(axis=1).filled(-np.inf))

    def verdict(self, step: Step) -> str:
        """What may be missing, with this run's own reasons not to trust its list."""
        f = self.f
        archive = self.archive
        doubts = []
        status = archive.records["status"]
        late = archive.records["found_at"] > step.nfev / 2
        lost = self.lost > MOST_LOST * self.climbs + CUT_SHORT or Status.UNCHECKED in status[1:]
        if archive.unconfirmed().any() or (lost and not archive.only_best):
            doubts.append("Some climbs did not end, or could not be confirmed.")
        if archive.only_best and (late & (status != Status.RIDGE)).any():
            doubts.append("Lesser peaks were still being found, and may hide a better one.")
        if f.noise:
            doubt = (
                f"The function is noisy (standard deviation about {f.noise:.2g}), so positions "
                "are rough and shallow optima are hidden."
            )
            if self.draws > 0:
                doubt += f" Each value is the mean of {self.draws} fresh draws."
            doubts.append(doubt)
        noun = "fits" if f.objective.residuals else "optima"
        return verdict(f.objective, list_optima(f.objective, step), doubts, noun)
