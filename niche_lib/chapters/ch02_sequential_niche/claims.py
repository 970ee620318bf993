"""The claims of Boryczka and Kłosowicz: Tables 2 to 6, and the conclusions drawn from them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from niche_lib import problems
from niche_lib.chapters.ch02_sequential_niche.lockstep import run_in_lockstep
from niche_lib.chapters.claim import Better, Bound, Claim, Difference, Experiment, Mean, Rate, Row
from niche_lib.core import Floats, Ints, Problem

__all__ = ["CLAIMS", "FUNCTIONS", "PUBLISHED", "TRIES", "measures"]

TRIES = (1, 5, 10, 25, 50)

FUNCTIONS = {
    "Φ1": (problems.sine_cosine, "phi1"),
    "Φ2": (problems.hollow_sine_cosine, "phi2"),
    "Φ3": (problems.tight_foxholes, "phi3"),
    "Φ4": (problems.scattered_foxholes, "phi4"),  # a substitute
    "Φ5": (problems.rastrigin_peaks, "phi5"),
}
"""Each of the paper's functions, and the preset that holds its p and r."""

PUBLISHED: dict[str, dict[str, tuple[float | None, ...]]] = {
    "Φ1": {
        "EN": (6.205, 1.59, 0.565, 0.115, 0.005),
        "AMI": (12.7, 69.0, 88.7, 99.7, 99.9),
        "SAMI": (16.7525, 17.9133, 18.21, 18.4029, 18.4789),
        "CT": (19.1051, 19.321, 19.4919, 19.7027, 19.9584),
    },
    "Φ2": {
        "EN": (8.0143, 4.2571, 3.8714, 3.4929, 3.6571),
        "AMI": (10.0, 45.0, 49.9, 54.0, 51.3),
        "SAMI": (10.9258, 11.558, 11.5826, 11.6191, 11.5568),
        "CT": (18.8044, 18.9745, 20.1765, 20.1027, 20.8812),
    },
    "Φ3": {
        "EN": (3.664, 0.448, 0.072, 0.0, 0.0),
        "AMI": (25.5, 88.8, 98.2, 100.0, 100.0),
        "SAMI": (9245.32, 11039.8, 11429.5, 11614.3, 11677.3),
        "CT": (17.1873, 17.1942, 17.2389, 17.352, 17.4905),
    },
    "Φ4": {
        "EN": (27.56, 25.18, 25.23, 25.62, 25.25),
        "AMI": (0.5, 0.0, 0.1, 0.2, 0.1),
        "SAMI": (4785.95, None, 4791.07, 4787.67, 4793.29),
        "CT": (14.3821, 11.8866, 11.6236, 11.4703, 11.5794),
    },
    "Φ5": {
        "EN": (3.7938, 0.7188, 0.4125, 0.3813, 0.4188),
        "AMI": (44.7, 88.7, 93.4, 94.0, 93.3),
        "SAMI": (619.973, 635.142, 637.885, 638.38, 638.521),
        "CT": (20.4765, 20.4821, 20.6034, 20.5782, 20.4274),
    },
}
"""Tables 2 to 6: for each function and measure, a figure for each of ``TRIES``."""

_MEANING = {
    "EN": "niches left empty (EN, %)",
    "AMI": "runs that occupy every niche (AMI, %)",
    "SAMI": "sum of values in those runs (SAMI)",
    "CT": "generations for each GA (CT)",
}
_BETTER: dict[str, Better] = {"EN": "lower", "AMI": "higher", "SAMI": "higher", "CT": "lower"}


def measures(problem: Problem, winners: Floats, generations: Ints) -> dict[str, Floats]:
    """The paper's four measures for each run of ``run_in_lockstep``, and one more.

    A winner occupies the niche of its nearest wanted peak, however far off that is. SAMI is NaN
    where a niche is empty, and so is "late lead": how much more of their peaks' height the later
    half of the winners reach than the earlier half.
    """
    peaks, half = problem.wanted, winners.shape[1] // 2
    nearest = np.linalg.norm(winners[:, :, None] - peaks.x, axis=3).argmin(axis=2)
    empty = ~(nearest[:, :, None] == np.arange(len(peaks))).any(axis=1)
    complete = ~empty.any(axis=1)
    values = problem(winners.reshape(-1, problem.n_dims)).reshape(nearest.shape)
    shortfall = peaks.fun[nearest] - values
    lead = shortfall[:, :half].sum(axis=1) - shortfall[:, -half:].sum(axis=1)
    return {
        "EN": 100 * empty.mean(axis=1),
        "AMI": complete.astype(float),
        "SAMI": np.where(complete, values.sum(axis=1), np.nan),
        "CT": generations.mean(axis=1),
        "late lead": np.where(complete, lead, np.nan),
    }


def _trials(name: str, tries: Sequence[int], seeds: Sequence[int], **options: Any) -> list[Row]:
    """A row holds one run at each T, as "EN 5", and the changes between them, as "EN 1 to 5".

    The seeds of a chunk start one stream together, and chunks are the same for any ``workers``.
    """
    problem, preset = FUNCTIONS[name]
    columns = {}
    for t in tries:
        runs = run_in_lockstep(problem, len(seeds), [t, *seeds], preset, tries=t, **options)
        for key, values in measures(problem, *runs).items():
            columns[f"{key} {t}"] = values
            for smaller in tries[: tries.index(t)]:
                change = values - columns[f"{key} {smaller}"]
                columns[f"{key} {smaller} to {t}"] = 100 * change if key == "AMI" else change
    return [{key: values[i] for key, values in columns.items()} for i in range(len(seeds))]


def _experiment(name: str, tries: Sequence[int], **options: Any) -> Experiment:
    return Experiment(partial(_trials, name, tries, **options), runs=1000, chunk=200)


_RUNS = {name: _experiment(name, (1, 25) if name == "Φ4" else TRIES) for name in FUNCTIONS}
_RECOVERED = ("Φ1", "Φ2", "Φ3", "Φ5")
_WORKING = "presets phi1 to phi5: record mean, best of the final generation, nearest peak"
_OTHER = "as in the preset literal: previous generation's mean, best ever, nearest peak"
_LOST = "Φ4 cannot be recovered: ten numbers are given for ten centres in the plane"
_SUBSTITUTE = "as the first, on a substitute for Φ4 with centres of our own"
_MORE = Bound(above=0)
_TABLE = {name: f"Table {n}: the figures for {name}" for n, name in enumerate(PUBLISHED, start=2)}


def _cell(name: str, key: str, t: int, runs: Experiment) -> Claim:
    """One figure of a table."""
    text, figure = f"{name}, T = {t}: {_MEANING[key]}", PUBLISHED[name][key][TRIES.index(t)]
    if name not in _RECOVERED:
        return Claim(text, figure, _LOST, statement=_TABLE[name])
    measure = (Rate if key == "AMI" else Mean)(runs, f"{key} {t}")
    return Claim(text, figure, _WORKING, measure, _TABLE[name], _BETTER[key])


def _tables() -> Iterator[Claim]:
    for name in PUBLISHED:
        cells = (_cell(name, key, t, _RUNS[name]) for key in _MEANING for t in TRIES)
        yield from (cell for cell in cells if cell.published is not None)


def _second_readings() -> Iterator[Claim]:
    misprint = _cell("Φ1", "AMI", 25, _RUNS["Φ1"])
    text = f"{misprint.text}, if 99.7 is a misprint"
    yield replace(misprint, text=text, published=97.7, aside=True)
    for name in ("Φ1", "Φ2"):  # one regular landscape and one not: this reading is slow
        runs = _experiment(name, (1, 25), better_than="previous", winner="ever")
        for key, t in (("AMI", 1), ("AMI", 25), ("CT", 25)):
            cell = _cell(name, key, t, runs)
            yield replace(cell, text=f"Other reading, {cell.text}", reading=_OTHER, aside=True)


def _changes(statement: str, key: str, before: int, after: int, bound: Bound) -> Iterator[Claim]:
    """A row for each function: how a measure changes between two values of T."""
    for name in _RECOVERED:
        measure = Mean(_RUNS[name], f"{key} {before} to {after}")
        text = f"{name}: change in {key}, T = {before} to {after}"
        yield Claim(text, bound, _WORKING, measure, statement)


def _regular_gain_most() -> Iterator[Claim]:
    statement = "The gain depends on the landscape, and is greatest on regular ones"
    for name in ("Φ1", "Φ3", "Φ5"):
        text = f"Gain in AMI from T = 1 to 25: that on {name}, less that on"
        hollow, ours = (Difference(_RUNS[name], _RUNS[x], "AMI 1 to 25") for x in ("Φ2", "Φ4"))
        yield Claim(f"{text} Φ2", _MORE, _WORKING, hollow, statement)
        yield Claim(f"{text} Φ4", _MORE, _LOST, statement=statement)
        yield Claim(f"{text} our substitute", _MORE, _SUBSTITUTE, ours, statement, aside=True)


def _best_at_25() -> Iterator[Claim]:
    """The paper's own SAMI rises by up to 0.54% from T = 25 to 50, so it cannot mean "never higher".

    We read it as "50 gains nothing of note". Five points of AMI is about what two batches of 1,000
    runs can differ by through chance.
    """
    statement = "T = 25 is the best setting: more tries gain next to nothing"
    yield from _changes(statement, "AMI", 25, 50, Bound(below=5))
    for name, row in zip(_RECOVERED, _changes(statement, "SAMI", 25, 50, _MORE), strict=True):
        theirs = PUBLISHED[name]["SAMI"][TRIES.index(25)]
        assert theirs is not None
        one_percent = Bound(below=float(f"{theirs / 100:.3g}"))
        yield replace(row, text=f"{row.text} (the bound is 1% of SAMI)", published=one_percent)


def _conclusions() -> Iterator[Claim]:
    """Gains are judged at the T that the paper recommends, and the cost at every T."""
    statement = "Repetitions find more of the peaks (EN and AMI)"
    yield from _changes(statement, "EN", 1, 25, Bound(below=0))
    yield from _changes(statement, "AMI", 1, 25, _MORE)
    yield from _regular_gain_most()
    yield from _changes("Repetitions raise accuracy (SAMI)", "SAMI", 1, 25, _MORE)
    for row in _changes("Accuracy rises mainly in a run's late GAs", "late lead", 1, 25, _MORE):
        plain = "the later GAs' gain in height less the earlier GAs'"
        yield replace(row, text=row.text.replace("change in late lead", plain))
    yield from _best_at_25()
    for t in TRIES[1:]:
        yield from _changes("A GA needs at most two more generations", "CT", 1, t, Bound(below=2))


CLAIMS = (*_tables(), *_second_readings(), *_conclusions())
