"""The CEC 2013 niching competition's own way of scoring a list of points."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from niche_lib.core import Result
from niche_lib.problems.cec2013 import ACCURACIES, cec2013

__all__ = ["ACCURACIES", "CecScore", "cec_score"]


class CecScore(NamedTuple):
    """Two measures from 0 to 1, each averaged over the five accuracies."""

    peak_ratio: float
    """The share of the global optima that were hit."""
    f1: float
    """Twice the hits, over the optima plus the points reported: padding the list costs."""


def cec_score(points: Result | ArrayLike, number: int) -> CecScore:
    """Score a ``Result``, or points of shape ``(k, n_dims)``, on problem ``number``.

    Best first, a point is kept if it is farther than the problem's radius from all kept before
    it. A kept point is a hit if its value is within the accuracy of the best value. As in the
    organisers' code, the hits never count for more than the number of optima.
    """
    problem = cec2013(number)
    x = problem.as_points(points.x if isinstance(points, Result) else points)
    if not (x == problem.box.clip(x)).all():
        raise ValueError(f"points holds NaN or a point outside the box of {problem!r}.")
    assert problem.scorer is not None
    hits, n_optima = problem.scorer(x)
    return CecScore(hits / n_optima, 2 * hits / (n_optima + len(x)))
