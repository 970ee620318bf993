"""A method in the reader's own file, as in ``mine.py:crowding``, and finding a mistake in it."""

import ast
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from niche_lib.core.settings import unknown_name

Beside = tuple[tuple[str, str], ...]  # the name and the text of each module


class FileFunction(NamedTuple):
    """It holds the file's text, so every run uses one version, even where the file is not."""

    path: Path
    source: str
    name: str
    beside: Beside = ()  # the modules in its folder that it imports, directly or not

    @classmethod
    def read(cls, file: str, name: str) -> "FileFunction":
        """Read the file now. Nothing in it runs until ``load``."""
        path = Path(file).expanduser().absolute()
        try:
            source = decode_source(path.read_bytes())
        except OSError as error:
            raise ValueError(f"Cannot read {path}: {error.strerror}.") from None
        except (SyntaxError, UnicodeError):
            raise ValueError(f"{path} is not UTF-8 text: save it as UTF-8.") from None
        return cls(path, source, name, _modules_beside(path, source))

    def load(self) -> Callable[..., Any]:
        """The function itself."""
        module = _import(self.path, self.source, self.beside)
        function: Callable[..., Any] | None = getattr(module, self.name, None)
        if callable(function):
            return function
        functions = inspect.getmembers(module, inspect.isfunction)
        known = [name for name, each in functions if each.__module__ == module.__name__]
        if not self.name:
            example = f"{self.path.name}:{known[0] if known else 'crowding'}"
            raise ValueError(f"Name a function after the file, as in {example}.")
        raise ValueError(f"{self.path}: {unknown_name('function', self.name, known)}")


def _modules_beside(path: Path, source: str) -> Beside:
    """Follow a file's imports through the modules and packages in its folder, running none."""
    found: dict[str, str] = {}
    waiting = list(_imports(source, package=""))
    while waiting:
        name = waiting.pop()
        parent = name.rpartition(".")[0]
        if name in found or name.partition(".")[0] in ("", "niche_lib", path.stem):
            continue  # the library may lie beside it too, but each run records its version
        waiting.append(parent)
        place = path.parent.joinpath(*name.split("."))
        for file, package in ((place / "__init__.py", name), (Path(f"{place}.py"), parent)):
            with suppress(OSError, SyntaxError, ValueError):  # it is not there, or cannot be run
                found[name] = decode_source(file.read_bytes())
                waiting.extend(_imports(found[name], package))
                break
    return tuple(sorted(found.items()))


def _imports(source: str, package: str) -> Iterator[str]:
    """Every name in a file's imports that could be a module, even from within a function."""
    nodes: list[ast.AST] = []
    with suppress(SyntaxError, ValueError):  # loading the file will report it
        nodes.append(ast.parse(source))
    while nodes:
        match node := nodes.pop():
            case ast.Import(names):
                yield from (each.name for each in names)
            case ast.ImportFrom(module, names, level):
                start = package.rsplit(".", level - 1)[0] if level else ""
                yield from (".".join(filter(None, [start, module, each.name])) for each in names)
            case ast.Call(function, [ast.Constant(str(name)), *_]):
                if ast.unparse(function).endswith(("import_module", "__import__")):
                    yield name
            case ast.If(test) if ast.unparse(test) == "__name__ == '__main__'":
                nodes.extend(node.orelse)
                continue
        nodes.extend(ast.iter_child_nodes(node))


@cache
def _import(path: Path, source: str, beside: Beside) -> ModuleType:
    """Run a file's text, once in each process. It may import the modules beside it."""
    module = ModuleType(f"own_file_{hash((path, source, beside)):x}")
    module.__file__ = str(path)
    folder = str(path.parent)
    sys.modules[module.__name__] = module  # dataclasses look for it there
    _forget(beside, path.parent)  # they may have been edited since this process imported them
    before = set(sys.modules)
    sys.path.insert(0, folder)
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(f"Loading failed {explain(error, str(path), 0, str(path))}") from error
    finally:
        sys.path.remove(folder)
        sys.path.append(folder)  # for an import within a function; last, so that it hides nothing
        for name in {each.stem for each in path.parent.glob("*.py")} - before:
            sys.modules.pop(name, None)  # a file in another folder may have its own helpers.py
        _forget(beside, path.parent)
    return module


def _forget(beside: Beside, folder: Path) -> None:
    """Make the next import of those modules read their files again."""
    for top in {name.partition(".")[0] for name, _ in beside}:
        module = sys.modules.get(top)
        places = [getattr(module, "__file__", None), *getattr(module, "__path__", ())]
        if str(folder / top) in places or str(folder / f"{top}.py") in places:
            for name in [each for each in sys.modules if each.partition(".")[0] == top]:
                del sys.modules[name]


def source_of(method: Any) -> tuple[str, int]:
    """The file and the line at which the reader's function starts; "" and 0 for anything else."""
    function = method.load() if isinstance(method, FileFunction) else method
    function = inspect.unwrap(function.func if isinstance(function, partial) else function)
    code = getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else ("", 0)


def explain(error: BaseException, file: str, start: int, shown: str) -> str:
    """An error, with the last line of ``file`` that it passed, or else the line ``start``.

    ``shown`` is that file's name for the caller: a function sent to a worker may lose its own.
    """
    frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename == file]
    shown = "a notebook cell" if "ipykernel_" in shown else shown
    where = f"the function that starts at line {start} of {shown}" if start else shown
    if frames:
        where = f"{frames[-1].name}, line {frames[-1].lineno} of {shown}"
    return f"in {where}: {type(error).__name__}: {error}"
