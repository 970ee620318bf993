"""Right answers and typical mistakes for chapter 00."""

import math
from functools import cache

import numpy as np

from niche_lib import iterate, problems


def sharing_with_loops(points, fitness, radius):
    for here, value in zip(points, fitness, strict=True):
        near = [math.dist(here, there) for there in points if math.dist(here, there) < radius]
        yield value / sum(1 - distance / radius for distance in near)


def ring_by_rolling(best, best_fitness):
    shift = np.argmax([np.roll(best_fitness, by) for by in (1, 0, -1)], axis=0) - 1
    return best[(np.arange(len(best)) + shift) % len(best)]


def crowding_child_by_child(parents, parent_fitness, children, child_fitness):
    survivors = []
    for a in reversed(range(0, len(parents), 2)):
        meetings = min(
            ([(a, a), (a + 1, a + 1)], [(a + 1, a), (a, a + 1)]),
            key=lambda pairs: sum(math.dist(parents[p], children[c]) for p, c in pairs),
        )
        for p, c in meetings:
            rivals = (parents[p], parent_fitness[p]), (children[c], child_fitness[c])
            survivors.append(max(rivals, key=lambda rival: rival[1]))
    return list(zip(*survivors, strict=True))


def best_two_of_the_family(parents, parent_fitness, children, child_fitness):
    fitness = np.r_[parent_fitness, child_fitness]
    keep = np.argsort(-fitness)[: len(parents)]
    return np.r_[parents, children][keep], fitness[keep]


def climb_from_a_grid(f, bounds, budget, rng):
    axis = np.linspace(0, 1, 40)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1)
    height = f(grid.reshape(-1, 2)).reshape(40, 40)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(height, 1), (3, 3))
    for point in grid[height == around.max(axis=(2, 3))][:24]:
        for step in np.geomspace(0.02, 0.002, 10):
            tries = np.clip(point + step * np.mgrid[-1:2, -1:2].reshape(2, -1).T, 0, 1)
            point = tries[np.argmax(f(tries))]
        yield tuple(point)


@cache
def by_experiment():
    """The experiment itself, so that the sealed conclusions are held to the real GA."""

    def census(problem, **options):
        options |= {"method": "ga", "population": 60, "generations": 150}
        ends = [list(iterate(problem, rng=seed, **options))[-1].population for seed in range(10)]
        return np.array([np.histogram(end, bins=5, range=(0, 1))[0] for end in ends])

    def sharing(radius):
        return lambda x, fitness: fitness / np.clip(1 - np.abs(x - x.T) / radius, 0, 1).sum(axis=1)

    def occupied(radius):
        return np.count_nonzero(census(problems.equal_peaks, weights=sharing(radius)))

    radius = max([0.001, 0.5, 0.1], key=occupied)
    counts = {
        "Sharing": census(problems.decreasing_peaks, weights=sharing(radius)),
        "Crowding": census(
            problems.decreasing_peaks,
            select=lambda weights, rng: rng.permutation(60),
            survive=lambda *family: map(np.array, crowding_child_by_child(*family)),
        ),
    }
    return {
        "even_spread": min(counts, key=lambda name: counts[name].mean(axis=0).std()),
        "best_radius": radius,
        "peaks_with_sharing": np.median(np.count_nonzero(counts["Sharing"], axis=1)),
        "peaks_with_crowding": np.median(np.count_nonzero(counts["Crowding"], axis=1)),
    }


RIGHT = {
    "by_hand": [
        lambda: {
            "velocity": 0.5 * 0.1 + 1.5 * 0.4 * 0.1 + 1.5 * 0.8 * 0.5,
            "false": np.int64(3),
            "duplicate": 1.0,
            "missed": 5 - 2,
            "found": 2,
        }
    ],
    "shared_fitness": [sharing_with_loops],
    "ring_leaders": [ring_by_rolling],
    "crowding_survivors": [crowding_child_by_child],
    "conclusions": [by_experiment],
    "find_peaks": [climb_from_a_grid],
}

WRONG = {
    "by_hand": [
        ('"found": 2', '"found": 3', "Count the peaks"),
        ('"duplicate": 1', '"duplicate": 2', "first point on a peak is a find"),
        ("0.71", "0.91", "new position"),
    ],
    "shared_fitness": [
        ("np.maximum(0, 1 - distances / radius)", "(1 - distances / radius)", "stop at 0"),
        ("np.maximum(0, 1 - distances / radius)", "(distances < radius)", "whole 1"),
        (
            "return fitness / niche_counts",
            "with np.errstate(all='ignore'): return fitness / (niche_counts - 1)",
            "counts itself",
        ),
        ("points, axis=2", "points, ord=1, axis=2", "Euclidean"),
    ],
    "ring_leaders": [
        ("seats[np.argmax(best_fitness[seats])]", "np.argmax(best_fitness[seats])", "count from"),
        ("(i + 1) % n", "min(i + 1, n - 1)", "ring must close"),
        ("i - 1, i, ", "i - 1, ", "its own neighbourhood"),
        ("(i + 1) % n", "i + 1", "IndexError"),
    ],
    "crowding_survivors": [
        (best_two_of_the_family, "wherever they stand"),
        ("rows, partner)", "rows, rows)", "Match by distance"),
        ("> parent_fitness", ">= parent_fitness", "on a tie"),
        ("np.where(wins, child_fitness[rival], parent_fitness)", "parent_fitness", "kept its"),
    ],
    "conclusions": [
        ("0.1", "0.5", "neighbouring peaks share"),
        ('sharing": 4', 'sharing": 5', "about `decreasing_peaks`"),
        ('"crowding"', '"sharing"', "first peak's crowd"),
    ],
    "find_peaks": [
        ('"max_evals": budget', '"max_evals": 2 * budget', "over the budget"),
        ("peaks[:24]", "last.population", "Keep the best one from each"),
        ('"maximize": True', '"maximize": False', "looking for maxima"),
    ],
}
