"""A picture that answers to controls."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image
from traitlets import Unicode

from niche_lib.viz.output import encode, still_bundle
from niche_lib.viz.stage import as_image, clear_stages

__all__ = ["Explorer"]

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_NOTES = {
    "niche-stopped": "Python was restarted. Choose Run > Run All Cells to use these controls.",
    "niche-busy": "Python is still working. Wait, and the picture will follow.",
}
_STILL = "This is a still picture. Choose Run > Run All Cells to get its controls."


class _Picture(widgets.Image):  # type: ignore[misc]
    """An image whose tooltip stands in for alt text. The browser side needs a description."""

    description = Unicode("").tag(sync=True)


class Explorer(widgets.VBox):  # type: ignore[misc]
    """Controls above a picture. Where no kernel runs, it is a still of its starting state.

    :param draw: Called with each control's value by name. It returns ``Stage.capture()``, which
        is fast, or a whole new ``Figure``.
    :param alt: What the picture shows, in a sentence.
    :param controls: Made by ``slider``, ``dropdown`` and ``switch``.
    """

    def __init__(self, draw: Callable[..., Figure | Image.Image], alt: str, **controls: Any):
        self.alt = alt
        self.controls = controls
        self._draw = draw
        self._still = self.render()
        self.picture = _Picture(
            value=_jpeg(self._still),
            format="jpeg",
            tooltip=alt,
            layout={"width": f"{self._still.width}px", "max_width": "100%"},
        )
        # JupyterLab hides what a callback raises, so the error gets a place of its own.
        self._error = widgets.Label(style={"text_color": "#D55E00"}, layout={"display": "none"})
        self._panel = widgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        notes = [
            widgets.HTML(f"<b>{text}</b>", layout={"display": "none"}).add_class(name)
            for name, text in _NOTES.items()
        ]
        super().__init__([self._panel, self._error, *notes, self.picture])
        self.add_class("niche-explorer")
        for control in controls.values():
            control.observe(self._refresh, "value")

    def render(self, **values: Any) -> Image.Image:
        """The picture as the controls stand, or with some of them set to other ``values``."""
        current = {name: control.value for name, control in self.controls.items()}
        try:
            return as_image(self._draw(**{**current, **values}))
        except BaseException:
            clear_stages()
            raise

    def _refresh(self, change: Any) -> None:
        try:
            self.picture.value = _jpeg(self.render())
        except Exception as error:
            self._error.value = f"{type(error).__name__}: {error}"
            self._error.layout.display = None
            raise
        self._error.layout.display = "none"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**super()._repr_mimebundle_(**options), **still_bundle(self._still, self.alt)}

    def _ipython_display_(self) -> None:
        """The widget, and a spare still that explorer.css shows once the widget is gone."""
        bundle = self._repr_mimebundle_()
        spare = (
            f'<div class="niche-spare" style="display:none"><p>{_STILL}</p>{bundle["text/html"]}'
        )
        display(bundle, raw=True)
        page = f"<style>{_STYLE}</style>{spare}</div>"
        display({"text/html": page}, raw=True, metadata={"spare": True})


def _jpeg(image: Image.Image) -> bytes:
    return encode(image, "jpeg", quality=90, subsampling=0)
