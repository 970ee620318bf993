"""The template's own cells, run on functions that a reader might put in place of the example."""

from itertools import combinations, count
from pathlib import Path

import jupytext
import numpy as np
import pytest
from scipy.spatial.distance import cdist

from niche_lib import find_optima, viz
from niche_lib.chapters.ch08_your_own_problem import template

TWIN = Path(__file__).parents[3] / "notebooks" / "src" / "08_your_own_problem.py"
_, *CELLS = [
    c.source for c in jupytext.read(TWIN).cells if "template" in c.metadata.get("tags", [])
]
LONG_NAMES = [
    "inlet temperature",
    "catalyst concentration",
    "residence time",
    "stirring speed",
    "coolant flow rate",
    "pressure in the vessel",
    "feed concentration",
    "wall thickness in $ per $_^",
]


def wells(x, centre=1.0):
    """Minima where every variable is plus or minus ``centre``. It takes one point."""
    assert x.ndim == 1
    return ((x**2 - centre**2) ** 2).sum()


def batch_of_wells(x, centre=1.0):
    return ((x**2 - centre**2) ** 2).sum(axis=1)


class Notebook:
    """The template's cells with the reader's first cell, and what they show."""

    def __init__(self, func, bounds, names=None, **options):
        self.figures, self.tables = [], []
        self.names = {"np": np, "cdist": cdist, "find_optima": find_optima, "viz": viz}
        self.names |= {"template": template, "my_function": func, "my_bounds": bounds}
        self.names["my_names"] = names or list("abcdefgh"[: len(bounds)])
        self.names["my_options"] = {"max_evals": 1500, **options}

    def run(self, cells=CELLS):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(viz, "show", lambda fig, _: self.figures.append(fig) or fig.canvas.draw())
            patch.setattr(template, "display", lambda it: self.tables.append(it._repr_html_()))
            for cell in cells:
                exec(cell, self.names)
        return self


@pytest.mark.parametrize("n_dims", [1, 2, 3])
@pytest.mark.parametrize(
    ("func", "options", "centre"),
    [
        (batch_of_wells, {"vectorized": True}, 1),
        (wells, {"args": (1.5,)}, 1.5),
        (batch_of_wells, {"vectorized": True, "args": 1.5}, 1.5),
    ],
)
def test_it_calls_the_function_as_the_search_does(func, options, centre, n_dims):
    _, cuts, _ = Notebook(func, [(-2, 2)] * n_dims, **options).run().figures
    for ax in cuts.axes:
        x, heights = ax.lines[0].get_data()
        np.testing.assert_allclose(heights, (x**2 - centre**2) ** 2, atol=1e-6)


@pytest.mark.parametrize("bounds", [[(-2, 2)], [(1, 1), (-2, 2)]])
def test_one_free_variable_gives_a_curve_with_every_optimum(bounds):
    ax = Notebook(wells, bounds).run().figures[0].axes[0]
    (x, heights), stars = (line.get_data() for line in ax.lines)
    np.testing.assert_allclose(heights, (x**2 - 1) ** 2)
    np.testing.assert_allclose(np.sort(stars), [[-1, 1], [0, 0]], atol=1e-4)
    assert ax.get_xlabel() == "ab"[len(bounds) - 1]


@pytest.mark.parametrize("sign", [1, -1])
def test_two_variables_give_a_map_with_every_optimum_in_the_darkest_band(sign):
    notebook = Notebook(lambda x: sign * wells(x), [(-2, 2)] * 2, maximize=sign < 0).run()
    ax = notebook.figures[0].axes[0]
    stars, bands = ax.lines[0].get_xydata(), ax.collections[0]
    assert sorted(stars.round(3).tolist()) == [[-1, -1], [-1, 1], [1, -1], [1, 1]]
    assert (
        bands.get_paths()[bands.get_facecolor().sum(axis=1).argmin()].contains_points(stars).all()
    )
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("a", "b")


def test_eight_long_names_are_readable_and_every_coordinate_is_listed():
    centre = np.arange(1, 9) * 0.111
    notebook = Notebook(lambda x: ((x - centre) ** 2).sum(), [(-2, 2)] * 8, LONG_NAMES).run()
    assert all(f">{name}<" in notebook.tables[0] for name in LONG_NAMES)
    assert all(f">{x:.6g}<" in notebook.tables[0] for x in notebook.names["mine"].x[0])
    lines, cuts, _ = notebook.figures
    for fig, labels in (
        (lines, lines.axes[0].get_xticklabels()),
        (cuts, [ax.xaxis.label for ax in cuts.axes]),
    ):
        boxes = [label.get_window_extent() for label in labels]
        assert len(boxes) == 8 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        assert all(fig.bbox.contains(*corner) for box in boxes for corner in box.corners())


def stopped_at(press):
    calls = count(1)

    def func(x):
        if next(calls) == press:
            raise KeyboardInterrupt
        return wells(x)

    return func, calls


@pytest.mark.parametrize("press", [1, 1000, 3000])  # the last is in the second search
def test_one_press_of_stop_ends_the_notebook_and_says_so(press):
    func, calls = stopped_at(press)
    notebook = Notebook(func, [(-2, 2)] * 3)
    with pytest.raises(template.CutShort, match="cut short"):
        notebook.run()
    assert next(calls) == press + 1 and len(notebook.tables) == 1


@pytest.mark.parametrize("press", [200, 1000])
def test_going_on_after_a_stop_gives_no_estimate(press, capsys):
    notebook = Notebook(stopped_at(press)[0], [(-2, 2)] * 3)
    with pytest.raises(template.CutShort):
        notebook.run()
    notebook.run(CELLS[1:])
    assert np.isnan(notebook.names["estimate"]) and "cut short" in capsys.readouterr().out
