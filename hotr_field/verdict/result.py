"""What a recording says about the part."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hotr_core.model.parts import Crack
from hotr_field.verdict.explanations import Explanation, Interval
from hotr_field.verdict.sensitivity import Sensitivity, finite
from hotr_field.wiring.result import WiringCheck, WiringFault


@dataclass(frozen=True, eq=False, kw_only=True)
class Identification:
    """The verdict on one recording. ``str`` gives it in a sentence.

    Attributes:
        frequency_hz: the mean rotation frequency.
        direction: ``"forward"``, ``"reverse"`` or ``"both"``; None on a beam, or if the gauges cannot tell.
        cracked: whether the second harmonic stands out of the noise, at the rate ``false_alarm``.
        p_value: how often noise alone gives so large a second harmonic.
        crack: the most likely crack, or None if not cracked.
        interval: 95 % intervals for the crack's keys. They span the rivals that matter, and after a
            misfit the whole part. The paper's estimator gives none.
        probability: the share of the posterior in the region round ``crack``.
        rivals: other regions where the crack may be.
        misfit: why no single crack, or no sound part, explains the harmonics; None if one does.
        warnings: what was wrong with the data, and other reasons for doubt.
        sensitivity: which cracks this recording would reveal.
        probability_map: the posterior on the places of ``sensitivity``, (positions, angles), or None.
        names, measures: the gauges used, and what each measures.
        measured: their second harmonics in SI units. Under a varying load, the part that is blind to it.
        predicted: those of the best-fitting crack at the same load; zero without a crack, and NaN for the
            paper's estimator, which fits only their ratios.
        noise: the standard deviation of ``measured``.
        distortion_percent: the shaker's own second harmonic, as a share of its first, as best fitted beside
            any crack. None without a shaker, or if no second harmonic shows.
        load: ``"steady"`` or ``"varying"``: what the verdict takes the load to be.
        seconds: how much of the recordings it rests on.
        floor_ppm: the systematic second harmonic that it allows for, in millionths of the first.
        stress_intensity_mpa_sqrt_m: the :func:`stress_intensity` of ``crack`` under the recording's mean
            load, in MPa √m. None unless the verdict is ``"crack"``.
        relative_load: that mean load over the model's, from the first harmonics; None when the above is.
        wiring: the check of the gauges' wiring, which :attr:`faults` sums up; None if there was none.
    """

    frequency_hz: float
    direction: str | None
    cracked: bool = False
    p_value: float
    false_alarm: float
    crack: Crack | None = None
    interval: Interval | None = None
    probability: float | None = None
    rivals: tuple[Explanation, ...] = ()
    misfit: str | None = None
    warnings: tuple[str, ...] = ()
    sensitivity: Sensitivity
    probability_map: np.ndarray | None = None
    names: tuple[str, ...]
    measures: tuple[str, ...] = ()
    measured: np.ndarray
    predicted: np.ndarray
    noise: np.ndarray
    distortion_percent: float | None = None
    load: str = "steady"
    seconds: float | None = None
    floor_ppm: float = 0.0
    stress_intensity_mpa_sqrt_m: float | None = None
    relative_load: float | None = None
    wiring: WiringCheck | None = None

    @property
    def faults(self) -> tuple[WiringFault, ...]:
        """What is wrong with the gauges' wiring; empty if all is well. See :func:`check`."""
        return self.wiring.faults if self.wiring else ()

    @property
    def verdict(self) -> str:
        """``"crack"``, ``"no crack found"`` or ``"unexplained"``."""
        return "unexplained" if self.misfit else "crack" if self.cracked else "no crack found"

    @property
    def detectable_depth_mm(self) -> dict[str, float | None]:
        """The depth found 90 % of the time at the ``median`` and the ``worst`` place; None if none is."""
        depth = self.sensitivity.depth_map()
        return {"median": finite(float(np.median(depth))), "worst": finite(depth.max())}

    @property
    def load_words(self) -> str:
        """The load that the verdict takes, and what it rests on."""
        length = "" if self.seconds is None else f"; {float(f'{self.seconds:.3g}'):,g} s used"
        floor = f", with a floor of {self.floor_ppm:g} ppm for systematic error" * bool(self.floor_ppm)
        return self.load + length + floor

    def __str__(self) -> str:
        if self.misfit:
            found = "There is a second harmonic, but" if self.cracked else "No crack was found, but"
            return f"Unexplained. {found} {self.misfit}."
        if self.crack is not None:
            return f"Crack at {self.crack}" + (", or at a rival place." if self.rivals else ".")
        median, worst = self.detectable_depth_mm.values()
        if median is None:
            return (
                "No crack found, but this recording is too short or noisy to reveal one in most of the part."
            )
        elsewhere = "at some it would reveal none" if worst is None else f"at the worst, {worst:.1f} mm"
        typical = (
            f"Nine times in ten, this recording would reveal one {median:.1f} mm deep at half of all places"
        )
        return f"No crack found. {typical}; {elsewhere}."

    def as_dict(self) -> dict[str, Any]:
        """The verdict as ``hotr identify --json`` gives it."""
        return {
            "frequency_hz": self.frequency_hz,
            "direction": self.direction,
            "load": self.load,
            "seconds": self.seconds,
            "floor_ppm": self.floor_ppm,
            "verdict": self.verdict,
            "summary": str(self),
            "cracked": self.cracked,
            "p_value": self.p_value,
            "false_alarm": self.false_alarm,
            "crack": self.crack and self.crack.as_dict(),
            "interval": self.interval,
            "probability": self.probability,
            "rivals": [rival.as_dict() for rival in self.rivals],
            "misfit": self.misfit,
            "distortion_percent": self.distortion_percent,
            "stress_intensity_mpa_sqrt_m": self.stress_intensity_mpa_sqrt_m,
            "relative_load": self.relative_load,
            "detectable_depth_mm": self.detectable_depth_mm,
            "blind_spots": [asdict(spot) for spot in self.sensitivity.blind_spots()],
            "gauges": list(self.names),
            "faults": [fault.as_dict() for fault in self.faults],
            "correction": self.wiring
            and self.wiring.correction.as_dict() | {"flags": str(self.wiring.correction)},
            "warnings": list(self.warnings),
        }
