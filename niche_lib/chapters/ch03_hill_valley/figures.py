"""The pictures and widgets of chapter 3."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image, ImageChops

from niche_lib import find_optima, viz
from niche_lib.core import Floats, Mask, Problem, Result
from niche_lib.methods.asnpso import SubswarmStep, penalise
from niche_lib.methods.shared.hill_valley import NEW_HILL, SAMPLES, hill_valley, which_hill
from niche_lib.problems.truth import grid

_SLACK = 1e-12  # so that equal peaks are equal
_SAMPLE_SETS = {
    "the paper's five": SAMPLES,
    "the midpoint alone": (0.5,),
    "0.25, 0.5, 0.75": (0.25, 0.5, 0.75),
    "twenty, evenly spaced": tuple(np.arange(1, 21) / 21),
}


def _key(fig: Figure, *more: str) -> None:
    floor = Line2D([], [], color=viz.COLORS["black"], linestyle="--", linewidth=1, label="floor")
    dip = Line2D([], [], marker="v", color=viz.COLORS["red"], linestyle="", label="sample below it")
    viz.legend(fig, *more, floor, dip, sample="sample, not below", leader="end point")


def _draw_test(
    ax: Axes, problem: Problem, ends: Floats, samples: Sequence[float], span: tuple[float, float]
) -> bool:
    """Draw the floor and the samples over ``span``, and say whether the test sees a valley."""
    shares, heights = np.array(samples), problem(ends)
    floor = heights.min() - _SLACK
    places = span[0] + (span[1] - span[0]) * shares
    values = problem(ends[0] + (ends[1] - ends[0]) * shares[:, None])
    low = values < floor
    ax.plot(span, [floor, floor], "--", color=viz.COLORS["black"], linewidth=1)
    ax.plot(span, heights, "D", color=viz.COLORS["orange"], mec="black", mew=0.8, ms=7)
    ax.plot(places[~low], values[~low], "s", color="white", mec="black", mew=0.8, ms=5, zorder=6)
    ax.plot(places[low], values[low], "v", color=viz.COLORS["red"], ms=8, zorder=6)
    for name, place, height, side in zip("ab", span, heights, (-1, 1), strict=True):
        offset = (11 * (side if span[0] <= span[1] else -side), 3)
        ax.annotate(name, (place, height), offset, textcoords="offset points", ha="center")
    return bool(hill_valley(problem, ends[:1], ends[1:], np.array([floor]), samples)[0])


def _verdict(valley: bool) -> str:
    return "a valley, so two hills" if valley else "no valley, so one hill"


def two_verdicts(problem: Problem, *pairs: tuple[float, float]) -> Figure:
    """The test on pairs of points of a 1-D problem, side by side."""
    fig, axes = viz.figure(len(pairs), size=(8.4, 3.3), sharey=True)
    for ax, pair in zip(np.ravel(axes), pairs, strict=True):
        viz.landscape(ax, problem, truth=False)
        valley = _draw_test(ax, problem, problem.as_points(pair), SAMPLES, pair)
        ax.set_title(_verdict(valley).capitalize(), fontsize=10)
    _key(fig)
    return fig


def pair_explorer(problem: Problem, a: float, b: float) -> viz.Explorer:
    """Move two points along a 1-D problem. A very fine test says whether the verdict is right."""
    fig, ax = viz.figure(size=(7.2, 3.6))
    viz.landscape(ax, problem, truth=False)
    _key(fig)
    stage = viz.Stage(fig)

    def draw(a: float, b: float, samples: str) -> Image.Image:
        ends, x = problem.as_points([a, b]), np.linspace(a, b, 2001)
        valley = _draw_test(ax, problem, ends, _SAMPLE_SETS[samples], (a, b))
        ground, floor = problem(x), problem(ends).min() - _SLACK
        ax.fill_between(x, np.minimum(ground, floor), floor, color="0.88", linewidth=0, zorder=0)
        ax.plot(x, ground, color=viz.COLORS["blue"], linewidth=2.5, zorder=1)
        right = valley == (ground < floor).any()
        judgement = "Right." if right else "WRONG: every sample misses the grey dips."
        return stage.capture(f"The test says: {_verdict(valley)}. {judgement}")

    ((low, high),) = problem.bounds
    return viz.Explorer(
        draw,
        "Two points on a row of peaks, the floor at the lower one, and the samples between them.",
        a=viz.slider("a", low, high, a, (high - low) / 100),
        b=viz.slider("b", low, high, b, (high - low) / 100),
        samples=viz.dropdown("samples", list(_SAMPLE_SETS)),
    )


def ridge_explorer(problem: Problem) -> viz.Explorer:
    """Move two points round the unit circle, the crest of a problem that has one peak."""
    fig, (plan, side) = viz.figure(2, size=(8.4, 4.0))
    viz.landscape(plan, problem)
    top = float(problem.optima.fun[0])
    side.set(xlim=(-0.1, 1.1), ylim=(-0.05 * top, 1.1 * top), xlabel="share of the way", ylabel="f")
    _key(fig, "true")
    stage = viz.Stage(fig)

    def draw(a: int, b: int) -> Image.Image:
        turn, shares = np.radians([a, b]), np.linspace(0, 1, 200)
        ends = np.column_stack([np.sin(turn), np.cos(turn)])
        side.plot(shares, problem(np.linspace(ends[0], ends[1], 200)), color=viz.COLORS["blue"])
        valley = _draw_test(side, problem, ends, SAMPLES, (0, 1))
        viz.links(plan, ends[0], ends[1], color=viz.COLORS["black"], linewidth=1.5)
        viz.mark(plan, problem, ends, "leader")
        for name, end in zip("ab", 1.22 * ends, strict=True):
            plan.text(end[0], end[1], name, ha="center", va="center")
        judgement = "WRONG: there is only one." if valley else "Right."
        return stage.capture(f"The test says: {_verdict(valley)}. {judgement}")

    return viz.Explorer(
        draw,
        "A straight line between two points on a curved ridge, and its profile, which dips.",
        a=viz.slider("a, degrees from the peak", -180, 180, 80, 5),
        b=viz.slider("b, degrees from the peak", -180, 180, 0, 5),
    )


_WASH = (110, 90, 75)
_OPACITY = 0.55


def _regions(problem: Problem, solutions: Floats, side: int) -> list[Mask]:
    """Which cells of a grid over the box are penalised by none, one, two... of the solutions."""
    centres = (np.arange(side) + 0.5) / side
    x = problem.box.from_unit(grid([centres] * problem.n_dims))
    fitness, old = problem.fitness(x), np.zeros(len(x), dtype=bool)
    regions = [old.copy()]
    for solution in solutions[:, None]:
        known = solution, problem.fitness(solution)
        old[~old] = which_hill(problem.fitness, x[~old], fitness[~old], *known) != NEW_HILL
        regions.append(old.copy())
    return regions


def _draw_penalised(ax: Axes, problem: Problem, solutions: Floats, penalty: float) -> None:
    x = problem.box.from_unit((np.arange(1000)[:, None] + 0.5) / 1000)
    old = _regions(problem, solutions, len(x))[-1]
    seen = penalise(problem(x), old, penalty)
    for part in (old, ~old):  # drawn apart, so that no line joins them across the jump
        ax.plot(x, np.where(part, seen, np.nan), color=viz.COLORS["red"], linewidth=2.5)
    ax.fill_between(x[:, 0], seen, problem(x), where=old.tolist(), color="0.5", alpha=0.2, lw=0)


def _curve_key() -> list[Line2D]:
    return [
        Line2D([], [], color=viz.COLORS["blue"], linewidth=1.5, label="f"),
        Line2D([], [], color=viz.COLORS["red"], linewidth=2.5, label="after the penalty"),
    ]


def penalised_curve(problem: Problem, solutions: Floats, points: Floats, penalty: float) -> Figure:
    """A 1-D problem before and after the penalty, with some particles on it."""
    fig, ax = viz.figure(size=(7.2, 3.9))
    viz.landscape(ax, problem, truth=False)
    _draw_penalised(ax, problem, solutions, penalty)
    old = which_hill(problem, points, problem(points), solutions, problem(solutions)) != NEW_HILL
    heights = penalise(problem(points), old, penalty)
    viz.mark(ax, problem, points, "particle", heights=heights, markersize=8)
    viz.mark(ax, problem, solutions, "found")
    viz.legend(fig, *_curve_key(), "particle", found="solution")
    return fig


def penalty_explorer(problem: Problem) -> viz.Explorer:
    """Rerun ASNPSO on a 1-D problem whose values lie between 0 and 1."""
    fig, ax = viz.figure(size=(7.2, 3.9))
    viz.landscape(ax, problem)
    ax.set_ylim(-1.05, 1.15)
    viz.legend(fig, *_curve_key(), "true", found="solution")
    stage = viz.Stage(fig)

    def draw(penalty: float, subswarms: int, population: int) -> Image.Image:
        options: dict[str, Any] = {"penalty": penalty, "subswarms": subswarms, "preset": "paper"}
        result = find_optima(problem, method="asnpso", population=population, rng=0, **options)
        _draw_penalised(ax, problem, result.x, penalty)
        viz.mark(ax, problem, result.x, "found")
        return stage.capture(f"solutions: {len(result.x)}, from {result.nfev:,} evaluations")

    return viz.Explorer(
        draw,
        "Five decreasing peaks. Those found are lowered by the penalty, and the rest are not.",
        penalty=viz.slider("penalty", 0.0, 1.0, 0.2, 0.05),
        subswarms=viz.slider("sub-swarms", 1, 8, 5),
        population=viz.slider("particles", 2, 30, 20),
    )


class _ShadedMap:
    """A map with a region shaded. Pasting the shade on is many times as fast as ``imshow``."""

    def __init__(self, problem: Problem, **key: str) -> None:
        fig, self.ax = viz.figure(size=(5.6, 5.4))
        viz.landscape(self.ax, problem)
        shade = Patch(color="#" + bytes(_WASH).hex(), alpha=_OPACITY, label="penalised")
        viz.legend(fig, shade, "true", **key)
        self._stage = viz.Stage(fig)
        bare = self._stage.capture()
        corners = self.ax.transData.transform([problem.box.low, problem.box.high])
        (left, bottom), (right, top) = corners.round().astype(int).tolist()
        self._frame = (left, bare.height - top, right, bare.height - bottom)
        self._bare = bare.crop(self._frame).convert("L")

    def capture(self, region: Mask, caption: str) -> Image.Image:
        picture, side = self._stage.capture(caption), round(len(region) ** 0.5)
        cells = (255 * _OPACITY * region.reshape(side, side).T[::-1]).astype(np.uint8)
        shade = Image.fromarray(cells).resize(self._bare.size, Image.Resampling.BILINEAR)
        marks = ImageChops.difference(picture.crop(self._frame).convert("L"), self._bare)
        shade = ImageChops.subtract(shade, marks.point([0] * 8 + [255] * 248))  # they stay bright
        picture.paste(_WASH, self._frame, shade)
        return picture


def region_player(problem: Problem, solutions: Floats, still: int) -> viz.Player:
    """The penalised part of a 2-D box, as solutions join the archive one by one."""
    regions = _regions(problem, solutions, 180)
    view = _ShadedMap(problem, found="solution")

    def draw(frame: int) -> Image.Image:
        viz.mark(view.ax, problem, solutions[:frame], "found")
        free = 1 - regions[frame].mean()
        caption = f"solutions: {frame}; {free:.1%} of the box is free of the penalty"
        return view.capture(regions[frame], caption)

    alt = "The Foxholes, with the penalised ground dark. It covers the plain and the holes found."
    return viz.Player(draw, len(regions), alt, still=still, label="solutions", interval=500)


def play_subswarms(result: Result, problem: Problem) -> viz.Player:
    """Replay a recorded 2-D run. Its still shows the third sub-swarm setting out."""
    steps: Sequence[SubswarmStep] = [s for s in result.history if isinstance(s, SubswarmStep)]
    if not steps:
        raise ValueError('This run has no sub-swarms to play: use method="asnpso", record=True.')
    starts = [0] + [i + 1 for i, step in enumerate(steps[:-1]) if step.halted]
    view = _ShadedMap(problem, particle="particle", leader="leader", found="solution")

    @cache
    def region(subswarm: int) -> Mask:
        return _regions(problem, steps[starts[subswarm]].archive, 140)[-1]

    for subswarm in range(len(starts)):
        region(subswarm)

    def draw(frame: int) -> Image.Image:
        step = steps[frame]
        viz.mark(view.ax, problem, step.archive, "found")
        viz.mark(view.ax, problem, step.population, "particle")
        viz.mark(view.ax, problem, step.leader, "leader")
        caption = f"sub-swarm {step.subswarm + 1}: {step.nfev:,} evaluations so far"
        return view.capture(region(step.subswarm), caption)

    alt = "A sub-swarm on Himmelblau's function gathers outside the dark, penalised ground."
    return viz.Player(draw, len(steps), alt, still=min(starts[:3][-1] + 4, len(steps) - 1))


def two_radii(problem: Problem, seeds: Mapping[float, Floats]) -> Figure:
    """The species seeds that each radius leaves on a 1-D problem."""
    fig, axes = viz.figure(len(seeds), size=(8.4, 3.2), sharey=True)
    for ax, (radius, points) in zip(np.ravel(axes), seeds.items(), strict=True):
        viz.plot_result(points, problem, ax)
        ax.set_title(f"r = {radius:g}: {ax.get_title()}", fontsize=10)
    viz.legend(fig, "found", "missed", "false")
    return fig


def gallery(problems: Sequence[Problem]) -> Figure:
    """Test functions side by side, with the peaks that are asked for."""
    fig, axes = viz.figure(len(problems), size=(8.4, 3.2))
    for ax, problem in zip(np.ravel(axes), problems, strict=True):
        viz.landscape(ax, problem, truth=False)
        viz.mark(ax, problem, problem.wanted.x, "true", markersize=6)
        ax.set_title(f"{problem.title}: {len(problem.wanted)} wanted", fontsize=10)
    viz.legend(fig, true="wanted peak")
    return fig


def halting(means: Mapping[str, Floats], endings: Mapping[str, Floats]) -> Figure:
    """One sub-swarm's means, and for many a row of (steps, height short of a peak)."""
    fig, (one, many) = viz.figure(2, size=(8.4, 3.6))
    key = []
    for index, name in enumerate(means):
        style = viz.line_style(index)
        one.plot(means[name], **{**style, "marker": ""})
        steps, gaps = endings[name].T
        many.semilogy(steps, np.maximum(gaps, 1e-12), **{**style, "linestyle": "none"})
        key.append(Line2D([], [], **style, label=name))
    one.set(xlabel="step", ylabel="mean fitness")
    one.set_title("Two means of one sub-swarm", fontsize=10)
    many.set(xlabel="step at which it halts", ylabel="leader's height below its peak")
    many.set_xlim(left=0)
    many.set_title("Ten sub-swarms halted by each", fontsize=10)
    viz.legend(fig, *key)
    return fig


def staircases(runs: Mapping[Problem, Mapping[int, Sequence[Sequence[int]]]]) -> Figure:
    """Optima found against sub-swarms run: for each problem and population, a line for each run."""
    fig, axes = viz.figure(len(runs), size=(8.4, 3.3))
    key: dict[int, Line2D] = {}
    for ax, (problem, by_size) in zip(np.ravel(axes), runs.items(), strict=True):
        total = len(problem.wanted)
        ax.axhline(total, color="0.8", linewidth=0.8)
        for index, (size, counts) in enumerate(by_size.items()):
            style = {**viz.line_style(index), "marker": "", "label": f"{size} particles"}
            for found in counts:
                (key[size],) = ax.plot([0, *found], **style, alpha=0.8)
        ax.set(xlabel="sub-swarms run", yticks=[0, 5, 10, 15, total], xlim=(0, None))
        ax.set_title(problem.title, fontsize=10)
    np.ravel(axes)[0].set_ylabel("optima found")
    viz.legend(fig, *key.values())
    return fig
