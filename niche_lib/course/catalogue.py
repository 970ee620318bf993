"""Find a chapter's files by its number.

The chapters are built on this package, so it reaches them only by name, and only when asked.
"""

import importlib
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from niche_lib.course.quiz import Quiz
from niche_lib.course.sheet import Sheet

__all__ = ["EDITION", "FOLDERS", "load_sheet", "part_of"]

_CHAPTERS = Path(__file__).parents[1] / "chapters"
FOLDERS = {
    path.parent.name[2:4]: path.parent.name for path in sorted(_CHAPTERS.glob("ch*/__init__.py"))
}
"""Each chapter's folder, by its number."""
EDITION = 2
"""The edition of the sheets in ``exercises/``."""


def part_of(number: str, part: str) -> ModuleType:
    """A chapter's "figures", "tasks" or "claims"."""
    return importlib.import_module(f"niche_lib.chapters.{FOLDERS[number]}.{part}")


def load_sheet(chapter: str | int, edition: int = 1) -> Sheet:
    """The tasks of a chapter, given by its number or its name.

    A sheet names its ``edition``, so that it keeps its own tasks when the course moves on.

    >>> "shared_fitness" in load_sheet("00").tasks
    True
    """
    number = str(chapter).partition("_")[0].zfill(2)
    if number not in FOLDERS:
        raise ValueError(f"Chapter {chapter!r} has no exercises. These have: {', '.join(FOLDERS)}.")
    if edition not in range(1, EDITION + 1):
        raise ValueError(
            f"This copy of the course has the editions 1 to {EDITION} of each sheet, and not "
            f"{edition!r}. Is the sheet newer than your copy?"
        )
    if (_CHAPTERS / f"edition{edition}" / f"sheet{number}.py").is_file():
        tasks = importlib.import_module(f"niche_lib.chapters.edition{edition}.sheet{number}").TASKS
    else:
        tasks = part_of(number, "tasks").TASKS
    # A quiz of edition 1 is all or nothing. Since then, each entry earns its share.
    return Sheet(
        replace(task, by_entry=edition > 1) if isinstance(task, Quiz) else task for task in tasks
    )
