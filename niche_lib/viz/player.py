"""Replaying recorded runs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from PIL import Image

from niche_lib.core import Method, Problem, Result, Step
from niche_lib.methods import AnyMethod
from niche_lib.search import find_optima
from niche_lib.viz.controls import slider
from niche_lib.viz.explorer import Explorer
from niche_lib.viz.plots import figure_for, landscape, mark
from niche_lib.viz.stage import Stage
from niche_lib.viz.style import legend

__all__ = ["Player", "play", "play_side_by_side"]

Playable = Result | Sequence[Step] | AnyMethod


class Player(Explorer):
    """An explorer with a play button, whose first control is the number of a frame.

    :param draw: Called as ``draw(frame=..., **controls)``.
    :param still: The frame shown where no kernel runs; by default the last.
    :param interval: Milliseconds between frames.
    """

    def __init__(
        self,
        draw: Callable[..., Image.Image],
        n_frames: int,
        alt: str,
        *,
        still: int = -1,
        label: str = "step",
        interval: int = 120,
        **controls: Any,
    ):
        if not -n_frames <= still < n_frames:
            raise ValueError(f"still is {still}, but there are only {n_frames} frames.")
        self.n_frames = n_frames
        self.still = still % n_frames
        frame = slider(label, 0, n_frames - 1, self.still)
        super().__init__(draw, alt, frame=frame, **controls)
        frame.value = 0
        self.button = widgets.Play(min=0, max=n_frames - 1, interval=interval)
        widgets.jslink((self.button, "value"), (frame, "value"))
        self._panel.children = (self.button, *self._panel.children)


def play(
    run: Playable,
    problem: Problem,
    alt: str = "A recorded run: the population, and the optima reported so far.",
    *,
    overlay: Callable[[Axes, Any], str | None] | None = None,
    key: Mapping[str, str] | None = None,
    still: int = -1,
    **options: Any,
) -> Player:
    """Replay a run that was made with ``record=True``, or make one with this method.

    :param overlay: Called with the axes and the step, to draw more. It may return a caption.
    :param key: More entries for the key, from kind of mark to name.
    :param options: For a method, its arguments of ``find_optima``; by default
        ``max_evals=5000, rng=0``.
    """
    (steps,) = histories_of([run], problem, options)
    fig, ax = figure_for(problem)
    landscape(ax, problem)
    legend(fig, **{**_usual_key(problem), **(key or {})})
    stage = Stage(fig)

    def draw(frame: int) -> Image.Image:
        step = steps[frame]
        _mark_step(ax, problem, step)
        caption = overlay(ax, step) if overlay else None
        return stage.capture(caption or f"step {frame}: {step.nfev:,} evaluations")

    return Player(draw, len(steps), alt, still=still)


def play_side_by_side(
    runs: Mapping[str, Playable],
    problem: Problem,
    alt: str = "Recorded runs side by side, at equal numbers of evaluations.",
    *,
    still: int = -1,
    **options: Any,
) -> Player:
    """Replay named runs or methods, as ``play`` takes them, on a shared clock of evaluations."""
    if not runs:
        raise ValueError("runs is empty: give a name for each recorded run.")
    histories = histories_of(runs.values(), problem, options)
    spent = [np.array([step.nfev for step in steps]) for steps in histories]
    n_frames = min(200, max(map(len, histories)))
    clock = np.linspace(max(s[0] for s in spent), max(s[-1] for s in spent), n_frames).round()
    fig, axes = figure_for(problem, len(runs))
    for ax, name in zip(np.ravel(axes), runs, strict=True):
        landscape(ax, problem)
        ax.set_title(name, fontsize=10, parse_math=False)
    legend(fig, **_usual_key(problem))
    stage = Stage(fig)

    def draw(frame: int) -> Image.Image:
        for ax, steps, nfev in zip(np.ravel(axes), histories, spent, strict=True):
            _mark_step(ax, problem, steps[int(np.searchsorted(nfev, clock[frame], "right")) - 1])
        return stage.capture(f"{clock[frame]:,.0f} evaluations")

    return Player(draw, n_frames, alt, still=still)


def histories_of(
    runs: Iterable[Playable], problem: Problem, options: Mapping[str, Any]
) -> list[Sequence[Step]]:
    """The steps of each run. For a method, a short run is made first."""
    histories = []
    unused = list(options)
    settings: dict[str, Any] = {"max_evals": 5_000, "rng": 0, **options, "record": True}
    for run in runs:
        if isinstance(run, str | Method) or callable(run):
            run = find_optima(problem, method=run, **settings)
            unused = []
        histories.append(steps_of(run))
    if unused:
        raise TypeError(f"A recorded run takes no {', '.join(unused)}: that is for a method.")
    return histories


def steps_of(run: Result | Sequence[Step]) -> Sequence[Step]:
    """The steps of a recorded run. One that kept none is refused."""
    steps = run.history if isinstance(run, Result) else run
    if not steps:
        raise ValueError("This run kept no steps: call find_optima with record=True.")
    return steps


def _usual_key(problem: Problem) -> dict[str, str]:
    truth = {"true": "true optimum"} if problem.locate else {}
    return {**truth, "particle": "population", "found": "reported"}


def _mark_step(ax: Axes, problem: Problem, step: Step) -> None:
    unseen = np.isnan(step.values).any()  # the reader's method may yield before it evaluates
    mark(ax, problem, step.population, "particle", heights=None if unseen else step.values)
    mark(ax, problem, step.optima, "found", heights=step.optima_values)
