"""Summaries and tests, against cases worked by hand."""

import numpy as np
import pandas as pd
import pytest

from niche_lib.evaluation import compare, difference, holm, summarise


def table(**scores):
    rows = [("p", 100, name, value) for name, values in scores.items() for value in values]
    runs = pd.DataFrame(rows, columns=["problem", "max_evals", "method", "peak_ratio"])
    return runs.assign(success=(runs["peak_ratio"] == 1).astype(int))


def test_summaries_use_the_right_interval():
    runs = table(a=[0.4, 0.5, 0.6], b=[1, 1, 0], c=[0.3])
    figures = summarise(runs)[["runs", "mean", "low", "high"]].to_numpy()
    expected = [[3, 0.5, 0.2516, 0.7484], [3, 2 / 3, 0, 1], [1, 0.3, np.nan, np.nan]]
    np.testing.assert_allclose(figures, expected, atol=1e-4)
    assert summarise(runs, "success")["high"][0] == pytest.approx(0.5615, abs=1e-4)


def test_holm_steps_down_keeps_order_and_stops_at_one():
    assert holm([0.04, 0.005, 0.9, 0.03, 0.6]) == pytest.approx([0.12, 0.025, 1, 0.12, 1])
    with pytest.raises(ValueError, match="from 0 to 1"):
        holm([0.1, np.nan])


def test_a_difference_must_survive_the_correction():
    low, high = np.arange(4) / 10, 0.5 + np.arange(4) / 10
    (alone,) = compare(table(a=low, b=high)).itertuples()
    assert alone.p == pytest.approx(2 / 70)  # 2 of the 70 ways to share out eight ranks
    assert (alone.difference, alone.higher) == (pytest.approx(-0.5), "b")
    among_three = compare(table(a=low, b=high, c=low + 0.05))
    assert among_three["p_holm"][0] == pytest.approx(6 / 70)
    assert set(among_three["higher"]) == {""}


def test_equal_scores_are_no_evidence():
    assert compare(table(a=[1, 1, 1], b=[1, 1, 1]))["p"].tolist() == [1]


@pytest.mark.parametrize(
    ("runs", "measure", "words"),
    [
        (table(a=[1, 0]), "peak_ratio", "nothing to compare"),
        (table(a=[1], b=[0]), "peakratio", "Did you mean 'peak_ratio'"),
        (table(a=[1], b=[np.nan]), "peak_ratio", "has gaps"),
        (table(a=[1], b=[0]), "method", "does not hold numbers"),
        (table(a=[1, 0], b=[0]).assign(settings=["x", "y", "x"]), "success", "differ in settings"),
    ],
)
def test_a_table_that_cannot_be_compared_is_refused(runs, measure, words):
    with pytest.raises(ValueError, match=words):
        compare(runs, measure)


@pytest.mark.filterwarnings("error")
def test_a_difference_needs_no_spread():
    assert difference([1, 1, 1], [0, 0]) == (1, 1, 1)
    assert difference([1, 1], [1, 1]) == (0, 0, 0)
    assert difference([1, 2, 3, 4, 5], [0, 0]) == pytest.approx((3, 1.0368, 4.9632), abs=1e-4)
