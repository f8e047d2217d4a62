"""A figure as pixels for the page, and as files for a paper or a talk."""

import io
import textwrap
from base64 import b64encode
from itertools import cycle
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from PIL import Image

STILL_DPI = 160
FRAME_DPI = 120
SAVED_DPI = 300
_HALF = 128
_CODE = np.array([1 << 16, 1 << 8, 1], np.int32)  # red, green and blue as one number


def pixels(figure: Figure, dpi: int) -> Image.Image:
    """Draw the figure, and close it so that the notebook does not show it a second time."""
    plt.close(figure)
    figure.set_dpi(dpi)
    raw, size = FigureCanvasAgg(figure).print_to_buffer()  # one pass, where savefig makes two
    return Image.frombytes("RGBA", size, raw).convert("RGB")


def png(picture: Image.Image) -> str:
    """The picture in 256 colours, which takes a third of the space, as base 64."""
    return _encoded(with_palette(picture), "PNG")


def with_palette(picture: Image.Image) -> Image.Image:
    """Half of the palette holds the commonest colours exactly, and half stands in for all the others."""
    rough = picture.quantize(_HALF - 1, Image.Quantize.FASTOCTREE)  # a GIF needs a spare entry
    counted: list[Any] = picture.getcolors(picture.width * picture.height) or []  # (count, colour)
    common = np.array(sorted(colour for _, colour in sorted(counted)[-_HALF:]))
    codes, common_codes = np.asarray(picture) @ _CODE, common @ _CODE
    nearest = np.searchsorted(common_codes, codes).clip(max=len(common) - 1)
    indices = np.where(common_codes[nearest] == codes, _HALF + nearest, np.asarray(rough))
    reduced = Image.fromarray(indices.astype(np.uint8))
    reduced.putpalette([*np.resize(rough.getpalette() or [], 3 * _HALF), *common.ravel()])
    return reduced


def webp_address(picture: Image.Image) -> str:
    """A slider's frame, as the source of an HTML image."""
    return "data:image/webp;base64," + _encoded(picture, "WEBP", quality=70, method=2)


def letter_panels(figure: Figure) -> Figure:
    """Mark the panels (a), (b), … in reading order, if there are several."""
    panels = {letter: ax for ax, letter in reversed(panel_letters(figure).items())}  # the first of twins
    for letter, ax in panels.items() if len(panels) > 1 else []:
        titles = [child for child in (ax._left_title, ax.title) if child.get_text()]  # type: ignore[attr-defined]
        if titles:
            titles[0].set_text(
                f"({letter}) {titles[0].get_text().removeprefix(f'({letter})').strip()}".strip()
            )
        elif figure.get_constrained_layout():
            ax.set_title(f"({letter})", loc="left")
        else:  # the margins are fixed, and may have no room for a title
            ax.annotate(
                f"({letter})",
                (0, 1),
                (3, -2),
                xycoords="axes fraction",
                textcoords="offset points",
                va="top",
                weight="bold",
                path_effects=[withStroke(linewidth=3, foreground="white")],
                in_layout=False,
                zorder=10,
            )
    return figure


def save(
    figure: Figure, stem: Path, settings: str, description: str, *, svg: bool = False, stamp: bool = True
) -> None:
    """Write a PDF, a PNG and on request an SVG, with ``description`` and ``settings`` as their metadata.

    If ``stamp``, the settings are also set in small print below the figure.
    """
    note = figure.text(0.01, -0.01, textwrap.fill(settings, 125), va="top", size=7, parse_math=False)
    note.set_visible(stamp)
    formats = {".pdf": "Subject", ".png": "Description"} | ({".svg": "Description"} if svg else {})
    # Saving would otherwise hand a figure that has no layout the style's own. An SVG's text stays editable.
    with plt.rc_context({"figure.constrained_layout.use": False, "svg.fonttype": "none"}):
        for suffix, key in formats.items():
            metadata = {key: f"{description} {settings}".strip()}
            figure.savefig(stem.with_suffix(suffix), dpi=SAVED_DPI, bbox_inches="tight", metadata=metadata)
    note.remove()


def panel_letters(figure: Figure) -> dict[Axes, str]:
    """The axes that hold a drawing, not a colour bar or a key, with their letters in reading order.

    Twin axes have the same letter.
    """
    corners = {}
    for ax in figure.axes:
        if ax.get_visible() and ax.has_data() and not hasattr(ax, "_colorbar") and ax.get_label() != "key":
            box = ax.get_position(original=True)
            corners[ax] = (-round(box.y1, 2), round(box.x0, 2))
    letters = dict(zip(sorted(set(corners.values())), cycle(ascii_lowercase)))
    return {ax: letters[corners[ax]] for ax in sorted(corners, key=corners.__getitem__)}


def _encoded(picture: Image.Image, kind: str, **options: int) -> str:
    packed = io.BytesIO()
    picture.save(packed, kind, **options)
    return b64encode(packed.getvalue()).decode()
