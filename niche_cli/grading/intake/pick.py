"""Tell a student's work from the other notebooks beside it, such as a copy of the solutions."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from niche_cli.grading.intake.export import Entry, is_notebook
from niche_cli.grading.notebook import read_notebook
from niche_cli.grading.status import Note, Status

__all__ = ["Glance", "Kind", "Picker"]

_TYPED_ID = re.compile(r"""^sheet\.student *= *(?:"([^"\n]*)"|'([^'\n]*)'|(\d+))""", re.MULTILINE)
_ONLY_IN_A_MASTER = re.compile(r"^\W*BEGIN (HIDDEN TESTS|MARK SCHEME)", re.MULTILINE)
_SOLUTION_MARKER = re.compile(r"^\W*BEGIN SOLUTION", re.MULTILINE)
_COURSE_FOLDERS = {"exercises", "notebooks", "solutions"}


class Kind(Enum):
    """What a file is. ``WORK`` is a copy of this assignment's sheet."""

    WORK = auto()
    SOLUTIONS = auto()
    OTHER_SHEET = auto()
    OTHER_NOTEBOOK = auto()
    UNREADABLE = auto()


@dataclass(frozen=True, slots=True)
class Glance:
    """What a file shows without being run. ``typed_id`` is its ``sheet.student``."""

    kind: Kind
    digest: str
    typed_id: str = ""
    has_markers: bool = False


class Picker:
    """Sorts the files of one assignment, and reads each of them once."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._seen: dict[Entry, Glance] = {}

    def glance(self, entry: Entry) -> Glance:
        """What kind of file this is."""
        if entry not in self._seen:
            self._seen[entry] = _glance(entry, self.title)
        return self._seen[entry]

    def notebooks(self, files: Sequence[Entry]) -> list[Entry]:
        """The files that are named as notebooks, or else those that hold one."""
        named = [
            entry
            for entry in files
            if is_notebook(entry)
            and (
                ".ipynb" in entry.parts[-1].lower()
                or self.glance(entry).kind is not Kind.UNREADABLE
            )
        ]
        return named or [entry for entry in files if self.glance(entry).kind is not Kind.UNREADABLE]

    def work(self, files: Sequence[Entry]) -> list[Entry]:
        """The notebooks that are copies of this assignment's sheet."""
        return [entry for entry in self.notebooks(files) if self.glance(entry).kind is Kind.WORK]

    def pick(self, files: Sequence[Entry]) -> tuple[list[Entry], list[Note]]:
        """The files to grade, and notes on the rest. With no files, the notes say why."""
        notebooks = self.notebooks(files)
        if not notebooks:
            names = ", ".join(entry.parts[-1] for entry in files[:3]) or "nothing"
            return [], _problems(files) or [Note(Status.NO_NOTEBOOK, f"found {names}")]
        kinds = {entry: self.glance(entry).kind for entry in notebooks}
        own = [
            entry
            for entry, kind in kinds.items()
            if kind is not Kind.SOLUTIONS
            and (kind in (Kind.WORK, Kind.UNREADABLE) or not _came_with_the_course(entry))
        ]
        copies = [entry for entry, kind in kinds.items() if kind is Kind.SOLUTIONS]
        if own:  # every clone holds solutions/, so that is no news
            copies = [entry for entry in copies if not _came_with_the_course(entry)]
        elif not copies:
            own = [entry for entry, kind in kinds.items() if kind is Kind.OTHER_SHEET][:1]
            if not own:
                return [], [
                    Note(Status.NO_NOTEBOOK, f"found the course's files, but no {self.title}")
                ]
        notes = []
        if copies:
            first = min(copies, key=lambda entry: self.title not in entry.parts[-1])
            notes.append(Note(Status.COPY_OF_SOLUTIONS, f"{first.parts[-1]} was not graded"))
        if any(self.glance(entry).has_markers for entry in own):
            notes.append(
                Note(Status.SOLUTION_MARKERS, "an answer has the master's BEGIN SOLUTION line")
            )
        return own, notes + _problems([entry for entry in files if entry not in kinds])


def _problems(files: Sequence[Entry]) -> list[Note]:
    return [Note(Status.UNREADABLE, entry.problem) for entry in files if entry.problem][:3]


def _came_with_the_course(entry: Entry) -> bool:
    return not _COURSE_FOLDERS.isdisjoint(entry.parts[:-1])


def _glance(entry: Entry, title: str) -> Glance:
    try:
        content = entry.read()
    except ValueError as error:
        return Glance(Kind.UNREADABLE, str(error))
    digest = hashlib.sha256(content).hexdigest()
    try:
        notebook = read_notebook(content)
    except ValueError:
        return Glance(Kind.UNREADABLE, digest)
    text = "\n".join(cell.source for cell in notebook.cells)
    if _ONLY_IN_A_MASTER.search(text):
        return Glance(Kind.SOLUTIONS, digest)
    if notebook.assignment and notebook.assignment != title:
        return Glance(Kind.OTHER_SHEET, digest)
    if not notebook.assignment and "sheet.check(" not in text:
        return Glance(Kind.OTHER_NOTEBOOK, digest)
    typed = ["".join(match).strip() for match in _TYPED_ID.findall(text)]
    typed_id = next(filter(None, reversed(typed)), "")
    typed_id = "".join(filter(str.isprintable, typed_id))[:60]
    return Glance(Kind.WORK, digest, typed_id, bool(_SOLUTION_MARKER.search(text)))
