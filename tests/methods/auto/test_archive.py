"""Nearest-better distances, against an answer worked out another way."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from niche_lib.methods.auto.archive import nearest_better


@pytest.mark.parametrize("shape", [(1, 2), (50, 1), (1500, 2), (600, 9)])
def test_nearest_better_agrees_with_trying_every_pair(shape):
    points = np.random.default_rng(0).random(shape)
    gaps = cdist(points, points) + np.triu(np.full((len(points),) * 2, np.inf))
    distance, index = nearest_better(points)
    assert np.allclose(distance, gaps.min(axis=1))
    assert (index == gaps.argmin(axis=1)).all()
