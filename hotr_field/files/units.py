"""The spellings of the units of strain, motion, time and speed in acquisition software."""

import re
import unicodedata
from functools import lru_cache

from hotr_core.base.errors import InputError
from hotr_core.model.sensors import SENSORS

TIME_NAME = re.compile(
    r"t|x[ _]?value|seconds?|secs?|(?:.*[\W_])?(?:(?:date|rel|abs|elapsed|mess|uhr)?"
    r"(?:time|zeit)(?:stamp|stempel)?s?|temps|tiempo|tempo|tijd|tid|elapsed|epoch|unix(?:time)?)\d*(?:[\W_].*)?"
    r"|tout|(?-i:t[\W_]?\d+|t_.+)|.*(?:時間|時刻|时间).*",
    re.IGNORECASE,
)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

_LONGEST_HEADING = 300
_STRAIN = {
    **dict.fromkeys(["m/m", "mm/mm", "in/in", "strain", "e", "eps", "epsilon"], 1.0),
    **dict.fromkeys(["%", "%strain", "percent"], 1e-2),
    **dict.fromkeys(["mm/m", "mstrain", "me", "‰"], 1e-3),
    **dict.fromkeys(["um/m", "uin/in", "ustrain", "ustr", "ust", "ue", "ueps", "uepsilon"], 1e-6),
    **dict.fromkeys(["mue", "mueps", "mum/m", "mustrain", "uinch/inch", "uひずみ"], 1e-6),
    **dict.fromkeys(["ppm", "1e6", "106", "u?"], 1e-6),  # 1e-6, 10^-6, and µε saved as Windows-1252
    **dict.fromkeys(["nm/m", "nstrain", "ne"], 1e-9),
}
_METRES = {"in": 0.0254, "inch": 0.0254, "mil": 2.54e-5, "mils": 2.54e-5, "ft": 0.3048} | {
    prefix + name: scale
    for prefix, scale in {"": 1.0, "c": 1e-2, "m": 1e-3, "u": 1e-6, "n": 1e-9}.items()
    for name in ("m", "meter", "meters", "metre", "metres")
}
_GRAVITY = 9.80665  # m/s², the standard value
_SPELLINGS = {
    "m/m": _STRAIN,
    "m": _METRES,
    "m/s": {length + per: scale for length, scale in _METRES.items() for per in ("/s", "/sec", "s1")}
    | {"ips": 0.0254},
    "m/s^2": {
        length + per: scale for length, scale in _METRES.items() for per in ("/s2", "/sec2", "/s/s", "s2")
    }
    | {"g": _GRAVITY, "gn": _GRAVITY, "g's": _GRAVITY, "mg": _GRAVITY / 1e3, "gal": 1e-2},
}
"""For each SI unit, the factor to it from every spelling of that quantity."""
_SI = {measures: _SPELLINGS[kind.si_unit] for measures, kind in SENSORS.items()}
_SECONDS = {
    prefix + name: scale
    for prefix, scale in {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9}.items()
    for name in ("s", "sec", "secs", "second", "seconds", "sek", "秒")
} | {"min": 60.0, "minutes": 60.0, "h": 3600.0, "hours": 3600.0}
_HERTZ = dict.fromkeys(["rpm", "1/min", "u/min", "min1"], 1 / 60) | {"hz": 1.0, "1/s": 1.0, "rps": 1.0}
_OTHER = re.compile(r"[mk]?(v|v/v|volts?|a|n|nm|pa|g|m|m/s2?|m/h|bar)|°[cf]?|deg[cf]?|[ck]|rad|counts?")
_UNSTATED = ("", "1", "none", "n/a", "unitless")


@lru_cache(maxsize=1024)
def _plain(unit: str) -> str:
    """One spelling for many: lower case, u for micro, and no spaces or brackets."""
    text = unicodedata.normalize("NFKC", unit).casefold()
    for long, short in (("μ", "u"), ("ε", "e"), ("micro", "u"), ("milli", "m"), ("nano", "n")):
        text = text.replace(long, short)
    return re.sub(r"[\s\[\]()_^*·⋅−-]", "", text).replace("strains", "strain")


def strain_scale(unit: str) -> float | None:
    """The unit in m/m, or None if it is not one of strain."""
    return _STRAIN.get(_plain(unit))


def si_scale(unit: str, measures: str) -> float | None:
    """The unit in m/m, m, m/s or m/s², or None if it does not suit what a gauge ``measures``."""
    return _SI[measures].get(_plain(unit))


def quantity(unit: str) -> str | None:
    """What a gauge in this unit measures: strain, displacement, velocity or acceleration."""
    return next((measures for measures in _SI if si_scale(unit, measures)), None)


def check_unit(unit: str) -> str:
    """The quantity of a unit that the user gave."""
    if (measures := quantity(unit)) is None:
        raise InputError(
            f"{unit!r} is not a unit of strain or of motion. Use one such as um/m, m/m, mm, mm/s, m/s^2 or g."
        )
    return measures


def time_scale(unit: str) -> float | None:
    """The unit in seconds, or None if it is not one of time."""
    return _SECONDS.get(_plain(unit))


def speed_scale(unit: str) -> float | None:
    """The unit in turns a second, or None if it is not one of rotation speed."""
    return _HERTZ.get(_plain(unit))


def is_unstated(unit: str) -> bool:
    """Whether the text is blank or a placeholder such as ``-`` or ``NONE``."""
    return _plain(unit) in _UNSTATED


def is_unit(text: str) -> bool:
    """Whether the text is a unit that a test rig might record."""
    plain = _plain(text)
    return bool(quantity(text) or plain in _SECONDS or plain in _HERTZ or _OTHER.fullmatch(plain))


def name_and_unit(cell: str) -> tuple[str, str]:
    """Split a heading such as ``a1 [um/m]``, ``a1 (µε)`` or ``time_ms``."""
    text = " ".join(cell.split())
    if len(text) > _LONGEST_HEADING:
        return text, ""
    if text.startswith("'") and text[1:].lstrip("'").startswith(FORMULA_STARTS):
        text = text[1:]
    if match := re.fullmatch(r"(.*?) ?\[([^\[\]]*)\]", text):
        return match[1], match[2].strip()
    if (match := re.fullmatch(r"(.*?) ?\(([^()]*)\)", text)) and (is_unit(match[2]) or match[2] == "-"):
        return match[1], match[2].strip()
    for joint in re.finditer(r" in | ?[/_,:] ?| ", text):
        name, unit = text[: joint.start()], text[joint.end() :]
        plain = unit != "in" and (len(unit) > 1 or joint[0] in (" in ", " / "))
        if (quantity(unit) and plain and name) or (time_scale(unit) and TIME_NAME.fullmatch(name)):
            return name, unit
    return text, ""
