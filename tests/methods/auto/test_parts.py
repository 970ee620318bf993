"""The starts' budget, the climbers, the check and the evidence, each alone."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint
from scipy.stats import binom

from niche_lib.core import Objective
from niche_lib.core.request import Request
from niche_lib.methods.auto import METHOD
from niche_lib.methods.auto.archive import Archive
from niche_lib.methods.auto.budget import Budget, Source
from niche_lib.methods.auto.check import Check
from niche_lib.methods.auto.check.limits import Limits
from niche_lib.methods.auto.climbers import Climbers
from niche_lib.methods.auto.climbers.bfgs import bfgs
from niche_lib.methods.auto.climbers.evolution import evolve, fold, unfold
from niche_lib.methods.auto.climbers.stopping import Stopping
from niche_lib.methods.auto.climbs import Climbs, Status
from niche_lib.methods.auto.landscape import Landscape
from niche_lib.methods.auto.starts import Plan
from niche_lib.methods.shared.evidence import Evidence

MIDDLE = np.array([0.5, 0.5])


@pytest.fixture(params=range(20))
def seed(request):
    return request.param


def landscape(func, n_dims=2):
    """Heights over the unit cube, as a function of the way from its middle."""
    bounds, options = [(0, 1)] * n_dims, {"maximize": True, "vectorized": True}
    f = Landscape(Objective(lambda x: func(*(x - 0.5).T), bounds, max_evals=10**6, **options))
    f.calibrate(f(np.random.default_rng(0).random((100, n_dims))))
    return f


def checker(f, seed):
    rng = np.random.default_rng(seed)
    return Check(Archive(f), Climbers(f, rng), rng)


@pytest.mark.parametrize(
    ("func", "status"),
    [
        (lambda x, y: -x * x - 50 * y * y - 9 * x * y, Status.TOP),
        (lambda x, y: -((x * x + y * y) ** 2), Status.TOP),
        (lambda x, y: -abs(2 * x + y) - 5 * abs(x - 2 * y), Status.TOP),
        (lambda x, y: -((x - 2 * y) ** 2), Status.FLAT),
        (lambda x, y: -((np.hypot(x + 0.2, y) - 0.2) ** 2), Status.FLAT),
        (lambda x, y: -abs(x - 2 * y), Status.FLAT),
    ],
    ids=["dome", "flat-topped", "creased", "ridge", "bent ridge", "sharp ridge"],
)
def test_the_check_names_each_kind_of_top(func, status, seed):
    f = landscape(func)
    found = checker(f, seed).examine(MIDDLE, float(f(MIDDLE)))
    assert found.status == status


@pytest.mark.parametrize(
    "func",
    [
        lambda x, y: -x * x - y * y + 3 * x * y,
        lambda x, y: x**3 - y * y,
        lambda x, y: x + y - 50 * abs(x - y),
        lambda x, y: x / 10 - 1e8 * (y - x * x) ** 2,
    ],
    ids=["saddle between the axes", "inflection", "rising crease", "narrow bent valley"],
)
def test_the_check_confirms_no_resting_place(func, seed):
    f = landscape(func)
    found = checker(f, seed).examine(MIDDLE, float(f(MIDDLE)))
    assert found.status < Status.UNSURE or np.abs(found.point - MIDDLE).max() > 0.4


def test_the_check_confirms_no_point_where_a_narrow_valley_rises_from_a_wall(seed):
    f = landscape(lambda x, y: y - 1e9 * (x - 3 * (y + 0.5)) ** 2)
    point = np.array([0.5, 0.0])
    found = checker(f, seed).examine(point, float(f(point)))
    assert found.status < Status.UNSURE or found.point[0] > 0.99


def test_a_top_is_entered_once(seed):
    f = landscape(lambda x, y: -x * x - y * y)
    check, points = checker(f, seed), MIDDLE + [[0, 0], [2e-6, -1e-6]]
    climbs = Climbs.at(points, f(points), 0.1)
    check(climbs, 0)
    check(climbs, 1)
    assert climbs.status.tolist() == [Status.TOP, Status.KNOWN]
    assert climbs.rows.tolist() == [0, 0] and len(check.archive) == 1


def test_moves_along_and_away_from_a_wall_and_a_constraint():
    total = LinearConstraint([1, 1, 1], -np.inf, 1)
    request = Request([(0, 1)] * 3, METHOD, {}, np.sum, constraints=total)
    limits = Limits(Landscape(request.objective(None)), np.array([0, 0.3, 0.7]))
    assert np.abs(limits.along(np.ones(3))) == pytest.approx(
        np.array([[0, 1, 1]]) / 2**0.5, abs=1e-7
    )
    off_plane, off_wall = limits.away()
    assert off_plane == pytest.approx(np.array([0, -1, -1]) / 2**0.5, abs=1e-7)
    assert off_wall == pytest.approx(np.array([2, -1, -1]) / 6**0.5, abs=1e-7)


def test_bfgs_reaches_a_top_that_presses_on_a_wall(seed):
    f = landscape(lambda x, y, z: -((x - 1) ** 2) - 30 * (y - z) ** 2 - (y + z - 0.2) ** 2, 3)
    starts = np.random.default_rng(seed).random((10, 3))
    climbs = Climbs.at(starts, f(starts), 0.05)
    bfgs(f, climbs, Stopping(Archive(f)))
    assert (climbs.status == Status.ARRIVED).all()
    assert climbs.points == pytest.approx(np.tile([1, 0.6, 0.6], (10, 1)), abs=1e-4)


def test_the_evolution_strategy_follows_a_crease(seed):
    f, rng = (
        landscape(lambda x, y: -abs(2 * x + y) - 20 * abs(x - 2 * y)),
        np.random.default_rng(seed),
    )
    starts = rng.random((9, 2))
    climbs = Climbs.at(starts, f(starts), 0.1)
    evolve(f, climbs, Stopping(Archive(f)), rng)
    assert np.median(np.abs(climbs.points - MIDDLE)) < 1e-6


def test_folding_undoes_unfolding():
    f, points = landscape(np.add), np.linspace([0, 1], [1, 0], 101)
    assert fold(f, unfold(f, points)) == pytest.approx(points, abs=1e-12)


def test_the_budget_flows_to_the_source_that_finds_and_restarts_keep_a_share():
    f = landscape(np.add)
    plan = Plan(MIDDLE[None], Climbs.at(MIDDLE[None], np.zeros(1), 0.1))
    lucky, restart = (Source(lambda *_: plan, 1, 0, 100, least_merit=least) for least in (0, 0.15))
    budget, turns = Budget(f.objective, [lucky, restart]), []
    for _ in range(300):
        source = budget.next_round()[0]
        turns.append(source is restart)
        budget.charge(source, plan, 100, 100, source is lucky, source is lucky)
    assert 0.03 < np.mean(turns) < 0.2


@pytest.mark.parametrize(("climbs", "lost"), [(60, 0), (1000, 0), (200, 7)])
def test_a_larger_hidden_basin_would_have_drawn_more_climbs_than_were_lost(climbs, lost):
    assert binom.cdf(lost, climbs, Evidence(climbs, lost).hidden) == pytest.approx(0.05)
