"""Roots that are blurred, crowded or at an edge, and the parts of ``find_roots`` one by one."""

import tracemalloc

import generated_roots
import numpy as np
import pytest

from niche_lib import find_roots
from niche_lib.core import Objective
from niche_lib.methods.roots.check import Check, NoRoot
from niche_lib.methods.roots.listed import Listed
from niche_lib.methods.roots.noise import floor_at
from niche_lib.methods.roots.solver import Solves, advance
from niche_lib.methods.roots.starts import UNIFORM, UNIFORM_SHARE, Starts
from niche_lib.methods.roots.system import System
from niche_lib.methods.roots.tally import Tally

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def system_of(func, bounds):
    return System(Objective(func, bounds, max_evals=10**6, residuals=True))


@pytest.mark.parametrize("result_type", ["f4", "f8"])
def test_single_precision(result_type, assert_rows, minima, seed):
    def func(point):
        x, y = point.astype("f4")
        return np.array([x * x + y - 11, x + y * y - 7], result_type)

    result = find_roots(func, [(-6, 6)] * 2, max_evals=8000, rng=seed)
    assert_rows(result, minima)
    assert "probably all" in result.message


@pytest.mark.parametrize(
    ("func", "bounds", "roots", "within"),
    [
        (np.poly1d([1, 1, 2, 3, 3, 3, 5], r=True), (0, 6), [1, 2, 3, 5], 1e-3),
        (
            lambda x: np.prod(x - [2.7, 2.70002, 2.70005, 7]),
            (0, 10),
            [2.7, 2.70002, 2.70005, 7],
            1e-9,
        ),
        (lambda x: (x - 1e-11) * (x - 5e-11), (0, 1), [1e-11, 5e-11], 1e-14),
        (lambda x: np.sqrt(7 - x * x) * (x - 1), (-5, 5), [-(7**0.5), 1, 7**0.5], 1e-9),
        (lambda x: np.tanh(1e4 * (x - 0.3)), (0, 1), [0.3], 1e-9),
        (lambda x: float(f"{x[0] ** 2 + 1e-9:.3g}"), (-1, 2), [], 0),
        (lambda x: x * x + 11 - 10 * np.cos(2 * np.pi * x), (-1e4, 1e4), [], 0),
    ],
    ids=["repeated", "cluster", "tiny", "edge", "step", "three digits", "ripples"],
)
def test_one_variable(func, bounds, roots, within, assert_rows, seed):
    assert_rows(find_roots(func, bounds, max_evals=6000, rng=seed), roots, within)


def test_a_singular_point_is_no_root(assert_rows, seed):
    def func(v):
        return [np.log(v[1] / v[0]) - v[0], v[1] - 5 * v[0]]

    result = find_roots(func, [(-50, 50)] * 2, max_evals=8000, rng=seed)
    assert_rows(result, [np.log(5), 5 * np.log(5)], within=1e-9)


def test_a_multiple_root_in_four_variables_is_one_row(assert_rows, seed):
    def powell(x):
        a, b, c, d = x
        return [a + 10 * b, c - d, (b - 2 * c) ** 2, (a - d) ** 2]

    result = find_roots(powell, [(-2, 3)] * 4, max_evals=8000, rng=seed)
    assert_rows(result, np.zeros(4), within=1e-6)
    assert not result.flat.any()


def test_relative_noise_does_not_hide_a_near_miss(seed):
    rng = np.random.default_rng(seed)
    result = find_roots(
        lambda x: (x * x + 1e-8) * rng.normal(1, 0.1), (-1, 2), max_evals=3000, rng=seed
    )
    assert len(result.x) == 0


@pytest.mark.parametrize("n", [1, 3])
@pytest.mark.parametrize("family", generated_roots.FAMILIES)
def test_generated_systems(family, n, seed):
    row = generated_roots.run(family, n, 1000, seed, peer=False)
    assert row["found"] and not row["false"] and not row["copies"]
    assert row["found"] == row["roots"] or not row["said_all"]


def test_memory_does_not_grow_with_the_budget():
    def peak(max_evals):
        tracemalloc.start()
        find_roots(
            lambda x: x * x * x + x, [(-1, 2)] * 40, vectorized=True, max_evals=max_evals, rng=0
        )
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(200_000) < 1.5 * peak(60_000)


def test_the_solver_takes_many_starts_to_roots(seed):
    system = system_of(lambda x: x * x - [1, 4], [(0, 3)] * 2)
    x = np.random.default_rng(seed).uniform(0.5, 3, (20, 2))
    solves = Solves.begin(system, x, system(x), np.full(20, 0.3), np.zeros(20, int))
    while solves:
        with np.errstate(all="ignore"):
            ended = advance(system, solves)
        assert np.allclose(solves.x[ended], [1, 2], atol=1e-5)
        solves = solves[~ended]


def test_the_floor_is_measured_where_the_point_is(seed):
    rng = np.random.default_rng(seed)
    system = system_of(lambda x: x * x - 1 + (x > 0) * rng.normal(0, 1e-4), (-2, 2))
    quiet, loud = (floor_at(system, x, system.at(x), rng).zero for x in np.array([[-1.0], [1.0]]))
    assert quiet < 1e-13 and 1e-4 < loud < 1e-3


def test_the_check_knows_a_root_again_for_free(seed):
    system = system_of(lambda x: (x - 1) * (x * x + 1e-9), (-2, 2))
    check = Check(system, np.random.default_rng(seed))
    ends = [(x, system.at(x)) for x in np.array([[1 + 1e-8], [1 - 1e-8], [1e-6]])]
    root = check(*ends[0])
    spent = system.objective.nfev
    assert check(*ends[1]) is root and system.objective.nfev == spent
    assert check(*ends[2]) is NoRoot.REFUTED and check.listed.roots == [root]


def test_uniform_starts_keep_their_share_of_the_budget():
    system = system_of(np.sin, [(-9, 9)] * 2)
    starts = Starts(system, Listed(system), np.random.default_rng(0))
    starts.spent[:], starts.begun[:], starts.found[1] = 1000, 100, 100
    assert starts.odds()[:2] == pytest.approx([UNIFORM_SHARE, 1 - UNIFORM_SHARE], abs=1e-3)


def test_only_uniform_starts_are_evidence_and_only_unclear_ends_are_lost():
    tally = Tally(Listed(system_of(np.sin, (-1, 1))))
    for source in (UNIFORM, UNIFORM + 1):
        for outcome in NoRoot:
            tally.count(np.zeros(1), np.ones(1), outcome, source)
    assert (tally.evidence.climbs, tally.evidence.lost) == (3, 1)


@pytest.mark.parametrize(
    ("func", "isolated"),
    [(lambda x: [x @ x - 1, 0], 0), (lambda x: (x @ x - 1) * (x - 1.5), 1)],
    ids=["padded", "beside a point"],
)
def test_no_point_of_a_curve_passes_for_an_isolated_root(func, isolated, seed):
    result = find_roots(func, [(-2, 2)] * 2, max_evals=6000, rng=seed)
    assert result.flat.sum() == 10 and len(result.x) == 10 + isolated


def test_a_wide_ftol_does_not_turn_a_root_into_a_curve(assert_rows, seed):
    rng = np.random.default_rng(seed)

    def func(x):
        return x * x - 1 + rng.normal(0, 0.01, 2)

    result = find_roots(func, [(-2, 2)] * 2, ftol=0.05, max_evals=6000, rng=seed)
    assert_rows(result, [[1, 1], [1, -1], [-1, 1], [-1, -1]], within=0.05)


def test_the_edge_of_an_underflow_is_no_root(assert_rows, seed):
    def func(x):
        return [x[0] * np.exp(-(x[0] ** 2)), x[1]]

    assert_rows(find_roots(func, [(-50, 60)] * 2, max_evals=6000, rng=seed), [0, 0])
