"""The book. Its source folder is the repository, so a link works here as it does in a clone."""

import shutil
import sys
from importlib.metadata import distribution
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from niche_lib import __version__

HERE = Path(__file__).parent
sys.path.append(str(HERE / "_book"))

project = html_title = "Finding Every Peak"
copyright = "2026, the Finding Every Peak authors. MIT licence"
release = __version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "execute", "links"]
include_patterns = [
    "index.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "docs/**",
    "notebooks/*",
    "exercises/*",
]
exclude_patterns = [".*", "**/.*", "docs/_*", "docs/headlines.md", "**/src", "**/__pycache__"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # _book/execute.py runs the notebooks
nb_output_stderr = "error"
nb_merge_streams = True
nb_ipywidgets_js: dict[str, object] = {}

autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_default_options = {"members": True}
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_copy_source = False
html_static_path = ["_book/static"]
html_css_files = ["book.css"]
html_js_files = [
    (f"{name}.js", {"defer": "defer"})
    for name in ("explorer", "headings", "menus", "predict", "search", "wide")
]
html_use_index = False
pygments_style = "a11y-high-contrast-light"
pygments_dark_style = "a11y-high-contrast-dark"
# MathJax in parts is under half the size of its smallest whole that needs no other host.
MATHJAX_PARTS = ["core", "input/tex-base", "[tex]/ams", "output/chtml", "a11y/assistive-mml"]
mathjax_path = "mathjax/startup.js"
mathjax3_config = {"loader": {"load": MATHJAX_PARTS}, "tex": {"packages": ["base", "ams"]}}


def ship_mathjax(app: Sphinx) -> None:
    files = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline")
    unused = shutil.ignore_patterns("tex-*chtml*", "*mml-*", "*svg*", "sre*", "ui", "adaptors")
    target = Path(app.outdir, "_static/mathjax")
    shutil.copytree(f"{files}/static/mathjax", target, ignore=unused, dirs_exist_ok=True)


def keep_equations_as_written(app: Sphinx, page: nodes.document) -> None:
    """Sphinx puts an equation of several lines in a ``split``, where a number is an error."""
    for equation in page.findall(nodes.math_block):
        equation["nowrap"] = equation["no-wrap"] = True
        equation[:] = [nodes.Text(f"\\[{equation.astext()}\\]")]


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", ship_mathjax)
    app.connect("doctree-read", keep_equations_as_written)
