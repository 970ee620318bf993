"""Run inside the student's kernel: try the tests, and report by a way that no setting changes."""

import ast
import base64
import builtins
import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from niche_lib.course.experiment import Experiment
from niche_lib.course.quiz import Quiz
from niche_lib.course.sheet import Sheet
from niche_lib.course.tasks import Answer, tidy_id
from niche_lib.course.verdict import Verdict, describe

__all__ = ["EXAMINER", "REPORT"]

REPORT = "application/x-niche-report+json"


@dataclass
class _Moment:
    """The notebook's names when a task was looked at, and the student's id then."""

    task: str
    names: dict[str, Any]
    student: str
    passed: bool = False
    raised: bool = False

    @property
    def answer(self) -> Any:
        return self.names.get(self.task)

    def repeats(self, other: "_Moment") -> bool:
        """Whether checking this would tell nothing that checking the other did not."""
        if self.task != other.task or self.answer is not other.answer:
            return False
        if other.passed or not callable(self.answer):
            return other.passed
        # An error may have been for want of a helper that came later.
        return not other.raised and self.student == other.student and not self._rebinds(other)

    def _rebinds(self, other: "_Moment") -> bool:
        own = (name for name in other.names if not name.startswith("_"))
        return any(self.names.get(name) is not other.names[name] for name in own)


class _Examiner:
    """Each public method is one step of a plan."""

    def __init__(self) -> None:
        self._given: dict[str, Any] = {}
        self._moments: dict[str, _Moment] = {}
        self._testing = False
        self._final: _Moment | None = None

    def start(self) -> None:
        """From now on only the master's checks run. The student's own would double the time."""

        def check(sheet: Sheet, name: str, answer: Answer) -> None:
            if self._testing:
                sheet._judge(name, answer, openly=True)

        Sheet.check = check  # type: ignore[method-assign, assignment]
        Sheet.progress = lambda sheet: None  # type: ignore[method-assign, assignment]

    def keep_given(self) -> None:
        """Remember what the master's set-up cell defined."""
        self._given = dict(_notebook())

    def look(self, key: str, task: str, alias: str, source: str) -> None:
        """Run the visible check now."""
        self._look(key, self._now(task, _notebook().get(alias)), source)

    def look_again(self, key: str, earlier: str, task: str, source: str) -> None:
        """Run it on an earlier look's function, if something that it may use has changed."""
        if earlier in self._moments:
            self._look(key, self._now(task, self._moments[earlier].answer), source)

    def mark(self, key: str, source: str) -> None:
        """Run the hidden tests, with the names as they were at that look."""
        self._final = self._final or self._now("", None)
        if moment := self._moments.get(key):
            _notebook().update(moment.names)
            _report(self._test(moment, source, moment.student or self._final.student))

    def mark_here(self, task: str, alias: str, source: str) -> None:
        """Run the hidden tests now."""
        moment = self._now(task, _notebook().get(alias))
        _report(self._test(moment, source, moment.student))

    def _now(self, task: str, answer: Any) -> _Moment:
        names = dict(_notebook()) | ({} if answer is None else {task: answer})
        if not isinstance(names.get("sheet"), Sheet) and "sheet" in self._given:
            names["sheet"] = self._given["sheet"]
        sheet = names.get("sheet")
        return _Moment(task, names, tidy_id(sheet._id) if isinstance(sheet, Sheet) else "")

    def _look(self, key: str, moment: _Moment, source: str) -> None:
        if any(moment.repeats(other) for other in self._moments.values()):
            return
        self._moments[key] = moment
        report = self._test(moment, source, moment.student)
        moment.passed = report.get("state", "passed") == "passed" and not report["error"]
        moment.raised = bool(report["error"] or report.get("stopped"))
        _report(report)

    def _test(self, moment: _Moment, source: str, student: str) -> dict[str, Any]:
        # Kept apart, or a test's `d = ...` could break a right answer that calls its own `d`,
        # and a student's `sum = 0` could break the test.
        names = {name: value for name, value in moment.names.items() if name not in vars(builtins)}
        names |= self._given | ({} if moment.answer is None else {moment.task: moment.answer})
        report: dict[str, Any] = {"error": "", "id": student, "found": moment.answer is not None}
        with self._sheet(names, moment.names.get("sheet"), student) as sheet:
            try:
                value = _run(source, names)
                is_mark = isinstance(value, Real) and not isinstance(value, bool)
                report["value"] = float(value) if is_mark else None
            except (Exception, SystemExit) as error:
                report["error"] = type(error).__name__
                report["detail"] = str(error)[:300]
        if sheet and sheet._latest:
            name, verdict = sheet._latest.popitem()
            task = sheet.tasks[name]
            report |= _describe(verdict)
            report |= {"personal": task._is_personal, "quiz": isinstance(task, Quiz)}
            if isinstance(task, Experiment):
                whose = f"for the id {student}" if student else "for a blank id"
                report["numbers"] = f"{describe(sheet.numbers(name))}, {whose}"
        return report

    @contextmanager
    def _sheet(self, names: dict[str, Any], theirs: Any, student: str) -> Iterator[Sheet | None]:
        """Give the test the master's tasks, with the student's id and the release's terms."""
        sheet = None
        if isinstance(theirs, Sheet):
            sheet = names["sheet"] = copy.copy(names["sheet"])
            sheet._latest, sheet._withheld, sheet.student = {}, theirs._withheld, student
            sheet._numbers_for = {}
            before, theirs.student = theirs.student, student
        self._testing = True
        try:
            yield sheet
        finally:
            self._testing = False
            if sheet:
                theirs.student = before


EXAMINER = _Examiner()


def _notebook() -> dict[str, Any]:
    shell: Any = get_ipython()
    names: dict[str, Any] = shell.user_ns
    return names


def _report(report: dict[str, Any]) -> None:
    publish_display_data({REPORT: report})


def _describe(verdict: Verdict) -> dict[str, Any]:
    return {
        "state": verdict.state,
        "credit": float(verdict.credit),
        "reason": verdict.reason,
        "stopped": verdict.stopped,
        "text": repr(verdict)[:4000].encode(errors="replace").decode(),
        "picture": base64.b64encode(verdict.picture or b"").decode(),
    }


def _run(source: str, names: dict[str, Any]) -> Any:
    """Run a test as a cell would, and return the value of its last line."""
    shell: Any = get_ipython()
    tree = ast.parse(shell.transform_cell(source))
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "<tests>", "exec"), names)
    if isinstance(last, ast.Expr):
        return eval(compile(ast.Expression(last.value), "<tests>", "eval"), names)
    return None
