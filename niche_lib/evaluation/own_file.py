"""A method in the reader's own file, as in ``mine.py:crowding``, and finding a mistake in it."""

import inspect
import sys
import traceback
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
        path = Path(file).expanduser().absolute()
        try:
            return cls(path, decode_source(path.read_bytes()), name)
        except OSError as error:
            raise ValueError(f"Cannot read {path}: {error.strerror}.") from None
        except (SyntaxError, UnicodeError):
            raise ValueError(f"{path} is not UTF-8 text: save it as UTF-8.") from None

    def load(self) -> Any:
        module = _import(self.path, self.source)
        if callable(function := getattr(module, self.name, None)):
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
    module.__file__, folder = str(path), str(path.parent)
    sys.modules[module.__name__] = module  # dataclasses look for it there
    before = set(sys.modules)
    sys.path.insert(0, folder)
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        where = _last_line(error, str(path)) or path  # a SyntaxError names its line itself
        raise ValueError(f"Loading failed at {where}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(folder)
        sys.path.append(folder)  # for an import within a function; last, so that it hides nothing
        for name in {each.stem for each in path.parent.glob("*.py")} - before:
            sys.modules.pop(name, None)  # a file in another folder may have its own helpers.py
    return module


def explain(error: BaseException, method: Any) -> str:
    """An error, with the last line that it passed in the file of the reader's function."""
    function = method.load() if isinstance(method, FileFunction) else method
    function = inspect.unwrap(function.func if isinstance(function, partial) else function)
    code = getattr(function, "__code__", None) or getattr(function.__call__, "__code__", None)
    if code is None:
        return repr(error)
    file = str(method.path) if isinstance(method, FileFunction) else code.co_filename
    start = f"the function that starts at line {code.co_firstlineno} of {code.co_filename}"
    return f"{_last_line(error, file) or start}: {type(error).__name__}: {error}"


def _last_line(error: BaseException, file: str) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == file]
    return f"line {lines[-1]} of {file}" if lines else ""
