"""Matching reported points to true optima."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from niche_lib.core import Floats, Ints, Problem, Result


@dataclass(frozen=True, eq=False, repr=False)
class Tally:
    """How a list of points compares with the true optima."""

    points: Floats
    """The points that were judged."""
    labels: tuple[str, ...]
    """For each point: "found", "duplicate", "extra" or "false"."""
    nearest: Ints
    """For each point, the index of its nearest true optimum in ``problem.optima``."""
    missed_x: Floats
    """The wanted optima that no point matches."""

    def where(self, label: str) -> Floats:
        """The points with that label."""
        return self.points[[index for index, each in enumerate(self.labels) if each == label]]

    @property
    def found(self) -> int:
        """Wanted optima that a point matches."""
        return self.labels.count("found")

    @property
    def missed(self) -> int:
        """Wanted optima that no point matches."""
        return len(self.missed_x)

    @property
    def duplicate(self) -> int:
        """Points on an optimum that a better point already matches."""
        return self.labels.count("duplicate")

    @property
    def false(self) -> int:
        """Points that match no true optimum."""
        return self.labels.count("false")

    @property
    def extra(self) -> int:
        """True optima that were matched but not asked for, such as those on the boundary."""
        return self.labels.count("extra")

    @property
    def total(self) -> int:
        """The number of wanted optima."""
        return self.found + self.missed

    @property
    def peak_ratio(self) -> float:
        """The share of the wanted optima that were found."""
        return self.found / self.total if self.total else 1.0

    @property
    def precision(self) -> float:
        """The share of the points that are distinct true optima; 0 if there are no points."""
        return (self.found + self.extra) / len(self.points) if len(self.points) else 0.0

    def __repr__(self) -> str:
        extra = f", {self.extra} not asked for" if self.extra else ""
        return (
            f"found {self.found} of {self.total}: {self.missed} missed, "
            f"{self.duplicate} duplicate, {self.false} false{extra}"
        )


def count_optima(
    points: Result | ArrayLike,
    problem: Problem,
    *,
    tolerance: float | None = None,
    accuracy: float | None = None,
    counts: str | None = None,
) -> Tally:
    """Match each point to its nearest true optimum.

    :param points: A ``Result``, or points of shape ``(k, n_dims)``.
    :param tolerance: How far from that optimum it may lie; by default the problem's own.
        With ``math.inf`` every point counts for its nearest optimum.
    :param accuracy: If given, its value must also be within this of the optimum's.
    :param counts: Ask for "all", "interior" or "global" optima; by default as the problem says.

    >>> from niche_lib import problems
    >>> count_optima([0.1, 0.101, 0.3, 0.42], problems.equal_peaks)
    found 2 of 5: 3 missed, 1 duplicate, 1 false
    """
    from scipy.spatial import KDTree

    x = problem.as_points(points.x if isinstance(points, Result) else points)
    if not np.isfinite(x).all():
        raise ValueError("points holds NaN or infinity: give finite coordinates.")
    if tolerance is None:
        width = problem.box.width
        tolerance = problem.tolerance or 0.01 * float(width.min(where=width > 0, initial=np.inf))
    for name, value in (("tolerance", tolerance), ("accuracy", accuracy)):
        if value is not None and not value >= 0:
            raise ValueError(f"{name} is {value!r}: give a number of at least 0.")
    optima = problem.optima
    wanted = problem.wanted_mask(counts)

    distance, nearest = KDTree(optima.x).query(x)
    nearest %= len(optima)  # KDTree answers with that length where a distance overflows
    matches = distance <= tolerance
    error = np.zeros(len(x))
    if matches.any():
        values = problem(problem.box.clip(x[matches]))
        error[matches] = np.abs(values - optima.fun[nearest[matches]])
    if accuracy is not None:
        matches &= error <= accuracy

    labels = ["false"] * len(x)
    taken = np.zeros(len(optima), dtype=bool)
    for i in np.argsort(error, kind="stable"):
        if matches[i]:
            first = "found" if wanted[nearest[i]] else "extra"
            labels[i] = "duplicate" if taken[nearest[i]] else first
            taken[nearest[i]] = True
    return Tally(x, tuple(labels), nearest, optima.x[wanted & ~taken])
