"""What the residuals have shown so far: their number, and which are masked or never finite."""

import numpy as np

from niche_lib.core.arrays import Floats, Mask
from niche_lib.core.calls import check_lengths, is_lone_nan

LONG_ROW = 10_000  # residuals, from which a point's are squared apart, to spare a copy of them all


@np.errstate(over="ignore")
def sums_of_squares(rows: Floats) -> Floats:
    """The sum for each row. One that overflows is infinite."""
    if rows.shape[1] >= LONG_ROW and rows.flags.c_contiguous:
        return np.array([np.square(row).sum() for row in rows])
    return np.asarray(np.square(rows).sum(axis=1))


class ResidualColumns:
    """Each residual is a column of the answers, and its ``n_slopes`` derivatives come after all.

    A residual that is masked at every point is missing data, and is left out. One that is masked
    at some points only is NaN there: NumPy also masks what it cannot compute, and to leave that
    out would make the worst points look best.
    """

    def __init__(self, n_slopes: int) -> None:
        self.n_slopes = n_slopes
        self.width = 0  # the numbers in an answer; 0 until one has shown it
        self.kept: Mask | None = None  # None if no residual is left out
        self._been_finite: Mask = np.zeros(0, dtype=bool)
        self._settled = False  # some point has had a sum of squares

    def without_masked(self, answers: Floats) -> Floats:
        """A batch's answers as a plain array, without the residuals that are missing data."""
        if answers.shape[1] != self.width:
            if is_lone_nan(answers):
                return np.asarray(np.ma.filled(answers, np.nan))
            check_lengths(self.width or answers.shape[1], answers.shape[1])
            self.width = answers.shape[1]
            self._been_finite = np.zeros(self.width // (1 + self.n_slopes), dtype=bool)
        if self._settled and self.kept is None and not isinstance(answers, np.ma.MaskedArray):
            return answers
        count = len(self._been_finite)
        plain = np.asarray(np.ma.filled(answers, np.nan))
        finite = np.isfinite(plain[:, :count])
        self._been_finite |= finite.any(axis=0)
        if not self._settled and finite.any():
            missing = np.ma.getmaskarray(answers)[:, :count].any(axis=0) & ~self._been_finite
            self.kept = ~missing if missing.any() else None
            self._settled = bool((finite | missing).all(axis=1).any())
        if self.kept is None:
            return plain
        if (returned := self._been_finite & ~self.kept).any():
            raise ValueError(
                f"Residual {returned.argmax()} (counting from 0) was masked at first, and now is "
                "not: mask only missing data, and return NaN for what cannot be computed."
            )
        return plain.compress(np.r_[self.kept, self.kept.repeat(self.n_slopes)], axis=1)

    def refuse_never_finite(self, n_points: int) -> None:
        """Name any residuals that have spoilt every point, while others could be computed."""
        spoilt = ~self._been_finite if self.kept is None else self.kept & ~self._been_finite
        if spoilt.any() and self._been_finite.any():
            first, *others = np.flatnonzero(spoilt).tolist()
            more = f", as were {len(others):,} more, starting with {others[:5]}" if others else ""
            raise ValueError(
                f"Residual {first} (counting from 0) was NaN or infinite at all {n_points:,} "
                f"points tried{more}. If data are missing, leave them out or mask them with "
                "np.ma.masked_invalid. If it can be computed in only a small part of the box, "
                "narrow the bounds or give an x0 there."
            )
