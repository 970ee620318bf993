"""The input contract, held against every method."""

import dataclasses
import logging
import random
import tracemalloc
import warnings
import weakref
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from niche_lib import find_optima, iterate, methods, problems

pytestmark = pytest.mark.parametrize("method", methods.names())

SQUARE = [(-2, 2), (-2, 2)]
BUDGET = 2_000


def four_pits(x):
    """Minima of 0 wherever every coordinate is 1 or -1."""
    return ((x**2 - 1) ** 2).sum(axis=-1)


def run(method, func=four_pits, bounds=SQUARE, **options):
    options = {"max_evals": BUDGET, "rng": 0, "vectorized": True, **options}
    return find_optima(func, bounds, method, **options)


class Spy:
    def __init__(self, func=four_pits):
        self.func, self.batches = func, []

    def __call__(self, x):
        self.batches.append(np.atleast_2d(x).copy())
        return self.func(x)

    @property
    def points(self):
        return np.vstack(self.batches)


sides = st.tuples(st.floats(-1e6, 1e6), st.sampled_from([0.0, 1e-6, 1.0, 7.5, 1e7]))


@settings(max_examples=12)
@given(st.lists(sides, min_size=1, max_size=5), st.integers(400, 1200), st.booleans())
def test_any_box_and_budget_is_respected(method, sides, budget, maximize):
    low, width = np.array(sides).T
    high = low + width

    def waves(x):
        return np.cos(9 * (x - low) / np.where(width > 0, width, 1)).sum(axis=1)

    spy = Spy(waves)
    result = run(method, spy, np.c_[low, high], max_evals=budget, maximize=maximize)
    assert result.nfev == len(spy.points) <= budget
    assert ((spy.points >= low) & (spy.points <= high)).all()
    assert result.x.shape == (len(result.fun), len(low))
    assert ((result.x >= low) & (result.x <= high)).all()
    np.testing.assert_allclose(result.fun, waves(result.x), atol=1e-12)
    assert (np.diff(result.fun) * (-1 if maximize else 1) >= 0).all()
    assert len(np.unique(result.x, axis=0)) == len(result.x)
    assert result.message


@pytest.mark.parametrize(
    ("scale", "offset", "width"),
    [(1, 0, (1, 1)), (-1, -1e4, (1, 1)), (1e-9, 0, (1e-3, 1e4)), (-1e12, 1e13, (1e5, 1))],
)
def test_defaults_suit_any_sign_offset_and_box(method, scale, offset, width):
    width = np.array(width)
    result = run(
        method,
        lambda x: offset + scale * four_pits(x / width - 5),
        np.c_[3 * width, 7 * width],
        maximize=scale < 0,
        max_evals=12_000,
    )
    x = result.x / width - 5
    near = np.abs(np.abs(x) - 1).max(axis=1) < 0.1
    pits = len(np.unique(np.sign(x[near]), axis=0))
    assert pits >= (1 if method in ("pso", "ga", "random") else 3)


@pytest.mark.parametrize("n_dims", [1, 3, 6])
def test_defaults_descend_a_bowl_in_any_dimension(method, n_dims):
    result = run(method, lambda x: ((x - 0.3) ** 2).sum(axis=1), [(-1, 1)] * n_dims, max_evals=8000)
    assert result.fun[0] < 0.05 * n_dims  # the mean over the box is 0.42 for each variable


def test_the_most_dimensions_allowed(method):
    result = run(method, bounds=[(-2, 2)] * 100, max_evals=3_000)
    assert result.x.shape[1] == 100 and 0 < result.nfev <= 3_000


def test_fixed_variables_are_filled_in(method):
    result = run(method, bounds=[(5, 5), (-2, 2), (1, 1)], record=True)
    assert len(result.x) and (result.x[:, [0, 2]] == [5, 1]).all()
    assert (result.history[0].population[:, [0, 2]] == [5, 1]).all()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_bad_values_are_worst_and_warned_of_once(method, bad):
    spy = Spy(lambda x: np.where(x[:, 0] < 0, bad, four_pits(x)))
    with pytest.warns(RuntimeWarning) as caught:
        result = run(method, spy, max_evals=4_000)
    assert len(caught) == 1
    assert f"at {(spy.points[:, 0] < 0).sum()} of {result.nfev}" in str(caught[0].message)
    assert len(result.x) and (result.x[:, 0] >= 0).all() and np.isfinite(result.fun).all()


def test_nowhere_finite_gives_an_empty_result(method):
    with pytest.warns(RuntimeWarning) as caught:
        result = run(method, lambda x: np.full(len(x), np.nan))
    assert len(caught) == 1
    assert result.x.shape == (0, 2) and result.fun.shape == (0,)
    assert "not finite" in result.message


@pytest.mark.parametrize(
    "func",
    [
        lambda x: np.zeros(len(x)),
        lambda x: np.maximum((x**2).sum(axis=1), 2.0),
        lambda x: (x[:, 0] - x[:, 1]) ** 2,
    ],
    ids=["constant", "plateau", "ridge"],
)
def test_flat_ground_gives_no_flood_of_optima(method, func):
    result = run(method, func, max_evals=10_000)
    assert result.nfev <= 10_000 and len(result.x) <= 150


def test_the_seed_alone_decides_the_result(method):
    def scribble(x):
        values = four_pits(x)
        x[:] = 99
        return values

    first = run(method)
    for other in (
        run(method, rng=np.random.default_rng(0)),
        run(method, scribble),
        run(method, scribble, vectorized=False),
        run(method, workers=map),
        run(method, record=True),
    ):
        assert np.array_equal(first.x, other.x) and first.nfev == other.nfev


def test_global_state_is_untouched(method):
    def state():
        legacy = np.random.get_state()  # noqa: NPY002
        root = logging.getLogger()
        return (
            (legacy[1].tobytes(), legacy[2], random.getstate(), np.geterr()),
            (root.level, list(root.handlers), Path.cwd()),
        )

    before = state()
    run(method, rng=None)
    assert state() == before


def test_a_snapshot_never_changes(method):
    def arrays(step):
        fields = [getattr(step, field.name) for field in dataclasses.fields(step)]
        assert not any(isinstance(value, list | dict | set) for value in fields)
        return [value for value in fields if isinstance(value, np.ndarray)]

    steps = iterate(four_pits, SQUARE, method, max_evals=BUDGET, rng=0, vectorized=True)
    seen = [(step, [array.copy() for array in arrays(step)]) for step in steps]
    assert seen
    for step, copies in seen:
        for array, copy in zip(arrays(step), copies, strict=True):
            np.testing.assert_array_equal(array, copy)
            assert not array.flags.writeable
    with pytest.raises(dataclasses.FrozenInstanceError):
        step.nfev = 0


def test_an_interrupt_keeps_the_optima_so_far(method):
    steps = []

    def func(x):
        if steps and len(steps[-1].optima):
            raise KeyboardInterrupt
        return four_pits(x)

    result = run(method, func, callback=steps.append, max_evals=20_000)
    assert result.status == "interrupted" and "interrupted" in result.message
    assert result.fun[0] == steps[-1].optima_values.min()


def test_an_exception_is_the_users_own_with_the_point(method):
    seen = []

    def func(x):
        seen.append(x.tolist())
        return 1 / (150 - len(seen))

    with pytest.raises(ZeroDivisionError) as caught:
        run(method, func, vectorized=False)
    assert str(seen[-1]) in caught.value.__notes__[0]


def test_bad_settings_are_refused_before_any_evaluation(method):
    spy = Spy()
    for field in dataclasses.fields(methods.get(method).settings):
        with pytest.raises(ValueError, match=f"{field.name}.*nonsense"):
            run(method, spy, **{field.name: "nonsense"})
        with pytest.raises(ValueError, match=f"Did you mean '{field.name}'"):
            run(method, spy, **{field.name + "x": 1})
        if field.name == "population":
            with pytest.raises(ValueError, match="5,000"):
                run(method, spy, population=10**7)
            with pytest.raises(ValueError, match="max_evals is 9"):
                run(method, spy, population=40, max_evals=9)
    assert not spy.batches


def test_every_preset_runs(method):
    for preset in [None, *methods.get(method).presets]:
        with warnings.catch_warnings(action="error"):
            result = find_optima(
                problems.rastrigin_peaks, method=method, preset=preset, max_evals=BUDGET, rng=0
            )
        assert 0 < result.nfev <= BUDGET


def test_past_steps_are_not_kept_without_record(method):
    seen = []

    def alive(step):
        seen.append(weakref.ref(step))
        return sum(each() is not None for each in seen) > 2

    assert run(method, callback=alive, max_evals=16_000).status != "callback"
    assert len(seen) > 5


def test_memory_levels_off_as_the_budget_grows(method):
    # These three size a batch by the budget, up to a limit. Past it, nothing may grow.
    budget = {"auto": 1_000_000, "grid": 1_250_000, "random": 50_000}.get(method, 4_000)
    options = {"population": 40} if method == "spso" else {}  # or it too goes by the budget

    def peak_bytes(budget):
        tracemalloc.start()
        run(method, max_evals=budget, **options)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    run(method)
    assert peak_bytes(4 * budget) < 2 * peak_bytes(budget) + 100_000
