"""Slides as the HTML that reveal.js shows."""

import re
from collections.abc import Mapping, Sequence
from html import escape, unescape
from typing import Any

from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from niche_cli.slides.blocks import markdown
from niche_cli.slides.deck import Slide
from niche_cli.templates import templates_of

__all__ = ["MARK", "SUPPORT", "contents_page", "deck_page"]

MARK = '<meta name="generator" content="niche slides">'
SUPPORT = "slides_files"


def _maths(renderer: Any, tokens: Any, n: int, *_: Any) -> str:
    tex = escape(tokens[n].content)
    if tokens[n].type == "math_inline":
        return rf'<span class="math">\({tex}\)</span>'
    return rf'<span class="math display">\[{tex}\]</span>'


_MARKDOWN = markdown()
for _rule in ("math_inline", "math_inline_double", "math_block"):
    _MARKDOWN.add_render_rule(_rule, _maths)
for _rule in ("link_open", "link_close"):  # they lead out of the folder, so only their words stay
    _MARKDOWN.add_render_rule(_rule, lambda *_: "")
_MARKDOWN.add_render_rule("image", lambda _, tokens, n, *__: escape(tokens[n].content))


def deck_page(slides: Sequence[Slide]) -> str:
    """One chapter, with its pictures inside it."""
    title = slides[0].title
    sections = dict.fromkeys(slide.section for slide in slides if slide.kind != "title")
    sections.pop(title, None)
    template = _TEMPLATES.get_template("deck.html")
    return template.render(title=title, sections=sections, slides=slides)


def contents_page(decks: Mapping[str, str]) -> str:
    """Links to decks, given each one's file name and HTML."""
    found = {name: re.search("<title>(.*?)</title>", page) for name, page in decks.items()}
    titles = {name: unescape(title[1]) for name, title in found.items() if title}
    return _TEMPLATES.get_template("contents.html").render(title="Finding Every Peak", decks=titles)


def _coloured(code: str) -> Markup:
    style = HtmlFormatter(nowrap=True, noclasses=True, style="xcode")
    return Markup(highlight(code, PythonLexer(), style).rstrip("\n"))


def _is_live(slide: Slide) -> bool:
    return any(part.png and "show(" not in part.source for part in slide.parts)


_TEMPLATES = templates_of("niche_cli.slides")
_TEMPLATES.globals.update(MARK=Markup(MARK), SUPPORT=SUPPORT)
_TEMPLATES.tests["live"] = _is_live
_TEMPLATES.filters.update(
    coloured=_coloured,
    inline=lambda text: Markup(_MARKDOWN.renderInline(text)),
    markdown=lambda text: Markup(_MARKDOWN.render(text)),
)
