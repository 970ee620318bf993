"""The book-keeping: the climbs under way, and the peaks found."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from niche_lib.core import Floats, Ints, Mask
from niche_lib.core.step import EVIDENCE
from niche_lib.methods.auto.scaled import TIE, ScaledObjective
from niche_lib.methods.shared.hill_valley import hill_valley

TINY = 1e-300  # guards against division by zero
TREE_DIMS = 6  # above this a k-d tree is slower than trying every pair
BLOCK = 256  # rows of distances held at once, which bounds the memory
NEIGHBOURS = (4, 16, 128)  # nearly every point has a better one among its first few
SAME_SPOT = 1e-6  # peaks this close are one, without a test
APART = 100 * SAME_SPOT  # round tops this far apart are two, if no budget is left for a test
NEARBY = 0.01  # round tops farther apart than this are two, without a test
WAYPOINTS = (0.02, 0.15, 0.35, 0.55, 0.8)  # of the hill-valley test: densest near the lower point
LEAST_DIP = 1e-10  # a valley's least depth, as a share of the scale: any less may be rounding
RIPPLE_WIDTH = 1e-3  # tops this close may be ripples of numerical error, however round they look
RIPPLE_DIP = 1e-4  # so a valley between them must be this deep, as a share of the scale
ROUND_TIE = 1e-8  # the heights of round tops are known more exactly, so they must tie more closely
RIDGE_POINTS = 10  # kept at each height, since a ridge or plateau has infinitely many to offer
WIDEST_GAP = 0.3  # in diagonals of the box: a lone peak's taboo region must not cover everything
ALONE = 0.2  # a search this small beside its distance to a second peak is bound for the first
LEADS_ACROSS = 3  # isolation is capped at the diagonal over this, since the best peak's is infinite
DECAY = 1.5  # how fast a peak's promise falls with the number of higher funnels


class Status(IntEnum):
    """How a climb ended."""

    CLIMBING = 0  # not finished: the budget ran out, or it is for the other search to go on
    ROUND_TOP = 1  # no slope, and curved downwards in every direction
    SETTLED = 2  # the samples shrank to a point, or all came out equally high
    KNOWN = 3  # bound for a peak that is already in the archive
    TOO_LOW = 4  # bound for a peak below the best, and only the best are wanted
    SPENT = 5  # given up for lack of budget
    CORNER = 6  # settled, and a second climb from nearby found nothing higher
    RIDGE = 7  # settled, and a second climb from nearby settled elsewhere at the same height
    UNCHECKED = 8  # settled, and the budget ended before a second climb could find fault


@dataclass
class LocalSearches:
    """Climbs that move in lock-step: where each stands, how high, its step size and its status."""

    points: Floats
    heights: Floats
    step_sizes: Floats
    status: Ints

    @classmethod
    def at(cls, points: Floats, heights: Floats, step_sizes: Floats | float) -> "LocalSearches":
        """Searches about to begin."""
        n = len(points)
        return cls(points.copy(), heights.copy(), np.full(n, step_sizes), np.zeros(n, np.intp))

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, which: Ints | Mask | slice) -> "LocalSearches":
        return LocalSearches(*(column[which] for column in vars(self).values()))

    def __setitem__(self, which: Ints, searches: "LocalSearches") -> None:
        for name, column in vars(searches).items():
            getattr(self, name)[which] = column

    def __add__(self, more: "LocalSearches") -> "LocalSearches":
        pairs = zip(vars(self).values(), vars(more).values(), strict=True)
        return LocalSearches(*map(np.concatenate, pairs))

    def climbing(self) -> Ints:
        """The indices of those that have not finished."""
        return np.flatnonzero(self.status == Status.CLIMBING)

    def affordable(self, active: Ints, remaining: int, cost: int, steps: int) -> Ints:
        """The positions in ``active`` that can pay for ``steps`` more steps at this cost each.

        The lowest searches are given up as the budget ends, so that the highest can still finish.
        """
        count = remaining // (cost * steps)
        if remaining >= cost:
            count = max(count, 1)
        if count >= len(active):
            return np.arange(len(active))
        order = np.argsort(-self.heights[active], kind="stable")
        self.status[active[order[count:]]] = Status.SPENT
        return order[:count]


def nearest_better(points: Floats) -> tuple[Floats, Ints]:
    """For points listed best first, the distance to the nearest earlier one, and its index.

    The best point has none, so its distance is infinite and its index is its own.

    >>> nearest_better(np.array([[0.0], [5.0], [4.0]]))
    (array([inf,  5.,  1.]), array([0, 0, 1]))
    """
    count, n_dims = points.shape
    distance = np.full(count, np.inf)
    index = np.zeros(count, dtype=np.intp)
    unsolved = np.arange(1, count)
    if n_dims <= TREE_DIMS and count > BLOCK:
        tree = KDTree(points, balanced_tree=False, compact_nodes=False)
        for k in NEIGHBOURS:
            gaps, others = tree.query(points[unsolved], k)
            first = np.arange(len(unsolved)), (others < unsolved[:, None]).argmax(axis=1)
            distance[unsolved], index[unsolved] = gaps[first], others[first]
            unsolved = unsolved[index[unsolved] >= unsolved]
    for start in range(0, len(unsolved), BLOCK):
        rows = unsolved[start : start + BLOCK]
        gaps = cdist(points[rows], points[: rows[-1]])
        gaps[np.arange(rows[-1]) >= rows[:, None]] = np.inf
        distance[rows], index[rows] = gaps.min(axis=1), gaps.argmin(axis=1)
    return distance, index


class Archive:
    """Distinct peaks, highest first. Each is a row of ``records``, a NumPy record array.

    ``status`` is how sure we are of a peak, ``found_at`` the evaluation count when it was first
    seen, ``tolerance`` the precision that it was climbed to, ``hits`` how often it was found, and
    ``tries`` how often a broad search has begun from it. Without ``stop_early``, the archive never
    cuts a climb short.
    """

    def __init__(self, f: ScaledObjective, *, only_best: bool = False, stop_early: bool = True):
        self.f = f
        self.only_best = only_best
        self.stop_early = stop_early
        self.diagonal = np.sqrt(f.n_dims)
        real = [("point", float, (f.n_dims,)), ("height", float), ("tolerance", float)]
        whole = [(name, np.intp) for name in ("status", "found_at", "tries", "hits")]
        self.store(np.zeros(0, [*real, *whole]))
        xtol = f.objective.xtol
        sides = f.objective.full_box.width[f.objective.space.free]
        self.same_spot = SAME_SPOT if xtol is None else min(SAME_SPOT, (xtol / sides).min())

    def __len__(self) -> int:
        return len(self.records)

    def store(self, records: np.ndarray) -> None:
        """Make these the archive's records."""
        self.records = records
        status = records["status"]
        self.points: Floats = records["point"].copy()
        self.heights: Floats = records["height"].copy()
        self.tree = KDTree(self.points)
        self.wanted: Mask = np.isin(status, [Status.ROUND_TOP, Status.CORNER, Status.RIDGE])
        # An unconfirmed point may be half-way up a crest: only the best of all is worth that risk.
        self.wanted[:1] |= status[:1] == Status.UNCHECKED
        self._bar = self._ceiling = -np.inf
        if self.only_best and self.wanted.any():
            best = self.heights[self.wanted][:1]
            tie = self.f.tie(best)
            self._bar, self._ceiling = best[0] - tie[0], best[0] + tie[0]
            self.wanted &= self.heights >= self._bar
            rounded = self.wanted & (status == Status.ROUND_TOP)
            exact = self.heights[rounded]
            self.wanted[rounded] = exact >= exact[:1] - self.f.tie(exact[:1], ROUND_TIE)
        self._goals = KDTree(self.points[self.wanted])
        gaps = self._goals.query(self._goals.data, [2])[0][:, 0]
        self._gaps = np.minimum(gaps, WIDEST_GAP * self.diagonal)

    def too_low(self, heights: Floats) -> Mask:
        """Which heights are of no interest, because only the best peaks are wanted."""
        return (heights < self._bar) & self.stop_early

    def ties(self, heights: Floats) -> Mask:
        """Which heights need no second climb, since they tie with the confirmed, sharp, best peaks."""
        sharp = {*self.records["status"][self.wanted]} <= {Status.ROUND_TOP, Status.CORNER}
        return np.asarray(sharp & (self._bar <= heights) & (heights < self._ceiling))

    def unconfirmed(self) -> Mask:
        """Which peaks are of interest, and still wait for a second climb."""
        return np.asarray((self.records["status"] == Status.SETTLED) & ~self.too_low(self.heights))

    def found_since(self, nfev: float) -> int:
        """How many wanted peaks, other than points of ridges, turned up after that evaluation."""
        late = (self.records["found_at"] > nfev) & (self.records["status"] != Status.RIDGE)
        return int((self.wanted & late).sum())

    def credit(self, ends: Floats, sighted: Floats) -> None:
        """Count a hit for the peak nearest to each end, and for any other that was sighted."""
        if len(self):
            _, climbed = self.tree.query(self.f.reflect(ends))
            _, seen = self.tree.query(self.f.reflect(sighted))
            np.add.at(self.records["hits"], np.r_[climbed, np.setdiff1d(seen, climbed)], 1)

    def restore(self, searches: LocalSearches, hits: Ints) -> None:
        """Begin with the peaks of an earlier search, which are distinct and in order already."""
        records = self._records_of(searches, 0)
        records["hits"] = hits
        self.store(records[searches.status != Status.CLIMBING])

    def evidence(self) -> np.ndarray:
        """What is known of each wanted peak, as a snapshot gives it."""
        peaks = self.records[self.wanted]
        sure = peaks["status"] != Status.UNCHECKED
        flat = peaks["status"] == Status.RIDGE
        columns = sure, flat, peaks["hits"].clip(1), peaks["found_at"], self.f.tie(peaks["height"])
        return np.asarray(np.rec.fromarrays(columns, dtype=EVIDENCE))

    def holds(self, points: Floats, heights: Floats, reach: Floats) -> Mask:
        """Which points have a known peak, at least as high, within their reach."""
        if len(self) == 0 or not self.stop_early:
            return np.zeros(len(points), dtype=bool)
        distance, peak = self.tree.query(points)
        higher = self.heights[peak] >= heights - self.f.tolerance(heights)
        confirmed = self.records["status"][peak] != Status.SETTLED
        return np.asarray((distance < reach) & higher & confirmed)

    def attracts(self, means: Floats, heights: Floats, sizes: Floats) -> Mask:
        """Which distributions have closed in round one wanted peak, far from any other."""
        if not (self.stop_early and self.wanted.any()):
            return np.zeros(len(means), dtype=bool)
        distance, peak = self._goals.query(means, 2)
        reach = 2 * sizes * self.diagonal
        higher = self.heights[self.wanted][peak[:, 0]] >= heights - self.f.tolerance(heights)
        alone = reach < ALONE * np.minimum(distance[:, 1], ALONE * self.diagonal)
        return np.asarray((distance[:, 0] < reach) & alone & higher)

    def clearance(self, points: Floats) -> Floats:
        """The distance to the nearest wanted peak, in units of that peak's gap to the next."""
        if not self.wanted.any():
            return np.full(points.shape[:-1], np.inf)
        distance, peak = self._goals.query(points)
        return np.asarray(distance / self._gaps[peak])

    def promise(self) -> Floats:
        """How likely each peak is to lie in the funnel of a higher one that is not yet found.

        A peak far from any higher one leads a funnel of its own. The highest funnels come first,
        and each try lowers the odds.
        """
        distance = np.minimum(nearest_better(self.points)[0], self.diagonal / LEADS_ACROSS)
        # A best peak that another ties with is taken for a summit. A lone one may be a ripple.
        summit = self.wanted & (self.only_best and self.wanted.sum() > 1)
        lead = distance**2 * ~summit
        higher_funnels = np.cumsum(lead) / (lead.max(initial=0) + TINY)
        return np.asarray(lead / (1 + self.records["tries"]) / (1 + higher_funnels) ** DECAY)

    def add(self, searches: LocalSearches, found_at: Ints | None = None) -> None:
        """Enter the searches that reached a top, and merge any two that share a hill."""
        on_top = ~np.isin(searches.status, [Status.CLIMBING, Status.KNOWN, Status.SPENT])
        on_top &= np.isfinite(searches.heights)
        if not on_top.any():
            return
        new = self._records_of(searches, self.f.objective.nfev if found_at is None else found_at)
        peaks = np.concatenate([self.records, new[on_top]])
        fresh = np.arange(len(peaks)) >= len(self)
        # Of two records of one peak the older stays, unless the newer is clearly higher.
        order = np.argsort(fresh * peaks["tolerance"] - peaks["height"], kind="stable")
        peaks = self._merge(peaks[order], fresh[order])
        self.store(self._thin_ridges(peaks) if Status.RIDGE in searches.status else peaks)

    def _records_of(self, searches: LocalSearches, found_at: Ints | int) -> np.ndarray:
        new = np.zeros(len(searches), self.records.dtype)
        new["point"] = self.f.reflect(searches.points)
        new["height"] = searches.heights
        new["status"] = searches.status
        new["tolerance"] = self.f.tolerance(searches.heights)
        new["found_at"] = found_at
        return new

    def move(self, peak: int, point: Floats, height: float) -> None:
        """Let a higher point stand for this peak."""
        self.records["point"][peak], self.records["height"][peak] = point, height
        self.store(self.records[np.argsort(-self.records["height"], kind="stable")])

    def remove(self, which: Mask) -> None:
        """Strike peaks from the archive, and with them the most crowded points of each ridge."""
        self.store(self._thin_ridges(self.records[~which]))

    def _thin_ridges(self, peaks: np.ndarray) -> np.ndarray:
        keep = np.ones(len(peaks), dtype=bool)
        waiting = np.flatnonzero(peaks["status"] == Status.RIDGE)
        while len(waiting) > RIDGE_POINTS:
            heights = peaks["height"][waiting]
            level = heights >= heights[0] - self.f.tie(heights[:1])
            if level.sum() > RIDGE_POINTS:  # a second climb can return to a ridge point by chance
                alike = np.abs(peaks["height"] - heights[0]) <= self.f.tie(heights[:1])
                peaks["status"][alike & (peaks["status"] == Status.CORNER)] = Status.RIDGE
            members = waiting[level][np.argsort(peaks["found_at"][waiting[level]], kind="stable")]
            distance, _ = nearest_better(peaks["point"][members])
            keep[members[np.argsort(-distance, kind="stable")[RIDGE_POINTS:]]] = False
            waiting = waiting[~level]
        return peaks[keep]

    def _merge(self, peaks: np.ndarray, fresh: Mask) -> np.ndarray:
        """Drop each peak that no valley parts from its nearest better one."""
        f = self.f
        points = peaks["point"]
        heights = peaks["height"]
        distance, above = nearest_better(f.on_circles(points))
        rounded = np.isin(peaks["status"], [Status.ROUND_TOP, Status.TOO_LOW])
        keep = distance > self.same_spot
        reach = np.where(rounded & (f.objective.ftol == 0), NEARBY, np.inf)
        doubt = keep & (fresh | fresh[above]) & (distance < reach)
        tested: Ints = np.flatnonzero(doubt)[: f.remaining // len(WAYPOINTS)]
        keep[doubt & ((distance <= APART) | (fresh & ~rounded))] = False  # unless a test parts them
        # Close to a rough top there may be ripples of numerical error, which are no valleys.
        least_dip = np.where(~rounded & (distance < NEARBY), TIE, LEAST_DIP)
        if not self.only_best and f.objective.xtol is None:  # every ripple would be listed
            least_dip[distance < RIPPLE_WIDTH] = RIPPLE_DIP
        floors = heights - f.tie(heights, least_dip)
        low = f.fold(points[tested])
        high = f.towards(low, f.fold(points[above[tested]]))
        keep[tested] = hill_valley(f.in_cube, low, high, floors[tested], WAYPOINTS)
        # A better record of a known peak inherits its date and hits, and needs no second confirmation.
        for merged in np.flatnonzero(~keep & ~fresh & (distance < NEARBY))[::-1]:
            old, heir = peaks[merged], peaks[above[merged]]
            heir["found_at"] = min(old["found_at"], heir["found_at"])
            heir["hits"] += old["hits"]
            confirmed = old["status"] in (Status.ROUND_TOP, Status.CORNER)
            if confirmed and heir["status"] == Status.SETTLED:
                heir["status"] = Status.CORNER
        return peaks[keep]
