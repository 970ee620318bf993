"""Each name in the first release's API reference, chapters and sheets takes the same calls."""

import json
import runpy
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "names_1.0.0.json").read_text(encoding="utf-8"))
describe = runpy.run_path(str(HERE / "surface.py"))["describe"]


def imported(path):
    module, _, name = path.rpartition(".")
    space = {}
    exec(f"from {module} import {name}", space)
    return space[name]


def still_accepted(old, new):
    """The old parameters keep their places and defaults, and any new one may be left out."""
    placed = [each for each in old if not each.startswith("*")]
    added = set(new) - set(old)
    optional = all("=" in each or each in ("*", "**") for each in added)
    return new[: len(placed)] == placed and set(old) <= set(new) and optional


def in_new_words(parameter):
    """The adapters translate these keywords, as test_adapters.py shows."""
    from niche_lib.chapters.ch07_putting_it_together.retired_words import WORDS

    name = parameter.lstrip("*").partition("=")[0]
    return parameter.replace(name, WORDS.get(name, name), 1)


@pytest.mark.parametrize("path", RELEASED)
def test_it_imports_and_takes_its_old_arguments(path):
    now = describe(imported(path))
    for member, old in RELEASED[path].items():
        if path.startswith("niche_lib.methods.auto.") and "Auto" not in path:
            old = [in_new_words(each) for each in old]
        assert still_accepted(old, now[member]), (member, old, now[member])


@pytest.mark.parametrize(
    "new", [["b=1", "a"], ["a"], ["a", "b=2"], ["a", "*b=1"], ["a", "b=1", "*c"]]
)
def test_a_broken_call_would_be_seen(new):
    assert not still_accepted(["a", "b=1"], new)


def test_the_genetic_operators_still_take_stacks_of_populations():
    from niche_lib.methods import derating, genetics

    rng = np.random.default_rng(0)
    assert genetics.roulette(np.eye(3), rng).tolist() == [[0] * 3, [1] * 3, [2] * 3]
    assert genetics.crossover(np.ones((2, 3, 4)), 1.0, rng).shape == (2, 3, 4)
    points, niches = np.zeros((2, 1, 1)), np.array([[[0.1]], [[0.4]]])
    assert np.allclose(derating.distances(points, niches).ravel(), [0.1, 0.4])
    assert np.allclose(derating.derate(points, niches, 0.2, 2).ravel(), [0.25, 1])
    assert derating.start_with_repetitions(5, niches, 0.1, 3, rng).shape == (2, 5, 1)


COUNTS = {"all": [2, 4], "less": [1, 1]}
BATCHES = {name: {"EN": runs, "AMI": [1, 0]} for name, runs in COUNTS.items()}


@pytest.mark.parametrize(
    ("module", "arguments", "bars"),
    [
        ("spso", [{"F1": {"all": [1.0, 0.0], "less": [0.0, 0.0]}}], [50, 0]),
        ("sequential_niche", [BATCHES], [3, 1]),
        ("asnpso", [COUNTS, COUNTS], [3, 1]),
        ("apso", [COUNTS, 4], [3, 1]),
        ("dpna", [COUNTS], [3, 1]),
        ("auto", [{"Vincent": COUNTS}], [3, 1]),
    ],
)
def test_each_ablation_chart_draws_its_means(module, arguments, bars):
    ax = imported(f"niche_lib.viz.{module}.ablation")(*arguments).axes[0]
    assert [bar.get_width() for bar in ax.patches] == bars


@pytest.mark.parametrize(
    ("paper", "row", "reading"),
    [
        ("spso", "Table 1, F1: mean evaluations", "pbest"),
        ("spso", "Fig. 5, F4: runs that locate the highest peak first", "pbest"),
        ("spso", "Fig. 6, F5, step 66: species", "pbest"),
        ("asnpso", "2-D Shubert: local minima", "a dense grid, polished"),
    ],
)
def test_the_rows_that_old_chapters_look_up_are_still_there(paper, row, reading):
    claims = imported("niche_lib.evaluation.claims.claims_of")(paper)
    assert sum(each.text.startswith(row) and each.reading == reading for each in claims) == 1


def test_optima_with_a_field_of_the_users_own_can_still_be_indexed():
    @dataclass(frozen=True)
    class Labelled(imported("niche_lib.core.Optima")):
        label: str

    flags = np.array([True, False])
    optima = Labelled(np.eye(2), np.array([2.0, 1.0]), flags, ~flags, "mine")
    assert optima[flags].fun.tolist() == [2.0]
