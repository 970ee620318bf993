"""Names for the three kinds of array in the library, and read-only copies of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__ = ["Floats", "Ints", "Mask"]

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


def freeze_arrays(record: Any) -> None:
    """Replace each array in a frozen dataclass by a read-only copy."""
    attributes = vars(record)
    for name, value in attributes.items():
        if isinstance(value, np.ndarray):
            attributes[name] = copy = value.copy()
            copy.setflags(write=False)
