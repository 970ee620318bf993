"""Refuse a results folder that belongs to another sheet or another class."""

import html
import re
from collections.abc import Sequence
from pathlib import Path

from niche_cli.grading.intake.students import Student
from niche_cli.grading.masters.assignment import Assignment
from niche_cli.grading.results.table import read_grades

__all__ = ["check_class", "check_older_results", "check_sheet", "who_is_gone"]


def check_sheet(folder: Path, assignment: Assignment, title: str, tasks: Sequence[str]) -> None:
    """Two masters may have one name, and two editions differ in some tasks."""
    shared = len(set(tasks) & set(assignment.points))
    if title != assignment.name or 2 * shared < min(len(tasks), len(assignment.points)):
        other = title if title != assignment.name else "another sheet"
        raise ValueError(f"{folder} holds the results of {other}: choose another --out.")


def check_class(folder: Path, before: int, gone: list[str], now: int) -> None:
    """An export may grow or shrink. If it does both, most of the class must be the same."""
    stayed = before - len(gone)
    if gone and stayed < now and 2 * stayed <= before:
        raise ValueError(
            f"{folder} holds the results of another class ({', '.join(gone[:3])}"
            f"{', ...' if len(gone) > 3 else ''}): choose another --out."
        )


def check_older_results(folder: Path, assignment: Assignment, students: Sequence[Student]) -> None:
    """Results with no saved grades beside them are known by their table and their pages."""
    table, page = folder / "grades.csv", next((folder / "feedback").glob("*.html"), None)
    if not table.exists():
        if page:
            raise ValueError(f"{folder} holds feedback already: choose another --out.")
        return
    labels, tasks = read_grades(table)
    title = page and re.search(r"<title>(.*?): ", page.read_text("utf-8", errors="replace"))
    check_sheet(folder, assignment, html.unescape(title[1]) if title else assignment.name, tasks)
    gone = sorted(set(labels) - {student.label for student in students})
    check_class(folder, len(labels), gone, len(students))
    if gone:
        raise ValueError(
            f"{table} has rows that this export would lose, such as {gone[0]}: "
            "choose another --out."
        )


def who_is_gone(before: Sequence[Student], now: Sequence[Student]) -> list[Student]:
    """Those of an earlier export who are not in this one. Nameless files go by their content."""
    keys, works = {student.key for student in now}, {student.work for student in now}
    return [
        student
        for student in before
        if not (student.is_unsure and student.work in works)
        and not (student.key in keys and (len(before) == 1 or not student.is_unsure))
    ]
