"""Right answers and typical mistakes for chapter 04."""

import math
import statistics

import numpy as np

from niche_lib import find_optima


def cone_row_by_row(offset, strength, reach):
    pushes = []
    for row in offset:
        z = math.hypot(*row)
        pushes.append([strength * (1 - z / reach) * c / z if 0 < z < reach else 0 for c in row])
    return pushes


def median_without_numpy(unit):
    centre = [statistics.median(column) for column in zip(*unit, strict=True)]
    return statistics.median(math.dist(point, centre) for point in unit) / len(centre) ** 0.5


def zones_by_scale(x, captured, radius):
    scales = {}

    def gap(point, i):
        return max(abs(point - captured[i]) / radius)

    for i, point in enumerate(captured):
        owner = next((j for j in scales if gap(point, j) < 1.5 * scales[j]), i)
        scales[owner] = 2 * scales.get(owner, 0.5)
    return [any(gap(point, j) < scale for j, scale in scales.items()) for point in x]


def small_swarm_without_strays(f, bounds, budget, rng):
    options = {"population": 10, "radius": 0.08, "min_gain": 1e-3, "patience": 4}
    options |= {"first_inertia": 0.6, "uniform_mutation": "none", "max_evals": budget}
    return find_optima(lambda x: -f(x), bounds, "apso", vectorized=True, rng=rng, **options).x


RIGHT = {
    "by_hand": [
        lambda: {
            "diversity": np.mean([2, 2, 2, 6]) / 10,
            "position": 1 + 0.6 - 0.2,
            "radial": -2 / 0.625,
            "printed": 2 / 0.375,
        }
    ],
    "cone_push": [cone_row_by_row],
    "median_diversity": [median_without_numpy],
    "growing_zones": [zones_by_scale],
    "conclusions": [lambda: {"more_found": "Fixed", "fewer_false": "growing", "better_reach": 2.0}],
    "find_peaks": [small_swarm_without_strays],
}

WRONG = {
    "by_hand": [
        ("5.33", "3.2", "cubed the distance"),
        ("-3.2", "3.2", "Which way is away"),
        ("1.4", "1.6", "has the kick"),
    ],
    "cone_push": [
        ("size * offset", "-size * offset", "That is a pull"),
        (" / np.where(distance > 0, distance, 1)", "", "pure direction"),
        ("np.maximum(0, 1 - distance / reach)", "(1 - distance / reach)", "Cut it off"),
        ("distance, 1)", "distance, np.nan)", "zero by zero"),
    ],
    "median_diversity": [
        ("unit, axis=0", "unit", "its own median"),
        ("np.sqrt(unit.shape[1])", "unit.shape[1]", "is shorter"),
        ("np.median(distances)", "np.mean(distances)", "stray inflates"),
        ("np.median(unit", "np.mean(unit", "stray drags"),
    ],
    "growing_zones": [
        ("< size)", "<= size)", "exactly one radius"),
        ("break", "pass", "no zone of its own"),
        ("2 * sizes[j]", "2 * radius", "present radius"),
        ("sizes[j] = 2 * sizes[j]", "sizes[j] *= 2", "share one array"),
        (".all(axis=1)", ".any(axis=1)", "along every axis"),
    ],
    "conclusions": [
        (": 2", ": 8", "swarm settle"),
        ('"growing"', '"fixed"', "keep their rims"),
        ('"fixed"', '"growing"', "swallow"),
    ],
    "find_peaks": [
        ('"max_evals": budget', '"max_evals": 2 * budget', "over the budget"),
        ('"maximize": True', '"maximize": False', "looking for maxima"),
        ('"apso", rng=rng, **call, **thrift', '"spso", rng=rng, **call', "barred"),
        (", **thrift", "", "Optima were missed"),
    ],
}
