"""The account of what was left out of a recording, and why."""

from collections.abc import Sequence
from enum import Enum

import numpy as np


class Fault(Enum):
    """A reason to leave samples out, in the words of its warning."""

    GAP = "Gaps (missing values or jumps in time)"
    STUCK = "Dead channel or dropout (a constant value)"
    SILENT = "Dead channel (noise only)"
    ERRATIC = "Faulty channel (it does not follow the load that the others see)"
    CLIPPED = "Clipping"
    IMPACT = "Impacts or spikes"
    IDLE = "No steady rotation"
    SHORT = "Too little data between gaps"


class Faults:
    """How many samples of each gauge were left out for each reason."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._counts: dict[Fault, np.ndarray] = {}

    def add(self, fault: Fault, counts: int | np.ndarray, gauges: np.ndarray | slice = slice(None)) -> None:
        """Note ``counts`` more samples lost from each of ``gauges``, by default from all."""
        if np.any(counts) and np.size(np.arange(len(self._names))[gauges]):
            self._counts.setdefault(fault, np.zeros(len(self._names), int))[gauges] += counts

    def warnings(self, kept: np.ndarray) -> list[str]:
        """One sentence for each reason. ``kept`` marks the gauges that are still in use."""
        sentences = []
        for fault in (fault for fault in Fault if fault in self._counts):
            counts, parts = self._counts[fault], []
            # A gauge that is gone is named once, under the fault that cost it the most.
            gone = ~kept & (counts > 0) & (counts == np.max(list(self._counts.values()), axis=0))
            if gone.any():
                parts.append(f"{self._list(gone)} left out")
            if (partly := kept & (counts > 0)).any():
                amounts = set(counts[partly].tolist())
                amount = f"{'up to ' if len(amounts) > 1 else ''}{max(amounts):,}"
                which = "each gauge" if np.array_equal(partly, kept) else self._list(partly)
                parts.append(f"{amount} sample{'s' * (max(amounts) > 1)} of {which} left out")
            if parts:
                sentences.append(f"{fault.value}: {'; '.join(parts)}.")
        return sentences

    def _list(self, chosen: np.ndarray) -> str:
        return ", ".join(name for name, flag in zip(self._names, chosen, strict=True) if flag)
