"""What the template of chapter 8 shows for any function of the reader's."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from niche_lib import viz
from niche_lib.core import Floats, Result
from niche_lib.core.calls import UserFunction, batch_caller, extra_arguments
from niche_lib.core.space import Space
from niche_lib.problems.truth import grid
from niche_lib.viz.diagnostics import axis_values, breaks
from niche_lib.viz.plots import _draw_map
from niche_lib.viz.style import COLORS, mark_style

_MAP_SIDE, _CURVE_POINTS = 50, 800
_MOST_ROWS = 60
_CUT_OPTIONS = ("constraints", "integrality", "log_scale")
_FIELDS = ("hits", "confirmed", "on_boundary", "flat")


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
    """Show the message, and a table with every coordinate and field of the optima."""
    print(f"Optima: {len(result.x)}. Evaluations: {result.nfev:,}. {result.message}")
    if len(names) != result.x.shape[1]:
        raise ValueError(f"There are {result.x.shape[1]} variables and {len(names)} names.")
    table = pd.DataFrame(np.c_[result.fun, result.x], columns=["fun", *names])
    fields = pd.DataFrame({name: getattr(result, name) for name in _FIELDS})
    table = pd.concat([table, fields], axis=1)
    with pd.option_context("display.max_columns", None, "display.float_format", "{:.6g}".format):
        display(table.head(_MOST_ROWS))
    if len(table) > _MOST_ROWS:
        print(f"These are the best {_MOST_ROWS}. The result's x and fun hold them all.")


def overview(
    func: Callable[..., Any], result: Result, bounds: Any, names: Sequence[str], **options: Any
) -> Figure:
    """All the optima: on a curve, on a map, or as lines if more than two variables are free.

    ``options`` are those that the search was given.
    """
    space = Space(bounds, options.get("integrality"), log_scale=options.get("log_scale"))
    free = np.flatnonzero(space.free).tolist()
    if len(free) not in (1, 2):
        return viz.plot_optima(result, bounds, names, log_scale=options.get("log_scale"))
    count = _CURVE_POINTS if len(free) == 1 else _MAP_SIDE
    axes = [axis_values(space, index, count) for index in free]
    points = np.tile(space.to_user(space.box.low[None]), (math.prod(map(len, axes)), 1))
    points[:, free] = grid(axes)
    values = _plain(func, result, options)(points)
    values = np.where(np.isfinite(values), values, np.nan)
    # Next to no point of a grid meets an equality, so marking those would hide everything.
    broken = breaks(options.get("constraints"), points, equalities=False)
    fig, ax = viz.figure(size=(6.4, 3.4) if len(free) == 1 else (6.0, 5.2))
    if len(free) == 1:
        ax.plot(axes[0], values, ".-" if space.whole[0] else "-", color=COLORS["blue"])
        places, stars = np.c_[axes[0], values], np.c_[result.x[:, free], result.fun]
    else:
        heights = values.reshape(len(axes[0]), -1).T
        _draw_map(ax, axes, heights, bool(options.get("maximize")), bar=False)
        ax.set_title("darker is better", fontsize=10)
        places, stars = points[:, free], result.x[:, free]
    ax.plot(*stars.T, clip_on=False, **mark_style("found")[1])
    if broken.any():
        ax.plot(*places[broken].T, **{**mark_style("rejected")[1], "markersize": 3})
    for axis, index, log, whole in zip("xy", free, space.log, space.whole, strict=False):
        getattr(ax, f"{axis}axis").set_label_text(names[index], parse_math=False)
        if log:
            ax.set(**{f"{axis}scale": "log"})
        elif whole:
            ax.locator_params(axis, integer=True)
    if len(free) == 1:
        ax.set_ylabel("f")
    viz.legend(fig, "found", **({"rejected": "breaks a constraint"} if broken.any() else {}))
    return fig


def cuts(
    func: Callable[..., Any],
    result: Result,
    row: int,
    bounds: Any,
    names: Sequence[str],
    **options: Any,
) -> Figure:
    """The function along each variable, through one row. ``options`` are as in ``overview``."""
    kinds = {key: options[key] for key in _CUT_OPTIONS if key in options}
    plain = _plain(func, result, options)
    return viz.plot_slices(plain, result.x[row], bounds, names, vectorized=True, **kinds)


def _plain(
    func: Callable[..., Any], result: Result, options: dict[str, Any]
) -> Callable[[Floats], Floats]:
    """The reader's function as a map from rows to what ``result.fun`` holds."""
    args = extra_arguments(options.get("args", ()), fit=result.method == "fits")
    residuals = result.method in ("roots", "fits")

    def without_gradient(*inputs: Any) -> Any:
        return func(*inputs)[0]

    values = without_gradient if options.get("jac") is True else func
    function = UserFunction(values, args, residuals)
    call = batch_caller(function, options.get("vectorized", False), options.get("workers", 1))
    return (lambda points: (call(points) ** 2).sum(axis=1)) if residuals else call
