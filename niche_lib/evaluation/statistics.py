"""From runs to conclusions: estimates with 95% intervals, summaries of a table, and tests."""

import itertools
import math
import warnings
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from niche_lib.core import Floats
from niche_lib.core.settings import unknown_name

if TYPE_CHECKING:
    import pandas as pd

_Z = 1.959963984540054  # the normal distribution's 97.5% point
_SHARES = ("peak_ratio", "precision", "f1")


class Estimate(NamedTuple):
    """A measured figure and its 95% interval."""

    value: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        spec = spec or ".4g"
        return f"{self.value:{spec}} ({self.low:{spec}} to {self.high:{spec}})"

    def __str__(self) -> str:
        return format(self)


def rate(successes: ArrayLike, *, repeat_of: int | None = None) -> Estimate:
    """The share of runs that succeed, with Wilson's interval.

    With ``repeat_of``, the interval is for the figure that someone else would get from that many
    runs, so it holds their luck as well as ours.

    >>> print(f"{rate([True] * 28 + [False] * 2):.0%}")
    93% (79% to 98%)
    """
    samples = _samples(successes, at_least=1)
    if not np.isin(samples, (0, 1)).all():
        raise ValueError("A rate needs true or false for each run: use mean() for other numbers.")
    share, n = float(samples.mean()), _effective_runs(len(samples), repeat_of)
    centre = (share + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    half = _Z * math.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
    return Estimate(share, centre - half if share > 0 else 0.0, centre + half if share < 1 else 1.0)


def mean(values: ArrayLike, *, repeat_of: int | None = None) -> Estimate:
    """The mean, with Student's t interval. ``repeat_of`` is as for ``rate``.

    >>> print(f"{mean([1, 2, 3, 4, 5]):.2f}")
    3.00 (1.04 to 4.96)
    """
    from scipy.special import stdtrit

    samples = _samples(values, at_least=2)
    variance = samples.var(ddof=1) / _effective_runs(len(samples), repeat_of)
    value, half = samples.mean(), stdtrit(len(samples) - 1, 0.975) * math.sqrt(variance)
    return Estimate(float(value), float(value - half), float(value + half))


def difference(first: ArrayLike, second: ArrayLike) -> Estimate:
    """The mean of ``first`` less the mean of ``second``, with Welch's interval."""
    from scipy.stats import ttest_ind

    a, b = _samples(first, at_least=2), _samples(second, at_least=2)
    value = float(a.mean() - b.mean())
    with warnings.catch_warnings(action="ignore"):  # SciPy warns when all of a sample are equal
        interval = ttest_ind(a, b, equal_var=False).confidence_interval()
    low, high = np.nan_to_num(interval, nan=value).tolist()  # no spread at all gives NaN
    return Estimate(value, low, high)


def _effective_runs(ours: int, theirs: int | None) -> float:
    return ours if theirs is None else 1 / (1 / ours + 1 / theirs)


def _samples(values: ArrayLike, at_least: int) -> Floats:
    samples = np.asarray(values, dtype=float)
    if samples.ndim != 1 or len(samples) < at_least or not np.isfinite(samples).all():
        raise ValueError(
            f"An interval needs a flat list of {at_least} or more finite numbers, "
            f"not {samples!r:.100}."
        )
    return samples


def summarise(
    table: "pd.DataFrame",
    measure: str = "peak_ratio",
    by: tuple[str, ...] = ("problem", "max_evals", "method"),
) -> "pd.DataFrame":
    """The ``mean`` of a measure in each group of runs, with its 95% interval, ``low`` to ``high``.

    The interval is Wilson's for ``success`` and Student's otherwise; one run alone has none.
    """
    import pandas as pd

    _check_columns(table, measure, *by)
    rows = []
    for group, values in table.groupby(list(by), sort=False)[measure]:
        if measure == "success":
            estimate = rate(values)
        else:
            estimate = mean(values) if len(values) > 1 else Estimate(values.mean(), *[math.nan] * 2)
        limits = (0, 1) if measure in _SHARES else (-math.inf, math.inf)
        rows.append((*group, len(values), *np.clip(estimate, *limits)))
    return pd.DataFrame(rows, columns=[*by, "runs", "mean", "low", "high"])


def holm(p_values: ArrayLike) -> Floats:
    """Raise p-values so that, if those below 0.05 are believed, all are right 95% of the time.

    The smallest of k is multiplied by k, the next by k - 1, and so on (Holm's method).

    >>> holm([0.01, 0.04, 0.03]).round(2).tolist()
    [0.03, 0.06, 0.06]
    """
    p = np.asarray(p_values, dtype=float)
    if p.ndim != 1 or not ((p >= 0) & (p <= 1)).all():
        raise ValueError(f"p_values is {p!r:.100}: give a flat list of numbers from 0 to 1.")
    order = np.argsort(p)
    raised = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(raised, 1)[np.argsort(order)]


def compare(table: "pd.DataFrame", measure: str = "peak_ratio") -> "pd.DataFrame":
    """Test every pair of methods on each problem and budget. Returns a row for each pair.

    ``difference`` is the mean of ``first`` less that of ``second``. ``p`` is from the two-sided
    Mann-Whitney test, and ``p_holm`` corrects it for all the rows of the answer together.
    ``higher`` names the method that tends to score higher where ``p_holm`` is below 0.05, and is
    empty elsewhere.
    """
    import pandas as pd
    from scipy.stats import mannwhitneyu

    _check_columns(table, measure, "problem", "max_evals", "method")
    rows = []
    for group, runs in table.groupby(["problem", "max_evals"], sort=False):
        samples = {
            name: each.to_numpy() for name, each in runs.groupby("method", sort=False)[measure]
        }
        for (first, a), (second, b) in itertools.combinations(samples.items(), 2):
            wins, p = mannwhitneyu(a, b) if np.ptp(np.r_[a, b]) else (0, 1.0)
            higher = first if wins > len(a) * len(b) / 2 else second
            rows.append((*group, first, second, a.mean() - b.mean(), p, higher))
    if not rows:
        raise ValueError(
            "There is nothing to compare: no two methods share a problem and a budget."
        )
    columns = ["problem", "max_evals", "first", "second", "difference", "p", "higher"]
    pairs = pd.DataFrame(rows, columns=columns)
    pairs.insert(len(columns) - 1, "p_holm", holm(pairs["p"]))
    return pairs.assign(higher=pairs["higher"].where(pairs["p_holm"] < 0.05, ""))


def _check_columns(table: "pd.DataFrame", measure: str, *groups: str) -> None:
    for name in (measure, *groups):
        if name not in table.columns:
            raise unknown_name("column", name, map(str, table.columns))
        if table[name].isna().any():
            raise ValueError(f"The column {name!r} has gaps: fill them, or drop those rows.")
    if table[measure].dtype.kind not in "iuf":
        raise ValueError(f"The column {measure!r} does not hold numbers: try 'peak_ratio'.")
    for name in ("settings", "scoring", "fingerprint"):
        if {name, "problem", "method"} <= {*table.columns} and name not in groups:
            kinds = table.groupby(["problem", "method"])[name].nunique()
            if kinds.max() > 1:
                raise ValueError(
                    f"The runs of {kinds.idxmax()} differ in {name}: give each kind its own name."
                )
    for sentence in mixed_versions(table):
        warnings.warn(sentence, stacklevel=3)


def mixed_versions(table: "pd.DataFrame") -> list[str]:
    """A sentence for each method whose runs were made by more than one version of the library."""
    if not {"method", "library"} <= {*table.columns}:
        return []
    sentences = []
    for method, versions in table.groupby("method", sort=False)["library"]:
        if len(counts := versions.value_counts(sort=False)) > 1:
            parts = ", ".join(f"{count} by {version}" for version, count in counts.items())
            sentences.append(
                f"The runs of {method} come from {len(counts)} versions ({parts}). "
                "If the method changed between them, make its runs again in a new file."
            )
    return sentences
