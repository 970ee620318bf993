"""The evolution strategy, with and without taboo radii."""

import numpy as np

from niche_lib.methods.auto.archive import Archive, LocalSearches, Status
from niche_lib.methods.auto.cma import evolve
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
