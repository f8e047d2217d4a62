"""From a recording to the harmonics of its gauges."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics, Recording, require_positive
from hotr_field.signals.combine import average, balance
from hotr_field.signals.faults import Fault, Faults, Quality
from hotr_field.signals.gauges import Signals
from hotr_field.signals.noise import with_floor
from hotr_field.signals.pieces import MIN_TURNS, Piece, find_pieces, highest_order, is_long_enough
from hotr_field.signals.quality import centre, find_rails, swings_of
from hotr_field.signals.scatter import PASSING, TORQUE_RIPPLE
from hotr_field.signals.speed import find_rotation, refuse_changing_speed, turns_made, usual_speed
from hotr_field.signals.steady_errors import drift_of, torque_of, with_scatter

_FEWEST_SAMPLES = 32
_HINT_TOLERANCE = 0.12  # the share by which a stated speed may differ from the gauges'
_STRETCH_TOLERANCE = 0.3  # and that of one stretch from the whole recording's
_SPEED_STRETCHES = 5  # at most, from which the first estimate of the speed is taken
_LONGEST_PAUSE = 16  # in samples, to which longer ones are closed up for that estimate
_FEWEST_STRETCH_TURNS = 40
_SPEED_RANGE = 0.12  # about the mean, beyond which one frequency no longer describes the recording
# A long recording is worked through in stretches, which keeps time linear and memory small.
_STRETCH_TURNS, _STRETCH_SAMPLES = 400, 2**18


@dataclass(frozen=True, eq=False, kw_only=True)
class ScreenedHarmonics(Harmonics):
    """Harmonics from a recording, with the account of its faults.

    Attributes:
        quality: what was left out of each gauge and why, and each gauge's noise.
    """

    quality: Quality


def extract_harmonics(signals: Signals, frequency_hz: float | None = None) -> ScreenedHarmonics:
    """Fit x(t) = drift(t) + a(t) Re Σ X_p e^{ipθ(t)} to the gauges, following the speed and the load.

    The load a has a mean of 1. At a steady speed θ = 2πft, with t from the first row. Gaps, dropouts,
    lost rows, clipping, impacts and dead channels are left out, and named in the result's warnings. A second
    harmonic that comes and goes counts as noise.

    Args:
        signals: four turns or more. A tachometer gives the first estimate of θ.
        frequency_hz: the nominal rotation frequency. The recording must agree within 12 %.
    """
    recording, gauges, columns, scales = signals.recording, signals.names, signals.columns, signals.scales
    warnings, rate, turns = list(signals.warnings), recording.rate_hz, signals.turns
    if len(recording.samples) < _FEWEST_SAMPLES:
        raise InputError(
            f"The recording is too short: it has {len(recording.samples)} samples, and needs "
            f"{_FEWEST_SAMPLES} or more, over at least {MIN_TURNS} turns."
        )
    nominal = _nominal_speed(recording, columns, frequency_hz, turns)
    faults = Faults(len(gauges))
    # The fit sees all gauges at a like size, whatever their units; ``to_si`` takes that back.
    gains = scales / scales[0] * balance(scales * swings_of(recording.samples, columns), signals.measures)
    pieces = list(_all_pieces(recording, columns, gains, nominal, turns, faults))
    quality = replace(Quality.clean(gauges), samples=int(recording.ticks[-1]) + 1, left_out=faults.left_out)
    if not pieces:
        reasons = " ".join([*recording.warnings, *quality.warnings(np.ones(len(gauges), bool))])
        cause = f"The recording is too short or too faulty: it has no {MIN_TURNS} usable turns in a row."
        raise InputError(f"{cause} {reasons}".strip())
    values, noise, kept = average(pieces)
    to_si, rounding = scales / gains, np.max([piece.rounding for piece in pieces], axis=0)[kept]
    speeds, spans = np.array([piece.speeds for piece in pieces]) * rate, [piece.span for piece in pieces]
    mean, low, high = np.average(speeds[:, 0], weights=spans), speeds[:, 1].min(), speeds[:, 2].max()
    noise = with_floor(noise, values[1], rounding)

    torque = torque_of(pieces, values, noise, kept) * (set(signals.measures) <= {"strain"})
    quality = replace(
        quality,
        noise=_sample_noise(pieces) * to_si,
        gain_change=drift_of(pieces, (high - low) / mean),
        torque=float(np.sqrt(np.mean((torque * to_si[kept]) ** 2))),
    )
    warnings += quality.warnings(kept)
    if (widened := with_scatter(pieces, values, noise, kept)) is not None:
        noise[2] = widened
        warnings.append(PASSING)
    if quality.torque:
        phases = np.exp(2j * np.pi * np.random.default_rng(0).random((len(noise) - 2, noise.shape[1], 1)))
        noise[2:] += TORQUE_RIPPLE * torque * phases
    if max(high - mean, mean - low) > _SPEED_RANGE * mean:
        warnings.append(
            f"The speed ranges from {low:.4g} to {high:.4g} Hz; the harmonics are a mean over it."
        )
    return ScreenedHarmonics(
        names=tuple(name for name, keep in zip(gauges, kept, strict=True) if keep),
        frequency_hz=float(mean),
        values=values * to_si[kept],
        noise=noise * to_si[kept],
        samples=sum(piece.samples for piece in pieces),
        seconds=sum(spans) / rate,
        warnings=tuple(warnings),
        measures=dict(zip(gauges, signals.measures, strict=False)),
        quality=quality,
    )


def _sample_noise(pieces: list[Piece]) -> np.ndarray:
    """The RMS of each gauge's residual over the pieces in which it worked, (gauges,); NaN if in none."""
    counts = np.array([piece.samples * (piece.effective > 0) for piece in pieces])
    with np.errstate(invalid="ignore"):
        return np.sqrt(np.sum(counts * np.array([piece.sigma for piece in pieces]) ** 2, 0) / counts.sum(0))


def _nominal_speed(
    recording: Recording,
    columns: list[int],
    frequency_hz: float | None,
    turns: tuple[np.ndarray, np.ndarray] | None,
) -> float:
    """The rough speed in turns per sample, checked against the hint, the tachometer and the limits."""
    rate, rows, hints = recording.rate_hz, len(recording.samples), {}
    if frequency_hz is not None:
        hints["the frequency given is"] = require_positive(frequency_hz, "The rotation frequency") / rate
        _check_resolved(frequency_hz / rate, recording)
    if turns is not None:
        hints["the tachometer (check its pulses a turn) says"] = usual_speed(turns)
    near, found = next(iter(hints.values()), None), []
    for first in np.linspace(
        0, max(rows - _STRETCH_SAMPLES, 0), min(-(-rows // _STRETCH_SAMPLES), _SPEED_STRETCHES)
    ):
        part = slice(int(first), int(first) + _STRETCH_SAMPLES)
        # Long pauses are closed up here: that widens the line, but does not move it far.
        ticks = np.cumsum(
            np.minimum(np.diff(recording.ticks[part], prepend=recording.ticks[part][0]), _LONGEST_PAUSE)
        )
        strain = centre(_on_grid(recording.samples[part], columns, ticks))[0]
        if (speed := find_rotation(strain, near, _HINT_TOLERANCE)) is not None:
            found.append(speed)
    if not found:
        refuse_changing_speed(recording.samples, columns, rate)
        raise InputError(
            "No rotation was found: the gauges show no periodic strain, or the recording is too "
            f"short ({rows / rate:.3g} s). It must hold at least {MIN_TURNS} turns."
        )
    speed = sorted(found)[len(found) // 2]
    for source, hint in hints.items():
        if min(abs(own / hint - 1) for own in [*found, sum(found) / len(found)]) > _HINT_TOLERANCE:
            refuse_changing_speed(recording.samples, columns, rate)
            raise InputError(
                f"The gauges show a rotation at {speed * rate:.4g} Hz, but {source} {hint * rate:.4g} Hz."
            )
    _check_resolved(speed, recording)
    return speed


def _check_resolved(speed: float, recording: Recording) -> None:
    rate, span = recording.rate_hz, int(recording.ticks[-1]) + 1
    if highest_order(1 / speed, span) < 2:
        raise InputError(
            f"The second harmonic, {2 * speed * rate:.4g} Hz, is at or above the Nyquist frequency, "
            f"{rate / 2:.4g} Hz. Sample at well over {4 * speed * rate:.4g} Hz."
        )
    if not is_long_enough(span, 1 / speed):
        raise InputError(
            f"The recording is too short: it holds {span * speed:.2g} turns at {speed * rate:.4g} Hz, "
            f"and at least {MIN_TURNS} are needed."
        )


def _all_pieces(
    recording: Recording,
    columns: list[int],
    gains: np.ndarray,
    nominal: float,
    turns: tuple[np.ndarray, np.ndarray] | None,
    faults: Faults,
) -> Iterator[Piece]:
    stretches = list(_stretches(recording.ticks, 1 / nominal))
    spans = [int(recording.ticks[rows][-1] - recording.ticks[rows][0]) + 1 for rows in stretches]
    faults.add(Fault.GAP, int(recording.ticks[-1]) + 1 - sum(spans))
    rails = np.outer([-1, 1], np.full(len(columns), np.inf))
    if len(stretches) > 1:  # a short stretch may reach a rail too seldom to show it
        some = recording.samples[:_STRETCH_SAMPLES, columns].T.astype(float) * gains[:, None]
        rails = find_rails(some, centre(some)[2], 1 / nominal)
    for rows, span in zip(stretches, spans, strict=True):
        ticks = recording.ticks[rows]
        if not is_long_enough(span, 1 / nominal):
            faults.add(Fault.SHORT, len(ticks))
            continue
        raw = _on_grid(recording.samples[rows], columns, ticks - ticks[0])
        raw *= gains[:, None]
        speed = nominal if len(stretches) == 1 else find_rotation(centre(raw)[0], nominal, _STRETCH_TOLERANCE)
        if speed is None or not 0.5 < speed / nominal < 2 or not is_long_enough(span, 1 / speed):
            faults.add(Fault.IDLE, len(ticks))
            continue
        carrier = (
            speed * np.arange(span)
            if turns is None
            else turns_made(raw, speed, turns[0] - ticks[0], turns[1])
        )
        yield from find_pieces(
            raw, 2 * np.pi * (carrier - carrier[0]), int(ticks[0]), 1 / speed, rails, faults
        )


def _stretches(ticks: np.ndarray, period: float) -> Iterator[slice]:
    """Rows between jumps in time of over a turn, in equal parts where they are many."""
    longest = max(min(_STRETCH_TURNS * period, _STRETCH_SAMPLES), _FEWEST_STRETCH_TURNS * period)
    breaks = [0, *(np.flatnonzero(np.diff(ticks) > period) + 1), len(ticks)]
    for first, last in zip(breaks[:-1], breaks[1:], strict=True):
        cuts = np.linspace(first, last, int(np.ceil((last - first) / longest)) + 1).astype(int)
        yield from map(slice, cuts[:-1], cuts[1:])


def _on_grid(samples: np.ndarray, columns: list[int], ticks: np.ndarray) -> np.ndarray:
    """These columns as (gauges, ticks), with NaN where a row was lost."""
    strain = np.array([samples[:, column] for column in columns], float)
    if ticks[-1] + 1 == len(ticks):
        return strain
    grid = np.full((len(columns), ticks[-1] + 1), np.nan)
    grid[:, ticks] = strain
    return grid
