"""Tables and paragraphs, and their places in a page."""

import re
import textwrap
from collections.abc import Iterable, Mapping

from tabulate import tabulate


def table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    cells = [[str(cell).replace("|", r"\|") for cell in row] for row in rows]
    # Unpadded, so that one longer cell does not change every line.
    return tabulate(cells, header, "github", stralign=None, disable_numparse=True)


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)


def fill(page: str, blocks: Mapping[str, str]) -> str:
    """The page, with each block between its ``<!-- table NAME -->`` and ``<!-- end -->``."""
    return re.sub(
        r"<!-- table (\w+) -->.*?<!-- end -->",
        lambda found: f"<!-- table {found[1]} -->\n\n{blocks[found[1]]}\n\n<!-- end -->",
        page,
        flags=re.DOTALL,
    )
