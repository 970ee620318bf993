"""The method that chapter 4 builds is the library's."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from niche_lib import find_optima, problems
from niche_lib.chapters.ch04_acceleration_pso.runs import record
from niche_lib.core import Box
from niche_lib.evaluation import count_optima
from niche_lib.methods.apso import operators as ops

BOUNDS = np.array([[-1.0, 5], [10, 12], [-30, 0]])
BOX = Box.from_bounds(BOUNDS)


@pytest.fixture(scope="module")
def mine(built):
    return built("04")


def rng():
    return np.random.default_rng(1)


def test_the_push(mine):
    offsets = np.vstack([rng().normal(size=(200, 3)), np.zeros(3)])
    assert_allclose(mine.push(offsets), ops.radial_repulsion(offsets))
    theirs = 2 * ops.radial_repulsion(offsets, 3, 2, 1, 1.5 / 2)
    assert_allclose(mine.push(offsets, c3=2, R=3, b=2, c=1, e=1.5), theirs)


def test_the_move_the_diversity_and_the_zones(mine):
    x, (v, a), limit = BOX.sample(50, rng()), rng().normal(size=(2, 50, 3)), 0.2 * BOX.width
    assert np.array_equal(mine.move(x, v, a, 0.7, limit), ops.move(x, v, a, 0.7, 0.5, limit))
    assert mine.diversity(x, BOUNDS) == pytest.approx(ops.diversity(BOX.to_unit(x)))
    _, height = mine.remember(x, np.full(50, -np.inf), x, np.zeros(50), x[:4], limit)
    assert np.array_equal(np.isinf(height), ops.in_taboo_zone(x, x[:4], limit))


def test_the_mutations(mine):
    x, v, limit = BOX.sample(12, rng()), rng().normal(size=(12, 3)), 0.2 * BOX.width
    ours, theirs = rng(), rng()
    for _ in range(20):
        assert_allclose(
            mine.gauss_mutation(x, v[:, 0], BOUNDS, ours),
            ops.gauss_mutation(x, v[:, 0], BOX, theirs),
        )
        assert_allclose(
            mine.uniform_mutation(x, v, BOUNDS, limit, ours),
            ops.uniform_mutation(x, v, BOX, limit, False, theirs),
        )


@pytest.mark.parametrize(
    ("problem", "share", "radius"),
    [
        (problems.modified_himmelblau, 0.163, 0.163 * 12),
        (problems.six_hump_camel, 0.05, None),  # the sides differ
        (problems.decreasing_peaks, 0.1, 0.1),
        (problems.modified_himmelblau, 2, 24),  # the first zone covers the box
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_whole_runs_agree_draw_for_draw(mine, problem, share, radius, seed):
    ours = record(mine.whole, problem, seed, steps=100, share=share).history
    same = {"population": 40, "iterations": 100, "radius": radius}
    theirs = find_optima(problem, method="apso", rng=seed, record=True, **same).history
    assert len(ours[-1].captured) >= 1
    for name in ("population", "diversity"):
        paths = ([getattr(step, name) for step in steps] for steps in (ours, theirs))
        assert_allclose(*paths, atol=1e-6)
    assert_allclose(ours[-1].captured, theirs[-1].captured, atol=1e-6)


def test_a_run_too_short_to_capture_returns_no_rows(mine):
    assert mine.whole(lambda x: x[:, 0], BOUNDS, rng(), steps=3).shape == (0, 3)


def two_wells(x):
    return (x[:, 0] ** 2 - 1) ** 2 + 0.1 * x[:, 0] + x[:, 1] ** 2 + (x[:, 2] / 5) ** 2


def test_three_variables_with_unequal_sides(mine):
    bounds = np.array([[-2, 2], [-1, 3], [-10, 5]])
    x = mine.whole(lambda x: -two_wells(x), bounds, rng())
    assert_allclose(x[np.argsort(x[:, 0])], [[-1.01, 0, 0], [0.99, 0, 0]], atol=0.15)


def test_one_variable(mine):
    problem = replace(problems.decreasing_peaks, tolerance=0.01)
    tally = count_optima(record(mine.whole, problem, 0), problem)
    assert (tally.found, tally.false) == (5, 0)
