"""Write a file so that a kill or a full disk leaves the old one or the new."""

import itertools
import os
import shutil
import sys
from pathlib import Path

__all__ = ["numbered_path", "write_or_beside", "write_whole"]


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file in one step. A link is followed, and a read-only file is refused."""
    path = path.resolve()
    draft = path.with_name(f".{path.name}.draft")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            path.open("ab").close()
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_or_beside(path: Path, content: bytes) -> Path:
    """Write the file, or one beside it if Excel holds it open on Windows. Give the path used."""
    try:
        write_whole(path, content)
    except PermissionError:
        other = numbered_path(path, "new", content)
        write_whole(other, content)
        print(
            f"{path} is out of date: it cannot be replaced. Is it open in Excel? Use {other.name}.",
            file=sys.stderr,
        )
        return other
    return path


def numbered_path(path: Path, word: str, content: bytes) -> Path:
    """The first name like ``grades-old-1.csv`` that is free, or holds this content already."""
    paths = (path.with_stem(f"{path.stem}-{word}-{number}") for number in itertools.count(1))
    return next(each for each in paths if not each.exists() or each.read_bytes() == content)
