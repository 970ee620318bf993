"""Right answers and typical mistakes for chapter 03."""

import itertools
import math
from functools import cache

import numpy as np

from niche_lib import find_optima, problems


def by_the_library():
    """The pencil-and-paper task, held to the real test."""
    from niche_lib.methods.shared.hill_valley import hill_valley

    table, asked = np.array([20, 18, 15, 12, 9, 2, 8, 11, 7, 1, 5, 4, 3]), []

    def f(x):
        asked.extend(x)
        return table[x[:, 0].astype(int)]

    x = np.array([12, 8, 4])
    valley = hill_valley(f, x[:, None], 0 * x[:, None], table[x], (0.25, 0.5, 0.75))
    leader = x[np.argmax(table[x] - 100 * ~valley)]
    return {"leader": leader, "samples": len(asked), "penalised": x[~valley]}


def middle_outwards(f, a, b, floor, spacing):
    points = np.linspace(a, b, math.floor(math.dist(a, b) / spacing) + 3)[1:-1]
    for point in sorted(points, key=lambda x: math.dist(x, (a + b) / 2)):
        if floor > f(point):
            return np.True_
    return np.False_


def depth_of_every_triple(heights):
    return max([0, *(min(a, c) - b for a, b, c in itertools.combinations(heights, 3))])


def unbeaten_on_their_hill(fitness, valley):
    rows = range(len(fitness))
    return [i for i in rows if not any(fitness[j] > fitness[i] and not valley(i, j) for j in rows)]


@cache
def by_experiment():
    """The experiment itself, so that the sealed conclusions are held to the real method."""

    def trials(samples):
        options = {"method": "asnpso", "preset": "paper", "subswarms": 7, "population": 15}
        runs = [
            find_optima(problems.decreasing_peaks, samples=samples, rng=seed, **options)
            for seed in range(3)
        ]
        return np.array([(len(run.x), run.nfev) for run in runs])

    eighths = np.array([4, 2, 6, 1, 3, 5, 7]) / 8
    lists = {"halves": eighths[:1], "quarters": eighths[:3], "thirds": [1 / 3, 2 / 3]}
    runs = {name: trials(samples) for name, samples in {**lists, "eighths": eighths}.items()}
    peaks, cost = (runs["eighths"] != trials(np.sort(eighths))).any(axis=0).tolist()
    answer = {f"with_{name}": np.median(rows[:, 0]) for name, rows in runs.items()}
    return {**answer, "order_changes": ["neither", "peaks", "cost", "both"][peaks + 2 * cost]}


def climb_from_a_grid(f, bounds, budget, rng):
    from scipy.ndimage import maximum_filter

    grid = (np.moveaxis(np.indices((12, 12, 12)), 0, -1) + 0.5) / 12
    height = f(grid.reshape(-1, 3)).reshape(12, 12, 12)
    for point in grid[height == maximum_filter(height, 3)][:12]:
        for step in np.geomspace(0.04, 0.003, 14):
            tries = np.clip(point + step * np.r_[np.eye(3), -np.eye(3), [[0, 0, 0]]], 0, 1)
            point = tries[np.argmax(f(tries))]
        yield tuple(point)


RIGHT = {
    "by_hand": [by_the_library],
    "adaptive_valley": [middle_outwards],
    "valley_depth": [depth_of_every_triple],
    "one_per_hill": [unbeaten_on_their_hill],
    "conclusions": [by_experiment],
    "find_peaks": [climb_from_a_grid],
}

WRONG = {
    "by_hand": [
        ("[4, 8]", "[4]", "does a sample land in it"),
        ('"samples": 7', '"samples": 9', "stops at its first dip"),
        ('"leader": 12', '"leader": 4', "before the penalty"),
    ],
    "adaptive_valley": [
        ("np.arange(1, n + 1) / (n + 1)", "np.linspace(0, 1, n)", "an end point"),
        ("1 + int", "int", "One sample is missing"),
        ("< floor", "<= floor", "plateau"),
        ("norm(b - a)", "norm(b - a, 1)", "Euclidean"),
        (
            "any(f(a + (b - a) * share) < floor for share in shares)",
            "min(f(a + (b - a) * share) for share in shares) < floor",
            "went on sampling",
        ),
    ],
    "valley_depth": [
        ("np.minimum(left_rim", "np.maximum(left_rim", "lower rim"),
        (lambda heights: min(heights[0], heights[-1]) - heights.min(), "from the ends"),
        (".max()", ".sum()", "not the sum"),
    ],
    "one_per_hill": [
        ("-fitness", "fitness", "worst point"),
        ("in kept)", "in kept[-1:])", "every seed"),
        ("if all(", "if any(", "kept nothing"),
    ],
    "conclusions": [
        ('"with_halves": 2', '"with_halves": 1', "next-door peaks"),
        ('"with_quarters": 4', '"with_quarters": 5', "last peak and the first"),
        ('"cost"', '"both"', "whether any sample dips"),
    ],
    "find_peaks": [
        ("budget // 3", "budget + 1", "over the budget"),
        ("peaks[:20]", "x", "Keep the best one from each"),
        ("rng.random((budget // 3, 3))", "rng.normal(size=(budget // 3, 3))", "outside the bounds"),
    ],
}
