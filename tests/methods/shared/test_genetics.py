"""The genetic operators."""

import numpy as np
import pytest

from niche_lib.core import Box
from niche_lib.methods.shared.genetics import above_worst, crossover, mutate, roulette


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_above_worst():
    fitness = np.array([[-5.0, -np.inf, -2.0], [7.0, 8.0, 9.0], [-np.inf] * 3])
    assert above_worst(fitness).tolist() == [[0, 0, 3], [0, 1, 2], [0, 0, 0]]
    assert above_worst(fitness[0]).tolist() == [0, 0, 3]


@pytest.mark.parametrize(
    ("weights", "shares"),
    [
        ([0, 1, 0, 3], [0, 0.25, 0, 0.75]),
        ([0, 0, 0, 0], [0.25] * 4),
        ([5e-324, 0, 0, 0], [1, 0, 0, 0]),
    ],
)
def test_the_wheel_draws_in_proportion_to_the_weights(weights, shares, rng):
    parents = roulette(np.tile(weights, 5000), rng) % 4
    np.testing.assert_allclose(np.bincount(parents, minlength=4) / 20_000, shares, atol=0.015)


def test_crossover_swaps_tails_and_leaves_an_odd_parent_alone(rng):
    parents = np.array([[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]])
    assert crossover(parents, 1, rng).tolist() == [[1, 4], [3, 2], [5, 6]]
    assert crossover(parents, 0, rng).tolist() == parents.tolist()
    children = crossover(np.tile(parents[:2], (5000, 1)), 0.9, rng).reshape(-1, 2, 2)
    assert (children[:, 0, 1] == 4).mean() == pytest.approx(0.9, abs=0.02)
    assert (children.sum(axis=1) == parents[:2].sum(axis=0)).all()


def test_mutation_scales_with_each_side_and_stays_in_the_box(rng):
    box = Box.from_bounds([(-1, 1), (-100, 100)])
    moved = mutate(np.zeros((4, 5000, 2)), 0.25, 0.05, box, rng).reshape(-1, 2)
    assert (moved != 0).mean() == pytest.approx(0.25, abs=0.01)
    assert [axis[axis != 0].std() for axis in moved.T] == pytest.approx([0.1, 10], rel=0.05)
    assert (np.abs(mutate(moved, 1, 5, box, rng)) <= box.high).all()
