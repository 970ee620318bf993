"""DPNA: circles that probe for peaks, split on finding two and die on finding none.

Hua, Wu and Tian, "A Detecting Peak's Number Technique for Multimodal Function Optimization".
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from niche_lib.core import Box, Floats, Mask, Method, Objective, Search, Settings, Step
from niche_lib.core.limits import MAX_DIMS, MAX_POPULATION
from niche_lib.core.settings import checked, choice, flag, number, operator, whole
from niche_lib.methods.dpna.circles import Circles, clear, make_room, scatter
from niche_lib.methods.dpna.probes import (
    first_valley,
    has_peak,
    orthogonal_directions,
    probe_points,
    split,
)

__all__ = ["METHOD", "CircleStep", "DPNASettings", "search"]

_SHARE = 0.15  # the default first radius, as a share of each side, times the root of ``n_dims``
_ROUNDS = 20  # roughly what a circle takes to reach its peak, for each variable


@dataclass(frozen=True)
class DPNASettings(Settings):
    """The settings of ``method="dpna"``."""

    population: int = whole(10, 1, MAX_POPULATION)
    """The number of points drawn at the start, before the better ones clear their circles."""
    iterations: int | None = whole(None, 0)
    """The number of rounds; by default as many as the budget allows."""
    radius: float | None = number(None, above=1e-100)
    """The first radius; by default 0.15 times the root of ``n_dims``, as a share of each side."""
    directions: int = whole(3)
    """The most directions probed in a round. The last detect always takes all ``n_dims``."""
    probe_size: int = whole(5, 3, 101)
    """The number of points on a probe."""
    walls: str = choice("shorten", "clip")
    """What to do with a probe that would leave the box: "shorten" it, or "clip" its points."""
    valleys: Callable[[Floats], Mask] = operator(first_valley)
    """Given a row of heights for each probe, marks the points at which to split."""
    splitting: bool = flag(True)
    """Whether a circle splits at a valley."""
    lifetime: int = whole(5)
    """A circle dies when this many rounds in a row show no peak."""
    samples: int = whole(10, 0, 1000)
    """The points that local search tries in each circle; 0 switches it off."""
    sampling: str = choice("close", "radial", "uniform")
    """Where they fall: mostly "close" to the centre, at a "radial" distance that is uniform, or
    "uniform" over the circle."""
    guard: bool = flag(True)
    """Whether a circle with a peak refuses to move to a place without one."""
    protect_children: bool = flag(True)
    """Whether circles shrink to leave newborn children outside."""
    insertions: int = whole(10, 0, MAX_POPULATION)
    """The random points tried in each round. Those outside every circle join."""
    radius_floor: float = number(0.05, high=1, above=0)
    """The least radius of an inserted circle, as a share of the first radius."""
    max_climbers: int | None = whole(None, 1, MAX_POPULATION)
    """Newcomers are turned away while this many circles have yet to reach a peak. The paper has
    no such limit. By default it is as many as the budget can bring to the top."""
    last_detect: bool = flag(True)
    """Whether only the circles that pass the last detect are reported, or all of them."""
    early_detect: bool = flag(True)
    """Whether a circle that comes to rest gets the last detect at once, and stops ageing if it
    passes. That gives each step an answer. The paper tests only at the end."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CircleStep(Step):
    """A snapshot of DPNA at the end of a round. The population is the circles' centres."""

    radii: Floats
    """Each circle's radius along each axis, shape ``(n, n_dims)``."""
    is_child: Mask
    """Which circles were born of a split in this round."""
    is_inserted: Mask
    """Which circles were inserted in this round."""
    expired: Floats
    """The centres of those whose life time ran out in this round."""
    cleared: Floats
    """The centres of those that a better circle cleared in this round."""


class Rounds:
    """The paper's steps. Lengths are in units of the first radius, from the box's low corner."""

    def __init__(self, objective: Objective, settings: DPNASettings, rng: np.random.Generator):
        self.objective = objective
        self.settings = settings
        self.rng = rng
        self.n_dims = objective.box.n_dims
        self.unit = objective.box.length(settings.radius, _SHARE * self.n_dims**0.5)
        self.box = Box(np.zeros(self.n_dims), objective.box.width / self.unit)
        self.walls = self.box if settings.walls == "shorten" else None
        self.directions = min(settings.directions, self.n_dims)

    def place(self, x: Floats) -> Floats:
        return self.objective.box.clip(self.objective.box.low + x * self.unit)

    def evaluate(self, x: Floats) -> Floats:
        return self.objective(self.place(x.reshape(-1, self.n_dims))).reshape(x.shape[:-1])

    def probe(
        self, x: Floats, radius: Floats, count: int, walls: Box | None
    ) -> tuple[Floats, Floats]:
        """Points and heights, with ``count`` rows for each circle. ``walls`` shorten a probe."""
        size = self.settings.probe_size
        directions = orthogonal_directions(len(x), count, self.n_dims, self.rng)
        points = probe_points(x, radius, directions, size, walls)
        points = self.box.clip(points.reshape(-1, size, self.n_dims))
        return points, self.evaluate(points)

    def detect(self, c: Circles) -> Circles:
        """DPNA-2: update life times, shrink the circles that split, and return their children."""
        points, heights = self.probe(c.x, c.radius, self.directions, self.walls)
        # An optimum on a wall is a mere slope to the rank rule, so a proven one does not age.
        peak = has_peak(heights).reshape(-1, self.directions).any(axis=1) | c.on_peak
        c.misses = np.where(peak, 0, c.misses + 1)
        c.is_child[:] = False
        wanted = "True or False for every point of every probe"
        valleys = checked("valleys", self.settings.valleys(heights), heights.shape, "biuf", wanted)
        x, radius, row = split(points, (valleys != 0) & self.settings.splitting)
        parent = row // self.directions
        np.minimum.at(c.radius, parent, np.linalg.norm(x - c.x[parent], axis=1))
        return Circles.new(x, self.evaluate(x), radius, child=True)

    def local_search(self, c: Circles) -> Mask:
        """DPNA-3: move each centre to its best sample, if better. Returns who barely moved."""
        if self.settings.samples == 0:
            return np.ones(len(c), dtype=bool)
        tried = scatter(c.x, c.radius, self.settings.samples, self.settings.sampling, self.rng)
        tried = self.box.clip(tried)
        heights = self.evaluate(tried)
        best, fitness = tried[np.arange(len(c)), heights.argmax(axis=1)], heights.max(axis=1)
        moves = fitness > c.fitness
        if self.settings.guard:  # the paper's Fig. 6
            wary = moves & (c.misses == 0)
            _, around = self.probe(best[wary], c.radius[wary], self.directions, self.walls)
            moves[wary] = has_peak(around).reshape(-1, self.directions).any(axis=1)
        steady: Mask = ~moves | (np.linalg.norm(best - c.x, axis=1) < c.radius / 10)
        c.x[moves], c.fitness[moves] = best[moves], fitness[moves]
        return steady

    def merge(self, c: Circles) -> Mask:
        """DPNA-4: make room for the children (the paper's Fig. 7). Returns who stays."""
        if self.settings.protect_children:
            c.radius = make_room(c.x, c.radius, c.is_child)
        c.radius = np.maximum(c.radius, 1e-6)  # a circle of no size could never move or merge
        return clear(c.x, c.fitness, c.radius)

    def insert(self, c: Circles, room: int) -> Circles:
        """DPNA-5: new circles of the mean radius, on ground that no one rules."""
        x = self.box.sample(self.settings.insertions, self.rng)
        x = x[(cdist(x, c.x) > c.radius).all(axis=1)][:room]
        radius = max(float(c.radius.mean()), self.settings.radius_floor) if len(c) else 1.0
        return Circles.new(x, self.evaluate(x), radius, child=False)

    def last_detect(self, c: Circles, who: Mask) -> None:
        """DPNA-6: a centre is on a peak if nothing on probes of a tenth of its radius beats it."""
        # Clipped points slide along a wall, so they can beat a centre that only leans on it.
        _, heights = self.probe(c.x[who], c.radius[who] / 10, self.n_dims, None)
        heights = heights.reshape(-1, self.n_dims * self.settings.probe_size)
        unbeaten = heights.max(axis=1) <= c.fitness[who]
        c.on_peak[who] = unbeaten & (heights.min(axis=1) < c.fitness[who])

    def snapshot(self, c: Circles, inserted: int, expired: Floats, cleared: Floats) -> CircleStep:
        reported = c.on_peak | (not self.settings.last_detect)
        if len(c) and not reported.any():
            reported[np.argmax(c.fitness)] = True
        x = self.place(c.x)
        return CircleStep(
            **self.objective.report(x, c.fitness, x[reported], c.fitness[reported]),
            radii=c.radius[:, None] * self.unit,
            is_child=c.is_child,
            is_inserted=np.arange(len(c)) >= len(c) - inserted,
            expired=self.place(expired),
            cleared=self.place(cleared),
        )


def search(objective: Objective, settings: DPNASettings, rng: np.random.Generator) -> Search:
    """Run rounds of detect, local search, merge and insert, and then the last detect."""
    run = Rounds(objective, settings, rng)
    round_cost = 2 * run.directions * settings.probe_size + settings.samples  # for one circle
    last_cost = run.n_dims * settings.probe_size
    affordable = objective.max_evals // (round_cost * _ROUNDS * run.n_dims)
    max_climbers = settings.max_climbers or max(2, affordable)

    def room(c: Circles) -> int:
        return max(0, min(max_climbers - int((~c.on_peak).sum()), MAX_POPULATION - len(c)))

    x = run.box.sample(settings.population, rng)
    c = Circles.new(x, run.evaluate(x), 1.0, child=False)
    stays = clear(c.x, c.fitness, c.radius)  # DPNA-1
    c = c[stays]
    c = c[np.argsort(-c.fitness, kind="stable")[:max_climbers]]
    yield run.snapshot(c, len(c), x[:0], x[~stays])

    for rounds in itertools.count():
        short = objective.remaining < (len(c) + 1) * (1.5 * round_cost + last_cost)
        if rounds == settings.iterations or short or not (len(c) or settings.insertions):
            break
        children = run.detect(c)
        expired = c.x[c.misses >= settings.lifetime]
        c = c[c.misses < settings.lifetime]
        c += children[rng.permutation(len(children))[: room(c)]]
        steady = run.local_search(c)
        stays = run.merge(c)
        cleared = c.x[~stays]
        c = c[stays]
        steady = steady[stays]
        c.on_peak &= steady
        run.last_detect(c, steady & ~c.on_peak & settings.early_detect)
        inserted = run.insert(c, room(c))
        c += inserted
        yield run.snapshot(c, len(inserted), expired, cleared)

    run.last_detect(c, np.arange(len(c)) < objective.remaining // last_cost)
    c.is_child[:] = False
    yield run.snapshot(c, 0, x[:0], x[:0])
    reason = ", all that the budget allows" if short and rounds != settings.iterations else ""
    return f"Made the last detect after {rounds} rounds{reason}."


_PAPER = {
    "radius": 3.0,
    "iterations": 100,
    "directions": MAX_DIMS,
    "sampling": "radial",
    "max_climbers": MAX_POPULATION,
    "max_evals": 2_500_000,
}

METHOD = Method(
    DPNASettings,
    search,
    presets={
        "paper": _PAPER,
        "paper_shubert": {**_PAPER, "radius": 2.0, "iterations": 50},
        "as_printed": {**_PAPER, "early_detect": False},
        # Harsher than the paper: it takes the misprint "peak(A) > 5" over the stated life time.
        "literal": {**_PAPER, "lifetime": 1, "sampling": "uniform"},
    },
)
