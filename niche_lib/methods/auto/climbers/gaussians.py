"""The steps of an evolution strategy that learns the shape of its hill, for many climbs at once.

This is the matrix adaptation form of CMA-ES (Beyer and Sendhoff, "Simplify Your Covariance
Matrix Adaptation Evolution Strategy"), which needs no eigenvectors.
"""

import numpy as np
from numpy.random import Generator

from niche_lib.core import Floats, Ints

DAMPING = 2.0  # it keeps the step size from leaping in one generation
HASTE = 1.5  # the shape learns this much faster than usual, which even samples allow


def usual_offspring(n_dims: int) -> int:
    """The samples in a generation: an even number, at least CMA-ES's ``4 + 3 ln n``."""
    return 2 * int(2.5 + 2 * np.log(n_dims))


class Gaussians:
    """A normal distribution for each search. A sample is ``mean + normal @ shape``."""

    def __init__(self, means: Floats, step_sizes: Floats, offspring: int) -> None:
        n = means.shape[1]
        self.means = means
        self.paths = np.zeros_like(means)
        self.offspring = offspring
        self.shapes = step_sizes[:, None, None] * np.eye(n)
        # The weights and learning rates of Hansen, "The CMA Evolution Strategy: A Tutorial".
        weights = np.log((offspring + 1) / 2) - np.log(np.arange(1, offspring // 2 + 1))
        self.weights = weights / weights.sum()
        parents = 1 / (self.weights**2).sum()
        self.path_rate = (parents + 2) / (parents + n + 5)
        self.path_gain = np.sqrt(parents * self.path_rate * (2 - self.path_rate))
        self.rank_one = 2 / ((n + 1.3) ** 2 + parents)
        rank_many = 2 * (parents - 1.75 + 1 / parents) / ((n + 2) ** 2 + parents)
        self.rank_many = min(1 - self.rank_one, HASTE * rank_many)
        self.unlearn = min(self.rank_many, (1 - self.rank_one - self.rank_many) / n)
        self.random_length = np.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n))

    def learn(self, ranked_normals: Floats) -> None:
        """Move to the better samples, stretch the way they lay, and shrink the way the worse lay."""
        chosen = ranked_normals[:, : len(self.weights)]
        worst = ranked_normals[:, ::-1][:, : len(self.weights)]
        worst = worst / np.sqrt((worst**2).mean(axis=2, keepdims=True))  # only directions count
        shift = self.weights @ chosen
        self.means = self.means + (shift[:, None] @ self.shapes)[:, 0]
        self.paths = (1 - self.path_rate) * self.paths + self.path_gain * shift
        stretch = (
            (1 - self.rank_one / 2 - self.rank_many / 2) * np.eye(shift.shape[1])
            + self.rank_one / 2 * self.paths[:, :, None] * self.paths[:, None]
            + self.rank_many / 2 * (chosen.mT * self.weights) @ chosen
            + self.unlearn / 2 * (np.eye(shift.shape[1]) - (worst.mT * self.weights) @ worst)
        )
        # Steps that keep pointing one way are too short; steps that cancel out are too long.
        straightness = np.linalg.norm(self.paths, axis=1) / self.random_length - 1
        growth = np.exp(np.minimum(self.path_rate / DAMPING * straightness, 1 / DAMPING))
        self.shapes = growth[:, None, None] * stretch @ self.shapes

    def step_sizes(self) -> Floats:
        """The largest standard deviation of each distribution along an axis."""
        return np.asarray(np.sqrt((self.shapes**2).sum(axis=1).max(axis=1)))

    def keep(self, which: Ints) -> None:
        """Drop all the other distributions."""
        self.means = self.means[which]
        self.shapes = self.shapes[which]
        self.paths = self.paths[which]


def even_normals(count: int, offspring: int, n: int, rng: Generator) -> Floats:
    """Normal samples at right angles to each other, and their opposites: they leave fewer gaps."""
    half = offspring // 2
    q, r = np.linalg.qr(rng.standard_normal((count, half // n + 1, n, min(n, half))))
    axes = (q * np.sign(r.diagonal(0, 2, 3))[:, :, None]).mT.reshape(count, -1, n)[:, :half]
    return np.asarray(np.hstack([axes, -axes]) * np.sqrt(rng.chisquare(n, (count, offspring, 1))))
