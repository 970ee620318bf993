"""Families of problems whose minima are all known, made afresh from a seed, in any dimension."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint

from niche_lib.core import Floats

HALF_SIDE = 5.0
NEAR = 0.01  # a row is at a minimum if no variable is farther from it: 0.1% of the box

Shape = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Generated:
    """``name_of`` says which minimum a point is at, or None. ``similar`` basins are of like size."""

    func: Shape
    n_dims: int
    n_minima: float
    name_of: Callable[[Floats], Hashable | None]
    similar: bool = True
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def bounds(self) -> list[tuple[float, float]]:
        return [(-HALF_SIDE, HALF_SIDE)] * self.n_dims


def square(z: Floats) -> Floats:
    return (z**2).sum(axis=-1)


def nearest_of(minima: Floats, near: float = NEAR) -> Callable[[Floats], int | None]:
    def name_of(x: Floats) -> int | None:
        gaps = np.abs(minima - x).max(axis=1)
        return int(gaps.argmin()) if gaps.min() < near else None

    return name_of


class Wells:
    """The lowest of some convex wells, each turned and stretched. So only a centre can be a minimum."""

    def __init__(
        self,
        n: int,
        rng: np.random.Generator,
        shape: Shape,
        count: int,
        stretch: float,
        unequal: float,
    ) -> None:
        self.shape = shape
        self.centres = rng.uniform(-0.8, 0.8, (count, n)) * HALF_SIDE
        turns = np.linalg.qr(rng.standard_normal((count, n, n))).Q
        sizes = unequal ** (rng.random((count, 1, 1)) / n)  # so that volumes differ by this factor
        self.matrices = turns * np.geomspace(stretch**-0.5, stretch**0.5, n) * sizes / np.sqrt(n)
        self.floors = rng.uniform(1, 1.2, count)

    def each(self, x: Floats) -> Floats:
        return self.shape((x - self.centres[:, None]) @ self.matrices) + self.floors[:, None]

    def __call__(self, x: Floats) -> Floats:
        return self.each(x).min(axis=0)

    def exposed(self, bottoms: Floats) -> Floats:
        """Those of the wells' lowest points that no other well covers."""
        return bottoms[self.each(bottoms).argmin(axis=0) == np.arange(len(bottoms))]


def wells(
    n: int,
    rng: np.random.Generator,
    shape: Shape = square,
    count: tuple[int, int] = (2, 20),
    stretch: float = 3,
    unequal: float = 1,
    near: float = NEAR,
) -> Generated:
    func = Wells(n, rng, shape, int(rng.integers(*count, endpoint=True)), stretch, unequal)
    minima = func.exposed(func.centres)
    return Generated(func, n, len(minima), nearest_of(minima, near), similar=unequal == 1)


def modes(n: int, rng: np.random.Generator, most: int = 4) -> Generated:
    """Some double wells and many single ones, along turned axes."""
    double = min(n, most)
    turn = np.linalg.qr(rng.standard_normal((n, n))).Q
    tilts, stiffness = rng.uniform(-0.2, 0.2, double), np.geomspace(0.3, 10, n - double)
    bottoms = np.array([np.sort(np.roots([4, 0, -4, tilt]))[[0, 2]] for tilt in tilts])

    def func(x: Floats) -> Floats:
        z = x @ turn
        first = z[:, :double]
        return ((first**2 - 1) ** 2 + tilts * first).sum(axis=1) + z[:, double:] ** 2 @ stiffness

    def name_of(x: Floats) -> bytes | None:
        z = x @ turn
        sides = z[:double] > 0
        z[:double] -= bottoms[np.arange(double), sides.astype(int)]
        return sides.tobytes() if np.abs(z).max() < NEAR else None

    return Generated(func, n, 2.0**double, name_of)


def waves(n: int, rng: np.random.Generator, frequency: float = 1.0) -> Generated:
    """A sum of uneven waves, one for each variable. Many of its minima are on the walls."""
    rates, phases = rng.uniform(0.7, 1.3, n) * frequency, rng.uniform(0, 2 * np.pi, n)
    tilts = rng.uniform(-0.05, 0.05, n)

    def terms(x: Floats) -> Floats:
        return np.sin(rates * (x + 0.03 * x**2) + phases) + tilts * x

    grid = np.linspace(-HALF_SIDE, HALF_SIDE, 20_001)
    lines = np.pad(terms(grid[:, None]).T, [(0, 0), (1, 1)], constant_values=np.inf)
    dips = [grid[(line[1:-1] < line[:-2]) & (line[1:-1] < line[2:])] for line in lines]

    def name_of(x: Floats) -> tuple[int, ...] | None:
        gaps = [np.abs(own - value) for own, value in zip(dips, x, strict=True)]
        return tuple(g.argmin() for g in gaps) if max(g.min() for g in gaps) < NEAR else None

    count = np.prod([float(len(own)) for own in dips])
    return Generated(lambda x: terms(x).sum(axis=1), n, count, name_of, similar=False)


def constrained(n: int, rng: np.random.Generator, equality: bool) -> Generated:
    """Wells cut by a plane, on which each one's lowest point has a formula."""
    func = Wells(n, rng, square, int(rng.integers(2, 12)), 3, 1)
    normal = rng.standard_normal(n)
    ways = np.linalg.solve(func.matrices @ func.matrices.mT, normal[:, None])[..., 0]
    excess = func.centres @ normal
    excess = excess if equality else np.maximum(excess, 0)
    bottoms = func.centres - ways * (excess / (ways @ normal))[:, None]
    # The formula does not hold at a wall, so the box is made to hold every such point.
    shrink = max(1, np.abs(bottoms).max() / (0.9 * HALF_SIDE))
    minima = func.exposed(bottoms) / shrink
    plane = LinearConstraint(normal, 0 if equality else -np.inf, 0)
    options = {"constraints": plane}
    return Generated(lambda x: func(x * shrink), n, len(minima), nearest_of(minima), False, options)


def noisy(
    n: int, rng: np.random.Generator, deviation: Callable[[Floats, Floats], Floats]
) -> Generated:
    """A row counts if noise could hide its height above the bottom of its well."""
    func = Wells(n, rng, square, int(rng.integers(2, 8)), 2, 1)
    func.floors[:] = 0.2
    minima = func.centres

    def draw(x: Floats) -> Floats:
        values = func(x)
        return values + deviation(x, values) * rng.standard_normal(len(x))

    def name_of(x: Floats) -> int | None:
        values = func.each(x[None])[:, 0]
        return int(values.argmin()) if values.min() - 0.2 < 0.06 else None

    return Generated(draw, n, len(minima), name_of)


def spoiled(
    n: int, rng: np.random.Generator, spoil: Callable[[Shape, Floats], Floats]
) -> Generated:
    """Wells whose values are inexact, in the same way each time."""
    exact = wells(n, rng, near=5 * NEAR)
    return replace(exact, func=partial(spoil, exact.func))


def printed(func: Shape, x: Floats) -> Floats:
    return func(x).round(6)


def single_precision(func: Shape, x: Floats) -> Floats:
    return func(x.astype(np.float32)).astype(np.float32).astype(float) * 1.1 + 0.3


def numerical_error(func: Shape, x: Floats) -> Floats:
    return func(x) + 1e-7 * np.sin(1e9 * x.sum(axis=1) + 1e8 * square(x))


FAMILIES: dict[str, Callable[[int, np.random.Generator], Generated]] = {
    "bowls": wells,
    "narrow valleys": partial(wells, count=(2, 8), stretch=300),
    "unequal bowls": partial(wells, unequal=1e4),
    "many bowls": partial(wells, count=(150, 200)),
    "flat bottoms": partial(wells, shape=lambda z: square(z) ** 2, near=10 * NEAR),
    "cones": partial(wells, shape=lambda z: np.sqrt(square(z)), count=(2, 10)),
    "creases": partial(wells, shape=lambda z: np.abs(z).sum(axis=-1), count=(2, 10)),
    "double wells": modes,
    "many double wells": partial(modes, most=10),
    "waves": waves,
    "fine waves": partial(waves, frequency=20),
    "inequality": partial(constrained, equality=False),
    "equality": partial(constrained, equality=True),
    "even noise": partial(noisy, deviation=lambda x, values: 0.02),
    "relative noise": partial(noisy, deviation=lambda x, values: 0.1 * values),
    "noise on one half": partial(noisy, deviation=lambda x, values: 0.02 * (x[:, 0] > 0)),
    "six decimals": partial(spoiled, spoil=printed),
    "single precision": partial(spoiled, spoil=single_precision),
    "numerical error": partial(spoiled, spoil=numerical_error),
}
