"""The pictures and widgets of chapter 2."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image
from scipy.spatial.distance import cdist

from niche_lib.chapters.ch02_sequential_niche.claims import PUBLISHED, TRIES
from niche_lib.core import Floats, Problem, Result
from niche_lib.evaluation import count_optima, mean, rate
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
_SIDE = 120
_SQUARE = grid([np.linspace(0, 1, _SIDE)] * 2)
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
    problem: Problem, search: Callable[[int, float, float], Floats], alt: str, radius: float = 0.03
) -> Explorer:
    """The modified function on [0, 1]. ``search(rounds, radius, alpha)`` gives the winners."""
    fig, ax = figure(size=(7.0, 3.7))
    ax.plot(_LINE, problem(_LINE), **_RAW)
    ax.set(xlabel="x", ylabel="fitness", ylim=(-0.09, 1.08))
    legend(fig, *_curve_key(), leader="niche centre", found="next winner")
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
        # Named here and not in the key, which would answer the chapter's prediction.
        crosses = " (crosses mark false peaks)" if (tops & false).any() else ""
        return stage.capture(f"search {niches + 1} will end on {verdict}{crosses}")

    return Explorer(
        draw,
        alt,
        niches=slider("niches derated", 0, 6, 3),
        radius=slider("radius r", 0.01, 0.3, radius, 0.01),
        alpha=slider("power α", 0.5, 12.0, 8.0, 0.5),
    )


HILL_KEY = {"found": "best on its hill", "duplicate": "same hill again", "missed": "empty hill"}


def niche_key() -> Line2D:
    look: dict[str, Any] = {"markerfacecolor": "none", "markersize": 15, "markeredgewidth": 0.8}
    return Line2D([], [], marker="o", linestyle="none", color=COLORS["red"], label="niche", **look)


def draw_niches(ax: Axes, problem: Problem, centres: Floats, radius: float, **style: Any) -> None:
    sides = np.tile(radius * problem.box.width, (len(centres), 1))
    circles(ax, centres, sides, edgecolor=COLORS["red"], **style)


def _frame(ax: Axes, problem: Problem) -> None:
    box = problem.box
    low, high = box.low - 0.025 * box.width, box.high + 0.025 * box.width
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="x", ylabel="y", aspect=1)


def _draw_shades(ax: Axes, problem: Problem, values: Floats, **scale: Any) -> None:
    """A map of values on ``_SQUARE``. It is smooth, since contour rings would look like niches."""
    (left, right), (bottom, top) = problem.bounds
    image = values.reshape(_SIDE, _SIDE).T
    ax.imshow(image, TERRAIN, origin="lower", extent=(left, right, bottom, top), **scale)


def repetitions_explorer(
    problem: Problem, winners: Floats, radius: float, alt: str, known: int = 12
) -> Explorer:
    """A first generation of 20, and every draw that was rejected on the way to it."""
    fig, ax = figure_for(problem)
    _draw_shades(ax, problem, problem(problem.box.from_unit(_SQUARE)))
    _frame(ax, problem)
    legend(fig, niche_key(), "rejected", particle="starts outside", false="starts in a niche")
    stage, box = Stage(fig, caption_lines=2), problem.box

    def draw(tries: int, known: int, seed: int) -> Image.Image:
        niches = box.to_unit(winners[:known])
        # From one random seed, each further try continues the same story.
        story = np.array(
            [
                start_with_repetitions(20, niches, radius, t, np.random.default_rng(seed))
                for t in range(1, tries + 1)
            ]
        )
        rejected = story[:-1][(story[:-1] != story[1:]).any(axis=2)]
        inside = (cdist(story[-1], niches) < radius).any(axis=1)
        draw_niches(ax, problem, winners[:known], radius, facecolor=(0.84, 0.37, 0, 0.09))
        mark(ax, problem, box.from_unit(rejected), "rejected", markeredgecolor="0.3")
        mark(ax, problem, box.from_unit(story[-1][~inside]), "particle", markersize=7)
        mark(ax, problem, box.from_unit(story[-1][inside]), "false")
        many = start_with_repetitions(20 * 200, niches, radius, tries, np.random.default_rng(seed))
        usual = 20 * (cdist(many, niches) < radius).any(axis=1).mean()
        return stage.capture(
            f"T = {tries}: {len(rejected)} draws rejected; {inside.sum()} of 20 start in a niche\n"
            f"(the average of 200 such populations is {usual:.1f})"
        )

    return Explorer(
        draw,
        alt,
        tries=slider("tries T", 1, 50, 5),
        known=slider("niches known", 0, len(winners), known),
        seed=slider("random seed", 0, 20, 0),
    )


Trail = Sequence[tuple[Floats, Floats]]


def print_trail(trail: Trail) -> None:
    """A line for each generation of a small GA in the plane: its individuals, and their mean M."""
    print(f"gen  {'(x, y) and M of each individual':{19 * len(trail[0][0])}}mean M")
    record = -np.inf
    for generation, (points, modified) in enumerate(trail):
        each = "".join(
            f"({x:.2f}, {y:.2f}) {m:.2f}  " for (x, y), m in zip(points, modified, strict=True)
        )
        note = " record" if modified.mean() > record else ""
        print(f"{generation:3}  {each}{modified.mean():.3f}{note}")
        record = max(record, modified.mean())


def play_gas(
    problem: Problem,
    winners: Floats,
    trails: Sequence[Trail],
    radius: float,
    derate: Callable[[Floats, Floats, float], Floats],
    alt: str,
) -> Player:
    """Replay the reader's GAs, which work in the unit square, on the landscape as each sees it."""
    frames = [
        (ga, generation)
        for ga, trail in enumerate(trails)
        for generation in [*range(0, len(trail) - 1, 4), len(trail) - 1]
    ]
    box = problem.box
    raw, centres = problem(box.from_unit(_SQUARE)), box.from_unit(winners)
    fig, ax = figure_for(problem)
    _frame(ax, problem)
    legend(fig, "true", niche_key(), particle="individual", found="winner")
    stage = Stage(fig)

    def draw(frame: int) -> Image.Image:
        ga, generation = frames[frame]
        _draw_shades(
            ax, problem, raw * derate(_SQUARE, winners[:ga], radius), vmin=0, vmax=raw.max()
        )
        draw_niches(ax, problem, centres[:ga], radius, linewidth=0.6)
        mark(ax, problem, problem.wanted.x, "true")
        mark(ax, problem, box.from_unit(trails[ga][generation][0]), "particle")
        mark(ax, problem, centres[: ga + (generation == len(trails[ga]) - 1)], "found")
        return stage.capture(f"GA {ga + 1}, generation {generation}")

    still = frames.index((len(trails) * 2 // 5, 0))
    return Player(draw, len(frames), alt, still=still, label="frame", interval=250)


def sunken_peaks(problem: Problem, lowered_by: float) -> Figure:
    """A function on [0, 1] that is lowered below zero, before and after its top is derated."""
    fig, ax = figure(size=(6.4, 2.9))
    sunken = problem(_LINE) - lowered_by
    ax.plot(_LINE, sunken, **_RAW)
    ax.plot(_LINE, sunken * derate(_LINE, _LINE[[sunken.argmax()]], 0.1, 8), **_MODIFIED)
    ax.set(xlabel="x", ylabel="fitness", title="after derating the highest peak")
    ax.title.set_fontsize(10)
    legend(fig, *_curve_key())
    return fig


def maps(named: Mapping[str, Problem]) -> Figure:
    """Small maps in a row, with the wanted peaks ringed."""
    fig, axes = figure(len(named), size=(8.4, 2.6))
    for ax, (name, problem) in zip(axes, named.items(), strict=True):
        landscape(ax, problem, truth=False, resolution=100)
        mark(ax, problem, problem.wanted.x, "true", markersize=5, clip_on=False)
        ax.set(title=name, ylabel="y" if ax is axes[0] else "")
    return fig


def mark_hills(ax: Axes, problem: Problem, winners: Floats) -> str:
    tally = count_optima(winners, problem, tolerance=np.inf)
    mark(ax, problem, tally.missed_x, "missed")
    mark(ax, problem, tally.where("found"), "found")
    mark(ax, problem, tally.where("duplicate"), "duplicate")
    return f"{len(winners)} searches occupy {tally.found} of {tally.total} hills"


def occupied_hills(result: Result | Floats, problem: Problem) -> Figure:
    """Winners on the map, each counted for its nearest peak."""
    fig, ax = figure_for(problem)
    landscape(ax, problem, truth=False)
    winners = result.x if isinstance(result, Result) else result
    ax.set_title(mark_hills(ax, problem, winners), fontsize=10.5)
    legend(fig, **HILL_KEY)
    return fig


def method_explorer(problem: Problem, method: Callable[..., Floats], alt: str) -> Explorer:
    """A whole run of ``method(f, bounds, rng, p=..., tries=...)``, scored strictly."""
    fig, ax = figure_for(problem)
    landscape(ax, problem, truth=False)
    legend(fig, "found", "missed", "duplicate", "false")
    stage = Stage(fig)

    def draw(seed: int, **settings: int) -> Image.Image:
        sizes = []

        def f(x: Floats) -> Floats:
            sizes.append(len(x))
            return problem.fitness(x)

        x = method(f, np.array(problem.bounds), np.random.default_rng(seed), **settings)
        tally = count_optima(x, problem)
        mark(ax, problem, tally.missed_x, "missed")
        for kind in ("found", "duplicate", "false"):
            mark(ax, problem, tally.where(kind), kind)
        return stage.capture(f"found {tally.found} of {tally.total} in {sum(sizes):,} evaluations")

    return Explorer(
        draw,
        alt,
        p=slider("guess p", 1, 40, 20),
        tries=slider("tries T", 1, 50, 25),
        seed=slider("random seed", 0, 20, 0),
    )


def rough_and_polished(results: Mapping[str, Result | Floats], problem: Problem) -> Figure:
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


def print_measures(name: str, by_tries: Mapping[int, Batch]) -> None:
    """The four measures on one function: the paper's figure, and ours with its interval."""
    print(f"{'':8}{'T':>3}{'paper':>8}{'ours':>8}")
    for key, unit in {"EN": " (%)", "AMI": " (%)", "SAMI": "", "CT": ""}.items():
        for tries, batch in by_tries.items():
            values = batch[key][~np.isnan(batch[key])]
            value, low, high = 100 * np.array(rate(values)) if key == "AMI" else mean(values)
            theirs = PUBLISHED[name][key][TRIES.index(tries)]
            interval = f"({max(low, 0):.1f} to {high:.1f})" if low < high else "(in every run)"
            print(f"{key + unit:8}{tries:3}{theirs:8.1f}{value:8.1f}  {interval}")
