"""The pictures and widgets of chapter 3."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image, ImageChops

from niche_lib import viz
from niche_lib.core import Floats, Mask, Problem, Result
from niche_lib.evaluation import count_optima
from niche_lib.methods.asnpso import SubswarmStep, has_stalled, penalise
from niche_lib.methods.shared.hill_valley import NEW_HILL, SAMPLES, hill_valley, which_hill
from niche_lib.problems.truth import grid

Function = Callable[[Floats], Floats]
Archive = Sequence[tuple[Floats, float]]
Trail = Sequence[tuple[Floats, Floats]]
Log = Sequence[tuple[Archive, Trail]]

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


def _cells(problem: Problem, side: int) -> Floats:
    """The centres of the cells of a grid over the box."""
    return problem.box.from_unit(grid([(np.arange(side) + 0.5) / side] * problem.n_dims))


def _regions(problem: Problem, solutions: Floats, side: int) -> list[Mask]:
    """Which cells of a grid over the box are penalised by none, one, two... of the solutions."""
    x = _cells(problem, side)
    fitness, old = problem.fitness(x), np.zeros(len(x), dtype=bool)
    regions = [old.copy()]
    for solution in solutions[:, None]:
        known = solution, problem.fitness(solution)
        old[~old] = which_hill(problem.fitness, x[~old], fitness[~old], *known) != NEW_HILL
        regions.append(old.copy())
    return regions


def _draw_penalised(ax: Axes, problem: Problem, solutions: Floats, penalty: float) -> None:
    x = _cells(problem, 1000)
    old = _regions(problem, solutions, len(x))[-1]
    _draw_fitness(ax, problem, x, penalise(problem(x), old, penalty))


def _draw_fitness(ax: Axes, problem: Problem, x: Floats, seen: Floats) -> None:
    old = seen < problem(x)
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


def rerun_explorer(
    problem: Problem, run: Callable[[float, int, int], tuple[Floats, Log, Function]]
) -> viz.Explorer:
    """Rerun the reader's method on a 1-D problem whose values lie between 0 and 1.

    ``run(penalty, subswarms, seed)`` returns the solutions, the log, and the fitness that is left.
    """
    fig, ax = viz.figure(size=(8.4, 3.9))
    viz.landscape(ax, problem)
    ax.set_ylim(-1.05, 1.15)
    viz.legend(fig, *_curve_key(), "true", "found", "duplicate", "false")
    stage, x = viz.Stage(fig), _cells(problem, 1000)

    def draw(penalty: float, subswarms: int, seed: int) -> Image.Image:
        solutions, log, fitness = run(penalty, subswarms, seed)
        _draw_fitness(ax, problem, x, fitness(x))
        tally = count_optima(solutions, problem)
        for kind in ("found", "duplicate", "false"):
            viz.mark(ax, problem, tally.where(kind), kind)
        steps = sum(len(trail) - 1 for _, trail in log)
        return stage.capture(f"after {steps:,} steps in all, {tally}")

    return viz.Explorer(
        draw,
        "Five decreasing peaks. Those found are lowered by the penalty, and the rest are not.",
        penalty=viz.slider("penalty", 0.0, 1.0, 0.2, 0.1),
        subswarms=viz.slider("sub-swarms", 1, 8, 6),
        seed=viz.slider("random seed", 0, 20, 0),
    )


class _ShadedMap:
    """A map with a region striped out. Pasting the stripes on is many times as fast as ``imshow``."""

    def __init__(self, problem: Problem, **key: str) -> None:
        fig, self.ax = viz.figure(size=(6.2, 5.8))
        viz.landscape(self.ax, problem, truth=False)
        shade = Patch(facecolor="0.85", edgecolor="0.65", hatch="////", lw=0, label="penalised")
        viz.legend(fig, shade, **key)
        self._stage = viz.Stage(fig)
        bare = self._stage.capture()
        corners = self.ax.transData.transform([problem.box.low, problem.box.high])
        (left, bottom), (right, top) = corners.round().astype(int).tolist()
        self._frame = (left, bare.height - top, right, bare.height - bottom)
        self._bare = bare.crop(self._frame).convert("L")
        on_stripe = np.indices(self._bare.size[::-1]).sum(axis=0) % 8 == 0
        self._stripes = Image.fromarray(np.where(on_stripe, 175, 217).astype(np.uint8))

    def capture(self, region: Mask, caption: str) -> Image.Image:
        picture, side = self._stage.capture(caption), round(len(region) ** 0.5)
        cells = (255 * region.reshape(side, side).T[::-1]).astype(np.uint8)
        shade = Image.fromarray(cells).resize(self._bare.size, Image.Resampling.BILINEAR)
        marks = ImageChops.difference(picture.crop(self._frame).convert("L"), self._bare)
        shade = ImageChops.subtract(shade, marks.point([0] * 8 + [255] * 248))  # they stay in sight
        picture.paste(self._stripes.convert("RGB"), self._frame, shade)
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

    alt = "A map of the 25 Foxholes. Stripes cover the penalised ground as solutions are added."
    return viz.Player(draw, len(regions), alt, still=still, label="solutions", interval=500)


def play_log(
    log: Log,
    problem: Problem,
    on_old_hill: Callable[[Function, Floats, Floats, Archive], Mask],
    shown: int = 40,
) -> viz.Player:
    """Replay the reader's sub-swarms on a 2-D map: the first ``shown`` steps of each, and its last.

    The reader's ``on_old_hill`` draws the stripes. The still is the third sub-swarm setting out.
    """
    x = _cells(problem, 140)
    regions = [on_old_hill(problem.fitness, x, problem.fitness(x), archive) for archive, _ in log]
    frames = [
        (number, step)
        for number, (_, trail) in enumerate(log)
        for step in range(len(trail))
        if step <= shown or step == len(trail) - 1
    ]
    key = {"true": "true optimum", "particle": "particle", "leader": "leader", "found": "solution"}
    view = _ShadedMap(problem, **key)

    def draw(frame: int) -> Image.Image:
        number, step = frames[frame]
        archive, trail = log[number]
        viz.mark(view.ax, problem, problem.wanted.x, "true")
        viz.mark(view.ax, problem, [solution for solution, _ in archive], "found")
        viz.mark(view.ax, problem, trail[step][0], "particle", markersize=6)
        viz.mark(view.ax, problem, trail[step][1], "leader")
        halted = ": halted" if step == len(trail) - 1 else ""
        return view.capture(regions[number], f"sub-swarm {number + 1}, step {step}{halted}")

    alt = "A new sub-swarm on Himmelblau's function. Stripes cover the hills already found."
    still = frames.index((min(2, len(log) - 1), 0))
    return viz.Player(draw, len(frames), alt, still=still, label="frame")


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
    fig, axes = viz.figure(len(problems), size=(8.4, 3.2 if len(problems) > 2 else 4.4))
    for ax, problem in zip(np.ravel(axes), problems, strict=True):
        viz.landscape(ax, problem, truth=False)
        viz.mark(ax, problem, problem.wanted.x, "true", markersize=6)
        ax.locator_params(nbins=5)
        ax.set_title(f"{problem.title}: {len(problem.wanted)} wanted", fontsize=10)
    viz.legend(fig, true="wanted peak")
    return fig


def two_means(means: Mapping[str, Sequence[float]], window: int) -> Figure:
    """Means of one sub-swarm, each with the step at which a window that watched it would halt."""
    fig, ax = viz.figure(size=(7.2, 3.6))
    key = []
    for index, (name, mean) in enumerate(means.items()):
        style = {**viz.line_style(index), "marker": ""}
        key += ax.plot(mean, **style, label=f"mean of the {name}")
        last = len(mean) - 1
        halt = next((n for n in range(last) if has_stalled(mean[: n + 1], window)), last)
        ax.plot(halt, mean[halt], "P", color=viz.COLORS["black"], mec="white", ms=11)
        ax.annotate(
            f"halts at step {halt}",
            (halt, mean[halt]),
            (-15, -55) if halt > last / 2 else (50, -5),
            textcoords="offset points",
            ha="right" if halt > last / 2 else "left",
            arrowprops={"arrowstyle": "->", "shrinkB": 6},
        )
    ax.set(xlabel="step", ylabel="mean fitness")
    viz.legend(fig, *key)
    return fig


def cost_curves(runs: Mapping[str, Result]) -> Figure:
    """For each recorded run, what one particle's step costs in each of its sub-swarms."""
    fig, ax = viz.figure(size=(7.2, 3.8))
    key = []
    for index, (name, run) in enumerate(runs.items()):
        steps = [step for step in run.history if isinstance(step, SubswarmStep)]
        ends = [i for i, step in enumerate(steps) if step.halted]
        spent = np.diff([0, *(steps[i].nfev for i in ends)])
        moves = np.diff([-1, *ends]) * len(steps[0].population)
        known = [len(steps[i].archive) for i in ends]
        key += ax.plot(known, spent / moves, **viz.line_style(index), label=name)
    ax.set(xlabel="solutions in the archive, k", ylabel="evaluations per particle per step")
    ax.set_ylim(bottom=0)
    ax.locator_params(axis="x", integer=True)
    viz.legend(fig, *key)
    return fig
