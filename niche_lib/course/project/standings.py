"""The tables of a comparison on the CEC 2013 suite."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from niche_lib.core.settings import unknown_name
from niche_lib.course.project.entries import BUDGETS, Source, comparable, gather, reference_runs
from niche_lib.course.project.ranks import LEVEL, Ranking, plot_ranking, rank
from niche_lib.evaluation import compare
from niche_lib.evaluation.runs_file import NOT_RECORDED
from niche_lib.evaluation.statistics import mixed_versions
from niche_lib.problems.cec2013 import ACCURACIES

ENOUGH_RUNS = 5
HEADINGS = [f"{accuracy:.0e}".replace("e-0", "e-") for accuracy in ACCURACIES]


class Standings:
    """Your runs on CEC 2013 beside the reference runs, on the problems that you have tried.

    :param runs: Tables from ``run_experiment``, or runs files. With none, the course's methods
        are compared with each other.
    :param against: The course's methods to compare with. By default, all.

    >>> Standings(against=["pso", "spso"]).ranking().mean_ranks.index.tolist()
    ['spso', 'pso']
    """

    def __init__(self, *runs: Source, against: str | Iterable[str] | None = None) -> None:
        table = reference_runs(against)
        self.yours: list[str] = []
        """The labels of your methods. One with the name of a rival has "(yours)" added."""
        self.notes: list[str] = []
        """What was left out, and what weakens the comparison."""
        if runs:
            yours, self.notes = comparable(gather(runs))
            labels, taken = yours["method"], {*yours["method"], *table["method"]}
            for name in set(labels) & set(table["method"]):
                label = name
                while label in taken:
                    label += " (yours)"
                labels = labels.replace(name, label)
            self.yours = list(labels.unique())
            rivals = table[table["problem"].isin(yours["problem"])]
            table = pd.concat([yours.assign(method=labels), rivals], ignore_index=True)
        if table["method"].nunique() < 2:
            raise ValueError("One method has nothing to be compared with: name another.")
        self.runs = table
        """Every run that is compared, yours first."""
        self.problems = [name for name in BUDGETS if name in set(table["problem"])]
        """The problems, in the suite's order."""
        self.notes += self._weaknesses()

    def _weaknesses(self) -> list[str]:
        notes = []
        if len(self.problems) < len(BUDGETS):
            notes.append(
                f"This covers only {len(self.problems)} of the suite's 20 problems, so its means "
                "cannot be set beside published ones."
            )
        counts = self.runs.groupby(["method", "problem"]).size()
        if counts.min() < ENOUGH_RUNS:
            notes.append(
                f"{counts.idxmin()[0]} has fewer than {ENOUGH_RUNS} runs on a problem, so even a "
                "large difference may count as a tie."
            )
        if (self.runs["by_accuracy"] == NOT_RECORDED).any():
            notes.append(
                "Runs that were first saved as niche-runs-1 hold only the mean over the five "
                "accuracies. Make them again, into a new file, to fill the gaps in the tables."
            )
        return notes + mixed_versions(self.runs)

    def by_problem(self, measure: str = "peak_ratio") -> pd.DataFrame:
        """The "peak_ratio" or "success_rate" of each method on each problem, at each accuracy.

        A run succeeds at an accuracy if it finds every global optimum to that accuracy.
        """
        if measure not in ("peak_ratio", "success_rate"):
            raise unknown_name("measure", measure, ("peak_ratio", "success_rate"))
        found = [
            [np.nan] * len(HEADINGS) if cell == NOT_RECORDED else cell.split("/")
            for cell in self.runs["by_accuracy"]
        ]
        shares = np.array(found, dtype=float) / self.runs[["wanted"]].to_numpy()
        each = pd.DataFrame(shares if measure == "peak_ratio" else shares // 1, columns=HEADINGS)
        table = _means(each, [self.runs["method"], self.runs["problem"]])
        return table.reindex(pd.MultiIndex.from_product([table.index.unique(0), self.problems]))

    def by_method(self, measure: str = "peak_ratio") -> pd.DataFrame:
        """The same, averaged over the problems, with the best-ranked method first."""
        table = self.by_problem(measure)
        means = _means(table, table.index.get_level_values(0))
        return means.loc[self.ranking().mean_ranks.index]

    def scores(self) -> pd.DataFrame:
        """Each method's peak ratio on each problem, averaged over runs and accuracies."""
        table = self.runs.pivot_table("peak_ratio", "problem", "method", sort=False)
        return table.loc[self.problems]

    def wins(self, method: str) -> pd.DataFrame:
        """On how many problems ``method`` wins, ties and loses against each of the others.

        A problem is a tie unless the runs' peak ratios differ at the 5% level in a two-sided
        Mann-Whitney test. As is usual in such tables, the level is not corrected for their number.
        """
        order = list(self.ranking().mean_ranks.index)
        if method not in order:
            raise unknown_name("method", method, order)
        counts = {}
        for rival in (name for name in order if name != method):
            pair = self.runs[self.runs["method"].isin([method, rival])]
            # Positive where the method's runs tend to be the higher, which is what the test asks.
            places = pair.groupby("problem")["peak_ratio"].rank()
            leads = places.groupby([pair["method"], pair["problem"]]).mean()
            sign = np.sign(leads[method] - leads[rival])
            tests = compare(pair.drop(columns="library"))  # the notes tell of mixed versions
            outcome = sign * (tests.set_index("problem")["p"] < LEVEL)
            counts[rival] = [int((outcome == each).sum()) for each in (1, 0, -1)]
        return pd.DataFrame.from_dict(counts, orient="index", columns=["win", "tie", "loss"])

    def ranking(self) -> Ranking:
        """Friedman's ``mean_ranks`` and ``p``, and Nemenyi's ``critical_difference``."""
        return rank(self.scores())

    def plot(self) -> Figure:
        """The critical-difference plot, with your methods as diamonds."""
        return plot_ranking(self.ranking(), self.yours)


def _means(table: pd.DataFrame, groups: object) -> pd.DataFrame:
    """A group with a gap has no mean, or it would stand for fewer runs than it claims."""
    gaps = table.isna().groupby(groups, sort=False).any()
    return table.groupby(groups, sort=False).mean().mask(gaps)
