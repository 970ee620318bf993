"""List the files in a learning platform's export. The export itself is never changed."""

import io
import re
import shutil
import tempfile
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

__all__ = ["MAX_FILES", "MAX_NOTEBOOK_MB", "MAX_ZIP_MB", "Entry", "is_notebook", "open_export"]

MAX_ZIP_MB = 1000
MAX_FILES = 20_000
MAX_NOTEBOOK_MB = 50
_LITTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini", "index.html"}
# In a clone these hold many files, and no work.
_PACKAGES = {"niche_lib", "niche_cli", "site-packages", "node_modules"}
_OUR_TESTS = re.compile(r"(^|/)tests/(course/data|stored)/")  # in a clone: made-up hand-ins
_DEEPEST_ZIP = 2


@dataclass(frozen=True, slots=True)
class Entry:
    """A file, or with no ``opener`` a folder, by its path inside the export.

    ``problem`` says why the file cannot be read, where that is known in advance.
    """

    parts: tuple[str, ...]
    opener: Callable[[], IO[bytes]] | None = None
    problem: str = ""

    def read(self) -> bytes:
        """The file's content. Raises ``ValueError`` if it is damaged or too large."""
        if self.opener is None or self.problem:
            raise ValueError(self.problem or "it is a folder")
        try:
            with self.opener() as file:
                content = file.read(MAX_NOTEBOOK_MB * 10**6 + 1)
        except Exception as error:  # each decompressor has errors of its own
            raise ValueError(f"it cannot be opened ({type(error).__name__})") from error
        if len(content) > MAX_NOTEBOOK_MB * 10**6:
            raise ValueError(f"it is larger than {MAX_NOTEBOOK_MB} MB")
        return content


def is_notebook(entry: Entry) -> bool:
    """Whether the file's name suggests a notebook. Browsers add .txt or .json to some."""
    name = entry.parts[-1].lower()
    return entry.opener is not None and (".ipynb" in name or name.endswith(".json"))


@contextmanager
def open_export(path: Path) -> Iterator[list[Entry]]:
    """Give the entries of a folder, a zip or one notebook, litter left out.

    A zip inside the export counts as a folder, since some students hand one in.
    """
    with ExitStack() as stack:
        if path.is_dir():
            entries = list(_walk(path, ()))
        elif not path.exists():
            raise ValueError(f"{path} does not exist.")
        elif ".ipynb" in path.name.lower() and path.suffix.lower() != ".zip":
            entries = [Entry((_tidy(path.name),), partial(_open, path))]
        else:
            try:
                if path.stat().st_size > MAX_ZIP_MB * 10**6:
                    raise ValueError(_too_large(path.name))
                archive = stack.enter_context(zipfile.ZipFile(path))
            except zipfile.BadZipFile:
                raise ValueError(f"{path} is neither a folder nor an intact zip.") from None
            sizes = [member.file_size for member in archive.infolist()]
            if len(sizes) > MAX_FILES or sum(sizes) > MAX_ZIP_MB * 10**6:
                raise ValueError(_too_large(path.name))
            entries = _list_zip(archive)
        scratch = stack.enter_context(tempfile.TemporaryFile())
        store = stack.enter_context(zipfile.ZipFile(scratch, "w"))
        entries = [inner for entry in entries for inner in _expand(entry, store)]
        yield [entry for entry in entries if not _OUR_TESTS.search("/".join(entry.parts))]


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _walk(folder: Path, parts: tuple[str, ...]) -> Iterator[Entry]:
    for path in sorted(folder.iterdir()):
        if _is_litter(path.name):
            continue
        here = (*parts, _tidy(path.name))
        if path.is_file():
            yield Entry(here, partial(_open, path))
            continue
        yield Entry(here)
        if path.is_dir() and not (parts and path.is_symlink()):
            with suppress(OSError):  # it still gets its row, as a folder with no notebook
                yield from _walk(path, here)


def _list_zip(archive: zipfile.ZipFile) -> list[Entry]:
    entries = []
    for member in archive.infolist():
        path = member.filename
        if not member.flag_bits & 0x800:  # macOS writes UTF-8 names without saying so
            with suppress(UnicodeError):
                path = path.encode("cp437").decode("utf-8")
        path = path.replace("\\", "/")
        parts = tuple(_tidy(part) for part in path.split("/") if part.strip("."))
        if parts and not any(map(_is_litter, parts)):
            opener = None if path.endswith("/") else partial(archive.open, member)
            entries.append(Entry(parts, opener))
    return entries


def _expand(entry: Entry, store: zipfile.ZipFile, depth: int = 1) -> list[Entry]:
    """A zip as a folder. What may be work is copied to ``store``, so no zip stays in memory."""
    if entry.opener is None or not _is_zip(entry):
        return [entry]
    *folders, name = entry.parts
    if depth > _DEEPEST_ZIP:
        return [Entry(entry.parts, io.BytesIO, f"{name} lies inside too many other zips")]
    here = (*folders, name[:-4])
    entries, start = [Entry(here)], store.start_dir
    try:
        with entry.opener() as source, tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(source, copy)  # a file inside a zip is slow to seek in
            with zipfile.ZipFile(copy) as archive:
                inside = [
                    replace(e, parts=(*here, *e.parts)) for e in _list_zip(archive) if e.opener
                ]
                for item in _copied(inside, store, depth):
                    entries.append(item)
                    if store.start_dir - start > MAX_ZIP_MB * 10**6:
                        problem = f"{name} holds more than {MAX_ZIP_MB} MB"
                        return [Entry(entry.parts, io.BytesIO, problem)]
    except Exception as error:  # one student's bad zip must not stop the class
        cause = f": {error.strerror}" if isinstance(error, OSError) and error.strerror else ""
        return [Entry(entry.parts, io.BytesIO, f"{name} cannot be opened as a zip{cause}")]
    return entries


def _copied(files: list[Entry], store: zipfile.ZipFile, depth: int) -> Iterator[Entry]:
    """Of a file that cannot be work, the name is all that is needed."""
    any_named = any(is_notebook(entry) or _is_zip(entry) for entry in files)
    for entry in files:
        if _is_zip(entry):
            yield from _expand(entry, store, depth + 1)
        elif is_notebook(entry) or entry.parts[-1].endswith(".yml") or not any_named:
            yield _keep(entry, store)  # a notebook may have lost its extension
        else:
            yield Entry(entry.parts, io.BytesIO)


def _keep(entry: Entry, store: zipfile.ZipFile) -> Entry:
    name = str(len(store.filelist))
    try:
        store.writestr(name, entry.read())
    except ValueError as error:
        return Entry(entry.parts, io.BytesIO, str(error))
    return Entry(entry.parts, partial(store.open, name))


def _is_zip(entry: Entry) -> bool:
    return entry.parts[-1].lower().endswith(".zip")


def _too_large(name: str) -> str:
    return (
        f"{name} is too large: a zip may hold {MAX_ZIP_MB} MB in {MAX_FILES} files. "
        "If you trust it, unpack it and grade the folder."
    )


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name.lower() in _LITTER or name in _PACKAGES


def _tidy(name: str) -> str:
    """Compose accents (macOS stores them apart), and drop what cannot be printed."""
    name = unicodedata.normalize("NFC", name)
    return "".join("\ufffd" if unicodedata.category(c) in ("Cc", "Cs") else c for c in name)
