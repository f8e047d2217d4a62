"""Drawings for single chapters, and the colours and panels from which a chapter makes its own."""

from hotr_book.figures import breathing
from hotr_book.figures.accuracy import draw_comparison, draw_pairs, plot_errors
from hotr_book.figures.axle import along_the_axle, draw_axle, plot_axle
from hotr_book.figures.converged import draw_faces, edge_opening
from hotr_book.figures.cracked import draw_cracked, draw_split_nodes, plot_ring
from hotr_book.figures.quick import side_by_side
from hotr_book.figures.reduced import add_kept_legend, draw_sweeps, plot_kept, plot_kept_across
from hotr_book.figures.rolling import draw_loads
from hotr_book.figures.solid import plot_mode, plot_solid
from hotr_book.figures.studies import NAMES, draw_histories, draw_misses, draw_places, draw_rates, plot_rates
from hotr_core.moved import forwarded_to
from hotr_core.plotting.model import plot_side_view
from hotr_core.plotting.sheet import stacked
from hotr_core.plotting.style import BLACK, BLUE, DIVERGING, GREEN, GREY, LIGHT, ORANGE, RED, WIDTH
from hotr_core.plotting.surface import plot_gauges, unroll

__all__ = [
    "BLACK",
    "BLUE",
    "DIVERGING",
    "GREEN",
    "GREY",
    "LIGHT",
    "NAMES",
    "ORANGE",
    "RED",
    "WIDTH",
    "add_kept_legend",
    "along_the_axle",
    "breathing",
    "draw_axle",
    "draw_comparison",
    "draw_cracked",
    "draw_faces",
    "draw_histories",
    "draw_loads",
    "draw_misses",
    "draw_pairs",
    "draw_places",
    "draw_rates",
    "draw_split_nodes",
    "draw_sweeps",
    "edge_opening",
    "plot_axle",
    "plot_errors",
    "plot_gauges",
    "plot_kept",
    "plot_kept_across",
    "plot_mode",
    "plot_rates",
    "plot_ring",
    "plot_side_view",
    "plot_solid",
    "side_by_side",
    "stacked",
    "unroll",
]
__getattr__ = forwarded_to("hotr_core.moved")  # DARK_IS_WORSE and headline, now in hotr_field.report
