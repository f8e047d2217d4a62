"""From a user's own predictions and a recording to a ranking of candidate cracks."""

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hotr_core.base.checks import choice, items, number
from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics, Recording
from hotr_core.model.sensors import MEASURES
from hotr_field.files.gauges import find_channel, read_signals
from hotr_field.files.read import read_recording
from hotr_field.files.units import quantity
from hotr_field.signals.extract import extract_harmonics
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.detection import FALSE_ALARM, check_false_alarm
from hotr_field.verdict.ranking import Ranking, rank
from hotr_field.verdict.sensors import Sensors, node_doubt


def rank_cracks(
    predicted: Mapping[Hashable, ArrayLike],
    recording: str | os.PathLike[str] | Recording | Harmonics,
    *,
    frequency_hz: float,
    sound: ArrayLike,
    names: Sequence[str] | None = None,
    measures: str | Sequence[str] | None = None,
    shaker: ArrayLike | None = None,
    model_error: float = ASSUMED.model_error[2],
    false_alarm: float = FALSE_ALARM,
) -> Ranking:
    """Is there a crack in a structure of your own, and which of your candidates is it?

    The load's size and phase, and each sensor's gain and delay, need not be known.

    Args:
        predicted: for each candidate's label, its readings Y_p in SI units, (harmonics 0..H, sensors),
            with H of 2 or more. All are for one load, such as that given to :func:`solve_contact`.
        recording: a path or a :class:`Recording`, under a steady load; or harmonics.
        frequency_hz: the load's frequency in the predictions.
        sound: the first harmonic without a crack, under the same load, (sensors,).
        names: the channel of each sensor. By default all the channels, in their order.
        measures: ``"strain"``, ``"displacement"``, ``"velocity"`` or ``"acceleration"``, for all or for
            each. By default the channel's unit says which, and without one it is strain.
        shaker: if the load may be distorted, the sound part's response to it at twice the frequency,
            (sensors,), or at twice and at four times, (2, sensors).
        model_error: the relative error of a predicted harmonic, as a standard deviation.
        false_alarm: how often a sound part may be called cracked.
    """
    check_false_alarm(false_alarm)
    frequency_hz = number("frequency_hz", frequency_hz, 1e-12)
    model_error = number("model_error (0.05 is 5 %)", model_error, 0, 0.5)
    readings = _predictions(predicted)
    count = readings.shape[2]
    first = _array("sound", sound, count, (1,))
    forced = None if shaker is None else np.atleast_2d(_array("shaker", shaker, count, (1, 2)))
    if forced is not None and (len(forced) > 2 or not forced.any(axis=1).all()):
        raise InputError("shaker must hold one or two responses, and neither may be zero at every sensor")
    names, kinds, harmonics = _measured(recording, names, measures, count, frequency_hz)

    used = [k for k, name in enumerate(names) if name in harmonics.names and first[k]]
    if not used:
        raise InputError("sound is zero at every working sensor, so there is no load to refer a crack to")
    warnings = list(harmonics.warnings)
    if idle := [name for name, value in zip(names, first, strict=True) if not value]:
        warnings.append(f"left out {', '.join(idle)}: the sound part has no first harmonic there")
    if abs(harmonics.frequency_hz / frequency_hz - 1) > ASSUMED.frequency_error:
        warnings.append(
            f"the recording is at {harmonics.frequency_hz:.5g} Hz and the predictions at {frequency_hz:.5g} "
            "Hz: predict again at the recording's frequency"
        )
    # Without its response to a shaker's fourth harmonic, the structure's own says nothing.
    orders = min(len(readings), len(harmonics.values), 3 if forced is not None and len(forced) == 1 else 5)
    names, kinds = (tuple(each[k] for k in used) for each in (names, kinds))
    readings, first = readings[:orders, :, used], first[used]
    if not readings[1].all():
        raise InputError("a candidate has no first harmonic at a sensor where the sound part has one")
    # How these predictions change with the natural frequencies is unknown. Nodes move, so allow for that.
    shape = max(model_error, 2 * ASSUMED.frequency_error)
    doubt = node_doubt(first, np.median(np.abs(readings[2]), axis=0), kinds, shape)
    forced = None if forced is None else forced[:, used]
    sensors = Sensors(names, kinds, first, doubt, forced, model_error, shape)
    columns = [harmonics.names.index(name) for name in names]
    values, noise = harmonics.values[:orders, columns], harmonics.noise[:orders, :, columns]
    harmonics = replace(harmonics, names=names, values=values, noise=noise, warnings=tuple(warnings))
    return rank(sensors, list(predicted), readings, harmonics, false_alarm)


def _predictions(predicted: Mapping[Hashable, ArrayLike]) -> np.ndarray:
    """The candidates' readings, (orders, cracks, sensors)."""
    if not isinstance(predicted, Mapping) or not predicted:
        raise InputError("predicted must be a dictionary from each candidate's label to its harmonics")
    arrays: list[np.ndarray] = []
    for label, values in predicted.items():
        array = _array(f"the prediction for {label}", values, arrays[0].shape[1] if arrays else None, (2,))
        if len(array) < 3:
            raise InputError(f"the prediction for {label} needs a row for each of harmonics 0, 1 and 2")
        arrays.append(array)
    readings = np.stack([array[: min(map(len, arrays))] for array in arrays], axis=1)
    if not readings[2].any():
        raise InputError("no candidate has a second harmonic: its faces must open and close under the load")
    return readings


def _array(what: str, values: ArrayLike, sensors: int | None, axes: tuple[int, ...]) -> np.ndarray:
    """Finite complex numbers, with a column for each sensor."""
    try:
        array = np.array(values, complex)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of numbers") from None
    if array.ndim not in axes or sensors not in (None, array.shape[-1]):
        shape = f"(harmonics, {sensors or 'sensors'})" if axes == (2,) else f"({sensors},)"
        raise InputError(f"{what} must have the shape {shape}, not {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(f"{what} holds a value that is not finite")
    return array


def _measured(
    source: str | os.PathLike[str] | Recording | Harmonics,
    names: Sequence[str] | None,
    measures: str | Sequence[str] | None,
    count: int,
    frequency_hz: float,
) -> tuple[tuple[str, ...], tuple[str, ...], Harmonics]:
    """The sensors' names, what they measure, and the harmonics of those that worked."""
    data = source if isinstance(source, Recording | Harmonics) else read_recording(source)
    names = data.names if names is None else tuple(map(str, items("names", names, "channels")))
    if len(names) != count or len(set(names)) != count:
        raise InputError(
            f"the predictions are for {count} sensors, but the channels are {', '.join(names[:40])}: give "
            "names, one for each column of the predictions, and predictions as (harmonics, sensors)"
        )
    if measures is None and isinstance(data, Harmonics):
        measures = [data.measures.get(name, "strain") for name in names]
    elif measures is None and isinstance(data, Recording):
        columns = (find_channel(data, name) for name in names)
        measures = [(None if c is None else quantity(data.units[c])) or "strain" for c in columns]
    each = (
        [measures] * count
        if isinstance(measures, str)
        else items("measures", measures, f"{count} kinds", count)
    )
    kinds = tuple(choice("measures", kind, MEASURES) for kind in each)
    if isinstance(data, Recording):
        return names, kinds, extract_harmonics(read_signals(data, names, measures=kinds), frequency_hz)
    if not set(names) & set(data.names):
        raise InputError(f"the harmonics are of {', '.join(data.names)}, and of none of the sensors named")
    return names, kinds, data
