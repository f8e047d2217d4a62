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
# # The converged crack
#
# So far a crack has been a few split nodes, as in
# [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025). That is enough for a ratio of two
# gauges' second harmonics, the higher-order transmissibility (HOTr), which
# [hardly depends on how far the crack opens](06_sensitivity_2d.ipynb). But we want the depth too, and we
# read it from the size of the second harmonic. **Does a crack on the mesh open as far as a real one? If
# not, how do we correct it without refining the whole axle?**
#
# You will learn
#
# - how to measure a crack by its compliance, and what fracture mechanics says that it should be;
# - why a mesh makes every crack too stiff, and why refining helps so slowly;
# - how one small, fine model gives a crack of any position and depth its true compliance;
# - how that crack compares with a published table, and with a measured beam.

# %% tags=["parameters"]
depth_mm = 20  # of the beam's crack, mm
axle_depth_mm = 20.7  # of the axle's crack, mm
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(depth_mm=depth_mm, between=(10, 60), step=10)
allow(axle_depth_mm=axle_depth_mm, among=[6.9, 13.8, 20.7])

# %%
from dataclasses import replace

import numpy as np

from hotr_core import Crack, load_model, natural_frequencies, simulate
from hotr_core.crack import bending_compliance, condense, geometry_factors, snap
from hotr_core.structure import build_structure

beam, axle = load_model("beam"), load_model("axle")
height, thickness = beam.height_mm / 1e3, beam.thickness_mm / 1e3
E = 1e9 * beam.material.youngs_modulus_gpa

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatSlider

from hotr_book import Chapter
from hotr_book.figures import (
    BLACK,
    BLUE,
    GREEN,
    LIGHT,
    ORANGE,
    RED,
    WIDTH,
    draw_faces,
    edge_opening,
)

chapter = Chapter(
    output_dir,
    depth_mm=depth_mm,
    axle_depth_mm=axle_depth_mm,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.show(
    draw_faces(axle, 270, axle_depth_mm),
    "faces",
    alt="Two pieces of the axle's cross-section. On the left a crack of split nodes has a stepped "
    "outline. On the right a crack of the same depth is a smooth semi-ellipse that ignores the mesh lines.",
    caption=f"The face of a crack {axle_depth_mm:g} mm deep at the top of the axle, coloured by how far it "
    "opens. (a) The mesh dictates its outline and its place. (b) Where we are heading. Both are computed.",
)

# %% [markdown]
# ## What the handbook says
#
# An open crack gives a bent beam a [kink](06_sensitivity_2d.ipynb) of angle $\psi$. The kink for a unit
# moment $M_b$ is the crack's **compliance**, and away from the crack the second harmonic is proportional
# to it.
#
# Fracture mechanics finds the compliance by adding up the energy that is released as the crack grows to its
# depth $a$. For an edge crack in a beam of height $h$ and thickness $b$, that gives
#
# $$
# \frac{\psi}{M_b} = \frac{72\pi}{E\,b\,h^2} \int_0^{a/h} s\,F_\text{I}(s)^2 \, ds . \tag{1}
# $$
#
# Here $F_\text{I}$ is the handbook's polynomial for the stress intensity in pure bending
# ([Tada et al., 2000](../book/bibliography.md#tada2000)).

# %%
F = np.polynomial.Polynomial([1.122, -1.40, 7.33, -13.08, 14.0])
integral = (F**2 * [0, 1]).integ()  # [0, 1] is the polynomial s


def handbook(depth_mm):
    return 72 * np.pi / (E * thickness * height**2) * integral(depth_mm / beam.height_mm)


kink = handbook(depth_mm) * beam.moment_nm
print(f"Under {beam.moment_nm:,.0f} N·m, the beam kinks by {1e3 * kink:.3f} mrad.")


# %% [markdown]
# ## What the mesh says
#
# [Condensed onto its jumps](05_making_it_fast.ipynb), a crack has a stiffness $S$, and a tension $\Lambda$
# pulls it open by $S^{-1}\Lambda$. The work of that tension equals the work of the moment on the kink, so
#
# $$
# \frac{\psi}{M_b} = \frac{\Lambda^{\mathsf T} S^{-1} \Lambda}{M_b^2} . \tag{2}
# $$
#
# Try the paper's mesh, and then cut each of its elements into 2 × 2 and 3 × 3.


# %%
def on_the_mesh(depth_mm, cuts=1):
    """The compliance of split nodes at mid-span, and their gaps in m."""
    structure = build_structure(replace(beam, elements=(120 * cuts, 20 * cuts)))
    crack = snap(structure, Crack(x_mm=600, depth_mm=depth_mm))
    problem = condense(structure, crack, omega=1.0, harmonics=1)  # as good as static
    tension = problem.force.real
    jumps = np.linalg.solve(problem.stiffness[0].real, tension)
    return tension @ jumps / beam.moment_nm**2, jumps[problem.normal]  # equation (2)


share, gaps = {}, {}
for cuts in 1, 2, 3:
    compliance, gaps[cuts] = on_the_mesh(depth_mm, cuts)
    share[cuts] = compliance / handbook(depth_mm)
    print(f"Elements of {10 / cuts:4.1f} mm give {share[cuts]:.3f} of the handbook's.")


# %% tags=["hide-input"]
def plot_opening(ax, depth_mm, meshes):
    """The resolved crack's opening, and that of the split nodes for each {cuts: gaps}."""
    below, opening = edge_opening(beam, depth_mm / 1e3)
    ax.fill_betweenx(1e3 * below, 1e6 * opening, color=LIGHT)
    ax.plot(1e6 * opening, 1e3 * below, color=BLUE, label="converged")
    for (cuts, nodes), style in zip(
        meshes.items(), [("s--", RED), ("^:", GREEN), ("o-.", ORANGE)], strict=False
    ):
        down = 10 / cuts * np.arange(len(nodes) + 1)
        label = f"{10 / cuts:.2g} mm elements"
        ax.plot(
            1e6 * np.r_[nodes, 0],
            down,
            style[0],
            c=style[1],
            ms=4,
            label=label,
            clip_on=False,
        )
    ax.set(xlabel="opening (µm)", ylabel="below the surface (mm)", xlim=(0, None))
    ax.set_ylim(1.05 * max(depth_mm, down[-1]), 0)
    ax.legend(loc="upper left")


fig, (profile, trend) = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
plot_opening(profile, depth_mm, gaps)
profile.set_title("The opening", pad=8)
trend.axhline(1, color=BLACK, lw=0.8, label="handbook")
trend.plot(
    [0, 10], [2 * share[2] - share[1], share[1]], ":", color=BLUE, label="extrapolated"
)
trend.plot(
    [10 / cuts for cuts in share], share.values(), "o", color=RED, label="split nodes"
)
trend.set(xlabel="size of an element (mm)", ylabel="compliance / handbook", xlim=(0, 10.5))
trend.set_title("The compliance", pad=8)
trend.legend(loc="lower left")
chapter.show(
    fig,
    "refinement",
    alt="The opening along the crack for three meshes, each inside the rounded converged curve. Beside it, "
    "the compliance rises along a straight line towards the handbook's as the elements shrink.",
    caption=f"The beam's crack, {depth_mm:g} mm deep. The line in (b) goes through the two coarser meshes.",
)
chapter.keep("mesh_compliance", share[1], digits=3)

# %% tags=["hide-input"]
chapter.text(r"""
The paper's mesh gives only {{mesh_compliance}} of the compliance. [Figure 2a](#figure-refinement) shows
why. Near its tip a crack opens like the square root of the distance, so the tip is round. Straight-sided
elements make it a wedge, which holds the whole crack back.
""")

# %% [markdown]
# Refining is a slow cure: the error only halves when the elements do, and in 3D that costs eight times as
# many of them. But an error so regular can be removed. The points in [Figure 2b](#figure-refinement) lie
# on a straight line, so we can follow that line to an element size of zero. This is Richardson's
# extrapolation: take twice the result of the finer mesh, and subtract the result of the coarser one.

# %%
extrapolated = 2 * share[2] - share[1]
print(f"Extrapolated, the two coarser meshes give {extrapolated:.3f} of the handbook's.")

# %% tags=["hide-input"]
chapter.check(
    "extrapolation_error",
    extrapolated - 1,
    below=0.06,
    what="the extrapolated compliance against equation (1), as a share",
)


# %% [markdown]
# ## Converge it once, and use it everywhere
#
# Solving two meshes of the whole axle for every trial crack would take far too long. Three ideas avoid it.
#
# 1. **The error is local.** The energy that a mesh misses is packed round the crack's front. It depends on
#    neither the supports nor the frequency. So a short, straight bar with the same cross-section has the
#    same error. We call that bar the *prism*.
# 2. **A prism is cheap.** We can make its elements small near the crack, and extrapolate as above.
# 3. **A few shapes describe any opening.** We take three on the beam and six on the axle. Each closes
#    towards the tip like a square root, as a real crack does. Their amplitudes take the place of the nodes'
#    gaps, so a crack need not end on a node.
#
# Solve the prism twice, converged and on the working mesh, and add the difference to the stiffness of those
# shapes in the whole part:
#
# $$
# S(\Omega) = S_\text{mesh}(\Omega) + \left[ S_\text{prism, converged} - S_\text{prism, mesh} \right] .
# \tag{3}
# $$
#
# Supports, shoulders and inertia stay in the first term of equation (3). This is what `cracks = "resolved"`
# does, and it is the default for a model of your own. On an axle the crack is the semi-ellipse of
# [Figure 1b](#figure-faces). `bending_compliance` gives the converged prism's answer.


# %%
def converged(model, depth_mm, aspect=0.8, divisions=4):
    """The compliance in the beam, or in the axle's body, in rad/(N·m)."""
    structure = build_structure(model)
    surface = height / 2 if model.kind == "beam" else 0.09  # m from the axis
    return bending_compliance(
        structure.grid, structure.material, surface, depth_mm / 1e3, aspect, divisions
    )


depths = np.array([6, 10, 15, 20, 30, 40, 50, 60])
resolved = np.array([converged(beam, depth) for depth in depths]) / handbook(depths)
print(f"The beam is within {100 * abs(resolved - 1).max():.1f} % of the handbook.")

divisions = [2, 3, 4, 6]  # the prism's elements along the crack's depth
ellipse = np.array([converged(axle, axle_depth_mm, divisions=n) for n in divisions])
change = abs(ellipse[3] / ellipse[2] - 1)
print(f"In the axle, 6 divisions in place of 4 change it by {100 * change:.1f} %.")

# %% tags=["hide-input"]
whole_elements = np.arange(10, 61, 10)
split = [on_the_mesh(depth)[0] / handbook(depth) for depth in whole_elements]
chapter.keep("mesh_compliance_at_5_percent", split[0], digits=3)
chapter.keep("mesh_compliance_at_15_percent", split[2], digits=3)
chapter.keep("beam_compliance_error", 100 * abs(resolved - 1).max(), "%", digits=2)
chapter.keep("axle_compliance_change", 100 * change, "%", digits=1)

fig, (flat, round_) = plt.subplots(1, 2, figsize=(WIDTH, 2.9))
flat.axhspan(0.97, 1.03, color=LIGHT, label="handbook ± 3 %")
flat.plot(depths, resolved, "o-", color=BLUE, label="resolved")
flat.plot(whole_elements, split, "s--", color=RED, label="the paper's mesh")
flat.set(
    title="Beam", xlabel="depth (mm)", ylabel="compliance / handbook", ylim=(0.55, 1.08)
)
flat.legend(loc="lower right")
round_.plot(divisions, 1e9 * ellipse, "o-", color=BLUE)
round_.annotate(
    "default", (4, 1e9 * ellipse[2]), (0, -16), textcoords="offset points", ha="center"
)
round_.set(
    title=f"Axle, {axle_depth_mm:g} mm deep",
    xlabel="elements along the depth",
    ylabel="compliance (nrad / N·m)",
    xticks=divisions,
    ylim=1e9 * ellipse[-1] * np.array([0.9, 1.1]),
)
chapter.show(
    fig,
    "compliance",
    alt="Resolved cracks stay within three percent of the handbook at all depths, while mesh cracks fall far "
    "short. On the axle the compliance settles as the prism's mesh is refined.",
    caption="(a) Against equation (1). (b) The axle's prism as its mesh is refined. Each point is "
    "extrapolated from that mesh and its bisection.",
)

# %% tags=["hide-input"]
chapter.text(r"""
In [Figure 3a](#figure-compliance) the mesh is worst for the small cracks that we most want to find: one
split node has {{mesh_compliance_at_5_percent}} of the true compliance, and three have
{{mesh_compliance_at_15_percent}}.
""")

# %% [markdown]
# How wrong does that make an estimated depth? Find the real crack that has the compliance of the mesh's.

# %%
from scipy.optimize import brentq

as_soft = brentq(lambda a: handbook(a) - share[1] * handbook(depth_mm), 1, depth_mm)
print(f"The paper's mesh reads a real crack of {as_soft:.1f} mm as {depth_mm:g} mm.")


# %% [markdown]
# ## Try it
#
# Deepen the crack slowly. The resolved crack grows smoothly, while the crack on the mesh keeps its depth
# and then jumps by a whole element. At which depths does the mesh open too *far*?


# %% tags=["hide-input"]
def draw_opening(depth):
    compliance, nodes = on_the_mesh(depth)
    fig, ax = plt.subplots(figsize=(WIDTH, 3))
    plot_opening(ax, depth, {1: nodes})
    ax.set_title(
        f"The mesh has {compliance / handbook(depth):.2f} of the handbook's compliance",
        pad=8,
    )
    return fig


chapter.live(
    draw_opening,
    alt="The opening of a resolved crack, and of the nearest crack that the paper's mesh holds.",
    caption="A crack in the beam, and the nearest one on the paper's mesh.",
    depth=FloatSlider(depth_mm - 4, min=4, max=60, step=1, description="depth (mm)"),
)

# %% [markdown]
# ## Check
#
# The compliance is a static number, but gauges read a crack that breathes. So we also compare the second
# harmonics with those of much finer meshes whose nodes are really split, and which use no shapes and no
# prism. The beam's were solved by a separate code. The axle's have 1.5 mm elements at the crack. None of
# these cracks lies on the paper's mesh, so that mesh uses the nearest crack it can hold.
#
# Expect a few percent: as [Figure 2b](#figure-refinement) shows, even the fine meshes are
# a little too stiff.

# %%
from hotr_book import fine_mesh_cracks

tests = [(beam, 128, *pair) for pair in fine_mesh_cracks("beam")]
tests += [(axle, 100, *pair) for pair in fine_mesh_cracks("axle")]

errors = {"resolved": [], "mesh": []}
for model, hz, crack, fine in tests:
    for kind, found in errors.items():
        second = simulate(replace(model, cracks=kind), hz, crack).strain[2]
        found.append(100 * np.linalg.norm(second - fine[2]) / np.linalg.norm(fine[2]))
for kind, found in errors.items():
    print(f"The {kind} cracks are off by {min(found):.1f} to {max(found):.1f} %.")

# %% tags=["hide-input"]
chapter.table(
    {
        "part": [model.kind for model, *_ in tests],
        "crack": [str(crack) for _, _, crack, _ in tests],
        **{f"{kind} (%)": found for kind, found in errors.items()},
    },
    "against_fine_meshes",
    digits=2,
    caption="The error of the second harmonics at the gauges, as a share of the fine mesh's.",
)
chapter.keep("worst_second_harmonic_error", max(errors["resolved"]), "%", digits=2)
chapter.check(
    "difference_from_fine_mesh",
    max(errors["resolved"]),
    below=5,
    unit="%",
    what="the worst resolved crack against its fine mesh",
)

# %% [markdown]
# ## Against a published table
#
# So far only the beam has been compared with a handbook. [Shin and Cai
# (2004)](../book/bibliography.md#shin2004) tabulate $F_\text{I}$ for a semi-ellipse in a solid round bar in
# bending. The stress intensity is $F_\text{I}\sqrt{\pi a}$ times the stress at the surface, and it sets how
# wide the crack stands just behind its front. So `geometry_factors` reads it from our opening, at the
# deepest point and where the front meets the surface.
#
# Our copy of the table comes from the program easigrow (`src/beta.rs` of needsglasses/easigrow, MIT
# licence), and was not checked against the paper.

# %%
from hotr_book import example

table = np.loadtxt(example("shin-cai.csv"), delimiter=",", skiprows=1)
bar = build_structure(replace(axle, bore_mm=0))  # 0.18 m across
factors = np.array(
    [
        geometry_factors(bar.grid, bar.material, 0.09, 0.18 * depth_share, aspect)
        for depth_share, aspect in table[:, :2]
    ]
)
off = 100 * (factors / table[:, 2:] - 1)
for where, errors_there in zip(["deepest point", "surface"], off.T, strict=True):
    print(f"At the {where}: {errors_there.min():+.1f} to {errors_there.max():+.1f} %.")

# %% tags=["hide-input"]
fig, panels = plt.subplots(1, 2, figsize=(WIDTH, 3), sharey=True)
for k, (ax, where) in enumerate(zip(panels, ["deepest", "surface"], strict=True)):
    for aspect, colour, mark in (0.4, BLUE, "o"), (0.8, RED, "s"), (1.0, GREEN, "^"):
        rows = table[:, 1] == aspect
        ax.plot(table[rows, 0], table[rows, 2 + k], color=colour)
        ax.plot(table[rows, 0], factors[rows, k], mark, color=colour, label=f"{aspect:g}")
    ax.set(title=["At the deepest point", "At the surface"][k], xlabel="depth / diameter")
    chapter.keep(f"intensity_{where}_low", off[:, k].min(), "%", digits=2)
    chapter.keep(f"intensity_{where}_high", off[:, k].max(), "%", digits=2)
panels[0].set_ylabel(r"$F_\mathrm{I}$")
panels[1].legend(title="aspect ratio", ncols=3, loc="lower right", columnspacing=0.6)
chapter.keep("intensity_cases", len(table))
chapter.show(
    fig,
    "intensity",
    alt="The geometry factor against depth for three aspect ratios. At the deepest point our marks lie just "
    "below the published lines. At the surface they scatter about them.",
    caption="Lines are Shin and Cai's table, and marks are the resolved crack. The aspect ratio is the "
    "crack's depth over half its length.",
)
chapter.text(r"""
Over all {{intensity_cases}} cracks of the table, the deepest point is off by {{intensity_deepest_low}} to
{{intensity_deepest_high}} ([Figure 5a](#figure-intensity)). The surface is off by
{{intensity_surface_low}} to {{intensity_surface_high}}. Six shapes are enough for the strain energy of the
whole crack, and that is all that a gauge feels. They are too few for the stress intensity where the front
meets the surface, so do not use that value to predict how a crack lengthens.
""")

# %% [markdown]
# ## Against a measurement
#
# Everything so far was computed, by us or by others. A crack that stays open lowers the natural frequencies
# through its compliance, and that has been **measured** on a cantilever
# ([Shock and Vibration, 2019](../book/bibliography.md#sav2019), rows "Exp." of Table 1). Three cautions:
#
# - We read the table from a copy whose cells had run together.
# - The beam's size was not in it. We assume 300 × 20 × 20 mm of steel, which gives 185.1 Hz by beam theory.
# - The uncracked row may itself be beam theory, and not a measurement.
#
# So compare each frequency's drop, which does not depend on the steel's modulus or density.

# %%
sound_hz = np.array([185.2, 1160.6])
measured_hz = {  # (mm from the clamp, mm deep): the first and second frequency
    (80, 2): (184.0, 1160.0),
    (80, 6): (174.7, 1155.3),
    (140, 2): (184.7, 1153.1),
    (140, 6): (181.2, 1092.9),
    (200, 2): (185.0, 1155.0),
    (200, 6): (184.3, 1106.3),
}
specimen = load_model(
    "cantilever",
    length_mm=300,
    thickness_mm=20,
    elements=[150, 10],
    cracks="resolved",
    material={"poisson_ratio": 0.3, "density_kg_m3": 7850},
    gauges=[{"name": "tip", "x_mm": 300}],
)
open_hz = [
    natural_frequencies(specimen, 2, crack=Crack(x_mm=x, depth_mm=depth))
    for x, depth in measured_hz
]
ours = 100 * (1 - np.array(open_hz) / natural_frequencies(specimen, 2))
measured = 100 * (1 - np.array(list(measured_hz.values())) / sound_hz)

ratios = (ours / measured)[measured > 1]
print(f"Ours over measured, above 1 %: {ratios.min():.2f} to {ratios.max():.2f}.")

# %% tags=["hide-input"]
columns = {"from the clamp (mm)": [x for x, _ in measured_hz]}
columns["depth (mm)"] = [depth for _, depth in measured_hz]
for k, mode in enumerate(["first", "second"]):
    for source, drops in ("measured", measured[:, k]), ("here", ours[:, k]):
        columns[f"{mode}, {source} (%)"] = drops
        for (x, depth), drop in zip(measured_hz, drops, strict=True):
            chapter.keep(f"drop_{mode}_{x}_{depth}_{source}", drop, "%", digits=2)
chapter.table(
    columns,
    "drops",
    digits=2,
    caption="How far an open crack lowers the first two frequencies.",
)
chapter.keep("drop_ratio_low", ratios.min(), digits=2)
chapter.keep("drop_ratio_high", ratios.max(), digits=2)
chapter.keep("drop_read_deeper", 100 * (ratios.min() ** -0.5 - 1), "%", digits=1)
chapter.text(r"""
[Table 2](#table-drops) has the measured pattern: each mode drops most where it bends most. Our large
drops are too small, at {{drop_ratio_low}} to {{drop_ratio_high}} of the measured ones. The compliance
goes at least as $a^2$, so we would read those cracks up to {{drop_read_deeper}} too deep. We cannot tell
whether the model, the assumed size or the specimen is the cause: a cut of some width would be softer than
a crack. The smallest drops say little, since the table's last digit is 0.05 % of the first frequency.
""")

# %% [markdown]
# This tests the compliance only. No measurement here tests the breathing, or shows that a real crack has
# flat, clean faces. [The next chapter](11_how_sure.ipynb) allows for one that closes only in part.
#
# ## What to remember
#
# - The depth is read from the compliance, and a mesh makes every crack too stiff. HOTr hides that.
# - The error is proportional to the size of the elements, so two meshes can be extrapolated.
# - The error is local, so one fine prism corrects it at every position and frequency.
# - The one measurement at hand tests an open crack, and finds ours a little too stiff.
# - Use `cracks = "mesh"` to repeat the paper, and `cracks = "resolved"` for a real part.
#
# ## Exercises
#
# **1.** Halve the depth of a small crack. By what factor does its compliance fall, in the beam and in the
# axle?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The opening grows as $a$. The face's area grows as $a$ in the beam and as $a^2$ in the axle, so expect
# factors of 4 and 8. They come out a little lower, because a deeper crack reaches into less stressed metal.
#
# </details>

# %% tags=["solution"]
for model in beam, axle:
    factor = converged(model, 12) / converged(model, 6)
    print(f"From 12 to 6 mm, the {model.kind}'s compliance falls {factor:.1f} times.")

# %% [markdown]
# **2.** The model takes a crack's depth to be 0.8 of its half-length, the `crack_aspect_ratio`. If the real
# crack is flatter or rounder than that, how wrong is the depth that we read?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# We read the depth of the assumed shape that has the same compliance, and the compliance goes nearly as
# $a^3$. A long, flat crack is read too deep. A round one is read **too shallow**, which is the unsafe
# side.
#
# </details>

# %% tags=["solution"]
for aspect in 0.5, 1.0:
    ratio = converged(axle, axle_depth_mm, aspect) / ellipse[2]
    print(
        f"At an aspect ratio of {aspect}, we read {ratio ** (1 / 3):.2f} times the true depth."
    )
