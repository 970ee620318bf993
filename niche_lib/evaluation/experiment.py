"""Repeated runs: methods x problems x seeds, under one budget."""

import itertools
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from niche_lib.core import Problem
from niche_lib.core.calls import check_workers
from niche_lib.core.request import EVALS_PER_VARIABLE
from niche_lib.core.settings import is_whole
from niche_lib.evaluation import runs_file
from niche_lib.evaluation.entrants import enter, label_of, spell
from niche_lib.evaluation.own_file import source_of
from niche_lib.evaluation.runs_file import key, tidy
from niche_lib.evaluation.trial import Trial, describe, look_up, run
from niche_lib.evaluation.workers import on_cluster, on_this_machine

if TYPE_CHECKING:
    import pandas as pd

MAX_RUNS = 1_000_000
_MAX_WHOLE = 10**15  # a spreadsheet keeps 15 digits


def run_experiment(
    problems: str | Problem | Iterable[str | Problem],
    methods: str | Callable[..., Any] | Iterable[Any] | Mapping[str, Any],
    *,
    runs: int = 30,
    max_evals: int | Iterable[int] | None = None,
    first_seed: int = 0,
    tolerance: float | None = None,
    accuracy: float | None = None,
    workers: int = 1,
    scheduler: Any = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """Run every method on every problem with every seed. Returns a row for each run.

    A row is the score of ``find_optima(problem, method=method, max_evals=max_evals, rng=seed)``,
    so only its ``seconds`` can depend on the workers or on what else is run.

    :param problems: Names or ``Problem`` objects. "cec2013" stands for all twenty of that suite.
    :param methods: Names, with any settings after colons, as in ``"spso:radius=2"``; your
        own functions; or functions in files, as in ``"mine.py:crowding:population=50"``. Or a dict
        from a label to one of those, to a ``Method``, or to ``{"method": ..., **settings}``.
    :param runs: How many seeds, counting up from ``first_seed``.
    :param max_evals: The budget of every run, or several budgets to try in turn. By default the
        problem's own ``budget``, as CEC 2013's have, and otherwise 25,000 for each variable.
    :param tolerance: As for ``count_optima``.
    :param accuracy: As for ``count_optima``.
    :param workers: The number of processes, or -1 for one on every core.
    :param scheduler: Run on this Dask cluster instead: an address or a ``distributed.Client``.
    :param out: A CSV file that gets each row as it finishes. Runs that it holds are not repeated.
    :param progress: Show a progress bar. By default one appears in a terminal or a notebook.

    >>> table = run_experiment("himmelblau", ["grid", "pso"], runs=3, max_evals=3000)
    >>> table.groupby("method")["found"].mean().to_dict()
    {'grid': 4.0, 'pso': 1.0}
    """
    from tqdm.auto import tqdm

    check_workers(workers)
    if scheduler is not None and (workers != 1 or not scheduler):
        raise ValueError("Give either workers or the address of a scheduler, which has its own.")
    runs, first_seed = _whole("runs", runs, 1), _whole("first_seed", first_seed, 0)
    limits = {"tolerance": tolerance, "accuracy": accuracy}
    limits = {name: value for name, value in limits.items() if value is not None}
    trials = plan(problems, methods, range(first_seed, first_seed + runs), max_evals, limits)
    headings = {key(trial.heading): trial.heading for trial in trials}
    path = None if out is None else Path(out).expanduser()
    saved: Any = nullcontext({}) if path is None else runs_file.in_use(path, headings)
    with saved as rows:
        # Seed by seed, so that a faulty method shows at once and a half-done study is balanced.
        waiting = [trial for trial in trials if key(trial.heading) not in rows]
        waiting.sort(key=lambda trial: trial.heading["seed"])
        if scheduler and waiting:
            source = on_cluster(run, waiting, scheduler)
        else:
            source = on_this_machine(run, waiting, workers)
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        shown = waiting and (is_watched if progress is None else progress)
        bar = tqdm(total=len(trials), initial=len(rows), unit=" runs", disable=not shown)
        with bar, closing(source):
            for row in source:
                if path is not None:
                    runs_file.append(path, row)
                rows[key(row)] = row
                bar.update()
    return runs_file.as_table([rows[each] for each in headings])


def plan(
    problems: Any, methods: Any, seeds: range, max_evals: Any, limits: Mapping[str, Any]
) -> list[Trial]:
    """Every run, in the order of the table: by problem, method, budget and seed."""
    budgets = [
        n if n is None else _whole("max_evals", n, 1) for n in _listed("max_evals", max_evals)
    ]
    _refuse_repeats("max_evals", budgets)
    entrants, sources = _entrants(methods), _problems(problems)
    if (total := len(sources) * len(entrants) * len(budgets) * len(seeds)) > MAX_RUNS:
        raise ValueError(f"That makes {total:,} runs, and the limit is {MAX_RUNS:,}: split it up.")

    trials = []
    for source in sources:
        problem = look_up(source)
        described = describe(problem, limits)
        n_free = max(1, int(np.count_nonzero(problem.box.width)))
        for (label, (method, options)), budget in itertools.product(entrants.items(), budgets):
            if method == "auto" and problem.counts == "global":
                options = {"target": "global", **options}
            heading = described | {
                "method": label,
                "settings": spell(options if method == label else {"method": method, **options}),
                "max_evals": budget or problem.budget or EVALS_PER_VARIABLE * n_free,
            }
            trial = partial(Trial, source, limits, method, source_of(method)[0], options)
            trials += [trial(heading | {"seed": seed}) for seed in seeds]
    return trials


def _problems(given: Any) -> list[str | Problem]:
    chosen: list[str | Problem] = []
    for each in _listed("problems", given):
        if not isinstance(each, str | Problem):
            raise ValueError(f"problems holds {each!r:.100}: give a name or a Problem.")
        chosen += [f"cec2013_{n}" for n in range(1, 21)] if each == "cec2013" else [each]
    _refuse_repeats("problems", [tidy(look_up(each).name) for each in chosen])
    return chosen


def _entrants(given: Any) -> dict[str, tuple[Any, dict[str, Any]]]:
    """For each label, the method and its checked settings."""
    if isinstance(given, Mapping) and not callable(given.get("method")):
        labels, specs = list(given), _listed("methods", given.values())
        if not all(isinstance(label, str) for label in labels):
            raise ValueError(f"methods is {given!r:.200}: give a dict from a label to a method.")
    else:
        specs = [given] if isinstance(given, Mapping) else _listed("methods", given)
        short = [label_of(spec) for spec in specs]
        labels = [label_of(spec, with_folder=short.count(label_of(spec)) > 1) for spec in specs]
    labels = [tidy(label) for label in labels]
    _refuse_repeats("methods", labels, "If they differ, label them: {label: method, ...}.")
    return {label: enter(label, spec) for label, spec in zip(labels, specs, strict=True)}


def _listed(name: str, given: Any) -> list[Any]:
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items:
        raise ValueError(f"{name} is empty: give at least one.")
    return items


def _refuse_repeats(name: str, items: list[Any], advice: str = "Leave one out.") -> None:
    if repeated := [item for place, item in enumerate(items) if item in items[:place]]:
        raise ValueError(f"{name} holds {repeated[0]!r} twice. {advice}")


def _whole(name: str, value: Any, least: int) -> int:
    if isinstance(value, float) and value.is_integer():  # such as 1e5
        value = int(value)
    if not (is_whole(value) and least <= value < _MAX_WHOLE):
        raise ValueError(f"{name} is {value!r}: give a whole number from {least}, below 1e15.")
    return int(value)
