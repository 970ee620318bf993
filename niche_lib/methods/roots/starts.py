"""Where solves start. The budget flows to the source that finds new roots most cheaply.

A source gives points, and for each the radius of its first trust region, as a share of the box.
"""

import numpy as np

from niche_lib.core import Floats, Ints
from niche_lib.methods.roots.listed import Listed
from niche_lib.methods.roots.solver import PATIENCE
from niche_lib.methods.roots.system import System, norm
from niche_lib.methods.shared.slopes import over_decades
from niche_lib.methods.shared.sobol import EvenSample

RADIUS = 0.3  # of a first trust region: a solve then tends to a root near its start
UNIFORM_SHARE = 0.2  # of the budget, whatever the others find: only these starts are evidence
GREED = 5  # the rest is shared by this power of the rates of finding, so most goes to the best
SCAN = 64  # points among which to look for a change of sign, or for a root's neighbour

UNIFORM = 0  # the number of that source
GIVEN = -1  # and of the user's ``x0``

Proposal = tuple[Floats, Floats]


class Starts:
    """The sources of starts, and what each has cost and found."""

    def __init__(self, system: System, listed: Listed, rng: np.random.Generator) -> None:
        self.system = system
        self.listed = listed
        self.rng = rng
        self.box = system.objective.box
        self._even = EvenSample(self.box.n_dims, rng)
        self.sources = [self.uniform, self.over_decades]
        if self.box.n_dims == len(system.real) == 1:
            self.sources.append(self.bracketed)
        self._blind = len(self.sources)  # the rest need one root, two, and three
        self.sources += [self.beside, self.in_line, self.crossed]
        self.found = np.zeros(len(self.sources))
        self.spent = np.zeros(len(self.sources))
        self.begun = np.zeros(len(self.sources))

    def draw(self, count: int) -> tuple[Floats, Floats, Ints]:
        """About this many starts, their radii, and their sources."""
        parts = []
        counts = self.rng.multinomial(count, self.odds())
        for source in np.flatnonzero(counts):
            before = self.system.objective.nfev
            x, radius = self.sources[source](counts[source])
            self.spent[source] += self.system.objective.nfev - before + counts[source]
            self.begun[source] += counts[source]
            parts.append((x, radius, np.full(len(x), source)))
        x, radius, sources = map(np.concatenate, zip(*parts, strict=True))
        return self.system.space.snap(x) if self.system.space.whole.any() else x, radius, sources

    def odds(self) -> Floats:
        """Each source's chance to give the next start."""
        usual = self.box.n_dims + 10.0  # evaluations, as if each had found one root with one solve
        rate = (self.found + 1) / (self.spent + usual)
        rate[self._blind + len(self.listed.roots) :] = 0
        share = (rate / rate.max()) ** GREED
        share *= (1 - UNIFORM_SHARE) / share.sum()
        share[UNIFORM] += UNIFORM_SHARE
        odds = share * (self.begun + 1) / (self.spent + usual)
        return np.asarray(odds / odds.sum())

    def uniform(self, count: int) -> Proposal:
        """Anywhere in the box."""
        return self.box.from_unit(self._even(count)), np.full(count, RADIUS)

    def over_decades(self, count: int) -> Proposal:
        """Spread evenly over the powers of ten, for a box that is far too wide."""
        x = over_decades(self.system.objective, self.rng.random((count, self.box.n_dims)))
        return x, np.minimum(RADIUS, norm(self.system.size(x)))

    def bracketed(self, count: int) -> Proposal:
        """In one variable: where the residual changes sign or stops being defined, by bisection."""

        def signs(x: Floats) -> Floats:
            return np.nan_to_num(np.sign(self.system(x[:, None])[:, 0]), nan=2)

        points = min(count + SCAN, self.system.objective.remaining // 8)
        x = np.sort(self.box.from_unit(np.r_[0, 1, self.rng.random(points)]))
        sign = signs(x)
        unexplained = np.diff(np.searchsorted(np.sort(self.listed.x[:, 0]), x)) == 0
        differ = (sign[:-1] != sign[1:]) & (sign[:-1] * sign[1:] != 0)
        changes = self.rng.permutation(np.flatnonzero(differ & unexplained))[:count]
        low, high, sign = x[changes], x[changes + 1], sign[changes]
        for _ in range(PATIENCE if len(changes) else 0):
            middle = (low + high) / 2
            same = signs(middle) == sign
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        return np.where(sign == 2, high, low)[:, None], 2 * (high - low) / self.box.width

    def beside(self, count: int) -> Proposal:
        """As far from a root as the residuals bend, which is where the next of a cluster lies."""
        rows = self._rare(count)
        steps = self.rng.normal(0, RADIUS / 10, (count, len(self.system.real)))
        for step, row in zip(steps, rows, strict=True):
            bend = self.listed.roots[row].bend
            if bend is not None and 0 < norm(bend) < 1:
                step[:] = bend
        steps *= self.rng.choice([-1, 1], (count, 1)) * self.rng.lognormal(0, 1, (count, 1))
        return self.system.move(self.listed.x[rows], steps), norm(steps) / 2

    def in_line(self, count: int) -> Proposal:
        """Between a root and its neighbour, or as far again beyond them."""
        a, others = self.listed.x[self._rare(count)], self.listed.x[self._rare(SCAN)]
        gaps = norm((others - a[:, None]) / self.box.width)
        b = others[np.where(gaps > 0, gaps, np.inf).argmin(axis=1)]
        share = self.rng.choice([-1, 0.5], (count, 1)) + self.rng.normal(0, 0.1, (count, 1))
        return self.box.reflect(a + share * (b - a)), RADIUS * norm((b - a) / self.box.width)

    def crossed(self, count: int) -> Proposal:
        """Each variable from one of two roots (uniform crossover), for loosely coupled systems."""
        a, b = self.listed.x[self._rare(count)], self.listed.x[self._rare(count)]
        x = np.where(self.rng.random(a.shape) < 0.5, a, b)
        is_new = (x != a).any(axis=1) & (x != b).any(axis=1)
        return x[is_new], np.full(is_new.sum(), RADIUS)

    def _rare(self, count: int) -> Ints:
        """Rows of listed roots, each the least visited of a few (tournament selection)."""
        roots = self.listed.roots
        groups = self.rng.integers(len(roots), size=(count, 3)).tolist()
        return np.array([min(group, key=lambda row: roots[row].visits) for group in groups])
