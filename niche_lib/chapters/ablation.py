"""The chart with which every chapter shows what each part of its method is worth."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from niche_lib import viz
from niche_lib.evaluation import Estimate, mean, rate

__all__ = ["plot_ablation"]

_MOST_DOTS = 30  # more single runs than this are a smear


def plot_ablation(panels: Mapping[str, Mapping[str, ArrayLike]]) -> Figure:
    """A panel for each measure, and in it a bar for each variant: its mean and 95% interval.

    ``panels[measure][variant]`` has a value for each run. True and false make a percentage.
    """
    n_rows = max(map(len, panels.values()))
    size = (7.2 if len(panels) == 1 else 8.4, 0.34 * n_rows + 1.2)
    fig, axes = viz.figure(len(panels), size=size, sharey=True)
    key = {}
    for ax, (measure, variants) in zip(np.ravel(axes), panels.items(), strict=True):
        runs = [np.asarray(each) for each in variants.values()]
        is_rate = all(each.dtype == bool for each in runs)
        estimate = rate if is_rate else mean
        estimates = [estimate(r) if len(r) > 1 else Estimate(*r.repeat(3)) for r in runs]
        value, low, high = np.transpose(estimates) * (100 if is_rate else 1)
        rows = np.arange(len(runs))
        key["mean"] = ax.barh(rows, value, 0.7, color=viz.COLORS["sky"])[0]
        key["95% interval"] = ax.hlines(rows, low, high, color=viz.COLORS["black"], linewidth=1.5)
        for row, each in enumerate(runs):
            if not is_rate and len(each) <= _MOST_DOTS:
                heights = row + np.linspace(-0.28, 0.28, len(each))
                (key["one run"],) = ax.plot(each, heights, ".", color="0.3", ms=4, clip_on=False)
        ax.set_yticks(rows, list(variants), parse_math=False)
        ax.set_xlabel(f"{measure} (% of runs)" if is_rate else measure, parse_math=False)
        ax.set(xlim=(0, 102 if is_rate else None), ylim=(n_rows - 0.4, -0.6))
        ax.locator_params(axis="x", nbins=5, integer=True)
    for label, artist in key.items():
        artist.set_label(label)
    viz.legend(fig, *key.values())
    return fig
