"""The CEC 2013 problems and their scoring."""

import pickle
import sys

import numpy as np
import pytest

from niche_lib import find_optima
from niche_lib.evaluation.cec_score import cec_score
from niche_lib.problems.cec2013 import _compiled, cec2013, rules

pytest.importorskip("ioh")


@pytest.mark.parametrize("number", range(1, 21))
def test_the_true_optima_agree_with_the_table_and_score_full_marks(number):
    problem, entry = cec2013(number), rules(number)
    assert problem.name == f"cec2013_{number}"
    assert len(problem.wanted) == entry.n_optima
    assert np.allclose(problem.wanted.fun, entry.best_value, rtol=0, atol=1e-6)
    assert cec_score(problem.wanted.x, number) == (1, 1)


@pytest.mark.parametrize(
    ("points", "peak_ratio", "f1"),
    [
        ([], 0, 0),
        ([0.1, 0.3], 2 / 5, 4 / 7),
        ([0.1, 0.1001, 0.2], 1 / 5, 2 / 8),  # a duplicate and a valley cost F1 only
        ([0.102], 2 / 25, 0.8 / 6),  # 0.003 below the best: a hit at two accuracies of five
        ([0.102, 0.1], 1 / 5, 2 / 7),  # of two points within the radius the better is kept
    ],
)
def test_scores_worked_by_hand_on_the_equal_maxima(points, peak_ratio, f1):
    assert cec_score(points, 2) == pytest.approx((peak_ratio, f1))


@pytest.mark.parametrize("points", [[1.5], [np.nan]])
def test_points_outside_the_box_are_refused(points):
    with pytest.raises(ValueError, match="outside the box"):
        cec_score(points, 2)


@pytest.mark.parametrize("number", [0, 21, 2.5, "4", True])
def test_a_bad_number_is_refused(number):
    with pytest.raises(ValueError, match="from 1 to 20"):
        cec2013(number)


def test_without_ioh_the_error_names_the_extra(monkeypatch):
    _compiled.cache_clear()
    monkeypatch.setitem(sys.modules, "ioh", None)
    with pytest.raises(ImportError, match="'cec' extra"):
        cec2013(1)


def test_a_problem_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(cec2013(4)))([3, 2]).tolist() == [200]


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 6, 7, 10])
def test_the_default_method_solves_the_easier_problems(number):
    result = find_optima(cec2013(number), max_evals=50_000, rng=0, target="global")
    assert cec_score(result, number) == (1, 1)
