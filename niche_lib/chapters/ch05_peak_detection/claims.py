"""The claims of Hua, Wu and Tian: Table 4.1, their other two functions, and their mechanisms."""

from functools import partial
from typing import Any

import numpy as np

from niche_lib import find_optima, problems
from niche_lib.chapters.claim import (
    Bound,
    Claim,
    Difference,
    Experiment,
    Mean,
    Rate,
    Row,
    each_seed,
)
from niche_lib.evaluation.counting import count_optima
from niche_lib.methods.dpna.probes import first_valley

__all__ = ["CLAIMS", "TABLE_4_1"]

TABLE_4_1 = {6: 53, 5: 27, 4: 16, 3: 4, 2: 0, 1: 0}
"""For each number of the camel's minima, in how many of the paper's 100 runs it was found."""

_WORKING = "working: 10 local samples at a uniform distance, life time 5"
_LITERAL = "literal: 10 local samples uniform in the circle, death at the first miss"


def _camel(seed: int, preset: str, **options: Any) -> Row:
    sizes: list[int] = []
    result = find_optima(
        problems.six_hump_camel,
        method="dpna",
        rng=seed,
        callback=lambda step: sizes.append(len(step.population)),
        preset=preset,
        **options,
    )
    found = count_optima(result, problems.six_hump_camel).found
    return {"found": found, "start": sizes[0]} | {str(k): found == k for k in TABLE_4_1}


def _shubert(seed: int, preset: str, **options: Any) -> Row:
    problem = problems.shubert_minima
    options |= {"preset": preset, "radius": 2, "iterations": 50}
    result = find_optima(problem, method="dpna", rng=seed, **options)
    return {
        "percent": 100 * count_optima(result, problem).peak_ratio,
        "suboptima": int((~problem.wanted.is_global).sum()),
        "global": int(problem.wanted.is_global.sum()),
    }


def _rosenbrock(seed: int) -> Row:
    result = find_optima(
        problems.rosenbrock_product, method="dpna", preset="paper_shubert", rng=seed
    )
    x, y = result.x.T
    on_line, at_point = np.abs(x - y + 4) < 0.1, np.hypot(x - 1, y - 1) < 0.1
    return {"both": bool(on_line.any() and at_point.any())}


def _random_probes(seed: int) -> Row:
    heights = np.random.default_rng(seed).random((1000, 5))
    row, t = np.nonzero(first_valley(heights))
    return {"true": 100 * np.mean(heights[row, t] < heights[row, [t - 1, t + 1]].min(axis=0))}


_working = Experiment(each_seed(_camel, "paper"), runs=100)
_literal = Experiment(each_seed(_camel, "literal"), runs=100)
# The paper shows one run of these, or none, so the numbers of runs are ours.
_shubert_working = Experiment(each_seed(_shubert, "paper"), runs=20, chunk=2)
_shubert_literal = Experiment(each_seed(_shubert, "literal"), runs=10, chunk=2)
_valleys = Experiment(each_seed(_rosenbrock), runs=30)
_probes = Experiment(each_seed(_random_probes), runs=10)


def _helps(text: str, **without: Any) -> tuple[Claim, Claim]:
    """A mechanism's gain on both functions. On the camel a full count can hide it."""
    camel = Experiment(each_seed(_camel, "paper", **without), runs=50)
    shubert = Experiment(each_seed(_shubert, "paper", **without), runs=10, chunk=2)
    gain = partial(Claim, published=Bound(above=0), reading=_WORKING)
    return (
        gain(f"{text} (camel: minima gained)", measure=Difference(_working, camel, "found")),
        gain(
            f"{text} (Shubert: % of minima gained)",
            measure=Difference(_shubert_working, shubert, "percent"),
        ),
    )


_MEAN = sum(k * runs for k, runs in TABLE_4_1.items()) / 100
_majority = partial(Claim, published=Bound(above=75))

CLAIMS = (
    *(
        Claim(
            f"Table 4.1: runs that find {k} of the 6 minima (%)",
            runs,
            _WORKING,
            Rate(_working, str(k)),
        )
        for k, runs in TABLE_4_1.items()
    ),
    Claim("Table 4.1: mean minima found", _MEAN, _WORKING, Mean(_working, "found")),
    Claim(
        "Table 4.1, literal reading: runs that find all 6 minima (%)",
        TABLE_4_1[6],
        _LITERAL,
        Rate(_literal, "6"),
    ),
    Claim(
        "Table 4.1, literal reading: mean minima found", _MEAN, _LITERAL, Mean(_literal, "found")
    ),
    Claim(
        "A camel run starts with about 2 individuals",
        2,
        "10 points drawn, then cleared",
        Mean(_working, "start"),
    ),
    Claim(
        "Shubert has over 100 suboptima",
        Bound(above=100),
        "interior minima that are not global, from a polished grid",
        Mean(_shubert_working, "suboptima"),
    ),
    Claim(
        "Shubert has 4 pairs of global optima (optima)",
        8,
        "global minima, from a polished grid",
        Mean(_shubert_working, "global"),
    ),
    _majority(
        "Shubert: 50 rounds find the great majority of the minima (%)",
        reading=f"{_WORKING}; a great majority is three in four",
        measure=Mean(_shubert_working, "percent"),
    ),
    _majority(
        "Shubert, literal reading: 50 rounds find the great majority of the minima (%)",
        reading=f"{_LITERAL}; a great majority is three in four",
        measure=Mean(_shubert_literal, "percent"),
    ),
    Claim(
        "Rosenbrock product: the great majority of the peaks are found",
        None,
        "no bounds are given, and a whole line of minima makes no finite count",
    ),
    Claim(
        "Rosenbrock product: it is effective there (% of runs that reach both attractors)",
        Bound(above=50),
        f"{_WORKING}; on our box of ±5, a point within 0.1 of (1, 1) and one of the line",
        Rate(_valleys, "both"),
    ),
    Claim(
        "The point at which the rank rule splits is below both neighbours (%)",
        100,
        "1,000 probes of random heights in each run",
        Mean(_probes, "true"),
    ),
    *_helps("Life time makes up for unlucky probes", lifetime=1),
    *_helps("The guard of Fig. 6 keeps little peaks", guard=False),
    *_helps("The shrinking of Fig. 7 keeps new individuals alive", protect_children=False),
)
