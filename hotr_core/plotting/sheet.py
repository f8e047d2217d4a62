"""Figures that need no pyplot, and so no display and no global state."""

import io
import warnings
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import PlaceHolderLayoutEngine

from hotr_core.plotting.style import WIDTH, styled

LEFT, TOP, GAP = 0.75, 0.35, 0.12
"""Margins in inches."""
PANEL = 6.0
"""The width of a stacked panel in inches."""


class Sheet(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    @classmethod
    def unarranged(cls, height: float) -> "Sheet":
        """A sheet of the book's width whose axes stay where they are put."""
        return cls((WIDTH, height), layout=PlaceHolderLayoutEngine(True, True))

    def _repr_png_(self) -> bytes:
        return rendered(self, "png", 110)


def stacked(heights: Sequence[float], bottom: float = 0.55) -> tuple[Figure, list[Axes]]:
    """Panels of these heights in inches, from the top down, with one x axis.

    They are placed exactly, so that a drawing can be to scale and no layout has to be solved.
    """
    total = TOP + sum(heights) + GAP * (len(heights) - 1) + bottom
    figure, axes, top = Sheet.unarranged(total), list[Axes](), total - TOP
    for height in heights:
        box = (LEFT / WIDTH, (top - height) / total, PANEL / WIDTH, height / total)
        axes.append(figure.add_axes(box, sharex=axes[0] if axes else None))
        top -= height + GAP
    for ax in axes[:-1]:
        ax.tick_params(labelbottom=False)
    axes[-1].set_xlabel("x (mm)")
    return figure, axes


def rendered(figure: Figure, extension: str, dpi: float) -> bytes:
    """The content of a picture file."""
    file = io.BytesIO()
    with styled(), warnings.catch_warnings():  # a letter that the font lacks is drawn as a box
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=extension, dpi=dpi)
    return file.getvalue()


def shortened(name: str, most: int = 16) -> str:
    """A user's name cut to fit. Draw it with ``parse_math=False``."""
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-(most // 2) :]}"
