"""The drawing tools that every chapter shares. Each chapter's widgets are swept under nbval."""

import base64
import io

import matplotlib
import matplotlib.style
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from widget_sweep import check_controls

from niche_lib import Problem, find_optima, problems, viz
from niche_lib.chapters.ch06_showdown.figures import race
from niche_lib.viz.output import still_bundle
from niche_lib.viz.stage import as_image


@pytest.fixture(scope="module")
def run():
    return find_optima(problems.himmelblau, method="pso", iterations=5, rng=0, record=True)


def test_a_frame_leaves_nothing_behind_and_rcparams_are_untouched(run):
    before = dict(dict.items(matplotlib.rcParams))
    player = viz.play(run, problems.himmelblau)
    first, other, again = (player.render(frame=frame).tobytes() for frame in (0, 5, 0))
    assert first == again != other
    assert dict(dict.items(matplotlib.rcParams)) == before


def test_a_widget_is_live_and_a_still_with_alt_text_that_stays_text(run):
    bundle = viz.play(run, problems.himmelblau, alt='"<b>" swarm')._repr_mimebundle_()
    assert {"application/vnd.jupyter.widget-view+json", "image/png"} < set(bundle)
    assert 'alt="&quot;&lt;b&gt;&quot; swarm"' in bundle["text/html"]


def test_an_error_in_a_callback_is_shown_and_the_next_frame_is_clean():
    fig, ax = viz.figure()
    stage = viz.Stage(fig)

    def draw(n):
        ax.plot([0, 1], [0, n])
        return stage.capture(f"{1 / n}")

    explorer = viz.Explorer(draw, "a line", n=viz.slider("n", 0, 2, 1))
    clean = explorer.picture.value
    with pytest.raises(ZeroDivisionError):
        explorer.controls["n"].value = 0
    assert "ZeroDivisionError" in explorer.children[1].value
    explorer.controls["n"].value = 1
    assert explorer.picture.value == clean and explorer.children[1].layout.display == "none"


def test_a_picture_keeps_its_own_caption_as_text():
    stage = viz.Stage(viz.figure()[0])
    pictures = [stage.capture("a < b"), stage.capture()]
    assert [picture.info["caption"] for picture in pictures] == ["a < b", ""]


def test_the_sweep_catches_a_control_that_does_nothing():
    stage = viz.Stage(viz.figure()[0])
    with pytest.raises(AssertionError, match="dead changes nothing"):
        check_controls(viz.Explorer(lambda dead: stage.capture(), "", dead=viz.switch("dead")))


def test_unrecorded_runs_and_too_many_variables_are_refused():
    result = find_optima(problems.rastrigin(3), method="pso", iterations=1, rng=0)
    with pytest.raises(ValueError, match="record=True"):
        viz.plot_discovery(result)
    with pytest.raises(ValueError, match="3 variables"):
        viz.plot_result(result, problems.rastrigin(3))
    with pytest.raises(ValueError, match="names has 2"):
        viz.plot_optima(result, problems.rastrigin(3).bounds, ["a", "b"])


@pytest.mark.parametrize("n_dims", [1, 2, 9])
def test_diagnostics_draw_any_number_of_variables_and_any_name(n_dims):
    bounds, names = [(-1, 3)] * n_dims, ["$5 or $_^"] * n_dims
    result = find_optima(np.linalg.norm, bounds, "pso", iterations=2, rng=0)
    lines = viz.plot_optima(result, bounds, names)
    cuts = viz.plot_slices(np.linalg.norm, result.x[0], bounds, names)
    lines.canvas.draw()
    cuts.canvas.draw()
    np.testing.assert_allclose(lines.axes[0].lines[-1].get_ydata(), (result.x[0] + 1) / 4)
    stars = [ax.lines[-1].get_xydata()[0] for ax in cuts.axes]
    np.testing.assert_allclose(stars, np.c_[result.x[0], result.fun.repeat(n_dims)])


def test_a_stored_picture_keeps_its_large_areas_exact():
    image = as_image(viz.plot_result([[3, 2]], problems.himmelblau))
    stored = Image.open(io.BytesIO(base64.b64decode(still_bundle(image, "a map")["image/png"])))
    error = np.abs(np.array(stored.convert("RGB"), int) - np.array(image)).max(axis=2)
    assert (error == 0).mean() > 0.9 and error.max() < 40


def test_a_result_is_drawn_without_true_optima():
    mine = Problem("mine", lambda x: np.where(x[:, 0] < 0, np.nan, x.sum(axis=1)), [(-1, 1)] * 2)
    assert viz.plot_result([[0, -1]], mine).axes[0].get_title() == "1 found"


def test_players_and_the_race_take_the_readers_own_method():
    def wander(f, bounds, rng, population=10):
        while True:
            yield (x := rng.uniform(*bounds.T, (population, len(bounds))))
            f(x)

    curve, plane = problems.equal_peaks, problems.himmelblau
    assert viz.play(wander, curve, max_evals=100, population=25).n_frames == 6
    entrants = {"mine": wander, "theirs": "spso"}
    for player in (
        viz.play(wander, curve),
        viz.play_side_by_side(entrants, plane, max_evals=600),
        race(entrants, plane, "Two methods race.", "mine", "theirs", max_evals=600),
    ):
        assert player.render(frame=1).tobytes() != player.render(frame=30).tobytes()
    with pytest.raises(TypeError, match="takes no stil"):
        viz.play(find_optima(curve, max_evals=99, record=True), curve, stil=3)


@pytest.mark.parametrize("problem", [problems.equal_peaks, problems.himmelblau])
def test_a_dark_style_changes_no_picture(problem):
    result = find_optima(problem, method="pso", iterations=2, rng=0, record=True)

    def annotated():
        fig, ax = viz.figure()
        ax.plot([0, 1], label="line")
        ax.text(0.2, 0.8, "note")
        ax.legend()
        return fig

    def draw():
        player = viz.play(result, problem, overlay=lambda ax, _: ax.text(0, 0, "moving") and None)
        figures = viz.plot_result(result, problem), viz.plot_optima(result, problem.bounds)
        return [*figures, annotated(), player.render()]

    with matplotlib.style.context("dark_background"):
        dark = draw()
    for made_dark, usual in zip(dark, draw(), strict=True):
        assert np.abs(np.array(as_image(made_dark), int) - as_image(usual)).max() < 10


def test_marks_can_be_seen_on_the_readers_own_dark_axes():
    with matplotlib.style.context("dark_background"):
        ax = Figure().subplots()
        viz.plot_result([0.1], problems.equal_peaks, ax)
    assert ax.get_facecolor() == (1, 1, 1, 1) and ax.title.get_color() == "white"


def test_a_name_with_dollar_signs_is_drawn_as_text(run):
    name, problem = "a $5_$10", problems.himmelblau
    viz.play_side_by_side({name: run}, problem).render()
    viz.play(run, problem, key={"leader": name}).render()
    fig, ax = viz.figure()
    viz.legend(fig, *ax.plot([0, 1], label=name))
    as_image(fig)
    assert [text.get_text() for text in fig.legends[0].get_texts()] == [name]
