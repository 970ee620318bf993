"""The master of an earlier edition: today's, with the differences in ``editionN.toml`` laid over it."""

import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from niche_cli.grading.masters.assignment import Assignment, from_master, locked_cells
from niche_cli.grading.masters.authoring import give_role
from niche_lib.course import load_sheet

__all__ = ["of_edition"]


def of_edition(today: Assignment, edition: int) -> Assignment | None:
    """The sheet as it was in that edition, if the course keeps it. It serves only for grading."""
    if edition == today.edition:
        return today
    path = Path(__file__).with_name(f"edition{edition}.toml")
    layers = tomllib.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}
    if not today.is_ours or today.name not in layers:
        return None
    layer = layers[today.name]
    tests = locked_cells(today.master) | layer.get("tests", {})
    cells = [_code(layer["setup"], "setup", locked=True)]
    for name, task in load_sheet(today.name, edition).tasks.items():
        cells += [
            new_markdown_cell(layer["headings"][name], metadata={"niche": {"task": name}}),
            _code("# BEGIN SOLUTION\n# END SOLUTION", f"{name}-answer-1", solution=True),
            _code(tests[name], name, grade=True, locked=True, points=task.points),
        ]
    cells.append(new_markdown_cell("## How far did you get?"))
    earlier = from_master(new_notebook(cells=cells), today.name)
    return replace(earlier, given=frozenset(layer["given"]), stubs=frozenset(layer["stubs"]))


def _code(source: str, grade_id: str, **role: Any) -> Any:
    cell = new_code_cell(source.strip())
    give_role(cell, grade_id, **role)
    return cell
