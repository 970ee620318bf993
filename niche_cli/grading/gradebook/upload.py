"""A results folder remembers its gradebook, so that upload.csv follows every later change."""

from niche_cli.grading.gradebook.book import Gradebook
from niche_cli.grading.results.folder import Report, Results
from niche_cli.grading.results.records import Record

__all__ = ["remember", "write_upload"]


def remember(results: Results, book: Gradebook) -> None:
    """Fill in this gradebook from now on."""
    results.saved.set({"gradebook": _record(book)})


def write_upload(results: Results, report: Report) -> list[str]:
    """Write upload.csv, if there is a gradebook and all are graded. Give lines that describe it."""
    record = results.saved.get("gradebook")
    if not (record and report.is_complete):
        return []
    book = _book_from(record)
    content, (summary, *problems) = book.fill(report.rows)
    path = results.write(results.folder / "upload.csv", content, keep_ours=False)
    return [f"For {book.platform}: {path}, with {summary}", *problems]


def _record(book: Gradebook) -> Record:
    return {
        "platform": book.platform,
        "header": book.header,
        "rows": book.rows,
        "ids": book.ids,
        "column": book.column,
        "maximum": book.maximum,
        "delimiter": book.separator,
        "decimal": book.decimal,
        "overwrite": book.overwrite,
        "notes": book.notes,
    }


def _book_from(record: Record) -> Gradebook:
    return Gradebook(
        platform=record["platform"],
        header=record["header"],
        rows=record["rows"],
        ids=record["ids"],
        column=record["column"],
        maximum=record["maximum"],
        separator=record["delimiter"],
        decimal=record["decimal"],
        overwrite=record["overwrite"],
        notes=record["notes"],
    )
