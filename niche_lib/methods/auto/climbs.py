"""Climbs that move in lock-step, and how each of them ended."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from niche_lib.core import Floats, Ints, Mask

NOWHERE = -1


class Status(IntEnum):
    """Where a climb stands. Only the check gives the last three."""

    CLIMBING = 0  # it is for the next climber to go on
    ARRIVED = 1  # a climber that follows slopes found no more
    SETTLED = 2  # the evolution strategy found nothing higher all round
    KNOWN = 3  # it reached an optimum that is in the archive, or is bound for one
    TOO_LOW = 4  # it is bound for one below the best, and only the best are wanted
    LOST = 5  # it ended at nothing that could be confirmed
    UNSURE = 6  # nothing near it was higher, but no second climb came back to it
    TOP = 7  # an optimum
    FLAT = 8  # an optimum with equally good points beside it


@dataclass
class Climbs:
    """Each one's place, height, step size and status, and the archive's row where it ended."""

    points: Floats
    heights: Floats
    step_sizes: Floats
    status: Ints
    rows: Ints

    @classmethod
    def at(cls, points: Floats, heights: Floats, step_sizes: Floats | float) -> "Climbs":
        """Climbs about to begin."""
        n = len(points)
        status = np.full(n, Status.CLIMBING)
        return cls(
            points.copy(), heights.copy(), np.full(n, step_sizes), status, np.full(n, NOWHERE)
        )

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, which: Ints | Mask | slice) -> "Climbs":
        return Climbs(*(column[which] for column in vars(self).values()))

    def __setitem__(self, which: Ints, climbs: "Climbs") -> None:
        for name, column in vars(climbs).items():
            getattr(self, name)[which] = column

    def having(self, *statuses: Status) -> Ints:
        """The indices of those with one of these statuses."""
        return np.flatnonzero(np.any([self.status == each for each in statuses], axis=0))
