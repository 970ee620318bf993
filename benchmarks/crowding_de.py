"""Set crowding DE beside the baseline that the CEC 2013 niching competition published.

    python benchmarks/crowding_de.py             reads the reference runs
    python benchmarks/crowding_de.py --redraw 1  makes 10 runs with another rule at the walls

It prints a Markdown table of peak ratios at the five accuracies, ours before the published.
"""

import argparse
from typing import Any

import numpy as np
from saved_runs import FIRST_SEED
from tabulate import tabulate

from niche_lib.core import Floats
from niche_lib.course.project import reference_runs
from niche_lib.evaluation import run_experiment
from niche_lib.methods.classics.operators import Group, add_differences
from niche_lib.problems.cec2013 import ACCURACIES

# NichingCompetition2013FinalData/CDE_PR.dat in github.com/mikeagn/CEC2013, to three decimals.
PUBLISHED = {
    1: (1, 0.69, 0.15, 0.11, 0.1),
    2: (1, 1, 1, 1, 1),
    3: (1, 1, 1, 1, 1),
    4: (1, 1, 1, 0.995, 0.6),
    5: (1, 1, 1, 1, 1),
    6: (1, 1, 0.948, 0.096, 0),
    7: (0.702, 0.701, 0.701, 0.701, 0.701),
    8: (0.852, 0.841, 0.705, 0.288, 0.046),
    9: (0.275, 0.274, 0.274, 0.274, 0.274),
    10: (1, 1, 1, 1, 1),
    11: (0.667, 0.667, 0.667, 0.667, 0.667),
    12: (0.368, 0.085, 0.005, 0, 0),
    13: (0.667, 0.667, 0.667, 0.667, 0.667),
    14: (0.677, 0.667, 0.667, 0.667, 0.667),
    15: (0.733, 0.703, 0.635, 0.528, 0.388),
    16: (0.683, 0.667, 0.667, 0.667, 0.667),
    17: (0.555, 0.41, 0.293, 0.155, 0.05),
    18: (0.56, 0.277, 0.2, 0.177, 0.17),
    19: (0, 0, 0, 0, 0),
    20: (0.358, 0.01, 0, 0, 0),
}


def redrawn(old: Group, trail: list[Floats], settings: Any, rng: np.random.Generator) -> Floats:
    """DE's children, with each coordinate that left the box drawn afresh, and not clipped."""
    children = add_differences(old, trail, settings, rng)
    return np.where(np.abs(children - 0.5) > 0.5, rng.random(children.shape), children)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--redraw", type=int, nargs="+", choices=PUBLISHED, metavar="PROBLEM")
    runs = reference_runs("crowding_de")
    if numbers := parser.parse_args().redraw:
        method = {"redrawn": {"method": "crowding_de", "propose": redrawn}}
        names = [f"cec2013_{number}" for number in numbers]
        runs = run_experiment(names, method, runs=10, first_seed=FIRST_SEED)
    rows = []
    for name, own in runs.groupby("problem", sort=False):
        number = int(name.removeprefix("cec2013_"))
        ratios = own["by_accuracy"].str.split("/", expand=True).astype(int) / own["wanted"].max()
        pairs = zip(ratios.mean(), PUBLISHED[number], strict=True)
        cells = [f"{ours:.2f} / {theirs:.2f}" for ours, theirs in pairs]
        rows.append([number, *cells, f"{ratios.sem().max():.2f}"])
    header = ["Problem", *(f"{each:.0e}" for each in ACCURACIES), "Largest error"]
    print(tabulate(rows, header, "github", stralign=None, disable_numparse=True))
    print(f"\nMean: {runs['peak_ratio'].mean():.3f}", end=", published ")
    print(f"{np.mean([PUBLISHED[number] for number in numbers or PUBLISHED]):.3f}")


if __name__ == "__main__":
    main()
