"""Whether each gauge still reads as it did: its gain, phase, noise and zero against its own past."""

import statistics
from dataclasses import dataclass

import numpy as np

from hotr_field.season.summary import Summary

DRIFT = 0.02
"""A gauge is faulty once its gain, beside the others of its ring, has moved by this share."""
TURN = np.radians(10)
"""Or its phase by this. A channel's delay moves it by a few degrees with the speed and the direction."""
NOISIER = 3.0
"""Or its noise, beside the other gauges', by this factor."""
ZERO_SHIFT = 500e-6
"""Or its zero, beside theirs, by this strain. 40 K move it by about 80 µm/m."""
LEAST_SHARE = 0.5
"""Or if it gave data in less than this share of a trip."""
BY_CRACK = 4
"""A crack moves a gauge's gain by up to this many times the plainest second harmonic.

A rectified cosine gives 3π/4. The rest allows for a crack that closes in part.
"""
SPILL = 0.1
"""One gauge's change of gain bends the fitted load, which moves the others by up to this share of it."""
SETTLED = 5
"""The number of trips whose mean is a gauge's reference."""
STEP = 5.0
"""A gain or phase this many standard deviations from the last trip's is a step, as from a new gauge."""
USUAL = np.array([[1e-3], [np.radians(0.1)]])
"""Those standard deviations are taken to be these at first, with the weight of SETTLED trips."""
DELAY_HZ = 0.4
"""A channel's delay is unknown until the speed has changed by this: 0.1° at a phase of 0.25° for each Hz."""
PROBLEMS = (
    "",
    "gives no usable signal",
    "has drifted in gain",
    "has turned in phase, or changed places with another",
    "has become noisy",
    "has drifted from its zero",
    "is miswired, clipped or drifting within the trip: run hotr check on the recording",
    "has lost gain and is no longer linear, unless there is a crack right under it",
    "has changed its nonlinearity, unless there is a small crack right beside it",
)
"""What can be wrong with a gauge. The last shows only in the second harmonic, and is not found here."""
MISWIRED, RELIEVED, NONLINEAR = range(len(PROBLEMS) - 3, len(PROBLEMS))


@dataclass(frozen=True, eq=False)
class Health:
    """What each gauge has read so far. Its traits are its log gain, its phase, its log noise and its zero.

    Attributes:
        reference, trips: the mean traits of its first sound trips, (4, gauges), and how many those were.
        last, last_hz: its gain and phase in the last trip, (2, gauges), and that trip's rotation frequency.
        present, miswired: 1 if it was sound in that trip, and what that trip's own checks said of it.
        crossed, moved_hz: Σ of its change in phase times that in frequency, and of the square of the latter.
            Their ratio is its channel's delay.
        spread, steady: Σ of its squared changes in gain and phase, (2, gauges), and over how many trips.
    """

    reference: np.ndarray
    trips: np.ndarray
    last: np.ndarray
    last_hz: np.ndarray
    present: np.ndarray
    miswired: np.ndarray
    crossed: np.ndarray
    moved_hz: np.ndarray
    spread: np.ndarray
    steady: np.ndarray

    @classmethod
    def unknown(cls, gauges: int) -> "Health":
        """Before the first trip."""
        none, pair = np.zeros(gauges), np.zeros((2, gauges))
        return cls(np.zeros((4, gauges)), none, pair, none, none, none, none, none, pair, none)

    def forgetting(self, gauges: np.ndarray) -> "Health":
        """As if the marked gauges had not been seen yet."""
        return Health(**{key: value * ~gauges for key, value in vars(self).items()})

    def after(
        self, summary: Summary, ring: np.ndarray, second: float
    ) -> tuple["Health", np.ndarray, np.ndarray]:
        """The health after a trip, each gauge's index in ``PROBLEMS``, and which gauges start anew.

        Args:
            ring: each gauge's ring.
            second: the trip's plainest second harmonic, as a share of the first.
        """
        alive = summary.share >= LEAST_SHARE
        known = alive & (self.trips > 0)
        change = self._change(summary, alive, known, ring)
        spilled = _spilled(change[0], known)
        allowance = max(BY_CRACK * second, spilled)
        # A crack that takes strain from a gauge also gives it high harmonics, which pass for noise.
        relieved = known & (-DRIFT - allowance <= change[0]) & (change[0] < -DRIFT - spilled)
        moved = (self.trips > 0) & [
            np.abs(change[0]) > DRIFT + allowance,
            np.abs(change[1]) > TURN + allowance,
            (change[2] > np.log(NOISIER)) & ~relieved,
            np.abs(change[3]) > ZERO_SHIFT,
        ]
        miswired = (summary.miswired > 0) & (summary.miswired + self.miswired >= 1)
        problems = np.select([~alive, *moved, miswired, relieved], np.arange(1, NONLINEAR), 0)
        sound = ~is_left_out(problems)

        now, faster = (self.reference + change)[:2], summary.frequency_hz - self.last_hz
        known_hz = DELAY_HZ**2 + self.moved_hz
        step = now - self.last
        surprise = np.array(
            [step[0], (step[1] - faster * self.crossed / known_hz) / np.sqrt(1 + faster**2 / known_hz)]
        )
        variance = (SETTLED * USUAL**2 + self.spread) / (SETTLED + self.steady)
        compared = sound & (self.present > 0)
        steady = compared & (surprise**2 <= STEP**2 * variance + _spilled(step[0], known) ** 2).all(axis=0)
        settling = sound & (self.trips < SETTLED)
        health = Health(
            reference=self.reference + settling * change / (self.trips + 1),
            trips=self.trips + settling,
            last=now,
            last_hz=np.full(len(ring), summary.frequency_hz),
            present=1.0 * sound,
            miswired=summary.miswired,
            crossed=self.crossed + steady * step[1] * faster,
            moved_hz=self.moved_hz + steady * faster**2,
            spread=self.spread + compared * np.minimum(surprise**2, STEP**2 * variance),
            steady=self.steady + compared,
        )
        return health, problems, sound & ~steady & (self.trips > 0)

    def _change(self, summary: Summary, alive: np.ndarray, known: np.ndarray, ring: np.ndarray) -> np.ndarray:
        """Each trait less its reference, and less what moves many gauges alike: (4, gauges).

        The lean of the load moves a whole ring's gain. The weather and the logger move all gauges.
        """
        first, noise = np.where(alive, summary.first, 1), np.where(alive, summary.noise, 1)
        change = (
            np.array([np.log(np.abs(first)), np.angle(first), np.log(noise), summary.zero]) - self.reference
        )
        if known.any():
            change[1:] -= [[statistics.median(trait)] for trait in change[1:, known].tolist()]
            for members in (ring == one for one in np.unique(ring[known])):
                change[0, members] -= statistics.median(change[0, members & known].tolist())
        return change


def _spilled(gains: np.ndarray, known: np.ndarray) -> float:
    """How far the largest of the ``known`` changes of gain may have moved the other gauges."""
    return SPILL * float(np.abs(gains[known]).max(initial=0))


def is_left_out(problems: np.ndarray) -> np.ndarray:
    """Which of these indices in ``PROBLEMS`` bar a gauge. Not wrong wiring, nor what a crack may cause."""
    return (problems > 0) & (problems < MISWIRED)
