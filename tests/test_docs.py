"""The manual agrees with the code and the saved runs, and its figures are worked out rightly."""

import re
from pathlib import Path

import build_tables
import pandas as pd
import pytest
from manual_tables import cec, claims, markdown, optima, residuals
from manual_tables.runs import whole

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *ROOT.glob("docs/*.md")]
PAGES += ROOT.glob("docs/papers/*.md")


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("README.md", "4 optima"),
        ("docs/library.md", "found 6 of 6"),
        ("docs/roots-and-fits.md", "2 roots"),
    ],
)
def test_examples_run(page, expected, capsys):
    for code in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL):
        exec(code, {})
    assert expected in capsys.readouterr().out


def test_the_figures_shown_are_those_of_the_saved_runs():
    files = build_tables.files()
    stale = [path.name for path, text in files.items() if path.read_text("utf-8") != text]
    assert stale == [], "run python tools/build_tables.py"


def test_the_readme_shows_the_headlines_file():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert build_tables.HEADLINES.read_text(encoding="utf-8") in readme


def made_up(problems=("a", "b"), **columns):
    """Each list holds seeds 1 and 2 of the first problem, and then of the second."""
    first, second = problems
    return pd.DataFrame({"problem": [first, first, second, second], "seed": [1, 2, 1, 2]} | columns)


def rows_of(text):
    """The cells of every table in the text, with the headers and without the rules."""
    lines = [line for line in text.splitlines() if line.startswith("| ")]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


@pytest.fixture
def suite():
    def runs(ratios):
        return made_up((1, 2), peak_ratio=ratios, f1=0.5, cpu_s=[1, 2, 10, 21])

    return {name: runs(0.1) for name in cec.OURS | cec.PEERS} | {
        "auto": runs([1, 1, 0.6, 0.64]),
        "no_swaps": runs([1, 1, 0.5, 0.5]),
        "spso": runs(0.7),
        "pynmmso": runs([1, 0.5, 0.5, 0.4]),
    }


ENTRIES = pd.DataFrame(
    {"method": ["old", "record"], "runs": 50, "peak_ratio": [0.65, 0.9], "f1": 0.8, "note": ""}
)


def test_the_league_is_in_order_of_peak_ratio_whoever_leads(suite):
    _, *rows = rows_of(cec.blocks(suite, ENTRIES)["cec2013"])
    assert [row[0] for row in rows[:5]] == ["record", "auto", "spso", "old", "pynmmso"]
    # The two runs score 0.80 and 0.82, so the standard error is 0.01, and Student's t is 12.706.
    assert rows[1][1:5] == ["2", "0.810 (0.683 to 0.937)", "0.500 (0.500 to 0.500)", "17"]


def test_each_problem_has_its_mean_over_the_seeds(suite):
    header, _, second = rows_of(cec.by_problem(suite))
    shown = dict(zip(header, second, strict=True))
    assert [shown[name] for name in ("#", "auto", "pynmmso")] == ["2", "0.62", "0.45"]


def test_the_suite_headline_takes_the_record_and_the_best_library_that_is_not_ours(suite):
    figures = re.findall(r"\d\.\d+", cec.headline(suite, ENTRIES))
    assert figures == ["0.810", "0.900", "0.600", "0.750"]


def test_the_worst_funnels_have_the_least_mean_and_not_the_worst_run():
    runs = made_up(peak_ratio=[0.2, 1, 0.6, 0.4], f1=1)
    _, row = rows_of(optima.funnels_table({"Set": runs}))
    assert (row[1], row[3][:5], row[5]) == ("2", "0.550", "0.50, `b`")
    assert re.findall(r"\d[\d.]*\b", optima.funnels_headline(runs)) == ["2", "0.550"]


def test_recall_is_a_mean_over_runs_and_names_its_exceptions():
    runs = made_up(
        group=["design", "design", "held out", "held out"],
        dims=[1, 1, 3, 3],
        optima=[4, 4, 10, 10],
        found=[4, 4, 10, 6],
        reported=[4, 7, 10, 6],
        warned=[True, True, False, False],
    )
    text = optima.recall_tables(runs)
    _, overall, _, *exceptions = rows_of(text)
    assert overall == ["2", "1 to 3", "4 to 10", "4", "0.900", "1"]
    assert exceptions == [["`b`", "yes", "10", "0.800", "0.600"]]
    assert re.findall(r"(\d)\sof\sthe\s(\d)", text) == [("0", "1"), ("2", "3")]
    assert re.search("finds 90.0% of them.* 1 of 4 runs", optima.recall_headline(runs))
    assert "except" not in optima.recall_tables(runs[:2])


ROOTS = made_up(
    roots=[3, 3, 5, 5],
    found=[3, 3, 5, 4],
    false=[0, 2, 0, 0],
    scipy_found=[3, 3, 2, 4],
    said_all=[True, True, False, True],
)
FITS = made_up(reached=[True, True, True, False], scipy_reached=[False, True, False, False])


def test_roots_are_summed_over_systems_and_averaged_over_seeds():
    _, ours, scipy = rows_of(residuals.roots_table(ROOTS))
    assert (ours[1:], scipy[1]) == (["7.5", "1", "8", "2"], "6")


def test_a_missed_root_is_listed_and_so_is_a_message_that_hid_it():
    text = residuals.missed_roots(ROOTS)
    assert rows_of(text)[1:] == [["b", "5", "4.50", "3.00"]]
    assert re.search(r"in 1 of its 4 searches\. In 1 of those", text)
    assert "except" not in residuals.missed_roots(ROOTS[:2])


def test_a_fit_that_one_run_misses_is_named():
    _, ours, scipy = rows_of(residuals.fits_table(FITS))
    assert (ours[1:], scipy[1:]) == (["1.5", "2", "b"], ["0.5", "2", "a, b"])


def test_the_headline_of_roots_and_fits_gives_ours_and_then_scipys():
    figures = re.findall(r"\d[\d.]*\b", residuals.headline(ROOTS, FITS))
    assert figures == ["7.5", "8", "2", "1.5", "2", "6", "0.5"]


def test_the_headline_counts_claims_and_not_their_rows():
    rows = [
        ("holds", "reproduced", True),
        ("holds", "not reproduced", False),
        ("holds too", "reproduced", True),
        ("mixed", "reproduced", True),
        ("mixed", "not reproduced", True),
        *((f"lost {i}", "not checkable", True) for i in range(3)),
    ]
    table = pd.DataFrame(rows, columns=["statement", "verdict", "counted"]).assign(paper="spso")
    assert re.findall(r"\d+", claims.headline(table)) == ["6", "2", "1", "0", "3"]


@pytest.mark.parametrize("kept", [[], [0, 1, 2], [0, 1, 2, 3, 3]])
def test_a_file_with_a_run_missing_or_repeated_is_refused(kept):
    with pytest.raises(ValueError, match="roots"):
        whole(ROOTS.iloc[kept], "roots")


def test_a_cell_keeps_its_digits_and_cannot_break_its_table():
    text = markdown.table(["x", "y"], [["0.500", "|z|"]])
    assert text.splitlines()[-1] == r"| 0.500 | \|z\| |"
