"""The one figure style of the book and the report.

The colours are Okabe and Ito's, which stay apart under the common kinds of colour blindness.
"""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from cycler import cycler

BLUE = "#0072B2"
RED = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
BLACK = "#222222"
GREY = "#808080"
LIGHT = "#E4E7EB"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, BLACK)

SEQUENTIAL = "viridis"  # for a magnitude
DIVERGING = "RdBu_r"  # for a signed field: red is tension

WIDTH = 7.0  # inches: the text column of the book

_STYLE: dict[Any, Any] = {
    **mpl.rc_params_from_file(Path(__file__).with_name("hotr.mplstyle"), use_default_template=False),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"], BLACK),
    **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], GREY),
    "grid.color": LIGHT,
    "axes.prop_cycle": cycler(color=COLOURS),
    "image.cmap": SEQUENTIAL,
    "figure.figsize": (WIDTH, 3.2),
}


def use_style() -> None:
    """Draw every later figure of this process in the style."""
    mpl.rcParams.update(_STYLE)


def styled() -> AbstractContextManager[None]:
    """Draw in the style inside a ``with`` block, and leave the caller's settings as they were."""
    return mpl.rc_context(_STYLE)
