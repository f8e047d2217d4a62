"""The gauges among a recording's channels, which is what the extractors take."""

from dataclasses import dataclass

import numpy as np

from hotr_core.harmonics.recording import Recording


@dataclass(frozen=True, eq=False)
class Signals:
    """The gauges among a recording's channels.

    Attributes:
        names: the gauges.
        columns: of each gauge in ``recording.samples``.
        scales: the factor from each gauge's column to SI units, (gauges,).
        warnings: what had to be assumed so far.
        turns: a tachometer's ticks, and the turns made by then.
        measures: what each gauge measures; if empty, strain.
    """

    recording: Recording
    names: tuple[str, ...]
    columns: list[int]
    scales: np.ndarray
    warnings: tuple[str, ...]
    turns: tuple[np.ndarray, np.ndarray] | None = None
    measures: tuple[str, ...] = ()
