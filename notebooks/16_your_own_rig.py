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
# # Your own rig: a bar, a shaker and five accelerometers
#
# Few readers have a wheelset. Many have a steel bar, a vice and a shaker, and the cracked cantilever is the
# usual experiment of this field ([Dimarogonas, 1996](../book/bibliography.md#dimarogonas1996), reviews its
# early years). It holds one trap: **a shaker makes a second harmonic of its own, often larger than the
# crack's. How can we tell the two apart?**
#
# You will learn
#
# - how to build the rig and describe it to the library;
# - why the shaker's harmonic can be removed without being measured;
# - at what frequency to drive, and why the obvious choice is a poor one.
#
# Everything here is simulated. We have not built this rig, and the advice on building it is untried.

# %% tags=["parameters"]
frequency_hz = 410  # of the shaker
crack_x_mm = 150  # from the clamp
depth_mm = 4  # of the crack
noise_percent = 0.5  # of each sensor's RMS reading
distortion_percent = 1  # the shaker's second harmonic over its first
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(frequency_hz=frequency_hz, between=(100, 600))
allow(crack_x_mm=crack_x_mm, between=(30, 300))
allow(depth_mm=depth_mm, between=(1, 7))
allow(noise_percent=noise_percent, between=(0.05, 2))
allow(distortion_percent=distortion_percent, between=(0, 5))

# %% [markdown]
# ## Set it up
#
# We start from the built-in `cantilever`, and give it a real bar's width and material. Each keyword is a key
# of [a model file](../book/reference/models.md#a-beam).

# %%
from dataclasses import replace

import numpy as np

import hotr_core as hotr
import hotr_field

rig = hotr.load_model(
    "cantilever",  # 400 mm long and 20 mm high, with an accelerometer every 80 mm
    thickness_mm=30,
    material={"youngs_modulus_gpa": 210, "poisson_ratio": 0.3, "density_kg_m3": 7850},
    force_n=100,
    force_x_mm=60,
    elements=[100, 10],
    cracks="resolved",
)
crack = hotr.Crack(x_mm=crack_x_mm, depth_mm=depth_mm)

natural_hz = hotr.natural_frequencies(rig, 3)
print("Natural frequencies in Hz:", natural_hz.round(1))

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, FloatSlider

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, GREY, RED, WIDTH

chapter = Chapter(
    output_dir,
    frequency_hz=frequency_hz,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    noise_percent=noise_percent,
    distortion_percent=distortion_percent,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.keep("first_frequency", natural_hz[0], "Hz")
chapter.keep("second_frequency", natural_hz[1], "Hz")
chapter.show(
    hotr.draw_model(rig),
    "rig",
    alt="A slender bar clamped at its left end, with a force near the clamp and five sensors along it.",
    caption="The rig, to scale. The shaker pushes near the clamp, and the crack will be in the top face.",
    letters=False,
)

# %% [markdown]
# To build the rig of [Figure 1](#figure-rig):
#
# - **The bar** is wider than it is high, so that its sideways modes have other frequencies.
# - **The clamp** is heavy, and bolted hard. One that yields lowers the frequencies. One that rocks or slips
#   is a breathing crack of its own.
# - **The crack** is grown by fatigue from a shallow notch, and faces up. *A saw cut never closes, so it makes
#   no harmonic.*
# - **The shaker** pushes through a thin rod on the centre line, near the clamp, where the bar moves little.
#   It gives one steady sine.
# - **The sensors** are light, four or more, and read positive upwards. Strain gauges, a vibrometer and
#   displacement probes may be [mixed in](../book/reference/models.md).
# - **The recorder** samples all channels at the same instants, at ten times the drive frequency or more,
#   through an anti-aliasing filter.
#
# You need no force sensor, and the sensors' gains need be right to only a few percent. But **tap the bar
# first**, with the shaker off it, and compare the natural frequencies with those printed above. The verdict
# assumes that they agree to about 0.5 %. If they do not, stiffen the clamp, then adjust `youngs_modulus_gpa`.
#
# ## The shaker's own harmonic
#
# No shaker gives a pure sine. Record a *sound* bar under one, and test its second harmonic against the noise,
# as we did [for an axle](11_how_sure.ipynb).

# %%
from hotr_field.verdict import p_value

sampling = {"seconds": 2, "rate_hz": 25.6 * frequency_hz, "noise_percent": noise_percent}
sound = hotr.simulate(rig, frequency_hz).record(
    distortion_percent=distortion_percent, **sampling
)
seen = hotr_field.measure(rig, sound)

print(
    "Second over first, in %:",
    (100 * abs(seen.values[2] / seen.values[1])).round(1),
)
print("More than noise?", p_value(seen.values[2], seen.noise[2]) < 0.01)

# %% [markdown]
# That test cries "crack" at a sound bar. What saves us is that the two harmonics enter the bar *at different
# places*. The crack's is made at the crack. The shaker's comes in with the load, so its pattern over the
# sensors is simply the sound bar's response to that load at $2\omega$. Call that response $U$. Then
#
# $$
# Y_2 = d_2\, U + Y_2^\text{crack} + \text{noise} , \tag{1}
# $$
#
# where the distortion $d_2$ is one complex number that we do not know. Whatever it is, it drops out of the
# part of equation (1) that is orthogonal to $U$:
#
# $$
# Y_\perp = Y_2 - U\, \frac{U^* Y_2}{U^* U} . \tag{2}
# $$
#
# The price is that equation (2) also removes as much of the crack's harmonic as looks like $U$. How much is
# left? Try our drive frequency, and a low one.


# %%
def patterns(hz):
    """The second harmonic of the shaker and of the crack, at each sensor."""
    return hotr.simulate(rig, 2 * hz).readings[1], hotr.simulate(rig, hz, crack).readings[2]


def share_left(U, Y):
    return np.linalg.norm(Y - U * np.vdot(U, Y) / np.vdot(U, U)) / np.linalg.norm(Y)


both = {hz: patterns(hz) for hz in (45, frequency_hz)}
for hz, (U, Y) in both.items():
    print(f"At {hz} Hz, {share_left(U, Y):.1%} of the crack's harmonic is left.")
print(f"Of the sound bar's, {share_left(U, seen.values[2]):.1%} is left.")

# %% tags=["hide-input"]
places = [gauge.x_mm for gauge in rig.gauges]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
for ax, (hz, (U, Y)) in zip(axes, both.items(), strict=False):
    turn = 1 / Y[abs(Y).argmax()]
    ax.plot(places, (Y * turn).real, "o-", color=RED, label="crack")
    fitted = U * np.vdot(U, Y) / np.vdot(U, U)
    ax.plot(
        places, (fitted * turn).real, "s--", color=BLUE, label="shaker, scaled to fit it"
    )
    ax.axvline(crack_x_mm, color=GREY, lw=1, ls=":")
    ax.set(title=f"Driven at {hz:g} Hz", xlabel="$x$ (mm)", xlim=(0, 410))
axes[0].set_ylabel("second harmonic (scaled)")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "patterns",
    alt="The second harmonic at five sensors, from the crack and from the shaker. At the low frequency "
    "the two curves nearly coincide. At the high one they differ more.",
    caption="The two patterns at the five accelerometers. The dotted line marks the crack. Only the "
    "difference between the curves can reveal it.",
)
chapter.keep("left_at_45_hz", 100 * share_left(*both[45]), "%", digits=3)
chapter.keep("left_at_drive", 100 * share_left(*both[frequency_hz]), "%", digits=3)
chapter.text(r"""
At 45 Hz the second harmonic is just below the first natural frequency, {{first_frequency}}. Whatever pushes
the bar there, it answers with its first mode. So the curves of [Figure 2](#figure-patterns)(a) nearly
coincide, and only {{left_at_45_hz}} of the crack's harmonic is left. In (b), {{left_at_drive}} is left.
""")

# %% [markdown]
# ## At what frequency to drive it
#
# [The oscillator](01_oscillator.ipynb) taught us that the second harmonic peaks when the drive is at half of
# a natural frequency. Sweep the drive to see those peaks. For speed, the two sweeps of this section use
# cracks on the mesh, whose harmonics are somewhat weaker.

# %%
quick = replace(rig, cracks="mesh")
sweep = hotr_field.frequency_response(quick, 30, 600, crack, points=39)

ratio = np.linalg.norm(sweep.readings[:, 2], axis=1) / np.linalg.norm(
    sweep.readings[:, 1], axis=1
)
print(
    f"The second harmonic stands out most at {sweep.frequencies_hz[ratio.argmax()]:.0f} Hz."
)

# %% tags=["hide-input"]
chapter.show(
    hotr_field.draw_response(sweep),
    "response",
    alt="The first and second harmonics at five sensors against the drive frequency, with their "
    "transmissibilities and the largest Floquet multiplier. The second harmonic peaks at each natural "
    "frequency and at half of it.",
    caption="The cracked bar under a pure sine, every 15 Hz. The second harmonic peaks at the first "
    "natural frequency, and at half of the first and of the second.",
    letters=False,
)

# %% [markdown]
# The peaks of [Figure 3](#figure-response) are the obvious choice, and under a pure sine they are the best.
# But a resonance amplifies the shaker's harmonic as much as the crack's, and gives both the shape of one
# mode. `sensitivity` allows for that. It gives the chance of finding a crack of our depth at a random place.

# %%
drives = [25, 40, 52, 70, 90, 130, 160, 190, 240, 280, 310, 325, 345, 370, 410, 480, 560]
plan = {"noise_percent": noise_percent, "samples": len(sound.samples)}
chance = {
    percent: [
        hotr_field.sensitivity(quick, hz, distortion_percent=percent, **plan).probability(
            depth_mm
        )
        for hz in drives
    ]
    for percent in (0.1, 1, 5)
}
for hz in (52, 325, 410):
    print(f"{hz} Hz, with 1 % of distortion: {chance[1][drives.index(hz)]:.0%}")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3.3))
for (percent, values), colour in zip(chance.items(), (BLUE, BLACK, RED), strict=True):
    ax.plot(drives, 100 * np.array(values), ".-", color=colour, label=f"{percent:g} %")
for hz, label in zip(
    natural_hz[[0, 0, 1]] / [2, 1, 2], ["$f_1/2$", "$f_1$", "$f_2/2$"], strict=True
):
    ax.axvline(hz, color=GREY, lw=1, ls=":")
    ax.text(hz, 102, label, ha="center", va="bottom")
ax.set(
    xlabel="drive frequency (Hz)", ylabel="cracks found (%)", ylim=(0, 100), xlim=(0, 580)
)
ax.legend(title="distortion", loc="lower right")
chapter.show(
    fig,
    "chance",
    alt="The share of cracks found against the drive frequency, for three levels of distortion. It is low "
    "at low frequencies, dips at half of each natural frequency, and is high elsewhere.",
    caption=f"The chance of finding a crack {depth_mm:g} mm deep, with {noise_percent:g} % of noise. $f_1$ "
    "and $f_2$ are the natural frequencies. It never reaches 100 %: near the free end the bar hardly "
    "bends, and a crack there hardly opens.",
)

# %% [markdown]
# The dips of [Figure 4](#figure-chance) are just where the harmonic is largest. More distortion hurts
# although equation (2) removes it, because the model knows $U$ only to a percent or two, and that share leaks
# past. So:
#
# 1. **Drive above the first natural frequency, and put $2\omega$ well between two others.**
# 2. Stay some 10 % away from every natural frequency, and from half of each.
# 3. Avoid twice a natural frequency, and the sum of two. There a breathing crack can make the motion
#    [unstable](03_harmonic_balance.ipynb), in bands too narrow for our sweep. `frequency_response` finds them
#    if you leave out `points`.
# 4. Avoid multiples of the mains frequency, for the drive and for twice it.
# 5. Drive hard enough to open the crack, and no harder than the shaker does cleanly. Our crack opens under
#    any load, but a real one may be held shut by residual stress.
#
# ## Run the test
#
# Now the cracked bar. We write its recording as a recorder would, in units of $g$. The columns are matched to
# the sensors by name. The bar is simulated by the very model that seeks the crack, so this is the best case;
# exercises 2 and 3 spoil the model.

# %%
import tempfile
from pathlib import Path

response = hotr.simulate(rig, frequency_hz, crack)
recording = response.record(distortion_percent=distortion_percent, **sampling)

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "bar.csv"
    header = "time (s)," + ",".join(f"{name} (g)" for name in rig.names)
    rows = np.column_stack([recording.time, recording.samples / 9.80665])
    np.savetxt(path, rows, "%.8f", ",", header=header, comments="")
    found = hotr_field.identify(rig, path)

print("Sound bar:  ", hotr_field.identify(rig, sound))
print("Cracked bar:", found)
for key, (low, high) in (found.interval or {}).items():
    print(f"  {key}: {low:.1f} to {high:.1f}")

# %% tags=["hide-input"]
chapter.keep(
    "largest_acceleration", abs(response.readings[1]).max() / 9.80665, "g", digits=2
)
chapter.keep("peak_strain", 1e6 * response.peak_strain, "µm/m", digits=2)
chapter.keep("fitted_distortion", found.distortion_percent or 0.0, "%", digits=2)
chapter.show(
    hotr_field.draw_verdict(rig, found),
    "verdict",
    alt="The outline of the bar, and below it the probability of the crack's position along it.",
    caption=f"The verdict. The true crack is at {crack_x_mm:g} mm, and {depth_mm:g} mm deep.",
    letters=False,
)
chapter.text(r"""
The verdict of [Figure 5](#figure-verdict) also measures the shaker: it puts {{fitted_distortion}} down to
distortion. The depth is less sure than the place, since the model's error and a partial closure both change
the harmonic's size. The bar moves with up to {{largest_acceleration}}, and is strained by
{{peak_strain}} at most.
""")

# %% [markdown]
# From a shell, with your rig in a model file, the same is `hotr identify rig.toml bar.csv --report bar.html`.
# If the whole clamp sits on a shaker table, give `clamp_acceleration_m_s2` in place of the force.
# `place_gauges` proposes better places for the sensors.
#
# Test the bar *before* you crack it. If a sound bar gets any verdict but "no crack found", the rig has a
# nonlinearity of its own, or the model is off. A crack between the clamp and the shaker is the hardest to
# find, since its pattern is so like the shaker's. [The calibration](../book/calibration.md#on-a-rig) counts
# false alarms and coverage on such a rig.
#
# ## Try it
#
# Move the crack towards the clamp, then towards the free end. Then spoil the shaker.


# %% tags=["hide-input"]
def draw_trial(x_mm, depth, distortion):
    moved = hotr.simulate(rig, frequency_hz, hotr.Crack(x_mm=x_mm, depth_mm=depth))
    result = hotr_field.identify(
        rig, moved.record(distortion_percent=distortion, **sampling)
    )
    return hotr_field.draw_verdict(rig, result)


chapter.live(
    draw_trial,
    alt="The outline of the bar, and below it the verdict for the chosen crack and shaker.",
    caption="The verdict for your crack and your shaker.",
    x_mm=FloatSlider(250, min=10, max=390, step=10, description="place (mm)"),
    depth=FloatSlider(3, min=1, max=7, step=0.5, description="depth (mm)"),
    distortion=FloatLogSlider(1, min=-1, max=1, step=0.25, description="distortion (%)"),
)

# %% [markdown]
# ## Check
#
# All of this rests on $U$, so compare it with beam theory. A slender cantilever's response to a force is a
# sum over its modes, each of which is known in closed form. That theory has no shear and no rotary inertia,
# so we compare at 200 Hz, where they matter little.

# %%
from scipy.optimize import brentq

length, height, width = 0.4, 0.02, 0.03
x = np.array([rig.force_x_mm, *(gauge.x_mm for gauge in rig.gauges)]) / 1e3
omega, bar_mass = 2 * np.pi * 200, 7850 * length * height * width

theory = np.zeros(len(rig.gauges))
for j in range(8):
    root = brentq(lambda r: np.cos(r) * np.cosh(r) + 1, j * np.pi, (j + 1) * np.pi)
    s, mix = (
        root * x / length,
        (np.cosh(root) + np.cos(root)) / (np.sinh(root) + np.sin(root)),
    )
    mode = np.cosh(s) - np.cos(s) - mix * (np.sinh(s) - np.sin(s))
    omega_j = (root / length) ** 2 * height * np.sqrt(210e9 / 7850 / 12)
    theory += (
        omega**2 * rig.force_n * mode[0] * mode[1:] / bar_mass / (omega_j**2 - omega**2)
    )

ours = hotr.simulate(rig, 200).readings[1]
error = np.linalg.norm(ours - theory) / np.linalg.norm(theory)
print(f"The accelerations differ by {error:.1%}.")

# %% tags=["hide-input"]
chapter.check(
    "difference_from_beam_theory",
    100 * error,
    below=5,
    unit="%",
    what="the sound bar's five accelerations at 200 Hz, against Euler–Bernoulli theory",
)

# %% [markdown]
# ## What to remember
#
# - A shaker's second harmonic enters where the load does, so its pattern is known and can be projected out.
#   That costs one sensor, and the part of the crack's harmonic that looks the same.
# - The best frequency is not where the harmonic is largest, but where the two patterns differ most.
# - Check the model with a tap, and the rig with a sound bar, before you believe a crack.
#
# For a part that is no beam, go on to [any structure](17_any_structure.ipynb).
#
# ## Exercises
#
# **1.** You own a single accelerometer. Can you find the crack? With two?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# With one, $Y_2$ is a single number, and some $d_2$ explains any number: equation (2) leaves nothing. The
# verdict says so. Two leave one combination, which can detect a crack but can hardly place it.
#
# </details>

# %% tags=["solution"]
for gauges in (rig.gauges[-1:], rig.gauges[::4]):
    few = hotr_field.identify(replace(quick, gauges=gauges), recording)
    print(f"{len(gauges)}: {few.verdict}.", few.misfit or few.warnings[0])

# %% [markdown]
# **2.** You skip the tap test, and the sound bar's natural frequencies are 1, 3 or 6 % below the model's.
# What are the verdicts?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Frequencies go as $\sqrt{E}$, so soften the true bar. A small error is allowed for. With a large one the
# model's $U$ is so wrong that distortion leaks past equation (2), and the test fires. The checks of the fit
# catch some of these, but not all: a sound bar can be called cracked.
#
# </details>

# %% tags=["solution"]
for percent in (1, 3, 6):
    soft = replace(rig.material, youngs_modulus_gpa=210 * (1 - percent / 100) ** 2)
    bar = hotr.simulate(replace(rig, material=soft), frequency_hz)
    test = bar.record(distortion_percent=distortion_percent, **sampling)
    print(f"{percent} % low: {hotr_field.identify(rig, test).verdict}")

# %% [markdown]
# **3.** Let the true bar have twice as many elements as the model, which lowers its natural frequencies by
# 0.6 %. Do the intervals still hold the crack?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Not with the chapter's own values. The crack is still found, and near its place, but the intervals are too
# narrow. At 410 Hz the fourth sensor is close to a node of the second harmonic, where a small error of the
# model changes the reading by much more than is allowed for. Repeat a test at a second frequency before you
# trust its last millimetres.
#
# </details>

# %% tags=["solution"]
finer = hotr.simulate(replace(rig, elements=(200, 10)), frequency_hz, crack)
off = hotr_field.identify(
    rig, finer.record(distortion_percent=distortion_percent, **sampling)
)
print(f"True: {crack}. {off}")
for key, (low, high) in (off.interval or {}).items():
    print(f"  {key}: {low:.1f} to {high:.1f}")
