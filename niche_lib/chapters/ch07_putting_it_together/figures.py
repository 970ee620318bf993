"""The pictures and widgets of chapter 7."""

import csv
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from PIL import Image

from niche_lib import viz
from niche_lib.core import Floats, Ints, Problem
from niche_lib.evaluation import Estimate, count_optima
from niche_lib.methods.auto import AutoStep
from niche_lib.methods.auto.climbers.gaussians import Gaussians
from niche_lib.methods.auto.sampling import SCREEN_POINTS, nearest_better
from niche_lib.viz.plots import figure_for
from niche_lib.viz.style import COLORS

Journeys = tuple[Floats, Floats]
"""Where some climbs began, and where they ended."""
NearestBetter = Callable[[Floats], tuple[Floats, Ints]]
Generation = tuple[Floats, Floats, Floats]
"""A Gaussian's mean and shape, and its samples, best first."""
Comparison = tuple[int, Estimate, Estimate]
"""The peaks that there are to find, and the mean number found with a part and without it."""


def climbs(problem: Problem, journeys: Mapping[str, Journeys]) -> Figure:
    """A map for each set of climbs, with a line from each start to its end."""
    fig, axes = figure_for(problem, len(journeys))
    for ax, (title, (starts, ends)) in zip(np.ravel(axes), journeys.items(), strict=True):
        tally = count_optima(ends, problem)
        viz.landscape(ax, problem, truth=False)
        viz.links(ax, starts, ends, color=COLORS["black"])
        viz.mark(ax, problem, starts, "leader", markersize=5)
        viz.mark(ax, problem, tally.where("found"), "found")
        viz.mark(ax, problem, tally.missed_x, "missed")
        ax.set_title(f"{title}: {tally.found} of {tally.total} peaks")
    viz.legend(fig, "found", "missed", leader="start")
    return fig


def arrows_to_better(problem: Problem, sample: Floats) -> Figure:
    """Points on a curve, each with a level arrow that is as long as its isolation."""
    fig, ax = viz.figure(size=(7.0, 3.6))
    viz.landscape(ax, problem, truth=False)
    points = sample[np.argsort(-problem.fitness(sample))]
    x, heights, (isolation, above) = points[:, 0], problem(points), nearest_better(points)
    viz.mark(ax, problem, points, "particle", markersize=8)
    ax.annotate("the best", (x[0], heights[0]), (-8, 0), textcoords="offset points", ha="right")
    for i in range(1, len(x)):
        corner, arrow = (x[above[i]], heights[i]), {"arrowstyle": "->", "color": COLORS["red"]}
        ax.annotate("", corner, (x[i], heights[i]), arrowprops={**arrow, "linewidth": 1.6})
        ax.vlines(*corner, heights[above[i]], color=COLORS["grey"], linestyle=":")
        middle = (x[i] + corner[0]) / 2
        ax.text(middle, heights[i] + 0.015, f"{isolation[i]:.2f}", ha="center", fontsize=9)
    ax.set_title("How far is the nearest better point?", fontsize=10.5)
    return fig


def isolation_explorer(
    problem: Problem, sample: Floats, rule: NearestBetter = nearest_better
) -> viz.Explorer:
    """Each sample joined to its nearest better one, and the most isolated picked out."""
    fig, ax = figure_for(problem)
    viz.landscape(ax, problem)
    viz.legend(fig, "true", leader="start", rejected="sample")
    stage = viz.Stage(fig)

    def draw(samples: int, starts: int) -> Image.Image:
        points = sample[np.argsort(-problem.fitness(sample[:samples]))]
        distance, above = rule(points)
        chosen = np.argsort(-distance)[:starts]
        viz.links(ax, points, points[above], color=COLORS["black"], linewidth=0.5)
        viz.links(ax, points[chosen], points[above[chosen]], color=COLORS["red"], linewidth=1.8)
        viz.mark(ax, problem, points, "rejected", markersize=3)
        viz.mark(ax, problem, points[chosen], "leader")
        served = count_optima(points[chosen], problem, tolerance=np.inf).found
        return stage.capture(f"{served} of {len(problem.optima)} peaks are nearest to some start")

    return viz.Explorer(
        draw,
        "Short lines join samples within a hill; the long, thick ones leave the starts.",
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


class Event(NamedTuple):
    """What the chapter's method reported to ``watch``, and what it had evaluated by then."""

    name: str
    points: Floats
    just_evaluated: Floats
    nfev: int


def _watched(
    method: Callable[..., Floats], problem: Problem, seed: int = 0, **settings: float
) -> tuple[Floats, list[Event]]:
    """Run the reader's method. Returns its answer, and its events in the box's coordinates."""
    batches: list[Floats] = []
    events: list[Event] = []

    def f(points: Floats) -> Floats:
        batches.append(points)
        return problem.fitness(points)

    def watch(name: str, points: Floats) -> None:
        fresh = np.vstack([np.empty((0, problem.n_dims)), *batches])
        nfev = len(fresh) + (events[-1].nfev if events else 0)
        events.append(Event(name, problem.box.from_unit(np.array(points)), fresh, nfev))
        batches.clear()

    rng = np.random.default_rng(seed)
    return method(f, np.array(problem.bounds), rng, watch=watch, **settings), events


def start_player(method: Callable[..., Floats], problem: Problem) -> viz.Player:
    """A run of the reader's method, with a frame for each sample and for each start."""
    _, events = _watched(method, problem)
    fig, ax = figure_for(problem)
    viz.landscape(ax, problem)
    viz.legend(fig, "true", rejected="sample", leader="start", sample="tested", found="archive")
    stage = viz.Stage(fig)
    words = {"skip": "the screen skips this start", "sample": "a new sample"}

    def draw(frame: int) -> Image.Image:
        event, past = events[frame], events[: frame + 1]
        samples = [each.points for each in past if each.name == "sample"]
        peaks = [each.points[1] for each in past if each.name == "new peak"]
        viz.mark(ax, problem, samples[-1], "rejected")
        viz.mark(ax, problem, peaks, "found")
        if event.name != "sample":
            viz.links(ax, *event.points, color=COLORS["black"], linewidth=1.2)
            viz.mark(ax, problem, event.just_evaluated, "sample")
            viz.mark(ax, problem, event.points[0], "leader", zorder=9)
        what = words.get(event.name, f"a climb, {event.name}")
        return stage.capture(f"round {len(samples)}: {what} ({event.nfev:,} evaluations so far)")

    skips = [frame for frame, event in enumerate(events) if event.name == "skip"]
    alt = "The method takes one start after another. It climbs from some, and skips others."
    return viz.Player(draw, len(events), alt, still=min(skips, default=-1), interval=500)


def method_explorer(method: Callable[..., Floats], problem: Problem) -> viz.Explorer:
    """All the climbs of a run of the reader's method, which runs again when a control moves."""
    fig, ax = figure_for(problem)
    viz.landscape(ax, problem, truth=False)
    viz.legend(fig, "found", "missed", "duplicate", false="false", leader="start")
    stage = viz.Stage(fig, caption_lines=2)

    def draw(samples: int, starts: int, screen: bool, seed: int) -> Image.Image:
        answer, events = _watched(
            method, problem, seed, samples=samples, starts=starts, screen=screen
        )
        journeys = [event.points for event in events if event.name.endswith("peak")]
        for start, end in journeys:
            viz.links(ax, start, end, color=COLORS["black"])
        viz.mark(ax, problem, [start for start, _ in journeys], "leader", markersize=5)
        tally = count_optima(answer, problem)
        viz.mark(ax, problem, tally.missed_x, "missed")
        for kind in ("found", "duplicate", "false"):
            viz.mark(ax, problem, tally.where(kind), kind)
        return stage.capture(f"{tally}\n{len(journeys)} climbs, {events[-1].nfev:,} evaluations")

    return viz.Explorer(
        draw,
        "A map of one whole run, with a line from the start of each climb to its end.",
        samples=viz.slider("samples", 20, 400, 200, 20),
        starts=viz.slider("starts", 1, 40, 20),
        screen=viz.switch("screen"),
        seed=viz.slider("random seed", 0, 20, 0),
    )


def evolution(problem: Problem, start: Sequence[float], seed: int = 0) -> list[Generation]:
    """Forty generations of the library's evolution strategy, with 20 offspring in each."""
    rng, frames = np.random.default_rng(seed), []
    gaussian = Gaussians(np.array([start]), np.array([0.04]), offspring=20)
    for _ in range(40):
        normals = rng.standard_normal((gaussian.offspring, problem.n_dims))
        samples = gaussian.means[0] + normals @ gaussian.shapes[0]
        order = np.argsort(-problem.fitness(samples))
        frames.append((gaussian.means[0], gaussian.shapes[0], samples[order]))
        gaussian.learn(normals[None, order])
    return frames


def gaussian_player(problem: Problem, frames: Sequence[Generation]) -> viz.Player:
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


def round_overlay(problem: Problem) -> Callable[[Axes, AutoStep], str]:
    """For ``viz.play``: a round's samples, and a line from each start to its end."""

    def overlay(ax: Axes, step: AutoStep) -> str:
        viz.mark(ax, problem, step.samples, "rejected")
        viz.links(ax, step.starts, step.population, color=COLORS["black"])
        viz.mark(ax, problem, step.starts, "leader", zorder=9)
        spent = f"{step.nfev:,} evaluations, {len(step.optima)} peaks"
        return f"{step.kind}: {len(step.starts)} climbs; so far {spent}"

    return overlay


def funnel_slice(problem: Problem, top: Floats, reach: float) -> Figure:
    """The height along the first variable, through a top."""
    fig, ax = viz.figure(size=(6.4, 2.8))
    points = top + np.outer(np.linspace(-reach, reach, 601), np.eye(len(top))[0])
    ax.plot(points[:, 0], problem(points))
    ax.set(xlabel="the first variable; the others are those of the top", ylabel="height")
    return fig


def with_and_without(comparisons: Mapping[str, Comparison]) -> Figure:
    """A row for each ablation: the share of the peaks found with a part, and without it."""
    fig, ax = viz.figure(size=(8.4, 1.2 + 0.45 * len(comparisons)))
    looks = {"with the part": ("o", "blue", COLORS["blue"]), "without it": ("s", "red", "white")}
    totals, *sides = zip(*comparisons.values(), strict=True)
    rows, key = np.arange(len(totals)), []
    for shift, side, (label, look) in zip((-0.15, 0.15), sides, looks.items(), strict=True):
        (value, low, high), (shape, color, fill) = 100 * np.transpose(side) / totals, look
        ax.hlines(rows + shift, low, high, color=COLORS[color], linewidth=1.5)
        style = {"color": COLORS[color], "markerfacecolor": fill, "markersize": 4.5}
        key += ax.plot(value, rows + shift, shape, label=label, **style)
    ax.hlines(rows[1:] - 0.5, 0, 100, color="0.88", linewidth=0.8)
    ax.set_yticks(rows, list(comparisons))
    ax.set(xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5))
    ax.set_xlabel("peaks found (%): mean and 95% interval")
    viz.legend(fig, *key)
    return fig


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
