"""The pictures and widgets of chapter 2."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image
from scipy.spatial.distance import cdist

from niche_lib import find_optima
from niche_lib.chapters.ch02_sequential_niche.claims import PUBLISHED, TRIES
from niche_lib.core import Floats, Problem, Result
from niche_lib.evaluation import count_optima, rate
from niche_lib.methods.sequential_niche import SequentialStep
from niche_lib.methods.sequential_niche.derating import (
    derate,
    power_law,
    start_with_repetitions,
)
from niche_lib.problems.truth import grid
from niche_lib.viz.controls import slider
from niche_lib.viz.explorer import Explorer
from niche_lib.viz.player import Player
from niche_lib.viz.plots import circles, figure_for, landscape, mark, plot_result
from niche_lib.viz.stage import Stage
from niche_lib.viz.style import COLORS, TERRAIN, figure, legend, line_style

_LINE = np.linspace(0, 1, 2001)[:, None]
_RAW: dict[str, Any] = {"color": COLORS["grey"], "linestyle": ":", "linewidth": 1.2}
_MODIFIED: dict[str, Any] = {"color": COLORS["blue"], "linewidth": 1.6}


def _curve_key() -> list[Line2D]:
    return [Line2D([], [], label="f", **_RAW), Line2D([], [], label="modified, M", **_MODIFIED)]


def _draw_modified(ax: Axes, problem: Problem, niches: Floats, r: float, alpha: float) -> Floats:
    modified = problem(_LINE) * derate(_LINE, niches, r, alpha)
    ax.plot(_LINE, modified, **_MODIFIED)
    ax.fill_between(_LINE[:, 0], modified, color=COLORS["blue"], alpha=0.15, linewidth=0)
    return modified


def derating_rounds(problem: Problem, winners: Floats, radius: float, alpha: float) -> Figure:
    """A function on [0, 1] as each of the first four searches sees it."""
    fig, axes = figure(2, 2, size=(8.4, 4.2), sharex=True, sharey=True)
    for n, ax in enumerate(axes.ravel()):
        ax.plot(_LINE, problem(_LINE), **_RAW)
        modified = _draw_modified(ax, problem, winners[:n], radius, alpha)
        mark(ax, problem, winners[n], "found", heights=modified.max())
        ax.set_title(f"search {n + 1} sees $M_{n}$", fontsize=10)
        ax.set(xlabel="x", ylabel="fitness", ylim=(-0.03, 1.12))
        ax.label_outer()
    legend(fig, *_curve_key(), found="winner")
    return fig


def derating_explorer(
    problem: Problem, search: Callable[[int, float, float], Floats], alt: str
) -> Explorer:
    """The modified function on [0, 1]. ``search(rounds, radius, alpha)`` gives the winners."""
    fig, ax = figure(size=(7.0, 3.7))
    ax.plot(_LINE, problem(_LINE), **_RAW)
    ax.set(xlabel="x", ylabel="fitness", ylim=(-0.09, 1.08))
    legend(fig, *_curve_key(), leader="niche centre", false="false peak", found="next winner")
    stage = Stage(fig)

    def draw(niches: int, radius: float, alpha: float) -> Image.Image:
        winners = search(niches + 1, radius, alpha)
        modified = _draw_modified(ax, problem, winners[:niches], radius, alpha)
        padded = np.pad(modified, 1)
        tops = (modified > padded[:-2]) & (modified >= padded[2:]) & (modified > 0.005)
        false = cdist(_LINE, problem.optima.x).min(axis=1) > 0.01
        mark(ax, problem, _LINE[tops & false], "false", heights=modified[tops & false])
        mark(ax, problem, winners[:niches], "leader", heights=np.full(niches, -0.045))
        mark(ax, problem, winners[-1], "found", heights=modified.max(), markersize=15)
        verdict = "a false peak" if false[modified.argmax()] else "a true peak"
        return stage.capture(f"search {niches + 1} will end on {verdict}")

    return Explorer(
        draw,
        alt,
        niches=slider("niches derated", 0, 6, 3),
        radius=slider("radius r", 0.01, 0.3, 0.03, 0.01),
        alpha=slider("power α", 0.5, 12.0, 8.0, 0.5),
    )


_HILL_KEY = {"found": "best on its hill", "duplicate": "same hill again", "missed": "empty hill"}


def _niche_key() -> Line2D:
    look: dict[str, Any] = {"markerfacecolor": "none", "markersize": 15, "markeredgewidth": 0.8}
    return Line2D([], [], marker="o", linestyle="none", color=COLORS["red"], label="niche", **look)


def _draw_niches(ax: Axes, problem: Problem, centres: Floats, radius: float, **style: Any) -> None:
    sides = np.tile(radius * problem.box.width, (len(centres), 1))
    circles(ax, centres, sides, edgecolor=COLORS["red"], **style)


def repetitions_explorer(problem: Problem, winners: Floats, radius: float, alt: str) -> Explorer:
    """A first generation of 20, and every draw that was rejected on the way to it."""
    fig, ax = figure_for(problem)
    landscape(ax, problem, truth=False)
    legend(fig, _niche_key(), "rejected", particle="starts outside", false="starts in a niche")
    stage, box = Stage(fig), problem.box

    def draw(tries: int, known: int) -> Image.Image:
        niches = box.to_unit(winners[:known])
        # From one random seed, each further try continues the same story.
        story = np.array(
            [
                start_with_repetitions(20, niches, radius, t, np.random.default_rng(0))
                for t in range(1, tries + 1)
            ]
        )
        rejected = story[:-1][(story[:-1] != story[1:]).any(axis=2)]
        inside = (cdist(story[-1], niches) < radius).any(axis=1)
        _draw_niches(ax, problem, winners[:known], radius, facecolor=(0.84, 0.37, 0, 0.09))
        mark(ax, problem, box.from_unit(rejected), "rejected", markeredgecolor="0.3")
        mark(ax, problem, box.from_unit(story[-1][~inside]), "particle", markersize=7)
        mark(ax, problem, box.from_unit(story[-1][inside]), "false")
        return stage.capture(
            f"{len(rejected)} draws rejected; {inside.sum()} of 20 start in a niche"
        )

    return Explorer(
        draw,
        alt,
        tries=slider("tries T", 1, 50, 5),
        known=slider("niches known", 0, len(winners), 12),
    )


def play_run(result: Result, problem: Problem, alpha: float, alt: str) -> Player:
    """Replay every fourth generation of a run, on the landscape as each GA sees it."""
    steps = [
        step
        for step in result.history
        if isinstance(step, SequentialStep)
        and (step.generation % 4 == 0 or step.winner is not None)
    ]
    first = {step.run: step for step in reversed(steps)}
    box, unit = problem.box, grid([np.linspace(0, 1, 120)] * 2)
    x = box.from_unit(unit)
    raw = problem(x)

    @cache
    def backdrop(run: int) -> tuple[Stage, Axes]:
        step = first[run]
        modified = raw * derate(unit, box.to_unit(step.niches), step.radius, alpha)
        fig, ax = figure_for(problem)
        levels = np.linspace(0, raw.max(), 11)
        ax.contourf(*x.T.reshape(2, 120, 120), modified.reshape(120, 120), levels, cmap=TERRAIN)
        low, high = box.low - 0.025 * box.width, box.high + 0.025 * box.width
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="x", ylabel="y", aspect=1)
        _draw_niches(ax, problem, step.niches, step.radius, linewidth=0.5)
        mark(ax, problem, problem.wanted.x, "true")
        mark(ax, problem, step.niches, "found")
        legend(fig, "true", _niche_key(), particle="individual", found="winner")
        return Stage(fig), ax

    def draw(frame: int) -> Image.Image:
        step = steps[frame]
        stage, ax = backdrop(step.run)
        mark(ax, problem, step.population, "particle")
        if step.winner is not None:
            mark(ax, problem, step.winner, "found")
        return stage.capture(f"GA {step.run + 1}, generation {step.generation}")

    still = steps.index(first[len(first) // 2 - 2])
    return Player(draw, len(steps), alt, still=still, label="frame", interval=250)


def maps(named: Mapping[str, Problem]) -> Figure:
    """Small maps in a row, with the wanted peaks ringed."""
    fig, axes = figure(len(named), size=(8.4, 2.6))
    for ax, (name, problem) in zip(axes, named.items(), strict=True):
        landscape(ax, problem, truth=False, resolution=100)
        mark(ax, problem, problem.wanted.x, "true", markersize=5, clip_on=False)
        ax.set(title=name, ylabel="y" if ax is axes[0] else "")
    return fig


def _mark_hills(ax: Axes, problem: Problem, winners: Floats) -> str:
    tally = count_optima(winners, problem, tolerance=np.inf)
    mark(ax, problem, tally.missed_x, "missed")
    mark(ax, problem, tally.where("found"), "found")
    mark(ax, problem, tally.where("duplicate"), "duplicate", markersize=10)
    return f"{len(winners)} searches occupy {tally.found} of {tally.total} hills"


def occupied_hills(result: Result, problem: Problem) -> Figure:
    """Winners on the map, each counted for its nearest peak."""
    fig, ax = figure_for(problem)
    landscape(ax, problem, truth=False)
    ax.set_title(_mark_hills(ax, problem, result.x), fontsize=10.5)
    legend(fig, **_HILL_KEY)
    return fig


def radius_explorer(problem: Problem, preset: str, alt: str) -> Explorer:
    """A whole run for any radius and number of tries."""
    fig, ax = figure_for(problem)
    landscape(ax, problem, truth=False)
    legend(fig, _niche_key(), **_HILL_KEY)
    stage = Stage(fig)

    def draw(radius: float, **options: Any) -> Image.Image:
        x = find_optima(
            problem, method="sequential_niche", preset=preset, radius=radius, **options
        ).x
        _draw_niches(ax, problem, x, radius, linewidth=0.5, alpha=0.7)
        return stage.capture(_mark_hills(ax, problem, x))

    return Explorer(
        draw,
        alt,
        radius=slider("radius r", 0.02, 0.4, 0.06, 0.01),
        tries=slider("tries T", 1, 50, 25),
        rng=slider("random seed", 0, 20, 0),
    )


def rough_and_polished(results: Mapping[str, Result], problem: Problem) -> Figure:
    """Named results side by side, judged by the problem's own tolerance."""
    fig, axes = figure_for(problem, len(results))
    for ax, (name, result) in zip(axes, results.items(), strict=True):
        plot_result(result, problem, ax)
        ax.set_title(f"{name}: {ax.get_title()}", fontsize=10)
    legend(fig, "found", "missed", "false")
    return fig


Batch = Mapping[str, Floats]


def power_laws(alphas: Sequence[float]) -> Figure:
    """The derating function for several powers."""
    fig, ax = figure(size=(6.4, 2.8))
    distance = np.linspace(0, 1.4, 141)
    for index, alpha in enumerate(alphas):
        style = {**line_style(index), "marker": ""}
        ax.plot(distance, power_law(distance, 1, alpha), label=f"α = {alpha:g}", **style)
    ax.set_xticks([0, 0.5, 1], ["0\nthe centre", "r / 2", "r\nthe rim"])
    ax.set(xlabel="distance from the winner", ylabel="G: share of fitness kept")
    ax.legend(frameon=False, loc="lower right")
    return fig


def one_ga(steps: Sequence[SequentialStep], patience: int) -> Figure:
    """The fitness of one GA's population, generation by generation, and why it stopped."""
    fig, ax = figure(size=(6.4, 3.2))
    modified = np.array([step.modified for step in steps])
    generations, means = np.arange(len(steps)), modified.mean(axis=1)
    (everyone,) = ax.plot(
        generations.repeat(modified.shape[1]), modified.ravel(), ".", color="0.65", markersize=4
    )
    everyone.set_label("individuals")
    (average,) = ax.plot(means, label="their mean", **line_style(0))
    (record,) = ax.step(
        generations, np.maximum.accumulate(means), "--", where="post", color=COLORS["red"]
    )
    record.set_label("record mean")
    wait = ax.axvspan(len(steps) - patience - 0.5, len(steps) - 0.5, color="0.92", zorder=0)
    wait.set_label("no new record")
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="generation", ylabel="modified fitness")
    legend(fig, everyone, average, record, wait)
    return fig


def beside_the_paper(batches: Mapping[str, Mapping[int, Batch]]) -> Figure:
    """AMI against T for each function: our batches, with intervals, and the paper's figures."""
    fig, axes = figure(len(batches), size=(8.4, 3.1), sharey=True)
    places = np.arange(len(TRIES))
    for ax, (name, by_tries) in zip(axes, batches.items(), strict=True):
        (theirs,) = ax.plot(places, PUBLISHED[name]["AMI"], label="the paper", **line_style(1))
        value, low, high = 100 * np.array([rate(by_tries[t]["AMI"]) for t in TRIES]).T
        (ours,) = ax.plot(places, value, label="ours, with 95% interval", **line_style(0))
        ax.fill_between(places, low, high, color=COLORS["blue"], alpha=0.15, linewidth=0)
        ax.set_xticks(places, list(map(str, TRIES)))
        ax.set(title=name, xlabel="tries, T", ylim=(0, 104))
    axes[0].set_ylabel("complete runs (AMI, %)")
    legend(fig, theirs, ours)
    return fig
