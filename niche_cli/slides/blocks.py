"""A stored notebook as a flat list of blocks: its prose, its code and what that code showed."""

import ast
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import nbformat
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

__all__ = ["Block", "Kind", "markdown", "read"]

Kind = Literal[
    "heading", "paragraph", "equation", "quote", "list", "table", "answer",
    "code", "printed", "picture",
]  # fmt: skip


@dataclass(frozen=True)
class Block:
    kind: Kind
    text: str  # Markdown, or code, or what was printed, or a picture's alt text
    items: tuple[str, ...] = ()  # of a list, or the lines of a table, or the blocks of an answer
    level: int = 0  # of a heading
    source: str = ""  # the cell that made an output, or that code was picked from
    png: str = ""  # in base 64


_ANSWER = re.compile(r"<details>\s*<summary>.*?</summary>(.*?)</details>", re.DOTALL)
_KINDS: dict[str, Kind] = {"math_block": "equation", "blockquote": "quote", "table": "table"}
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


def markdown() -> MarkdownIt:
    """Markdown as the chapters write it. Any HTML in it stays text."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(dollarmath_plugin, allow_labels=False, double_inline=True)


def read(path: Path) -> list[Block]:
    """The blocks of a notebook that has been run and saved, without its hidden checks."""
    cells = [cell for cell in _cells(path) if "remove-cell" not in _tags(cell)]
    code = [cell for cell in cells if cell.cell_type == "code"]
    outputs = [output for cell in code for output in cell.outputs]
    if code and not outputs:
        raise ValueError(f"{path} holds no outputs: run all its cells, and save it.")
    for output in outputs:
        if output.output_type == "error":
            raise ValueError(f"{path} stopped at {output.ename}: mend that, run it, and save it.")
    has_method = any("method" in _tags(cell) for cell in code)
    blocks: list[Block] = []
    for cell in cells:
        if cell.cell_type == "markdown":
            blocks += _prose(cell.source)
        elif cell.cell_type == "code":
            shown = list(_outputs(cell))
            prints = any(block.kind == "printed" for block in shown)
            if "method" in _tags(cell):
                blocks.append(Block("code", cell.source))
            elif not has_method and (working := _working_code(cell, prints)):
                blocks.append(Block("code", working, source=cell.source))
            blocks += shown
    return blocks


def _cells(path: Path) -> list[Any]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about cells' ids, which we do not use
            notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
            nbformat.validate(notebook, relax_add_props=True)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        cause = str(error).partition("\n")[0]
        raise ValueError(f"{path} is not a Jupyter notebook: {cause}") from error
    return list(notebook.cells)


def _tags(cell: Any) -> list[str]:
    return list(cell.metadata.get("tags", []))


def _prose(source: str) -> Iterator[Block]:
    for n, piece in enumerate(_ANSWER.split(source)):
        blocks = list(_markdown_blocks(piece))
        if n % 2:
            yield Block("answer", piece.strip(), tuple(_as_markdown(block) for block in blocks))
        else:
            yield from blocks


def _as_markdown(block: Block) -> str:
    return f"```\n{block.text}\n```" if block.kind == "code" else block.text


def _markdown_blocks(source: str) -> Iterator[Block]:
    lines = re.split(r"\r\n?|\n", source)

    def text_of(node: SyntaxTreeNode) -> str:
        return "\n".join(lines[slice(*node.map or (0, 0))]).rstrip()

    for node in SyntaxTreeNode(markdown().parse(source)).children:
        text = text_of(node)
        if node.type == "heading":
            yield Block("heading", node.children[0].content, level=int(node.tag[1]))
        elif node.type.endswith("_list"):
            yield Block("list", text, tuple(map(text_of, node.children)))
        elif node.type in ("fence", "code_block"):
            yield Block("code", node.content.rstrip())
        elif node.type != "hr":
            yield Block(_KINDS.get(node.type, "paragraph"), text, tuple(text.split("\n")))


def _working_code(cell: Any, prints: bool) -> str:
    """What a cell defines, or the search whose result it prints, without imports and drawing."""
    try:
        statements = ast.parse(cell.source).body
    except SyntaxError:  # a magic, such as %time
        return ""
    lines, kept = cell.source.split("\n"), []
    for node in statements:
        text = "\n".join(lines[node.lineno - 1 : node.end_lineno])
        if isinstance(node, ast.FunctionDef):
            kept.append(f"\n{text}\n")
        elif not re.search(r"^(import|from) |\b(viz|pictures)\.", text):
            kept.append(text)
    code = "\n".join(kept).replace("\n\n\n", "\n\n").strip()
    searches = prints and re.search(r"\bfind_(optima|roots|fits)\(", code)
    return code if searches or re.search("^def ", code, re.MULTILINE) else ""


def _outputs(cell: Any) -> Iterator[Block]:
    printed, others = [], []
    for output in cell.outputs:
        data = output.get("data", {})
        text = data.get("text/plain", "")
        if "image/png" in data:
            others.append(Block("picture", text, source=cell.source, png=data["image/png"]))
        elif "text/markdown" in data:
            others += _markdown_blocks(data["text/markdown"])
        elif output.get("name") == "stdout":
            printed.append(output.text)
        elif text and not any("widget" in kind for kind in data):
            printed.append(f"{text}\n")
    if text := _COLOURS.sub("", "".join(printed)).strip("\n"):
        yield Block("printed", text, source=cell.source)
    yield from others
