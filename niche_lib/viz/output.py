"""Putting pictures and source code into a notebook."""

import base64
import html
import inspect
import io
import textwrap
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from niche_lib.viz.stage import as_image

__all__ = ["show", "show_source"]


def show(picture: Figure | Image.Image, alt: str) -> None:
    """Display a figure. ``alt`` says what it shows, for a reader who cannot see it."""
    display(still_bundle(as_image(picture), alt), raw=True)


def show_source(*functions: Any) -> None:
    """Display the real source code of functions, as it stands in the library."""
    source = "\n\n".join(textwrap.dedent(inspect.getsource(each)) for each in functions)
    display({"text/markdown": f"```python\n{source}```", "text/plain": source}, raw=True)


def still_bundle(image: Image.Image, alt: str) -> dict[str, Any]:
    """A picture in three forms. JupyterLab takes the HTML, the only one that carries alt text."""
    if not alt.strip():
        raise ValueError("alt is empty: say in a sentence what the picture shows.")
    png = base64.b64encode(encode(_in_256_colors(image), "png")).decode()
    tag = f'<img src="data:image/png;base64,{png}" alt="{html.escape(alt)}" style="max-width:100%">'
    return {"image/png": png, "text/html": tag, "text/plain": alt}


def _in_256_colors(image: Image.Image) -> Image.Image:
    """A third of the size. The commonest colours stay exact, or pale bands would be tinted."""
    exact = 24
    rest = 256 - exact
    rough = image.quantize(rest, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    indices = np.array(rough)
    palette = np.zeros((256, 3), dtype=np.uint8)
    chosen = np.reshape(rough.getpalette() or [], (-1, 3))[:rest]
    palette[: len(chosen)] = chosen
    packed = np.asarray(image.convert("RGBA")).view(np.uint32)[..., 0]
    colors, counts = np.unique(packed[::3, ::3], return_counts=True)
    for slot, color in enumerate(colors[np.argsort(-counts)[:exact]], rest):
        indices[packed == color] = slot
        palette[slot] = np.array([color]).view(np.uint8)[:3]
    small = Image.fromarray(indices)
    small.putpalette(palette.tobytes())
    return small


def encode(image: Image.Image, kind: str, **options: Any) -> bytes:
    """The bytes of an image file of this kind. ``options`` go to Pillow."""
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return buffer.getvalue()
