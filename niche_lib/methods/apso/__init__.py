"""Acceleration PSO (Qiang and Gao): one swarm captures an optimum, scatters, and keeps away."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from niche_lib.core import Floats, Mask, Method, Objective, Search, Settings
from niche_lib.core.limits import MAX_POPULATION
from niche_lib.core.settings import choice, flag, number, operator, whole
from niche_lib.methods.apso import operators as ops
from niche_lib.methods.apso.catch import Catch
from niche_lib.methods.pso import SwarmStep
from niche_lib.methods.shared.swarm import attraction, random_velocity, remember_best

__all__ = ["METHOD", "APSOSettings", "APSOStep", "search"]

_GAIN = 1e-6  # the default min_gain, as a share of the leader's height above a typical point


@dataclass(frozen=True)
class APSOSettings(Settings):
    """The settings of ``method="apso"``."""

    population: int = whole(30, 2, MAX_POPULATION)
    """The number of particles, N."""
    iterations: int | None = whole(None, 0)
    """The number of moves; by default as many as the budget allows."""
    radius: float | None = number(None, above=0)
    """The reach of a captured point's push, and half the side of its taboo zone. By default
    2.5% of each side of the box for each variable, up to 20%."""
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


def search(objective: Objective, settings: APSOSettings, rng: np.random.Generator) -> Search:
    """Capture optima one after another, in a single run."""
    box, n = objective.box, settings.population
    radius = box.length(settings.radius, min(0.025 * box.n_dims, 0.2))
    limit = settings.max_speed * box.width
    moves = objective.remaining // n if settings.iterations is None else settings.iterations
    catch = Catch(objective, radius, settings.confirm)
    scatter = True
    for t in range(moves + 1):
        if scatter:
            x, velocity = box.sample(n, rng), random_velocity(n, box, settings.max_speed, rng)
        fitness = objective(x)
        if scatter:
            if settings.forget or t == 0:
                best = safe = (x, np.full(n, -np.inf))
            before, typical = (x, fitness), _median(fitness)
            last_height, stalled = np.inf, 0

        # Personal bests, kept off the captured peaks (section 2.2).
        guard = settings.guard if len(catch.x) else "none"
        allowed = fitness
        if guard == "taboo":
            allowed = np.where(settings.taboo(x, catch.x, radius), -np.inf, fitness)
            if scatter:
                best = best[0], np.where(settings.taboo(best[0], catch.x, radius), -np.inf, best[1])
        best = remember_best(*best, x, allowed)
        push = _total_push(x, catch.x, radius, settings, rng)
        pulls = _pulls(x, *best, settings, rng)
        if guard == "dangerous_fly":
            repelled = np.linalg.norm(push, axis=1) > np.linalg.norm(sum(pulls), axis=1)
            best, safe = ops.reselect(
                best, safe, ops.dangerous_fly(*before, x, fitness, catch.x), repelled
            )
            pulls = _pulls(x, *best, settings, rng)
            before = x, fitness

        # The test for a capture (section 2.1).
        top = int(np.argmax(best[1]))
        leader, height = best[0][top], float(best[1][top])
        gain = _GAIN * abs(height - typical) if settings.min_gain is None else settings.min_gain
        stalled = stalled + 1 if abs(height - last_height) <= gain else 0
        last_height = height
        spread = float(settings.diversity(box.to_unit(x)))
        scatter = height == -np.inf
        catch.notice(leader, height)
        if not scatter and stalled >= settings.patience and spread < settings.min_diversity:
            catch.add(leader, height, gain)
            scatter = True

        forces = np.array([*pulls, push])
        yield APSOStep(
            **objective.report(x, fitness, *catch.optima()),
            velocity=velocity,
            best=best[0],
            leader=leader[None][: int(height > -np.inf)],
            captured=catch.x,
            radius=radius,
            forces=forces,
            diversity=spread,
            stalled=stalled,
        )

        inertia = settings.first_inertia + (
            settings.last_inertia - settings.first_inertia
        ) * t / max(moves, 1)
        x, velocity = ops.move(x, velocity, forces.sum(axis=0), inertia, settings.kick, limit)
        if settings.gauss_mutation != "none":
            merit = fitness if settings.gauss_mutation == "best" else objective.sign * fitness
            x = ops.gauss_mutation(x, merit, box, rng)
        if settings.uniform_mutation != "none":
            printed = settings.uniform_mutation == "printed"
            x, velocity = ops.uniform_mutation(x, velocity, box, limit, printed, rng)
        x = box.clip(x)
    return f"The swarm made its {moves} moves."


def _pulls(
    x: Floats, best: Floats, best_fitness: Floats, settings: APSOSettings, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The first two terms of Eq. 4. A best that does not exist yet does not pull."""
    known = np.isfinite(best_fitness)
    own = attraction(x, best, settings.cognitive, rng) * known[:, None]
    return own, attraction(x, best[np.argmax(best_fitness)], settings.social, rng) * known.any()


def _total_push(
    x: Floats, captured: Floats, radius: Floats, settings: APSOSettings, rng: np.random.Generator
) -> Floats:
    """The third term of Eq. 4: a push from each captured point, times its own random factor."""
    if len(captured) == 0 or settings.push == 0:
        return np.zeros_like(x)
    unit = radius / ops.REACH
    offsets = ((x[:, None] - captured) / unit).reshape(-1, x.shape[1])
    pushes = np.asarray(settings.repulsion(offsets), dtype=float)
    if pushes.shape != offsets.shape:
        raise ValueError(
            f"repulsion returned shape {pushes.shape} for offsets of shape {offsets.shape}: "
            "return one push vector for each offset."
        )
    factors = rng.random((len(x), 1, len(captured)))
    total: Floats = (factors @ pushes.reshape(len(x), len(captured), -1))[:, 0]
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
_AS_PRINTED = {
    "repulsion": ops.printed_repulsion,
    "min_gain": 0.0,
    "guard": "dangerous_fly",
    "uniform_mutation": "printed",
    "gauss_mutation": "highest",
}
METHOD = Method(APSOSettings, search, presets={"paper": _PAPER, "literal": _PAPER | _AS_PRINTED})
