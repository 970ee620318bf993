"""The snapshot that a method yields after each step."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from niche_lib.core.arrays import Floats, freeze_arrays

__all__ = ["Step"]

EVIDENCE = np.dtype(
    [
        ("confirmed", bool),
        ("flat", bool),
        ("hits", np.intp),
        ("found_at", np.intp),  # the count of evaluations when it was first found
        ("tie", float),  # a point less than this much higher is no better
    ]
)


class StepFields(TypedDict):
    """The fields that every ``Step`` needs, as ``Objective.report`` gives them."""

    population: Floats
    values: Floats
    optima: Floats
    optima_values: Floats
    nfev: int


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Step:
    """One moment of a run. Its arrays are read-only copies, so it never changes later.

    Each method adds what is special to it (species, radii, forces) in a subclass. Those
    additions leave out any variable that the bounds fix.
    """

    population: Floats
    """The points that the method is moving, shape ``(n, n_dims)``."""
    values: Floats
    """The function at each of them; the worst infinity where it is not finite."""
    optima: Floats
    """What the method would report if it stopped now, shape ``(k, n_dims)``."""
    optima_values: Floats
    """The function at each of those."""
    nfev: int
    """The evaluations spent so far."""
    evidence: np.ndarray | None = None
    """From a method that checks its optima: a record for each, with the fields of ``Result``."""

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {len(self.population)} points, {len(self.optima)} optima, "
            f"{self.nfev:,} evaluations>"
        )
