"""The scores on the CEC 2013 suite: the course's methods, other libraries, and competition entries."""

from collections.abc import Mapping

import pandas as pd

from manual_tables.markdown import table
from manual_tables.runs import RESULTS, ROOT, saved, score, total, whole
from niche_lib.course.project import reference_runs
from niche_lib.problems.cec2013 import rules

PROBLEMS = range(1, 21)
OURS = {
    "auto": '`target="global"`',
    "spso": "chapter 1",
    "sequential_niche": "chapter 2",
    "asnpso": "chapter 3",
    "apso": "chapter 4",
    "dpna": "chapter 5",
}
PEERS = {
    "pycma": "random restarts with a first step of 0.05 of the box",
    "pynmmso": "as it comes",
    "SciPy L-BFGS-B": "from random points",
    "pymoo NicheGA": "population 100",
}
Runs = Mapping[str, pd.DataFrame]  # by method


def published() -> pd.DataFrame:
    return pd.read_csv(RESULTS / "published.csv", dtype={"note": str}, keep_default_na=False)


def saved_runs() -> Runs:
    """The runs of our methods, of other libraries, and of ``no_swaps``, with problems by number."""
    runs = {"no_swaps": saved("no_swaps")}
    for name in OURS:
        own = reference_runs(name).rename(columns={"seconds": "cpu_s"})
        runs[name] = own.assign(problem=own["problem"].str.removeprefix("cec2013_").astype(int))
    peers = pd.read_csv(ROOT / "docs/peer_runs.csv")
    for name in PEERS:
        runs[name] = peers[peers["method"] == name.split()[0].lower()]
    for name, own in runs.items():
        if set(whole(own, name)["problem"]) != set(PROBLEMS):
            raise ValueError(f"The runs of {name} lack some problems of the suite: run it again.")
    return runs


def league(runs: Runs, entries: pd.DataFrame) -> pd.DataFrame:
    """A row of text for each method, with the highest peak ratio first."""
    ranked = [
        (
            row.peak_ratio,
            row.method,
            row.runs,
            f"{row.peak_ratio:.3f}",
            f"{row.f1:.3f}",
            "",
            row.note,
        )
        for row in entries.itertuples()
    ]
    for name, note in (OURS | PEERS).items():
        own, ratio = runs[name], score(runs[name], "peak_ratio")
        f1 = f"{score(own, 'f1'):.3f}" if name == "auto" else ""  # the rest list local optima too
        figures = own["seed"].nunique(), f"{ratio:.3f}", f1, f"{total(own, 'cpu_s'):.0f}"
        ranked.append((ratio.value, name, *figures, note))
    rows = pd.DataFrame(
        ranked, columns=["key", "method", "runs", "peak_ratio", "f1", "cpu_s", "note"]
    )
    return rows.sort_values("key", ascending=False, kind="stable").drop(columns="key")


def by_problem(runs: Runs) -> str:
    ratios = {name: runs[name].groupby("problem")["peak_ratio"].mean() for name in ["auto", *PEERS]}
    rows = [
        [number, rules(number).title, len(rules(number).bounds), rules(number).n_optima]
        + [f"{ratio:.2f}".removesuffix(".00") for ratio in own]
        for number, own in pd.DataFrame(ratios).iterrows()
    ]
    names = [name.split()[0] for name in ratios]
    return table(["#", "Function", "Dims", "Optima", *names], rows)


def blocks(runs: Runs, entries: pd.DataFrame) -> dict[str, str]:
    header = ["Method", "Runs", "Peak ratio", "F1", "CPU s a run", "Note"]
    own = runs["no_swaps"]
    unswapped = own["seed"].nunique(), f"{score(own, 'peak_ratio'):.3f}", f"{score(own, 'f1'):.3f}"
    return {
        "cec2013": table(header, league(runs, entries).to_numpy()),
        "cec2013_by_problem": by_problem(runs),
        "no_swaps": table(["Runs", "Peak ratio without swaps", "F1"], [unswapped]),
    }


def headline(runs: Runs, entries: pd.DataFrame) -> str:
    ratio = {name: score(own, "peak_ratio").value for name, own in runs.items()}
    return (
        "On the CEC 2013 niching suite, the default method's mean peak ratio (the share of the"
        f" global optima found) is **{ratio['auto']:.3f}** over {runs['auto']['seed'].nunique()}"
        f" runs. The record is {entries['peak_ratio'].max():.3f}, and the best other Python library"
        f" that we ran scores {max(ratio[name] for name in PEERS):.3f}. That suite guided the"
        " design. Without the guesses that swap coordinates, which suit its grids, the figure is"
        f" {ratio['no_swaps']:.3f} over {runs['no_swaps']['seed'].nunique()} runs."
    )
