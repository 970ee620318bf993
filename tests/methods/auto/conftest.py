"""What the tests of the default method's parts have in common."""

import numpy as np
import pytest

from niche_lib.core import Objective
from niche_lib.methods.auto.scaled import ScaledObjective


@pytest.fixture
def scaled():
    """Makes a calibrated ``ScaledObjective`` that maximises a function between -1 and 1."""

    def make(func, n_dims=2):
        bounds = [(-1, 1)] * n_dims
        f = ScaledObjective(
            Objective(func, bounds, max_evals=10**6, maximize=True, vectorized=True)
        )
        sample = np.random.default_rng(0).random((64, n_dims))
        f.calibrate(sample, f(sample))
        return f

    return make
