"""The default method on the kinds of function that users bring."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from niche_lib import find_optima, problems
from niche_lib.evaluation import count_optima

HIMMELBLAU = [[3, 2], [-2.805118, 3.131313], [-3.779310, -3.283186], [3.584428, -1.848127]]
CORNERS = [[1, 1], [1, -1], [-1, 1], [-1, -1]]


def himmelblau(x):
    return (x[:, 0] ** 2 + x[:, 1] - 11) ** 2 + (x[:, 0] + x[:, 1] ** 2 - 7) ** 2


def square(x):
    return (x * x).sum(axis=1)


def rosenbrock(x):
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1)


def run(func, n_dims=2, side=2, budget=6000, rng=0, **options):
    bounds = [(-side, side)] * n_dims
    return find_optima(func, bounds, vectorized=True, max_evals=budget, rng=rng, **options)


def assert_exactly(result, expected, within):
    assert len(result.x) == len(expected), result
    assert cdist(expected, result.x).min(axis=1).max() < within, result


@pytest.mark.parametrize(("n_dims", "n_peaks"), [(1, 40), (2, 40), (4, 15), (6, 6)])
def test_finds_every_peak_of_a_generated_landscape(n_dims, n_peaks):
    problem = problems.landscape("test", n_dims, n_peaks)
    assert_exactly(find_optima(problem, max_evals=30_000, rng=0), problem.optima.x, 1e-6)


def test_global_target_keeps_the_equal_best_and_drops_a_close_second():
    problem = problems.landscape("test", 2, 30, n_global=3)
    result = find_optima(problem, max_evals=20_000, rng=0, target="global")
    assert_exactly(result, problem.optima.x[:3], 1e-6)


def test_global_target_sees_past_ripples():
    def rippled(x):
        z = x - 1.3
        return (z * z + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=1)

    assert_exactly(run(rippled, 5, 5, 60_000, target="global"), [[1.3] * 5], 1e-5)


@pytest.mark.parametrize(
    ("disguise", "within"),
    [
        (lambda f: f * 1e300, 1e-5),
        (lambda f: f * 1e-280, 1e-5),
        (lambda f: f + 1e12, 0.02),
        (lambda f: np.exp(f / 4), 1e-4),
        (lambda f: (f + 5).astype(np.float32), 1e-3),
        (lambda f: f.round(2), 0.03),
        (lambda f: np.where(f > 60, 1e10, f), 1e-4),
        (lambda f: f + 1e-7 * np.sin(1e12 * f), 1e-3),
    ],
    ids=["huge", "tiny", "offset", "steep", "float32", "rounded", "penalty", "numerical error"],
)
def test_the_form_of_the_values_does_not_matter(disguise, within):
    result = run(lambda x: disguise(himmelblau(x)), side=6, budget=10_000)
    assert_exactly(result, HIMMELBLAU, within)


@pytest.mark.parametrize(
    ("func", "expected", "within"),
    [
        (lambda x: x[:, 0] ** 2 - x[:, 1] ** 2, [[0, 2], [0, -2]], 1e-6),
        (lambda x: x[:, 0] ** 3 + x[:, 1] ** 2, [[-2, 0]], 1e-6),
        (lambda x: np.abs(np.abs(x) - 1).sum(axis=1), CORNERS, 1e-6),
        (lambda x: ((x * x - 1) ** 4).sum(axis=1) + 1, CORNERS, 1e-2),
        (lambda x: np.minimum(0, np.minimum(square(x - 1), square(x + 1)) - 0.1), CORNERS[::3], 1e-6),
        (lambda x: np.where(square(x) > 2, 1e10, x.sum(axis=1)), [[-1, -1]], 1e-4),
        (lambda x: (x.sum(axis=1) ** 2 - 1) ** 2 + 1e8 * np.diff(x)[:, 0] ** 2,
         [[0.5, 0.5], [-0.5, -0.5]], 1e-3),
    ],
    ids=["saddle", "inflection", "kinks", "flat bottoms", "flat floor", "cliff", "narrow valley"],
)  # fmt: skip
def test_reports_the_optima_of_awkward_shapes_and_nothing_else(func, expected, within):
    assert_exactly(run(func, budget=12_000), expected, within)


def test_an_optimum_in_a_corner_is_on_the_bounds():
    assert_exactly(run(lambda x: x.sum(axis=1), 4, budget=2000), [[-2] * 4], 1e-10)


def test_two_optima_very_close_together_stay_two():
    result = run(lambda x: np.log(1e-12 + (x[:, 0] ** 2 - 1e-4) ** 2), 1, 1)
    assert_exactly(result, [[0.01], [-0.01]], 1e-6)


def test_a_ring_of_optima_is_a_few_points_and_a_remark():
    result = run(lambda x: (square(x) - 1) ** 2, budget=30_000)
    assert 1 <= len(result.x) <= 15
    assert np.allclose(square(result.x), 1, atol=1e-4)
    assert "ridges" in result.message


def test_a_variable_that_does_nothing_does_not_multiply_the_optima():
    result = run(lambda x: (x[:, 0] ** 2 - 1) ** 2)
    assert np.allclose(np.sort(result.x[:, 0]), [-1, 1], atol=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_noise_is_noticed_and_makes_no_false_optima(seed):
    noise = np.random.default_rng(seed)
    result = run(lambda x: himmelblau(x) + noise.normal(0, 0.1, len(x)), side=6, rng=seed)
    assert_exactly(result, HIMMELBLAU, 0.3)
    assert "noisy" in result.message


@pytest.mark.parametrize("budget", [1, 2, 5, 20, 50, 100, 200, 400])
def test_a_small_budget_gives_fewer_optima_but_confirms_no_rough_ones(budget):
    result = run(himmelblau, side=6, budget=budget)
    assert (result.fun[result.confirmed] < 1e-8).all() and result.confirmed[1:].all()
    assert result.confirmed.sum() >= {100: 1, 200: 2, 400: 3}.get(budget, 0)
    assert len(result.x) == 4 or "raise max_evals" in result.message


def test_with_no_optimum_the_best_point_seen_is_listed_as_unconfirmed():
    seen = []
    result = find_optima(lambda x: seen.append(x @ x) or seen[-1], [(1, 2), (3, 3)], max_evals=3)
    assert (result.fun.tolist(), result.confirmed.tolist()) == ([min(seen)], [False])
    assert result.x[0, 1] == 3 and "unconfirmed" in result.message


@pytest.mark.parametrize(("n_dims", "budget"), [(10, 300), (100, 3000)])
def test_a_bowl_in_many_dimensions_is_cheap(n_dims, budget):
    assert_exactly(run(lambda x: square(x - 0.3), n_dims, budget=budget), [[0.3] * n_dims], 1e-5)


def test_follows_a_curved_valley():
    assert_exactly(run(rosenbrock, 6, budget=15_000, target="global"), [[1] * 6], 1e-4)


def test_the_message_says_whether_optima_are_missing():
    problem = problems.landscape("test", 2, 60)
    short, long = (find_optima(problem, max_evals=n, rng=0) for n in (1000, 150_000))
    assert count_optima(short, problem).missed > 0
    assert "probably missing" in short.message
    assert count_optima(long, problem).missed == 0
    assert "probably all" in long.message


@pytest.mark.parametrize("part", ["screen", "stop_early", "newton", "echo", "broad", "repel"])
def test_each_switch_changes_the_search_but_not_the_answer(part):
    full, without = (
        run(lambda x: himmelblau(x) + x[:, 0] / 100, side=6, budget=12_000, record=True, **options)
        for options in ({}, {part: False})
    )
    assert [step.nfev for step in full.history] != [step.nfev for step in without.history]
    assert_exactly(without, full.x, 1e-4)


def test_every_snapshot_holds_only_true_optima():
    problem = problems.landscape("test", 2, 20)
    for step in find_optima(problem, max_evals=4000, rng=0, record=True).history:
        tally = count_optima(step.optima, problem, tolerance=1e-6)
        assert tally.false == tally.duplicate == 0
        assert len(step.starts) == len(step.population) == len(step.fates)


def test_last_digits_that_change_with_the_batch_are_not_noise():
    result = run(lambda x: (himmelblau(x) + 1) * (1 + 2e-16 * (len(x) % 7)), side=6, budget=2000)
    assert_exactly(result, HIMMELBLAU, 1e-5)
    assert "noisy" not in result.message


def test_a_lone_best_peak_is_deepened_with_no_taboo_radius():
    result = run(lambda x: square(x - 0.3), budget=3000, target="global", record=True)
    starts = np.vstack([step.starts for step in result.history if step.kind == "deepen"])
    assert np.allclose(starts, 0.3, atol=1e-5)


def test_guesses_of_ones_own_find_what_no_survey_would():
    def with_needle(x):
        return himmelblau(x) - 500 * np.exp(-square(x) / 1e-8)

    centre = run(with_needle, side=6, budget=2000, guesses=lambda *_: [[0.5, 0.5]])
    assert_exactly(centre, [*HIMMELBLAU, [0, 0]], 1e-5)
    assert_exactly(run(with_needle, side=6, budget=2000, guesses=lambda *_: []), HIMMELBLAU, 1e-5)
    with pytest.raises(ValueError, match=r"guesses returned shape \(2,\).*\(k, 2\)"):
        run(with_needle, side=6, guesses=lambda *_: [0.5, 0.5])


def test_on_a_rugged_function_the_message_does_not_vouch_for_the_best():
    def spike_among_ripples(x):
        return np.minimum(10 * square(x) - 5, np.cos(40 * x).sum(axis=1) + x[:, 0] / 10)

    assert "Lesser peaks" in run(spike_among_ripples, target="global").message
    assert "probably all" in run(himmelblau, side=6, budget=50_000, target="global").message


@pytest.mark.filterwarnings("ignore:The function was NaN")
@pytest.mark.parametrize("seed", [3, 7])
def test_a_cusp_on_the_edge_of_a_nan_region_is_reported_though_slow_to_confirm(seed):
    @np.errstate(invalid="ignore")
    def cusp(x):
        return np.log(x[:, 0]) ** 2 + np.sqrt(x[:, 1])

    result = find_optima(cusp, [(-1, 3)] * 2, vectorized=True, max_evals=10_000, rng=seed)
    assert_exactly(result, [[1, 0]], 0.02)


@pytest.mark.filterwarnings("ignore:The function was NaN")
def test_an_optimum_at_the_edge_of_a_nan_region_is_confirmed_only_once_it_is_reached():
    def fenced(x):
        return np.where(x.sum(axis=1) < 1, np.nan, square(x))

    results = [run(fenced, budget=budget) for budget in (100, 200, 400, 800, 1600, 6000)]
    assert not results[0].confirmed.any() and results[-1].confirmed.all()
    for result in results:
        if result.confirmed.any():
            assert_exactly(result, [[0.5, 0.5]], 1e-3)
        else:
            assert "unconfirmed" in result.message


@pytest.mark.parametrize("seed", range(4))
def test_ripples_of_numerical_error_are_not_listed_as_optima(seed):
    def rippled(x):
        return square(x * x - 1) + 1e-8 * np.sin(1e11 * x).sum(axis=1)

    result = find_optima(rippled, [(-2, 2)] * 2, vectorized=True, max_evals=20_000, rng=seed)
    assert_exactly(result, [[1, 1], [1, -1], [-1, 1], [-1, -1]], 1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_bent_valley_with_very_steep_sides_gives_its_two_pits_and_no_other_point(seed):
    def valley(x):
        return (x[:, 0] ** 2 - 1) ** 2 + 1e8 * (x[:, 1] - 0.3 * np.sin(2 * x[:, 0])) ** 2

    result = find_optima(valley, [(-2, 2)] * 2, vectorized=True, max_evals=60_000, rng=seed)
    assert_exactly(result, [[1, 0.3 * np.sin(2)], [-1, -0.3 * np.sin(2)]], 1e-3)


def test_most_of_twelve_turned_cones_in_ten_variables_are_found():
    rng = np.random.default_rng(0)
    tips, turns = rng.uniform(-1.6, 1.6, (12, 1, 10)), np.linalg.qr(rng.normal(size=(12, 10, 10))).Q

    def cones(x):
        return np.linalg.norm((x - tips) @ turns * np.geomspace(1, 10, 10), axis=2).min(axis=0)

    result = run(cones, n_dims=10, budget=80_000, target="global")
    assert len(result.x) >= 9 and cdist(result.x, tips[:, 0]).min(axis=1).max() < 1e-5
