"""The layers stay in order."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "niche_lib"
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path.read_text(encoding="utf-8")
    for path in PACKAGE.rglob("*.py")
}
# A module may import from its own folder, and from the layers before its own.
LAYERS = [
    "__version__",
    "core",
    "problems methods",
    "search",
    "__init__",
    "evaluation",
    "viz",
    "course",
    "chapters",
    "cli",
    "__main__",
]
LEVEL = {name: index for index, names in enumerate(LAYERS) for name in names.split()}


def layer_of(module):
    for name in (f"{module}.__init__", module, module.partition(".")[0]):
        if name in LEVEL:
            return name
    return "__init__"  # a name that the package itself offers, such as find_optima


def imports_of(module, source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = ["niche_lib", *module.split(".")][: -node.level] if node.level else []
            names = [".".join(filter(None, [*start, node.module, a.name])) for a in node.names]
        else:
            continue
        yield from (name[10:] for name in names if name.split(".")[0] == "niche_lib")


def backwards(module, source):
    own = layer_of(module)
    used = {layer_of(name) for name in imports_of(module, source)}
    return {layer for layer in used if layer != own and LEVEL[layer] >= LEVEL[own]}


def test_imports_point_one_way():
    assert {module.partition(".")[0] for module in MODULES} <= LEVEL.keys()
    wrong = {module: backwards(module, source) for module, source in MODULES.items()}
    assert {module: layers for module, layers in wrong.items() if layers} == {}


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("search", "from niche_lib import viz"),
        ("methods.pso", "from niche_lib import find_optima"),
        ("methods.pso", "def late():\n    import niche_lib.problems.truth"),
        ("course.sheet", "from ..chapters import load_sheet"),
        ("core.box", "import niche_lib"),
    ],
)
def test_a_backward_import_would_be_seen(module, source):
    assert backwards(module, source)


def test_every_function_of_a_method_fits_on_a_screen():
    too_long = [
        f"{module}.{node.name}"
        for module, source in MODULES.items()
        for node in ast.walk(ast.parse(source))
        if module.startswith("methods.") and isinstance(node, ast.FunctionDef)
        if node.end_lineno - node.body[0].lineno + 1 > 45
    ]
    assert too_long == []
