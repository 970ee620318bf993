"""The methods of an experiment: reading them, labelling them and spelling their settings."""

import ast
import hashlib
import inspect
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from niche_lib import methods
from niche_lib.core import Method
from niche_lib.evaluation.runs_file import tidy


def enter(label: str, spec: Any) -> tuple[Any, dict[str, Any]]:
    """The method that ``spec`` asks for, and its checked settings."""
    if isinstance(spec, str):
        spec = read_spec(spec)
    options = dict(spec) if isinstance(spec, Mapping) else {"method": spec}
    method = options.pop("method", label)
    if "max_evals" in options:
        raise ValueError(f"{label} sets max_evals, but all share one budget: leave it out.")
    try:
        (method if isinstance(method, Method) else methods.get(method)).configure(options)
    except ValueError as error:
        raise ValueError(f"{label}: {error}" if options else str(error)) from None
    return method, options


def read_spec(text: str) -> dict[str, Any]:
    """Read a method with its settings.

    >>> read_spec("spso:radius=2:preset=paper")
    {'method': 'spso', 'radius': 2, 'preset': 'paper'}
    """
    method, *pairs = text.split(":")
    spec: dict[str, Any] = {"method": method}
    for pair in pairs:
        name, _, value = pair.partition("=")
        if not value or name in spec:
            raise ValueError(
                f"Cannot read {pair!r} in {text!r}: give each setting once, as in "
                "spso:radius=2:population=50."
            )
        try:
            spec[name] = ast.literal_eval({"true": "True", "false": "False"}.get(value, value))
        except (ValueError, SyntaxError):
            spec[name] = value
    return spec


def name_of(function: Any) -> str:
    """A function's name, or a callable object's class."""
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def spell(options: Mapping[str, Any]) -> str:
    """Settings as text that is the same in every process."""
    pairs = [f"{name}={_spell(options[name])}" for name in sorted(options)]
    return tidy(" ".join(pairs)) or "default"


def _spell(value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, Method):
        value = value.search
    if isinstance(value, partial):
        bound = {str(place): each for place, each in enumerate(value.args)} | value.keywords
        return f"{_spell(value.func)}({spell(bound)})"
    if not callable(value):
        return str(value)
    # An edited operator keeps its name, so its source and what it closes over count too.
    function = value if inspect.isroutine(value) or inspect.isclass(value) else type(value)
    try:
        source = inspect.getsource(function)
    except (OSError, TypeError):
        source = ""
    held = [cell.cell_contents for cell in getattr(value, "__closure__", None) or ()]
    held += [
        *(getattr(value, "__defaults__", None) or ()),
        *getattr(value, "__dict__", {}).values(),
    ]
    plain = [each for each in held if isinstance(each, int | float | str)]
    return f"{function.__name__}#{digest(source + repr(plain))}"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
