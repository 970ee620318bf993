"""A comparison as Markdown and as LaTeX. Both are written from one list of sections."""

import os
import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from tabulate import tabulate

from niche_lib.course.project.ranks import LEVEL
from niche_lib.course.project.standings import Standings
from niche_lib.files import write_whole

TITLE = "Results on the CEC 2013 niching suite"
NOTICE = "Written by niche compare, which replaces it each time. Keep your own text elsewhere."
CAPTION = "Mean ranks. Methods that share a bar cannot be told apart."
FILES = ("tables.md", "tables.tex", "ranks.png", "ranks.pdf")
_LATEX = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{each: f"\\{each}" for each in "&%$#_{}"},
    **{each: f"{{{each}}}" for each in "[]*-`"},  # or \\[, \\* and -- would mean something
}


class Section(NamedTuple):
    """All of its text is plain, and is escaped as it is written."""

    title: str
    text: str
    rows: list[list[str]]
    """The first is the header."""


def write_report(standings: Standings, folder: str | os.PathLike[str] = "report") -> Path:
    """Write ``tables.md`` and ``tables.tex``, and the plot as ``ranks.png`` and ``ranks.pdf``.

    An earlier report in the folder is replaced, and any other file of those names is refused.
    """
    path = Path(folder).expanduser()
    if path.exists() and not path.is_dir():
        raise ValueError(f"{path} is a file, and a folder is needed: choose another name.")
    markdown, latex, png, pdf = files = [path / name for name in FILES]
    texts = [file.read_bytes() for file in (markdown, latex) if file.is_file()]
    if any(map(Path.exists, files)) and not (texts and all(NOTICE.encode() in t for t in texts)):
        raise ValueError(
            f"{path} holds one of {', '.join(FILES)} that is not from an earlier report: "
            "move it, or choose another folder."
        )
    parts, picture = sections(standings), standings.plot()
    path.mkdir(parents=True, exist_ok=True)
    write_whole(markdown, as_markdown(parts, standings.notes).encode())
    write_whole(latex, as_latex(parts, standings.notes).encode())
    picture.savefig(png, dpi=150)
    picture.savefig(pdf)
    return path


def ranks_section(standings: Standings) -> Section:
    ranks, p, gap = standings.ranking()
    runs = standings.runs.groupby(["method", "problem"]).size().groupby("method")
    used = standings.runs["nfev"] / standings.runs["max_evals"]
    overall = pd.DataFrame(
        {
            "Runs": runs.agg(lambda n: " to ".join(map(str, sorted({n.min(), n.max()})))),
            "Budget used": used.groupby(standings.runs["method"]).mean().map("{:.0%}".format),
            "Peak ratio": standings.scores().mean(),
            "Mean rank": ranks.map("{:.2f}".format),
        }
    ).loc[ranks.index]
    verdict = (
        f"Two mean ranks differ at the 5% level if they are {gap:.2f} apart (Nemenyi's test)."
        if p < LEVEL
        else "So these problems do not show that any method ranks above another."
    )
    return Section(
        "Ranks",
        "On each problem the methods are ranked by peak ratio, averaged over the runs and the "
        f"five accuracies. Friedman's test gives p = {p:.2g}. {verdict}",
        _rows("Method", overall),
    )


def sections(standings: Standings) -> list[Section]:
    """The ranks, the means of all the methods, and then each of your methods in full."""
    parts = [
        ranks_section(standings),
        Section(
            "Peak ratio at each accuracy",
            "The share of the global optima that were found, averaged over runs and problems.",
            _rows("Method", standings.by_method("peak_ratio")),
        ),
        Section(
            "Success rate at each accuracy",
            "The share of the runs that found every global optimum, averaged over the problems.",
            _rows("Method", standings.by_method("success_rate")),
        ),
    ]
    ratios, rates = (standings.by_problem(name) for name in ("peak_ratio", "success_rate"))
    for method in standings.yours:
        both = _as_text(ratios.loc[method], 2) + " / " + _as_text(rates.loc[method], 2)
        parts += [
            Section(
                f"{method} against each method",
                "The problems that it wins, ties and loses. A tie is any problem on which a "
                "two-sided Mann-Whitney test of the runs' peak ratios gives p of 0.05 or more. "
                "The level is not corrected for the number of tests. The fewer runs either method "
                "has, the more ties there are.",
                _rows("Against", standings.wins(method).astype(str).rename(columns=str.capitalize)),
            ),
            Section(
                f"{method} on each problem",
                "Peak ratio / success rate, at each accuracy.",
                _rows("Problem", both),
            ),
        ]
    return parts


def _as_text(table: pd.DataFrame, digits: int = 3) -> pd.DataFrame:
    def spell(cell: str | float) -> str:
        return cell if isinstance(cell, str) else "n/a" if pd.isna(cell) else f"{cell:.{digits}f}"

    return table.map(spell)


def _rows(corner: str, table: pd.DataFrame) -> list[list[str]]:
    return [[corner, *table.columns], *map(list, _as_text(table).itertuples())]


def _in_markdown(text: str) -> str:
    # An underscore inside a word is no emphasis, and most methods' names have one.
    return re.sub(
        r"[\\`*\[\]<>|&$#~@]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(text.split())
    )


def _in_latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))


def markdown_table(rows: list[list[str]]) -> str:
    """Padded, so that it can be read in a terminal too."""
    return _table([[_in_markdown(cell) for cell in row] for row in rows], "pipe")


def _table(rows: list[list[str]], form: str) -> str:
    """Names to the left and figures to the right. No cell is read as a number."""
    header, *body = rows
    sides = ["left", *["right"] * (len(header) - 1)]
    return str(tabulate(body, header, form, colalign=sides, disable_numparse=True))


def as_markdown(parts: list[Section], notes: list[str]) -> str:
    blocks = [f"<!-- {NOTICE} -->", f"# {TITLE}", *map(_in_markdown, notes)]
    blocks.append(f"![{CAPTION}](ranks.png)")
    for title, text, rows in parts:
        blocks += [f"## {_in_markdown(title)}", _in_markdown(text), markdown_table(rows)]
    return "\n\n".join(blocks) + "\n"


def as_latex(parts: list[Section], notes: list[str]) -> str:
    blocks = [
        f"% {NOTICE}",
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{graphicx}",
        r"\begin{document}",
        rf"\section*{{{TITLE}}}",
        *(_in_latex(note) + "\n" for note in notes),
        r"\begin{center}",
        rf"\includegraphics[width=0.8\linewidth]{{ranks.pdf}}\par {CAPTION}",
        r"\end{center}",
    ]
    for title, text, rows in parts:
        blocks += [
            "\n" + rf"\subsection*{{{_in_latex(title)}}}",
            _in_latex(text),
            r"\begin{center}",
            _table([[_in_latex(cell) for cell in row] for row in rows], "latex_raw"),
            r"\end{center}",
        ]
    return "\n".join([*blocks, r"\end{document}", ""])
