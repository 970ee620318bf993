"""The check: is the end of a solve a root, a point on a curve of roots, or one already listed?

Most roots are sharp: the residuals are linear round them, and vanish to the last digits. That takes
a few evaluations to show. At any other point the check measures the noise and the rounding, and
asks whether they explain what is left of the residuals. Lengths are shares of the box.
"""

from collections import deque
from enum import Enum, auto

import numpy as np

from niche_lib.core import Floats
from niche_lib.methods.roots.listed import Listed, Root
from niche_lib.methods.roots.newton import (
    BETWEEN,
    bend_at,
    central_differences,
    excess,
    inverse,
    passes_zero,
    polish,
)
from niche_lib.methods.roots.noise import LAST_DIGITS, REACH, RUNGS, SIGMAS, Floor, floor_at
from niche_lib.methods.roots.system import System, norm, steepness

SHARP = 1e-5  # of each variable's size: above single precision's steps, and below most curvature
NUDGE = 3e-3  # roots that go on this far are a curve; rounding smears a multiple root less
CURVE_POINTS = 10  # kept, since a curve of roots has infinitely many to offer


class NoRoot(Enum):
    """Why a point gets no row."""

    REFUTED = auto()  # a minimum of the residuals, a jump, a pole or a singular point
    UNCLEAR = auto()  # it may be a root
    REGION = auto()  # the residuals can't be told from zero far and wide


class Check:
    """Call it with a point and its residuals. It lists a new root, and returns any root's entry."""

    def __init__(self, system: System, rng: np.random.Generator) -> None:
        self.system = system
        self.rng = rng
        self.ftol = system.objective.ftol
        self.listed = Listed(system)
        self._refuted: deque[tuple[Floats, Floats, float]] = deque(maxlen=100)  # not to pay twice

    def __call__(self, x: Floats, f: Floats) -> Root | NoRoot:
        system = self.system
        if known := self.listed.at(x):
            return known
        h = SHARP * system.size(x)
        if len(h) == 0:
            zero = np.full(len(f), self.ftol)
            return self.enter(Root(x, f, h, zero)) if (np.abs(f) <= zero).all() else NoRoot.REFUTED
        if not (f.any() or self.ftol):
            far = system.move(x, REACH * system.inward(x) * self.rng.uniform(0.5, 1, len(h)))
            if not system.at(far).any():
                return NoRoot.REGION
        if sharp := self.sharp_root(x, f, h):
            twin = self.listed.at(sharp.x, sharp.radius)
            if self.ftol and not twin:
                twin = self.joined(sharp.x, sharp.zero)
            return self.merge(twin, sharp) if twin else self.enter(sharp)
        for place, least, scale in self._refuted:
            if norm(f) > least / 2 and (system.space.gaps(x, place) <= scale).all():
                return NoRoot.REFUTED
        return self.blurred_root(x, f, h)

    def sharp_root(self, x: Floats, f: Floats, h: Floats) -> Root | None:
        """The simple root within ``h`` of here, if the residuals vanish to the last digits."""
        system = self.system
        if len(f) < len(h):
            return None
        jacobian = system.jacobians(x[None], f[None], h[None])[0]
        undo = inverse(jacobian)
        rounding = LAST_DIGITS * np.abs(jacobian) @ system.size(x)
        for slack in (10, 100, 1000):  # a long sum gathers rounding, so each step asks for less
            step = -undo @ f
            if not (np.abs(step) < h).all():
                break
            x = system.move(x, step)
            f = system.at(x)
            if (np.abs(f) <= slack * rounding).all():
                bend = bend_at(system, x, f, undo, h, self.rng)
                zero = np.full(len(f), self.ftol)
                return None if bend is None else Root(x, f, h / 2, zero, bend=bend)
        return None

    def blurred_root(self, x: Floats, f: Floats, h: Floats) -> Root | NoRoot:
        """Judge a point that is no sharp root."""
        system = self.system
        zero = np.full(len(f), self.ftol)
        for near in self.listed.nearest(x, 1, REACH):
            zero = np.maximum(zero, near.zero)
            h = np.minimum(h, norm(system.step(x, near.x)) / 4)
        x, f = polish(system, x, f, h, zero)
        if twin := self.listed.at(x) or (not excess(f, zero).any() and self.joined(x, zero)):
            return twin
        x, floor = self.settle(x, f)
        f, zero = floor.f, floor.zero
        if not (self.ftol and (np.abs(f) <= self.ftol).all()):
            if floor.jumps.any() or excess(f, SIGMAS * zero).any():
                self._refuted.append((x, norm(f), floor.scale.max()))
                return NoRoot.REFUTED
            if excess(f, zero).any():
                return NoRoot.UNCLEAR
        root = Root(x, f, 100 * LAST_DIGITS * system.size(x), zero)
        if twin := self.listed.at(x) or self.joined(x, zero):
            return self.merge(twin, root)
        # Within the last few digits, rounding can make even a curve look like a simple root.
        if (
            not self.isolate(root, floor)
            or (root.radius < 1000 * LAST_DIGITS * system.size(x)).all()
        ):
            root.flat = self.on_curve(x, floor)
            if not system.seen_nonzero.all():  # look around, before taking it to be always 0
                system(system.objective.box.sample(RUNGS, self.rng))
            # A residual that stays at 0 makes a region, unless it is always 0 or a whole number sets it.
            level = ~floor.rises & system.seen_nonzero & ~system.space.whole.any()
            unpinned = level.any() and (root.flat or len(f) <= len(h))
            if not self.ftol and (unpinned or not floor.rises.any()):
                return NoRoot.REGION
        return self.enter(root)

    def settle(self, x: Floats, f: Floats) -> tuple[Floats, Floor]:
        """Measure the floor and polish down to it in turn, since the floor depends on the place."""
        for turn in range(3):
            floor = floor_at(self.system, x, f, self.rng)
            floor = floor._replace(zero=np.maximum(floor.zero, self.ftol))
            if turn == 2:
                break
            # A residual that is above its floor aims at 0, since the floor may fall with it.
            aim = np.where(np.abs(floor.f) <= floor.zero, floor.zero, self.ftol)
            better, f = polish(self.system, x, floor.f, floor.scale, aim)
            if better is x:
                break
            x = better
        return x, floor

    def isolate(self, root: Root, floor: Floor) -> bool:
        """Look for a radius above the noise within which the root is simple, and note it."""
        system = self.system
        x, f = root.x, root.f
        h = NUDGE * np.minimum(system.size(x), 1)
        while len(f) >= len(h) and (h > floor.scale).any() and floor.rises.any():
            undo = inverse(system.jacobians(x[None], f[None], h[None])[0])
            root.bend = bend_at(system, x, f, undo, h, self.rng)
            if root.bend is not None:
                root.radius = h / 2
                return True
            h = h * SHARP**0.5
        return False

    def joined(self, x: Floats, zero: Floats) -> Root | None:
        """A listed root such that the residuals stay at zero on the way there from ``x``."""
        for root in self.listed.nearest(x, 2, REACH):
            way = self.system.step(x, root.x)
            level = 2 * np.maximum(zero, root.zero)
            if all(passes_zero(self.system, x, share * way, level) for share in BETWEEN):
                return root
        return None

    def on_curve(self, x: Floats, floor: Floor) -> bool:
        """Whether the roots go on from here, in the direction in which the slopes are least."""
        system = self.system
        if len(system.real) < 2:
            return False
        h = np.maximum(floor.scale, SHARP * system.size(x))
        jacobian = central_differences(system, x, floor.f, h)
        direction = np.linalg.svd(jacobian / steepness(jacobian)[:, None])[2][-1]
        zero = SIGMAS * floor.zero + LAST_DIGITS * np.abs(jacobian) @ system.size(x)
        smear = (zero / steepness(jacobian)).max()
        nudge = np.clip(SIGMAS * smear, NUDGE, REACH)
        for step in (nudge * direction, -nudge * direction):
            has_room = norm(system.step(x, system.move(x, step))) > nudge / 2
            if has_room and all(passes_zero(system, x, share * step, zero) for share in BETWEEN):
                return True
        return False

    def merge(self, listed: Root, again: Root) -> Root:
        """A root that was checked twice keeps the wider of its two margins."""
        listed.zero = np.maximum(listed.zero, again.zero)
        listed.radius = np.maximum(listed.radius, again.radius)
        self.listed.widen(listed)
        return listed

    def enter(self, root: Root) -> Root:
        """List a new root. Of the points of curves, keep a few that lie far apart."""
        objective = self.system.objective
        root.found_at = objective.nfev
        if objective.constraints:
            root.feasible = not objective.constraints.violation(objective.margins(root.x[None]))[0]
        if not root.flat:
            self.listed.add(root)
        elif root.feasible:
            kept = self.listed.on_curves
            kept.append(root)
            x = np.array([each.x for each in kept])
            gaps = norm(objective.space.gaps(x[:, None], x)) + np.triu(np.full(len(x), np.inf))
            if len(kept) > CURVE_POINTS or gaps.min() < NUDGE:
                kept.pop(int(gaps.min(axis=1).argmin()))
        return root
