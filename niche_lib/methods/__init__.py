"""The search methods: a module or a folder for each, and their common parts in ``shared``."""

import importlib
from collections.abc import Callable
from typing import Any

from niche_lib.core import Method
from niche_lib.core.settings import unknown_name
from niche_lib.methods.own import OwnMethod

__all__ = ["BASELINES", "PAPERS", "get", "names"]

AnyMethod = str | Method | Callable[..., Any]

PAPERS = ("spso", "sequential_niche", "asnpso", "apso", "dpna")
"""The five papers' methods, in the order of their chapters."""
BASELINES = ("pso", "ga", "random", "grid", "multistart")
"""The methods to beat: two that want one optimum only, and three that a sceptic would try."""


def names() -> tuple[str, ...]:
    """Every name that ``find_optima`` takes as ``method``."""
    return ("auto", *PAPERS, *BASELINES)


def get(name: str) -> Method:
    """The method of that name: the ``METHOD`` of the module of that name."""
    if not isinstance(name, str) or name not in names():
        raise unknown_name("method", name, names())
    method: Method = importlib.import_module(f"{__name__}.{name}").METHOD
    return method


def resolve(method: AnyMethod) -> Method:
    """The method that a name or a function of the reader's own stands for."""
    if isinstance(method, Method):
        return method
    return OwnMethod(method) if callable(method) else get(method)
