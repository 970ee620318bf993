"""Fast animation: draw the background once, and only what moves for each frame."""

from typing import Any
from weakref import WeakSet

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from niche_lib.viz.style import COLORS

__all__ = ["Stage"]

_STAGES: "WeakSet[Stage]" = WeakSet()


class Stage:
    """A figure whose present content is a fixed backdrop.

    Draw on its axes as usual, then call ``capture``: it returns the picture and clears away
    what you drew. Limits, labels and titles belong to the backdrop and stay as they are.
    """

    def __init__(self, figure: Figure, caption_lines: int = 1) -> None:
        self.figure = figure
        canvas: Any = FigureCanvasAgg(figure)  # its methods have no types
        self._canvas = canvas
        room = "\n".join(["Ag"] * caption_lines)
        self._caption = figure.suptitle(room, fontsize=10.5, alpha=0, parse_math=False)
        self._canvas.draw()
        figure.set_layout_engine("none")
        self._caption.set_alpha(1)
        self._backdrop = self._canvas.copy_from_bbox(figure.bbox)
        for ax in figure.axes:
            ax.set_autoscale_on(False)
        self._fixed = set(self._artists())
        _STAGES.add(self)

    def capture(self, caption: str = "") -> Image.Image:
        """The backdrop, with everything drawn since the last capture and a caption on top."""
        self._canvas.restore_region(self._backdrop)
        self._caption.set_text(caption)
        try:
            for artist in [*sorted(self._moving(), key=Artist.get_zorder), self._caption]:
                self.figure.draw_artist(artist)
        finally:
            self.clear()
        picture = _pixels(self._canvas)
        picture.info["caption"] = caption  # the book also gives it as text
        return picture

    def clear(self) -> None:
        """Remove everything drawn since the last capture."""
        for artist in self._moving():
            artist.remove()
        for ax in self.figure.axes:
            ax.containers.clear()
            ax.set_prop_cycle(color=list(COLORS.values()))  # or colours would change by frame

    def _moving(self) -> list[Artist]:
        return [artist for artist in self._artists() if artist not in self._fixed]

    def _artists(self) -> list[Artist]:
        return [artist for ax in self.figure.axes for artist in ax.get_children()]


def clear_stages() -> None:
    """Clear up after a drawing that failed halfway, or it would show in the next frame."""
    for stage in _STAGES:
        stage.clear()


def as_image(picture: Figure | Image.Image) -> Image.Image:
    """Draw a whole figure, unless that is done already."""
    if isinstance(picture, Image.Image):
        return picture
    if not isinstance(picture, Figure):
        raise TypeError(f"Expected a Figure or Stage.capture(), not {type(picture).__name__}.")
    canvas: Any = FigureCanvasAgg(picture)
    canvas.draw()
    return _pixels(canvas)


def _pixels(canvas: Any) -> Image.Image:
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
