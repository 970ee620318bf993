"""One run of each SciPy solver, from ``local.start``, with a first step of about ``step``.

Lengths are shares of the box. Each accepted point goes to ``visit``, which may raise ``Lost``.
"""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import qr
from scipy.optimize import least_squares, minimize

from niche_lib.core import Floats, Mask
from niche_lib.methods.auto.climbers.stopping import Stopping
from niche_lib.methods.auto.climbs import Climbs, Status
from niche_lib.methods.auto.landscape import Landscape
from niche_lib.methods.shared.slopes import Lost, Slopes, quietly, smallest_size

MOST_STEPS = 40  # and a quarter more for each variable: a slower solver hands over to the next
PRECISION = 1e-11  # a solver stops when a step gains this share of its first step, or of the value
STILL = 4  # or when this many points in a row are closer than a finite difference
MOST_FIT_STEPS = 1000  # a fit may have a long curved valley to follow
FIRST_FACTOR = 0.3  # its first step changes no parameter by more than about this share
PATIENCE = 10  # the steps over which a fit's progress is judged
HOPELESS = 0.1  # it is dropped if they close less than this share of its gap to the best fit,
SETTLING = 1e-6  # unless it gains so little of its own value that it has all but arrived
ALMOST = 1e-6  # an end that breaks the constraints by less is moved onto them
LEAST_SIZE = 0.03  # a finite difference takes a variable to be at least this share of the box,
LEAST_PARAMETER = 1e-4  # or this share in a fit, whose parameters may be far smaller
DEPENDENT = 1e-5  # an equality whose direction is this close to those of others adds nothing
WORST = 1e30  # stands for no value, since the solvers cannot compute with infinity

Visit = Callable[[Floats], None]
Descent = Callable[[Slopes, float, Visit], Floats]


class Arrived(Exception):
    """The solver's steps are too short for its slopes to guide it any further."""


def fit(local: Slopes, step: float, visit: Visit, most_steps: int = MOST_FIT_STEPS) -> Floats:
    """Least squares, on a scale of powers of ten, which straightens the valleys of products."""
    objective = local.objective
    costs: list[float] = []
    scale = smallest_size(objective)[local.real]
    scale = np.where(local.low * local.high > 0, scale, np.maximum(scale, np.abs(local.start)))
    plain = (objective.space.log | objective.space.periodic)[local.real]
    scale = np.where(plain, 1000 * local.width, scale)  # arcsinh is straight well below its scale

    def place(z: Floats) -> Floats:
        return np.asarray(np.clip(scale * np.sinh(start + z), local.low, local.high))

    def residuals(z: Floats) -> Floats:
        return np.asarray(local.values(place(z)) / unit)

    def jacobian(z: Floats) -> Floats:
        x = place(z)
        visit(x)
        cost = -local.read(x).fitness[0]
        costs.append(cost)
        gained = costs[max(-PATIENCE, -len(costs))] - cost
        if len(costs) > PATIENCE and SETTLING * cost < gained < HOPELESS * (cost + objective.best):
            raise Lost
        return np.asarray(local.slopes(x)[0] * np.hypot(scale, x) / unit)

    unit = np.abs(local.values(local.start)).max() or 1.0
    start, low, high = np.arcsinh(np.array([local.start, local.low, local.high]) / scale)
    limits = {"ftol": PRECISION / 100, "xtol": 1e-14, "gtol": None, "max_nfev": most_steps}
    first = np.minimum(step * local.width / np.hypot(scale, local.start), FIRST_FACTOR)
    box = (low - start, high - start)
    origin = np.zeros(len(start))
    end = least_squares(residuals, origin, jacobian, box, x_scale=first, **limits)
    if not end.success:
        raise Lost
    return place(end.x)


def slsqp(local: Slopes, step: float, visit: Visit) -> Floats:
    """Sequential quadratic programming, in units that make its first step and every slope 1."""
    objective = local.objective
    length = step * local.width
    path: list[Floats] = []

    def place(z: Floats) -> Floats:
        return np.clip(local.start + z * length, local.low, local.high)

    def downhill(z: Floats) -> Floats:
        x = place(z)
        visit(x)
        path.append(x)
        if len(path) >= STILL and (np.ptp(path[-STILL:], axis=0) < local.differences(x)).all():
            raise Arrived
        weights = 2 * local.values(x) if objective.residuals else np.array([-objective.sign])
        return np.asarray(weights @ local.slopes(x)[0] * length)

    origin = np.zeros(len(length))
    height = local.read(local.start).fitness[0]
    unit = np.linalg.norm(downhill(origin)) or 1.0
    equality = objective.constraints.equality if objective.constraints else np.zeros(0, bool)
    rules = []
    if len(equality):
        rules.append(slsqp_constraint(local, place, length, "eq", equality))
        rules.append(slsqp_constraint(local, place, length, "ineq", ~equality))
    with contextlib.suppress(Arrived):
        end = minimize(
            lambda z: min((height - local.read(place(z)).fitness[0]) / unit, WORST),
            origin,
            method="SLSQP",
            jac=lambda z: downhill(z) / unit,
            bounds=np.transpose([local.low - local.start, local.high - local.start] / length),
            constraints=rules,
            options={"ftol": PRECISION, "maxiter": MOST_STEPS * (4 + len(origin)) // 4},
        )
        path.append(place(end.x))
    return onto_constraints(local, path[-1], equality)


def slsqp_constraint(
    local: Slopes, place: Callable[[Floats], Floats], length: Floats, kind: str, wanted: Mask
) -> dict[str, Any]:
    """SciPy's dict for the ``wanted`` margins, in the units of ``slsqp``."""
    scale = np.linalg.norm(local.slopes(local.start)[1] * length, axis=1)
    which = np.flatnonzero(wanted & (scale > 0))  # the others depend on whole numbers alone
    if kind == "eq" and len(which) > 1:  # SLSQP fails if one equality follows from the others
        rows = (local.slopes(local.start)[1] * length)[which] / scale[which, None]
        triangle, order = qr(rows.T, mode="r", pivoting=True)
        which = which[order[: np.count_nonzero(np.abs(triangle.diagonal()) > DEPENDENT)]]
    return {
        "type": kind,
        "fun": lambda z: (local.read(place(z)).margins[0] / scale)[which],
        "jac": lambda z: (local.slopes(place(z))[1] * length / scale[:, None])[which],
    }


def onto_constraints(local: Slopes, x: Floats, equality: Mask) -> Floats:
    """If a solver ends just outside the constraints, one step of Newton's method mends that."""
    if 0 < local.read(x).violation[0] < ALMOST:
        margins = local.read(x).margins[0]
        tight = equality | (margins < ALMOST)
        inside = np.minimum(x - local.low, local.high - x)
        sides = local.width * (inside > ALMOST * local.width)
        gap = np.where(equality, -margins, np.maximum(-margins, 0))[tight]
        x = x + sides * np.linalg.lstsq(local.slopes(x)[1][tight] * sides, gap)[0]
    return np.clip(x, local.low, local.high)


def solve_each(f: Landscape, climbs: Climbs, stopping: Stopping, descend: Descent) -> None:
    """Run a solver from one start after another. One that is ``Lost`` stays ``CLIMBING``."""
    for i in climbs.having(Status.CLIMBING):
        _solve(f, climbs, i, stopping, descend)
        stopping.on_end()


def _solve(f: Landscape, climbs: Climbs, i: int, stopping: Stopping, descend: Descent) -> None:
    least = LEAST_PARAMETER if f.objective.residuals else LEAST_SIZE
    local = Slopes(f.objective, f.to_box(climbs.points[i]), f.coarseness, least)
    unknown = np.array([np.inf])

    def stand_at(x: Floats) -> bool:
        fitness, _, _, violation = local.read(x)
        climbs.points[i] = f.from_box(local.point_at(x))
        climbs.heights[i] = -np.inf if violation[0] > 0 else fitness[0]
        return bool(stopping.apply(climbs, np.array([i]), unknown, unknown)[0])

    def visit(x: Floats) -> None:
        if not stand_at(x):
            raise Lost

    before = climbs.points[i].copy(), climbs.heights[i]
    with quietly():
        if local.read(local.start).fitness[0] > -np.inf:
            visit(descend(local, max(climbs.step_sizes[i], ALMOST), visit))
            climbs.status[i] = Status.ARRIVED
    if climbs.status[i] == Status.CLIMBING and climbs.heights[i] < before[1]:  # it fell off a cliff
        climbs.points[i], climbs.heights[i] = before
