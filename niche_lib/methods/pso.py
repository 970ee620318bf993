"""Plain particle swarm optimisation. Everyone follows one leader, so it finds one optimum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Method, Objective, Search, Settings
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import number, operator, whole
from niche_lib.methods.shared.swarm import Swarm, SwarmStep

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


def search(objective: Objective, settings: PSOSettings, rng: np.random.Generator) -> Search:
    """Fly the swarm, and report the best point seen."""
    box = objective.box
    swarm = Swarm.scattered(settings.population, box, settings.max_speed / 2, rng)
    for _ in range(settings.iterations + 1):
        fitness = objective(swarm.x)
        swarm.remember(fitness)
        top = [np.argmax(swarm.best_fitness)]
        state = objective.report(swarm.x, fitness, swarm.best[top], swarm.best_fitness[top])
        yield SwarmStep(**state, velocity=swarm.velocity, best=swarm.best)

        swarm.steer(settings.leaders(swarm.best, swarm.best_fitness), settings, box, rng)
        swarm.x = box.clip(swarm.x + swarm.velocity)
    return f"The swarm made its {settings.iterations} moves."


METHOD = Method(PSOSettings, search)
