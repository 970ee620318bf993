"""Where the chapters, exercises and solutions are, in a checkout or an installed wheel."""

from pathlib import Path

from niche_lib.core.settings import unknown_name

__all__ = ["folder"]

_KINDS = ("notebooks", "exercises", "solutions")


def folder(kind: str) -> Path:
    """The folder of the course's "notebooks", "exercises" or "solutions"."""
    if kind not in _KINDS:
        raise unknown_name("kind of material", kind, _KINDS)
    package = Path(__file__).resolve().parent
    packaged = package / "_materials" / kind
    return packaged if packaged.is_dir() else package.parent / kind
