"""The pictures and widgets of chapter 1."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase as letters
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from niche_lib import find_optima, problems, viz
from niche_lib.core import Floats, Ints, Problem
from niche_lib.evaluation import count_optima
from niche_lib.methods.spso import SpeciesStep, find_species


def draw_species(
    ax: Axes, problem: Problem, points: Floats, seed_of: Ints, radius: float, kind: str = "particle"
) -> None:
    """Tie each point to its seed, and ring each seed with the radius."""
    seeds = points[np.unique(seed_of)]
    viz.circles(ax, seeds, radius, edgecolor=viz.COLORS["grey"], linewidth=0.7)
    viz.links(ax, points, points[seed_of], color=viz.COLORS["black"])
    viz.mark(ax, problem, points, kind)
    viz.mark(ax, problem, seeds, "leader")


def draw_step(ax: Axes, problem: Problem, step: SpeciesStep) -> None:
    """The species of the personal bests, with the particles themselves as small dots."""
    draw_species(ax, problem, step.members, step.seed_of, step.radius[0], "best")
    viz.mark(ax, problem, step.population, "particle", markersize=4)


def one_leader_or_many(problem: Problem, points: Floats, radius: float) -> Figure:
    """The same particles twice, with an arrow from each to the one that it follows."""
    fig, axes = viz.figure(2, size=(8.4, 4.8))
    panels = {"Plain PSO: one leader": np.inf, "Species PSO: a leader for each species": radius}
    for ax, (title, reach) in zip(axes, panels.items(), strict=True):
        viz.landscape(ax, problem)
        seed_of = find_species(points, problem.fitness(points), reach)
        pull = (points[seed_of] - points)[seed_of != np.arange(len(points))]
        short = 1 - 0.3 / np.linalg.norm(pull, axis=1, keepdims=True)  # stop clear of the mark
        viz.arrows(ax, points[seed_of != np.arange(len(points))], short * pull)
        if np.isfinite(reach):
            viz.circles(ax, points[np.unique(seed_of)], reach, edgecolor=viz.COLORS["grey"])
        viz.mark(ax, problem, points, "particle")
        viz.mark(ax, problem, points[seed_of], "leader")
        ax.set_title(title, fontsize=10)
    viz.legend(fig, "true", "particle", "leader")
    return fig


def snapshots(steps: Sequence[SpeciesStep], problem: Problem, moments: Sequence[int]) -> Figure:
    """A run at a few moments, counted from 1 as in the paper's Fig. 6."""
    fig, axes = viz.figure(len(moments), size=(8.4, 2.9), sharey=True)
    for ax, moment in zip(axes, moments, strict=True):
        step = steps[moment - 1]
        viz.landscape(ax, problem, resolution=100)
        viz.mark(ax, problem, step.population, "particle")
        viz.mark(ax, problem, step.leaders[step.seeds], "leader", markersize=5)
        ax.set_title(f"step {moment}: {len(step.seeds)} species", fontsize=10)
        ax.label_outer()
    viz.legend(fig, "true", "particle", leader="seed")
    return fig


def five_results(runs: Mapping[str, tuple[Floats, Problem]]) -> Figure:
    """Four results on curves and a fifth on a map, each judged against the true optima."""
    fig, axes = viz.figure(3, 2, size=(8.4, 4.4), width_ratios=[1, 1, 1.35])
    grid = axes[0, 2].get_gridspec()
    for ax in axes[:, 2]:
        ax.remove()
    panels = [*axes[:, :2].ravel(), fig.add_subplot(grid[:, 2])]
    for ax, (name, (points, problem)) in zip(panels, runs.items(), strict=True):
        viz.plot_result(points, problem, ax)
        ax.set_title(f"{name}: {ax.get_title()}", fontsize=10)
        ax.tick_params(labelsize=9)
    viz.legend(fig, "found", "missed", "false", "extra")
    return fig


def seed_player(problem: Problem, points: Floats, radius: float) -> viz.Player:
    """Walk down the sorted list, one particle to a frame. The fittest is called A."""
    points = points[np.argsort(-problem.fitness(points), kind="stable")]
    fitness, n = problem.fitness(points), len(points)
    seed_of = find_species(points, fitness, radius)

    fig, (ax, table) = viz.figure(2, size=(7.6, 4.9), width_ratios=[2, 1])
    viz.landscape(ax, problem, truth=False)
    viz.mark(ax, problem, points, "sample")
    for i, point in enumerate(points):
        offset = (-15, 3) if (points[seed_of[i]] > point).all() else (8, 7)  # clear of its link
        ax.annotate(letters[i], point, offset, textcoords="offset points", weight="bold")
        table.text(0.05, i, f"{letters[i]}", va="center", weight="bold")
        table.text(0.42, i, f"{fitness[i]:.0f}", va="center", ha="right")
    table.text(0.42, -1, "fitness", va="center", ha="right", style="italic")
    table.set(xlim=(0, 1), ylim=(n, -1.6))
    table.set_axis_off()
    viz.legend(fig, sample="waiting", leader="seed", particle="follower")
    stage = viz.Stage(fig, caption_lines=2)

    def draw(frame: int) -> Image.Image:
        if frame == 0:
            return stage.capture("Sort the particles, fittest first.\nThere are no seeds yet.")
        i, done = frame - 1, seed_of[:frame]
        draw_species(ax, problem, points[:frame], done, radius)
        ax.plot(*points[i], "o", color=viz.COLORS["yellow"], markersize=15, zorder=1)
        table.axhspan(i - 0.45, i + 0.45, color=viz.COLORS["yellow"], alpha=0.3, linewidth=0)
        seeds = np.unique(done)
        table.plot(np.full(len(seeds), 0.62), seeds, "D", mfc=viz.COLORS["orange"], mec="black")
        for row in np.flatnonzero(done != np.arange(frame)):
            table.text(0.55, row, f"joins {letters[done[row]]}", va="center")
        return stage.capture(_verdict(points, seed_of, i, radius))

    alt = "Particles take turns, fittest first: each joins a seed in reach or becomes a seed."
    frames = [draw(frame) for frame in range(n + 1)]  # few, and their text is slow to draw
    return viz.Player(
        lambda frame: frames[frame], n + 1, alt, label="particles done", interval=1500
    )


def _verdict(points: Floats, seed_of: Ints, i: int, radius: float) -> str:
    name, earlier = letters[i], np.unique(seed_of[:i])
    if i == 0:
        return f"{name} is the fittest of all,\nso it is the first seed."
    gaps = ", ".join(f"{letters[s]} {np.linalg.norm(points[i] - points[s]):.1f}" for s in earlier)
    if seed_of[i] == i:
        outcome = f"None is within {radius:g}, so {name} is a new seed."
    else:
        outcome = f"The first within {radius:g} is {letters[seed_of[i]]}, so {name} joins it."
    return f"From {name} to each seed: {gaps}.\n{outcome}"


def radius_explorer(problem: Problem, points: Floats) -> viz.Explorer:
    """The species of one fixed swarm, at any radius."""
    fitness, radii = problem.fitness(points), np.linspace(0.2, 12, 119)
    counts = [len(np.unique(find_species(points, fitness, radius))) for radius in radii]
    fig, (ax, curve) = viz.figure(2, size=(8.4, 4.6), width_ratios=[1.35, 1])
    viz.landscape(ax, problem)
    curve.plot(radii, counts, color=viz.COLORS["blue"])
    curve.axhline(len(problem.wanted), color=viz.COLORS["grey"], linestyle=":")
    curve.text(12, len(problem.wanted) + 0.7, "number of peaks", ha="right", fontsize=9)
    curve.set(xlabel="radius", ylabel="number of species", ylim=(0, len(points) + 1))
    viz.legend(fig, "true", leader="seed", particle="follower")
    stage = viz.Stage(fig)

    def draw(radius: float) -> Image.Image:
        seed_of = find_species(points, fitness, radius)
        sizes = np.unique(seed_of, return_counts=True)[1]
        draw_species(ax, problem, points, seed_of, radius)
        curve.plot(radius, len(sizes), "o", color=viz.COLORS["red"], markersize=8)
        alone = np.count_nonzero(sizes == 1)
        return stage.capture(
            f"radius {radius:.1f}: {len(sizes)} species, {alone} with no followers"
        )

    alt = "One swarm split into species, beside a curve of how their number falls with the radius."
    return viz.Explorer(draw, alt, radius=viz.slider("radius", 0.2, 12.0, 3.0, 0.1))


def play_species(steps: Sequence[SpeciesStep], problem: Problem) -> viz.Player:
    """Replay a run on a map, with its species."""
    fig, ax = viz.figure(size=(6.0, 5.4))
    viz.landscape(ax, problem)
    viz.legend(fig, "true", "particle", "best", leader="seed")
    stage = viz.Stage(fig)

    def draw(frame: int) -> Image.Image:
        step = steps[frame]
        draw_step(ax, problem, step)
        return stage.capture(f"{step.nfev:,} evaluations: {len(step.seeds)} species")

    alt = "A run of species PSO: personal bests gather round seeds, and the seeds climb the peaks."
    return viz.Player(draw, len(steps), alt, still=min(12, len(steps) - 1), label="moves")


def run_explorer() -> viz.Explorer:
    """A whole search on one of the paper's curves, rerun at each change."""
    curves = {
        "F1: equal peaks": problems.equal_peaks,
        "F2: decreasing peaks": problems.decreasing_peaks,
        "F3: uneven peaks": problems.uneven_peaks,
        "F4: uneven and decreasing": problems.uneven_decreasing_peaks,
    }
    stages: dict[str, viz.Stage] = {}

    def draw(radius: float, population: int, curve: str, rng: int) -> Image.Image:
        problem = curves[curve]
        if curve not in stages:
            fig, ax = viz.figure(size=(7.4, 3.7))
            viz.landscape(ax, problem)
            ax.set_ylim(-0.1, 1.15)
            viz.legend(fig, "found", "missed", "duplicate", "false", extra="edge peak")
            stages[curve] = viz.Stage(fig)
        ax = stages[curve].figure.axes[0]
        options: dict[str, Any] = {"radius": radius, "population": population, "iterations": 100}
        result = find_optima(problem, method="spso", preset="paper", rng=rng, **options)
        tally = count_optima(result, problem)
        for x in result.x[:, 0]:
            ax.axvspan(x - radius, x + radius, color=viz.COLORS["orange"], alpha=0.13, linewidth=0)
        viz.mark(ax, problem, tally.missed_x, "missed")
        for kind in ("found", "duplicate", "false", "extra"):
            viz.mark(ax, problem, tally.where(kind), kind)
        return stages[curve].capture(f"radius {radius:.3f}: {tally}")

    return viz.Explorer(
        draw,
        "The seeds after a whole run, each with its reach shaded: a wide reach hides peaks.",
        radius=viz.slider("radius", 0.005, 0.5, 0.25, 0.005),
        population=viz.slider("particles", 5, 100, 50, 5),
        curve=viz.dropdown("function", list(curves)),
        rng=viz.slider("random seed", 0, 20, 0),
    )


def flights(paths: Mapping[str, Floats]) -> Figure:
    """Particles flying about a target at 0. Each path has shape ``(steps, particles)``."""
    fig, axes = viz.figure(len(paths), size=(8.4, 3.1), sharey=True)
    for ax, (title, path) in zip(axes, paths.items(), strict=True):
        ax.axhline(0, color=viz.COLORS["grey"], linewidth=0.8)
        typical, steps = np.median(np.abs(path), axis=1), np.arange(len(path))
        band = ax.fill_between(steps, -typical, typical, color=viz.COLORS["sky"], alpha=0.4, lw=0)
        (line,) = ax.plot(path[:, 0], color=viz.COLORS["black"], linewidth=1, label="one particle")
        ax.set(xlabel="step", ylabel="position (the seed is at 0)", ylim=(-20, 20))
        ax.set_title(title, fontsize=10)
        ax.label_outer()
    band.set_label("half of the particles are in here")
    viz.legend(fig, line, band)
    return fig


def radius_sweep(radii: Sequence[float], found: Floats, junk: Floats, gap: float) -> Figure:
    """Mean peaks found and mean other seeds, against the radius. ``gap`` is marked."""
    fig, axes = viz.figure(2, size=(8.4, 3.0))
    panels = {"peaks found": found, "false or duplicate seeds": junk}
    for i, (ax, (label, counts)) in enumerate(zip(axes, panels.items(), strict=True)):
        ax.plot(radii, counts, **viz.line_style(i))
        ax.axvline(gap, color=viz.COLORS["grey"], linestyle=":")
        ax.set(xlabel="radius", ylabel=label, ylim=(0, 1.2 * counts.max()))
        ax.text(gap + 0.1, 1.12 * counts.max(), "gap between the nearest peaks", fontsize=8)
    return fig


def beside_the_paper(
    ours: Mapping[str, Floats], published: Mapping[str, tuple[float, float]]
) -> Figure:
    """Each run's evaluations, beside the paper's mean and standard deviation."""
    fig, ax = viz.figure(size=(7.4, 3.6))
    places = np.arange(len(ours))
    spent = np.array(list(ours.values()))
    spread = places[:, None] + np.linspace(0.03, 0.3, spent.shape[1])
    (runs,) = ax.plot(spread.ravel(), spent.ravel(), ".", ms=4, alpha=0.6, label="one of our runs")
    means = ax.hlines(spent.mean(axis=1), places, places + 0.33, color="black", label="our mean")
    centre, deviation = np.array([published[name] for name in ours]).T
    ax.vlines(places - 0.12, centre - deviation, centre + deviation, color=viz.COLORS["red"])
    label = "the paper: mean ± deviation"
    (paper,) = ax.plot(places - 0.12, centre, "s", color=viz.COLORS["red"], label=label)
    ax.set_xticks(places, list(ours))
    ax.set(xlabel="function", ylabel="evaluations to success", ylim=(0, None))
    viz.legend(fig, paper, runs, means)
    return fig


def dimpled_bowl() -> Figure:
    """Rastrigin's function of one variable and of two."""
    fig, (curve, plane) = viz.figure(2, size=(8.0, 3.2), width_ratios=[3, 2])
    viz.landscape(curve, problems.rastrigin(1))
    viz.landscape(plane, problems.rastrigin(2), truth=False)
    curve.set_title("one variable: we want the lowest ring", fontsize=10)
    plane.set_title("two variables: darker is lower", fontsize=10)
    return fig


def loneliness(dimensions: Sequence[int], alone: Sequence[float]) -> Figure:
    """The share of the particles that are a species of one, against the dimension."""
    fig, ax = viz.figure(size=(6.4, 2.8))
    ax.bar_label(ax.bar(dimensions, 100 * np.array(alone), 0.6), fmt="%.0f%%", fontsize=9)
    ax.set(xlabel="number of variables", ylabel="particles alone (%)", ylim=(0, 110))
    return fig


def success_curves(spent: Mapping[str, Floats], budget: int, published: float) -> Figure:
    """How many runs have succeeded as evaluations are spent. A failure is given as infinity."""
    fig, ax = viz.figure(size=(6.4, 3.4))
    clock, lines = np.linspace(0, budget, 301), []
    for i, (name, runs) in enumerate(spent.items()):
        done = 100 * (runs <= clock[:, None]).mean(axis=1)
        lines += ax.plot(clock, done, **viz.line_style(i), markevery=30, label=name)
    lines.append(
        ax.axvline(published, color=viz.COLORS["grey"], linestyle=":", label="the paper's mean")
    )
    ax.set(xlabel="evaluations", ylabel="runs that have succeeded (%)", ylim=(-4, 104))
    viz.legend(fig, *lines)
    return fig
