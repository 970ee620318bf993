"""Right answers and typical mistakes for chapter 02."""

import math

import numpy as np

from niche_lib import find_optima


def exponential_entry_by_entry(distance, radius, minimum):
    return np.vectorize(lambda d: minimum ** (1 - d / radius) if d < radius else 1.0)(distance)


def all_tournaments_at_once(fitness, size, rng):
    rivals = rng.choice(len(fitness), (size, len(fitness)))
    return [max(column, key=lambda row: fitness[row]) for column in rivals.T.tolist()]


def farthest_from_scratch(candidates, niches, n):
    taken = list(niches)
    for _ in range(n):
        taken.append(
            max(candidates, key=lambda c: min([math.inf, *(math.dist(c, t) for t in taken)]))
        )
        yield tuple(taken[-1])


def climb_from_a_coarse_grid(f, bounds, budget, rng):
    axis = np.linspace(0, 1, 26)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1)
    height = f(grid.reshape(-1, 2)).reshape(26, 26)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(height, 1), (3, 3))
    for point in grid[height == around.max(axis=(2, 3))][:22]:
        for step in (0.02, 0.012, 0.007, 0.004):
            tries = np.clip(point + step * np.mgrid[-1:2, -1:2].reshape(2, -1).T, 0, 1)
            point = tries[np.argmax(f(tries))]
        yield point


def the_librarys_own(f, bounds, budget, rng):
    return find_optima(f, bounds, "sequential_niche", maximize=True, max_evals=budget)


RIGHT = {
    "by_hand": [
        lambda: {
            "evaluations": np.int64(20),
            "inside": 20 * 0.8**3,
            "radius": math.sqrt(3) / 4,
            "modified": 32 * 0.5**2 * 0.75**2,
        }
    ],
    "exponential": [exponential_entry_by_entry],
    "tournament": [all_tournaments_at_once],
    "farthest_first": [farthest_from_scratch],
    "conclusions": [
        lambda: {
            "height": np.float64(0.7312),
            "hurt": "Roulette",
            "cheaper": "tournament ",
            "higher": "TOURNAMENT",
        }
    ],
    "find_peaks": [climb_from_a_coarse_grid],
}

WRONG = {
    "by_hand": [
        ("4.5", "8", "nearest niche only"),
        ("0.43", "0.25", "half a cell's side"),
        ("10.24", "8.192", "not an extra one"),
        ('"evaluations": 20', '"evaluations": 60', "distances alone"),
    ],
    "exponential": [
        ("np.maximum(radius - distance, 0)", "(radius - distance)", "keeps growing"),
        ("np.maximum(radius - distance, 0)", "np.minimum(distance, radius)", "inside out"),
        ("0) / radius", "0)", "Divide by the radius"),
        ("np.log(", "np.log10(", "natural logarithm"),
    ],
    "tournament": [
        (lambda fitness, size, rng: [rng.integers(len(fitness))] * len(fitness), "fresh"),
        ("integers(0, n, size)", "integers(0, n - 1, size)", "never takes part"),
        ("np.argmax", "np.argmin", "least fit"),
        ("rng.integers(0, n, size)", "rng.permutation(n)[:size]", "meet itself"),
        ("rivals[np.argmax(fitness[rivals])]", "np.argmax(fitness[rivals])", "among the rivals"),
    ],
    "farthest_first": [
        (".min(axis=1, initial=np.inf)", ".sum(axis=1)", "not a sum"),
        ("np.minimum(gaps, np", "np.minimum(np.inf, np", "forgot the niche"),
        ("picked[-1], axis=1))", "picked[-1], axis=1) * 99)", "Update the gaps"),
        (", initial=np.inf", "", "ValueError"),
        ("niches, axis=2", "niches, ord=1, axis=2", "Euclidean"),
    ],
    "conclusions": [
        ('"cheaper": "tournament"', '"cheaper": "roulette"', "One seed is not enough"),
        ('"hurt": "roulette"', '"hurt": "tournament"', "its own height"),
        ("0.75", "100.75", "offset taken off"),
    ],
    "find_peaks": [
        (the_librarys_own, "barred"),
        (lambda f, bounds, budget, rng: f(rng.random((budget + 1, 2))), "over the budget"),
        (lambda f, bounds, budget, rng: rng.random((16, 2)), "need more climbing"),
        (lambda f, bounds, budget, rng: rng.random((400, 2)), "Keep the best one from each"),
    ],
}
