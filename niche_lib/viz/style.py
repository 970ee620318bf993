"""One look for every picture. Nothing here uses pyplot or changes rcParams."""

from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap, same_color, to_rgba
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text

from niche_lib.core.settings import unknown_name

__all__ = ["COLORS", "figure", "legend", "line_style"]

COLORS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "black": "#1A1A1A",
    "sky": "#56B4E9",
    "grey": "#777777",
    "yellow": "#F0E442",
}
"""Okabe and Ito's colours, which colour-blind readers can tell apart, and a grey."""

TERRAIN = LinearSegmentedColormap.from_list("terrain", ["#FFFFFF", "#D5E5EF", "#7FA9C9"])

_SHAPES = "os^DvP<X>"
_DASHES = ("-", "--", "-.", ":")


def _mark(
    shape: str, size: float, fill: str, edge: str, width: float, layer: int
) -> dict[str, Any]:
    return {
        "marker": shape,
        "markersize": size,
        "markerfacecolor": COLORS.get(fill, fill),
        "markeredgecolor": COLORS.get(edge, edge),
        "markeredgewidth": width,
        "linestyle": "none",
        "zorder": layer,
    }


# Each kind of point has its own shape, so that colour never carries the meaning alone.
MARKS: dict[str, tuple[str, dict[str, Any]]] = {
    "true": ("true optimum", _mark("o", 12, "none", "black", 1.0, 4)),
    "found": ("found", _mark("*", 12, "yellow", "black", 0.8, 8)),
    "missed": ("missed", _mark("s", 12, "none", "red", 1.8, 5)),
    "duplicate": ("duplicate", _mark("v", 16, "none", "purple", 1.5, 7)),
    "extra": ("true, but not asked for", _mark("p", 8, "white", "black", 0.8, 7)),
    "false": ("false find", _mark("X", 9, "red", "white", 0.6, 8)),
    "particle": ("particle", _mark("o", 5, "black", "white", 0.5, 6)),
    "best": ("personal best", _mark("^", 6, "green", "white", 0.5, 5)),
    "leader": ("leader", _mark("D", 7, "orange", "black", 0.8, 7)),
    "sample": ("sample", _mark("s", 4, "white", "black", 0.8, 6)),
    "rejected": ("rejected", _mark("x", 4, "none", "grey", 0.9, 3)),
}


def mark_style(kind: str) -> tuple[str, dict[str, Any]]:
    """A kind of mark's name in a key, and its keywords for ``ax.plot``."""
    if kind not in MARKS:
        raise unknown_name("kind of mark", kind, MARKS)
    return MARKS[kind]


def line_style(index: int) -> dict[str, Any]:
    """Colour, marker and dashes for series number ``index``: ``ax.plot(x, y, **line_style(0))``."""
    return {
        "color": list(COLORS.values())[index % 8],
        "marker": _SHAPES[index % len(_SHAPES)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "markersize": 5,
    }


def is_dark(color: Any) -> bool:
    """Whether a Matplotlib colour is visible, and nearer to black than to white."""
    *rgb, opacity = to_rgba(color)
    return opacity > 0 and sum(rgb) < 1.5


class Paper(Figure):
    """A figure that is dark on white even under a dark style, since our colours need white."""

    def __init__(self, **options: Any) -> None:
        super().__init__(facecolor="white", **options)
        self._ink = rcParams["text.color"]

    def draw(self, renderer: Any) -> None:
        self._darken(self)
        super().draw(renderer)

    def draw_artist(self, a: Artist) -> None:
        self._darken(a)
        super().draw_artist(a)

    def _darken(self, artist: Artist) -> None:
        if is_dark(self._ink):
            return
        for part in artist.findobj():
            if isinstance(part, Text) and same_color(part.get_color(), self._ink):
                part.set_color("black")
            elif isinstance(part, Legend):
                part.get_frame().set_facecolor("white")
            elif isinstance(part, Axes):
                part.set_facecolor("white")
                part.spines[:].set_edgecolor("black")
                part.tick_params(which="both", colors="black", grid_color="0.7")


def figure(
    cols: int = 1, rows: int = 1, size: tuple[float, float] | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A figure and its axes, as from ``plt.subplots``. ``size`` is in inches."""
    size = size or ((6.4, 3.6 * rows) if cols == 1 else (8.4, rows * (7.0 / cols + 0.5)))
    fig = Paper(figsize=size, dpi=100, layout="constrained")
    FigureCanvasAgg(fig)
    axes = fig.subplots(rows, cols, **options)
    for ax in np.ravel(axes):
        ax.set_prop_cycle(color=list(COLORS.values()))
        ax.tick_params(labelsize=9)
        if ax.name == "rectilinear":
            ax.spines[["top", "right"]].set_visible(False)
    return fig, axes


def legend(fig: Figure, *entries: str | Artist, **renamed: str) -> None:
    """A key beneath the figure: ``legend(fig, "true", "found", leader="seed")``.

    An entry is a kind of mark, or an artist with a label. A keyword gives a kind another name.
    """

    def handle(kind: str, label: str | None = None) -> Artist:
        usual, style = mark_style(kind)
        return Line2D([], [], label=label or usual, **style)

    handles = [handle(entry) if isinstance(entry, str) else entry for entry in entries]
    handles += [handle(kind, label) for kind, label in renamed.items()]
    widest = max(len(str(each.get_label())) for each in handles)
    fits = int(fig.get_figwidth() / (0.45 + 0.055 * widest))
    key = fig.legend(
        handles=handles,
        loc="outside lower center",
        ncols=max(1, min(len(handles), fits)),
        frameon=False,
        fontsize=9,
        handletextpad=0.4,
        columnspacing=1.2,
    )
    for text in key.get_texts():
        text.set_parse_math(False)
