"""Counting peaks from a few heights along a line: section 2 of Hua, Wu and Tian.

A probe is a row of evenly spaced points. Each function takes many probes at once.
"""

import numpy as np

from niche_lib.core import Box, Floats, Ints, Mask

__all__ = [
    "first_valley",
    "has_peak",
    "orthogonal_directions",
    "probe_points",
    "rank_sequence",
    "split",
]


def orthogonal_directions(n: int, count: int, n_dims: int, rng: np.random.Generator) -> Floats:
    """``n`` sets of ``count`` random unit vectors at right angles, shape ``(n, count, n_dims)``."""
    e = rng.standard_normal((n, count, n_dims))
    for k in range(count):  # Gram-Schmidt: take from each later vector its part along this one
        this, later = e[:, k : k + 1], e[:, k + 1 :]
        this /= np.linalg.norm(this, axis=2, keepdims=True)
        later -= (later * this).sum(axis=2, keepdims=True) * this
    return e


def probe_points(
    x: Floats, radius: Floats, directions: Floats, size: int, box: Box | None = None
) -> Floats:
    """``size`` points across each circle along each direction: ``(n, count, size, n_dims)``.

    Given a ``box``, a probe that would leave it is shortened, and so stays straight and even.
    """
    centre = x[:, None]
    back = ahead = np.broadcast_to(radius[:, None], directions.shape[:2])
    if box is not None:
        up, down = box.high - centre, centre - box.low
        pace = np.maximum(np.abs(directions), 1e-100)
        up = np.where(directions == 0, np.inf, up / pace)
        down = np.where(directions == 0, np.inf, down / pace)
        ahead = np.minimum(ahead, np.where(directions > 0, up, down).min(axis=2))
        back = np.minimum(back, np.where(directions > 0, down, up).min(axis=2))
    along = (ahead + back)[..., None] * np.linspace(0, 1, size) - back[..., None]
    points: Floats = centre[:, None] + along[..., None] * directions[:, :, None]
    return points


def rank_sequence(heights: Floats) -> Ints:
    """Label each row's points 1, 2, ... from its lower end, and list the labels lowest first.

    >>> rank_sequence(np.array([[2.0, 5, 1, 4, 3], [3, 4, 1, 5, 2]])).tolist()
    [[3, 1, 5, 4, 2], [3, 1, 5, 4, 2]]
    """
    backwards = heights[:, :1] > heights[:, -1:]
    from_lower_end = np.where(backwards, heights[:, ::-1], heights)
    return 1 + np.argsort(from_lower_end, axis=1, kind="stable")


def has_peak(heights: Floats) -> Mask:
    """For each row, whether there is at least one peak: any sequence but 1, 2, 3, ..."""
    in_order = np.arange(1, heights.shape[1] + 1)
    out_of_order: Mask = np.any(rank_sequence(heights) != in_order, axis=1)
    return out_of_order


def first_valley(heights: Floats) -> Mask:
    """The rank rule. In each row, mark the point that lies between two peaks, if it finds one.

    That is the first label out of place in the sequence, provided it is below the higher end.

    >>> first_valley(np.array([[2.0, 5, 1, 4, 3], [1, 2, 5, 4, 3]])).astype(int).tolist()
    [[0, 0, 1, 0, 0], [0, 0, 0, 0, 0]]
    """
    size = heights.shape[1]
    rows = np.arange(len(heights))
    sequence = rank_sequence(heights)
    out_of_place = sequence != np.arange(1, size + 1)
    t = sequence[rows, out_of_place.argmax(axis=1)]
    column = np.where(heights[:, 0] > heights[:, -1], size - t, t - 1)
    below_end = heights[rows, column] < np.maximum(heights[:, 0], heights[:, -1])
    valleys = np.zeros(heights.shape, dtype=bool)
    valleys[rows, column] = out_of_place.any(axis=1) & below_end
    return valleys


def split(points: Floats, valleys: Mask) -> tuple[Floats, Floats, Ints]:
    """Cut probes at their valleys. Each piece is the diameter of a new circle.

    Returns the new centres, their radii, and the row of ``points`` that each came from.

    >>> line = np.array([[[-4.0], [-2], [0], [2], [4]]])
    >>> centres, radii, _ = split(line, np.array([[False, True, False, False, False]]))
    >>> centres.ravel().tolist(), radii.tolist()
    ([-3.0, 1.0], [1.0, 3.0])
    """
    cuts = valleys.copy()
    cuts[:, 0] = cuts[:, -1] = valleys[:, 1:-1].any(axis=1)
    row, column = np.nonzero(cuts)
    ends = points[row, column]
    same_probe = row[:-1] == row[1:]
    start, end = ends[:-1][same_probe], ends[1:][same_probe]
    return (start + end) / 2, np.linalg.norm(end - start, axis=1) / 2, row[1:][same_probe]
