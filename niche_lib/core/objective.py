"""The one door between a method and the user's function."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from niche_lib.core.arrays import Floats
from niche_lib.core.calls import Answer, Mapper, UserFunction, batch_caller, check_jac_size, stack
from niche_lib.core.constraints import Constraints
from niche_lib.core.residuals import ResidualColumns, sums_of_squares
from niche_lib.core.result import Result
from niche_lib.core.space import Space
from niche_lib.core.step import StepFields

__all__ = ["BudgetSpent", "Objective"]

CONSTRAINT_SAMPLE = 32  # points, enough to tell each constraint's usual size
PIECE_NUMBERS = 2**17  # residuals that a call holds at once, which is 1 MB
PIECE_POINTS = 16  # but so many points go together at first, to workers, or if vectorized
PATIENCE = 500  # points, after which a residual that was never finite is taken for a mistake


class BudgetSpent(Exception):
    """The next batch of points would pass ``max_evals``. It ends a run and is no failure."""


class Reading(NamedTuple):
    """All that a batch of evaluations tells. ``fitness`` takes no notice of the constraints."""

    fitness: Floats
    answers: Floats  # as ``UserFunction`` gives them, less any masked residuals
    margins: Floats
    violation: Floats


class Objective:
    """A function as every method sees it: points in, fitness out, and higher is better.

    It counts evaluations, holds the budget, and remembers the best point. The fitness is ``-inf``
    where the function is NaN or infinite, or a constraint is broken. ``box`` spans the free
    variables only. With ``residuals`` the function gives several, and their squares are summed.

    >>> objective = Objective(lambda x: x[0] ** 2, (-3, 3), max_evals=10)
    >>> objective(np.array([[1.0], [2.0]])), objective.remaining
    (array([-1., -4.]), 8)
    """

    def __init__(
        self,
        func: Callable[..., Any],
        bounds: Any,
        *,
        max_evals: int,
        maximize: bool = False,
        vectorized: bool = False,
        args: tuple[Any, ...] = (),
        workers: int | Mapper = 1,
        jac: Any = None,
        constraints: Any = (),
        residuals: bool = False,
    ) -> None:
        space = bounds if isinstance(bounds, Space) else Space(bounds)
        self.space = space
        self.full_box = space.bounds
        self.box = space.box
        self.max_evals = max_evals
        self.nfev = 0
        self.n_not_finite = 0
        self.sign = 1.0 if maximize else -1.0
        self.best, self.best_at = -np.inf, self.box.low
        self.noise = 0.0  # a method that measures some says so here: the best draw is then luck
        self.halted = False  # a failure is on its way out, so nothing more may be evaluated
        # What else the user said, for the methods that can use it.
        self.starts = np.empty((0, self.box.n_dims))
        self.ftol = 0.0
        self.earlier: Result | None = None  # where ``starts`` come from, if from a search
        self.xtol: Floats | None = None
        self.jac = jac
        self.residuals = residuals
        self._vectorized = vectorized
        self._columns = ResidualColumns(self.full_box.n_dims if jac is True else 0)
        self._least_piece = PIECE_POINTS if vectorized or workers != 1 else 1
        self.trusts_jac: bool | None = None if jac else False  # None until it has been checked
        function = UserFunction(func, args, residuals, jac is True)
        self._call = batch_caller(function, vectorized, workers)
        self._jac = batch_caller(UserFunction(jac, args, True, role="jac"), vectorized, 1)
        self.constraints = None
        if constraints:
            sample = self.box.sample(CONSTRAINT_SAMPLE, np.random.default_rng(0))
            self.constraints = Constraints(constraints, space.to_user(sample))

    @property
    def remaining(self) -> int:
        """The evaluations left in the budget."""
        return 0 if self.halted else self.max_evals - self.nfev

    @property
    def setting(self) -> bytes:
        """All but the function that decides what an optimum is: sense, box, kinds and limits."""
        space = self.space
        limits = self.constraints.sizes if self.constraints else []
        kinds = self.sign, self.ftol, space.whole, space.periodic
        return np.hstack([*kinds, space.bounds.low, space.bounds.high, limits]).tobytes()

    def __call__(self, points: Floats) -> Floats:
        """Evaluate a whole batch, or raise ``BudgetSpent`` and evaluate none of it."""
        if len(points) == 0:
            return np.empty(0)
        x, margins = self._admit(points)
        if not self.residuals or len(points) == 1:
            return self._evaluate(points, x, margins)[0]
        fitness = np.empty(len(points))
        start = 0
        while start < len(points):  # in pieces, since each point may have very many residuals
            width = self._columns.width
            size = max(self._least_piece, PIECE_NUMBERS // width) if width else PIECE_POINTS
            piece = slice(start, start + size)
            fitness[piece] = self._evaluate(points[piece], x[piece], margins[piece])[0]
            start += size
        return fitness

    def margins(self, points: Floats) -> Floats:
        """How far each point is inside each constraint. It costs no evaluation."""
        if self.constraints is None:
            return np.empty((len(points), 0))
        return self.constraints.margins(self.space.to_user(points))

    def read(self, points: Floats) -> Reading:
        """As a call, but with all that a local solver needs. It holds every residual at once."""
        return self._evaluate(points, *self._admit(points))[1]

    def check_residuals(self) -> None:
        """Raise ``ValueError`` if some residual has been NaN at every point, and others not."""
        if self.n_not_finite == self.nfev:
            self._columns.refuse_never_finite(self.nfev)

    def _admit(self, points: Floats) -> tuple[Floats, Floats]:
        """Refuse a batch that may not be evaluated, or give the user's points and their margins."""
        n = len(points)
        if n > self.remaining:
            if self.nfev == 0:
                raise ValueError(
                    f"max_evals is {self.max_evals}, but the first population alone takes {n} "
                    "evaluations: raise max_evals or lower the population."
                )
            raise BudgetSpent
        inside = (points >= self.box.low) & (points <= self.box.high)
        if np.count_nonzero(inside) < inside.size:  # quicker than all(), on few points
            raise ValueError(
                "The method proposed a point that is NaN or outside the box. If you replaced an "
                "operator, make it return finite points inside the bounds."
            )
        x = self.space.to_user(points)
        return x, self.constraints.margins(x) if self.constraints else np.empty((n, 0))

    def _evaluate(self, points: Floats, x: Floats, margins: Floats) -> tuple[Floats, Reading]:
        """The fitness, which heeds the constraints, and the whole reading."""
        n = len(points)
        done: list[Answer] = []
        try:
            if self._vectorized and self.nfev == 0 and n == x.shape[1] > 1:
                # On a square batch a one-point function would return the right shape by accident.
                answers = stack([*self._call(x[:1]), *self._call(x[1:])])
            else:
                answers = self._call(x, done)
        except BaseException:
            if 0 < len(done) < n:
                with suppress(ValueError):  # a fault in those answers must not hide this one
                    self._note(points, stack(done), margins)
            raise
        noted = self._note(points, answers, margins)
        if self.n_not_finite >= PATIENCE:
            self.check_residuals()
        return noted

    def _note(self, points: Floats, answers: Floats, margins: Floats) -> tuple[Floats, Reading]:
        """Count the evaluations, and turn their answers into fitness."""
        if self.residuals:
            answers = self._columns.without_masked(answers)
            values = sums_of_squares(self.values(answers))
        else:
            values = answers[:, 0] if self.jac is True else answers
        self.nfev += len(values)
        fitness = self.sign * values
        finite = np.isfinite(fitness)
        if n_bad := len(values) - int(np.count_nonzero(finite)):
            self.n_not_finite += n_bad
            fitness[~finite] = -np.inf
        allowed = fitness
        violation = np.zeros(len(values))
        if self.constraints:
            violation = self.constraints.violation(margins[: len(values)])
            allowed = np.where(violation > 0, -np.inf, fitness)
        top = allowed.argmax()
        if allowed[top] > self.best:
            self.best, self.best_at = allowed[top], points[top].copy()
        return allowed, Reading(fitness, answers, margins, violation)

    def values(self, answers: Floats) -> Floats:
        """The function's own values, a row for each point, without any derivatives."""
        rows = answers.reshape(len(answers), -1)
        return rows[:, : rows.shape[1] // (1 + self.full_box.n_dims)] if self.jac is True else rows

    def derivatives(self, point: Floats, answers: Floats) -> Floats:
        """From the user's ``jac``: the slope of each value along each side of ``box``."""
        x = self.space.to_user(point[None])
        count = self.values(answers).shape[1]
        slopes = answers[0, count:] if self.jac is True else self._jac(x)[0]
        kept = None if self.jac is True else self._columns.kept
        check_jac_size(slopes.size, count if kept is None else len(kept), x.shape[1])
        if kept is not None:
            slopes = slopes.reshape(len(kept), -1)[kept]
        stretch = np.where(self.space.log, x[0, self.space.free], 1)  # the chain rule
        return np.asarray(slopes.reshape(count, -1)[:, self.space.free] * stretch)

    def report(
        self, population: Floats, fitness: Floats, optima: Floats, optima_fitness: Floats
    ) -> StepFields:
        """Translate a method's state into the user's terms: ``Step(**objective.report(...))``."""
        finite = np.isfinite(optima_fitness)
        return {
            "population": self.space.to_user(population),
            "values": self.sign * fitness,
            "optima": self.space.to_user(optima[finite]),
            "optima_values": self.sign * optima_fitness[finite],
            "nfev": self.nfev,
        }
