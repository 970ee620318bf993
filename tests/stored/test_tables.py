"""Runs files and claims files of every version open whole."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from niche_cli import main
from niche_lib import __version__
from niche_lib.chapters import reproduce
from niche_lib.course.project import Standings
from niche_lib.evaluation import load_runs, run_experiment, summarise
from niche_lib.methods.pso import global_leader

HERE = Path(__file__).parent
each_version = pytest.mark.parametrize("version", [1, 2])


@each_version
def test_every_cell_of_a_runs_file_loads(version):
    cells = pd.read_csv(HERE / f"runs-{version}.csv").drop(columns="format")
    loaded = load_runs(HERE / f"runs-{version}.csv")
    assert_frame_equal(loaded[cells.columns], cells, check_dtype=False)


def test_a_runs_file_resumes_and_the_summary_names_both_versions(tmp_path, capsys):
    path = shutil.copy(HERE / "runs-2.csv", tmp_path)
    study = "--problems himmelblau,cec2013_2 --methods random,pso:population=10 --max-evals 2000"
    command, before = ["benchmark", *study.split(), "--out", path], load_runs(path)
    assert main([*command, "--runs", "2"]) == 0
    assert "versions" not in capsys.readouterr().out
    assert Path(path).read_bytes() == (HERE / "runs-2.csv").read_bytes()

    assert main([*command, "--runs", "3"]) == 0
    after = load_runs(path)
    assert (len(after), len(after.merge(before))) == (12, 8)
    said = f"(4 by niche_lib 1.0.0, 2 by niche_lib {__version__})"
    assert capsys.readouterr().out.count(said) == 2
    with pytest.warns(UserWarning, match="runs of random come from 2 versions"):
        summarise(after[after["method"] == "random"])


def test_a_runs_file_resumes_though_an_operator_of_ours_has_been_rewritten(tmp_path):
    path = shutil.copy(HERE / "runs-2-operator.csv", tmp_path)
    methods = {"star": {"method": "pso", "leaders": global_leader}}
    table = run_experiment("himmelblau", methods, runs=2, max_evals=500, out=path)
    assert table["library"].tolist() == ["niche_lib 1.0.0", f"niche_lib {__version__}"]
    assert set(load_runs(path)["settings"]) == {"leaders=global_leader#library method=pso"}


def test_a_comparison_names_both_versions_and_counts_a_repeated_run_once():
    old = load_runs(HERE / "runs-1.csv").query("method == 'auto' and problem == 'cec2013_2'")
    new = old.assign(library="niche_lib 9")
    standings = Standings(old, new, new.assign(seed=1), against="spso")
    assert "(1 by niche_lib 1.0.0, 1 by niche_lib 9)" in standings.notes[-1]


@each_version
def test_a_claims_file_is_shown_whole(version, monkeypatch):
    table, shown = pd.read_csv(HERE / f"claims-{version}.csv"), []
    monkeypatch.setattr(reproduce, "display", lambda bundle, raw: shown.append(bundle))
    reproduce.show_claims(table)
    assert shown[0]["text/plain"].splitlines() == list(table["claim"])
    assert (
        shown[0]["text/html"].count("reproduced") == table["verdict"].str.count("reproduced").sum()
    )


def test_a_claims_file_sums_up_as_its_release_printed():
    verdicts = reproduce.sum_up(pd.read_csv(HERE / "claims-2.csv"))["verdict"].value_counts()
    assert dict(verdicts) == {"reproduced": 2, "partly": 5, "not reproduced": 2, "not checkable": 1}


@each_version
def test_a_new_claims_file_replaces_it_with_the_columns_in_place(version, tmp_path):
    path = shutil.copy(HERE / f"claims-{version}.csv", tmp_path)
    before = list(pd.read_csv(path))
    assert main(["reproduce", "--papers=apso", "--runs=2", "--workers=1", f"--out={path}"]) == 0
    assert list(pd.read_csv(path))[: len(before)] == before
