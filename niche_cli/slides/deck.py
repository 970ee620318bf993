"""What each slide shows. A paragraph lends a few sentences at most, and goes whole to the notes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from niche_cli.slides import listing
from niche_cli.slides.blocks import Block
from niche_cli.slides.sentences import first, for_a_room, key_sentences, last, split, words

__all__ = ["Slide", "plan"]

# Room, in words: for a slide of text, for the lead above an exhibit, and for the gloss below one.
FULL, STATEMENT, LEAD, GLOSS = 95, 45, 30, 50
LIST = 115  # more, since its items appear one at a time
TABLE_LINES = 9

_RUN_IN = re.compile(r"\*\*([^*]+?)(?:\.|(?<=\?))\*\*\s*")
_FOR_REFERENCE = re.compile(r"Every setting|Exercises|References?\b")
_TAKES_A_LEAD = ("equation", "quote", "list", "table", "printed")
_BREAK = Block("heading", "", level=1)


@dataclass
class Slide:
    kind: str  # "title", "statement", "poll", "answer", or the kind of block that it shows
    title: str
    section: str
    parts: list[Block]
    notes: list[str] = field(default_factory=list)


def plan(blocks: Sequence[Block], name: str) -> list[Slide]:
    """The slides for a chapter. ``name`` is its title if it does not open with one."""
    if blocks and blocks[0].kind == "heading" and blocks[0].level == 1:
        name, blocks = blocks[0].text, blocks[1:]
    deck = _Deck(name)
    padded = [_BREAK, *blocks, _BREAK]
    for before, block, after in zip(padded, blocks, padded[2:], strict=False):
        deck.take(before, block, after)
    deck.flush_notes()
    return deck.slides


class _Deck:
    def __init__(self, name: str) -> None:
        self.slides = [Slide("title", name, "", [])]
        self.title = self.section = name
        self.notes: list[str] = []  # waiting for the next slide
        self.lead: list[str] = []  # likewise
        self.poll: Slide | None = None  # asked, and not yet answered
        self.for_reference = False

    def take(self, before: Block, block: Block, after: Block) -> None:
        if block.kind == "heading":
            self.flush_notes()
            self.title, self.poll = block.text, None
            if block.level <= 2:
                self.section = block.text
            self.for_reference = bool(_FOR_REFERENCE.match(block.text))
        elif block.kind == "paragraph":
            self.paragraph(before, block.text, after)
        elif block.kind == "answer":
            self.answer(block)
        elif block.kind == "picture":
            if self.poll and self.poll is self.slides[-1] and len(self.poll.parts) == 1:
                self.poll.parts.append(block)
            else:
                self.add("picture", [block])
        elif block.kind == "code" and block.source and self.poll is self.slides[-1]:
            pass  # it drives the explorer, and would come between the question and its answer
        elif block.kind in ("code", "printed"):
            self.listing(before, block)
        elif block.kind == "equation" and self.continues(before, ("equation", "list"), 5):
            self.slides[-1].parts.append(block)
        elif self.for_reference:
            self.notes.append(block.text)
        else:
            for piece in _pieces(block, words(*self.lead)):
                self.add(block.kind, [piece])

    def add(self, kind: str, parts: list[Block]) -> Slide:
        lead = [_paragraph(self.lead)] if self.lead else []
        self.slides.append(Slide(kind, self.title, self.section, lead + parts, self.notes))
        self.notes, self.lead = [], []
        return self.slides[-1]

    def flush_notes(self) -> None:
        self.slides[-1].notes += self.notes
        self.notes = []

    def paragraph(self, before: Block, text: str, after: Block) -> None:
        run_in = _RUN_IN.match(text)
        label, body = (run_in[1], text[run_in.end() :]) if run_in else ("", text)
        if label == "Predict" or (after.kind == "answer" and (label or not self.poll)):
            self.ask(label or "Predict", body, text, before)
            return
        if self.for_reference or _FOR_REFERENCE.match(label):
            self.notes.append(text)
            return
        if label:
            self.flush_notes()
            self.title = label
        opens = before.kind == "heading" or bool(label)
        gloss, statement, lead = _share_out(body, _BREAK if opens else before, after)
        previous = self.slides[-1]
        previous.parts += [_paragraph(gloss)] if gloss else []
        comments = before.kind in ("picture", "printed", "equation") and not opens
        (previous.notes if comments and not (statement or lead) else self.notes).append(text)
        for parts in _one_to_a_line(statement):
            self.add("statement", parts)
        self.lead = lead

    def ask(self, label: str, body: str, text: str, before: Block) -> None:
        sentences = split(body)
        if before.kind == "paragraph":  # it may set the scene
            if "$" in before.text and words(before.text) <= 25:
                sentences = for_a_room(split(before.text)) + sentences
            elif re.search(r"\bsuch\b", body):
                sentences = split(before.text)[-1:] + sentences
        asking = [n for n, sentence in enumerate(sentences, 1) if "?" in sentence]
        self.notes.append(text)
        self.poll = self.add("poll", [_paragraph(sentences[: max(asking, default=None)])])
        self.poll.title = label

    def answer(self, block: Block) -> None:
        self.flush_notes()
        for text in block.items:
            if text.startswith("$$") and self.slides[-1].kind == "answer":
                self.slides[-1].parts.append(Block("equation", text))
                continue
            is_prose = not re.match(r"[-*>] |\d+\. |\||\$\$|```", text)
            for parts in _one_to_a_line(split(text) if is_prose else [text]):
                self.add("answer", parts).title = "Answer"
        self.poll = None

    def listing(self, before: Block, block: Block) -> None:
        pieces = [replace(block, text=piece) for piece in listing.pieces(block.text)]
        call = [Block("code", block.source)]
        crowded = _lines(_paragraph(self.lead), *call, *pieces) > listing.LINES
        shown = block.kind == "code" or before.source == block.source
        if shown or crowded or not _worth_reading(block.source):
            call = []
        room = _lines(*call, *pieces)
        if block.kind == "printed" and self.continues(before, ("code", "printed"), room):
            self.slides[-1].parts += call + pieces
            return
        if pieces and _lines(_paragraph(self.lead), pieces[0]) > listing.LINES:
            self.lead = []
        for piece in pieces:
            self.add(block.kind, [*call, piece])

    def continues(self, before: Block, kinds: tuple[str, ...], lines: int) -> bool:
        """Whether so many lines belong with the block before them, and fit on its slide."""
        slide = self.slides[-1]
        fits = _lines(*slide.parts) + lines <= listing.LINES - 3
        return before.kind in kinds and slide.kind in kinds and fits


def _worth_reading(source: str) -> bool:
    """Whether the code that printed something is a short example, and not just formatting."""
    return 0 < len(source.splitlines()) <= 4 and not re.search(r'\bf"|pictures\.|\bdef ', source)


def _paragraph(sentences: Sequence[str]) -> Block:
    return Block("paragraph", " ".join(sentences))


def _one_to_a_line(sentences: Sequence[str]) -> list[list[Block]]:
    groups = _groups(sentences, [words(sentence) + 6 for sentence in sentences], FULL)
    return [[_paragraph([sentence]) for sentence in group] for group in groups]


def _lines(*parts: Block) -> int:
    """About how many lines of a listing these would displace."""
    return sum(
        2 + (part.text.count("\n") if part.kind in ("code", "printed") else words(part.text) // 10)
        for part in parts
    )


def _share_out(text: str, before: Block, after: Block) -> tuple[list[str], list[str], list[str]]:
    """A paragraph's sentences for the slide before it, for one of its own, and for the next."""
    rest, gloss = for_a_room(split(text)), []
    opens = before.kind == "heading" and rest[:1] == split(text)[:1]
    if before.kind == "equation" and text[0].islower():  # it ends the equation's sentence
        gloss, rest = rest[:1], rest[1:]
    lead = _lead(rest, after)
    rest = rest[: len(rest) - len(lead)]
    if before.kind == "equation" and not text.startswith("**"):
        more = _gloss(rest, GLOSS - words(*gloss))
        gloss, rest = gloss + more, rest[len(more) :]
    statement = key_sentences(rest, STATEMENT)
    if after.kind == "code" and _lines(after) < 14 and not statement:
        return gloss, [], first(rest, LEAD + 10)
    if opens and not statement and after.kind != "picture":
        statement = first(rest, STATEMENT + 10) or rest[:1]
    if after.kind in _TAKES_A_LEAD and words(*statement) < 15:  # too little for a slide
        return gloss, [], statement + lead
    return gloss, statement, lead


def _lead(sentences: list[str], after: Block) -> list[str]:
    if after.kind not in _TAKES_A_LEAD or not sentences:
        return []
    if after.kind in ("list", "table"):
        return last(sentences, LEAD // 2) if sentences[-1].endswith(":") else []
    return last(sentences, LEAD + 10 * (after.kind == "printed"))


def _gloss(sentences: list[str], room: int) -> list[str]:
    """The sentences after an equation, up to the last that names a symbol or a term."""
    gloss = first(sentences, room)
    while gloss and not re.search(r"\$|\*\*", gloss[-1]):
        gloss.pop()
    return gloss


def _pieces(block: Block, lead: int) -> list[Block]:
    if block.kind == "list":
        sizes = [words(item) + 5 for item in block.items]
        sizes[0] += lead
        groups = _groups(block.items, sizes, LIST)
        return [replace(block, text="\n".join(each)) for each in groups]
    if block.kind == "table" and len(block.items) > 2:
        head, rows = block.items[:2], block.items[2:]
        sizes = [1 + words(row) // 14 for row in rows]
        sizes[0] += math.ceil(lead / 14)
        groups = _groups(rows, sizes, TABLE_LINES)
        return [replace(block, text="\n".join([*head, *each])) for each in groups]
    return [block]


def _groups(items: Sequence[str], sizes: Sequence[int], room: int) -> list[list[str]]:
    """The items in order, in as few groups as fit, and as even as that number allows."""

    def packed(limit: int) -> list[list[str]]:
        groups: list[list[str]] = []
        used = math.inf
        for item, size in zip(items, sizes, strict=True):
            if used + size > limit:
                groups.append([])
                used = 0
            groups[-1].append(item)
            used += size
        return groups

    fewest = len(packed(room))
    return next(groups for limit in range(room + 1) if len(groups := packed(limit)) == fewest)
