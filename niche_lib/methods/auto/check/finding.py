"""What the check makes of a point."""

from dataclasses import dataclass

from niche_lib.core import Floats
from niche_lib.methods.auto.climbs import Status


@dataclass(frozen=True)
class Finding:
    """A verdict on a point, which the check may have moved. See ``Archive`` for the rest."""

    status: Status
    point: Floats
    height: float
    error: float = 0.0
    reach: Floats | float = 0.0
    smooth: bool = False
