"""The default method on problems of ours, from ``unaligned.py`` and ``all_optima.py``."""

from collections.abc import Mapping

import pandas as pd

from manual_tables.markdown import paragraph, table
from manual_tables.runs import score


def funnels_table(sets: Mapping[str, pd.DataFrame]) -> str:
    rows = []
    for name, runs in sets.items():
        ratios = runs.groupby("problem")["peak_ratio"].mean()
        scores = (f"{score(runs, column):.3f}" for column in ("peak_ratio", "f1"))
        worst = f"{ratios.min():.2f}, `{ratios.idxmin()}`"
        rows.append([name, len(ratios), runs["seed"].nunique(), *scores, worst])
    return table(["Set", "Problems", "Runs", "Mean peak ratio", "F1", "Worst problem"], rows)


def funnels_headline(validation: pd.DataFrame) -> str:
    return (
        f"On {validation['problem'].nunique()} turned and stretched problems of ours, it is"
        f" {score(validation, 'peak_ratio').value:.3f}. Its settings were tuned on others, but these"
        " decide which changes stay."
    )


def judged(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.assign(
        recall=runs["found"] / runs["optima"], has_false=runs["reported"] > runs["found"]
    )


def span(values: pd.Series) -> str:
    return f"{values.min()} to {values.max()}"


def recall_tables(runs: pd.DataFrame) -> str:
    runs = judged(runs)
    missed, warned = runs["recall"] < 1, runs["warned"]
    overall = {
        "Functions": runs["problem"].nunique(),
        "Dimensions": span(runs["dims"]),
        "Optima": span(runs["optima"]),
        "Runs": len(runs),
        "Mean recall": f"{runs['recall'].mean():.3f}",
        "Runs with a false row": runs["has_false"].sum(),
    }
    recalls = runs.groupby(["problem", "group", "optima"])["recall"].agg(["mean", "min"])
    exceptions = [
        [f"`{name}`", "yes" if group == "held out" else "no", optima, f"{mean:.3f}", f"{worst:.3f}"]
        for (name, group, optima), mean, worst in recalls.itertuples()
        if worst < 1
    ]
    header = ["Function", "Held out", "Optima", "Mean recall", "Worst run"]
    parts = [
        table(list(overall), [overall.values()]),
        f"Recall is 1 in every run except on these:\n\n{table(header, exceptions)}"
        if exceptions
        else "Recall is 1 in every run.",
        paragraph(
            f"The message said to raise `max_evals` in {warned[missed].sum()} of the {missed.sum()}"
            f" runs that missed some optima, and in {warned[~missed].sum()} of the {(~missed).sum()}"
            " that missed none."
        ),
    ]
    return "\n\n".join(parts)


def recall_headline(runs: pd.DataFrame) -> str:
    runs = judged(runs)
    return (
        f"Asked for every local optimum of {runs['problem'].nunique()} smooth functions in"
        f" {span(runs['dims'])} dimensions, it finds {runs['recall'].mean():.1%} of them. It lists a"
        f" false one in {runs['has_false'].sum()} of {len(runs)} runs."
    )
