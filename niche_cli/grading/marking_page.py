"""The page on which a teacher reads every written answer and marks it, served to this computer."""

import json
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from niche_cli.grading.gradebook.upload import write_upload
from niche_cli.grading.marking.by_hand import Entered, Marks, answer_digest, read_mark
from niche_cli.grading.marking.grade import Grade, TaskGrade
from niche_cli.grading.results.folder import open_results, saved_grades
from niche_cli.grading.results.pages import TEMPLATES

__all__ = ["MarkingServer", "rewrite"]

_LONGEST_REQUEST = 100_000


@dataclass(frozen=True)
class _Form:
    """One student's answer to one task. ``about`` comes back with the mark."""

    grade: Grade
    task: TaskGrade
    about: dict[str, str]
    mark: float | None
    comment: str
    has_changed: bool


def rewrite(out: Path) -> None:
    """Write the table, the pages and the file to upload again, with the teacher's marks."""
    with open_results(out) as results:
        report = results.publish(regraded=False)
        if report is None:
            raise ValueError(f"A grading into {out} was interrupted: run it again to finish it.")
        write_upload(results, report)


class MarkingServer(ThreadingHTTPServer):
    """Listens on this computer only, under a secret ``url``, since others may share it."""

    def __init__(self, folder: Path, port: int = 0) -> None:
        self.folder = folder
        self.busy = threading.Lock()
        self._grades: dict[str, Grade] = {}
        self.page("")
        if not self._grades:
            raise ValueError(f"The hand-ins graded in {folder} have no written task.")
        super().__init__(("127.0.0.1", port), _Handler)
        self.secret = f"/{secrets.token_urlsafe(16)}"
        self.url = f"http://127.0.0.1:{self.server_port}{self.secret}"

    def page(self, nonce: str) -> str:
        """The page, with the answers and marks as they now are."""
        marks, grades = Marks(self.folder), {}
        for grade in saved_grades(self.folder):
            if any(task.brief for task in grade.tasks.values()):
                tasks = grade.tasks.items()
                kept = {name: task for name, task in tasks if task.brief or task.numbers}
                grades[grade.student] = replace(grade, tasks=kept)
        self._grades = grades
        sections: dict[str, list[_Form]] = {}
        for grade in grades.values():
            for name in (name for name, task in grade.tasks.items() if task.brief):
                sections.setdefault(name, []).append(_form(name, grade, marks))
        title = next((grade.title for grade in grades.values()), "")
        template = TEMPLATES.get_template("marking.html")
        return template.render(title=title, sections=sections, nonce=nonce)

    def save(self, entry: dict[str, Any]) -> str:
        """Keep one mark, and bring the results up to date. Give a warning if they are not."""
        student, name, answer = (str(entry.get(key)) for key in ("student", "task", "answer"))
        grade = self._grades.get(student)
        if grade is None or name not in grade.tasks:
            raise ValueError("This answer is no longer in the results. Load the page again.")
        mark = read_mark(str(entry.get("mark", "")), grade.points[name])
        Marks(self.folder).enter(
            student, name, Entered(mark, str(entry.get("comment", "")), answer)
        )
        try:
            rewrite(self.folder)
        except (ValueError, OSError) as error:
            return f"grades.csv does not have it yet: {error}"
        return ""


class _Handler(BaseHTTPRequestHandler):
    server: MarkingServer

    def do_GET(self) -> None:
        self._answer(self.server.page, "text/html")

    def do_POST(self) -> None:
        self._answer(lambda _: self.server.save(self._entry()), "text/plain")

    def log_message(self, format: str, *args: Any) -> None:
        """The page itself says what was saved."""

    def _entry(self) -> dict[str, Any]:
        size = int(self.headers.get("Content-Length", 0))
        if not 0 <= size <= _LONGEST_REQUEST:
            raise ValueError("The comment is too long.")
        entry = json.loads(self.rfile.read(size))
        if not isinstance(entry, dict):
            raise ValueError("That is not a mark.")
        return entry

    def _answer(self, make: Callable[[str], str], kind: str) -> None:
        status, nonce = 200, secrets.token_urlsafe(16)
        if not secrets.compare_digest(self.path.encode(), self.server.secret.encode()):
            status, kind, text = 404, "text/plain", "Open the address that niche mark printed."
        else:
            try:
                with self.server.busy:
                    text = make(nonce)
            except (ValueError, OSError) as error:
                status, kind, text = 400, "text/plain", str(error)
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Cache-Control", "no-store")
        self.send_header(
            "Content-Security-Policy",
            f"default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-{nonce}'; "
            "connect-src 'self'",
        )
        self.end_headers()
        self.wfile.write(text.encode(errors="replace"))


def _form(name: str, grade: Grade, marks: Marks) -> _Form:
    task, entry = grade.tasks[name], marks.entry(grade.student, name)
    about = {"student": grade.student, "task": name, "answer": answer_digest(task)}
    return _Form(grade, task, about, entry.mark, entry.comment, entry.is_outdated(task))
