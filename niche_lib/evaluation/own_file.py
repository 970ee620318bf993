"""A method in the reader's own file, as in ``mine.py:crowding``, and finding a mistake in it."""

import inspect
import sys
import traceback
from collections.abc import Callable
from functools import cache, partial
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from niche_lib.core.settings import unknown_name


class FileFunction(NamedTuple):
    """It holds the file's text, so every run uses one version, even where the file is not."""

    path: Path
    source: str
    name: str

    @classmethod
    def read(cls, file: str, name: str) -> "FileFunction":
        """Read the file now. Nothing in it runs until ``load``."""
        path = Path(file).expanduser().absolute()
        try:
            return cls(path, decode_source(path.read_bytes()), name)
        except OSError as error:
            raise ValueError(f"Cannot read {path}: {error.strerror}.") from None
        except (SyntaxError, UnicodeError):
            raise ValueError(f"{path} is not UTF-8 text: save it as UTF-8.") from None

    def load(self) -> Callable[..., Any]:
        """The function itself."""
        module = _import(self.path, self.source)
        function: Callable[..., Any] | None = getattr(module, self.name, None)
        if callable(function):
            return function
        functions = inspect.getmembers(module, inspect.isfunction)
        known = [name for name, each in functions if each.__module__ == module.__name__]
        if not self.name:
            example = f"{self.path.name}:{known[0] if known else 'crowding'}"
            raise ValueError(f"Name a function after the file, as in {example}.")
        raise ValueError(f"{self.path}: {unknown_name('function', self.name, known)}")


@cache
def _import(path: Path, source: str) -> ModuleType:
    """Run a file's text, once in each process. It may import the modules beside it."""
    module = ModuleType(f"own_file_{hash((path, source)):x}")
    module.__file__ = str(path)
    folder = str(path.parent)
    sys.modules[module.__name__] = module  # dataclasses look for it there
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
    return module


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
