"""The responses of many cracks: all that identification knows of a model."""

from dataclasses import dataclass, replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.model.parts import Crack

CLEAR_DIRECTION = 0.02
"""The size of ``CrackTable.reversal`` from which the gauges tell the direction of travel."""


@dataclass(frozen=True, eq=False)
class CrackTable:
    """The gauges' readings for every crack on a grid of positions, depths and angles, in SI units.

    Turning a crack by α turns its field by α and delays harmonic p by pα, so only angle 0 is stored.

    Attributes:
        frequency_hz: of the rotation or the load.
        resolved: whether cracks between the grid's points exist too.
        x: the positions in m, (positions,).
        depth: in m, (positions, depths), ascending.
        harmonics: the harmonics held, (harmonics,).
        field: what a crack at angle 0 adds to the readings at equal angles round each ring of gauges,
            (positions, depths, sectors, rings, harmonics). NaN where the solver did not converge.
        names, measures, ring, angle: of each gauge, the angle in radians, (gauges,).
        sound: the first harmonic at angle 0 of each ring without a crack, (rings,).
        turn: the factor that gives each gauge's from its ring's, about e^{−iφ}, (gauges,).
        ring_x, ring_depth: where each ring is, (rings,).
        size: the height or diameter at each position, (positions,).
        span: where the part begins and ends, (2,).
        bending_hz: the sound part's first two bending frequencies, and its higher ones to past the fourth
            harmonic. On a beam those include the axial modes.
        forced: what the sound part would read at each harmonic if the load had that harmonic at its full
            amplitude, (harmonics, gauges). None unless a shaker gives the load.
        forced_slope: its derivative by the logarithm of the frequency, shaped like it.
        static_stress: the stress in Pa of weight and preload across each crack, (positions, depths).
        dynamic_stress: the load's complex amplitude there, at angle 0. A crack breathes only if this is
            the larger; otherwise it stays open or shut, with no higher harmonic. A gap is in neither.
    """

    frequency_hz: float
    resolved: bool
    x: np.ndarray
    depth: np.ndarray
    harmonics: np.ndarray
    field: np.ndarray
    names: tuple[str, ...]
    ring: np.ndarray
    angle: np.ndarray
    sound: np.ndarray
    turn: np.ndarray
    ring_x: np.ndarray
    ring_depth: np.ndarray
    size: np.ndarray
    span: np.ndarray
    bending_hz: np.ndarray
    measures: tuple[str, ...]
    forced: np.ndarray | None = None
    forced_slope: np.ndarray | None = None
    static_stress: np.ndarray | None = None
    dynamic_stress: np.ndarray | None = None

    @property
    def shape(self) -> tuple[int, int, int]:
        """The number of positions, depths and angles. A beam has one angle."""
        return self.field.shape[:3]

    @property
    def is_round(self) -> bool:
        """Whether a crack has an angle."""
        return self.shape[2] > 1

    @property
    def uncracked(self) -> np.ndarray:
        """The first harmonic at each gauge without a crack."""
        return self.sound[self.ring] * self.turn

    def strain(self, harmonic: int) -> np.ndarray:
        """One harmonic of every crack on the grid, (positions, depths, angles, gauges)."""
        points = np.indices(self.shape).reshape(3, -1).T
        return self.at(points, (harmonic,))[:, 0].reshape(*self.shape, -1)

    def at(self, points: np.ndarray, harmonics: tuple[int, ...]) -> np.ndarray:
        """The readings, (points, harmonics, gauges), for cracks given as grid indices, (points, 3).

        Indices need not be whole. The field is interpolated once its growth with depth is divided out.
        """
        positions, depths, sectors = self.shape
        if missing := set(harmonics) - set(self.harmonics.tolist()):
            raise InputError(
                f"this table holds harmonics {self.harmonics.tolist()}, not {min(missing)}: "
                "ask crack_table for it with orders"
            )
        columns = [self.harmonics.tolist().index(harmonic) for harmonic in harmonics]
        rings, held = self.field.shape[3:]
        flat = self.field.reshape(-1)
        offsets = _neighbours(self.angle / (2 * np.pi) * sectors - points[:, 2:], sectors, periodic=True)
        depth = self.describe(points)[:, 1]
        total = np.zeros((len(columns), len(points), len(self.names)), complex)
        for i, x_share in _neighbours(points[:, 0], positions):
            for j, depth_share in _neighbours(points[:, 1], depths):
                share = x_share * depth_share * (depth / self.depth[i, j]) ** self.growth
                for k, angle_share in offsets:
                    entry = (((i * depths + j) * sectors)[:, None] + k) * (rings * held) + self.ring * held
                    weight = share[:, None] * angle_share
                    for part, column in zip(total, columns, strict=True):
                        part += weight * flat[entry + column]
        total *= np.exp(-2j * np.pi * np.outer(harmonics, points[:, 2]) / sectors)[..., None]
        total[np.equal(harmonics, 1)] += self.uncracked
        return total.swapaxes(0, 1)

    @property
    def growth(self) -> int:
        """The power of the depth with which a small crack's field grows."""
        return 3 if self.is_round else 2

    def describe(self, points: np.ndarray) -> np.ndarray:
        """Position, depth and angle in metres and radians, (points, 3), from grid indices."""
        x = np.interp(points[:, 0], np.arange(len(self.x)), self.x)
        i = np.rint(points[:, 0]).astype(int).clip(0, len(self.x) - 1)
        log_depth = sum(
            share * np.log(self.depth[i, j]) for j, share in _neighbours(points[:, 1], self.shape[1])
        )
        return np.column_stack([x, np.exp(log_depth), 2 * np.pi * points[:, 2] / self.shape[2]])

    def crack(self, point: np.ndarray | tuple[float, float, float]) -> Crack:
        """The crack at grid indices (position, depth, angle)."""
        x, depth, angle = self.describe(np.array([point], float))[0]
        degrees = round(float(np.degrees(angle)), 6) % 360 if self.is_round else None
        return Crack(x_mm=round(1e3 * x, 6), depth_mm=round(1e3 * depth, 6), angle_deg=degrees)

    def only(self, names: tuple[str, ...]) -> "CrackTable":
        """The table for some of its gauges."""
        kept = [self.names.index(name) for name in names]
        return replace(
            self,
            names=names,
            measures=tuple(self.measures[k] for k in kept),
            ring=self.ring[kept],
            angle=self.angle[kept],
            turn=self.turn[kept],
            forced=None if self.forced is None else self.forced[:, kept],
            forced_slope=None if self.forced_slope is None else self.forced_slope[:, kept],
        )

    def mirrored(self) -> "CrackTable":
        """The table for the other direction of travel. Its cracks' angles count the other way round."""
        return replace(self, angle=-self.angle, turn=self.turn.conj())

    def reversal(self, first: np.ndarray) -> float:
        """How much better the gauges' first harmonics fit the other direction of travel, from −1 to 1."""
        if not self.is_round:
            return 0.0
        forward, reverse = (abs(np.vdot(one.uncracked, first)) for one in (self, self.mirrored()))
        return float((reverse - forward) / (np.linalg.norm(self.uncracked) * np.linalg.norm(first)))


def _neighbours(index: np.ndarray, count: int, periodic: bool = False) -> list[tuple[np.ndarray, np.ndarray]]:
    """The whole indices on either side of each index, with their shares. One side, if all are whole."""
    index = np.round(index, 9) if periodic else np.clip(index, 0, count - 1)
    floor = np.floor(index)
    low, share = floor.astype(int) % count, index - floor
    if not share.any():
        return [(low, 1 - share)]
    return [(low, 1 - share), (np.where(share > 0, (low + 1) % count, low), share)]
