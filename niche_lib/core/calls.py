"""Calling the user's function on a batch of points, and checking what comes back."""

import numbers
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from niche_lib.core.arrays import Floats

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


@dataclass(frozen=True)
class UserFunction:
    """The user's function with its extra arguments. It only ever sees copies of points."""

    func: Callable[..., Any]
    args: tuple[Any, ...]

    def at_point(self, point: Floats) -> float:
        try:
            answer = self.func(point.copy(), *self.args)
        except Exception as error:
            error.add_note(f"Raised by your function at x = {point.tolist()}")
            raise
        if isinstance(answer, float):
            return answer
        values = _as_numbers(answer)
        if values.size != 1:
            raise ValueError(
                f"The function must return one number, shape (), for the point {point.tolist()}, "
                f"but returned shape {values.shape}."
            )
        return float(values.item())

    def at_batch(self, points: Floats) -> Floats:
        try:
            answer = self.func(points.copy(), *self.args)
        except Exception as error:
            error.add_note(
                f"Raised by your function at x =\n{np.array2string(points, threshold=200)}\n"
                + _batch_rule(points)
            )
            raise
        values = _as_numbers(answer)
        if values.shape != (len(points),):
            raise ValueError(f"The function returned shape {values.shape}. {_batch_rule(points)}")
        return values


def _batch_rule(points: Floats) -> str:
    return (
        f"With vectorized=True it is given shape {points.shape}, a point in each row, and must "
        f"return shape {(len(points),)}. If it takes one point at a time, pass vectorized=False."
    )


def _as_numbers(answer: Any) -> Floats:
    try:
        values = np.asarray(answer)
    except ValueError:  # ragged, such as (value, gradient)
        values = np.asarray(None)
    real = values.dtype.kind in "biuf" or (
        values.dtype.kind == "O" and all(_is_real(item) for item in values.flat)
    )
    if not real:
        raise TypeError(
            "The function must return real numbers (shape () for one point, (n,) for n points), "
            f"but returned {type(answer).__name__}: {answer!r:.200}"
        )
    if isinstance(answer, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(answer), np.nan, values.astype(float))
    return values.astype(float)


def _is_real(item: Any) -> bool:
    return isinstance(item, numbers.Real) or (
        hasattr(item, "__float__") and not isinstance(item, complex)
    )


def batch_caller(
    function: UserFunction, vectorized: bool, workers: int | Mapper
) -> Callable[[Floats], Floats]:
    """Return a function from a batch of points to their values, spread over ``workers``."""
    if not callable(workers):
        check_workers(workers)
    if workers == 1:
        if vectorized:
            return function.at_batch
        return lambda points: np.array([function.at_point(point) for point in points])

    import joblib

    # The standard pickle refuses lambdas and functions defined in a notebook.
    task = joblib.wrap_non_picklable_objects(function.at_batch if vectorized else function.at_point)
    if callable(workers):
        mapper, n_parts = workers, os.cpu_count() or 1
    else:
        pool = joblib.Parallel(n_jobs=workers)
        n_parts = joblib.effective_n_jobs(workers)

        def mapper(task: Callable[[Any], Any], parts: Iterable[Any], /) -> Any:
            return pool(joblib.delayed(task)(part) for part in parts)

    def spread(points: Floats) -> Floats:
        parts = np.array_split(points, min(n_parts, len(points))) if vectorized else list(points)
        answers = list(mapper(task, parts))
        if len(answers) != len(parts):
            raise ValueError(
                f"workers returned {len(answers)} answers for {len(parts)} tasks: "
                "it must behave like map(function, items)."
            )
        return np.hstack(answers).astype(float)

    return spread


def check_workers(workers: Any) -> None:
    """Refuse anything but a positive number of processes, or -1."""
    whole = isinstance(workers, numbers.Integral) and not isinstance(workers, bool)
    if not whole or not (workers >= 1 or workers == -1):
        raise ValueError(
            f"workers is {workers!r}: give a number of processes, or -1 for one on every core."
        )
