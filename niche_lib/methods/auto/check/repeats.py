"""Is an optimum one that is listed already? It is, if no valley parts the two."""

from dataclasses import replace

import numpy as np

from niche_lib.core import Floats, Ints
from niche_lib.methods.auto.archive import Archive
from niche_lib.methods.auto.check.errors import DRAWS, mean_heights
from niche_lib.methods.auto.check.finding import Finding
from niche_lib.methods.auto.check.returns import FINEST
from niche_lib.methods.auto.climbers import Climbers
from niche_lib.methods.auto.climbers.stopping import Stopping
from niche_lib.methods.auto.climbs import NOWHERE, Climbs, Status
from niche_lib.methods.shared.hill_valley import hill_valley

NEARBY = 0.01  # confirmed tops farther apart are two, since a test may miss a shallow valley
WAYPOINTS = (0.45, 0.15, 0.8, 0.02)  # of that test: densest near the lower top
MOST_LEGS = 8  # of a path along a bent ridge, which is enough for a half circle
MOST_FLAT = 50  # rows at one height, since a ridge in many variables may have countless parts


class Repeats:
    """It enters each optimum in the archive once. A ridge has one row, and many unlisted points."""

    def __init__(self, archive: Archive, climbers: Climbers) -> None:
        self.archive, self.climbers = archive, climbers
        self.f = archive.f

    def enter(self, found: Finding) -> tuple[Finding, int]:
        """The finding, now ``KNOWN`` if it was listed already, and its row."""
        archive = self.archive
        if found.status == Status.FLAT and len(ridges := self._ridges(found)):
            found = replace(found, status=Status.KNOWN)
            archive.add(**vars(found), listed_as=ridges[0])
            archive.join(ridges)
            return found, ridges[0]
        row = self._same_peak(found)
        if row == NOWHERE:
            return found, archive.add(**vars(found))
        known = archive.records[row]
        gain = found.height - known["height"]
        if gain > known["error"] or (known["status"] == Status.UNSURE and gain >= -known["error"]):
            archive.update(row, **vars(found))
        return replace(found, status=Status.KNOWN), row

    def place_best_point(self) -> None:
        """The best point evaluated is always listed. If it is on a ridge, find out on which."""
        objective, archive = self.f.objective, self.archive
        is_new = objective.best > archive.heights.max(initial=-np.inf) and not objective.noise
        if is_new and (level := archive.on_ridges_at(objective.best)).any():
            error = archive.records["error"][level].max()
            point = self.f.from_box(objective.best_at)
            found = Finding(Status.KNOWN, point, objective.best, error)
            if len(ridges := self._ridges(found)):
                archive.add(**vars(found), listed_as=ridges[0])
                archive.join(ridges)

    def _same_peak(self, found: Finding) -> int:
        f, peaks = self.f, self.archive.records
        ways = f.way(found.point, peaks["point"])
        distances = np.where(peaks["status"] >= Status.UNSURE, np.linalg.norm(ways, axis=1), np.inf)
        if distances.min(initial=np.inf) == np.inf:
            return NOWHERE
        row = int(distances.argmin())
        reach = np.maximum(found.reach, peaks["reach"][row])
        if (np.abs(ways[row]) <= reach).all():
            return row
        are_tops = found.status == peaks["status"][row] == Status.TOP and not f.objective.ftol
        if are_tops and distances[row] > max(NEARBY, 4 * np.linalg.norm(reach)):
            return NOWHERE
        return NOWHERE if ways[row, ~f.real].any() or self._parted(found, row) else row

    def _ridges(self, found: Finding) -> Ints:
        """The rows of the ridges that this flat point is joined to, of the two nearest."""
        f, peaks = self.f, self.archive.records
        level = np.flatnonzero(self.archive.on_ridges_at(found.height))
        ways = f.way(found.point, peaks["point"][level])
        level = level[np.argsort(np.linalg.norm(ways, axis=1))]
        nearest = level[np.sort(np.unique(peaks["listed_as"][level], return_index=True)[1])]
        joined = [
            row for row in nearest[:2] if not self._parted(found, row) or self._bridged(found, row)
        ]
        if not joined and len(nearest) >= MOST_FLAT:
            joined = [nearest[0]]
        return np.sort(peaks["listed_as"][joined])

    def _parted(self, found: Finding, row: int) -> bool:
        """Whether the straight line to a peak dips clearly below both."""
        f, peak = self.f, self.archive.records[row]
        draws = DRAWS if f.objective.noise else 1
        dip = max(found.error, peak["error"]) / (3 if draws > 1 else 1) + f.objective.ftol
        floor = np.array([min(found.height, peak["height"]) - dip])
        start, end = np.array([found.point, peak["point"]])[
            np.argsort([found.height, peak["height"]]), None
        ]
        end = start + f.way(start, end)
        return bool(
            hill_valley(lambda x: mean_heights(f, x, draws)[0], start, end, floor, WAYPOINTS)
        )

    def _bridged(self, found: Finding, row: int) -> bool:
        """Whether a path to a peak can be lifted onto a bent ridge.

        The middle of its lowest leg climbs, until the dip is a tenth of what it was. Between two
        ridges, that climb ends near one end of the leg.
        """
        f = self.f

        def leg(start: Floats, way: Floats) -> tuple[float, Floats, Floats]:
            return found.height - f(start + np.outer(WAYPOINTS, way)).min(), start, way

        legs = [leg(found.point, f.way(found.point, self.archive.points[row]))]
        shallow = legs[0][0] / 10 if np.isfinite(legs[0][0]) else f.spread
        for _ in range(MOST_LEGS):
            legs.sort(key=lambda each: each[0])
            dip, start, way = legs.pop()
            if dip < shallow:
                return True
            middle = f.snap(start + way[None] / 2)
            climb = Climbs.at(middle, f(middle), NEARBY / 10)
            self.climbers.both(climb, Stopping(Archive(f), precision=FINEST))
            there = f.way(start, climb.points[0])
            longer = max(np.linalg.norm(there), np.linalg.norm(way - there))
            is_level = abs(found.height - climb.heights[0]) <= f.level(found.height, found.error)
            if longer > 0.8 * np.linalg.norm(way) or not is_level:
                return False
            legs += [leg(start, there), leg(start + there, way - there)]
        return False
