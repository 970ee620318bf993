"""Files in the results folder: whether they can be written, and what a page is called."""

import hashlib
import itertools
import os
import re
from pathlib import Path

__all__ = ["check_writable", "digest", "page_name"]

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def digest(content: bytes) -> str:
    """Knows a content again."""
    return hashlib.sha256(content).hexdigest()


def check_writable(folder: Path) -> None:
    """Make the folder, and try it: permissions alone do not tell."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trial = folder / f".trial-{os.getpid()}"
        trial.write_bytes(b"trial")
        trial.unlink()
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise ValueError(f"Cannot write in {folder} ({cause}): choose another --out.") from None


def page_name(student: str, taken: set[str]) -> str:
    """A name that every system accepts and that no other student has, whatever the case."""
    stem = re.sub(r"[^\w-]+", "_", student).strip("_-")[:60] or "student"
    if _WINDOWS_DEVICE.fullmatch(stem):
        stem += "_"
    stems = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    name = next(name for stem in stems if (name := f"{stem}.html").casefold() not in taken)
    taken.add(name.casefold())
    return name
