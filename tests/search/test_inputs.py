"""Input as SciPy's users write it, data with gaps, other kinds of workers, and large batches."""

import tracemalloc

import joblib
import numpy as np
import pytest
from scipy.optimize import Bounds, least_squares

from niche_lib import find_fits, find_optima, find_roots
from niche_lib.core import BudgetSpent, Objective

TIME = np.linspace(0, 5, 21)
BOX = [(0, 10), (0, 5)]
GAPS = np.isin(np.arange(21), [7, 12])


def decay(p, time=TIME):
    return p[..., :1] * np.exp(-p[..., 1:] * time)


def slopes(p, time=TIME):
    return np.stack([np.exp(-p[..., 1:] * time), -time * decay(p, time)], axis=-1)


DATA = decay(np.array([3, 0.7])) + 0.02 * np.random.default_rng(1).normal(size=21)
MASKED = np.ma.masked_equal(np.where(GAPS, -999, DATA), -999)
FIT = least_squares(lambda p: (decay(p) - DATA)[~GAPS], [3, 0.7]).x


def never(x):
    pytest.fail("The function was called.")


@pytest.mark.parametrize("find", [find_fits, find_roots])
@pytest.mark.parametrize(
    "bounds",
    [
        ([0, 0], [5, 10]),
        ([0, 1], [5, 10]),
        (np.zeros(2), np.array([5, 10])),
        ((0, 1), [5, 10]),
        ((0, 0), (5, 10)),
        ([0, 0, 0], [5, 10, 1]),
        ([0], [5]),
        (0, [5, 10]),
    ],
)
def test_lower_then_upper_bounds_are_refused_with_both_spellings(find, bounds):
    with pytest.raises(ValueError, match=r"Bounds\(lb, ub\)") as caught:
        find(never, bounds)
    assert "list of pairs" in str(caught.value)


@pytest.mark.parametrize("bounds", [Bounds([0, 1], [5, 10]), [[0, 5], [1, 10]], ((0, 5), (1, 10))])
def test_the_clear_spellings_agree(bounds):
    assert np.allclose(find_fits(lambda p: p - [9, 0], bounds, max_evals=300, rng=0).x, [[5, 1]])


@pytest.mark.parametrize(
    ("find", "bounds"),
    [(find_optima, Bounds(-2, 2)), (find_roots, Bounds(-2, 2)), (find_fits, (-2, 2))],
)
def test_one_pair_with_a_longer_x0_is_refused(find, bounds):
    with pytest.raises(ValueError, match="For 3 variables.*For 3 starts"):
        find(never, bounds, x0=[0.5] * 3)
    assert find(lambda x: x[0], [(-2, 2)], x0=[0.5] * 3, max_evals=200, rng=0).x.shape == (1, 1)


@pytest.mark.parametrize("kind", [list, np.array])
def test_fits_unpack_args_as_least_squares_does(kind):
    args = kind([TIME[~GAPS], DATA[~GAPS]])
    result = find_fits(lambda p, t, y: decay(p, t) - y, BOX, args=args, max_evals=600, rng=0)
    assert np.allclose(result.x[0], FIT)


def test_roots_pass_a_list_whole_as_root_does():
    result = find_roots(lambda x, both: x - sum(both), (0, 5), args=[1, 2], max_evals=200, rng=0)
    assert np.allclose(result.x, [[3]])


def test_a_constraints_type_has_any_case_and_one_flag_serves_all():
    limit = {"type": "INEQ", "fun": lambda x: x[0] - 1.5}
    options = {"constraints": limit, "integrality": [True], "max_evals": 500, "rng": 0}
    assert find_optima(lambda x: x @ x, [(0, 5), (0.5, 5)], **options).x.tolist() == [[2, 1]]


@pytest.mark.parametrize(
    ("func", "options"),
    [
        (lambda p: decay(p) - MASKED, {}),
        (lambda p: list(decay(p) - MASKED), {}),
        (lambda p: decay(p) - np.ma.masked_invalid(MASKED.filled(np.nan)), {}),
        (lambda p: decay(p) - MASKED, {"vectorized": True}),
        (lambda p: decay(p) - MASKED, {"vectorized": True, "workers": map}),
        (lambda p: [decay(each) - MASKED for each in p], {"vectorized": True}),
        (lambda p: decay(p) - MASKED, {"jac": slopes}),
        (lambda p: (decay(p) - MASKED, slopes(p)), {"jac": True}),
    ],
)
def test_masked_data_take_no_part(func, options):
    result = find_fits(func, BOX, max_evals=600, rng=0, **options)
    assert np.allclose(result.x[0], FIT)
    assert np.isclose(result.fun[0], ((decay(FIT) - DATA)[~GAPS] ** 2).sum())


def test_what_is_masked_at_some_points_only_is_no_better_fit():
    data = np.ma.masked_equal([1.0, 1.0, -999], -999)
    objective = Objective(
        lambda x: np.ma.sqrt(x - [0, 1, 0]) - data, (-1, 5), max_evals=9, residuals=True
    )
    assert objective(np.array([[-1], [0.5], [1]])).tolist() == [-np.inf, -np.inf, -1]
    assert objective(np.array([[0.5]])).tolist() == [-np.inf]


def test_a_mask_that_shrinks_is_refused():
    objective = Objective(lambda x: np.ma.sqrt(x - [0, 1]), (0, 5), max_evals=9, residuals=True)
    objective(np.array([[0.5]]))
    with pytest.raises(ValueError, match="Residual 1 .* masked at first"):
        objective(np.array([[2.0]]))


@pytest.mark.parametrize("find", [find_fits, find_roots])
@pytest.mark.parametrize("max_evals", [100, None])
@pytest.mark.parametrize("gap", [np.nan, np.inf])
def test_a_nan_in_the_data_is_named_promptly(find, max_evals, gap):
    with pytest.raises(ValueError, match=r"Residual 7 .*\[12\]") as caught:
        find(lambda p: decay(p) - MASKED.filled(gap), BOX, max_evals=max_evals, rng=0)
    assert caught.value.partial_result.nfev < 1000 and "max_evals" not in str(caught.value)


@pytest.mark.parametrize("data", [DATA * np.nan, np.ma.masked_all(21)])
def test_no_data_at_all_is_no_fit_and_needs_no_larger_budget(data):
    with pytest.warns(RuntimeWarning, match="NaN"):
        result = find_fits(lambda p: decay(p) - data, BOX, max_evals=200, rng=0)
    assert len(result.x) == 0 and "max_evals" not in result.message


@pytest.mark.filterwarnings("ignore:The function was NaN", "ignore:invalid value")
def test_a_residual_with_a_small_domain_is_no_mistake():
    result = find_roots(lambda x: [np.sqrt(x[0] - 98) - 1, x[1]], [(0, 100), (-1, 1)], rng=0)
    assert np.allclose(result.x, [[99, 0]])


def swarm(func=lambda x: x[0] ** 2, **options):
    return find_optima(func, (-1, 1), "pso", population=6, max_evals=18, rng=0, **options)


def test_dasks_map_serves_as_workers():
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, distributed.Client(cluster) as client:
        assert swarm(workers=client.map).x == swarm().x
        assert swarm(lambda x: x[:, 0] ** 2, vectorized=True, workers=client.map).x == swarm().x
        own = np.random.default_rng(0)
        noisy = Objective(lambda x: own.random(), (0, 1), max_evals=9, workers=client.map)
        assert len(set(noisy(np.zeros((9, 1))))) == 9
        with pytest.raises(ZeroDivisionError):
            swarm(lambda x: 1 / 0, workers=client.map)


@pytest.mark.parametrize("backend", ["multiprocessing", "threading", "sequential"])
def test_workers_under_any_backend_of_joblib(backend):
    with joblib.parallel_config(backend=backend):
        assert swarm(workers=2).x == swarm().x


WIDE = np.linspace(0, 1, 100_000)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_large_batch_does_not_hold_all_its_residuals(vectorized):
    def misfit(x):
        return x - WIDE if vectorized or x[0] > 0.1 else np.nan

    points = np.linspace(0, 1, 500)[:, None]  # 400 MB of residuals
    objective = Objective(misfit, (0, 1), max_evals=501, residuals=True, vectorized=vectorized)
    tracemalloc.start()
    try:
        fitness = objective(points)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 50e6 and objective.nfev == 500
    assert objective.best == fitness.max() and fitness[-1] == objective.read(points[-1:]).fitness


def test_a_batch_in_pieces_is_refused_whole_and_loses_nothing_to_a_failure(watched):
    func = watched(lambda x: x - WIDE, ConnectionError(), at=41)
    objective = Objective(func, (0, 1), max_evals=60, residuals=True)
    points = np.linspace(0, 0.5, 60)[:, None]
    objective(points[:1])
    with pytest.raises(BudgetSpent):
        objective(points)
    with pytest.raises(ValueError, match="outside the box"):
        objective(np.r_[points[:50], [[2]]])
    assert len(func.points) == 1
    with pytest.raises(ConnectionError):
        objective(points[1:])
    assert objective.nfev == 40 and objective.best_at == points[39]


def test_a_function_may_use_its_array_again():
    out = np.empty(2)
    objective = Objective(lambda x: np.add(x, [0, 1], out=out), (0, 5), max_evals=3, residuals=True)
    one, two = objective.read(np.array([[0.0]])), objective.read(np.array([[1.0], [2.0]]))
    assert one.answers.tolist() == [[0, 1]] and two.answers.tolist() == [[1, 2], [2, 3]]
