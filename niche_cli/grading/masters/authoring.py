"""Turn a master's compact text (jupytext, py:percent) into an nbgrader notebook."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from niche_cli.grading.masters.markers import check_markers
from niche_lib.course import Challenge, Quiz, Sheet, Written
from niche_lib.course.tasks import Task

__all__ = ["FORMAT", "KINDS", "compile_master", "give_role", "sheet_named"]

FORMAT = 1
KINDS = {
    "predict": "Predict, or work it out by hand",
    "implement": "Implement",
    "debug": "Find the bug",
    "experiment": "Experiment and conclude",
    "explain": "Explain in your own words",
    "challenge": "Open challenge",
}
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_HOW_TO = """\
**{count} tasks, {points:g} points, about {minutes} minutes.** Run the cells from the top. In \
each task, put your code in place of `raise NotImplementedError()`, run that cell, then run the \
check below it. Stuck? Unfold one hint and try again before you unfold the next. If this is \
graded work, your functions will also be tried on other inputs than the checks use."""
_HOW_TO_WRITE = "To answer, double-click the cell below and write in place of its text."
_PRACTICE = (
    "To look at your landscape and practise on it, call `sheet.landscape()` in a new cell. "
    "Your answer itself must use only its arguments."
)


def compile_master(source: Path, strict: bool = False) -> Any:
    """Number the tasks, fold the hints, and give each cell its nbgrader role.

    The first code cell is run, since the ``sheet`` it defines knows the tasks' points.
    """
    import jupytext

    notebook = jupytext.reads(source.read_text(encoding="utf-8-sig"), fmt="py:percent")
    if strict:
        check_markers(notebook)
    setup = next((cell for cell in notebook.cells if cell.cell_type == "code"), None)
    names: dict[str, Any] = {}
    try:
        exec(compile(setup.source if setup else "", str(source), "exec"), names)
    except Exception as error:
        raise ValueError(f"its first code cell raises {type(error).__name__}: {error}") from error
    sheet = names.get("sheet")
    if setup is None or not isinstance(sheet, Sheet):
        raise ValueError(f"{source.name}: the first code cell must define `sheet`.")
    give_role(setup, "setup", locked=True)

    sections: list[list[Any]] = []
    for number, cell in enumerate(notebook.cells):
        cell["id"] = f"cell-{number}"
        cell.metadata.pop("lines_to_next_cell", None)
        if "task" in cell.metadata:
            sections.append([])
        if sections:
            sections[-1].append(cell)
    found = [section[0].metadata["task"] for section in sections]
    if found != list(sheet.tasks):
        raise ValueError(f"{source.name} sets {found}, but its sheet has {list(sheet.tasks)}.")
    for number, section in enumerate(sections, 1):
        _compile_task(number, section, sheet.tasks[found[number - 1]])

    notebook.cells[0].source += "\n\n" + _HOW_TO.format(
        count=len(sections),
        points=sum(task.points for task in sheet.tasks.values()),
        minutes=sum(section[0].metadata["niche"]["minutes"] for section in sections),
    )
    notebook.metadata = {
        "kernelspec": _KERNEL,
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
        "niche": {"format": FORMAT, "assignment": source.stem},
    }
    if (edition := sheet_named([setup.source])[1]) > 1:
        notebook.metadata["niche"]["edition"] = edition
    notebook.nbformat_minor = 5
    return notebook


def sheet_named(sources: Iterable[str]) -> tuple[str, int]:
    """The chapter and edition in the first call of ``load_sheet``. The chapter may be empty."""
    call = r"^[^#\n]*load_sheet\([^,)\d]*(\d+)[^,)]*(?:,[^)\d]*(\d+))?"
    found = re.search(call, "\n".join(sources), re.MULTILINE)
    return (found[1].zfill(2), int(found[2] or 1)) if found else ("", 1)


def _compile_task(number: int, cells: list[Any], task: Task) -> None:
    statement, name = cells[0], task.name
    about = {key: statement.metadata.pop(key, None) for key in ("task", "kind", "minutes")}
    heading, _, text = statement.source.partition("\n")
    if about["kind"] not in KINDS or not isinstance(about["minutes"], int):
        raise ValueError(f"Task {name!r} needs minutes=N and a kind out of {list(KINDS)}.")
    if not heading.startswith("## "):
        raise ValueError(f"Task {name!r} must start with a heading: '## Title'.")
    text, *hints = re.split(r"^Hint: *", text, flags=re.MULTILINE)
    statement.metadata["niche"] = about
    terms = ""
    if isinstance(task, Quiz):
        terms = ", shared among the entries" if task.by_entry else ", if every entry is right"
    statement.source = (
        f"## Task {number}. {heading[3:]}\n\n"
        f"*{KINDS[about['kind']]} · about {about['minutes']} minutes · "
        f"{_in_points(task.points)}{terms}*\n\n{text.strip()}{_postscript(task, text)}{_fold(hints)}"
    )

    answers = [cell for cell in cells if "BEGIN SOLUTION" in cell.source]
    tests = [cell for cell in cells if "BEGIN HIDDEN TESTS" in cell.source]
    worked = [cell for cell in cells if "worked" in cell.metadata.get("tags", [])]
    if any(cell.cell_type == "code" for cell in worked):
        raise ValueError(f"In task {name!r}, only Markdown cells may be tagged 'worked'.")
    if isinstance(task, Written):
        if tests or [cell.cell_type for cell in answers] != ["markdown"]:
            raise ValueError(
                f"The written task {name!r} needs one Markdown cell with BEGIN SOLUTION, and no "
                "hidden tests."
            )
        give_role(answers[0], name, grade=True, solution=True, points=task.points)
        statement.metadata["niche"]["rubric"] = [list(row) for row in task.rubric]
    elif not answers or len(tests) != 1:
        raise ValueError(
            f"Task {name!r} needs a cell with BEGIN SOLUTION and exactly one with BEGIN HIDDEN "
            "TESTS."
        )
    else:
        for count, cell in enumerate(answers, 1):
            give_role(cell, f"{name}-answer-{count}", solution=True)
        give_role(tests[0], name, grade=True, locked=True, points=task.points)
        if about["kind"] == "challenge":  # a seeded search may end elsewhere on another CPU
            tests[0].metadata["tags"] = ["nbval-ignore-output"]
    for count, cell in enumerate(worked, 1):
        # nbgrader's own commands empty such a cell, and ask for no mark while it stays so. The
        # comments hide the "YOUR ANSWER HERE" that they leave.
        give_role(cell, f"{name}-worked-{count}", solution=True, grade=True, points=0)
        cell.source = f"<!--\nBEGIN SOLUTION -->\n\n{cell.source}\n\n<!-- END SOLUTION\n-->"


def _in_points(points: float) -> str:
    return f"{points:g} point{'' if points == 1 else 's'}"


def _postscript(task: Task, text: str) -> str:
    """What every task of this kind must tell the student."""
    if isinstance(task, Written):
        rows = "\n".join(f"- {words} ({_in_points(points)})" for points, words in task.rubric)
        return f"\n\nYour teacher marks this by the following rubric.\n\n{rows}\n\n{_HOW_TO_WRITE}"
    if isinstance(task, Challenge) and "sheet.landscape()" not in text:
        return f"\n\n{_PRACTICE}"
    return ""


def _fold(hints: list[str]) -> str:
    """Nest the hints, so that each can be seen only once the one before it is open."""
    opened = [
        f"\n\n<details>\n<summary>Hint {number} of {len(hints)}</summary>\n\n{hint.strip()}"
        for number, hint in enumerate(hints, 1)
    ]
    return "".join(opened) + "\n\n</details>" * len(hints)


def give_role(cell: Any, grade_id: str, **role: Any) -> None:
    """Write a cell's nbgrader metadata."""
    roles = dict.fromkeys(("grade", "locked", "solution", "task"), False)
    cell.metadata["nbgrader"] = {"schema_version": 3, "grade_id": grade_id, **roles, **role}
