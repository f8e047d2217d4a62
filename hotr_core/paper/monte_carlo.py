"""The Monte Carlo studies of Figs. 11 and 18, with the paper's estimator and others on the same noise."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hotr_core.base.checks import choice, number, whole
from hotr_core.base.errors import InputError
from hotr_core.crack.cached import crack_table
from hotr_core.crack.nodes import snap, table_layers
from hotr_core.harmonics.synthetic import draw_harmonics
from hotr_core.model.parts import Crack, Model, check_crack
from hotr_core.moved import likelihood
from hotr_core.paper.estimator import ObjectiveTable
from hotr_core.paper.measurements import measurements
from hotr_core.response.table import CrackTable
from hotr_core.structure.build import build_structure

FREQUENCY_HZ = {"beam": 128.0, "axle": 100.0}
"""The frequency of the load in the paper's two studies, sections 4.1.1 and 4.2.3."""
CRACKS = {
    "beam": tuple(Crack(x_mm=x, depth_mm=depth) for x in (130, 290, 450) for depth in (10, 20, 30)),
    "axle": tuple(
        Crack(x_mm=x, depth_mm=depth, angle_deg=angle)
        for x, angle in ((172.8, 60), (270, 30))
        for depth in (6.9, 13.8, 20.7)
    ),
}
"""The cracks of the paper's Monte Carlo studies: nine under ``"beam"`` and six under ``"axle"``.

Its text does not say at which two places the axle's cracks are, so these are two that it names elsewhere.
"""
NOISE_PERCENT = (1.0, 5.0, 10.0)
SAMPLES = 6400
"""The paper gives no record length, and every success rate depends on it."""
PAPER_ESTIMATORS = ("genetic", "exhaustive")
"""The paper's genetic search for the least J, and the same J tried on every candidate."""
ESTIMATORS = (*PAPER_ESTIMATORS, "likelihood")
"""What a study runs unless it is given its estimators."""
LENGTHS = np.geomspace(1, 1e12, 257)
"""The record lengths among which a search chooses, 11 % apart."""
MAX_COSTS = 200_000_000
"""The most values of J, runs times candidates, that are held at once: 1.6 GB."""
LEAST_DRAWS = 256
"""An estimator is told the variance of the noise, which is measured from at least so many draws."""
LEAST_NOISE_PERCENT = 1e-9
"""Stands in for no noise in that variance, by which an estimator may divide."""

Estimator = Callable[[CrackTable, np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Trials:
    """Where each estimator put one crack, in many noisy recordings of it. :meth:`Study.trials` makes it.

    Attributes:
        crack: the true crack.
        noise_percent: the RMS of the noise, in percent of each gauge's RMS reading.
        samples: the length of each recording.
        truth: the crack's indices in the table: position, depth and angle.
        found: for each estimator's name, the indices that each run gave, (runs, 3).
        angles: how many angles the table has.
    """

    crack: Crack
    noise_percent: float
    samples: float
    truth: np.ndarray
    found: dict[str, np.ndarray]
    angles: int

    def success(self, estimator: str, *, within: int = 0, depth: bool = False) -> float:
        """The share of the runs, from 0 to 1, in which an estimator found the crack's place.

        Args:
            estimator: its name, such as ``"genetic"``.
            within: by how many elements a run may miss, along the part and round it.
            depth: whether the depth must be right too.
        """
        along, deeper, around = np.abs(self.found[estimator] - self.truth).T
        right = (along <= within) & (np.minimum(around, self.angles - around) <= within)
        return float(np.mean(right & (deeper == 0) if depth else right))


@dataclass(frozen=True, eq=False)
class Study:
    """A Monte Carlo study: some cracks with their "measurements", and the tables that estimators search.

    Make one with :meth:`of`. It always offers the paper's two estimators: ``"genetic"``, its search for the
    least J, and ``"exhaustive"``, the same J tried on every crack. As in the paper, J uses the linear
    approximation, and on an axle it is told the depth.

    Attributes:
        cracks: snapped to the mesh. A crack is named by its number among these.
        truth: their indices in the tables, (cracks, 3).
        strain: their harmonics 0 to 6 from time integration, without noise, (cracks, 7, gauges).
        linear, exact: the table of every crack, by the linear approximation and by harmonic balance.
        estimators: further estimators by name, to compare with the paper's. Each is called as
            ``estimator(exact, values, variance)``, with noisy harmonics, (7, gauges, runs), and their
            variance, (7, gauges). It returns the table indices that it finds, (runs, 3).
    """

    cracks: tuple[Crack, ...]
    truth: np.ndarray
    strain: np.ndarray
    linear: CrackTable
    exact: CrackTable
    estimators: Mapping[str, Estimator] = field(default_factory=lambda: {"likelihood": likelihood})

    @classmethod
    def of(
        cls,
        model: Model,
        cracks: Sequence[Crack] | None = None,
        frequency_hz: float | None = None,
        estimators: Mapping[str, Estimator] | None = None,
    ) -> "Study":
        """Integrate each crack's motion in time, and compute both tables.

        Args:
            model: a beam or an axle with ``cracks = "mesh"``.
            cracks: by default the paper's, :data:`CRACKS`.
            frequency_hz: of the load; by default the paper's 128 Hz on a beam and 100 Hz on an axle.
            estimators: those to compare with the paper's, by name. ``{}`` needs nothing but the core.
                The default is ``{"likelihood": hotr_field.verdict.most_likely}``.
        """
        if taken := set(estimators or ()) & set(PAPER_ESTIMATORS):
            raise InputError(f"{min(taken)!r} names one of the paper's estimators: call yours something else")
        if model.cracks != "mesh" or len(model.gauges) < 2:
            raise InputError('the paper\'s study needs a model with cracks = "mesh" and at least two gauges')
        frequency_hz = FREQUENCY_HZ[model.kind] if frequency_hz is None else frequency_hz
        cracks = CRACKS[model.kind] if cracks is None else cracks
        for crack in cracks:
            check_crack(model, crack)
        structure = build_structure(model)
        split = [snap(structure, crack) for crack in cracks]
        if any(crack.layers > table_layers(structure.grid) for crack in split):
            raise InputError(f"a study's cracks can be at most {table_layers(structure.grid)} elements deep")
        linear, exact = (crack_table(model, frequency_hz, method) for method in ("linear", "exact"))
        snapped = tuple(crack.described(structure.grid) for crack in split)
        truth = np.array([(crack.station - 1, crack.layers - 1, crack.sector) for crack in split])
        study = cls(snapped, truth, measurements(structure, split, frequency_hz), linear, exact)
        return study if estimators is None else replace(study, estimators=dict(estimators))

    def trials(
        self,
        crack: int,
        noise_percent: float,
        *,
        samples: float = SAMPLES,
        runs: int = 1000,
        seed: int = 0,
        estimators: Sequence[str] | None = None,
    ) -> Trials:
        """Draw many noisy recordings of one crack, Eqs. (32) and (33), and give each to every estimator.

        Args:
            crack: its number in ``cracks``.
            noise_percent: the RMS of the white noise, in percent of each gauge's RMS reading.
            samples: the length of each recording.
            runs: how many recordings.
            seed: of the noise and of the genetic search. One seed's noise is only scaled from level to level.
            estimators: the names of those to run; by default all.
        """
        offered = (*PAPER_ESTIMATORS, *self.estimators)
        names = [choice("estimator", name, offered) for name in estimators or offered]
        crack = whole("the crack's number", crack, 0, len(self.cracks) - 1)
        runs = whole("runs", runs, 1, MAX_COSTS // int(np.prod(self.exact.shape)))
        noise_percent = number("the noise in percent", noise_percent, 0)
        rng = np.random.default_rng([whole("seed", seed, 0, 2**63), crack])
        known, strain, table = self.cracks[crack], self.strain[crack], self.exact
        draws, hz = max(runs, LEAST_DRAWS), table.frequency_hz
        errors = draw_harmonics(
            table.names, strain, hz, samples=round(samples), noise_percent=1, rng=rng, draws=draws
        ).noise
        values = strain[:, None] + noise_percent * errors[:, :runs]
        variance = max(noise_percent, LEAST_NOISE_PERCENT) ** 2 * np.mean(np.abs(errors) ** 2, axis=1)

        if set(names) & set(PAPER_ESTIMATORS):
            candidates = ObjectiveTable.of(self.linear, known.depth_mm if table.is_round else None)
            costs = candidates.costs(values[2])
        found = {}
        for name in names:
            if name == "genetic":
                found[name] = candidates.evolved(costs, rng)[0]
            elif name == "exhaustive":
                found[name] = candidates.least(costs)
            else:
                found[name] = self.estimators[name](table, values.swapaxes(1, 2), variance)
        return Trials(known, noise_percent, samples, self.truth[crack], found, table.shape[2])

    def all_trials(
        self,
        noise_percent: Sequence[float] = NOISE_PERCENT,
        *,
        samples: float = SAMPLES,
        runs: int = 1000,
        seed: int = 0,
    ) -> list[Trials]:
        """:meth:`trials` for each crack in turn, at every level of noise in percent.

        The defaults give the paper's 27 cases on the beam, and its 18 on the axle.
        """
        return [
            self.trials(crack, noise, samples=samples, runs=runs, seed=seed)
            for crack in range(len(self.cracks))
            for noise in noise_percent
        ]

    def samples_needed(
        self,
        crack: int,
        estimator: str,
        success: float = 0.9,
        *,
        noise_percent: float = 1,
        runs: int = 300,
        seed: int = 0,
    ) -> float:
        """The record length, to 20 %, from which an estimator finds the exact place this often.

        It is infinite if 10¹² samples, which leave no noise to speak of, are not enough. It grows as the
        square of the noise.

        Args:
            crack, noise_percent, runs, seed: as for :meth:`trials`.
            estimator: its name, such as ``"exhaustive"``.
            success: the share of the runs that must find the exact place, from 0 to 1.
        """
        success = number("the success rate", success, 0, 1)

        def enough(samples: float) -> bool:
            trials = self.trials(
                crack, noise_percent, samples=samples, runs=runs, seed=seed, estimators=[estimator]
            )
            return trials.success(estimator) >= success

        if not enough(LENGTHS[-1]):
            return np.inf
        return float(np.ceil(LENGTHS[bisect_left(LENGTHS, True, 1, len(LENGTHS) - 1, key=enough)]))
