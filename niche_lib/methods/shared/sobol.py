"""Points that fill the unit cube evenly."""

import numpy as np

from niche_lib.core import Floats


class EvenSample:
    """An endless supply of Sobol points, which fill the cube more evenly than random ones."""

    def __init__(self, n_dims: int, rng: np.random.Generator) -> None:
        from scipy.stats import qmc  # slow to import, so not before it is needed

        # The keyword for the generator was renamed in SciPy 1.15, and the old one still works.
        self._sobol = qmc.Sobol(n_dims, bits=53, seed=int(rng.integers(2**63)))
        self._sobol.random(1)  # SciPy warns if the first draw is not a power of two

    def __call__(self, count: int) -> Floats:
        return np.asarray(self._sobol.random(count))
