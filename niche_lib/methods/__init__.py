"""The search methods: a module or a folder for each, and their common parts in ``shared``."""

import importlib
from collections.abc import Callable
from typing import Any

from niche_lib.core import Method
from niche_lib.core.settings import unknown_name
from niche_lib.methods.own import OwnMethod

__all__ = ["BASELINES", "CLASSICS", "PAPERS", "get", "names"]

AnyMethod = str | Method | Callable[..., Any]

PAPERS = ("spso", "sequential_niche", "asnpso", "apso", "dpna")
"""The five papers' methods, in the order of their chapters."""
CLASSICS = ("sharing", "clearing", "crowding", "rts", "crowding_de", "neighbourhood_de", "ring_pso")
"""The methods that every survey begins with. They share the folder ``classics``."""
BASELINES = ("pso", "ga", "random", "grid", "multistart")
"""The methods to beat: two that want one optimum only, and three that a sceptic would try."""


def names() -> tuple[str, ...]:
    """Every name that ``find_optima`` takes as ``method``."""
    return ("auto", *PAPERS, *CLASSICS, *BASELINES)


def get(name: str) -> Method:
    """The method of that name: the ``METHOD`` of the module of that name, or a classic."""
    if not isinstance(name, str) or name not in names():
        raise unknown_name("method", name, names())
    if name in CLASSICS:
        method: Method = importlib.import_module(f"{__name__}.classics").METHODS[name]
    else:
        method = importlib.import_module(f"{__name__}.{name}").METHOD
    return method


def resolve(method: AnyMethod) -> Method:
    """The method that a name or a function of the reader's own stands for."""
    if isinstance(method, Method):
        return method
    return OwnMethod(method) if callable(method) else get(method)
