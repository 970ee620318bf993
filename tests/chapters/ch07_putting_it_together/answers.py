"""Right answers and typical mistakes for chapter 07."""

import math
from functools import cache

import numpy as np

from niche_lib import find_optima, problems
from niche_lib.core import Problem
from niche_lib.evaluation import count_optima


def leaders_with_loops(points, fitness, k):
    for i in sorted(range(len(points)), key=lambda i: -fitness[i]):
        by_distance = np.argsort([math.dist(points[i], there) for there in points])
        if all(fitness[i] > fitness[j] for j in by_distance[1 : k + 1]):
            yield i


def peak_by_cholesky(f, x):
    def gradient(g, at):
        return np.array([(g(at + e) - g(at - e)) / 2e-4 for e in 1e-4 * np.eye(len(at))])

    try:
        np.linalg.cholesky(-gradient(lambda y: gradient(f, y), x))
    except np.linalg.LinAlgError:
        return False
    return (abs(gradient(f, x)) < 1e-3).all()


def images_one_by_one(peaks):
    for peak in peaks.tolist():
        for j, value in enumerate(peak):
            image = (*peak[:j], 1 - value, *peak[j + 1 :])
            if all(math.dist(image, known) > 0.01 for known in peaks):
                yield image


@cache
def by_experiment():
    """The experiment itself, so that the sealed conclusions are held to the real method."""

    def ablate(problem, **options):
        return {
            part: [
                count_optima(find_optima(problem, rng=seed, **options, **{part: False}), problem)
                for seed in range(5)
            ]
            for part in ("screen", "echo", "newton", "broad")
        }

    def most_missed(tallies):
        return max(tallies, key=lambda part: sum(tally.missed for tally in tallies[part]))

    smooth = ablate(problems.landscape(3, n_dims=2, n_peaks=20), max_evals=2000)
    corners = [[1, 1], [1, -1], [-1, 1], [-1, -1]]
    creased = Problem(
        "v", lambda x: abs(abs(x) - 1).sum(1), [(-2, 2)] * 2, False, lambda _: corners
    )
    runs = [find_optima(creased, max_evals=8000, rng=seed, newton=False) for seed in range(5)]
    missed = np.mean([count_optima(run, creased).missed for run in runs])
    return {
        "smooth_needs": most_missed(smooth),
        "creased_needs_it": "yes" if missed > 1 else "no",
        "junk_without_screen": sum(tally.false + tally.duplicate for tally in smooth["screen"]),
    }


def climb_from_a_grid(f, bounds, budget, rng):
    grid = np.moveaxis(np.mgrid[:16, :16, :16] + 0.5, 0, -1) / 16
    height = f(grid.reshape(-1, 3)).reshape(16, 16, 16)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(height, 1), (3, 3, 3))
    moves = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
    for point in grid[height == around.max(axis=(3, 4, 5))][:40]:
        for step in np.geomspace(0.03, 0.003, 13):
            tries = np.clip(point + step * moves, 0, 1)
            point = tries[np.argmax(f(tries))]
        yield tuple(point)


RIGHT = {
    "by_hand": [lambda: {"newton": 2 + 4 / 40, "screen": "Climb", "isolation": 8.0, "start": 9.0}],
    "local_leaders": [leaders_with_loops],
    "is_peak": [peak_by_cholesky],
    "mirror_images": [images_one_by_one],
    "conclusions": [by_experiment],
    "find_peaks": [climb_from_a_grid],
}

WRONG = {
    "by_hand": [
        ('"start": 9', '"start": 14', "a higher one is its nearest"),
        ('"screen": "climb"', '"screen": "skip"', "rise at every step"),
        ("2.1}", "1.9}", "stepped downhill"),
    ],
    "local_leaders": [
        ("[:, 1:]", "", "its own neighbours"),
        ("leaders[np.argsort(-fitness[leaders])]", "leaders", "fittest first"),
        ("k + 1", "max(k, 2)", "`k - 1`"),
        ("fitness > fitness", "fitness >= fitness", "A tie is not a win"),
    ],
    "is_peak": [
        ("np.abs(slope)", "slope", "whatever their sign"),
        ("bends.max()", "bends.min()", "largest curvature"),
        ("np.linalg.eigvalsh(twists)", "np.diag(twists)", "along the diagonal"),
    ],
    "mirror_images": [
        (lambda peaks: 1 - peaks, "one at a time"),
        ("1 - peaks", "-peaks", "stands at 0.5"),
        ("> 0.01", ">= 0", "already a known peak"),
    ],
    "conclusions": [
        ('"newton"', '"screen"', "every climb cheap"),
        ('"no"', '"yes"', "on a crease"),
        (": 0}", ": 7}", "reported twice"),
    ],
    "find_peaks": [
        ("f.left >= 6 * len(tops)", "True", "over the budget"),
        ("return tops", "return survey", "Keep the best one from each"),
        ("rng.random((budget // 2, 3))", "rng.normal(size=(budget // 2, 3))", "outside the bounds"),
    ],
}
