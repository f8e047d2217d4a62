# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,mystnb,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A real wheelset
#
# The paper's axle is a half-metre cantilever, bent 100 times a second. A real wheelset is four times as
# long, carries two wheels, and turns only 4 to 30 times a second. **How small a crack could twelve gauges
# find on it, and where could they find none?**
#
# The answer is mixed. You will learn
#
# - why, at railway speeds, a gauge sees only the cracks within about a diameter of it;
# - what depth can be detected and located at best, against speed, record length and noise;
# - why a longer record stops helping, and what the model leaves out.

# %% tags=["parameters"]
speed_km_h = 100  # the train's speed
noise_percent = 2.0  # white noise, % of each gauge's RMS strain
seconds = 60  # length of a record
rate_hz = 2000  # samples a second
located_mm = 10  # the standard deviation of position that is good enough
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(speed_km_h=speed_km_h, between=(40, 300))
allow(noise_percent=noise_percent, between=(0.1, 5))
allow(seconds=seconds, between=(10, 600))
allow(rate_hz=rate_hz, between=(500, 10_000))
allow(located_mm=located_mm, between=(2, 50))

# %% [markdown]
# ## The short answer
#
# In service the load is never steady, and [the next chapter](15_on_the_track.ipynb) shows how to find a
# crack in spite of that. Its result comes first, since it is the one that counts for a wheelset in service.
# We ask for the depth whose probability of detection is 90 %, with false alarms at 1 %.

# %%
from dataclasses import replace

import numpy as np

from hotr_core import Crack, Gauge, load_model, simulate
from hotr_field import identify, sensitivity, table_near

wheelset = load_model("wheelset")


def on_the_body(x_mm):
    return (x_mm > 538.5) & (x_mm < 1737.5)


plan = sensitivity(
    wheelset, wheelset.frequency_at(100), noise_percent=0.7, samples=60_000, load="varying"
)
on_the_track = np.median(plan.depth_map()[on_the_body(plan.x_mm)])
print(f"On the track, at the median place on the body: {on_the_track:.0f} mm.")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, IntSlider

import hotr_field
from hotr_book import Chapter
from hotr_book.figures import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    WIDTH,
    along_the_axle,
    draw_axle,
)
from hotr_core import draw_model

chapter = Chapter(
    output_dir,
    speed_km_h=speed_km_h,
    noise_percent=noise_percent,
    seconds=seconds,
    rate_hz=rate_hz,
    located_mm=located_mm,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.keep("track_detected", round(on_the_track), "mm")
for layout in (wheelset, load_model("wheelset24")):
    for length, name in (60, "minute"), (3600, "hour"):
        planned = hotr_field.plan(layout, seconds=length, noise_strain=1)
        key = f"{len(layout.gauges)}_{name}"
        chapter.keep(f"whole_{key}", round(planned.detectable_depth_mm["median"]), "mm")
        worst = planned.between_wheels_mm["worst"]
        chapter.keep(f"worst_{key}", *((round(worst), "mm") if worst else ["none"]))
chapter.text("""
**On a simulated track, these twelve gauges detect a crack about {{track_detected}} deep in a minute**, at the
median place between the wheels. That assumes 1 µm/m of noise at 1,000 samples a second, and a
semi-elliptical crack that closes fully. They place it only roughly, and they are all but blind to the wheel
seats and the journals. Over the whole axle, those included, the median is {{whole_12_minute}}, and that is
the figure that a verdict states.

The rest of this chapter explains why. It takes a **steady load**, as on a test rig, which is the best case.
Everything is simulated.
""")
chapter.show(
    draw_axle(wheelset),
    "wheelset_solid",
    alt="A wheelset seen at a slant, with four rings of three gauges on the axle between its wheels.",
    caption="The built-in wheelset: a stand-in close to a freight axle, and no maker's drawing. The gauges "
    "are on the *body*, between the wheels.",
)
chapter.show(
    draw_model(wheelset),
    "wheelset",
    alt="A wheelset in section, with loads on its journals and its wheels on the rails. Below, the unrolled "
    "surface with four rings of three gauges between the wheels.",
    caption="The same in section, and its surface unrolled. The wagon rests on the *journals* at the ends, "
    "and the wheels sit on the thick *seats*.",
)

# %% [markdown]
# ## Four-point bending
#
# The wagon presses down on each journal with a force $P$, and each rail pushes up a distance $e$ further in.
# Between the rails the bending moment is therefore constant, and beam theory gives the strain at the surface:
#
# $$
# M_b = P e, \qquad \varepsilon_{xx} = \frac{32\,M_b}{\pi E d^3} . \tag{1}
# $$
#
# The moment stands still while the axle turns through it. So a gauge sees this strain as its first harmonic,
# and a crack opens and closes once a turn. We compare the solid model with equation (1), using a row of
# gauges.

# %%
x = np.arange(10, 2276, 12.0)
row = replace(wheelset, gauges=tuple(Gauge(name=f"{at}", x_mm=at) for at in x))
solid = abs(simulate(row, wheelset.frequency_at(40)).strain[1])

P, d = 12_500 * 9.80665, np.interp(x, *np.transpose(wheelset.profile_mm)) / 1e3
arm = np.clip(np.minimum(x - 134.5, 2141.5 - x), 0, 388 - 134.5) / 1e3  # journal to rail
theory = 32 * P * arm / (np.pi * 210e9 * d**3)

clear = (x > 680) & (x < 1596)  # the body, well away from its shoulders
difference = abs(solid[clear] / theory[clear] - 1).max()
print(f"In the middle of the axle: {1e6 * solid[abs(x - 1138).argmin()]:.0f} µm/m.")

# %% tags=["hide-input"]
chapter.keep("first_harmonic", 1e6 * solid[abs(x - 1138).argmin()], "µm/m", digits=3)
chapter.keep("difference_from_beam_theory", 100 * difference, "%", digits=3)
chapter.check(
    "relative_difference",
    difference,
    below=0.02,
    what="the solid model's strain against beam theory along the body, as a share of it",
)
fig, ax = along_the_axle(wheelset, 2.1, "first harmonic (µm/m)")
ax.plot(x, 1e6 * solid, color=BLUE, lw=2.5, label="solid elements")
ax.plot(x, 1e6 * theory, "--", color=RED, label="beam theory")
ax.set_ylim(0, None)
ax.legend(loc="lower center", ncols=2)
chapter.show(
    fig,
    "bending_strain",
    letters=False,
    alt="The bending strain along the axle by solid elements and by beam theory. They agree on the body and "
    "differ at the shoulders and under the loads.",
    caption="The two agree along the body. They part at shoulders and under the loads, where "
    "beam theory does not hold. The shaded wheel seats are thick, so they are "
    "strained least. Squares mark the rings of gauges.",
)

# %% [markdown]
# ## A crack's signal does not travel
#
# A crack acts on the sound axle as a pair of equal and opposite forces across its faces. By Saint-Venant's
# principle, the static strain of such a pair dies out within about a diameter. The crack does put a
# slight kink in the axle. But an axle on two rails is free to kink, so no moment arises anywhere else.
#
# Only **inertia** carries the signal further: the kink shakes the axle's mass at $2\omega$, and that takes a
# bending moment. With one bending mode at $\omega_1$, the second harmonic at a gauge is
#
# $$
# z(\omega) \approx z_\text{static}
# + \frac{(2\omega)^2}{\omega_1^2 - (2\omega)^2} \, z_\text{mode} , \tag{2}
# $$
#
# where $z = Y_2/|Y_1|$, as in [How sure are we?](11_how_sure.ipynb) By equation (2), two tables of all
# cracks, at 40 and 300 km/h, give every speed between. We shall check that against a direct solution.

# %%
slow, fast = (table_near(wheelset, wheelset.frequency_at(speed)) for speed in (40, 300))


def inertia(speed):
    twice = 2 * wheelset.frequency_at(speed)
    return twice**2 / (slow.bending_hz[0] ** 2 - twice**2)


def at_speed(speed, both):
    """From something at 40 and at 300 km/h to the same at any speed."""
    share = (inertia(speed) - inertia(40)) / (inertia(300) - inertia(40))
    return both[0] + share * (both[1] - both[0])


def ratios(points):
    """z for cracks at table indices (position, depth, angle): (2 speeds, ..., gauges)."""
    z = [t.at(points.reshape(-1, 3), (2,))[:, 0] / abs(t.uncracked) for t in (slow, fast)]
    return np.reshape(z, (2, *points.shape[:-1], -1))


positions, depths = 1e3 * slow.x[::2], 1e3 * slow.depth[0]
angles = np.arange(0, slow.shape[2] / 3, 4)  # the layout repeats every 120°
i, k, j = np.meshgrid(
    2 * np.arange(len(positions)), angles, range(len(depths)), indexing="ij"
)
grid = np.stack([i, j, k], axis=-1)  # table indices, (positions, angles, depths, 3)


def depth_index(depth_mm):
    return np.interp(np.log(depth_mm), np.log(depths), range(len(depths)))


print(f"The first bending mode is at {slow.bending_hz[0]:.0f} Hz.")
print(f"Its factor is {inertia(40):.4f} at 40 km/h, and {inertia(300):.2f} at 300 km/h.")

# %% tags=["hide-input"]
chapter.keep("first_bending_frequency", slow.bending_hz[0], "Hz")
chapter.keep("inertia_at_40", inertia(40), digits=3)
chapter.keep("inertia_at_300", inertia(300), digits=3)

first = 1e6 * abs(slow.uncracked)  # µm/m at each gauge
of_20_mm = ratios(grid[:, :, 0] + [0, depth_index(20), 0])


def signal(speed, gauges=slice(None)):
    """µm/m at the best of these gauges for a 20 mm crack at each position: the median over its angle."""
    return np.median(
        (abs(at_speed(speed, of_20_mm)) * first)[..., gauges].max(axis=-1), axis=1
    )


def draw_reach(speed):
    title = (
        f"{speed} km/h: the second harmonic is at {2 * wheelset.frequency_at(speed):.0f} Hz"
    )
    fig, ax = along_the_axle(wheelset, 2.4, "second harmonic (µm/m)", title)
    ax.semilogy(
        positions, signal(speed), color=GREY, lw=1, label="best of all twelve gauges"
    )
    ax.semilogy(
        positions,
        signal(speed, slice(3, 6)),
        color=RED,
        lw=2,
        label="best of the second ring",
    )
    ax.axhline(noise_floor, color=BLUE, ls="--", label="noise")
    ax.set(ylim=(1e-4, 300), yticks=[1e-4, 1e-3, 1e-2, 0.1, 1, 10])
    ax.minorticks_off()
    ax.legend(loc="upper center", ncols=3, columnspacing=1)
    return fig


noise_floor = first.mean() * noise_percent / 100 * np.sqrt(2 / (seconds * rate_hz))
chapter.slider(
    draw_reach,
    [40, 80, 120, 160, 200, 250, 300],
    "reach",
    at=speed_km_h,
    letters=False,
    label="Speed",
    text="{} km/h".format,
    alt="The second harmonic against the crack's position, on a logarithmic scale. It peaks at each ring of "
    "gauges and falls steeply away from it. Speed lifts only the faint tails.",
    caption="What a crack 20 mm deep at x gives, at a typical angle. Speed lifts the tails "
    "and leaves the peaks "
    f"alone. The noise is that of the fitted harmonic, after {seconds:g} s at {noise_percent:g} %.",
)
seats = abs(positions[:, None] - wheelset.wheels.x_mm).min(axis=1) <= 97
journals = (positions < 269) | (positions > 2007)
for name, value in {
    "signal_between_rings": np.interp(1138, positions, signal(speed_km_h)),
    "signal_mid_seat": np.interp(441.5, positions, signal(speed_km_h)),
    "signal_journal": signal(speed_km_h)[journals].max(),
    "noise_floor": noise_floor,
}.items():
    chapter.keep(name, value, "µm/m", digits=2)
chapter.keep("speed", speed_km_h, "km/h")
chapter.text("""
The strains in [Figure 4](#figure-reach) are very small. At {{speed}}, a crack 20 mm deep gives
{{signal_between_rings}} if it lies midway between the middle rings, on top of a first harmonic of
{{first_harmonic}}. In the middle of a wheel seat it gives {{signal_mid_seat}}, and in a journal at most
{{signal_journal}}. The noise left in the fitted harmonic is {{noise_floor}}.
""")

# %% [markdown]
# ## The smallest crack under a steady load
#
# We ask three things of a crack in turn.
#
# 1. It is **detected** if the test finds it 90 % of the time at 1 % false alarms. As
#    [the last chapter](12_gauge_placement.ipynb) showed, that takes a certain energy $Q = \sum|z|^2/v$.
# 2. It is **ranged**, which means that its distance is known, if also the Cramér–Rao bound
#    ([Rao, 1945](../book/bibliography.md#rao1945)) on its position is within `located_mm`. That bound
#    compares only nearby cracks, so it really gives the *distance* from the nearest ring. A crack as far
#    away on the other side of that ring looks the same.
# 3. It is **located** if also the *other* rings tell it from that mirror image 95 % of the time. In
#    Gaussian noise, that takes an energy of $2 \times 1.645^2 = 5.4$ in the difference between the two.
#
# Below, `z` holds the ratios of every crack at both speeds. Their `derivatives` are with respect to
# position, depth and angle, and `side` holds their difference from the mirror image at the other rings.

# %%
z = ratios(grid)  # (2 speeds, positions, angles, depths, gauges)
derivatives = np.stack(
    [ratios(grid + step) - ratios(grid - step) for step in np.eye(3) / 2], axis=-1
)
derivatives[..., 0] /= np.gradient(1e3 * slow.x)[::2, None, None, None]  # per mm

rings = np.unique([gauge.x_mm for gauge in wheelset.gauges])
ring = np.take(rings, abs(positions[:, None] - rings).argmin(axis=1))  # the nearest
mirror = grid.copy()
mirror[..., 0] = np.interp(2 * ring - positions, 1e3 * slow.x, range(len(slow.x)))[
    :, None, None
]
others = ring[:, None] != [gauge.x_mm for gauge in wheelset.gauges]
side = (z - ratios(mirror)) * others[:, None, None]
under_a_ring = abs(positions - ring) < located_mm

# %%
from functools import cache

from hotr_field.verdict import energy_needed


@cache
def tolerated(speed):
    """The largest noise variance v at which each crack is detected, ranged, located."""
    detect = np.sum(abs(at_speed(speed, z)) ** 2, axis=-1) / energy_needed(
        0.9, 12, 64, 0.01
    )
    slopes = at_speed(speed, derivatives)
    information = 2 * (slopes.conj().mT @ slopes).real + 1e-30 * np.eye(3)
    bound = abs(np.linalg.inv(information)[..., 0, 0])  # the position's variance over v
    tell = np.sum(abs(at_speed(speed, side)) ** 2, axis=-1) / 5.4
    tell[under_a_ring] = np.inf  # there the side does not matter
    return np.minimum.accumulate([detect, located_mm**2 / bound, tell])


def variance(noise=noise_percent, seconds=seconds):
    return 2 * (noise / 100) ** 2 / (seconds * rate_hz)


def smallest(speed=speed_km_h, v=None):
    """The least depth that is detected, ranged and located, (3, positions, angles); inf if none."""
    margin = np.log(np.maximum(tolerated(speed), 1e-300) / (v or variance()))
    margin = np.minimum.accumulate(margin[..., ::-1], axis=-1)[..., ::-1]
    steps = np.clip(-margin[..., :-1] / np.maximum(np.diff(margin), 1e-12), 0, 1)
    return np.where(
        margin[..., -1] >= 0, depths[0] * np.exp(steps @ np.diff(np.log(depths))), np.inf
    )


body = on_the_body(positions)
detected, ranged, located = smallest()
for name, least in ("detected", detected), ("ranged", ranged), ("located", located):
    print(f"{name} at the median place on the body: {np.median(least[body]):.0f} mm")

# %% tags=["hide-input"]
LEVELS = [("detected", BLUE, "-"), ("ranged", RED, "--"), ("located", BLACK, ":")]


def draw_smallest(speed, noise, seconds):
    detected, ranged, located = np.minimum(smallest(speed, variance(noise, seconds)), 99)
    title = f"{speed:g} km/h, {noise:.2g} % noise, {seconds:,.0f} s"
    fig, ax = along_the_axle(wheelset, 2.6, "crack depth (mm)", title, bottom=0.85)
    ax.fill_between(
        positions, detected.min(axis=1), detected.max(axis=1), color=BLUE, alpha=0.25, lw=0
    )
    for depth, (label, colour, line) in zip(
        (detected, ranged, located), LEVELS, strict=True
    ):
        ax.plot(positions, np.median(depth, axis=1), line, color=colour, label=label)
    hidden = detected.min(axis=1) > depths[-1]
    hatch = {"fc": "none", "ec": GREY, "hatch": "//", "lw": 0}
    ax.fill_between(positions, 0, depths[-1], where=hidden, label="none is found", **hatch)
    ax.set_ylim(0, depths[-1])
    fig.legend(loc="lower center", ncols=4)
    return fig


chapter.show(
    draw_smallest(speed_km_h, noise_percent, seconds),
    "smallest_crack",
    letters=False,
    alt="The smallest detectable and locatable depth along the axle. It dips at each ring of gauges, rises "
    "between them, and leaves the scale at the wheel seats and journals.",
    caption="Lines are for the median angle. The band spans the best and the worst angle for detection. The "
    f"search stops at {depths[-1]:.0f} mm, which is 30 % of a journal's diameter.",
)


def in_words(depth_mm):
    return depth_mm if np.isfinite(depth_mm) else f"over {depths[-1]:.0f}"


zones = {"body": body, "wheel seats": seats, "journals": journals}
rows = {
    "detected at the median place (mm)": lambda zone: in_words(np.median(detected[zone])),
    "detected at the worst place (mm)": lambda zone: in_words(detected[zone].max()),
    "ranged at the median place (mm)": lambda zone: in_words(np.median(ranged[zone])),
    "located at the median place (mm)": lambda zone: in_words(np.median(located[zone])),
    "places where 20 mm is detected (%)": lambda zone: round(
        100 * np.mean(detected[zone] <= 20)
    ),
}
chapter.table(
    {"": rows}
    | {name: [row(zone) for row in rows.values()] for name, zone in zones.items()},
    "zones",
    digits=2,
    caption="The same by zone, over all positions and angles in it.",
)
for name, value in {
    "body_detected": np.median(detected[body]),
    "body_detected_worst": detected[body].max(),
    "body_ranged": np.median(ranged[body]),
    "body_located": np.median(located[body]),
    "seat_edge_detected": np.median(detected[abs(positions - 520).argmin()]),
    "seat_detected": np.median(detected[seats]),
    "journal_detected": np.median(detected[journals]),
}.items():
    chapter.keep(name, in_words(value), "mm", digits=2)
chapter.text("""
**On the body, detection can work.** It takes a depth of {{body_detected}} at the median place, and
{{body_detected_worst}} at the worst. In [Figure 5](#figure-smallest_crack) the depth dips near each ring and
rises between them, so the spacing of the rings matters most.

**Locating is much harder.** The distance from the nearest ring is known from a depth of {{body_ranged}}. To
know on which side of that ring the crack lies takes {{body_located}}, because a second ring must see it too.
For a shallower crack the verdict lists both places. For sending an axle to the workshop, that may be enough.

**The wheel seats and journals are all but hidden.** The median depth needed is {{seat_detected}} in a seat
and {{journal_detected}} in a journal. A seat is seen best at its inner end, and 20 mm from that shoulder it
already takes {{seat_edge_detected}}. That is bad news, because the edge of a press fit is a classic place for
a fatigue crack, and no gauge can be glued under a wheel. “No crack found” says next to nothing about those
zones.
""")

# %% [markdown]
# ## Speed, time and noise

# %% tags=["hide-input"]
speeds = [40, 70, 100, 130, 160, 200, 250, 300]
times = np.geomspace(1, 36000, 25)
by_speed = np.array(
    [smallest(speed)[:, body] for speed in speeds]
)  # (speeds, 3, positions, angles)
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.5), sharey=True)
left.plot(
    speeds,
    np.median(by_speed[:, 2], axis=(1, 2)),
    "s:",
    color=RED,
    label="located, median",
)
left.plot(
    speeds, by_speed[:, 0].max(axis=(1, 2)), "^-", color=BLACK, label="detected, worst"
)
left.plot(
    speeds,
    np.median(by_speed[:, 0], axis=(1, 2)),
    "o-",
    color=BLUE,
    label="detected, median",
)
left.set(
    title=f"{seconds:g} s, {noise_percent:g} % noise",
    xlabel="speed (km/h)",
    ylim=(0, depths[-1]),
)
left.set_ylabel("depth on the body (mm)")
left.legend(loc="upper right")
for factor, colour in (5, ORANGE), (1, BLUE), (1 / 5, GREEN):
    noise = factor * noise_percent
    medians = np.array(
        [np.median(smallest(v=variance(noise, t))[:, body], axis=(1, 2)) for t in times]
    )
    right.semilogx(times, medians[:, 0], color=colour, label=f"{noise:g} % noise")
    right.semilogx(times, medians[:, 2], ":", color=colour)
right.set(title=f"{speed_km_h:g} km/h", xlabel="record length (s)")
right.legend()
chapter.show(
    fig,
    "speed_time_noise",
    alt="Speed hardly helps detection, but helps locating. Both gain slowly with the "
    "record's length and the noise.",
    caption="The depth on the body (a) against speed and (b) against the record's length, at the median "
    "place. Solid lines: detected. Dotted lines: located. The noise is held the "
    "same at all speeds, which flatters high speed: on real track it grows.",
)
for speed, (found, _, placed) in (40, by_speed[0]), (300, by_speed[-1]):
    chapter.keep(f"detected_at_{speed}", in_words(np.median(found)), "mm", digits=2)
    chapter.keep(f"located_at_{speed}", in_words(np.median(placed)), "mm", digits=2)
chapter.text("""
Speed hardly matters for detection: the median depth is {{detected_at_40}} at 40 km/h and {{detected_at_300}}
at 300 km/h. It matters for locating, because inertia lets the far rings see the crack. That depth goes from
{{located_at_40}} to {{located_at_300}}. The detectable depth falls only as the sixth root of the record's
length, so halving it takes a record about 64 times as long.
""")

# %% [markdown]
# ### Where a longer record stops helping
#
# The curves of [Figure 6](#figure-speed_time_noise) keep falling only because random noise averages out. A
# second harmonic that the *sound* wheelset makes does not. An eccentric wheel
# [makes one](15_on_the_track.ipynb). So does the gauge's own circuit: a quarter bridge with a gauge factor of
# 2 reads
#
# $$
# \frac{\varepsilon_{xx}}{1 + \varepsilon_{xx}} \approx \varepsilon_{xx} - \varepsilon_{xx}^2 ,
# $$
#
# and the first harmonic then brings a second one with $|z| = |Y_1|/2$. Let $u$ be the size of all such
# errors, after any correction. As a rough rule it adds to the noise, $v \to v + u^2$, so recording longer
# than $2\sigma_\text{rel}^2/u^2$ samples gains little.

# %%
bridge = abs(slow.uncracked).mean() / 2
useful_seconds = 2 * (noise_percent / 100 / bridge) ** 2 / rate_hz
print(
    f"A quarter bridge gives {bridge:.3%}: as much as the noise of {useful_seconds:.0f} s."
)

# %% tags=["hide-input"]
chapter.keep("bridge_harmonic", 100 * bridge, "%", digits=2)
chapter.keep("useful_seconds", useful_seconds, "s", digits=2)
leftovers = {
    "1 % from an eccentric wheel, uncorrected": 1e-2,
    "the same, 90 % removed": 1e-3,
    "the same, 99 % removed": 1e-4,
    "a quarter bridge, uncorrected": bridge,
    "the same, 90 % removed ": bridge / 10,
}
limits = [np.median(smallest(v=u**2)[0, body]) for u in leftovers.values()]
chapter.table(
    {
        "Systematic second harmonic": [name.strip() for name in leftovers],
        "size (µm/m)": [f"{u * first.mean():.2g}" for u in leftovers.values()],
        "detected, median (mm)": [in_words(limit) for limit in limits],
    },
    "systematic_limits",
    digits=2,
    caption="The depth on the body that even an endless record could detect, by that rough rule. The "
    "wheel's 1 % is an example, not a measurement.",
)
chapter.keep("bridge_limit", in_words(limits[3]), "mm", digits=2)
chapter.text("""
After {{useful_seconds}} of recording, the distortion of an ordinary quarter bridge is as large as the
remaining noise. However long we record, it keeps the median detectable depth at {{bridge_limit}}. The steady
method cannot tell such a harmonic from a crack's, so a long record of a sound axle raises the alarm.
There are three remedies. State $u$ as `floor_ppm`. Or subtract
[a baseline](../book/reference/recordings.md#baseline), a recording of the same wheelset when it was sound;
what counts then is how well it repeats. Or use [the method for the track](15_on_the_track.ipynb), which is
blind to the wheels and allows for the bridges.
""")

# %% [markdown]
# ## What the model neglects
#
# - **Press fit and hub stiffness.** A real hub clamps its seat and shares its load. Our wheel is a mass
#   on one section, so the figures for the seats are only a guide.
# - **Flexible wheels, track and suspension.** They lower the resonances, perhaps into the range of
#   $2\omega$. The far signal would then be larger, and much harder to predict.
# - **Gyroscopic and Coriolis terms.** They split each resonance in two. That alters the inertial part of
#   the signal, most of all at high speed.
# - **Torque** from brakes and motors. It shears the crack's faces and makes them rub.
# - **Residual stress and real closure.** A rolled surface is in compression, and may hold a shallow crack
#   shut all the way round. It then gives *no* second harmonic.
# - **Fillets.** Square shoulders are meshed as 45° chamfers. The stress peak in a real fillet, where
#   cracks like to start, is not resolved.
#
# A load that varies, along the axle and in time, is [the next chapter's subject](15_on_the_track.ipynb).
#
# ## Try it
#
# Find the noise and the record that would reveal a 10 mm crack anywhere between the outer rings. Then try
# to see into a wheel seat.

# %% tags=["hide-input"]
chapter.live(
    draw_smallest,
    alt="The smallest crack that is detected, ranged and located along the axle.",
    caption="The smallest crack under a steady load, for your speed, noise and record.",
    speed=IntSlider(speed_km_h, min=40, max=300, step=10, description="speed (km/h)"),
    noise=FloatLogSlider(noise_percent, min=-1, max=1.3, description="noise (%)"),
    seconds=FloatLogSlider(seconds, min=0, max=4, description="record length (s)"),
)

# %% [markdown]
# ## Check
#
# First the shortcut in speed. Solve directly at 200 km/h for a crack midway between two rings, where inertia
# matters most, and compare. Then compare our detectable depths with the library's own.

# %%
crack = Crack(x_mm=1138, depth_mm=30, angle_deg=40)
point = [
    np.interp(1.138, slow.x, range(len(slow.x))),
    depth_index(30),
    40 / 360 * slow.shape[2],
]
blend = at_speed(200, ratios(np.array(point)))
y = simulate(wheelset, wheelset.frequency_at(200), crack).strain
direct = y[2] / abs(y[1])
blend_error = np.linalg.norm(blend - direct) / np.linalg.norm(direct)

plan = sensitivity(wheelset, wheelset.frequency_at(40), noise_percent=2, samples=120_000)
theirs = np.median(plan.depth_map()[on_the_body(plan.x_mm)])
ours = np.median(smallest(40, 2 * 0.02**2 / 120_000)[0, body])

# %% tags=["hide-input"]
chapter.check(
    "error_of_the_blend",
    blend_error,
    below=0.03,
    what="the second harmonics by equation (2) against a direct solution, as a share of it",
)
chapter.check(
    "difference_in_detected_depth",
    ours / theirs - 1,
    below=0.02,
    what="our median detectable depth against the library's, as a share of it",
)

# %% [markdown]
# Last, the whole chain: time signals at about 40 km/h with a drifting speed, then tracking, test and
# posterior.


# %%
def verdict(crack):
    response = simulate(wheelset, wheelset.frequency_at(40), crack)
    signals = response.record(
        seconds=seconds, rate_hz=rate_hz, noise_percent=noise_percent, speed_drift=0.02
    )
    return identify(wheelset, signals)


cracks = {
    "near a ring": Crack(x_mm=925, depth_mm=30, angle_deg=40),
    "between rings": crack,
    "in a wheel seat": Crack(x_mm=441.5, depth_mm=30, angle_deg=40),
}
results = [verdict(one) for one in cracks.values()]


# %% tags=["hide-input"]
def span(result, key):
    if result.verdict != "crack":
        return "–"
    low, high = result.interval[key]
    return f"{np.floor(low):.0f} to {np.ceil(high):.0f}"


chapter.table(
    {
        "A crack 30 mm deep": [
            f"{name}, x = {one.x_mm:g} mm" for name, one in cracks.items()
        ],
        "verdict": [result.verdict for result in results],
        "x (mm)": [span(result, "x_mm") for result in results],
        "depth (mm)": [span(result, "depth_mm") for result in results],
    },
    "verdicts",
    caption="Verdicts and 95 % intervals. One that reaches across the ring at 985 mm spans "
    "the crack and its mirror image. These signals come from the search's own model, "
    "so they test the chain and not the model.",
)

# %% [markdown]
# ## What to remember
#
# - At railway speeds the second harmonic is nearly static. It dies out within about a diameter of the
#   crack, so the gauges' spacing decides what is detected, and speed hardly helps detection.
# - Twelve gauges can detect a crack on the body. They are often unsure on which side of a ring it is, and
#   all but blind to the seats and journals.
# - The signal is a fraction of a microstrain. Systematic harmonics, not noise, set the limit of a long
#   record.
# - So the method might watch the body between workshop inspections. It cannot replace them, and it has
#   not been tried here on a real axle.
#
# ## Exercises
#
# **1.** At what speed does the second harmonic meet the first bending resonance? And the fourth harmonic?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The second meets it beyond any train in service. The fourth meets it at the speed of a fast train, and
# then reaches every gauge. But that is in a narrow band of speed, and its size depends on a damping and a
# resonance that we hardly know. This chapter does not count on it.
#
# </details>

# %% tags=["solution"]
for p in 2, 4:
    print(f"harmonic {p}: {slow.bending_hz[0] / p / wheelset.frequency_at(1):.0f} km/h")

# %% [markdown]
# **2.** The rings are about 305 mm apart. You may double their number or record 64 times as long. Use
# [Figure 5](#figure-smallest_crack) to guess what each does for a crack midway between two of the present
# rings.

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The long record halves the depth, if no systematic harmonic gets in the way. New rings put a dip where
# each peak is now, and leave the new worst places only 76 mm from a ring: read the curve there. The gain
# is similar, but it comes from a stronger signal, so it also holds against systematic errors.
#
# </details>

# %% tags=["solution"]
now, longer = (np.median(smallest(v=variance() / n)[0], axis=1) for n in (1, 64))
print(f"midway, now: {np.interp(1138, positions, now):.0f} mm")
print(f"64 times as long: {np.interp(1138, positions, longer):.0f} mm")
print(f"76 mm from a ring: {np.interp(985 + 76, positions, now):.0f} mm")
