"""Refuse a master whose markers are mistyped, since what they should hide would be released."""

import difflib
import re
from typing import Any

__all__ = ["MARKERS", "check_markers", "regions"]

_REGIONS = ("SOLUTION", "HIDDEN TESTS", "MARK SCHEME")
MARKERS = tuple(f"{edge} {region}" for region in _REGIONS for edge in ("BEGIN", "END"))
_EDGES = ("BEGIN", "BEGINS", "START", "STARTS", "END", "ENDS", "STOP", "FINISH")
_NAMES = ("SOLUTION", "HIDDENTESTS", "MARKSCHEME", "HIDDEN", "ANSWER", "TESTS")
_LONGEST_MARKER = 30


def regions(source: str, region: str) -> list[str]:
    """The text between each ``BEGIN region`` line and its ``END``."""
    return re.findall(rf"BEGIN {region}.*\n((?s:.*?))^.*END {region}", source, re.MULTILINE)


def check_markers(notebook: Any) -> None:
    """Raise ``ValueError`` for the first marker or ``worked`` tag that would not do its work."""
    for number, cell in enumerate(notebook.cells, 1):
        try:
            _check_lines(cell.source, cell.cell_type == "code")
            _check_tags(cell.metadata)
        except ValueError as error:
            raise ValueError(f"in cell {number}, {error}") from None


def _check_lines(source: str, is_code: bool) -> None:
    inside = ""
    for line in source.splitlines():
        marker = next((each for each in MARKERS if each in line), "")
        edge, _, region = marker.partition(" ")
        if not marker and _is_nearly_a_marker(line, is_code):
            raise ValueError(
                f"{line.strip()!r} looks like a mistyped marker. Write one of "
                f"{', '.join(MARKERS[:4])}, or reword it if it is an ordinary comment"
            )
        if is_code and not inside and "sheet.mark(" in line.partition("#")[0]:
            raise ValueError(f"{line.strip()!r} stands outside BEGIN and END HIDDEN TESTS")
        if edge == "END" and region != inside:
            raise ValueError(f"{marker} has no BEGIN {region} before it")
        if edge == "BEGIN" and inside:
            break
        inside = {"BEGIN": region, "END": ""}.get(edge, inside)
    if inside:
        raise ValueError(f"BEGIN {inside} has no END {inside} after it")


def _is_nearly_a_marker(line: str, is_code: bool) -> bool:
    text = line.partition("#")[2] if is_code else line
    words = [word for word in re.findall(r"[A-Z]+", text.upper()) if word not in ("OF", "THE")]
    letters = "".join(words)
    if not 5 < len(letters) < _LONGEST_MARKER:
        return False
    exact = [marker.replace(" ", "") for marker in MARKERS]
    if difflib.get_close_matches(letters, exact, 1, 0.8 if text.isupper() else 0.9):
        return text.isupper() or len(letters) >= len("ENDSOLUTON")
    # Other words for the same thing, in either order.
    return (is_code or text.isupper()) and any(
        bool(difflib.get_close_matches(edge, _EDGES, 1, 0.75))
        and bool(difflib.get_close_matches("".join(rest), _NAMES, 1, 0.8))
        for edge, rest in ((words[0], words[1:]), (words[-1], words[:-1]))
    )


def _check_tags(metadata: Any) -> None:
    tags = metadata.get("tags", [])
    if isinstance(tags, list) and "worked" in tags:
        return
    about = str({key: value for key, value in metadata.items() if key not in ("niche", "nbgrader")})
    about = re.sub(r"'task': '\w+'", "", about)
    if near := difflib.get_close_matches("worked", re.findall(r"[a-z]+", about.lower()), 1, 0.8):
        raise ValueError(f'{near[0]!r} looks like a mistyped tag. Write tags=["worked"]')
