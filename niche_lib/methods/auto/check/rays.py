"""Feasible moves from a point: along each, the first clear change of height must be a fall."""

from typing import NamedTuple

import numpy as np

from niche_lib.core import Floats
from niche_lib.methods.auto.check.limits import Limits
from niche_lib.methods.auto.landscape import Landscape


class Rays(NamedTuple):
    """Where each ray first changed, how far out, and by how much. Level ones go on for ever."""

    ends: Floats
    lengths: Floats
    changes: Floats


def cast_rays(
    f: Landscape, point: Floats, height: float, error: float, shortest: float, axes: Floats
) -> Rays:
    """Go out each way, doubling the length, until the height changes by more than ``error``.

    The rays follow these ``axes``, which may have been fitted to a valley, if the limits allow.
    """
    limits = Limits(f, point)
    along = limits.along(np.ones(f.n_dims))
    if len(axes) == len(along) and len(limits.normals) == 0:
        along = axes / np.linalg.norm(axes, axis=1, keepdims=True)
    directions = np.vstack([along, -along, limits.away()])
    count = len(directions)
    rays = Rays(np.tile(point, (count, 1)), np.full(count, np.inf), np.zeros(count))
    going = np.arange(count)
    length = shortest * f.size(point)
    while len(going) and length < 2:
        ends = limits.follow(point, length * directions[going])
        changes = f(ends) - height
        clear = np.abs(changes) > error
        done = going[clear]
        rays.ends[done], rays.changes[done] = ends[clear], changes[clear]
        rays.lengths[done] = length
        if (changes > error).any():
            break
        going = going[~clear]
        length *= 2
    return rays
