"""What the benchmarks share: their seeds, their options, and the saving of a row for each run.

The manual's figures are made from the files in ``results``. The commands that make those are under
"Measuring again" in docs/default-method.md.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from tqdm import tqdm

FIRST_SEED = 1001  # the default method was designed on seeds below 100
Row = dict[str, object]


def run_count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def file_to_write(text: str) -> Path:
    """Checked before the runs, so that a slip does not lose them."""
    path = Path(text)
    if path.is_dir() or not path.parent.is_dir():
        raise argparse.ArgumentTypeError(f"{text} must name a file in a folder that exists")
    return path


def options(description: str | None, runs: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--runs", type=run_count, default=runs)
    parser.add_argument("--out", type=file_to_write, help="a CSV file, to get a row for each run")
    return parser


def seeds(runs: int, first: int = FIRST_SEED) -> range:
    return range(first, first + runs)


def collect(rows: Iterable[Row], out: Path | None) -> pd.DataFrame:
    """Make the runs. The file is replaced only when all are done."""
    runs = pd.DataFrame(list(tqdm(rows, unit=" runs", leave=False, disable=None)))
    if out:
        runs.assign(format=1).round(6).to_csv(out, index=False, lineterminator="\n")
    return runs
