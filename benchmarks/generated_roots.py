"""``find_roots`` on generated systems with known roots, beside SciPy's ``root`` from random starts.

    python benchmarks/generated_roots.py --out benchmarks/results/generated_roots.csv

Most systems are a few polynomials in one variable each, and monotone equations in the rest, seen
through a random rotation and a bend. SciPy is credited with every end that is near a true root.
"""

import argparse
import contextlib
import csv
import itertools
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint, root
from scipy.spatial import KDTree

from niche_lib import find_roots
from niche_lib.core import Box, BudgetSpent, Floats

FIRST_SEED = 6001  # the method was designed on lower seeds
DEFAULT = 25_000  # evaluations for each variable
FEW = 20  # roots: "probably all" is expected up to this many, if their basins are alike
UNLIKE = ("cluster", "tiny", "edge")  # families whose basins are not

Rng = np.random.Generator
Factor = tuple[Callable[[Floats], Floats], Floats]  # a function of one variable, and its roots


@dataclass(frozen=True)
class Generated:
    """A system. ``func`` takes a point or rows, and a row within ``within`` of a root is that root."""

    func: Callable[[Floats], Floats]
    bounds: list[tuple[float, float]]
    roots: Floats
    within: float = 1e-7
    options: dict[str, Any] = field(default_factory=dict)


def spaced(count: int, rng: Rng) -> Floats:
    return np.linspace(-1, 1, count + 2)[1:-1] * 1.5 + rng.uniform(-0.3, 0.3, count) / count


def product(roots: Floats) -> Factor:
    return lambda z: (z[..., None] - roots).prod(axis=-1), roots


def assemble(n: int, rng: Rng, first: Factor | None = None, mixed: bool = True) -> Generated:
    """Up to three factors, of which the first may be given. ``mixed`` adds the equations together."""
    factors = [first or product(spaced(rng.integers(2, 5), rng))]
    factors += [product(spaced(2, rng)) for _ in range(min(n - 1, rng.integers(1, 3)))]
    turn, mix = np.linalg.qr(rng.standard_normal((2, n, n)))[0]
    mix = (mix if mixed else np.eye(n)) * 10 ** rng.uniform(-2, 2, n)
    bend = np.r_[0, rng.uniform(-0.3, 0.3, n - 1)] / n**0.5
    centre = rng.uniform(-0.3, 0.3, n)

    def func(x: Floats) -> Floats:
        y = (x - centre) @ turn
        z = y + bend * y[..., :1] ** 2
        g = z + 0.3 * np.sin(z)
        for i, (factor, _) in enumerate(factors):
            g[..., i] = factor(z[..., i])
        return g @ mix

    z = np.array(list(itertools.product(*(roots for _, roots in factors))))
    z = np.pad(z, [(0, 0), (0, n - len(factors))])
    x = (z - bend * z[:, :1] ** 2) @ turn.T + centre
    side = max(2.0, np.abs(x).max() + 0.1)
    return Generated(func, [(-side, side)] * n, x)


def spoiled(n: int, rng: Rng, spoil: Callable[..., Floats], within: float) -> Generated:
    """A plain system, whose residuals of a usual size of 1 are computed by ``spoil(func, x)``."""
    plain = assemble(n, rng)
    usual = np.abs(plain.func(rng.uniform(-1, 1, (50, n)))).mean(axis=0)
    return replace(plain, func=partial(spoil, lambda x: plain.func(x) / usual), within=within)


def single(n: int, rng: Rng) -> Generated:
    return spoiled(n, rng, lambda func, x: func(x.astype("f4")).astype("f4"), 1e-4)


def single_inside(n: int, rng: Rng) -> Generated:
    share = rng.choice([0, 0.3])  # of the result, which is computed in double precision
    return spoiled(n, rng, lambda f, x: share * f(x) + (1 - share) * f(x.astype("f4")), 1e-4)


def rounded(n: int, rng: Rng) -> Generated:
    decimals = rng.integers(4, 10)
    return spoiled(n, rng, lambda func, x: func(x).round(decimals), 300 * 10.0**-decimals)


def noisy(n: int, rng: Rng) -> Generated:
    sigma = 10 ** rng.uniform(-10, -4)
    return spoiled(n, rng, lambda func, x: func(x) + rng.normal(0, sigma, x.shape), 500 * sigma)


def repeated(n: int, rng: Rng) -> Generated:
    """An expanded polynomial, with roots of multiplicity up to three."""
    roots = spaced(3, rng)
    coefficients = np.poly(np.repeat(roots, rng.permutation([1, 2, rng.integers(1, 4)])))
    return replace(assemble(n, rng, (partial(np.polyval, coefficients), roots), False), within=1e-3)


def cluster(n: int, rng: Rng) -> Generated:
    """Two or three simple roots close together, and another."""
    gap = 10 ** rng.uniform(-6, -2)
    near, far = rng.permutation(spaced(2, rng))
    roots = np.r_[near + gap * np.array([0, 1, 2.5])[: rng.integers(2, 4)], far]
    return replace(assemble(n, rng, product(roots), False), within=gap / 100)


def tiny(n: int, rng: Rng) -> Generated:
    """Two roots that are many powers of ten nearer to a wall than the box is wide, and another."""
    least = 10 ** rng.uniform(-12, -7)
    factor, roots = product(np.array([least, 5 * least, rng.uniform(0.3, 0.9)]))
    slopes = rng.uniform(0.2, 0.9, n)

    def func(x: Floats) -> Floats:
        g = x - slopes * x[..., :1] ** 2 - slopes / 10
        g[..., 0] = factor(x[..., 0])
        return g

    x = slopes * roots[:, None] ** 2 + slopes / 10
    x[:, 0] = roots
    return Generated(func, [(0, 1)] * n, x, least / 10)


def edge(n: int, rng: Rng) -> Generated:
    """Two of the roots are where a square root stops being defined."""
    low, middle, high = roots = spaced(3, rng) * 1.3

    def factor(z: Floats) -> Floats:
        return np.sqrt((z - low) * (high - z)) * (z - middle)

    return replace(assemble(n, rng, (factor, roots), False), within=1e-6)


def decoy(n: int, rng: Rng) -> Generated:
    """Two roots, and between them a near miss, a pole or a jump that is none."""
    low, place, high = spaced(3, rng)
    small = 10 ** rng.uniform(-10, -3)
    traps = [lambda u: u * u + small, lambda u: 1 / u, lambda u: u + np.copysign(small**0.5, u)]
    trap = traps[rng.integers(3)]
    factor, roots = product(np.array([low, high]))
    return assemble(n, rng, (lambda z: factor(z) * trap(z - place), roots), False)


def singular(n: int, rng: Rng) -> Generated:
    """In the first two variables the residuals tend to 0 along one way into a singular point."""
    if n == 1:
        at = rng.uniform(0.5, 1.5)
        return Generated(lambda x: np.log(x / at) / x, [(-2, 2)], np.array([[at]]))
    ratio, place = rng.uniform(2, 6), rng.choice([0, rng.uniform(-1, 1)])

    def func(x: Floats) -> Floats:
        g = x - place
        u, v = g[..., 0].copy(), g[..., 1].copy()
        g[..., 0], g[..., 1] = np.log(v / u) - u, v - ratio * u
        return g

    x = np.r_[np.log(ratio), ratio * np.log(ratio), np.zeros(n - 2)] + place
    return Generated(func, [(-20, 20)] * n, x[None])


def constrained(n: int, rng: Rng) -> Generated:
    """A half-space, whose edge passes through a root."""
    plain = assemble(n, rng)
    normal = rng.standard_normal(n)
    heights = plain.roots @ normal
    limit = np.sort(heights)[len(heights) // 2] - 1e-12
    options = {"constraints": LinearConstraint(normal, limit)}
    return replace(plain, roots=plain.roots[heights > limit], options=options)


def many(n: int, rng: Rng) -> Generated:
    """Hundreds or thousands of roots: a lattice in up to six rotated directions."""
    waves = min(n, 6)
    count = {1: 300, 2: 25, 3: 10}.get(waves, 4)
    turn = np.linalg.qr(rng.standard_normal((n, n)))[0]
    roots = np.linspace(-1, 1, count)

    def func(x: Floats) -> Floats:
        g = x @ turn
        z = g[..., :waves]
        phase = np.pi * (z + 1) * (count - 1) / 2
        inside = phase.clip(0, np.pi * (count - 1))
        g[..., :waves] = np.sin(inside) + np.cos(inside) * (phase - inside)
        return g

    x = np.array(list(itertools.product(roots, repeat=waves))) @ turn.T[:waves]
    return Generated(func, [(-1.2, 1.2)] * n, x[np.abs(x).max(axis=1) <= 1.2])


def coupled(n: int, rng: Rng) -> Generated:
    """A ring of up to eight weakly coupled cubics, with three roots each."""
    k, pull = min(n, 8), rng.uniform(0.02, 0.1)

    def func(x: Floats) -> Floats:
        g = x - pull * x[..., :1]
        z = x[..., :k]
        g[..., :k] = z**3 - z + pull * z[..., np.arange(k) - 1]
        return g

    z = np.array(list(itertools.product([-1.0, 0, 1], repeat=k)))
    for _ in range(60):
        z -= (z**3 - z + pull * np.roll(z, 1, axis=1)) / (3 * z**2 - 1)
    return Generated(func, [(-2, 2)] * n, np.c_[z, pull * z[:, :1] * np.ones(n - k)])


KINDS = [single, single_inside, rounded, noisy, repeated, cluster, tiny, edge, decoy, singular]
FAMILIES: dict[str, Callable[[int, Rng], Generated]] = {"plain": assemble}
FAMILIES |= {kind.__name__: kind for kind in [*KINDS, constrained, many, coupled]}


def judge(system: Generated, x: Floats) -> tuple[int, int, int]:
    """Among these rows: the distinct true roots, the false rows, and the copies."""
    gaps, which = KDTree(system.roots).query(x, p=np.inf, distance_upper_bound=system.within)
    true = np.isfinite(gaps)
    distinct = len(np.unique(which[true]))
    return distinct, int((~true).sum()), int(true.sum()) - distinct


def by_scipy(system: Generated, budget: int, rng: Rng) -> Floats:
    """Where SciPy's ``root`` ends, from uniform starts. It may evaluate outside the box."""
    box, ends = Box.from_bounds(system.bounds), []

    def counted(x: Floats) -> Floats:
        nonlocal budget
        if (budget := budget - 1) < 0:
            raise BudgetSpent
        return system.func(x)

    with contextlib.suppress(BudgetSpent):
        while True:
            ends.append(root(counted, box.sample(1, rng)[0]).x)
    return np.nan_to_num(np.reshape(ends, (-1, box.n_dims)))


def run(family: str, n: int, each: int, seed: int, peer: bool = True) -> dict[str, Any]:
    """One row of results, with ``each`` evaluations for each of ``n`` variables."""
    rng = np.random.default_rng([seed, n, each, *family.encode()])
    system = FAMILIES[family](n, rng)
    options = {"max_evals": each * n, "rng": seed, "vectorized": True, "progress": False}
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        ours = find_roots(system.func, system.bounds, **options, **system.options)
        theirs = judge(system, by_scipy(system, each * n, rng))[0] if peer else ""
    row = {"family": family, "variables": n, "evals": each, "seed": seed}
    row |= {"roots": len(system.roots), "similar": family not in UNLIKE}
    row |= dict(zip(["found", "false", "copies"], judge(system, ours.x), strict=True))
    return row | {"said_all": int("probably all" in ours.message), "scipy": theirs}


def plan(first_seed: int) -> Iterator[tuple[str, int, int, int, bool]]:
    """The runs. At the default budget SciPy is left out, as it would take most of the time."""
    for family in FAMILIES:
        for seed, n, each in itertools.product(range(2), (1, 2, 3, 5, 10), (100, 500, 2000)):
            yield family, n, each, first_seed + seed, True
        for n in (30, 100):
            yield family, n, 300, first_seed, True
        if family not in ("many", "coupled"):
            for n in (1, 2, 4):
                yield family, n, DEFAULT, first_seed, False
    for n in (10, 30):
        yield "plain", n, DEFAULT, first_seed, False


def summarise(rows: list[dict[str, Any]]) -> None:
    print(f"{'':14} runs  false copies  said all  wrongly | roots   ours  SciPy")
    for family in [*dict.fromkeys(row["family"] for row in rows), "All"]:
        some = [row for row in rows if family in (row["family"], "All")]
        both = [row for row in some if row["scipy"] != ""]
        false, copies, said = (sum(r[k] for r in some) for k in ("false", "copies", "said_all"))
        wrongly = sum(row["said_all"] and row["found"] < row["roots"] for row in some)
        counts = (f"{sum(row[key] for row in both):6}" for key in ("roots", "found", "scipy"))
        print(f"{family:14}{len(some):5}{false:7}{copies:7}{said:10}{wrongly:9} |", *counts)
    complete = [
        row["said_all"]
        for row in rows
        if row["evals"] == DEFAULT and row["found"] == row["roots"] <= FEW and row["similar"]
    ]
    print(f'Default budget: "probably all" in {sum(complete)} of {len(complete)} complete runs.')


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    parser.add_argument("--out", type=Path, help="a CSV file, with a row for each run")
    args = parser.parse_args()
    rows = [run(*each) for each in plan(args.first_seed)]
    if args.out:
        args.out.parent.mkdir(parents=True, exist_ok=True)
        with args.out.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    summarise(rows)


if __name__ == "__main__":
    main()
