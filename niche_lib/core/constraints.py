"""SciPy's three ways to write a constraint, read as margins that must not be negative."""

import sys
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from niche_lib.core.arrays import Floats, Mask
from niche_lib.core.calls import UserFunction, stack

SLACK = 1e-13  # what rounding may take from a margin of 0, as a share of its usual size
ACTIVE = 1e-9  # an inequality with a smaller margin than this is a boundary that the point is on


class Constraints:
    """All of a search's constraints. A ``sample`` of the box shows their number and their sizes."""

    def __init__(self, given: Any, sample: Floats) -> None:
        several = given if isinstance(given, list | tuple) else [given]
        parts = [_read(each, sample.shape[1]) for each in several]
        self._functions: list[tuple[UserFunction, Floats]] = []
        limits = []
        for function, low, high in parts:
            count = stack([function.at_point(x) for x in sample]).shape[1]
            self._functions.append((function, np.zeros(count)))  # a row of the right length
            sizes_fit = np.size(low) in (1, count) and np.size(high) in (1, count)
            if not (sizes_fit and np.all(np.less_equal(low, high))):
                raise ValueError(
                    f"A constraint gives {count} values, and has lb={low} and ub={high}: "
                    "give one limit for all or one for each, with lb no larger than ub."
                )
            limits.append([np.full(count, low, float), np.full(count, high, float)])
        low, high = np.hstack(limits)
        floors = np.flatnonzero(low > -np.inf)
        ceilings = np.flatnonzero((low < high) & (high < np.inf))
        self._column = np.r_[floors, ceilings]
        self._limit = np.r_[low[floors], high[ceilings]]
        self._unit = np.r_[np.ones(len(floors)), -np.ones(len(ceilings))]
        self.equality: Mask = (low == high)[self._column]
        known = [column[np.isfinite(column)] for column in np.abs(self.margins(sample)).T]
        self.sizes = np.abs(self._limit) + [np.median(each) if len(each) else 0 for each in known]
        self._unit /= np.where(self.sizes > 0, self.sizes, 1)

    def margins(self, points: Floats) -> Floats:
        """For each point, how far it is on the allowed side of each limit."""
        columns = [stack([row, *map(each.at_point, points)])[1:] for each, row in self._functions]
        values = np.concatenate(columns, axis=1).take(self._column, axis=1)
        return np.asarray((values - self._limit) * self._unit)

    def violation(self, margins: Floats) -> Floats:
        """How badly each row of margins breaks the constraints: 0 for a feasible point."""
        excess = np.where(self.equality, np.abs(margins), -margins) - SLACK
        worst = np.minimum(excess.max(axis=-1, initial=0), sys.float_info.max)
        return np.where(np.isnan(worst), np.inf, worst)

    def active(self, point: Floats) -> bool:
        """Whether an inequality only just holds at this point."""
        return bool((self.margins(point[None])[0, ~self.equality] < ACTIVE).any())


def _read(given: Any, n_dims: int) -> tuple[UserFunction, Any, Any]:
    """A constraint's function, and its lower and upper limits."""
    function = partial(UserFunction, several=True, role="constraint")
    if np.any(getattr(given, "keep_feasible", False)):
        raise ValueError(
            "keep_feasible is not honoured, since the search also evaluates infeasible points: "
            "leave it out, and let your function return NaN where it cannot be computed."
        )
    if isinstance(given, Mapping) and set(given) <= {"type", "fun", "jac", "args"}:
        kind = str(given.get("type")).lower()
        if kind in ("eq", "ineq") and callable(given.get("fun")):
            high = 0 if kind == "eq" else np.inf
            args = given.get("args", ())
            return function(given["fun"], tuple(args) if np.iterable(args) else (args,)), 0, high
    elif hasattr(given, "A") and hasattr(given, "lb"):
        if given.A.shape[1] != n_dims:
            raise ValueError(f"A constraint's A has {given.A.shape[1]} columns: give {n_dims}.")
        return function(given.A.dot, ()), given.lb, given.ub
    elif hasattr(given, "fun") and hasattr(given, "lb"):
        return function(given.fun, ()), given.lb, given.ub
    raise ValueError(
        f"constraints holds {given!r:.200}: give a NonlinearConstraint, a LinearConstraint, or a "
        "dict with 'type' ('eq' or 'ineq') and 'fun'; or a list of those."
    )
