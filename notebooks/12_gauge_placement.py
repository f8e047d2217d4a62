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
# # Where to put the gauges
#
# Gauges on a turning axle are costly, and once they are glued on they stay put. So we would like to know
# beforehand: **which cracks will a layout reveal, how long must we record, and is there a better layout?**
#
# You will learn
#
# - how to predict the probability of detection with no Monte Carlo, and to check it with one;
# - why a longer record buys so little depth;
# - how to choose gauges for the worst-seen cracks, and what that choice costs elsewhere;
# - how to get a layout and its model file from one command, `hotr plan`.
#
# > **The layouts and depths in this chapter are for a steady load**, as on a test rig. On the track the
# > load swings, and a layout that is good here can fail there. For a wheelset in service, see
# > [On the track](15_on_the_track.ipynb).

# %% tags=["parameters"]
noise_percent = 1.0  # white noise, % of each gauge's RMS strain
samples = 6400  # length of a record, per gauge
false_alarm = 0.01  # how often a sound part may be called cracked
beam_hz = 128  # forcing frequency of the beam, Hz
axle_hz = 100  # rotation frequency of the axle, Hz
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(noise_percent=noise_percent, between=(0.1, 5))
allow(samples=samples, between=(1000, 64_000), step=1)
allow(false_alarm=false_alarm, between=(0.0001, 0.1))
allow(beam_hz=beam_hz, between=(20, 300))
allow(axle_hz=axle_hz, between=(20, 200))

# %% [markdown]
# We start from the beam and the axle of [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025),
# with [resolved cracks](18_converged_crack.ipynb), which can have any depth. That paper gives its gauges'
# places in figures, which our copy lacks. So "the paper's layout", as in [Figure 1](#figure-axle_solid), is
# our reading of its text. All results are simulated.

# %%
from dataclasses import replace

import numpy as np

from hotr_core import Crack, Gauge, load_model, simulate

beam, axle = (load_model(name, cracks="resolved") for name in ("beam", "axle"))

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, IntSlider

from hotr_book import Chapter
from hotr_book.figures import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    RED,
    WIDTH,
    draw_axle,
    stacked,
)
from hotr_core.plotting import plot_surface
from hotr_field.report import DARK_IS_WORSE

chapter = Chapter(
    output_dir,
    noise_percent=noise_percent,
    samples=samples,
    false_alarm=false_alarm,
    beam_hz=beam_hz,
    axle_hz=axle_hz,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.show(
    draw_axle(axle),
    "axle_solid",
    alt="A short hollow axle seen at a slant, with four evenly spaced rings of three gauges on its surface.",
    caption="The paper's layout on the axle: four rings of three gauges. The far end is clamped, and the "
    "near one is free. Where could a crack hide from them?",
)

# %% [markdown]
# ## The probability of detection
#
# [The last chapter's test](11_how_sure.ipynb) adds up the second harmonics of $N_g$ gauges, each measured
# against its own noise. Let the noise be white, with an RMS $\sigma$ that is a share $\sigma_\text{rel}$ of
# each gauge's RMS signal. After $N$ samples, the relative second harmonic $z$, of size $|Y_2/Y_1|$, has an
# error of variance
#
# $$
# v = \frac{4\sigma^2}{N\,|Y_1|^2} = \frac{2\sigma_\text{rel}^2}{N} . \tag{1}
# $$
#
# A crack gives $\hat z_n$ at gauge $n$. Whether the test detects it depends on one number only, the
# **energy** of its signal over the noise:
#
# $$
# Q = \sum_{n=1}^{N_g} \frac{|\hat z_n|^2}{v} . \tag{2}
# $$
#
# The measured sum $2\sum|z_n|^2/v$ is a sum of $2N_g$ squared Gaussians, one for each real and each
# imaginary part. Without a crack it has a $\chi^2$ distribution, which fixes the threshold. With one it has
# a *noncentral* $\chi^2$ distribution, whose mean is higher by $2Q$. The **probability of detection** is the
# part of that beyond the threshold, shaded orange in [Figure 2](#figure-two_distributions).
#
# The library's `sensitivity` does this for every crack. Ask it for a crack in the beam that is found 60 % of
# the time, and check its answer by hand.

# %%
from scipy.stats import chi2, ncx2

from hotr_field import sensitivity

plan = sensitivity(
    beam, beam_hz, noise_percent=noise_percent, samples=samples, false_alarm=false_alarm
)
place = abs(plan.x_mm - 590).argmin()  # midway between two gauges
crack = Crack(x_mm=plan.x_mm[place], depth_mm=plan.depth_map(0.6)[place, 0])

Y = simulate(beam, beam_hz, crack).strain  # (harmonics, gauges)
v = 2 * (noise_percent / 100) ** 2 / samples  # equation (1)
Q = np.sum(abs(Y[2] / Y[1]) ** 2) / v  # equation (2)

N_g = len(beam.gauges)
threshold = chi2.isf(false_alarm, 2 * N_g)
chance = ncx2.sf(threshold, 2 * N_g, 2 * Q)
print(f"A crack {crack.depth_mm:.1f} mm deep has the energy {Q:.1f},", end=" ")
print(f"and is found {100 * chance:.0f} % of the time.")

# %% tags=["hide-input"]
chapter.keep("example_depth", crack.depth_mm, "mm", digits=3)
chapter.keep("example_probability", chance, digits=3)
chapter.check(
    "difference_from_library",
    chance - 0.6,
    below=0.05,
    what="that probability against the library's 0.6, which is a little lower because it allows for having "
    "to learn the noise from the record",
)
total = np.linspace(0, 3.2 * threshold, 400)
fig, ax = plt.subplots(figsize=(WIDTH, 2.6))
for density, colour, line, label in [
    (chi2.pdf(total, 2 * N_g), BLUE, "-", f"sound: {100 * false_alarm:g} % false alarms"),
    (ncx2.pdf(total, 2 * N_g, 2 * Q), RED, "--", f"cracked: {100 * chance:.0f} % detected"),
]:
    ax.plot(total, density, line, color=colour, label=label)
    ax.fill_between(total, density, where=total > threshold, color=colour, alpha=0.3, lw=0)
ax.axvline(threshold, color=BLACK, lw=1, label="threshold")
ax.set(xlabel=r"$2\sum|z_n|^2/v$", ylabel="probability density")
ax.set(xlim=total[[0, -1]], ylim=(0, None))
ax.legend()
chapter.show(
    fig,
    "two_distributions",
    alt="Two overlapping distributions of the test's sum, for a sound and a cracked "
    "beam, cut by a threshold.",
    caption="The threshold is set by the sound beam alone. A crack pushes the distribution across it.",
)

# %% [markdown]
# At each place, call $a_{90}$ the depth that is found 90 % of the time. It is no guarantee: one such crack
# in ten is missed. We can also average the probability over all places, and ask
# which depth is found 90 % of the time **at a random place**. The blind spots push that figure up.

# %%
a_90 = plan.depth_map(0.9)  # mm, at each place
print("On the beam, the depth that is found 90 % of the time is")
print(f"{np.median(a_90):.0f} mm at the median place, {a_90.max():.0f} mm at the worst,")
print(f"and {plan.depth_found(0.9):.0f} mm at a random place.")

# %% [markdown]
# ## One table for every layout
#
# Equation (2) is a *sum over gauges*. So compute one table of all cracks, with a gauge at every site where
# one might go. A layout is then just some of its columns, and costs nothing more to rate.

# %%
from hotr_field import Sensitivity, table_near
from hotr_field.verdict import Search, white_noise_variance

N_b = 64  # the neighbouring frequencies from which the test learns the noise


class Sites:
    """A layout is a list of places (x in mm, angle in degrees) among these."""

    def __init__(self, model, hz, x_mm, angles):
        self.model, self.hz, self.x_mm = model, hz, x_mm
        self.places = [(x, angle) for x in x_mm for angle in angles]
        gauges = [
            Gauge(name=f"site {k}", x_mm=x, angle_deg=angle)
            for k, (x, angle) in enumerate(self.places)
        ]
        self.table = table_near(replace(model, gauges=gauges), hz)

    def columns(self, layout):
        return [self.places.index(place) for place in layout]

    def only(self, layout):
        return self.table.only(tuple(f"site {k}" for k in self.columns(layout)))

    def sensitivity(self, layout, noise=noise_percent, samples=samples):
        v = np.full(len(layout), white_noise_variance(noise, samples))
        return Sensitivity.of(Search(self.only(layout)), v, N_b, false_alarm)


rings = [round(30.6 + 36 * k, 1) for k in range(14)]
axle_sites = Sites(axle, axle_hz, rings, range(0, 360, 30))
beam_sites = Sites(beam, beam_hz, list(range(35, 1200, 50)), [0])

# The paper's layouts, on the surface. The axle's is turned by 5°, which changes nothing.
beam_paper = [(gauge.x_mm, 0) for gauge in beam.gauges]
axle_paper = [(gauge.x_mm, gauge.angle_deg - 5) for gauge in axle.gauges]
before = axle_sites.sensitivity(axle_paper)
print(f"On the axle, {before.depth_found():.0f} mm is found 90 % of the time", end=" ")
print("at a random place.")

# %% [markdown]
# ## What a longer record buys
#
# A small crack's signal is its opening times its area. The opening grows with the depth $a$. The area
# grows as $a$ for the beam's straight crack, and as $a^2$ for the axle's semi-ellipse. So
# $\hat z \propto a^\nu$, with $\nu=2$ for the beam and $\nu=3$ for the axle. Detection needs a fixed
# $Q \propto a^{2\nu} N/\sigma_\text{rel}^2$, and therefore
#
# $$
# a_{90} \propto \left( \frac{\sigma_\text{rel}}{\sqrt N} \right)^{1/\nu} . \tag{3}
# $$
#
# To halve the detectable depth, the beam needs a record 16 times as long. **The axle needs 64 times.**
# [Figure 3b](#figure-probability_of_detection) tries equation (3) over a wider range.

# %%
longer = axle_sites.sensitivity(axle_paper, samples=64 * samples)
ratio = longer.depth_found() / before.depth_found()
print(f"A record 64 times as long multiplies the axle's depth by {ratio:.2f}.")

# %% tags=["hide-input"]
chapter.keep("beam_depth_found", plan.depth_found(0.9), "mm", digits=2)
chapter.keep("axle_depth_found", before.depth_found(), "mm", digits=2)
chapter.keep("axle_depth_found_64_times_longer", longer.depth_found(), "mm", digits=2)

depths, lengths = np.geomspace(1, 45, 50), samples * 4.0 ** np.arange(-2, 5)
fig, (curves, law) = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
for factor, colour, line in (1 / 16, RED, "--"), (1, BLACK, "-"), (16, BLUE, "-."):
    seen = axle_sites.sensitivity(axle_paper, samples=samples * factor)
    label = f"{samples * factor:,.0f} samples"
    curves.plot(
        depths, [100 * seen.probability(a) for a in depths], line, color=colour, label=label
    )
curves.axhline(90, color=GREY, lw=0.8)
curves.set(
    title="Axle", xlabel="depth (mm)", ylabel="probability of detection (%)", xlim=(0, 40)
)
curves.legend(loc="lower right")
for factor, colour, mark in (5, RED, "s"), (1, BLACK, "o"), (1 / 5, BLUE, "^"):
    level = factor * noise_percent
    found = np.array(
        [axle_sites.sensitivity(axle_paper, level, n).depth_found() for n in lengths]
    )
    law.loglog(lengths, found, mark, color=colour, label=f"{level:g} % noise")
    law.loglog(lengths, found[3] * (lengths / lengths[3]) ** (-1 / 6), color=colour, lw=0.8)
law.set(
    title="Found 90 % of the time", xlabel="samples", ylabel="depth (mm)", ylim=(1.5, 60)
)
law.set_yticks([2, 5, 10, 20, 50], ["2", "5", "10", "20", "50"])
law.minorticks_off()
law.legend(loc="lower left")
chapter.show(
    fig,
    "probability_of_detection",
    alt="The probability of detection rises with depth in an S-shaped curve. The depth "
    "found nine times in ten falls slowly with the record's length, along straight "
    "lines on logarithmic axes.",
    caption=f"The paper's layout, for a crack at a random place. (a) At {noise_percent:g} % noise. The slow "
    "approach to 100 % is the blind spots. (b) The lines have the slope of equation (3).",
)

# %% [markdown]
# ## Blind spots
#
# Since a longer record gains so little, the gauges' positions matter a great deal. A crack hides where it is
# far from every gauge, where the part is thick and little stressed, and where its strain pattern happens to
# pass through zero at the nearest gauge. The axle's free end is worst: a crack there shakes almost no mass,
# so it bends nothing far away. [Table 1](#table-blind_spots) lists the stretches in which a crack must be
# over 1.5 times as deep as at the median place.

# %%
spots = before.blind_spots()
print(f"The axle's median place needs {np.median(before.depth_map()):.0f} mm.")

# %% tags=["hide-input"]
chapter.table(
    {
        "from x (mm)": [round(spot.x_mm[0]) for spot in spots],
        "to x (mm)": [round(spot.x_mm[1]) for spot in spots],
        "depth needed at the worst angle (mm)": [
            spot.depth_mm or "none is found" for spot in spots
        ],
    },
    "blind_spots",
    digits=2,
    caption="The blind spots of the paper's layout on the axle. A stretch can be blind even at a ring of "
    "gauges, at the angles between them.",
)

# %% [markdown]
# ## Choosing the sites
#
# Take one small crack, and move it to every place. Since $Q \propto a^{2\nu}$, the depth detectable at each
# place goes as that crack's $Q^{-1/2\nu}$. We minimise the mean of its fourth power, so that the worst places
# count most:
#
# $$
# \text{cost} = \operatorname*{mean}_\text{places} \; a_{90}^4
# \;\propto\; \operatorname*{mean}_\text{places} \; Q^{-2/\nu} . \tag{4}
# $$
#
# The beam has 24 sites, 50 mm apart. Four gauges can go on them in only 10,626 ways, so we can try them all.
# At a high frequency a site may lie at a node. Its noise is then no fixed share of its strain, so, like the
# library, we use only sites with a quarter of the largest strain or more.

# %%
from itertools import combinations, compress

table = beam_sites.table
shallow = abs(table.depth[0] - 0.010).argmin()  # judge by cracks about 10 mm deep
z_hat = table.strain(2)[::3, shallow, 0] / table.uncracked  # (places, sites)
energy = abs(z_hat) ** 2 / v


def cost(layout):
    """Equation (4), with ν = 2."""
    return np.mean(1 / energy[:, beam_sites.columns(layout)].sum(axis=1))


strained = abs(table.uncracked) > abs(table.uncracked).max() / 4
best = min(combinations(compress(beam_sites.places, strained), 4), key=cost)
print("The best four sites, in mm:", *(x for x, _ in best))

# %% [markdown]
# Twelve gauges on the axle's 168 sites can go in about $10^{18}$ ways. So `place_gauges` adds one gauge at a
# time where it helps most, and then moves each in turn until no move lowers the cost. That finds a good
# layout, though not always the best. On the beam we can see how close it comes.

# %%
from hotr_field import place_gauges


def placed(sites, count):
    model = place_gauges(sites.model, sites.hz, count, x_mm=sites.x_mm)  # with new gauges
    return [(gauge.x_mm, gauge.angle_deg) for gauge in model.gauges]


beam_placed, axle_placed = placed(beam_sites, 4), placed(axle_sites, 12)
after = axle_sites.sensitivity(axle_placed)
print("The library's four sites:", *(f"{x:.0f}" for x, _ in beam_placed))

# %% tags=["hide-input"]
excess = (cost(beam_placed) / cost(best)) ** (1 / 4)
chapter.keep("placed_over_best", excess, digits=3)
chapter.keep("paper_over_best", (cost(beam_paper) / cost(best)) ** (1 / 4), digits=2)
chapter.check(
    "excess_over_best",
    excess - 1,
    below=0.15,
    what="the library's layout against the best of all, as a share of the cost's fourth root",
)
chapter.text(r"""
The fourth root of equation (4) has the scale of a depth. On that scale the library's layout costs
{{placed_over_best}} times as much as the best one, and the paper's {{paper_over_best}} times. That gap
overstates the benefit, because the last few centimetres at each end dominate the cost. The figures below
give fairer measures.

On the axle, [Figure 4](#figure-layouts) shows what the new layout does to the blind spots.
""")

# %% tags=["hide-input"]
darkest = 2.5 * min(np.median(before.depth_map()), 20)


def draw_layouts(layouts):
    """The detectable depth on the unrolled axle, for each {title: layout}."""
    fig, axes = plt.subplots(
        len(layouts), figsize=(WIDTH, 1 + 1.8 * len(layouts)), squeeze=False
    )
    for ax, (title, layout) in zip(axes[:, 0], layouts.items(), strict=True):
        seen = axle_sites.sensitivity(layout)
        options = {"gauges": False, "cmap": DARK_IS_WORSE, "vmin": 0, "vmax": darkest}
        mesh = plot_surface(ax, axle, seen.x_mm, seen.depth_map(), **options)
        style = {"color": RED, "mec": "white", "ms": 7, "clip_on": False, "zorder": 4}
        ax.plot(*np.transpose(layout), "s", **style)
        ax.set_title(title, pad=8)
        ax.label_outer()
    fig.colorbar(
        mesh, ax=axes, label="detectable depth (mm)", extend="max", aspect=15 * len(layouts)
    )
    return fig


chapter.show(
    draw_layouts(
        {"The paper's twelve gauges": axle_paper, "Twelve gauges, placed": axle_placed}
    ),
    "layouts",
    alt="Two maps of the smallest detectable crack on the unrolled axle. The paper's "
    "layout leaves a dark band at one end. The placed layout has a more even map.",
    caption="The depth $a_{90}$ at each place on the unrolled axle, which is clamped on the left. Squares "
    f"are gauges, and dark is bad. For a steady load at {axle_hz:g} Hz, {samples:,} samples and "
    f"{noise_percent:g} % noise.",
)

# %% [markdown]
# The same table serves any number of gauges. Drag the slider of [Figure 5](#figure-gauge_count) to see where
# they go. [Figure 6](#figure-depth_against_count) shows what each further gauge gains.

# %% tags=["hide-input"]
axle_layouts = {count: placed(axle_sites, count) for count in (3, 6, 9, 12, 15, 18, 24)}
beam_layouts = {count: placed(beam_sites, count) for count in (2, 3, 4, 5, 6, 8)}
chapter.slider(
    lambda count: draw_layouts({f"{count} gauges": axle_layouts[count]}),
    axle_layouts,
    "gauge_count",
    label="Gauges",
    at=6,
    alt="The map of detectable depth on the axle. It lightens as gauges are added.",
    caption="Each layout is chosen afresh. Gauges crowd to where cracks are hardest to see. "
    "Any layout turned round the axis, or mirrored, is as good.",
)

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
for ax, title, part, layouts, papers in [
    (axes[0], "Beam", beam_sites, beam_layouts, beam_paper),
    (axes[1], "Axle", axle_sites, axle_layouts, axle_paper),
]:
    results = [part.sensitivity(each) for each in [*layouts.values(), papers]]
    for summary, colour, mark, label in [
        (lambda seen: seen.depth_map().max(), RED, "s--", "at the worst place"),
        (lambda seen: seen.depth_found(), BLACK, "o-", "at a random place"),
        (lambda seen: np.median(seen.depth_map()), BLUE, "^:", "at the median place"),
    ]:
        *ours, theirs = map(summary, results)
        ax.plot(list(layouts), ours, mark, color=colour, label=label)
        ax.plot(len(papers), theirs, mark[0], color=colour, mfc="none", ms=10, mew=1.4)
    ax.set(title=title, xlabel="gauges", xticks=list(layouts), ylim=(0, None))
axes[0].set_ylabel("detectable depth (mm)")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper right", ncols=3)
chapter.show(
    fig,
    "depth_against_count",
    alt="The detectable depth against the number of gauges, on the beam and the axle, "
    "with the paper's layouts.",
    caption="Lines: placed gauges. Large open marks: the paper's layout. On the beam the "
    "worst place is at an end, and gauges added elsewhere do not help it.",
)

# %% [markdown]
# ## What the criterion does not optimise
#
# Detection asks for a *large* signal. Locating asks for a signal that *changes* when the crack moves,
# which is another thing. The bound of [Cramér (1946)](../book/bibliography.md#cramer1946) and
# [Rao (1945)](../book/bibliography.md#rao1945), met in [the last chapter](11_how_sure.ipynb), gives the
# least scatter in position that a layout allows. We evaluate it for a crack of 10 % depth at 300 random
# places.

# %%
from hotr_field.verdict import cramer_rao


def random_cracks(table, depth_mm, count, rng):
    """Indices into the table, which need not be whole: (count, 3)."""
    positions, depths, angles = table.shape
    points = rng.random((count, 3)) * [positions - 1, 0, angles * table.is_round]
    points[:, 1] = np.interp(np.log(depth_mm / 1e3), np.log(table.depth[0]), range(depths))
    return points


contenders = {
    "beam, paper": (beam_sites, beam_paper, 20),
    "beam, placed": (beam_sites, beam_placed, 20),
    "axle, paper": (axle_sites, axle_paper, 18),
    "axle, placed": (axle_sites, axle_placed, 18),
}
bounds = {}  # on the position, in mm
for name, (sites, layout, depth_mm) in contenders.items():
    table = sites.only(layout)
    points = random_cracks(table, depth_mm, 300, np.random.default_rng(0))
    bounds[name] = [cramer_rao(table, point, v)[0] for point in points]

# %% tags=["hide-input"]
measures = {
    "depth_found": "depth found, random place",
    "median_depth": "depth found, median place",
    "worst_depth": "depth found, worst place",
    "median_bound": "position bound, median",
    "poor_bound": "position bound, 90th percentile",
}
scores = {}
for title, (part, chosen, _) in contenders.items():
    seen = part.sensitivity(chosen)
    scores[title] = [
        seen.depth_found(),
        np.median(seen.depth_map()),
        seen.depth_map().max(),
    ]
    scores[title] += list(np.percentile(bounds[title], [50, 90]))
    for key, value in zip(measures, scores[title], strict=True):
        chapter.keep(f"{title.replace(', ', '_')}_{key}", value, "mm", digits=2)
chapter.table(
    {"All in mm": measures.values()} | scores,
    "comparison",
    digits=2,
    caption="The paper's layouts against as many placed gauges. Smaller is better. All lie on the surface "
    "here, where the built-in models read half an element below it.",
)
chapter.text(r"""
In [Table 2](#table-comparison), placing the axle's gauges takes the depth needed at the worst place from
{{axle_paper_worst_depth}} to {{axle_placed_worst_depth}}. That is what we asked for. We did not ask about the
median place, where it goes from {{axle_paper_median_depth}} to {{axle_placed_median_depth}}. Nor did we ask
about locating: the median bound on the position goes from {{axle_paper_median_bound}} to
{{axle_placed_median_bound}} on the axle, and from {{beam_paper_median_bound}} to
{{beam_placed_median_bound}} on the beam.
""")

# %% [markdown]
# The criterion also treats all places as equally likely to crack. Real cracks favour fillets and seats, where
# the stress is high, and not the thick, idle stretches that attract gauges here (on the fatigue of axles, see
# [Zerbst et al., 2005](../book/bibliography.md#zerbst2005)). It also plans no spare gauges: if one gauge
# of a sparse layout fails, the cracks near it go unseen. Take its answer as a proposal, and restrict the
# sites with `x_mm`.
#
# ## One command for a plan
#
# `hotr plan` does these steps for a part of your own. The model file needs no gauges. Give the length of the
# record and the noise of your amplifiers in µm/m, and it places the gauges, states the depths that they would
# detect, and writes the model again with them. Here it puts three rings of four on a coarse copy of the
# paper's axle, under our steady load.

# %%
import tempfile
from pathlib import Path

from hotr_field import write_model

scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)
write_model(folder / "axle.toml", replace(axle, elements=(25, 4, 12)))
flags = f"--rings 3 --per-ring 4 --frequency {axle_hz} --seconds 10 --noise-strain 2"

# %%
# !cd "{folder}" && hotr plan axle.toml {flags} --write planned.toml --force

# %% [markdown]
# Each ring has angles of its own, so that [the check of the wiring](14_your_own_data.ipynb) can see two plugs
# that are swapped. For a wheelset the command plans for the varying load of the track, and keeps the rings
# off the journals and off the seats of wheels, gears and brake discs. In Python it is `hotr_field.plan`.
#
# ## Try it
#
# Move one of the paper's beam gauges, and see which blind spot you close and which you open.


# %% tags=["hide-input"]
def draw_beam(x_mm, noise):
    layout = sorted({*beam_paper[:3], (x_mm, 0)})
    seen, theirs = (beam_sites.sensitivity(each, noise) for each in (layout, beam_paper))
    fig, (ax,) = stacked([2.4])
    ax.plot(theirs.x_mm, theirs.depth_map(), "--", color=GREY, label="the paper's layout")
    ax.plot(seen.x_mm, seen.depth_map(), color=BLUE, label="yours")
    ax.plot(
        *np.transpose(layout), "s", color=RED, clip_on=False, zorder=4, label="your gauges"
    )
    ax.set(xlim=(0, 1200), ylim=(0, 30), ylabel="detectable depth (mm)")
    ax.set_title(
        f"At a random place, {seen.depth_found():.1f} mm is found 90 % of the time"
    )
    ax.legend(loc="upper center", ncols=3)
    return fig


chapter.live(
    draw_beam,
    alt="The detectable depth along the beam, for the paper's layout and for one with the fourth gauge "
    "moved. It dips at each gauge and rises steeply at the ends.",
    caption="The depth $a_{90}$ along the beam, with the fourth gauge where you put it.",
    x_mm=IntSlider(1135, min=35, max=1185, step=50, description="fourth gauge (mm)"),
    noise=FloatLogSlider(noise_percent, min=-1, max=1, step=0.1, description="noise (%)"),
)

# %% [markdown]
# ## Check
#
# All of that came from a formula and a table. Now do the experiment. Solve for cracks at 40 places along the
# beam with `simulate`, add noise to each 25 times, and count how often the real test fires. On the axle, read
# 1,000 random cracks from the table instead.

# %%
from hotr_core.harmonics import draw_harmonics
from hotr_field.verdict import p_value

rng = np.random.default_rng(0)


def fires(names, strain, hz):
    seen = draw_harmonics(
        names, strain, hz, samples=samples, noise_percent=noise_percent, rng=rng
    )
    return p_value(seen.values[2], seen.noise[2]) < false_alarm


def beam_share(depth_mm):
    places = plan.x_mm[0] + np.ptp(plan.x_mm) * (np.arange(40) + 0.5) / 40
    cracks = [Crack(x_mm=x, depth_mm=depth_mm) for x in places]
    strains = [simulate(beam, beam_hz, crack).strain for crack in cracks]
    return np.mean([fires(beam.names, Y, beam_hz) for Y in strains for _ in range(25)])


def axle_share(depth_mm):
    table = axle_sites.only(axle_placed)
    strains = np.zeros((1000, 3, 12), complex)  # harmonics 0, 1 and 2
    strains[:, 1:] = table.at(random_cracks(table, depth_mm, 1000, rng), (1, 2))
    return np.mean([fires(table.names, Y, axle_hz) for Y in strains])


promised, tried, counted = np.array([0.2, 0.5, 0.7, 0.9]), {}, {}
for name, planned, share in ("beam", plan, beam_share), ("axle", after, axle_share):
    tried[name] = [planned.depth_found(probability) for probability in promised]
    counted[name] = np.array([share(depth_mm) for depth_mm in tried[name]])
    print(f"On the {name}, a prediction of 90 % gave {100 * counted[name][-1]:.0f} %.")

# %% tags=["hide-input"]
for title, prefix in ("beam", ""), ("axle", "axle_"):
    chapter.keep(
        f"{title}_detected_at_depth_found", 100 * counted[title][-1], "%", digits=2
    )
    chapter.check(
        f"{prefix}difference_from_monte_carlo",
        abs(counted[title] - promised).max(),
        below=0.06,
        what=f"the share of the {title}'s runs in which the test fired against the predicted probability, at "
        "the worst of four depths. Chance alone gives about 0.02",
    )

fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
depths = np.linspace(0.1, 1.6 * max(*tried["beam"], *tried["axle"]), 80)
for title, seen, colour, line, label in [
    ("beam", plan, BLUE, "-", "beam, the paper's layout"),
    ("axle", after, GREEN, "--", "axle, placed gauges"),
]:
    ax.plot(
        depths, [100 * seen.probability(a) for a in depths], line, color=colour, label=label
    )
    spread = 200 * np.sqrt(counted[title] * (1 - counted[title]) / 1000)
    ax.errorbar(
        tried[title], 100 * counted[title], spread, fmt="o", color=colour, capsize=3
    )
ax.set(xlabel="depth (mm)", ylabel="probability of detection (%)")
ax.set(xlim=(0, depths[-1]), ylim=(0, 102))
ax.legend(loc="lower right")
chapter.show(
    fig,
    "monte_carlo",
    alt="Predicted curves of the probability of detection for beam and axle, with "
    "counted points lying on them.",
    caption="Lines: predicted. Dots: counted in 1,000 runs each, with twice the standard "
    "error. The axle's cracks are read from the table, so its dots test the statistics alone.",
)

# %% [markdown]
# The counts of [Figure 8](#figure-monte_carlo) agree with the prediction. It holds for a steady load, white
# noise and a crack that closes fully.
#
# ## What to remember
#
# - Detection depends on one number, the energy $Q$: the squared second harmonics over their noise, summed
#   over the gauges.
# - On an axle the detectable depth falls only as the sixth root of the record's length, and as the cube root
#   of the noise.
# - An average hides blind spots. Look at the map.
# - `place_gauges` helps the worst-seen cracks. Check what it does to the rest, and to locating.
# - `hotr plan` proposes a layout and writes its model file. For [the track](15_on_the_track.ipynb) it uses
#   rings.
#
# The paper's axle is short, so every place is near some gauge. [A real wheelset](13_wheelset.ipynb) is not.
#
# ## Exercises
#
# **1.** You may halve the noise, double the record, or glue a second gauge beside each of the axle's twelve.
# Which finds the smallest crack?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Halving the noise multiplies $Q$ by 4, and the depth by $4^{-1/6} = 0.79$. Doubling the record doubles $Q$,
# which gives 0.89. Twin gauges double $Q$ too, but the threshold rises with $N_g$, so they gain
# less. If the twins share their noise, they gain nothing.
#
# </details>

# %% tags=["solution"]
for option, changed in {
    "Half the noise": axle_sites.sensitivity(axle_paper, noise=noise_percent / 2),
    "Twice the record": axle_sites.sensitivity(axle_paper, samples=2 * samples),
    "Twin gauges": axle_sites.sensitivity(axle_paper + axle_paper),
}.items():
    print(f"{option}: {changed.depth_found() / before.depth_found():.2f} times the depth.")

# %% [markdown]
# **2.** You want 100 times fewer false alarms: $10^{-4}$ in place of $10^{-2}$. How much deeper must a
# crack in the axle be? Guess, then use `energy_needed` from `hotr_field.verdict`.

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Only a little, because the depth goes as the sixth root of the energy. A smaller crack is very costly to
# detect, and for the same reason a lower false-alarm rate costs little.
#
# </details>

# %% tags=["solution"]
from hotr_field.verdict import energy_needed

lax, strict = (energy_needed(0.9, 12, N_b, rate) for rate in (1e-2, 1e-4))
print(f"The energy must rise {strict / lax:.1f} times,", end=" ")
print(f"and the depth by {100 * ((strict / lax) ** (1 / 6) - 1):.0f} %.")
