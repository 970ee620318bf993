"""The verdicts on the papers' claims, from docs/claims.csv."""

import html
from pathlib import Path

import pandas as pd

from manual_tables.markdown import table
from manual_tables.runs import ROOT
from niche_lib.chapters.claim import VERDICTS
from niche_lib.chapters.reproduce import CHAPTER_OF, sum_up

FILE = ROOT / "docs/claims.csv"


def read(path: Path) -> pd.DataFrame:
    """As text, so that each figure keeps its digits."""
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    return rows.assign(counted=rows["counted"] == "True")


def replace_papers(rows: pd.DataFrame, fresh: pd.DataFrame) -> pd.DataFrame:
    """The rows, with the fresh ones in place of all those of the same papers."""
    papers = dict(list(rows.groupby("paper"))) | dict(list(fresh.groupby("paper")))
    return pd.concat(papers[paper] for paper in CHAPTER_OF)


def tally(claims: pd.DataFrame) -> list[int]:
    """The number of claims, and the number with each verdict."""
    return [len(claims), *((claims["verdict"] == each).sum() for each in VERDICTS)]


def summary_table(claims: pd.DataFrame) -> str:
    rows = [
        [row.statement, row.verdict, f"{row.reproduced} of {row.checked}" if row.checked else ""]
        for row in claims.itertuples()
    ]
    return table(["Claim", "Verdict", "Rows that hold"], rows)


def full_tables(rows: pd.DataFrame) -> str:
    """A folded table for each claim. The readings are long and repeat, so they are listed once."""
    readings = list(rows["reading"].unique())
    header = ["Row", "Verdict", "Paper", "Ours (interval)", "Runs", "Reading"]

    def line(row: pd.Series) -> list[object]:
        verdict = f"{row.verdict}: {row.rule}" if row.ours else row.verdict
        ours = [f"{float(row.ours):g} ({row.interval})", row.runs] if row.ours else ["", ""]
        shown = verdict if row.counted else f"*not counted* ({row.rule})"
        return [row.claim, shown, row.published, *ours, readings.index(row.reading) + 1]

    parts = [
        f"<details><summary>{html.escape(statement, quote=False)}</summary>\n\n"
        f"{table(header, map(line, own.itertuples()))}\n\n</details>"
        for statement, own in rows.groupby("statement", sort=False)
    ]
    notes = "\n".join(f"{number}. {text}" for number, text in enumerate(readings, 1))
    return "\n\n".join([*parts, "Readings:", notes])


def blocks(rows: pd.DataFrame) -> dict[str, str]:
    claims, made, totals = sum_up(rows), {}, []
    for paper, own in claims.groupby("paper", sort=False):
        made[f"{paper}_summary"] = summary_table(own)
        made[paper] = full_tables(rows[rows["paper"] == paper])
        totals.append([f"[{paper}](papers/{paper}.md#claims)", *tally(own)])
    header = ["Paper", "Claims", *map(str.capitalize, VERDICTS)]
    return made | {"totals": table(header, [*totals, ["all", *tally(claims)]])}


def headline(rows: pd.DataFrame) -> str:
    count, held, partly, failed, unchecked = tally(sum_up(rows))
    return (
        f"Of {count} claims in the chapters' papers, {held} are reproduced, {partly} partly and"
        f" {failed} not; {unchecked} cannot be checked."
    )
