"""The parts that every particle swarm shares."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from niche_lib.core import Box, Floats, Step

__all__ = ["attraction", "limit_speed", "random_velocity", "remember_best"]


class Steering(Protocol):
    """What ``Swarm.steer`` reads from a method's settings."""

    @property
    def inertia(self) -> float: ...
    @property
    def cognitive(self) -> float: ...
    @property
    def social(self) -> float: ...
    @property
    def max_speed(self) -> float: ...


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
    return np.clip(velocity, -share * box.width, share * box.width)


@dataclass
class Swarm:
    """Particles: where each one is, its velocity, and the best place that it has been."""

    x: Floats
    velocity: Floats
    best: Floats
    best_fitness: Floats

    @classmethod
    def scattered(cls, n: int, box: Box, speed: float, rng: np.random.Generator) -> "Swarm":
        """``n`` particles at random places, with random velocities and no memory."""
        x = box.sample(n, rng)
        return cls(x, random_velocity(n, box, speed, rng), x, np.full(n, -np.inf))

    def remember(self, fitness: Floats) -> None:
        """Update the personal bests, given the fitness where the particles are."""
        self.best, self.best_fitness = remember_best(self.best, self.best_fitness, self.x, fitness)

    def steer(
        self, leaders: Floats, settings: Steering, box: Box, rng: np.random.Generator
    ) -> None:
        """Plain PSO's new velocity: some of the old one, and two pulls, within the speed limit."""
        velocity = (
            settings.inertia * self.velocity
            + attraction(self.x, self.best, settings.cognitive, rng)
            + attraction(self.x, leaders, settings.social, rng)
        )
        self.velocity = limit_speed(velocity, box, settings.max_speed)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SwarmStep(Step):
    """A snapshot of a swarm."""

    velocity: Floats
    """The move that brought each particle here."""
    best: Floats
    """Each particle's personal best."""
