"""The two ways to run a method: to its end, or one step at a time."""

import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from niche_lib import methods
from niche_lib.core import Box, BudgetSpent, Objective, Problem, Result, Search, Settings, Step
from niche_lib.core.calls import Mapper
from niche_lib.core.geometry import best_apart
from niche_lib.core.limits import MAX_RECORDED_EVALS
from niche_lib.core.result import Status
from niche_lib.core.settings import flag, is_whole, setting

__all__ = ["find_optima", "iterate"]

EVALS_PER_VARIABLE = 25_000
_SAME_POINT = 1e-7  # as a share of the box


def find_optima(
    func: Callable[..., Any] | Problem,
    bounds: Any = None,
    method: methods.AnyMethod = "auto",
    *,
    maximize: bool | None = None,
    max_evals: int | None = None,
    rng: int | np.random.Generator | None = None,
    vectorized: bool = False,
    args: tuple[Any, ...] = (),
    callback: Callable[[Step], Any] | None = None,
    record: bool = False,
    progress: bool | None = None,
    workers: int | Mapper = 1,
    **options: Any,
) -> Result:
    """Find the optima of ``func`` inside ``bounds``.

    :param func: Called as ``func(x, *args)``. Or a ``Problem``, in place of ``func``,
        ``bounds``, ``maximize`` and ``vectorized``.
    :param bounds: A ``(low, high)`` pair for each variable, or a ``scipy.optimize.Bounds``.
    :param method: "auto", "spso", "sequential_niche", "asnpso", "apso" or "dpna"; a baseline,
        "pso", "ga", "random", "grid" or "multistart"; or your own function,
        ``mine(f, bounds, rng, ...)``, which returns the optima or yields its populations.
    :param maximize: Look for maxima. The default is minima, as in SciPy.
    :param max_evals: A hard cap on evaluations. By default the preset's, or 25,000 for each
        free variable.
    :param rng: A seed or a NumPy generator. The same seed gives the same result.
    :param vectorized: ``func`` maps shape ``(n_points, n_dims)`` to ``(n_points,)``.
    :param args: More arguments for ``func``.
    :param callback: Called with each ``Step``. It stops the run by returning true or raising
        ``StopIteration``.
    :param record: Keep every ``Step`` in ``result.history``.
    :param progress: Show a progress bar. By default one appears in a terminal after two seconds.
    :param workers: Spread each batch over this many processes (-1 for every core), or over a
        map-like callable. It changes no result.
    :param options: The method's settings, and ``preset`` to start from a named group of them.

    >>> result = find_optima(lambda x: (x[0] ** 2 - 1) ** 2, (-2, 2), rng=0, max_evals=3000)
    >>> sorted(result.x[:, 0].round(3).tolist())
    [-1.0, 1.0]
    """
    run = Run(Request(**locals()))
    history: list[Step] = []
    try:
        with closing(run.steps()) as steps, _progress_bar(run.objective, progress) as advance:
            for step in steps:
                if record:
                    history.append(step)
                advance()
                if callback is not None and _asks_to_stop(callback, step):
                    run.end("callback", "Stopped by the callback.")
                    break
    except KeyboardInterrupt:
        run.end("interrupted", "The search was interrupted; these are the optima so far.")
    return run.result(tuple(history))


def iterate(
    func: Callable[..., Any] | Problem,
    bounds: Any = None,
    method: methods.AnyMethod = "auto",
    *,
    maximize: bool | None = None,
    max_evals: int | None = None,
    rng: int | np.random.Generator | None = None,
    vectorized: bool = False,
    args: tuple[Any, ...] = (),
    workers: int | Mapper = 1,
    **options: Any,
) -> Search:
    """Run a method one ``Step`` at a time. The arguments are those of ``find_optima``.

    >>> run = iterate(lambda x: x[0] ** 2, (-1, 1), method="pso", population=10, rng=0)
    >>> next(run).nfev, next(run).nfev
    (10, 20)
    """
    return Run(Request(**locals())).steps()


def _is_budget(value: Any) -> bool:
    whole = is_whole(value) or (isinstance(value, float) and value.is_integer())  # such as 1e5
    return whole and bool(value >= 1)


def _is_seed(value: Any) -> bool:
    return isinstance(value, np.random.Generator) or (is_whole(value) and value >= 0)


@dataclass(frozen=True)
class Request(Settings):
    """The arguments of ``find_optima``. Each is checked before anything is evaluated."""

    bounds: Any
    method: methods.AnyMethod
    args: Any
    workers: int | Mapper
    options: dict[str, Any]
    func: Any = setting(..., callable, "a function or a Problem")
    maximize: bool | None = flag(None)
    max_evals: int | None = setting(None, _is_budget, "a whole number of at least 1")
    rng: Any = setting(None, _is_seed, "a whole number from 0 up, or a NumPy Generator")
    vectorized: bool | None = flag(None)
    callback: Any = setting(None, callable, "a function that takes a Step")
    record: bool | None = flag(None)
    progress: bool | None = flag(None)

    def objective(self, preset_budget: int | None) -> Objective:
        """The function, as the method will see it."""
        func, bounds, maximize, vectorized = self.func, self.bounds, self.maximize, self.vectorized
        if isinstance(func, Problem):
            if bounds is not None or maximize not in (None, func.maximize):
                raise ValueError(
                    f"{func!r} brings its own bounds and sense: leave them out (name a method with "
                    "method=...), or pass problem.func with vectorized=True and your own."
                )
            bounds, maximize, vectorized, func = func.box, func.maximize, True, func.func
        box = Box.from_bounds(bounds)
        n_free = max(1, int(np.count_nonzero(box.width)))
        max_evals = int(self.max_evals or preset_budget or EVALS_PER_VARIABLE * n_free)
        if self.record and max_evals > MAX_RECORDED_EVALS:
            raise ValueError(
                f"max_evals is {max_evals:,}, and record=True keeps the steps of at most "
                f"{MAX_RECORDED_EVALS:,} evaluations: lower it, or keep what you need in a callback."
            )
        return Objective(
            func,
            box,
            max_evals=max_evals,
            maximize=bool(maximize),
            vectorized=bool(vectorized),
            args=self.args if isinstance(self.args, tuple) else (self.args,),
            workers=self.workers,
        )


class Run:
    """One search, from its request to its result."""

    def __init__(self, request: Request) -> None:
        method = methods.resolve(request.method)
        settings, preset_budget = method.configure(request.options)
        self.name = request.method if isinstance(request.method, str) else method.name
        self.objective = request.objective(preset_budget)
        search = method.search if self.objective.box.n_dims else _only_point
        self._search = search(self.objective, settings, np.random.default_rng(request.rng))
        nothing = np.empty((0, self.objective.box.n_dims)), np.empty(0)
        self.last = Step(**self.objective.report(*nothing, *nothing))

    def steps(self) -> Search:
        """Yield the method's snapshots until it finishes or the budget ends."""
        try:
            with closing(self._search):
                while True:
                    self.last = next(self._search)
                    yield self.last
        except StopIteration as stop:
            self.end("finished", stop.value or "The method finished.")
        except BudgetSpent as spent:
            usual = (
                f"The budget of {self.objective.max_evals:,} evaluations allows no further step."
            )
            self.end("budget", str(spent) or usual)
        return self.message

    def end(self, status: Status, message: str) -> None:
        """Note why the run stopped, and warn of any values that were not finite."""
        self.status, self.message = status, message
        n_bad, nfev = self.objective.n_not_finite, self.objective.nfev
        if n_bad == nfev > 0:
            self.message = f"The function was not finite at any point tried. {message}"
        if n_bad:
            callers = traceback.walk_stack(
                sys._getframe()
            )  # the warning belongs to the user's line
            warnings.warn(
                f"The function was NaN or infinite at {n_bad} of {nfev} points, which counted as "
                "the worst possible.",
                RuntimeWarning,
                stacklevel=1 + sum(frame.f_globals is globals() for frame, _ in callers),
            )

    def result(self, history: tuple[Step, ...]) -> Result:
        """The distinct optima of the last snapshot, best first."""
        x, fun, objective = self.last.optima, self.last.optima_values, self.objective
        rows = best_apart(objective.full_box.to_unit(x), objective.sign * fun, _SAME_POINT)
        return Result(
            x[rows], fun[rows], objective.nfev, self.message, self.status, self.name, history
        )


def _only_point(objective: Objective, settings: Any, rng: np.random.Generator) -> Search:
    point = np.empty((1, 0))
    fitness = objective(point)
    yield Step(**objective.report(point, fitness, point, fitness))
    return "The bounds fix every variable, so there is only one point."


def _asks_to_stop(callback: Callable[[Step], Any], step: Step) -> bool:
    try:
        return bool(callback(step))
    except StopIteration:
        return True


@contextmanager
def _progress_bar(objective: Objective, progress: bool | None) -> Iterator[Callable[[], Any]]:
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    if not (in_terminal if progress is None else progress):
        yield lambda: None
        return
    from tqdm.auto import tqdm

    delay = 0 if progress else 2
    with tqdm(total=objective.max_evals, unit=" evals", delay=delay, leave=bool(progress)) as bar:
        yield lambda: bar.update(objective.nfev - bar.n)
