"""Right answers and typical mistakes for chapter 05."""

from itertools import groupby

import numpy as np


def count_by_groups(heights):
    levels = [level for level, _ in groupby(heights)]
    return sum(a < b > c for a, b, c in zip(levels, levels[1:], levels[2:], strict=False))


def valleys_row_by_row(heights):
    for row in heights:
        runs = [next(run) for _, run in groupby(enumerate(row), key=lambda pair: pair[1])]
        triples = zip(runs, runs[1:], runs[2:], strict=False)
        cuts = {b[0] for a, b, c in triples if a[1] > b[1] < c[1]}
        yield [int(k in cuts) for k in range(len(row))]


def only_the_first_valley(heights):
    marks = np.array(list(valleys_row_by_row(heights)))
    return (marks == 1) & (marks.cumsum(axis=1) == 1)


def parabola_by_slopes(left, middle, right):
    rise, fall = middle - left, middle - right
    if rise + fall > 0:
        return max(-1, min(1, (rise - fall) / (rise + fall) / 2))
    return 1 if right > left else -1 if left > right else 0


def random_steps_from_a_grid(f, bounds, budget, rng):
    grid = np.mgrid[0:1:36j, 0:1:36j].transpose(1, 2, 0)
    height = f(grid.reshape(-1, 2)).reshape(36, 36)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(height, 1), (3, 3))
    top = height == around.max(axis=(2, 3))
    x, best = grid[top], height[top]
    for size in np.geomspace(0.01, 0.003, f.left // len(x)):
        tried = np.clip(x + rng.normal(0, size, x.shape), 0, 1)
        new = f(tried)
        x, best = np.where((new > best)[:, None], tried, x), np.maximum(new, best)
    return x


def dpna_itself(f, bounds, budget, rng):
    from niche_lib import find_optima

    return find_optima(f, bounds, "dpna", maximize=True, vectorized=True, max_evals=budget, rng=rng)


RIGHT = {
    "by_hand": [
        lambda: {
            "cost": 40 * 3 * 5,
            "children": ((2 + 8) / 2, (0 + 2) / 2),
            "parent_radius": 1.0,
            "cut": np.int64(2),
            "sequence": 41352,
        }
    ],
    "count_peaks": [count_by_groups],
    "every_valley": [valleys_row_by_row],
    "conclusions": [
        lambda: {"best_size": 5, "your_rule": 5.5, "papers_rule": 1.0, "papers_rule_15": 1.0}
    ],
    "parabola_step": [parabola_by_slopes],
    "find_peaks": [random_steps_from_a_grid],
}

WRONG = {
    "by_hand": [
        ("41352", "25314", "labelled from the left"),
        ('"cut": 2', '"cut": 4', "valley's label"),
        ("[1, 5]", "[1, 3]", "children's radii"),
    ],
    "count_peaks": [
        ("heights[np.r_[True, heights[1:] != heights[:-1]]]", "heights", "flat top is a peak too"),
        ("    return int(", "    h = np.r_[-np.inf, h, -np.inf]\n    return int(", "the ends"),
        ("(h[1:-1] > h[:-2]) & (h[1:-1] > h[2:])", "h == h.max()", "only beat its neighbours"),
    ],
    "every_valley": [
        (only_the_first_valley, "stopped at one valley"),
        ("np.where(after == here, rises_next, after > here)", "after > here", "valley too"),
        ("here < before", "here <= before", "only the first point"),
        ("np.where(after == here, rises_next, after > here)", "after >= here", "ledge"),
    ],
    "conclusions": [
        ('"papers_rule": 1', '"papers_rule": 6', "radius of 3"),
        ('"papers_rule_15": 1', '"papers_rule_15": 6', "Run it and see"),
        ('"best_size": 5', '"best_size": 15', "see more valleys"),
    ],
    "parabola_step": [
        ("-b / (2 * a)", "b / (2 * a)", "Check the sign"),
        ("a >= 0", "a == 0", "bottom of a valley"),
        ("np.clip(-b / (2 * a), -1, 1)", "-b / (2 * a)", "no longer than one spacing"),
    ],
    "find_peaks": [
        ("side = 38", "side = 60", "over the budget"),
        ("(0.015, 0.01, 0.005)", "()", "more climbing"),
        (dpna_itself, "barred"),
    ],
}
