"""Truth, yield and speed, from ``generated.py``, ``generated_roots.py`` and ``speed.py``."""

import pandas as pd

from manual_tables.markdown import paragraph, table
from niche_lib.core.request import EVALS_PER_VARIABLE

FEW = 20  # optima: with more, "probably all" takes more than the default budget


def truth(runs: pd.DataFrame, total: str) -> str:
    """What the rows and the messages were worth. ``total`` is the column of true counts."""
    said, complete = runs["said_all"].astype(bool), runs["found"] == runs[total]
    easy = complete & runs["similar"] & (runs[total] <= FEW) & (runs["evals"] == EVALS_PER_VARIABLE)
    wrongly = runs[said & ~complete]
    rows = {
        "Runs": f"{len(runs):,}",
        "Confirmed rows": f"{runs[['found', 'false', 'copies']].sum(axis=None):,}",
        "False, or listed twice": f"{runs['false'].sum()} and {runs['copies'].sum()}",
        'Runs that said "probably all"': said.sum(),
        "Of those, complete": f"{(said & complete).sum()} ({complete[said].mean():.1%})",
        f"Complete runs at the default budget, with up to {FEW} basins of like size": easy.sum(),
        'Of those, said "probably all"': f"{(said & easy).sum()} ({said[easy].mean():.0%})",
    }
    parts = [table(["", "Count"], rows.items())]
    if len(wrongly):
        counts = wrongly["family"].value_counts()
        families = ", ".join(f"{name} ({count})" for name, count in counts.items())
        parts.append(paragraph(f'"Probably all" was wrong on these families: {families}.'))
    return "\n\n".join(parts)


def yields(runs: pd.DataFrame) -> str:
    """The sums over the runs that have a peer, for each family and budget."""
    both = runs.dropna(subset="scipy")
    sums = both.groupby(["family", "evals"], sort=False)[["found", "scipy"]].sum().astype(int)
    budgets = sorted(set(both["evals"]))
    rows = [
        [family, *("{:,} / {:,}".format(*sums.loc[family, each]) for each in budgets)]
        for family in both["family"].unique()
    ]
    return table(["Ours / SciPy's", *(f"{each:,} a variable" for each in budgets)], rows)


def speed(runs: pd.DataFrame) -> str:
    sums = runs.groupby(["function", "variables", "way"])[["found", "cpu_s"]].sum()
    each = (1000 * sums["cpu_s"] / sums["found"]).unstack()[["scipy", "plain", "vectorized"]]
    rows = [
        [f"`{name}`", variables, *(f"{ms:.3g}" for ms in times)]
        for (name, variables), *times in each.itertuples()
    ]
    return table(["CPU ms for each answer", "Variables", "SciPy", "Ours", "Ours, vectorized"], rows)
