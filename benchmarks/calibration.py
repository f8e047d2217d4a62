"""Do the verdicts under a steady load mean what they say? False alarms, coverage and precision, seeded.

    python -m benchmarks.calibration [RUNS] [STUDY ...]

The studies are beam, axle, anywhere, alarms, rig, preload, pools and residual. In the first two the true
cracks come from much finer split meshes (tests/data), which share no discretisation with the search. Steady
records have 6,400 samples.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from scipy.signal import lfilter

from hotr_core import Crack, Recording, load_model, simulate
from hotr_core.model.parts import Model
from hotr_field import Identification, Sensitivity, Track, identify, measure, pool
from hotr_field.planning.plans import DRAWS
from hotr_field.tables.nearby import static_table, table_near
from hotr_field.verdict import ASSUMED, Search
from hotr_field.verdict.blind import planned_harmonic
from hotr_field.verdict.closure import open_share
from hotr_field.verdict.detection import FALSE_ALARM, p_value
from hotr_field.verdict.likelihood import near_field
from hotr_field.verdict.location import verdict_on
from hotr_field.verdict.measurement import as_evidence
from hotr_field.verdict.sensitivity import cramer_rao, white_noise_variance
from hotr_field.wiring.patterns import loaded_patterns
from tests.cases import noisy, reference
from tests.field.verdict.errors import Truth, indices, mismodelled, misses, rig_cases, through_gauges

SAMPLES = 6400
KEYS = ("x_mm", "depth_mm", "angle_deg")
PRELOADED = {
    "beam": (128, 1.0, (150, 1050), (15, 45)),
    "axle": (100, 1.0, (130, 400), (14, 32)),
    "cantilever": (300, 0.3, (60, 280), (3.5, 6.5)),
}
"""For each part: the frequency in Hz, the noise in percent, and the ranges of position and depth in mm."""
WAGONS = {"Laden": 1.0, "Empty": 0.4}
"""The load on the wheelset, as a share of the model's."""
BODY_MM = (538.5, 1737.5)
Runs = list[tuple[Identification, dict[str, float]]]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def trials(
    model: Model,
    truths: Sequence[Truth],
    draw: Callable[[Truth], np.ndarray],
    noise: float,
    runs: int,
    rng: np.random.Generator,
) -> Runs:
    """The verdicts on about ``runs`` records, each with its true crack."""
    hz = truths[0].frequency_hz
    table = table_near(model, hz)
    return [
        (verdict_on(table, as_evidence(noisy(model, draw(truth), hz, noise, rng, SAMPLES))), truth.crack)
        for truth in truths
        for _ in range(-(-runs // len(truths)))
    ]


def coverage(label: Iterable[str], runs: Runs) -> None:
    located = [misses(found, crack) for found, crack in runs if found.verdict == "crack"]
    shares = [f"{100 * np.mean([run[key][1] for run in located]):.1f} %" for key in KEYS if key in located[0]]
    row(*label, f"{len(located):,} of {sum(found.cracked for found, _ in runs):,}", *shares)


def precision(model: Model, truths: Sequence[Truth], runs: Runs, noise: float) -> None:
    for truth in truths:
        own = [found for found, crack in runs if crack == truth.crack]
        located = [misses(one, truth.crack) for one in own if one.verdict == "crack" and not one.rivals]
        table = table_near(model, truth.frequency_hz)
        bound = cramer_rao(table, indices(table, truth.crack), white_noise_variance(noise, SAMPLES))[0]
        miss = {key: np.abs([run[key][0] for run in located]) for key in truth.crack}
        rms = np.sqrt(np.mean(miss["x_mm"] ** 2))
        row(
            ", ".join(f"{value:g}" for value in truth.crack.values()),
            f"{noise:g} %",
            f"{len(located)} of {len(own)}",
            f"{rms:.2f} mm",
            f"{rms / bound:.1f}",
            f"{miss['x_mm'].max():.1f} mm",
            f"{miss['angle_deg'].max():.1f}°" if "angle_deg" in miss else "",
            f"{100 * miss['depth_mm'].max() / truth.crack['depth_mm']:.1f} %",
        )


def paper_model(name: str, file: str, hz: float, noises: tuple[float, ...], runs: int) -> None:
    model, rng = load_model(name, cracks="resolved"), np.random.default_rng(0)
    truths = [Truth.of(model, hz, case["crack"], case["strain"]) for case in reference(file)]
    heading("Part", "Noise", "Errors", "Located, of those detected", "Position", "Depth", "Angle")
    ideal = {noise: trials(model, truths, lambda one: one.values, noise, runs // 4, rng) for noise in noises}
    for noise in noises:
        drawn = trials(model, truths, lambda one: one.draw(rng), noise, runs, rng)
        coverage((name, f"{noise:g} %", "all"), drawn)
        coverage((name, f"{noise:g} %", "none"), ideal[noise])
    heading(
        "Crack", "Noise", "No rival", "RMS in x", "Over the bound", "Worst x", "Worst angle", "Worst depth"
    )
    for noise in noises:
        precision(model, truths, ideal[noise], noise)


def anywhere(runs: int) -> None:
    """Axle cracks at random places, blind spots included. Their truth is the search's own table."""
    model, rng, runs = load_model("axle", cracks="resolved"), np.random.default_rng(0), runs // 5
    table = table_near(model, 100)
    heading("Depth", "Detected", "Close", "The interval holds x, if detected")
    for share in (0.07, 0.10, 0.15):
        depth = np.interp(np.log(0.18 * share), np.log(table.depth[0]), range(table.shape[1]))
        limits, results = {"x_mm": 5.4, "angle_deg": 5, "depth_mm": 0.15 * 180 * share}, []
        for x, angle in rng.random((runs, 2)) * [table.shape[0] - 1, table.shape[2]]:
            strain, point = np.zeros((5, len(model.names)), complex), np.array([[x, depth, angle]])
            strain[[1, 2, 4]] = table.at(point, (1, 2, 4))[0]
            strain = through_gauges(mismodelled(strain, rng, near_field(table, point)[0][0]), rng)
            found = verdict_on(table, as_evidence(noisy(model, strain, 100, 1, rng, SAMPLES)))
            if found.cracked:
                miss = misses(found, table.crack(point[0]).as_dict())
                results.append((1, all(abs(miss[key][0]) <= limits[key] for key in miss), miss["x_mm"][1]))
        detected, close, held = np.sum(results, axis=0)
        row(*(f"{100 * value:.0f} %" for value in (share, detected / runs, close / runs, held / detected)))


def alarms(runs: int) -> None:
    """Whole time signals of the sound axle, at a drifting speed, through tracking and the test."""
    model, rng = load_model("axle"), np.random.default_rng(0)
    clean = simulate(model, 100).record(speed_drift=0.02)
    heading("Noise", "Alarms at a stated 1 %")
    for name, memory, shared in (("white", 0, 0), ("coloured", 0.9, 0), ("coloured and shared", 0.9, 2)):
        count = 0
        for _ in range(runs):
            white = rng.normal(size=clean.samples.shape) + shared * rng.normal(size=(len(clean.samples), 1))
            samples = clean.samples + 1e-6 * lfilter([1], [1, -memory], white, axis=0)
            seen = measure(model, Recording(clean.names, samples, clean.rate_hz, "m/m"))
            count += p_value(seen.values[2], seen.noise[2]) < FALSE_ALARM
        row(name, f"{count} of {runs:,}")


def rig(runs: int) -> None:
    """The cantilever under a shaker with 1 % of second and 0.3 % of fourth harmonic, at any phases."""
    mesh, resolved = load_model("cantilever"), load_model("cantilever", cracks="resolved")
    rng, cases = np.random.default_rng(0), rig_cases()
    heading("Frequency", "Noise", "Runs", "Called cracked", "Otherwise unexplained")
    for hz in (45, 70, 130, 190, 300, 480):
        sound = [Truth.of(mesh, hz, None)]
        for noise in (0.05, 1):
            found = [one for one, _ in trials(mesh, sound, lambda one: one.draw(rng), noise, runs // 2, rng)]
            unexplained = sum(one.verdict == "unexplained" and not one.cracked for one in found)
            row(f"{hz} Hz", f"{noise:g} %", len(found), sum(one.cracked for one in found), unexplained)

    heading("Cracks", "Frequency", "Detected", "Located, of those detected", "Position", "Depth")
    for case in cases:
        hz = case["frequency_hz"]
        places = np.column_stack([rng.uniform(20, 300, runs // 8), rng.uniform(3, 6.5, runs // 8)])
        scattered = [Truth.of(resolved, hz, Crack(x_mm=x, depth_mm=a).as_dict()) for x, a in places]
        for label, model, truths in (
            (f"{Crack(**case['crack'])}", mesh, [Truth.of(mesh, hz, case["crack"], case["readings"])]),
            ("anywhere", resolved, scattered),
        ):
            found = trials(model, truths, lambda one: one.draw(rng), 1, runs // 2, rng)
            coverage((label, f"{hz} Hz", f"{sum(one.cracked for one, _ in found)} of {len(found)}"), found)


def preload(runs: int) -> None:
    """Preloaded cracks at random places, from the exact solver, with every other error drawn too."""
    heading(
        "Part",
        "Preload",
        "Verdict crack, of those detected",
        "Position",
        "Depth",
        "Angle",
        "Open share",
        "Depth's interval",
    )
    for name, (hz, noise, places, depths) in PRELOADED.items():
        model, rng = load_model(name, cracks="resolved"), np.random.default_rng(0)
        angle = [(0, 360)] * model.is_round
        cracks = [
            dict(zip(KEYS, rng.uniform(*np.transpose([places, depths, *angle])), strict=False))
            for _ in range(runs // 50)
        ]
        unloaded = [Truth.of(model, hz, crack) for crack in cracks]
        for share in (-0.8, -0.4, 0, 0.4, 0.8):
            truths = [one.preloaded(model, share) for one in unloaded]
            drawn = trials(model, truths, partial(Truth.draw, rng=rng), noise, runs // 10, rng)
            named = [(found, crack) for found, crack in drawn if found.verdict == "crack"]
            held = [[misses(*one)[key][1] for one in named] if key in cracks[0] else None for key in KEYS]
            held.append(
                [
                    bool(np.searchsorted(found.open_share_interval or [], open_share(share)) == 1)
                    for found, _ in named
                ]
            )
            spans = [np.divide(*found.interval["depth_mm"][::-1]) for found, _ in named if found.interval]
            shares = ["" if hits is None else f"{100 * np.mean(hits):.0f} %" for hits in held]
            detected = sum(found.cracked for found, _ in drawn)
            row(
                name,
                f"{100 * share:+.0f} %",
                f"{len(named)} of {detected}",
                *shares,
                f"1 : {np.median(spans):.2f}",
            )


def pools(runs: int) -> None:
    """Pools of eight steady records of the beam at 1 % noise, each at a load of its own."""
    model, rng = load_model("beam", cracks="resolved"), np.random.default_rng(0)
    heading("Depths (mm)", "No crack found", "Crack", "Its interval holds the deepest", "Do not agree")
    for depths in ([0] * 8, [15] * 8, [30] * 8, [0] * 7 + [15], [0] * 6 + [10, 13], [*range(8, 24, 2)]):
        each = {
            a: simulate(model, 128, Crack(x_mm=500, depth_mm=a) if a else None).strain[:7]
            for a in set(depths)
        }
        found = [pool(model, [noisy(model, each[a], 128, 1, rng) for a in depths]) for _ in range(runs // 20)]
        named = [one.interval["depth_mm"] for one in found if one.verdict == "crack" and one.interval]
        held = sum(low <= max(depths) <= high for low, high in named)
        none = sum(one.verdict == "no crack found" for one in found)
        row(", ".join(map(str, depths)), none, len(named), held, sum(not one.trips_agree for one in found))


def residual(_: int) -> None:
    """The depth that a minute on the track detects nine times in ten, under a residual stress.

    The cracks are solved with their preload. Contact is homogeneous, so a share of the load acts like the
    whole load with a preload that is larger by that share.
    """
    model = load_model("wheelset24")
    patterns, heavy = loaded_patterns(model), static_table(model)
    body = (heavy.x > BODY_MM[0] / 1e3) & (heavy.x < BODY_MM[1] / 1e3)
    assert heavy.dynamic_stress is not None
    print(f"\nThe laden body bends by {np.median(np.abs(heavy.dynamic_stress[body, 0])) / 1e6:.0f} MPa.")
    heading("Residual stress", *WAGONS)
    for stress in (0, -10, -20, -30, -40, 10, 30):
        depths = []
        for load in WAGONS.values():
            noise_percent = 100 * np.sqrt(2) * 1e-6 / (load * np.median(np.abs(patterns.bending)))
            planned = planned_harmonic(
                patterns, white_noise_variance(noise_percent, 60_000), ASSUMED.floor_ppm
            )
            search = Search(table_near(model, 0, preload_mpa=stress / load).only(patterns.names))
            test = len(planned.values), DRAWS, FALSE_ALARM
            reach = Sensitivity.of_energy(search, planned.energy(search.candidates.ratios[0]), test)
            depths.append(np.median(reach.depth_map()[(reach.x_mm > BODY_MM[0]) & (reach.x_mm < BODY_MM[1])]))
        row(f"{stress:+} MPa", *(f"{depth:.1f} mm" if np.isfinite(depth) else "none" for depth in depths))

    heading("Residual stress", "Verdict on a laden trip with a crack of 20 mm", "Interval of the depth")
    for stress in (0, -10, -20, -30, 30):
        crack = Crack(x_mm=925, depth_mm=20, angle_deg=40, preload_mpa=stress)
        found = identify(model, simulate(model, model.frequency_at(100), crack).record(track=Track()))
        row(f"{stress:+} MPa", found.verdict, found.interval_words.partition("depth ")[2])


STUDIES: dict[str, Callable[[int], None]] = {
    "beam": lambda runs: paper_model("beam", "harmonics-refined", 128, (0.2, 1.0), runs),
    "axle": lambda runs: paper_model("axle", "fine-axle", 100, (0.3, 1.0), runs),
    "anywhere": anywhere,
    "alarms": alarms,
    "rig": rig,
    "preload": preload,
    "pools": pools,
    "residual": residual,
}


def main() -> None:
    runs, *names = sys.argv[1:] or ["1000"]
    for name in names or STUDIES:
        STUDIES[name](int(runs))


if __name__ == "__main__":
    main()
