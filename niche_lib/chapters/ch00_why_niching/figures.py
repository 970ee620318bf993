"""The pictures and widgets of chapter 0."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from PIL import Image

from niche_lib import problems, viz
from niche_lib.core import Floats, Problem
from niche_lib.evaluation import count_optima
from niche_lib.problems.truth import grid
from niche_lib.viz.style import COLORS, TERRAIN


def two_postures() -> Figure:
    """A two-link arm reaches one target in two ways, and a shelf blocks one of them."""
    fig, ax = viz.figure(size=(6.0, 3.4))
    hand = np.array([1.5, 0.2])
    bend = np.arccos(np.linalg.norm(hand) / 2)
    for index, (side, name) in enumerate([(1, "elbow up: hits the shelf"), (-1, "elbow down")]):
        angle = np.arctan2(hand[1], hand[0]) + side * bend
        joints = np.array([[0, 0], [np.cos(angle), np.sin(angle)], hand])
        ax.plot(*joints.T, **{**viz.line_style(1 - index), "linewidth": 4, "markersize": 9})
        ax.text(*joints[1] + [0.3 - 0.1 * index, -0.04 * index], name, va="center")
    ax.add_patch(Rectangle((-0.2, 0.62), 1.0, 0.08, color=COLORS["grey"], zorder=0))
    ax.text(-0.2, 0.74, "shelf")
    ax.text(-0.08, 0, "shoulder", ha="right", va="center")
    ax.text(*hand + [0.08, 0], "target", va="center")
    ax.set(xlim=(-0.6, 2.2), ylim=(-0.75, 0.95), aspect="equal", xlabel="x (m)", ylabel="y (m)")
    return fig


def peaks_and_basins(problem: Problem) -> Figure:
    """The words for the parts of a landscape, on a curve whose first peak is its highest."""
    fig, ax = viz.figure(size=(6.4, 3.2))
    viz.landscape(ax, problem)
    x, height = problem.optima.x[:, 0], problem.optima.fun
    pointer = {"arrowstyle": "->", "shrinkB": 8}
    ax.annotate("global optimum", (x[0], height[0]), (0.16, 1.13), arrowprops=pointer)
    ax.annotate("local optimum", (x[3], height[3]), (0.75, 0.75), arrowprops=pointer)
    ax.axvspan((x[1] + x[2]) / 2, (x[2] + x[3]) / 2, color=COLORS["orange"], alpha=0.2, lw=0)
    ax.text(x[2], 0.85, "one basin", ha="center")
    ax.set_ylim(-0.05, 1.25)
    return fig


def hills_and_map(problem: Problem) -> Figure:
    """A surface in perspective, beside the map of it that the course uses."""
    fig, (left, right) = viz.figure(2, size=(8.4, 3.9))
    left.remove()
    hills = fig.add_subplot(1, 2, 1, projection="3d", computed_zorder=False)
    floor, side = 140, 61  # on the full range of heights, two of the hills look like one
    points = grid([np.linspace(-5, 5, side)] * 2)
    heights = np.maximum(problem(points), floor)
    x, y, z = (part.reshape(side, side) for part in (*points.T, heights))
    mesh = {"edgecolor": COLORS["grey"], "linewidth": 0.15, "rcount": side, "ccount": side}
    hills.plot_surface(x, y, z, cmap=TERRAIN, **mesh)
    hills.set(xlabel="x", ylabel="y", zlabel="f(x, y)", zticks=[floor, 170, 200])
    hills.set(xticks=[-4, 0, 4], yticks=[-4, 0, 4])
    hills.set_box_aspect((1, 1, 0.5))
    hills.view_init(32, -56)
    hills.set_title(f"the ground above height {floor}", fontsize=10)
    viz.landscape(right, problem)
    right.set_title("the map: darker is higher", fontsize=10)
    for name, top, height in zip("ABCD", problem.optima.x, problem.optima.fun, strict=False):
        hills.text(*top, height + 3, name, ha="center", weight="bold")
        right.annotate(name, top, (9, 5), textcoords="offset points", weight="bold")
    return fig


def one_move(x: Floats, best: Floats, leader: Floats, parts: dict[str, Floats]) -> Figure:
    """The named parts of a particle's move, laid tip to tail."""
    fig, ax = viz.figure(size=(6.8, 4.2))
    problem = problems.himmelblau
    viz.landscape(ax, problem, view=[(-4.2, 3.8), (-1.5, 3)], truth=False)
    tail = x
    looks = [("grey", (-16, -8)), ("green", (-24, -10)), ("red", (-7, 7))]
    for (name, part), (color, offset) in zip(parts.items(), looks, strict=True):
        viz.arrows(ax, tail, part, color=COLORS[color])
        ax.annotate(name, tail + part / 2, offset, textcoords="offset points", ha="right")
        tail = tail + part
    for place, color in ((best, "green"), (leader, "red")):
        viz.links(ax, x, place, color=COLORS[color], linestyle=":", linewidth=1.2)
    viz.links(ax, x, tail, color=COLORS["black"], linestyle="--", linewidth=1.2)
    ax.annotate("the move", (x + 2 * tail) / 3, (8, -4), textcoords="offset points")
    for kind, point in (("particle", x), ("best", best), ("leader", leader)):
        viz.mark(ax, problem, point, kind, markersize=9)
    viz.legend(fig, "particle", "best", "leader")
    return fig


def replay(trail: Sequence[Floats], problem: Problem, alt: str, still: int = -1) -> viz.Player:
    """Play a swarm on a map, with a tail behind each particle, or a GA on a curve."""
    member, tick = ("particle", "step") if problem.n_dims == 2 else ("individual", "generation")
    fig, ax = viz.figure(size=(6.0, 5.2) if problem.n_dims == 2 else (6.4, 3.4))
    viz.landscape(ax, problem)
    viz.legend(fig, "true", particle=member)
    stage = viz.Stage(fig)

    def draw(frame: int) -> Image.Image:
        if problem.n_dims == 2:
            viz.links(ax, trail[max(frame - 1, 0)], trail[frame])
        viz.mark(ax, problem, trail[frame], "particle")
        return stage.capture(f"{tick} {frame}")

    return viz.Player(draw, len(trail), alt, still=still, label=tick)


def pull_explorer(fly: Callable[..., Sequence[Floats]], problem: Problem) -> viz.Explorer:
    """Where a swarm ends, for any strength of the leader's pull."""
    fig, ax = viz.figure(size=(6.0, 5.2))
    viz.landscape(ax, problem)
    viz.legend(fig, "true", particle="particle at the end")
    stage = viz.Stage(fig)

    def draw(pull: float, seed: int) -> Image.Image:
        end = fly(problem, np.random.default_rng(seed), c2=pull)[-1]
        viz.mark(ax, problem, end, "particle")
        tally = count_optima(end, problem)
        return stage.capture(
            f"particles on a top: {len(end) - tally.false} of {len(end)}; "
            f"peaks occupied: {tally.found} of {tally.total}"
        )

    return viz.Explorer(
        draw,
        "Where the particles of a swarm end, for the chosen pull of the leader.",
        pull=viz.slider("leader's pull, c2", 0.0, 1.5, 1.5, 0.05),
        seed=viz.slider("random seed", 0, 20, 0),
    )


def roulette_shares(x: Floats, shares: Floats, problem: Problem) -> Figure:
    """A few individuals on a curve, beside their slots on the wheel."""
    fig, (curve, wheel) = viz.figure(2, size=(8.0, 3.1), width_ratios=[2, 1])
    names = [chr(ord("A") + index) for index in range(len(x))]
    viz.landscape(curve, problem, truth=False)
    viz.mark(curve, problem, x, "particle", markersize=8)
    for name, place, height in zip(names, x[:, 0], problem(x), strict=True):
        curve.annotate(name, (place, height), (-15, 0), textcoords="offset points")
    labels = [f"{name} {share:.0%}" for name, share in zip(names, shares, strict=True)]
    wheel.pie(shares, labels=labels, colors=[COLORS["sky"]], wedgeprops={"edgecolor": "white"})
    wheel.set_title("chance of being picked", fontsize=10)
    return fig


def crowd_explorer(census: Callable[[int, int], Floats]) -> viz.Explorer:
    """Each peak's share of the population; ``census(size, seed)`` is a row for each generation."""
    fig, ax = viz.figure(size=(6.4, 3.8))
    first = census(50, 0)
    ax.set(xlim=(0, len(first) - 1), ylim=(-0.02, 1.02))
    ax.set(xlabel="generation", ylabel="share of the population")
    styles = [{**viz.line_style(peak), "markevery": 25} for peak in range(first.shape[1])]
    viz.legend(fig, *(ax.plot([], [], label=f"peak {i + 1}", **s)[0] for i, s in enumerate(styles)))
    stage = viz.Stage(fig)

    def draw(size: int, seed: int) -> Image.Image:
        shares = census(size, seed)
        for share, style in zip(shares.T, styles, strict=True):
            ax.plot(share, linewidth=1, **style)
        return stage.capture(f"peaks still occupied at the end: {np.count_nonzero(shares[-1])}")

    return viz.Explorer(
        draw,
        "Five equal peaks' shares of a population wander, and one by one they fall to zero.",
        size=viz.slider("population", 10, 400, 50, 10),
        seed=viz.slider("random seed", 0, 20, 0),
    )


def tolerance_explorer(points: Floats, problem: Problem) -> viz.Explorer:
    """The same points, judged more and less strictly."""
    fig, ax = viz.figure(size=(6.0, 5.2))
    viz.landscape(ax, problem, truth=False)
    kinds = ("found", "duplicate", "false")
    viz.legend(fig, *kinds, "missed")
    stage = viz.Stage(fig)

    def draw(tolerance: float) -> Image.Image:
        tally = count_optima(points, problem, tolerance=tolerance)
        viz.circles(ax, problem.wanted.x, tolerance, linestyle="--")
        viz.mark(ax, problem, tally.missed_x, "missed")
        for kind in kinds:
            bold = {"markeredgewidth": 2.2} if kind == "duplicate" else {}
            viz.mark(ax, problem, tally.where(kind), kind, **bold)
        return stage.capture(str(tally))

    return viz.Explorer(
        draw,
        "Five reported points, judged against a dashed circle round each true optimum.",
        tolerance=viz.slider("tolerance", 0.05, 3.0, 0.5, 0.05),
    )


def restart_curves(curves: dict[str, Floats]) -> Figure:
    """Peaks found against the number of restarts."""
    fig, ax = viz.figure(size=(6.4, 3.4))
    for index, (name, found) in enumerate(curves.items()):
        ax.plot(np.arange(1, len(found) + 1), found, label=name, **viz.line_style(index))
    ax.set(xlabel="runs of the swarm", ylabel="different peaks found (mean)", ylim=(0, 5.2))
    ax.locator_params(integer=True, steps=[1, 5, 10])
    viz.legend(fig, *ax.lines)
    return fig


def four_families() -> Figure:
    """A sketch of each family of niching methods, on the same two peaks."""
    fig, axes = viz.figure(2, 2, size=(8.0, 5.0), sharex=True, sharey=True)
    problem = problems.decreasing_peaks
    titles = (
        "Sharing: a crowd splits its fitness",
        "Crowding: a child replaces a similar point",
        "Speciation: each group has its own leader",
        "Sequential: flatten a peak, search again",
    )
    for ax, title in zip(axes.flat, titles, strict=True):
        viz.landscape(ax, problem, view=(0, 0.4), truth=False)
        ax.set_title(title, fontsize=10)
        ax.label_outer()
    sharing, crowding, speciation, sequential = axes.flat

    crowd = np.array([0.082, 0.094, 0.106, 0.118])
    tops = np.c_[crowd, problem(crowd)]
    viz.mark(sharing, problem, [*crowd, 0.3], "particle")
    viz.arrows(sharing, tops, tops * [0, -0.75], color=COLORS["red"])
    sharing.text(0.2, 0.75, "each of four\nkeeps a quarter", ha="center", fontsize=9)

    for parent, child in ((0.06, 0.085), (0.345, 0.32)):
        start, end = np.c_[[parent, child], problem([parent, child])]
        viz.arrows(crowding, start, end - start, color=COLORS["red"], width=0.01)
        viz.mark(crowding, problem, [parent, child], "particle")
    for name, place in (("parent", 0.06), ("child", 0.085)):
        crowding.text(place - 0.01, problem([place])[0], name, ha="right", fontsize=9)
    crowding.text(0.2, 0.55, "no contest\nbetween hills", ha="center", fontsize=9)

    for leader in (0.105, 0.292):
        speciation.axvspan(leader - 0.06, leader + 0.06, color=COLORS["orange"], alpha=0.2, lw=0)
        viz.mark(speciation, problem, leader + np.array([-0.04, -0.022, 0.03]), "particle")
        viz.mark(speciation, problem, [leader], "leader")

    x = np.linspace(0, 0.4, 200)
    sequential.lines[0].set(linestyle=":", linewidth=1)
    sequential.plot(x, problem(x) * np.minimum(abs(x - 0.1) / 0.08, 1) ** 4, color=COLORS["red"])
    viz.mark(sequential, problem, [0.1], "found")
    viz.mark(sequential, problem, [0.27, 0.29, 0.325], "particle")
    return fig
