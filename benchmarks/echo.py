"""How much of the CEC 2013 score the echo rounds earn from optima that lie on a grid.

    python benchmarks/echo.py --runs 3

Problems 6 to 10 are run with and without echoes, as they are and turned by a random rotation,
which keeps the grid but takes it off the axes. A turned problem sits in a larger box, and slopes
away outside its own, so it is harder for that reason too.
"""

import argparse

import numpy as np
from saved_runs import FIRST_SEED

from niche_lib import find_optima
from niche_lib.core import Floats
from niche_lib.evaluation.cec_score import cec_score
from niche_lib.problems.cec2013 import cec2013, rules


def peak_ratio(number: int, seed: int, *, turned: bool, echo: bool) -> float:
    problem, rng = cec2013(number), np.random.default_rng(seed)
    turn = np.eye(problem.n_dims)
    if turned:
        turn = np.linalg.qr(rng.standard_normal(turn.shape)).Q

    def func(points: Floats) -> Floats:
        unit = points @ turn + 0.5
        outside = np.linalg.norm(unit - unit.clip(0, 1), axis=1)
        return problem(problem.box.from_unit(unit)) - 10 * outside

    bounds = [(-side, side) for side in np.abs(turn).sum(axis=1) / 2]
    options = {"maximize": True, "vectorized": True, "progress": False, "target": "global"}
    result = find_optima(
        func, bounds, max_evals=rules(number).budget, rng=rng, echo=echo, **options
    )
    return cec_score(problem.box.from_unit(result.x @ turn + 0.5), number).peak_ratio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=3)
    seeds = range(FIRST_SEED, FIRST_SEED + parser.parse_args().runs)
    print("problem    as is  no echo   turned  turned, no echo")
    for number in range(6, 11):
        means = [
            np.mean([peak_ratio(number, seed, turned=turned, echo=echo) for seed in seeds])
            for turned in (False, True)
            for echo in (True, False)
        ]
        print(f"{number:7}" + "".join(f"{mean:9.3f}" for mean in means), flush=True)


if __name__ == "__main__":
    main()
