"""The pictures and widgets of chapter 7."""

import csv
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from PIL import Image

from niche_lib import viz
from niche_lib.core import Floats, Problem
from niche_lib.evaluation import count_optima
from niche_lib.methods.auto import AutoStep
from niche_lib.methods.auto.archive import nearest_better
from niche_lib.methods.auto.scaled import SCREEN_POINTS, fold
from niche_lib.viz.plots import figure_for
from niche_lib.viz.style import COLORS

Journeys = tuple[Floats, Floats]
"""Where some climbs began, and where they ended."""


def climbs(problem: Problem, journeys: Mapping[str, Journeys]) -> Figure:
    """A map for each set of climbs, with a line from each start to its end."""
    fig, axes = figure_for(problem, len(journeys))
    for ax, (title, (starts, ends)) in zip(np.ravel(axes), journeys.items(), strict=True):
        tally = count_optima(ends, problem)
        viz.landscape(ax, problem, truth=False)
        viz.links(ax, starts, ends, color=COLORS["black"])
        viz.mark(ax, problem, starts, "particle")
        viz.mark(ax, problem, tally.where("found"), "found")
        viz.mark(ax, problem, tally.missed_x, "missed")
        ax.set_title(f"{title}: {tally.found} of {tally.total} peaks")
    viz.legend(fig, "found", "missed", particle="start")
    return fig


def isolation_explorer(problem: Problem, sample: Floats) -> viz.Explorer:
    """Each sample joined to its nearest better one, and the most isolated picked out."""
    fig, ax = figure_for(problem)
    viz.landscape(ax, problem)
    viz.legend(fig, "true", leader="start", rejected="sample")
    stage = viz.Stage(fig)

    def draw(samples: int, starts: int) -> Image.Image:
        points = sample[np.argsort(-problem.fitness(sample[:samples]))]
        distance, above = nearest_better(points)
        chosen = np.argsort(-distance)[:starts]
        viz.links(ax, points, points[above], color=COLORS["black"], linewidth=0.5)
        viz.links(ax, points[chosen], points[above[chosen]], color=COLORS["red"], linewidth=1.8)
        viz.mark(ax, problem, points, "rejected", markersize=3)
        viz.mark(ax, problem, points[chosen], "leader")
        served = count_optima(points[chosen], problem, tolerance=np.inf).found
        return stage.capture(f"{served} of {len(problem.optima)} peaks are nearest to some start")

    return viz.Explorer(
        draw,
        "Short lines join samples within a hill; long ones join the best samples of two hills.",
        samples=viz.slider("samples", 40, len(sample), 400, 20),
        starts=viz.slider("starts", 5, 40, len(problem.optima)),
    )


def profiles(problem: Problem, peak: Floats, starts: Mapping[str, Floats]) -> Figure:
    """The ground along the line from each start to a known peak, with the screen's three tests."""
    fig, axes = viz.figure(len(starts), size=(8.4, 3.0), sharey=True)
    shares, tested = np.linspace(0, 1, 200), np.array([0, *SCREEN_POINTS, 1])
    for ax, (title, start) in zip(axes, starts.items(), strict=True):
        heights = problem(start + tested[:, None] * (peak - start))
        ax.plot(shares, problem(start + shares[:, None] * (peak - start)))
        ax.plot(tested, heights, "s", color=COLORS["black"], markerfacecolor="white")
        ax.axhline(heights[0], color=COLORS["grey"], linestyle=":")
        ax.set(title=title, xlabel="share of the way to the peak")
    axes[0].set_ylabel("height")
    return fig


def gaussian_player(
    problem: Problem, frames: Sequence[tuple[Floats, Floats, Floats]]
) -> viz.Player:
    """Generations of the evolution strategy: each is a mean, a shape and samples, best first."""
    fig, ax = figure_for(problem)
    viz.landscape(ax, problem)
    viz.legend(fig, "true", particle="better half", sample="worse half")
    stage = viz.Stage(fig)
    turn = np.linspace(0, 2 * np.pi, 60)
    circle = 2 * np.column_stack([np.cos(turn), np.sin(turn)])

    def draw(frame: int) -> Image.Image:
        mean, shape, samples = frames[frame]
        ax.add_patch(Polygon(mean + circle @ shape, fill=False, color=COLORS["red"], linewidth=2))
        viz.mark(ax, problem, samples[: len(samples) // 2], "particle")
        viz.mark(ax, problem, samples[len(samples) // 2 :], "sample")
        return stage.capture(f"generation {frame}: the ellipse is two standard deviations")

    alt = "A Gaussian stretches along a sharp ridge, runs up it and shrinks onto the top."
    return viz.Player(draw, len(frames), alt, still=12, label="generation", interval=250)


def costs(evaluations: Mapping[str, Mapping[str, float]]) -> Figure:
    """The evaluations that each local search needs on each hill; NaN where it fails."""
    fig, axes = viz.figure(len(evaluations), size=(8.4, 2.0), sharex=True, sharey=True)
    for ax, (hill, row) in zip(axes, evaluations.items(), strict=True):
        bars = ax.barh(list(row), np.nan_to_num(list(row.values())))
        labels = ["gives up" if np.isnan(cost) else f"{cost:.0f}" for cost in row.values()]
        ax.bar_label(bars, labels, padding=3)
        ax.set(title=hill, xlabel="evaluations for one climb")
        ax.margins(x=0.15)
    return fig


def folded_slope() -> Figure:
    """A slope that peaks at a wall, and the same slope as a local search sees it."""
    fig, (plain, folded) = viz.figure(2, size=(8.4, 2.8), sharey=True, sharex=True)
    x = np.linspace(0.85, 1.15, 301)
    plain.plot(x[x <= 1], x[x <= 1])
    plain.axvspan(1, 1.15, facecolor="none", edgecolor=COLORS["grey"], hatch="//")
    plain.set(title="f(x) = x ends at the wall", xlabel="x", ylabel="height")
    folded.plot(x, fold(x))
    folded.axvline(1, color=COLORS["grey"], linestyle=":")
    folded.set(title="folded, it has a round top", xlabel="the search's coordinate")
    return fig


def round_overlay(problem: Problem) -> Callable[[Axes, AutoStep], str]:
    """For ``viz.play``: a round's samples, and a line from each start to its end."""

    def overlay(ax: Axes, step: AutoStep) -> str:
        viz.mark(ax, problem, step.samples, "rejected")
        viz.links(ax, step.starts, step.population, color=COLORS["black"])
        viz.mark(ax, problem, step.starts, "leader")
        spent = f"{step.nfev:,} evaluations, {len(step.optima)} peaks"
        return f"{step.kind}: {len(step.starts)} climbs; so far {spent}"

    return overlay


def taboo_explorer(
    problem: Problem, climb: Callable[[float], tuple[Floats, Floats]], radius_of_one: float
) -> viz.Explorer:
    """Where broad climbs end when they must keep outside a taboo radius round the best peak."""
    fig, ax = figure_for(problem)
    viz.landscape(ax, problem)
    viz.legend(fig, "true", found="known peak", particle="end of a climb", leader="start")
    stage, known = viz.Stage(fig), problem.optima.x[:1]

    def draw(radius: float) -> Image.Image:
        starts, ends = climb(radius)
        viz.circles(ax, known, radius * radius_of_one, edgecolor=COLORS["red"], linewidth=2)
        viz.links(ax, starts, ends)
        viz.mark(ax, problem, starts, "leader", markersize=4)
        viz.mark(ax, problem, known, "found")
        viz.mark(ax, problem, ends, "particle", zorder=9)
        new = (np.linalg.norm(ends - problem.optima.x[1], axis=1) < 0.05).sum()
        return stage.capture(f"{new} of {len(ends)} climbs reach the small hill")

    alt = "Climbs barred from a circle round the known peak slide round it to a small hill."
    return viz.Explorer(draw, alt, radius=viz.slider("taboo radius", 0.0, 1.2, 0.9, 0.1))


def cec_peak_ratios() -> dict[str, float]:
    """The recorded peak ratios on the CEC 2013 suite. The manual's table is from the same file."""
    with Path(__file__).with_name("cec2013.csv").open(encoding="utf-8") as file:
        return {row["method"]: float(row["peak_ratio"].split()[0]) for row in csv.DictReader(file)}


def league(peak_ratios: Mapping[str, float], ours: str) -> Figure:
    """Methods in order of their peak ratio, with ours hatched."""
    fig, ax = viz.figure(size=(7.0, 0.8 + 0.27 * len(peak_ratios)))
    names = sorted(peak_ratios, key=peak_ratios.__getitem__)
    bars = ax.barh(names, [peak_ratios[name] for name in names], color=COLORS["sky"])
    bars[names.index(ours)].set(facecolor=COLORS["orange"], hatch="//")
    ax.bar_label(bars, fmt="%.3f", padding=3, fontsize=9)
    ax.set(xlim=(0, 1), xlabel="mean peak ratio on the CEC 2013 suite")
    ax.margins(y=0.02)
    return fig
