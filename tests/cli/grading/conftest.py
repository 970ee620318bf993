"""A class to grade with the real command, but with no kernels: each notebook states its mark."""

import csv
import io
import json
import re
import zipfile
from pathlib import Path

import pytest

from niche_cli import main
from niche_cli.grading import batch
from niche_cli.grading.marking.grade import Grade, TaskGrade
from niche_cli.grading.status import Note, Status


class Desk:
    """Holds an export and a results folder. ``ran`` lists those whose notebooks were run."""

    def __init__(self, folder):
        self.master = Path(__file__).with_name("tiny_master.py")
        self.export, self.out = folder / "export.zip", folder / "out"
        self.ran, self.interrupt_at = [], None

    @staticmethod
    def notebook(mark=1, typed="", title="tiny_master", extra=""):
        source = f'sheet.student = "{typed}"\nmark = {mark}\n{extra}'
        cells = [{"cell_type": "code", "source": source}]
        return json.dumps({"cells": cells, "metadata": {"niche": {"assignment": title}}})

    @staticmethod
    def zipped(files):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return buffer.getvalue()

    def grade(self, files, *options):
        """A number in place of a file's content stands for a notebook with that mark."""
        files = {n: c if isinstance(c, str | bytes) else self.notebook(c) for n, c in files.items()}
        self.export.write_bytes(self.zipped(files))
        self.ran.clear()
        paths = [self.master, self.export, "--out", self.out, "--workers", 1, *options]
        return main(["grade", *map(str, paths)])

    def rows(self, name="grades.csv"):
        with (self.out / name).open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        assert len({row["student"] for row in rows}) == len(rows)
        return {row["student"]: row for row in rows}

    def scores(self, name="grades.csv"):
        return {student: row["score"] for student, row in self.rows(name).items()}

    def snapshot(self):
        return {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}

    def grade_student(self, student, files, assignment, limits):
        if student == self.interrupt_at:
            raise KeyboardInterrupt
        self.ran.append(student)
        texts = [entry.read().decode() for entry in files if not entry.problem]
        marks = [float(mark) for text in texts for mark in re.findall(r"mark = ([\d.]+)", text)]
        if not marks:
            return Grade(student, (Note(Status.UNREADABLE),))
        tasks = {"double": TaskGrade(0, "<i>"), "square": TaskGrade(max(marks), "")}
        return Grade(student, (), tasks, points=assignment.points)


@pytest.fixture
def desk(tmp_path, monkeypatch):
    desk = Desk(tmp_path)
    monkeypatch.setattr(batch, "grade_student", desk.grade_student)
    return desk
