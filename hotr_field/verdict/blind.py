"""A trip as evidence: its load-blind harmonics, the test on them, and the likelihood of each crack.

Noise averages out, but a harmonic that the sound axle makes itself does not. So two systematic errors join
the noise: the bridges' own square, whose pattern is known, and a floor at each gauge for all the others.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from hotr_field.signals.loads import LoadPatterns
from hotr_field.signals.regression import ORDERS
from hotr_field.signals.trip import Trip
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.closure import Sums
from hotr_field.verdict.likelihood import LEAST_CLOSURE, MOST_CLOSURE, Candidates, Fit

FOURTH = 1 / 5
"""A crack's fourth harmonic over its second, from the series of a rectified cosine."""
EFFICIENCY = 0.8
"""The share of the information left once a trip's leaks are fitted: 0.7 to 0.95 on the simulated track."""
BRIDGES = ((0.5, -1.0, 0.15), (0.495, 0.0, 0.15), (0.005, 0.0, ASSUMED.bridge / np.sqrt(2)))
"""The prior of c in cε² when tension reads positive, as weights, means and standard deviations: quarter
bridges, linear ones, or anything else. The last is as wide as the prior of either sign, so that a c far from
all three says nothing of the sign."""


@dataclass(frozen=True, eq=False)
class Blind:
    """One harmonic in the combinations that no load moves, scaled so that their errors are white.

    Attributes:
        rows: these combinations of the gauges' ratios to their first harmonic, (combinations, gauges).
        values: what was measured, (combinations,). Each error has an expected squared modulus of 1.
    """

    rows: np.ndarray
    values: np.ndarray

    @classmethod
    def of(
        cls,
        information: np.ndarray,
        score: np.ndarray,
        transfer: np.ndarray,
        first: np.ndarray,
        systematic: np.ndarray,
    ) -> "Blind":
        """From a trip's sums, the first harmonics, and the covariance of the systematic errors."""
        precision, directions = np.linalg.eigh(information)
        known = precision > 1e-9 * precision[-1] + 1e-300
        precision, solve = precision[known], (directions[:, known] / precision[known]).T
        rows = solve @ transfer
        root = np.linalg.cholesky(np.diag(1 / precision) + rows @ systematic @ rows.conj().T)
        return cls(np.linalg.solve(root, rows * np.abs(first)), np.linalg.solve(root, solve @ score))

    def energy(self, ratios: np.ndarray) -> np.ndarray:
        """The signal over the noise for cracks with these ratios, (cracks, gauges)."""
        seen = ratios @ self.rows.T
        return np.vecdot(seen, seen).real


def systematic_covariance(first: np.ndarray, load: float, floor_ppm: float, order: int = 2) -> np.ndarray:
    """The covariance of a sound axle's harmonic, for first harmonics per unit load: (gauges, gauges).

    A term cε² has the second harmonic c y₁²/2, and no fourth.
    """
    floor = np.diag((1e-6 * floor_ppm * np.abs(first)) ** 2)
    square = ASSUMED.bridge * load * first**2 / 2
    return floor + np.outer(square, square.conj()) * (order == 2)


def blind_harmonics(trip: Trip, floor_ppm: float) -> tuple[Blind, ...]:
    """The second and the fourth harmonic of the trip's working gauges."""
    used, first = trip.gauges, trip.values[1] / trip.load
    pairs = np.ix_(used, used)
    return tuple(
        Blind.of(
            trip.information[k][pairs],
            trip.score[k, used],
            trip.transfer[k][pairs],
            first,
            systematic_covariance(first, trip.load, floor_ppm, order),
        )
        for k, order in enumerate(ORDERS)
    )


def planned_harmonic(patterns: LoadPatterns, variance: np.ndarray, floor_ppm: float) -> Blind:
    """The second harmonic of a planned trip, with the ``variance`` of :func:`white_noise_variance`."""
    first = patterns.bending
    blind = patterns.split(np.sqrt(variance / EFFICIENCY) * np.abs(first))[1]
    information, systematic = blind.T @ blind, systematic_covariance(first, 1, floor_ppm)
    return Blind.of(information, np.zeros(len(first)), information, first, systematic)


def bridge_odds(square: np.ndarray, values: np.ndarray, doubt: float) -> float:
    """The log-likelihood of ``values`` if tension reads positive, less that if c could have either sign.

    ``square`` is what c = 1 gives. Both are (combinations,), whitened as in :class:`Blind`, whose errors
    already hold such a term. ``doubt`` is the variance of a further error along it.
    """
    share = np.vdot(square, square).real + 1e-300
    c = np.vdot(square, values).real / share
    variance = max(1 / share - ASSUMED.bridge**2, 0) / 2 + doubt / share
    weights, means, deviations = np.array([*BRIDGES, (1, 0, ASSUMED.bridge / np.sqrt(2))]).T
    spread = variance + deviations**2
    density = np.log(weights) - ((c - means) ** 2 / spread + np.log(spread)) / 2
    return float(special.logsumexp(density[:-1]) - density[-1])


def clearest(harmonics: tuple[Blind, ...]) -> int:
    """Which harmonic to test: the second, unless hum has hidden it. The data's values play no part."""
    second, fourth = (np.linalg.norm(harmonic.rows) for harmonic in harmonics)
    return int(FOURTH * fourth > second)


def blind_p_value(harmonic: Blind, freedom: float) -> float:
    """How often a sound axle gives a blind harmonic this large: Hotelling's T², as an F test."""
    count = len(harmonic.values)
    return float(special.fdtrc(2 * count, freedom, np.vdot(harmonic.values, harmonic.values).real / count))


def blind_fit(candidates: Candidates, harmonics: tuple[Blind, ...]) -> Fit:
    """How well each candidate explains a trip's load-blind harmonics.

    As under a steady load, values = c · rows ẑ + noise + model error, and c integrates out. A model error at
    one gauge reaches several combinations, so each candidate has a covariance matrix of its own.
    """
    sums = {}
    for k, (p, seen) in enumerate(zip(ORDERS, harmonics, strict=True)):
        ratios, size = candidates.ratios[k], len(seen.values)
        predicted = ratios @ seen.rows.T
        signal = np.vdot(seen.values, seen.values).real - size
        squared_c = np.clip(
            signal / (np.vecdot(predicted, predicted).real + 1e-300), LEAST_CLOSURE, MOST_CLOSURE
        )
        error = squared_c[:, None] * (candidates.error[k] + ASSUMED.track_error**2 * np.abs(ratios) ** 2)
        pair = np.stack([np.broadcast_to(seen.values, predicted.shape), predicted], axis=1)
        white, log_determinant = _whitened(pair, seen.rows, error)
        (data, overlap), (_, model) = 2 * np.einsum("cib,cjb->ijc", white.conj(), white).real[..., None]
        sums[p] = Sums(data, overlap, model + 1e-300, -log_determinant[:, None])
    return Fit.of(sums, candidates)


def _whitened(vectors: np.ndarray, rows: np.ndarray, error: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """G⁻¹v for vectors v, (cracks, vectors, combinations), and log det C, where GGᴴ = C = I + R error Rᴴ.

    Both are read from the Cholesky factor of C bordered by the vectors, which spares a triangular solve.
    """
    count, more, size = vectors.shape
    padded = np.ascontiguousarray(np.pad(rows.T, ((0, 0), (0, more))))
    outer = (padded[:, :, None] * padded[:, None].conj()).reshape(len(padded), -1)
    bordered = (error @ outer.view(float)).view(complex).reshape(count, size + more, size + more)
    bordered[:, size:, :size] = vectors.conj()
    diagonal = np.einsum("cii->ci", bordered)
    diagonal += 1
    diagonal[:, size:] += 2 * np.sum(np.abs(vectors) ** 2, axis=(1, 2))[:, None]  # keeps it positive definite
    root = np.linalg.cholesky(bordered)
    return root[:, size:, :size].conj(), 2 * np.log(np.einsum("cii->ci", root)[:, :size].real).sum(axis=1)
