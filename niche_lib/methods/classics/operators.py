"""The classics' ways to propose children, and to choose who survives. All see the unit cube."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from niche_lib.core import Box, Floats
from niche_lib.core.geometry import best_apart
from niche_lib.methods.shared.genetics import above_worst, breed, roulette
from niche_lib.methods.shared.swarm import attraction, remember_best

if TYPE_CHECKING:  # the settings import these operators, as their defaults
    from niche_lib.methods.classics import (
        ClassicSettings,
        ClearingSettings,
        CrowdingDESettings,
        CrowdingSettings,
        RingPSOSettings,
        RTSSettings,
        SharingSettings,
    )

Group = tuple[Floats, Floats]  # points as rows, and their fitness


def _breed(parents: Floats, settings: CrowdingSettings, rng: Generator) -> Floats:
    return breed(parents, settings, Box.from_bounds([(0, 1)] * parents.shape[1]), rng)


def shared_weights(x: Floats, fitness: Floats, radius: float, power: float) -> Floats:
    """Fitness, scaled from 0 to 1 and raised to ``power``, over the size of the crowd nearby."""
    height = above_worst(fitness)
    crowd: Floats = np.maximum(1 - cdist(x, x) / radius, 0).sum(axis=1)
    return (height / (height.max() or 1)) ** power / crowd


def breed_by_sharing(
    old: Group, trail: list[Floats], settings: SharingSettings, rng: Generator
) -> Floats:
    """Parents are drawn by their shared fitness."""
    weights = shared_weights(*old, settings.radius_share, settings.power)
    return _breed(old[0][roulette(weights, rng)], settings, rng)


def cleared_weights(x: Floats, fitness: Floats, radius: float) -> Floats:
    """The winner of each niche keeps its fitness, measured from the worst. The rest get 0."""
    return above_worst(fitness) * np.isin(np.arange(len(x)), best_apart(x, fitness, radius))


def breed_winners(
    old: Group, trail: list[Floats], settings: ClearingSettings, rng: Generator
) -> Floats:
    """Parents are drawn by their cleared fitness."""
    weights = cleared_weights(*old, settings.radius_share)
    return _breed(old[0][roulette(weights, rng)], settings, rng)


def breed_everyone(
    old: Group, trail: list[Floats], settings: CrowdingSettings, rng: Generator
) -> Floats:
    """Shuffle the population in place, so that rows 0 and 1 are a random pair, and so on."""
    x, fitness = old
    order = rng.permutation(len(x))
    x[:], fitness[:] = x[order], fitness[order]
    return _breed(x, settings, rng)


def add_differences(
    old: Group, trail: list[Floats], settings: CrowdingDESettings, rng: Generator
) -> Floats:
    """DE/rand/1/bin: each point is crossed with ``a + scale * (b - c)``, made of three others."""
    x = old[0]
    others = np.argsort(cdist(x, x), axis=1)[:, 1:][:, : settings.neighbours]
    a, b, c = x[rng.permuted(others, axis=1)[:, :3].T.astype(int)]
    taken = rng.random(x.shape) < settings.crossover_rate
    taken[np.arange(len(x)), rng.integers(x.shape[1], size=len(x))] = True  # one at least
    return np.where(taken, a + settings.scale * (b - c), x)


def follow_the_ring(
    old: Group, trail: list[Floats], settings: RingPSOSettings, rng: Generator
) -> Floats:
    """Move each particle. It follows the best memory in its own row and the two beside it."""
    best, fitness = old
    before, now = trail
    ring = np.add.outer(np.arange(len(best)), [0, -1, 1]) % len(best)
    leaders = best[ring[np.arange(len(best)), fitness[ring].argmax(axis=1)]]
    pulls = attraction(now, best, settings.pull, rng) + attraction(now, leaders, settings.pull, rng)
    return np.asarray(now + settings.constriction * (now - before + pulls))


def replace_all(old: Group, new: Group, settings: ClassicSettings, rng: Generator) -> Group:
    """The children are the next generation."""
    return new


def keep_winners(old: Group, new: Group, settings: ClearingSettings, rng: Generator) -> Group:
    """The winners that are fitter than the mean take the places of the worst children."""
    elite = cleared_weights(*old, settings.radius_share) > above_worst(old[1]).mean()
    rest = np.argsort(new[1], kind="stable")[elite.sum() :]
    return np.vstack([old[0][elite], new[0][rest]]), np.r_[old[1][elite], new[1][rest]]


def replace_own(old: Group, new: Group, settings: ClassicSettings, rng: Generator) -> Group:
    """A child takes its own row, if it is fitter."""
    return remember_best(*old, *new)


def replace_parent(old: Group, new: Group, settings: ClassicSettings, rng: Generator) -> Group:
    """Two children are matched with their parents, by least total distance. The fitter stays."""
    own = np.arange(len(old[0]))
    mate = np.minimum(own ^ 1, own[-1])  # 0 with 1, 2 with 3; an odd one out with itself
    straight = np.linalg.norm(old[0] - new[0][own], axis=1)
    crossed = np.linalg.norm(old[0] - new[0][mate], axis=1)
    rival = np.where(crossed + crossed[mate] < straight + straight[mate], mate, own)
    return remember_best(*old, new[0][rival], new[1][rival])


def replace_nearest(
    old: Group, new: Group, settings: RTSSettings | CrowdingDESettings, rng: Generator
) -> Group:
    """Each child in turn meets the nearest of ``window`` random rows. The fitter stays."""
    x, fitness = old[0].copy(), old[1].copy()
    windows = rng.permuted(np.tile(np.arange(len(x)), (len(x), 1)), axis=1)[:, : settings.window]
    for child, child_fitness, window in zip(*new, windows, strict=True):
        rival = window[((x[window] - child) ** 2).sum(axis=1).argmin()]
        if child_fitness > fitness[rival]:
            x[rival], fitness[rival] = child, child_fitness
    return x, fitness
