"""Names for the three kinds of array in the library, points as rows, and read-only copies."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__ = ["Floats", "Ints", "Mask"]

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


def as_rows(points: Floats, n_dims: int) -> Floats:
    """Reshape one point, or none, to ``(n, n_dims)``. In 1-D a flat list is many points.

    Any other shape comes back as it is, for the caller to accept or refuse in its own words.

    >>> as_rows(np.zeros(3), 3).shape, as_rows(np.zeros(3), 1).shape, as_rows(np.zeros(3), 2).shape
    ((1, 3), (3, 1), (3,))
    """
    if points.size == 0 or (points.ndim < 2 and n_dims in (1, points.size)):
        return points.reshape(-1, n_dims)
    return points


def freeze_arrays(record: Any) -> None:
    """Replace each array in a frozen dataclass by a read-only copy."""
    attributes = vars(record)
    for name, value in attributes.items():
        if isinstance(value, np.ndarray):
            copy = value.copy()
            copy.setflags(write=False)
            attributes[name] = copy
