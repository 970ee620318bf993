"""Newton's method, on ground whose shape is known."""

import numpy as np
import pytest

from niche_lib.methods.auto.archive import Archive, LocalSearches, Status
from niche_lib.methods.auto.trust_region import measure, newton_climb, trusted_step


def test_measure_recovers_a_quadratic(scaled):
    hessian, tilt = np.array([[4.0, 1, 0], [1, 3, -1], [0, -1, 2]]), np.array([1.0, -2, 3])
    f = scaled(lambda x: x @ tilt - ((x @ hessian) * x).sum(axis=1) / 2, 3)
    centre, probes = np.full((1, 3), 0.5), 0.01 * np.eye(3)[None]
    length = f.to_box(centre + 0.01)[0, 0]
    slope, curvature = measure(f, centre, f(centre), probes, np.array([True]))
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
def test_newton_vouches_for_a_level_point_only_if_it_is_a_dome(scaled, func, round_top):
    f = scaled(func)
    centre = np.full((1, 2), 0.5)
    searches = LocalSearches.at(centre, f(centre), 0.02)
    newton_climb(f, Archive(f), searches)
    stayed = np.allclose(searches.points, 0.5, atol=1e-3)
    assert (stayed and searches.status[0] == Status.ROUND_TOP) == round_top
