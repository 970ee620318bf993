"""Maps on which the method's circles are the only rings: no contours, and a plus for a peak."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from niche_lib import viz
from niche_lib.core import Floats, Problem
from niche_lib.evaluation import count_optima
from niche_lib.problems.truth import grid
from niche_lib.viz.style import TERRAIN

OLD: dict[str, Any] = {"color": viz.COLORS["black"], "linewidth": 1.0, "linestyle": "-"}
CHILD: dict[str, Any] = {"color": viz.COLORS["green"], "linewidth": 2.2, "linestyle": "-"}
INSERTED: dict[str, Any] = {"color": viz.COLORS["purple"], "linewidth": 2.0, "linestyle": "--"}
PEAK: dict[str, Any] = {
    "color": viz.COLORS["black"],
    "marker": "+",
    "markersize": 9,
    "markeredgewidth": 1.3,
    "linestyle": "none",
}


def key(label: str, line: dict[str, Any]) -> Line2D:
    return Line2D([], [], label=label, **line)


def ground(ax: Axes, problem: Problem, peaks: bool = True, side: int = 240) -> None:
    """The landscape in smooth shades, darker where it is better."""
    low, high = problem.box.low, problem.box.high
    fitness = problem.fitness(grid(list(np.linspace(low, high, side).T)))
    rank = np.searchsorted(np.sort(fitness), fitness) / len(fitness)
    shade = (rank**3).reshape(side, side).T  # most of the contrast goes to the best ground
    extent = low[0], high[0], low[1], high[1]
    ax.imshow(shade, TERRAIN, origin="lower", extent=extent, interpolation="bilinear")
    ax.set(xlim=extent[:2], ylim=extent[2:], xlabel="x", ylabel="y")
    ax.spines[:].set_visible(True)  # the walls of the box
    if peaks:
        ax.plot(*problem.wanted.x.T, zorder=4, **PEAK)


def one_map(problem: Problem, peaks: bool = True) -> tuple[Figure, Axes]:
    fig, ax = viz.figure(size=(6.8, 5.0))
    ground(ax, problem, peaks)
    return fig, ax


def outline(ax: Axes, centres: ArrayLike, radii: ArrayLike, line: dict[str, Any]) -> None:
    """Circles in the style of a line, so that one style serves the picture and its key."""
    style = dict(line)
    viz.circles(ax, centres, radii, edgecolor=style.pop("color"), **style)


def score(ax: Axes, problem: Problem, points: Floats) -> int:
    """Mark reported points as found or false, and the peaks missed. Returns the number found."""
    tally = count_optima(points, problem)
    size = {"markersize": 7} if tally.total > 60 else {}
    viz.mark(ax, problem, tally.missed_x, "missed", **size)
    for kind in ("found", "duplicate", "extra", "false"):
        viz.mark(ax, problem, tally.where(kind), kind, clip_on=False, **size)
    return tally.found
