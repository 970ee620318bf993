"""What the template of chapter 8 shows for any function of the reader's."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from niche_lib import viz
from niche_lib.core import Box, Floats, Problem, Result
from niche_lib.core.calls import UserFunction, batch_caller
from niche_lib.viz.plots import figure_for

_MAP_SIDE = 50
_MOST_ROWS = 60


class CutShort(Exception):
    """The stop button ended a search. Only an exception keeps Run All from going on."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]  # IPython shows this in place of a traceback


def halt_if_stopped(result: Result) -> None:
    """``find_optima`` absorbs a press of the stop button. Pass that press on to the notebook."""
    if result.status == "interrupted":
        raise CutShort(
            f"You stopped this search, so it was cut short after {result.nfev:,} evaluations. "
            "Its optima so far are kept, and the cells below were not run."
        )


def list_optima(result: Result, names: Sequence[str]) -> None:
    """Show why the search ended, and a table with every coordinate of the optima."""
    print(f"Optima: {len(result.x)}. Evaluations: {result.nfev:,}. {result.message}")
    if len(names) != result.x.shape[1]:
        raise ValueError(f"There are {result.x.shape[1]} variables and {len(names)} names.")
    table = pd.DataFrame(np.c_[result.fun, result.x], columns=["fun", *names])
    with pd.option_context("display.max_columns", None, "display.float_format", "{:.6g}".format):
        display(table.head(_MOST_ROWS))
    if len(table) > _MOST_ROWS:
        print(f"These are the best {_MOST_ROWS}. The result's x and fun hold them all.")


def overview(
    func: Callable[..., Any], result: Result, bounds: Any, names: Sequence[str], **options: Any
) -> Figure:
    """All the optima: on a curve, on a map, or as lines if more than two variables are free.

    ``options`` are those that ``find_optima`` was given.
    """
    box = Box.from_bounds(bounds)
    free = np.flatnonzero(box.width)
    if len(free) not in (1, 2):
        return viz.plot_optima(result, bounds, names)
    args = options.get("args", ())
    function = UserFunction(func, args if isinstance(args, tuple) else (args,))
    call = batch_caller(function, options.get("vectorized", False), options.get("workers", 1))

    def heights(points: Floats) -> Floats:
        whole = np.tile(box.low, (len(points), 1))
        whole[:, free] = points
        return call(whole)

    sides = tuple(zip(box.low[free], box.high[free], strict=True))
    problem = Problem("yours", heights, sides, maximize=bool(options.get("maximize")))
    fig, ax = figure_for(problem)
    viz.landscape(ax, problem, resolution=_MAP_SIDE)
    viz.mark(ax, problem, result.x[:, free], "found", heights=result.fun)
    ax.set_xlabel(names[free[0]], parse_math=False)
    ax.set_ylabel(names[free[1]] if len(free) == 2 else "f", parse_math=False)
    ax.set_title("darker is better" if len(free) == 2 else "", fontsize=10)
    viz.legend(fig, "found")
    return fig
