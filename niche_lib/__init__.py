"""Find all the optima of a function, not just one."""

from niche_lib import problems
from niche_lib.core import Problem, Result, Step
from niche_lib.search import find_fits, find_optima, find_roots, iterate

__version__ = "2.0.0"

__all__ = [
    "Problem",
    "Result",
    "Step",
    "find_fits",
    "find_optima",
    "find_roots",
    "iterate",
    "problems",
]
