"""The reader's own function, ``mine(f, bounds, rng, ...)``, run as a method."""

import contextvars
import inspect
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from niche_lib.core import BudgetSpent, Floats, Method, Objective, Result, Search, Settings, Step
from niche_lib.core.arrays import as_rows
from niche_lib.core.geometry import best_apart
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.method import GENERAL_OPTIONS
from niche_lib.core.settings import unknown_name

NEIGHBOURHOOD = 0.01  # a population stands for its best point within this share of the box
SINGLES = 30  # this many calls of one point are shown together, as a small population
ROUNDING = 1e-9  # a point that is outside by no more than this share of the box is moved in
MAX_IDLE_YIELDS = 10_000  # without evaluations, no budget would ever end the run

Show = Callable[[Step], None]


@dataclass(frozen=True)
class Arguments(Settings):
    """The settings of a function: what is passed to it by name."""

    by_name: Mapping[str, Any]


class OwnMethod(Method):
    """A function as a ``Method``. Its parameters after ``f`` and ``bounds`` are its settings."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(Arguments, partial(_search, function), name=name_of(function))
        self.function = function

    def takes(self, name: str) -> bool:
        return name in list(inspect.signature(self.function).parameters)[2:]

    def configure(self, options: Mapping[str, Any]) -> tuple[Settings, int | None]:
        name = self.name
        signature = inspect.signature(self.function)
        known = [each for each in list(signature.parameters)[2:] if each not in ("rng", "budget")]
        for option in options:
            if option == "budget" or not (option in known or _takes_any(signature)):
                raise unknown_name(f"setting of {name}", option, [*known, *GENERAL_OPTIONS])
        try:
            signature.bind("f", "bounds", **_ours(signature, None, None), **options)
        except TypeError as error:
            raise ValueError(
                f"Cannot call {name}{signature}: {error}. Define it as {name}(f, bounds, rng, "
                "...), and give each further parameter a default, or a value by name."
            ) from None
        return Arguments(options), None


def name_of(function: Any) -> str:
    """What to call a function in results and messages."""
    inner = function.func if isinstance(function, partial) else function
    return str(getattr(inner, "__name__", type(inner).__name__))


def _takes_any(signature: inspect.Signature) -> bool:
    return any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values())


def _ours(signature: inspect.Signature, rng: Any, budget: Any) -> dict[str, Any]:
    """The arguments that the library supplies, if the function takes them."""
    ours = {}
    if "rng" in signature.parameters or _takes_any(signature):
        ours["rng"] = rng
    if "budget" in signature.parameters:
        ours["budget"] = budget
    return ours


class _OutOfBudget(BaseException):
    """Ends the reader's function. It passes through their ``except Exception``."""


class Metered:
    """The ``f`` that the reader's function gets: rows in, heights out, and higher is better."""

    def __init__(self, objective: Objective, name: str, show: Show) -> None:
        self.objective = objective
        self.name = name
        self._show = show
        self.shows_batches = True
        self.population: Floats | None = None
        """What the function last yielded."""
        self.batch = np.empty((0, objective.box.n_dims))
        """The points of the last call, or of the last few calls of one point."""
        self._singles = 0
        self._known: dict[int, float] = {}  # so that a point handed back is not paid for twice

    @property
    def left(self) -> int:
        """The evaluations that remain."""
        return self.objective.remaining

    def __call__(self, points: Any) -> Any:
        x = self.rows(points, "called f with")
        if len(x) > self.left and self.objective.nfev:
            raise _OutOfBudget
        fitness = self._evaluate(x)
        if len(x):
            self._singles = self._singles + 1 if len(x) == 1 else 0
            self.batch = np.vstack([self.batch[1 - SINGLES :], x]) if self._singles > 1 else x
            if self.shows_batches and self._singles % SINGLES == 0:
                self.snapshot()
        return float(fitness[0]) if np.ndim(points) < 2 and len(x) == 1 else fitness

    def rows(self, points: Any, action: str) -> Floats:
        """Read one point or many, and refuse what is not in the box. In 1-D a flat list is many."""
        box = self.objective.box
        x = None
        with suppress(TypeError, ValueError):
            x = None if points is None else np.asarray(points, dtype=float)
        if x is not None:
            x = as_rows(x, box.n_dims)
        if x is None or x.shape[1:] != (box.n_dims,):
            what = f"a {type(points).__name__}" if x is None else f"shape {x.shape}"
            raise ValueError(
                f"{self.name} {action} {'nothing' if points is None else what}: give the points "
                f"alone, one in each row, as an array of shape (n, {box.n_dims})."
            )
        inside = box.clip(x)
        near = np.abs(x - inside) <= ROUNDING * box.width
        if not near.all():
            point = x[~near.all(axis=1)][0]
            advice = "outside the box: use np.clip(x, bounds[:, 0], bounds[:, 1]) first."
            if np.isnan(point).any():
                advice = "not a number: look for 0 / 0, or for sums with a height of -inf."
            raise ValueError(f"{self.name} {action} the point {point.tolist()}, which is {advice}")
        return inside + 0.0  # -0.0 becomes 0.0, so that equal points have equal bytes

    def recall(self, x: Floats, pay: bool = False) -> Floats:
        """Each row's height; NaN if it was never evaluated and we do not, or cannot, ``pay``."""
        fitness = np.array([self._known.get(hash(row.tobytes()), np.nan) for row in x])
        unseen = np.flatnonzero(np.isnan(fitness))[: self.left if pay else 0]
        fitness[unseen] = self._evaluate(x[unseen])
        return fitness

    def snapshot(self) -> str:
        """Show the last population, with its best points as optima. Returns where those are from.

        While there is none, or some of it has not been evaluated, the last batch stands in.
        """
        population = self.batch if self.population is None else self.population
        values = self.recall(population)
        x, fitness = population, values
        if np.isnan(values).any():
            x, fitness = self.batch, self.recall(self.batch)
        top = np.argsort(-fitness, kind="stable")[:MAX_POPULATION]
        top = top[best_apart(self.objective.box.to_unit(x[top]), fitness[top], NEIGHBOURHOOD)]
        self._show(Step(**self.objective.report(population, values, x[top], fitness[top])))
        return "batch" if x is self.batch else "population"

    def _evaluate(self, x: Floats) -> Floats:
        fitness = self.objective(x)
        self._known.update(zip((hash(row.tobytes()) for row in x), fitness.tolist(), strict=True))
        return fitness


def _search(
    function: Callable[..., Any], objective: Objective, given: Arguments, rng: np.random.Generator
) -> Search:
    ours = _ours(inspect.signature(function), rng, objective.remaining)
    call = partial(function, **ours, **given.by_name)
    return _as_generator(partial(_run, call, name_of(function), objective))


def _run(call: Callable[..., Any], name: str, objective: Objective, show: Show) -> str:
    """Call the reader's function, and ``show`` a snapshot of each batch or each population."""
    f = Metered(objective, name, show)
    try:
        answer = call(f, np.column_stack([objective.box.low, objective.box.high]))
        if isinstance(answer, Iterator):
            answer = _follow(answer, f)
    except _OutOfBudget:
        raise BudgetSpent(
            f"The budget of {objective.max_evals:,} evaluations ended before {name} returned, so "
            f"these are the best distinct points of its last {f.snapshot()}."
        ) from None
    if answer is None and f.population is not None:
        f.recall(f.population, pay=True)
        return f"{name} finished. These are the best distinct points of its last {f.snapshot()}."

    x = f.rows(answer.x if isinstance(answer, Result) else answer, "returned")
    fitness = f.recall(x, pay=True)
    show(Step(**objective.report(x, fitness, x, fitness)))
    unseen = np.isnan(fitness).sum()
    if unseen:
        advice = (
            f"{name} returned {unseen} points that it never evaluated and that the budget cannot "
            f"pay for, so they are left out: make it stop while f.left is at least {unseen}."
        )
        warnings.warn(advice, stacklevel=1)
        return advice
    return f"{name} finished."


def _follow(populations: Iterator[Any], f: Metered) -> Any:
    """Show each population that a generator yields. Returns what the generator returns."""
    f.shows_batches = False
    idle = 0
    while idle < MAX_IDLE_YIELDS:
        before = f.left
        try:
            population = next(populations)
        except StopIteration as stop:
            return stop.value
        f.population = f.rows(population, "yielded")
        f.snapshot()
        idle = idle + 1 if f.left == before else 0
    raise ValueError(f"{f.name} yields again and again, and never calls f: call it in the loop.")


def _as_generator(work: Callable[[Show], str]) -> Search:
    """Run ``work(show)``, pausing it at each ``show(step)`` to yield that step.

    A plain function cannot yield. A greenlet can: it is a call that may be left and resumed.
    """
    from greenlet import getcurrent, greenlet

    def show(step: Step) -> None:
        if getcurrent() is call:  # a thread that the reader started cannot pause this one
            caller.switch(step)

    call = greenlet(lambda: work(show))
    caller = getcurrent()
    call.gr_context = contextvars.copy_context()  # keeps np.errstate, and a notebook's output cell
    try:
        while isinstance(step := call.switch(), Step):
            yield step
    finally:
        call.throw()  # if the run was stopped early, this unwinds the reader's function
    return str(step)
