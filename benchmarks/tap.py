"""False alarms on a sound bar whose natural frequencies are 3 % low, before and after a tap test.

    python -m benchmarks.tap [BARS]

In each bar a random share of the 3 % comes from a soft clamp, and the rest from a low modulus. The truth has
a mesh twice as fine as the model's. Its three lowest frequencies are tapped, with a random error. It is then
shaken with 1 % of distortion, and read with 0.1 % of noise through gains of 3 % and delays of 1.5°.
"""

import sys
from dataclasses import replace

import numpy as np

from hotr_core import load_model, natural_frequencies, simulate
from hotr_core.harmonics import draw_harmonics
from hotr_field import fit_to_tap, identify

MODEL = load_model("cantilever", elements=[100, 6])
DRIVES_HZ, RECORDINGS = (130, 410), 5
TAP_ERRORS_PERCENT = (0.02, 0.05, 0.2)
DROP = 0.03


def real_bar(clamp_share: float):
    """To first order a clamp of flexibility EI / kL lowers every frequency by twice that."""
    modulus = MODEL.material.youngs_modulus_gpa * (1 - (1 - clamp_share) * DROP) ** 2
    stiffness = MODEL.bending_stiffness_nm2 / (MODEL.length_mm / 1e3) / (clamp_share * DROP / 2)
    material = replace(MODEL.material, youngs_modulus_gpa=modulus)
    return replace(MODEL, elements=(200, 12), material=material, clamp_stiffness_nm_per_rad=stiffness)


def recordings(bar, rng: np.random.Generator):
    for hz in DRIVES_HZ:
        values, doubled = simulate(bar, hz).readings.copy(), simulate(bar, 2 * hz).readings[1]
        for _ in range(RECORDINGS):
            values[2] = 0.01 * np.exp(2j * np.pi * rng.random()) * doubled
            gain, delay = rng.normal([[1], [0]], [[0.03], [np.radians(1.5)]], (2, len(bar.names)))
            read = values * gain * np.exp(1j * np.outer(np.arange(len(values)), delay))
            yield draw_harmonics(bar.names, read, hz, samples=6400, noise_percent=0.1, rng=rng)


def main() -> None:
    rng, bars = np.random.default_rng(0), int(sys.argv[1]) if sys.argv[1:] else 20
    verdicts = {"none": [], **{f"read to {error:g} %": [] for error in TAP_ERRORS_PERCENT}}
    for share in (np.arange(bars) + 0.5) / bars:
        bar = real_bar(share)
        exact, seen = natural_frequencies(bar, 3), list(recordings(bar, rng))
        tapped = [fit_to_tap(MODEL, exact * rng.normal(1, error / 100, 3)) for error in TAP_ERRORS_PERCENT]
        for found, model in zip(verdicts.values(), [MODEL, *tapped], strict=True):
            found += [identify(model, each) for each in seen]
    print("| Tap test | Runs | Alarms | Otherwise unexplained |\n|---|---|---|---|")
    for name, found in verdicts.items():
        unexplained = sum(one.verdict == "unexplained" and not one.cracked for one in found)
        print(f"| {name} | {len(found)} | {sum(one.cracked for one in found)} | {unexplained} |")


if __name__ == "__main__":
    main()
