"""Chapter 4's pictures of what moves one particle."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image

from niche_lib import viz
from niche_lib.core import Floats, Mask, Problem
from niche_lib.methods.apso.operators import REACH, printed_repulsion, radial_repulsion
from niche_lib.problems.truth import grid
from niche_lib.viz import COLORS

_LAWS = {"As printed": printed_repulsion, "Radial": radial_repulsion}


def _radial(offset: Floats, strength: float) -> Floats:
    return strength * radial_repulsion(offset)


def three_forces(
    problem: Problem,
    own: Floats,
    leader: Floats,
    captured: Floats,
    law: Callable[[Floats, float], Floats] = _radial,
    start: tuple[float, float] = (3.7, 2.2),
) -> viz.Explorer:
    """Move one particle and see Eq. 4's terms, with every random factor at one half.

    :param law: The push, given the offset and c3.
    """
    fig, ax = viz.figure(size=(7.2, 5.4))
    viz.landscape(ax, problem, truth=False, view=[(-4, 7), (-3.5, 4.5)])
    for point, kind in ((own, "best"), (leader, "leader"), (captured, "found")):
        viz.mark(ax, problem, point, kind, markersize=13 if kind == "found" else 9)
    viz.circles(ax, captured, REACH, linestyle="--")
    reach = Line2D([], [], color=COLORS["black"], lw=0.8, ls="--", label="reach, at c₃ = 1")
    viz.legend(fig, "particle", "best", "leader", reach, found="captured")
    stage = viz.Stage(fig)

    def draw(x: float, y: float, push: float) -> Image.Image:
        here = np.array([x, y])
        terms = {
            "own pull": (0.5 * 0.5 * (own - here), "green"),
            "leader's pull": (1.5 * 0.5 * (leader - here), "orange"),
            "push": (0.5 * law(here - captured, push), "red"),
        }
        total = np.sum([vector for vector, _ in terms.values()], axis=0)
        pull = terms["leader's pull"][0]
        for name, (vector, color) in {**terms, "sum": (total, "black")}.items():
            if (length := np.linalg.norm(vector)) > 0.01:
                viz.arrows(ax, here, vector, color=COLORS[color], width=0.009, zorder=7)
                tip = here + vector * (1 + 0.25 / length)
                # The leader's pull is often close to the sum, so their names go on opposite sides.
                lean = {"sum": total - pull, "leader's pull": pull - total}.get(name, vector)
                side = "right" if lean[0] < 0 else "left"
                box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": COLORS[color]}
                ax.text(*tip, name, ha=side, va="center", size=9, bbox=box, clip_on=True, zorder=8)
        viz.mark(ax, problem, here, "particle", markersize=9, zorder=9)
        sizes = (f"{name} {np.linalg.norm(vector):.2f}" for name, (vector, _) in terms.items())
        return stage.capture(",   ".join(sizes))

    return viz.Explorer(
        draw,
        "Two pulls and a push act on one particle. Their sum is its acceleration.",
        x=viz.slider("particle's x", 0.0, 5.0, start[0], 0.1),
        y=viz.slider("particle's y", -2.0, 3.5, start[1], 0.1),
        push=viz.slider("strength of the push, c₃", 0.0, 3.0, 1.0, 0.25),
    )


def push_profiles() -> Figure:
    """Both readings of the push, along a line through a captured point."""
    fig, axes = viz.figure(2, size=(8.4, 3.3), sharey=True)
    offset = np.linspace(-3, 3, 1200)
    for ax, (name, law) in zip(axes, _LAWS.items(), strict=True):
        push = law(offset[:, None])[:, 0]
        ax.fill_between(offset, push, color=COLORS["red"], alpha=0.2, linewidth=0)
        ax.plot(offset, push, color=COLORS["red"])
        ax.plot(0, 0, "*", markersize=13, color=COLORS["yellow"], markeredgecolor="black")
        ax.set_title(name, fontsize=10)
        ax.set(xlabel="offset from the captured point, x − s", ylim=(-5, 10))
    axes[0].set_ylabel("push (positive is to the right)")
    arrow = {"arrowstyle": "->"}
    axes[0].annotate("infinite\nhere", (-0.8, 9.3), (-2.6, 7), arrowprops=arrow)
    axes[0].annotate("pushed towards s", (-0.4, 2), (-2.8, -3), arrowprops=arrow)
    return fig


def push_fields(problem: Problem, start: int = 1) -> viz.Explorer:
    """Where each reading pushes, and which way, as the true optima are captured in turn."""
    fig, axes = viz.figure(2, size=(8.4, 4.8))
    for ax, name in zip(axes, _LAWS, strict=True):
        viz.landscape(ax, problem, resolution=80)
        ax.set_title(name, fontsize=10)
    shade = Patch(color=COLORS["orange"], alpha=0.4, label="pushed (arrows show the direction)")
    viz.legend(fig, "true", shade, found="captured")
    stage = viz.Stage(fig)
    sides = [np.linspace(low, high, 201) for low, high in problem.bounds]
    fine, coarse = grid(sides), grid([side[5::10] for side in sides])

    def field(law: Callable[[Floats], Floats], x: Floats, captured: Floats) -> Floats:
        return np.asarray(law(x[:, None] - captured).sum(axis=1))

    def draw(count: int) -> Image.Image:
        captured, shares = problem.optima.x[:count], []
        for ax, law in zip(axes, _LAWS.values(), strict=True):
            pushed = field(law, fine, captured).any(axis=1).reshape(201, 201).T
            ax.contourf(*sides, 1.0 * pushed, [0.5, 1.5], colors=[COLORS["orange"]], alpha=0.4)
            push = field(law, coarse, captured)
            size = np.linalg.norm(push, axis=1)
            viz.arrows(ax, coarse[size > 0], 0.45 * push[size > 0] / size[size > 0, None])
            viz.mark(ax, problem, captured, "found")
            shares.append(pushed.mean())
        return stage.capture("pushed: {:.0%} of the box, against {:.0%}".format(*shares))

    return viz.Explorer(
        draw,
        "Two maps, which shade the places where the printed push and the radial push act.",
        count=viz.slider("minima captured", min(start, 1), len(problem.optima), start),
    )


def swings(paths: Mapping[str, Floats]) -> Figure:
    """A particle's offset from a fixed leader, step by step, under each rule."""
    fig, axes = viz.figure(len(paths), size=(8.4, 2.8), sharey=True)
    for index, (ax, (name, path)) in enumerate(zip(axes, paths.items(), strict=True)):
        ax.axhline(0, color=COLORS["grey"], linewidth=0.7)
        ax.plot(path, **{**viz.line_style(index), "linestyle": "-", "markersize": 3})
        ax.set_title(name, fontsize=10)
        ax.set(xlabel="step", ylim=(-3, 3))
    axes[0].set_ylabel("offset from the leader")
    return fig


def flight(problem: Problem, path: Floats, dangerous: Mask, captured: Floats) -> Figure:
    """One particle's numbered stops on a curve. ``dangerous`` has an entry for each move."""
    fig, ax = viz.figure(size=(7.2, 3.6))
    viz.landscape(ax, problem, truth=False, view=(0, 0.6))
    stops = np.column_stack([path[:, 0], problem(path)])
    styles = {True: (COLORS["red"], "-", 2.0), False: (COLORS["grey"], "--", 1.2)}
    for start, end, flag in zip(stops[:-1], stops[1:], dangerous, strict=True):
        color, dashes, width = styles[bool(flag)]
        arrow = {"arrowstyle": "-|>", "color": color, "ls": dashes, "lw": width, "shrinkB": 4}
        ax.annotate("", end, start, arrowprops=arrow)
    for number, stop in enumerate(stops):
        rising = problem(stop[0] + 1e-6)[0] > stop[1]  # keep the number off the curve
        place = (-12 if rising else 6, 4)
        ax.annotate(str(number), stop, place, textcoords="offset points", weight="bold")
    viz.mark(ax, problem, path, "particle", markersize=7)
    viz.mark(ax, problem, captured, "found")
    keys = [
        Line2D([], [], color=color, ls=dashes, lw=width, label="dangerous" if flag else "safe")
        for flag, (color, dashes, width) in styles.items()
    ]
    viz.legend(fig, *keys, found="captured")
    return fig
