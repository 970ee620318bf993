"""When a climb may stop short of a top. No climber needs to know about the archive."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Ints, Mask
from niche_lib.methods.auto.archive import Archive
from niche_lib.methods.auto.climbs import NOWHERE, Climbs, Status

PRECISION = 5e-6  # a climb has arrived when its steps are shorter: the check does the rest


@dataclass(frozen=True)
class Stopping:
    """A climb stops within the reach of a peak of the archive.

    It also stops if it aims at one more finely than ``bound_for``, and is then no evidence. With
    ``drop_low`` it stops when it cannot hope to reach the best. ``stamina`` is its share of the
    usual number of steps. A slow climber calls ``on_end`` as soon as some climbs have ended, so
    that the others can profit from them.
    """

    archive: Archive
    bound_for: float = 0.0
    drop_low: bool = False
    precision: float = PRECISION
    stamina: float = 1.0
    on_end: Callable[[], None] = lambda: None

    def apply(self, climbs: Climbs, who: Ints, spread: Floats, hope: Floats) -> Mask:
        """Stop those of ``who`` that may, and say which go on.

        Each is thought to end within ``spread`` of where it is, and no higher than ``hope``.
        """
        archive = self.archive
        aimed = spread < self.bound_for
        rows = archive.holding(climbs.points[who], climbs.heights[who], np.where(aimed, spread, 0))
        known = rows != NOWHERE
        low = self.drop_low & archive.too_low(hope) & ~known
        climbs.status[who[known]] = Status.KNOWN
        climbs.status[who[low]] = Status.TOO_LOW
        climbs.rows[who] = rows
        return np.asarray(~(known | low))
