"""Repeated runs: the table, the command, and where the work is done."""

import os
import socket
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from pandas.testing import assert_frame_equal

from niche_cli import main
from niche_lib import find_optima, methods, problems
from niche_lib.evaluation import count_optima, load_runs, run_experiment
from niche_lib.evaluation.cec_score import cec_score
from niche_lib.evaluation.experiment import plan

STUDY = {"problems": ["himmelblau", "equal_peaks"], "methods": ["random", "pso"], "max_evals": 600}


def study(**changes):
    return run_experiment(**{**STUDY, "runs": 3, **changes})


def assert_same_rows(a, b):
    a, b = (t.drop(columns="seconds").sort_values(["problem", "method", "seed"]) for t in (a, b))
    assert_frame_equal(a.reset_index(drop=True), b.reset_index(drop=True), check_exact=True)


def test_a_row_is_one_call_of_find_optima():
    table = study(methods="random:per_cell=2", problems="himmelblau", first_seed=7, tolerance=0.3)
    assert table["seed"].tolist() == [7, 8, 9]
    for row in table.itertuples():
        result = find_optima(
            problems.himmelblau, method="random", per_cell=2, max_evals=600, rng=row.seed
        )
        tally = count_optima(result, problems.himmelblau, tolerance=0.3)
        assert (row.nfev, row.reported, row.found) == (result.nfev, len(result.x), tally.found)
        assert row.peak_ratio == tally.found / 4 and row.success == (tally.found == 4)
        assert row.precision == pytest.approx(tally.precision, abs=1e-6)
        assert row.f1 == pytest.approx(2 * tally.found / (4 + len(result.x)), abs=1e-6)


def test_order_and_workers_change_nothing():
    backwards = {name: STUDY[name][::-1] for name in ("problems", "methods")}
    assert_same_rows(study(), study(**backwards, workers=2))


def test_labels_take_names_settings_and_methods():
    ways = {
        "text": "pso:population=10",
        "dict": {"method": "pso", "population": 10},
        "object": {"method": methods.get("pso"), "population": 10},
        "pso": {"population": 10},
    }
    table = study(methods=ways, problems=problems.himmelblau, runs=1, max_evals=[25, 45])
    assert table["method"].unique().tolist() == list(ways)
    assert table["nfev"].tolist() == [20, 40] * 4


def test_a_preset_does_not_bring_its_own_budget():
    thrifty = replace(methods.get("random"), presets={"small": {"max_evals": 100}})
    ways = {"thrifty": {"method": thrifty, "preset": "small"}}
    assert study(methods=ways, runs=1, max_evals=None)["nfev"].tolist() == [50_000, 25_000]


def test_cec_problems_bring_their_budget_and_score():
    (row,) = run_experiment("cec2013_2", "random", runs=1).itertuples()
    result = find_optima(problems.get("cec2013_2"), method="random", max_evals=50_000, rng=0)
    assert row.max_evals == 50_000
    assert (row.peak_ratio, row.f1) == pytest.approx(cec_score(result, 2), abs=1e-6)

    suite = plan("cec2013", "auto", range(1), None, {})
    assert len(suite) == 20 and sum(trial.heading["max_evals"] for trial in suite) == 5_050_000
    assert all(trial.options == {"target": "global"} for trial in suite)


def test_any_problem_may_bring_a_budget_and_a_scorer():
    def generous(points):
        return min(len(points), 2), 2

    problem = replace(problems.himmelblau, budget=300, scorer=generous)
    (row,) = run_experiment(problem, "pso", runs=1).itertuples()
    assert (row.max_evals, row.scoring, row.peak_ratio) == (300, "generous", 0.5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"problems": "himelblau"}, "Did you mean 'himmelblau'"),
        ({"problems": []}, "problems is empty"),
        ({"problems": [len]}, "a name or a Problem"),
        ({"problems": "rosenbrock_product"}, "no list of true optima"),
        ({"problems": ["cec2013", "cec2013_4"]}, "'cec2013_4' twice"),
        ({"problems": "cec2013_4", "accuracy": 0.1}, "leave out accuracy"),
        ({"methods": "gird"}, "Did you mean 'grid'"),
        ({"methods": ["pso", "pso"]}, "'pso' twice"),
        ({"methods": [methods.get("pso")]}, "a dict from a label"),
        ({"methods": "pso:populaton=5"}, "Did you mean 'population'"),
        ({"methods": "pso:population"}, "Cannot read 'population'"),
        ({"methods": "pso:population=many"}, "population is 'many'"),
        ({"methods": "pso:max_evals=9"}, "share one budget"),
        ({"methods": {"=1+1": "pso"}}, "start it with a letter"),
        ({"runs": 0}, "runs is 0"),
        ({"runs": 10**9}, "the limit is 1,000,000"),
        ({"max_evals": 2.5}, "max_evals is 2.5"),
        ({"first_seed": -1}, "first_seed is -1"),
        ({"tolerance": -1}, "tolerance is -1"),
        ({"workers": 0}, "workers is 0"),
        ({"workers": 2, "scheduler": object()}, "either workers or"),
    ],
)
def test_bad_arguments_are_refused_before_a_file_is_made(tmp_path, changes, words):
    with pytest.raises(ValueError, match=words):
        study(**changes, out=tmp_path / "runs.csv")
    assert not list(tmp_path.iterdir())


def test_a_failing_run_is_named():
    with pytest.raises(ValueError, match="pso on himmelblau, seed 0: max_evals is 9"):
        study(max_evals=9)


def test_an_interrupted_run_is_never_saved(tmp_path):
    calls = []

    def func(x):
        calls.append(len(x))
        if calls.count(30) == 45:  # a run is 20 batches of 30, so this is within the third
            raise KeyboardInterrupt
        return problems.himmelblau.func(x)

    problem, path = replace(problems.himmelblau, func=func), tmp_path / "runs.csv"
    with pytest.raises(KeyboardInterrupt):
        study(problems=problem, methods="pso", out=path)
    assert load_runs(path)["nfev"].tolist() == [600, 600]


def test_the_bar_counts_saved_runs_too(tmp_path, capsys):
    study(runs=1, out=tmp_path / "runs.csv", progress=False)
    assert capsys.readouterr().err == ""
    study(out=tmp_path / "runs.csv", progress=True)
    bar = capsys.readouterr().err
    assert "4/12" in bar and "12/12" in bar


def test_importing_the_package_stays_light():
    heavy = "{'pandas', 'joblib', 'scipy.stats', 'tqdm', 'distributed', 'ioh'}"
    code = f"import sys, niche_lib.evaluation; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


COMMAND = [
    "benchmark",
    "--problems",
    "himmelblau,equal_peaks",
    "--methods",
    "random,pso",
    "--max-evals",
    "600",
]


def test_the_command_summarises_and_refuses(tmp_path, capsys):
    out = ["--out", str(tmp_path / "new folder" / "runs.csv")]
    assert main([*COMMAND, "--runs", "3", *out]) == 0
    report = capsys.readouterr().out
    assert "0.000 (0.000 to 0.561)" in report and "Means over the 2 problems" in report
    assert_same_rows(load_runs(out[1]), study())

    assert main([*COMMAND, "--max-evals", "1e3", *out]) == 2
    assert "runs.csv was made with max_evals 600, but this call has 1000" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main([*COMMAND, "--max-evals", "20,000"])
    assert "write 20000" in capsys.readouterr().err


def test_the_command_resumes_after_a_real_kill(tmp_path):
    path = tmp_path / "runs.csv"
    command = [*COMMAND, "--runs", "60", "--out", str(path)]
    with subprocess.Popen([sys.executable, "-m", "niche_cli", *command]) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 1_000):
            time.sleep(0.005)
        process.kill()
    os.truncate(path, path.stat().st_size - 30)  # as if the kill had come in mid-line
    with pytest.warns(UserWarning, match="cut short"):
        before = load_runs(path)
    assert 0 < len(before) < 240

    assert main(command) == 0
    after = load_runs(path)
    assert_same_rows(after, study(runs=60))
    assert len(after.merge(before)) == len(before)  # seconds too: no run was made again


def test_a_dask_cluster_gives_the_same_rows(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        path, address = tmp_path / "runs.csv", cluster.scheduler_address
        assert main([*COMMAND, "--runs", "3", "--scheduler", address, "--out", str(path)]) == 0
        assert_same_rows(load_runs(path), study())
        assert cluster.scheduler.n_tasks == 12

        with distributed.Client(cluster, set_as_default=False) as client:
            with pytest.raises(ValueError, match="max_evals is 9"):
                study(max_evals=9, scheduler=client)
            own = replace(problems.himmelblau, func=lambda x: problems.himmelblau.func(x))
            assert_same_rows(study(problems=own, scheduler=client), study(problems="himmelblau"))


def test_a_silent_scheduler_is_named():
    dask = pytest.importorskip("dask")
    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"No Dask scheduler answers at '{address}'"):
            study(scheduler=address)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ImportError, match="'cluster' extra"):
        study(scheduler=object())
