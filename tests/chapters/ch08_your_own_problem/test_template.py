"""The template's own cells, run on functions that a reader might put in place of the example."""

from itertools import combinations, count
from pathlib import Path

import jupytext
import numpy as np
import pytest
from scipy.optimize import LinearConstraint

from niche_lib import find_fits, find_optima, find_roots, viz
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


def with_gradient(x, centre=1.0):
    return ((x**2 - centre**2) ** 2).sum(axis=-1), 4 * x * (x**2 - centre**2)


def residuals(x):
    return x**2 - 1


class Notebook:
    """The template's cells with the reader's first cell, and what they show."""

    def __init__(self, func, bounds, names=None, search=find_optima, **options):
        self.figures, self.tables = [], []
        self.names = {"my_search": search, "viz": viz}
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
        (with_gradient, {"jac": True, "args": (1.5,)}, 1.5),
        (with_gradient, {"jac": True, "vectorized": True}, 1),
        (wells, {"jac": lambda x: with_gradient(x)[1], "xtol": 0.01}, 1),
        (residuals, {"search": find_roots}, 1),
        (residuals, {"search": find_fits, "vectorized": True}, 1),
        (lambda x, centre: x**2 - centre**2, {"search": find_fits, "args": [1.5]}, 1.5),
    ],
)
def test_it_calls_the_function_as_the_search_does(func, options, centre, n_dims):
    _, cuts = Notebook(func, [(-2, 2)] * n_dims, **options).run().figures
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
    lines, cuts = notebook.figures
    for fig, labels in (
        (lines, lines.axes[0].get_xticklabels()),
        (cuts, [ax.xaxis.label for ax in cuts.axes]),
    ):
        boxes = [label.get_window_extent() for label in labels]
        assert len(boxes) == 8 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        assert all(fig.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize("n_dims", [1, 2, 3])
def test_what_breaks_a_constraint_is_marked_and_the_table_shows_the_fields(n_dims):
    rule = LinearConstraint(np.eye(n_dims)[0], 1.5, np.inf)
    notebook = Notebook(wells, [(-2, 2)] * n_dims, constraints=rule).run()
    overview, cuts = notebook.figures
    x, heights = cuts.axes[0].lines[0].get_data()
    assert np.array_equal(np.isnan(heights), x < 1.5 - 1e-9)
    assert all(np.isfinite(ax.lines[0].get_ydata()).all() for ax in cuts.axes[1:])
    if n_dims < 3:
        crosses = overview.axes[0].lines[-1].get_xdata()
        assert crosses.min() == -2 and 1.4 < crosses.max() < 1.5
    for field in ("hits", "confirmed", "on_boundary", "flat"):
        assert f">{field}<" in notebook.tables[0]


def test_an_equality_does_not_cross_out_the_whole_map():
    rule = LinearConstraint([1, 2], 0.3, 0.3)
    assert len(Notebook(wells, [(-2, 2)] * 2, constraints=rule).run().figures[0].axes[0].lines) == 1


@pytest.mark.parametrize("n_dims", [1, 2, 3])
def test_a_whole_variable_is_only_ever_given_whole_numbers(n_dims):
    def func(x):
        return [4, 1, 0, 2, 5][range(5).index(x[0])] + (x[1:] ** 2).sum()

    whole = [True, False, False][:n_dims]
    cuts = Notebook(func, [(-0.5, 4.5)] * n_dims, integrality=whole).run().figures[1]
    expected = [[0, 1, 2, 3, 4], [4, 1, 0, 2, 5]]
    np.testing.assert_allclose(cuts.axes[0].lines[0].get_data(), expected, atol=1e-6)


@pytest.mark.parametrize("n_dims", [1, 2, 3])
def test_a_log_scale_variable_is_drawn_on_a_log_scale_beside_angles(n_dims):
    def func(x):
        return (np.log10(x[0]) + 4) ** 2 + np.cos(x[1:]).sum()

    first = np.arange(n_dims) == 0
    bounds = [(1e-8, 1), (-np.pi, np.pi), (-np.pi, np.pi)][:n_dims]
    overview, cuts = Notebook(func, bounds, log_scale=first, periodic=~first).run().figures
    assert [ax.get_xscale() == "log" for ax in cuts.axes] == first.tolist()
    assert 45 < (cuts.axes[0].lines[0].get_xdata() < 1e-4).sum() < 55
    if n_dims < 3:
        assert overview.axes[0].get_xscale() == "log"
    else:
        assert overview.axes[0].lines[0].get_ydata()[0] == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize("n_dims", [1, 2, 3])
def test_equations_with_no_root_give_an_empty_table_and_no_cuts(n_dims):
    notebook = Notebook(lambda x: x**2 + 1, [(-2, 2)] * n_dims, search=find_roots).run()
    assert len(notebook.figures) == 1 and "<td>" not in notebook.tables[0]


def stopped_at(press):
    calls = count(1)

    def func(x):
        if next(calls) == press:
            raise KeyboardInterrupt
        return wells(x)

    return func, calls


@pytest.mark.parametrize("press", [1, 1000])
def test_one_press_of_stop_ends_the_notebook_and_says_so(press):
    func, calls = stopped_at(press)
    notebook = Notebook(func, [(-2, 2)] * 3)
    with pytest.raises(template.CutShort, match="cut short"):
        notebook.run()
    assert next(calls) == press + 1 and len(notebook.tables) == 1


@pytest.mark.parametrize("press", [1, 1000])
def test_after_a_stop_the_result_can_be_drawn_and_given_as_x0(press):
    notebook = Notebook(stopped_at(press)[0], [(-2, 2)] * 3, max_evals=5000)
    with pytest.raises(template.CutShort):
        notebook.run()
    notebook.run(CELLS[1:])
    notebook.names["my_options"]["x0"] = notebook.names["mine"]
    assert notebook.run().names["mine"].confirmed.sum() == 8
