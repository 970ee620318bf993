"""A process that dies gives a clear message, and leaves no other behind."""

import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from niche_cli import main
from niche_lib.evaluation import load_runs, run_experiment

COMMAND = ["benchmark", "--problems", "himmelblau", "--max-evals", "3000", "--workers", "2"]


def test_a_dead_worker_gets_one_line_and_the_next_study_runs(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text("import os\ndef crash(f, bounds): os._exit(1)")
    assert main([*COMMAND, "--methods", f"{tmp_path / 'mine.py'}:crash"]) == 2
    assert capsys.readouterr().err.splitlines()[-1].startswith("niche benchmark: A worker process")
    assert main([*COMMAND, "--methods", "pso", "--runs", "2"]) == 0


def test_a_run_that_kills_its_dask_worker_gets_the_same_message():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"allowed_failures": 0, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        options = {"runs": 1, "scheduler": cluster.scheduler_address}
        with pytest.raises(ChildProcessError, match="A worker process died"):
            run_experiment("himmelblau", lambda f, bounds: os._exit(1), **options)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def left_after_a_kill(arguments, path):
    """Kill a program once it has written 1,000 bytes. Which of its workers outlive it?"""
    with subprocess.Popen([sys.executable, *arguments]) as parent:
        while parent.poll() is None and not (path.exists() and path.stat().st_size > 1_000):
            time.sleep(0.01)
        left = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    assert len(left) >= 2
    give_up = time.monotonic() + 60
    while (left := list(filter(is_alive, left))) and time.monotonic() < give_up:
        time.sleep(0.1)
    for process in left:
        process.kill()
    return left


@pytest.mark.skipif(os.name != "posix", reason="Windows does not give an orphan a new parent")
class TestWorkersEndWhenTheirParentIsKilled:
    def test_of_a_benchmark(self, tmp_path):
        path = tmp_path / "runs.csv"
        command = [*COMMAND, "--methods", "pso", "--runs", "9999", "--out", path]
        assert left_after_a_kill(["-m", "niche_cli", *command], path) == []
        assert len(load_runs(path)) > 0

    def test_of_a_search(self, tmp_path):
        path = tmp_path / "calls.txt"
        code = f"""
from niche_lib import find_optima

def func(x):
    with open({str(path)!r}, "a") as file:
        return file.write("called")

find_optima(func, (0, 1), "pso", max_evals=10**7, workers=2)
"""
        assert left_after_a_kill(["-c", code], path) == []
