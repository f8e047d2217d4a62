"""The estimator of section 3.4: the crack whose second-order transmissibilities fit best, Eq. (27)."""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.checks import number, whole
from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics
from hotr_core.model.parts import Crack
from hotr_core.paper.genetic import AXLE_SETTINGS, BEAM_SETTINGS, Evolution, Settings, evolve
from hotr_core.response.table import CLEAR_DIRECTION, CrackTable

FEATURES_AT_ONCE = 2_000_000
"""Candidates are scored in batches of about so many real numbers, 16 MB."""


def features(second: np.ndarray, both_directions: bool) -> np.ndarray:
    """η, Eqs. (26) and (28): Y_m / Y_n for all m < n, or m ≠ n. From (..., gauges) to (..., pairs)."""
    gauges = second.shape[-1]
    m, n = np.nonzero(~np.eye(gauges, dtype=bool)) if both_directions else np.triu_indices(gauges, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return second[..., m] / second[..., n]


def objective(simulated: np.ndarray, measured: np.ndarray, both_directions: bool) -> np.ndarray:
    """J = 100 ‖η_s − η_m‖ / ‖η_m‖, Eq. (29), as one matrix product. It is infinite where η is not finite.

    Args:
        simulated: the second harmonics of the candidates, (..., gauges).
        measured: those of each run, (runs, gauges), in any unit.
        both_directions: whether η holds each pair of gauges both ways round, as the paper's does on the axle.

    Returns:
        J in percent, (runs, ...).
    """
    candidates = simulated.reshape(-1, simulated.shape[-1])
    target = np.ascontiguousarray(features(measured, both_directions), complex).view(float)
    size = np.sum(target**2, axis=1, keepdims=True)
    squares = np.empty((len(target), len(candidates)))
    step = max(1, FEATURES_AT_ONCE // target.shape[1])
    with np.errstate(divide="ignore", invalid="ignore"):
        for start in range(0, len(candidates), step):
            trial = features(candidates[start : start + step], both_directions)
            trial = np.ascontiguousarray(trial, complex).view(float)
            squares[:, start : start + step] = np.sum(trial**2, axis=1) - 2 * target @ trial.T
        squares = np.maximum(squares / size + 1, 0)
    squares[np.isnan(squares)] = np.inf
    return 100 * np.sqrt(squares).reshape(len(target), *simulated.shape[:-1])


@dataclass(frozen=True, eq=False)
class ObjectiveTable:
    """The cracks of a table among which J chooses. If the depth is given, that axis has one entry.

    Attributes:
        second: their second harmonics, (positions, depths, angles, gauges).
        points: their indices in the table, (positions, depths, angles, 3).
        is_round: the table's. On an axle the paper takes each pair in both directions (section 4.2.3).
    """

    second: np.ndarray
    points: np.ndarray
    is_round: bool

    @classmethod
    def of(cls, table: CrackTable, depth_mm: float | None = None) -> "ObjectiveTable":
        """Every crack of the table, or at each place the one nearest to a given depth."""
        if len(kinds := sorted(set(table.measures))) > 1:
            raise InputError(
                f"the paper's objective adds up ratios of gauges, so they must all measure one thing, not "
                f"{' and '.join(kinds)}: leave some out of the model, or use the likelihood"
            )
        second, points = table.strain(2), np.moveaxis(np.indices(table.shape), 0, -1)
        if depth_mm is None:
            return cls(second, points, table.is_round)
        nearest = np.abs(table.depth - number("depth_mm", depth_mm, 1e-6) / 1e3).argmin(axis=1)
        given = np.arange(len(nearest)), nearest, None
        return cls(second[given], points[given], table.is_round)

    def costs(self, measured: np.ndarray) -> np.ndarray:
        """J, (runs, positions, depths, angles), for measured second harmonics, (runs, gauges)."""
        return objective(self.second, measured, self.is_round)

    def least(self, costs: np.ndarray) -> np.ndarray:
        """The table indices of each run's least J, (runs, 3)."""
        return self.points.reshape(-1, 3)[costs.reshape(len(costs), -1).argmin(axis=1)]

    def evolved(
        self, costs: np.ndarray, rng: np.random.Generator, settings: Settings | None = None
    ) -> tuple[np.ndarray, Evolution]:
        """The table indices that the genetic algorithm ends on, (runs, 3), and its history."""
        settings = settings or (AXLE_SETTINGS if self.is_round else BEAM_SETTINGS)
        evolution = evolve(costs, settings, rng, periodic=(2,))
        return self.points.reshape(-1, 3)[evolution.found], evolution


@dataclass(frozen=True, eq=False)
class PaperEstimate:
    """What the paper's estimator makes of one recording. It names a crack even in a sound axle.

    Attributes:
        crack, objective: where the genetic algorithm ended, and its J in percent.
        best, mean: the least and the mean J of each generation, (generations + 1,).
        exhaustive, least_objective: the candidate with the least J of all, which the algorithm may miss.
        costs: J of every candidate, (positions, depths, angles); one depth if it was given.
    """

    crack: Crack
    objective: float
    best: np.ndarray
    mean: np.ndarray
    exhaustive: Crack
    least_objective: float
    costs: np.ndarray


def paper_estimate(
    table: CrackTable,
    harmonics: Harmonics,
    *,
    depth_mm: float | None = None,
    seed: int = 0,
    settings: Settings | None = None,
    starts: int = 1,
) -> PaperEstimate:
    """Algorithm 1: search a table, which in the paper holds the linear approximation, for the least J.

    Args:
        table: the response of every candidate crack, from ``crack_table``.
        harmonics: those of the recording. Only the second is scored.
        depth_mm: the crack's depth, if it is known. The paper gives it in 3D.
        seed: of the genetic algorithm's random choices.
        settings: of the genetic algorithm; by default the paper's.
        starts: how many times the algorithm is run. The run that ends lowest is returned.
    """
    if unknown := sorted(set(harmonics.names) - set(table.names)):
        raise InputError(f"the model has no gauge named {', '.join(unknown)}")
    if len(harmonics.names) < 2 or len(harmonics.values) < 3:
        raise InputError("a transmissibility needs the second harmonic of at least two gauges")
    second = harmonics.values[2]
    if silent := [name for name, value in zip(harmonics.names, second, strict=True) if not abs(value) > 0]:
        raise InputError(
            f"a transmissibility divides by the second harmonic, and {', '.join(silent)} has none"
        )
    table = table.only(harmonics.names)
    backwards = table.reversal(harmonics.values[1]) > CLEAR_DIRECTION
    candidates = ObjectiveTable.of(table.mirrored() if backwards else table, depth_mm)
    costs = candidates.costs(second[None])
    found, evolution = candidates.evolved(
        costs.repeat(starts, axis=0), np.random.default_rng(whole("seed", seed, 0, 2**63)), settings
    )
    run = evolution.best[:, -1].argmin()
    sense = [1, 1, -1 if backwards else 1]
    crack, exhaustive = (table.crack(point * sense) for point in (found[run], candidates.least(costs)[0]))
    best, mean = evolution.best[run], evolution.mean[run]
    return PaperEstimate(crack, float(best[-1]), best, mean, exhaustive, float(costs.min()), costs[0])
