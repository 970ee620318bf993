"""The one object that an exercise notebook talks to."""

import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from niche_lib.core import Problem
from niche_lib.course.attempt import Stopped, attempt
from niche_lib.course.challenge import Challenge
from niche_lib.course.tasks import Answer, Task
from niche_lib.course.verdict import Verdict

__all__ = ["GRADING_FLAG", "Sheet"]

GRADING_FLAG = "NICHE_GRADING"
_WATCH_SECONDS = 60.0
_FAILURES: dict[str, type[Exception]] = {
    "not done": NotImplementedError,
    "too slow": TimeoutError,
    "out of memory": MemoryError,
}


class Sheet:
    """A chapter's tasks. Set ``student`` to your id to get a challenge of your own."""

    def __init__(self, tasks: Iterable[Task]) -> None:
        self.tasks = {task.name: task for task in tasks}
        self.student: object = ""
        self._latest: dict[str, Verdict] = {}

    def check(self, name: str, answer: Answer) -> None:
        """Try an answer and show the verdict. A wrong or missing answer raises nothing."""
        task = self._task(name)
        if callable(answer):
            verdict = task.judge(answer, str(self.student))
        else:
            advice = f"`{name}` should be a function. Has a later line reused its name?"
            verdict = Verdict(name, "wrong", (advice,))
        self._latest[name] = verdict
        _show(verdict)

    def watch(self, scene: Callable[[], object]) -> None:
        """Run a function that uses your answers, and show what it returns.

        Use it as a decorator. While an answer is missing it shows a note in its place.
        """
        if os.environ.get(GRADING_FLAG):  # nobody is watching
            return
        try:
            shown = attempt(scene, _WATCH_SECONDS)
        except Stopped as stop:
            advice = str(stop)
            if stop.state == "not done":
                advice = "This uses your answer from above. Run it again once that is written."
            shown = Verdict(getattr(scene, "__name__", "watch"), stop.state, (advice,))
        if shown is not None:
            _show(shown)

    def landscape(self) -> Problem:
        """Your landscape for the challenge, to look at and to practise on."""
        for task in self.tasks.values():
            if isinstance(task, Challenge):
                return task.problem(str(self.student))
        raise ValueError("This sheet has no challenge.")

    def progress(self) -> None:
        """Show how each task's latest check went."""
        states = {name: verdict.state for name, verdict in self._latest.items()}
        width = max(map(len, self.tasks))
        for name in self.tasks:
            words = self._latest[name].headline if name in states else "Not checked"
            print(f"{name:{width}}  {words}")
        print(f"\n{list(states.values()).count('passed')} of {len(self.tasks)} tasks passed.")

    def mark(self, name: str, answer: Answer, hidden: Sequence[Any] = ()) -> float:
        """For a master's hidden tests: return the points earned, or raise if there are none.

        These are the two signals that nbgrader reads from a test cell.
        """
        task = self._task(name)
        verdict = task.judge_hidden(answer, hidden, str(self.student))
        if not verdict.credit:
            raise _FAILURES.get(verdict.state, AssertionError)(repr(verdict))
        return round(float(task.points * verdict.credit), 2)

    def _task(self, name: str) -> Task:
        if name not in self.tasks:
            raise ValueError(f"There is no task {name!r}. The tasks are {list(self.tasks)}.")
        return self.tasks[name]


def _show(thing: object) -> None:
    from IPython.display import display

    display(thing)
