"""Write the headline figures, the tables behind them and chapter 7's scores, from the saved runs.

Usage: python tools/build_tables.py [FRESH.csv ...]

FRESH.csv, from `niche reproduce --papers NAME`, first replaces that paper's rows in docs/claims.csv.
The commands that save the other runs are under "Measuring again" in docs/default-method.md.
"""

import sys
from pathlib import Path

import pandas as pd
from manual_tables import cec, claims, generated, optima, residuals
from manual_tables.markdown import fill, paragraph
from manual_tables.runs import RESULTS, ROOT, saved

HEADLINES = ROOT / "docs/headlines.md"
CHAPTER_SCORES = ROOT / "niche_lib/chapters/ch07_putting_it_together/cec2013.csv"


def files() -> dict[Path, str]:
    """What each file that shows a saved figure should hold."""
    verdicts, suite, entries = claims.read(claims.FILE), cec.saved_runs(), cec.published()
    funnels = {"Design": saved("design"), "Validation": saved("validation")}
    funnels["Validation, by RR-CMA-ES"] = saved("validation_rr_cma")
    made, made_roots, speed = (
        pd.read_csv(RESULTS / f"{name}.csv") for name in ("generated", "generated_roots", "speed")
    )
    smooth, roots, fits = saved("all_optima"), saved("roots"), saved("fits")
    # A bare list with no links, so that the README and the book's front page can both show it.
    headlines = [
        cec.headline(suite, entries),
        optima.funnels_headline(funnels["Validation"]),
        optima.recall_headline(smooth),
        residuals.headline(roots, fits),
        claims.headline(verdicts),
    ]
    blocks = {
        "headlines": "\n".join(paragraph(f"- {line}", indent="  ") for line in headlines),
        **cec.blocks(suite, entries),
        "funnels": optima.funnels_table(funnels),
        "recall": optima.recall_tables(smooth),
        "truth": generated.truth(made, "optima"),
        "yields": generated.yields(made),
        "truth_of_roots": generated.truth(made_roots, "roots"),
        "yields_of_roots": generated.yields(made_roots[made_roots["variables"] <= 10]),
        "speed": generated.speed(speed),
        "roots": residuals.roots_table(roots),
        "missed_roots": residuals.missed_roots(saved("more_roots")),
        "fits": residuals.fits_table(fits),
        **claims.blocks(verdicts),
    }
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("docs/papers/*.md")]
    return {page: fill(page.read_text(encoding="utf-8"), blocks) for page in pages} | {
        HEADLINES: blocks["headlines"] + "\n",
        CHAPTER_SCORES: cec.league(suite, entries).to_csv(index=False, lineterminator="\n"),
    }


def main(fresh: list[str]) -> None:
    for name in fresh:
        rows = claims.replace_papers(claims.read(claims.FILE), claims.read(Path(name)))
        rows.to_csv(claims.FILE, index=False, lineterminator="\n")
    for path, text in files().items():
        path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
