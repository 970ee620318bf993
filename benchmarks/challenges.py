"""How many students would get full marks by handing in a challenge's model answer.

    python benchmarks/challenges.py            every sheet
    python benchmarks/challenges.py 05 07      these sheets

Each id is marked by the master's own hidden tests. Tune a challenge on other ids than the default
ones, with ``--prefix``, and keep these for judging it.
"""

import argparse
import io
import os
import time
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from niche_cli.grading.masters.assignment import load_assignment
from niche_lib.course import Challenge
from niche_lib.course.sheet import GRADING_FLAG

SOURCES = Path(__file__).resolve().parents[1] / "solutions" / "src"


def model_answers(source: Path) -> tuple[dict[str, Any], dict[str, str]]:
    """What a master defines when all but its checks are run, and each task's hidden tests."""
    names: dict[str, Any] = {}
    hidden = {}
    for cell in load_assignment(source).master.cells:
        if cell.cell_type != "code":
            continue
        if "BEGIN HIDDEN TESTS" in cell.source:
            start = cell.source.index("# BEGIN HIDDEN TESTS")
            hidden[cell.metadata.nbgrader.grade_id] = cell.source[start:]
        else:
            with redirect_stdout(io.StringIO()):
                exec(cell.source, names)
    return names, hidden


def hidden_mark(names: dict[str, Any], tests: str) -> float:
    """Run a task's hidden tests, whose last statement gives the points."""
    sheet, marks = names["sheet"], []
    mark = sheet.mark
    sheet.mark = lambda *args, **options: marks.append(mark(*args, **options))
    try:
        exec(tests, dict(names))
    except (AssertionError, TimeoutError):  # how a mark of 0 is given
        return 0.0
    finally:
        del sheet.mark
    return float(marks[0])


def measure(source: Path, ids: list[str]) -> str:
    names, hidden = model_answers(source)
    sheet = names["sheet"]
    task = next(task for task in sheet.tasks.values() if isinstance(task, Challenge))
    shares, seconds = {}, 0.0
    for student in ids:
        sheet.student = student
        start = time.process_time()
        shares[student] = hidden_mark(names, hidden[task.name]) / task.points
        seconds += time.process_time() - start
    short = [student for student, share in shares.items() if share < 1]
    return (
        f"{source.stem[:2]:>5}{len(ids) - len(short):>12}{min(shares.values()):>8.0%}"
        f"{seconds / len(ids):>15.2f}  {' '.join(short[:5])}"
    )


def main() -> None:
    sources = {path.stem[:2]: path for path in sorted(SOURCES.glob("*.py"))}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sheets", nargs="*", help="sheet numbers; by default all")
    parser.add_argument("--ids", type=int, default=100, help="how many students")
    parser.add_argument("--prefix", default="s2026", help="how each id begins")
    args = parser.parse_args()
    sheets = [sheet.zfill(2) for sheet in args.sheets] or list(sources)
    if unknown := set(sheets) - set(sources):
        parser.error(f"solutions/src/ has no sheet {', '.join(sorted(unknown))}")
    if args.ids < 1:
        parser.error("--ids must be at least 1")
    os.environ[GRADING_FLAG] = "1"  # no players
    ids = [f"{args.prefix}{number:03}" for number in range(args.ids)]
    print(f"Of {len(ids)} ids:\nsheet  full marks  lowest  CPU s to mark  short")
    for sheet in sheets:
        print(measure(sources[sheet], ids), flush=True)


if __name__ == "__main__":
    main()
