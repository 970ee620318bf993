"""The genetic operators, on one population and on a stack of them."""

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


def test_each_wheel_draws_in_proportion_to_its_own_weights(rng):
    wheels = np.array([[0, 1, 0, 3], [0, 0, 0, 0], [5e-324, 0, 0, 0]])
    parents = roulette(np.tile(wheels, (5000, 1, 1)), rng)
    shares = (parents[..., None] == np.arange(4)).mean(axis=(0, 2))
    np.testing.assert_allclose(shares, [[0, 0.25, 0, 0.75], [0.25] * 4, [1, 0, 0, 0]], atol=0.015)
    assert roulette(np.array([0.0, 2.0, 0.0]), rng).tolist() == [1, 1, 1]


def test_crossover_swaps_tails_and_leaves_an_odd_parent_alone(rng):
    parents = np.array([[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]])
    assert crossover(parents, 1, rng).tolist() == [[1, 4], [3, 2], [5, 6]]
    assert crossover(parents, 0, rng).tolist() == parents.tolist()
    children = crossover(np.tile(parents, (5000, 1, 1)), 0.9, rng)
    assert (children[:, 0, 1] == 4).mean() == pytest.approx(0.9, abs=0.02)
    assert (children.sum(axis=1) == parents.sum(axis=0)).all()


def test_mutation_scales_with_each_side_and_stays_in_the_box(rng):
    box = Box.from_bounds([(-1, 1), (-100, 100)])
    moved = mutate(np.zeros((4, 5000, 2)), 0.25, 0.05, box, rng).reshape(-1, 2)
    assert (moved != 0).mean() == pytest.approx(0.25, abs=0.01)
    assert [axis[axis != 0].std() for axis in moved.T] == pytest.approx([0.1, 10], rel=0.05)
    assert (np.abs(mutate(moved, 1, 5, box, rng)) <= box.high).all()
