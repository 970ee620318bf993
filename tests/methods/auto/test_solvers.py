"""When a SciPy solver's end is believed."""

from types import SimpleNamespace

import numpy as np
import pytest

from niche_lib.methods.auto.archive import Archive, LocalSearches, Status
from niche_lib.methods.auto.solvers import Solver


def stalls_on_the_crest(local, step, visit):
    return np.array([local.start[0], local.start[0] ** 2])


@pytest.mark.parametrize("along", [-0.002, 0.002])
def test_a_second_solver_that_falls_back_across_a_steep_crest_has_not_found_a_top(scaled, along):
    f = scaled(lambda x: x[:, 0] - 1e8 * (x[:, 1] - x[:, 0] ** 2) ** 2)
    start = f.from_box(np.zeros((1, 2)))
    searches = LocalSearches.at(start, f(start), 1e-3)
    across = SimpleNamespace(standard_normal=lambda n: np.array([along, 1.0]))
    Solver(Archive(f), stalls_on_the_crest, across, first=False).climb(searches)
    assert searches.status[0] == Status.CLIMBING
