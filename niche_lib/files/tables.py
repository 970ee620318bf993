"""The one reader of CSV files, whichever program saved them."""

import csv
import io
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import chardet

__all__ = ["Table", "parse_table"]

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how .xlsx and .xls files begin
_SEPARATORS = ",;\t|"
_DEEPEST_HEADER = 20
_LONGEST_CELL = 50_000_000  # Moodle's worksheet may hold a whole online text


@dataclass(frozen=True)
class Table:
    """A header and the rows below it, all of one length, without empty rows or margins."""

    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    """The line of the file on which each row ends."""
    titles: list[str]
    """What stood above the header."""
    separator: str
    code_page: str
    """The encoding that was guessed, if the file is not in Unicode."""


def parse_table(
    content: bytes, name: object, is_header: Callable[[list[str], list[str]], bool]
) -> Table | None:
    """The table that begins where ``is_header(row, next_row)``, if any does.

    The separator is the one under which that header appears. ``name`` is for messages.

    >>> parse_table(b"Week 1\\nx;y\\n1,5;2", "a.csv", lambda row, _: "y" in row).rows
    [['1,5', '2']]
    """
    if content.startswith(_WORKBOOKS):
        raise ValueError(f"{name} is a workbook or an archive: save it as 'CSV UTF-8'.")
    encoding = chardet.detect(content, max_bytes=len(content) + 1)["encoding"] or "utf-8"
    try:
        text = content.decode(encoding).rstrip("\0\x1a")
    except UnicodeError:
        raise ValueError(f"{name} is not text that can be read: save it as 'CSV UTF-8'.") from None
    code_page = "" if encoding.lower().startswith(("ascii", "utf")) else encoding
    for separator in _SEPARATORS:
        rows = _filled_rows(text, separator)
        top = list(itertools.islice(rows, _DEEPEST_HEADER + 1))
        for index, (_, cells) in enumerate(top[:_DEEPEST_HEADER]):
            used = [column for column, cell in enumerate(cells) if cell.strip()]
            margin, below = used[0], top[index + 1 :]
            header = [cell.strip() for cell in cells[margin : used[-1] + 1]]
            if is_header(header, below[0][1][margin:] if below else []):
                below += rows
                return Table(
                    header,
                    [_fit(row[margin:], header, f"{name}, line {line}") for line, row in below],
                    [line for line, _ in below],
                    [separator.join(row).strip(separator) for _, row in top[:index]],
                    separator,
                    code_page,
                )
    return None


def _filled_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    csv.field_size_limit(_LONGEST_CELL)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader if "".join(row).strip())


def _fit(row: list[str], header: list[str], place: str) -> list[str]:
    if "".join(row[len(header) :]).strip():
        raise ValueError(f"{place}: it has more cells than the header. Mend or delete that line.")
    return (row + [""] * len(header))[: len(header)]
