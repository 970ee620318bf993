"""The pictures and widgets of chapter 1."""

from collections.abc import Callable, Mapping, Sequence
from string import ascii_uppercase as letters
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from niche_lib import problems, viz
from niche_lib.core import Floats, Ints, Problem
from niche_lib.evaluation import count_optima
from niche_lib.methods.shared.swarm import remember_best
from niche_lib.methods.spso import SpeciesStep, find_species

Speciate = Callable[[Floats, Floats, float], Ints]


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


def seed_player(problem: Problem, points: Floats, radius: float, still: int = -1) -> viz.Player:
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
        lambda frame: frames[frame], n + 1, alt, still=still, label="particles done", interval=1500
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


def one_iteration(
    f: Callable[[Floats], Floats],
    bounds: Floats,
    panels: Mapping[str, tuple[Floats, Floats, Ints]],
) -> Figure:
    """A few numbered particles on a curve. A panel is their positions, their bests and seeds."""
    problem = Problem("two hills", f, ((bounds[0, 0], bounds[0, 1]),), maximize=True)
    fig, axes = viz.figure(len(panels), size=(8.4, 3.4), sharey=True)
    for ax, (title, (x, best, seed_of)) in zip(axes, panels.items(), strict=True):
        viz.landscape(ax, problem)
        viz.mark(ax, problem, best, "best", markersize=10)
        viz.mark(ax, problem, best[seed_of], "leader", markersize=9)
        floor = np.full(len(x), -0.8)  # the particles get a line of their own, or they would hide
        viz.mark(ax, problem, x, "particle", heights=floor, markersize=7)
        viz.links(ax, np.c_[x, floor], np.c_[best, f(best)], linestyle=":")
        for i, place in enumerate(x[:, 0]):
            ax.text(place, -1.5, str(i), ha="center", weight="bold")
        ax.set(ylim=(-1.8, 4.6), yticks=range(5))
        ax.set_title(title, fontsize=10)
        ax.label_outer()
    viz.legend(fig, particle="particle (its position only)", best="personal best", leader="seed")
    return fig


def record(
    method: Callable[..., Floats], speciate: Speciate, problem: Problem, radius_share: float
) -> list[SpeciesStep]:
    """Run the reader's method, and rebuild its steps from the points that it evaluates."""
    steps: list[SpeciesStep] = []

    def watched(x: Floats) -> Floats:
        fitness, before = problem.fitness(x), steps[-1].best if steps else x
        best, best_fitness = remember_best(before, problem.fitness(before), x, fitness)
        seed_of = speciate(best / problem.box.width, best_fitness, radius_share)
        seeds = best[np.unique(seed_of)]
        step = SpeciesStep(
            population=x,
            values=problem(x),
            optima=seeds,
            optima_values=problem(seeds),
            nfev=len(x) * (len(steps) + 1),
            velocity=x - (steps[-1].population if steps else x),
            best=best,
            seed_of=seed_of,
            members=best,
            leaders=best[seed_of],
            radius=radius_share * problem.box.width,
        )
        steps.append(step)
        return fitness

    method(watched, np.array(problem.bounds), np.random.default_rng(0), radius_share=radius_share)
    return steps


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


def search_explorer(search: Callable[..., Floats]) -> viz.Explorer:
    """A whole run of ``search(f, bounds, rng, n=..., radius_share=...)`` at each change."""
    functions = {"F1: equal peaks": problems.equal_peaks, "Himmelblau": problems.himmelblau}
    stages: dict[str, viz.Stage] = {}

    def draw(function: str, radius_share: float, n: int, rng: int) -> Image.Image:
        problem = functions[function]
        if function not in stages:
            fig, ax = viz.figure(size=(7.4, 4.4))
            viz.landscape(ax, problem)
            viz.legend(fig, "true", "found", "missed", "duplicate", "false")
            stages[function] = viz.Stage(fig)
        ax = stages[function].figure.axes[0]
        options: dict[str, Any] = {"n": n, "radius_share": radius_share}
        seeds = search(problem, np.array(problem.bounds), np.random.default_rng(rng), **options)
        tally, radius = count_optima(seeds, problem), radius_share * problem.box.width[0]
        if problem.n_dims == 1:
            ends = seeds[:, 0] - radius, seeds[:, 0] + radius
            heights = problem(seeds) - 0.03 * (np.arange(len(seeds)) % 3) - 0.06  # so none overlap
            ax.hlines(heights, *ends, color=viz.COLORS["black"], linewidth=1)
        else:
            viz.circles(ax, seeds, radius)
        viz.mark(ax, problem, tally.missed_x, "missed")
        for kind in ("found", "duplicate", "false"):
            viz.mark(ax, problem, tally.where(kind), kind)
        return stages[function].capture(f"radius_share {radius_share:.3f}: {tally}")

    return viz.Explorer(
        draw,
        "The seeds after a whole run, each with a line or a circle that shows its reach.",
        function=viz.dropdown("function", list(functions)),
        radius_share=viz.slider("radius_share", 0.005, 0.5, 0.05, 0.005),
        n=viz.slider("particles", 5, 100, 50, 5),
        rng=viz.slider("random seed", 0, 20, 0),
    )


def distances_needed(fitness: Floats, seed_of: Ints) -> int:
    """How many distances Li's Fig. 1 measures: each particle stops at the first seed in reach."""
    order = np.argsort(-fitness, kind="stable")
    seeds = [i for i in order if seed_of[i] == i]
    # A follower asks its own seed and those before it. A seed asks only those before it.
    return sum(seeds.index(seed_of[i]) + int(seed_of[i] != i) for i in order)


def cost_explorer(speciate: Speciate, problem: Problem) -> viz.Explorer:
    """The species of a fresh swarm, and what they cost beside the least and the most possible."""
    swarm, sizes = problem.box.sample(200, np.random.default_rng(0)), np.arange(10, 201)
    fig, (ax, cost) = viz.figure(2, size=(8.4, 4.5), width_ratios=[1.15, 1])
    viz.landscape(ax, problem, truth=False)
    cost.plot(sizes, sizes * (sizes - 1) / 2, "--", color=viz.COLORS["grey"])
    cost.plot(sizes, sizes - 1, ":", color=viz.COLORS["grey"])
    cost.text(150, 15_000, "most: N (N − 1) / 2", ha="right", fontsize=9)
    cost.text(200, 100, "least: N − 1", ha="right", fontsize=9)
    cost.set(xlabel="particles, N", ylabel="distances, T (logarithmic scale)", yscale="log")
    (square,) = cost.plot([], [], "s", color=viz.COLORS["blue"], label="T for this swarm")
    viz.legend(fig, square, leader="seed", particle="follower")
    stage = viz.Stage(fig)

    def draw(n: int, radius: float) -> Image.Image:
        points, fitness = swarm[:n], problem.fitness(swarm[:n])
        seed_of = speciate(points, fitness, radius)
        count = distances_needed(fitness, seed_of)
        draw_species(ax, problem, points, seed_of, radius)
        cost.plot(n, count, "s", color=viz.COLORS["blue"], markersize=8)
        return stage.capture(f"{n} particles in {len(set(seed_of))} species: {count:,} distances")

    return viz.Explorer(
        draw,
        "A swarm split into species, and the number of distances measured, between its two limits.",
        n=viz.slider("particles", 10, 200, 50, 10),
        radius=viz.slider("radius", 0.1, 12.0, 3.0, 0.1),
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
    curve.set_title("one variable: we want the lowest minimum", fontsize=10)
    plane.set_title("two variables: darker is lower", fontsize=10)
    return fig


def loneliness(dimensions: Sequence[int], alone: Sequence[float]) -> Figure:
    """The share of the particles that are a species of one, against the dimension."""
    fig, ax = viz.figure(size=(6.4, 2.8))
    ax.bar_label(ax.bar(dimensions, 100 * np.array(alone), 0.6), fmt="%.0f%%", fontsize=9)
    ax.set(xlabel="number of variables", ylabel="particles alone (%)", ylim=(0, 110))
    return fig
