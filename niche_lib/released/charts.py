"""Chapters' pictures, with the arguments that they had when they were released."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from niche_lib import viz
from niche_lib.chapters.ablation import plot_ablation
from niche_lib.chapters.ch07_putting_it_together.retired import taboo_explorer

Table = Mapping[str, Any]


def spso_ablation(successes: Table) -> Figure:
    return plot_ablation(
        {
            title: {name: np.asarray(runs, bool) for name, runs in variants.items()}
            for title, variants in successes.items()
        }
    )


def sequential_niche_ablation(batches: Table) -> Figure:
    empty = {name: batch["EN"] for name, batch in batches.items()}
    complete = {name: np.asarray(batch["AMI"], bool) for name, batch in batches.items()}
    return plot_ablation({"empty niches (EN, %)": empty, "complete runs, AMI": complete})


def asnpso_ablation(found: Table, evaluations: Table) -> Figure:
    return plot_ablation({"peaks found": found, "evaluations": evaluations})


def apso_ablation(found: Table, total: int) -> Figure:
    return plot_ablation({f"minima found, of {total}": found})


def dpna_ablation(found: Table) -> Figure:
    return plot_ablation({"minima found": found})


def auto_ablation(found: Table) -> Figure:
    return plot_ablation(found)


def berth_explorer(problem: Any, climb: Any, radius_of_one: float) -> viz.Explorer:
    new = taboo_explorer(problem, climb, radius_of_one)
    slider = viz.slider("berth", 0.0, 1.2, 0.9, 0.1)
    return viz.Explorer(lambda berth: new.render(radius=berth), new.alt, berth=slider)
