"""The DPNA that chapter 5 builds is the library's, with the preset "as_printed"."""

from itertools import permutations

import numpy as np
import pytest

from niche_lib import find_optima, problems
from niche_lib.chapters.ch05_peak_detection.figures import record
from niche_lib.core import Box, Objective
from niche_lib.evaluation import count_optima
from niche_lib.methods.dpna import DPNASettings, circles, probes, search

CAMEL = problems.six_hump_camel


@pytest.fixture(scope="module")
def own(built):
    return built("05")


def test_the_rank_rule_on_all_sixty_orders(own):
    orders = np.array([p for p in permutations(range(5)) if p[0] < p[-1]], dtype=float)
    labels = np.array([own.rank_rule(order) for order in orders])
    assert ((labels > 0) == probes.has_peak(orders)).all()
    assert ((labels[:, None] == [2, 3, 4]) == probes.first_valley(orders)[:, 1:4]).all()


@pytest.mark.parametrize("d", [1, 2, 5])
def test_probes_and_splits(own, d):
    rng, bounds = np.random.default_rng(d), np.tile([-1.0, 2.0], (d, 1))
    box = Box.from_bounds(bounds)
    for x in box.sample(50, rng):
        radius, ways, label = rng.uniform(0.1, 3), own.directions(d, rng), rng.integers(2, 5)
        np.testing.assert_allclose(ways @ ways.T, np.eye(d), atol=1e-12)
        points = probes.probe_points(x[None], np.array([radius]), ways[None], 5, box)[0]
        np.testing.assert_allclose([own.probe(x, radius, way, bounds) for way in ways], points)

        centres, radii, _ = probes.split(points[:1], np.arange(1, 6)[None] == label)
        children = own.split(own.Circle(x, radius, np.ravel), points[0], label, np.ravel)
        np.testing.assert_allclose([child.centre for child in children], centres)
        np.testing.assert_allclose([child.radius for child in children], radii)


@pytest.mark.parametrize("seed", range(10))
def test_making_room_and_clearing(own, seed):
    rng = np.random.default_rng(seed)
    x, radius, is_child = CAMEL.box.sample(40, rng), rng.uniform(0, 2, 40), rng.random(40) < 0.2
    mine = np.array([own.Circle(*pair, CAMEL.fitness) for pair in zip(x, radius, strict=True)])
    own.make_room(mine, list(mine[is_child]))
    radius = circles.make_room(x, radius, is_child)
    np.testing.assert_allclose([circle.radius for circle in mine], radius)
    assert set(own.clear(mine)) == set(mine[circles.clear(x, CAMEL.fitness(x), radius)])


class SharedDraws:
    """Random numbers that all circles share within a round, so the order of drawing is no matter.

    The chapter draws circle by circle, and the library for all circles at once.
    """

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def uniform(self, low, high, size):
        return low + (high - low) * self.random(size)

    def random(self, size):
        if size[-1] == 1:
            return np.broadcast_to(self.reach, size).copy()
        d = size[-1]  # an insert, which begins a new round
        square = self.rng.normal(size=(d, d))
        self.normals = {d: square + square.T, 10: self.rng.normal(size=(10, d))}
        self.reach = self.rng.random((10, 1))
        return self.rng.random(size)

    def normal(self, size):
        return np.broadcast_to(self.normals[size[-2]], size).copy()

    standard_normal = normal
    permutation = staticmethod(np.arange)


@pytest.mark.parametrize("seed", range(5))
def test_whole_runs_are_equal_given_the_same_draws(own, seed):
    radii = []

    def watch(circles, children):
        radii.append(sorted(circle.radius for circle in circles))

    peaks = own.dpna(CAMEL.fitness, np.array(CAMEL.bounds), SharedDraws(seed), 2, 25, watch)

    objective = Objective(CAMEL, CAMEL.bounds, max_evals=10**6, maximize=False, vectorized=True)
    settings = DPNASettings(
        radius=2, iterations=25, sampling="radial", max_climbers=5000, early_detect=False
    )
    *steps, last = search(objective, settings, SharedDraws(seed))
    for mine, step in zip(radii, steps, strict=True):
        np.testing.assert_allclose(mine, np.sort(step.radii[:, 0]), atol=1e-5)
    assert len(peaks) > 1
    np.testing.assert_allclose(np.sort(peaks, axis=0), np.sort(last.optima, axis=0), atol=1e-5)


def test_with_ordinary_draws_both_find_the_camels_peaks(own):
    options = {"method": "dpna", "preset": "as_printed", "iterations": 50}
    mine = [record(own.dpna, CAMEL, seed, radius=3)[-1].optima for seed in range(7)]
    theirs = [find_optima(CAMEL, rng=seed, **options) for seed in range(7)]
    for runs in (mine, theirs):
        tallies = [count_optima(run, CAMEL) for run in runs]
        assert np.median([(tally.found, tally.false) for tally in tallies], 0).tolist() == [6, 0]


@pytest.mark.parametrize("d", [1, 3])
def test_it_works_in_other_dimensions(own, d):
    def two_hills(x):
        return -((x[:, 0] ** 2 - 1) ** 2) - (x[:, 1:] ** 2).sum(axis=1)

    bounds, streams = np.tile([-2.0, 2.0], (d, 1)), np.random.default_rng(0).spawn(3)
    runs = [own.dpna(two_hills, bounds, rng, rounds=25 * d) for rng in streams]
    assert np.median([len(set(np.sign(peaks[:, 0]))) for peaks in runs]) == 2
    assert np.median(abs(np.vstack(runs)) - np.eye(d)[0], axis=0) == pytest.approx(0, abs=0.03)


def test_flat_ground_has_no_peak(own):
    peaks = own.dpna(lambda x: np.zeros(len(x)), np.array([[0.0, 1.0]]), np.random.default_rng(0))
    assert peaks.shape == (0, 1)
