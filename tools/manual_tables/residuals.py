"""``find_roots`` and ``find_fits`` beside SciPy, from ``roots.py`` and ``fits.py``."""

import pandas as pd

from manual_tables.markdown import paragraph, table
from manual_tables.runs import total


def count(runs: pd.DataFrame, column: str) -> str:
    return f"{round(total(runs, column), 1):g}"


def roots_table(runs: pd.DataFrame) -> str:
    size = count(runs, "roots"), runs["problem"].nunique()
    scipy = "SciPy's `root` from random starts, keeping only ends that are roots"
    return table(
        [
            f"Mean of {runs['seed'].nunique()} runs",
            "Roots found",
            "False roots",
            "Roots in all",
            "Systems",
        ],
        [
            ["`find_roots`", count(runs, "found"), count(runs, "false"), *size],
            [scipy, count(runs, "scipy_found"), "", *size],
        ],
    )


def missed_roots(runs: pd.DataFrame) -> str:
    """The systems on which either side ever missed a root, and whether our message hid that."""
    means = runs.groupby(["problem", "roots"], sort=False)[["found", "scipy_found"]].mean()
    rows = [
        [name, roots, f"{ours:.2f}", f"{theirs:.2f}"]
        for (name, roots), ours, theirs in means.itertuples()
        if min(ours, theirs) < roots
    ]
    opening = f"In {runs['seed'].nunique()} runs on other seeds, both find every root"
    if not rows:
        return f"{opening}."
    missed = runs[runs["found"] < runs["roots"]]
    parts = [
        f"{opening} except on these:",
        table(["System", "Roots", "`find_roots`, on average", "SciPy"], rows),
        paragraph(
            f"`find_roots` missed a root in {len(missed)} of its {len(runs)} searches. In"
            f" {missed['said_all'].sum()} of those, it said that it had probably found them all."
        ),
    ]
    return "\n\n".join(parts)


def fits_table(runs: pd.DataFrame) -> str:
    sides = {
        "`find_fits`": "reached",
        "SciPy's `least_squares` from random starts": "scipy_reached",
    }
    rows = []
    for name, column in sides.items():
        missed = ", ".join(sorted(set(runs["problem"][~runs[column]]))) or "none"
        rows.append([name, count(runs, column), runs["problem"].nunique(), missed])
    first = f"Mean of {runs['seed'].nunique()} runs"
    return table([first, "Fits reached", "Regressions", "Missed, in one run or more"], rows)


def headline(roots: pd.DataFrame, fits: pd.DataFrame) -> str:
    return (
        f"On average `find_roots` finds {count(roots, 'found')} of the {count(roots, 'roots')} roots"
        f" of {roots['problem'].nunique()} published systems, and `find_fits` the certified fit in"
        f" {count(fits, 'reached')} of NIST's {fits['problem'].nunique()} regressions. SciPy from"
        f" random starts finds {count(roots, 'scipy_found')} and {count(fits, 'scipy_reached')}."
    )
