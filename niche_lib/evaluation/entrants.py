"""The methods of an experiment: reading them, labelling them and spelling their settings."""

import ast
import hashlib
import inspect
import re
from collections.abc import Mapping
from functools import partial
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from niche_lib import methods
from niche_lib.core import Method
from niche_lib.evaluation.own_file import FileFunction
from niche_lib.evaluation.runs_file import OURS, tidy
from niche_lib.methods.own import name_of

# A path may hold colons of its own, so it is known by its ending.
_IN_FILE = re.compile(r"(?P<file>.+?\.py)(:(?P<function>[^:=]*))?(?P<settings>:.*)?", re.I)


def label_of(spec: Any, *, with_folder: bool = False) -> str:
    """What a method is called in the table, if the caller does not say.

    >>> label_of("../week 3/mine.py:crowding:population=50")
    'mine.py:crowding:population=50'
    """
    if isinstance(spec, str):
        match = _IN_FILE.fullmatch(spec)
        if not match:
            return spec
        file = match["file"] if with_folder else PureWindowsPath(match["file"]).name  # / or \ alike
        return ("" if file[:1].isalpha() else "file ") + file + spec[match.end("file") :]
    options = dict(spec) if isinstance(spec, Mapping) else {"method": spec}
    function = options.pop("method", None)
    if not callable(function):
        raise ValueError(
            f"methods holds {spec!r:.200}: give names or functions, or a dict from a label to "
            'one of those, a Method or settings, such as {"wide": {"method": "spso", "radius": 2}}.'
        )
    options = getattr(function, "keywords", {}) | options  # a partial has some already
    return ":".join([name_of(function).strip("<_>"), *(spell({k: options[k]}) for k in options)])


def enter(label: str, spec: Any) -> tuple[Any, dict[str, Any]]:
    """The method that ``spec`` asks for, and its checked settings."""
    options = dict(spec) if isinstance(spec, Mapping) else {"method": spec}
    method = options.pop("method", label)
    if isinstance(method, str):
        file, name, settings = read_spec(method)
        method = FileFunction.read(file, name) if file else name
        options = settings | options
    if "max_evals" in options:
        raise ValueError(f"{label} sets max_evals, but all share one budget: leave it out.")
    loaded = method.load() if isinstance(method, FileFunction) else method
    try:
        methods.resolve(loaded).configure(options)
    except ValueError as error:
        raise ValueError(f"{label}: {error}" if options else str(error)) from None
    return method, options


def read_spec(text: str) -> tuple[str, str, dict[str, Any]]:
    """Split a method as it is typed into its file (if any), its name and its settings.

    >>> read_spec("spso:radius=2:preset=paper")
    ('', 'spso', {'radius': 2, 'preset': 'paper'})
    """
    if match := _IN_FILE.fullmatch(text):
        file = match["file"]
        method = match["function"] or ""
        pairs = (match["settings"] or "").split(":")[1:]
    else:
        file = ""
        method, *pairs = text.split(":")
    settings: dict[str, Any] = {}
    for pair in pairs:
        name, _, value = pair.partition("=")
        if not value or name in settings:
            raise ValueError(
                f"Cannot read {pair!r} in {text!r}: give each setting once, as in "
                "spso:radius=2:population=50 or mine.py:crowding:population=50."
            )
        try:
            settings[name] = ast.literal_eval({"true": "True", "false": "False"}.get(value, value))
        except (ValueError, SyntaxError):
            settings[name] = value
    return file, method, settings


def spell(options: Mapping[str, Any]) -> str:
    """Settings as text that is the same in every process."""
    pairs = [f"{name}={_spell(options[name])}" for name in sorted(options)]
    return tidy(" ".join(pairs)) or "default"


def _spell(value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, FileFunction):
        beside = "".join(f"\0{name}\0{text}" for name, text in value.beside)
        return f"{value.name}#{digest(value.source + beside)}"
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
    if not plain and str(function.__module__).startswith("niche_lib."):
        return f"{function.__name__}{OURS}"
    return f"{function.__name__}#{digest(source + repr(plain))}"


def digest(text: str) -> str:
    """Eight characters that change when the text does."""
    return hashlib.sha256(text.encode()).hexdigest()[:8]
