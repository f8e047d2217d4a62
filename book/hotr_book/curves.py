"""The numbers that a figure plots, as a table from which it can be drawn again."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import FillBetweenPolyCollection, LineCollection, PathCollection, QuadMesh
from matplotlib.container import BarContainer
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import StepPatch
from numpy.typing import NDArray

from hotr_book.pictures import panel_letters
from hotr_book.sweeps.results import write_table

HEADER = ("panel", "curve", "kind", "x_label", "y_label", "x", "y", "value")
Curve = tuple[str, Any, NDArray[np.float64]]
"""Its kind, its label, and a row of x, y and perhaps a value for each point."""


def write_curves(figure: Figure, path: Path) -> None:
    """Write a row for each plotted point. Write nothing for a sketch, which has no axes to read."""
    rows = []
    for ax, letter in panel_letters(figure).items():
        if not ax.axison or ax.name == "3d":
            continue
        labels, seen = (_axis_label(ax, "x"), _axis_label(ax, "y")), Counter[str]()
        for kind, label, points in _curves(ax):
            name = kind if not label or str(label).startswith("_") else str(label)
            seen[name] += 1
            name += f" {seen[name]}" if seen[name] > 1 or name == kind else ""
            for point in points.tolist():
                x, y, value = ("" if np.isnan(number) else number for number in [*point, np.nan][:3])
                rows.append([letter, name, kind, *labels, x, y, value])
    if rows:
        write_table(path, HEADER, rows)


def _axis_label(ax: Axes, which: str) -> str:
    """Panels that share an axis label it once."""
    sharing = [ax, *getattr(ax, f"get_shared_{which}_axes")().get_siblings(ax)]
    return next(filter(None, (getattr(other, f"get_{which}label")() for other in sharing)), "")


def _curves(ax: Axes) -> Iterator[Curve]:
    for container in ax.containers:
        if isinstance(container, BarContainer) and len(container):
            yield "bars", container.get_label(), _bar_ends(container)
    # A stem plot or one with error bars keeps its label on the group, not on the line.
    groups = {part: group.get_label() for group in ax.containers for part in group.get_children()}
    for artist in ax.get_children():
        if artist.get_visible():
            for kind, label, points in _plotted(artist, ax):
                if len(points):
                    yield kind, groups.get(artist, label), np.ma.filled(np.ma.asarray(points, float), np.nan)


def _plotted(artist: Artist, ax: Axes) -> Iterator[tuple[str, Any, Any]]:
    """What one artist plots against the axes. Text and ornaments give nothing."""
    label = artist.get_label()
    if isinstance(artist, PathCollection):
        points, colours = artist.get_offsets(), artist.get_array()
        yield "points", label, points if colours is None else np.ma.column_stack([points, colours])
    elif isinstance(artist, Line2D):
        points, transform = np.asarray(artist.get_xydata()), artist.get_transform()
        if transform == ax.transData:
            yield "line", label, points
        elif transform == ax.get_yaxis_transform():  # across the whole panel, so it has no x
            yield "level", label, points[:1] * [np.nan, 1]
        elif transform == ax.get_xaxis_transform():
            yield "level", label, points[:1] * [1, np.nan]
    elif artist.get_transform() != ax.transData:
        return
    elif isinstance(artist, StepPatch):
        yield "line", label, artist.get_path().vertices
    elif isinstance(artist, FillBetweenPolyCollection | LineCollection):
        kind = "segments" if isinstance(artist, LineCollection) else "band"
        yield kind, label, _joined([np.asarray(path.vertices) for path in artist.get_paths()])
    elif isinstance(artist, ContourSet):
        for level, pieces in zip(artist.levels, artist.allsegs, strict=False):
            line = _joined(pieces)
            yield "contour", label, np.column_stack([line, np.full(len(line), level)])
    elif isinstance(artist, QuadMesh | AxesImage):
        yield "map", label, _cells(artist)


def _joined(pieces: list[Any]) -> NDArray[np.float64]:
    """One curve, with an empty point between its pieces, where a plotting program lifts its pen."""
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(part for piece in pieces if len(piece) for part in (piece, gap))])[1:-1]


def _bar_ends(bars: BarContainer) -> NDArray[np.float64]:
    """The middle of each bar's far end, and the bar's length."""
    x, y, width, height = np.array([[*bar.get_xy(), bar.get_width(), bar.get_height()] for bar in bars]).T
    if bars.orientation == "horizontal":
        return np.column_stack([x + width, y + height / 2, width])
    return np.column_stack([x + width / 2, y + height, height])


def _cells(picture: QuadMesh | AxesImage) -> Any:
    """The centre and the value of each cell of a colour map. A picture given in colours has no values."""
    values: np.ma.MaskedArray = np.ma.asarray(picture.get_array())
    if values.ndim > 2:
        return []
    if isinstance(picture, QuadMesh):
        centres = np.asarray(picture.get_coordinates())
        if centres[..., 0].size != values.size:  # the corners of the cells
            centres = (centres[:-1, :-1] + centres[1:, 1:]) / 2
        x, y = centres[..., 0], centres[..., 1]
    else:
        left, right, bottom, top = picture.get_extent()
        first, last = (top, bottom) if picture.origin == "upper" else (bottom, top)
        rows, columns = ((np.arange(count) + 0.5) / count for count in values.shape)
        x, y = np.meshgrid(left + (right - left) * columns, first + (last - first) * rows)
    return np.ma.column_stack([x.ravel(), y.ravel(), values.ravel()])
