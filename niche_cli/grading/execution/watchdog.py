"""Hold a kernel, and whatever it starts, to limits on time, memory and output."""

import signal
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import psutil
from jupyter_client import win_interrupt

from niche_cli.grading.status import Status

__all__ = ["Limits", "Watchdog"]

_WAITING_FACTOR = 4  # a cell that sleeps gets this much longer by the clock
_AT_WORK = 0.02  # with this share of a core, a cell is not asleep: the machine is busy
_GRACE_SECONDS = 2.0


@dataclass(frozen=True)
class Limits:
    """CPU seconds and megabytes of output for one cell, and megabytes of memory in all."""

    seconds: float = 30.0
    memory_mb: float = 2000.0
    output_mb: float = 10.0
    cancelled: threading.Event = field(default_factory=threading.Event, compare=False)


class Watchdog(threading.Thread):
    """Interrupts a cell that passes a limit, and kills the kernel if that does not help."""

    def __init__(self, process: Any, limits: Limits) -> None:
        super().__init__(daemon=True)
        self.limits = limits
        self.breach: Status | None = None
        self.killed = False
        self._process = process
        self._kernel = psutil.Process(process.pid)
        self._family = {self._kernel}
        self._closed = threading.Event()
        self._lock = threading.Lock()
        self.start_cell(limits.seconds)

    def start_cell(self, seconds: float) -> None:
        """Start a cell's allowance."""
        with self._lock:
            self.breach = None
            self._output = 0
            self._cpu_before = self._usage()[0]
            self._cpu_deadline = self._cpu_before + seconds
            self._patience = _WAITING_FACTOR * seconds
            self._deadline = time.monotonic() + self._patience

    def admit_output(self, size: int) -> bool:
        """Count a piece of output, and say whether there is room for it."""
        self._output += size
        return not self.flooded

    @property
    def flooded(self) -> bool:
        """Whether this cell has passed the limit on output."""
        return self._output > self.limits.output_mb * 1e6

    def run(self) -> None:
        """Keep watch until ``close``."""
        polls = 0
        while not self._closed.wait(0.05) and not self.killed:
            polls += 1
            with self._lock:
                if polls % 10 == 0:  # listing children means reading every process there is
                    self._find_family()
                self._enforce()

    def close(self) -> None:
        """Stop watching, and leave no process behind."""
        self._closed.set()
        self.join()
        self._kill()

    def _enforce(self) -> None:
        cpu, memory = self._usage()
        late = time.monotonic() > self._deadline
        if late and not self.breach and cpu - self._cpu_before > _AT_WORK * self._patience:
            late, self._cpu_before = False, cpu
            self._deadline = time.monotonic() + self._patience
        if memory > self.limits.memory_mb * 1e6:
            self.breach = self.breach or Status.MEMORY_LIMIT
            self._kill()
        elif self.limits.cancelled.is_set() or (self.breach and late):
            self._kill()
        elif not self.breach and (self.flooded or late or cpu > self._cpu_deadline):
            self.breach = Status.OUTPUT_LIMIT if self.flooded else Status.TIMEOUT
            self._deadline = time.monotonic() + _GRACE_SECONDS
            with suppress(psutil.Error):
                self._interrupt()

    def _interrupt(self) -> None:
        # Windows has no such signal, so jupyter_client gives the process an event to wait for.
        if event := getattr(self._process, "win32_interrupt_event", None):
            win_interrupt.send_interrupt(event)
        else:
            self._kernel.send_signal(signal.SIGINT)

    def _usage(self) -> tuple[float, int]:
        cpu, memory = 0.0, 0
        for process in self._family:
            with suppress(psutil.Error):
                cpu += sum(process.cpu_times()[:4])
                memory += process.memory_info().rss
        return cpu, memory

    def _find_family(self) -> None:
        with suppress(psutil.Error):
            self._family.update(self._kernel.children(recursive=True))

    def _kill(self) -> None:
        self.killed = True
        self._find_family()
        for process in self._family:
            with suppress(psutil.Error):
                process.kill()
