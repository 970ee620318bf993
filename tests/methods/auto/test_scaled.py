"""The function as the default method sees it."""

import numpy as np

from niche_lib.methods.auto.scaled import fold


def test_the_fold_covers_the_unit_interval_without_a_kink():
    x = np.linspace(-2, 3, 50_001)
    assert (fold(x).min(), fold(x).max()) == (0, 1)
    assert np.abs(np.diff(fold(x), 2)).max() < 50 * (x[1] - x[0]) ** 2
