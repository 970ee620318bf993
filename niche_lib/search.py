"""The ways to run a search: for optima, for roots, for fits, or one step at a time."""

import dataclasses
import sys
import traceback
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from typing import Any

import numpy as np

from niche_lib import methods
from niche_lib.core import BudgetSpent, Objective, Problem, Result, Search, Step
from niche_lib.core.calls import CarriedStop, Mapper, add_note, extra_arguments
from niche_lib.core.listing import list_optima
from niche_lib.core.method import PROBLEM_OPTIONS, SPECIAL_OPTIONS
from niche_lib.core.request import Request
from niche_lib.core.result import Status
from niche_lib.core.step import EVIDENCE
from niche_lib.methods.own import OwnMethod

__all__ = ["find_fits", "find_optima", "find_roots", "iterate"]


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
    x0: Any = None,
    jac: Callable[..., Any] | bool | str | None = None,
    constraints: Any = (),
    integrality: Any = None,
    periodic: Any = None,
    log_scale: Any = None,
    xtol: Any = None,
    ftol: float | None = None,
    **options: Any,
) -> Result:
    """Find the optima of ``func`` inside ``bounds``.

    :param func: Called as ``func(x, *args)``. Or a ``Problem``, in place of ``func``,
        ``bounds``, ``maximize`` and ``vectorized``.
    :param bounds: A ``(low, high)`` pair for each variable, or a ``scipy.optimize.Bounds``.
    :param method: "auto", "spso", "sequential_niche", "asnpso", "apso" or "dpna"; a baseline,
        "pso", "ga", "random", "grid" or "multistart"; a classic, "sharing", "clearing", "crowding",
        "rts", "crowding_de", "neighbourhood_de" or "ring_pso"; or your own function,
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
    :param x0: A point to climb from, or rows of them; or an earlier ``Result``, whose optima are
        kept and not searched for again.
    :param jac: The gradient, called as ``func`` is; or True if ``func`` returns both.
    :param constraints: A ``NonlinearConstraint``, a ``LinearConstraint`` or SciPy's dict, or a list
        of them. Each takes one point at a time.
    :param integrality: The variable is a whole number. One bool, or one for each variable.
    :param periodic: Likewise: its two bounds are the same place, as for an angle.
    :param log_scale: Likewise: it is searched by its logarithm, and reported as it is.
    :param xtol: Optima this close in every variable are one. One distance, or one for each.
    :param ftol: Values this close are the same: they tie for best, and such a dip is no valley.
    :param options: The method's settings, and ``preset`` to start from a named group of them.
    :returns: A :class:`Result`. If the search fails, the exception has one as ``partial_result``.

    >>> result = find_optima(lambda x: (x[0] ** 2 - 1) ** 2, (-2, 2), rng=0, max_evals=3000)
    >>> sorted(result.x[:, 0].round(3).tolist())
    [-1.0, 1.0]
    """
    return Run(Request(**locals())).to_the_end()


def find_roots(func: Callable[..., Any], bounds: Any, **options: Any) -> Result:
    """Find the points inside ``bounds`` where all of ``func``'s residuals are zero.

    :param func: Gives one residual or several; with ``vectorized``, a row for each point.
    :param options: Those of ``find_optima``, but for ``method`` and ``maximize``. ``jac`` gives a
        row for each residual, and with ``ftol`` any residual that small counts as zero.
    :returns: A :class:`Result` with true roots only, perhaps none. ``fun`` is the sum of squares.

    >>> sorted(find_roots(lambda x: x**3 - x, (-2, 2), rng=0).x[:, 0].round(9) + 0) == [-1, 0, 1]
    True
    """
    return _solve("roots", func, bounds, options)


def find_fits(func: Callable[..., Any], bounds: Any, **options: Any) -> Result:
    """Find every local minimum of the sum of squares of ``func``'s residuals.

    :param func: Gives the residuals, such as model minus data. Masked ones take no part.
    :param options: As for ``find_roots``, except that ``ftol`` compares sums of squares, and a
        list or array in ``args`` is unpacked, as by ``least_squares``.
    :returns: A :class:`Result`, whose ``fun`` is the sum of squares (not half of it).

    >>> find_fits(lambda x: x**2 - [3, 5], (-9, 9), rng=0).fun.round(9).tolist()
    [2.0, 2.0]
    """
    return _solve("fits", func, bounds, options)


def _solve(goal: str, func: Any, bounds: Any, options: dict[str, Any]) -> Result:
    from niche_lib.methods import auto, roots  # they import SciPy's solvers, which is slow

    method = roots.METHOD if goal == "roots" else dataclasses.replace(auto.METHOD, name=goal)
    for name in ("method", "maximize"):
        if name in options:
            raise ValueError(f"find_{goal} takes no {name}: for that, use find_optima.")
    keywords = find_optima.__kwdefaults__ or {}
    ours = {name: options.pop(name) for name in keywords if name in options}
    ours["args"] = extra_arguments(ours.get("args", ()), fit=goal == "fits")
    request = Request(bounds, method, options, func, residuals=True, **ours)
    return Run(request).to_the_end()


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
    ours = {name: options.pop(name) for name in PROBLEM_OPTIONS if name in options}
    ours |= {"maximize": maximize, "max_evals": max_evals, "rng": rng, "vectorized": vectorized}
    return Run(Request(bounds, method, options, func, args, workers, **ours)).steps()


class Run:
    """One search, from its request to its result."""

    def __init__(self, request: Request) -> None:
        method = methods.resolve(request.method)
        self.method = method
        self.name = request.method if isinstance(request.method, str) else method.name
        given = [name for name in PROBLEM_OPTIONS if request.asks_for(name)]
        theirs = {name: getattr(request, name) for name in given if method.takes(name)}
        cleared: dict[str, Any] = dict.fromkeys(theirs)
        request = dataclasses.replace(request, **cleared)
        self.request = request
        for name in SPECIAL_OPTIONS:
            if request.asks_for(name) and name not in method.honours:
                raise ValueError(f"The method {self.name} cannot use {name}: method='auto' can.")
        settings, preset_budget = method.configure(request.options | theirs)
        objective = request.objective(preset_budget)
        self.objective = objective
        rng = np.random.default_rng(request.rng)
        if objective.earlier is not None:  # the same seed would try the same points again
            rng = np.random.default_rng([rng.integers(2**63), *objective.earlier.hits])
        if objective.residuals and not objective.box.n_dims:
            raise ValueError("The bounds fix every variable: leave at least one to solve for.")
        if self.name == "roots" and objective.constraints and objective.constraints.equality.any():
            raise ValueError("find_roots takes no equality constraint: make it one more residual.")
        search = method.search if objective.box.n_dims else _only_point
        self._search = search(objective, settings, rng)
        no_points, no_values = np.empty((0, objective.box.n_dims)), np.empty(0)
        self.last = Step(**objective.report(no_points, no_values, no_points, no_values))
        self.history: list[Step] = []

    def steps(self) -> Search:
        """Yield the method's snapshots until it finishes or the budget ends."""
        try:
            status, message = yield from self._follow()
            self.objective.check_residuals()
        except Exception as error:
            self.save_in(error)
            raise
        self.end(status, message)
        return self.message

    def _follow(self) -> Generator[Step, None, tuple[Status, str]]:
        try:
            with closing(self._search):
                while True:
                    self.last = next(self._search)
                    yield self.last
        except StopIteration as stop:
            return "finished", stop.value or "The method finished."
        except BudgetSpent as spent:
            usual = (
                f"The budget of {self.objective.max_evals:,} evaluations allows no further step."
            )
            return "budget", str(spent) or usual

    def to_the_end(self) -> Result:
        """Take all the steps, unless the user stops them."""
        request = self.request
        try:
            with closing(self.steps()) as steps, _progress_bar(self) as advance:
                for step in steps:
                    if request.record:
                        self.history.append(step)
                    advance()
                    # A method's last words, as a failure passes through it, cannot stop that.
                    if self._asks_to_stop(step) and not self.objective.halted:
                        self.end("callback", "Stopped by the callback.")
                        break
        except KeyboardInterrupt:
            self.end("interrupted", "The search was interrupted; these are the optima so far.")
        except CarriedStop as carrier:
            self.save_in(carrier.args[1])
            raise carrier.args[1] from None
        return self.result()

    def _asks_to_stop(self, step: Step) -> bool:
        if not self.request.callback:
            return False
        try:
            return bool(self.request.callback(step))
        except StopIteration:
            return True
        except Exception as error:
            self.save_in(error)
            raise

    def save_in(self, error: Exception) -> None:
        """Give an exception the optima so far, so that no work is lost with it."""
        self.status: Status = "failed"
        self.message = f"The search ended with {type(error).__name__}; these are the optima so far."
        result = self.result()
        vars(error)["partial_result"] = result
        if len(result.x):
            add_note(
                error,
                f"What {result.nfev:,} evaluations found is in this exception's partial_result (in "
                "a notebook, sys.last_value.partial_result). Pass that as x0 to go on from it.",
            )

    def end(self, status: Status, message: str) -> None:
        """Note why the run stopped, and warn of any values that were not finite."""
        self.status = status
        self.message = message
        n_bad = self.objective.n_not_finite
        nfev = self.objective.nfev
        if n_bad == nfev > 0:
            if self.objective.residuals and status in ("finished", "budget"):
                message = "Look for a NaN in the data, or for data that are all masked."
            self.message = f"The function was not finite at any point tried. {message}"
        elif self.objective.constraints and self.objective.best == -np.inf:
            self.message = f"No feasible point was found, so check the constraints. {message}"
        if n_bad:
            callers = traceback.walk_stack(sys._getframe())  # the warning is for the user's line
            warnings.warn(
                f"The function was NaN or infinite at {n_bad} of {nfev} points, which counted as "
                "the worst possible.",
                RuntimeWarning,
                stacklevel=1 + sum(frame.f_globals is globals() for frame, _ in callers),
            )

    def result(self) -> Result:
        """The distinct optima of the last snapshot, best first."""
        objective, message = self.objective, self.message
        # A near miss is no root, and the answer of a reader's function is left as it is.
        answered = isinstance(self.method, OwnMethod) and self.status in ("finished", "budget")
        with_best = not (answered or (objective.residuals and self.name == "roots"))
        x, fitness, evidence = list_optima(objective, self.last, with_best)
        if len(x) and not (self.method.honours or evidence["confirmed"].any()):
            message += " No row is confirmed to be an optimum."
        if answered and objective.best > fitness.max(initial=-np.inf):
            message += f" A better value, {objective.sign * objective.best:.8g}, was evaluated."
        edge = objective.space.on_wall(x)
        if objective.constraints:
            # The constraint may be the very thing that failed.
            with suppress(Exception) if self.status == "failed" else nullcontext():
                edge |= np.array([objective.constraints.active(point) for point in x], dtype=bool)
        return Result(
            x=x,
            fun=objective.sign * fitness,
            nfev=objective.nfev,
            message=message,
            status=self.status,
            method=self.name,
            history=tuple(self.history),
            confirmed=evidence["confirmed"],
            on_boundary=edge,
            flat=evidence["flat"],
            hits=evidence["hits"],
            _setting=objective.setting,
            _tie=evidence["tie"].max(initial=0),
        )


def _only_point(objective: Objective, settings: Any, rng: np.random.Generator) -> Search:
    point = np.empty((1, 0))
    fitness = objective(point)
    state = objective.report(point, fitness, point, fitness)
    evidence = np.zeros(len(state["optima"]), EVIDENCE)
    evidence["confirmed"] = True
    evidence["hits"] = 1
    evidence["found_at"] = 1
    yield Step(**state, evidence=evidence)
    return "The bounds fix every variable, so there is only one point."


@contextmanager
def _progress_bar(run: Run) -> Iterator[Callable[[], Any]]:
    objective = run.objective
    progress = run.request.progress
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    if not (in_terminal if progress is None else progress):
        yield lambda: None
        return
    from tqdm.auto import tqdm

    delay = 0 if progress else 2
    with tqdm(total=objective.max_evals, unit=" evals", delay=delay, leave=bool(progress)) as bar:
        yield lambda: bar.update(objective.nfev - bar.n)
