"""A verdict as text for people."""

from hotr_field.verdict.result import Identification
from hotr_field.verdict.sensitivity import Sensitivity
from hotr_field.verdict.words import crack_in_words, two_digits
from hotr_field.wiring.result import CORRECTED, WiringCheck


def describe(result: Identification, mesh_cracks: bool) -> str:
    """The verdict's sentence, and under it what it rests on."""
    direction = f", {result.direction}" if result.direction else ""
    speed = "rotation" if len(result.sensitivity.angle_deg) > 1 else "frequency"
    chance = "< 1e-12" if result.p_value < 1e-12 else f"= {result.p_value:.2g}"
    lines = [
        str(result),
        f"{speed}: {result.frequency_hz:.3f} Hz{direction}, from {len(result.names)} gauges",
        f"load: {result.load_words}",
        f"second harmonic against noise: p {chance} (alarm below {result.false_alarm:g})",
    ]
    if result.verdict == "crack" and result.interval:
        lines.append(f"95 % intervals: {result.interval_words}")
    if result.located and result.opening_words:
        lines.append(result.opening_words)
    if result.stress_intensity_mpa_sqrt_m is not None:
        lines.append(
            f"stress intensity: {result.stress_intensity_mpa_sqrt_m:.2g} MPa √m, under the recorded load "
            f"({result.relative_load:.2g} times the model's)"
        )
    for rival in result.rivals if result.located else ():
        lines.append(
            f"rival, {100 * rival.probability:.0f} % likely: {crack_in_words(rival.crack, rival.interval)}"
        )
    if not result.cracked:
        lines += blind_spots(result.sensitivity)
    if result.wiring and result.faults:
        lines += [*(f"wiring: {fault}" for fault in result.faults), *remedy(result.wiring)]
    if mesh_cracks:
        lines.append("depths are those of cracks on the mesh; for a real part use --cracks resolved")
    return "\n  ".join(lines)


def blind_spots(sensitivity: Sensitivity) -> list[str]:
    """A line for each stretch where a crack must be much deeper to be detected."""
    return [
        f"blind spot at x = {spot.x_mm[0]:.0f} to {spot.x_mm[1]:.0f} mm: "
        + (
            "a crack of any depth may not show"
            if spot.depth_mm is None
            else f"needs {two_digits(spot.depth_mm)} mm"
        )
        for spot in sensitivity.blind_spots()
    ]


def remedy(wiring: WiringCheck) -> list[str]:
    """The flags that correct a wiring's faults, and those of any wiring that fits as well."""
    mends = any(fault.kind in CORRECTED for fault in wiring.faults)
    lines = [f"correction: {wiring.correction or 'none'}"] * mends
    return lines + [f"this cannot be told from the correction: {rival or 'none'}" for rival in wiring.rivals]
