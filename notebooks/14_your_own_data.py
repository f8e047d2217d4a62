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
# # Your own data
#
# You have a drawing of an axle and a folder of exports from a data logger. The speed wandered, one gauge
# died, and a wheel runs off centre. **How do you get from there to a verdict that you can hand to
# someone?**
#
# You will learn
#
# - how to write a model file, and catch its mistakes before computing;
# - how to check that the gauges are wired as the model says;
# - why a drifting speed hides a crack, and how counting turns in place of seconds cures that;
# - how a recording of the sound axle removes the wheel's own second harmonic;
# - how to make the report, and what “No crack found” does not mean.
#
# All recordings here are **simulated**, by the same model that then searches for the crack. They test the
# handling of untidy data. They say nothing of how well a model matches a real axle. They come from a rig,
# whose load is the same in every turn. A wheelset in service needs
# [the method for the track](15_on_the_track.ipynb).

# %% tags=["parameters"]
depth_mm = 16.0  # of the crack in the last recording
speed_drift = 0.03  # the speed rises from this share below its mean to this share above
eccentric_percent = 1.0  # the wheel's second harmonic, as a share of the first
noise_percent = 0.5  # of each gauge's RMS strain
output_dir = None  # a folder for the figures, the numbers and the report
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure
oval_percent = None  # the former name of eccentric_percent

# %% tags=["ranges"]
from hotr_book import allow

eccentric_percent = eccentric_percent if oval_percent is None else oval_percent
allow(depth_mm=depth_mm, between=(12, 25))
allow(speed_drift=speed_drift, between=(0, 0.1))
allow(eccentric_percent=eccentric_percent, between=(0, 3))
allow(noise_percent=noise_percent, between=(0.1, 2))

# %%
import tempfile
from dataclasses import replace
from pathlib import Path
from textwrap import fill

import numpy as np

import hotr_core as hotr
import hotr_field

scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)  # for the model file, the recordings and the report

# %% tags=["hide-input"]
import shutil

import matplotlib.pyplot as plt
from ipywidgets import Checkbox, FloatSlider, IntSlider

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, LIGHT, WIDTH, draw_axle, stacked
from hotr_core.harmonics import draw_harmonics
from hotr_field.report import headline, plot_harmonics, plot_trend, plot_verdict

chapter = Chapter(
    output_dir,
    depth_mm=depth_mm,
    speed_drift=speed_drift,
    eccentric_percent=eccentric_percent,
    noise_percent=noise_percent,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
fig, ax = plt.subplots(figsize=(WIDTH, 2.1))
boxes = [
    (0, 2, "drawing", (1, 2)),
    (1, 2, "model file", (2, 1)),
    (0, 1, "recordings", (1, 1)),
    (0, 0, "baseline", (1, 1)),
    (1, 1, "harmonics", (2, 1)),
    (2, 1, "verdicts", (3, 1)),
    (3, 1, "report", None),
]
for x, y, label, goal in boxes:
    box = {"boxstyle": "round,pad=0.5", "fc": LIGHT if x else "white", "ec": BLUE}
    ax.text(x, y, label, ha="center", va="center", bbox=box)
    if goal:
        end = goal[0] - 0.28, goal[1] + 0.2 * (y - goal[1])
        ax.annotate(
            "", end, (x + 0.28, y), arrowprops={"arrowstyle": "-|>", "color": BLACK}
        )
ax.set(xlim=(-0.4, 3.4), ylim=(-0.4, 2.4))
ax.axis("off")
chapter.show(
    fig,
    "route",
    alt="A flow chart. A drawing becomes a model file, recordings and a baseline become harmonics, and "
    "both lead to verdicts and a report.",
    caption="You bring the three things on the left. The baseline is a recording of the axle when it was "
    "known to be sound.",
)

# %% [markdown]
# ## Write the model
#
# Our axle is an invented one from a small test rig, with 8 t on its journals. The outline is a list of
# points $[x, \text{diameter}]$, and two points at one $x$ make a shoulder. Every key carries its unit in
# its name. [Model files](../book/reference/models.md) lists them all.

# %%
text = """
kind = "axle"
profile_mm = [
    [0, 90], [150, 90], [150, 125], [270, 125], [270, 110],
    [830, 110], [830, 125], [950, 125], [950, 90], [1100, 90],
]
bore_mm = 30
elements = [48, 4, 24]  # along, through the wall, around
support = "four-point"
axle_load_t = 8
journals_mm = [50, 1050]
gauges = [
    {name = "a1", x_mm = 350, angle_deg = 0},
    {name = "a2", x_mm = 350, angle_deg = 120},
    {name = "a3", x_mm = 350, angle_deg = 240},
    {name = "b1", x_mm = 550, angle_deg = 40},
    {name = "b2", x_mm = 550, angle_deg = 160},
    {name = "b3", x_mm = 550, angle_deg = 280},
    {name = "c1", x_mm = 570, angle_deg = 80},
    {name = "c2", x_mm = 570, angle_deg = 200},
    {name = "c3", x_mm = 570, angle_deg = 320},
]

[wheels]
x_mm = [210, 890]
rails_mm = [210, 890]
diameter_mm = 600
mass_kg = 110
tilt_inertia_kg_m2 = 3
spin_inertia_kg_m2 = 5.5

[material]
youngs_modulus_gpa = 210
poisson_ratio = 0.3
density_kg_m3 = 7850
damping_ratio = 0.002
"""
(folder / "rig.toml").write_text(text)
draft = hotr.load_model(folder / "rig.toml")

# %% [markdown]
# The reader refuses what cannot be right, such as a misspelt key or a gauge off the axle. It cannot know
# that a plausible number is wrong. So draw the model, with `hotr draw rig.toml` or `hotr.draw_model`. The
# three rings of gauges on our rig are 200 mm apart. Are they in [Figure 2](#figure-draft_solid) and
# [Figure 3](#figure-draft_model)?

# %% tags=["hide-input"]
chapter.show(
    draw_axle(draft),
    "draft_solid",
    alt="A small wheelset seen at a slant, with three rings of gauges between its wheels.",
    caption="The wheelset that the file describes. The wheels are only sketched: the model takes them as "
    "rigid.",
)
chapter.show(
    hotr.draw_model(draft),
    "draft_model",
    alt="A wheelset in section and its unrolled surface. Two of its three rings of gauges almost coincide.",
    caption="What `hotr draw` shows. The mesh follows the shoulders and cuts off their unstressed "
    "corners. The arrows are the load and the triangles the rails.",
    letters=False,
)

# %% [markdown]
# No: ring c was typed as 570 for 750. Nothing later would be sure to catch that, because the bending moment
# is the same everywhere between the wheels and the gauges would read just what the model expects. Mend it.

# %%
(folder / "rig.toml").write_text(text.replace("x_mm = 570", "x_mm = 750"))
rig = hotr.load_model(folder / "rig.toml")

frequency_hz = rig.frequency_at(speed_km_h=60)
lowest_hz = hotr.natural_frequencies(rig)[0]
print(f"At 60 km/h the axle turns at {frequency_hz:.2f} Hz.")
print(f"Its lowest natural frequency is {lowest_hz:.0f} Hz.")

# %% tags=["hide-input"]
chapter.keep("rotation_frequency", frequency_hz, "Hz", digits=3)
chapter.keep("lowest_natural_frequency", lowest_hz, "Hz", digits=3)

# %% [markdown]
# The file has no key `cracks`, so its cracks are *resolved*: they may have any position, angle and depth,
# whatever the mesh. If you can tap the real wheelset and measure its natural frequencies, compare them with
# `hotr modes rig.toml` as a second check.
#
# ## Read the export
#
# With real files you would skip the next cell, which stands in for the data logger. It writes a baseline and
# three inspections at 60 km/h, in which a crack appears and grows. Each has its own load and starting angle,
# and each gauge has its own offset and a gain that is off by about 2 %. In the last file, gauge c2 is dead.

# %%
RATE_HZ = 500
truth = hotr.Crack(x_mm=462, angle_deg=140, depth_mm=depth_mm)
gains, offsets = np.random.default_rng(1).normal([[1], [0]], [[0.02], [40]], (2, 9))


def on_the_rig(crack, load=1.0, start=0.0):
    """The response with the wheel's harmonic and the gauges' gains."""
    response = hotr.simulate(rig, frequency_hz, crack)
    strain = response.strain.copy()
    strain[2] += eccentric_percent / 100 * strain[1]
    delay = np.exp(1j * start * np.arange(len(strain)))[:, None]
    return replace(response, strain=load * gains * delay * strain)


def export(name, crack, seconds, load, seed, dead=()):
    """Windows-1252, semicolons, decimal commas, titles, and columns in another order."""
    run = on_the_rig(crack, load, start=seed).record(
        seconds=seconds,
        rate_hz=RATE_HZ,
        noise_percent=noise_percent,
        speed_drift=speed_drift,
        seed=seed,
    )
    warming = run.time / 60
    strain = 1e6 * run.samples + offsets + 5 * warming[:, None]
    strain[:, [rig.names.index(gauge) for gauge in dead]] = 0
    rows = np.column_stack([1e3 * run.time, 21 + warming, strain[:, ::-1]])
    lines = [
        f"Test rig, {name} (simulated)",
        "",
        ";".join(["Time", "Bearing", *(gauge.upper() for gauge in rig.names[::-1])]),
        ";".join(["ms", "°C", *["µm/m"] * len(rig.names)]),
        *(
            ";".join(f"{value:.1f}" for value in row).replace(".", ",")
            for row in rows.tolist()
        ),
    ]
    (folder / name).write_bytes("\r\n".join(lines).encode("cp1252"))


export("baseline.csv", None, 90, load=1.0, seed=1)
export("march.csv", None, 30, load=0.97, seed=2)
export("june.csv", replace(truth, depth_mm=0.8 * depth_mm), 30, load=1.04, seed=3)
export("september.csv", truth, 30, load=0.95, seed=4, dead=["c2"])
print(*(folder / "september.csv").read_text("cp1252").splitlines()[:6], sep="\n")


# %% [markdown]
# Leave such a file as it is. Ask how it was understood, and check the rate and the units:

# %%
# !cd "{folder}" && hotr channels september.csv

# %% [markdown]
# Channels find their gauges by name, in any order and letter case. If yours are called `AI0`, `AI1`, …, add
# `--map a1=AI0` for each. The same commands read TDMS and UFF files, MATLAB's `.mat` and Excel's `.xlsx`.
# [Recordings](../book/reference/recordings.md) has the details.
#
# ## Check the wiring
#
# Swapped plugs are among the commonest faults of a new installation, and they can move a crack to the wrong
# place. Fortunately the load itself tests the wiring. Its first harmonic must have the size that the model
# predicts for each gauge, and a phase that lags by the gauge's angle. So the measured first harmonic, divided
# by the model's, gives each gauge's **gain** and **angle**. The unknown load is the part that all of them
# share.
#
# Let us make two mistakes in March's recording: exchange the plugs of a2 and c1, and reverse the leads of b3.

# %%
march = hotr_field.read_recording(folder / "march.csv")
plugs = {"A2": "C1", "C1": "A2"}
miswired = hotr.Recording(
    [plugs.get(name, name) for name in march.names],
    march.samples * [-1 if name == "B3" else 1 for name in march.names],
    march.rate_hz,
    march.units,
)
hotr_field.write_recording(miswired, folder / "miswired.csv")

wiring = hotr_field.check(rig, miswired)
print(*wiring.faults, sep="\n")

# %% [markdown]
# The check looks for the fewest causes that explain the first harmonics. So it names the swap, and not two
# gauges that each have a wrong angle. The command adds the table of what was measured, and
# [Figure 4](#figure-wiring) is its picture.

# %%
# !cd "{folder}" && hotr check rig.toml miswired.csv

# %% [markdown]
# With the correction that it prints, nothing is left to find:

# %%
mended = hotr_field.check(rig, miswired, correction=wiring.correction)
print(f"With {wiring.correction}: {mended}")

# %% tags=["hide-input"]
chapter.keep("wiring_correction", str(wiring.correction))
chapter.show(
    hotr_field.draw_wiring(rig, wiring),
    "wiring",
    alt="The gain, angle and noise of nine gauges. Three have angles far from the model's.",
    caption="What `hotr check --picture` draws. The swapped gauges are off by equal and opposite angles, and "
    "the reversed one by 180°. The small errors of gain are the logger's 2 %, and are no fault.",
    letters=False,
)

# %% [markdown]
# You need not edit the file. Give the printed correction to any later command, or mend the cables.
# `identify` runs this check first in any case, allows for the faults that it finds, and lists them.
#
# Read the list of what the recording cannot show, too. Two gauges with the same angle and the same strain
# look alike under a steady load, so give each ring its own angles, as `hotr plan` does.
#
# ## Count turns, not seconds
#
# A crack opens once a *turn*. If the speed is off by a share $s$, the second harmonic slips by $2s$ cycles
# each turn against a steady clock. With $s$ = 1 %, it has changed sign after 25 turns, and a longer average
# only cancels it. The cure is **order tracking** (see
# [Fyfe and Munck, 1997](../book/bibliography.md#fyfe1997)). Write the reading of gauge $n$ against the
# angle turned, $\theta(t)$:
#
# $$
# y_n(t) = \operatorname{Re} \sum_p Y_{p,n} \, e^{ip\theta(t)} + \text{offset} + \text{drift} . \tag{1}
# $$
#
# No tachometer is needed. A gauge at the angle $\varphi_n$ reads nearly $|Y_1|\cos(\theta - \varphi_n)$,
# and for three gauges 120° apart,
#
# $$
# \sum_n |Y_1|\cos(\theta - \varphi_n)\, e^{i\varphi_n} = \tfrac32 |Y_1|\, e^{i\theta} . \tag{2}
# $$
#
# The phase of that sum is the angle. It must be smoothed, or its ripple once a turn would make a second
# harmonic of its own. Then fit equation (1) by least squares.


# %%
def angle_turned(time, ring):
    """The phase of equation (2), smoothed by a cubic."""
    pointer = (ring - ring.mean(axis=0)) @ np.exp(1j * np.radians([0, 120, 240]))
    return np.polynomial.Polynomial.fit(time, np.unwrap(np.angle(pointer)), 3)(time)


def two_harmonics(name, gauges):
    """The first and second harmonics in a file, (2, gauges)."""
    run = hotr_field.read_recording(folder / name)
    strain = 1e-6 * run.samples[:, [run.names.index(gauge.upper()) for gauge in gauges]]
    waves = np.exp(1j * np.outer(angle_turned(run.time, strain[:, :3]), [1, 2]))
    columns = np.column_stack([waves.real, -waves.imag, run.time, run.time**0])
    fit, *_ = np.linalg.lstsq(columns, strain)
    return fit[:2] + 1j * fit[2:4]


working = [gauge for gauge in rig.names if gauge != "c2"]
Y1, Y2 = two_harmonics("september.csv", working)

b1 = working.index("b1")
print(f"Gauge b1 has a first harmonic of {1e6 * abs(Y1[b1]):.0f} µm/m,")
print(f"and a second of {1e6 * abs(Y2[b1]):.2f} µm/m.")

# %% tags=["hide-input"]
cracked = hotr.simulate(rig, frequency_hz, truth)


def draw_spectra(drift):
    run = cracked.record(
        seconds=30, rate_hz=RATE_HZ, noise_percent=noise_percent, speed_drift=drift / 100
    )
    orders, taper = np.linspace(1.85, 2.15, 241), np.hanning(len(run.time))
    clocks = {
        "Against time": 2 * np.pi * frequency_hz * run.time,
        "Against the angle turned": angle_turned(run.time, run.samples[:, :3]),
    }
    fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.7), sharey=True)
    for ax, (title, theta) in zip(axes, clocks.items(), strict=True):
        term = (
            2e6 * taper * run.samples[:, b1] * np.exp(-1j * orders[0] * theta) / taper.sum()
        )
        step, amplitudes = np.exp(-1j * (orders[1] - orders[0]) * theta), []
        for _ in orders:
            amplitudes.append(abs(term.sum()))
            term *= step
        ax.plot(orders, amplitudes, color=BLUE, lw=1.2)
        ax.set(title=title, xlabel="cycles a turn", xticks=[1.9, 2, 2.1])
    top = 1.3e6 * abs(cracked.strain[2, b1]) + 0.1 * noise_percent
    axes[0].set(ylabel="amplitude (µm/m)", ylim=(0, top))
    return fig


chapter.slider(
    draw_spectra,
    [0, 0.25, 0.5, 1, 2, 3, 5],
    "order_tracking",
    at=100 * speed_drift,
    label="Drift of the speed",
    text=lambda drift: f"±{drift:g} %",
    alt="Two spectra round the second harmonic. Against time its line spreads and sinks as the speed "
    "drifts. Against the angle turned it stays sharp.",
    caption="The crack's second harmonic at gauge b1, here with centred wheels. (a) Drift smears it over "
    "the spectrum in time. (b) It leaves it untouched in angle.",
)

# %% [markdown]
# [Figure 5](#figure-order_tracking) shows what is gained. `hotr_field.measure` does the same with splines, so
# it also follows a speed and a load that wander. It finds dead channels, gaps and impacts, and says what
# it left out.
#
# ## Subtract the sound axle
#
# An **eccentric** wheel, whose centre is off the axis, makes the load rise and fall once a turn, say as
# $1 + 2\kappa\cos\theta$. That multiplies the bending strain:
#
# $$
# \begin{aligned}
# (1 + 2\kappa\cos\theta)\cos(\theta - \varphi) = {} & \cos(\theta - \varphi) + \kappa\cos\varphi \\
# & + \kappa\cos(2\theta - \varphi) .
# \end{aligned} \tag{3}
# $$
#
# The last term of equation (3) is a second harmonic, in an axle with no crack. It is locked to the angle,
# so no averaging removes it. But it was there in the baseline too. Find the complex factor $\gamma$ that
# takes the baseline's first harmonics to today's. Its modulus is the ratio of the loads, and its phase
# the shift in angle, which counts twice in a second harmonic:
#
# $$
# Y_2^\text{crack} = Y_2 - |\gamma|\,e^{2i\arg\gamma}\,Y_2^\text{base} . \tag{4}
# $$

# %%
base1, base2 = two_harmonics("baseline.csv", working)
gamma = np.vdot(base1, Y1) / np.vdot(base1, base1)
remainder = Y2 - abs(gamma) * np.exp(2j * np.angle(gamma)) * base2  # equation (4)

print(f"September's load is {abs(gamma):.3f} times the baseline's.")
print(f"Of b1's second harmonic, {1e6 * abs(remainder[b1]):.2f} µm/m remains.")

# %% tags=["hide-input"]
chapter.keep("load_over_baseline", abs(gamma), digits=3)
chapter.keep("second_harmonic_recorded", 1e6 * abs(Y2[b1]), "µm/m", digits=3)
chapter.keep("second_harmonic_remaining", 1e6 * abs(remainder[b1]), "µm/m", digits=2)
chapter.text(r"""
Of the {{second_harmonic_recorded}} that were recorded, {{second_harmonic_remaining}} are the crack's. The
rest was the wheel's.
""")

# %% [markdown]
# The library has two methods, and each verdict says which it took. The one for a *steady* load is the one
# that we have just followed, and it uses everything that the gauges read. The one for a *varying* load uses
# only the combinations of gauges that no load can move. It needs no baseline, but nine gauges have few such
# combinations. By default the recording decides. Our rig's load repeats, and the baseline was recorded on the
# same wheels, so we choose `"steady"`.
#
# Here is the verdict, without the baseline and with it. The table of cracks takes some seconds to
# compute the first time, and is then kept on disk.

# %%
september = hotr_field.measure(rig, folder / "september.csv", load="steady")
baseline = hotr_field.measure(rig, folder / "baseline.csv", load="steady")

naive = hotr_field.identify(rig, september)
result = hotr_field.identify(rig, september, baseline=baseline)

print("Without the baseline:", naive.verdict)
print(fill(f"With it: {result}", 80))
for warning in result.warnings:
    print(fill(f"Warning: {warning}", 80))

# %% tags=["hide-input"]
chapter.keep("without_baseline", naive.verdict)
chapter.keep("with_baseline", str(result))

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
for ax, found, title in zip(
    axes, [naive, result], ["As recorded", "Less the baseline"], strict=True
):
    plot_harmonics(ax, found)
    ax.set_title(title)
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "baseline",
    alt="The second harmonic at each gauge beside the best crack's, before and after the baseline is "
    "subtracted.",
    caption="(a) The wheel adds the same amplitude at every gauge, and no crack does that. (b) What remains "
    "is the local pattern of a crack. Each panel has its own scale.",
)
chapter.show(
    hotr_field.draw_verdict(rig, result),
    "crack_map",
    alt="The outline of the axle and its unrolled surface, with the verdict and the dead gauge marked.",
    caption="The verdict for September. The dead gauge is crossed out, and the other eight were used.",
    letters=False,
)

# %% [markdown]
# ## Make the report
#
# One command does all of this for every file. Give the recordings oldest first.

# %%
runs = "march.csv june.csv september.csv"
options = "--load steady --baseline baseline.csv --report report.html --force"

# %%
# !cd "{folder}" && hotr identify rig.toml {runs} {options}

# %% [markdown]
# `report.html` is one page that needs no network. It holds each verdict with its map, its harmonics and its
# warnings, then the model and what the method cannot see. A file that cannot be read is listed, and the
# rest still run. Set `output_dir` to keep this chapter's report. For many trips of one axle, `--pool`
# gives one verdict: see [On the track](15_on_the_track.ipynb).
#
# In Python, the same job is:

# %%
names = runs.split()
results = [
    hotr_field.identify(rig, folder / name, baseline=baseline, load="steady")
    for name in names
]
hotr_field.write_report(
    folder / "from_python.html", rig, list(zip(names, results, strict=True))
)

# %% tags=["hide-input"]
if output_dir:
    shutil.copy(folder / "report.html", output_dir)
fig, ax = plt.subplots(figsize=(WIDTH, 2.7))
found = {number: one for number, one in enumerate(results) if one.verdict == "crack"}
plot_trend(ax, found, "found, with 95 % interval")
ax.plot(
    range(3),
    depth_mm * np.array([0, 0.8, 1]),
    "_",
    ms=24,
    color=BLACK,
    label="truth",
    clip_on=False,
)
for number, one in enumerate(results):
    if one.verdict == "no crack found":
        style = {"color": BLUE, "mfc": "white", "clip_on": False, "zorder": 5}
        ax.plot(number, 0, "o", label="no crack found", **style)
ax.set(xlim=(-0.4, 2.4), ylim=(0, None), xlabel="")
ax.set_xticks(range(3), names)
ax.legend(loc="lower right")
chapter.show(
    fig,
    "trend",
    alt="The depth found in three inspections beside the true depth, which rises from nothing.",
    caption="The report's trend of depth, with the truth added. A recording in which no crack was found is "
    "marked on the axis, and gives no depth.",
)

# %% [markdown]
# ## What “No crack found” means
#
# It means only that the second harmonic did not stand out of the noise. **It does not mean that the axle is
# sound, and it sets no limit on the depth of a crack.** The verdict states the depth whose probability
# of detection is 90 % at the *median* place. At half of all places, a crack must be deeper than that to be
# detected so surely. March's result shows how much that leaves open.

# %%
reach = results[0].sensitivity
needed = reach.depth_map(0.9)  # mm, at each place; infinite where no depth is enough
median_mm = np.median(needed)
missed = 1 - reach.probability(min(median_mm, 1000))
blind = np.isinf(needed).mean()

print(f"At the median place, a crack of {median_mm:.0f} mm is found 9 times in 10.")
print(f"At a random place, such a crack is missed {100 * missed:.0f} % of the time.")
print(f"At {100 * blind:.0f} % of the places, no searched depth is found so often.")

# %% tags=["hide-input"]
chapter.keep("detectable_depth_median", median_mm, "mm", digits=2)
chapter.keep("missed_at_median_depth", 100 * missed, "%", digits=2)
chapter.keep("blind_share", 100 * blind, "%", digits=2)
chapter.show(
    hotr_field.draw_verdict(rig, results[0]),
    "no_crack_found",
    alt="A map of the depth that would have been detected. It is small between the wheels, and the wheel "
    "seats and the journals are blind.",
    caption="The verdict for March. The wheel seats and the journals, far from every gauge, are blind.",
    letters=False,
)

# %% [markdown]
# [Figure 9](#figure-no_crack_found) shows where. To see what that means, put a very deep crack under a
# wheel.

# %%
hidden = hotr.Crack(x_mm=190, angle_deg=140, depth_mm=25)
export("hidden.csv", hidden, 30, load=1.0, seed=5)
unseen = hotr_field.identify(rig, folder / "hidden.csv", baseline=baseline, load="steady")
print(f"The truth: a crack at {hidden}.")
print(f"The verdict: {unseen.verdict}.")


# %% [markdown]
# > **Warning.** Even the map is a best case. It holds for a crack of the assumed shape that opens and
# > closes fully. A crack that stays shut or stays open gives no second harmonic, and one that was already
# > in the baseline is subtracted with it. No verdict replaces an inspection: read
# > [what the method cannot see](../book/limits.md).
#
# So read a report in this order: the warnings, then the verdict, then the blind spots.
#
# ## Try it
#
# The star is the true crack. Move it out towards a wheel. Once only one ring sees it, a rival appears on
# the other side of that ring; further out it is lost. Then bring it back and switch the baseline off. To
# be quick, this draws the noise on the harmonics directly and skips the files.


# %% tags=["hide-input"]
def draw_trial(x_mm, noise, use_baseline):
    rng = np.random.default_rng(0)
    today, before = (
        draw_harmonics(
            rig.names,
            on_the_rig(crack).strain,
            frequency_hz,
            samples=seconds * RATE_HZ,
            noise_percent=noise,
            rng=rng,
        )
        for crack, seconds in [(replace(truth, x_mm=x_mm), 30), (None, 90)]
    )
    found = hotr_field.identify(rig, today, baseline=before if use_baseline else None)
    fig, (ax,) = stacked([2.6])
    plot_verdict(ax, rig, found)
    ax.plot(x_mm, truth.angle_deg, "*", ms=10, mec="white", color=BLACK, zorder=6)
    ax.set_title(headline(found))
    return fig


chapter.live(
    draw_trial,
    alt="The verdict on the unrolled axle, with a star at the true crack.",
    caption="The verdict for a crack of your choice, at the star.",
    x_mm=IntSlider(460, min=100, max=1000, step=10, description="crack x (mm)"),
    noise=FloatSlider(noise_percent, min=0.1, max=3, step=0.1, description="noise (%)"),
    use_baseline=Checkbox(True, description="subtract the baseline"),
)

# %% [markdown]
# ## Check
#
# Our few lines of NumPy and the library must agree on what remains of the second harmonic, to within its
# noise. They count the angle from different starting points, so first turn one to match the other. Then set
# the verdict beside the crack that the logger was given.

# %%
shift = np.angle(np.vdot(Y1, september.values[1]))
difference = abs(remainder * np.exp(2j * shift) - result.measured) / result.noise

# %% tags=["hide-input"]
chapter.check(
    "difference_over_noise",
    difference.max(),
    below=1,
    what="equation (4) against the library at the worst gauge, in standard deviations of the noise",
)

# %% tags=["hide-input"]
keys = {"x_mm": "x (mm)", "angle_deg": "angle (°)", "depth_mm": "depth (mm)"}
located = result.verdict == "crack"
chapter.table(
    {
        "quantity": keys.values(),
        "truth": [f"{getattr(truth, key):g}" for key in keys],
        "found": [f"{getattr(result.crack, key):.0f}" if located else "–" for key in keys],
        "95 % interval": [
            f"{np.floor(result.interval[key][0]):.0f} to {np.ceil(result.interval[key][1]):.0f}"
            if located
            else "–"
            for key in keys
        ],
    },
    "found_and_true",
    caption="The crack in September. The intervals are rounded outwards.",
)

# %% [markdown]
# ## What to remember
#
# - Draw the model before you compute. A plausible wrong number passes every other check.
# - Give `hotr` the export as it is, and see how it was read with `hotr channels`.
# - Run `hotr check` on the first recording, and again whenever a cable has been touched.
# - Take harmonics of the angle turned, and not of time. Tracking the angle costs nothing in sensitivity.
# - Record a long baseline while the axle is sound, at the speed and load of the later runs. Everything
#   in it is subtracted, including any crack that was already there.
# - “No crack found” is not “sound”, and a crack may be deeper than the depth that it states. Look at the map.
# - “Unexplained” is not “sound” either. Something is there which one crack cannot account for.
#
# For a shaker and accelerometers, go on to [Your own rig](16_your_own_rig.ipynb). For a part that is
# neither a beam nor an axle, see [Any structure](17_any_structure.ipynb).
#
# ## Exercises
#
# **1.** The baseline is three times as long as an inspection. By how much does subtracting it raise the
# noise? What if it were equally long?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The variance of a harmonic goes as $1/N$, and the two variances add. The noise grows by
# $\sqrt{1 + 1/3} \approx 1.15$, or by $\sqrt2$ for equal lengths. The library's figure scatters round that
# value, because each noise is itself estimated.
#
# </details>

# %% tags=["solution"]
print(f"The baseline raises the noise {np.mean(result.noise / naive.noise):.2f} times.")

# %% [markdown]
# **2.** Swap the cables of a1 and a2 in June, with the `channels` argument of `hotr_field.measure`. What
# does the verdict say of it? Would the first harmonics also reveal a gauge that is glued at the right angle
# but the wrong $x$?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The two first harmonics are 120° from where the model expects them, so the verdict names the swap and undoes
# it. A wrong $x$ between the wheels changes neither the amplitude nor the phase of the first harmonic, so it
# passes.
# It then shifts or spoils the fit of any crack nearby. Only a tape measure and the drawing catch it.
#
# </details>

# %% tags=["solution"]
cables = {"a1": "A2", "a2": "A1"}
swapped = hotr_field.measure(rig, folder / "june.csv", channels=cables, load="steady")
again = hotr_field.identify(rig, swapped, baseline=baseline)
print(fill(str(again), 80), *again.faults, sep="\n")

# %% [markdown]
# **3.** An *oval* wheel makes the load vary twice a turn, and a three-cornered one three times. Which of
# them fakes a crack?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# As in equation (3), a load that varies $n$ times a turn reaches a turning gauge at the harmonics $n - 1$
# and $n + 1$. So the three-cornered wheel makes a second harmonic, and the oval one does not.
#
# </details>

# %% tags=["solution"]
theta = 2 * np.pi * np.arange(64) / 64
for wheel, n in ("An eccentric", 1), ("An oval", 2), ("A three-cornered", 3):
    added = abs(np.fft.rfft(np.cos(n * theta) * np.cos(theta)))
    print(
        wheel, "wheel adds the harmonics {} and {}.".format(*np.flatnonzero(added > 1e-9))
    )
