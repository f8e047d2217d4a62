"""What a simulation gives, and recordings made from it."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from hotr_core import moved
from hotr_core.base.checks import number
from hotr_core.base.errors import InputError
from hotr_core.crack.readings import readings
from hotr_core.harmonics.recording import Recording
from hotr_core.harmonics.synthetic import SAMPLES_A_TURN, synthesize
from hotr_core.jobs.breathing import NEVER, breathing, held_by_weight
from hotr_core.jobs.stability import ELASTIC_STRAIN, Stability, examine_motion, peaks
from hotr_core.jobs.transmissibility import transmissibility
from hotr_core.model.parts import Crack, Model
from hotr_core.model.sensors import SENSORS
from hotr_core.response.harmonic_balance import harmonic_balance

TURNS = 100
"""The length of a recording, unless it is given."""


@dataclass(frozen=True, eq=False)
class Response:
    """The simulated reading of each gauge, Re Σ Y_p e^{ipωt}.

    Its stability is judged when it is first asked for, so a loop over many cracks does not pay for that.
    Readings count from the part at rest, as from gauges that were zeroed under its static loads.

    Attributes:
        frequency_hz: the frequency of the rotation or the load.
        crack: the crack that was solved, after snapping to the mesh or off an end; None if there is none.
            Of several it is the first, and ``cracks`` holds them all.
        names: the gauges.
        strain: Y_p in m/m, (harmonics 0..H, gauges). NaN for a gauge that measures motion.
        model, method, reduction: what was simulated, and how.
        motion: Y_p of the gauges that measure motion, shaped like ``strain``; None if there are none.
        others: the cracks after the first.
    """

    frequency_hz: float
    crack: Crack | None
    names: tuple[str, ...]
    strain: np.ndarray
    model: Model | None = None
    _: KW_ONLY
    method: str = "exact"
    reduction: str | None = None
    motion: np.ndarray | None = None
    others: tuple[Crack, ...] = ()

    @property
    def cracks(self) -> tuple[Crack, ...]:
        """Every crack that was solved."""
        return () if self.crack is None else (self.crack, *self.others)

    @cached_property
    def breathing(self) -> tuple[str, ...]:
        """What each crack does: it ``"breathes"``, or a static load keeps it ``"open"`` or ``"shut"``."""
        return (
            ()
            if self.model is None
            else breathing(self.model, self.frequency_hz, self.cracks, len(self.strain) - 1)
        )

    @property
    def measures(self) -> tuple[str, ...]:
        """What each gauge measures."""
        if self.model is None or self.motion is None:
            return ("strain",) * len(self.names)
        return self.model.measures

    @property
    def readings(self) -> np.ndarray:
        """Y_p of every gauge in SI units, whatever it measures, (harmonics 0..H, gauges)."""
        return self.strain if self.motion is None else np.where(self._of_strain, self.strain, self.motion)

    @property
    def _of_strain(self) -> np.ndarray:
        return np.array(self.measures) == "strain"

    @cached_property
    def _judged(self) -> tuple[Stability, float]:
        if self.model is None:
            return Stability(None, reason="the response has no model"), 0.0
        harmonics = len(self.strain) - 1
        return examine_motion(
            self.model, self.frequency_hz, self.cracks, harmonics, self.method, self.reduction
        )

    @property
    def stable(self) -> bool | None:
        """Whether a small disturbance of this motion dies away; None if that was not judged."""
        return self._judged[0].stable

    @property
    def multiplier(self) -> float | None:
        """The size of the largest Floquet multiplier: a disturbance grows this many times each period."""
        return self._judged[0].multiplier

    @property
    def stability(self) -> str:
        """The judgement as a sentence, with the reason if there is none."""
        return str(self._judged[0])

    @property
    def peak_strain(self) -> float:
        """The largest strain in m/m, at a gauge or along the surface, but for the crack's own field."""
        return float(peaks(self.strain[:, self._of_strain]).max(initial=self._judged[1]))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons to doubt that the part would move like this, or that a crack in it would show."""
        found = [
            f"the crack at {crack} never {NEVER[state]} under this load, so it gives no second harmonic"
            for crack, state in zip(self.cracks, self.breathing, strict=False)
            if state in NEVER
        ]
        found += [] if self.model is None else held_by_weight(self.model, self.frequency_hz)
        if self.stable is False:
            found.append(
                f"this periodic motion is unstable, and the part would not stay in it: a disturbance grows "
                f"{self.multiplier:.4f} times each period"
            )
        if self.peak_strain > ELASTIC_STRAIN:
            found.append(
                f"the strain reaches {100 * self.peak_strain:.3g} %, past the elastic range of steel, where "
                f"the model does not hold: lower the load, or move away from the resonance"
            )
        return tuple(found)

    def transmissibility(self, order: int = 2) -> np.ndarray:
        """Harmonic ``order`` of gauge m over that of gauge n, as entry [m, n]. NaN where gauge n has none."""
        return np.stack([transmissibility(self, order, n).values for n in range(len(self.names))], axis=-1)

    def record(
        self,
        *,
        seconds: float | None = None,
        rate_hz: float | None = None,
        noise_percent: float = 0.0,
        seed: int = 0,
        speed_drift: float = 0.0,
        distortion_percent: float = 0.0,
        track: "moved.Track | None" = None,
    ) -> Recording:
        """A simulated recording of this response, in SI units.

        Args:
            seconds: its length; by default 100 turns.
            rate_hz: the sampling rate; by default 64 samples a turn.
            noise_percent: white noise, as a share of each gauge's RMS reading.
            seed: of the noise.
            speed_drift: the speed ramps from this share below its mean to this share above.
            distortion_percent: a second harmonic in the shaker's own load, as a share of the first. It
                peaks with the first at t = 0, and reaches the gauges through the sound beam.
            track: a :class:`Track`, to record an axle under the loads and gauge errors of service. The
                defaults are then 60 s at 1 kHz. A crack's harmonics are scaled with the changing load,
                which is exact only if it has no preload or gap.
        """
        if track is not None:
            if speed_drift or distortion_percent:
                raise InputError("the track has its own speed and loads, so it takes no drift or distortion")
            on_track = moved.forwarded_to("hotr_field.track.recording")("record_on_track")
            return on_track(self, track, seconds, rate_hz, noise_percent, seed)
        return synthesize(
            self.names,
            self._distorted(number("the distortion in percent", distortion_percent, 0, 100)),
            self.frequency_hz,
            seconds=TURNS / self.frequency_hz if seconds is None else seconds,
            rate_hz=SAMPLES_A_TURN * self.frequency_hz if rate_hz is None else rate_hz,
            noise_percent=noise_percent,
            seed=seed,
            speed_drift=speed_drift,
            units=[SENSORS[measures].si_unit for measures in self.measures],
        )

    def _distorted(self, percent: float) -> np.ndarray:
        values = self.readings.copy()
        if percent:
            if self.model is None or not self.model.shaken:
                raise InputError("distortion needs a shaker: a beam with force_n or clamp_acceleration_m_s2")
            doubled = readings(self.model, None, 4 * np.pi * self.frequency_hz, 1, harmonic_balance)
            values[2] += percent / 100 * doubled[1]
        return values

    def as_dict(self) -> dict[str, Any]:
        """The response as ``hotr simulate --json`` gives it."""
        pairs = np.stack([self.readings.real.T, self.readings.imag.T], axis=-1).tolist()
        by_name = dict(zip(self.names, pairs, strict=True))
        return {
            "frequency_hz": self.frequency_hz,
            "crack": self.crack and self.crack.as_dict(),
            "cracks": [crack.as_dict() for crack in self.cracks],
            "breathing": list(self.breathing),
            "strain": {name: by_name[name] for name in compress(self.names, self._of_strain)},
            "readings": by_name,
            "units": {
                name: SENSORS[each].si_unit for name, each in zip(self.names, self.measures, strict=True)
            },
            "stable": self.stable,
            "multiplier": self.multiplier,
            "stability": self.stability,
            "peak_strain": self.peak_strain,
            "warnings": list(self.warnings),
        }
