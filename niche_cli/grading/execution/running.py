"""Run a plan's steps to the end, even if some of them kill the kernel."""

import time
from dataclasses import replace

from niche_cli.grading.execution.kernel import Outcome, fresh_kernel
from niche_cli.grading.execution.plan import Step
from niche_cli.grading.execution.watchdog import Limits
from niche_cli.grading.status import Status, Ungradable

__all__ = ["run_steps"]

_MOST_BREACHES = 8
_CELLS_PER_HAND_IN = 40  # a whole hand-in may take this many times one cell's limit
_SET_UP_SECONDS = 60.0


def run_steps(steps: list[Step], limits: Limits) -> dict[Step, Outcome]:
    """Run the steps. When one costs the kernel its life, start again without that one."""
    outcomes: dict[Step, Outcome] = {}
    deadline = time.monotonic() + max(_CELLS_PER_HAND_IN * limits.seconds, 300)
    while True:
        if limits.cancelled.is_set():
            raise Ungradable(Status.NOT_GRADED, "the run was interrupted")
        with fresh_kernel(limits) as run:
            for step in steps:
                if step in outcomes and (outcomes[step].fatal or step.role == "hidden"):
                    continue
                if _is_needless(step, outcomes):
                    continue
                seconds = max(limits.seconds, _SET_UP_SECONDS if step.role == "given" else 0)
                # A cell that was interrupted before runs again, as it may define something first.
                before = outcomes[step].breach if step in outcomes else None
                outcome = run(step.source, seconds)
                outcomes[step] = replace(outcome, breach=before or outcome.breach)
                breaches = [outcome.breach for outcome in outcomes.values() if outcome.breach]
                if len(breaches) > _MOST_BREACHES or time.monotonic() > deadline:
                    causes = ", ".join(
                        sorted({each.value for each in breaches or [Status.TIMEOUT]})
                    )
                    raise Ungradable(Status.GAVE_UP, f"{causes} again and again")
                if outcome.fatal:
                    break
            else:
                return outcomes


def _is_needless(step: Step, outcomes: dict[Step, Outcome]) -> bool:
    """An answer that a limit has stopped is not run again."""
    if step.look is None:
        return False
    answer = (step.look.task, step.look.alias, step.look.origin)
    return any(
        outcome.limit
        for other, outcome in outcomes.items()
        if other.look and (other.look.task, other.look.alias, other.look.origin) == answer
    )
