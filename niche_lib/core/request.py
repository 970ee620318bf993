"""The arguments of a search. Each is checked before anything is evaluated."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from niche_lib.core.arrays import Floats, as_rows
from niche_lib.core.box import Box
from niche_lib.core.calls import Mapper, extra_arguments
from niche_lib.core.limits import MAX_RECORDED_EVALS
from niche_lib.core.method import Method
from niche_lib.core.objective import Objective
from niche_lib.core.problem import Problem
from niche_lib.core.result import Result
from niche_lib.core.settings import Settings, flag, is_whole, number, setting
from niche_lib.core.space import Space
from niche_lib.core.step import Step

EVALS_PER_VARIABLE = 25_000  # the default budget, for each free variable
RECORDED_DIMS = 10  # with more variables than this, fewer evaluations may be recorded


def _is_budget(value: Any) -> bool:
    whole = is_whole(value) or (isinstance(value, float) and value.is_integer())  # such as 1e5
    return whole and bool(value >= 1)


def _is_seed(value: Any) -> bool:
    return isinstance(value, np.random.Generator) or (is_whole(value) and value >= 0)


def _is_jac(value: Any) -> bool:
    known = (True, False, "2-point", "3-point", "cs")  # SciPy's names for "measure the slope"
    return callable(value) or (isinstance(value, bool | str) and value in known)


@dataclass(frozen=True)
class Request(Settings):
    """What ``find_optima`` was asked; or with ``residuals``, ``find_roots`` or ``find_fits``."""

    bounds: Any
    method: str | Method | Callable[..., Any]
    options: dict[str, Any] = field(default_factory=dict)
    func: Callable[..., Any] | Problem = setting(..., callable, "a function or a Problem")
    args: Any = ()
    workers: int | Mapper = 1
    maximize: bool | None = flag(None)
    max_evals: int | None = setting(None, _is_budget, "a whole number of at least 1")
    rng: int | np.random.Generator | None = setting(
        None, _is_seed, "a whole number from 0 up, or a NumPy Generator"
    )
    vectorized: bool | None = flag(None)
    callback: Callable[[Step], Any] | None = setting(None, callable, "a function that takes a Step")
    record: bool | None = flag(None)
    progress: bool | None = flag(None)
    x0: Any = None
    jac: Callable[..., Any] | bool | str | None = setting(None, _is_jac, "a function, or True")
    constraints: Any = ()
    integrality: Any = None
    periodic: Any = None
    log_scale: Any = None
    xtol: Any = None
    ftol: float | None = number(None, above=0)
    residuals: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.residuals:
            _refuse_pairs_or_sides(self.bounds)
        if self.x0 is not None:
            self._refuse_starts_or_variables()

    def _refuse_starts_or_variables(self) -> None:
        """SciPy stretches a single pair of bounds over ``x0``, and we count variables by pairs."""
        x0 = _numbers(self.x0)
        bare_pair = self.residuals and _numbers(self.bounds).shape == (2,)  # as least_squares takes
        if x0.ndim == 1 and len(x0) > 1 and (bare_pair or hasattr(self.bounds, "lb")):
            box = Box.from_bounds(self.bounds)
            if box.n_dims == 1:
                n = len(x0)
                pair = f"({box.low[0]}, {box.high[0]})"
                raise ValueError(
                    f"bounds is the one pair {pair} and x0 has {n} numbers, which is ambiguous. "
                    f"For {n} variables, give bounds=[{pair}] * {n}. For {n} starts in one "
                    f"variable, give bounds=[{pair}]."
                )

    def asks_for(self, name: str) -> bool:
        """Whether that argument was given, and is not just a way to say "none"."""
        value = getattr(self, name)
        if name in ("x0", "ftol", "xtol") or value is None:
            return value is not None
        return bool(np.any(np.array(value, dtype=object)))

    def objective(self, preset_budget: int | None) -> Objective:
        """The function, as the method will see it."""
        func = self.func
        bounds = self.bounds
        maximize = self.maximize
        vectorized = self.vectorized
        if isinstance(func, Problem):
            if bounds is not None or maximize not in (None, func.maximize):
                raise ValueError(
                    f"{func!r} brings its own bounds and sense: leave them out (name a method with "
                    "method=...), or pass problem.func with vectorized=True and your own."
                )
            bounds = func.box
            maximize = func.maximize
            vectorized = True
            func = func.func
        space = Space(bounds, self.integrality, self.periodic, self.log_scale)
        n_dims = space.bounds.n_dims
        n_free = max(1, space.box.n_dims)
        max_evals = int(self.max_evals or preset_budget or EVALS_PER_VARIABLE * n_free)
        recordable = MAX_RECORDED_EVALS * RECORDED_DIMS // max(n_dims, RECORDED_DIMS)
        if self.record and max_evals > recordable:
            raise ValueError(
                f"max_evals is {max_evals:,}, and record=True keeps the steps of at most "
                f"{recordable:,} evaluations in {n_dims} variables: lower it, or keep what you "
                "need in a callback."
            )
        objective = Objective(
            func,
            space,
            max_evals=max_evals,
            maximize=bool(maximize),
            vectorized=bool(vectorized),
            args=extra_arguments(self.args),
            workers=self.workers,
            jac=None if isinstance(self.jac, str) else self.jac,
            constraints=self.constraints,
            residuals=self.residuals,
        )
        objective.ftol = self.ftol or 0.0
        if self.x0 is not None:
            same = isinstance(self.x0, Result) and self.x0._setting == objective.setting
            objective.earlier = self.x0 if same else None
            objective.starts = space.from_user(self._starts(space, max_evals))
        if self.xtol is not None:
            xtol = _numbers(self.xtol)
            if xtol.shape not in ((), (n_dims,)) or not (np.isfinite(xtol) & (xtol > 0)).all():
                raise ValueError(
                    f"xtol is {self.xtol!r:.200}: give a distance above 0, or one for each variable."
                )
            objective.xtol = np.full(n_dims, xtol)[space.free]
        return objective

    def _starts(self, space: Space, max_evals: int) -> Floats:
        box = space.bounds
        x = _numbers(self.x0.x if isinstance(self.x0, Result) else self.x0)
        x = as_rows(x, box.n_dims)
        if x.shape[1:] != (box.n_dims,) or not np.isfinite(x).all():
            raise ValueError(
                f"x0 is {self.x0!r:.200}: give one point of {box.n_dims} numbers, all finite; rows "
                "of such points; or an earlier Result."
            )
        around = np.zeros(box.n_dims, dtype=bool)
        around[space.free] = space.periodic
        x = np.where(around, box.low + (x - box.low) % np.where(around, box.width, 1), x)
        outside = (box.clip(x) != x).any(axis=1)
        if outside.any() and not isinstance(self.x0, Result):  # which may be of a larger box
            raise ValueError(f"x0 holds {x[outside][0].tolist()}, which is outside the bounds.")
        x = x[~outside]
        if len(x) > max_evals:
            raise ValueError(f"x0 has {len(x)} points, and max_evals is only {max_evals}.")
        return np.asarray(x)


def _refuse_pairs_or_sides(bounds: Any) -> None:
    """``least_squares`` reads ``([a, b], [c, d])`` as (lb, ub), and ``minimize`` as two pairs."""
    if not isinstance(bounds, tuple) or _numbers(bounds).shape != (2, 2):
        return
    (a, b), (c, d) = _numbers(bounds).tolist()
    # Two tuples are how pairs are written, unless they only make a box as (lb, ub).
    only_sides = a < c and b < d and not (a < b and c < d)
    if only_sides or not all(isinstance(each, tuple) for each in bounds):
        raise ValueError(
            f"bounds is {bounds!r:.200}, which is ambiguous. If it is all the lower bounds and "
            f"then all the upper ones, give scipy.optimize.Bounds(lb, ub): Bounds({[a, b]}, "
            f"{[c, d]}). If it is (low, high) for each variable, give a list of pairs: "
            f"{[(a, b), (c, d)]}."
        )


def _numbers(given: Any) -> Floats:
    try:
        return np.array(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return np.array(np.nan)
