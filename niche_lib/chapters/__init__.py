"""What belongs to one chapter, in a folder named after its notebook.

A folder holds ``figures.py``, the chapter's pictures and widgets, and ``tasks.py``, the checks of
its exercise sheet. A chapter on a paper also has ``claims.py``, which ``reproduce`` runs.
"""

import importlib
import pkgutil
from types import ModuleType

from niche_lib.course import Sheet

__all__ = ["load_sheet"]

FOLDERS = {found.name[2:4]: found.name for found in pkgutil.iter_modules(__path__) if found.ispkg}
"""Each chapter's folder, by its number."""


def part_of(number: str, part: str) -> ModuleType:
    """A chapter's "figures", "tasks" or "claims"."""
    return importlib.import_module(f"{__name__}.{FOLDERS[number]}.{part}")


def load_sheet(chapter: str | int) -> Sheet:
    """The tasks of a chapter, given by its number or its name.

    >>> "shared_fitness" in load_sheet("00").tasks
    True
    """
    number = str(chapter).partition("_")[0].zfill(2)
    if number not in FOLDERS:
        raise ValueError(f"Chapter {chapter!r} has no exercises. These have: {', '.join(FOLDERS)}.")
    return Sheet(part_of(number, "tasks").TASKS)
