"""Chapter 5's pictures and widgets of whole runs. It also offers those of ``parts``."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from niche_lib import viz
from niche_lib.chapters.ch05_peak_detection.maps import (
    CHILD,
    INSERTED,
    OLD,
    PEAK,
    ground,
    key,
    one_map,
    outline,
    score,
)
from niche_lib.chapters.ch05_peak_detection.parts import all_orders as all_orders
from niche_lib.chapters.ch05_peak_detection.parts import five_heights as five_heights
from niche_lib.chapters.ch05_peak_detection.parts import guard as guard
from niche_lib.chapters.ch05_peak_detection.parts import merging as merging
from niche_lib.chapters.ch05_peak_detection.parts import on_a_line as on_a_line
from niche_lib.chapters.ch05_peak_detection.parts import one_probe as one_probe
from niche_lib.chapters.ch05_peak_detection.parts import probe_explorer as probe_explorer
from niche_lib.chapters.ch05_peak_detection.parts import sampling_laws as sampling_laws
from niche_lib.chapters.ch05_peak_detection.parts import verdicts as verdicts
from niche_lib.core import Floats, Problem, Result
from niche_lib.evaluation import count_optima
from niche_lib.methods.dpna import CircleStep


def _steps(run: Result | Sequence[CircleStep]) -> list[CircleStep]:
    return [cast(CircleStep, step) for step in (run.history if isinstance(run, Result) else run)]


def record(
    method: Callable[..., Floats], problem: Problem, seed: int, radius: float, **options: Any
) -> list[CircleStep]:
    """Run the chapter's own ``dpna``. Returns a step for the start, each round and the answer."""
    steps: list[CircleStep] = []
    nothing = np.empty((0, problem.n_dims))
    before: list[Any] = []
    nfev = 0

    def f(x: Floats) -> Floats:
        nonlocal nfev
        nfev += len(x)
        return problem.fitness(x)

    def centres(circles: Sequence[Any]) -> Floats:
        return np.reshape([circle.centre for circle in circles], (-1, problem.n_dims))

    def watch(circles: Sequence[Any], children: Sequence[Any], optima: Floats = nothing) -> None:
        known, now, x = {*before, *children}, set(circles), centres(circles)
        step = CircleStep(
            population=x,
            values=problem(x),
            optima=optima,
            optima_values=problem(optima),
            nfev=nfev,
            radii=np.outer([circle.radius for circle in circles], np.ones(problem.n_dims)),
            is_child=np.array([circle in children for circle in circles], dtype=bool),
            is_inserted=np.array([circle not in known for circle in circles], dtype=bool),
            expired=nothing,  # a watcher cannot tell the two deaths apart
            cleared=centres([circle for circle in [*before, *children] if circle not in now]),
        )
        steps.append(step)
        before[:] = circles

    rng = np.random.default_rng(seed)
    optima = method(f, np.array(problem.bounds), rng, radius=radius, watch=watch, **options)
    watch(list(before), [], optima)
    return steps


def play_circles(
    run: Result | Sequence[CircleStep], problem: Problem, still: int = -1
) -> viz.Player:
    """Replay a recorded run: circles being inserted, splitting and dying."""
    steps = _steps(run)
    fig, ax = one_map(problem)
    lines = key("older", OLD), key("inserted", INSERTED), key("child", CHILD)
    viz.legend(fig, key("true peak", PEAK), *lines, rejected="removed", found="reported")
    stage = viz.Stage(fig)

    def draw(frame: int) -> Image.Image:
        step = steps[frame]
        old = ~(step.is_child | step.is_inserted)
        for which, line in ((old, OLD), (step.is_child, CHILD), (step.is_inserted, INSERTED)):
            outline(ax, step.population[which], step.radii[which], line)
        viz.mark(ax, problem, step.population, "particle")
        dead = np.vstack([step.expired, step.cleared])
        viz.mark(ax, problem, dead, "rejected", markersize=7, markeredgecolor="black")
        viz.mark(ax, problem, step.optima, "found")
        when = "last detect" if frame == len(steps) - 1 else f"round {frame}"
        return stage.capture(f"{when}. Circles: {len(step.population)}")

    alt = "Circles of many sizes on the map: some newly inserted, some just born of a split."
    return viz.Player(draw, len(steps), alt, still=still, label="round", interval=350)


def census(run: Result | Sequence[CircleStep]) -> Figure:
    """The number of circles, and their radii, round by round."""
    steps = _steps(run)[:-1]
    fig, (left, right) = viz.figure(2, size=(8.4, 3.0))
    left.plot([len(step.population) for step in steps], label="circles")
    left.set(xlabel="round", ylabel="number of circles", ylim=(0, None))
    if any(reported := [len(step.optima) for step in steps]):
        left.plot(reported, "--", label="reported")
        left.legend(frameon=False, fontsize=9)
    rounds = np.concatenate([np.full(len(step.radii), t) for t, step in enumerate(steps)])
    radii = np.concatenate([step.radii[:, 0] for step in steps])
    right.plot(rounds, radii, ".", markersize=3, alpha=0.4)
    right.set(xlabel="round", ylabel="radius of each circle", yscale="log")
    right.yaxis.set_major_formatter("{x:g}")
    right.minorticks_off()
    return fig


def radius_explorer(
    run: Callable[[float, int], Sequence[CircleStep]], problem: Problem
) -> viz.Explorer:
    """The end of ``run(radius, seed)``, which is called again whenever a control moves."""
    fig, ax = one_map(problem, peaks=False)
    viz.legend(fig, key("a circle", OLD), "found", "missed", "false")
    stage = viz.Stage(fig)

    def draw(radius: float, seed: int) -> Image.Image:
        last = run(radius, seed)[-1]
        outline(ax, last.population, last.radii, OLD)
        found, total = score(ax, problem, last.optima), len(problem.wanted)
        cost = f"{last.nfev:,} evaluations. Circles: {len(last.population)}"
        return stage.capture(f"found {found} of {total} in {cost}")

    return viz.Explorer(
        draw,
        "The circles at the end of a run, with the peaks that it found and missed.",
        radius=viz.slider("first radius", 0.5, 6.0, 3.0, 0.25),
        seed=viz.slider("random seed", 0, 20, 0),
    )


def results(runs: Mapping[str, Result | Floats], problem: Problem, height: float = 3.0) -> Figure:
    """Named results side by side."""
    fig, axes = viz.figure(len(runs), size=(8.4, height), sharey=True)
    for ax, (name, run) in zip(axes, runs.items(), strict=True):
        ground(ax, problem, peaks=False)
        found = score(ax, problem, run.x if isinstance(run, Result) else run)
        ax.set_title(f"{name}: {found} found", fontsize=10)
        ax.label_outer()
    on_walls = {"extra": "on a wall, not asked for"} if problem.counts == "interior" else {}
    viz.legend(fig, "found", "missed", "false", **on_walls)
    return fig


def beside_table(table: Mapping[int, int], found: Mapping[str, Sequence[int]]) -> Figure:
    """The paper's percentages of runs for each count, and ours under each reading."""
    shares = {"the paper's\nTable 4.1": [float(share) for share in table.values()]}
    for name, counts in found.items():
        shares[name] = [100 * float(np.mean(np.equal(counts, k))) for k in table]
    fig, axes = viz.figure(len(shares), size=(8.4, 2.9), sharey=True)
    for i, (ax, (name, heights)) in enumerate(zip(axes, shares.items(), strict=True)):
        ax.bar(list(table), heights, color=viz.COLORS["blue" if i else "grey"])
        ax.set(xlabel="peaks found", xticks=list(table), ylim=(0, 100))
        ax.set_title(name, fontsize=10)
    axes[0].set_ylabel("runs (%)")
    return fig


def progress(runs: Sequence[Result], grid: Result, problem: Problem, paper_rounds: int) -> Figure:
    """Optima found against evaluations for recorded runs, and a grid's single figure."""
    fig, ax = viz.figure(size=(6.4, 3.5))
    line = {"color": viz.COLORS["blue"], "linewidth": 1.2}
    stop = {"color": viz.COLORS["orange"], "marker": "D", "linestyle": "none"}
    for run in runs:
        steps = run.history[5::5]
        found = [count_optima(step.optima, problem).found for step in steps]
        ax.plot([step.nfev for step in steps], found, **line)
        step = run.history[paper_rounds]
        ax.plot(step.nfev, count_optima(step.optima, problem).found, **stop)
    square = {"color": viz.COLORS["green"], "marker": "s", "markersize": 9, "linestyle": "none"}
    ax.plot(grid.nfev, count_optima(grid, problem).found, **square)
    total = len(problem.wanted)
    ax.axhline(total, color=viz.COLORS["grey"], linestyle=":", zorder=0)
    ax.set(xscale="log", xlabel="evaluations", ylabel=f"peaks found, of {total}", ylim=(0, None))
    viz.legend(
        fig, key("DPNA", line), key(f"after {paper_rounds} rounds", stop), key("grid", square)
    )
    return fig


def valleys(points: Floats, problem: Problem) -> Figure:
    """Reported points on the Rosenbrock product, with its line and its point of zeros."""
    fig, ax = viz.figure(size=(6.0, 5.0))
    ground(ax, problem, peaks=False, side=400)
    line = {"color": viz.COLORS["black"], "linestyle": "--", "linewidth": 1}
    ax.plot([-5, 1], [-1, 5], **line)
    ax.plot(1, 1, zorder=4, **{**PEAK, "markersize": 24})
    viz.mark(ax, problem, points, "found")
    viz.legend(fig, key("a line of peaks", line), key("a single peak", PEAK), found="reported")
    return fig
