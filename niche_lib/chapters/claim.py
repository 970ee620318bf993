"""What a claim is, and the one rule that judges them all."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from niche_lib.core import Floats
from niche_lib.evaluation.statistics import Estimate, difference, mean, rate

__all__ = ["Bound", "Claim", "Difference", "Experiment", "Mean", "Rate", "each_seed", "verdict"]

Row = Mapping[str, float]
Trials = Callable[[Sequence[int]], Iterable[Row]]

NEAR = 0.2
"""A figure outside our interval is partly reproduced if ours is within this share of it."""


@dataclass(frozen=True, eq=False)
class Experiment:
    """One of a paper's experiments. Claims that share it share its runs."""

    trials: Trials
    """Maps seeds to a row of measurements for each; NaN where a run has none to give."""
    runs: int
    """The paper's own number of runs, or ours where it states none or shows one run."""
    chunk: int = 5
    """How many seeds a worker takes at a time."""


def each_seed(trial: Callable[..., Row], *args: Any, **options: Any) -> Trials:
    """Trials that call ``trial(seed, *args, **options)`` for one seed after another."""
    return partial(_each_seed, trial, args, options)


def _each_seed(trial: Callable[..., Row], args: Any, options: Any, seeds: Sequence[int]) -> Any:
    return [trial(seed, *args, **options) for seed in seeds]


Rows = Mapping[Experiment, Sequence[Row]]


def _column(rows: Rows, experiment: Experiment, name: str) -> Floats:
    return np.array([row[name] for row in rows[experiment] if not math.isnan(row[name])], float)


@dataclass(frozen=True)
class Mean:
    """The mean of one measurement, over the runs that have it."""

    experiment: Experiment
    column: str

    @property
    def experiments(self) -> tuple[Experiment, ...]:
        """The experiments that must be run."""
        return (self.experiment,)

    def estimate(self, rows: Rows, as_repeat: bool) -> Estimate | None:
        """The figure, or ``None`` if too few runs give the measurement."""
        values = _column(rows, self.experiment, self.column)
        if len(values) < 2:
            return None
        theirs = self.experiment.runs * len(values) / len(rows[self.experiment])
        found = mean(values, repeat_of=math.ceil(theirs) if as_repeat else None)
        # Student's interval knows nothing of a count or a share being unable to go below zero.
        return found._replace(low=max(found.low, 0.0)) if values.min() >= 0 else found


@dataclass(frozen=True)
class Rate(Mean):
    """The percentage of runs in which one measurement is true."""

    def estimate(self, rows: Rows, as_repeat: bool) -> Estimate | None:
        """The percentage, with its interval."""
        values = _column(rows, self.experiment, self.column)
        share = rate(values, repeat_of=self.experiment.runs if as_repeat else None)
        return Estimate(*(100 * part for part in share))


@dataclass(frozen=True)
class Difference:
    """A measurement's mean in the first experiment, less its mean in the second."""

    first: Experiment
    second: Experiment
    column: str

    @property
    def experiments(self) -> tuple[Experiment, ...]:
        """The experiments that must be run."""
        return (self.first, self.second)

    def estimate(self, rows: Rows, as_repeat: bool) -> Estimate | None:
        """The difference, or ``None`` if too few runs give the measurement."""
        a, b = (_column(rows, experiment, self.column) for experiment in self.experiments)
        return difference(a, b) if min(len(a), len(b)) >= 2 else None


@dataclass(frozen=True)
class Bound:
    """A claim made in words, such as "more" or "most", as the side of a number it lies on."""

    above: float = -math.inf
    below: float = math.inf

    def __str__(self) -> str:
        sides = {">": self.above, "<": self.below}
        return " and ".join(f"{sign} {at:g}" for sign, at in sides.items() if math.isfinite(at))


@dataclass(frozen=True)
class Claim:
    """One statement of a paper, and how we measure it."""

    text: str
    """What is claimed, in our words and with its unit."""
    published: float | Bound | None
    """The paper's figure or bound; ``None`` where it gives neither."""
    reading: str
    """The reading that we ran or, if there is no ``measure``, why we can run none."""
    measure: Mean | Difference | None = None


def verdict(published: float | Bound | None, ours: Estimate | None) -> str:
    """The rule for every claim: is it borne out at 95%, and if not, is it near?

    A figure is borne out if it lies in our interval, and near if ours is within 20% of it.
    A bound is borne out if our whole interval keeps it, and near if our estimate does.

    >>> ours = Estimate(100, 95, 105)
    >>> [verdict(figure, ours) for figure in (104, 120, 130, Bound(above=98))]
    ['reproduced', 'partly', 'not reproduced', 'partly']
    """
    if published is None or ours is None:
        return "not checkable"
    if isinstance(published, Bound):
        borne_out = published.above < ours.low and ours.high < published.below
        near = published.above < ours.value < published.below
    else:
        borne_out = ours.low <= published <= ours.high
        near = abs(ours.value - published) <= NEAR * abs(published)
    return "reproduced" if borne_out else "partly" if near else "not reproduced"
