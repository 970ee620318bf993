"""Test problems with their true optima: the papers', generated landscapes and CEC 2013.

>>> from niche_lib import problems
>>> problems.himmelblau
<Problem himmelblau: maximise on [-6, 6] x [-6, 6]>
>>> len(problems.get("six_hump_camel").optima)
6
"""

import re

from niche_lib.core import Problem
from niche_lib.core.settings import unknown_name
from niche_lib.problems import papers
from niche_lib.problems.generated import landscape
from niche_lib.problems.papers import *  # noqa: F403 (the fixed problems, and rastrigin)
from niche_lib.problems.truth import locate_on_grid

_FIXED = {item.name: item for item in vars(papers).values() if isinstance(item, Problem)}
_FAMILIES = ("rastrigin_2d", "landscape_2d_10_0", "cec2013_1")  # an example of each, for errors

__all__ = ["get", "landscape", "locate_on_grid", "names", "rastrigin", *_FIXED]  # noqa: F405


def names() -> tuple[str, ...]:
    """The names of the fixed problems. ``get`` also knows three families."""
    return tuple(_FIXED)


def get(name: str) -> Problem:
    """The problem of that name.

    The families are ``rastrigin_<dims>d``, ``landscape_<dims>d_<peaks>_<seed>`` and
    ``cec2013_<number>``.
    """
    if name in _FIXED:
        return _FIXED[name]
    if match := re.fullmatch(r"rastrigin_(\d{1,4})d", str(name)):
        return papers.rastrigin(int(match[1]))
    if match := re.fullmatch(r"landscape_(\d+)d_(\d+)_(.+)", str(name)):
        return landscape(match[3], int(match[1]), int(match[2]))
    if match := re.fullmatch(r"cec2013_(\d+)", str(name)):
        from niche_lib.problems.cec2013 import cec2013

        return cec2013(int(match[1]))
    raise unknown_name("problem", name, [*_FIXED, *_FAMILIES])
