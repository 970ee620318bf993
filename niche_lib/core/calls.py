"""Calling the user's function on a batch of points, and checking what comes back."""

import io
import os
import pickle
import random
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, cast

import numpy as np
from numpy.ma import MaskedArray

from niche_lib.core.arrays import Floats
from niche_lib.core.settings import is_whole

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
Answer = float | Floats  # for one point: its value, or a row of numbers

_MASKED = {MaskedArray, type(np.ma.masked)}


class CarriedStop(RuntimeError):
    """Carries the user's ``StopIteration`` out through generators, which cannot pass one on."""


def extra_arguments(args: Any, fit: bool = False) -> tuple[Any, ...]:
    """``args`` as SciPy reads it: ``least_squares`` unpacks a list, and the others only a tuple."""
    unpacked = (tuple, list, np.ndarray) if fit else tuple
    return tuple(args) if isinstance(args, unpacked) and np.iterable(args) else (args,)


@dataclass(frozen=True)
class UserFunction:
    """The user's function with its extra arguments. It only ever sees copies of points.

    With ``several`` its answer for a point is a row of numbers. With ``jac`` the answer is a pair,
    and the derivatives are joined to the end of that row. Residuals keep any mask, and anything
    else that is masked becomes NaN.
    """

    func: Callable[..., Any]
    args: tuple[Any, ...]
    several: bool = False
    jac: bool = False
    role: str = "function"

    def at_point(self, point: Floats) -> Answer:
        """The checked answer for one point."""
        answer = self._ask(point)
        if not self.jac:  # the usual answers need few checks
            if isinstance(answer, float):
                return np.array([answer], float) if self.several else answer
            if self.several and (numbers := self._numbers(answer)).size:
                return numbers.ravel()
        row: Answer = self._rows(answer, point)[0]
        return row

    def at_batch(self, points: Floats) -> Floats:
        """The checked answers of a vectorized function, one for each row."""
        return self._rows(self._ask(points), points)

    def _ask(self, x: Floats) -> Any:
        try:
            return self.func(x.copy(), *self.args)
        except Exception as error:
            shown = x.tolist() if x.ndim == 1 else f"\n{np.array2string(x, threshold=200)}"
            rule = "" if x.ndim == 1 else f"\n{_batch_rule(x)}"
            add_note(error, f"Raised by your {self.role} at x = {shown}{rule}")
            if isinstance(error, StopIteration):
                raise CarriedStop(f"Your {self.role} raised StopIteration.", error) from error
            raise

    def _numbers(self, answer: Any) -> Floats:
        numbers = _as_numbers(answer, self.role)
        if isinstance(numbers, MaskedArray) and not (self.several and self.role == "function"):
            return numbers.filled(np.nan)
        return numbers

    def _rows(self, answer: Any, x: Floats) -> Floats:
        n = len(x) if x.ndim == 2 else 1
        if self.jac and not (isinstance(answer, tuple | list) and len(answer) == 2):
            raise TypeError("With jac=True the function must return a pair: value, derivatives.")
        values = self._numbers(answer[0] if self.jac else answer)
        if x.ndim == 2 and (values.shape[:1] if self.several else values.shape) != (n,):
            raise ValueError(f"The {self.role} returned shape {values.shape}. {_batch_rule(x)}")
        if values.size == 0 or (values.size != n and not self.several):
            wanted = "at least one number" if self.several else "one number, shape (),"
            raise ValueError(
                f"The {self.role} must return {wanted} for the point {x.tolist()}, "
                f"but returned shape {values.shape}."
            )
        if self.jac:
            slopes = np.ma.filled(self._numbers(answer[1]), np.nan)
            check_jac_size(slopes.size // n, values.size // n, x.shape[-1])
            join: Any = np.ma.hstack if isinstance(values, MaskedArray) else np.hstack
            return cast(Floats, join([values.reshape(n, -1), slopes.reshape(n, -1)]))
        return values.reshape(n, -1) if self.several else values.reshape(n)


def stack(answers: Sequence[Answer]) -> Floats:
    """A batch's answers as one array. A lone NaN stands for a whole row of them."""
    if not isinstance(answers[0], np.ndarray):
        return np.array(answers)
    given = cast(Sequence[Floats], answers)  # one function's answers are all of one kind
    if len(given) == 1:
        return given[0][None]
    masked = MaskedArray in map(type, given)
    if not masked and len(set(map(len, given))) == 1:
        return np.array(given)
    lengths = {len(row) for row in given if not is_lone_nan(row)} or {1}
    check_lengths(min(lengths), max(lengths))
    empty: Any = np.ma.empty if masked else np.empty
    rows: Floats = empty((len(given), *lengths))
    for index, answer in enumerate(given):
        rows[index] = answer
    return rows


def is_lone_nan(answers: Floats) -> bool:
    """Whether a row, or each of several, only says that nothing could be computed."""
    return answers.shape[-1] == 1 and not np.isfinite(np.ma.filled(answers, np.nan)).any()


def check_lengths(one: int, another: int) -> None:
    """Refuse a function whose rows are not all of one length."""
    if one != another:
        raise ValueError(
            f"A function returned {one} numbers at one point and {another} at another: it must "
            "always return as many, or NaN where it cannot be computed."
        )


def add_note(error: BaseException, note: str) -> None:
    """As ``error.add_note``, which an exception that is a frozen dataclass would refuse."""
    vars(error).setdefault("__notes__", []).append(note)


def check_jac_size(size: int, n_values: int, n_dims: int) -> None:
    """Refuse derivatives that are not one for each value and variable."""
    if size != n_values * n_dims:
        shape = (n_values, n_dims) if n_values > 1 else (n_dims,)
        raise ValueError(f"jac gave {size} numbers for a point: it must give shape {shape}.")


def _batch_rule(points: Floats) -> str:
    return (
        f"With vectorized=True it is given shape {points.shape}, a point in each row, and must "
        f"return shape {(len(points),)}, or a row of residuals for each point. If it takes one "
        "point at a time, pass vectorized=False."
    )


def _as_numbers(answer: Any, role: str) -> Floats:
    """A copy as floats, since the function may use its array again. It keeps any mask."""
    try:
        if isinstance(answer, list | tuple) and not _MASKED.isdisjoint(map(type, answer)):
            answer = np.ma.stack(answer)
        values = np.asarray(answer)
    except ValueError:  # ragged, such as (value, gradient)
        values = np.asarray(None)
    kind = values.dtype.kind
    if not (all(map(_is_real, values.flat)) if kind == "O" else kind in "biuf"):
        raise TypeError(
            f"The {role} must return real numbers, but returned {type(answer).__name__}: "
            f"{answer!r:.200}"
        )
    if isinstance(answer, MaskedArray):
        return MaskedArray(values.astype(float), np.ma.getmaskarray(answer).copy())
    return values.astype(float)


def _is_real(item: Any) -> bool:
    return hasattr(item, "__float__") and not isinstance(item, complex)


def batch_caller(
    function: UserFunction, vectorized: bool, workers: int | Mapper
) -> Callable[..., Floats]:
    """Return ``call(points, done=None)``, which evaluates a batch, spread over ``workers``.

    Each answer joins the list ``done`` as it comes, so that a failure loses none before it.
    """
    task: Any = function.at_batch if vectorized else function.at_point
    mapper: Any = map
    n_parts = 1
    if callable(workers):
        task = _Portable(task)
        mapper = _waiting(workers)
        n_parts = os.cpu_count() or 1
    elif check_workers(workers) != 1:
        from joblib import delayed, effective_n_jobs

        task = _Portable(task)
        n_parts = effective_n_jobs(workers)
        pool = process_pool(workers, return_as="generator")

        def mapper(task: Any, parts: Iterable[Any]) -> Any:
            return pool(delayed(task)(part) for part in parts)

    def call(points: Floats, done: list[Answer] | None = None) -> Floats:
        if vectorized and mapper is map:
            return function.at_batch(points)
        done = [] if done is None else done
        if vectorized:
            for answers in mapper(task, np.array_split(points, min(n_parts, len(points)))):
                done.extend(answers)
        else:
            done.extend(mapper(task, list(points)))
        if len(done) != len(points):
            raise ValueError(
                f"workers returned {len(done)} answers for {len(points)} points: "
                "it must behave like map(function, items)."
            )
        return stack(done)

    return call


def _waiting(workers: Any) -> Mapper:
    """Make a map that gives futures, as Dask's does, give their results."""
    if hasattr(getattr(workers, "__self__", None), "scheduler_info"):
        workers = partial(workers, pure=False)  # or Dask would evaluate equal points only once

    def mapper(task: Any, parts: Iterable[Any]) -> Iterable[Any]:
        for answer in workers(task, parts):
            yield answer.result() if hasattr(answer, "result") else answer

    return mapper


def process_pool(workers: int, **options: Any) -> Any:
    """joblib's pool. A worker ends itself if its parent is killed, and so cannot stop it."""
    from joblib import Parallel
    from joblib.parallel import get_active_backend

    chosen, _ = get_active_backend()
    if not (chosen.supports_return_generator or getattr(chosen, "uses_threads", False)):
        options.setdefault("backend", "loky")  # "multiprocessing" cannot give answers as they come
    return Parallel(workers, initializer=_end_with, initargs=(os.getpid(),), **options)


def _end_with(parent: int) -> None:
    """Make a worker stop when its parent is gone."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # Windows does not give an orphan a new parent
        threading.Thread(target=watch, daemon=True).start()


@dataclass(frozen=True)
class _Portable:
    """A function that can be sent to another process, even a lambda or one from a notebook."""

    function: Callable[[Floats], Any]

    def __call__(self, x: Floats) -> Any:
        return self.function(x)

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            def reducer_override(self, thing: Any) -> Any:
                # Exact copies of a random generator would repeat its draws in every batch.
                if type(thing) is np.random.Generator:
                    return np.random.default_rng, ()
                if type(thing) in (np.random.RandomState, random.Random):
                    return type(thing), ()
                return super().reducer_override(thing)

        file = io.BytesIO()
        Pickler(file).dump(self.function)
        return _Packed, (file.getvalue(),)


@dataclass
class _Packed:
    """It is unpacked by its first call, so a scheduler that passes it on seeds no generator."""

    pickled: bytes

    @cached_property
    def function(self) -> Any:
        return pickle.loads(self.pickled)

    def __call__(self, x: Floats) -> Any:
        return self.function(x)


def check_workers(workers: Any) -> int:
    """Refuse anything but a positive number of processes, or -1."""
    if not is_whole(workers) or not (workers >= 1 or workers == -1):
        raise ValueError(
            f"workers is {workers!r}: give a number of processes, or -1 for one on every core."
        )
    return int(workers)
