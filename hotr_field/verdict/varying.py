"""Evidence from trips under a varying load: the combinations of gauges that no load moves."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Self

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.response.table import CrackTable
from hotr_field.signals.trip import Trip
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.blind import Blind, blind_fit, blind_harmonics, blind_p_value, bridge_odds, clearest
from hotr_field.verdict.decision import Scores, miswired
from hotr_field.verdict.evidence import Comparison, Evidence, Load
from hotr_field.verdict.likelihood import Candidates, Fit
from hotr_field.verdict.result import Identification
from hotr_field.verdict.search import search_of
from hotr_field.verdict.sensitivity import Sensitivity
from hotr_field.wiring.inspection import together
from hotr_field.wiring.result import WiringCheck

WRONG_GAIN, WRONG_PHASE = 1.3, np.radians(14)
"""A first harmonic that is off by more is no calibration error. Both are over six standard deviations."""
FEW_COMBINATIONS = 3
CRACK_LEAK = 0.05
"""The share of a crack's blind harmonic that its errors may put into any one pattern."""
ONE_WAY = 0.99
"""The share of the turns that must go one way for a trip to have that direction."""


@dataclass(frozen=True, eq=False)
class VaryingEvidence(Evidence):
    """The sums of one or many trips. It has all the attributes of its ``trip``."""

    trip: Trip
    digests: tuple[str, ...]
    wiring: WiringCheck | None = None
    started: datetime | None = None
    load_kind = Load.VARYING

    def __getattr__(self, name: str) -> Any:
        if name == "trip" or name.startswith("_"):  # asked for while it is unpickled
            raise AttributeError(name)
        return getattr(self.trip, name)

    def __add__(self, other: "VaryingEvidence") -> Self:
        return replace(
            self,
            trip=self.trip + other.trip,
            digests=self.digests + other.digests,
            wiring=together(self.wiring, other.wiring),
        )

    def less(self, baseline: "VaryingEvidence") -> Self:
        """The trip less a baseline's harmonics, with the noise of both, in what both have measured."""
        trip, healthy = self.trip, baseline.trip
        total = np.linalg.pinv(trip.information + healthy.information, 1e-9, hermitian=True)
        own, theirs = healthy.information @ total, trip.information @ total
        power = trip.power * (healthy.power > 0)
        if not power.any() or not trip.patterns.only(np.flatnonzero(power)).blind_count:
            raise InputError("The baseline and the recording have no load-blind combination in common.")
        left = replace(
            trip,
            information=own @ trip.information,  # the parallel sum of the two
            score=np.matvec(own, trip.score) - np.matvec(theirs, healthy.score),
            transfer=own @ trip.transfer,
            power=power,
            freedom=min(trip.freedom, healthy.freedom),
            warnings=(*trip.warnings, *(f"In the baseline: {warning}" for warning in healthy.warnings)),
        )
        return replace(self, trip=left, wiring=together(self.wiring, baseline.wiring, "In the baseline: "))

    def compare(self, table: CrackTable, false_alarm: float, floor_ppm: float | None) -> Comparison:
        """Against the table of static cracks. The floor is ``ASSUMED.floor_ppm`` unless another is given."""
        trip, floor_ppm = self.trip, ASSUMED.floor_ppm if floor_ppm is None else floor_ppm
        if not set(trip.names) <= set(table.names):
            raise InputError(
                "these harmonics were measured with another model: its gauges are not this one's"
            )
        search, harmonics = search_of(table, trip.names), blind_harmonics(trip, floor_ppm)
        tested = clearest(harmonics)
        count, forward = len(harmonics[tested].values), trip.turns[0] / trip.turns.sum()
        energy = harmonics[tested].energy(search.candidates.ratios[tested])
        doubts = [
            "hum or noise hides the second harmonic at this speed, so the weaker fourth was tested" * tested,
            "fewer than three load-blind combinations cannot fix a crack's place and depth"
            * (count < FEW_COMBINATIONS),
        ]
        freedom = 2 * sum(len(harmonic.values) for harmonic in harmonics)
        scores = BlindScores(trip, harmonics, blind_p_value(harmonics[tested], trip.freedom), freedom)
        sound = Identification(
            frequency_hz=trip.frequency_hz,
            direction="forward" if forward > ONE_WAY else "reverse" if forward < 1 - ONE_WAY else "both",
            p_value=scores.p_value,
            false_alarm=false_alarm,
            warnings=(*trip.warnings, *filter(None, doubts)),
            sensitivity=Sensitivity.of_energy(
                search, energy, (count, trip.freedom / (2 * count), false_alarm)
            ),
            names=trip.names,
            measures=search.table.measures,
            measured=scores.without_bridges(None),
            predicted=np.zeros(len(trip.names), complex),
            noise=np.sqrt(trip.variance[2] + (1e-6 * floor_ppm * np.abs(trip.values[1])) ** 2),
            load=self.load_kind.value,
            seconds=trip.seconds,
            floor_ppm=floor_ppm,
        )
        return Comparison(scores, search, sound, glued_deg=ASSUMED.glued_deg)


@dataclass(frozen=True, eq=False)
class BlindScores(Scores):
    """How well cracks explain the load-blind second and fourth ``harmonics`` of a ``trip``."""

    trip: Trip
    harmonics: tuple[Blind, ...]
    p_value: float
    freedom: int
    suspects = "a nonlinear channel or a fretting joint"
    hides_its_sign = True

    def fit(self, candidates: Candidates) -> Fit:
        """Each candidate's log-likelihood and χ². The first harmonics play no part."""
        return blind_fit(candidates, self.harmonics)

    def inverted(self) -> Self:
        """The scores if both harmonics had the other sign."""
        return replace(self, harmonics=tuple(replace(one, values=-one.values) for one in self.harmonics))

    def bridge_sign(self, best: Candidates | None) -> float:
        """The log-odds, for this sign, of the term cε² that is left beside this crack."""
        square, crack = self._square_and_crack(best)
        return bridge_odds(
            square, self.harmonics[0].values - crack, CRACK_LEAK**2 * np.vdot(crack, crack).real
        )

    def without_bridges(self, best: Candidates | None) -> np.ndarray:
        """The load-blind second harmonic at each gauge, less the term cε² that fits beside this crack."""
        trip, (square, crack) = self.trip, self._square_and_crack(best)
        c = ASSUMED.bridge**2 * np.vdot(square, self.harmonics[0].values - crack)  # its posterior mean
        score = trip.score.copy()
        score[0] -= trip.transfer[0][:, trip.gauges] @ (c * trip.values[1] ** 2 / 2 / trip.load)
        return replace(trip, score=score).values[2]

    def _square_and_crack(self, best: Candidates | None) -> tuple[np.ndarray, np.ndarray]:
        """The whitened second harmonic of a term ε², and that of this crack, scaled to fit."""
        first, second = self.trip.values[1], self.harmonics[0]
        crack = second.rows @ (0 * first if best is None else best.ratios[0, 0])
        share = np.vdot(crack, second.values).real / (np.vdot(crack, crack).real + 1e-300)
        return second.rows @ (first**2 / np.abs(first) / 2), share * crack

    def fitted(self, best: Candidates) -> dict[str, Any]:
        """The load-blind part of this crack's second harmonic, and of the recorded one beside it."""
        blind = self.trip.patterns.only(self.trip.gauges).split()[1]
        predicted = blind.T @ blind @ (best.ratios[0, 0] * np.abs(self.trip.values[1]))
        return {"predicted": predicted, "measured": self.without_bridges(best)}

    def objection(self, best: Candidates | None) -> str | None:
        """Whether each gauge follows the moment as the model says, with or without the crack's own effect.

        The moment may differ from ring to ring, so a gain is compared within its ring.
        """
        trip, patterns = self.trip, self.trip.patterns.only(self.trip.gauges)
        wrong, ring = np.ones(len(trip.names), bool), patterns.ring
        for by_crack in (0,) if best is None else (0, best.first[0] / 2, best.first[0]):
            miss = np.log(trip.values[1] / trip.load / patterns.bending) - by_crack
            gain = miss.real - np.array([np.median(miss.real[ring == own]) for own in ring])
            phase = miss.imag - np.median(miss.imag)
            wrong &= (np.abs(gain) > np.log(WRONG_GAIN)) | (np.abs(phase) > WRONG_PHASE)
        return miswired(trip.names, wrong) if wrong.any() else None
