"""How well each candidate crack explains an observation.

For each even harmonic, z = c ẑ(crack) + noise + model error. The errors are complex Gaussian and independent
between gauges. The factor c is 1 for a crack that closes fully and less for one that does not; its prior is
a sum of Gaussians, so it integrates out in closed form. The first harmonic enters through its logarithm,
with an allowance for each gauge's gain and phase. A shaker adds d F, where d has a flat prior.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hotr_core.response.table import CrackTable
from hotr_field.tables.nearby import amplification
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.observation import Observation
from hotr_field.verdict.sensors import EVEN, Sensors, shrunk
from hotr_field.verdict.shaker import Shaker


@dataclass(frozen=True, eq=False)
class Candidates:
    """What some cracks predict, and how far to trust it.

    Attributes:
        points: their indices in the table, (cracks, 3).
        ratios: ẑ, (even harmonics, cracks, gauges).
        error: the variance of its model error, likewise.
        first: log of the first harmonic over the sound part's, (cracks, gauges).
        first_error: the variance of its model error, likewise.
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
    """The log-likelihood, the χ² of the first and of the even harmonics, and the second harmonic's best c.

    Each is (cracks, runs).
    """

    log_likelihood: np.ndarray
    first: np.ndarray
    even: np.ndarray
    closure: np.ndarray


def predict(table: CrackTable, points: np.ndarray, real: bool = True) -> Candidates:
    """The candidates at some grid indices.

    Beside a gauge, no mesh gives the strain of a ``real`` crack well. It gives that of its own split nodes
    exactly, so without ``real`` the error there is no larger than elsewhere.
    """
    sensors, readings = Sensors.of(table), table.at(points, (1, *EVEN)).swapaxes(0, 1)
    # Far from a crack its harmonics come from inertia, and go with the frequency squared. A resonance adds to
    # that, but what it amplifies looks like a shaker's distortion, and is projected out with it.
    resonant = (
        amplification(p * table.frequency_hz, table.bending_hz) * (table.forced is None) for p in EVEN
    )
    far = [
        np.hypot(ASSUMED.model_error[p], ASSUMED.frequency_error * (2 + gain))
        for p, gain in zip(EVEN, resonant, strict=True)
    ]
    near, envelope = near_field(table, points)
    return candidates_of(sensors, points, readings, far, real * near, envelope)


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
        np.minimum(largest, ((ASSUMED.near_field * size) ** 2 + (0.2 * depth) ** 2) / squared_distance) ** 2
    )
    return near, 0.04 * np.minimum(1, depth**2 / squared_distance) ** table.growth


def candidates_of(
    sensors: Sensors,
    points: np.ndarray,
    readings: np.ndarray,
    far: Sequence[float],
    near: np.ndarray | float = 0.0,
    envelope: np.ndarray | float = 0.0,
) -> Candidates:
    """From the first and the even harmonics of some cracks, (harmonics, cracks, gauges).

    ``far`` is the relative error of each even harmonic; ``near`` and ``envelope`` are :func:`near_field`'s.
    """
    solved = np.isfinite(readings).all(axis=(0, 2))
    readings = np.where(solved[:, None], readings, sensors.sound)
    change = readings[0] / sensors.sound
    first = np.log(np.abs(change)) + 1j * np.angle(change)
    ratios = readings[1:] / (np.abs(sensors.sound) * np.exp(shrunk(first.real, sensors.trust)))
    power = ratios.real**2 + ratios.imag**2
    error, shakers = np.empty_like(power), Shaker.of(sensors)
    for k, p in enumerate(EVEN[: len(power)]):
        # The error of all that looks like distortion is in the observation's leak. Counted here again, it
        # would tell against the cracks that look most like it: those near a clamp.
        own = np.abs(shakers[k].unlike(ratios[k])) ** 2 if shakers else power[k]
        error[k] = far[k] ** 2 * (own + sensors.typical(own, p)) + sensors.reference_error(p) * own
        error[k] += near * (power[k] + envelope * (3 / (p**2 - 1)) ** 2)
    return Candidates(
        points,
        ratios,
        error,
        first,
        (ASSUMED.first_error**2 + near) * np.abs(first) ** 2 + near * envelope,
        solved,
    )


def referred(candidates: Candidates, seen: Observation) -> np.ndarray:
    """ẑ with the phase of the crack's own first harmonic taken out, as it is from z."""
    if seen.trust is None:
        return candidates.ratios
    angle = -shrunk(candidates.first.imag, seen.trust).astype(np.float32)  # whose sines are far quicker
    phases = np.array(seen.harmonics[: len(candidates.ratios)], np.float32)[:, None, None] * angle
    turns = np.empty(phases.shape, complex)
    turns.real, turns.imag = np.cos(phases), np.sin(phases)
    turns *= candidates.ratios[: len(turns)]
    return turns


def fit(candidates: Candidates, seen: Observation) -> Fit:
    """Compare every candidate with every run. The log-likelihood's constant does not depend on the crack."""
    first, log_likelihood = fit_first(candidates.first, candidates.first_error, seen)
    even, closures = np.zeros_like(first), []
    misses = np.zeros((len(ASSUMED.closure), *first.shape))
    evidence = np.array([weight for weight, _ in ASSUMED.closure])[:, None, None]
    for k, (p, predicted) in enumerate(zip(seen.harmonics, referred(candidates, seen), strict=False)):
        sums = _sums_beside_shaker if seen.shakers else _sums
        data, overlap, model, blur, log_factor = sums(candidates, seen, k, predicted)
        best = overlap / model
        closures.append(best)
        even += data - best * overlap
        mean, deviation = np.array([parts[p] for _, parts in ASSUMED.closure]).T[..., None, None]
        widening = 1 + model * (deviation**2 + candidates.blur + blur)
        misses += (best - mean) ** 2 * (model / widening)
        evidence = evidence / np.sqrt(widening)
        log_likelihood += log_factor
    miss = misses.min(axis=0)
    even += miss
    log_likelihood += np.log(np.sum(evidence * np.exp(np.maximum(miss - misses, -200) / 2), axis=0))
    log_likelihood -= (first + even) / 2
    log_likelihood[~candidates.solved] = -np.inf
    return Fit(log_likelihood, first, even, closures[0])


class _Sums(NamedTuple):
    """One harmonic's χ²(c) = data − 2 c overlap + c² model. Each field broadcasts to (cracks, runs).

    ``blur`` is a variance to add to that of c, and ``log_factor`` the log of the normalising factor.
    """

    data: np.ndarray
    overlap: np.ndarray
    model: np.ndarray
    blur: np.ndarray | float
    log_factor: np.ndarray


def _sums(candidates: Candidates, seen: Observation, k: int, predicted: np.ndarray) -> _Sums:
    z, variance = seen.ratios[k], seen.variance[k]
    power, seen_power = predicted.real**2 + predicted.imag**2, np.abs(z) ** 2
    squared_c = (seen_power.mean(axis=1) - variance) @ (1 / variance) / (power @ (1 / variance) + 1e-300)
    weights, log_factor = _weights(variance, candidates.error[k], squared_c)
    overlap = (weights * predicted.real) @ z.real + (weights * predicted.imag) @ z.imag
    return _Sums(weights @ seen_power, overlap, np.vecdot(weights, power)[:, None] + 1e-300, 0.0, log_factor)


def _sums_beside_shaker(candidates: Candidates, seen: Observation, k: int, predicted: np.ndarray) -> _Sums:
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
        return data, overlap, model, (of_data - of_crack) / norm, norm

    data, _, model, _, _ = project(2 / (variance + candidates.error[k]))
    noise = 2 * np.sum(variance / (variance + candidates.error[k]), axis=1) * (1 - 1 / len(variance))
    weights, log_factor = _weights(variance, candidates.error[k], (data.mean(axis=1) - noise) / model[:, 0])
    data, overlap, model, distortion, norm = project(weights)
    # The distortion works the crack too, which changes c in size and in phase.
    blur = np.abs(shaker.breathing * distortion) ** 2 / 2
    widening = 1 + model * blur
    log_factor = log_factor - np.log(
        norm / np.sum(2 * np.abs(shaker.pattern) ** 2 / variance) * np.sqrt(widening)
    )
    return _Sums(data - overlap.imag**2 * blur / widening, overlap.real, model, blur, log_factor)


def _weights(variance: np.ndarray, error: np.ndarray, squared_c: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The weights in χ², (cracks, gauges), and the log of their normalising factor, (cracks, 1).

    Model error scales with c. Left unscaled, it would count against a deep crack that closes in part.
    """
    share = variance / (variance + squared_c.clip(0.1, 1.5)[:, None] * error)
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
