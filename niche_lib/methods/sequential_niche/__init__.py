"""The sequential niche technique, with initialisation with repetitions.

After Boryczka and Kłosowicz, "Initialization with Repetitions Method for Sequential Niche
Techniques". A genetic algorithm (GA) finds one peak, the landscape is flattened around that peak,
and the next GA starts away from it. All distances are measured in the unit cube.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from niche_lib.core import Box, BudgetSpent, Floats, Ints, Method, Objective, Search, Settings, Step
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import choice, flag, number, operator, whole
from niche_lib.methods.sequential_niche.derating import (
    Derating,
    deb_radius,
    derate,
    power_law,
    start_with_repetitions,
)
from niche_lib.methods.sequential_niche.solutions import Solutions
from niche_lib.methods.shared.climbing import RIDGE
from niche_lib.methods.shared.genetics import breed, roulette
from niche_lib.methods.shared.hill_valley import Fitness

__all__ = ["METHOD", "SequentialNicheSettings", "SequentialStep", "search"]

MAX_NICHES = 500  # older ones are forgotten, so that a long search does not slow down


@dataclass(frozen=True)
class SequentialNicheSettings(Settings):
    """The settings of ``method="sequential_niche"``."""

    n_peaks: int | None = whole(None)
    """Stop at this many solutions (p). By default the search goes on until the budget ends."""
    radius: float | None = number(None, above=0)
    """The niche radius in the unit cube (r). By default Deb's for ``n_peaks`` or, without that,
    for four more peaks than there are niches so far, so that it shrinks as the search goes on."""
    alpha: float = number(8.0, 0)
    """The power of the derating function. 0 switches derating off."""
    tries: int = whole(25, 1, 10_000)
    """The most draws for each starting individual (T). 1 switches repetitions off."""
    threshold: float | None = number(None)
    """A winner with a worse value than this is derated, but is not a solution."""
    population: int = whole(20, 2, MAX_POPULATION)
    """The number of individuals in each GA."""
    crossover_rate: float = number(0.9, 0, 1)
    """The chance that a pair of parents swaps coordinates."""
    mutation_rate: float = number(0.01, 0, 1)
    """The chance that a coordinate is nudged."""
    mutation_step: float = number(0.05, 0)
    """The size of a nudge, as a share of that side of the box."""
    patience: int = whole(2, 0)
    """A GA ends after this many generations in a row with no better mean. 0 breeds none."""
    better_than: str = choice("record", "previous")
    """What that mean must beat: the GA's best mean so far, or the previous generation's."""
    winner: str = choice("final", "ever")
    """A GA's answer: the best of its final generation, or the best that it ever held."""
    floor: str = choice("worst", "zero")
    """What fitness is measured up from: the worst of a GA's first generation, which suits any
    function, or zero as in the paper, which needs a positive function that is maximised."""
    polish: bool = flag(True)
    """Climb from each winner to the top, and report each top once. The paper does neither."""
    max_equal: int = whole(100)
    """Without ``n_peaks``, report at most this many tops of one height: a ridge has no end."""
    derating: Derating = operator(power_law)
    """The derating function G, called with distances, the radius and ``alpha``."""
    start: Callable[..., Floats] = operator(start_with_repetitions)
    """Places a GA's first generation in the unit cube."""
    select: Callable[[Floats, np.random.Generator], Ints] = operator(roulette)
    """Draws the parents, given each individual's modified fitness."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SequentialStep(Step):
    """One generation of one GA."""

    run: int
    """How many GAs ended before this one."""
    generation: int
    """How many generations this GA has bred."""
    niches: Floats
    """The centres of the niches that this GA avoids, in the coordinates of the box."""
    radius: float
    """Their radius, in the unit cube."""
    modified: Floats
    """Each individual's modified fitness M, which is what the GA sees."""
    winner: Floats | None
    """In a GA's last generation, the centre of the niche that it adds."""


class Generation(NamedTuple):
    """One generation of a GA, in the unit cube. Only its last has a winner: a point and its fitness."""

    x: Floats
    fitness: Floats
    modified: Floats
    winner: tuple[Floats, float] | None


CUBE = Box(np.zeros(1), np.ones(1))  # by broadcasting, the unit cube of any dimension


def above(floor: float, fitness: Floats) -> Floats:
    """Height above the floor. Any finite fitness gets a sliver, so that it beats ``-inf``."""
    return np.maximum(fitness - floor, 1e-300) * np.isfinite(fitness)


def one_ga(
    f: Fitness,
    niches: Floats,
    radius: float,
    settings: SequentialNicheSettings,
    rng: np.random.Generator,
) -> Iterator[Generation]:
    """Algorithm 2: a GA on the derated landscape. Its last generation comes with the winner."""
    x = settings.start(settings.population, niches, radius, settings.tries, rng)
    fitness = f(x)
    worst = float(fitness.min(where=np.isfinite(fitness), initial=np.inf))
    floor = worst if settings.floor == "worst" else 0.0
    to_beat = -np.inf
    winner_modified = -np.inf
    stalled = 0
    while True:
        kept = derate(x, niches, radius, settings.alpha, settings.derating)
        modified = above(floor, fitness) * kept
        top = np.argmax(modified)
        mean = modified.mean()
        if settings.winner == "final" or modified[top] > winner_modified:
            winner = (x[top], float(fitness[top]))
            winner_modified = modified[top]
        stalled = 0 if mean > to_beat else stalled + 1
        to_beat = np.maximum(to_beat, mean) if settings.better_than == "record" else mean
        if stalled >= settings.patience:
            yield Generation(x, fitness, modified, winner)
            return
        yield Generation(x, fitness, modified, None)

        x = breed(x[settings.select(modified, rng)], settings, CUBE, rng)
        fitness = f(x)


def search(
    objective: Objective, settings: SequentialNicheSettings, rng: np.random.Generator
) -> Search:
    """Algorithm 1: run one GA after another, and make a niche of each winner."""
    box = objective.box
    niches = np.empty((0, objective.box.n_dims))
    solutions = Solutions(objective, settings.threshold, settings.n_peaks or settings.max_equal)
    accept = solutions.add_top_above if settings.polish else solutions.add
    try:
        for run in itertools.count():
            radius = settings.radius or deb_radius(settings.n_peaks or len(niches) + 4, box.n_dims)
            ga = one_ga(solutions.height_of, niches, radius, settings, rng)
            known = box.from_unit(niches)
            for generation, (x, fitness, modified, winner) in enumerate(ga):
                if winner is not None:
                    centre = accept(*winner)
                yield SequentialStep(
                    **objective.report(box.from_unit(x), fitness, *solutions.so_far()),
                    run=run,
                    generation=generation,
                    niches=known,
                    radius=radius,
                    modified=modified,
                    winner=None if winner is None else box.from_unit(centre),
                )
            niches = np.vstack([niches, centre])[-MAX_NICHES:]
            if len(solutions) == settings.n_peaks:
                break
    except BudgetSpent:
        if not solutions.cut_short:
            raise
        return f"The budget is spent. {RIDGE.format(settings.max_equal)}"
    return f"Found the {settings.n_peaks} solutions asked for, in {run + 1} runs of the GA."


_PAPER = {"n_peaks": 20, "patience": 5, "floor": "zero", "polish": False, "max_evals": 200_000}
PRESETS = {
    "paper": _PAPER,
    "literal": {**_PAPER, "better_than": "previous", "winner": "ever"},
    # Table 1 gives each test function its own p and r.
    "phi1": {**_PAPER, "n_peaks": 20, "radius": 0.1768},
    "phi2": {**_PAPER, "n_peaks": 14, "radius": 0.1768},
    "phi3": {**_PAPER, "n_peaks": 25, "radius": 0.1414},
    "phi4": {**_PAPER, "n_peaks": 10, "radius": 0.1414},
    "phi5": {**_PAPER, "n_peaks": 16, "radius": 0.1414},
}

METHOD = Method(SequentialNicheSettings, search, presets=PRESETS)
