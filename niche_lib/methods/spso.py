"""Species-based PSO: the swarm splits into species, and each follows its own best particle.

Xiaodong Li, "Adaptively Choosing Neighbourhood Bests Using Species in a Particle Swarm Optimizer
for Multimodal Function Optimization". Equation and figure numbers are the paper's.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from niche_lib.core import Box, Floats, Ints, Mask, Method, Objective, Search, Settings
from niche_lib.core.geometry import best_apart
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import checked, choice, flag, number, operator, whole
from niche_lib.methods.shared.swarm import Swarm, SwarmStep, attraction, limit_speed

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
    seeds = best_apart(points, fitness, radius)  # fittest first, and none in reach of another
    in_reach = cdist(points[seeds], points) <= radius  # Eq. 4
    return seeds[in_reach.argmax(axis=0)] if len(seeds) else seeds  # each joins the first in reach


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
        to_own_best = settings.cognitive * (best - x)
        to_seed = settings.social * (leaders - x)
    return settings.constriction * (velocity + to_own_best + to_seed)


def search(objective: Objective, settings: SPSOSettings, rng: np.random.Generator) -> Search:
    """The seven steps of the paper's section 5."""
    box = objective.box
    affordable = objective.remaining // max(100, 50 * box.n_dims)  # leaves the moves to settle in
    n = settings.population or min(max(affordable, 30), 300)

    swarm = Swarm.scattered(n, box, settings.start_speed, rng)
    unit, radius = _yardstick(swarm.x, box, settings)
    for moves in itertools.count():
        fitness = objective(swarm.x)
        swarm.remember(fitness)
        members = swarm.best if settings.reading == "pbest" else swarm.x
        if settings.reading == "current":
            ranked, rank = swarm.x, fitness
        else:
            ranked, rank = swarm.best, swarm.best_fitness
        seed_of = _checked_seeds(settings.speciate(members / unit, rank.copy(), radius), n)
        leaders = ranked[seed_of]

        top = _worthy_seeds(seed_of, rank, settings.min_members)
        if members is not ranked:  # seeds that stand far apart may remember the same peak
            top = top[np.sort(best_apart(ranked[top] / unit, rank[top], radius))]
        yield SpeciesStep(
            **objective.report(swarm.x, fitness, ranked[top], rank[top]),
            velocity=swarm.velocity,
            best=swarm.best,
            seed_of=seed_of,
            members=members,
            leaders=leaders,
            radius=radius * unit,
        )
        if moves == settings.iterations:
            break

        velocity = next_velocity(swarm.velocity, swarm.x, swarm.best, leaders, settings, rng)
        if settings.bounds_limit_speed:  # as printed, so that on [0, 1] nothing can move left
            swarm.velocity = box.clip(velocity)
        else:
            swarm.velocity = limit_speed(velocity, box, settings.max_speed)
        swarm.x = box.clip(swarm.x + swarm.velocity)  # Eq. 2
        _restart(swarm, settings.restart(rank.copy(), seed_of), box, settings.start_speed, rng)
    return f"The swarm made its {settings.iterations} moves."


def _worthy_seeds(seed_of: Ints, rank: Floats, min_members: int) -> Ints:
    worthy = np.bincount(seed_of, minlength=len(rank)) >= min_members
    worthy[np.argmax(rank)] = True
    return np.flatnonzero(worthy)


def _restart(swarm: Swarm, who: Mask, box: Box, speed: float, rng: np.random.Generator) -> None:
    who = checked("restart", who, (len(swarm.x),), "b", "True or False for each particle")
    if who.any():
        for name, fresh in vars(Swarm.scattered(int(who.sum()), box, speed, rng)).items():
            getattr(swarm, name)[who] = fresh


def _yardstick(x: Floats, box: Box, settings: SPSOSettings) -> tuple[Floats, float]:
    """The unit of length along each axis, and the radius in that unit."""
    if settings.radius is not None:
        return np.ones(box.n_dims), settings.radius
    if settings.radius_share is not None:
        return box.width, settings.radius_share
    # Any fixed share of the box would leave every particle alone in high dimensions.
    distances = np.sort(cdist(box.to_unit(x[:100]), box.to_unit(x)), axis=1)
    return box.width, float(np.median(distances[:, min(4, len(x) - 1)]))


def _checked_seeds(answer: Ints, n: int) -> Ints:
    wanted = f"an integer from 0 to {n - 1} for each particle"
    seed_of: Ints = checked("speciate", answer, (n,), "iu", wanted).astype(np.intp)
    if not 0 <= seed_of.min() <= seed_of.max() < n:
        raise ValueError(f"speciate must return {wanted}, but returned {answer!r:.200}")
    return seed_of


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
