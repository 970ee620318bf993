"""Run cells one by one in a fresh kernel, through nbgrader's executor."""

import logging
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import DeadKernelError
from nbgrader.preprocessors import Execute

from niche_cli.grading.execution.examiner import REPORT
from niche_cli.grading.execution.watchdog import Limits, Watchdog
from niche_cli.grading.status import Status
from niche_lib.course.sheet import GRADING_FLAG

__all__ = ["Outcome", "fresh_kernel"]

# Students' code sees only these variables, and so none of the instructor's tokens.
_INHERITED = (
    "PATH HOME USERPROFILE APPDATA LOCALAPPDATA SYSTEMROOT COMSPEC PATHEXT LANG LC_ALL "
    "PYTHONPATH PYTHONHOME PYTHONUSERBASE LD_LIBRARY_PATH MPLCONFIGDIR XDG_CACHE_HOME"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_NO_INSTALLS = {"PIP_NO_INDEX": "1"}  # a stray `%pip install` would change the grader's Python
_MESSAGE_COST = 2000  # bytes charged per message, so that many tiny ones count too
_LIMITS = {  # by a verdict's state, or an exception's name
    "too slow": Status.TIMEOUT,
    "TimeoutError": Status.TIMEOUT,
    "out of memory": Status.MEMORY_LIMIT,
    "MemoryError": Status.MEMORY_LIMIT,
}
_QUIET = logging.Logger("niche grade", logging.CRITICAL)  # the status reports what happened


@dataclass(frozen=True)
class Outcome:
    """What became of a cell: a test's report, an exception and its line, or a limit it met."""

    report: dict[str, Any] = field(default_factory=dict)
    error: str = ""
    detail: str = ""
    line: str = ""
    silenced: bool = False
    breach: Status | None = None
    fatal: bool = False

    @property
    def limit(self) -> Status | None:
        """The limit that it ran into, be it the grader's or the check's own."""
        cause = self.report.get("state") or self.report.get("error") or self.error
        return self.breach or _LIMITS.get(cause)


class _Executor(Execute):  # type: ignore[misc]
    watchdog: Watchdog
    reply: dict[str, Any]
    showed_error = False

    def process_message(self, msg: Any, cell: Any, cell_index: int) -> Any:
        kind = msg["msg_type"]
        self.showed_error |= kind == "error"
        if kind != "status":
            size = len(str(msg["content"])) + _MESSAGE_COST
            # Widgets have nobody to play to, so their messages are dropped.
            if not self.watchdog.admit_output(size) or kind.startswith("comm"):
                return None
        return super().process_message(msg, cell, cell_index)

    def on_cell_executed(self, **kwargs: Any) -> None:
        # The kernel's reply tells of an exception even when its traceback is silenced.
        self.reply = kwargs["execute_reply"]["content"]


@contextmanager
def fresh_kernel(limits: Limits) -> Iterator[Callable[[str, float], Outcome]]:
    """Start this Python as a kernel in an empty folder, and give ``run(source, seconds)``."""
    ensure_event_loop(prefer_selector_loop=True)  # pyzmq cannot use Windows' default loop
    with tempfile.TemporaryDirectory(prefix="niche-", ignore_cleanup_errors=True) as folder:
        work = Path(folder, "work")
        work.mkdir()
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(Path(folder, "kernel.json")),
            log=_QUIET,
        )
        if sys.platform != "win32" and len(folder) < 80:  # a socket's path must be short
            manager.transport, manager.ip = "ipc", str(Path(folder, "ipc"))
        executor = _Executor(timeout=None, startup_timeout=120, shutdown_kernel="immediate")
        executor.nb, executor.km, executor.log = nbformat.v4.new_notebook(), manager, _QUIET
        executor.reset_execution_trackers()
        environment = {name: os.environ[name] for name in _INHERITED.split() if name in os.environ}
        environment |= dict.fromkeys(("IPYTHONDIR", "TMPDIR", "TEMP", "TMP"), folder)
        with executor.setup_kernel(
            cleanup_kc=True,
            cwd=str(work),
            env={**environment, **_ONE_THREAD, GRADING_FLAG: "1", **_NO_INSTALLS},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ):
            provisioner: Any = manager.provisioner
            executor.watchdog = Watchdog(provisioner.process, limits)
            executor.watchdog.start()
            try:
                yield lambda source, seconds: _run(executor, source, seconds)
            finally:
                executor.watchdog.close()


def _run(executor: _Executor, source: str, seconds: float) -> Outcome:
    watchdog = executor.watchdog
    cell = nbformat.v4.new_code_cell(source)
    executor.nb.cells.append(cell)
    executor.reply, executor.showed_error = {}, False
    watchdog.start_cell(seconds)
    try:
        executor.execute_cell(cell, len(executor.nb.cells) - 1, store_history=False)
    except (DeadKernelError, TimeoutError):
        return Outcome(breach=_breach(watchdog) or Status.KERNEL_DIED, fatal=True)
    reply = executor.reply
    if any(item.get("source") == "ask_exit" for item in reply.get("payload", [])):
        return Outcome(breach=Status.KERNEL_DIED, fatal=True)
    breach = _breach(watchdog)
    error = "" if reply.get("status", "ok") == "ok" else str(reply.get("ename") or "an error")
    outputs, cell.outputs = cell.outputs, []
    reports = [output.data[REPORT] for output in outputs if REPORT in output.get("data", {})]
    return Outcome(
        dict(reports[-1]) if reports else {},
        error[:60],
        re.sub(r" \([^()]*, line \d+\)$", "", str(reply.get("evalue", "")))[:300],
        _failing_line(source, reply),
        silenced=bool(error) and not executor.showed_error and not breach,
        breach=breach,
        fatal=watchdog.killed,
    )


def _breach(watchdog: Watchdog) -> Status | None:
    return watchdog.breach or (Status.OUTPUT_LIMIT if watchdog.flooded else None)


def _failing_line(source: str, reply: dict[str, Any]) -> str:
    account = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(map(str, reply.get("traceback", []))))
    found = re.search(r"(?:Cell In ?\[\d*\], line |File <\w+>:)(\d+)", account)
    lines = re.sub(r"\A\s*\n", "", source).splitlines()  # IPython counts from the first with text
    return "".join(lines[int(found[1]) - 1 :][:1]).strip()[:200] if found else ""
