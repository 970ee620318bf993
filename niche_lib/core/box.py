"""The box that a search stays inside."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from niche_lib.core.arrays import Floats, freeze_arrays
from niche_lib.core.limits import MAX_DIMS

__all__ = ["Box"]


@dataclass(frozen=True, eq=False)
class Box:
    """A lower and an upper bound for each variable.

    >>> Box.from_bounds([(0, 1), (-5, 5)]).width
    array([ 1., 10.])
    """

    low: Floats
    high: Floats

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @classmethod
    def from_bounds(cls, bounds: Any) -> "Box":
        """Read ``(low, high)`` pairs, one bare pair, or a ``scipy.optimize.Bounds``."""
        if isinstance(bounds, Box):
            return bounds
        pairs = _as_pairs(bounds)
        if len(pairs) > MAX_DIMS:
            raise ValueError(
                f"bounds has {len(pairs)} variables and the limit is {MAX_DIMS}: search over fewer."
            )
        for index, (low, high) in enumerate(pairs.tolist()):
            if not np.isfinite(high - low):
                raise ValueError(
                    f"bounds[{index}] is ({low}, {high}): give two finite numbers a finite "
                    "distance apart, since the whole box is searched."
                )
            if low > high:
                raise ValueError(
                    f"bounds[{index}] is ({low}, {high}), which is reversed: write ({high}, {low})."
                )
        return cls(pairs[:, 0], pairs[:, 1])

    @property
    def n_dims(self) -> int:
        """The number of variables."""
        return len(self.low)

    @cached_property
    def width(self) -> Floats:
        """The length of each side."""
        width = self.high - self.low
        width.flags.writeable = False
        return width

    def sample(self, n: int, rng: np.random.Generator) -> Floats:
        """Draw ``n`` points uniformly."""
        return self.from_unit(rng.random((n, self.n_dims)))

    def clip(self, points: Floats) -> Floats:
        """Move each point outside to the nearest place on the boundary."""
        return np.minimum(np.maximum(points, self.low), self.high)

    def reflect(self, points: Floats) -> Floats:
        """Fold each point outside back in, as a mirror on the boundary would."""
        folded = self.from_unit(1 - np.abs(self.to_unit(points) % 2 - 1))
        return np.where((points < self.low) | (points > self.high), folded, points)

    def to_unit(self, points: Floats) -> Floats:
        """Rescale points so that the box becomes the unit cube."""
        return (points - self.low) / np.where(self.width > 0, self.width, 1.0)

    def from_unit(self, points: Floats) -> Floats:
        """Undo ``to_unit``. The answer is always inside the box."""
        return self.clip(self.low + points * self.width)

    def length(self, absolute: float | None, share: float) -> Floats:
        """A length along each axis: ``absolute`` if given, else ``share`` of that side.

        Dividing points by it turns a radius into 1, however stretched the box is.
        """
        return share * self.width if absolute is None else np.full(self.n_dims, float(absolute))


def _as_pairs(bounds: Any) -> Floats:
    try:
        if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
            pairs = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        else:
            pairs = np.array(list(bounds), ndmin=2)
        if pairs.dtype.kind in "iufO" and pairs.ndim == 2 and pairs.shape[1] == 2 and len(pairs):
            return pairs.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(
        f"bounds is {bounds!r:.200}: give one (low, high) pair of numbers for each variable, in a "
        "list of pairs such as [(0, 1), (-5, 5)]. If you have all the lower bounds and all the "
        "upper ones, give scipy.optimize.Bounds(lb, ub)."
    )
