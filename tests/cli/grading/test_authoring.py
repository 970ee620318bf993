"""`niche check` and `niche release` catch a faulty master, and the guide works as it is written."""

import re
from pathlib import Path

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from niche_cli import main
from niche_cli.grading.masters.assignment import course_masters, load_assignment
from niche_cli.grading.masters.markers import MARKERS, check_markers
from niche_cli.grading.proof import leaks

ROOT = Path(__file__).parents[3]
TINY = Path(__file__).with_name("tiny_master.py").read_text("utf-8")
GUIDE = re.findall(r"```python\n(.*?)```", (ROOT / "docs/instructors.md").read_text("utf-8"), re.S)
SECOND_BLOCK = "\n\n# %%\n{}\nsecret = 'the second block'\n{}\n"


def cell(*lines):
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("\n".join(lines))])


def write(tmp_path, text):
    (tmp_path / "week.py").write_text(text, "utf-8")
    return str(tmp_path / "week.py")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TINY + SECOND_BLOCK.format("# BEGIN SOLUTON", "# END SOLUTION"), "BEGIN SOLUTON"),
        (TINY + SECOND_BLOCK.format("# BEGIN HIDDEN TEST", "# END HIDDEN TEST"), "HIDDEN TEST'"),
        (TINY + SECOND_BLOCK.format("# begin solution", "# end solution"), "mistyped marker"),
        (TINY + SECOND_BLOCK.format("# Solution starts", "# Solution ends"), "mistyped marker"),
        (TINY + SECOND_BLOCK.format("### START_ANSWER", "### STOP_ANSWER"), "mistyped marker"),
        (TINY + SECOND_BLOCK.format("", "# END SOLUTION"), "has no BEGIN"),
        (TINY + SECOND_BLOCK.format("# BEGIN SOLUTION", "# END HIDDEN TESTS"), "has no BEGIN"),
        (TINY + SECOND_BLOCK.format("", "sheet.mark('square', square)"), "stands outside"),
        (TINY.replace('["worked"]', '["workd"]'), "mistyped tag"),
        (TINY.replace('tags=["worked"]', 'tag=["worked"]'), "mistyped tag"),
        (TINY.replace("8264446281", "8264446"), "expected: 8264446\n  yours: 8264446281"),
        (TINY.replace("Sheet(", "Shet("), "first code cell raises NameError"),
    ],
    ids=range(12),
)
def test_a_faulty_master_is_not_released(tmp_path, capsys, text, words):
    assert main(["release", write(tmp_path, text), "--out", str(tmp_path / "out")]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from(MARKERS), st.integers(0, 17), st.sampled_from(["", *"AEZ _-s"]), st.booleans()
)
def test_no_slip_of_one_key_passes_for_a_comment(marker, place, typed, replaces):
    place %= len(marker)
    slip = marker[:place] + typed + marker[place + replaces :]
    if marker not in slip:
        with pytest.raises(ValueError, match="mistyped marker"):
            check_markers(cell(f"    # {slip}"))


@pytest.mark.parametrize(
    "line",
    [
        "# the solution",
        "x = 1  # a bad solution",
        "# Begin with the best solution so far.",
        "# more hidden tests",
        "# best solution",
        "# and tests",
        "end_solution = 3",
        "# YOUR CODE HERE",
    ],
)
def test_an_ordinary_comment_is_no_marker(line):
    check_markers(cell(line))


def test_check_names_each_thing_that_is_wrong(tmp_path, capsys):
    text = TINY.replace(
        "    # BEGIN SOLUTION\n    return x + x", "    return 2 * x\n    # BEGIN SOLUTION"
    )
    text = text.replace("Square a number", "Square\n#\n# Hint: `return x * x + 1`.")
    assert (
        main(["check", write(tmp_path, text.replace("return x * x\n", "return x * x + 1\n"))]) == 1
    )
    said = capsys.readouterr().out
    assert said.count("FAILED") == 3
    for words in (
        "repeats the solution of square",
        "double earns 1 with no",
        "square earns 0 of 2",
    ):
        assert words in said


@pytest.mark.parametrize("path", course_masters(), ids=lambda path: path.stem)
def test_the_courses_own_masters_leak_nothing(path):
    assert list(leaks(load_assignment(path, strict=True))) == []


@pytest.mark.parametrize("path", course_masters(), ids=lambda path: path.stem)
def test_each_sheet_says_how_to_see_ones_own_landscape(path):
    texts = [c.source for c in load_assignment(path).released.cells if c.cell_type == "markdown"]
    assert "sheet.landscape()" in "".join(texts)


def test_the_guides_master_passes_its_check(tmp_path, capsys):
    assert main(["check", write(tmp_path, "\n\n".join(GUIDE[2:])), "--ids", "1"]) == 0
    assert capsys.readouterr().out.count("ok ") == 3


def test_the_guide_adds_a_task_to_a_sheet(tmp_path, capsys):
    path, original = tmp_path / "week1.py", ROOT / "solutions/src/01_species_pso.py"
    text, line = original.read_text("utf-8"), 'sheet = load_sheet("01", edition=2)\n'
    ending = "# %% [markdown]\n# ## How far did you get?"
    assert text.count(line) == text.count(ending) == 1
    path.write_text(text.replace(line, GUIDE[0]).replace(ending, f"{GUIDE[1]}\n{ending}"), "utf-8")
    assert main(["check", str(path), "--ids", "1"]) == 0, capsys.readouterr().out
    assert list(load_assignment(path).points)[-1] == "lonely"
