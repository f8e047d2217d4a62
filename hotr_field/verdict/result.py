"""What a recording says about the part."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hotr_core.model.parts import Crack
from hotr_field.verdict.explanations import Explanation, Interval
from hotr_field.verdict.sensitivity import Sensitivity, finite
from hotr_field.verdict.words import crack_in_words, ranges_in_words, two_digits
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
        located: whether ``crack`` is more than a guess. An alarm whose place is open over more than a
            quarter of the part is not located, and nor is a misfit.
        interval: 95 % intervals for the crack's keys. They span the rivals that matter, and after a
            misfit the whole part. The paper's estimator gives none.
        open_share, open_share_interval: the share of the cycle for which the crack is open, and its 95 %
            interval. It is 0.5 without a preload. None unless the verdict is a crack under a steady load.
        probability: the share of the posterior in the region round ``crack``.
        rivals: other regions where the crack may be.
        misfit: why no single crack, or no sound part, explains the harmonics; None if one does.
        warnings: what was wrong with the data, and other reasons for doubt.
        sensitivity: which cracks this recording would reveal.
        probability_map: the posterior on the places of ``sensitivity``, (positions, angles), or None.
        names, measures: the gauges used, and what each measures.
        measured: their second harmonics in SI units. Under a varying load, the part that is blind to it,
            less the bridges' own distortion.
        predicted: those of the best-fitting crack at the same load; zero without a crack, and NaN for the
            paper's estimator, which fits only their ratios.
        noise: the standard deviation of ``measured``.
        distortion_percent: the shaker's own second harmonic, as a share of its first, as best fitted beside
            any crack. None without a shaker, or if no second harmonic shows.
        load: ``"steady"`` or ``"varying"``: what the verdict takes the load to be.
        trips_agree: whether pooled recordings tell one story; None for a single recording.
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
    located: bool = False
    interval: Interval | None = None
    open_share: float | None = None
    open_share_interval: tuple[float, float] | None = None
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
    trips_agree: bool | None = None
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

    @cached_property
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

    @property
    def interval_words(self) -> str:
        """The 95 % intervals, each rounded outwards to the digits that its width supports; or nothing."""
        return ranges_in_words(self.interval or {})

    @property
    def opening_words(self) -> str:
        """For how much of each cycle the crack is open, with its 95 % interval; or nothing."""
        if self.open_share is None or self.open_share_interval is None:
            return ""
        low, high = (100 * share for share in self.open_share_interval)
        return f"open for {100 * self.open_share:.0f} % of each cycle ({low:.0f} to {high:.0f} %)"

    def __str__(self) -> str:
        if self.misfit:
            found = "There is a second harmonic, but" if self.cracked else "No crack was found, but"
            return f"Unexplained. {found} {self.misfit}."
        if self.crack is None:
            return self._none_found()
        if self.interval and not self.located:
            along = ranges_in_words({"x_mm": self.interval["x_mm"]}).removeprefix("x ")
            return f"Crack detected, but not located: it may lie anywhere from x = {along}."
        place = crack_in_words(self.crack, self.interval) + ", or at a rival place" * bool(self.rivals)
        low, high = self.open_share_interval or (0, 1)
        static = "helps to open it" if low > 0.5 else "presses it shut" if high < 0.5 else None
        return f"Crack at {place}." + f" A static stress {static}: it is {self.opening_words}." * bool(static)

    def _none_found(self) -> str:
        median, worst = self.detectable_depth_mm.values()
        if median is None:
            return "No crack found, but in most of the part this recording could not show one of any depth."
        least = (
            "There are blind spots, where a crack of any depth could be missed."
            if worst is None
            else f"At the least sensitive place it would have to be {two_digits(worst)} mm deep."
        )
        return (
            f"No crack found. At the median place of the whole part, a crack {two_digits(median)} mm deep "
            f"would have been detected with a probability of 90 %. {least}"
        )

    def as_dict(self) -> dict[str, Any]:
        """The verdict as ``hotr identify --json`` gives it."""
        return {
            "frequency_hz": self.frequency_hz,
            "direction": self.direction,
            "load": self.load,
            "seconds": self.seconds,
            "trips_agree": self.trips_agree,
            "floor_ppm": self.floor_ppm,
            "verdict": self.verdict,
            "summary": str(self),
            "cracked": self.cracked,
            "p_value": self.p_value,
            "false_alarm": self.false_alarm,
            "crack": self.crack and self.crack.as_dict(),
            "located": self.located,
            "interval": self.interval,
            "open_share": self.open_share,
            "open_share_interval": self.open_share_interval,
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
