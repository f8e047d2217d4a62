"""How often the monitor is right on simulated seasons, and how fast it is: the tables of book/calibration.md.

    python -m benchmarks.season [NAME...]

A *sampled* day is 20 s of strain at 0.03 µm/m, which stand for six hours at 1 µm/m, and goes through
``measure``. A *drawn* day takes the equations of a sampled one, and draws its values anew. All are seeded.
"""

import datetime
import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from scipy.linalg import lu_factor

from benchmarks.tables import heading, print_tables
from benchmarks.track import BODY_MM
from hotr_core import Crack, Recording, load_model
from hotr_core.base.threads import serial_blas
from hotr_field import Monitor, Season, Track, measure
from hotr_field.season.assumptions import LEARNING_DAYS
from hotr_field.season.growth import depth_share, km_to_reach
from hotr_field.season.intake import summary_of
from hotr_field.season.layout import layout_of
from hotr_field.season.ledger import TRIP, Ledger
from hotr_field.season.odds import crack_scores
from hotr_field.season.standing import standing_of
from hotr_field.season.status import status_of
from hotr_field.season.store import Store
from hotr_field.season.summary import PPM, SQUARE_UNIT, Summary
from hotr_field.season.watch import ALARM, Watch
from hotr_field.track.season import AGEING

MODEL = load_model("wheelset24")
WHEELSETS, FIRST_SEED = 10, 100
"""Of the sampled seasons."""
SOUND_DAYS, DAYS = 30, 60
FIRST_DAY, DAY_KM = datetime.date(2026, 3, 1).toordinal(), 600.0
Days = Callable[[int, Crack | None], Summary]


def summarised(recording: Recording) -> Summary:
    return summary_of(measure(MODEL, recording, load="varying"))


@cache
def sampled_day(seed: int, day: int, crack: Crack | None) -> Summary:
    return summarised(Season(MODEL, FIRST_SEED + seed, DAYS).record(day, crack))


def sampled(seed: int) -> Days:
    return lambda day, crack: sampled_day(seed % WHEELSETS, day, crack)


def second_harmonic(crack: Crack) -> np.ndarray:
    """From the table, in the units of a summary's z."""
    layout = layout_of(MODEL)
    table = layout.table
    i = np.interp(crack.x_mm / 1e3, table.x, np.arange(len(table.x)))
    depth = np.clip(crack.depth_mm / 1e3, *table.depth[round(i), [0, -1]])
    j = np.interp(np.log(depth), np.log(table.depth[round(i)]), np.arange(table.shape[1]))
    second = table.at(np.array([[i, j, crack.angle_deg / 360 * table.shape[2]]]), (2,))[0, 0]
    return second * (crack.depth_mm / 1e3 / depth) ** 3 / (PPM * np.abs(layout.patterns.bending).mean())


@cache
def misses(seed: int) -> list[np.ndarray]:
    """What a constant z and constant square coefficients leave of each day of a sampled season."""
    designs = [layout_of(MODEL).design(sampled(seed)(day, None)) for day in range(DAYS)]
    fit = np.linalg.lstsq(np.vstack([a for a, _ in designs]), np.concatenate([b for _, b in designs]))[0]
    return [[1, 1j] @ (b - a @ fit).reshape(2, -1) / np.sqrt(2) for a, b in designs]


def drawn(seed: int, days: int = DAYS, least: float = 0.0) -> Days:
    """A season with new square coefficients, which age, and new noise as large as each sampled day's miss.

    With ``least`` 1, no day is quieter than its equations state, as at the full noise.
    """
    own = Track().nonlinearity * np.random.default_rng([seed, days]).standard_normal(len(MODEL.names))

    def day_of(day: int, crack: Crack | None) -> Summary:
        like, miss = sampled(seed)(day % DAYS, None), misses(seed % WHEELSETS)[day % DAYS]
        values = like.squares @ (own * (1 + AGEING * day / days) - 1) / SQUARE_UNIT
        if crack is not None:
            values += like.rows @ (second_harmonic(crack) * np.abs(like.first))
        noise = np.random.default_rng([seed, days, day, 1]).standard_normal(2 * len(miss)).view(complex)
        return replace(like, values=values + noise * np.sqrt(max(np.mean(np.abs(miss) ** 2), least) / 2))

    return day_of


def watched(days: Days, count: int) -> Watch:
    watch = Watch.new(layout_of(MODEL), 8.0)
    for day in range(count):
        watch.add(days(day, None), FIRST_DAY + day, DAY_KM)
    return watch


@cache
def sound_start(source: Callable[[int], Days], seed: int) -> Watch:
    return watched(source(seed), SOUND_DAYS)


def after_the_sound_days(source: Callable[[int], Days], seed: int) -> Watch:
    watch = sound_start(source, seed % WHEELSETS)
    return deepcopy(watch, {id(watch.layout): watch.layout})


def any_crack(rng: np.random.Generator, share: float, depth_mm: float) -> Crack:
    return Crack(x_mm=BODY_MM[0] + share * np.ptp(BODY_MM), depth_mm=depth_mm, angle_deg=rng.uniform(0, 360))


def agreement() -> Iterator[str]:
    yield heading(
        "Sound seasons of 60 days",
        "Runs",
        "Scatter of the scores",
        "Largest score, mean and most",
        "Alarms",
        "Gauges named",
    )
    for source in (sampled, drawn):
        scatter, largest, alarms, named = [], [], 0, 0
        for seed in range(WHEELSETS):
            watch, days, scores, faulty = Watch.new(layout_of(MODEL), 8.0), source(seed), [], False
            for day in range(DAYS):
                watch.add(days(day, None), FIRST_DAY + day, DAY_KM)
                faulty |= watch.problems.any()
                scores += [crack_scores(watch.layout, watch.changes())[0][1:]] if day >= LEARNING_DAYS else []
            scatter.append(np.mean(np.square(scores)))
            largest.append(np.max(scores))
            alarms, named = alarms + (watch.peak >= ALARM), named + faulty
        figures = f"{np.sqrt(np.mean(scatter)):.2f} | {np.mean(largest):.2f}, {max(largest):.2f}"
        yield f"| {source.__name__} | {WHEELSETS} | {figures} | {alarms} | {named} |"


def false_alarms(years: int = 200) -> Iterator[str]:
    yield heading("Sound wheelset-years, drawn", "Alarms at a rate of 0.01", "at 0.1", "at 1")
    peaks = np.array([watched(drawn(seed, 365, 1.0), 365).peak for seed in range(years)])
    yield f"| {years} | " + " | ".join(str(np.sum(peaks > -np.log(rate))) for rate in (0.01, 0.1, 1)) + " |"


def days_to_alarm(source: Callable[[int], Days], seed: int, crack: Crack, most: int) -> float:
    watch, days = after_the_sound_days(source, seed), source(seed % WHEELSETS)
    for day in range(SOUND_DAYS, SOUND_DAYS + most):
        watch.add(days(day, crack), FIRST_DAY + day, DAY_KM)
        if watch.peak >= ALARM:
            return day + 1 - SOUND_DAYS
    return np.inf


def detection() -> Iterator[str]:
    """The median place is that of the median signal; those within 10 % of it are taken."""
    yield heading(
        "Days", "Depth (mm)", "Where", "Runs", "Alarms within 30 days", "on the first day", "Median days"
    )
    rng = np.random.default_rng(1)
    anywhere = [any_crack(rng, share, 3) for share in rng.random(2000)]
    sizes = np.array([np.linalg.norm(layout_of(MODEL).basis @ second_harmonic(one)) for one in anywhere])
    median = [
        one for one, size in zip(anywhere, sizes / np.median(sizes), strict=True) if abs(size - 1) < 0.1
    ]
    cases = [(sampled, 3, median, 10), (sampled, 10, anywhere, 10), (drawn, 10, anywhere, 200)]
    cases += [(drawn, depth, median, 40) for depth in (3, 2)] + [(drawn, 3, anywhere, 40)]
    for source, depth, cracks, runs in cases:
        cracked = (replace(crack, depth_mm=depth) for crack in cracks[:runs])
        waits = np.array([days_to_alarm(source, seed, crack, 30) for seed, crack in enumerate(cracked)])
        where = "the median place" if cracks is median else "anywhere between the wheels"
        figures = f"{len(waits)} | {np.sum(waits <= 30)} | {np.sum(waits == 1)} | {np.median(waits):g}"
        yield f"| {source.__name__} | {depth:g} | {where} | {figures} |"


def coverage(
    cases: tuple[tuple[Callable[[int], Days], int], ...] = ((drawn, 40), (sampled, 20)),
) -> Iterator[str]:
    """Cracks grow from 2 mm to 5 to 15 mm in 30 days. Each is looked at on its alarm and on the last day."""
    yield heading(
        "Growing cracks", "Runs", "Looks", "No fit", "Place", "Depth", "Trend known", "Rate", "Lower bound"
    )
    for source, runs in cases:
        rng, held, trends, unfit = np.random.default_rng(2), [], [], 0
        for seed in range(runs):
            last = any_crack(rng, (seed + rng.random()) / runs, rng.uniform(5, 15))
            power = np.array(rng.uniform(-1, 1))  # from a straight line to Paris' law with an exponent of 4
            rate = ((last.depth_mm / 2) ** power - 1) / power / (29 * DAY_KM)
            watch, days, raised = after_the_sound_days(source, seed), source(seed % WHEELSETS), False
            for day in range(SOUND_DAYS, DAYS):
                share = float(depth_share(rate, power, np.array(DAY_KM * (DAYS - 1 - day))))
                crack = replace(last, depth_mm=round(share * last.depth_mm, 2))
                watch.add(days(day, crack), FIRST_DAY + day, DAY_KM)
                if watch.peak < ALARM or (raised and day < DAYS - 1):
                    continue
                raised, status = True, status_of("", standing_of(watch, None), 0.01, 20)
                if not status.places:  # its intervals are the whole axle, which would always hold
                    unfit += 1
                    continue
                held.append(
                    [low <= vars(crack)[key] <= high for key, (low, high) in status.interval.items()][:2]
                )
                if growth := status.growth:
                    today = rate * share**power
                    left = km_to_reach(20, np.array(crack.depth_mm), today, power)
                    low, high = growth.interval
                    trends.append(
                        [low <= 1e3 * today * crack.depth_mm <= high, growth.km_left_at_least <= left]
                    )
        shares = [f"{100 * share:.0f} %" for rows in (held, trends) for share in np.mean(rows, axis=0)]
        figures = " | ".join([*shares[:2], str(len(trends)), *shares[2:]])
        yield f"| {source.__name__} | {runs} | {len(held) + unfit} | {unfit} | {figures} |"


FAULTS: dict[str, Callable[[np.ndarray, int], np.ndarray]] = {
    "dies": lambda y, age: 0 * y,
    "loses 0.3 % of its gain a day": lambda y, age: y * (1 - 0.003 * age),
    "gains 3 ppm of square a day": lambda y, age: y + 0.03 * age * y**2,
    "loses 3 ppm of square a day": lambda y, age: y - 0.03 * age * y**2,
}


def gauges(runs: int = 2, most: int = 8) -> Iterator[str]:
    yield heading(
        f"One gauge, for {most} sampled days", "Runs", "Named at the end", "Another named", "Alarms"
    )
    faulty = [(seed, (5 * seed + 1) % len(MODEL.names)) for seed in range(runs)]
    watches = {(fault, seed): after_the_sound_days(sampled, seed) for fault in FAULTS for seed in range(runs)}
    for (seed, gauge), age in product(faulty, range(1, most + 1)):
        sound = Season(MODEL, FIRST_SEED + seed, DAYS).record(SOUND_DAYS + age - 1).samples
        for fault, change in FAULTS.items():
            samples = sound.copy()
            samples[:, gauge] = change(sound[:, gauge], age)
            summary = summarised(Recording(MODEL.names, samples, 1000, "m/m"))
            watches[fault, seed].add(summary, FIRST_DAY + SOUND_DAYS + age - 1, DAY_KM)
    for fault in FAULTS:
        ends = [(watches[fault, seed], gauge) for seed, gauge in faulty]
        found = [(w.problems[g] > 0, np.delete(w.problems, g).any(), w.peak >= ALARM) for w, g in ends]
        yield f"| {fault} | {runs} | " + " | ".join(map(str, np.sum(found, axis=0))) + " |"


def full_noise(runs: int = 2, stretches: int = 6) -> Iterator[str]:
    """Each wheelset's most worn day at 1 µm/m, against the baseline of its other 59 sampled days.

    Each stretch of two minutes is run with its noise and with the opposite. That cancels the noise to first
    order, so a few stretches show what would be left after six hours.
    """
    yield heading(
        "Load", "Speed (km/h)", "Bias at full noise, over six hours' noise", "Misfit of the sampled day"
    )
    layout, day = layout_of(MODEL), SOUND_DAYS - 1
    for seed in range(runs):
        season, rng = (
            Season(MODEL, FIRST_SEED + seed, DAYS, track=Track(noise_strain=0)),
            np.random.default_rng(seed),
        )
        others = [layout.design(sampled_day(seed, other, None)) for other in range(DAYS) if other != day]
        x = np.linalg.lstsq(np.vstack([a for a, _ in others]), np.concatenate([b for _, b in others]))[0]
        normal, pulls = np.zeros((layout.z.stop,) * 2), []
        for part in range(stretches):
            clean = season.record(day, seconds=120, part=part).samples
            noise = 1e-6 * rng.standard_normal(clean.shape)
            pair = [
                layout.design(summarised(Recording(MODEL.names, clean + n, 1000, "m/m")))
                for n in (noise, -noise)
            ]
            normal += sum(a[:, layout.z].T @ a[:, layout.z] for a, _ in pair) / 2 / stretches
            pulls.append(sum(a[:, layout.z].T @ (b - a @ x) for a, b in pair) / 2)
        products = np.array(pulls) @ np.linalg.pinv(normal, 1e-2) @ np.transpose(pulls)
        lasting = (products.sum() - np.trace(products)) / (stretches * (stretches - 1))  # what they share
        bias = np.sqrt(max(lasting, 0) * (6 * 3600 / 120) / len(normal))
        a, b = layout.design(sampled_day(seed, day, None))
        today = season.day(day)
        sampled_misfit = np.sqrt(np.mean((b - a @ x) ** 2))
        yield f"| {today.load:.2f} | {today.speed_km_h:.0f} | {bias:.2f} | {sampled_misfit:.2f} |"


def speed() -> Iterator[str]:
    yield heading("Work", "Seconds", "Ratio")
    season, start = Season(MODEL, FIRST_SEED, DAYS), datetime.date.fromordinal(FIRST_DAY)
    trip = measure(MODEL, season.record(0), load="varying")
    with tempfile.TemporaryDirectory() as folder:
        paths = {count: Path(folder, f"{count}.db") for count in (30, 365)}
        for count, path in paths.items():
            Monitor(path).add("0", trip, model=MODEL, date=start, km=DAY_KM)
            with Store(path).transaction(write=True) as db:
                ledger, days = Ledger(db, "0"), drawn(0, 365)
                ledger.remove([1])
                for day in range(count - 1):
                    trip_keys = {"km": DAY_KM, "digest": str(day), "summary": days(day, None).to_bytes()}
                    ledger.enter(TRIP, start + datetime.timedelta(day), "", **trip_keys)
                ledger.settle(keep_alarm=False)

        def last_day(count: int) -> float:
            fleet, begun = Monitor(shutil.copy(paths[count], Path(folder, "copy.db"))), time.process_time()
            fleet.add("0", trip, date=start + datetime.timedelta(count - 1))
            assert fleet.status("0").trips == count
            return time.process_time() - begun

        early, late = np.min([[last_day(count) for count in paths] for _ in range(7)], axis=0)
        yield f"| day 365 and its status, over day 30 | {late:.3f} / {early:.3f} | {late / early:.2f} |"

        # The status reads one row a wheelset, so copies of rows stand for a fleet. One in ten has an alarm.
        fleet = Monitor(paths[365])
        fleet.add("1", season.record(0, Crack(x_mm=860, depth_mm=10, angle_deg=0)), model=MODEL)
        with Store(paths[365]).transaction(write=True) as db:
            query = "INSERT INTO wheelsets SELECT ?, model, floor_ppm, standing FROM wheelsets WHERE name = ?"
            db.executemany(query, [(str(k), str(int(k % 10 == 1))) for k in range(2, 1000)])
        unit = yardstick()
        for flags in ([], ["--alarms-per-year", "0.5", "--limit", "20"]):
            begun = sum(os.times()[2:4])
            command = [
                sys.executable,
                "-m",
                "hotr_field",
                "monitor",
                "status",
                str(paths[365]),
                "--json",
                *flags,
            ]
            assert subprocess.run(command, capture_output=True, check=True).stdout.count(b"\n") == 1000
            seconds = sum(os.times()[2:4]) - begun
            work = " ".join(["hotr monitor status", *flags])
            yield f"| `{work}` of 1,000, in yardsticks | {seconds:.2f} / {unit:.2f} | {seconds / unit:.2f} |"


def yardstick() -> float:
    """That of the other benchmarks, in seconds of processor time."""
    matrix = np.asfortranarray(np.random.default_rng(0).random((2500, 5000)).view(complex))
    with serial_blas():
        return min(
            timeit.repeat(
                lambda: lu_factor(matrix, check_finite=False), timer=time.process_time, number=1, repeat=2
            )
        )


if __name__ == "__main__":
    print_tables(
        "benchmarks.season",
        __doc__,
        (agreement, false_alarms, detection, coverage, gauges, full_noise, speed),
    )
