"""The results file: a CSV with a row for each run. docs/experiments.md describes the format."""

import csv
import io
import os
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import locket

from niche_lib.files import Table, parse_table, write_whole

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
Key = tuple[Any, ...]

FORMAT = "niche-runs-2"
FIRST_FORMAT = "niche-runs-1"  # the same without by_accuracy
NOT_RECORDED = "none"
OURS = "#library"  # in place of the digest of an operator of ours, which the version stands for
COLUMNS: dict[str, type] = {
    "problem": str,
    "method": str,
    "max_evals": int,
    "seed": int,
    "nfev": int,
    "reported": int,
    "wanted": int,
    "found": float,
    "peak_ratio": float,
    "precision": float,
    "f1": float,
    "success": int,
    "by_accuracy": str,
    "seconds": float,
    "settings": str,
    "scoring": str,
    "fingerprint": str,
    "library": str,
    "format": str,  # last, so that a row which ends with it is known to be whole
}
KEY = ("problem", "method", "max_evals", "seed")
LAYOUTS = {FORMAT: list(COLUMNS), FIRST_FORMAT: [c for c in COLUMNS if c != "by_accuracy"]}
HEADER = ",".join(COLUMNS)
_ANY_FORMAT = re.compile(rb"niche-runs-\d+")
_OTHER_FORMAT = f"its format is {{!r}}, and this version of the library reads {FORMAT!r}"


class Saved(NamedTuple):
    """What a file holds."""

    rows: list[Row]
    is_cut: bool = False
    """Its last line was cut short, and is not among the rows."""
    additions: Sequence[str] = ()
    """Titles and columns that someone added, which writing the file again would lose."""


def key(row: Row) -> Key:
    return tuple(row[name] for name in KEY)


def tidy(text: str) -> str:
    """Text with one spelling of each accent, and plain single spaces."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def f1(peak_ratio: float, precision: float) -> float:
    """Their harmonic mean."""
    return 2 * peak_ratio * precision / ((peak_ratio + precision) or 1)


def load_runs(path: str | os.PathLike[str]) -> "pd.DataFrame":
    """Read a results file, even one that is unfinished or that a spreadsheet has saved again."""
    saved = read(Path(path).expanduser())
    if saved.is_cut:
        warnings.warn(f"The last line of {path} was cut short, and is left out.", stacklevel=2)
    elif not saved.rows:
        warnings.warn(f"{path} holds no runs.", stacklevel=2)
    return as_table(saved.rows)


@contextmanager
def in_use(path: Path, headings: Mapping[Key, Row]) -> Iterator[dict[Key, Row]]:
    """Hold a file for one study. Gives its rows to be added to, and puts them in order at the end."""
    for name in {row[column] for row in headings.values() for column in ("problem", "method")}:
        if not (name[:1].isalpha() and name.isprintable()):
            raise ValueError(
                f"A spreadsheet would not keep the name {name!r} as it is. To save these runs, "
                "start it with a letter and leave out control characters."
            )
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a file: give a name such as runs.csv.")
    with _locked(path):
        rows = _resume(path, headings)
        if len(rows) < len(headings):
            write(path, rows.values())
        elif FIRST_FORMAT.encode() in path.read_bytes():  # finished, so it is left in its format
            yield rows
            return
        yield rows
        try:
            _resume(path, headings)
        except ValueError as error:
            raise ValueError(
                f"Another program changed {path} while runs were being added to it, so it is not "
                "put in order. Repeat the call to see what is in the way."
            ) from error
        write(path, [rows[each] for each in headings])


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """One writer at a time. The lock is on a file beside this one, which itself gets replaced."""
    real = path.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    lock = real.with_name(f".{real.name}.lock")
    with ExitStack() as held:
        try:
            with suppress(OSError):  # a read-only folder, or a disk without locks
                held.enter_context(locket.lock_file(lock, timeout=0))
        except locket.LockError:
            raise ValueError(
                f"Another experiment is writing to {path}: wait for it, or choose another file."
            ) from None
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()


def _resume(path: Path, headings: Mapping[Key, Row]) -> dict[Key, Row]:
    """The rows already in the file. Each must be one that this call would make."""
    saved = read(path) if path.exists() else Saved([])
    if saved.additions:
        raise ValueError(
            f"Adding runs to {path} would lose {saved.additions[0]}: move that to another file."
        )
    for row in saved.rows:
        if key(row) not in headings or not _is_run_of(row, headings[key(row)]):
            raise ValueError(
                f"{path} was made with {_first_difference(row, headings)}. The file is unchanged: "
                "repeat the call that made it, or choose another file."
            )
    return {key(row): row | {"settings": headings[key(row)]["settings"]} for row in saved.rows}


def _is_run_of(row: Row, heading: Row) -> bool:
    """A run by another version of the library counts, and its row says which that was."""
    # Version 1.0.0 gave our own operators a digest too.
    settings = re.escape(heading["settings"]).replace(re.escape(OURS), r"#\w+")
    others = heading.keys() - {"library", "settings"}
    return bool(re.fullmatch(settings, row["settings"])) and all(
        row[c] == heading[c] for c in others
    )


def _first_difference(row: Row, headings: Mapping[Key, Row]) -> str:
    alike = list(headings.values())
    for column in (*KEY, "settings", "scoring", "wanted", "fingerprint"):
        asked = list(dict.fromkeys(heading[column] for heading in alike))
        alike = [heading for heading in alike if heading[column] == row[column]]
        if not alike:
            break
    if column == "seed":
        return f"other runs or first_seed: it has seed {row[column]}, not {asked[0]} to {asked[-1]}"
    if column in ("fingerprint", "wanted"):
        return f"another problem that was also named {row['problem']}"
    difference = f"{column} {row[column]!r}, but this call has {', '.join(map(repr, asked))}"
    if column == "settings" and len({re.sub(r"#\w+", "", s) for s in (row[column], *asked)}) == 1:
        return f"{difference}: the code of {row['method']} has been edited since"
    return difference


def as_table(rows: Sequence[Row]) -> "pd.DataFrame":
    import pandas as pd

    kinds = {name: "int64" if kind is int else kind for name, kind in COLUMNS.items()}
    return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)


def read(path: Path) -> Saved:
    """Read a file as we wrote it, as a kill left it, or as a spreadsheet saved it again."""
    content = path.read_bytes()
    headers = [",".join(layout).encode() for layout in LAYOUTS.values()]
    if any(header.startswith(content.strip()) for header in headers):
        return Saved([])
    formats = [name.decode() for name in _ANY_FORMAT.findall(content)]
    if formats and LAYOUTS.keys().isdisjoint(formats):  # before the header, which may differ
        raise ValueError(f"{path}: {_OTHER_FORMAT.format(formats[0])}.")
    # Only a file in our own layout can have been cut by a kill.
    whole_lines, _, last_line = content.rpartition(b"\n")
    is_ours = whole_lines.partition(b"\n")[0].rstrip() in headers
    is_cut = is_ours and bool(last_line.strip(b"\0\x1a ,")) and not _ANY_FORMAT.search(last_line)
    table = parse_table(whole_lines if is_cut else content, path, _is_header)
    if table is None:
        raise ValueError(
            f"{path} is not a results file: no line names the columns {', '.join(KEY)}."
        )
    if table.code_page:  # a label that was guessed wrongly would make two methods of one
        raise ValueError(f"{path} is not UTF-8 text: save it as 'CSV UTF-8'.")
    header = _as_names(table.header)
    for name in LAYOUTS[FORMAT if "by_accuracy" in header else FIRST_FORMAT]:
        if header.count(name) != 1:
            raise ValueError(f"{path} needs one column {name!r}, not {header.count(name)}.")
    additions = [f"the line {line!r:.60}" for line in table.titles if not line.startswith("sep=")]
    additions += [f"the column {name!r}" for name in header if name and name not in COLUMNS]
    return Saved(_distinct_rows(table, header, path), is_cut, additions)


def _as_names(cells: list[str]) -> list[str]:
    return [tidy(cell).lower().replace(" ", "_") for cell in cells]


def _is_header(cells: list[str], below: list[str]) -> bool:
    return len(COLUMNS.keys() & _as_names(cells)) >= len(KEY)


def _distinct_rows(table: Table, header: list[str], path: Path) -> list[Row]:
    rows: dict[Key, Row] = {}
    for line, cells in zip(table.lines, table.rows, strict=True):
        if _as_names(cells[:1]) == header[:1] and _as_names(cells) == header:  # two files, joined
            continue
        try:
            row = _parse([tidy(cell) for cell in cells], header)
            if {**rows.setdefault(key(row), row), "seconds": row["seconds"]} != row:
                raise ValueError("it repeats an earlier run, but with another result")
        except ValueError as error:
            raise ValueError(f"{path}, line {line}: {error}. Mend or delete that line.") from None
    return list(rows.values())


def _parse(cells: list[str], header: list[str]) -> Row:
    named = dict(zip(header, cells, strict=True))
    if any(cell for name, cell in zip(header, cells, strict=True) if not name):
        raise ValueError("it has a cell in a column with no name")
    if FORMAT.startswith(named["format"]) and named["format"] != FORMAT:
        raise ValueError("it is not a whole run, since its format cell is empty or cut short")
    if named["format"] not in LAYOUTS:
        raise ValueError(_OTHER_FORMAT.format(named["format"]))
    if named["format"] == FIRST_FORMAT:
        named |= {"by_accuracy": named.get("by_accuracy") or NOT_RECORDED, "format": FORMAT}
    elif "by_accuracy" not in named:
        raise ValueError(f"its format is {FORMAT}, which needs the column 'by_accuracy'")
    row = {name: _value(name, named[name]) for name in COLUMNS}
    _check_sums(row)
    return row


def _value(name: str, text: str) -> Any:
    if not text:
        raise ValueError(f"{name} is empty")
    if COLUMNS[name] is str:
        return text
    # 5.000 may be five or five thousand, and 1.2E+05 has lost digits, so neither is guessed at.
    if COLUMNS[name] is int and (match := re.fullmatch(r"([0-9]{1,15})([.,]00?)?", text)):
        return int(match[1])
    decimal = re.fullmatch(r"([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?", text)
    if COLUMNS[name] is float and decimal:
        return float(text.replace(",", "."))
    wanted = "a whole number" if COLUMNS[name] is int else "a number"
    raise ValueError(f"{name} is {text!r:.40}, but must be {wanted} in plain digits")


def _check_sums(row: Row) -> None:
    """Some columns follow from others, which shows up a rounded or misread number."""
    ratio, precision = row["peak_ratio"], row["precision"]
    agrees = {
        "peak_ratio": not row["wanted"] or abs(ratio - row["found"] / row["wanted"]) <= 1e-5,
        "precision": precision <= 1,
        "f1": abs(row["f1"] - f1(ratio, precision)) <= 1e-5,
        "success": row["success"] == (ratio == 1),
        "by_accuracy": row["by_accuracy"] == NOT_RECORDED or _averages_to_found(row),
        "nfev": row["nfev"] <= row["max_evals"],
    }
    for name, is_sound in agrees.items():
        if not is_sound:
            raise ValueError(
                f"{name} is {row[name]}, which disagrees with the other columns; a spreadsheet "
                "may have rounded a number or misread its decimal mark"
            )


def _averages_to_found(row: Row) -> bool:
    match = re.fullmatch("/".join(["([0-9]{1,9})"] * 5), row["by_accuracy"])
    return bool(match and abs(sum(map(int, match.groups())) / 5 - row["found"]) <= 1e-5)


def append(path: Path, row: Row) -> None:
    with path.open("ab") as file:
        file.write(_encode([row]))


def write(path: Path, rows: Iterable[Row]) -> None:
    content = f"{HEADER}\n".encode() + _encode(rows)
    if not path.exists() or path.read_bytes() != content:
        write_whole(path, content)


def _encode(rows: Iterable[Row]) -> bytes:
    text = io.StringIO()
    csv.DictWriter(text, list(COLUMNS), lineterminator="\n").writerows(rows)
    return text.getvalue().encode()
