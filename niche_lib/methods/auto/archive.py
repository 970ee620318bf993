"""The peaks found so far."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from niche_lib.core import Floats, Ints, Mask
from niche_lib.methods.auto.climbs import NOWHERE, Climbs, Status
from niche_lib.methods.auto.landscape import REACH, TIE, Landscape

SMOOTH_TIE = 1e-8  # the heights of smooth tops are known exactly, so they tie more closely
WIDEST_GAP = 0.3  # in diagonals of the box: a lone peak's taboo region must not cover everything


class Archive:
    """Each peak is a row of ``records``, and keeps its place. Points are in the unit cube.

    ``reach`` is how far along each axis the check showed the ground to belong to the peak, and
    ``error`` how uncertain its height is. ``hits`` counts the times that it was found, and
    ``tries`` the broad searches that began from it. With ``only_best``, lesser peaks are kept
    too, unchecked, since they show where the funnels are. So are the further points of a ridge,
    each ``listed_as`` that ridge's row.
    """

    def __init__(self, f: Landscape, only_best: bool = False) -> None:
        self.f = f
        self.only_best = only_best
        self.diagonal = np.sqrt(f.n_dims)
        vectors = [(name, float, (f.n_dims,)) for name in ("point", "reach")]
        numbers = [("height", float), ("error", float), ("smooth", bool)]
        counts = [(name, np.intp) for name in ("status", "found_at", "hits", "tries", "listed_as")]
        self._room = np.zeros(16, [*vectors, *numbers, *counts])
        self.records = self._room[:0]
        self._bar = self._best = -np.inf

    def __len__(self) -> int:
        return len(self.records)

    @property
    def points(self) -> Floats:
        """Where the peaks are."""
        return self.records["point"]

    @property
    def heights(self) -> Floats:
        """How high they are."""
        return self.records["height"]

    def add(self, **fields: Floats | float) -> int:
        """Enter a peak, and give its row."""
        row = len(self)
        if row == len(self._room):
            self._room = np.concatenate([self._room, np.zeros_like(self._room)])
        self.records = self._room[: row + 1]
        self.update(row, **{"found_at": self.f.objective.nfev, "listed_as": row, **fields})
        return row

    def update(self, row: int, **fields: Floats | float) -> None:
        """Change what is known of a peak."""
        peak = self.records[row]
        for name, value in fields.items():
            peak[name] = value
        if self.only_best and peak["status"] >= Status.UNSURE and peak["height"] > self._best:
            self._best = peak["height"]
            self._bar = self._best - self.f.tie(self._best) - peak["error"]
        for cached in ("wanted", "tree", "_goals"):
            vars(self).pop(cached, None)

    def note(self, ends: Climbs) -> None:
        """Keep ends that are not to be listed, since they may show where a funnel is."""
        for i in np.flatnonzero(np.isfinite(ends.heights)):
            height = ends.heights[i]
            self._add_unchecked(ends.points[i], height, ends.status[i], error=self.f.tie(height))

    def restore(self, points: Floats, heights: Floats) -> Mask:
        """Enter an earlier search's confirmed optima, if they are as high now. Says which were."""
        objective, earlier = self.f.objective, self.f.objective.earlier
        if earlier is None:
            return np.zeros(len(points), dtype=bool)
        unchanged = np.isclose(objective.sign * heights, earlier.fun, 1e-12, 1e-6 * earlier._tie)
        kept: Mask = earlier.confirmed & unchanged
        # If the function has changed, the old hits say nothing about what is missing.
        hits = earlier.hits * unchanged[earlier.confirmed].all()
        for i in np.flatnonzero(kept):
            status = Status.FLAT if earlier.flat[i] else Status.TOP
            marks = {"error": earlier._tie, "hits": hits[i], "found_at": 0}
            self._add_unchecked(points[i], heights[i], status, **marks)
        return kept

    def _add_unchecked(self, point: Floats, height: float, status: int, **more: Any) -> None:
        reach = REACH * self.f.sizes(point) * self.f.real
        self.add(point=point, height=height, status=status, reach=reach, **more)

    def join(self, rows: Ints) -> None:
        """These ridges are one. Only the first row is listed, and it gets their highest point."""
        peaks = self.records
        members = np.flatnonzero(np.isin(peaks["listed_as"], rows))
        peaks["listed_as"][members], peaks["status"][members] = rows[0], Status.KNOWN
        pair = np.array([rows[0], members[peaks["height"][members].argmax()]])
        for name in ("point", "height"):
            peaks[name][pair] = peaks[name][pair[::-1]]
        self.update(rows[0], status=Status.FLAT)

    def on_ridges_at(self, height: float) -> Mask:
        """Which points are on a listed ridge, at this height."""
        peaks = self.records
        level = np.abs(peaks["height"] - height) <= self.f.level(height, peaks["error"])
        return np.asarray(level & (peaks["status"][peaks["listed_as"]] == Status.FLAT))

    @cached_property
    def wanted(self) -> Mask:
        """Which peaks are to be listed."""
        wanted = (self.records["status"] >= Status.UNSURE) & (self.heights >= self._bar)
        smooth = wanted & self.records["smooth"]
        if self.only_best and smooth.any():
            best = self.heights[smooth].max()
            margin = self.f.tie(best, SMOOTH_TIE) + self.records["error"]
            wanted &= ~smooth | (self.heights >= best - margin)
        return wanted

    @cached_property
    def tree(self) -> KDTree:
        """For finding the nearest peaks."""
        return self._tree_of(self.points)

    @cached_property
    def _goals(self) -> tuple[KDTree, Floats]:
        """A tree of the wanted peaks, and the gap from each to the next."""
        tree = self._tree_of(self.points[self.wanted])
        gaps = tree.query(tree.data, [2])[0][:, 0]
        return tree, np.minimum(gaps, WIDEST_GAP * self.diagonal)

    def _tree_of(self, points: Floats) -> KDTree:
        return KDTree(points, boxsize=self.f.periodic if self.f.has_circles else None)

    def too_low(self, heights: Floats) -> Mask:
        """Which heights are of no interest, because only the best peaks are wanted."""
        return np.asarray(heights < self._bar)

    def ties_for_best(self, height: float) -> bool:
        """Whether only the best are wanted, and this is as high as they are."""
        return bool(abs(height - self._best) <= self.f.tie(height, TIE / 10))

    def holding(self, points: Floats, heights: Floats, reach: Floats | float = 0.0) -> Ints:
        """For each point, the peak that is no lower and within reach: its own, or the one given."""
        if len(self) == 0:
            return np.full(len(points), NOWHERE)
        if len(points) == 1:  # quicker than a tree that is out of date
            rows = np.abs(self.f.way(self.points, points)).max(axis=1).argmin(keepdims=True)
        else:
            rows = self.tree.query(points)[1]
        peaks = self.records[rows]
        gaps = np.abs(self.f.way(peaks["point"], points))
        is_sure = (peaks["status"] != Status.LOST) & (peaks["status"] != Status.UNSURE)
        near = (gaps <= peaks["reach"]).all(axis=1)
        near |= (np.linalg.norm(gaps, axis=1) < reach) & self.wanted[rows]
        no_lower = heights <= peaks["height"] + peaks["error"]
        return np.where(near & no_lower & is_sure, peaks["listed_as"], NOWHERE)

    def clearance(self, points: Floats) -> Floats:
        """The distance to the nearest wanted peak, in units of that peak's gap to the next."""
        if not self.wanted.any():
            return np.full(points.shape[:-1], np.inf)
        tree, gaps = self._goals
        distance, peak = tree.query(points)
        return np.asarray(distance / gaps[peak])

    def found_since(self, nfev: int) -> tuple[int, int]:
        """How many peaks turned up after that evaluation: wanted ones, and those or high ones."""
        peaks = self.records
        late = (peaks["found_at"] > nfev) & ~np.isin(peaks["status"], [Status.FLAT, Status.KNOWN])
        high = self.heights >= np.sort(self.heights)[-len(self) // 4 :][:1]
        return int((late & self.wanted).sum()), int((late & (self.wanted | high)).sum())
