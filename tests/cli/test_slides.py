"""What goes on a slide, and niche slides. tests/browser/test_slides.py sees that it fits."""

import json
import re
import sys
from html import unescape

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from niche_cli import main, materials
from niche_cli.slides import listing, sentences
from niche_cli.slides.blocks import read
from niche_cli.slides.deck import plan
from niche_cli.slides.page import deck_page

CHAPTERS = sorted(materials.folder("notebooks").glob("[0-9][0-9]_*.ipynb"))
each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.name[:2])
quick = settings(derandomize=True, max_examples=100, deadline=None, database=None)


def code(source, *outputs, tags=()):
    return new_code_cell(source, outputs=list(outputs), metadata={"tags": list(tags)})


def picture(alt):
    return new_output("display_data", {"image/png": "AAAA", "text/plain": alt})


def saved(folder, *cells):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells), folder / "mine.ipynb")
    return folder / "mine.ipynb"


def slides_of(path):
    return plan(read(path), path.stem)


def outline(path):
    return [(slide.kind, *(part.text for part in slide.parts)) for slide in slides_of(path)[1:]]


def cells_of(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def test_a_small_chapter_worked_by_hand(tmp_path):
    path = saved(
        tmp_path,
        "# Hills\n\n## Up\n\nA **peak** is a top. Press play.\n\nThe height is\n\n$$h = 1$$\n\n"
        "where $h$ is in metres. That is all.",
        code("def climb():\n    return 1", tags=["method"]),
        code("climb()", new_output("execute_result", {"text/plain": "1"}, execution_count=1)),
        code("assert hidden", new_output("stream", text="hidden"), tags=["remove-cell"]),
        "**Predict.** Is it high? Move the slider.",
        code("explorer()", picture("A hill.")),
        "<details><summary>Answer</summary>\n\nNo. It is low:\n\n$$h < 2$$\n\n</details>",
    )
    assert outline(path) == [
        ("statement", "A **peak** is a top."),
        ("equation", "The height is", "$$h = 1$$", "where $h$ is in metres."),
        ("code", "That is all.", "def climb():\n    return 1", "climb()", "1"),
        ("poll", "Is it high?", "A hill."),
        ("answer", "No.", "It is low:", "$$h < 2$$"),
    ]
    assert slides_of(path)[4].notes == ["**Predict.** Is it high? Move the slider."]


def test_a_prediction_with_no_answer_hides_nothing_after_it(tmp_path):
    method = code("def up(): ...", picture("A hill."), tags=["method"])
    path = saved(tmp_path, "**Predict.** Up?", method)
    assert outline(path) == [("poll", "Up?"), ("code", "def up(): ..."), ("picture", "A hill.")]


@each_chapter
def test_every_prediction_is_a_poll_before_its_answer(path):
    prose = "\n".join(cell.source for cell in cells_of(path, "markdown"))
    slides = slides_of(path)
    polls = [slide for slide in slides if slide.kind == "poll" and slide.title == "Predict"]
    assert len(polls) >= prose.count("**Predict.**")
    order = "".join({"poll": "P", "answer": "A"}.get(slide.kind, "") for slide in slides)
    assert re.fullmatch("(PA+)*", order) and order.count("P") == prose.count("<details>")


@each_chapter
def test_no_prose_picture_or_line_of_the_method_is_lost(path):
    slides = slides_of(path)
    parts = [part for slide in slides for part in slide.parts]
    texts = [part.text for part in parts] + [note for slide in slides for note in slide.notes]
    kept = " ".join(" ".join(texts).split())
    for cell in cells_of(path, "markdown"):
        for line in cell.source.splitlines():
            for piece in re.split(r"(?<=[.?!]) ", " ".join(line.split())):
                assert piece in kept or line.startswith(("#", "<", "```"))

    cells = cells_of(path, "code")
    data = [output.get("data", {}) for cell in cells for output in cell.outputs]
    pictures = [(each["image/png"], each["text/plain"]) for each in data if "image/png" in each]
    assert [(part.png, part.text) for part in parts if part.png] == pictures

    shown = {line for part in parts if part.kind == "code" for line in part.text.splitlines()}
    for cell in cells:
        tags, lines = cell.metadata.get("tags", []), set(filter(None, cell.source.splitlines()))
        assert lines <= shown or "method" not in tags
        assert cell.source.partition("\n")[0] not in kept or "remove-cell" not in tags


def test_sentences_are_not_cut_inside_maths_brackets_or_an_abbreviation():
    expected = ["See Eq. 2 and $a. b$.", "(One. Two.)", "**Why? So.**", "Is `x. y` 0.5?", "A to J."]
    assert sentences.split("\n".join(expected)) == expected


@quick
@given(st.lists(st.sampled_from(["a", "B.", "?", " ", "\n", "$", "`", "*", "(", ")", "Eq. ", "["])))
def test_splitting_loses_no_word(bits):
    assert " ".join(sentences.split("".join(bits))).split() == "".join(bits).split()


@quick
@given(st.lists(st.sampled_from(["", "def f():", "    x = 1", "word " * 40]), max_size=70))
def test_a_listing_is_cut_into_pieces_that_fit(lines):
    pieces = listing.pieces("\n".join(lines))
    assert "\n".join(pieces).split() == "\n".join(lines).split()
    for piece in map(str.splitlines, pieces):
        assert len(piece) <= listing.LINES and max(map(len, piece)) <= listing.COLUMNS


def test_a_lecturers_text_stays_text(tmp_path):
    tag = '<b id="x">'
    outputs = picture(tag), new_output("stream", text=tag)
    prose = f"# {tag}\n\nA **b** {tag} $a{tag}$ [c](c.html) ![d](d.png)"
    page = deck_page(slides_of(saved(tmp_path, prose, code(f"'{tag}'", *outputs))))
    assert "<b id" not in page and f'alt="{tag}"' in unescape(page)
    assert "c.html" not in page and "d.png" not in page


def test_a_notebook_as_jupyterlab_or_windows_saves_it_gives_the_same_slides(tmp_path):
    notebook = json.loads(CHAPTERS[0].read_text(encoding="utf-8"))
    spare = {"output_type": "display_data", "data": {"text/html": "<p>"}, "metadata": {}}
    for cell in notebook["cells"]:
        if cell.get("outputs") and "image/png" in (data := cell["outputs"][0].get("data", {})):
            data["application/vnd.jupyter.widget-view+json"] = {"model_id": "1"}
            cell["outputs"] += [spare, {"output_type": "stream", "name": "stderr", "text": "Mind"}]
    copy = tmp_path / CHAPTERS[0].name
    copy.write_text(json.dumps(notebook, indent=1), encoding="utf-8-sig", newline="\r\n")
    assert slides_of(copy) == slides_of(CHAPTERS[0])


def test_the_command_adds_to_a_folder_that_holds_all_it_needs(tmp_path):
    out, mine = tmp_path / "my slïdes", saved(tmp_path, "# Mine & yours")
    assert main(["slides", "1", "01", "--out", str(out)]) == 0
    assert main(["slides", str(mine), "--out", str(out)]) == 0
    links = re.findall(r'<a href="(.*?)">(.*?)<', (out / "index.html").read_text("utf-8"))
    assert [name for name, _ in links] == [f"{CHAPTERS[1].stem}.html", "mine.html"]
    assert links[1][1] == "Mine &amp; yours"
    needed = re.findall(r'(?:src|href)="(.*?)"', (out / "mine.html").read_text("utf-8"))
    assert len(needed) == 6 and all((out / name).is_file() for name in needed)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "neither a notebook's file nor a chapter (00, 01"),
        ("# %%\nx = 1", "not a Jupyter notebook"),
        ("[]", "not a Jupyter notebook"),
        ('{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [{}]}', "not a Jupyter"),
        (code("1"), "holds no outputs"),
        (code("x", new_output("error", ename="NameError", evalue="", traceback=[])), "NameError"),
    ],
)
def test_a_bad_notebook_is_named_and_nothing_is_written(tmp_path, capsys, content, cause):
    path = tmp_path / "mine.ipynb"
    if isinstance(content, str):
        path.write_text(content)
    elif content:
        saved(tmp_path, content)
    assert main(["slides", "00", str(path), "--out", str(tmp_path / "out")]) == 2
    said = capsys.readouterr().err
    assert cause in said and "mine.ipynb" in said and not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["index.html", f"{CHAPTERS[0].stem}.html", "slides_files"])
def test_someone_elses_file_is_not_replaced(tmp_path, capsys, name):
    (tmp_path / name).write_text("mine")
    assert main(["slides", "00", "--out", str(tmp_path)]) == 2
    assert name in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_two_notebooks_of_one_name_are_refused(tmp_path, capsys):
    copy = saved(tmp_path, "# Mine").rename(tmp_path / CHAPTERS[0].name)
    assert main(["slides", "00", str(copy), "--out", str(tmp_path)]) == 2
    assert "rename it" in capsys.readouterr().err


def test_a_missing_extra_is_named(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "path", [])
    assert main(["slides", "00", "--out", str(tmp_path)]) == 2
    assert 'pip install ".[slides]"' in capsys.readouterr().err
