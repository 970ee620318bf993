"""Choosing the few sentences of a paragraph that go on a slide. All text here is Markdown."""

import re
from collections.abc import Sequence

__all__ = ["first", "for_a_room", "key_sentences", "last", "split", "words"]

_LINK = r"\[[^\]]*\]\([^)]*\)"
_UNBREAKABLE = re.compile(
    rf"`[^`]*`|\$[^$]*\$|{_LINK}|\*\*.+?\*\*|\*[^*\s][^*]*\*|\((?:[^()]|\([^()]*\))*\)"
    r"|\b(?:Eqs?|Fig|vs|e\.g|i\.e|et al)\. "
)
_STRESSED = re.compile(r"\*\*|: \*[^*]+\*$")
_END = re.compile(r"[.?!][)*\"”]* ")
_ABOUT_THE_NOTEBOOK = re.compile(
    r"JupyterLab|Run All|\b(cells?|sliders?|[Pp]ress play|explorer|player|widgets?|exercises)\b"
    r"|\bpaper's page"
)
_LEANS_BACK = re.compile(
    r"^(It|Its|They|Their|He|His|So|Even so|But|And|Then|Both|Each of|Such|Here|Otherwise|The others?|The rest)\b"
    r"|^(\S+ ){0,3}([Tt]his|[Tt]hese|That|[Tt]hose|them)\b|\b(call|calls) (it|that)\b"
)


def split(paragraph: str) -> list[str]:
    """Its sentences. No cut falls inside maths, code, a link, emphasis or brackets."""
    text = " ".join(paragraph.split())
    masked = _UNBREAKABLE.sub(lambda span: span[0].replace(" ", "_"), text)
    cuts = [0, *(end.end() for end in _END.finditer(masked)), len(text)]
    return [text[a:b].strip() for a, b in zip(cuts, cuts[1:], strict=False) if a < b]


def words(*texts: str) -> int:
    """The room that texts take, in words of average length."""
    shown = re.sub(r"\]\([^)]*\)|\\[a-z]+|[*`${}_^\[]", "", " ".join(texts))
    return round(len(shown) / 5.5)


def for_a_room(sentences: Sequence[str]) -> list[str]:
    """Without asides, and without what speaks only to someone who has the notebook open."""
    kept, dropped = [], False
    for sentence in sentences:
        orphan = dropped and _LEANS_BACK.search(sentence) and not re.search(r"\*\*|:$", sentence)
        dropped = bool(orphan or _ABOUT_THE_NOTEBOOK.search(sentence))
        if not dropped and not re.fullmatch(r"\(.*\)", sentence):
            kept.append(sentence)
    return kept


def first(sentences: Sequence[str], room: int) -> list[str]:
    """As many from the start as fit in ``room`` words."""
    return [each for n, each in enumerate(sentences, 1) if words(*sentences[:n]) <= room]


def last(sentences: Sequence[str], room: int) -> list[str]:
    """As many from the end as fit. One more is taken if they make no sense without it."""
    start = len(sentences) - max(1, len(first(sentences[::-1], room)))
    if start > 0 and _LEANS_BACK.search(sentences[start]):
        start -= 1
    return list(sentences[start:])


def key_sentences(sentences: Sequence[str], room: int) -> list[str]:
    """Those with stressed words and those that they lean on, then what follows while it fits."""
    chosen = {n for n, sentence in enumerate(sentences) if _STRESSED.search(sentence)}
    if not chosen:
        return []
    for n in range(max(chosen), 0, -1):
        if n in chosen and _LEANS_BACK.search(sentences[n]):
            chosen.add(n - 1)
    for others in (range(min(chosen), len(sentences)), range(min(chosen), -1, -1)):
        for n in others:
            if n not in chosen and words(*(sentences[k] for k in {*chosen, n})) > room:
                break
            chosen.add(n)
    return [sentences[n] for n in sorted(chosen)]
