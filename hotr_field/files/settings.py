"""Settings that a file states in words, such as "Sample rate: 5 kHz" or "Delta_X", and their values."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from hotr_field.files.cells import decimal_mark, is_number, number, split
from hotr_field.files.channels import rate_of
from hotr_field.files.units import is_unit, time_scale

_SAMPLE = r"(?:sampl(?:e|es|ing)|smpl?|scan|data|acq(?:uisition)?|measur\w*?|record\w*?|logg?(?:ing)?|daq)"
_RATE = rf"{_SAMPLE}(?:rate|clock|speed)|(?:sampl(?:e|ing)|scan|acq(?:uisition)?)freq(?:uency|uenz)?"
_AXIS = r"(?:time|x|h|horizontal|t)(?:axis)?"
# Keys in lower case, without blanks or signs. Those marked "perhaps" may be about something else.
_KEYS = {
    "rate": rf"{_RATE}"
    r"|fs|fsample|fsamp|srate|samplesper(?:s|sec|second)|sps|abtast(?:rate|frequenz)|messrate"
    r"|fr[eé]quenced[eé]chantillonnage|frecuenciademuestreo|frequenzadicampionamento"
    r"|サンプリング(?:周波数|レート|速度)|采样(?:率|频率)",
    "step": rf"(?:d|delta|δ)[tx]|{_SAMPLE}(?:interval|period|cycle|step)"
    rf"|{_AXIS}(?:step|delta|incr?|increment|interval|resolution)|abtast(?:intervall|periode)|zeitschritt"
    r"|サンプリング(?:周期|間隔)|測定間隔|采样间隔",
    "perhaps rate": rf"rate|sr|\w+?(?:{_RATE})",
    "perhaps step": r"sampl(?:e|ing)time|sampling|interval|increment|step|ts|abtastzeit",
    "offset": rf"{_AXIS}(?:0|offset|start|origin|zero)|start(?:offset|times?|value)?|time|startzeit",
    "time unit": rf"{_AXIS}units?(?:label)?|zeiteinheit",
    "unit": r"(?:y|v|vertical|eng\w*?|physical|phys|channel|ch|signal|data)?(?:unit|einheit|unité)(?:s|en)?"
    r"(?:label|symbol|string|name)?|eu|単位|单位",
    "name": r"(?:trace|channel|chan|ch|signal|sensor|var|variable|col|column|kanal|y)?"
    r"(?:name|namen|label|title)s?|channels?|columns?|fields|headers?|bezeichnung"
    r"|(?:ch|チャン?ネル|信号)?(?:名称|名)",
    "perhaps name": r"signal|source|trace|quelle",
}
_QUANTITY = re.compile(
    r"([-+]?\d[\d.,' ]{0,30}?(?:e[-+]?\d+)?|\.\d+) ?([^\W\d][\w/]*)?(?:[\s(\[/;].*)?", re.I
)
_RATE_UNIT = re.compile(r"([kKM]?)(?i:hz|sps|1/s|s/s|sa/s|s/sec|samples?(?:/s(?:ec)?)?)")
PAIR = re.compile(r"([^\d:=][^:=]{0,80}?)\s?[:=]\s*(.*)")  # "key: value", but not a clock time
_KEY_THEN_NUMBER = re.compile(r"(\D{1,80}?)\s(\.?\d.*)")
_LONGEST_LINE = 2000
_LONGEST_UNSURE_STEP = 0.05  # s


@lru_cache(maxsize=4096)
def setting(key: str) -> tuple[str | None, str]:
    """What a key such as ``Sample rate (kHz)`` is about, if anything here, and the unit that it names."""
    text = unicodedata.normalize("NFKC", key[:100]).strip(' \t"#%/!*:=')
    match = re.fullmatch(r"(.*?)\s*[\[(]([^\[(]*)[\])]", text) or re.fullmatch(
        r"(.+?)(?: in |[ _/]+)(\w+)", text
    )
    for words, unit in [(text, ""), *([match.groups()] if match else [])]:
        if unit and text[-1] not in ")]" and not (time_scale(unit) or _RATE_UNIT.fullmatch(unit)):
            continue
        bare = re.sub(r"[\W_]", "", words.casefold())
        if kind := next((kind for kind, keys in _KEYS.items() if re.fullmatch(keys, bare)), None):
            return kind, unit
    if match := re.fullmatch(r"(.+?)([kK]?Hz)", text):
        return setting(match[1])[0], match[2]
    return None, ""


def is_unsure(key: str) -> bool:
    """Whether a key for the rate or the step may mean something else."""
    return setting(key)[0] in ("perhaps rate", "perhaps step")


def amount(text: str, mark: str = ".") -> tuple[float, str]:
    """The number and unit in ``0,125 ms``. ``mark`` is the decimal mark, for a number that proves none."""
    match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text[:100]).strip(' "'))
    if match is None:
        return math.nan, ""
    digits = match[1].strip(" .,") if match[1][0] != "." else match[1]
    return number(digits, decimal_mark([digits]) or mark), match[2] or ""


def rate_in(key: str, text: str, mark: str = ".", time_unit: str = "") -> float | None:
    """The sampling rate that a setting states. A unit, in its value or its key, tells a rate from a step."""
    kind, key_unit = setting(key)
    if kind is None or not kind.endswith(("rate", "step")):
        return None
    size, unit = amount(text, mark)
    unit = unit or key_unit
    if prefix := _RATE_UNIT.fullmatch(unit):
        step = 1 / (size * {"": 1, "k": 1e3, "K": 1e3, "M": 1e6}[prefix[1]]) if size else 0
    elif unit or kind.endswith("step"):
        step = size * (time_scale(unit or time_unit or "s") or 0)
    else:
        step = 1 / size if size else 0
    unsure = is_unsure(key) or (step == 1 and not unit)  # 1 is what programs write for none
    return None if unsure and step > _LONGEST_UNSURE_STEP else rate_of(step)


def agreed_rate(found: Iterable[tuple[str, float | None]]) -> float | None:
    """The rate that the surest of these keys state, unless they state different ones."""
    rates = sorted((is_unsure(key), setting(key)[0] != "rate", rate) for key, rate in found if rate)
    best = [rate for unsure, _, rate in rates if unsure == rates[0][0]]
    return best[0] if best and max(best) < 1.01 * min(best) else None


def stated_rate(settings: Mapping[str, object]) -> float | None:
    """The sampling rate among settings by name, such as a file's properties or variables."""
    texts = {key: repr(float(x)) if isinstance(x, numbers.Real) else x for key, x in settings.items()}
    return agreed_rate((key, rate_in(key, text)) for key, text in texts.items() if isinstance(text, str))


def settings_in(line: str, separator: str) -> Iterator[tuple[str, str]]:
    """The keys and values in a line: as ``key: value`` in a cell, or in cells side by side."""
    line = line[:_LONGEST_LINE]
    cells = re.split(r"(?<![\s:=])\s{2,}(?![\s:=])", line) if separator == " " else split(line, separator)
    cells = [part.strip() for cell in cells for part in re.split(r"[;\t]|, ", cell) if part.strip()]
    for n, cell in enumerate(cells):
        following = cells[n + 1 : n + 3]
        key, text = match.groups() if (match := PAIR.fullmatch(cell)) else ("", "")
        if text and setting(unnumbered := re.sub(r"\d+", "", key))[0] in ("name", "unit"):
            yield unnumbered, text  # "Channel 2: g2"
            continue
        if not match and (match := _KEY_THEN_NUMBER.fullmatch(cell)):
            key, text = match.groups()
        if not (text and setting(key)[0]):
            if following and setting(cell)[0]:
                yield cell, _with_unit(*following)
        elif separator == "," and text.isdigit() and following and following[0][0].isdigit():
            yield key, f"{text},{following[0]}"  # "Rate: 8,000 Hz"
        else:
            yield key, _with_unit(text, *following[:1])


def _with_unit(text: str, following: str = "") -> str:
    unit = following.strip("[]()")
    return f"{text} {unit}" if is_number(text) and (is_unit(unit) or _RATE_UNIT.fullmatch(unit)) else text
