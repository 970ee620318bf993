"""Acceleration PSO (Qiang and Gao): one swarm captures an optimum, scatters, and keeps away."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Mask, Method, Objective, Search, Settings
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import checked, choice, flag, number, operator, whole
from niche_lib.methods.apso import operators as ops
from niche_lib.methods.apso.catch import Catch
from niche_lib.methods.shared.swarm import Swarm, SwarmStep, attraction

__all__ = ["METHOD", "APSOSettings", "APSOStep", "search"]

_GAIN = 1e-6  # the default min_gain, as a share of the leader's height above a typical point
_LAWS = (ops.radial_repulsion, ops.printed_repulsion)  # those that take the constants of Eq. 4


@dataclass(frozen=True)
class APSOSettings(Settings):
    """The settings of ``method="apso"``."""

    population: int = whole(30, 2, MAX_POPULATION)
    """The number of particles, N."""
    iterations: int | None = whole(None, 0)
    """The number of moves; by default as many as the budget allows."""
    radius: float | None = number(None, above=0)
    """Half the side of a taboo zone, and the reach of the push if c3, R, b, c and e are the
    paper's. By default 2.5% of each side of the box for each variable, up to 20%."""
    first_inertia: float = number(0.9, 0)
    """The inertia w at the start of the run."""
    last_inertia: float = number(0.4, 0)
    """The inertia at the end. It falls in a straight line."""
    cognitive: float = number(0.5, 0)
    """c1, the strength of the pull towards a particle's own best."""
    social: float = number(1.5, 0)
    """c2, the strength of the pull towards the leader."""
    push: float = number(1.0, 0)
    """c3, the strength of the push from captured points. 0 switches it off."""
    repulsion: Callable[[Floats], Floats] = operator(ops.radial_repulsion)
    """The law of that push: offsets from captured points, shape ``(n, n_dims)``, to pushes of
    the same shape. Both are in units that make ``radius`` equal to the paper's 1.957."""
    kick: float = number(0.5)
    """The share of the acceleration that Eq. 6 adds to the move. 0 is plain PSO."""
    max_speed: float = number(0.2, above=0)
    """The speed limit, as a share of each side of the box."""
    patience: int = whole(5)
    """T: a capture needs this many steps in which the leader is not updated."""
    min_gain: float | None = number(None, 0)
    """The leader counts as updated when one step changes its value by more than this. By default
    a millionth of its height above the median of the freshly scattered swarm."""
    min_diversity: float = number(0.05, above=0)
    """Epsilon: a capture also needs a diversity below this. 1 switches the test off."""
    diversity: Callable[[Floats], float] = operator(ops.diversity)
    """Measures the spread of the swarm, whose positions it is given in the unit cube."""
    guard: str = choice("taboo", "dangerous_fly", "none")
    """What keeps the bests off captured peaks: our taboo zones, the paper's rule, or nothing."""
    taboo: Callable[[Floats, Floats, Floats], Mask] = operator(ops.in_taboo_zone)
    """Given points, the captured points and the radius along each axis: which points are taboo."""
    forget: bool = flag(True)
    """Clear the personal bests when the swarm is scattered."""
    uniform_mutation: str = choice("both_ways", "printed", "none")
    """Eqs. 8 and 9. As printed, each component of the new velocity is positive."""
    gauss_mutation: str = choice("best", "highest", "none")
    """Which quarter Eq. 10 nudges: the fittest, or that with the highest function values."""
    confirm: bool = flag(True)
    """Report only captures that beat their neighbours, and the best point seen if it beats all
    of those. This is our addition, and costs up to 2d + 1 evaluations for each capture."""
    push_scale: float = number(ops.R, above=0)
    """R: at a distance z, in the units of ``repulsion``, the push is c3 R / (z^b + c)."""
    push_power: float = number(ops.B, above=0)
    """b: the higher it is, the more steeply the push fades."""
    push_softening: float = number(ops.C, above=0)
    """c, which keeps the push finite at the captured point."""
    push_cutoff: float = number(ops.E, 0)
    """e: a push that is weaker than this, c3 included, is dropped."""

    def __post_init__(self) -> None:
        super().__post_init__()
        constants = self.push_scale, self.push_power, self.push_softening, self.push_cutoff
        if self.repulsion not in _LAWS and constants != (ops.R, ops.B, ops.C, ops.E):
            raise ValueError(
                "push_scale, push_power, push_softening and push_cutoff do not apply to a "
                "repulsion of your own: leave them out, and put the constants in your function."
            )


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class APSOStep(SwarmStep):
    """A snapshot of acceleration PSO."""

    leader: Floats
    """The global best, shape ``(1, n_dims)``; no rows while no point qualifies."""
    captured: Floats
    """Every captured point, in order of capture, whether it is reported or not."""
    radius: Floats
    """The radius along each axis."""
    forces: Floats
    """The own pull, the leader's pull and the push on each particle: ``(3, n, n_dims)``."""
    diversity: float
    """The spread of the swarm (Eq. 7)."""
    stalled: int
    """The steps since the leader was last updated."""


class Flight:
    """The swarm, and the steps of the paper's section 2 in the reading that the settings name."""

    def __init__(self, objective: Objective, settings: APSOSettings, rng: np.random.Generator):
        self.objective = objective
        self.box = objective.box
        self.settings = settings
        self.rng = rng
        self.radius = self.box.length(settings.radius, min(0.025 * self.box.n_dims, 0.2))
        self.limit = settings.max_speed * self.box.width
        self.catch = Catch(objective, self.radius, settings.confirm)
        self.guard = {
            "taboo": self.with_taboo_zones,
            "dangerous_fly": self.with_dangerous_fly,
            "none": self.unguarded,
        }[settings.guard]
        self.scatter(forget=True)

    def scatter(self, forget: bool) -> None:
        """Start the particles afresh, all over the box."""
        new = Swarm.scattered(self.settings.population, self.box, self.settings.max_speed, self.rng)
        if forget:
            self.safe = new.best, new.best_fitness
        else:
            new.best, new.best_fitness = self.swarm.best, self.swarm.best_fitness
        self.swarm: Swarm = new
        self.fitness = self.objective(new.x)
        self.before = (new.x, self.fitness)
        self.typical = _median(self.fitness)
        self.last_height = np.inf
        self.stalled = 0

    def unguarded(self, fitness: Floats) -> Floats:
        """Update the personal bests. Returns the three terms of Eq. 4, as each guard does."""
        self.swarm.remember(fitness)
        push = _total_push(self.swarm.x, self.catch.x, self.radius, self.settings, self.rng)
        return np.array([*self.pulls(), push])

    def with_taboo_zones(self, fitness: Floats) -> Floats:
        """Our guard: a point near a capture is nobody's best."""
        swarm = self.swarm
        zones = (self.catch.x, self.radius)
        if self.last_height == np.inf:  # just scattered, so there may be a new zone
            taboo = self.settings.taboo(swarm.best, *zones)
            swarm.best_fitness = np.where(taboo, -np.inf, swarm.best_fitness)
        return self.unguarded(np.where(self.settings.taboo(swarm.x, *zones), -np.inf, fitness))

    def with_dangerous_fly(self, fitness: Floats) -> Floats:
        """Section 2.2: a repelled particle forgets the bests that it found while sliding in."""
        swarm = self.swarm
        own, social, push = self.unguarded(fitness)
        repelled = np.linalg.norm(push, axis=1) > np.linalg.norm(own + social, axis=1)
        dangerous = ops.dangerous_fly(*self.before, swarm.x, fitness, self.catch.x)
        bests = swarm.best, swarm.best_fitness
        bests, self.safe = ops.reselect(bests, self.safe, dangerous, repelled)
        swarm.best, swarm.best_fitness = bests
        self.before = swarm.x, fitness
        return np.array([*self.pulls(), push])

    def pulls(self) -> tuple[Floats, Floats]:
        """The first two terms of Eq. 4. A best that does not exist yet does not pull."""
        x = self.swarm.x
        best = self.swarm.best
        known = np.isfinite(self.swarm.best_fitness)
        own = attraction(x, best, self.settings.cognitive, self.rng) * known[:, None]
        leader = best[np.argmax(self.swarm.best_fitness)]
        return own, attraction(x, leader, self.settings.social, self.rng) * known.any()

    def try_capture(self, leader: Floats, height: float, spread: float) -> bool:
        """Section 2.1: capture a leader that has stalled while the swarm is close together."""
        gain = self.settings.min_gain
        gain = _GAIN * abs(height - self.typical) if gain is None else gain
        self.stalled = self.stalled + 1 if abs(height - self.last_height) <= gain else 0
        self.last_height = height
        self.catch.notice(leader, height)
        due = self.stalled >= self.settings.patience and spread < self.settings.min_diversity
        if due:
            self.catch.add(leader, height, gain)
        return due

    def move(self, acceleration: Floats, inertia: float) -> None:
        """Eqs. 5 and 6, and then the mutations."""
        swarm = self.swarm
        settings = self.settings
        kick = self.settings.kick
        x, velocity = ops.move(swarm.x, swarm.velocity, acceleration, inertia, kick, self.limit)
        if settings.gauss_mutation != "none":
            sign = self.objective.sign if settings.gauss_mutation == "highest" else 1.0
            x = ops.gauss_mutation(x, sign * self.fitness, self.box, self.rng)
        if settings.uniform_mutation != "none":
            printed = settings.uniform_mutation == "printed"
            x, velocity = ops.uniform_mutation(x, velocity, self.box, self.limit, printed, self.rng)
        swarm.x = self.box.clip(x)
        swarm.velocity = velocity


def search(objective: Objective, settings: APSOSettings, rng: np.random.Generator) -> Search:
    """Capture optima one after another, in a single run."""
    affordable = objective.remaining // settings.population
    moves = affordable if settings.iterations is None else settings.iterations
    fall = settings.last_inertia - settings.first_inertia
    flight = Flight(objective, settings, rng)
    for t in range(moves + 1):
        swarm, catch = flight.swarm, flight.catch
        guard = flight.guard if len(catch.x) else flight.unguarded
        forces = guard(flight.fitness)
        top = np.argmax(swarm.best_fitness)
        leader, height = swarm.best[top], float(swarm.best_fitness[top])
        spread = float(settings.diversity(objective.box.to_unit(swarm.x)))
        captured = flight.try_capture(leader, height, spread)
        yield APSOStep(
            **objective.report(swarm.x, flight.fitness, *catch.optima()),
            velocity=swarm.velocity,
            best=swarm.best,
            leader=leader[None] if height > -np.inf else np.empty((0, len(leader))),
            captured=catch.x,
            radius=flight.radius,
            forces=forces,
            diversity=spread,
            stalled=flight.stalled,
        )

        flight.move(forces.sum(axis=0), settings.first_inertia + fall * t / max(moves, 1))
        if t == moves:
            break
        if captured or height == -np.inf:
            flight.scatter(settings.forget)
        else:
            flight.fitness = objective(swarm.x)
    return f"The swarm made its {moves} moves."


def _total_push(
    x: Floats, captured: Floats, radius: Floats, settings: APSOSettings, rng: np.random.Generator
) -> Floats:
    """The third term of Eq. 4: a push from each captured point, times its own random factor."""
    if len(captured) == 0 or settings.push == 0:
        return np.zeros_like(x)
    unit = radius / ops.REACH
    law = settings.repulsion
    scale = settings.push_scale
    power = settings.push_power
    softening = settings.push_softening
    cutoff = settings.push_cutoff / settings.push  # Eq. 4 compares e with c3 times the law
    reach = np.inf
    if law is ops.radial_repulsion and cutoff > 0:
        with np.errstate(over="ignore"):
            reach = np.power(scale / cutoff, 1 / power)  # from here on, the push is cut off
    i, k = ops.close_pairs(x, captured, reach * unit)
    offsets = (x[i] - captured[k]) / unit
    answer = law(offsets, scale, power, softening, cutoff) if law in _LAWS else law(offsets)
    wanted = "one push vector for each offset"
    pushes = np.zeros((len(x), *captured.shape))
    pushes[i, k] = checked("repulsion", answer, offsets.shape, "biuf", wanted)
    total: Floats = (rng.random((len(x), 1, len(captured))) @ pushes)[:, 0]
    return settings.push * unit * total


def _median(fitness: Floats) -> float:
    finite = np.sort(fitness[np.isfinite(fitness)])
    return float(finite[len(finite) // 2]) if len(finite) else 0.0


_PAPER = {
    "population": 40,
    "iterations": 100,
    "radius": ops.REACH,
    "min_gain": 1e-3,
    "confirm": False,
}
_THEIRS = {"guard": "dangerous_fly", "uniform_mutation": "printed"}  # in place of our two devices
_AS_PRINTED = {"repulsion": ops.printed_repulsion, "min_gain": 0.0, "gauss_mutation": "highest"}
_PRESETS: dict[str, Mapping[str, object]] = {
    "paper": _PAPER,
    "reselection": _PAPER | _THEIRS,
    "literal": _PAPER | _THEIRS | _AS_PRINTED,
}
METHOD = Method(APSOSettings, search, presets=_PRESETS)
