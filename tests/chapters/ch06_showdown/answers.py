"""Right answers and typical mistakes for chapter 06."""

import itertools
from functools import cache
from statistics import fmean

import numpy as np
from scipy.stats import qmc

from niche_lib import find_optima, problems
from niche_lib.evaluation import count_optima, holm, mean


def by_computer():
    meetings = np.subtract.outer([3, 5, 5, 6, 6], [2, 3, 5, 6])
    return {
        "holm": holm([0.01, 0.02, 0.025, 0.3])[2],
        "running_time": (400 + 700 + 3 * 1000) / 2,
        "effect_size": (np.sign(meetings).mean() + 1) / 2,
    }


def bootstrap_by_sorting(scores, statistic, rng):
    n = len(scores)
    results = sorted(statistic(scores[rng.integers(n, size=n)]) for _ in range(2000))
    return results[50], results[-51]


def permutation_by_masks(a, b):
    scores, extreme = [*a, *b], []
    for is_a in itertools.product([True, False], repeat=len(scores)):
        if sum(is_a) == len(a):
            groups = [
                [s for s, m in zip(scores, is_a, strict=True) if m == side] for side in (0, 1)
            ]
            extreme.append(
                abs(fmean(groups[0]) - fmean(groups[1])) + 1e-9 > abs(fmean(a) - fmean(b))
            )
    return sum(extreme) / len(extreme)


def tuning_by_table(score, radii, tuning_seeds, test_seeds):
    radius = radii[np.argmax([sum(score(r, seed) for seed in tuning_seeds) for r in radii])]
    return [radius, fmean(score(radius, seed) for seed in test_seeds)]


def halton_from_scipy(numbers, n_dims):
    return qmc.Halton(n_dims, scramble=False).random(max(numbers) + 1)[numbers]


@cache
def by_experiment():
    """The experiment itself, so that the sealed conclusions are held to the real method."""
    points = halton_from_scipy(np.arange(800), 2)
    even = {"starts": lambda numbers, n_dims, rng: points[numbers]}

    def peaks(number, seed, **options):
        problem = problems.landscape(number, 2, 12)
        result = find_optima(problem, method="multistart", max_evals=800, rng=seed, **options)
        return count_optima(result, problem).found

    different = len({peaks(0, seed, **even) for seed in range(10)})
    gain = mean([peaks(k, k, **even) - peaks(k, k) for k in range(30)])
    return {
        "different_scores": different,
        "vary": "landscape" if different == 1 else "seed",
        "mean_gain": gain.value,
        "verdict": "better" if gain.low > 0 else "unclear",
    }


def wide_compass_from_a_grid(f, bounds, budget, rng):
    grid = (np.indices((12, 12, 12)).reshape(3, -1).T + 0.5) / 12
    height = f(grid)
    tops = [i for i in np.argsort(-height)[:300] if height[i] == height[near(grid, i)].max()]
    moves = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
    for point in grid[tops[:16]]:
        for step in np.geomspace(0.05, 0.005, 18):
            tries = np.clip(point + step * moves, 0, 1)
            point = tries[np.argmax(f(tries))]
        yield point


def near(grid, i):
    return np.linalg.norm(grid - grid[i], axis=1) < 0.12


def the_sceptic(f, bounds, budget, rng):
    return find_optima(f, bounds, "grid", maximize=True, vectorized=True, max_evals=budget, rng=rng)


RIGHT = {
    "by_hand": [by_computer],
    "bootstrap_interval": [bootstrap_by_sorting],
    "permutation_p": [permutation_by_masks],
    "tuned_score": [tuning_by_table],
    "halton": [halton_from_scipy],
    "conclusions": [by_experiment],
    "find_peaks": [wide_compass_from_a_grid],
}

WRONG = {
    "by_hand": [
        ("0.675", "0.55", "half a win"),
        ("2050", "550", "failed runs"),
        ("0.06", "0.05", "may not be lower"),
    ],
    "bootstrap_interval": [
        (
            "rng.choice(scores, size=(2000, len(scores)), replace=True)",
            "[rng.permutation(scores) for _ in range(2000)]",
            "with replacement",
        ),
        ("np.percentile(results", "np.percentile(scores", "spread of single runs"),
        ("[2.5, 97.5]", "[5, 95]", "90% interval"),
        ("[2.5, 97.5]", "[0.025, 0.975]", "from 0 to 100"),
        ("statistic(resample)", "resample.mean()", "freak run"),
    ],
    "permutation_p": [
        ("np.abs(gaps)", "np.array(gaps)", "one direction"),
        ("- 1e-9", "+ 1e-9", "true deal must count"),
        ("abs(a.mean() - b.mean())", "a.mean() - b.mean()", "named first"),
        (" - 1e-9", "", "split the ties"),
    ],
    "tuned_score": [
        ("for seed in seeds]", "for seed in seeds if score(radius, seed) > 0]", "left out"),
        ("typical(radius, tuning_seeds)", "typical(radius, test_seeds)", "looking at the test"),
        ("typical(chosen, test_seeds)", "typical(chosen, tuning_seeds)", "Report the test seeds"),
    ],
    "halton": [
        ("0.0, 1 / base", "0.0, 1", "not 1"),
        ("while k > 0", "if k > 0", "only the last digit"),
        ("[2, 3, 5, 7, 11, 13]", "[2, 2, 2, 2, 2, 2]", "diagonal"),
        ("[2, 3, 5, 7, 11, 13]", "[2, 3, 4, 5, 6, 7]", "primes"),
    ],
    "conclusions": [
        ('"landscape"', '"seed"', "second seed"),
        ("1.0", "-1.0", "Halton less random"),
        ('"better"', '"unclear"', "interval of their mean"),
    ],
    "find_peaks": [
        ("f.left //", "budget //", "over the budget"),
        (
            "np.clip(rng.normal(centre, width, (size, 3)), 0, 1)",
            "rng.normal(centre, width, (size, 3))",
            "outside the bounds",
        ),
        (the_sceptic, "barred"),
    ],
}
