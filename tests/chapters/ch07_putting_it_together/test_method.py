"""The method that chapter 7 builds agrees with the library's default method."""

import numpy as np
import pytest

from niche_lib import find_optima, problems
from niche_lib.core import Objective, Problem
from niche_lib.evaluation import count_optima
from niche_lib.methods.auto.archive import Archive
from niche_lib.methods.auto.climbs import Status
from niche_lib.methods.auto.landscape import Landscape
from niche_lib.methods.auto.sampling import choose_starts, nearest_better, uphill_all_the_way


@pytest.fixture(scope="module")
def simple(built):
    return built("07")


def scaled(problem):
    box = problem.box
    return Landscape(Objective(problem, box, max_evals=10**6, maximize=True, vectorized=True))


@pytest.mark.parametrize("shape", [(1, 2), (40, 1), (600, 2), (300, 8)])
def test_isolation_is_the_librarys(simple, shape):
    points = np.random.default_rng(0).random(shape)
    (ours, our_rows), (theirs, their_rows) = simple.nearest_better(points), nearest_better(points)
    np.testing.assert_array_equal(our_rows, their_rows)
    np.testing.assert_allclose(ours, theirs, rtol=1e-14)  # the squares are summed in another order


@pytest.mark.parametrize("known", [0, 1, 7])
@pytest.mark.parametrize("n_dims", [1, 2, 4])
def test_the_starts_are_the_librarys_before_its_screen(simple, n_dims, known):
    problem = problems.landscape(3, n_dims, n_peaks=10)
    f, peaks = scaled(problem), problem.optima[:known]
    archive = Archive(f)
    for point, height in zip(peaks.x, peaks.fun, strict=True):
        archive.add(point=point, height=height, status=Status.TOP)
    assert len(archive) == known
    sample = np.random.default_rng(known).random((200, n_dims))
    heights = problem(sample).round(2)  # so that there are ties
    theirs = choose_starts(archive, sample, heights, 20, screen=False).points
    ours = sample[simple.choose_starts(sample, heights, archive.points, archive.heights, 20)]
    np.testing.assert_array_equal(ours, theirs)


@pytest.mark.parametrize("n_dims", [1, 2, 4])
def test_the_screen_gives_the_librarys_verdicts_at_the_same_cost(simple, n_dims):
    problem = problems.landscape(3, n_dims, n_peaks=4)
    pairs = np.random.default_rng(0).random((2, 400, n_dims))
    starts, peaks = pairs[:, problem(pairs[0]) < problem(pairs[1])]
    f, ours = scaled(problem), scaled(problem)
    theirs = uphill_all_the_way(f, starts, problem(starts), peaks, problem(peaks))
    rows = zip(starts, problem(starts), peaks, problem(peaks), strict=True)
    assert [simple.always_rises(ours, *row) for row in rows] == theirs.tolist()
    assert ours.objective.nfev == f.objective.nfev and 0 < theirs.sum() < len(theirs)


CORNERS = [(x, y) for x in (-1, 2) for y in (-300, 200)]
SMOOTH = [
    problems.decreasing_peaks,
    problems.himmelblau,
    problems.landscape(1, n_dims=2, n_peaks=6),
    problems.landscape(1, n_dims=3, n_peaks=4),
    Problem(
        "walls", lambda x: x**2 @ [1, 1e-4] - 50, [(-1, 2), (-300, 200)], True, lambda _: CORNERS
    ),
]


@pytest.mark.parametrize("problem", SMOOTH, ids=lambda problem: problem.name)
@pytest.mark.parametrize("which", ["simple", "library"])
def test_both_find_every_optimum_and_nothing_else(simple, which, problem):
    method = simple.whole if which == "simple" else "auto"
    runs = [find_optima(problem, method=method, max_evals=5000, rng=seed) for seed in range(10)]
    tallies = [
        count_optima(run, problem, tolerance=0.005 * problem.box.width.max()) for run in runs
    ]
    assert sum(tally.missed for tally in tallies) <= 1
    assert sum(tally.false + tally.duplicate for tally in tallies) == 0
