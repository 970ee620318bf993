"""The reader's own method in an experiment: a function, or a function in a file."""

import hashlib
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from niche_cli import main
from niche_lib import find_optima, problems
from niche_lib.evaluation import count_optima, load_runs, run_experiment
from niche_lib.evaluation.entrants import label_of, read_spec

SOURCE = """\
def sample(f, bounds, rng, population=30):
    x = rng.uniform(bounds[:, 0], bounds[:, 1], (population, len(bounds)))
    return x[[f(x).argmax()]]
"""
COMMAND = ["benchmark", "--problems", "himmelblau", "--runs", "2", "--max-evals", "300"]

study = partial(run_experiment, "himmelblau", runs=2, max_evals=300)


def sample(f, bounds, rng, population=30):
    x = rng.uniform(bounds[:, 0], bounds[:, 1], (population, len(bounds)))
    return x[[f(x).argmax()]]


def drift(f, bounds, rng):
    while True:
        yield sample(f, bounds, rng)


def spent(table):
    return dict(zip(table["method"], table["nfev"], strict=True))


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text(SOURCE)
    return tmp_path / "mine.py"


def test_a_row_is_one_call_of_find_optima():
    for row in study(sample, runs=8, tolerance=1).itertuples():
        result = find_optima(problems.himmelblau, method=sample, max_evals=300, rng=row.seed)
        assert row.found == count_optima(result, problems.himmelblau, tolerance=1).found


def test_functions_are_labelled_by_name_and_settings():
    ways = [sample, drift, partial(sample, population=5), {"method": sample, "population": 6}]
    table = study([*ways, lambda f, bounds, rng: sample(f, bounds, rng, 7), "pso"], out="runs.csv")
    assert spent(table) == {
        "sample": 30,
        "drift": 300,
        "sample:population=5": 5,
        "sample:population=6": 6,
        "lambda": 7,
        "pso": 300,
    }
    assert spent(study({"method": sample, "population": 6})) == {"sample:population=6": 6}
    with pytest.raises(ValueError, match="'lambda' twice. If they differ, label them"):
        study([lambda f, bounds: [], lambda f, bounds: [0, 0]])


def test_a_dict_labels_functions_and_files():
    ways = {
        "a": sample,
        "b": {"method": sample, "population": 5},
        "c": "mine.py:sample:population=6",
        "d": {"method": "mine.py:sample", "population": 7},
    }
    assert spent(study(ways)) == {"a": 30, "b": 5, "c": 6, "d": 7}


def test_a_function_of_the_main_program_reaches_the_workers():
    call = "run_experiment('himmelblau', sample, runs=2, workers=2)['nfev'].tolist()"
    code = f"from niche_lib.evaluation import run_experiment\n{SOURCE}\nprint({call})"
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root).strip() == b"[30, 30]"


def test_any_spelling_of_the_path_resumes_until_the_file_is_edited(mine, capsys):
    def run(path, *more):
        methods = f"{path}:sample:population=50,pso"
        return main([*COMMAND, "--methods", methods, "--out", "runs.csv", *more])

    assert run("mine.py", "--workers", "2") == 0
    assert spent(load_runs("runs.csv")) == {"mine.py:sample:population=50": 50, "pso": 300}
    saved, copy = Path("runs.csv").read_bytes(), Path("week 3", "mine.py")
    copy.parent.mkdir()
    copy.write_text(SOURCE, encoding="utf-8-sig", newline="\r\n")
    assert [run(path) for path in ("./mine.py", mine, copy)] == [0, 0, 0]

    mine.write_text(SOURCE.replace("argmax", "argmin"))
    assert run("mine.py") == 2
    assert "mine.py:sample:population=50 has been edited since" in capsys.readouterr().err
    assert Path("runs.csv").read_bytes() == saved


@pytest.mark.parametrize(
    ("line", "edited"),
    [
        ("from sizes import N", "sizes.py"),
        ("from relay import N", "sizes.py"),
        ("from kit import N", "kit/inner.py"),
        ("from loose.inner import N", "loose/inner.py"),
        ("N = __import__('sizes').N", "sizes.py"),
    ],
)
@pytest.mark.parametrize("indent", ["", "    "])
def test_an_edit_to_a_module_beside_the_file_counts(mine, line, edited, indent):
    files = {"relay.py": "from sizes import N", "kit/__init__.py": "from .inner import N"}
    for name, text in (files | {edited: "N = 5", "unused.py": ""}).items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    head = "def sized(f, bounds, rng):\n"
    start = f"{head}{indent}{line}\n" if indent else f"{line}\n{head}"
    mine.write_text(f"{SOURCE}{start}    return sample(f, bounds, rng, N)")
    try:
        study("mine.py:sized", out="runs.csv")
        Path("unused.py").write_text("N = 1")
        assert spent(study("mine.py:sized", runs=3, out="runs.csv")) == {"mine.py:sized": 5}
        Path(edited).write_text("N = 10")
        with pytest.raises(ValueError, match="has been edited since"):
            study("mine.py:sized", runs=4, out="runs.csv")
        assert spent(study("mine.py:sized")) == {"mine.py:sized": 10}
    finally:
        for name in ("sizes", "relay", "kit", "kit.inner", "loose", "loose.inner"):
            sys.modules.pop(name, None)


def test_a_file_that_imports_nothing_beside_it_keeps_the_digest_of_its_text(mine):
    source = f"import numpy, niche_lib\n{SOURCE}if __name__ == '__main__':\n    import plots"
    mine.write_text(source)
    Path("plots.py").touch()
    Path("niche_lib.py").touch()
    digest = hashlib.sha256(source.encode()).hexdigest()[:8]
    assert set(study("mine.py:sample")["settings"]) == {f"method=sample#{digest}"}


@pytest.mark.parametrize("workers", [1, 2])
def test_files_of_one_name_keep_their_own_classes_and_helpers(workers):
    source = f"""\
from __future__ import annotations
from dataclasses import dataclass
import helpers

@dataclass
class Size:
    n: int = helpers.N

{SOURCE.replace("30", "Size().n")}
if __name__ == "__main__":
    raise SystemExit
"""
    for folder, n in (("ada", 5), ("2 bob", 6)):
        Path(folder).mkdir()
        Path(folder, "mine.py").write_text(source)
        Path(folder, "helpers.py").write_text(f"N = {n}")
    table = study(["ada/mine.py:sample", "2 bob/mine.py:sample"], workers=workers, out="runs.csv")
    assert spent(table) == {"ada/mine.py:sample": 5, "file 2 bob/mine.py:sample": 6}


def test_a_dask_worker_needs_no_copy_of_the_file(mine):
    distributed = pytest.importorskip("distributed")
    # The caller loads it first, so it is gone before a worker could read it.
    mine.write_text(f"import pathlib\npathlib.Path(__file__).unlink(missing_ok=True)\n{SOURCE}")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        table = study(["mine.py:sample", drift], scheduler=cluster.scheduler_address)
    assert spent(table) == {"mine.py:sample": 30, "drift": 300}


@pytest.mark.parametrize(
    ("method", "more", "words"),
    [
        ("yours.py:sample", b"", "yours.py: No such file"),
        ("mine.py:sampel", b"", "Did you mean 'sample'"),
        ("mine.py:n", b"n = 3", "Unknown function 'n'"),
        ("mine.py", b"", "as in mine.py:sample"),
        ("mine.py:population=5", b"", "as in mine.py:sample"),
        ("mine:sample", b"", "or mine.py:crowding"),
        ("mine.py:sample:populaton=5", b"", "Did you mean 'population'"),
        ("mine.py:none", b"def none(): ...", "Define it as none(f, bounds"),
        ("mine.py:sample", b"def (", "SyntaxError: invalid syntax (mine.py, line 4)"),
        ("mine.py:sample", b"import no_such_module", "line 4 of"),
        ("mine.py:sample", b"raise SystemExit(0)", "SystemExit"),
        ("mine.py:sample", b"# Zo\xeb", "save it as UTF-8"),
    ],
)
def test_an_unusable_file_gets_one_message_before_any_run(mine, capsys, method, more, words):
    mine.write_bytes(SOURCE.encode() + more)
    assert main([*COMMAND, "--methods", f"pso,{method}", "--out", "runs.csv"]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert words in message and not Path("runs.csv").exists()


@pytest.mark.parametrize("workers", ["1", "2"])
@pytest.mark.parametrize(
    ("mistake", "line", "words"),
    [
        ("f([[1, 2, 3]])", 2, "shape (1, 3)"),
        ("f([[7, 0]])", 2, "outside the box"),
        ("f([[0, 0]])", 1, "returned nothing"),
        ("yield [[7, 0]]", 1, "outside the box"),
        ("rng.uniform(size='many')", 2, "TypeError"),
        ("helper()", 4, "Stuck: no way up"),
        ("raise SystemExit(0)", 2, "SystemExit"),
    ],
)
def test_a_mistake_in_a_run_is_located(mine, capsys, workers, mistake, line, words):
    rest = "def helper():\n    raise Stuck('no way up')\nclass Stuck(Exception): ..."
    mine.write_text(f"def faulty(f, bounds, rng):\n    {mistake}\n{rest}")
    assert main([*COMMAND, "--methods", "mine.py:faulty", "--runs", "1", "--workers", workers]) == 2
    message = capsys.readouterr().err
    assert "mine.py:faulty on himmelblau, seed 0" in message
    assert f"line {line} of {mine}" in message and words in message


@pytest.mark.parametrize("workers", [1, 2])
def test_a_mistake_in_a_function_is_located(workers):
    def faulty(f, bounds, rng, by=1):
        return 1 / by

    line = faulty.__code__.co_firstlineno + 1
    with pytest.raises(ValueError, match=f"seed 0, in faulty, line {line} of .*method.py: Zero"):
        study(partial(faulty, by=0), runs=1, workers=workers)


WORDS = st.from_regex(r"[a-z][a-z_]{0,5}", fullmatch=True)


@given(
    st.sampled_from(["", "./", "../a b/", "/x.py/", "C:\\x\\", "c:/é/", "\\\\server\\share\\"]),
    st.from_regex(r"[\w -]{1,6}\.(py|PY)", fullmatch=True),
    WORDS,
    st.dictionaries(WORDS, st.integers() | st.booleans() | st.just("paper"), max_size=3),
)
def test_a_typed_method_is_read_back(folder, file, name, settings):
    typed = name + "".join(f":{key}={value}" for key, value in settings.items())
    assert read_spec(typed) == ("", name, settings)
    assert read_spec(f"{folder}{file}:{typed}") == (folder + file, name, settings)
    label = label_of(f"{folder}{file}:{typed}")
    assert label[0].isalpha() and label.removeprefix("file ") == f"{file}:{typed}"


@given(st.lists(st.sampled_from([*":=/\\ \n\0{[]}1", ".py", "a", "C:"])).map("".join))
def test_any_text_is_read_or_refused(text):
    try:
        read_spec(text)
    except ValueError as error:
        assert "Cannot read" in str(error)
