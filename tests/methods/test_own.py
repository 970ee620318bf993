"""The reader's own function as a method."""

import functools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.optimize

from niche_lib import find_optima, iterate, problems
from niche_lib.evaluation import count_optima

HIMMELBLAU = problems.himmelblau


def crowding_steps(f, bounds, rng, population=50, generations=10**9):
    """Crowding differential evolution: a child replaces the nearest individual, if it is fitter."""
    low, high = bounds.T
    x = rng.uniform(low, high, (population, len(bounds)))
    height = f(x)
    for _ in range(generations):
        a, b, c = x[rng.integers(population, size=(3, population))]
        children = np.clip(a + 0.5 * (b - c), low, high)
        for child, child_height in zip(children, f(children), strict=True):
            nearest = np.linalg.norm(x - child, axis=1).argmin()
            if child_height > height[nearest]:
                x[nearest], height[nearest] = child, child_height
        yield x


def crowding(f, bounds, rng, population=50, generations=200):
    *_, x = crowding_steps(f, bounds, rng, population, generations)
    return x


def run(method, problem=HIMMELBLAU, **options):
    return find_optima(problem, method=method, **{"rng": 0, **options})


@pytest.mark.parametrize("method", [crowding, crowding_steps])
def test_twenty_lines_of_crowding_find_every_peak(method):
    result = run(method, max_evals=20_000)
    assert count_optima(result, HIMMELBLAU).found == 4 and result.method == method.__name__
    assert np.array_equal(result.fun, HIMMELBLAU(result.x)) and (np.diff(result.fun) <= 0).all()
    assert np.array_equal(result.x, run(method, max_evals=20_000).x)


def test_it_is_the_same_run_as_a_bare_call_and_nothing_is_paid_for_twice():
    bare = crowding(HIMMELBLAU, np.array(HIMMELBLAU.bounds), np.random.default_rng(0), 20, 9)
    result = run(crowding, population=20, generations=9, max_evals=200, record=True)
    assert (result.status, result.nfev) == ("finished", 200)
    assert {*map(tuple, result.x)} == {*map(tuple, bare)}
    assert [step.nfev for step in result.history] == [*range(20, 201, 20), 200]


def test_f_is_higher_for_better_and_hides_fixed_variables():
    def corners(f, bounds):
        assert bounds.tolist() == [[-1, 2]] and f([[2.0]]).tolist() == [-7] and f([0.0]) == -5
        return bounds.T

    result = find_optima(np.sum, [(5, 5), (-1, 2)], corners)
    assert (result.x.tolist(), result.fun.tolist()) == ([[5, -1], [5, 2]], [4, 7])
    assert result.nfev == 3


def test_a_sheets_solver_gets_its_budget_and_f_left():
    def solve(f, bounds, budget, rng):
        f(rng.uniform(*bounds.T, (budget // 2, 2)))
        return find_optima(f, bounds, "grid", maximize=True, max_evals=f.left, rng=rng)

    result = run(solve, max_evals=4000)
    assert count_optima(result, HIMMELBLAU).found == 4 and 2000 < result.nfev <= 4000


@pytest.mark.parametrize(
    ("method", "source"), [(crowding, "batch"), (crowding_steps, "population")]
)
def test_the_budget_stops_it_and_the_message_says_where_the_result_is_from(method, source):
    result = run(method, max_evals=520, record=True)
    assert (result.status, result.nfev) == ("budget", 500)
    assert f"before {method.__name__} returned" in result.message and source in result.message
    last = result.history[-1]
    assert len(last.population) == 50 and {*map(tuple, result.x)} <= {*map(tuple, last.population)}
    assert result.fun[0] == last.values.max()


def test_catching_every_exception_does_not_outlast_the_budget():
    def stubborn(f, bounds, rng):
        while True:
            try:
                f(rng.uniform(*bounds.T))
            except Exception:
                continue

    result = run(stubborn, max_evals=100, record=True)
    assert [(step.nfev, len(step.population)) for step in result.history] == [
        (nfev, 30) for nfev in (30, 60, 90, 100)
    ]


def test_a_population_yielded_before_its_evaluation_costs_nothing_more():
    def early(f, bounds, rng, steps):
        for _ in range(steps):
            yield (x := rng.uniform(*bounds.T, (10, 2)))
            f(x)

    assert run(early, steps=3).nfev == 30
    cut = run(early, steps=9, max_evals=35)
    assert cut.nfev == 30 and "last batch" in cut.message
    assert len(cut.x) and np.array_equal(cut.fun, HIMMELBLAU(cut.x))


def test_a_generator_may_return_its_answer():
    def with_answer(f, bounds, rng):
        yield from crowding_steps(f, bounds, rng, generations=2)
        return [3, 2]

    assert run(with_answer).x.tolist() == [[3, 2]]


def test_points_that_the_budget_cannot_pay_for_are_named():
    def spendthrift(f, bounds, budget):
        f(np.zeros((budget, 2)))
        return [[0, 0], [3, 2]]

    with pytest.warns(UserWarning, match="f.left is at least 1"):
        result = run(spendthrift, max_evals=10)
    assert result.x.tolist() == [[0, 0]] and result.nfev == 10 and "left out" in result.message


def test_iterate_pauses_a_plain_function_and_a_callback_unwinds_it():
    events = []

    def talkative(f, bounds, rng):
        try:
            while True:
                events.append("batch")
                f(rng.uniform(*bounds.T, (5, 2)))
        finally:
            events.append("end")

    steps = iterate(HIMMELBLAU, method=talkative)
    assert [next(steps).nfev, next(steps).nfev] == [5, 10] and events == ["batch"] * 2
    steps.close()
    assert run(talkative, callback=lambda step: True).status == "callback"
    assert events[2:] == ["end", "batch", "end"]


def test_an_interrupt_keeps_the_optima_so_far():
    def interrupted(f, bounds, rng):
        f([[3, 2], [0, 0]])
        raise KeyboardInterrupt

    result = run(interrupted)
    assert result.status == "interrupted" and result.x[0].tolist() == [3, 2]


def test_scipy_threads_and_wrappers_may_call_f():
    def polished(f, bounds, rng):
        return scipy.optimize.minimize(lambda x: -f(x), [2, 2], bounds=bounds).x

    def threaded(f, bounds, rng):
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(crowding, f, bounds, rng).result()

    assert run(polished).x[0] == pytest.approx([3, 2], abs=1e-4)
    for same in (threaded, functools.partial(crowding), lambda *a, **k: crowding(*a, **k)):
        assert np.array_equal(run(same).x, run(crowding).x)


def never_calls_f(f, bounds):
    while True:
        yield [0, 0]


def yields_nothing(f, bounds):
    yield


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (lambda f, bounds: f(np.zeros((2, 5))), {}, r"called f with shape \(2, 5\).*\(n, 2\)"),
        (lambda f, bounds: f([[0, 7]]), {}, r"\[0.0, 7.0\], which is outside the box: use np.clip"),
        (lambda f, bounds: f([[0, np.nan]]), {}, "not a number"),
        (lambda f, bounds: None, {}, "returned nothing"),
        (lambda f, bounds: (np.zeros((3, 2)), np.zeros(3)), {}, "returned a tuple.*points alone"),
        (lambda f, bounds: f(np.zeros((3, 2))), {}, r"returned shape \(3,\)"),
        (lambda f, bounds: [[9, 0]], {}, "returned the point .* outside the box"),
        (yields_nothing, {}, "yields_nothing yielded nothing"),
        (never_calls_f, {}, "never calls f"),
        (lambda x: x, {}, r"Define it as <lambda>\(f, bounds, rng"),
        (lambda f, rng, bounds: [], {}, "Define it as"),
        (lambda f, bounds, rng, size: [], {}, "missing a required argument: 'size'"),
        (crowding, {"populaton": 9}, "Did you mean 'population'"),
        (lambda f, bounds, budget: [], {"budget": 9}, "Did you mean 'max_evals'"),
        (crowding, {"max_evals": 9}, "first population alone takes 50"),
    ],
)
def test_a_mistake_is_told_what_to_change(method, options, message):
    with pytest.raises(ValueError, match=message):
        run(method, **options)


def test_the_readers_exception_keeps_its_own_line():
    with pytest.raises(ZeroDivisionError) as caught:
        run(lambda f, bounds: 1 / 0)
    assert caught.traceback[-1].path.name == "test_own.py"
