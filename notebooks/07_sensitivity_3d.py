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
# # Sensitivity in 3D: the second harmonic on an axle
#
# Nobody shakes a railway axle. It carries a steady weight and rolls, and that alone opens and shuts a
# crack once in every turn. **What pattern does the crack leave on the axle's surface, and from how far
# away can a gauge see it?**
#
# Cracked rotors have a long literature: see the survey of
# [Wauer (1990)](../book/bibliography.md#wauer1990), and the models of
# [Mayes and Davies (1984)](../book/bibliography.md#mayes1984) and
# [Gasch (1993)](../book/bibliography.md#gasch1993). Here we follow
# [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025), who look at the strain on the
# shaft's own surface. You will learn
#
# - why a steady weight is a harmonic load;
# - what the paper's axle and its cracks look like, and which part of our model is fitted;
# - why one crack's pattern gives the pattern at every other angle;
# - how fast the signal fades with distance, and what that means for higher-order transmissibility (HOTr).

# %% tags=["parameters"]
frequency_hz = 100.0  # turns a second
depth_mm = 20.7  # of the crack, mm; it snaps to the mesh, at 6.9, 13.8 or 20.7
crack_x_mm = 270.0  # position of the crack that is looked at closely, mm
crack_deg = 30  # its angle; it snaps to the mesh, in steps of 10°
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure
crack_mm = None  # the former name of crack_x_mm

# %% tags=["ranges"]
from hotr_book import allow

crack_x_mm = crack_x_mm if crack_mm is None else crack_mm
allow(frequency_hz=frequency_hz, between=(20, 200))
allow(depth_mm=depth_mm, between=(5, 22))
allow(crack_x_mm=crack_x_mm, between=(220, 380))
allow(crack_deg=crack_deg, between=(0, 360))

# %%
from dataclasses import replace

import numpy as np

from hotr_core import Crack, load_model, simulate

axle = load_model("axle")
chosen = Crack(x_mm=crack_x_mm, depth_mm=depth_mm, angle_deg=crack_deg)

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import IntSlider, SelectionSlider
from matplotlib.colors import LogNorm

from hotr_book import Chapter
from hotr_book.figures import (
    GREY,
    WIDTH,
    draw_axle,
    draw_loads,
    draw_split_nodes,
    plot_mode,
    plot_solid,
)
from hotr_core import draw_model
from hotr_core.plotting import plot_surface

chapter = Chapter(
    output_dir,
    frequency_hz=frequency_hz,
    depth_mm=depth_mm,
    crack_x_mm=crack_x_mm,
    crack_deg=crack_deg,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.show(
    draw_axle(axle, chosen),
    "axle_solid",
    alt="A short hollow axle with thick ends, seen at a slant. Four rings of three gauges and the mouth of a "
    "crack lie on its surface.",
    caption="The paper's axle, with twelve gauges and our crack. The far end is clamped, and the load acts "
    "on the near one. All results here are simulated.",
)

# %% [markdown]
# ## A steady weight is a rotating load
#
# The test piece of [Figure 1](#figure-axle_solid) has no wheels. To see what load it must be given, look at
# a whole wheelset first.

# %% tags=["hide-input"]
chapter.show(
    draw_loads(),
    "loads",
    alt="A wheelset with the wagon's weight on its journals and the rails' reactions under its wheels, over "
    "its bending moment. Beside it, a turning cross-section whose crack is open at the top and shut below.",
    caption="The wagon presses on the journals with $W_l$ and $W_r$, and the rails push back with $f_l$ and "
    "$f_r$. Between the wheels the top of the axle is always stretched, but the material there keeps "
    "changing. Compare the paper's Fig. 4.",
)

# %% [markdown]
# Between the wheels of [Figure 2](#figure-loads), equal weights give a constant bending moment $M_b$. Now
# ride along with the axle, as a gauge does. The axle stands still, and the *moment* turns, at the rate
# $\omega$. A point at radius $r$ and angle $\varphi$ is on top when $\omega t = \varphi$, so by beam
# theory its strain is
#
# $$
# y(t) = \frac{M_b r}{EI} \cos(\omega t - \varphi)
# = \operatorname{Re}\left[ \frac{M_b r}{EI}\, e^{-i\varphi} \; e^{i\omega t} \right]. \tag{1}
# $$
#
# That is a pure first harmonic, so all our tools apply. Every angle sees the same amplitude, each at its
# own time. Like the paper, we neglect the gyroscopic and centrifugal forces of the turning frame. We also
# take the weight as steady, which [on the track](15_on_the_track.ipynb) it is not.
#
# Test equation (1) on our model: turn the sound axle slowly, and read the six gauges on its body. The mesh's
# circles are 36-sided polygons, which accounts for some of the difference.


# %%
def polar(z, decimals=1):
    return f"{abs(z):.{decimals}f} at {np.angle(z, deg=True):z.1f}°"


body = axle.gauges[3:9]  # rings b and c, where the diameter is 180 mm
r = np.array([90 - gauge.depth_mm for gauge in body]) / 1e3
phi = np.radians([gauge.angle_deg for gauge in body])
EI = 210e9 * np.pi / 64 * (0.180**4 - (axle.bore_mm / 1e3) ** 4)

theory = axle.moment_nm * r / EI * np.exp(-1j * phi)  # equation (1)
model = simulate(axle, frequency_hz=1).strain[1, 3:9]
for gauge, ours, meshed in zip(body, 1e6 * theory, 1e6 * model, strict=True):
    print(f"{gauge.name}: {polar(ours)} µm/m by beam theory, {polar(meshed)} by the mesh")

# %% [markdown]
# ## The axle
#
# The paper's axle, cut open in [Figure 3](#figure-axle), is a short, hollow test piece, clamped at one end,
# with the rotating moment on the other. It turns much faster than a wheelset does;
# [a real one](13_wheelset.ipynb) comes later. Since it is the same all round, each of its modes has a whole
# number of waves round the axis, and each number can be solved by itself
# ([Thomas, 1979](../book/bibliography.md#thomas1979)). [Figure 4](#figure-modes) shows the lowest.

# %% tags=["hide-input"]
chapter.show(
    draw_model(axle),
    "axle",
    alt="A section through a hollow axle with thick ends and a thinner body, clamped on the left. Below it "
    "is the unrolled surface, with twelve gauges in four rings.",
    caption="The axle in section, and its surface cut along 0° and unrolled. Most pictures from here on "
    "use this flat map. No gauge is buried: (a) projects each onto the cut, at its height $y$. "
    "Compare the paper's Fig. 12.",
)

# %%
from hotr_core.structure import build_structure, order_modes

structure, omega = build_structure(axle), 2 * np.pi * frequency_hz
grid = structure.grid
unknowns = len(grid.x) * grid.sectors * grid.block

bending = order_modes(structure, order=1, count=2)  # one wave round the axis
torsion = order_modes(structure, order=0, count=1)  # none
modes = {"first_bending": bending[0], "torsion": torsion[0], "second_bending": bending[1]}
print(f"The mesh has {unknowns:,} unknowns.")
print(f"The axle first bends at {bending[0].frequency_hz:.0f} Hz.")

# %% tags=["hide-input"]
chapter.keep("unknowns", unknowns)
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 1.7))
for ax, (name, mode) in zip(axes, modes.items(), strict=True):
    plot_mode(ax, grid, mode)
    ax.set(title=name.replace("_", " ").capitalize(), ylim=(-0.16, 0.16))
    chapter.keep(name, mode.frequency_hz, "Hz", digits=5)
chapter.show(
    fig,
    "modes",
    alt="The axle in its first bending mode, its first torsional mode and its second bending mode.",
    caption="The lowest modes; yellow moves most. Each bending mode has a twin at right angles to it.",
)
chapter.table(
    {
        "mode": [name.replace("_", " ") for name in modes],
        "paper (Hz)": ["483.20", "1,490.55", "2,162.89"],
        "fitted model (Hz)": [f"{mode.frequency_hz:,.2f}" for mode in modes.values()],
    },
    "frequencies",
    caption="Natural frequencies of the sound axle.",
)

# %% [markdown]
# > **Warning.**
# > The agreement in [Table 1](#table-frequencies) is a **calibration, not a validation**. The paper's
# > text gives the mesh and these three frequencies. A figure gives the outline, but our copy lacks the
# > figures, so we *fitted* an outline to the frequencies. Others would fit as well. Expect our 3D results
# > to resemble the paper's, not to repeat them.
#
# A crack is a patch of nodes that are split in two, with frictionless contact between the halves. There
# are three sizes, shown in [Figure 5](#figure-cracks). Each can sit at any of 49 positions along the axle
# and 36 angles around it.

# %%
from hotr_core.crack import snap

crack = snap(structure, chosen)
print(f"The nearest crack on the mesh is at {crack.described(grid)}.")

# %% tags=["hide-input"]
from hotr_core.crack import MeshCrack

chapter.keep("cracks", (len(grid.x) - 2) * grid.sectors * 3)
chapter.show(
    draw_split_nodes(grid, crack.station),
    "cracks",
    alt="Three pieces of the cross-section's mesh, with one, four and seven split nodes at the surface.",
    caption="The three cracks in the cross-section, with their depths in millimetres and as shares of the "
    "diameter. Each dot is a contact pair, and the shading shows where the faces can part. Compare the "
    "paper's Fig. 12.",
)

# %% [markdown]
# ## The pattern on the surface
#
# The recipe is the beam's. Solve the small nonlinear problem for the crack's jumps, then let harmonic $p$
# of the jumps drive the sound axle at $p\omega$. This time we keep the strain in every surface element.

# %%
from hotr_core.crack import condense, harmonic_field
from hotr_core.response import harmonic_balance


def surface_strain(crack, harmonic=2, omega=omega, balanced=10):
    """Axial strain in µm/m, (50 elements along, 36 around)."""
    jumps = harmonic_balance(condense(structure, crack, omega, balanced))
    return 1e6 * harmonic_field(structure, crack, jumps, omega, harmonic).strain()


first, second = surface_strain(crack, 1), surface_strain(crack, 2)
print(f"The first harmonic is typically {np.median(abs(first)):.0f} µm/m.")
print(f"The second is typically {np.median(abs(second)):.2f} µm/m,", end=" ")
print(f"and at most {abs(second).max():.0f}.")

# %% tags=["hide-input"]
chapter.keep("first_harmonic", np.median(abs(first)), "µm/m", digits=3)
chapter.keep("second_harmonic_peak", abs(second).max(), "µm/m", digits=2)
chapter.keep("second_harmonic_median", np.median(abs(second)), "µm/m", digits=2)

# %% tags=["hide-input"]
middles = 1e3 * (grid.x[1:] + grid.x[:-1]) / 2
scale = LogNorm(1e-3, 1e2, clip=True)
LABEL = r"second harmonic $|Y_2|$ (µm/m)"


def plot_strain(ax, strain, gauges=False):
    # An element's middle lies half a sector beyond its first node.
    halves = abs(strain).repeat(2, axis=1)
    at_nodes = (halves + np.roll(halves, 1, axis=1)) / 2
    return plot_surface(ax, axle, middles, at_nodes, gauges=gauges, norm=scale)


fig, axes = plt.subplots(2, 2, figsize=(WIDTH, 5), height_ratios=[2, 3])
for (solid, flat), (along, angle) in zip(axes.T, [(0.875, 240), (0.5, 30)], strict=True):
    shown = snap(structure, Crack(x_mm=540 * along, depth_mm=depth_mm, angle_deg=angle))
    strain = surface_strain(shown)
    plot_solid(solid, grid, scale(abs(strain).ravel()), facing_deg=angle - 10)
    solid.set_title(f"Crack at {1e3 * grid.x[shown.station]:.0f} mm, {angle}°")
    mesh = plot_strain(flat, strain)
fig.colorbar(mesh, ax=axes, location="bottom", label=LABEL, extend="both", shrink=0.6)
chapter.show(
    fig,
    "second_harmonic_on_the_surface",
    alt="Second-harmonic strain on the axle and on its unrolled surface for two cracks. A bright spot marks "
    "each crack, with lobes around it that are parted by dark valleys.",
    caption=f"The paper's two cracks, at {frequency_hz:g} Hz. The colours span a factor of 100,000. A sound "
    "axle would have no second harmonic anywhere. Compare the paper's Fig. 14.",
)

# %% tags=["hide-input"]
chapter.text(r"""
[Figure 6](#figure-second_harmonic_on_the_surface) maps the second harmonic for two cracks. For ours it
reaches some {{second_harmonic_peak}} beside the mouth, but over half of the surface it is below
{{second_harmonic_median}}.
""")


# %% [markdown]
# Around the bright spot lie lobes, parted by dark valleys where the strain passes through zero. They move
# with the crack, so the ratios between a few gauges, their HOTr, tell where it is. Slide the crack along in
# [Figure 7](#figure-moving_crack), and watch a gauge pass from a lobe to a valley.


# %% tags=["hide-input"]
def draw_map(crack):
    fig, ax = plt.subplots(figsize=(WIDTH, 3.2), layout="none")
    fig.subplots_adjust(0.09, 0.15, 0.99, 0.96)
    bar = fig.colorbar(plot_strain(ax, surface_strain(crack), gauges=True), label=LABEL)
    bar.minorticks_off()
    return fig


chapter.slider(
    lambda station: draw_map(replace(crack, station=station)),
    range(5, 46, 5),
    "moving_crack",
    at=crack.station,
    label="Crack position",
    text=lambda station: f"{1e3 * grid.x[station]:.0f} mm",
    alt="The second-harmonic strain on the unrolled surface, with the twelve gauges.",
    caption=f"The bright spot is a crack at {10 * crack.sector}°. The signal lasts longer towards the clamp, "
    "on the left, than towards the free end.",
)

# %% [markdown]
# ## Turning the crack costs nothing
#
# The axle looks the same from every angle, and so does the load, apart from its timing. A crack that sits
# further round by $\varphi_c$ has the same history as before, a time $\varphi_c/\omega$ later. So its
# pattern is the old one, turned by $\varphi_c$, with harmonic $p$ delayed by $p\varphi_c$:
#
# $$
# Y_p(x, \varphi;\ \varphi_c) = Y_p(x, \varphi - \varphi_c;\ 0)\; e^{-ip\varphi_c} . \tag{2}
# $$
#
# In NumPy that is one `roll` and one factor. Compare it with solving for the turned crack afresh. They
# differ only because the solver samples each turn at fixed instants.

# %%
steps = 7  # sectors of 10°
angle = 2 * np.pi * steps / grid.sectors
turned = np.roll(second, steps, axis=1) * np.exp(-2j * angle)  # equation (2)

afresh = surface_strain(replace(crack, sector=(crack.sector + steps) % grid.sectors))
beside = crack.station + 2, (crack.sector + steps) % grid.sectors  # an element near it
print(f"Turned: {polar(turned[beside], 2)} µm/m. Afresh: {polar(afresh[beside], 2)}.")

# %% tags=["hide-input"]
chapter.check(
    "turning_error",
    abs(turned - afresh).max() / abs(afresh).max(),
    below=1e-4,
    what="the turned pattern against a fresh solve, as a share of its peak",
)

# %% tags=["hide-input"]
chapter.text(r"""
So 49 × 3 solves give all {{cracks}} cracks. Equation (2) also says that the *phase* of the
second harmonic changes by twice the crack's angle. All gauges share that change, so HOTr loses it, and must
tell the angle from the pattern alone. Here is HOTr at the twelve gauges, against the strongest of them.
""")

# %%
from hotr_core import transmissibility

response = simulate(axle, frequency_hz, chosen)
strongest = axle.names[abs(response.strain[2]).argmax()]
hotr = transmissibility(response, order=2, reference=strongest)
for ring in np.reshape(axle.names, (4, 3)):
    print(",  ".join(f"{name}: {polar(hotr[name], 3)}" for name in ring))

# %% [markdown]
# ## How far does the signal reach?
#
# On [the beam](06_sensitivity_2d.ipynb) the signal had a near field, an axial path and a bending path.
# This axle has a free end, so it lacks the axial path. Beyond the near field only inertia is left: the
# crack's kink swings the free end to and fro at $2\omega$, and the clamp must hold it. The bending that this
# causes should grow as $\omega^2$.

# %%
profiles, bending_part = {}, {}
for hz in 10, 50, 100:
    strain = surface_strain(crack, omega=2 * np.pi * hz, balanced=4)
    profiles[hz] = abs(strain).max(axis=1)  # at the best angle of each ring
    waves = np.fft.fft(strain[4])  # round the fifth ring of elements, near the clamp
    bending_part[hz] = abs(waves[1])  # bending is one wave round the axis

gain = bending_part[100] / bending_part[50]
print(f"From 50 to 100 Hz, the bending near the clamp grows {gain:.1f} times.")

# %% tags=["hide-input"]
chapter.keep("gain_from_50_to_100_hz", gain, digits=2)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3.2))
ax.semilogy(
    middles, np.median(abs(first), axis=1), color=GREY, lw=3, label="first harmonic"
)
for (hz, profile), style in zip(profiles.items(), ["-", "--", "-."], strict=True):
    ax.semilogy(middles, profile, style, label=f"second, {hz} Hz")
ax.set(xlabel="x (mm)", ylabel="strain (µm/m)", xlim=(0, 540))
fig.legend(loc="outside upper center", ncols=4)
chapter.show(
    fig,
    "reach",
    alt="The largest second harmonic in each ring along the axle at three speeds. The curves coincide near "
    "the crack and fall steeply. Towards the clamp they level off, higher for higher speeds.",
    caption=f"The reach of the crack at {crack_x_mm:g} mm. The near field does not depend on the speed.",
)

# %% tags=["hide-input"]
chapter.text(r"""
Near the clamp in [Figure 8](#figure-reach), doubling the speed from 50 to 100 Hz multiplies the bending
part of the signal by {{gain_from_50_to_100_hz}}. The square law gives 4, and the approach of $2\omega$ to
the first resonance adds the rest.
""")

# %% [markdown]
# At a wheelset's speeds little but the near field is left, and it fades by orders of magnitude within
# one diameter. Gauges on a real axle must be close together, or very quiet.
#
# ## Try it
#
# Find a place where a crack hides from all twelve gauges. Then see how much each step in depth is worth.

# %% tags=["hide-input"]
stations = [(f"{1e3 * at:.0f} mm", i) for i, at in enumerate(grid.x)][1:-1]
chapter.live(
    lambda station, angle, layers: draw_map(MeshCrack(station, layers, angle // 10)),
    alt="The second-harmonic strain on the unrolled surface, with the twelve gauges.",
    caption="The pattern of a crack of your choice.",
    station=SelectionSlider(options=stations, value=crack.station, description="position"),
    angle=IntSlider(10 * crack.sector, min=0, max=350, step=10, description="angle (°)"),
    layers=IntSlider(crack.layers, min=1, max=3, description="depth (elements)"),
)

# %% [markdown]
# ## Check
#
# The frequencies were fitted, so they check nothing. The strain under the rotating moment was not fitted, so
# our comparison with equation (1) is a real test, in amplitude and in phase.

# %%
error = abs(model / theory - 1).max()
print(f"The worst of the six gauges differs from beam theory by {error:.2%}.")

# %% tags=["hide-input"]
chapter.check(
    "difference_from_beam_theory",
    error,
    below=0.02,
    what="the first harmonic of the worst of the six gauges against equation (1), as a share",
)

# %% [markdown]
# ## What to remember
#
# - Seen from the axle, the wagon's weight is a moment that rotates: one harmonic, at the rate of turning.
# - The second harmonic is a bright spot with lobes and valleys, and the whole pattern moves with the crack.
#   HOTr samples that pattern at the gauges.
# - Turning a crack by $\varphi_c$ turns its pattern and delays the second harmonic by $2\varphi_c$.
# - The near field reaches about one diameter at any speed. The far field needs speed.
# - The outline of this axle is fitted, so its agreement with the paper's frequencies proves nothing.
#
# ## Exercises
#
# **1.** A wheel is 915 mm across. At what speed would a train turn its axles 100 times a second, as in the
# paper? What is the frequency at 100 km/h?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# One turn covers the wheel's circumference, so a train turns its axles about ten times more slowly than the
# paper does. What counts for the far field is $2\omega$ over the first bending frequency, and a real wheelset
# bends at a lower frequency than this axle. That wins back part of the loss.
#
# </details>

# %% tags=["solution"]
kmh_per_hz = np.pi * 0.915 * 3.6
print(f"100 Hz is {100 * kmh_per_hz:,.0f} km/h, and 100 km/h is {100 / kmh_per_hz:.1f} Hz.")

# %% [markdown]
# **2.** Two equal cracks lie in the same cross-section, far enough apart not to disturb each other. One is
# at 0°. Does a second one at 180° strengthen or weaken the far field's bending at $2\omega$?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# It cancels the bending. With $\varphi_c = \pi$ the delay in equation (2) is 1, but a bending pattern
# turned by half a turn changes sign. The two kinks are equal and opposite. Only the lengthening adds up, and
# with a free end it leaves little strain. What remains is mostly the tail of the near field, which does not
# cancel. At a low speed that tail is all there is, and the second crack can double it.
#
# </details>

# %% tags=["solution"]
both = second + np.roll(second, grid.sectors // 2, axis=1)
for name, strain in ("One crack", second), ("Two cracks", both):
    print(f"{name}: up to {abs(strain[4]).max():.3f} µm/m in a ring near the clamp.")
