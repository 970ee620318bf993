"""Fill in the gradebook from Canvas, or the grading worksheet from Moodle."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from niche_cli.grading.intake.students import Student
from niche_cli.grading.results.cells import (
    csv_bytes,
    number_in,
    squash,
)
from niche_cli.grading.results.table import Row
from niche_cli.grading.status import Status, any_is

__all__ = ["Gradebook"]

_CANVAS_LOGINS = ("sisuserid", "sisloginid", "integrationid")


@dataclass(frozen=True)
class Gradebook:
    """A platform's table, the column for this sheet's marks, and what they are out of.

    ``ids`` has the platform's id for each row, and nothing for a row that is no student's.
    """

    platform: str
    header: list[str]
    rows: list[list[str]]
    ids: list[str]
    column: int
    maximum: float | None
    separator: str
    decimal: str
    overwrite: bool
    notes: list[str]

    def match(self, students: Sequence[Student]) -> tuple[dict[str, list[int]], dict[str, str]]:
        """By each student's key: their rows, and what the teacher should know of the match."""
        found, notes = {}, {}
        for student in students:
            found[student.key], notes[student.key] = self._rows_of(student)
        claims = Counter(index for indices in found.values() for index in indices)
        for key, indices in found.items():
            if any(claims[index] > 1 for index in indices):
                found[key], notes[key] = [], "another hand-in matches the same row"
        return found, notes

    def fill(self, grades: Sequence[Row]) -> tuple[bytes, list[str]]:
        """The file to upload, and a report. Only cells of the one column change."""
        found, notes = self.match([grade.student for grade in grades])
        rows, problems, filled = [list(row) for row in self.rows], [], 0
        for grade in grades:
            name, indices, note = grade.student.label, found[grade.student.key], ""
            held = _why_held(grade)
            if not indices or held or grade.score is None:
                reason = held or (grade.status if indices else notes[grade.student.key])
                problems.append(f"{name}: not filled in: {reason}")
                continue
            mark = round(grade.score * (self.maximum / grade.maximum if self.maximum else 1), 2)
            for row in (rows[index] for index in indices):
                old = row[self.column].strip()
                differs = old not in ("", "-") and number_in(old) != mark
                if old.upper() == "EX" or (differs and not self.overwrite):
                    note = f"kept {old}, where this grading gives {mark:g}"
                    note += "" if old.upper() == "EX" else " (--overwrite-marks replaces it)"
                else:
                    row[self.column] = f"{mark:g}".replace(".", self.decimal)
                    filled += 1
            problems += [f"{name}: {text}" for text in (note, notes[grade.student.key]) if text]
        for row in rows:
            if self.platform == "Moodle" and number_in(row[self.column]) is not None:
                row[self.column] = re.sub("[.,]", self.decimal, row[self.column].strip())
        summary = f"{filled} of {sum(map(bool, self.ids))} filled in"
        summary += f", under {self.header[self.column]!r}"
        if self.maximum and any(grade.maximum != self.maximum for grade in grades):
            summary += f", scaled to its maximum of {self.maximum:g}"
        report = [f"{summary}.", *(f"  {line}" for line in [*self.notes, *problems])]
        return csv_bytes([self.header, *rows], self.separator), report

    def _rows_of(self, student: Student) -> tuple[list[int], str]:
        if student.platform != self.platform:
            return self._by_login(student)
        same_id = [i for i, number in enumerate(self.ids) if number and number == student.id]
        if len(same_id) > 1:
            return [], f"{len(same_id)} rows have the id {student.id}"
        if same_id and self._has_name(self.rows[same_id[0]], student):
            return same_id, ""
        if self.platform == "Moodle":  # a team's number is its group's, and may be a student's too
            name, group = squash(student.name), slice(2, self.column)
            team = [i for i, row in enumerate(self.rows) if name in map(squash, row[group])]
            if team and student.id and name:
                return team, ""
        if not same_id:
            anonymous = student.id.startswith("anon_")
            return [], "it is anonymous" if anonymous else f"no row has the id {student.id!r}"
        holder = self.rows[same_id[0]][self.platform == "Moodle"]
        if self.platform == "Moodle" or any_is(
            student.notes, Status.UNSURE_ID, Status.UNSURE_WHOSE
        ):
            return [], f"the id {student.id} belongs to {holder}"
        return same_id, f"filled in for {holder} alone. If this is a group, add its other members"

    def _has_name(self, row: list[str], student: Student) -> bool:
        name = _plain(student.name)
        if self.platform == "Moodle" and _plain(row[0]) == name + student.id:
            return True  # blind marking
        cell = row[1] if self.platform == "Moodle" else row[0]
        # Excel saves ? for a letter that its code page lacks.
        words = [_plain(word) for word in re.split(r"[\s,?]+", cell)]
        return bool(cell.strip()) and all(word in name for word in words)

    def _by_login(self, student: Student) -> tuple[list[int], str]:
        """A hand-in from elsewhere is known by a login, a student number or an email address."""
        if student.platform in ("Canvas", "Moodle"):
            return [], f"it comes from {student.platform}, and the table from {self.platform}"
        if self.platform == "Canvas":
            columns = [i for i, name in enumerate(self.header) if squash(name) in _CANVAS_LOGINS]
        else:
            columns = list(range(2, self.column))
        login, rows = (student.id or student.name).casefold(), defaultdict(set)
        for index, row in enumerate(self.rows):
            for cell in (row[column].strip().casefold() for column in columns if self.ids[index]):
                rows[cell].add(index)
                rows[cell.partition("@")[0]].add(index)
        if len(rows[login]) == 1:
            return list(rows[login]), "matched by the id typed in it" if student.is_unsure else ""
        return [], f"{len(rows[login]) or 'no'} rows have the login, number or address {login!r}"


def _why_held(row: Row) -> str:
    """Why a score must not go to the platform. Nothing, if it may."""
    for note in row.notes:
        if note.status in (Status.ANSWER_CHANGED, Status.ABSENT):
            return str(note)
    return "a written answer is not marked yet" if any_is(row.notes, Status.TO_MARK) else ""


def _plain(name: str) -> str:
    return squash("".join(filter(str.isalnum, unicodedata.normalize("NFKD", name))))
