"""Runs in a notebook's kernel: each explorer becomes picture files, and HTML for explorer.js."""

import hashlib
import itertools
import json
import math
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import comm
import ipywidgets as widgets
from grids import GRIDS, Grid
from IPython.display import display

from niche_lib.viz import Explorer, Player
from niche_lib.viz.output import encode

MOST_STATES = 1_000
SOME_ONLY = "The book has only some settings of {}, among them all that the text asks for."

Choices = dict[str, Any]  # from what the reader sees to the control's value


def all_choices(control: Any) -> Choices:
    if isinstance(control, widgets.Checkbox):
        return {"off": False, "on": True}
    if isinstance(control, widgets.Dropdown):
        pairs = [each if isinstance(each, tuple) else (each, each) for each in control.options]
        return {str(label): value for label, value in pairs}
    steps = range(round((control.max - control.min) / control.step) + 1)
    values = [round(control.min + step * control.step, 12) for step in steps]
    return {format(value, control.readout_format): value for value in values}


def choices_in_book(control: Any, wanted: Sequence[Any] | None) -> Choices:
    choices = all_choices(control)
    if wanted is None:
        return choices
    if strange := [value for value in wanted if value not in choices.values()]:
        raise ValueError(f"grids.py sets {control.description!r} to {strange}, which it cannot be.")
    return {label: value for label, value in choices.items() if value in [*wanted, control.value]}


def control_html(name: str, control: Any, choices: Choices) -> str:
    start = list(choices.values()).index(control.value)
    label, common = escape(control.description), f'name="{name}" autocomplete="off"'
    if isinstance(control, widgets.Checkbox):
        return f'<label><input type="checkbox" {common}{" checked" * start}> {label}</label>'
    if isinstance(control, widgets.Dropdown):
        options = "".join(
            f"<option{' selected' * (number == start)}>{escape(text)}</option>"
            for number, text in enumerate(choices)
        )
        return f"<label>{label} <select {common}>{options}</select></label>"
    return (
        f'<label class="slider">{label} <input type="range" {common} max="{len(choices) - 1}" '
        f'value="{start}"><span aria-hidden="true">{list(choices)[start]}</span></label>'
    )


def save_state(explorer: Explorer, values: dict[str, Any], folder: Path) -> tuple[str, str]:
    """The name of the picture's file, and the caption that is drawn in it."""
    image = explorer.render(**values)
    picture = encode(image, "webp", quality=80, method=2)
    name = f"{hashlib.sha256(picture).hexdigest()[:12]}.webp"
    (folder / name).write_bytes(picture)
    return name, image.info.get("caption", "")


def explorer_html(explorer: Explorer, grid: Grid, folder: Path, address: str) -> str:
    controls = explorer.controls
    choices = {name: choices_in_book(each, grid.get(name)) for name, each in controls.items()}
    if (count := math.prod(map(len, choices.values()))) > MOST_STATES:
        raise ValueError(
            f"The explorer {' '.join(controls)!r} has {count:,} states, and the book draws "
            f"{MOST_STATES:,} at most. Choose its settings in docs/_book/grids.py."
        )
    states = [
        save_state(explorer, dict(zip(controls, values, strict=True)), folder)
        for values in itertools.product(*(each.values() for each in choices.values()))
    ]
    data = {
        "folder": address,
        "labels": [list(each) for each in choices.values()],
        "states": states,
    }
    panel = "".join(control_html(name, controls[name], choices[name]) for name in controls)
    if isinstance(explorer, Player):
        panel = f'<button data-interval="{explorer.button.interval}">Play</button>{panel}'
    opening, caption = save_state(explorer, {}, folder)
    width, height = explorer.render().size
    thinned = ", ".join(f"“{controls[name].description}”" for name in controls if name in grid)
    note = f'<p class="some-only">{escape(SOME_ONLY.format(thinned))}</p>' if thinned else ""
    script = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
    return (
        f'<div class="explorer"><div class="controls">{panel}</div><p role="alert"></p>'
        f'<img src="{address}{opening}" alt="{escape(explorer.alt)}" width="{width}" '
        f'height="{height}" loading="lazy"><p class="read-out" aria-live="polite">'
        f'{escape(caption)}</p>{note}<script type="application/json">{script}</script></div>'
    )


def record_explorers(notebook: str, folder: str, address: str) -> None:
    """From now on, save pictures in ``folder``, which the page will find at ``address``."""

    def show(explorer: Explorer) -> None:
        grid = GRIDS.get(notebook, {}).get(" ".join(explorer.controls), {})
        display({"text/html": explorer_html(explorer, grid, Path(folder), address)}, raw=True)

    Explorer._ipython_display_ = show
    comm.create_comm = comm.DummyComm  # no browser is there to answer a widget
