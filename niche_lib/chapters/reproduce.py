"""Running the experiments behind claims, and tabling the verdicts."""

import math
from collections.abc import Callable, Sequence

import pandas as pd
from IPython.display import display
from tqdm.auto import tqdm

from niche_lib.chapters.claim import Bound, Claim, Experiment, Row, Rows, Trials, judge, overall
from niche_lib.core.calls import check_workers
from niche_lib.core.settings import is_whole, unknown_name
from niche_lib.course.catalogue import part_of
from niche_lib.evaluation.statistics import Estimate
from niche_lib.evaluation.workers import on_this_machine

__all__ = ["check_claims", "claims_of", "show_claims", "sum_up"]

FIRST_SEED = 2_000_000
"""Claims are judged on the seeds from here up. Readings were chosen on seeds below it."""

CHAPTER_OF = {"spso": "01", "sequential_niche": "02", "asnpso": "03", "apso": "04", "dpna": "05"}
COLUMNS: tuple[str, ...] = (
    "paper",
    "claim",
    "published",
    "ours",
    "interval",
    "runs",
    "reading",
    "verdict",
)
COLUMNS += ("rule", "statement", "counted")


def claims_of(paper: str) -> Sequence[Claim]:
    """The claims of the paper whose method has this name."""
    if paper not in CHAPTER_OF:
        raise unknown_name("paper", paper, CHAPTER_OF)
    claims: Sequence[Claim] = part_of(CHAPTER_OF[paper], "claims").CLAIMS
    return claims


def check_claims(
    *papers: str,
    runs: int | None = None,
    only: Callable[[Claim], bool] | None = None,
    workers: int = 1,
    progress: bool = False,
) -> pd.DataFrame:
    """Rerun the claims of these papers, or of all five. Returns a row for each figure or bound.

    :param runs: At most this many runs of each experiment; by default the paper's own number.
    :param only: Keep the claims for which this is true.
    """
    check_workers(workers)
    if runs is not None and (not is_whole(runs) or runs < 2):
        raise ValueError(f"runs is {runs!r}: an interval needs a whole number of at least 2.")
    chosen = [
        (paper, claim)
        for paper in dict.fromkeys(papers or CHAPTER_OF)
        for claim in claims_of(paper)
        if only is None or only(claim)
    ]
    rows: dict[Experiment, list[Row]] = {
        experiment: []
        for _, claim in chosen
        if claim.measure
        for experiment in claim.measure.experiments
    }
    jobs = []
    for experiment in rows:
        seeds = range(FIRST_SEED, FIRST_SEED + min(runs or experiment.runs, experiment.runs))
        size = experiment.chunk
        jobs += [(experiment, seeds[i : i + size]) for i in range(0, len(seeds), size)]
    batches = [(place, experiment.trials, seeds) for place, (experiment, seeds) in enumerate(jobs)]
    answers = on_this_machine(_run, batches, workers)
    finished = dict(tqdm(answers, total=len(jobs), unit=" batches") if progress else answers)
    for place, (experiment, _) in enumerate(jobs):
        rows[experiment] += finished[place]
    return pd.DataFrame([(paper, *_judge(claim, rows)) for paper, claim in chosen], columns=COLUMNS)


def sum_up(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each claim in a table from ``check_claims``, with how many of its rows hold."""
    claims = table[table["counted"]].groupby(["paper", "statement"], sort=False)["verdict"]
    return claims.agg(
        verdict=overall,
        reproduced=lambda rows: (rows == "reproduced").sum(),
        checked=lambda rows: (rows != "not checkable").sum(),
    ).reset_index()


def show_claims(table: pd.DataFrame) -> None:
    """Display rows from ``check_claims`` in full, each beside the paper's figure."""
    shown = table[["claim", "published", "ours", "interval", "verdict"]]
    page = shown.to_html(index=False, border=0, na_rep="", float_format="{:g}".format)
    # The plain form lists only the claims, so that it is the same on every machine.
    display({"text/html": page, "text/plain": "\n".join(shown["claim"])}, raw=True)


def _run(batch: tuple[int, Trials, range]) -> tuple[int, list[Row]]:
    place, trials, seeds = batch
    return place, list(trials(seeds))


def _rounded(ours: Estimate) -> Estimate:
    """Keep three digits of the interval's width. The verdict is reached before any rounding."""
    width = ours.high - ours.low
    decimals = 2 - math.floor(math.log10(width)) if width > 1e-9 else 4
    return Estimate(*(round(part, max(0, min(decimals, 4))) + 0.0 for part in ours))


def _judge(claim: Claim, rows: Rows) -> tuple[object, ...]:
    published, measure = claim.published, claim.measure
    is_figure = published is not None and not isinstance(published, Bound)
    ours = measure.estimate(rows, as_repeat=is_figure) if measure else None
    shown = _rounded(ours) if ours else None
    return (
        claim.text,
        "" if published is None else f"{published:g}" if is_figure else str(published),
        shown.value if shown else float("nan"),
        f"{shown.low:g} to {shown.high:g}" if shown else "",
        len(rows[measure.experiments[0]]) if measure else 0,
        claim.reading,
        *judge(published, ours, claim.better),
        claim.statement or claim.text,
        not claim.aside,
    )
