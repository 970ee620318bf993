"""Rerun the claims of the five papers, and judge each by one statistical rule."""

import argparse
import os
from pathlib import Path

from niche_lib.files import parse_table, write_or_beside

__all__: list[str] = []


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, default=-1, help="processes (default: every core)")
    parser.add_argument("--out", type=Path, help="also write the table to this CSV file")
    parser.add_argument("--papers", default="", help="such as spso,dpna (default: all five)")
    parser.add_argument("--runs", type=int, help="a quick look, with at most this many runs each")


def run(args: argparse.Namespace) -> int:
    from niche_lib.chapters.claim import VERDICTS
    from niche_lib.chapters.reproduce import check_claims, sum_up

    if args.out is not None:
        _check_destination(args.out)
    papers = [name.strip() for name in args.papers.split(",") if name.strip()]
    table = check_claims(*papers, runs=args.runs, workers=args.workers, progress=True)
    claims = sum_up(table)
    if args.out is not None:  # before the printing, which a closed pipe would cut short
        # Format 2 adds its columns after those of format 1, which keep their places.
        table.insert(table.columns.get_loc("rule"), "format_version", 2)
        write_or_beside(args.out, table.to_csv(index=False, lineterminator="\n").encode())
    for (paper, statement), rows in table.groupby(["paper", "statement"], sort=False):
        print(f"\n{paper}: {statement}")
        for row in rows.itertuples():
            ours = f"ours {row.ours:g} ({row.interval}): {row.rule}; " if row.interval else ""
            print(f"  {row.verdict:<15} {row.claim}{'' if row.counted else ' (not counted)'}")
            print(f"{'':<18}published {row.published or 'no figure'}; {ours}{row.reading}")
    counts = ", ".join(f"{(claims['verdict'] == name).sum()} {name}" for name in VERDICTS)
    print(f"\n{len(claims)} claims: {counts}")
    return 0


def _check_destination(path: Path) -> None:
    """Fail now rather than after minutes of computing, and replace nothing but our own table."""
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"Cannot write {path}: name a file in a folder that you can write to.")
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as file:
            start = file.readline(1000)
        if not parse_table(start, path, lambda header, _: header[:2] == ["paper", "claim"]):
            raise ValueError(f"{path} exists and is not a table of claims: choose another name.")
