"""Many runs of the paper's sequential niche technique at once.

Its tables take seven million generations of 20 individuals, and NumPy is slow on arrays so small.
Here a stack of runs goes through the method's own operators together. A stack of one is the
method itself, draw for draw, which a test checks.
"""

from typing import Any

import numpy as np

from niche_lib.core import Floats, Ints, Problem
from niche_lib.methods.sequential_niche import METHOD, SequentialNicheSettings, above, breed
from niche_lib.methods.sequential_niche.derating import deb_radius, derate

__all__ = ["run_in_lockstep"]


def run_in_lockstep(
    problem: Problem, runs: int, rng: Any, preset: str = "paper", **options: Any
) -> tuple[Floats, Ints]:
    """Each run's winners, shape ``(runs, n_peaks, n_dims)``, and the generations that each took.

    The runs share one stream of random numbers, so each depends on ``rng`` and on ``runs``.
    There is no budget. Operators of your own must accept a stack of populations.
    """
    settings = METHOD.configure({"preset": preset, **options})[0]
    assert isinstance(settings, SequentialNicheSettings)
    extras = settings.polish or settings.floor != "zero" or settings.threshold is not None
    if extras or settings.n_peaks is None:
        raise ValueError(
            "Runs in lockstep follow the paper: they need n_peaks, polish=False, floor='zero' "
            "and no threshold. Use find_optima for other settings."
        )
    rng = np.random.default_rng(rng)
    radius = settings.radius or deb_radius(settings.n_peaks, problem.n_dims)
    winners = np.empty((runs, settings.n_peaks, problem.n_dims))
    generations = np.empty((runs, settings.n_peaks), dtype=np.intp)
    for n in range(settings.n_peaks):
        winners[:, n], generations[:, n] = _evolve(problem, winners[:, :n], radius, settings, rng)
    return problem.box.from_unit(winners), generations


def _evolve(
    problem: Problem,
    niches: Floats,
    radius: float,
    settings: SequentialNicheSettings,
    rng: np.random.Generator,
) -> tuple[Floats, Ints]:
    """One GA for each run. A run drops out of the stack when its GA has stalled."""
    runs, _, n_dims = niches.shape
    winners, best_modified = np.empty((runs, n_dims)), np.full(runs, -np.inf)
    generations, stalled = np.zeros((2, runs), dtype=np.intp)
    live, mean_to_beat = np.arange(runs), np.full(runs, -np.inf)
    x = settings.start(settings.population, niches, radius, settings.tries, rng)
    while True:
        fitness = problem.fitness(problem.box.from_unit(x.reshape(-1, n_dims)))
        kept = derate(x, niches[live], radius, settings.alpha, settings.derating)
        modified = above(0.0, fitness.reshape(kept.shape)) * kept
        top, highest, mean = modified.argmax(axis=1), modified.max(axis=1), modified.mean(axis=1)
        new = (highest > best_modified[live]) | (settings.winner == "final")
        winners[live[new]], best_modified[live[new]] = x[new, top[new]], highest[new]
        stalled = np.where(mean > mean_to_beat, 0, stalled + 1)
        mean_to_beat = np.maximum(mean, mean_to_beat) if settings.better_than == "record" else mean
        going = stalled < settings.patience
        if not going.any():
            return winners, generations
        live, stalled, mean_to_beat = live[going], stalled[going], mean_to_beat[going]
        generations[live] += 1
        x = breed(x[going], modified[going], settings, rng)
