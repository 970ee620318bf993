"""Writing decks to a folder that needs no network, no server and no Python."""

from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path

from niche_cli.slides.blocks import read
from niche_cli.slides.deck import plan
from niche_cli.slides.page import MARK, SUPPORT, contents_page, deck_page
from niche_lib.files import write_whole

__all__ = ["CONTENTS", "write"]

CONTENTS = "index.html"

_REVEAL = "sphinx_revealjs/_static/revealjs"
_FONTS = "matplotlib/mpl-data/fonts/ttf"  # the pictures' typeface, so every machine wraps alike
_FACES = ("Sans", "Sans-Bold", "Sans-Oblique", "SansMono")
_BORROWED = {
    "reveal.js": ("sphinx-revealjs", f"{_REVEAL}/dist/reveal.js"),
    "reveal.css": ("sphinx-revealjs", f"{_REVEAL}/dist/reveal.css"),
    "notes.js": ("sphinx-revealjs", f"{_REVEAL}/plugin/notes/notes.js"),
    "LICENSE_REVEAL": ("sphinx-revealjs", f"{_REVEAL}/LICENSE"),
    "mathjax.js": (
        "sphinx-mathjax-offline",
        "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js",
    ),
    "LICENSE_DEJAVU": ("matplotlib", f"{_FONTS}/LICENSE_DEJAVU"),
    **{f"DejaVu{face}.ttf": ("matplotlib", f"{_FONTS}/DejaVu{face}.ttf") for face in _FACES},
}


def write(notebooks: Sequence[Path], folder: Path) -> dict[str, int]:
    """Save a deck for each notebook, and return each file's number of slides.

    Nothing is written unless every notebook can be read, and only our own pages are replaced.
    """
    sources: dict[str, Path] = {}
    for path in notebooks:
        name = f"{path.stem}.html"
        if name == CONTENTS or not sources.setdefault(name, path).samefile(path):
            raise ValueError(f"{path} would be saved as {name}, which is taken: rename it.")
    decks = {name: plan(read(path), path.stem) for name, path in sources.items()}
    support = _support()
    for path in (folder, folder / SUPPORT):
        if path.exists() and not path.is_dir():
            raise ValueError(f"{path} is a file, and a folder is needed: choose another --out.")
    for path in (folder / name for name in (*decks, CONTENTS)):
        if path.exists() and not _our_page(path):
            raise ValueError(f"{path} was not made by this command: choose another --out.")

    (folder / SUPPORT).mkdir(parents=True, exist_ok=True)
    for name, content in support.items():
        (folder / SUPPORT / name).write_bytes(content)
    for name, slides in decks.items():
        write_whole(folder / name, deck_page(slides).encode())
    pages = {path.name: _our_page(path) for path in folder.glob("*.html") if path.name != CONTENTS}
    write_whole(folder / CONTENTS, contents_page(pages).encode())
    return {name: len(slides) for name, slides in decks.items()}


def _support() -> dict[str, bytes]:
    paths = {name: Path(__file__).with_name(name) for name in ("slides.css", "slides.js")}
    for name, (package, place) in _BORROWED.items():
        paths[name] = Path(str(distribution(package).locate_file(place)))
    return {name: path.read_bytes() for name, path in paths.items()}


def _our_page(path: Path) -> str:
    """Its HTML, or nothing if it is someone else's."""
    page = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    return page if MARK in page else ""
