"""The method that chapter 1 builds is the library's, and its pictures show what that code did."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from niche_lib import find_optima, problems
from niche_lib.chapters.ch01_species_pso.figures import distances_needed, record
from niche_lib.core import Box
from niche_lib.methods import spso
from niche_lib.methods.shared.swarm import limit_speed, remember_best


@pytest.fixture
def chapter(built):
    return built("01")


@pytest.fixture(params=range(6))
def rng(request):
    return np.random.default_rng(request.param)


def tied_points(rng):
    """Whole numbers, so that there are equal heights and distances of exactly the radius."""
    return rng.integers(0, 8, (30, rng.integers(1, 4))) * 1.0, rng.integers(-3, 3, 30) * 1.0


def test_the_species_are_the_same(chapter, rng):
    points, fitness = tied_points(rng)
    assert (chapter.find_species(points, fitness, 2) == spso.find_species(points, fitness, 2)).all()


def test_the_move_is_the_same(chapter, rng):
    box = Box.from_bounds([(-1, 3), (10, 11)])
    x, p, s = box.sample(90, rng).reshape(3, 30, 2)
    v = rng.normal(0, 2, x.shape)
    theirs = spso.next_velocity(v, x, p, s, spso.SPSOSettings(), np.random.default_rng(1))
    ours = chapter.new_velocity(x, v, p, s, *np.random.default_rng(1).random((2, *x.shape)))
    assert np.array_equal(ours, theirs)
    limited = limit_speed(theirs, box, 0.5)
    assert np.array_equal(
        chapter.move(x, ours, box.low, box.high), (box.clip(x + limited), limited)
    )


def test_the_memory_is_the_same(chapter, rng):
    p, p_fitness = tied_points(rng)
    given = p, p_fitness, rng.permutation(p), rng.permutation(p_fitness)
    assert all(map(np.array_equal, chapter.remember(*given), remember_best(*given)))


@pytest.mark.parametrize("min_members", [1, 3, 99])
@pytest.mark.parametrize(
    "problem",
    [
        problems.decreasing_peaks,
        problems.himmelblau,
        problems.six_hump_camel,
        problems.rastrigin(3),
    ],
    ids=lambda problem: problem.name,
)
def test_whole_runs_agree_draw_for_draw(chapter, problem, min_members):
    both = {"radius_share": 0.15, "min_members": min_members}
    bounds, rng = np.array(problem.bounds), np.random.default_rng(min_members)
    ours = chapter.whole(problem.fitness, bounds, rng, steps=40, **both)
    theirs = find_optima(
        problem, method="spso", preset="paper", iterations=40, rng=min_members, **both
    )
    assert np.array_equal(ours, theirs.x)


@pytest.mark.parametrize("n_dims", [1, 3])
def test_the_defaults_find_two_wells_in_a_long_box(chapter, rng, n_dims):
    sides = np.array([100.0, 1.0, 0.01])[:n_dims]

    def f(x):
        u = x / sides
        return -((u[:, 0] ** 2 - 1) ** 2) - (u[:, 1:] ** 2).sum(axis=1)

    found = chapter.whole(f, np.c_[-2 * sides, 2 * sides], rng) / sides
    tops = np.outer([-1, 1], np.eye(n_dims)[0])
    assert cdist(tops, found).min(axis=1).max() < 0.05


def test_the_player_shows_the_species_of_the_run(chapter):
    problem = problems.himmelblau
    shown = record(chapter.whole, chapter.find_species, problem, 0.2)
    options = {"preset": "paper", "radius_share": 0.2, "iterations": 100, "record": True}
    run = find_optima(problem, method="spso", rng=0, **options)
    for ours, theirs in zip(shown, run.history, strict=True):
        assert np.array_equal(ours.leaders, theirs.leaders) and ours.nfev == theirs.nfev


def test_the_cost_is_that_of_a_loop_which_stops_at_the_first_seed(rng):
    points, fitness = tied_points(rng)
    seeds, count = [], 0
    for point in points[np.argsort(-fitness, kind="stable")]:
        for seed in seeds:
            count += 1
            if np.linalg.norm(point - seed) <= 2:
                break
        else:
            seeds.append(point)
    assert distances_needed(fitness, spso.find_species(points, fitness, 2)) == count
