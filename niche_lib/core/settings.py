"""Settings that check themselves: each field of the dataclass carries its own rule."""

import dataclasses
import difflib
import math
import numbers
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

__all__ = ["Settings", "choice", "flag", "number", "operator", "setting", "whole"]

# What other optimisers call our arguments.
_ELSEWHERE = {
    "seed": "rng",
    "random_state": "rng",
    "n_jobs": "workers",
    "budget": "max_evals",
    "maxfev": "max_evals",
    "maxfun": "max_evals",
    "max_nfev": "max_evals",
    "maxiter": "max_evals",
    "max_iter": "max_evals",
    "tol": "ftol",
    "fatol": "ftol",
    "xatol": "xtol",
    "grad": "jac",
    "fprime": "jac",
}


@dataclasses.dataclass(frozen=True)
class Settings:
    """The base of every method's settings. A bad value is refused when they are made."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if "rule" not in field.metadata or (value is None and field.default is None):
                continue
            if not field.metadata["rule"](value):
                raise ValueError(
                    f"{field.name} is {value!r:.200}: give {field.metadata['wanted']}."
                )


def setting(default: Any, rule: Callable[[Any], bool], wanted: str) -> Any:
    """A field that must satisfy ``rule``. A default of ``None`` also allows ``None``."""
    return dataclasses.field(default=default, metadata={"rule": rule, "wanted": wanted})


def whole(default: int | None, low: int = 1, high: float = math.inf) -> Any:
    """A whole number from ``low`` to ``high``."""
    span = f"of at least {low}" if high == math.inf else f"from {low} to {high:,}"
    return setting(default, lambda v: is_whole(v) and low <= v <= high, f"a whole number {span}")


def number(
    default: float | None,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: float = -math.inf,
) -> Any:
    """A finite number from ``low`` to ``high``, and strictly more than ``above``."""

    def rule(value: Any) -> bool:
        real = isinstance(value, numbers.Real) and not isinstance(value, bool)
        return real and math.isfinite(value) and low <= value <= high and value > above

    limits = {"above": above, "at least": low, "at most": high}
    stated = [f"{word} {limit:g}" for word, limit in limits.items() if math.isfinite(limit)]
    return setting(default, rule, ", ".join(["a finite number", *stated]))


def choice(default: str, *others: str) -> Any:
    """One of a few names; the first is the default."""
    names = (default, *others)
    wanted = "one of " + ", ".join(map(repr, names))
    return setting(default, lambda v: isinstance(v, str) and v in names, wanted)


def flag(default: bool | None) -> Any:
    """A switch."""
    return setting(default, lambda v: isinstance(v, bool | np.bool_), "True or False")


def operator(default: Callable[..., Any]) -> Any:
    """A function that a student may replace with their own."""
    return setting(default, callable, f"a function called like {default.__name__}")


def checked(name: str, answer: Any, shape: tuple[int, ...], kinds: str, wanted: str) -> Any:
    """A replaced operator's answer, as an array of this shape and one of these NumPy ``kinds``."""
    array = np.asarray(answer)
    if array.shape != shape or array.dtype.kind not in kinds:
        raise ValueError(
            f"{name} returned shape {array.shape}, of type {array.dtype}. "
            f"{name} must return {wanted}: shape {shape}."
        )
    return array


def is_whole(value: Any) -> bool:
    """Whether this is an integer, of Python's or NumPy's, and not a bool."""
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def unknown_name(kind: str, name: Any, known: Iterable[str]) -> ValueError:
    """The error for a name that is not known, with the nearest one that is."""
    known = list(known)
    meant = _ELSEWHERE.get(str(name), str(name).lower())
    nearest = difflib.get_close_matches(meant, known, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return ValueError(f"Unknown {kind} {name!r}.{hint} Known: {', '.join(known) or 'none'}.")
