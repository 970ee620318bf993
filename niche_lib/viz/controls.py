"""The three kinds of control that an explorer has."""

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as widgets

__all__ = ["dropdown", "slider", "switch"]


def slider(label: str, low: float, high: float, value: float, step: float | None = None) -> Any:
    """A slider, of whole numbers if its limits, value and step are all ``int``."""
    if all(isinstance(number, int) for number in (low, high, value, step or 1)):
        return widgets.IntSlider(value, low, high, step or 1, **_look(label))
    step = step or (high - low) / 100
    decimals = 0  # as many as the step needs, up to 12
    while decimals < 12 and not abs(round(step, decimals) - step) < 1e-6 * step:
        decimals += 1
    return widgets.FloatSlider(
        value, min=low, max=high, step=step, readout_format=f".{decimals}f", **_look(label)
    )


def dropdown(label: str, options: Sequence[Any] | Mapping[str, Any], value: Any = None) -> Any:
    """A menu of values (never None), or of names for them. It starts on ``value`` or the first."""
    items = list(options.items()) if isinstance(options, Mapping) else list(options)
    start = {} if value is None else {"value": value}
    return widgets.Dropdown(options=items, **start, **_look(label))


def switch(label: str, value: bool = True) -> Any:
    """A tick box."""
    layout = {"width": "auto", "margin": "2px 18px 2px 2px"}
    return widgets.Checkbox(value, description=label, indent=False, layout=layout)


def _look(label: str) -> dict[str, Any]:
    return {
        "description": label,
        "style": {"description_width": "initial"},
        "layout": {"width": "380px", "max_width": "100%", "margin": "2px 18px 2px 2px"},
    }
