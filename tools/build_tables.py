"""Rewrite the verdicts, CEC 2013 scores and headline figures from the files that hold them.

Usage: python tools/build_tables.py [FRESH.csv]

FRESH.csv, from `niche reproduce --papers NAME`, first replaces that paper's rows in docs/claims.csv.
In chapter 7's cec2013.csv, the rows of the course's own methods follow the reference runs, and those
of other libraries follow docs/peer_runs.csv.
The headlines take recall, roots and fits from the manual's tables, which stand beside their method.
"""

import html
import re
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import pandas as pd

from niche_lib import methods
from niche_lib.chapters.claim import VERDICTS
from niche_lib.chapters.reproduce import CHAPTER_OF, sum_up
from niche_lib.course.project import reference_runs
from niche_lib.evaluation import mean
from niche_lib.problems.cec2013 import rules

DOCS = Path(__file__).resolve().parents[1] / "docs"
CEC = DOCS.parent / "niche_lib/chapters/ch07_putting_it_together/cec2013.csv"
HEADLINES = DOCS / "headlines.md"
PEERS = {
    "pycma": "pycma",
    "pynmmso": "pynmmso",
    "SciPy L-BFGS-B": "scipy",
    "pymoo NicheGA": "pymoo",
}


def read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def markdown_table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def summary_table(claims: pd.DataFrame) -> str:
    rows = [
        [row.statement, row.verdict, f"{row.reproduced} of {row.checked}" if row.checked else ""]
        for row in claims.itertuples()
    ]
    return markdown_table(["Claim", "Verdict", "Rows that hold"], rows)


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
        f"{markdown_table(header, map(line, own.itertuples()))}\n\n</details>"
        for statement, own in rows.groupby("statement", sort=False)
    ]
    notes = "\n".join(f"{number}. {text}" for number, text in enumerate(readings, 1))
    return "\n\n".join([*parts, "Readings:", notes])


def runs_of(name: str) -> pd.DataFrame:
    """The saved runs of one of our methods or of another library, with problems by number."""
    if name in PEERS:
        runs = pd.read_csv(DOCS / "peer_runs.csv").rename(columns={"cpu_s": "seconds"})
        return runs[runs["method"] == PEERS[name]]
    runs = reference_runs(name)
    return runs.assign(problem=runs["problem"].str.removeprefix("cec2013_").astype(int))


def by_problem() -> str:
    ratios = {
        name: runs_of(name).groupby("problem")["peak_ratio"].mean() for name in ["auto", *PEERS]
    }
    rows = [
        [number, rules(number).title, len(rules(number).bounds), rules(number).n_optima]
        + [f"{ratio:.2f}".removesuffix(".00") for ratio in own]
        for number, own in pd.DataFrame(ratios).iterrows()
    ]
    names = [name.split()[0] for name in ratios]
    return markdown_table(["#", "Function", "Dims", "Optima", *names], rows)


def league() -> pd.DataFrame:
    table = read(CEC).set_index("method")
    for name in table.index.intersection([*methods.names(), *PEERS]):
        runs = runs_of(name).groupby("seed")
        ratio, f1 = (f"{mean(runs[measure].mean()):.3f}" for measure in ("peak_ratio", "f1"))
        seconds = f"{runs['seconds'].sum().mean():.0f}"
        figures = [str(len(runs)), ratio, f1 if name == "auto" else "", seconds]
        table.loc[name, ["runs", "peak_ratio", "f1", "cpu_s"]] = figures
    order = table["peak_ratio"].mask(table.index == "auto", "1")  # ours leads the table
    return table.loc[order.sort_values(ascending=False, kind="stable").index].reset_index()


def measured(page: str, column: str) -> list[dict[str, str]]:
    """The rows of the table on that page of the manual that has this column."""
    for table in re.findall(r"(?m)(?:^\|.*\n)+", (DOCS / page).read_text(encoding="utf-8")):
        header, _, *rows = (re.split(r"\s*\|\s*", line)[1:-1] for line in table.splitlines())
        if column in header:
            return [dict(zip(header, row, strict=True)) for row in rows]
    raise LookupError(f"The headlines need a table with the column {column!r} in docs/{page}.")


def headlines(claims: pd.DataFrame) -> str:
    """A bare list with no links, so that the README and the book's front page can both show it."""
    scores = read(CEC).set_index("method")
    ratio = scores["peak_ratio"].str.split().str[0].astype(float)
    others = scores[~scores.index.isin(methods.names())]
    ran = others["cpu_s"] != ""  # a published score has no time of ours
    record, peer = ratio[others.index[~ran]].max(), ratio[others.index[ran]].max()
    (every,) = measured("default-method.md", "Runs with a false row")
    (unswapped,) = measured("default-method.md", "Peak ratio without swaps")
    _, unseen = measured("default-method.md", "Worst problem")
    roots, scipy_roots = measured("roots-and-fits.md", "Roots found")
    fits, scipy_fits = measured("roots-and-fits.md", "Fits reached")
    held, partly, failed, unchecked = ((claims["verdict"] == each).sum() for each in VERDICTS)
    return (
        "- On the CEC 2013 niching suite, the default method's mean peak ratio (the share of the\n"
        f"  global optima found) is **{ratio['auto']:.3f}** over {scores['runs']['auto']} runs."
        f" The record is {record:.3f}, and the best other\n"
        f"  Python library that we ran scores {peer:.3f}. That suite guided the design. Without the\n"
        "  guesses that swap coordinates, which suit its grids, the figure is"
        f" {unswapped['Peak ratio without swaps'].split()[0]}.\n"
        f"- On {unseen['Problems']} turned and stretched problems of ours that it was never tuned on,"
        f" it is {unseen['Mean peak ratio'].split()[0]}.\n"
        f"- Asked for every local optimum of {every['Functions']} smooth functions in"
        f" {every['Dimensions']} dimensions, it finds {float(every['Mean recall']):.1%} of\n"
        f"  them. It lists a false one in {every['Runs with a false row']} of {every['Runs']}"
        " runs.\n"
        f"- On average `find_roots` finds {roots['Roots found']} of the {roots['Roots in all']}"
        f" roots of {roots['Systems']} published systems, and `find_fits`\n"
        f"  the certified fit in {fits['Fits reached']} of NIST's {fits['Regressions']}"
        f" regressions. SciPy from random starts finds {scipy_roots['Roots found']} and"
        f" {scipy_fits['Fits reached']}.\n"
        f"- Of {len(claims)} claims in the chapters' papers, {held} are reproduced, {partly} partly"
        f" and {failed} not; {unchecked} cannot be checked."
    )


@cache
def tables() -> dict[str, str]:
    rows = read(DOCS / "claims.csv")
    rows["counted"] = rows["counted"] == "True"
    claims, made, totals = sum_up(rows), {}, []
    for paper, own in claims.groupby("paper", sort=False):
        made[f"{paper}_summary"] = summary_table(own)
        made[paper] = full_tables(rows[rows["paper"] == paper])
        totals.append((f"[{paper}](papers/{paper}.md#claims)", own["verdict"]))
    made["totals"] = markdown_table(
        ["Paper", "Claims", *map(str.capitalize, VERDICTS)],
        [
            [name, len(verdicts), *((verdicts == each).sum() for each in VERDICTS)]
            for name, verdicts in [*totals, ("all", claims["verdict"])]
        ],
    )
    made["headlines"], made["cec2013_by_problem"] = headlines(claims), by_problem()
    header = ["Method", "Runs", "Peak ratio", "F1", "CPU s a run", "Note"]
    return {**made, "cec2013": markdown_table(header, read(CEC).to_numpy())}


def filled(page: Path) -> str:
    if page == HEADLINES:
        return tables()["headlines"] + "\n"
    return re.sub(
        r"<!-- table (\w+) -->.*?<!-- end -->",
        lambda found: f"<!-- table {found[1]} -->\n\n{tables()[found[1]]}\n\n<!-- end -->",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


def take_in(fresh: pd.DataFrame) -> None:
    rows = dict(list(read(DOCS / "claims.csv").groupby("paper"))) | dict(
        list(fresh.groupby("paper"))
    )
    merged = pd.concat(rows[paper] for paper in CHAPTER_OF)
    merged.to_csv(DOCS / "claims.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        take_in(read(Path(name)))
    league().to_csv(CEC, index=False, lineterminator="\n")
    for page in {HEADLINES, DOCS.parent / "README.md", *DOCS.rglob("*.md")}:
        page.write_text(filled(page), encoding="utf-8")
