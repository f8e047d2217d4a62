"""The Monte Carlo studies of Figs. 11 and 18, with the paper's estimator and ours on the same noise."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hotr_core.base.checks import choice, number, whole
from hotr_core.base.errors import InputError
from hotr_core.crack.cached import crack_table
from hotr_core.crack.nodes import snap, table_layers
from hotr_core.harmonics.synthetic import draw_harmonics
from hotr_core.model.parts import Crack, Model, check_crack
from hotr_core.moved import forwarded_to
from hotr_core.paper.estimator import ObjectiveTable
from hotr_core.paper.measurements import measurements
from hotr_core.response.table import CrackTable
from hotr_core.structure.build import build_structure

FREQUENCY_HZ = {"beam": 128.0, "axle": 100.0}
CRACKS = {
    "beam": tuple(Crack(x_mm=x, depth_mm=depth) for x in (130, 290, 450) for depth in (10, 20, 30)),
    "axle": tuple(
        Crack(x_mm=x, depth_mm=depth, angle_deg=angle)
        for x, angle in ((172.8, 60), (270, 30))
        for depth in (6.9, 13.8, 20.7)
    ),
}
"""The paper's text does not say where the two cracks of its 3D study are. These are two that it does name."""
NOISE_PERCENT = (1.0, 5.0, 10.0)
SAMPLES = 6400
"""The paper gives no record length, and every success rate depends on it."""
ESTIMATORS = ("genetic", "exhaustive", "likelihood")
"""The paper's estimator; its J searched over every candidate; and ours."""
LENGTHS = np.geomspace(1, 1e12, 257)
"""The record lengths among which a search chooses, 11 % apart."""
MAX_COSTS = 200_000_000


@dataclass(frozen=True, eq=False)
class Trials:
    """Many noisy recordings of one crack.

    Attributes:
        truth: the crack's indices in the table: position, depth and angle.
        found: for each estimator, the indices that each run gave, (runs, 3).
        angles: how many angles the table has.
    """

    crack: Crack
    noise_percent: float
    samples: float
    truth: np.ndarray
    found: dict[str, np.ndarray]
    angles: int

    def success(self, estimator: str, *, within: int = 0, depth: bool = False) -> float:
        """The share of runs within so many elements of the crack's place and, if asked, at its depth."""
        along, deeper, around = np.abs(self.found[estimator] - self.truth).T
        right = (along <= within) & (np.minimum(around, self.angles - around) <= within)
        return float(np.mean(right & (deeper == 0) if depth else right))


@dataclass(frozen=True, eq=False)
class Study:
    """Some cracks with their "measurements", and the tables that the estimators search.

    As in the paper, J uses the linear approximation and on an axle is told the depth. The likelihood uses
    the exact table and is never told it.

    Attributes:
        cracks: snapped to the mesh. A crack is named by its number among these.
        truth: their indices in the tables, (cracks, 3).
        strain: their harmonics from time integration, without noise, (cracks, 7, gauges).
    """

    cracks: tuple[Crack, ...]
    truth: np.ndarray
    strain: np.ndarray
    linear: CrackTable
    exact: CrackTable

    @classmethod
    def of(
        cls, model: Model, cracks: Sequence[Crack] | None = None, frequency_hz: float | None = None
    ) -> "Study":
        """Integrate the cracks in time. By default they and the frequency are the paper's."""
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
        return cls(
            tuple(crack.described(structure.grid) for crack in split),
            np.array([(crack.station - 1, crack.layers - 1, crack.sector) for crack in split]),
            measurements(structure, split, frequency_hz),
            linear,
            exact,
        )

    def trials(
        self,
        crack: int,
        noise_percent: float,
        *,
        samples: float = SAMPLES,
        runs: int = 1000,
        seed: int = 0,
        estimators: Sequence[str] = ESTIMATORS,
    ) -> Trials:
        """Give each estimator the same noise, Eqs. (32) and (33). A seed's noise is scaled to each level."""
        crack = whole("the crack's number", crack, 0, len(self.cracks) - 1)
        runs = whole("runs", runs, 1, MAX_COSTS // int(np.prod(self.exact.shape)))
        noise_percent = number("the noise in percent", noise_percent, 0)
        rng = np.random.default_rng([whole("seed", seed, 0, 2**63), crack])
        strain, table = self.strain[crack], self.exact
        errors = draw_harmonics(
            table.names,
            strain,
            table.frequency_hz,
            samples=round(samples),
            noise_percent=1,
            rng=rng,
            draws=max(runs, 256),
        ).noise
        values = strain[:, None] + noise_percent * errors[:, :runs]

        found = {}
        if {choice("estimator", name, ESTIMATORS) for name in estimators} - {"likelihood"}:
            candidates = ObjectiveTable.of(
                self.linear, self.cracks[crack].depth_mm if table.is_round else None
            )
            costs = candidates.costs(values[2])
            found["exhaustive"] = candidates.least(costs)
            if "genetic" in estimators:
                found["genetic"] = candidates.evolved(costs, rng)[0]
        if "likelihood" in estimators:
            variance = max(noise_percent, 1e-9) ** 2 * np.mean(np.abs(errors) ** 2, axis=1)
            found["likelihood"] = forwarded_to("hotr_field.verdict")("most_likely")(
                table, values.swapaxes(1, 2), variance
            )
        found = {name: found[name] for name in estimators}
        return Trials(self.cracks[crack], noise_percent, samples, self.truth[crack], found, table.shape[2])

    def all_trials(
        self,
        noise_percent: Sequence[float] = NOISE_PERCENT,
        *,
        samples: float = SAMPLES,
        runs: int = 1000,
        seed: int = 0,
    ) -> list[Trials]:
        """Every crack at every noise level: the paper's 27 cases on the beam and 18 on the axle."""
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
