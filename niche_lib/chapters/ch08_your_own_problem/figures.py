"""The pictures and widgets of chapter 8."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from PIL import Image

from niche_lib import viz
from niche_lib.core import Floats, Ints, Problem, Result
from niche_lib.viz.style import COLORS, mark_style

_FOUND, _FALSE = mark_style("found")[1], mark_style("false")[1]

Bounds = Sequence[tuple[float, float]]
Formula = Callable[[Floats], Floats]
Wave = Callable[[Floats, Floats], Floats]


def _tower_map(mass: Formula, margins: Formula, box: Bounds) -> tuple[Figure, Axes]:
    """Lines of equal mass, with the designs that break a rule shaded and the rule named."""
    fig, ax = viz.figure(size=(6.6, 4.9))
    grid = np.array(np.meshgrid(*[np.linspace(low, high, 300) for low, high in box]))
    for margin in margins(grid):
        ax.contourf(*grid, margin, [margin.min(), 0], colors=COLORS["red"], alpha=0.16)
        ax.contour(*grid, margin, [0], colors=COLORS["red"], linewidths=1)
    levels = ax.contour(*grid, mass(grid), range(60, 220, 20), colors="0.45", linestyles=":")
    ax.clabel(levels, fmt="%d tonnes", fontsize=8)
    names = [("breaks", 1.85, 16, 0), ("buckles", 3.55, 13, 0), ("resonates", 2.3, 26.5, -66)]
    for name, x, y, angle in [*names, ("allowed", 1.81, 32.5, -72), ("allowed", 3.3, 28, 0)]:
        ax.text(x, y, name, rotation=angle, ha="center", va="center", weight="bold", size=9)
    ax.set(xlabel="diameter D (m)", ylabel="thickness t (mm)")
    return fig, ax


def tower_explorer(
    mass: Formula, margins: Formula, box: Bounds, solve: Callable[[float], Result]
) -> viz.Explorer:
    """The minima of a tower's mass plus a penalty, for each weight."""
    fig, ax = _tower_map(mass, margins, box)
    viz.legend(fig, found="a minimum that keeps the rules", false="a minimum that breaks one")
    stage = viz.Stage(fig)

    @cache
    def draw(weight: float) -> Image.Image:
        x = solve(weight).x
        worst = margins(x.T).min(axis=0)
        ax.plot(*x[worst >= 0].T, **_FOUND)
        ax.plot(*x[worst < 0].T, **{**_FALSE, "markersize": 11})
        return stage.capture(
            f"minima: {len(x)}; the best weighs {mass(x[0]):.1f} tonnes, "
            f"and its worst margin is {worst[0]:.5f}"
        )

    return viz.Explorer(
        draw,
        "Three rules leave two separate regions of allowed towers. The minima are marked.",
        weight=viz.dropdown("weight w", {f"{10**n:,}": 10**n for n in range(2, 7)}),
    )


def towers(mass: Formula, margins: Formula, box: Bounds, designs: Result) -> Figure:
    """The designs that a search under constraints found."""
    fig, ax = _tower_map(mass, margins, box)
    ax.plot(*designs.x.T, **{**_FOUND, "markersize": 15})
    viz.legend(fig, found="the lightest tower of its region")
    return fig


def arm_explorer(
    solve: Callable[[Floats], Floats], joints: Callable[[Floats], Floats]
) -> viz.Explorer:
    """Every posture that reaches a target, seen in the upright plane through the target."""
    fig, ax = viz.figure(size=(6.6, 4.9))
    ax.set(xlim=(-1.2, 2.8), ylim=(-1.3, 1.7), aspect="equal")
    ax.set(xlabel="distance from the column (m)", ylabel="height above the shoulder (m)")
    ax.plot([0, 0], [-1.3, 0], color=COLORS["grey"], linewidth=10, solid_capstyle="butt")
    ax.text(0.1, -1.1, "column")
    styles = [{**viz.line_style(index), "linewidth": 2.5, "markersize": 7} for index in range(4)]
    names = [f"shoulder {s}, elbow {e}" for s in ("in front", "behind") for e in ("up", "down")]
    for name, style in zip(names, styles, strict=True):
        ax.plot([], [], label=name, **style)
    ax.legend(loc="lower right", frameon=False, fontsize=9, handlelength=3.5)
    stage = viz.Stage(fig)

    def draw(distance: float, height: float) -> Image.Image:
        postures = solve(np.array([distance, 0.0, height]))
        for (turn, _, elbow), places in zip(postures, joints(postures), strict=True):
            behind = np.cos(turn) < 0
            reaches_back = behind or distance < places[1, 0] - 1e-6
            down = (elbow > 0) != reaches_back
            ax.plot(places[:, 0], places[:, 2], **styles[2 * int(behind) + int(down)])
        ax.plot(distance, height, "+", color="black", markersize=24, markeredgewidth=2)
        ax.annotate("target", (distance, height), (12, 8), textcoords="offset points")
        return stage.capture(f"postures that reach the target: {len(postures)}")

    return viz.Explorer(
        draw,
        "Four postures reach one target: shoulder in front or behind, elbow up or down.",
        distance=viz.slider("target's distance", 0.3, 2.3, 1.0, 0.05),
        height=viz.slider("target's height", -0.9, 1.4, 0.5, 0.05),
    )


def _draw_data(ax: Axes, days: Floats, brightness: Floats) -> None:
    ax.plot(days, brightness, **{**mark_style("particle")[1], "markersize": 7})
    ax.set(xlabel="time (days)", ylabel="change in brightness", ylim=(-1.7, 1.7))


def observations(days: Floats, brightness: Floats) -> Figure:
    """The data alone."""
    fig, ax = viz.figure(size=(7.2, 2.6))
    _draw_data(ax, days, brightness)
    return fig


def periodogram(frequencies: Floats, errors: Floats, fits: Result) -> Figure:
    """The least error at each frequency, with the fits that the search found."""
    fig, ax = viz.figure(size=(7.2, 3.3))
    (scan,) = ax.plot(frequencies, errors, label="least error at each frequency")
    ax.plot(fits.x[:, 0], fits.fun, **_FOUND)
    ax.set(xlabel="frequency (cycles a day)", ylabel="squared error")
    viz.legend(fig, scan, found="fit from the search")
    return fig


def measurement_explorer(
    days: Floats,
    brightness: Floats,
    wave: Wave,
    fits: Result,
    measure: Callable[[float], tuple[float, Result]],
    plans: Mapping[str, float],
) -> viz.Explorer:
    """The two best fits and, beside them, one more measurement at the time of a chosen plan."""
    fig, (past, night) = viz.figure(2, size=(8.4, 3.5), sharey=True, width_ratios=[3, 1.2])
    _draw_data(past, days, brightness)
    rivals = fits.x[:2]
    styles = [{**viz.line_style(index), "marker": "", "linewidth": 1.2} for index in range(2)]
    time, hours = np.linspace(days.min(), days.max(), 800), np.linspace(-12, 12, 100)
    for fit, style in zip(rivals, styles, strict=True):
        past.plot(time, wave(fit, time), label=f"period {1 / fit[0]:.2f} days", **style)
    past.set_title("the data so far", fontsize=10)
    night.set_title("the new night", fontsize=10)
    night.set(xlim=(-12, 12), xticks=range(-12, 13, 6), xlabel="hours after midnight")
    viz.legend(fig, *past.lines[1:], particle="measured", leader="the new measurement")
    stage = viz.Stage(fig)

    @cache
    def draw(plan: str) -> Image.Image:
        result = fits
        if (day := plans.get(plan)) is not None:
            seen, result = measure(day)
            for fit, style in zip(rivals, styles, strict=True):
                night.plot(hours, wave(fit, round(day) + hours / 24), **style)
            night.plot(24 * (day - round(day)), seen, **mark_style("leader")[1])
        best = zip(result.fun[:2], 1 / result.x[:2, 0], strict=True)
        errors = " and ".join(f"{error:.2f} ({period:.2f} days)" for error, period in best)
        return stage.capture(f"squared errors of the two best fits: {errors}")

    return viz.Explorer(
        draw,
        "A slow wave and a fast wave both pass through all twelve measurements.",
        plan=viz.dropdown("measure again", ["not yet", *plans]),
    )


def hits_explorer(
    problem: Problem,
    climb: Callable[[int], tuple[Floats, Ints]],
    unseen: Callable[[Ints], float],
) -> viz.Explorer:
    """Which optima some climbs found and how often, with the estimate of those never found."""
    fig, (ground, bars) = viz.figure(2, size=(8.4, 4.3))
    viz.landscape(ground, problem, truth=False)
    total, most = len(problem.optima), 5
    bars.set(xlim=(-0.6, most + 0.6), ylim=(0, 1.3 * total), xlabel="hits", ylabel="minima")
    bars.set_xticks(range(most + 1), [*map(str, range(most)), f"{most}+"])
    guess: dict[str, Any] = {"facecolor": "none", "edgecolor": COLORS["red"], "hatch": "//"}
    (truth,) = bars.plot([], [], color=COLORS["black"], linewidth=2, label="truly missing")
    keys = Patch(label="estimated missing", **guess), truth
    viz.legend(fig, *keys, found="found once", particle="found again")
    stage = viz.Stage(fig)

    def draw(climbs: int) -> Image.Image:
        x, hits = climb(climbs)
        ground.plot(*x[hits == 1].T, **{**_FOUND, "markersize": 10})
        ground.plot(*x[hits > 1].T, **{**mark_style("particle")[1], "markersize": 7})
        counts = np.bincount(np.minimum(hits, most), minlength=most + 1)
        bars.bar(range(1, most + 1), counts[1:], color=COLORS["blue"])
        bars.bar(0, unseen(hits), **guess)
        bars.plot([-0.5, 0.5], [total - len(x)] * 2, color=COLORS["black"], linewidth=2)
        return stage.capture(
            f"{len(x)} found, {counts[1]} of them only once; "
            f"estimated missing: {unseen(hits):.0f}; truly missing: {total - len(x)}"
        )

    return viz.Explorer(
        draw,
        "A map of the minima found, and bars of how many were found once, twice and more often.",
        climbs=viz.slider("climbs", 50, 1000, 50, 25),
    )


def noisy_curves(
    cases: dict[str, tuple[Callable[[Floats], Floats], Result]],
    truth: Callable[[Floats], Floats] | None = None,
) -> Figure:
    """For each way of drawing the noise, the function of one variable and what was reported."""
    fig, axes = viz.figure(len(cases), size=(8.0, 3.1), sharey=True)
    x = np.linspace(0.05, 0.95, 400)
    for ax, (name, (func, result)) in zip(axes, cases.items(), strict=True):
        key = ax.plot(x, func(x[:, None]), linewidth=1, label="what the search sees")
        if truth is not None:
            key += ax.plot(x, truth(x), "--", color=COLORS["black"], label="true mean yield")
        ax.plot(result.x[:, 0], result.fun, **_FOUND)
        ax.set_title(f"{name}: {len(result.x)} reported", fontsize=10)
        ax.set(xlabel="setting", ylabel="simulated yield")
        ax.label_outer()
    viz.legend(fig, *key, found="reported")
    return fig
