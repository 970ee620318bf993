"""Chapter 4's pictures and widgets of whole runs. It also offers those of ``forces``."""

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
from niche_lib.chapters.ch04_acceleration_pso.forces import flight as flight
from niche_lib.chapters.ch04_acceleration_pso.forces import push_fields as push_fields
from niche_lib.chapters.ch04_acceleration_pso.forces import push_profiles as push_profiles
from niche_lib.chapters.ch04_acceleration_pso.forces import swings as swings
from niche_lib.chapters.ch04_acceleration_pso.forces import three_forces as three_forces
from niche_lib.chapters.ch04_acceleration_pso.runs import Snapshot, capture_times, steps_of
from niche_lib.core import Floats, Problem, Result
from niche_lib.evaluation import count_optima
from niche_lib.methods.apso.operators import printed_repulsion, radial_repulsion
from niche_lib.viz import COLORS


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
