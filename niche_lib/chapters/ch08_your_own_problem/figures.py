"""The pictures and widgets of chapter 8."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from niche_lib import viz
from niche_lib.core import Floats, Problem, Result
from niche_lib.viz.style import COLORS, mark_style

_FOUND, _FALSE = mark_style("found")[1], mark_style("false")[1]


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


def tank_balance(imbalance: Callable[[Floats], Floats], steady: Floats) -> Figure:
    """One tank's imbalance, and its square."""
    fig, (left, right) = viz.figure(2, size=(8.0, 3.0))
    x = np.linspace(0, 1, 400)
    left.axhline(0, color=COLORS["grey"], linewidth=0.8)
    for ax, power, name in ((left, 1, "imbalance"), (right, 2, "imbalance squared")):
        ax.plot(x, imbalance(x) ** power)
        ax.plot(steady, np.zeros_like(steady), **_FOUND)
        ax.set(xlabel="conversion", ylabel=name)
    viz.legend(fig, found="steady state")
    return fig


def reactor_explorer(
    imbalances: Callable[[Floats, float], Floats], solve: Callable[[float], Result], zero: float
) -> viz.Explorer:
    """The minima of the squared imbalances, over the curves on which each tank is steady."""
    fig, ax = viz.figure(size=(6.6, 5.4))
    ax.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03), aspect="equal")
    ax.set(xlabel="conversion after tank 1", ylabel="conversion after tank 2")
    looks = [(COLORS["blue"], "-"), (COLORS["green"], "--")]
    keys = [
        ax.plot([], [], color=color, linestyle=dashes, label=f"tank {number} is steady")[0]
        for number, (color, dashes) in enumerate(looks, 1)
    ]
    viz.legend(fig, *keys, found="steady state")
    stage = viz.Stage(fig)
    x, y = np.meshgrid(*[np.linspace(0, 1, 200)] * 2)

    def draw(speed: float) -> Image.Image:
        errors = imbalances(np.c_[x.ravel(), y.ravel()], speed)
        for error, (color, dashes) in zip(errors.T, looks, strict=True):
            ax.contour(x, y, error.reshape(x.shape), [0], colors=color, linestyles=dashes)
        result = solve(speed)
        steady = result.fun < zero
        ax.plot(*result.x[steady].T, **_FOUND)
        ax.plot(*result.x[~steady].T, **_FALSE)
        others = "" if steady.all() else f"; minima above zero (crosses): {(~steady).sum()}"
        return stage.capture(f"steady states: {steady.sum()}{others}")

    return viz.Explorer(
        draw,
        "Seven steady states lie where the two tanks' curves cross.",
        speed=viz.slider("speed of reaction, Da", 0.01, 0.08, 0.05, 0.005),
    )


def _draw_data(ax: Axes, days: Floats, brightness: Floats) -> None:
    ax.plot(days, brightness, **{**mark_style("particle")[1], "markersize": 7})
    ax.set(xlabel="time (days)", ylabel="change in brightness", ylim=(-1.7, 1.7))


def observations(days: Floats, brightness: Floats) -> Figure:
    """The data alone."""
    fig, ax = viz.figure(size=(7.2, 2.6))
    _draw_data(ax, days, brightness)
    return fig


def fit_explorer(
    days: Floats,
    brightness: Floats,
    wave: Callable[[Floats, Floats], Floats],
    fits: Result,
    marked: Sequence[float] = (),
) -> viz.Explorer:
    """One fit after another, drawn through the data, with upright lines at the ``marked`` times."""
    fig, ax = viz.figure(size=(7.2, 3.3))
    _draw_data(ax, days, brightness)
    for day in marked:
        ax.axvline(day, color=COLORS["black"], linestyle=":", linewidth=1)
    time = np.linspace(days.min(), days.max(), 800)
    label = f"the best fit: period {1 / fits.x[0, 0]:.2f} days, squared error {fits.fun[0]:.2f}"
    (best,) = ax.plot(time, wave(fits.x[0], time), "--", color="0.6", linewidth=1, label=label)
    viz.legend(fig, best, *ax.plot([], [], color=COLORS["blue"], label="the chosen fit"))
    stage = viz.Stage(fig)

    def draw(rank: int) -> Image.Image:
        ax.plot(time, wave(fits.x[rank], time), color=COLORS["blue"], linewidth=1.2)
        period = 1 / fits.x[rank, 0]
        return stage.capture(
            f"fit {rank}: period {period:.2f} days, squared error {fits.fun[rank]:.2f}"
        )

    return viz.Explorer(
        draw,
        "The chosen wave and the best wave, drawn through the observations.",
        rank=viz.slider("fit (0 is best)", 0, min(7, len(fits.x) - 1), 0),
    )


def periodogram(frequencies: Floats, errors: Floats, fits: Result) -> Figure:
    """The least error at each frequency, with the fits that the search found."""
    fig, ax = viz.figure(size=(7.2, 3.3))
    (scan,) = ax.plot(frequencies, errors, label="least error at each frequency")
    ax.plot(fits.x[:, 0], fits.fun, **_FOUND)
    ax.set(xlabel="frequency (cycles a day)", ylabel="squared error")
    viz.legend(fig, scan, found="fit from find_optima")
    return fig


def penalty_explorer(problem: Problem, solve: Callable[[float], Result], r: float) -> viz.Explorer:
    """Optima under a penalty for leaving the disc of radius ``r``."""
    fig, ax = viz.figure(size=(6.0, 5.2))
    viz.landscape(ax, problem)
    viz.circles(ax, [0, 0], r, linestyle="--", linewidth=1.5)
    ax.text(0, 0, "allowed", ha="center")
    viz.legend(fig, "found", true="optimum with no constraint")
    stage = viz.Stage(fig)

    def draw(weight: float) -> Image.Image:
        x = solve(weight).x
        viz.mark(ax, problem, x, "found")
        outside = max(0.0, np.linalg.norm(x, axis=1).max(initial=0) - r)
        return stage.capture(f"{len(x)} optima; the farthest is {outside:.3f} outside")

    return viz.Explorer(
        draw,
        "The allowed disc on Himmelblau's function, and the optima for the chosen weight.",
        weight=viz.dropdown("weight", [0, 10, 100, 1000, 10_000], 0),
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
