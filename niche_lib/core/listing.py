"""From a method's last snapshot to the rows of a result, and a verdict on what they lack."""

from collections.abc import Sequence

import numpy as np

from niche_lib.core.arrays import Floats, Ints
from niche_lib.core.geometry import best_apart
from niche_lib.core.objective import Objective
from niche_lib.core.step import EVIDENCE, Step

# Lengths are shares of the box.
SAME_POINT = 1e-7  # unconfirmed rows this close are copies of one point
NEARBY = 0.01  # the best point seen takes the place of a row that is this close to it
BESIDE = 1e-3  # or only this close, if the row is confirmed and clearly lower
OFTEN = 4  # if the rarest optimum was found this often, one that was never found is unlikely
WIDE = 1e4  # a side this many times the size of the optima hides the detail round them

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


def verdict(objective: Objective, rows: Rows, doubts: Sequence[str], noun: str = "optima") -> str:
    """Plain sentences on what may be missing. Any of the method's ``doubts`` forbids comfort.

    As with species in a sample, the kinds that were seen only once tell of those never seen. The
    estimate is Chao's, which rests on the Good-Turing formula.
    """
    x, _, evidence = rows
    hits = evidence["hits"][evidence["confirmed"] & ~evidence["flat"]]
    once, twice = (hits == 1).sum(), (hits == 2).sum()
    doubts = [*_doubts(objective, x, evidence), *doubts]
    late = evidence["confirmed"] & (evidence["found_at"] > objective.nfev / 2)
    if not evidence["confirmed"].any():
        first = f"No {noun} could be confirmed within the budget: raise max_evals."
    elif once:
        more = max(1, round(once * (once - 1) / (2 * (twice + 1))))
        first = (
            f"More {noun} are probably missing, perhaps {more} or more, since {once} of these "
            f"{'was' if once == 1 else 'were'} found only once: raise max_evals."
        )
    elif (hits < OFTEN).any() or (late & ~evidence["flat"]).any():
        first = (
            f"More {noun} may be missing, since some were found seldom or late: raise max_evals."
        )
    elif doubts:
        first = f"More {noun} may be missing."
    else:
        first = (
            f"These are probably all the {noun}, since each was found at least {hits.min()} "
            "times. One with a much smaller basin could still be hidden."
        )
    return " ".join([first, *doubts])


def _doubts(objective: Objective, x: Floats, evidence: np.ndarray) -> list[str]:
    doubts = []
    space = objective.space
    if len(x) and not evidence["confirmed"][0]:
        doubt = (
            "The first row is the best point seen, and is unconfirmed: the budget ended, or a "
            "kink, a cliff or a steep penalty stopped the climb."
        )
        if not objective.constraints:
            doubt += " For a limit, use constraints."
        doubts.append(doubt)
    flat = evidence["flat"].sum()
    if flat:
        doubts.append(
            f"The function is very flat at {flat} of the rows, so their positions are loose, and "
            "they may be points of ridges or plateaus."
        )
    size = np.abs(x[:, space.free]).max(axis=0, initial=1)
    wide = np.flatnonzero(space.free)[space.box.width > WIDE * size]
    if len(x) and len(wide):
        doubts.append(
            f"bounds[{wide[0]}] is too wide to resolve the detail near these rows: search again "
            "in a smaller box round them, or with log_scale."
        )
    return doubts
