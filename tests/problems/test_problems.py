"""True optima, checked by means other than the grid that derives them."""

import itertools
import pickle

import numpy as np
import pytest
from scipy.optimize import brentq

from niche_lib import Problem, problems
from niche_lib.evaluation import count_optima

# name: all optima, global ones, those on the boundary, the best value
KNOWN = {
    "equal_peaks": (5, 5, 0, 1),
    "decreasing_peaks": (5, 1, 0, 1),
    "uneven_peaks": (6, 5, 1, 1),
    "uneven_decreasing_peaks": (6, 1, 1, 0.9999998),
    "himmelblau": (4, 4, 0, 200),
    "rastrigin_2d": (121, 1, 0, 0),
    "rastrigin_3d": (1331, 1, 0, 0),
    "sine_cosine": (20, 12, 8, 1),
    "hollow_sine_cosine": (14, 6, 8, 1),
    "tight_foxholes": (25, 1, 0, 499.001996),
    "scattered_foxholes": (10, 1, 0, 499.009392),
    "rastrigin_peaks": (36, 4, 20, 44.522918),
    "shubert_1d": (20, 3, 1, 14.508008),
    "foxholes": (25, 1, 0, 499.001996),
    "shubert_2d": (761, 18, 39, 186.730909),
    "modified_himmelblau": (4, 1, 0, 0),
    "foxholes_sum": (25, 1, 0, 1.002),
    "six_hump_camel": (6, 2, 0, -1.031628),
    "shubert_minima": (289, 8, 25, -186.730909),
}


def test_every_problem_with_a_finite_list_is_covered():
    assert set(problems.names()) - set(KNOWN) == {"rosenbrock_product"}
    assert problems.rosenbrock_product([[1, 1], [-4, 0], [0.5, 4.5]]).tolist() == [0, 0, 0]


@pytest.mark.parametrize("name", KNOWN)
def test_counts_and_that_nothing_nearby_is_better(name):
    problem = problems.get(name)
    optima = problem.optima
    found = (len(optima), optima.is_global.sum(), optima.on_boundary.sum(), optima.fun[0])
    assert found == pytest.approx(KNOWN[name], abs=1e-6)
    rng = np.random.default_rng(0)
    for _ in range(50):
        nearby = optima.x + 2e-4 * problem.box.width * rng.uniform(-1, 1, optima.x.shape)
        gain = problem.fitness(problem.box.clip(nearby)) - problem.fitness(optima.x)
        assert gain.max() < 1e-11


def assert_same_points(problem, expected, within=1e-6):
    tally = count_optima(expected, problem, tolerance=within, counts="all")
    assert (tally.missed, tally.duplicate, tally.false) == (0, 0, 0)


def test_closed_forms():
    assert_same_points(problems.equal_peaks, [0.1, 0.3, 0.5, 0.7, 0.9])
    assert_same_points(problems.uneven_peaks, np.r_[0, (0.15 + 0.2 * np.arange(5)) ** (4 / 3)])
    crests = itertools.product(np.pi * np.arange(-1.5, 2), [-6, -np.pi, 0, np.pi, 6])
    crests = np.array(list(crests))
    assert_same_points(problems.sine_cosine, crests)
    assert_same_points(problems.hollow_sine_cosine, crests[(abs(crests) > [3, 4.5]).any(axis=1)])
    holes = list(itertools.product(range(-32, 33, 16), repeat=2))
    for problem in (problems.foxholes, problems.tight_foxholes, problems.foxholes_sum):
        assert_same_points(problem, holes, within=0.5)


def test_himmelblau_by_the_roots_of_a_polynomial():
    x = np.roots([1, 0, -22, 1, 114]).real  # put y = 11 - x^2 into x + y^2 = 7
    assert_same_points(problems.himmelblau, np.c_[x, 11 - x**2])


def test_the_camel_by_the_roots_of_its_gradient():
    y_of_x = -np.polynomial.Polynomial([0, 8, 0, -8.4, 0, 2])
    roots = (np.polynomial.Polynomial([0, 1]) - 8 * y_of_x + 16 * y_of_x**3).roots()
    x = roots[np.abs(roots.imag) < 1e-9].real
    fxx, fyy = -y_of_x.deriv()(x), 48 * y_of_x(x) ** 2 - 8
    x = x[(fxx > 0) & (fxx * fyy > 1)]
    assert_same_points(problems.six_hump_camel, np.c_[x, y_of_x(x)])


@pytest.mark.parametrize("problem", [problems.shubert_2d, problems.shubert_minima])
def test_shubert_from_the_turning_points_of_its_factor(problem):
    i = np.arange(1, 6)
    (low, high), _ = problem.bounds

    def factor(x):
        return (i * np.cos((i + 1) * x + i)).sum()

    def slope(x):
        return -(i * (i + 1) * np.sin((i + 1) * x + i)).sum()

    edges = itertools.pairwise(np.linspace(low, high, 500))
    turns = [brentq(slope, a, b) for a, b in edges if slope(a) * slope(b) < 0]
    points = [low, *turns, high]
    is_top = [slope(low) < 0, *(slope(x + 1e-6) < 0 for x in turns), slope(high) > 0]
    # The product is least where each factor is at a top exactly if the other is negative.
    minima = [
        (x, y)
        for (x, x_top), (y, y_top) in itertools.product(zip(points, is_top, strict=True), repeat=2)
        if x_top == (factor(y) < 0) and y_top == (factor(x) < 0)
    ]
    assert_same_points(problem, minima)


@pytest.mark.parametrize(("seed", "n_dims", "n_peaks"), [(0, 1, 6), ("Zoë", 2, 12), (7, 3, 4)])
def test_a_landscape_has_its_stated_peaks_and_no_others(seed, n_dims, n_peaks):
    problem = problems.landscape(seed, n_dims, n_peaks, n_global=2)
    assert_same_points(problem, problems.locate_on_grid(problem))
    assert len(problem.optima) == n_peaks and problem.optima.is_global.sum() == 2
    other = problems.landscape("other", n_dims, n_peaks, n_global=2)
    np.testing.assert_allclose(other.optima.fun, problem.optima.fun)
    assert not np.allclose(other.optima.x, problem.optima.x)


def test_problems_by_name():
    assert np.array_equal(
        problems.get("landscape_3d_5_a").optima.x, problems.landscape("a", 3, 5).optima.x
    )
    with pytest.raises(ValueError, match="Did you mean 'himmelblau'"):
        problems.get("himelblau")
    with pytest.raises(ValueError, match=r"shape \(n, 2\), not shape \(3,\)"):
        problems.himmelblau([1, 2, 3])


def test_the_grid_on_a_function_of_your_own_with_a_hole_in_it():
    def func(x):
        return np.where(x[:, 0] > 4, np.nan, np.cos(np.pi * x[:, 0]))

    assert_same_points(Problem("mine", func, ((0, 6),), locate=problems.locate_on_grid), [1, 3])


def test_each_label_of_a_tally():
    top = problems.uneven_peaks.wanted.x[:, 0]
    tally = count_optima([top[0] + 0.004, top[0], top[1] + 0.004, 0, 0.5], problems.uneven_peaks)
    assert tally.labels == ("duplicate", "found", "found", "extra", "false")
    assert (tally.missed, tally.peak_ratio, tally.precision) == (3, 0.4, 0.6)
    assert count_optima(tally.points, problems.uneven_peaks, accuracy=1e-4).found == 1
    assert count_optima([], problems.himmelblau).missed == 4


@pytest.mark.parametrize("name", problems.names())
def test_a_problem_pickles_with_its_formula(name):
    problem = problems.get(name)
    assert pickle.loads(pickle.dumps(problem)).func is problem.func
