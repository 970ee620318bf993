"""Rewrite the manual's tables of verdicts and of CEC 2013 scores from the files that hold them."""

import re
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).resolve().parents[1] / "docs"
CEC = DOCS.parent / "niche_lib/chapters/ch07_putting_it_together/cec2013.csv"
VERDICTS = ["reproduced", "partly", "not reproduced", "not checkable"]


def markdown_table(header: list[str], rows: list[list[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def claims_table(claims: pd.DataFrame) -> str:
    """The readings are long and repeat, so they are listed once, beneath."""
    readings = list(claims["reading"].unique())
    rows = [
        [
            row.claim,
            row.published,
            f"{float(row.ours):g} ({row.interval})" if row.ours else "",
            row.runs if row.ours else "",
            readings.index(row.reading) + 1,
            row.verdict,
        ]
        for row in claims.itertuples()
    ]
    table = markdown_table(
        ["Claim", "Paper", "Ours (interval)", "Runs", "Reading", "Verdict"], rows
    )
    notes = "\n".join(f"{number}. {text}" for number, text in enumerate(readings, 1))
    return f"{table}\n\nReadings:\n\n{notes}"


def tables() -> dict[str, str]:
    claims = pd.read_csv(DOCS / "claims.csv", dtype=str, keep_default_na=False)
    papers = dict(list(claims.groupby("paper", sort=False)))
    totals = [
        [name, len(rows), *((rows["verdict"] == verdict).sum() for verdict in VERDICTS)]
        for name, rows in {**papers, "all": claims}.items()
    ]
    tables = {name: claims_table(rows) for name, rows in papers.items()}
    tables["totals"] = markdown_table(["Paper", "Claims", *map(str.capitalize, VERDICTS)], totals)
    scores = pd.read_csv(CEC, dtype=str, keep_default_na=False).to_numpy().tolist()
    header = ["Method", "Runs", "Peak ratio", "F1", "CPU s a run", "Note"]
    return {**tables, "cec2013": markdown_table(header, scores)}


def filled(page: Path) -> str:
    made = tables()
    return re.sub(
        r"<!-- table (\w+) -->.*?<!-- end -->",
        lambda found: f"<!-- table {found[1]} -->\n\n{made[found[1]]}\n\n<!-- end -->",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for page in DOCS.rglob("*.md"):
        page.write_text(filled(page), encoding="utf-8")
