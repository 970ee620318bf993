"""Every chapter's exercises, held to the same standard.

chNN_name/answers.py gives, for each task, RIGHT (answers in another style than the master's) and
WRONG (typical mistakes, each with words that its message must contain). A mistake is
``(function, words)``, or ``(old, new, words)`` for an edit of the master's own answer.
"""

import re
import runpy
from functools import cache
from pathlib import Path

import nbformat
import pytest

from niche_cli.grading.masters.assignment import load_assignment, notebook_text
from niche_cli.grading.masters.authoring import KINDS
from niche_lib.course import Challenge, Code, Experiment, Written
from niche_lib.course.catalogue import EDITION, load_sheet, part_of
from niche_lib.course.sheet import GRADING_FLAG
from niche_lib.course.verdict import describe

ROOT = Path(__file__).parents[2]
SOURCES = {path.stem[:2]: path for path in sorted((ROOT / "solutions" / "src").glob("*.py"))}
each_chapter = pytest.mark.parametrize("chapter", SOURCES, ids=lambda number: f"ch{number}")


def pytest_generate_tests(metafunc):
    if "name" in metafunc.fixturenames:
        tasks = [
            pytest.param(chapter, name, id=f"ch{chapter}-{name}")
            for chapter, path in SOURCES.items()
            for name in re.findall(
                r'^# %%.* task="(\w+)" kind="(?!explain)', path.read_text("utf-8"), re.M
            )
        ]
        metafunc.parametrize(("chapter", "name"), tasks)


@pytest.fixture(autouse=True)
def no_pictures_in_watch_cells(monkeypatch):
    monkeypatch.setenv(GRADING_FLAG, "1")


@cache
def assignment(chapter):
    return load_assignment(SOURCES[chapter])


def sheet_of(chapter):
    return load_sheet(chapter, EDITION)


@cache
def answers(chapter):
    return runpy.run_path(str(Path(__file__).parent / f"ch{SOURCES[chapter].stem}" / "answers.py"))


def is_secret(task):
    return isinstance(task, Experiment) and task.measure is None


def role(cell):
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def regions(source, what):
    return re.findall(rf"BEGIN {what}.*\n((?s:.*?))^.*END {what}", source, re.M)


@cache
def names_in(chapter, version):
    """What a notebook defines when all but its checks are run."""
    names = {}
    for cell in getattr(assignment(chapter), version).cells:
        if cell.cell_type == "code" and role(cell) not in assignment(chapter).points:
            exec(cell.source, names)
    return names


def edited_answer(chapter, name, old, new):
    cells = [c for c in assignment(chapter).master.cells if role(c).startswith(f"{name}-answer")]
    source = "\n".join(cell.source for cell in cells)
    assert old in source, f"the master's answer does not contain {old!r}"
    names = dict(names_in(chapter, "master"))
    exec(source.replace(old, new), names)
    return names[name]


def hidden_mark(chapter, name, answer, sheet=None):
    """Run the hidden tests with nothing but the set-up cell and the answer, as a grader may."""
    cells = {role(cell): cell.source for cell in assignment(chapter).master.cells}
    names, marks = {}, []
    exec(cells["setup"], names)
    sheet = sheet or names["sheet"]
    mark = sheet.mark
    sheet.mark = lambda *args: marks.append(mark(*args))
    exec(regions(cells[name], "HIDDEN TESTS")[0], {**names, "sheet": sheet, name: answer})
    assert len(marks) == 1, "hidden tests end in one sheet.mark(...)"
    return marks[0]


def secret_verdict(chapter, name, answer):
    sheet, seen = sheet_of(chapter), []
    sheet.mark = lambda _name, _answer, hidden: seen.extend(hidden)
    hidden_mark(chapter, name, answer, sheet)
    return sheet.tasks[name].judge_hidden(answer, seen)


@each_chapter
def test_the_notebooks_are_not_stale(chapter):
    stale = f"stale: run python tools/build_exercises.py {chapter}"
    built, file = assignment(chapter), f"{SOURCES[chapter].stem}.ipynb"
    master = nbformat.read(ROOT / "solutions" / file, as_version=4)
    assert [(c.source, c.metadata) for c in master.cells] == [
        (c.source, c.metadata) for c in built.master.cells
    ], stale
    exercise = (ROOT / "exercises" / file).read_text("utf-8")
    assert exercise == notebook_text(built.released), stale
    assert exercise == notebook_text(load_assignment(ROOT / "solutions" / file).released)


@each_chapter
def test_the_saved_master_shows_every_check_passed_and_every_scene_played(chapter):
    master = nbformat.read(ROOT / "solutions" / f"{SOURCES[chapter].stem}.ipynb", as_version=4)
    outputs = [output for cell in master.cells for output in cell.get("outputs", [])]
    shown = [
        out.metadata.niche_check for out in outputs if "niche_check" in out.get("metadata", {})
    ]
    assert shown == [
        {"task": name, "state": "recorded" if is_secret(task) else "passed"}
        for name, task in sheet_of(chapter).tasks.items()
        if not isinstance(task, Written)
    ]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]


@each_chapter
def test_nothing_leaks_into_the_exercise_or_the_checks(chapter):
    exercise = nbformat.read(ROOT / "exercises" / f"{SOURCES[chapter].stem}.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in exercise.cells)
    public = "\n".join(cell.source for cell in exercise.cells)
    assert not re.search(r"(BEGIN|END) (SOLUTION|HIDDEN|MARK)|sheet\.mark", public)
    public += Path(part_of(chapter, "tasks").__file__).read_text("utf-8")
    public = "".join(public.split())
    kind = None
    for cell in assignment(chapter).master.cells:
        kind = cell.metadata.get("niche", {}).get("kind", kind)
        for what in ("SOLUTION", "HIDDEN TESTS"):
            lines = "\n".join(regions(cell.source, what)).splitlines()
            lines = [text for line in lines if len(text := "".join(line.split())) > 12]
            leaked = [line for line in lines if line in public]
            # A mended function shares all but the mend with the faulty one on show.
            allowed = len(lines) - 1 if (kind, what) == ("debug", "SOLUTION") else len(lines) // 2
            assert len(leaked) <= max(allowed, 0), f"{role(cell)} leaks {leaked}"


@each_chapter
def test_the_sheet_has_every_kind_of_task_with_hints_and_reasoning(chapter):
    cells = assignment(chapter).master.cells
    tasks = [cell for cell in cells if "niche" in cell.metadata]
    assert {cell.metadata.niche["kind"] for cell in tasks} == set(KINDS)
    assert assignment(chapter).master.metadata.niche["edition"] == EDITION
    for cell in tasks:
        name = cell.metadata.niche["task"]
        if cell.metadata.niche["kind"] == "explain":
            continue
        assert cell.source.count("<details>") >= 2, f"{name} needs two hints"
        assert f"{name}-worked-1" in map(role, cells), f"{name} needs its reasoning"
    assert any("sheet.watch" in cell.source and "play" in cell.source for cell in cells)
    assert any(isinstance(task, Challenge) for task in sheet_of(chapter).tasks.values())
    assert any(isinstance(task, Experiment) for task in sheet_of(chapter).tasks.values())


def test_an_untouched_task_is_not_done_and_earns_nothing(chapter, name):
    stub = names_in(chapter, "released")[name]
    assert sheet_of(chapter).tasks[name].judge(stub).state == "not done"
    with pytest.raises(NotImplementedError):
        hidden_mark(chapter, name, stub)


def test_right_answers_in_different_styles_pass(chapter, name):
    task, others = sheet_of(chapter).tasks[name], answers(chapter)["RIGHT"][name]
    assert others
    for answer in (names_in(chapter, "master")[name], *others):
        verdict = task.judge(answer)
        assert verdict.passed or is_secret(task), verdict
        assert hidden_mark(chapter, name, answer) == task.points


def test_typical_mistakes_fail_with_the_right_message(chapter, name):
    task, mistakes = sheet_of(chapter).tasks[name], answers(chapter)["WRONG"][name]
    assert len({mistake[-1] for mistake in mistakes}) >= 3
    drawn = False
    for *mistake, words in mistakes:
        answer = mistake[0] if len(mistake) == 1 else edited_answer(chapter, name, *mistake)
        verdict = secret_verdict(chapter, name, answer) if is_secret(task) else task.judge(answer)
        assert verdict.state == "wrong", f"{mistake} is not caught"
        assert words in " ".join(verdict.advice), verdict
        drawn = drawn or bool(verdict.picture)
    assert drawn or not getattr(task, "picture", None), "the task's picture never draws"


def test_hidden_tests_use_other_inputs_than_the_visible_check(chapter, name):
    sheet, seen = sheet_of(chapter), []
    task = sheet.tasks[name]
    sheet.mark = lambda _name, _answer, hidden=(): seen.extend(hidden)
    hidden_mark(chapter, name, names_in(chapter, "master")[name], sheet)
    if isinstance(task, Code):
        assert all(case.why for case in task.cases)
        visible = {describe(list(case.inputs.values())) for case in task.cases}
        inputs = [case[0] if isinstance(case, tuple) else case.inputs.values() for case in seen]
        assert len({describe(list(given)) for given in inputs} - visible) >= 2
    elif isinstance(task, Challenge):
        assert len({task.problem("ada", word).optima.x.tobytes() for word in ["", *seen]}) >= 3
    else:
        assert len(seen) == is_secret(task)
