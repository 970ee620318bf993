"""Pictures, players and explorers. Each chapter's own are in its folder under ``chapters``."""

from niche_lib.viz.controls import dropdown, slider, switch
from niche_lib.viz.diagnostics import plot_discovery, plot_optima, plot_slices
from niche_lib.viz.explorer import Explorer
from niche_lib.viz.output import show, show_source
from niche_lib.viz.player import Player, play, play_side_by_side
from niche_lib.viz.plots import arrows, circles, landscape, links, mark, plot_result
from niche_lib.viz.stage import Stage
from niche_lib.viz.style import COLORS, figure, legend, line_style

__all__ = [
    "COLORS",
    "Explorer",
    "Player",
    "Stage",
    "arrows",
    "circles",
    "dropdown",
    "figure",
    "landscape",
    "legend",
    "line_style",
    "links",
    "mark",
    "play",
    "play_side_by_side",
    "plot_discovery",
    "plot_optima",
    "plot_result",
    "plot_slices",
    "show",
    "show_source",
    "slider",
    "switch",
]
