"""The parts that every particle swarm shares."""

import numpy as np

from niche_lib.core import Box, Floats

__all__ = ["attraction", "limit_speed", "random_velocity", "remember_best"]


def attraction(x: Floats, target: Floats, strength: float, rng: np.random.Generator) -> Floats:
    """A pull from ``x`` towards ``target``, with a fresh random factor for each coordinate."""
    return strength * rng.random(x.shape) * (target - x)


def remember_best(
    best: Floats, best_fitness: Floats, x: Floats, fitness: Floats
) -> tuple[Floats, Floats]:
    """Each particle's personal best, after it has visited ``x``."""
    better = fitness > best_fitness
    return np.where(better[:, None], x, best), np.where(better, fitness, best_fitness)


def random_velocity(n: int, box: Box, share: float, rng: np.random.Generator) -> Floats:
    """Velocities drawn uniformly up to ``share`` of each side, in either direction."""
    return share * box.width * rng.uniform(-1, 1, (n, box.n_dims))


def limit_speed(velocity: Floats, box: Box, share: float) -> Floats:
    """Cut each component of the velocity to ``share`` of that side of the box."""
    limit = share * box.width
    return np.minimum(np.maximum(velocity, -limit), limit)
