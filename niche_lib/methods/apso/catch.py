"""The points that acceleration PSO has captured, and which of them are worth reporting."""

import numpy as np

from niche_lib.core import Floats, Objective
from niche_lib.core.geometry import best_apart


def neighbours(point: Floats, captured: Floats, step: Floats) -> Floats:
    """Points one ``step`` away: both ways along each axis, and towards the nearest capture."""
    directions = np.vstack([np.eye(len(point)), -np.eye(len(point))])
    offsets = (captured - point) / step
    distances = np.linalg.norm(offsets, axis=1)
    if len(captured) and distances.min() > 0:
        directions = np.vstack([directions, offsets[distances.argmin()] / distances.min()])
    return point + step * directions


class Catch:
    """The paper's collection G, as ``x``. With ``confirm``, a capture must prove to be a peak."""

    def __init__(self, objective: Objective, radius: Floats, confirm: bool) -> None:
        self._objective = objective
        self._confirm = confirm
        self._step = radius / 2
        nowhere = np.empty((0, len(radius)))
        self.x = nowhere
        self._kept, self._kept_fitness = nowhere, np.empty(0)
        self._top, self._top_fitness = nowhere, -np.inf

    def notice(self, point: Floats, fitness: float) -> None:
        """Remember the best point seen, which is an answer even before any capture."""
        if fitness > self._top_fitness:
            self._top, self._top_fitness = point[None], fitness

    def add(self, point: Floats, fitness: float, slack: float) -> None:
        """Capture a point. A neighbour that is better by ``slack`` or less does not refute it."""
        if not self._confirm or self._beats_neighbours(point, fitness, slack):
            x, values = np.vstack([self._kept, point]), np.append(self._kept_fitness, fitness)
            distinct = best_apart(x / self._step, values, 1.0)
            self._kept, self._kept_fitness = x[distinct], values[distinct]
        self.x = np.vstack([self.x, point])

    def optima(self) -> tuple[Floats, Floats]:
        """The distinct points to report, and their fitness."""
        x, fitness = self._kept, self._kept_fitness
        if self._confirm and self._top_fitness > fitness.max(initial=-np.inf):
            apart = np.linalg.norm((x - self._top) / self._step, axis=1) > 1
            return np.vstack([self._top, x[apart]]), np.append(self._top_fitness, fitness[apart])
        return x, fitness

    def _beats_neighbours(self, point: Floats, fitness: float, slack: float) -> bool:
        probes = self._objective.box.clip(neighbours(point, self.x, self._step))
        if len(probes) > self._objective.remaining:
            return False
        around = self._objective(probes)
        # On a plateau nothing is better, but nothing is worse either.
        return bool((around <= fitness + slack).all() and (around < fitness - slack).any())
