"""The walls and the constraints that a point is on, and how to move without leaving them."""

import numpy as np
from scipy.linalg import null_space

from niche_lib.core import Floats
from niche_lib.methods.auto.landscape import Landscape

TOUCHING = 1e-7  # a wall or a constraint this near is one that the point is on
RESTORING_STEPS = 4  # of Newton's method, each of which gains about five digits


class Limits:
    """Those within ``reach`` of the point along each variable, or touching it."""

    def __init__(self, f: Landscape, point: Floats, reach: Floats | float = 0.0) -> None:
        self.f = f
        steps = TOUCHING * f.sizes(point)
        self.reach = np.maximum(reach, steps)
        self.inward = np.where(point < 0.5, 1.0, -1.0)
        self.walls = (np.minimum(point, 1 - point) < self.reach) & f.real & ~f.periodic
        self.free = f.real & ~self.walls
        self.normals = np.empty((0, f.n_dims))  # the slopes of the margins that are active
        self.active = self.equality = np.zeros(0, dtype=bool)
        if f.objective.constraints:
            steps *= self.inward
            margins = f.margins(np.vstack([point, point + np.diag(steps)]))
            normals = np.nan_to_num((margins[1:] - margins[0]).T / steps) * f.real
            equality = f.objective.constraints.equality
            near = margins[0] < np.abs(normals) @ self.reach
            self.active = (equality | near) & normals.any(axis=1)
            self.normals, self.equality = normals[self.active], equality[self.active]

    def __len__(self) -> int:
        return int(self.walls.sum()) + len(self.normals)

    @property
    def are_independent(self) -> bool:
        """Whether each can be left while the others hold."""
        return len(self.along(self.reach)) + len(self) == int(self.f.real.sum())

    def along(self, lengths: Floats) -> Floats:
        """Moves that stay on them all. They are at right angles, in units of these lengths."""
        moves = np.diag(lengths)[self.free]
        if len(self.normals) and len(moves):
            slopes = _unit(self.normals * lengths)[:, self.free]
            moves = null_space(slopes, rcond=10 * TOUCHING).T @ moves
        return moves

    def away(self) -> Floats:
        """Unit moves that leave one and stay on the others.

        Every feasible move is a sum of these and of those along (Kolda, Lewis and Torczon).
        """
        off_walls = np.diag(self.inward)[self.walls]
        if len(self.normals) == 0:
            return off_walls
        moves = np.linalg.pinv(np.vstack([_unit(self.normals), off_walls]), 10 * TOUCHING).T
        return _unit(moves[np.append(~self.equality, np.ones(len(off_walls), dtype=bool))])

    def onto(self, point: Floats) -> Floats:
        """The nearest point that is exactly on them."""
        on_walls = np.where(self.walls, np.rint(point), point)
        return self.follow(on_walls, np.zeros((1, len(point)))).ravel()

    def follow(self, point: Floats, moves: Floats) -> Floats:
        """Where these moves lead, if they bend as the constraints do."""
        ends = point + moves
        if len(self.normals):
            wanted, inverse = moves @ self.normals.T, np.linalg.pinv(self.normals * self.free)
            for _ in range(RESTORING_STEPS):
                margins = self.f.margins(self.f.wrap(ends))[:, self.active]
                ends -= np.nan_to_num(margins - wanted, posinf=0, neginf=0) @ inverse.T
        return self.f.wrap(ends)


def _unit(rows: Floats) -> Floats:
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))
