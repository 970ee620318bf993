"""Set your runs on CEC 2013 beside the course's methods, and write the tables of a report.

Make the runs with: niche benchmark --problems cec2013 --methods mine.py:NAME --out runs.csv
"""

import argparse
import warnings
from pathlib import Path

__all__: list[str] = []


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="RUNS", help="with none, the course's methods alone")
    add("--against", metavar="A,B", help="only these of the course's methods, such as spso,auto")
    add("--out", type=Path, default="report", metavar="DIR", help="where the report goes (report)")


def run(args: argparse.Namespace) -> int:
    from niche_lib.course.project import Standings, report

    against = None if args.against is None else args.against.replace(",", " ").split()
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", UserWarning)
        standings = Standings(*args.files, against=against)
    folder = report.write_report(standings, args.out)
    ranks = report.ranks_section(standings)
    said = [str(each.message) for each in warned if each.category is UserWarning]
    print(report.markdown_table(ranks.rows), ranks.text, *said, *standings.notes, sep="\n\n")
    print(f"\nIn {folder}: {', '.join(report.FILES)}.")
    return 0
