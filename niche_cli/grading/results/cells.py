"""Cells of a table: numbers and names as spreadsheets spell them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence

__all__ = ["as_text", "csv_bytes", "number_in", "spell_number", "squash"]


def squash(text: str) -> str:
    """Only the letters and digits, in lower case: what survives in a platform's file names."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def number_in(cell: str) -> float | None:
    """The number in a cell, with a decimal point or comma."""
    cell = unicodedata.normalize("NFKC", cell).strip().lstrip("'").replace(",", ".")
    return float(cell) if re.fullmatch(r"[+-]?\d+(\.\d+)?([eE][+-]?\d\d?)?", cell) else None


def spell_number(value: float | None) -> str:
    """No mark is a blank, which is not the same as 0."""
    return "" if value is None else f"{value:g}"


def as_text(value: str) -> str:
    """Keep a spreadsheet from taking a name for a formula, even one that splits at ``;``."""
    return re.sub(r"(^|;)(?=\s*[=+\-@])", r"\1'", value)


def csv_bytes(rows: Iterable[Sequence[str]], separator: str = ",") -> bytes:
    """UTF-8 with a byte-order mark, which is what makes Excel read accents properly."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")
