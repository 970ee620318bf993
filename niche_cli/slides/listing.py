"""Cutting code and printed text into pieces that can be read from the back of a room."""

import math
import textwrap

__all__ = ["LINES", "pieces"]

LINES, COLUMNS = 19, 104  # what a slide holds, in the smallest type that we allow


def pieces(text: str) -> list[str]:
    """As few as will fit, of about equal length, cut where the indentation is shallow."""
    lines = [part for line in text.splitlines() for part in _folded(line)]
    found = []
    while len(lines) > LINES:
        count = math.ceil(len(lines) / LINES)
        earliest = max(len(lines) - (count - 1) * LINES, LINES // 3)
        cuts = [
            (_harm(lines, n), abs(n - len(lines) / count), n) for n in range(earliest, LINES + 1)
        ]
        cut = min(cuts)[-1]
        found.append(lines[:cut])
        lines = lines[cut:]
    return [piece for part in (*found, lines) if (piece := "\n".join(part).strip("\n"))]


def _folded(line: str) -> list[str]:
    return textwrap.wrap(line, 84) if len(line) > COLUMNS else [line]


def _harm(lines: list[str], cut: int) -> int:
    """Of a cut before this line: none between functions, and most after a colon."""
    before, line = lines[cut - 1], lines[cut]
    if not before.strip() or not line.strip():
        return 0
    depth = len(line) - len(line.lstrip())
    return 1 + max(depth, 8) + 100 * before.partition("#")[0].rstrip().endswith((":", ",", "("))
