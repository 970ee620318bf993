import ast
from pathlib import Path
from types import SimpleNamespace

import jupytext
import numpy as np
import pytest

TWINS = Path(__file__).parents[2] / "notebooks" / "src"


@pytest.fixture(scope="session")
def built():
    """``built("01")`` runs that chapter's cells tagged ``method``, with nothing but NumPy.

    It returns their names as attributes, with ``whole`` for the last function, and ``source``.
    """

    def run(number):
        cells = jupytext.read(next(TWINS.glob(f"{number}*.py"))).cells
        source = "\n".join(c.source for c in cells if "method" in c.metadata.get("tags", []))
        names = {"np": np}
        exec(source, names)
        last = [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)][-1]
        return SimpleNamespace(**names | {"whole": names[last.name], "source": source})

    return run
