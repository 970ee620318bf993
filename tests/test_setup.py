"""run.py, the declared dependencies, and niche start."""

import importlib.util
import re
import shutil
import tomllib
from pathlib import Path

import pytest
import yaml

from niche_cli import main

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_dev_holds_every_other_extra():
    extras = PROJECT["optional-dependencies"]
    held = re.fullmatch(r"finding-every-peak\[(.*)\]", extras["dev"][0])[1].split(",")
    assert set(held) == set(extras) - {"dev"}


def test_conda_users_get_the_same_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    names = {item.replace("-base", "") for item in listed if isinstance(item, str)}
    assert names - {"pip", "python>=3.11"} == set(PROJECT["dependencies"])


def test_run_py_installs_only_when_the_dependencies_change(tmp_path, monkeypatch):
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    run = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(run)
    installed = []

    def make_venv(*args, **options):
        run.BIN.mkdir(parents=True, exist_ok=True)
        run.PYTHON.touch()

    def edit(old, new):
        path = tmp_path / "pyproject.toml"
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")

    monkeypatch.setattr(run.venv, "create", make_venv)
    monkeypatch.setattr(run.subprocess, "run", lambda command, **_: installed.append(command[-1]))
    for extras in ([], [], ["test"], [], ["test"]):
        run.install(extras)
    edit("line-length = 100", "line-length = 99")
    run.install(["test"])
    assert installed == [".", ".[test]"]
    edit('"tqdm>=', '"tqdm>')
    run.install([])
    assert installed == [".", ".[test]", "."]
    assert run.main(["nonsense"]) == 2


def test_start_copies_once_and_keeps_the_students_work(tmp_path, capsys):
    folder = tmp_path / "my cöurse"
    assert main(["start", str(folder), "--no-launch"]) == 0
    for kind in ("notebooks", "exercises"):
        expected = {path.name for path in (ROOT / kind).glob("*.ipynb")}
        assert {path.name for path in (folder / kind).iterdir()} == expected
    assert {path.name for path in folder.iterdir()} == {"notebooks", "exercises"}

    mine, lost = (folder / kind / "00_why_niching.ipynb" for kind in ("exercises", "notebooks"))
    mine.write_text("my answers")
    lost.unlink()
    assert main(["start", str(folder), "--no-launch"]) == 0
    said = capsys.readouterr().out
    assert "Kept your exercises/00_why_niching.ipynb" in said and "Copied 1 " in said
    assert mine.read_text() == "my answers" and lost.exists()


@pytest.mark.parametrize("name", ["course", "course/exercises"])
def test_start_refuses_a_file_in_place_of_a_folder(tmp_path, capsys, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    assert main(["start", str(tmp_path / "course"), "--no-launch"]) == 2
    assert "is a file" in capsys.readouterr().err and (tmp_path / name).read_text() == "mine"
