"""A crack and its intervals in words, with no more digits than are known."""

import math

from hotr_core.model.parts import Crack
from hotr_field.verdict.explanations import Interval

LABELS = {"x_mm": ("x", " mm"), "angle_deg": ("angle", "°"), "depth_mm": ("depth", " mm")}
STEPS_IN_INTERVAL = 4
"""A figure is rounded to a power of ten, of which its interval holds at least this many."""


def crack_in_words(crack: Crack, interval: Interval | None) -> str:
    """Such as ``x = 930 mm, 41°, 12 mm deep``. Without intervals, every figure has one decimal."""
    if interval is None:
        return str(crack)
    own = {key: figures_in_words(crack, interval, key)[0] for key in interval}
    angle = f"{own['angle_deg']}°, " if "angle_deg" in own else ""
    return f"x = {own['x_mm']} mm, {angle}{own['depth_mm']} mm deep"


def ranges_in_words(interval: Interval) -> str:
    """Such as ``x 910 to 950 mm, depth 10.4 to 13.1 mm``. The ends are rounded outwards."""
    known = ((key, *LABELS[key]) for key in LABELS if key in interval)
    return ", ".join(f"{name} {' to '.join(_ends(interval, key))}{unit}" for key, name, unit in known)


def figures_in_words(crack: Crack, interval: Interval | None, key: str) -> tuple[str, str, str]:
    """One of a crack's figures and the ends of its interval, rounded alike; the ends may be empty."""
    if interval is None:
        return _written(getattr(crack, key), 1), "", ""
    digits = _digits(interval, key)
    value = round(getattr(crack, key), digits)
    return _written(value % 360 if key == "angle_deg" else value, digits), *_ends(interval, key)


def _ends(interval: Interval, key: str) -> tuple[str, str]:
    (low, high), digits = interval[key], _digits(interval, key)
    low, high = (
        way(round(end * 10**digits, 6)) / 10**digits for way, end in ((math.floor, low), (math.ceil, high))
    )
    return _written(low, digits), _written(high, digits)


def two_digits(value: float) -> str:
    """A number to two significant digits, with no exponent."""
    return f"{float(f'{value:.2g}'):g}"


def _digits(interval: Interval, key: str) -> int:
    """The decimals that an interval supports, up to 1, and from −1 for tens. A depth keeps its units."""
    low, high = interval[key]
    digits = -math.floor(math.log10(max(high - low, 1e-9) / STEPS_IN_INTERVAL))
    return min(max(digits, 0 if key == "depth_mm" else -1), 1)


def _written(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:.{max(digits, 0)}f}"
