"""The machinery that judges claims, on claims whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from niche_cli import main
from niche_lib import methods
from niche_lib.chapters import reproduce
from niche_lib.chapters.claim import (
    Bound,
    Claim,
    Difference,
    Experiment,
    Mean,
    Rate,
    each_seed,
    verdict,
)
from niche_lib.chapters.reproduce import check_claims, claims_of, sum_up
from niche_lib.evaluation import Estimate


def draw(seed, centre):
    value = np.random.default_rng(seed).normal(centre, 1)
    return {"value": value, "positive": value > 0, "never": np.nan}


TEN, ZERO = (Experiment(each_seed(draw, centre), runs=100) for centre in (10, 0))
VERDICTS = {
    Claim("true figure", 10, "", Mean(TEN, "value")): "reproduced",
    Claim("near figure", 11.5, "", Mean(TEN, "value")): "partly",
    Claim("false figure", 20, "", Mean(TEN, "value")): "not reproduced",
    Claim("always", 100, "", Rate(TEN, "positive")): "reproduced",
    Claim("not always", 100, "", Rate(ZERO, "positive")): "not reproduced",
    Claim("more", Bound(above=0), "", Difference(TEN, ZERO, "value")): "reproduced",
    Claim("no effect", Bound(above=0), "", Difference(TEN, TEN, "value")): "not reproduced",
    Claim("no data", 1, "", Mean(TEN, "never")): "not checkable",
    Claim("lost figure", None, "the figure is lost"): "not checkable",
}


@pytest.fixture
def known_claims(monkeypatch):
    monkeypatch.setattr(reproduce, "claims_of", lambda paper: list(VERDICTS))


def test_verdicts(known_claims):
    assert check_claims("spso")["verdict"].tolist() == list(VERDICTS.values())


@pytest.mark.parametrize(
    ("published", "ours", "better", "expected"),
    [
        (1383, (1090, 935, 1245), "lower", "reproduced"),  # faster than the paper
        (1383, (1090, 935, 1245), "higher", "not reproduced"),
        (352, (520, 348, 692), "lower", "partly"),  # 48% slower, in a wide interval
        (0, (0.1, 0, 0.3), "lower", "reproduced"),
    ],
)
def test_beating_a_paper_is_no_failure_and_a_wide_interval_no_pass(
    published, ours, better, expected
):
    assert verdict(published, Estimate(*ours), better) == expected


def test_a_sentence_counts_once_and_an_aside_not_at_all(monkeypatch):
    true, false = (Claim("row", figure, "", Mean(TEN, "value"), "one") for figure in (10, 20))
    rows = [true, true, replace(false, aside=True), replace(false, statement="two")]
    monkeypatch.setattr(reproduce, "claims_of", lambda paper: rows)
    assert sum_up(check_claims("spso")).to_numpy().tolist() == [
        ["spso", "one", "reproduced", 2, 2],
        ["spso", "two", "not reproduced", 0, 1],
    ]


@pytest.mark.parametrize("paper", methods.PAPERS)
def test_every_statement_has_a_counted_row_and_the_summary_fits_a_screen(paper):
    statements = {claim.statement for claim in claims_of(paper)}
    assert statements == {claim.statement for claim in claims_of(paper) if not claim.aside}
    assert "" not in statements and len(statements) <= 15


def test_an_interval_for_a_count_stops_at_zero():
    rows = {TEN: [{"count": count} for count in (0, 0, 0, 3)]}
    assert Mean(TEN, "count").estimate(rows, as_repeat=False).low == 0


def test_a_true_figure_from_as_few_runs_is_borne_out_95_times_in_100():
    rng, experiment, inside = np.random.default_rng(0), Experiment(None, runs=10), []
    for _ in range(2000):
        rows = {experiment: [{"value": value} for value in rng.normal(size=10)]}
        ours = Mean(experiment, "value").estimate(rows, as_repeat=True)
        inside.append(ours.low <= rng.normal(size=10).mean() <= ours.high)
    assert np.mean(inside) == pytest.approx(0.95, abs=0.02)


def test_the_command_writes_the_table(known_claims, tmp_path, capsys):
    out = tmp_path / "claims.csv"
    assert main(["reproduce", "--papers", "spso", "--out", str(out)]) == 0
    assert pd.read_csv(out)["verdict"].tolist() == list(VERDICTS.values())
    assert "3 reproduced, 1 partly, 3 not reproduced, 2 not checkable" in capsys.readouterr().out
    assert main(["reproduce", "--papers", "spso", "--out", str(out)]) == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--papers", "spsp"], "Did you mean 'spso'"),
        (["--runs", "1"], "runs is 1"),
        (["--workers", "0"], "workers is 0"),
        (["--out", "nowhere/claims.csv"], "nowhere"),
        (["--out", "mine.csv"], "not a table of claims"),
    ],
)
def test_the_command_refuses_before_it_runs(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("my,data\n")
    assert main(["reproduce", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert (tmp_path / "mine.csv").read_text() == "my,data\n"


def test_workers_change_no_figure():
    first = claims_of("spso")[0]
    one, two = (check_claims("spso", runs=10, only=first.__eq__, workers=n) for n in (1, 2))
    pd.testing.assert_frame_equal(one, two)


def test_the_documented_table_lists_the_present_claims(request):
    table = pd.read_csv(request.config.rootpath / "docs" / "claims.csv")
    claims = [(paper, c.text, c.reading) for paper in methods.PAPERS for c in claims_of(paper)]
    assert list(table[["paper", "claim", "reading"]].itertuples(index=False, name=None)) == claims
    assert (table["verdict"] != "not checkable").sum() >= 40
