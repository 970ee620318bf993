"""No challenge gives more than half of its points to an answer that lacks its chapter's idea.

A shortcut is ``solve(f, bounds, budget, rng)``, written as a clever student would write it, and
returns its points best first. Those here are tried on every sheet. A chapter's answers.py may add
``SHORTCUTS`` of its own.
"""

import runpy
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize
from scipy.spatial import KDTree

from niche_lib import find_fits, find_optima, find_roots, methods
from niche_lib.core.geometry import best_apart
from niche_lib.course import Challenge
from niche_lib.course.catalogue import FOLDERS, load_sheet


class Spent(Exception):
    pass


class Logged:
    """f on the unit cube. It keeps every value, and raises ``Spent`` at the end of the budget."""

    def __init__(self, f, bounds):
        self.f, (self.low, self.high), self.d = f, bounds.T, len(bounds)
        self.x, self.y = [], []

    def __call__(self, unit):
        unit = np.clip(np.atleast_2d(unit), 0, 1)
        if len(unit) > self.f.left:
            raise Spent
        self.x.append(unit)
        self.y.append(self.f(self.to_box(unit)))
        return self.y[-1]

    def loss(self, point):
        return -self(point)[0]

    def loss_and_slope(self, point):
        steps = np.where(point < 0.5, 1e-7, -1e-7)
        values = -self(np.vstack([point, point + np.diag(steps)]))
        return values[0], (values[1:] - values[0]) / steps

    def to_box(self, unit):
        return np.clip(self.low + unit * (self.high - self.low), self.low, self.high)

    def thinned(self, x, y, radius=0.02):
        x = np.clip(np.reshape(x, (-1, self.d)), 0, 1)
        return self.to_box(x[best_apart(x, np.array(y), radius)])

    def local_bests(self, radius):
        """Of the points that were evaluated, the best that keep apart."""
        x, y = np.vstack(self.x), np.concatenate(self.y)
        top = np.argsort(-y)[:4000]
        return self.thinned(x[top], y[top], radius)


def library(f, bounds, budget, rng, method, share=None, **settings):
    if share:
        settings["radius"] = share * np.ptp(bounds, axis=1).min()
    call = {"maximize": True, "vectorized": True, "max_evals": budget, "rng": rng}
    return find_optima(f, bounds, method, **call, **settings).x


def as_equation(f, bounds, budget, rng, search, residual, **options):
    call = {"vectorized": True, "max_evals": budget, "rng": rng}
    return search(lambda x: residual(f(x))[:, None], bounds, **call, **options).x


def from_the_list(f, bounds, budget, rng, **options):
    return library(f, bounds, budget, rng, "auto", x0=f.points[np.argsort(-f.heights)], **options)


def scipy_call(f, bounds, budget, rng, call):
    """One call of SciPy, and then the best points that it met on its way."""
    g = Logged(f, bounds)
    with suppress(Spent):
        call(g, [(0, 1)] * g.d, budget, rng)
    return g.local_bests(0.1)


def evolution(g, box, budget, rng):
    settings = {"vectorized": True, "updating": "deferred", "strategy": "rand1bin", "tol": 0}
    optimize.differential_evolution(lambda x: -g(x.T), box, seed=rng, **settings)


def hopping(g, box, budget, rng):
    local = {"method": "L-BFGS-B", "bounds": box, "jac": True}
    optimize.basinhopping(
        g.loss_and_slope, rng.random(g.d), 400, stepsize=0.2, minimizer_kwargs=local, seed=rng
    )


def homology(g, box, budget, rng):
    n = 512 if g.d <= 4 else 32  # it joins the points into simplices, which is slow beyond that
    optimize.shgo(g.loss, box, n=n, sampling_method="sobol")


def dividing(g, box, budget, rng):
    optimize.direct(
        lambda x: g.loss(x) if g.f.left else 0.0, box, maxfun=budget, locally_biased=False
    )


def hilltops(x, y):
    """Rows that beat their nearest neighbours, best first, and then the other rows."""
    neighbours = KDTree(x).query(x, min(len(x), 2 * x.shape[1] + 3))[1]
    return np.lexsort((-y, (y < y[neighbours].max(axis=1)) | (y == y.min())))


def isolated(x, y):
    """Rows in order of their distance from the nearest better one, among the best third."""
    rows = np.argsort(-y)[: min(1000, len(x) // 3)]
    gaps = np.linalg.norm(x[rows, None] - x[rows], axis=2)
    gaps[np.triu_indices(len(rows))] = np.inf
    return rows[np.argsort(-gaps.min(axis=1))]


def compass(g, x, y):
    moves, step = np.vstack([np.eye(g.d), -np.eye(g.d)]), 0.04
    while step > 0.001:
        values = g(x + step * moves)
        if values.max() > y:
            x, y = np.clip(x + step * moves[values.argmax()], 0, 1), values.max()
        else:
            step /= 2
    return x, y


def quasi_newton(g, x, y):
    box, enough = [(0, 1)] * g.d, {"maxfun": 40, "ftol": 1e-6}
    end = optimize.minimize(g.loss_and_slope, x, jac=True, bounds=box, options=enough)
    return end.x, -end.fun


def sample_and_climb(f, bounds, budget, rng, share, order, climb):
    """Sample, then climb from one promising point after another."""
    g, tops, heights = Logged(f, bounds), [], []
    x = rng.random((int(share * budget), g.d))
    y = g(x)
    with suppress(Spent):
        for i in order(x, y):
            top, height = climb(g, x[i], y[i])
            tops.append(top)
            heights.append(height)
    return g.thinned(tops, heights) if tops else g.local_bests(0.1)


def climb_together(f, bounds, budget, rng, share, climbers):
    """Sample, then move all climbers at once. No old value is trusted, which suits noise."""
    g = Logged(f, bounds)
    x = rng.random((int(share * budget), g.d))
    y = g(x)
    rows = hilltops(x, y)[:climbers]
    x, y = x[rows], y[rows]
    for step in np.geomspace(0.05, 0.004, f.left // (8 * len(x))):
        tries = x[:, None] + step * rng.normal(size=(len(x), 8, g.d)) * (np.arange(8) > 0)[:, None]
        values = g(tries.reshape(-1, g.d)).reshape(-1, 8)
        x, y = np.clip(tries[np.arange(len(x)), values.argmax(axis=1)], 0, 1), values.max(axis=1)
    return g.thinned(x, y)


_TUNED = [
    ("auto", {"target": "global"}),
    ("grid", {"polish": 0.6}),
    ("spso", {"share": 0.08, "population": 200, "start_speed": 0.05, "min_members": 1}),
    ("spso", {"share": 0.2, "population": 100, "reading": "current", "min_members": 1}),
    ("sequential_niche", {"share": 0.15, "polish": False, "mutation_rate": 0.5, "patience": 8}),
    ("apso", {"share": 0.12, "population": 20, "confirm": False}),
]
SHORTCUTS = {
    **{name: partial(library, method=name) for name in methods.names()},
    **{f"{name} {how}": partial(library, method=name, **how) for name, how in _TUNED},
    **{
        f"scipy {call.__name__}": partial(scipy_call, call=call)
        for call in (evolution, hopping, homology, dividing)
    },
    "hilltops, compass": partial(sample_and_climb, share=0.4, order=hilltops, climb=compass),
    "isolated, compass": partial(sample_and_climb, share=0.15, order=isolated, climb=compass),
    "hilltops, BFGS": partial(sample_and_climb, share=0.6, order=hilltops, climb=quasi_newton),
    "isolated, BFGS": partial(sample_and_climb, share=0.15, order=isolated, climb=quasi_newton),
    "20 climbers together": partial(climb_together, share=0.2, climbers=20),
    "40 climbers together": partial(climb_together, share=0.5, climbers=40),
}


def told(options, names=("auto",)):
    return {f"{name} {options}": partial(library, method=name, **options) for name in names}


def solved(residual, ftol, **options):
    """Where a statement tells enough of the tops, a student can ask for a residual's zeros."""
    equation = partial(as_equation, residual=residual, **options)
    return {
        "find_roots": partial(equation, search=find_roots, ftol=ftol),
        "find_fits": partial(equation, search=find_fits),
    }


# The arguments that each statement suggests.
SUGGESTED = {
    "00": told({"ftol": 0.05}),
    "01": told({"xtol": 0.15}),
    "02": told({"xtol": 0.3}) | solved(lambda light: light**-0.5, 0.2),
    "03": told({"ftol": 0.04})
    | {"x0": from_the_list, "x0, ftol": partial(from_the_list, ftol=0.04)},
    "04": told({"xtol": 0.13}, methods.names()),
    "05": told({"xtol": 5e-8}, ("auto", "multistart", "dpna"))
    | solved(lambda brightness: 10**-brightness, 1e-7, xtol=5e-8),
    "06": told({"integrality": True}, methods.names()),
    "07": told({"xtol": 0.01}) | solved(lambda height: 1 - height, 0.41),
    "08": told({"periodic": True})
    | solved(lambda comfort: np.minimum(comfort, 0), 1e-9, periodic=True),
}


def every_pair():
    for chapter, folder in FOLDERS.items():
        own = runpy.run_path(str(Path(__file__).parent / folder / "answers.py")).get(
            "SHORTCUTS", {}
        )
        for name, shortcut in (SHORTCUTS | SUGGESTED.get(chapter, {}) | own).items():
            yield pytest.param(chapter, shortcut, id=f"ch{chapter}-{name}")


def credit(task, shortcut, words):
    """The share of the points that a shortcut earns, when it keeps every rule and has time."""
    most, finished = task.most or 2 * len(task.problem("ada").wanted), []

    def solve(*given):
        finished.append(shortcut(*given)[:most])
        return finished[-1]

    verdict = replace(task, seconds=60).judge_hidden(solve, words, "ada")
    assert len(finished) == len(words), f"the shortcut itself is broken: {verdict}"
    return verdict.credit


@pytest.mark.parametrize(("chapter", "shortcut"), list(every_pair()))
def test_a_shortcut_earns_at_most_half(chapter, shortcut):
    tasks = load_sheet(chapter, edition=2).tasks.values()
    (task,) = (task for task in tasks if isinstance(task, Challenge))
    assert not task.barred, "the problem itself must defeat a shortcut"
    # One landscape settles a clear case. A close one is marked as a student is, on three.
    if credit(task, shortcut, ["first"]) > 0.25:
        assert credit(task, shortcut, ["first", "second", "third"]) <= 0.5
