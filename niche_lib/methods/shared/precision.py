"""Telling from a function's values how many of their digits mean anything."""

from decimal import Decimal

import numpy as np

from niche_lib.core import Floats

EPS = float(np.finfo(float).eps)
ROUND_NUMBER = 2**-6  # multiples of this are short by chance, so they tell nothing
MOST_DIGITS = 14  # values with no more digits than this were rounded
FEWEST = 4  # distinct values: fewer may be exact levels
EXAMPLES = 64  # distinct values: more add nothing


def rounding_of(values: Floats) -> tuple[float, float]:
    """How coarsely these values were rounded: as a share of each, and by a fixed amount.

    >>> rounding_of(np.array([1.23, 45.6, 789.0, 0.0123]))
    (0.001, 0.0)
    >>> rounding_of(np.array([1.23, 45.67, 789.01, 0.2]))[1]
    0.005
    """
    some = np.unique(values[np.isfinite(values)])
    if not (some % ROUND_NUMBER).any():
        return EPS, 0.0
    if not (np.frexp(some)[0] * 2**24 % 1).any():  # a float32 has 24 significant bits
        return float(np.finfo(np.float32).eps), 0.0
    some = some[:: len(some) // EXAMPLES + 1]
    if len(some) < FEWEST or any(float(f"{v:.15g}") != float(f"{v:.{MOST_DIGITS}g}") for v in some):
        return EPS, 0.0
    written = [Decimal(f"{value:.15g}").normalize().as_tuple() for value in some]
    digits = np.array([len(each.digits) for each in written])
    last = np.array([each.exponent for each in written])
    if (last == last.min()).mean() > (digits == digits.max()).mean():
        return EPS, float(10.0 ** last.min() / 2)
    return float(10.0 ** -digits.max()), 0.0


def coarseness_of(values: Floats) -> float:
    """Both kinds of rounding, as a share of a typical one of these values."""
    share, amount = rounding_of(values)
    if not amount:
        return share
    return share + amount / float(np.median(np.abs(values[np.isfinite(values)])) + amount)
