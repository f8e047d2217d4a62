"""How well each candidate crack explains an observation.

For each harmonic, z = c ẑ(crack) + noise + model error. The errors are complex Gaussian and independent
between gauges. The factor c depends on how the crack closes; its prior is a sum of Gaussians, so it
integrates out in closed form. The first harmonic enters through its logarithm, with an allowance for each
gauge's gain and phase. A shaker adds d F, where d has a flat prior.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hotr_core.response.table import CrackTable
from hotr_field.tables.nearby import amplification
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.closure import FACTORS, PRELOADED, UNLOADED, Sums
from hotr_field.verdict.observation import Observation
from hotr_field.verdict.sensors import EVEN, FITTED, Sensors, shrunk, third_between
from hotr_field.verdict.shaker import Shaker
from hotr_field.verdict.tables import nearest

LEAST_CLOSURE, LEAST_PRELOADED, MOST_CLOSURE = 0.1, 0.02, 1.5
"""The range of c² within which the model's error scales with c: without a preload, and with one."""
HOPELESS = 50.0
"""A crack is not fitted further if its second harmonic's log-likelihood falls this far short of another's."""
SLIGHT = 0.003
"""A change of a first harmonic by this share does not matter."""
FRONT = 0.2
"""The model's error is also as large as its prediction within this share of a crack's depth from it."""
ENVELOPE = 0.2
"""About the size of ẑ beside a crack."""
OPENING = {1: 1 / 2, 2: 2 / (3 * np.pi), 4: -2 / (15 * np.pi)}
"""The harmonics of max(cos θ, 0)."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """What some cracks predict, and how far to trust it.

    Attributes:
        points: their indices in the table, (cracks, 3).
        ratios: ẑ of harmonics 2 and 4, and if it was asked for of harmonic 3: (harmonics, cracks, gauges).
        error: the variance of its model error, in the same shape. The third harmonic's is in the observation.
        first: log of the first harmonic over the sound part's, (cracks, gauges).
        first_error: the variance of its model error, (cracks, gauges).
        solved: false where the table has no answer, (cracks,).
        blur: a variance added to that of c, when a candidate stands for a range of depths.
    """

    points: np.ndarray
    ratios: np.ndarray
    error: np.ndarray
    first: np.ndarray
    first_error: np.ndarray
    solved: np.ndarray
    blur: float = 0.0

    def __getitem__(self, part: slice | np.ndarray) -> "Candidates":
        """Some of the candidates. For a slice, their arrays are views of these."""
        per_crack = self.first[part], self.first_error[part], self.solved[part]
        return Candidates(self.points[part], self.ratios[:, part], self.error[:, part], *per_crack, self.blur)


@dataclass(frozen=True, eq=False)
class Fit:
    """How well some cracks explain some runs. Each attribute is (cracks, runs).

    Attributes:
        log_likelihood: up to a constant that does not depend on the crack.
        even: χ² of the harmonics above the first.
        closure, precision: the second harmonic's best c, and one over its variance.
        preloads: the probability of each of ``PRELOADS``, (preloads, cracks), if a preload is fitted.
    """

    log_likelihood: np.ndarray
    even: np.ndarray
    closure: np.ndarray
    precision: np.ndarray
    preloads: np.ndarray | None = None

    @property
    def breathing(self) -> np.ndarray | float:
        """The share of the second harmonic that each crack's likely preload leaves, (cracks,)."""
        return 1.0 if self.preloads is None else FACTORS[2] @ self.preloads

    @classmethod
    def of(cls, sums: dict[int, Sums], candidates: Candidates, preloaded: bool = False) -> "Fit":
        """From each harmonic's sums, with c integrated out. A preload is fitted to one run at a time."""
        least = sum(harmonic.least for harmonic in sums.values())
        bound = sum(harmonic.log_factor for harmonic in sums.values()) - least / 2
        bound = np.where(candidates.solved[:, None], bound, -np.inf)
        each, misses = UNLOADED.weigh(sums, candidates.blur)
        total, miss, preloads = _log_sum(each), misses.min(axis=0), None
        if preloaded:
            more, misses = PRELOADED.weigh(sums, candidates.blur)
            total, miss = np.logaddexp(total, _log_sum(more)), np.minimum(miss, misses.min(axis=0))
            preloads = _exp(np.concatenate([each, more]) - total)[..., 0]
        return cls(bound + total, least + miss, sums[2].overlap / sums[2].model, sums[2].model, preloads)


def predict(table: CrackTable, points: np.ndarray, real: bool = True, third: bool = False) -> Candidates:
    """What the cracks at some indices of a table predict, and how far to trust it.

    Args:
        table: of the part's cracks.
        points: their indices in it, which need not be whole, (cracks, 3).
        real: whether they stand for real cracks, whose strain beside a gauge no mesh gives well. A mesh
            gives that of its own split nodes exactly, so otherwise the error is no larger there.
        third: whether to add the third harmonic that a preload would give them.
    """
    sensors, readings = Sensors.of(table), table.at(points, (1, *EVEN)).swapaxes(0, 1)
    if third:
        readings = np.concatenate([readings, _third_harmonic(table, points, readings)[None]])
    # Far from a crack its harmonics come from inertia, and go with the frequency squared. A resonance adds to
    # that, but what it amplifies looks like a shaker's distortion, and is projected out with it.
    resonant = {
        p: amplification(p * table.frequency_hz, table.bending_hz) * (table.forced is None) for p in EVEN
    }
    far = [np.hypot(ASSUMED.model_error[p], ASSUMED.frequency_error * (2 + resonant[p])) for p in EVEN]
    near, envelope = near_field(table, points)
    return candidates_of(sensors, points, readings, far, real * near, envelope)


def _third_harmonic(table: CrackTable, points: np.ndarray, readings: np.ndarray) -> np.ndarray:
    """What the gauges would read if the opening had a third harmonic as large as its second.

    Harmonics 1, 2 and 4 in ``readings`` each give the response to a unit opening at their own frequency.
    """
    assert table.dynamic_stress is not None
    opens = np.angle(table.dynamic_stress[nearest(table, points)]) - 2 * np.pi * points[:, 2] / table.shape[2]
    added, weights = (readings[0] - table.uncracked, *readings[1:]), third_between(table)
    parts = [
        values * (OPENING[2] / size * np.exp(1j * (3 - p) * opens))[:, None] * weights[p]
        for (p, size), values in zip(OPENING.items(), added, strict=True)
    ]
    return np.sum(parts, axis=0)


def near_field(table: CrackTable, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The relative variance that closeness to a crack adds to a strain, and the envelope of ẑ² there.

    Each is (cracks, gauges). Near a crack the pattern has nulls but its error has none, so the error scales
    with the envelope too.
    """
    x, depth, angle = table.describe(points).T[..., None]
    size = np.interp(x, table.x, table.size)
    squared_distance = (x - table.ring_x[table.ring]) ** 2 + table.ring_depth[table.ring] ** 2 + 1e-12
    squared_distance += (size * np.sin((angle - table.angle) / 2)) ** 2
    largest = ASSUMED.nearest * (np.array(table.measures) == "strain")
    near = (
        np.minimum(largest, ((ASSUMED.near_field * size) ** 2 + (FRONT * depth) ** 2) / squared_distance) ** 2
    )
    return near, ENVELOPE**2 * np.minimum(1, depth**2 / squared_distance) ** table.growth


def candidates_of(
    sensors: Sensors,
    points: np.ndarray,
    readings: np.ndarray,
    far: Sequence[float],
    near: np.ndarray | float = 0.0,
    envelope: np.ndarray | float = 0.0,
) -> Candidates:
    """From the first harmonic and those of ``FITTED`` of some cracks, (harmonics, cracks, gauges).

    ``far`` is the relative error of each even harmonic; ``near`` and ``envelope`` are :func:`near_field`'s.
    """
    solved = np.isfinite(readings).all(axis=(0, 2))
    readings = np.where(solved[:, None], readings, sensors.sound)
    change = readings[0] / sensors.sound
    first = np.log(np.abs(change)) + 1j * np.angle(change)
    ratios = readings[1:] / (np.abs(sensors.sound) * np.exp(shrunk(first.real, sensors.trust)))
    power = ratios.real**2 + ratios.imag**2
    error, shakers = np.zeros_like(power), Shaker.of(sensors)
    for k, p in enumerate(EVEN[: len(power)]):
        # The error of all that looks like distortion is in the observation's leak. Counted here again, it
        # would tell against the cracks that look most like it: those near a clamp.
        own = np.abs(shakers[k].unlike(ratios[k])) ** 2 if shakers else power[k]
        error[k] = far[k] ** 2 * (own + sensors.typical(own, p)) + sensors.reference_error(p) * own
        error[k] += near * (power[k] + envelope * (OPENING[p] / OPENING[2]) ** 2)
    return Candidates(
        points,
        ratios,
        error,
        first,
        (ASSUMED.first_error**2 + near) * np.abs(first) ** 2 + near * envelope,
        solved,
    )


def referred(candidates: Candidates, seen: Observation) -> np.ndarray:
    """ẑ of the harmonics that were seen, less the phase of the crack's own first harmonic, as z is."""
    ratios = candidates.ratios[[FITTED.index(p) for p in seen.harmonics]]
    if seen.trust is not None:
        angle = -shrunk(candidates.first.imag, seen.trust).astype(np.float32)  # whose sines are far quicker
        phases = np.array(seen.harmonics, np.float32)[:, None, None] * angle
        turns = np.empty(phases.shape, complex)
        turns.real, turns.imag = np.cos(phases), np.sin(phases)
        ratios *= turns
    return ratios


def fit(candidates: Candidates, seen: Observation, preloaded: bool = False) -> Fit:
    """Compare every candidate with every run; or with one run, allowing for a preload."""
    found = _fit_once(candidates, seen, preloaded)
    if found.preloads is not None:
        # A preload changes the crack's first harmonic, to which the others are referred: so fit them again.
        some, changed = with_preloads(candidates, seen, found.preloads)
        if changed.size:
            again = _fit_once(some, seen, preloaded)
            found.log_likelihood[changed], found.even[changed] = again.log_likelihood, again.even
    return found


def hopeful(candidates: Candidates, seen: Observation) -> np.ndarray:
    """The indices of the candidates that are worth a whole fit to one run, judged by the second harmonic."""
    second = seen.only(1)
    sums = _sums_of(candidates, second, 0, referred(candidates, second)[0], LEAST_PRELOADED, True)
    closure = np.clip(sums.overlap / sums.model, 0, MOST_CLOSURE)
    chi_squared = (sums.data - closure * (2 * sums.overlap - closure * sums.model))[:, 0]
    # What a preload does to the first harmonic is not yet allowed for, and may be much of the misfit.
    moved = np.einsum("cg,cg->c", candidates.first.real, candidates.first.real) / ASSUMED.model_error[2] ** 2
    log_factor = np.where(candidates.solved, sums.log_factor[:, 0], -np.inf)
    best = np.max(log_factor - chi_squared / 2)
    return np.flatnonzero(log_factor - chi_squared / 2 + moved >= best - HOPELESS)


def with_preloads(
    candidates: Candidates, seen: Observation, preloads: np.ndarray
) -> tuple[Candidates, np.ndarray]:
    """Those candidates whose first harmonics a fit's ``preloads`` change, so changed, and their indices."""
    mean, square = (FACTORS[1] - 1) @ preloads, (FACTORS[1] - 1) ** 2 @ preloads
    changed = np.flatnonzero(square > SLIGHT**2)
    changed = changed[square[changed] * np.abs(candidates.first[changed]).max(axis=1) ** 2 > SLIGHT**2]
    some, mean, square = candidates[changed], mean[changed, None], square[changed, None]
    added = np.expm1(some.first)
    first = np.log1p((1 + mean) * added)
    unsure = (square - mean**2 + (ASSUMED.first_error * mean) ** 2) * np.abs(added / np.exp(first)) ** 2
    grown = (first - some.first).real
    scale = np.exp(-grown if seen.trust is None else -shrunk(grown, seen.trust))
    error = scale**2 * (some.error + unsure * np.abs(some.ratios) ** 2)
    first_error = some.first_error * np.maximum(scale * (1 + mean), 1) ** 2 + unsure
    return replace(
        some, ratios=scale * some.ratios, error=error, first=first, first_error=first_error
    ), changed


def _fit_once(candidates: Candidates, seen: Observation, preloaded: bool) -> Fit:
    sums: dict[int, Sums] = {}
    for k, (p, predicted) in enumerate(zip(seen.harmonics, referred(candidates, seen), strict=True)):
        least: np.ndarray | float = LEAST_PRELOADED if preloaded else LEAST_CLOSURE
        if preloaded and p != 2:  # where a preload cancels this harmonic, it leaves its error
            least = np.clip((sums[2].overlap / sums[2].model)[:, 0] ** 2, least, 1)
        sums[p] = _sums_of(candidates, seen, k, predicted, least, preloaded)
    found = Fit.of(sums, candidates, preloaded)
    first, log_factor = fit_first(candidates.first, candidates.first_error, seen)
    return replace(found, log_likelihood=found.log_likelihood + log_factor - first / 2)


def _exp(values: np.ndarray) -> np.ndarray:
    """The exponential, short of the subnormal numbers, which are slow."""
    return np.exp(np.maximum(values, -60))


def _log_sum(values: np.ndarray) -> np.ndarray:
    """The log of the sum of the exponentials over the first axis, several times as fast as SciPy's."""
    largest = values.max(axis=0)
    return largest + np.log(_exp(values - largest).sum(axis=0))


def _sums_of(
    candidates: Candidates,
    seen: Observation,
    k: int,
    predicted: np.ndarray,
    least: ArrayLike,
    preloaded: bool,
) -> Sums:
    """The sums of the ``k``-th harmonic seen. Its model error scales with c², from ``least`` upwards."""
    if seen.shakers:
        return _sums_beside_shaker(candidates, seen, k, predicted, least, preloaded)
    z, variance = seen.ratios[k], seen.variance[k]
    power, seen_power = predicted.real**2 + predicted.imag**2, np.abs(z) ** 2
    squared_c = (seen_power.mean(axis=1) - variance) @ (1 / variance) / (power @ (1 / variance) + 1e-300)
    weights, log_factor = _weights(
        variance, candidates.error[FITTED.index(seen.harmonics[k])], squared_c, least
    )
    overlap = (weights * predicted.real) @ z.real + (weights * predicted.imag) @ z.imag
    return Sums(weights @ seen_power, overlap, np.vecdot(weights, power)[:, None] + 1e-300, log_factor)


def _sums_beside_shaker(
    candidates: Candidates,
    seen: Observation,
    k: int,
    predicted: np.ndarray,
    least: ArrayLike,
    preloaded: bool,
) -> Sums:
    """The same with the distortion integrated out, which leaves what is orthogonal to its pattern."""
    z, variance, shaker = seen.ratios[k], seen.variance[k], seen.shakers[k]
    own = candidates.first if seen.trust is None else shrunk(candidates.first, seen.trust)
    pattern = shaker.pattern * np.exp(-own.real - 1j * seen.harmonics[k] * own.imag)

    def project(weights: np.ndarray) -> tuple[np.ndarray, ...]:
        along = weights * pattern.conj()
        norm = np.sum(along * pattern, axis=1, keepdims=True).real
        of_data, of_crack = along @ z, np.sum(along * predicted, axis=1, keepdims=True)
        data = weights @ np.abs(z) ** 2 - np.abs(of_data) ** 2 / norm
        overlap = (weights * predicted.conj()) @ z - of_crack.conj() * of_data / norm
        whole = np.sum(weights * np.abs(predicted) ** 2, axis=1, keepdims=True)
        model = np.maximum(whole - np.abs(of_crack) ** 2 / norm, 1e-12 * whole + 1e-300)
        closure = np.clip(overlap.real / model, -1, 1) if preloaded else 1
        return data, overlap, model, (of_data - closure * of_crack) / norm, norm

    error = candidates.error[FITTED.index(seen.harmonics[k])]
    data, _, model, _, _ = project(2 / (variance + error))
    noise = 2 * np.sum(variance / (variance + error), axis=1) * (1 - 1 / len(variance))
    weights, log_factor = _weights(variance, error, (data.mean(axis=1) - noise) / model[:, 0], least)
    data, overlap, model, distortion, norm = project(weights)
    # The distortion works the crack too, which changes c in size and in phase.
    blur = np.abs(shaker.breathing * distortion) ** 2 / 2
    widening = 1 + model * blur
    log_factor = log_factor - np.log(
        norm / np.sum(2 * np.abs(shaker.pattern) ** 2 / variance) * np.sqrt(widening)
    )
    return Sums(data - overlap.imag**2 * blur / widening, overlap.real, model, log_factor, blur)


def _weights(
    variance: np.ndarray, error: np.ndarray, squared_c: np.ndarray, least: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """The weights in χ², (cracks, gauges), and the log of their normalising factor, (cracks, 1).

    Model error scales with c. Left unscaled, it would count against a deep crack that closes in part.
    """
    share = variance / (variance + np.clip(squared_c, least, MOST_CLOSURE)[:, None] * error)
    return 2 * share / variance, _log_product(share)


def fit_first(predicted: np.ndarray, error: np.ndarray, seen: Observation) -> tuple[np.ndarray, np.ndarray]:
    """χ² of the first harmonics at the best load, and its log normalising factor: each (cracks, runs)."""
    chi_squared = np.zeros((len(predicted), seen.first.shape[1]))
    normalising = np.zeros_like(chi_squared)
    for part, deviation in ((np.real, ASSUMED.gain_error), (np.imag, ASSUMED.phase_error)):
        base = deviation**2 + seen.first_variance
        weights, model, data = 1 / (base + error), part(predicted), part(seen.first)
        weighted = weights * model
        offset = weights @ data - _over_gauges(weighted)
        chi_squared += (
            weights @ data**2 - 2 * weighted @ data + np.einsum("cg,cg->c", weighted, model)[:, None]
        )
        chi_squared -= offset**2 / _over_gauges(weights)
        normalising += _log_product(weights * base) / 2
    return chi_squared, normalising


def _over_gauges(values: np.ndarray) -> np.ndarray:
    """The sum, (cracks, 1). Over so short an axis, a product is several times as fast as ``sum``."""
    return values @ np.ones((values.shape[1], 1))


def _log_product(shares: np.ndarray) -> np.ndarray:
    """Over the gauges, (cracks, 1). Single precision is far quicker, and ample for a normalising factor."""
    return _over_gauges(np.log(np.maximum(shares, 1e-37, dtype=np.float32)))
