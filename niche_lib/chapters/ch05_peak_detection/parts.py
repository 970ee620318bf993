"""Chapter 5's pictures of the parts of a round: a probe, a split, a local search and a merge."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from niche_lib import viz
from niche_lib.chapters.ch05_peak_detection.maps import (
    CHILD,
    OLD,
    PEAK,
    ground,
    key,
    outline,
)
from niche_lib.core import Floats, Mask, Problem
from niche_lib.methods.dpna.circles import scatter
from niche_lib.methods.dpna.probes import first_valley, has_peak, probe_points, rank_sequence, split

_CUT: dict[str, Any] = {"color": viz.COLORS["red"], "linewidth": 1.4, "linestyle": "--"}
_OVERLOOKED: dict[str, Any] = {**_CUT, "linestyle": "none", "marker": "o", "ms": 10, "mfc": "none"}
_PLACES = np.linspace(-1, 1, 5)
_TICKS = ["$-r$", "$-r/2$", "centre", "$r/2$", "$r$"]


def _sequence(heights: Floats) -> str:
    return "".join(map(str, rank_sequence(heights[None])[0]))


def _verdict(heights: Floats) -> str:
    if first_valley(heights[None]).any():
        return "more than one peak"
    return "at least one peak" if has_peak(heights[None])[0] else "no peak"


def _span(
    ax: Axes, centre: float, radius: float, level: float, line: dict[str, Any], ends: int = 12
) -> None:
    """A circle in one dimension."""
    x = [centre - radius, centre + radius]
    ax.plot(x, [level] * 2, marker="|", markersize=ends, markeredgewidth=1.5, **line)
    ax.plot(centre, level, "o", color=line["color"], markersize=5)


def _draw_heights(
    ax: Axes, heights: Floats, linestyle: str = "-", places: Floats = _PLACES
) -> None:
    """The five points in discs that bear their labels, and the cut if there is one."""
    disc: dict[str, Any] = {
        "marker": "o",
        "markersize": 15,
        "markerfacecolor": "white",
        "zorder": 5,
    }
    ax.plot(places, heights, color=viz.COLORS["black"], linewidth=1, linestyle=linestyle, **disc)
    labels = "54321" if heights[0] > heights[-1] else "12345"
    for place, height, label in zip(places, heights, labels, strict=True):
        ax.text(place, height, label, ha="center", va="center_baseline", zorder=6, clip_on=True)
    for place in places[first_valley(heights[None])[0]]:
        ax.axvline(place, **_CUT)


def verdicts(*rows: ArrayLike) -> Figure:
    """Rows of five heights side by side, each under its sequence and verdict."""
    fig, axes = viz.figure(len(rows), size=(8.4, 2.9), sharey=True)
    for ax, heights in zip(axes, np.array(rows, dtype=float), strict=True):
        _draw_heights(ax, heights)
        ax.set_title(f"{_sequence(heights)}: {_verdict(heights)}", fontsize=10)
        ax.set_xticks(_PLACES, _TICKS)
        ax.margins(0.12)
    axes[0].set_ylabel("height")
    viz.legend(fig, key("the valley, where the probe is cut", _CUT))
    return fig


def five_heights() -> viz.Explorer:
    """Set five heights, and see the sequence, the verdict and the split."""
    fig, (ax, below) = viz.figure(rows=2, size=(6.4, 4.4), sharex=True, height_ratios=[3, 1])
    ax.set(xlim=(-1.15, 1.15), ylim=(-0.8, 9.8), ylabel="height")
    below.set(ylim=(-0.6, 2.6), xlabel="place on the probe")
    below.set_xticks(_PLACES, _TICKS)
    below.set_yticks([2, 1, 0], ["circle before", "circle after", "its children"])
    stage = viz.Stage(fig)

    def draw(**sliders: int) -> Image.Image:
        heights = np.array(list(sliders.values()), dtype=float)
        _draw_heights(ax, heights)
        centres, radii, _ = split(_PLACES[None, :, None], first_valley(heights[None]))
        _span(below, 0, 1, 2, {**OLD, "linestyle": ":"})
        _span(below, 0, np.abs(centres).min(initial=1), 1, OLD)
        for centre, radius in zip(centres.ravel(), radii, strict=True):
            _span(below, centre, radius, 0, CHILD)
        fate = "splits" if len(radii) else "stays" if has_peak(heights[None])[0] else "has a miss"
        return stage.capture(
            f"sequence {_sequence(heights)}: {_verdict(heights)}, so the circle {fate}"
        )

    start = {"left end": 3, "left": 8, "centre": 6, "right": 1, "right end": 5}
    sliders = {name.replace(" ", "_"): viz.slider(name, 0, 9, at) for name, at in start.items()}
    alt = "Five heights, their rank sequence and verdict, and the circles that result."
    return viz.Explorer(draw, alt, **sliders)


def all_orders(heights: Floats) -> Figure:
    """A thumbnail for each row of heights, grouped by verdict."""
    fig, ax = viz.figure(size=(8.4, 5.2))
    top = 0.0
    for verdict in ("no peak", "at least one peak", "more than one peak"):
        rows = sorted((row for row in heights if _verdict(row) == verdict), key=_sequence)
        ax.text(-0.4, top, f"{verdict}: {len(rows)}", weight="bold", va="center")
        for i, row in enumerate(rows):
            x = i % 10 + 0.36 * _PLACES
            y = top - 0.85 - i // 10 + 0.5 * (row - row.min()) / np.ptp(row)
            ax.plot(x, y, ".-", color=viz.COLORS["blue"], linewidth=1)
            cut = first_valley(row[None])[0]
            if cut.any():
                ax.plot(x[cut], y[cut], "v", color=viz.COLORS["red"])
            elif (dip := 1 + np.flatnonzero(np.diff(np.sign(np.diff(row))) > 0)).size:
                ax.plot(x[dip], y[dip], **_OVERLOOKED)
            ax.text(x[2], y.min() - 0.12, _sequence(row), ha="center", va="top", fontsize=8)
        top -= 0.55 + (len(rows) + 9) // 10
    ax.set(xlim=(-0.5, 9.5), ylim=(top + 0.3, 0.3))
    ax.set_axis_off()
    cuts = key("where the rule cuts", {**_CUT, "marker": "v", "linestyle": "none"})
    viz.legend(fig, cuts, key("a valley that it overlooks", _OVERLOOKED))
    return fig


def _probe_stage(
    problem: Problem, floor: float, linear_width: float = 1.5, titled: bool = True
) -> Callable[[float, float, float, float], Image.Image]:
    fig, (ax, side) = viz.figure(2, size=(8.4, 4.0), width_ratios=[3, 2])
    ground(ax, problem)
    side.set_yscale("asinh", linear_width=linear_width)  # the walls dwarf the humps
    side.set_xticks(_PLACES, ["behind", "", "centre", "", "ahead"])
    side.set_yticks([-100, -10, -3, -1, 0, 1], ["-100", "-10", "-3", "-1", "0", "1"])
    side.set(xlim=(-1.15, 1.15), ylim=(floor, 1.6), xlabel="place on the probe", ylabel="height")
    side.minorticks_off()
    before = {**OLD, "linestyle": ":", "linewidth": 1.2}
    circles = key("parent before", before), key("parent after", OLD), key("child", CHILD)
    viz.legend(fig, key("true peak", PEAK), *circles, key("cut", _CUT), sample="probe")
    stage = viz.Stage(fig)

    def draw(x: float, y: float, radius: float, angle: float) -> Image.Image:
        centre, turn = np.array([[x, y]]), np.radians(angle)
        direction = np.array([[[np.cos(turn), np.sin(turn)]]])
        fine = probe_points(centre, np.array([radius]), direction, 101, problem.box)[0, 0]
        points = fine[::25]
        heights = problem.fitness(points)
        centres, radii, _ = split(points[None], first_valley(heights[None]))
        outline(ax, centre, radius, before)
        outline(ax, centre, np.linalg.norm(centres - centre, axis=1).min(initial=radius), OLD)
        outline(ax, centres, radii, CHILD)
        viz.links(ax, points[0], points[-1], color=viz.COLORS["black"])
        viz.mark(ax, problem, points, "sample", markersize=5)
        side.plot(np.linspace(-1, 1, 101), problem.fitness(fine), color=viz.COLORS["blue"])
        _draw_heights(side, heights, linestyle="none")
        return stage.capture(
            f"sequence {_sequence(heights)}: {_verdict(heights)}" if titled else ""
        )

    return draw


def one_probe(
    problem: Problem, x: float, y: float, radius: float, angle: float = 0, titled: bool = True
) -> Image.Image:
    """A probe on the map, beside the ground that it crosses. ``angle`` is in degrees."""
    return _probe_stage(problem, floor=-2, titled=titled)(x, y, radius, angle)


def probe_explorer(problem: Problem) -> viz.Explorer:
    """Move a circle, resize it and turn its probe."""
    (left, right), (bottom, top) = problem.bounds
    return viz.Explorer(
        _probe_stage(problem, floor=-250, linear_width=0.3),
        "A circle with one probe on the map, and the probe's five heights with their verdict.",
        x=viz.slider("x", left, right, 0.0, 0.1),
        y=viz.slider("y", bottom, top, 0.1, 0.1),
        radius=viz.slider("radius", 0.1, 3.0, 0.8, 0.1),
        angle=viz.slider("angle", 0, 175, 95, 5),
    )


def on_a_line(
    f: Callable[[Floats], Floats], box: Floats, rows: Mapping[str, Sequence[tuple[float, float]]]
) -> Figure:
    """A curve and, under it, named rows of circles, each given by its centre and radius."""
    counts = [len(circles) + 1 for circles in rows.values()]
    depth = 0.16 * sum(counts) + 0.1
    size, ratios = (6.8, 2.4 + depth), [1.8, depth]
    fig, (ax, below) = viz.figure(rows=2, size=size, sharex=True, height_ratios=ratios)
    x = np.linspace(box[0, 0], box[0, 1], 801)
    ax.plot(x, f(x[:, None]), color=viz.COLORS["blue"])
    ax.set(xlim=box[0], ylabel="height")
    tops = np.cumsum([0, *counts])
    for top, circles in zip(tops, rows.values(), strict=False):
        below.axhline(top, color="0.8", linewidth=0.8)
        for level, (centre, radius) in enumerate(circles, top + 1):
            _span(below, centre, radius, level, {**OLD, "linewidth": 1.2}, ends=7)
    below.set_yticks((tops[:-1] + tops[1:]) / 2, list(rows))
    below.tick_params(axis="y", length=0)
    below.set(ylim=(tops[-1], 0), xlabel="x")
    viz.legend(fig, key("a circle: its centre and its two ends", {**OLD, "marker": "o"}))
    return fig


def guard(f: Callable[[Floats], Floats], centre: float, radius: float, best: float) -> Figure:
    """A circle on a small peak, a higher sample, and the probe round that sample."""
    fig, ax = viz.figure(size=(6.4, 3.2))
    x = np.linspace(centre - 1.2 * radius, best + 1.2 * radius, 800)
    curve = f(x[:, None])
    ax.plot(x, curve, color=viz.COLORS["blue"])
    _span(ax, centre, radius, curve.min() - 0.3, OLD)
    places = best + radius * _PLACES
    _draw_heights(ax, f(places[:, None]), "none", places)
    for place, name in ((centre, "the centre"), (best, "the best sample")):
        at = place, f(np.array([[place]]))[0]
        arrow = {"arrowstyle": "->", "shrinkB": 9}
        ax.annotate(name, at, (-20, 35), textcoords="offset points", ha="right", arrowprops=arrow)
    ax.set(xlabel="x", ylabel="height")
    ax.margins(y=0.1)
    viz.legend(fig, key("the circle: its centre and its two ends", {**OLD, "marker": "o"}))
    return fig


def sampling_laws(
    rng: np.random.Generator, laws: Sequence[str] = ("uniform", "radial", "close")
) -> Figure:
    """Where local search looks, under each of two or more laws."""
    fig, axes = viz.figure(len(laws), size=(2.8 * len(laws), 2.9))
    for ax, law in zip(axes, laws, strict=True):
        points = scatter(np.zeros((1, 2)), np.ones(1), 300, law, rng)[0]
        ax.plot(*points.T, ".", color=viz.COLORS["blue"], markersize=3)
        outline(ax, [0, 0], 1, OLD)
        ax.set(xlim=(-1.05, 1.05), ylim=(-1.05, 1.05), aspect="equal")
        ax.set_title(f'"{law}"', fontsize=10)
        ax.set_axis_off()
    return fig


def merging(
    problem: Problem, x: Floats, is_child: Mask, cases: Mapping[str, tuple[Floats, Mask]]
) -> Figure:
    """The same centres under each named pair of radii and survivors."""
    fig, axes = viz.figure(len(cases), size=(8.4, 3.5))
    for ax, (title, (radius, stays)) in zip(axes, cases.items(), strict=True):
        ground(ax, problem)
        for which, line in ((stays & ~is_child, OLD), (stays & is_child, CHILD)):
            outline(ax, x[which], radius[which], line)
        viz.mark(ax, problem, x[stays], "particle", markersize=8)
        viz.mark(ax, problem, x[~stays], "rejected", markersize=8, markeredgecolor="black")
        ax.set_title(title, fontsize=10)
    lines = key("true peak", PEAK), key("older circle", OLD), key("child", CHILD)
    viz.legend(fig, *lines, particle="stays", rejected="removed")
    return fig
