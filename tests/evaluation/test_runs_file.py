"""The results file survives kills and spreadsheets, and never mixes two studies."""

import csv
import io
import re
import subprocess
import sys
import unicodedata
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from niche_lib import problems
from niche_lib.evaluation import load_runs, run_experiment, runs_file
from niche_lib.methods.pso import global_leader

STUDY = {
    "problems": "six_hump_camel",
    "methods": {"random": {}, 'Zoë, "wide"; 2.5': {"method": "pso", "inertia": 0.5}},
    "runs": 2,
    "max_evals": 1200,
}

FIRST_RELEASE = (Path(__file__).parents[1] / "stored" / "runs-1.csv").read_bytes()


def study(path, **changes):
    return run_experiment(**{**STUDY, **changes}, out=path)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("original") / "runs.csv"
    return study(path), path.read_text(encoding="utf-8")


@pytest.fixture
def path(tmp_path, original):
    (tmp_path / "runs.csv").write_text(original[1], encoding="utf-8", newline="")
    return tmp_path / "runs.csv"


def without_seconds(table):
    return table.drop(columns="seconds")


def test_the_file_holds_the_table_and_its_version(path, original):
    assert_frame_equal(load_runs(path), original[0], check_exact=True)
    assert original[1].splitlines()[1].endswith(",niche-runs-2")


def test_a_file_from_the_first_release_opens_and_resumes(path):
    path.write_bytes(FIRST_RELEASE)
    before = load_runs(path)
    methods = {
        "random": "random",
        "small swarm": {"method": "pso", "population": 10, "inertia": 0.5},
        "auto": "auto",
        "pso": "pso",
    }
    after = run_experiment(["himmelblau", "cec2013_2"], methods, runs=1, out=path)
    assert (len(before), len(after), len(after.merge(before))) == (6, 8, 6)
    assert_frame_equal(load_runs(path), after)
    assert after["by_accuracy"].tolist() == ["none"] * 7 + ["1/1/1/1/1"]


def test_a_file_from_the_first_release_keeps_every_cell_and_is_left_alone_if_finished(path):
    path.write_bytes(FIRST_RELEASE)
    cells = pd.read_csv(path).drop(columns="format")
    assert_frame_equal(load_runs(path)[cells.columns], cells, check_dtype=False)
    path.write_bytes(data := b"".join(FIRST_RELEASE.splitlines(keepends=True)[:2]))
    assert len(run_experiment("himmelblau", "random", runs=1, out=path)) == 1
    assert path.read_bytes() == data


def test_a_cut_at_any_byte_of_a_file_from_the_first_release(path):
    for size in range(len(FIRST_RELEASE) + 1):
        path.write_bytes(FIRST_RELEASE[:size])
        assert len(runs_file.read(path).rows) == FIRST_RELEASE[:size].count(b"niche-runs-1")


def test_an_empty_file_is_pointed_out(path):
    path.write_bytes(b"")
    with pytest.warns(UserWarning, match="holds no runs"):
        assert load_runs(path).empty


def test_a_cut_at_any_byte_keeps_just_the_whole_rows(path):
    data, rows = path.read_bytes(), runs_file.read(path).rows
    for size in range(len(data) + 1):
        path.write_bytes(data[:size])
        assert runs_file.read(path).rows == rows[: data[:size].count(b"niche-runs-2")]


@pytest.mark.parametrize("size", [0, 20, 200, -60, -2, -1])
def test_a_cut_file_is_finished(path, original, size):
    path.write_bytes(path.read_bytes()[:size])
    study(path)
    assert_frame_equal(without_seconds(load_runs(path)), without_seconds(original[0]))


def retyped(text):
    return unicodedata.normalize("NFD", text).replace(" ", "\N{NO-BREAK SPACE}")


def resave(text, delimiter=",", decimal=".", end="\r\n", encoding="utf-8", edit=list, **options):
    def as_shown(number):
        return number[0].removesuffix(".0").replace(".", decimal)

    rows = [
        [re.sub(r"^\d+\.\d+$", as_shown, cell) for cell in row]
        for row in csv.reader(io.StringIO(text))
    ]
    saved = io.StringIO()
    csv.writer(saved, delimiter=delimiter, lineterminator=end, **options).writerows(edit(rows))
    return saved.getvalue().encode(encoding)


@pytest.mark.parametrize(
    "style",
    [
        {"encoding": "utf-8-sig"},
        {"delimiter": ";", "decimal": ",", "encoding": "utf-8-sig"},
        {"decimal": ",", "quoting": csv.QUOTE_ALL},
        {"delimiter": "\t", "encoding": "utf-16"},
        {"end": "\r"},
        {"edit": lambda rows: [[retyped(cell) for cell in row] for row in rows]},
        {"edit": lambda rows: [[], rows[0], [""] * 18, *rows[1:], [], [""] * 18]},
        {"edit": lambda rows: [row[::-1] + ["", ""] for row in rows]},
        {"edit": lambda rows: [rows[0], *rows[:0:-1], *rows]},
    ],
)
def test_a_spreadsheets_copy_loads_and_resumes(path, original, style):
    path.write_bytes(resave(original[1], **style))
    loaded = load_runs(path).sort_values(["method", "seed"], ascending=[False, True])
    assert_frame_equal(loaded.reset_index(drop=True), original[0], check_exact=True)
    longer = study(path, runs=3)
    assert len(longer) == 6 and len(longer.merge(original[0])) == 4
    assert_frame_equal(load_runs(path), longer)


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        ("max_evals", "1.200", "line 2: max_evals is '1.200'"),
        ("max_evals", "1.2E+03", "plain digits"),
        ("peak_ratio", "833333", "line 2: peak_ratio .* disagrees"),
        ("f1", "0.123", "f1 .* may have rounded"),
        ("seconds", "#N/A", "seconds is '#N/A'"),
        ("seed", "", "seed is empty"),
        ("format", "", "not a whole run"),
        ("format", "niche-runs-3", "format is 'niche-runs-3'"),
        ("by_accuracy", "1/1/1/1/1/1", "by_accuracy .* disagrees"),
        ("by_accuracy", "9/9/9/9/9", "by_accuracy .* disagrees"),
    ],
)
def test_a_damaged_cell_is_named(path, original, column, cell, words):
    def damage(rows):
        rows[1][rows[0].index(column)] = cell
        return rows

    path.write_bytes(data := resave(original[1], edit=damage))
    with pytest.raises(ValueError, match=f"runs.csv.*{words}"):
        study(path)
    assert path.read_bytes() == data


@pytest.mark.parametrize(
    ("style", "words"),
    [
        ({"edit": lambda rows: [["name", "mark"], ["Ada", "9"]]}, "not a results file"),
        ({"edit": lambda rows: [row[1:] for row in rows]}, "needs one column 'problem'"),
        ({"edit": lambda rows: [*rows, [*rows[1][:4], "7", *rows[1][5:]]]}, "another result"),
        ({"edit": lambda rows: [[*row, "notes"] for row in rows]}, "lose the column 'notes'"),
        ({"edit": lambda rows: [["My study"], *rows]}, "lose the line 'My study'"),
        ({"encoding": "cp1252"}, "not UTF-8"),
    ],
)
def test_another_kind_of_file_is_left_alone(path, original, style, words):
    path.write_bytes(data := resave(original[1], **style))
    with pytest.raises(ValueError, match=words):
        study(path)
    assert path.read_bytes() == data


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"max_evals": 900}, "max_evals 1200, but this call has 900"),
        ({"problems": "himmelblau"}, "problem 'six_hump_camel'"),
        ({"methods": "grid"}, "method 'random'"),
        ({"methods": {"random": {"per_cell": 3}}}, "settings 'default', but .* 'per_cell=3'"),
        ({"runs": 1}, "runs or first_seed"),
        ({"first_seed": 1}, "runs or first_seed"),
        ({"accuracy": 0.1}, "scoring 'default', but this call has 'accuracy=0.1'"),
        ({"problems": replace(problems.himmelblau, name="six_hump_camel")}, "another problem"),
    ],
)
def test_other_settings_are_refused_by_name(path, changes, words):
    data = path.read_bytes()
    with pytest.raises(ValueError, match=f"runs.csv was made with .*{words}"):
        study(path, **changes)
    assert path.read_bytes() == data


def test_another_operator_of_the_same_name_is_refused(tmp_path):
    def scaled(factor):
        return lambda best, fitness: factor * global_leader(best, fitness)

    def run(leaders):
        return study(tmp_path / "runs.csv", methods={"pso": {"leaders": leaders}}, runs=1)

    assert_frame_equal(run(scaled(0.5)), run(scaled(0.5)))
    for other in (scaled(0.6), lambda best, fitness: best, partial(scaled(0.5))):
        with pytest.raises(ValueError, match="made with settings 'leaders="):
            run(other)


def test_a_second_benchmark_is_refused_while_the_first_has_the_file(tmp_path):
    path, seen = tmp_path / "runs.csv", []
    other = [
        "-m",
        "niche_cli",
        "benchmark",
        "--problems",
        "equal_peaks",
        "--methods",
        "pso",
        "--runs",
        "1",
        "--out",
    ]

    def first(f, bounds):
        with pytest.raises(ValueError, match="Another experiment is writing"):
            study(tmp_path / "." / "runs.csv")
        seen.append(subprocess.run([sys.executable, *other, path], capture_output=True, text=True))
        return [[0, 0]]

    study(path, methods=first, runs=1)
    assert seen[0].returncode == 2 and "Another experiment is writing" in seen[0].stderr
    assert load_runs(path)["method"].tolist() == ["first"] and list(tmp_path.iterdir()) == [path]


def test_what_another_program_writes_meanwhile_is_kept(tmp_path, original):
    def meddle(f, bounds):
        path.write_text(original[1], encoding="utf-8")
        return [[0, 0]]

    with pytest.raises(ValueError, match="Another program changed") as refusal:
        study(path := tmp_path / "runs.csv", methods=meddle, runs=1)
    assert "unchanged" not in str(refusal.value) and len(load_runs(path)) == 5
