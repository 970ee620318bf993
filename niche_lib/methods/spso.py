"""Species-based PSO: the swarm splits into species, and each follows its own best particle.

Xiaodong Li, "Adaptively Choosing Neighbourhood Bests Using Species in a Particle Swarm Optimizer
for Multimodal Function Optimization". Equation and figure numbers are the paper's.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from niche_lib.core import Box, Floats, Ints, Mask, Method, Objective, Search, Settings
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import choice, flag, number, operator, whole
from niche_lib.methods.pso import SwarmStep
from niche_lib.methods.shared.swarm import attraction, limit_speed, random_velocity, remember_best

__all__ = [
    "METHOD",
    "SPSOSettings",
    "SpeciesStep",
    "constriction_factor",
    "find_species",
    "next_velocity",
    "search",
]


def find_species(points: Floats, fitness: Floats, radius: float) -> Ints:
    """For each point, the index of the seed of its species (Fig. 1). A seed is its own."""
    near = cdist(points, points) <= radius  # Eq. 4, for every pair
    seed_of = np.full(len(points), -1)
    for i in np.argsort(-fitness, kind="stable").tolist():  # fittest first
        if seed_of[i] < 0:  # no fitter seed has claimed it, so it is a seed
            seed_of[near[i] & (seed_of < 0)] = i
    return seed_of


def constriction_factor(phi: float) -> float:
    """The damping that keeps a swarm stable when its two pulls add up to ``phi`` (Eq. 3).

    >>> round(constriction_factor(2.05 + 2.05), 6)
    0.729844
    """
    if not phi > 4:
        raise ValueError(f"phi is {phi!r}: the two pulls must add up to more than 4.")
    return 2 / abs(2 - phi - math.sqrt(phi**2 - 4 * phi))


def restart_nobody(fitness: Floats, seed_of: Ints) -> Mask:
    """Which particles start afresh at a random place. In the paper, none ever does."""
    return np.zeros(len(fitness), dtype=bool)


@dataclass(frozen=True)
class SPSOSettings(Settings):
    """The settings of ``method="spso"``."""

    population: int | None = whole(None, 2, MAX_POPULATION)
    """The number of particles. By default from 30 to 300, as the budget allows."""
    iterations: int | None = whole(None, 0)
    """The number of moves. By default the swarm flies until the budget is spent."""
    radius: float | None = number(None, above=0)
    """How far a species reaches from its seed, in the units of the variables."""
    radius_share: float | None = number(None, above=0)
    """The radius as a share of each side, if ``radius`` is not given. With neither, it is the
    distance within which a typical particle starts with four neighbours."""
    reading: str = choice("pbest", "current", "hybrid")
    """What forms a species: personal bests ("pbest"), positions ("current"), or rank by personal
    best and distance by position ("hybrid")."""
    cognitive: float = number(2.05, 0)
    """The strength of the pull towards a particle's own best."""
    social: float = number(2.05, 0)
    """The strength of the pull towards its seed."""
    constriction: float = number(0.729844, 0)
    """The factor that damps the velocity at each step; 1 switches it off."""
    random_pulls: bool = flag(True)
    """Scale each pull by a uniform random number, which Eq. 1 as printed does not."""
    start_speed: float = number(0.5, 0, 1)
    """The largest first velocity, as a share of each side; 0 starts the swarm at rest."""
    max_speed: float = number(1.0, above=0)
    """The speed limit, as a share of each side."""
    bounds_limit_speed: bool = flag(False)
    """Hold the velocity between the bounds themselves, as printed, in place of ``max_speed``."""
    min_members: int = whole(2)
    """Report a seed only if its species has this many particles. The best is always reported."""
    speciate: Callable[[Floats, Floats, float], Ints] = operator(find_species)
    """Gives each particle its seed. Without ``radius``, it sees the box as the unit cube."""
    restart: Callable[[Floats, Ints], Mask] = operator(restart_nobody)
    """Given the fitness by which particles were ranked and their seeds, picks some to restart."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SpeciesStep(SwarmStep):
    """A snapshot of a swarm and its species."""

    seed_of: Ints
    """For each particle, the index of its seed."""
    members: Floats
    """The points between which distances were measured: personal bests, or positions."""
    leaders: Floats
    """The point that each particle follows next."""
    radius: Floats
    """The reach of a species along each axis."""

    @property
    def seeds(self) -> Ints:
        """The indices of the particles that are seeds."""
        return np.unique(self.seed_of)


def next_velocity(
    velocity: Floats,
    x: Floats,
    best: Floats,
    leaders: Floats,
    settings: SPSOSettings,
    rng: np.random.Generator,
) -> Floats:
    """Eq. 1: the old velocity and two pulls, all damped."""
    if settings.random_pulls:
        to_own_best = attraction(x, best, settings.cognitive, rng)
        to_seed = attraction(x, leaders, settings.social, rng)
    else:
        to_own_best, to_seed = settings.cognitive * (best - x), settings.social * (leaders - x)
    return settings.constriction * (velocity + to_own_best + to_seed)


def search(objective: Objective, settings: SPSOSettings, rng: np.random.Generator) -> Search:
    """The seven steps of the paper's section 5."""
    box = objective.box
    affordable = objective.remaining // max(100, 50 * box.n_dims)  # leaves the moves to settle in
    n = settings.population or min(max(affordable, 30), 300)
    x = box.sample(n, rng)
    velocity = random_velocity(n, box, settings.start_speed, rng)
    best, best_fitness = x, np.full(n, -np.inf)
    unit, radius = _yardstick(x, box, settings)
    for moves in itertools.count():
        fitness = objective(x)
        best, best_fitness = remember_best(best, best_fitness, x, fitness)

        ranked, rank = (x, fitness) if settings.reading == "current" else (best, best_fitness)
        members = best if settings.reading == "pbest" else x
        seed_of = _checked_seeds(settings.speciate(members / unit, rank.copy(), radius), n)
        leaders = ranked[seed_of]

        worthy = np.bincount(seed_of, minlength=n) >= settings.min_members
        worthy[np.argmax(rank)] = True
        top = np.flatnonzero(worthy)
        if settings.reading == "hybrid":  # seeds far apart may remember the same peak
            top = top[np.unique(find_species(ranked[top] / unit, rank[top], radius))]
        yield SpeciesStep(
            **objective.report(x, fitness, ranked[top], rank[top]),
            velocity=velocity,
            best=best,
            seed_of=seed_of,
            members=members,
            leaders=leaders,
            radius=radius * unit,
        )
        if moves == settings.iterations:
            break

        velocity = next_velocity(velocity, x, best, leaders, settings, rng)
        velocity = _limited(velocity, box, settings)
        x = box.clip(x + velocity)  # Eq. 2

        afresh = _checked_mask(settings.restart(rank.copy(), seed_of), n)
        if count := int(afresh.sum()):
            best[afresh] = x[afresh] = box.sample(count, rng)
            velocity[afresh] = random_velocity(count, box, settings.start_speed, rng)
            best_fitness[afresh] = -np.inf
    return f"The swarm made its {settings.iterations} moves."


def _limited(velocity: Floats, box: Box, settings: SPSOSettings) -> Floats:
    if settings.bounds_limit_speed:  # as printed: on [0, 1], nothing can move left
        return box.clip(velocity)
    return limit_speed(velocity, box, settings.max_speed)


def _yardstick(x: Floats, box: Box, settings: SPSOSettings) -> tuple[Floats, float]:
    """The unit of length along each axis, and the radius in that unit."""
    if settings.radius is not None:
        return np.ones(box.n_dims), settings.radius
    if settings.radius_share is not None:
        return box.width, settings.radius_share
    # Any fixed share of the box would leave every particle alone in high dimensions.
    distances = np.sort(cdist(box.to_unit(x[:100]), box.to_unit(x)), axis=1)
    return box.width, float(np.median(distances[:, min(4, len(x) - 1)]))


def _checked_seeds(answer: Any, n: int) -> Ints:
    seed_of = np.asarray(answer)
    indices = seed_of.shape == (n,) and seed_of.dtype.kind in "iu"
    if not (indices and 0 <= seed_of.min() <= seed_of.max() < n):
        raise ValueError(
            f"speciate must return an integer from 0 to {n - 1} for each of the {n} particles, "
            f"but returned {answer!r:.200}"
        )
    return seed_of.astype(np.intp)


def _checked_mask(answer: Any, n: int) -> Mask:
    mask = np.asarray(answer)
    if mask.shape != (n,) or mask.dtype != bool:
        raise ValueError(
            f"restart must return True or False for each of the {n} particles, "
            f"but returned {answer!r:.200}"
        )
    return mask


# The paper's radius is 0.05 on [0, 1]; on its 2-D and Rastrigin problems, add radius=2.
_PAPER = {
    "population": 50,
    "iterations": 1000,
    "max_evals": 50_000,
    "radius_share": 0.05,
    "max_speed": 0.5,
    "min_members": 1,
}
_LITERAL = {**_PAPER, "reading": "current", "random_pulls": False, "bounds_limit_speed": True}

METHOD = Method(SPSOSettings, search, presets={"paper": _PAPER, "literal": _LITERAL})
