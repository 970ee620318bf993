"""An assignment: its master notebook, and the student's version that nbgrader derives."""

import copy
import hashlib
import json
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from niche_cli import materials
from niche_cli.grading.masters.authoring import FORMAT, compile_master, sheet_named
from niche_cli.grading.masters.markers import check_markers, regions
from niche_cli.grading.notebook import parse_notebook

try:
    import nbformat
    from nbgrader import preprocessors
    from nbgrader.utils import compute_checksum, is_grade, is_locked, is_solution, is_task
except ImportError as error:
    raise ImportError(
        f"Releasing and grading need {error.name}. In the course's folder, run: "
        'pip install ".[grading]"'
    ) from error

__all__ = [
    "NOTICES",
    "Assignment",
    "Brief",
    "course_masters",
    "fingerprint",
    "from_master",
    "grade_id",
    "load_assignment",
    "locked_cells",
    "notebook_text",
]

NOTICES = {
    which: f"**The checks {whose}on this sheet do not say whether you are right.** "
    'They say "Recorded" once your answer is complete and runs.'
    for which, whose in (("all", ""), ("quizzes", "of predictions and experiments "))
}


@dataclass(frozen=True)
class Brief:
    """What a teacher needs in order to mark a written task."""

    question: str
    rubric: list[tuple[float, str]]
    model: str


@dataclass(frozen=True)
class Assignment:
    """A master, what students get, and the points of each task by its nbgrader id.

    ``given`` has the fingerprint of each cell that students get, and ``stubs`` of those that they
    are to fill in. ``is_ours`` means that the master is the course's own, unchanged.
    """

    name: str
    edition: int
    master: Any
    released: Any
    points: dict[str, float]
    written: dict[str, Brief]
    given: frozenset[str]
    stubs: frozenset[str]
    is_ours: bool = False

    def withholding(self, which: str) -> Any:
        """The student's version, with the verdicts of the "quizzes" or of "all" withheld."""
        notebook = copy.deepcopy(self.released)
        setup = next((cell for cell in notebook.cells if grade_id(cell) == "setup"), None)
        if setup is None:
            raise ValueError("--withhold needs a master whose first code cell defines `sheet`.")
        setup.source += f'\nsheet.withhold("{which}")  # part of the assignment: keep this line'
        setup.metadata.nbgrader.checksum = compute_checksum(setup)
        notebook.metadata.setdefault("niche", {})["withheld"] = which
        if notebook.cells[0].cell_type == "markdown":
            notebook.cells[0].source += f"\n\n{NOTICES[which]}"
        return notebook


def course_masters() -> list[Path]:
    """The masters that come with the course."""
    return sorted(materials.folder("solutions").glob("*.ipynb"))


def load_assignment(which: str | Path, strict: bool = False) -> Assignment:
    """Load a chapter's assignment by number or name, or a master of one's own by path.

    ``strict`` refuses mistyped markers. Grading does not, as the harm is done by then.
    """
    path = _find(str(which))
    try:
        is_text = path.suffix.lower() == ".py"
        master = compile_master(path, strict) if is_text else _as_notebook(path.read_bytes())
        about = master.metadata.get("niche", {})
        if about.get("format", FORMAT) > FORMAT:
            raise ValueError(f"it has format {about['format']}, and this version reads {FORMAT}")
        if strict:
            check_markers(master)
        assignment = from_master(master, about.get("assignment", path.stem))
    except (ValueError, RuntimeError, SyntaxError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a usable master: {error}") from error
    return replace(assignment, is_ours=_is_ours(path, assignment.name))


def from_master(master: Any, name: str) -> Assignment:
    """The assignment that an nbgrader source notebook sets."""
    released = _release(master)
    written = _written(master, released)
    code = [cell for cell in master.cells if cell.cell_type == "code"]
    tests = [cell for cell in code if is_grade(cell) and not is_solution(cell)]
    if not any("BEGIN HIDDEN TESTS" in cell.source for cell in tests) and (tests or not written):
        raise ValueError("it has no hidden tests. Is it a student's copy?")
    points = {
        grade_id(cell): float(cell.metadata.nbgrader.points)
        for cell in master.cells
        if cell in tests or grade_id(cell) in written
    }
    _, edition = sheet_named(cell.source for cell in code)
    given = frozenset(fingerprint(cell.source) for cell in released.cells)
    stubs = frozenset(fingerprint(cell.source) for cell in released.cells if is_solution(cell))
    return Assignment(name, edition, master, released, points, written, given, stubs)


def fingerprint(source: str) -> str:
    """Knows a cell's text again, however it is spaced."""
    return hashlib.sha256("".join(source.split()).encode(errors="replace")).hexdigest()[:12]


def locked_cells(notebook: Any) -> dict[str, str]:
    """The source of the set-up cell and of each test cell, by its nbgrader id."""
    return {grade_id(c): c.source for c in notebook.cells if c.cell_type == "code" and is_locked(c)}


def notebook_text(notebook: Any) -> str:
    """The notebook as Jupyter would save it."""
    return str(nbformat.writes(notebook)) + "\n"


def grade_id(cell: Any) -> str:
    """The name by which nbgrader knows a cell, if it has one."""
    return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))


def _is_ours(path: Path, name: str) -> bool:
    folder = materials.folder("solutions")
    ours = (folder / f"{name}.ipynb", folder / "src" / f"{name}.py")
    return any(each.is_file() and each.read_bytes() == path.read_bytes() for each in ours)


def _written(master: Any, released: Any) -> dict[str, Brief]:
    models = {grade_id(cell): "".join(regions(cell.source, "SOLUTION")) for cell in master.cells}
    return {
        about["task"]: Brief(
            question=re.split("\n\nYour teacher marks this|\n\n<details>", cell.source)[0],
            rubric=[(points, text) for points, text in about["rubric"]],
            model=models.get(about["task"], "").strip(),
        )
        for cell in released.cells
        if "rubric" in (about := cell.metadata.get("niche", {}))
    }


def _as_notebook(content: bytes) -> Any:
    return nbformat.reads(json.dumps({"metadata": {}} | parse_notebook(content)), as_version=4)


def _find(which: str) -> Path:
    if Path(which).is_file():
        return Path(which)
    masters = course_masters()
    for path in masters:
        if which.zfill(2) in (path.stem, path.stem[:2]):
            return path
    raise ValueError(
        f"There is no assignment {which!r}. Give the path of a master, or one of: "
        + ", ".join(path.stem for path in masters)
    )


def _release(master: Any) -> Any:
    """The steps of ``nbgrader generate_assignment`` that need no gradebook."""
    notebook = copy.deepcopy(master)
    for step in (
        preprocessors.CheckCellMetadata,
        preprocessors.LockCells,
        preprocessors.ClearSolutions,
        preprocessors.ClearOutput,
        preprocessors.ClearHiddenTests,
        preprocessors.ClearMarkScheme,
        preprocessors.ComputeChecksums,
    ):
        notebook, _ = step().preprocess(notebook, {})
    notebook.cells = [
        cell
        for cell in notebook.cells
        if "worked" not in cell.metadata.get("tags", [])
        and (cell.source.strip() or not is_task(cell))
    ]
    for cell in filter(is_solution, notebook.cells):
        cell.pop("attachments", None)  # the pictures of a model answer
    notebook.metadata.pop("widgets", None)  # saved widgets would show the master's runs
    return notebook
