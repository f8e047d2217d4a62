"""Where the values of a TDMS file lie, and what each of its segments says of their timing.

npTDMS keeps only the last value of a property, and reads no less than a whole chunk, which may be hours
long. So we watch it read the segments' headers, and then take any rows straight from the file. This is
the one module that relies on npTDMS's inner names; the tests compare it with npTDMS's own reading.
"""

import itertools
from collections import defaultdict
from types import SimpleNamespace
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from hotr_field.files.channels import library
from hotr_field.files.units import time_scale

_INTERLEAVED, _BIG_ENDIAN = 1 << 5, 1 << 6  # flags in a segment's table of contents
_UNSET = 86400 * 366  # a start in 1904, where LabVIEW's time begins, stands for none
_LATE_SECONDS = (0.05, 1.0)
"""A computer may stamp a segment late, so a pause must last half of the one before, within these bounds."""


class Run(NamedTuple):
    """Rows that are evenly sampled, from ``row`` on. A step of 0 is one that is not stated."""

    row: int
    start_s: float
    step_s: float


class _Place(NamedTuple):
    """A channel's values in a chunk: so many, from this byte on, ``stride`` bytes apart."""

    offset: int
    length: int
    stride: int
    dtype: np.dtype


class _Block(NamedTuple):
    """Chunks of ``size`` bytes that follow each other. A channel that only npTDMS can read has no place."""

    position: int
    chunks: int
    size: int
    places: dict[str, _Place]


class TdmsIndex:
    """An open TDMS file.

    Attributes:
        file: npTDMS's view of it.
        runs: of each channel, by its path. Their starts count from ``origin``.
        origin: the file's first absolute second, from 1904.
    """

    def __init__(self, raw: BinaryIO) -> None:
        self.runs: dict[str, list[Run]] = defaultdict(list)
        self.origin: int | None = None
        self._blocks: list[_Block] = []
        self._timing: dict[str, dict[str, Any]] = defaultdict(dict)
        self._last_stated: dict[str, Run] = {}
        self._rows: dict[str, np.ndarray] = {}
        self._previous: tuple[Any, Any, Any] = (None, None, None)  # a segment's form, block and objects
        note = self._note

        class Watched(library("nptdms").TdmsFile):  # type: ignore[misc]
            def _read_file(self, reader: Any, *more: Any) -> None:
                read = reader._read_segment_metadata
                reader._read_segment_metadata = lambda *where: note(reader, *read(*where))
                super()._read_file(reader, *more)

        # Given an open file, npTDMS cannot take the layout from an index beside it, which may be stale.
        self.file = Watched(raw, raw_timestamps=True, read_metadata_only=True, keep_open=True)

    def seconds(self, stamps: Any) -> Any:
        """Timestamps in seconds from the origin, which keeps their nanoseconds."""
        if self.origin is None:
            self.origin = int(np.ravel(stamps.seconds)[0])
        return (stamps.seconds - self.origin) + stamps.second_fractions / 2**64

    def _note(self, reader: Any, segment: Any, properties: Any) -> tuple[Any, Any]:
        for path, pairs in (properties or {}).items():
            timing = {key: value for key, value in pairs if key.startswith("wf_")}
            if not timing.items() <= self._timing[path].items():
                known = reader.object_metadata.get(path)
                self._note_timing(path, known.num_values if known else 0, timing)
        objects = [each for each in segment.ordered_objects if each.has_data]
        form = segment.toc_mask, [(o.path, o.number_values, getattr(o, "daqmx_metadata", 0)) for o in objects]
        if form == self._previous[0] and segment.final_chunk_lengths_override is None:
            self._blocks.append(
                self._previous[1]._replace(position=segment.data_position, chunks=segment.num_chunks)
            )
            if len(segment.ordered_objects) == len(objects) == len(self._previous[2]):
                segment.ordered_objects = self._previous[2]  # one list serves thousands of segments
        elif objects:
            self._blocks += (blocks := _blocks_of(segment, objects))
            self._previous = form, blocks[0], segment.ordered_objects
        return segment, properties

    def _note_timing(self, path: str, row: int, changed: dict[str, Any]) -> None:
        """Begin a run if the step changes, or if a start that is stated anew shows a pause."""
        timing, runs = self._timing[path], self.runs[path]
        timing |= changed
        scale = time_scale(str(timing.get("wf_xunit_string", ""))) or 1.0
        step, start = (float(timing.get(key, 0)) * scale for key in ("wf_increment", "wf_start_offset"))
        step = step if step != 1 else 0.0  # LabVIEW writes a step of 1 for data that have no timing
        if getattr(timing.get("wf_start_time"), "seconds", 0) > _UNSET:
            start += self.seconds(timing["wf_start_time"])
        stated, before = Run(row, start, step), self._last_stated.get(path)
        self._last_stated[path] = stated
        if before is None or not row or not runs[-1].step_s:
            runs[:] = [Run(0, start, step)]
            self._last_stated[path] = runs[0]
            return
        lasted = (row - before.row) * before.step_s
        late = start - before.start_s - lasted
        paused = lasted and late > min(max(lasted / 2, _LATE_SECONDS[0]), _LATE_SECONDS[1])
        if paused or (step and step != runs[-1].step_s):
            last = runs[-1]
            due = last.start_s + (row - last.row) * last.step_s
            runs.append(Run(row, due + late * bool(paused), step or last.step_s))

    def values(self, channel: Any, first: int, out: np.ndarray, data: Any) -> np.ndarray:
        """A channel's scaled values from row ``first`` on, in ``out`` if they fit. ``data`` maps the file."""
        path, row, last = channel.path, first, first + len(out)
        if path not in self._rows:
            counts = (b.chunks * place.length if (place := b.places.get(path)) else 0 for b in self._blocks)
            self._rows[path] = np.array([0, *itertools.accumulate(counts)])
        rows = self._rows[path]
        if rows[-1] != len(channel):
            return channel.read_data(first, len(out))
        while row < last:
            n = rows.searchsorted(row, "right") - 1
            block, place = self._blocks[n], self._blocks[n].places[path]
            chunk, skipped = divmod(row - int(rows[n]), place.length)
            length = min(place.length - skipped, last - row)
            chunks = min((last - row) // length, block.chunks - chunk) if length == place.length else 1
            at = block.position + chunk * block.size + place.offset + skipped * place.stride
            found = np.ndarray((chunks, length), place.dtype, data, at, (block.size, place.stride))
            out[row - first : row - first + found.size].reshape(found.shape)[:] = found
            row += found.size
        scalers = dict.fromkeys(channel.scaler_data_types or (), out)
        return channel._scale_data(SimpleNamespace(data=None if scalers else out, scaler_data=scalers))


def _blocks_of(segment: Any, objects: list[Any]) -> list[_Block]:
    """A segment's whole chunks, and then the last one if that is cut short."""
    cut = segment.final_chunk_lengths_override
    size, chunks = segment._get_chunk_size(), segment.num_chunks - (cut is not None)
    whole = _Block(segment.data_position, chunks, size, _places(segment, objects, None))
    rest = whole.position + chunks * size
    return [whole] if cut is None else [whole, _Block(rest, 1, size, _places(segment, objects, cut))]


def _places(segment: Any, objects: list[Any], lengths: dict[str, int] | None) -> dict[str, _Place]:
    """Where each channel lies in a chunk, if it is one series of real numbers."""
    order, interleaved = "<>"[bool(segment.toc_mask & _BIG_ENDIAN)], segment.toc_mask & _INTERLEAVED
    places: dict[str, _Place] = {}
    offset, width = 0, sum(each.data_type.size or 0 for each in objects)
    for each in objects:
        length = each.number_values if lengths is None else lengths.get(each.path, 0)
        kind, at, size = each.data_type, offset, each.data_type.size or 0
        stride = width if interleaved else size
        offset += size if interleaved else size * length or each.data_size * (lengths is None)
        if daqmx := getattr(each, "daqmx_metadata", None):  # the converter's counts, a row for each instant
            scaler, widths = daqmx.scalers[0], daqmx.raw_data_widths
            if len(daqmx.scalers) > 1 or len(widths) > 1 or not hasattr(scaler, "raw_byte_offset"):
                continue
            kind, at, stride = scaler.data_type, scaler.raw_byte_offset, int(widths[0])
        if kind.nptype is not None and kind.nptype.kind in "fiub" and length:
            places[each.path] = _Place(at, length, stride, kind.nptype.newbyteorder(order))
    return places
