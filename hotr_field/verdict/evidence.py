"""What a recording says, in the one form that a verdict takes, whichever method extracted it."""

from abc import ABC, abstractmethod
from enum import StrEnum
from typing import Any, NamedTuple, Self

from hotr_core.response.table import CrackTable
from hotr_field.verdict.decision import Scores
from hotr_field.verdict.result import Identification
from hotr_field.verdict.search import Search
from hotr_field.wiring.result import WiringCheck


class Load(StrEnum):
    """The kind of load: the same in every turn, as on a rig, or varying, as on the track."""

    STEADY = "steady"
    VARYING = "varying"


class Comparison(NamedTuple):
    """Evidence set against a table of cracks.

    Attributes:
        scores: how well any crack explains it.
        search: the cracks to try.
        sound: all of the verdict that needs no crack.
        sense: −1 if the table is mirrored for travel in reverse, and otherwise 1.
        glued_deg: the standard deviation of a gauge's angle, where no fit would show it.
    """

    scores: Scores
    search: Search
    sound: Identification
    sense: int = 1
    glued_deg: float = 0.0


class Evidence(ABC):
    """The harmonics of one recording, or of several that were added with ``+``.

    Attributes:
        load_kind: the load that a verdict on this evidence alone takes.
        digests: one for each recording, from its samples. Copies of a file have the same.
        frequency_hz: the mean rotation frequency.
        warnings: what was wrong with the data.
        wiring: the check of the gauges' wiring, whose correction is already made; None if there was none.
    """

    load_kind: Load
    digests: tuple[str, ...]
    frequency_hz: float
    warnings: tuple[str, ...]
    wiring: WiringCheck | None

    @abstractmethod
    def __add__(self, other: Any) -> Self:
        """The evidence of both, which are of one part and were extracted by one method."""

    @abstractmethod
    def less(self, baseline: Any) -> Self:
        """The evidence less the harmonics that the part had when it was sound, with the noise of both."""

    @abstractmethod
    def compare(self, table: CrackTable, false_alarm: float, floor_ppm: float | None) -> Comparison:
        """Test for a second harmonic above the noise and the floor, and prepare to score the cracks."""
