"""Right answers and typical mistakes for chapter 01."""

import math
from collections import Counter

import numpy as np

from niche_lib import find_optima


def redundant_one_by_one(fitness, seed_of, tolerance):
    for i, seed in enumerate(seed_of):
        yield i != seed and fitness[i] >= fitness[seed] - tolerance


def cleared_by_queueing(fitness, seed_of, capacity):
    arrived, place = Counter(), {}
    for i in sorted(range(len(fitness)), key=lambda i: -fitness[i]):
        arrived[seed_of[i]] += 1
        place[i] = arrived[seed_of[i]]
    return [place[i] > capacity for i in range(len(fitness))]


def seeds_claim_their_followers(points, fitness, radius, k):
    def reach(i):
        others = sorted(math.dist(points[i], p) for j, p in enumerate(points) if j != i)
        return max(radius, others[k - 1])

    free, seed_of = set(range(len(points))), {}
    while free:
        seed = max(free, key=lambda i: fitness[i])
        seed_of |= {i: seed for i in free if math.dist(points[i], points[seed]) <= reach(i)}
        free -= seed_of.keys()
    return tuple(seed_of[i] for i in range(len(points)))


def swarm_with_restarts(f, bounds, budget, rng):
    def restart(fitness, seed_of):
        return np.array(list(redundant_one_by_one(fitness, seed_of, 0.01)))

    settings = {"population": 250, "radius": 0.06, "start_speed": 0.02, "min_members": 1}
    settings |= {"maximize": True, "vectorized": True, "max_evals": budget, "restart": restart}
    return find_optima(f, bounds, "spso", rng=rng, **settings).x[:80].tolist()


RIGHT = {
    "by_hand": [
        lambda: {
            "wider_seeds": {4, 1},
            "velocity": 0.7 * (0.5 + 2 * 0.5 * (2.5 - 4.2)),
            "seed_of_2": np.int64(1),
            "seeds": np.array([5, 3, 1]),
        }
    ],
    "redundant": [redundant_one_by_one],
    "cleared": [cleared_by_queueing],
    "adaptive_species": [seeds_claim_their_followers],
    "conclusions": [
        lambda: {
            "best_k": 5.0,
            "messy_capacity": 1,
            "idle_capacity": np.int64(10),
            "peaks_restarting": np.float64(19.6),
            "peaks_plain": 13.7,
        }
    ],
    "find_peaks": [swarm_with_restarts],
}

WRONG = {
    "by_hand": [
        ("[1, 3, 5]", "[1, 3]", "only seeds recruit"),
        ('"seed_of_2": 1', '"seed_of_2": 3', "nearer seed"),
        ("-0.84", "-1.35", "whole bracket"),
        ("[1, 4]", "[1, 5]", "its follower"),
    ],
    "redundant": [
        ("is_follower & ", "", "restart the seed"),
        ("fitness[seed_of] - fitness", "fitness - fitness[seed_of]", "right way round"),
        ("fitness[seed_of] - fitness", "fitness.max() - fitness", "best of all"),
        ("<= tolerance", "< tolerance", "equal to the tolerance"),
    ],
    "cleared": [
        ("[capacity:]", "[-capacity:]", "how many stay"),
        ("-fitness[members]", "fitness[members]", "kept the worst"),
        ('-fitness[members], kind="stable")', 'fitness[members], kind="stable")[::-1]', "On a tie"),
    ],
    "adaptive_species": [
        ("argsort(-fitness)", "argsort(fitness)", "fittest down"),
        ("reach[i]", "reach[s]", "joiner's radius"),
        ("[:, k]", "[:, k - 1]", "its own neighbour"),
        ("np.maximum(radius,", "np.maximum(0,", "a floor"),
        ("in_reach[0]", "min(in_reach, key=lambda s: distances[i, s])", "not the fittest"),
    ],
    "conclusions": [
        ('"peaks_plain": 14', '"peaks_plain": 7', "first of the two numbers"),
        ('"idle_capacity": 10', '"idle_capacity": 1', "every follower"),
        ('"best_k": 5', '"best_k": 20', "how many peaks"),
    ],
    "find_peaks": [
        ('"max_evals": budget', '"max_evals": 2 * budget', "over the budget"),
        ("result.x[:80]", "np.tile(result.x, (3, 1))", "Keep the best one from each"),
        ('"maximize": True', '"maximize": False', "looking for maxima"),
    ],
}
