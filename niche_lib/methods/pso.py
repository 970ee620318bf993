"""Plain particle swarm optimisation. Everyone follows one leader, so it finds one optimum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Method, Objective, Search, Settings, Step
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import number, operator, whole
from niche_lib.methods.shared.swarm import attraction, limit_speed, random_velocity, remember_best

__all__ = ["METHOD", "PSOSettings", "SwarmStep", "global_leader", "search"]


def global_leader(best: Floats, best_fitness: Floats) -> Floats:
    """The point that each particle follows: for all of them, the best that anyone has seen."""
    return np.broadcast_to(best[np.argmax(best_fitness)], best.shape)


@dataclass(frozen=True)
class PSOSettings(Settings):
    """The settings of ``method="pso"``."""

    population: int = whole(30, 2, MAX_POPULATION)
    """The number of particles."""
    iterations: int = whole(200, 0)
    """The number of moves."""
    inertia: float = number(0.729, 0)
    """The share of its velocity that a particle keeps."""
    cognitive: float = number(1.49445, 0)
    """The strength of the pull towards a particle's own best."""
    social: float = number(1.49445, 0)
    """The strength of the pull towards its leader."""
    max_speed: float = number(1.0, above=0)
    """The speed limit, as a share of each side of the box. Beware of 0.5: a particle that
    leaves a wall at full speed then lands on the exact centre, where many test functions peak."""
    leaders: Callable[[Floats, Floats], Floats] = operator(global_leader)
    """Chooses whom each particle follows."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SwarmStep(Step):
    """A snapshot of a swarm."""

    velocity: Floats
    """The move that brought each particle here."""
    best: Floats
    """Each particle's personal best."""


def search(objective: Objective, settings: PSOSettings, rng: np.random.Generator) -> Search:
    """Fly the swarm, and report the best point seen."""
    box = objective.box
    x = box.sample(settings.population, rng)
    velocity = random_velocity(len(x), box, settings.max_speed / 2, rng)
    best, best_fitness = x, np.full(len(x), -np.inf)
    for _ in range(settings.iterations + 1):
        fitness = objective(x)
        best, best_fitness = remember_best(best, best_fitness, x, fitness)
        top = [np.argmax(best_fitness)]
        state = objective.report(x, fitness, best[top], best_fitness[top])
        yield SwarmStep(**state, velocity=velocity, best=best)

        velocity = (
            settings.inertia * velocity
            + attraction(x, best, settings.cognitive, rng)
            + attraction(x, settings.leaders(best, best_fitness), settings.social, rng)
        )
        velocity = limit_speed(velocity, box, settings.max_speed)
        x = box.clip(x + velocity)
    return f"The swarm made its {settings.iterations} moves."


METHOD = Method(PSOSettings, search)
