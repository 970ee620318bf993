"""Right and wrong answers to the exercises of chapter 08."""

from collections import Counter
from functools import cache

import numpy as np
from scipy.optimize import minimize

from niche_lib import find_optima


def penalty_with_loops(values, limits, weight):
    rows = zip(values, limits, strict=True)
    return [value + sum(weight * g**2 for g in row if g > 0) for value, row in rows]


def postures_by_cosine(angles, within):
    alike = np.cos(np.radians(angles[:, None] - angles)).min(axis=2) > np.cos(np.radians(within))
    keep = np.ones(len(angles), dtype=bool)
    for i in range(len(angles)):
        keep[i] = not alike[i, :i][keep[:i]].any()
    return np.flatnonzero(keep)


def total_by_counter(seen):
    q = Counter(sum(column) for column in seen.T.tolist())
    return q.total() + (1 - 1 / len(seen)) * (q[1] ** 2 - q[1]) / (2 * q[2] + 2)


@cache
def by_experiment():
    def peaks(func, bounds, seed):
        result = find_optima(func, bounds, maximize=True, max_evals=2000, rng=seed)
        return result.x[result.fun > 0.999, 0]

    direct = [peaks(lambda x: np.sin(10 * np.log(x)), (1e-3, 1e3), seed) for seed in range(3)]
    return {
        "peaks": len(peaks(lambda u: np.sin(10 * u), np.log([1e-3, 1e3]), 0)),
        "found_directly": np.median([len(x) for x in direct]),
        "missed_end": "low" if np.median(direct[0]) > 1 else "high",
    }


def scout_with_scipy(f, bounds, budget, rng):
    middle = bounds.mean(axis=1)
    centre = minimize(lambda x: 1 / f(x), middle, method="Powell", bounds=bounds).x
    box = np.c_[centre - 1, centre + 1]
    return find_optima(f, box, maximize=True, vectorized=True, max_evals=f.left, rng=rng)


RIGHT = {
    "by_hand": [
        lambda: {"x": 1 - 1 / 100, "alias": 1 - 0.2, "optima": 30 * 24 / 18, "budget": 2400 / 0.25}
    ],
    "penalised": [penalty_with_loops],
    "distinct_postures": [postures_by_cosine],
    "estimate_total": [total_by_counter],
    "conclusions": [by_experiment],
    "find_peaks": [scout_with_scipy],
}

WRONG = {
    "by_hand": [
        ("9600", "2400", "one core's share"),
        ('"optima": 40', '"optima": 36', "missed by both"),
        ("0.99", "0.98", "factor of 2"),
    ],
    "penalised": [
        ("values + weight", "values - weight", "worse means higher"),
        ("np.maximum(0, limits)", "limits", "keeps the constraint"),
        ("offences**2", "offences", "must be squared"),
        ("(0, limits)", "(0, limits.sum(axis=1, keepdims=True))", "each by itself"),
    ],
    "distinct_postures": [
        (" + 180) % 360 - 180", ")", "long way round"),
        (".all(axis=1)", ".any(axis=1)", "One joint in common"),
        (
            "np.abs((angles[kept] - posture + 180) % 360 - 180)",
            "(posture - angles[kept]) % 360",
            "nearly a whole turn",
        ),
    ],
    "estimate_total": [
        ("n_seen + (", "(", "number unseen"),
        ("(n_runs - 1) / n_runs * ", "", "is missing"),
        ("finders == 2", "finders >= 2", "exactly two"),
    ],
    "conclusions": [
        ('"peaks": 22', '"peaks": 23', "on the wall"),
        ('directly": 14', 'directly": 22', "x itself"),
        ('"low"', '"high"', "above 100"),
    ],
    "find_peaks": [
        ("max_evals=f.left", "max_evals=budget", "over the budget"),
        ("np.c_[centre - 1, centre + 1]", "bounds", "does the island fill"),
        ("maximize=True", "maximize=False", "looking for maxima"),
    ],
}
