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
    digits = {key: _digits(*ends) for key, ends in interval.items()}
    digits["depth_mm"] = max(digits["depth_mm"], 0)
    x, depth = (_written(getattr(crack, key), digits[key]) for key in ("x_mm", "depth_mm"))
    if crack.angle_deg is None:
        return f"x = {x} mm, {depth} mm deep"
    angle = _written(round(crack.angle_deg, digits["angle_deg"]) % 360, digits["angle_deg"])
    return f"x = {x} mm, {angle}°, {depth} mm deep"


def ranges_in_words(interval: Interval) -> str:
    """Such as ``x 910 to 950 mm, depth 10.4 to 13.1 mm``. The ends are rounded outwards."""
    words = []
    for key in (key for key in LABELS if key in interval):
        (name, unit), (low, high) = LABELS[key], interval[key]
        digits = max(_digits(low, high), 0 if key == "depth_mm" else -1)
        low, high = (
            way(round(end * 10**digits, 6)) / 10**digits
            for way, end in ((math.floor, low), (math.ceil, high))
        )
        words.append(f"{name} {_written(low, digits)} to {_written(high, digits)}{unit}")
    return ", ".join(words)


def two_digits(value: float) -> str:
    """A number to two significant digits, with no exponent."""
    return f"{float(f'{value:.2g}'):g}"


def _digits(low: float, high: float) -> int:
    """The decimals that an interval supports, from −1, for tens, to 1."""
    return min(max(-math.floor(math.log10(max(high - low, 1e-9) / STEPS_IN_INTERVAL)), -1), 1)


def _written(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:.{max(digits, 0)}f}"
