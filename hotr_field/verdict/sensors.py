"""What identification must know of the sensors, in a form that is free of their units.

A sensor's gain multiplies all of its harmonics alike, and a delay in its channel turns harmonic p by p times
the first's phase error. So its first harmonic measures both, as far as the model can predict that harmonic.
Beside a node it cannot, and there the other sensors stand in.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from hotr_core.model.sensors import SENSORS
from hotr_core.response.table import CrackTable
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.wiring.patterns import WEAKEST

EVEN = (2, 4)
"""The harmonics that every breathing crack makes."""
FITTED = (*EVEN, 3)
"""Those that are fitted under a steady load. The third shows a preload, and is far weaker without one."""
AT_A_NODE = 0.25
"""A first harmonic with a larger relative error may have either sign, and says nothing."""


@dataclass(frozen=True, eq=False)
class Sensors:
    """Some sensors on a sound part.

    Attributes:
        names, measures: of each sensor.
        sound: the first harmonic, (sensors,).
        doubt: its relative error from being near a node, (sensors,).
        forced: the response to the load at each of ``FITTED``, (harmonics, sensors), if a shaker gives it.
        error: the relative error of a predicted second harmonic.
        shape_error: that of a shape at a node, as a share of the motion elsewhere.
        detuning: what one ``ASSUMED.frequency_error`` adds to its even harmonics, if that is known.
    """

    names: tuple[str, ...]
    measures: tuple[str, ...]
    sound: np.ndarray
    doubt: np.ndarray
    forced: np.ndarray | None = None
    error: float = ASSUMED.model_error[2]
    shape_error: float = ASSUMED.shape_error
    detuning: np.ndarray | None = None

    @classmethod
    def of(cls, table: CrackTable) -> "Sensors":
        """The gauges of a table."""
        known = table.names, table.measures, table.uncracked
        if not is_rig(table):
            return cls(*known, np.zeros(len(table.names)))
        doubt = partial(node_doubt, table.uncracked, _usual_second(table), table.measures)
        if table.forced is None or table.forced_slope is None:
            return cls(*known, doubt())
        # Lower natural frequencies act like a faster load, but for the ω in a velocity or an acceleration.
        powers = np.array([SENSORS[kind].derivative for kind in table.measures])
        detuning = ASSUMED.frequency_error * (table.forced_slope - powers * table.forced)
        change = (detuning[table.harmonics == 1][0] / table.uncracked).real
        even = np.isin(table.harmonics, EVEN)
        uneven = np.abs(change - np.median(change))  # what all share passes for another load
        third = sum(table.forced[table.harmonics == p] * weight for p, weight in third_between(table).items())
        return cls(
            *known, doubt(least=uneven), np.vstack([table.forced[even], third]), detuning=detuning[even]
        )

    @property
    def trust(self) -> np.ndarray:
        """The share of each first harmonic's deviation that is put down to its sensor, (sensors,)."""
        return ASSUMED.gain_error**2 / (ASSUMED.gain_error**2 + self.doubt**2)

    def model_error(self, harmonic: int) -> float:
        """The relative error of a predicted harmonic."""
        return self.error * ASSUMED.model_error[harmonic] / ASSUMED.model_error[2]

    def reference_error(self, harmonic: int) -> np.ndarray:
        """The relative variance that is left in a harmonic once it is referred to the first, (sensors,)."""
        unmeasured = (1 - self.trust) ** 2 * (ASSUMED.gain_error**2 + (harmonic * ASSUMED.phase_error) ** 2)
        return unmeasured + (self.trust * self.doubt) ** 2 * (1 + harmonic**2)

    def typical(self, power: np.ndarray, harmonic: int) -> np.ndarray:
        """The median over the sensors of a squared ratio to the first harmonic, as each would read it."""
        rates = rate(self.measures, harmonic) ** 2
        return _median(power / rates) * rates


def rate(measures: tuple[str, ...], frequency: float) -> np.ndarray:
    """What each sensor reads for a displacement or strain of 1 at this angular frequency, in modulus."""
    return float(frequency) ** np.array([SENSORS[kind].derivative for kind in measures])


def third_between(table: CrackTable) -> dict[int, np.ndarray]:
    """Weights, each (gauges,), that give a response at three times the frequency from those at 1, 2 and 4.

    Once its poles at the natural frequencies are multiplied out, a response is nearly a parabola in ω².
    """
    orders = 1, *EVEN
    poles = {p: np.prod(1 - (p * table.frequency_hz / table.bending_hz) ** 2) for p in (*orders, 3)}
    lagrange = {p: np.prod([(3**2 - q**2) / (p**2 - q**2) for q in orders if q != p]) for p in orders}
    return {p: lagrange[p] * poles[p] / (poles[3] + 1e-300) * rate(table.measures, 3 / p) for p in orders}


def node_doubt(
    first: np.ndarray,
    second: np.ndarray,
    measures: tuple[str, ...],
    shape: float = ASSUMED.shape_error,
    least: np.ndarray | float = 0.0,
) -> np.ndarray:
    """The relative error of each first harmonic, given the size of a usual crack's second: (sensors,).

    A place that moves at twice the frequency, but far less at the frequency itself, is near a node.
    ``shape`` is the error of a shape there, and ``least`` an error that is known otherwise.
    """
    ratio = second / np.abs(first) / rate(measures, 2)
    doubt = np.maximum(shape * (ratio / (_median(ratio) + 1e-300) - 1), least)
    return np.where(doubt > AT_A_NODE, 1e3, doubt)


def shrunk(first: np.ndarray, trust: np.ndarray) -> np.ndarray:
    """Log first harmonics, (..., sensors), with those of little trust drawn to the others' mean."""
    if trust.min() == 1:
        return first
    return trust * first + (1 - trust) * (first @ trust / trust.sum())[..., None]


def is_rig(table: CrackTable) -> bool:
    """Whether a shaker or motion sensors are involved. Either is used at speeds where shapes have nodes."""
    return table.forced is not None or set(table.measures) != {"strain"}


def loaded_gauges(table: CrackTable) -> tuple[str, ...]:
    """The gauges at which the load, or on a rig a crack, gives a signal to speak of."""
    if not is_rig(table):
        strain = np.abs(table.uncracked)
        used = strain >= WEAKEST * strain.max()
    else:
        # Strain ε bends a beam of length L and height h by about ε L² / h.
        lever = np.where(np.array(table.measures) == "strain", np.ptp(table.span) ** 2 / table.size.max(), 1)
        first, second = (
            size * lever / rate(table.measures, 2 * np.pi * p * table.frequency_hz)
            for p, size in ((1, np.abs(table.uncracked)), (2, _usual_second(table)))
        )
        used = (first >= WEAKEST / 10 * first.max()) | (second >= WEAKEST * second.max())
        used &= first > 0
    return tuple(name for name, keep in zip(table.names, used, strict=True) if keep)


def _usual_second(table: CrackTable) -> np.ndarray:
    """The median over all places of the second harmonic of a crack of middling depth, (gauges,)."""
    field = table.field[:, table.shape[1] // 2, 0, :, table.harmonics.tolist().index(2)]
    return _median(np.nan_to_num(np.abs(field)).T)[table.ring, 0].astype(float)


def _median(values: np.ndarray) -> np.ndarray:
    """The lower median along the last axis, which is kept."""
    return np.sort(values, axis=-1)[..., (values.shape[-1] - 1) // 2, None]
