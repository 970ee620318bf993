"""DPNA: its operators against cases worked by hand, and what whole runs reach."""

import itertools

import numpy as np
import pytest

from niche_lib import find_optima, problems
from niche_lib.core import Box, Objective
from niche_lib.evaluation import count_optima
from niche_lib.methods.dpna import DPNASettings, Rounds
from niche_lib.methods.dpna.circles import Circles, clear, make_room, scatter
from niche_lib.methods.dpna.probes import (
    first_valley,
    has_peak,
    orthogonal_directions,
    probe_points,
    rank_sequence,
    split,
)

CAMEL, SHUBERT = problems.six_hump_camel, problems.shubert_minima

# Every sequence in which 1 comes before 5, under the verdict of the paper's section 2.2.
VERDICTS = {
    "no peak": "12345",
    "one peak": "12354 12534 12543 15234 15243 15324 15342 15423 15432",
    2: "21345 21354 21435 21453 21534 21543 23145 23154 23415 24135 24153 24315",
    3: "31245 31254 31425 31452 31524 31542 32145 32154 32415 34125 34152 34215 "
    "13245 13254 13425 13452 13524 13542",
    4: "41235 41253 41325 41352 41523 41532 42135 42153 42315 43125 43152 43215 "
    "14235 14253 14325 14352 14523 14532 12435 12453",
}
ORDERS = {order: verdict for verdict, orders in VERDICTS.items() for order in orders.split()}


def heights_of(order):
    return np.array([[float(order.index(label)) for label in "12345"]])


def line(*values):
    return np.array(values, dtype=float)[:, None]


def test_every_way_to_rank_five_heights_gives_one_of_the_tables_sixty_orders():
    sequences = rank_sequence(np.array(list(itertools.permutations(range(5))), dtype=float))
    assert {"".join(map(str, row)) for row in sequences} == set(ORDERS) and len(ORDERS) == 60


@pytest.mark.parametrize(("order", "verdict"), ORDERS.items())
def test_the_rank_rule_from_either_end(order, verdict):
    heights = heights_of(order)
    cut = np.array([label == verdict for label in range(1, 6)])
    for way in (1, -1):
        row = heights[:, ::way]
        assert "".join(map(str, rank_sequence(row)[0])) == order
        assert has_peak(row)[0] == (verdict != "no peak")
        assert first_valley(row)[0].tolist() == cut[::way].tolist()


def test_every_cut_is_a_valley_and_only_two_orders_hide_one():
    hidden = []
    for order in ORDERS:
        h = heights_of(order)[0]
        true = np.r_[False, (h[1:-1] < h[:-2]) & (h[1:-1] < h[2:]), False]
        cut = first_valley(h[None])[0]
        assert not (cut & ~true).any()
        hidden += [order] * int(true.any() and not cut.any())
    assert hidden == ["15324", "15342"]


@pytest.mark.parametrize(
    ("heights", "peak", "cuts"),
    [
        ([0, 0, 0, 0, 0], False, []),
        ([1, 0, 0, 0, 0], False, []),
        ([0, 0, 1, 0, 0], True, []),
        ([0, 1, 1, 1, 0], True, []),
        ([1, 0, 0, 0, 1], True, [1]),
        ([-np.inf] * 5, False, []),
        ([0, 1, -np.inf, 1, 0], True, [2]),
        ([0, 1, 2, 5, 3, 6, 4], True, [4]),
    ],
)
def test_ties_bad_values_and_longer_probes(heights, peak, cuts):
    row = np.array([heights], dtype=float)
    assert has_peak(row)[0] == peak
    assert np.flatnonzero(first_valley(row)).tolist() == cuts


@pytest.mark.parametrize(("count", "n_dims"), [(1, 1), (2, 2), (3, 10), (100, 100)])
def test_directions_are_orthonormal(count, n_dims):
    e = orthogonal_directions(3, count, n_dims, np.random.default_rng(0))
    np.testing.assert_allclose(e @ e.transpose(0, 2, 1), [np.eye(count)] * 3, atol=1e-9)


def test_a_probe_is_shortened_at_the_wall():
    x, radius, e = np.array([[1.0, 5]]), np.array([5.0]), np.array([[[0.6, 0.8], [-1, 0]]])
    free = probe_points(x, radius, e, 3)
    np.testing.assert_allclose(free[0], [[[-2, 1], [1, 5], [4, 9]], [[6, 5], [1, 5], [-4, 5]]])
    boxed = probe_points(x, radius, e, 3, Box.from_bounds([(-0.5, 10), (0, 7)]))
    expected = [[[-0.5, 3], [1, 5], [2.5, 7]], [[6, 5], [2.75, 5], [-0.5, 5]]]
    np.testing.assert_allclose(boxed[0], expected)


def test_split_makes_a_circle_of_each_piece():
    points = np.tile(line(0, 2, 4, 6, 8), (3, 1, 1))
    valleys = np.array([[0, 0, 0, 1, 0], [1, 0, 0, 0, 0], [0, 1, 0, 1, 0]], dtype=bool)
    centres, radii, rows = split(points, valleys)
    assert centres.ravel().tolist() == [3, 7, 1, 4, 7]
    assert radii.tolist() == [3, 1, 1, 2, 1] and rows.tolist() == [0, 0, 2, 2, 2]


def test_only_the_better_circle_clears():
    x, fitness = line(0, 1, 3, 4), np.array([4.0, 3, 2, 1])
    assert clear(x, fitness, np.array([0.5, 9, 1, 1])).tolist() == [True, True, False, False]
    assert clear(x, fitness, np.array([2.0, 9, 1, 1])).tolist() == [True, False, True, True]


def test_circles_shrink_to_the_nearest_child():
    x, radius = line(0, 2, 5, 20), np.full(4, 4.0)
    assert make_room(x, radius, np.array([0, 1, 1, 0], dtype=bool)).tolist() == [2, 3, 3, 4]
    assert make_room(x, radius, np.array([0, 1, 0, 0], dtype=bool)).tolist() == [2, 4, 3, 4]


@pytest.mark.parametrize(("law", "share"), [("uniform", 0.25), ("radial", 0.5), ("close", 0.794)])
def test_the_share_of_samples_within_half_the_radius(law, share):
    points = scatter(np.ones((1, 2)), np.array([2.0]), 20_000, law, np.random.default_rng(0))
    distance = np.linalg.norm(points[0] - 1, axis=1)
    assert distance.max() <= 2 and (distance < 1).mean() == pytest.approx(share, abs=0.015)


def one_circle(func, centre, radius, **options):
    """A first radius of 1 on a box from 0 makes the method's units the function's own."""
    objective = Objective(func, (0, 20), max_evals=10_000, maximize=True, vectorized=True)
    rounds = Rounds(objective, DPNASettings(radius=1, **options), np.random.default_rng(0))
    return rounds, Circles.new(line(centre), func(line(centre)), radius, child=False)


def test_detect_splits_and_shrinks_the_parent():
    rounds, c = one_circle(lambda x: np.interp(x[:, 0], [6, 8, 10, 14], [2, 1, 5, 3]), 10, 4.0)
    children = rounds.detect(c)
    assert sorted(zip(children.x[:, 0], children.radius, strict=True)) == [(7, 1), (11, 3)]
    assert c.radius.tolist() == [1] and c.misses.tolist() == [0] and children.is_child.all()


@pytest.mark.parametrize("guard", [True, False])
def test_the_guard_keeps_a_circle_on_its_little_peak(guard):
    def hillock_by_a_slope(x):
        return np.interp(x[:, 0], [9.9, 10, 10.1, 20], [0, 1, 0, 50])

    rounds, c = one_circle(hillock_by_a_slope, 10, 2.0, guard=guard, samples=500, sampling="radial")
    rounds.local_search(c)
    assert c.x[0, 0] == 10 if guard else c.x[0, 0] > 11.9


@pytest.mark.parametrize(("centre", "passes"), [(10, True), (10.04, True), (10.06, False)])
def test_the_last_detect_allows_a_fortieth_of_the_radius(centre, passes):
    rounds, c = one_circle(lambda x: -((x[:, 0] - 10) ** 2), centre, 2.0)
    rounds.last_detect(c, np.array([True]))
    assert c.on_peak.tolist() == [passes]


@pytest.mark.parametrize("lifetime", [1, 5])
def test_a_circle_on_a_slope_dies_after_its_life_time(lifetime):
    options = {"population": 1, "insertions": 0, "radius": 1e-6, "samples": 0, "record": True}
    run = find_optima(lambda x: x[0], (0, 1), "dpna", rng=0, lifetime=lifetime, **options)
    assert [len(step.population) for step in run.history[:-1]] == [1] * lifetime + [0]
    assert len(run.history[lifetime].expired) == 1


def test_inserted_circles_stand_on_free_ground_with_the_mean_radius():
    run = find_optima(CAMEL, method="dpna", preset="paper", iterations=30, rng=0, record=True)
    steps = [step for step in run.history[1:] if step.is_inserted.any()]
    assert steps
    for step in steps:
        new, radius = step.is_inserted, step.radii[:, 0]
        gaps = np.linalg.norm(step.population[new, None] - step.population[~new], axis=2)
        assert (gaps > radius[~new]).all()
        np.testing.assert_allclose(radius[new], max(radius[~new].mean(), 0.15))


def test_a_slope_has_one_optimum_in_its_corner():
    for seed in range(5):
        run = find_optima(np.sum, [(0, 1)] * 2, "dpna", max_evals=4_000, rng=seed)
        assert run.x.tolist() == [[0, 0]]


def test_a_rule_of_the_wrong_shape_is_named():
    with pytest.raises(ValueError, match="valleys returned shape"):
        find_optima(CAMEL, method="dpna", valleys=has_peak, rng=0)


def test_camel_yields_all_six_and_nothing_false():
    runs = [find_optima(CAMEL, method="dpna", preset="paper", rng=seed) for seed in range(60)]
    tallies = [count_optima(run, CAMEL) for run in runs]
    assert np.mean([tally.found == 6 and tally.false == 0 for tally in tallies]) >= 0.95


def test_as_printed_tests_for_peaks_only_at_the_end():
    def reported(preset):
        run = find_optima(CAMEL, method="dpna", preset=preset, iterations=50, rng=0, record=True)
        return [len(step.optima) for step in run.history]

    *before, last = reported("as_printed")
    assert set(before) == {1} and last > 1  # until then, only the best centre
    assert max(reported("paper")[:-1]) > 1


def test_without_splitting_camel_yields_about_one():
    options = {"method": "dpna", "preset": "paper", "splitting": False}
    found = [count_optima(find_optima(CAMEL, rng=s, **options), CAMEL).found for s in range(6)]
    assert np.median(found) == 1


@pytest.mark.parametrize(
    ("options", "median"), [({"radius": 4.25}, 1), ({"radius": 0.5, "splitting": False}, 6)]
)
def test_the_first_radius_can_be_too_large_or_need_no_repair(options, median):
    options = {"method": "dpna", "preset": "paper", "iterations": 50, **options}
    found = [count_optima(find_optima(CAMEL, rng=s, **options), CAMEL).found for s in range(9)]
    assert np.median(found) == median


@pytest.mark.parametrize(("iterations", "runs", "least"), [(50, 6, 165), (150, 3, 245)])
def test_shubert(iterations, runs, least):
    options = {"method": "dpna", "preset": "paper_shubert", "iterations": iterations}
    results = [find_optima(SHUBERT, rng=seed, **options) for seed in range(runs)]
    assert np.mean([count_optima(result, SHUBERT).found for result in results]) >= least
    if iterations == 150:
        assert np.median([count_optima(r, SHUBERT, counts="global").found for r in results]) == 8
