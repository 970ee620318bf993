"""``find_fits`` beside SciPy's ``least_squares`` from random starts, on NIST's 27 regressions.

    python benchmarks/fits.py FOLDER --runs 3

FOLDER holds the .dat files of the nonlinear regressions in NIST's Statistical Reference Datasets.
Each parameter ranges from a tenth to ten times its starting and certified values, and the budget
is 5,000 evaluations a variable. A run succeeds if it comes within a millionth of the certified sum
of squares, or within 1e-20 of it (Lanczos1 fits exactly, so its sum is only rounding).
"""

import contextlib
import re
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy import arctan, cos, exp, pi, sin
from numpy.polynomial.polynomial import polyval
from saved_runs import Row, collect, options, seeds
from scipy.optimize import least_squares

from niche_lib import find_fits
from niche_lib.core import BudgetSpent, Floats

Residuals = Callable[[Floats], Floats]


def wave(x: Floats, period: float, a: float, b: float) -> Floats:
    return a * cos(2 * pi * x / period) + b * sin(2 * pi * x / period)


def bell(x: Floats, height: float, centre: float, width: float) -> Floats:
    return height * exp(-(((x - centre) / width) ** 2))


MODELS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "Bennett5": lambda b, x: b[0] * (b[1] + x) ** (-1 / b[2]),
    "BoxBOD Misra1a": lambda b, x: b[0] * (1 - exp(-b[1] * x)),
    "Chwirut1 Chwirut2": lambda b, x: exp(-b[0] * x) / (b[1] + b[2] * x),
    "DanWood": lambda b, x: b[0] * x ** b[1],
    "ENSO": lambda b, x: b[0] + wave(x, 12, *b[1:3]) + wave(x, *b[3:6]) + wave(x, *b[6:]),
    "Eckerle4": lambda b, x: bell(x, b[0] / b[1], b[2], 2**0.5 * b[1]),
    "Gauss1 Gauss2 Gauss3": lambda b, x: b[0] * exp(-b[1] * x) + bell(x, *b[2:5]) + bell(x, *b[5:]),
    "Hahn1 Thurber": lambda b, x: polyval(x, b[:4]) / (1 + x * polyval(x, b[4:])),
    "Kirby2": lambda b, x: polyval(x, b[:3]) / (1 + x * polyval(x, b[3:])),
    "Lanczos1 Lanczos2 Lanczos3": lambda b, x: exp(-np.outer(x, b[1::2])) @ b[::2],
    "MGH09": lambda b, x: b[0] * (x * x + x * b[1]) / (x * x + x * b[2] + b[3]),
    "MGH10": lambda b, x: b[0] * exp(b[1] / (x + b[2])),
    "MGH17": lambda b, x: b[0] + b[1] * exp(-x * b[3]) + b[2] * exp(-x * b[4]),
    "Misra1b": lambda b, x: b[0] * (1 - (1 + b[1] * x / 2) ** -2),
    "Misra1c": lambda b, x: b[0] * (1 - (1 + 2 * b[1] * x) ** -0.5),
    "Misra1d": lambda b, x: b[0] * b[1] * x / (1 + b[1] * x),
    "Nelson": lambda b, x: b[0] - b[1] * x[0] * exp(-b[2] * x[1]),
    "Rat42": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)),
    "Rat43": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]),
    "Roszman1": lambda b, x: b[0] - b[1] * x - arctan(b[2] / (x - b[3])) / pi,
}


def read(path: Path) -> tuple[Residuals, Floats, float]:
    """The residuals, the box, and the sum of squares to reach."""
    text = path.read_text(encoding="utf-8")
    values = np.array(re.findall(r"^ *b\d+ *= +(\S+) +(\S+) +(\S+)", text, re.MULTILINE), float)
    corners = np.hstack([values / 10, values * 10])
    certified = float(text.split("Residual Sum of Squares:")[1].split()[0])
    y, *x = np.loadtxt(text.split("Data:")[-1].splitlines()[1:]).T
    y, x = np.log(y) if path.stem == "Nelson" else y, np.squeeze(x)
    model = next(model for names, model in MODELS.items() if path.stem in names.split())
    bounds = np.c_[corners.min(axis=1), corners.max(axis=1)]
    return lambda b: model(b, x) - y, bounds, certified * (1 + 1e-6) + 1e-20


def by_scipy(residuals: Residuals, bounds: Floats, budget: int, seed: int, goal: float) -> bool:
    """Whether ten lines of SciPy reach the goal."""
    rng = np.random.default_rng(seed)

    def counted(b: Floats) -> Floats:
        nonlocal budget
        if (budget := budget - 1) < 0:
            raise BudgetSpent
        return residuals(b)

    with contextlib.suppress(BudgetSpent):
        while True:
            with contextlib.suppress(ValueError):  # a start where the model overflows
                start, limits = rng.uniform(*bounds.T), {"ftol": 1e-12, "xtol": 1e-12, "gtol": None}
                if (
                    2 * least_squares(counted, start, bounds=bounds.T, x_scale="jac", **limits).cost
                    <= goal
                ):
                    return True
    return False


def run_once(path: Path, seed: int) -> Row:
    residuals, bounds, goal = read(path)
    budget = 5000 * len(bounds)
    ours = find_fits(residuals, bounds, max_evals=budget, rng=seed, progress=False)
    reached = ours.fun[0] <= goal
    return {
        "problem": path.stem,
        "seed": seed,
        "reached": reached,
        "confirmed": reached and ours.confirmed[0],
        "scipy_reached": by_scipy(residuals, bounds, budget, seed, goal),
    }


def main() -> None:
    parser = options(__doc__, runs=3)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    if not (paths := sorted(args.folder.glob("*.dat"))):
        parser.error(f"{args.folder} holds no .dat files")
    warnings.simplefilter("ignore", RuntimeWarning)  # the models overflow in parts of their boxes
    runs = collect((run_once(path, seed) for path in paths for seed in seeds(args.runs)), args.out)
    shares = runs.drop(columns="seed").groupby("problem", sort=False).mean()
    shares.loc["All"] = shares.sum()
    print(shares.rename_axis("Share of runs").round(2).to_string())


if __name__ == "__main__":
    main()
