"""The method that chapter 3 builds is the library's, without its savings."""

import numpy as np
import pytest

from niche_lib import find_optima, problems
from niche_lib.evaluation import count_optima
from niche_lib.methods.asnpso import has_stalled, penalise
from niche_lib.methods.shared.hill_valley import NEW_HILL, SAMPLES, hill_valley, which_hill

MARGIN = 1e-9
AS_BUILT = {
    "population": 20,
    "penalty": 1e6,
    "window": 20,
    "iterations": 500,
    "min_gain": 0,
    "neighbours": None,
    "lazy": False,
    "rounding": 0,
    "valley_test": lambda f, a, b, floor, samples: hill_valley(f, a, b, floor - MARGIN, samples),
}


@pytest.fixture(scope="module")
def chapter(built):
    return built("03")


class Counted:
    def __init__(self, f):
        self.f, self.nfev = f, 0

    def __call__(self, x):
        self.nfev += len(x)
        return self.f(x)


@pytest.mark.parametrize("problem", [problems.decreasing_peaks, problems.himmelblau])
def test_the_test_and_the_penalty_are_the_librarys(chapter, problem):
    rng = np.random.default_rng(0)
    x, solutions = problem.box.sample(500, rng), problem.wanted.x[:2]
    ours, theirs = Counted(problem), Counted(problem)
    fitness = chapter.penalised(ours, x, list(zip(solutions, problem(solutions), strict=True)), 7.0)
    old = which_hill(theirs, x, theirs(x), solutions, problem(solutions), slack=MARGIN) != NEW_HILL
    assert chapter.SHARES == SAMPLES and 0 < old.sum() < len(x)
    np.testing.assert_array_equal(fitness, penalise(problem(x), old, 7.0))
    assert ours.nfev == theirs.nfev


def test_the_window_is_the_librarys(chapter):
    rng = np.random.default_rng(0)
    for length, window in rng.integers(1, 7, (200, 2)):
        means = rng.integers(0, 3, length).tolist()
        assert chapter.stalled(means, window) == has_stalled(means, window)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("problem", [problems.decreasing_peaks, problems.six_hump_camel])
def test_whole_runs_are_equal_draw_for_draw(chapter, problem, seed):
    f, log = Counted(problem.fitness), []
    ours = chapter.whole(f, np.array(problem.bounds), np.random.default_rng(seed), 3, log=log)
    theirs = find_optima(
        problem, method="asnpso", subswarms=3, rng=seed, max_evals=10**6, record=True, **AS_BUILT
    )
    positions = [x for _, trail in log for x, _ in trail]
    np.testing.assert_array_equal(positions, [step.population for step in theirs.history])
    np.testing.assert_array_equal(np.sort(ours, axis=0), np.sort(theirs.x, axis=0))
    # The chapter evaluates each final leader again, and tests it against 0, 1 and 2 solutions.
    assert 3 + 3 <= f.nfev - theirs.nfev <= 3 + 3 * len(SAMPLES)


@pytest.mark.parametrize(
    ("f", "bounds", "peaks"),
    [
        (lambda x: problems.himmelblau(x) - 200, [(-6, 6)] * 2, 4),
        (lambda x: -((x[:, 0] ** 2 - 1) ** 2) - (x[:, 1:] ** 2).sum(axis=1), [(-2, 3)] * 3, 2),
        (lambda x: x[:, 0], [(100, 101)], 1),
        (lambda x: np.zeros(len(x)), [(0, 1), (0, 1000)], 1),
    ],
    ids=["tops at zero", "three variables", "top on a wall", "level"],
)
def test_spare_subswarms_add_nothing(chapter, f, bounds, peaks):
    assert len(chapter.whole(f, np.array(bounds), np.random.default_rng(0))) == peaks


def test_the_edit_that_the_chapter_invites_loses_three_peaks(chapter):
    edited, problem = {"np": np}, problems.decreasing_peaks
    exec(chapter.source.replace("old |=", "old ="), edited)
    found = edited["asnpso"](problem, np.array(problem.bounds), np.random.default_rng(0), 6, 60, 1)
    tally = count_optima(found, problem)
    assert (tally.found, tally.duplicate) == (2, 4)
