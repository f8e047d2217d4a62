"""Order tracking: fit x_g(t) = d_g(t) + a(t) Re Σ_p X_pg e^{ipθ(t)} by least squares.

The drift d of each gauge, and the load a and angle θ that all gauges share, are splines. For given
a and θ the fit is linear; a Gauss-Newton step then corrects them. Their knots
are two turns or more apart, so they cannot imitate a second harmonic, which would take a ripple
once in each turn.
"""

from dataclasses import dataclass

import numpy as np

from hotr_field.signals.spline import Spline

_DRIFT_KNOT_TURNS = 8
_MAX_STEPS = 25
_KNOT_TURNS = (2, 4)  # between the knots of the angle and the load: in a long record, and in a short one
_SHORT_RECORD_TURNS = 24  # below this, the knots move apart
_SETTLED = 0.01  # the χ² for each turn that a step must gain; only about 1/turns of it can reach a harmonic
_MOVING = 0.05  # a harmonic steers the angle if it moves with it by this share of the one that moves most


@dataclass(frozen=True, eq=False)
class Rotation:
    """The angle θ in radians and the relative load a, each (samples,)."""

    angle: np.ndarray
    load: np.ndarray


@dataclass(frozen=True, eq=False)
class HarmonicFit:
    """The best harmonics for one rotation.

    Attributes:
        values: X_p, (orders, gauges). Row 0 is the mean of the drift.
        basis: a cos pθ and −a sin pθ by turns, for p from 1: (2 (orders − 1), samples).
        covariance: of the basis's coefficients under unit white noise, (gauges, basis, basis).
        residual: (gauges, samples), 0 where a sample is not used.
        sigma: the residual's RMS, (gauges,).
    """

    rotation: Rotation
    values: np.ndarray
    basis: np.ndarray
    covariance: np.ndarray
    residual: np.ndarray
    sigma: np.ndarray


def turn_by_turn(strain: np.ndarray, carrier: np.ndarray, period: float) -> tuple[np.ndarray, np.ndarray]:
    """The first harmonic that the gauges share in each turn, against the angle ``carrier``.

    Returns the middle sample and the complex amplitude of each turn, each (turns,).
    """
    length = round(period)
    turns = strain.shape[1] // length
    cells = strain[:, : turns * length].reshape(len(strain), turns, length).transpose(1, 0, 2)
    angle = carrier[: turns * length].reshape(turns, length).astype(np.float32)
    waves = np.stack([np.cos(angle), -np.sin(angle)], axis=-1).astype(float)
    waves -= waves.mean(axis=1, keepdims=True)
    amplitudes = (cells @ waves).view(complex)[:, :, 0]
    # Each gauge counts against its own size, so that a loud dead channel cannot lead.
    power = np.vecdot(cells, cells) - (cells @ np.ones(length)) ** 2 / length
    amplitudes /= np.sqrt(np.maximum(power.sum(axis=0), 1e-300))
    pattern = np.linalg.eigh(amplitudes.conj().T @ amplitudes)[1][:, -1]
    return (np.arange(turns) + 0.5) * length - 0.5, amplitudes @ pattern


def _rotation_spline(samples: int, period: float) -> Spline:
    """Knots two turns apart; up to four in a short record, whose ends weigh more."""
    return Spline(
        samples, period * np.clip(_KNOT_TURNS[0] * _SHORT_RECORD_TURNS * period / samples, *_KNOT_TURNS)
    )


def first_rotation(
    carrier: np.ndarray, middles: np.ndarray, amplitudes: np.ndarray, period: float
) -> Rotation:
    """A rotation to start from: the carrier, corrected by the phase of each turn."""
    spline = _rotation_spline(len(carrier), period)
    phase = np.unwrap(np.angle(amplitudes))
    ends = np.r_[middles[0] - 2 * period, middles, middles[-1] + 2 * period]
    phase = np.r_[3 * phase[0] - 2 * phase[1], phase, 3 * phase[-1] - 2 * phase[-2]]
    samples = np.arange(len(carrier))
    steady = samples * (2 * np.pi / period)
    rough = carrier - steady + np.interp(samples, ends, phase)
    coefficients = _solve(spline.gram(np.ones(len(carrier))), spline.project(rough[None])[0], 1e-12)
    return Rotation(steady + spline.evaluate(coefficients[None])[0], np.ones(len(carrier)))


def follow(
    strain: np.ndarray, used: np.ndarray, rotation: Rotation, period: float, highest: int
) -> HarmonicFit:
    """Refine a rotation until the fit of harmonics 1 to ``highest`` stops improving.

    Args:
        strain: (gauges, samples), finite.
        used: (gauges, samples), False for samples that are left out.
        period: samples in a turn, roughly.
    """
    samples = strain.shape[1]
    spline, drift = _rotation_spline(samples, period), Spline(samples, period * _DRIFT_KNOT_TURNS)
    alike: dict[bytes, list[int]] = {}
    for gauge, row in enumerate(np.packbits(used, axis=1)):
        alike.setdefault(row.tobytes(), []).append(gauge)
    groups = [(gauges, used[gauges[0]].astype(float)) for gauges in alike.values()]
    strain = strain if used.all() else strain * used
    for _ in range(_MAX_STEPS):
        fit = _fit_harmonics(strain, groups, rotation, drift, highest)
        change, gain = _correction(fit, groups, spline)
        if gain < _SETTLED * samples / period:
            break
        load, angle = spline.evaluate(change)
        rotation = Rotation(rotation.angle + angle, rotation.load + load)
    return fit


def _fit_harmonics(
    strain: np.ndarray,
    groups: list[tuple[list[int], np.ndarray]],
    rotation: Rotation,
    drift: Spline,
    highest: int,
) -> HarmonicFit:
    """The linear fit of drift and harmonics. The gauges of a group use the same samples."""
    rotor = np.cos(rotation.angle) + 1j * np.sin(rotation.angle)
    size, wave = 2 * highest, rotation.load.astype(complex)
    basis = np.empty((size, len(rotor)))
    for p in range(highest):
        wave *= rotor
        basis[2 * p], basis[2 * p + 1] = wave.real, -wave.imag
    right = np.hstack([strain @ basis.T, drift.project(strain)])
    solution, covariance = np.empty_like(right), np.empty((len(strain), size, size))
    mean, counts = np.empty(len(strain)), np.empty(len(strain))
    for gauges, weight in groups:
        weighted = basis if weight.all() else basis * weight
        cross, slow = drift.project(weighted), drift.gram(weight)
        normal = np.block([[weighted @ basis.T, cross], [cross.T, slow]])
        solved = _solve(normal, np.hstack([right[gauges].T, np.eye(len(normal), size)]), 1e-14)
        solution[gauges], covariance[gauges] = solved[:, :-size].T, solved[:size, -size:]
        counts[gauges] = weight.sum()
        mean[gauges] = solution[gauges, size:] @ slow.sum(axis=0) / weight.sum()
    residual = solution[:, :size] @ basis
    residual += drift.evaluate(solution[:, size:])
    np.subtract(strain, residual, out=residual)
    for gauges, weight in groups:
        if not weight.all():
            residual[gauges] *= weight
    values = np.vstack([mean, (solution[:, 0:size:2] + 1j * solution[:, 1:size:2]).T])
    sigma = np.sqrt(np.vecdot(residual, residual) / counts)
    return HarmonicFit(rotation, values, basis, covariance, residual, sigma)


def _correction(
    fit: HarmonicFit, groups: list[tuple[list[int], np.ndarray]], spline: Spline
) -> tuple[np.ndarray, float]:
    """The step in the load's and the angle's coefficients, (2, knots), and the χ² that it gains.

    A gauge changes by Re Σ X_p e^{ipθ} δa + a Re Σ ip X_p e^{ipθ} δθ, and weighs as 1/σ².
    """
    typical = np.sort(fit.sigma)[(len(fit.sigma) - 1) // 2]
    sigma = np.maximum(fit.sigma, max(typical, 1e-8 * np.abs(fit.values[1]).max()))
    values = np.ascontiguousarray(fit.values[1:].T) / sigma[:, None]
    slopes = 1j * np.arange(1, len(fit.values)) * values
    # Harmonics that hardly move with θ are left out, which usually leaves only the first.
    sizes = np.linalg.norm(slopes, axis=0)
    count = 2 + 2 * np.flatnonzero(sizes >= _MOVING * sizes.max())[-1]
    basis, by_load, by_angle = fit.basis[:count], values.view(float)[:, :count], slopes.view(float)[:, :count]
    load = np.where(fit.rotation.load == 0, 1, fit.rotation.load)  # the basis holds a factor a

    def pull(slope: np.ndarray) -> np.ndarray:
        return np.einsum("bn,bn->n", (slope.T / sigma) @ fit.residual, basis)

    def gram(one: np.ndarray, other: np.ndarray, divisor: np.ndarray | float) -> np.ndarray:
        terms = (weight * np.einsum("bn,bn->n", one[g].T @ other[g] @ basis, basis) for g, weight in groups)
        return spline.gram(np.asarray(sum(terms) / divisor))

    right = spline.project(np.array([pull(by_load) / load, pull(by_angle)])).ravel()
    cross = gram(by_load, by_angle, load)
    normal = np.block([[gram(by_load, by_load, load**2), cross], [cross, gram(by_angle, by_angle, 1.0)]])
    step = _solve(normal, right, 1e-7)
    return step.reshape(2, -1), float(step @ right)


def _solve(normal: np.ndarray, right: np.ndarray, damping: float) -> np.ndarray:
    """Solve normal equations. The damping holds still the knots that lie in a gap."""
    normal.flat[:: len(normal) + 1] += damping * normal.diagonal().max()
    return np.linalg.solve(normal, right)
