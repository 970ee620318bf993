"""Make the README's animation and the picture of the architecture, in docs/images/."""

from pathlib import Path

import numpy as np
from PIL import Image

from niche_lib import find_optima, problems, viz

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"

# name: its place, what it holds, and the layers that it stands on
LAYERS = {
    "core": ((0, 0.5), "box, objective,\nsnapshot, result", []),
    "files": ((0, -0.5), "reading tables,\nwriting safely", []),
    "problems": ((1, 0.5), "test functions,\ntrue optima", ["core"]),
    "methods": ((1, -0.5), "generators of\nsnapshots", ["core"]),
    "search": ((2, 0), "find_optima,\niterate", ["problems", "methods"]),
    "evaluation": ((3, 0), "counting, runs,\nstatistics", ["search"]),
    "viz": ((4, 0), "plots, players,\nexplorers", ["evaluation"]),
    "course": ((5, 0), "sheets, and the\nproject's report", ["viz"]),
    "chapters": ((6, 0), "figures, tasks,\nclaims", ["course"]),
    "niche_cli": ((7.15, 0), "the command,\ngrader, slides", ["chapters"]),
}


def animation() -> None:
    problem = problems.landscape("README", n_peaks=14)
    names = {"pso": "An ordinary optimiser", "spso": "A niching method (chapter 1)"}
    shared = {"population": 200, "iterations": 50, "rng": 0, "record": True}
    runs = {title: find_optima(problem, method=name, **shared) for name, title in names.items()}
    player = viz.play_side_by_side(runs, problem)
    frames = [player.render(frame=frame) for frame in range(player.n_frames)]
    palette = frames[-1].quantize(64)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    pauses = [600] + [110] * (len(rest) - 1) + [2500]
    first.save(
        IMAGES / "finding_peaks.gif", save_all=True, append_images=rest, duration=pauses, loop=0
    )


def architecture() -> None:
    fig, ax = viz.figure(size=(11.6, 2.5))
    box = {"boxstyle": "round,pad=0.5", "facecolor": "#D5E5EF", "edgecolor": viz.COLORS["blue"]}
    for name, (place, holds, below) in LAYERS.items():
        bold = name.replace("_", r"\_")
        ax.text(*place, f"$\\bf{{{bold}}}$\n{holds}", ha="center", va="center", bbox=box, size=9)
        for other in below:
            start, end = np.array(place), np.array(LAYERS[other][0])
            viz.arrows(ax, start, 0.6 * (end - start), width=0.003, zorder=1)
    ax.text(4.5, -0.75, "Each may import what stands to its left.", ha="center", size=9)
    ax.axvline(6.66, color="0.5", linestyle=":")
    ax.text(4.5, 0.75, "niche_lib: what a student imports", ha="center", size=10)
    ax.set(xlim=(-0.5, 7.6), ylim=(-1, 1))
    ax.set_axis_off()
    fig.savefig(IMAGES / "architecture.png")


if __name__ == "__main__":
    animation()
    architecture()
