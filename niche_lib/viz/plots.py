"""Landscapes in one and two dimensions, and the things that we draw on them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from niche_lib.core import Box, Floats, Problem, Result
from niche_lib.evaluation.counting import count_optima
from niche_lib.problems.truth import grid
from niche_lib.viz.style import COLORS, TERRAIN, figure, is_dark, legend, mark_style

__all__ = ["arrows", "circles", "landscape", "links", "mark", "plot_result"]


def figure_for(problem: Problem, panels: int = 1) -> tuple[Figure, Any]:
    """A figure of a size that suits this problem's landscape."""
    if problem.n_dims == 1:
        return figure(panels, size=(6.4, 3.4) if panels == 1 else (8.4, 3.2))
    return figure(panels, size=(6.0, 5.2) if panels == 1 else (8.4, min(4.8, 8.0 / panels + 1)))


def landscape(
    ax: Axes,
    problem: Problem,
    *,
    truth: bool = True,
    func: Callable[[Floats], Floats] | None = None,
    view: Any = None,
    colorbar: bool = False,
    resolution: int = 160,
) -> None:
    """Draw a curve in 1-D, or a map in 2-D on which darker is better.

    :param truth: Ring the true optima that are asked for, if they are known.
    :param func: Draw this in place of the problem's own function.
    :param view: Bounds to zoom in on.
    :param resolution: Grid points along each side of a map.
    """
    if problem.n_dims > 2:
        raise ValueError(
            f"{problem.name} has {problem.n_dims} variables; a landscape shows 1 or 2."
        )
    box = problem.box if view is None else Box.from_bounds(view)
    if (box.width == 0).any():
        raise ValueError("The bounds fix a variable: draw a Problem of the free variables alone.")
    if is_dark(ax.get_facecolor()):
        ax.set_facecolor("white")  # black marks would vanish on the reader's own dark axes
    side = 800 if problem.n_dims == 1 else resolution
    axes = [np.linspace(low, high, side) for low, high in zip(box.low, box.high, strict=True)]
    values = (func or problem)(grid(axes))
    values = np.where(np.isfinite(values), values, np.nan)
    if problem.n_dims == 1:
        ax.plot(axes[0], values, color=COLORS["blue"], linewidth=1.5)
        ax.margins(x=0.02, y=0.1)
        ax.set(xlabel="x", ylabel="f(x)")
    else:
        _draw_map(ax, axes, values.reshape(side, side).T, problem.maximize, colorbar)
        pad = 0.025 * box.width  # room for marks on the boundary
        low, high = box.low - pad, box.high + pad
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="x", ylabel="y")
        if box.width.max() < 3 * box.width.min():
            ax.set_aspect("equal")
    if truth and problem.locate is not None:
        x = problem.wanted.x
        seen = x[(x == box.clip(x)).all(axis=1)]
        style: dict[str, Any] = {"markersize": 6} if len(seen) > 60 else {}
        mark(ax, problem, seen, "true", **style)


def _draw_map(ax: Axes, axes: list[Floats], values: Floats, maximize: bool, bar: bool) -> None:
    finite = values[np.isfinite(values)]
    if len(finite) == 0 or finite.min() == finite.max():
        return
    # Bands of equal area, finer towards the best, show low peaks and high ones alike.
    shares = np.array([0, 0.15, 0.3, 0.45, 0.6, 0.72, 0.82, 0.9, 0.95, 0.985, 1])
    levels = np.unique(np.quantile(finite, shares if maximize else 1 - shares))
    colors = TERRAIN if maximize else TERRAIN.reversed()
    bands = ax.contourf(*axes, values, levels, cmap=colors, norm=BoundaryNorm(levels, colors.N))
    if bar:
        label = f"f(x, y); darker is {'higher' if maximize else 'lower'}"
        key = ax.figure.colorbar(bands, ax=ax, shrink=0.7)
        key.set_label(f"{label}\n(the steps are finer near the best)")
        # Only levels that read differently get a number.
        decimals = 3 - int(np.floor(np.log10(levels[-1] - levels[0])))
        ticks = {f"{round(level, decimals) + 0:.6g}": level for level in levels[::-2].tolist()}
        key.set_ticks(list(ticks.values()), labels=list(ticks), fontsize=9)


def mark(
    ax: Axes,
    problem: Problem,
    points: ArrayLike,
    kind: str,
    *,
    heights: ArrayLike | None = None,
    **style: Any,
) -> None:
    """Mark points in the course's sign for their kind. In 1-D they sit on the curve.

    The kinds are "true", "found", "missed", "duplicate", "extra", "false", "particle", "best",
    "leader", "sample" and "rejected". ``style`` goes to ``ax.plot``.
    """
    usual = mark_style(kind)[1]
    x = problem.as_points(points)
    if len(x):
        if problem.n_dims > 1:
            y: ArrayLike = x[:, 1]
        else:
            y = problem(x) if heights is None else heights
        ax.plot(x[:, 0], y, **{**usual, **style})


def circles(ax: Axes, centres: ArrayLike, radii: ArrayLike, **style: Any) -> None:
    """Outline neighbourhoods on a map. ``radii`` is one number, shape ``(n,)``, or ``(n, 2)``."""
    offsets = np.reshape(centres, (-1, 2))
    radius = np.asarray(radii, dtype=float)
    sides = 2 * np.broadcast_to(radius[:, None] if radius.ndim == 1 else radius, offsets.shape)
    usual: dict[str, Any] = {
        "facecolor": "none",
        "edgecolor": COLORS["black"],
        "linewidth": 0.8,
        "zorder": 2,
        "angles": 0,
        "units": "xy",
        "offsets": offsets,
        "offset_transform": ax.transData,
    }
    if len(offsets):
        ax.add_collection(EllipseCollection(*sides.T, **{**usual, **style}), autolim=False)


def links(ax: Axes, starts: ArrayLike, ends: ArrayLike, **style: Any) -> None:
    """Thin lines between pairs of places in the picture."""
    pairs = np.stack(np.broadcast_arrays(np.reshape(starts, (-1, 2)), np.reshape(ends, (-1, 2))), 1)
    usual: dict[str, Any] = {"color": COLORS["grey"], "linewidth": 0.7, "zorder": 3}
    ax.add_collection(LineCollection(list(pairs), **{**usual, **style}), autolim=False)


def arrows(ax: Axes, starts: ArrayLike, vectors: ArrayLike, **style: Any) -> None:
    """Arrows at their true length."""
    x, v = np.broadcast_arrays(np.reshape(starts, (-1, 2)), np.reshape(vectors, (-1, 2)))
    usual: dict[str, Any] = {"color": COLORS["black"], "width": 0.006, "zorder": 5}
    if len(x):
        ax.quiver(*x.T, *v.T, angles="xy", scale_units="xy", scale=1, **{**usual, **style})


def plot_result(
    result: Result | ArrayLike, problem: Problem, ax: Axes | None = None, **matching: Any
) -> Figure:
    """Draw reported points on the landscape, as found, missed, duplicate or false.

    ``matching`` goes to ``count_optima``. Given ``ax``, it leaves the key to the caller.
    """
    fig = None
    if ax is None:
        fig, ax = figure_for(problem)
    landscape(ax, problem, truth=False, colorbar=fig is not None)
    points = problem.as_points(result.x if isinstance(result, Result) else result)
    groups = {"found": points}
    title = f"{len(points)} found"
    if problem.locate is not None:
        tally = count_optima(points, problem, **matching)
        matched = problem.optima.x[tally.nearest[np.array(tally.labels, dtype=str) == "found"]]
        groups = {"true": matched, "missed": tally.missed_x}
        groups |= {kind: tally.where(kind) for kind in ("found", "duplicate", "extra", "false")}
        title = str(tally) if fig else f"found {tally.found} of {tally.total}, {tally.false} false"
    shrink = 0.6 if sum(map(len, groups.values())) > 120 else 1
    for kind, x in groups.items():
        mark(ax, problem, x, kind, markersize=shrink * mark_style(kind)[1]["markersize"])
    ax.set_title(title, fontsize=10)
    kinds = [kind for kind, x in groups.items() if len(x)]
    if fig is not None and kinds:
        legend(fig, *kinds)
    assert isinstance(ax.figure, Figure)
    return ax.figure
