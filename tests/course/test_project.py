"""A student's runs beside the reference runs: the tables, the ranks and niche compare."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from scipy.stats import friedmanchisquare

from niche_cli import main
from niche_lib import methods
from niche_lib.course.project import Standings, reference_runs, report, write_report
from niche_lib.course.project.ranks import Ranking, rank
from niche_lib.evaluation import run_experiment, runs_file
from niche_lib.evaluation.experiment import plan

FIRST_RELEASE = Path(__file__).parents[1] / "stored" / "runs-1.csv"


def made_up(method, **hits_by_problem):
    """Runs with these hits at the five accuracies. A problem is named as p4."""
    rows, pattern = [], reference_runs("random").groupby("problem").first()
    for problem, runs in hits_by_problem.items():
        name = f"cec2013_{problem[1:]}"
        for seed, hits in enumerate(runs):
            ratio = np.mean(hits) / pattern.loc[name, "wanted"]
            scores = {"found": np.mean(hits), "peak_ratio": ratio, "success": int(ratio == 1)}
            scores |= {"precision": 1, "f1": runs_file.f1(ratio, 1)}
            own = {"problem": name, "method": method, "seed": seed}
            rows.append({**pattern.loc[name], **scores, **own})
            rows[-1]["by_accuracy"] = "/".join(map(str, hits))
    return runs_file.as_table(rows)


def level(*counts):
    return [[count] * 5 for count in counts]


def saved(path, table):
    runs_file.write(path, table.to_dict("records"))
    return str(path)


@pytest.mark.parametrize("name", methods.names())
def test_the_reference_is_what_its_command_would_make(name):
    runs = reference_runs(name)
    n_runs = runs["seed"].nunique()
    trials = plan("cec2013", name, range(1001, 1001 + n_runs), None, {})
    headings = pd.DataFrame([trial.heading for trial in trials]).drop(columns="library")
    assert n_runs >= 5 and "none" not in set(runs["by_accuracy"])
    assert runs[headings.columns].to_dict("records") == headings.to_dict("records")


def test_ratios_and_rates_worked_by_hand():
    runs = made_up("mine", p4=[[4, 4, 4, 2, 0], [4, 4, 3, 1, 0]], p2=level(5, 5))
    standings = Standings(runs, against="pso")
    assert standings.problems == ["cec2013_2", "cec2013_4"]
    ratio, rate = (standings.by_problem(name) for name in ("peak_ratio", "success_rate"))
    assert ratio.loc["mine", "cec2013_4"].tolist() == [1, 1, 7 / 8, 3 / 8, 0]
    assert rate.loc["mine", "cec2013_4"].tolist() == [1, 1, 0.5, 0, 0]
    assert standings.by_method("success_rate").loc["mine"].tolist() == [1, 1, 0.75, 0.5, 0.5]
    assert [note.split(",")[0] for note in standings.notes] == [
        "This covers only 2 of the suite's 20 problems",
        "mine has fewer than 5 runs on a problem",
    ]


def test_a_win_needs_more_than_a_higher_mean():
    all_4, some, few = level(4, 4, 4, 4, 4), level(4, 3, 4, 4, 4), level(1, 2, 1, 2, 1)
    a = made_up("a", p4=all_4, p2=all_4, p10=few, p11=all_4, p12=few)
    b = made_up("b", p4=few, p2=some, p10=all_4, p11=few, p12=few)
    standings = Standings(a, b, against="pso")
    assert standings.wins("a").loc["b"].tolist() == [2, 2, 1]
    assert standings.wins("b").loc["a"].tolist() == [1, 2, 2]


@pytest.mark.parametrize("seed", range(20))
def test_friedmans_test_is_scipys_even_with_ties(seed):
    scores = pd.DataFrame(np.random.default_rng(seed).integers(4, size=(12, 5)) + [0, 0, 0, 1, 1])
    assert rank(scores).p == pytest.approx(friedmanchisquare(*scores.T.to_numpy()).pvalue)


def test_ranks_worked_by_hand():
    ranking = rank(pd.DataFrame({"a": [0.1 + 0.2, 0.5], "b": [0.3, 0.9], "c": [0, 0.1]}))
    assert ranking.mean_ranks.to_dict() == {"b": 1.25, "a": 1.75, "c": 3}
    alike = rank(pd.DataFrame(np.ones((14, 4))))
    assert alike.p == 1 and alike.groups() == [(0, 3)]
    # The published factor for four methods is 2.569.
    assert alike.critical_difference == pytest.approx(2.569 * np.sqrt(20 / 84), abs=1e-3)


def test_bars_join_the_longest_stretches_and_only_after_friedmans_test():
    ranks = pd.Series([1, 3, 3.5, 4.2, 4.4, 7])
    assert Ranking(ranks, 0.01, 1.3).groups() == [(1, 3), (2, 4)]
    assert Ranking(ranks, 0.06, 1.3).groups() == [(0, 5)]


def test_a_rivals_name_is_kept_apart():
    standings = Standings(made_up("pso", p4=level(4)), made_up("pso (yours)", p4=level(3)))
    assert standings.yours == ["pso (yours) (yours)", "pso (yours)"]
    assert standings.scores().loc["cec2013_4", standings.yours].tolist() == [1, 0.75]


def test_what_cannot_be_compared_is_left_out_and_named():
    a, b = made_up("a", p2=level(5), p4=level(4)), made_up("b", p4=level(1))
    short = run_experiment("cec2013_2", {"b": "pso"}, runs=1, max_evals=500).assign(
        settings="default"
    )
    standings = Standings(a, a, b, short, against="pso")
    assert standings.problems == ["cec2013_4"] and (standings.runs["method"] == "a").sum() == 1
    assert "1 of your runs" in standings.notes[0] and "cec2013_2" in standings.notes[1]


@pytest.mark.parametrize(
    ("runs", "against", "words"),
    [
        (lambda: [made_up("a", p4=level(4)), made_up("a", p4=level(3))], None, "both called 'a'"),
        (lambda: [made_up("a", p4=level(4)), made_up("b", p2=level(3))], None, "in common"),
        (lambda: [made_up("a", p4=level(4)).assign(max_evals=99)], None, "official budget"),
        (lambda: [made_up("a", p4=level(4)).drop(columns="seed")], None, "no column 'seed'"),
        (lambda: ["nowhere.csv"], None, "no file nowhere.csv"),
        (lambda: [["a.csv", "b.csv"]], None, "its own argument"),
        (list, ["spos"], "spso"),
        (list, [], "No method"),
        (list, "pso", "nothing to be compared with"),
    ],
)
def test_bad_input_is_named(runs, against, words):
    with pytest.raises(ValueError, match=words):
        Standings(*runs(), against=against)


def test_a_file_from_the_first_release_is_ranked_with_gaps_in_its_tables(tmp_path, capsys):
    assert main(["compare", str(FIRST_RELEASE), "--against", "spso", "--out", str(tmp_path)]) == 0
    assert "niche-runs-1" in capsys.readouterr().out
    text = (tmp_path / "tables.md").read_text(encoding="utf-8")
    assert re.search(r"\| auto +\| +1 \| +\d+% \| +1\.000 \|", text) and re.search(
        r"auto +\| +n/a", text
    )


def test_from_a_students_file_to_the_report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text("def two(f, bounds):\n    return [[0.1], [0.3003]]\n")
    main(
        [
            "benchmark",
            "--problems",
            "cec2013_2",
            "--methods",
            "mine.py:two",
            "--runs",
            "5",
            "--out",
            "runs.csv",
        ]
    )
    assert main(["compare", "runs.csv"]) == 0 == main(["compare", "runs.csv"])
    said = capsys.readouterr().out
    assert re.search(r"mine.py:two +\| +5 \| +0% \| +0.360", said)
    assert all(f"| {name} " in said for name in ["mine.py:two", *methods.names()])
    assert {path.name for path in Path("report").iterdir()} == set(report.FILES)
    # The second point is 6.7e-5 too low, so it counts at all but the last accuracy.
    cells = ["cec2013_2", *["0.40 / 0.00"] * 4, "0.20 / 0.00"]
    assert " | ".join(cells) in Path("report/tables.md").read_text(encoding="utf-8")
    assert " & ".join(cells).replace("_", r"\_") in Path("report/tables.tex").read_text("utf-8")


def test_a_cut_file_is_used_and_pointed_out(tmp_path, capsys):
    path = Path(saved(tmp_path / "runs.csv", made_up("mine", p4=level(4, 3))))
    path.write_bytes(path.read_bytes()[:-30])
    assert main(["compare", str(path), "--against", "pso", "--out", str(tmp_path / "out")]) == 0
    assert "cut short" in capsys.readouterr().out


@pytest.mark.parametrize("name", report.FILES)
def test_nobodys_file_is_replaced(tmp_path, name):
    (tmp_path / name).write_text("my own")
    with pytest.raises(ValueError, match="not from an earlier report"):
        write_report(Standings(against=["pso", "ga"]), tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my own"]


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.text("ab_*`|\\[]()<>&#!~$; -", min_size=1).filter(str.strip))
def test_any_label_stays_text(label):
    parts = [report.Section("Title", "Text", [["Method", "Runs"], [label, "5"]])]
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    *_, name, runs = (t for t in tokens.parse(report.as_markdown(parts, [])) if t.type == "inline")
    assert [(t.type, t.content) for t in name.children] == [("text", " ".join(label.split()))]
    assert runs.content == "5"
    row = re.search(r"(.*) & +5 \\\\", report.as_latex(parts, []))[1]
    assert not set(re.sub(r"\\text\w+\{\}|\\[&#$_]|\{[][*`-]\}", "", row)) & set("\\&#$_~[<>|{}")


def test_a_label_is_not_read_as_maths_in_the_plot():
    figure = Standings(made_up(r"a $\oops$", p4=level(4)), against="pso").plot()
    figure.canvas.draw()
    assert r"a $\oops$" in [label.get_text() for label in figure.axes[0].get_yticklabels()]
