"""A verdict as text for people."""

from hotr_field.verdict.explanations import Interval
from hotr_field.verdict.result import Identification
from hotr_field.wiring.result import CORRECTED, WiringCheck

LABELS = {"x_mm": ("x", " mm"), "angle_deg": ("angle", "°"), "depth_mm": ("depth", " mm")}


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
        lines.append(f"95 % intervals: {_ranges(result.interval)}")
    if result.stress_intensity_mpa_sqrt_m is not None:
        lines.append(
            f"stress intensity: {result.stress_intensity_mpa_sqrt_m:.2g} MPa √m, under the recorded load "
            f"({result.relative_load:.2g} times the model's)"
        )
    lines += [f"rival, {100 * rival.probability:.0f} % likely: {rival.crack}" for rival in result.rivals]
    if not result.cracked:
        for spot in result.sensitivity.blind_spots():
            needs = (
                "a crack of any depth may not show"
                if spot.depth_mm is None
                else f"needs {spot.depth_mm:.1f} mm"
            )
            lines.append(f"blind spot at x = {spot.x_mm[0]:.0f} to {spot.x_mm[1]:.0f} mm: {needs}")
    if result.wiring and result.faults:
        lines += [*(f"wiring: {fault}" for fault in result.faults), *remedy(result.wiring)]
    if mesh_cracks:
        lines.append("depths are those of cracks on the mesh; for a real part use --cracks resolved")
    return "\n  ".join(lines)


def remedy(wiring: WiringCheck) -> list[str]:
    """The flags that correct a wiring's faults, and those of any wiring that fits as well."""
    mends = any(fault.kind in CORRECTED for fault in wiring.faults)
    lines = [f"correction: {wiring.correction or 'none'}"] * mends
    return lines + [f"this cannot be told from the correction: {rival or 'none'}" for rival in wiring.rivals]


def _ranges(interval: Interval) -> str:
    known = [(name, *interval[key], unit) for key, (name, unit) in LABELS.items() if key in interval]
    return ", ".join(f"{name} {low:.1f} to {high:.1f}{unit}" for name, low, high, unit in known)
