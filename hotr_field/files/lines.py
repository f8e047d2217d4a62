"""Lines that are not rows of a table, rewritten as such: those of serial monitors, and labelled values."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from hotr_field.files.cells import CLOCK_TIME, time_mark
from hotr_field.files.stated import Stated

Rewrite = Callable[[str], str]

_LOOKED_AT, _SAMPLED = 2000, 24  # lines of the file's beginning, and those of its later half that decide
_PREFIX = re.compile(
    r'(?:^|(?<=^"))(?:\[([^\]\n]{1,40})\](?: ?(?:->|[>:]))?'  # something in brackets,
    r'|([^\n\t,;"]{0,40}?)(?:-+>|=>|→| >)'  # or before an arrow,
    r"|([\d./T -]{0,12}\d:\d\d:\d\d[.,]?\d*)[ \t]+"  # or a clock and a blank, before cells between commas,
    r"(?!(?:[AP]M|UTC|[A-Z]{1,3}T|Z|\+\d{4}|[-+]\d\d:\d\d)[,;])"  # unless its time zone follows,
    r"(?=(?:[^\s,;]+(?: \[\S+\])?[,;] ?){2})"
    r'|[^\W\d][^\n\t,;:"]{0,40}:)'  # or words and a colon
    r"[ \t]*(?=\S)",
    re.MULTILINE,
)
_LABELLED = re.compile(
    r"(?<![\w.])([^\W\d][\w.]{0,40}(?: \d{1,3})?(?: ?[\[(][^\])\n]{1,20}[\])])?)"  # a label, with any unit
    r"""["']? ?[:=] *"?"""
    r"([-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?|nan|null|inf|ovf)(?![\d:])"  # its value
    r"(?: ?([^\W\d][\w/²^]{0,20})(?![\w/]|(?: \d+)? ?[:=\[(]))?",  # and a unit that is not the next label
    re.IGNORECASE,
)
_LEADING_CELL = re.compile(r"^\d[\d:./T-]*(?: \d+:[\d:.]+)?(?=[,;\t ])")
_RARE_LABEL = 5  # a label that comes fewer times is a setting's


def as_rows(blocks: Iterator[str], stated: Stated) -> Iterator[str]:
    """Pieces of whole lines, with each line a plain row. The first piece shows what has to be done."""
    head = next(blocks, "")
    lines = head.split("\n", _LOOKED_AT)[:_LOOKED_AT]
    for find in [_by_statement] if stated.pattern or stated.separator else [_unprefixed, _unlabelled]:
        later = list(filter(None, lines[len(lines) // 2 :]))
        if rewrite := find(lines, later[:: len(later) // _SAMPLED | 1], stated):
            head, blocks = rewrite(head), map(rewrite, blocks)
            lines = head.split("\n", _LOOKED_AT)[:_LOOKED_AT]
    return itertools.chain([head], blocks)


def _by_statement(lines: list[str], sample: list[str], stated: Stated) -> Rewrite | None:
    """Cells between tabs, from the user's pattern or from a separator of several characters."""
    pattern, separator = stated.pattern, stated.separator or ""
    if pattern is None:
        return None if is_simple(separator) else lambda text: text.replace(separator, "\t")

    def row(line: str) -> str:
        return "\t".join(match.groups("")) if (match := pattern.search(line)) else f"# {line}" * bool(line)

    return lambda text: "\n".join(map(row, text.split("\n")))


def is_simple(separator: str) -> bool:
    """Whether a CSV parser takes this separator as it is."""
    return len(separator.encode()) == 1


def _unprefixed(lines: list[str], sample: list[str], stated: Stated) -> Rewrite | None:
    """Rows without what a serial monitor puts before them.

    Its clock stays, as a column, only if it is fine enough to differ from each row to the next.
    """
    found = [match for line in sample if (match := _PREFIX.match(line, line.startswith('"')))]
    if 2 * len(found) <= len(sample):
        return None
    rest = found[-1].string[found[-1].end() :]
    if found[-1].lastindex is None:
        word = re.compile(rf"^{re.escape(found[-1][0].rstrip())}[ \t]*", re.MULTILINE)
        is_label = _LABELLED.search(rest) or len(re.findall(r"[-+]?\d[\d.eE+-]*", rest)) < 2
        return None if is_label or len({match[0].rstrip() for match in found}) > 1 else partial(word.sub, "")
    stamps = [
        (match[1] or match[2] or match[3] or "").strip()
        for match in map(_PREFIX.match, lines[-_SAMPLED:])
        if match
    ]
    if len(set(stamps)) < len(stamps) or not stamps or time_mark(stamps[-1]) != CLOCK_TIME:
        return partial(_PREFIX.sub, lambda match: "" if match.lastindex else match[0])
    separator = next((mark for mark in "\t;|," if mark in rest), " ")

    def as_cell(match: re.Match[str]) -> str:
        is_heading = match.string[match.end()].isalpha()
        return (
            f"{'clock' if is_heading else match[match.lastindex or 0].strip()}{separator}"
            if match.lastindex
            else match[0]
        )

    return partial(_PREFIX.sub, as_cell)


def _unlabelled(lines: list[str], sample: list[str], stated: Stated) -> Rewrite | None:
    """A table with headings, from lines such as ``g1:12.3,g2:4.5``. A label that comes again begins a row."""
    labelled = [line for line in sample if (":" in line or "=" in line) and _LABELLED.search(line)]
    if 2 * len(labelled) <= len(sample):
        return None
    pairs = [_LABELLED.findall(line) for line in lines]
    counts = Counter(label for line in pairs for label, _, _ in line)
    units = {label: unit for line in pairs for label, _, unit in line if counts[label] >= _RARE_LABEL}
    bare = [
        line
        for line in sample
        if re.search(r"[,;\t ][-+]?\d", _LEADING_CELL.sub("", _LABELLED.sub("", line), 1))
    ]
    if not units or 2 * len(bare) > len(sample):  # a table with a column of remarks
        return None
    one_a_line, leads = max(map(len, pairs[len(pairs) // 2 :])) == 1, bool(_LEADING_CELL.match(sample[-1]))
    labels = [""] * leads + list(units)
    headings = ["\t".join(f"{label} [{units[label]}]" if units.get(label) else label for label in labels)]
    row: dict[str, str] = {}

    def rows(text: str) -> Iterator[str]:
        for line in text.splitlines():
            found = {label: value for label, value, _ in _LABELLED.findall(line) if label in units}
            if not found:
                yield from [line] if headings else []  # the lines above the data may state the rate
                continue
            if headings:
                yield headings.pop()
            if row.keys() & found.keys():
                yield finished()
            row.update(found)
            if leads and (cell := _LEADING_CELL.match(line)):
                row.setdefault("", cell[0].strip())
            if not one_a_line or labels[-1] in found:
                yield finished()

    def finished() -> str:
        return "\t".join([row.pop(label, "") for label in labels])

    return lambda text: "".join(f"{line}\n" for line in rows(text))
