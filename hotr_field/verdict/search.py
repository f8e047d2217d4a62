"""The posterior over all cracks, as weighted samples.

Cracks on a mesh are simply all tried. Between the points of a resolved table the posterior may be far
narrower than the grid. There each point first stands for a whole cell, with the variation across the cell
added to its model error so that no peak is missed. The likely cells are halved again and again, and the
last ones are sampled.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import numpy as np

from hotr_core.base.errors import ConvergenceError
from hotr_core.base.shared import memoized
from hotr_core.model.parts import Crack
from hotr_core.response.table import CrackTable
from hotr_field.verdict.likelihood import Candidates, fit, predict
from hotr_field.verdict.observation import Observation

STRIDE = 3
"""A resolved table is first searched at every third position and angle."""
KEPT_MASS = 0.9995
NEGLIGIBLE = 1e-15
FEWEST_CELLS, MOST_CELLS = 24, 300
HALVINGS = 7
SAMPLES = 3000
FLATTENING = 0.7
"""Cells are sampled by this power of their probability, so that the tails get their share."""
TYPICAL = 200
AT_ONCE = 2**17
"""The most candidates times gauges that are worked on together, which bounds the memory."""

LogLikelihood = Callable[[Candidates], np.ndarray]


@dataclass(frozen=True, eq=False)
class Posterior:
    """Cracks as table indices, (samples, 3), their probabilities, and the best fit among them."""

    points: np.ndarray
    weights: np.ndarray
    best: Candidates


class Search:
    """A table with its first grid of candidates, which serves any number of recordings.

    Args:
        table: of the cracks to search among.
        third: whether the candidates have the third harmonic that a preload would give them.
    """

    def __init__(self, table: CrackTable, third: bool = False) -> None:
        self.table, self.predict = table, partial(predict, table, third=third)
        stride = STRIDE if table.resolved else 1
        positions, depths, angles = table.shape
        cells = -(-angles // stride)
        self.cell = np.array([stride, 1, angles / cells])
        """The size of a cell, in table indices."""
        self.shape = (1 + (positions - 1 + stride // 2) // stride, depths, cells)
        self.candidates = self._predict_in_parts(np.indices(self.shape).reshape(3, -1).T * self.cell)
        self._depth_blur = (
            float(np.mean(table.growth * np.diff(np.log(table.depth)))) ** 2 / 12 if depths > 1 else 0.0
        )

    @cached_property
    def _variation(self) -> np.ndarray:
        """The variance of ẑ across each cell, apart from its growth with depth."""
        growth = self.table.describe(self.candidates.points)[:, 1] ** self.table.growth
        variation = np.empty(self.candidates.error.shape)
        for gauge in range(len(self.table.names)):
            ratios = self.candidates.ratios[..., gauge] * self.candidates.solved / growth
            ratios = ratios.reshape(-1, *self.shape)
            total = np.zeros(ratios.shape)
            for axis in (1, 2, 3) if self.table.resolved else (1, 3):
                if ratios.shape[axis] > 1:
                    steps = np.abs(np.diff(ratios, axis=axis)) ** 2
                    padded = np.concatenate([steps.take([0], axis), steps, steps.take([-1], axis)], axis)
                    total += (np.delete(padded, 0, axis) + np.delete(padded, -1, axis)) / 24
            variation[..., gauge] = total.reshape(len(total), -1) * growth**2
        return variation

    @cached_property
    def _cells(self) -> Candidates:
        return self._blurred(self.candidates, slice(None), 1.0)

    def _blurred(self, candidates: Candidates, roots: np.ndarray | slice, size: float) -> Candidates:
        error = candidates.error + size**2 * self._variation[:, roots]
        return replace(candidates, error=error, blur=size**2 * self._depth_blur)

    def posterior(self, seen: Observation) -> Posterior:
        """The posterior for harmonics under a steady load."""
        return self.weigh(lambda candidates: fit(candidates, seen).log_likelihood[:, 0])

    def at(self, crack: Crack, sense: int = 1) -> Candidates:
        """One crack as a candidate. ``sense`` is −1 if the table is mirrored."""
        table = self.table
        along = np.interp(crack.x_mm / 1e3, table.x, range(table.shape[0]))
        down = np.interp(
            np.log(crack.depth_mm / 1e3), np.log(table.depth[round(along)]), range(table.shape[1])
        )
        return self.predict(np.array([[along, down, sense * (crack.angle_deg or 0) / 360 * table.shape[2]]]))

    def typical(self, posterior: Posterior) -> tuple[Candidates, np.ndarray]:
        """A few cracks that stand for the whole posterior, and their weights."""
        drawn = np.searchsorted(np.cumsum(posterior.weights), (np.arange(TYPICAL) + 0.5) / TYPICAL)
        index, counts = np.unique(drawn, return_counts=True)
        if self.table.resolved:
            return self.predict(posterior.points[index]), counts / TYPICAL
        cells = np.ravel_multi_index(np.rint(posterior.points[index]).astype(int).T, self.shape)
        return self.candidates[cells], counts / TYPICAL

    def weigh(self, likelihood: LogLikelihood) -> Posterior:
        """Uniform priors in position and angle, and in the logarithm of the depth."""
        if not self.table.resolved:
            weights = _normalised(self._in_parts(self.candidates, likelihood))
            best = np.argmax(weights, keepdims=True)
            # A real crack is not on the mesh, so the fit is judged against the whole cell.
            cell, likely = (
                self._blurred(self.predict(self.candidates.points[best]), best, 1.0),
                weights > NEGLIGIBLE,
            )
            return Posterior(self.candidates.points[likely], weights[likely], cell)

        cells, roots, size = self._cells, np.arange(len(self._cells.points)), 1.0
        sides = [(-0.25, 0.25) if count > 1 else (0,) for count in self.table.shape]
        for halvings in range(HALVINGS + 1):
            mass = _normalised(self._log_posterior(cells, likelihood))
            order = np.argsort(-mass)
            kept = order[: max(FEWEST_CELLS, 1 + int(np.searchsorted(np.cumsum(mass[order]), KEPT_MASS)))]
            if len(kept) > MOST_CELLS * (1 if halvings else 4) or halvings == HALVINGS:
                break
            children = cells.points[kept, None] + size * self.cell * np.array(list(product(*sides)))
            roots, size = np.repeat(roots[kept], children.shape[1]), size / 2
            children = children.reshape(-1, 3)
            inside = self._inside(children, margin=size * self.cell / 4)
            roots = roots[inside]
            cells = self._blurred(self.predict(children[inside]), roots, size)
        return self._sample(cells.points[kept], mass[kept], size * self.cell, likelihood)

    def _sample(
        self, centres: np.ndarray, mass: np.ndarray, cell: np.ndarray, likelihood: LogLikelihood
    ) -> Posterior:
        """Importance sampling, with the cells' flattened masses as the proposal."""
        proposal = mass**FLATTENING / np.sum(mass**FLATTENING)
        chosen = np.searchsorted(np.cumsum(proposal), (np.arange(SAMPLES) + 0.5) / SAMPLES)
        scatter = np.random.default_rng(0).random((SAMPLES, 3)) - 0.5
        points = centres[chosen] + scatter * cell * (np.array(self.table.shape) > 1)
        inside = self._inside(points, margin=np.zeros(3))
        points, chosen = points[inside], chosen[inside]
        log_posterior = self._log_posterior(self.predict(points), likelihood)
        best = self.predict(points[[np.argmax(log_posterior)]])
        return Posterior(points, _normalised(log_posterior - np.log(proposal[chosen])), best)

    def _inside(self, points: np.ndarray, margin: np.ndarray) -> np.ndarray:
        """Which points are within the table's positions and depths, or at most ``margin`` outside."""
        return ((points >= -margin) & (points <= np.array(self.table.shape) - 1 + margin))[:, :2].all(axis=1)

    def _log_posterior(self, candidates: Candidates, likelihood: LogLikelihood) -> np.ndarray:
        spacing = np.interp(candidates.points[:, 0], np.arange(len(self.table.x)), np.gradient(self.table.x))
        return self._in_parts(candidates, likelihood) + np.log(spacing)

    def _in_parts(self, candidates: Candidates, likelihood: LogLikelihood) -> np.ndarray:
        parts = _parts(len(candidates.points), self.table)
        return np.concatenate([likelihood(candidates[part]) for part in parts])

    def _predict_in_parts(self, points: np.ndarray) -> Candidates:
        whole = self.predict(points[:1])[np.zeros(len(points), int)]
        for part in _parts(len(points), self.table):
            room = vars(whole[part])
            for key, values in vars(self.predict(points[part], self.table.resolved)).items():
                if isinstance(values, np.ndarray):
                    room[key][...] = values
        return whole


@memoized(2)
def search_of(table: CrackTable, names: tuple[str, ...], reverse: bool = False) -> Search:
    """The search for some of a table's gauges, in one direction of travel.

    A table at rest serves trips, whose third harmonic is not measured.
    """
    table = table.only(names)
    return Search(table.mirrored() if reverse else table, third=table.frequency_hz > 0)


def _parts(count: int, table: CrackTable) -> list[slice]:
    step = max(AT_ONCE // len(table.names), 1)
    return [slice(start, start + step) for start in range(0, count, step)]


def _normalised(log_weights: np.ndarray) -> np.ndarray:
    if not np.isfinite(log_weights).any():
        raise ConvergenceError("harmonic balance converged for none of the cracks at this frequency")
    weights = np.exp(np.maximum(log_weights - log_weights.max(), -600))
    return weights / weights.sum()
