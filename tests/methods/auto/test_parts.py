"""The default method's parts, each against an answer worked out another way."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from niche_lib.core import Objective
from niche_lib.methods.auto.atlas import Atlas
from niche_lib.methods.auto.climbers import Climbers, Fate
from niche_lib.methods.auto.evolution import evolve
from niche_lib.methods.auto.neighbours import nearest_better
from niche_lib.methods.auto.newton import measure, newton_climb, trusted_step
from niche_lib.methods.auto.terrain import Terrain, fold


def terrain_of(func, n_dims=2):
    bounds = [(-1, 1)] * n_dims
    terrain = Terrain(Objective(func, bounds, max_evals=10**6, maximize=True, vectorized=True))
    sample = np.random.default_rng(0).random((64, n_dims))
    terrain.calibrate(sample, terrain(sample))
    return terrain


def party_at(terrain, points, stride=0.02):
    points = np.array(points, dtype=float)
    return Climbers.at(points, terrain(points), stride)


@pytest.mark.parametrize("shape", [(1, 2), (50, 1), (1500, 2), (600, 9)])
def test_nearest_better_agrees_with_trying_every_pair(shape):
    points = np.random.default_rng(0).random(shape)
    gaps = cdist(points, points) + np.triu(np.full((len(points),) * 2, np.inf))
    distance, index = nearest_better(points)
    assert np.allclose(distance, gaps.min(axis=1))
    assert (index == gaps.argmin(axis=1)).all()


def test_the_fold_covers_the_unit_interval_without_a_kink():
    x = np.linspace(-2, 3, 50_001)
    assert (fold(x).min(), fold(x).max()) == (0, 1)
    assert np.abs(np.diff(fold(x), 2)).max() < 50 * (x[1] - x[0]) ** 2


def test_measure_recovers_a_quadratic():
    hessian, tilt = np.array([[4.0, 1, 0], [1, 3, -1], [0, -1, 2]]), np.array([1.0, -2, 3])
    terrain = terrain_of(lambda x: x @ tilt - ((x @ hessian) * x).sum(axis=1) / 2, 3)
    centre, probes = np.full((1, 3), 0.5), 0.01 * np.eye(3)[None]
    length = terrain.to_box(centre + 0.01)[0, 0]
    slope, curvature = measure(terrain, centre, terrain(centre), probes, np.array([True]))
    assert np.allclose(slope[0] / length, tilt)
    assert np.allclose(curvature[0] / length**2, hessian)


def test_a_trusted_step_is_newtons_if_that_fits_and_else_as_long_as_the_radius():
    slope, bend = np.array([[1.0, 2]] * 3), np.array([[10.0, 4], [10, 4], [10, -4]])
    steps = trusted_step(slope, bend, np.array([1, 0.1, 1]))
    assert np.allclose(steps[0], [0.1, 0.5])
    assert np.allclose(np.linalg.norm(steps[1:], axis=1), [0.1, 1], rtol=0.01)


@pytest.mark.parametrize(
    ("func", "round_top"),
    [
        (lambda x: -(x**2).sum(axis=1), True),
        (lambda x: x[:, 0] ** 2 - x[:, 1] ** 2, False),
        (lambda x: -np.abs(x).sum(axis=1), False),
        (lambda x: -(x[:, 0] ** 2), False),
        (lambda x: 0 * x[:, 0], False),
    ],
    ids=["dome", "saddle", "kink", "ridge", "flat"],
)
def test_newton_vouches_for_a_level_point_only_if_it_is_a_dome(func, round_top):
    terrain = terrain_of(func)
    party = party_at(terrain, [[0.5, 0.5]])
    newton_climb(terrain, Atlas(terrain), party)
    stayed = np.allclose(party.points, 0.5, atol=1e-3)
    assert (stayed and party.fates[0] == Fate.ROUND_TOP) == round_top


def test_the_evolution_strategy_learns_a_long_turned_hill():
    terrain = terrain_of(lambda x: -np.abs(x.sum(axis=1) - 0.4) - 1e3 * np.abs(np.diff(x)[:, 0]))
    party = party_at(terrain, [[0.3, 0.4], [0.7, 0.8]], 0.1)
    evolve(terrain, Atlas(terrain), party, np.random.default_rng(0), brood=8)
    assert (party.fates == Fate.SETTLED).all()
    assert np.allclose(terrain.to_box(party.points), 0.2, atol=1e-6)


def test_a_berth_turns_climbers_from_a_known_peak_to_a_lesser_one():
    def two_hills(x):
        return np.maximum(-((x + 0.3) ** 2).sum(axis=1), -0.05 - 30 * ((x - 0.5) ** 2).sum(axis=1))

    terrain, reached = terrain_of(two_hills), []
    atlas, first = Atlas(terrain), party_at(terrain, [[0.3, 0.3]])
    newton_climb(terrain, atlas, first)
    atlas.add(first)
    for berths in (None, np.full(60, 1.1)):
        party = party_at(terrain, [[0.9, 0.6]] * 60, 0.1)
        evolve(terrain, atlas, party, np.random.default_rng(0), brood=6, until=1e-3, berths=berths)
        reached.append((np.abs(terrain.to_box(party.points) - 0.5).max(axis=1) < 0.05).sum())
    assert reached[1] > reached[0] + 10
