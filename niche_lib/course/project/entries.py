"""Which runs enter a comparison: the reference runs, and those of yours that match them."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from niche_lib import methods
from niche_lib.core.settings import unknown_name
from niche_lib.evaluation import load_runs
from niche_lib.evaluation.runs_file import COLUMNS, KEY
from niche_lib.problems.cec2013 import rules

Source: TypeAlias = pd.DataFrame | str | os.PathLike[str]

REFERENCE = Path(__file__).with_name("reference")
BUDGETS = {f"cec2013_{number}": rules(number).budget for number in range(1, 21)}


def reference_runs(names: str | Iterable[str] | None = None) -> pd.DataFrame:
    """The runs that come with the course, of these methods or of all, on the whole suite.

    >>> reference_runs("spso")["problem"].nunique()
    20
    """
    known = methods.names()
    chosen = list(known if names is None else [names] if isinstance(names, str) else names)
    if not chosen:
        raise ValueError(f"No method is named: choose from {', '.join(known)}.")
    for name in chosen:
        if name not in known:
            error = unknown_name("method", name, known)
            raise ValueError(f"{error} Give a method of your own by its runs.")
    tables = [load_runs(REFERENCE / f"{name}.csv") for name in dict.fromkeys(chosen)]
    return pd.concat(tables, ignore_index=True)


def _table_of(source: Source) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        if missing := [name for name in COLUMNS if name not in source]:
            raise ValueError(f"A table has no column {missing[0]!r}: give run_experiment's own.")
        return source
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"Give each table or file as its own argument, not {source!r:.100}.")
    if not Path(source).expanduser().is_file():
        raise ValueError(f"There is no file {source}: give the CSV file that your runs are in.")
    return load_runs(source)


def gather(sources: Iterable[Source]) -> pd.DataFrame:
    """One table from several. A run that is given twice counts once."""
    tables = [_table_of(source) for source in sources]
    runs = pd.concat(tables)[list(COLUMNS)]
    runs = runs.drop_duplicates([name for name in COLUMNS if name not in ("seconds", "library")])
    kinds = runs.groupby(["method", "problem"])["settings"].transform("nunique")
    if len(clashes := runs[runs.duplicated(list(KEY)) | (kinds > 1)]):
        raise ValueError(
            f"Two different studies are both called {clashes['method'].iloc[0]!r}: give one of "
            "them, or run each under a label of its own."
        )
    return runs


def comparable(runs: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The runs made by the suite's rules, on the problems that all their methods have tried.

    Also returns a sentence for whatever is left out.
    """
    fair = (runs["scoring"] == "cec2013") & (runs["max_evals"] == runs["problem"].map(BUDGETS))
    if not fair.any():
        raise ValueError(
            "None of these runs is on a CEC 2013 problem at its official budget. Make some with "
            "niche benchmark --problems cec2013, and leave out --max-evals."
        )
    notes = []
    if not fair.all():
        notes.append(f"Left out, as not on the suite at its budgets: {(~fair).sum()} of your runs.")
    runs = runs[fair]
    shared = runs.groupby("problem")["method"].transform("nunique") == runs["method"].nunique()
    if not shared.any():
        raise ValueError("Your methods have no CEC 2013 problem in common: compare one at a time.")
    if not shared.all():
        unshared = ", ".join(runs[~shared]["problem"].unique())
        notes.append(f"Left out, since not all of your methods have runs there: {unshared}.")
    return runs[shared], notes
