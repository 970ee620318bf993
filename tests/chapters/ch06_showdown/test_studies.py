"""The chapter itself repeats some recorded runs. Here we test that a change would be seen."""

import pandas as pd
import pytest

from niche_lib.chapters.ch06_showdown import studies

TABLE = pd.read_csv(studies.FILE)
FIRST = TABLE.query("seed == 0")


def test_every_point_has_all_its_runs():
    seeds = TABLE.groupby(["study", "value", "problem", "method"])["seed"].agg(list)
    assert all(each == list(range(studies.RUNS)) for each in seeds)
    assert (TABLE["nfev"] <= TABLE["max_evals"]).all()


@pytest.mark.parametrize(
    ("study", "differing", "expected"),
    [
        ("ablation", 2, []),  # of 3 runs: too few
        ("ablation", 3, ["ablation", "sequential_niche"]),
        ("contest", 4, []),  # of 24, each of another method: too small a share
        ("contest", 5, ["contest"]),
    ],
)
def test_a_few_runs_may_differ_as_on_another_processor(study, differing, expected):
    changed = FIRST[FIRST["study"] == study].copy()
    changed.loc[changed.drop_duplicates("method").index[:differing], "found"] += 1
    assert studies.stale(changed) == expected


@pytest.mark.parametrize("method", studies.METHODS)
def test_a_method_that_finds_one_more_peak_makes_them_stale(method):
    changed = FIRST.assign(found=FIRST["found"] + (FIRST["method"] == method))
    assert method in studies.stale(changed)


@pytest.mark.parametrize("change", [{"fingerprint": "p0"}, {"max_evals": 1}, {"value": 0.2}])
def test_another_problem_or_setting_makes_them_stale(change):
    changed = FIRST.copy()
    changed.loc[changed["study"].eq("radius").idxmax(), list(change)] = list(change.values())
    assert studies.stale(changed) == ["radius"]


def test_an_unknown_study_is_refused():
    with pytest.raises(ValueError, match="contest"):
        studies.recorded("contests")
