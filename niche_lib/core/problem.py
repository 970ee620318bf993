"""A test function together with its true optima."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from niche_lib.core.arrays import Floats, Ints, Mask, as_rows, freeze_arrays
from niche_lib.core.box import Box

__all__ = ["Optima", "Problem"]


@dataclass(frozen=True, eq=False)
class Optima:
    """True optima, best first. Index with a mask to get some of them."""

    x: Floats
    """Where they are, shape ``(k, n_dims)``."""
    fun: Floats
    """Their values."""
    is_global: Mask
    """Which of them share the best value."""
    on_boundary: Mask
    """Which of them lie on the edge of the box."""

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, which: Mask | Ints | slice) -> "Optima":
        return Optima(
            self.x[which], self.fun[which], self.is_global[which], self.on_boundary[which]
        )


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A function, its box and its sense. ``find_optima`` takes one in place of all three."""

    name: str
    func: Callable[[Floats], Floats]
    """Maps points of shape ``(n, n_dims)`` to values of shape ``(n,)``."""
    bounds: tuple[tuple[float, float], ...]
    maximize: bool = False
    locate: Callable[["Problem"], Floats] | None = None
    """Works out where the true optima are, the first time that they are asked for."""
    counts: str = "all"
    """Which true optima a method is asked for: "all", "interior" or "global"."""
    tolerance: float | None = None
    """How near a point must be to match a true optimum; by default 1% of the shortest side."""
    title: str = ""
    budget: int | None = None
    """The evaluations that an experiment allows a run, unless it is given ``max_evals``."""
    scorer: Callable[[Floats], tuple[float, int]] | None = None
    """An experiment's rule in place of ``count_optima``: from points to optima found and wanted."""

    def __post_init__(self) -> None:
        pairs = zip(self.box.low.tolist(), self.box.high.tolist(), strict=True)
        object.__setattr__(self, "bounds", tuple(pairs))
        if self.counts not in ("all", "interior", "global"):
            raise ValueError(f"counts is {self.counts!r}: give 'all', 'interior' or 'global'.")

    @cached_property
    def box(self) -> Box:
        """The bounds as a ``Box``."""
        return Box.from_bounds(self.bounds)

    @property
    def n_dims(self) -> int:
        """The number of variables."""
        return self.box.n_dims

    def as_points(self, points: ArrayLike) -> Floats:
        """Read one point or many as shape ``(n, n_dims)``. In 1-D a flat list is many."""
        array = as_rows(np.asarray(points, dtype=float), self.n_dims)
        if array.shape[1:] != (self.n_dims,):
            raise ValueError(
                f"{self.name} takes points of shape (n, {self.n_dims}), not shape {array.shape}."
            )
        return array

    def __call__(self, points: ArrayLike) -> Floats:
        """The value at each point."""
        return self.func(self.as_points(points))

    def fitness(self, points: ArrayLike) -> Floats:
        """The value at each point, negated if need be so that higher is better."""
        return self(points) if self.maximize else -self(points)

    @cached_property
    def optima(self) -> Optima:
        """All true optima: global and local, interior and on the boundary."""
        if self.locate is None:
            raise ValueError(f"{self.name} has no list of true optima to compare with.")
        x = self.as_points(self.locate(self))
        fitness = self.fitness(x)
        gap = (fitness.max() - fitness) / max(1.0, float(np.abs(fitness).max()))
        # Equal peaks are listed by position, so that their order does not hang on rounding.
        unit = self.box.to_unit(x)
        order = np.lexsort((*unit.round(5).T[::-1], gap.round(9)))
        on_boundary = ((unit < 1e-9) | (unit > 1 - 1e-9)) & (self.box.width > 0)
        return Optima(x, self(x), gap < 1e-9, np.asarray(on_boundary.any(axis=1)))[order]

    def wanted_mask(self, counts: str | None = None) -> Mask:
        """Which of ``optima`` are "all", "interior" or "global"; by default as ``counts`` says."""
        masks = {
            "all": np.ones(len(self.optima), dtype=bool),
            "interior": ~self.optima.on_boundary,
            "global": self.optima.is_global,
        }
        counts = counts or self.counts
        if counts not in masks:
            raise ValueError(f"counts is {counts!r}: give 'all', 'interior' or 'global'.")
        return masks[counts]

    @cached_property
    def wanted(self) -> Optima:
        """The true optima that a method is asked for."""
        return self.optima[self.wanted_mask()]

    def __repr__(self) -> str:
        sense = "maximise" if self.maximize else "minimise"
        sides = " x ".join(f"[{low:g}, {high:g}]" for low, high in self.bounds)
        return f"<Problem {self.name}: {sense} on {sides}>"
