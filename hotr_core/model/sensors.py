"""The kinds of sensor. A further kind is one more entry of ``SENSORS``."""

from typing import NamedTuple


class SensorKind(NamedTuple):
    """All that the solvers, the files and the figures know of one thing that a gauge may measure.

    Attributes:
        is_motion: whether it follows a beam's upward displacement, and not the strain along the part.
        derivative: which time derivative of that it reads.
        si_unit: the unit of its readings in the library.
        shown_unit, shown_scale: the unit in which people are shown them, and the factor to that.
        usual_unit: the one that a message suggests for a file that states none.
        marker, marker_size, label: how a figure draws and names it.
    """

    is_motion: bool
    derivative: int
    si_unit: str
    shown_unit: str
    shown_scale: float
    usual_unit: str
    marker: str
    marker_size: float
    label: str


SENSORS = {
    "strain": SensorKind(False, 0, "m/m", "µm/m", 1e6, "um/m", "s", 6.5, "strain gauge"),
    "displacement": SensorKind(True, 0, "m", "µm", 1e6, "mm", "o", 7.5, "displacement"),
    "velocity": SensorKind(True, 1, "m/s", "mm/s", 1e3, "mm/s", "P", 8.5, "velocity"),
    "acceleration": SensorKind(True, 2, "m/s^2", "m/s²", 1.0, "m/s^2", "^", 9, "accelerometer"),
}
"""Each kind, by the word that a gauge's ``measures`` gives."""
MEASURES = tuple(SENSORS)
"""The words that a gauge's ``measures`` may be."""
