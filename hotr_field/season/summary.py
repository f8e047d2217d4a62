"""All that the monitor keeps of one trip."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space

from hotr_field.season.arrays import pack, unpack
from hotr_field.signals.trip import Trip
from hotr_field.signals.unbiased import unbiased_parts

PPM = 1e-6
SQUARE_UNIT = 0.01
"""The unit of c in a gauge's term cε². At 200 µm/m, this much gives a second harmonic of 1 ppm."""


@dataclass(frozen=True, eq=False)
class Summary:
    """One trip's equations for the second harmonic, with its loads and leaks eliminated:

        values = rows z + squares c + noise.

    z is the second harmonic at each gauge under the model's load, in millionths of the gauges' mean first
    harmonic. c is each gauge's square coefficient, in hundredths. The noise is white, and each value's
    has an expected squared modulus of 1.

    Attributes:
        values: (combinations,).
        rows, squares: (combinations, gauges).
        first: each gauge's first harmonic over the model's, at the trip's mean load; 0 if it gave no data.
        share: the share of the trip in which each gauge gave data.
        miswired: 1 for a gauge that the trip's own checks named, 0.5 if that may be chance, and else 0.
        noise, zero: each gauge's white noise, and its reading at no strain, in m/m.
        load: the mean bending moment over the model's.
        seconds, turns: how much was used.
        frequency_hz: the mean rotation frequency, negative in reverse.
    """

    values: np.ndarray
    rows: np.ndarray
    squares: np.ndarray
    first: np.ndarray
    share: np.ndarray
    miswired: np.ndarray
    noise: np.ndarray
    zero: np.ndarray
    load: float
    seconds: float
    turns: float
    frequency_hz: float

    @classmethod
    def of(cls, trip: Trip, miswired: Mapping[str, float]) -> "Summary":
        """From a trip's sums, and ``miswired`` for the gauges that have one."""
        information, transfer, squares, score = unbiased_parts(trip.unbiased)
        precision, directions = np.linalg.eigh(information)
        known = precision > 1e-9 * precision[-1] + 1e-300
        whiten = (directions[:, known] / np.sqrt(precision[known])).T
        power = np.where(trip.power > 0, trip.power, np.inf)
        return cls(
            values=whiten @ score,
            rows=whiten @ transfer * (PPM * np.abs(trip.patterns.bending).mean()),
            squares=whiten @ squares * SQUARE_UNIT,
            first=trip.following / power / trip.patterns.bending,
            share=trip.power / trip.power.max(),
            miswired=np.array([miswired.get(name, 0.0) for name in trip.patterns.names]),
            noise=np.sqrt(trip.noise / power),
            zero=trip.zero / power,
            load=trip.load,
            seconds=trip.seconds,
            turns=float(trip.turns.sum()),
            frequency_hz=float(trip.turns[0] - trip.turns[1]) / trip.seconds,
        )

    def plainest(self, least_score: float) -> float:
        """|z| at the gauge that alone best explains the values; 0 if it is under so many times its noise."""
        weights = np.linalg.norm(self.rows, axis=0) + 1e-300
        scores = np.abs(self.values.conj() @ self.rows) / weights
        gauge = int(np.argmax(scores * (weights > 1e-3 * weights.max())))
        return float(scores[gauge] / weights[gauge] * (scores[gauge] > least_score))

    def without(self, gauges: np.ndarray) -> "Summary":
        """The equations that hold whatever the marked gauges read."""
        if not gauges.any():
            return self
        kept = null_space(self.rows[:, gauges].conj().T, 1e-4).conj().T
        return replace(self, values=kept @ self.values, rows=kept @ self.rows, squares=kept @ self.squares)

    def widened(self, errors: np.ndarray) -> "Summary":
        """The equations if z has a further error at each gauge, with these standard deviations in ppm."""
        spread = self.rows * errors
        whiten = np.linalg.inv(np.linalg.cholesky(np.eye(len(spread)) + spread @ spread.conj().T))
        return replace(
            self, values=whiten @ self.values, rows=whiten @ self.rows, squares=whiten @ self.squares
        )

    def to_bytes(self) -> bytes:
        """In single precision, which is good to a ten-thousandth of the noise."""
        single = {
            key: np.asarray(value, np.complex64 if np.iscomplexobj(value) else np.float32)
            for key, value in vars(self).items()
        }
        return pack(single)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Summary":
        """The inverse of :meth:`to_bytes`."""
        return cls(**unpack(data))
