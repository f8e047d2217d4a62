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
# early years). It holds three traps. A crack that is not shaken hard enough does not breathe. A shaker makes
# a second harmonic of its own. And no clamp is rigid. **How do we build a rig that works all the same?**
#
# You will learn
#
# - which way to mount the bar, how hard to shake it, and why a saw cut will not do;
# - why the shaker's harmonic can be removed without being measured;
# - at what frequency to drive, and why the obvious choice is a poor one;
# - how to fit the model to a tap test.
#
# Everything here is simulated. We have not built this rig, and the advice on building it is untried.

# %% tags=["parameters"]
frequency_hz = 85  # of the shaker
crack_x_mm = 150  # from the clamp
depth_mm = 4  # of the crack
closure_mpa = 5  # the tension that it takes to open the crack; an assumption
noise_percent = 0.5  # of each sensor's RMS reading
distortion_percent = 1  # the shaker's second harmonic over its first
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(frequency_hz=frequency_hz, between=(70, 600))
allow(crack_x_mm=crack_x_mm, between=(30, 300))
allow(closure_mpa=closure_mpa, between=(1, 20))
allow(depth_mm=depth_mm, between=(2, 7))
allow(noise_percent=noise_percent, between=(0.05, 2))
allow(distortion_percent=distortion_percent, between=(0.2, 5))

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
    force_x_mm=400,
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
from hotr_book.figures import BLACK, BLUE, GREEN, GREY, RED, WIDTH

chapter = Chapter(
    output_dir,
    frequency_hz=frequency_hz,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    closure_mpa=closure_mpa,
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
    alt="A slender bar clamped at its left end, with a force at its free end and five sensors along it.",
    caption="The rig's model, to scale. The shaker pushes at the free end, and the crack will be in the face "
    "that is drawn on top. The real bar stands upright.",
    letters=False,
)

# %% [markdown]
# ## Make the crack breathe
#
# A crack gives a second harmonic only if the stress across it changes sign.
# [A static stress](19_crack_closure.ipynb) that is larger than the shaker's keeps it open or shut, and it is
# then silent. Three things can do that on a rig.
#
# - **The bar's own weight.** A horizontal cantilever sags, and that pulls a crack in its top face open. One
#   in its bottom face is pressed shut just as hard. In an upright bar the weight bends nothing.
# - **Closure.** A fatigue crack is often pressed shut by the metal that yielded as it grew, or by residual
#   stress. We know no value for your bar, so `closure_mpa` is an example.
# - **A gap.** The faces of a saw cut are some tenths of a millimetre apart.
#
# Find the stress that the shaker makes at the crack, and then follow the second harmonic as that is raised.

# %%
from hotr_core.crack import crack_problem
from hotr_core.response import harmonic_balance

quick = replace(rig, cracks="mesh")  # faster, with somewhat weaker harmonics
probe = replace(quick, gauges=[hotr.Gauge(name="at the crack", x_mm=crack_x_mm)])


def stress_mpa(hz):
    """The amplitude of the sound bar's stress at the crack's place, under 100 N."""
    return 210e3 * abs(hotr.simulate(probe, hz).strain[1, 0])


def second_over_first(problem, factor):
    """Of all sensors, in percent, when the shaker's force is multiplied by a factor."""
    louder = replace(problem, force=factor * problem.force, sound=factor * problem.sound)
    readings = louder.readings(harmonic_balance(louder))
    return 100 * np.linalg.norm(readings[2]) / np.linalg.norm(readings[1])


fatigue_crack = replace(crack, preload_mpa=-closure_mpa)
mountings = {
    "upright, ideal crack": (quick, crack),
    "horizontal, ideal crack": (replace(quick, gravity=True), crack),
    "upright, with closure": (quick, fatigue_crack),
    "a saw cut 0.3 mm wide": (quick, replace(crack, gap_um=300)),
}
stresses, per_100_n = np.geomspace(0.1, 100, 46), stress_mpa(frequency_hz)
ratios = {}
for name, (mounted, its_crack) in mountings.items():
    problem = crack_problem(mounted, frequency_hz, its_crack)
    ratios[name] = [second_over_first(problem, each / per_100_n) for each in stresses]

force_n = 100 * 4 * closure_mpa / per_100_n
print(f"100 N gives {per_100_n:.1f} MPa, so {4 * closure_mpa:g} MPa takes {force_n:.0f} N.")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3))
for (name, values), colour in zip(ratios.items(), (BLACK, BLUE, RED, GREEN), strict=True):
    ax.semilogx(stresses, values, color=colour, label=name)
ax.axvline(4 * closure_mpa, color=GREY, lw=1, ls=":")
ax.set(xlabel="the shaker's stress at the crack (MPa)", ylabel="second over first (%)")
fig.legend(loc="outside upper center", ncols=2)
chapter.show(
    fig,
    "breathing",
    alt="The second harmonic's share against the stress. For an ideal crack in an upright bar it is "
    "constant. With weight or closure it is zero up to a threshold, and then rises to that constant. For a "
    "saw cut it stays zero.",
    caption="How hard the bar must be shaken. The dotted line is at four times the closure stress.",
    letters=False,
)
chapter.keep("force", force_n, "N", digits=2)
chapter.text(r"""
Each curve of [Figure 2](#figure-breathing) is zero until the shaker's stress passes the static one. At four
times that, some nine tenths of the signal is there, and we drive with the {{force}} that this takes. **The
saw cut never makes a harmonic**: the bar would yield before its faces touched.

The same curve is how to set a real rig, whose closure you do not know. Raise the force in steps, and go on
until the second harmonic over the first stops rising.
""")

# %% [markdown]
# The library warns you of a rig that cannot work. Here is a tempting one: the bar lies flat, and the shaker
# stands near the clamp, where it need hardly move.

# %%
flat = replace(quick, gravity=True, force_x_mm=60)
print(*hotr.simulate(flat, 410, hotr.Crack(x_mm=150, depth_mm=4)).warnings, sep="\n")

# %% [markdown]
# So, to build the rig of [Figure 1](#figure-rig):
#
# - **The bar stands upright**, or hangs, and is shaken horizontally. Its weight then adds only some 0.02 MPa.
#   It is wider than it is thick, so that its sideways modes have other frequencies. If it has to lie flat,
#   give its model `gravity = true`.
# - **The clamp** is heavy, and bolted hard. One that rocks or slips is a breathing crack of its own.
# - **The crack** is grown by fatigue from a shallow notch. Finish at a low load, which leaves less closure.
#   Then mill off the layer that holds the notch, so that the whole depth can close.
# - **The shaker** pushes through a thin rod at the free end, where a newton bends the bar most. It gives one
#   steady sine. Stay well below the stress at which you grew the crack, or it will grow during the test.
# - **The sensors** are light, four or more, and read positive towards the cracked face. Strain gauges, a
#   vibrometer and displacement probes may be [mixed in](../book/reference/models.md). Their gains need be
#   right to only a few percent, and you need no force sensor.
# - **The recorder** samples all channels at the same instants, at ten times the drive frequency or more,
#   through an anti-aliasing filter.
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
the bar there, it answers with its first mode. So the curves of [Figure 3](#figure-patterns)(a) nearly
coincide, and only {{left_at_45_hz}} of the crack's harmonic is left. In (b), {{left_at_drive}} is left.
""")

# %% [markdown]
# ## At what frequency to drive it
#
# [The oscillator](01_oscillator.ipynb) taught us that the second harmonic peaks when the drive is at half of
# a natural frequency. Sweep the drive to see those peaks.

# %%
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
# The peaks of [Figure 4](#figure-response) are the obvious choice, and under a pure sine they are the best.
# But a resonance amplifies the shaker's harmonic as much as the crack's, and gives both the shape of one
# mode. `sensitivity` allows for that. It gives the probability of detection for an ideal crack of our depth,
# at a random place.

# %%
drives = [25, 40, 52, 70, 85, 130, 190, 280, 325, 370, 410, 480, 560]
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
for hz in (52, 85, 325, 410):
    found, stress = chance[1][drives.index(hz)], stress_mpa(hz)
    print(f"{hz} Hz: {found:.0%} found at 1 % of distortion; 100 N gives {stress:.1f} MPa")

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
    xlabel="drive frequency (Hz)",
    ylabel="probability of detection (%)",
    ylim=(0, 100),
    xlim=(0, 580),
)
ax.legend(title="distortion", loc="lower right")
chapter.show(
    fig,
    "chance",
    alt="The share of cracks found against the drive frequency, for three levels of distortion. It "
    "dips at half of each natural frequency, and is high elsewhere.",
    caption=f"The probability of detecting a crack {depth_mm:g} mm deep, in {noise_percent:g} % of noise. "
    "$f_1$ and $f_2$ are the natural frequencies. Most misses are near the free end, where the bar hardly "
    "bends, and a crack there hardly opens.",
)

# %% [markdown]
# The dips of [Figure 5](#figure-chance) are just where the harmonic is largest. More distortion hurts
# although equation (2) removes it, because the model knows $U$ only to a percent or two, and that share leaks
# past. So:
#
# 1. **Drive about a fifth below the first natural frequency.** Then $2\omega$ lies well between two others,
#    and a small shaker makes a large stress. Higher frequencies detect as well, but take far more force.
# 2. Stay some 10 % away from every natural frequency, and from half of each.
# 3. Avoid twice a natural frequency, and the sum of two. There a breathing crack can make the motion
#    [unstable](03_harmonic_balance.ipynb), in bands too narrow for our sweep. `frequency_response` finds them
#    if you leave out `points`.
# 4. Avoid multiples of the mains frequency, for the drive and for twice it.
#
# ## Tap the bar first
#
# The model has to know $U$ to a percent or two, so its natural frequencies must be right to about 0.5 %. A
# real bar's are lower. Ours has a clamp that yields a little, and a modulus of 205 GPa.
#
# While the bar is still sound, and with the shaker off it, tap it and record how it rings. Read its three
# lowest frequencies from the spectrum, as finely as you can. A soft clamp and a low modulus lower the first
# frequency alike, but bend the bar into different shapes, and only the higher frequencies tell them apart.

# %%
bar = replace(
    rig,
    force_n=force_n,
    clamp_stiffness_nm_per_rad=1e6,
    material=replace(rig.material, youngs_modulus_gpa=205),
)
tapped_hz = hotr.natural_frequencies(bar, 3).round(1)
model = hotr_field.fit_to_tap(replace(rig, force_n=force_n), tapped_hz)

print("Tapped:", tapped_hz, "Hz, against the drawing's", natural_hz.round(1))
print(f"Fitted modulus: {model.material.youngs_modulus_gpa:.0f} GPa")
print(f"Fitted clamp: {model.clamp_stiffness_nm_per_rad:.1e} N m/rad")

# %% [markdown]
# ## Run the test
#
# Now shake that bar, first sound and then with its fatigue crack. We write the second recording as a recorder
# would, in units of $g$. The columns are matched to the sensors by name.

# %%
import tempfile
from pathlib import Path

shaken = {"distortion_percent": distortion_percent, **sampling}
sound_bar = hotr.simulate(bar, frequency_hz).record(**shaken)
response = hotr.simulate(bar, frequency_hz, fatigue_crack)
recording = response.record(**shaken)

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "bar.csv"
    header = "time (s)," + ",".join(f"{name} (g)" for name in rig.names)
    rows = np.column_stack([recording.time, recording.samples / 9.80665])
    np.savetxt(path, rows, "%.8f", ",", header=header, comments="")
    found = hotr_field.identify(model, path)

print("Sound bar:  ", hotr_field.identify(model, sound_bar))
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
    hotr_field.draw_verdict(model, found),
    "verdict",
    alt="The outline of the bar, and below it the probability of the crack's position along it.",
    caption=f"The verdict. The true crack is at {crack_x_mm:g} mm, and {depth_mm:g} mm deep.",
    letters=False,
)
chapter.text(r"""
The verdict of [Figure 6](#figure-verdict) puts {{fitted_distortion}} down to the shaker's distortion. The
depth is less sure than the place, because the model's error and the closure both change the harmonic's size.
The bar moves with up to {{largest_acceleration}}, and is strained by
{{peak_strain}} at most.
""")

# %% [markdown]
# From a shell, with your rig in a model file, the tap and the test are one command:
#
# ```bash
# hotr identify rig.toml bar.csv --tap 101.8,631.6,1740.3 --report bar.html
# ```
#
# If the whole clamp sits on a shaker table, give `clamp_acceleration_m_s2` in place of the force.
# `place_gauges` proposes better places for the sensors.
#
# Test the bar *before* you crack it. If a sound bar gets any verdict but "no crack found", the rig has a
# nonlinearity of its own, or the model is off. A crack near the free end is the hardest to find, since the
# bar hardly bends there. Where a sensor is close to a node of the second harmonic, a small error of the model
# can make the intervals too narrow: repeat the test at a second frequency before you trust its last
# millimetres. [The calibration](../book/calibration.md#on-a-rig) counts false alarms and coverage on a rig.
#
# ## Try it
#
# Move the crack towards the free end, until the stress no longer opens it. Then spoil the shaker.


# %% tags=["hide-input"]
def draw_trial(x_mm, depth, distortion):
    moved = replace(fatigue_crack, x_mm=x_mm, depth_mm=depth)
    test = hotr.simulate(bar, frequency_hz, moved).record(
        distortion_percent=distortion, **sampling
    )
    return hotr_field.draw_verdict(model, hotr_field.identify(model, test))


chapter.live(
    draw_trial,
    alt="The outline of the bar, and below it the verdict for the chosen crack and shaker.",
    caption="The verdict for your crack and your shaker.",
    x_mm=FloatSlider(100, min=10, max=390, step=10, description="place (mm)"),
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
# - Mount the bar upright, use a real fatigue crack, and shake until the second harmonic's share stops rising.
# - A shaker's second harmonic enters where the load does, so its pattern is known and can be projected out.
#   That costs one sensor, and the part of the crack's harmonic that looks the same.
# - The best frequency is not where the harmonic is largest, but where the two patterns differ most.
# - Fit the model to a tap, and check the rig with a sound bar, before you believe a crack.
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
    few = hotr_field.identify(replace(model, cracks="mesh", gauges=gauges), recording)
    print(f"{len(gauges)}: {few.verdict}.", few.misfit or few.warnings[0])

# %% [markdown]
# **2.** You skip the tap test, and the sound bar's natural frequencies are 1, 3 or 6 % below the model's.
# What are the verdicts at 410 Hz?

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
    test = hotr.simulate(replace(quick, material=soft), 410).record(
        noise_percent=0.1, distortion_percent=2
    )
    print(f"{percent} % low: {hotr_field.identify(quick, test).verdict}")
