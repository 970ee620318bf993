"""Seven classic niching methods. They share one loop: propose children, and choose survivors."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Method, Objective, Search, Settings, Step
from niche_lib.core.geometry import best_apart
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import checked, number, operator, whole
from niche_lib.methods.classics import operators as ops

__all__ = [
    "ClassicSettings",
    "ClearingSettings",
    "CrowdingDESettings",
    "CrowdingSettings",
    "NeighbourhoodDESettings",
    "RTSSettings",
    "RingPSOSettings",
    "SharingSettings",
]


@dataclass(frozen=True)
class ClassicSettings(Settings):
    """The settings that all seven have."""

    population: int = whole(100, 4, MAX_POPULATION)
    """The number of individuals."""
    generations: int | None = whole(None, 0)
    """The number of generations. By default they go on until the budget is spent."""
    radius_share: float = number(0.02, above=0)
    """Of points this near, as a share of each side, only the fittest is reported. In sharing and
    clearing it is also the radius of a niche."""
    propose: Callable[..., Floats] = operator(ops.breed_everyone)
    """``propose((x, fitness), trail, settings, rng)`` gives a child for each row, in the unit
    cube. ``trail`` holds the last two batches that were evaluated."""
    survive: Callable[..., ops.Group] = operator(ops.replace_parent)
    """``survive((x, fitness), (children, fitness), settings, rng)`` gives the next such pair."""


@dataclass(frozen=True)
class CrowdingSettings(ClassicSettings):
    """``method="crowding"``: Mahfoud's deterministic crowding. The other GAs breed as it does."""

    crossover_rate: float = number(0.25, 0, 1)
    """The chance that a pair of parents swaps coordinates. A high one makes crowding lose peaks."""
    mutation_rate: float = number(0.5, 0, 1)
    """The chance that a coordinate is nudged."""
    mutation_step: float = number(0.02, 0)
    """The size of a nudge, as a share of that side of the box."""


@dataclass(frozen=True)
class RTSSettings(CrowdingSettings):
    """``method="rts"``: Harik's restricted tournament selection."""

    window: int = whole(20)
    """A child meets the nearest of this many individuals, drawn at random."""
    survive: Callable[..., ops.Group] = operator(ops.replace_nearest)


@dataclass(frozen=True)
class SharingSettings(CrowdingSettings):
    """``method="sharing"``: Goldberg and Richardson's fitness sharing."""

    power: float = number(2.0, above=0)
    """Fitness is raised to this power first. More gathers the crowds, but starves low peaks."""
    radius_share: float = number(0.1, above=0)
    propose: Callable[..., Floats] = operator(ops.breed_by_sharing)
    survive: Callable[..., ops.Group] = operator(ops.replace_all)


@dataclass(frozen=True)
class ClearingSettings(CrowdingSettings):
    """``method="clearing"``: Pétrowski's clearing, with one winner in each niche."""

    radius_share: float = number(0.1, above=0)
    propose: Callable[..., Floats] = operator(ops.breed_winners)
    survive: Callable[..., ops.Group] = operator(ops.keep_winners)


@dataclass(frozen=True)
class CrowdingDESettings(ClassicSettings):
    """``method="crowding_de"``: Thomsen's crowding differential evolution."""

    scale: float = number(0.5, above=0)
    """The factor on a difference, which papers call F."""
    crossover_rate: float = number(0.9, 0, 1)
    """The chance that a coordinate comes from the mutant, which papers call CR."""
    neighbours: int | None = whole(None, 3)
    """A mutant is made from three of this many nearest points. ``None`` means all."""
    window: int | None = whole(None)
    """A child meets the nearest of this many individuals. ``None`` means all."""
    propose: Callable[..., Floats] = operator(ops.add_differences)
    survive: Callable[..., ops.Group] = operator(ops.replace_nearest)


@dataclass(frozen=True)
class NeighbourhoodDESettings(CrowdingDESettings):
    """``method="neighbourhood_de"``: crowding DE with Qu, Suganthan and Liang's mutation."""

    neighbours: int = whole(10, 3)


@dataclass(frozen=True)
class RingPSOSettings(ClassicSettings):
    """``method="ring_pso"``: Li's ring topology. The population is the personal bests."""

    constriction: float = number(0.729844, 0)
    """The factor that damps the velocity at each step."""
    pull: float = number(2.05, 0)
    """The strength of the pulls towards a particle's own best and towards its leader."""
    propose: Callable[..., Floats] = operator(ops.follow_the_ring)
    survive: Callable[..., ops.Group] = operator(ops.replace_own)


def search(objective: Objective, settings: ClassicSettings, rng: np.random.Generator) -> Search:
    """The loop of all seven. It works in the unit cube, so that distances suit any box."""
    to_box = objective.box.from_unit
    x = rng.random((settings.population, objective.box.n_dims))
    fitness = objective(to_box(x))
    trail = [x, x]
    for generation in itertools.count():
        top = best_apart(x, fitness, settings.radius_share)
        yield Step(**objective.report(to_box(x), fitness, to_box(x[top]), fitness[top]))
        if generation == settings.generations:
            break

        proposed = settings.propose((x, fitness), trail, settings, rng)
        children = checked("propose", proposed, x.shape, "fiu", "a child for each row").clip(0, 1.0)
        trail = [trail[-1], children]
        new = children, objective(to_box(children))
        x, fitness = settings.survive((x, fitness), new, settings, rng)
    return f"Made {settings.generations} generations."


METHODS = {
    "sharing": Method(SharingSettings, search),
    "clearing": Method(ClearingSettings, search),
    "crowding": Method(CrowdingSettings, search),
    "rts": Method(RTSSettings, search),
    "crowding_de": Method(CrowdingDESettings, search),
    "neighbourhood_de": Method(NeighbourhoodDESettings, search),
    "ring_pso": Method(RingPSOSettings, search),
}
