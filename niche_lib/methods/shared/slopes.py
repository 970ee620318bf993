"""The function as SciPy's solvers ask for it: one point at a time, with its derivatives."""

import contextlib
import warnings
from collections.abc import Iterator

import numpy as np

from niche_lib.core import Floats, Objective
from niche_lib.core.objective import Reading
from niche_lib.methods.shared.precision import EPS

LONGEST_DIFFERENCE = 0.01  # as a share of the box
AGREEMENT = 0.01  # a given derivative may differ from a finite difference by this share
KEPT = 8  # readings: a solver may ask again for one of its last few, and each may be large
DECADES = 6  # how far towards zero ``over_decades`` goes, where the box reaches it


class Lost(Exception):
    """The solver stands where it has no usable slope, or is getting nowhere."""


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Run a solver until it ends or is ``Lost``. Its warnings would mean nothing to the user."""
    with contextlib.suppress(Lost), np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="scipy.optimize")
        yield


class Slopes:
    """It varies the real variables only: whole numbers stay as they are in ``point``.

    A finite difference is the root of ``rounding`` times the size of the variable, and that size
    is taken to be at least ``least`` of its side of the box.
    """

    def __init__(
        self, objective: Objective, point: Floats, rounding: float = EPS, least: float = 1e-4
    ) -> None:
        self.objective = objective
        self.point = point
        self._rounding = rounding
        self._least = least
        space, box = objective.space, objective.box
        self.real = ~space.whole
        self.start = point[self.real]
        self.width = box.width[self.real]
        self.low = np.where(space.periodic, -np.inf, box.low)[self.real]
        self.high = np.where(space.periodic, np.inf, box.high)[self.real]
        self._readings: dict[bytes, Reading] = {}
        self._slopes: dict[bytes, tuple[Floats, Floats]] = {}

    def point_at(self, x: Floats) -> Floats:
        """The point of the box with these real variables, or rows of such points."""
        if not np.isfinite(x).all():
            raise Lost
        points = np.full((*x.shape[:-1], len(self.point)), self.point)
        points[..., self.real] = x
        return self.objective.space.wrap(points)

    def read(self, x: Floats) -> Reading:
        """The evaluation at one point, which is paid for only once."""
        key = x.tobytes()
        if key not in self._readings:
            if len(self._readings) == KEPT:
                del self._readings[next(iter(self._readings))]
            self._readings[key] = self.objective.read(self.point_at(x[None]))
        return self._readings[key]

    def values(self, x: Floats) -> Floats:
        """The function's value or residuals at one point."""
        return np.asarray(self.objective.values(self.read(x).answers)[0])

    def slopes(self, x: Floats) -> tuple[Floats, Floats]:
        """The Jacobians of those values, and of the constraints' margins."""
        key = x.tobytes()
        if key not in self._slopes:
            self._slopes = {key: self._measure(x)}
        return self._slopes[key]

    def differences(self, x: Floats) -> Floats:
        """The length of a finite difference along each variable."""
        step = self._rounding**0.5 * np.maximum(np.abs(x), self._least * self.width)
        return np.asarray(np.minimum(step, LONGEST_DIFFERENCE * self.width))

    def _measure(self, x: Floats) -> tuple[Floats, Floats]:
        objective = self.objective
        here = self.read(x)
        step = self.differences(x)
        step = (x + np.where(x + step > self.high, -step, step)) - x
        around = self.point_at(x + np.diag(step))
        if objective.trusts_jac:
            slopes = objective.derivatives(self.point_at(x), here.answers)[:, self.real]
            margins = objective.margins(around)
        else:
            _, answers, margins, _ = objective.read(around)
            slopes = (objective.values(answers) - self.values(x)).T / step
            if objective.trusts_jac is None and np.isfinite(slopes).all():
                self._check_jac(x, slopes, step)
        edges = (margins - here.margins).T / step
        if not (np.isfinite(slopes).all() and np.isfinite(edges).all()):
            raise Lost
        return slopes, edges

    def _check_jac(self, x: Floats, measured: Floats, step: Floats) -> None:
        given = self.objective.derivatives(self.point_at(x), self.read(x).answers)[:, self.real]
        rises = np.abs(measured * step).max(axis=1)
        allowed = AGREEMENT * rises + self._rounding * np.abs(self.values(x)) / AGREEMENT
        self.objective.trusts_jac = bool((allowed >= np.abs((given - measured) * step).T).all())
        if not self.objective.trusts_jac:
            point = self.objective.space.to_user(self.point_at(x[None]))[0].tolist()
            advice = f"jac disagrees with the function's own slope at {point}, so it is not used."
            warnings.warn(advice, RuntimeWarning, stacklevel=1)


def smallest_size(objective: Objective) -> Floats:
    """For each variable, a size below which its powers of ten no longer matter."""
    nearest = np.abs(objective.box.clip(np.zeros(objective.box.n_dims)))
    return np.where(nearest > 0, nearest / 10, objective.box.width / 10**DECADES)


def over_decades(objective: Objective, unit: Floats) -> Floats:
    """Points of the box, from points of the unit cube, spread evenly over the powers of ten.

    People often know a parameter only that roughly, and even samples would all be large.
    """
    box, space = objective.box, objective.space
    scale = smallest_size(objective)
    low, high = np.arcsinh(box.low / scale), np.arcsinh(box.high / scale)
    spread = box.clip(scale * np.sinh(low + unit * (high - low)))
    return np.where(space.log | space.periodic, box.from_unit(unit), spread)
