"""The grader's pages, from its templates."""

import re

from markupsafe import Markup, escape

from niche_cli.grading.marking.grade import Grade
from niche_cli.grading.results.cells import spell_number
from niche_cli.templates import templates_of

__all__ = ["TEMPLATES", "feedback_page"]


def feedback_page(grade: Grade) -> str:
    """Each task's mark and its reason, above the student's own code and prose."""
    return TEMPLATES.get_template("feedback.html").render(grade=grade)


def _with_code(text: str) -> Markup:
    """Text as HTML, in which only `backticks` mean anything."""
    return Markup(re.sub(r"`([^`\n]+)`", r"<code>\1</code>", str(escape(text))))


def _paragraphs(markdown: str) -> list[str]:
    """Without the master's line breaks, but for those of lists, tables and code."""
    paragraphs = markdown.strip().split("\n\n")
    return [re.sub(r"\n(?![-|`]|    |\d+\. ) *", " ", text) for text in paragraphs]


TEMPLATES = templates_of("niche_cli.grading")
TEMPLATES.filters.update(mark=spell_number, paragraphs=_paragraphs, with_code=_with_code)
TEMPLATES.globals["LONGEST_QUOTE"] = 20_000
