"""From a method's last snapshot to the rows of a result."""

import numpy as np

from niche_lib.core.arrays import Floats, Ints
from niche_lib.core.geometry import best_apart
from niche_lib.core.objective import Objective
from niche_lib.core.step import EVIDENCE, Step

# Lengths are shares of the box.
SAME_POINT = 1e-7  # unconfirmed rows this close are copies of one point
NEARBY = 0.01  # the best point seen takes the place of a row that is this close to it
BESIDE = 1e-3  # or only this close, if the row is confirmed and clearly lower

Rows = tuple[Floats, Floats, np.ndarray]  # the user's points, their fitness, and the evidence


def list_optima(objective: Objective, step: Step, with_best: bool = True) -> Rows:
    """The step's distinct optima, best first. None is worse than the best point evaluated."""
    x = step.optima.copy()
    fitness = objective.sign * step.optima_values
    if step.evidence is None:
        evidence = np.zeros(len(x), EVIDENCE)
        evidence["hits"] = 1
        evidence["found_at"] = 1
    else:
        evidence = step.evidence.copy()
    if with_best and not objective.noise and objective.best > fitness.max(initial=-np.inf):
        x, fitness, evidence = _with_best(objective, x, fitness, evidence)
    rows: Ints = np.argsort(-fitness, kind="stable")
    if objective.xtol is not None:
        rows = _merge_within_xtol(objective, x, rows, evidence)
    elif not evidence["confirmed"].any() and objective.box.n_dims:
        rows = best_apart(objective.box.to_unit(objective.space.from_user(x)), fitness, SAME_POINT)
    return x[rows], fitness[rows], evidence[rows]


def _with_best(objective: Objective, x: Floats, fitness: Floats, evidence: np.ndarray) -> Rows:
    """The best point takes the place of a row that is the same optimum, or else gets its own."""
    space = objective.space
    confirmed = evidence["confirmed"]
    gaps = space.gaps(space.from_user(x), space.snap(objective.best_at)).max(axis=1, initial=0)
    level = objective.best <= fitness + evidence["tie"]
    same = gaps < np.where(level | ~confirmed, NEARBY, BESIDE)
    on_ridge = (level & evidence["flat"]).any()  # perhaps not that row's ridge, so that row stays
    row = np.array([(on_ridge, on_ridge, 1, objective.nfev, 0)], EVIDENCE)
    keep = np.ones(len(x), dtype=bool)
    if same.any():
        nearest = np.argmin(np.where(same, gaps, np.inf))
        keep[nearest] = False
        row = evidence[[nearest]]
        row["confirmed"] &= level[nearest]
    x = np.vstack([space.to_user(objective.best_at[None]), x[keep]])
    return x, np.append(objective.best, fitness[keep]), np.append(row, evidence[keep])


def _merge_within_xtol(objective: Objective, x: Floats, order: Ints, evidence: np.ndarray) -> Ints:
    """The rows with no better one within ``xtol`` in every variable. They gain the others' hits."""
    space = objective.space
    kept = []
    x = x[:, space.free]
    turn = space.bounds.width[space.free]
    while len(order):
        gaps = np.abs(x[order] - x[order[0]])
        gaps = np.where(space.periodic, np.minimum(gaps, turn - gaps), gaps)
        same = (gaps <= objective.xtol).all(axis=1)
        group = evidence[order[same]]
        evidence["hits"][order[0]] = group["hits"].sum()
        evidence["found_at"][order[0]] = group["found_at"].min()
        kept.append(order[0])
        order = order[~same]
    return np.array(kept, dtype=np.intp)
