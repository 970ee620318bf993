"""Imports point one way, and a method's functions fit on a screen."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text(encoding="utf-8")
    for package in ("niche_lib", "niche_cli")
    for path in (ROOT / package).rglob("*.py")
}
# Within each package, a part may import itself and the parts on the lines above its own.
ORDER = {
    "": ["niche_lib", "niche_cli"],
    "niche_lib": [
        "__version__",
        "core files",
        "problems methods",
        "search",
        "__init__",
        "evaluation",
        "viz",
        "course",
        "chapters",
    ],
    "niche_cli": ["lab materials templates", "grading slides", "commands", "__init__", "__main__"],
    "niche_cli.grading": [
        "__init__ notebook status",
        "masters",
        "intake",
        "execution",
        "marking",
        "results",
        "gradebook",
        "batch marking_page proof",
    ],
}
LEVELS = {
    package: {part: level for level, line in enumerate(lines) for part in line.split()}
    for package, lines in ORDER.items()
}


def part_of(name, package):
    """The part of the package that a dotted name lies in. None, if it lies outside."""
    inside, words = package.split(".") if package else [], name.split(".")
    if words[: len(inside)] != inside:
        return None
    return next(iter(words[len(inside) :]), "__init__")


def imports_of(module, source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = module.split(".")[: -node.level] if node.level else []
            yield from (".".join(filter(None, [*start, node.module, a.name])) for a in node.names)


def backwards(module, source):
    for name in imports_of(module, source):
        for package, levels in LEVELS.items():
            own, used = part_of(module, package), part_of(name, package)
            if own and used and own != used and name.startswith("niche_"):
                # A name such as find_optima is offered by the package itself.
                level = levels[used] if used in levels else levels["__init__"]
                if level >= levels[own]:
                    yield name


def test_imports_point_one_way():
    wrong = {module: list(backwards(module, source)) for module, source in MODULES.items()}
    assert {module: names for module, names in wrong.items() if names} == {}


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("niche_lib.search", "from niche_lib import viz"),
        ("niche_lib.methods.pso", "from niche_lib import find_optima"),
        ("niche_lib.methods.pso", "def late():\n    import niche_lib.problems.truth"),
        ("niche_lib.course.sheet", "from ..chapters import load_sheet"),
        ("niche_lib.core.box", "import niche_lib"),
        ("niche_lib.chapters.claim", "from niche_cli import materials"),
        ("niche_cli.grading.intake.pick", "from niche_cli.grading.results import table"),
    ],
)
def test_a_backward_import_would_be_seen(module, source):
    assert list(backwards(module, source))


def test_no_chapter_or_sheet_needs_the_teachers_package():
    notebooks = [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("exercises/*.ipynb")]
    assert notebooks and not [path for path in notebooks if b"niche_cli" in path.read_bytes()]


def test_every_function_of_a_method_fits_on_a_screen():
    too_long = [
        f"{module}.{node.name}"
        for module, source in MODULES.items()
        for node in ast.walk(ast.parse(source))
        if module.startswith("niche_lib.methods.") and isinstance(node, ast.FunctionDef)
        if node.end_lineno - node.body[0].lineno + 1 > 45
    ]
    assert too_long == []
