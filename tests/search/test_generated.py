"""A quick slice of ``benchmarks/generated.py``, and problems on which a mark is easily wrong."""

import numpy as np
import pytest
from families import FAMILIES
from generated import run_once
from scipy.optimize import LinearConstraint, NonlinearConstraint

from niche_lib import find_optima


@pytest.mark.parametrize("n_dims", [2, 6])
@pytest.mark.parametrize("family", FAMILIES)
def test_no_confirmed_row_is_false_or_repeated(family, n_dims, seed):
    run = run_once(family, n_dims, 4000, seed)
    assert (run["false"], run["copies"]) == (0, 0)
    assert run["found"] >= 1 or "noise" in family


def test_probably_all_is_right_and_is_said_often(seed):
    runs = [run_once("bowls", 3, 10_000, 10 * seed + run) for run in range(10)]
    complete = [run["found"] == run["optima"] for run in runs if run["said_all"]]
    assert len(complete) >= 7 and all(complete)


def test_sixteen_minima_that_differ_in_four_variables_of_forty(seed):
    run = run_once("double wells", 40, 4000, seed)
    assert (run["found"], run["false"]) == (16, 0)


def test_a_shallow_dip_beside_a_deep_one_is_neither_leapt_over_nor_merged(assert_rows, seed):
    def wells(x):
        return np.minimum(x[:, 0] ** 2, (x[:, 0] - 2) ** 2 - 3.9).round(8)

    result = find_optima(wells, (-5, 5), vectorized=True, max_evals=5000, rng=seed)
    assert_rows(result, [0, 2], within=0.005)


def test_more_minima_than_restarts_find_where_there_are_very_many(seed):
    def styblinski_tang(x):
        return (x**4 - 16 * x**2 + 5 * x).sum(axis=1) / 2

    result = find_optima(
        styblinski_tang, [(-5, 5)] * 8, vectorized=True, max_evals=60_000, rng=seed
    )
    assert np.minimum(abs(result.x + 2.903534), abs(result.x - 2.746803)).max() < 1e-4
    assert len(result.x) >= 230  # of 256. Restarted L-BFGS-B finds about 170


def test_noise_in_proportion_to_the_value_makes_no_false_optima(assert_rows, seed):
    noise = np.random.default_rng(seed)

    def branin(points):
        x, y = points.T
        bowl = (y - 5.1 * x**2 / (4 * np.pi**2) + 5 * x / np.pi - 6) ** 2
        value = bowl + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x) + 10
        return value * (1 + 0.1 * noise.standard_normal(len(x)))

    result = find_optima(branin, [(-5, 10), (0, 15)], vectorized=True, rng=seed)
    assert_rows(result, [[-np.pi, 12.275], [np.pi, 2.275], [3 * np.pi, 2.475]], within=0.15)


def test_a_noisy_optimum_that_presses_on_a_curved_constraint(assert_rows, seed):
    noise = np.random.default_rng(seed)
    disc = NonlinearConstraint(lambda x: x @ x, 0, 1)
    result = find_optima(
        lambda x: x[0] + noise.normal(0, 1e-4),
        [(-2, 2)] * 2,
        constraints=disc,
        max_evals=5000,
        rng=seed,
    )
    assert_rows(result, [[-1, 0]], within=0.02)
    assert result.confirmed.all()


def test_each_of_many_rings_gets_a_flat_row(seed):
    def rings(x):
        return np.cos(2 * np.pi * np.hypot(*x.T))

    result = find_optima(rings, [(-4.2, 4.2)] * 2, vectorized=True, max_evals=30_000, rng=seed)
    assert set(np.hypot(*result.x.T).round(3)) == {0.5, 1.5, 2.5, 3.5, 4.5, 5.5}
    assert result.flat[result.confirmed].all()


def test_a_sharp_optimum_that_ties_with_a_ridge_is_not_flat(seed):
    def cone_and_line(x):
        return np.minimum(np.hypot(x[:, 0] - 1, x[:, 1]), (x[:, 0] + 1) ** 2)

    options = {"vectorized": True, "target": "global", "max_evals": 20_000}
    result = find_optima(cone_and_line, [(-2, 2)] * 2, rng=seed, **options)
    assert sorted(set(result.x[:, 0].round(3))) == [-1, 1]
    assert (result.flat == (result.x[:, 0] < 0)).all()


def test_a_narrow_valley_under_a_constraint_has_only_its_two_pits(seed):
    def valley(x):
        return (x[0] ** 2 - 1) ** 2 + 1e8 * (x[1] - 0.3 * np.sin(2 * x[0])) ** 2

    loose = LinearConstraint([1, 1], -9, 9)
    result = find_optima(valley, [(-2, 2)] * 2, constraints=loose, max_evals=10_000, rng=seed)
    assert result.confirmed.any()
    assert np.allclose(np.abs(result.x[result.confirmed, 0]), 1, atol=1e-3)


def test_a_box_too_wide_to_place_a_point_confirms_nothing(himmelblau, seed):
    result = find_optima(himmelblau, [(-1e15, 1e15)] * 2, vectorized=True, max_evals=5000, rng=seed)
    assert not result.confirmed.any()


def test_a_loose_tie_is_stated(seed):
    def cones(x):
        return min(abs(x[0] - 500) - 0.0005, abs(x[0] + 500) + 0.0005)

    result = find_optima(cones, (-1000, 1000), target="global", max_evals=4000, rng=seed)
    assert len(result.x) == 1 or "differ by 0.001" in result.message
