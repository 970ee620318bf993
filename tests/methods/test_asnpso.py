"""ASNPSO and the hill-valley test: cases worked by hand, and what whole runs must reach."""

import numpy as np
import pytest

from niche_lib import find_optima, problems
from niche_lib.chapters.ch03_hill_valley.claims import ACCURACY, found_after_each
from niche_lib.evaluation import count_optima
from niche_lib.methods.asnpso import has_stalled, penalise
from niche_lib.methods.shared.hill_valley import NEW_HILL, hill_valley, nearest_few, which_hill


def column(*values):
    return np.array(values, dtype=float)[:, None]


class Ground:
    """Straight lines through (0, 4), (2, 0), (4, 6), (6, 1), (8, 3). It notes where it is asked."""

    def __init__(self):
        self.asked = []

    def __call__(self, x):
        self.asked += x[:, 0].tolist()
        return np.interp(x[:, 0], [0, 2, 4, 6, 8], [4, 0, 6, 1, 3])


def run(problem=problems.equal_peaks, **options):
    return find_optima(problem, method="asnpso", **{"rng": 0, "subswarms": 5, **options})


def test_one_hill_costs_every_sample_of_equation_1():
    f = Ground()
    assert not hill_valley(f, column(3), column(5), np.array([3.0]))[0]
    assert f.asked == pytest.approx([3.04, 3.5, 4, 4.5, 4.96])


def test_a_pair_is_sampled_only_up_to_its_first_dip():
    f = Ground()
    # From 0 to 4 the samples are 2, 0, 3 under a floor of 4; from 3 to 7 they are 6, 3.5, 1.
    valley = hill_valley(f, column(0, 3), column(4, 7), np.array([4.0, 2.0]), (0.25, 0.5, 0.75))
    assert valley.tolist() == [True, True]
    assert f.asked == [1, 4, 5, 6]


def test_a_sample_level_with_the_floor_is_no_valley():
    assert not hill_valley(Ground(), column(1), column(8), np.array([1.0]), [5 / 7])[0]
    assert not hill_valley(lambda x: 0 * x[:, 0], column(0), column(1), np.zeros(1))[0]


def test_samples_can_step_over_a_valley():
    ends = column(0), column(8), np.array([3.0])
    assert not hill_valley(Ground(), *ends, [0.5])[0]
    assert hill_valley(Ground(), *ends, [0.25])[0]


def test_each_point_gets_the_solution_on_its_hill():
    f, points, solutions = Ground(), column(1, 3, 8, 5), column(4, 0)
    hills = which_hill(f, points, f(points), solutions, f(solutions))
    assert hills.tolist() == [1, 0, NEW_HILL, 0]
    assert which_hill(f, points, f(points), solutions[:0], np.empty(0)).tolist() == [NEW_HILL] * 4


def test_the_floor_is_the_lower_end_less_the_slack():
    def hill(slack):  # the deepest sample, at 6, is 2 below the lower end
        ends = column(8), np.array([3.0]), column(4), np.array([6.0])
        return which_hill(Ground(), *ends, slack=slack)[0]

    assert (hill(1.9), hill(2.1)) == (NEW_HILL, 0)


def test_nearest_few():
    assert nearest_few(column(0, 9), column(8, 1, 4), 2).tolist() == [[1, 2], [0, 2]]


def test_equation_4():
    assert penalise(np.array([5.0, 3.0]), np.array([True, False]), 100).tolist() == [-95, 3]


@pytest.mark.parametrize(
    ("means", "min_gain", "stalled"),
    [
        ([1, 1], 0, False),
        ([1, 1, 1], 0, True),
        ([1, 9, 0.5], 0, True),
        ([9, 1, 0, 2], 0, False),
        ([1, 1, 1.5], 0.4, False),
        ([1, 1, 1.5], 0.5, True),
    ],
)
def test_the_halting_window(means, min_gain, stalled):
    assert has_stalled(means, 2, min_gain) == stalled


def test_lazy_testing_changes_the_cost_and_nothing_else():
    lazy, eager = (run(problems.himmelblau, lazy=lazy, record=True) for lazy in (True, False))
    assert len(lazy.history) == len(eager.history)
    for a, b in zip(lazy.history, eager.history, strict=True):
        np.testing.assert_array_equal(a.population, b.population)
    assert lazy.history[-1].n_samples < eager.history[-1].n_samples


def test_every_evaluation_is_a_particle_or_a_sample():
    result = run(population=7, record=True)
    assert result.nfev == 7 * len(result.history) + result.history[-1].n_samples
    assert [step.subswarm for step in result.history if step.halted] == [0, 1, 2, 3, 4]


def test_iterations_cap_each_subswarm():
    assert len(run(iterations=3, record=True).history) == 5 * 4


def test_spare_subswarms_add_no_duplicates():
    result = run(subswarms=9, preset="paper", population=10)
    assert str(count_optima(result, problems.equal_peaks)).endswith("0 duplicate, 0 false")
    assert len(result.x) == 5


@pytest.mark.parametrize(
    ("options", "peaks"), [({}, 5), ({"penalty": 0}, 1), ({"decided_by": "last"}, 2)]
)
def test_what_keeps_a_subswarm_off_old_hills(options, peaks):
    result = run(problems.decreasing_peaks, preset="paper", population=60, **options)
    assert count_optima(result, problems.decreasing_peaks).found == peaks


def test_rounding_makes_false_valleys_unless_allowed_for():
    def noisy_top(x):
        return 1 - x[:, 0] ** 2 + 1e-15 * np.sin(1e15 * x[:, 0])

    def optima(rounding):
        options = {"subswarms": 4, "min_gain": 0, "window": 40, "rounding": rounding}
        result = find_optima(
            noisy_top,
            (-1e-5, 1e-5),
            "asnpso",
            maximize=True,
            vectorized=True,
            rng=0,
            **options,
        )
        return len(result.x)

    assert optima(0) > optima(1e-13) == 1


def test_the_literal_window_stops_short_of_the_top():
    def found(preset):
        result = run(problems.shubert_2d, preset=preset, subswarms=8)
        return count_optima(result, problems.shubert_2d, accuracy=ACCURACY).found

    assert found("literal") <= 4 < found("paper")


@pytest.mark.parametrize("samples", [[], [0.5, 1], [0], 0.5, "0.5", [np.nan], [[0.5]]])
def test_bad_samples_are_refused(samples):
    with pytest.raises(ValueError, match=r"samples is .* between 0 and 1"):
        run(samples=samples)


@pytest.mark.parametrize("answer", [lambda p: True, lambda p: np.zeros(len(p))])
def test_a_valley_test_must_answer_for_each_pair(answer):
    with pytest.raises(ValueError, match="True or False for each pair"):
        run(valley_test=lambda f, p, q, floor, samples: answer(p))


def reached(problem, subswarms):
    return np.array(
        [found_after_each(problem, seed, subswarms, ACCURACY)[-1] for seed in range(10)]
    )


def test_reach_on_shubert_1d():
    assert (reached(problems.shubert_1d, 21) == 19).sum() >= 9


def test_reach_on_foxholes():
    assert reached(problems.foxholes, 28).mean() >= 24.5


def test_reach_on_shubert_2d():
    assert reached(problems.shubert_2d, 24).mean() >= 17.5
