"""Higher-order transmissibility (HOTr): one harmonic of each gauge over that of a reference gauge."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hotr_core.base.checks import whole
from hotr_core.base.errors import InputError
from hotr_core.harmonics.correlation import steady_harmonics
from hotr_core.harmonics.recording import Recording
from hotr_core.response.table import CrackTable

CLEAR_OF_NOISE = 3
"""A reference's harmonic must be this many times its own error, or the ratios could be anything."""


@dataclass(frozen=True, eq=False)
class Transmissibility:
    """The ratios T = Y_p(gauge) / Y_p(reference) of one harmonic p, as :func:`transmissibility` gives them.

    ``ratios["g2"]`` is the value of one gauge.

    Attributes:
        order: the harmonic p.
        names: the gauges.
        reference: the gauge by which all are divided. Its own ratio is 1.
        values: T, complex, (..., gauges). NaN where the reference has no such harmonic.
        uncertainty: the root mean square of the complex error that noise gives each of the values.
            The truth lies within 1.73 times this, 95 times in 100. It is 0 for a simulation, and infinite
            if the reference is lost in its noise. Errors of the gauges' gains are not in it.
    """

    order: int
    names: tuple[str, ...]
    reference: str
    values: np.ndarray
    uncertainty: np.ndarray

    def __getitem__(self, name: str) -> np.ndarray:
        return self.values.take(_index(self.names, name), axis=-1)


def transmissibility(
    source: Any, order: int = 2, reference: str | int = 0, *, frequency_hz: float | None = None
) -> Transmissibility:
    """Higher-order transmissibility (HOTr): harmonic ``order`` of each gauge over that of one gauge.

    A breathing crack is the only source of the harmonics above the first. How strongly it breathes cancels
    in their ratio, and what is left depends on where it is.

    Args:
        source: one of the following, each with the shape of the values that it gives.

            - A :class:`Response`: (gauges,).
            - A :class:`FrequencyResponse`: (frequencies, gauges).
            - A :class:`CrackTable`: (positions, depths, angles, gauges).
            - What ``hotr_field.measure`` returns under a steady load: (gauges,). It follows a drifting
              speed, leaves out faulty data and converts units, so it is the way for measured files.
            - A :class:`Recording` at a steady speed: (channels,), each channel in its own unit.
        order: the harmonic. The paper uses 2, and 1 is the ordinary transmissibility.
        reference: the name or the index of the gauge by which to divide.
        frequency_hz: of the rotation or the load. Only a ``Recording`` needs it.

    Example:
        >>> response = simulate(load_model("beam"), 128, Crack(x_mm=500, depth_mm=30))
        >>> exact = transmissibility(response, reference="g1")
        >>> noisy = transmissibility(response.record(noise_percent=1), reference="g1", frequency_hz=128)
        >>> bool(abs(noisy["g2"] - exact["g2"]) < 3 * noisy.uncertainty[1])
        True
    """
    order = whole("order", order, 0, 1000)
    if isinstance(source, Recording):
        if frequency_hz is None:
            raise InputError("give the recording's frequency_hz, or let hotr_field.measure find it")
        source = steady_harmonics(source, frequency_hz, order)
    harmonic, noise = _harmonic(source, order)
    index = _index(source.names, reference)
    divisor = harmonic[..., index, None]
    with np.errstate(invalid="ignore"):
        values = harmonic / np.where(divisor != 0, divisor, np.nan)
    uncertainty = np.zeros(values.shape)
    if noise is not None:  # to first order, T errs by (ΔY − T ΔY_reference) / Y_reference
        clear = abs(divisor[0]) > CLEAR_OF_NOISE * _rms(noise[:, index])
        uncertainty += _rms((noise - values * noise[:, index, None]) / divisor) if clear else np.inf
    return Transmissibility(order, source.names, source.names[index], values, uncertainty)


def _harmonic(source: Any, order: int) -> tuple[np.ndarray, np.ndarray | None]:
    """One harmonic, (..., gauges), and if it was measured some draws of its error, (draws, gauges)."""
    if isinstance(source, CrackTable):
        return source.strain(order), None
    if hasattr(source, "readings"):
        return source.readings[..., whole("order", order, 0, source.readings.shape[-2] - 1), :], None
    if hasattr(source, "values") and hasattr(source, "noise"):
        return source.values[whole("order", order, 0, len(source.values) - 1)], source.noise[order]
    raise InputError(
        f"a transmissibility needs a response, a crack table, a recording or its harmonics under a steady "
        f"load, not a {type(source).__name__}. A varying load has harmonics of its own that hide the crack's"
    )


def _index(names: tuple[str, ...], gauge: str | int) -> int:
    if isinstance(gauge, str) and gauge not in names:
        raise InputError(f"there is no gauge named {gauge}; the gauges are {', '.join(names)}")
    return names.index(gauge) if isinstance(gauge, str) else whole("the gauge", gauge, 0, len(names) - 1)


def _rms(draws: np.ndarray) -> np.ndarray:
    return np.sqrt(np.mean(np.abs(draws) ** 2, axis=0))
