"""Each name that a release's API reference shows still takes the same calls."""

import json
import runpy
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest

from niche_lib.core import Optima

HERE = Path(__file__).parent
DOCUMENTED = json.loads((HERE / "documented_names.json").read_bytes())
describe = runpy.run_path(str(HERE / "surface.py"))["describe"]


def still_accepted(old, new):
    """The old parameters keep their places and defaults, and any new one may be left out."""
    placed = [each for each in old if not each.startswith("*")]
    added = set(new) - set(old)
    optional = all("=" in each or each in ("*", "**") for each in added)
    return new[: len(placed)] == placed and set(old) <= set(new) and optional


@pytest.mark.parametrize("path", DOCUMENTED)
def test_it_imports_and_takes_its_arguments(path):
    now = describe(resolve_name(path))
    for member, old in DOCUMENTED[path].items():
        assert still_accepted(old, now[member]), (member, old, now[member])


@pytest.mark.parametrize(
    "new", [["b=1", "a"], ["a"], ["a", "b=2"], ["a", "*b=1"], ["a", "b=1", "*c"]]
)
def test_a_broken_call_would_be_seen(new):
    assert not still_accepted(["a", "b=1"], new)


def test_optima_with_a_field_of_the_users_own_can_still_be_indexed():
    @dataclass(frozen=True)
    class Labelled(Optima):
        label: str

    flags = np.array([True, False])
    optima = Labelled(np.eye(2), np.array([2.0, 1.0]), flags, ~flags, "mine")
    assert optima[flags].fun.tolist() == [2.0]
