"""The pictures and widgets of chapter 4."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image

from niche_lib import find_optima, viz
from niche_lib.chapters.ch04_acceleration_pso.runs import Snapshot, capture_times, steps_of
from niche_lib.core import Floats, Mask, Problem, Result
from niche_lib.evaluation import count_optima
from niche_lib.methods.apso.operators import REACH, printed_repulsion, radial_repulsion
from niche_lib.problems.truth import grid
from niche_lib.viz import COLORS

_LAWS = {"As printed": printed_repulsion, "Radial": radial_repulsion}


def the_idea(problem: Problem) -> Figure:
    """A run at its first capture, just after it, and at its second capture."""
    steps = steps_of(find_optima(problem, method="apso", preset="paper", rng=0, record=True))
    first, second = capture_times(steps)[:2]
    moments = {
        "1. Gather, and capture": first,
        "2. Scatter": first + 1,
        "3. Gather somewhere new": second,
    }
    angles = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    outwards = np.column_stack([np.cos(angles), np.sin(angles)])
    fig, axes = viz.figure(3, size=(8.4, 3.5), sharey=True)
    for ax, (title, t) in zip(axes, moments.items(), strict=True):
        viz.landscape(ax, problem, truth=False, resolution=80)
        viz.mark(ax, problem, steps[t].population, "particle")
        viz.mark(ax, problem, steps[t].captured, "found", zorder=5, markersize=17)
        for point in steps[t - 1].captured:
            viz.arrows(
                ax, point + 0.8 * outwards, 1.15 * outwards, color=COLORS["red"], width=0.012
            )
        ax.set_title(title, fontsize=10)
        ax.label_outer()
    arrow = Line2D([], [], color=COLORS["red"], marker="$→$", ms=14, ls="none", label="push")
    viz.legend(fig, "particle", arrow, found="captured")
    return fig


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


_ZONE: dict[str, Any] = {"facecolor": (0.9, 0.62, 0, 0.16), "edgecolor": COLORS["black"], "lw": 0.7}


def _zones(ax: Axes, step: Snapshot) -> None:
    corners = step.captured[:, None] + step.radius * [[-1, -1], [1, -1], [1, 1], [-1, 1]]
    ax.add_collection(PolyCollection(list(corners), zorder=2, **_ZONE), autolim=False)


def _zone_key() -> Patch:
    return Patch(label="taboo zone", **_ZONE)


def _verdicts(ax: Axes, problem: Problem, run: Result) -> str:
    tally = count_optima(run, problem)
    viz.mark(ax, problem, tally.missed_x, "missed")
    viz.mark(ax, problem, tally.where("found"), "found")
    viz.mark(ax, problem, tally.where("false"), "false")
    return f"found {tally.found} of {tally.total}, {tally.false} false"


_CROSS: dict[str, Any] = {"markersize": 7, "markeredgewidth": 1.6, "markeredgecolor": "black"}


def _rejected(ax: Axes, problem: Problem, run: Result) -> int:
    captured = steps_of(run)[-1].captured
    dropped = captured[~(captured[:, None] == run.x).all(axis=2).any(axis=1)]
    viz.mark(ax, problem, dropped, "rejected", zorder=9, **_CROSS)
    return len(dropped)


def _rejected_key() -> Line2D:
    return Line2D([], [], marker="x", ls="none", label="rejected by the check", **_CROSS)


def restart_counts(problem: Problem, ends: Floats) -> Figure:
    """How many independent runs ended at each true optimum."""
    fig, ax = viz.figure(size=(5.6, 5.2))
    viz.landscape(ax, problem, truth=False, view=[(-42, 42)] * 2)
    counts = np.bincount(count_optima(ends, problem).nearest, minlength=len(problem.optima))
    disc = {"boxstyle": "circle", "facecolor": COLORS["yellow"]}
    for (x, y), count in zip(problem.optima.x[counts > 0], counts[counts > 0], strict=True):
        ax.text(x, y, str(count), ha="center", va="center", bbox=disc, size=8 + 2 * count**0.5)
    viz.mark(ax, problem, problem.optima.x[counts == 0], "missed")
    ax.set_title(f"How many of {len(ends)} swarms ended on each peak", fontsize=10)
    viz.legend(fig, missed="no swarm ended here")
    return fig


def timeline(run: Result, problem: Problem, patience: int = 5, epsilon: float = 0.05) -> Figure:
    """The leader's value and the two tests for a capture, step by step."""
    steps = steps_of(run)
    fig, axes = viz.figure(rows=3, size=(7.6, 5.4), sharex=True)
    series = {
        "leader's value, f": [problem(step.leader).min(initial=np.inf) for step in steps],
        "stall count": [step.stalled for step in steps],
        "diversity": [step.diversity for step in steps],
    }
    times = capture_times(steps)
    for ax, (name, values) in zip(axes, series.items(), strict=True):
        ax.plot(values, color=COLORS["blue"])
        for t in times:
            ax.axvline(t, color=COLORS["grey"], linewidth=0.7)
        (stars,) = ax.plot(times, np.take(values, times), "*", ms=11, c=COLORS["yellow"], mec="k")
        ax.set_ylabel(name)
    for ax, level in zip(axes[1:], (patience, epsilon), strict=True):
        threshold = ax.axhline(level, color=COLORS["red"], linestyle="--", label="threshold")
    axes[2].set(xlabel="step", ylim=(0, None))
    stars.set_label("capture")
    viz.legend(fig, stars, threshold)
    return fig


def replay(run: Result, problem: Problem) -> viz.Player:
    """The run in a player, with its leader and its taboo zones."""
    times = capture_times(steps_of(run))

    def overlay(ax: Axes, step: Snapshot) -> str:
        _zones(ax, step)
        viz.mark(ax, problem, step.leader, "leader")
        return f"diversity {step.diversity:.2f}, stalled for {step.stalled}"

    return viz.play(
        run,
        problem,
        "The swarm gathers on a new minimum, outside the taboo squares round earlier captures.",
        overlay=overlay,
        key={"leader": "leader", "found": "captured"},
        still=times[1] + 3 if len(times) > 2 else -1,
    )


def switchboard(problem: Problem, runs: int = 10) -> viz.Explorer:
    """Switch each mechanism, and see where one run's captures fall and what several runs find."""
    fig, (ax, bars) = viz.figure(2, size=(8.4, 4.6), width_ratios=[3, 2])
    viz.landscape(ax, problem)
    ax.set_title("Run 0", fontsize=10)
    total = len(problem.wanted)
    bars.set(xlim=(-0.6, runs - 0.4), ylim=(0, total + 0.2), xlabel="run", ylabel="minima found")
    bars.set(xticks=range(runs), yticks=range(total + 1))
    viz.legend(fig, "found", "missed", "false", _zone_key())
    stage = viz.Stage(fig)

    def draw(law: str, guard: str, gain: bool, spread: bool, mutate: bool, kick: bool) -> Any:
        options: dict[str, Any] = {"preset": "paper", "guard": guard, "kick": 0.5 * kick}
        options["repulsion"] = printed_repulsion if law == "as printed" else radial_repulsion
        options |= {"push": float(law != "off"), "min_gain": 1e-3 * gain}
        options |= {} if spread else {"min_diversity": 1}
        options |= {} if mutate else {"uniform_mutation": "none", "gauss_mutation": "none"}
        results = [
            find_optima(problem, method="apso", rng=seed, record=seed == 0, **options)
            for seed in range(runs)
        ]
        last = steps_of(results[0])[-1]
        if guard == "taboo":
            _zones(ax, last)
        _verdicts(ax, problem, results[0])
        found = [count_optima(result, problem).found for result in results]
        bars.bar(range(runs), found, color=COLORS["blue"])
        return stage.capture(
            f"captures in run 0: {len(last.captured)};   mean found: {np.mean(found):.1f}"
        )

    guards = {"taboo zones": "taboo", "dangerous fly": "dangerous_fly", "off": "none"}
    return viz.Explorer(
        draw,
        "The captures of one run on the map, and a bar for the minima found in each of several.",
        law=viz.dropdown("push", ["radial", "as printed", "off"]),
        guard=viz.dropdown("guard on the bests", guards),
        gain=viz.switch("ignore tiny gains"),
        spread=viz.switch("diversity test"),
        mutate=viz.switch("mutation"),
        kick=viz.switch("kick of Eq. 6"),
    )


def rims(runs: Mapping[str, Result], problem: Problem, view: Any, rejected: bool = False) -> Figure:
    """A close look at what each run reports, among its taboo zones.

    :param rejected: Also mark the captures that the last check dropped.
    """
    fig, axes = viz.figure(len(runs), size=(8.4, 5.0))
    for ax, (name, run) in zip(np.ravel(axes), runs.items(), strict=True):
        viz.landscape(ax, problem, truth=False, view=view)
        _zones(ax, steps_of(run)[-1])
        ax.set_title(f"{name}\nin the whole box: {_verdicts(ax, problem, run)}", fontsize=10)
        if rejected:
            _rejected(ax, problem, run)
    crosses = [_rejected_key()] if rejected else []
    viz.legend(fig, "found", "missed", "false", *crosses, _zone_key())
    return fig


def share_explorer(search: Callable[[float, int], Result], problem: Problem) -> viz.Explorer:
    """Draw ``search(share, seed)``: its zones, what it returns, and what its last check drops."""
    fig, ax = viz.figure(size=(6.0, 5.4))
    viz.landscape(ax, problem)
    viz.legend(fig, "found", "missed", "false", _rejected_key(), _zone_key())
    stage = viz.Stage(fig)

    def draw(share: float, seed: int) -> Image.Image:
        run = search(share, seed)
        _zones(ax, steps_of(run)[-1])
        return stage.capture(
            f"{_verdicts(ax, problem, run)}, {_rejected(ax, problem, run)} rejected"
        )

    return viz.Explorer(
        draw,
        "The captures of one run on the map, each inside its square taboo zone.",
        share=viz.slider("radius, as a share of the side", 0.02, 0.5, 0.16, 0.02),
        seed=viz.slider("random seed", 0, 9, 2),
    )
