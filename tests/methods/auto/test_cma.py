"""The evolution strategy, with and without taboo radii."""

import numpy as np
import pytest

from niche_lib.methods.auto.archive import Archive, LocalSearches, Status
from niche_lib.methods.auto.cma import even_normals, evolve
from niche_lib.methods.auto.trust_region import newton_climb


def searches_at(f, points, step_size=0.02):
    points = np.array(points, dtype=float)
    return LocalSearches.at(points, f(points), step_size)


def test_the_evolution_strategy_learns_a_long_turned_hill(scaled):
    f = scaled(lambda x: -np.abs(x.sum(axis=1) - 0.4) - 1e3 * np.abs(np.diff(x)[:, 0]))
    searches = searches_at(f, [[0.3, 0.4], [0.7, 0.8]], 0.1)
    evolve(f, Archive(f), searches, np.random.default_rng(0), offspring=8)
    assert (searches.status == Status.SETTLED).all()
    assert np.allclose(f.to_box(searches.points), 0.2, atol=1e-6)


def test_a_taboo_radius_turns_searches_from_a_known_peak_to_a_lesser_one(scaled):
    def two_hills(x):
        return np.maximum(-((x + 0.3) ** 2).sum(axis=1), -0.05 - 30 * ((x - 0.5) ** 2).sum(axis=1))

    f, reached = scaled(two_hills), []
    archive, first = Archive(f), searches_at(f, [[0.3, 0.3]])
    newton_climb(f, archive, first)
    archive.add(first)
    for radii in (None, np.full(60, 1.1)):
        searches = searches_at(f, [[0.9, 0.6]] * 60, 0.1)
        evolve(
            f,
            archive,
            searches,
            np.random.default_rng(0),
            offspring=6,
            until=1e-3,
            taboo_radii=radii,
        )
        reached.append((np.abs(f.to_box(searches.points) - 0.5).max(axis=1) < 0.05).sum())
    assert reached[1] > reached[0] + 10


@pytest.mark.parametrize(("offspring", "n"), [(8, 1), (10, 2), (14, 10), (40, 3), (20, 100)])
def test_each_even_sample_is_a_standard_normal_one(offspring, n):
    normals = even_normals(4000, offspring, n, np.random.default_rng(0))
    assert normals.shape == (4000, offspring, n)
    assert abs(normals.mean(axis=0)).max() < 0.1 and abs(normals.std(axis=0) - 1).max() < 0.1


def test_even_samples_are_at_right_angles_or_opposite():
    (normals,) = even_normals(1, 8, 5, np.random.default_rng(0))
    ways = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    assert np.allclose(ways @ ways.T, np.kron([[1, -1], [-1, 1]], np.eye(4)))


def test_only_a_tie_with_a_confirmed_sharp_peak_needs_no_second_climb(scaled):
    f = scaled(lambda x: -np.abs(np.abs(x) - 0.5).sum(axis=1))
    heights = np.array([-0.1, 0.0, 0.1])

    def ties(status, only_best=True):
        archive, known = Archive(f, only_best=only_best), searches_at(f, [[0.75, 0.75]])
        known.status[:], known.heights[:] = status, 0
        archive.add(known)
        return archive.ties(heights).tolist()

    assert ties(Status.CORNER) == ties(Status.ROUND_TOP) == [False, True, False]
    for doubted in (Status.RIDGE, Status.SETTLED, Status.UNCHECKED):
        assert not any(ties(doubted))
    assert not any(ties(Status.CORNER, only_best=False))


def test_a_broad_search_is_not_misled_by_the_mirror_image_of_a_funnel_near_a_wall(scaled):
    def funnel(x):
        z = 5 * (x - 0.7)
        return -(z**2 + 3 * (1 - np.cos(2 * np.pi * z))).sum(axis=1)

    f, reached = scaled(funnel, n_dims=5), []
    for radii in (None, np.zeros(200)):
        searches, rng = searches_at(f, np.full((200, 5), 0.7), 0.12), np.random.default_rng(0)
        evolve(f, Archive(f), searches, rng, offspring=40, until=1e-3, taboo_radii=radii)
        reached.append((np.abs(f.to_box(searches.points) - 0.7).max(axis=1) < 0.05).sum())
    assert reached[1] > reached[0] + 20


def test_a_search_goes_on_sooner_with_the_shape_that_it_had_learnt(scaled):
    f = scaled(
        lambda x: -np.linalg.norm(np.diff(x, prepend=0) * np.geomspace(1, 1e3, 5), axis=1), 5
    )
    rng, costs = np.random.default_rng(0), []
    halfway = searches_at(f, np.full((10, 5), 0.6), 0.1)
    learnt = evolve(f, Archive(f), halfway, rng, offspring=10, until=1e-6)
    for shapes in (None, learnt):
        before = f.objective.nfev
        evolve(f, Archive(f), halfway[np.arange(10)], rng, offspring=10, shapes=shapes)
        costs.append(f.objective.nfev - before)
    assert costs[1] < 0.85 * costs[0]


def test_a_long_hill_is_climbed_to_its_top_however_steep_its_sides_are(scaled):
    f = scaled(lambda x: -((x[:, 0] + x[:, 1]) ** 2) - 1e7 * (x[:, 0] - x[:, 1]) ** 2)
    searches = searches_at(f, [[0.3, 0.4]] * 10, 0.1)
    evolve(f, Archive(f, only_best=True), searches, np.random.default_rng(0), offspring=8)
    assert np.median(searches.heights) > -1e-5
