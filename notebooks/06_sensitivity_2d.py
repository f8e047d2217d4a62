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
# # Sensitivity in 2D: what a gauge can learn of a crack
#
# A crack could be anywhere, and we can afford only a few gauges. A useful signal must therefore do two
# things at once: *reach* a distant gauge, and *change* when the crack moves. **Does the second harmonic
# do both, and does it do better than the first?**
#
# Like [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025), we try every crack position
# against every measuring point on the beam of [Figure 1](#figure-beam). You will learn
#
# - how one calculation gives all those pairs;
# - why higher-order transmissibility (HOTr), the *ratio* of two gauges, tells where the crack is and little
#   else;
# - by which paths the signal travels, and which of them a railway axle lacks.

# %% tags=["parameters"]
frequency_hz = 128.0  # of the load, Hz
depth_mm = 20  # of the crack, mm
crack_x_mm = 500  # position of the crack that is looked at closely, mm
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure
crack_mm = None  # the former name of crack_x_mm

# %% tags=["ranges"]
from hotr_book import allow

crack_x_mm = crack_x_mm if crack_mm is None else crack_mm
allow(frequency_hz=frequency_hz, between=(20, 150))
allow(depth_mm=depth_mm, between=(10, 60), step=10)
allow(crack_x_mm=crack_x_mm, between=(250, 750))

# %%
from dataclasses import replace

import numpy as np

from hotr_core import Crack, load_model, simulate

beam = load_model("beam")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import Checkbox, IntSlider

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, GREEN, GREY, RED, WIDTH, draw_cracked

chapter = Chapter(
    output_dir,
    frequency_hz=frequency_hz,
    depth_mm=depth_mm,
    crack_x_mm=crack_x_mm,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.show(
    draw_cracked(beam, Crack(x_mm=crack_x_mm, depth_mm=depth_mm)),
    "beam",
    alt="A beam pinned at both ends and bent by end moments, with a crack in its top edge and four gauges.",
    caption=f"The paper's beam. The end moments alternate at {frequency_hz:g} Hz. Both pins hold the beam "
    "along its length as well as across it, which will matter. Our copy of the paper lacks the figures that "
    "give its size and its gauges' places, so we inferred them. All results here are simulated.",
)

# %% [markdown]
# ## Every crack against every measuring point
#
# [The last chapter](05_making_it_fast.ipynb) reduced a crack to its *jumps* $G_p$: how far its faces move
# apart, in harmonic $p$. Once they are known, the rest of the beam is linear, so the harmonics of any
# reading are
#
# $$
# Y_1 = Y_\text{sound} + R(\omega)\, G_1, \qquad Y_2 = R(2\omega)\, G_2 . \tag{1}
# $$
#
# The row $R$ says what a unit jump at the crack does to the reading. Note what is missing in
# equation (1): the second harmonic has no sound part. All of it comes from the crack.
#
# First the jumps. The mesh has room for a crack between any two columns of elements, and we solve the
# nonlinear problem for all of them in one call, by [harmonic balance](03_harmonic_balance.ipynb) (see
# [Krack and Gross, 2019](../book/bibliography.md#krack2019)).

# %%
from hotr_core.crack import snap, split_nodes
from hotr_core.response import harmonic_balance
from hotr_core.structure import build_structure, solve_sections

structure, omega = build_structure(beam), 2 * np.pi * frequency_hz
grid, x = structure.grid, 1e3 * structure.grid.x  # x: the columns of nodes, in mm
crack = snap(structure, Crack(x_mm=crack_x_mm, depth_mm=depth_mm))

# What the sound beam does at the nodes that a crack may split, in every column.
top_unknowns = range(2 * 6)  # the top six nodes, each with its motion along x and along y
sections = solve_sections(structure, omega, harmonics=10, keep=top_unknowns)
everywhere = slice(1, None)  # all the inner columns
every_crack = split_nodes(structure, sections, everywhere, crack.nodes(grid))
G = harmonic_balance(every_crack)  # (cracks, harmonics, jumps)
print(f"Solved {len(G)} cracks, each with {G.shape[-1]} jumps.")

# %% [markdown]
# Now the $R$ of equation (1). It seems to need one solve for each jump of each crack, but **reciprocity**
# turns the question round. The displacement at a point, caused by a unit jump at the crack, equals the
# force across the *closed* crack, caused by a unit force at that point. So push the sound beam at each
# measuring point, and read off the force across every section. We measure what the paper does, the
# displacement along $x$ of the top edge.

# %%
TOP_ALONG_X = 0  # the number of that unknown in each column


def sound_beam(w, forces):
    """Solve at the frequency w, under forces given as [column, unknown, load case].

    Returns the top edge's motion along x, [column, load case], and the force across each
    closed crack, [crack, jump, load case].
    """
    chain = structure.chain(w, grid.orders)  # D(w), factorised
    motion = chain.solve(np.expand_dims(forces, 1))  # axis 1 counts waves round an axle
    across = chain.section_forces(motion, keep=np.arange(G.shape[-1]))
    motion, across = motion.squeeze(1), across.squeeze(1)  # a beam has just one
    return motion[:, TOP_ALONG_X], across[everywhere]


pushes = np.zeros((len(x), grid.block, len(x)))
pushes[:, TOP_ALONG_X] = np.eye(len(x))  # a unit force at each top node in turn
X_sound = sound_beam(omega, structure.load[..., np.newaxis])[0].ravel()

X = {}  # displacements in m for each harmonic, [crack, measuring point]
for p in 1, 2:
    R = sound_beam(p * omega, pushes)[1].mT  # [crack, measuring point, jump]
    X[p] = (p == 1) * X_sound + np.matvec(R, G[:, p])  # equation (1)

# %% [markdown]
# Reciprocity never applied a crack to the beam. The library's `harmonic_field` goes the direct way: it loads
# the beam with one crack's jumps, and solves for every node. Compare the two at one measuring point.

# %%
from hotr_core.crack import harmonic_field


def polar(z):
    return f"{abs(z):.3f} at {np.angle(z, deg=True):z.2f}°"


here, point = crack.station - 1, 90  # our crack's row, and the column at 900 mm
direct = {}
for p in 1, 2:
    field = harmonic_field(structure, crack, G[here], omega, harmonic=p)
    direct[p] = field.u[:, 0, 0, 0]  # every column; the only sector, the top row, along x
    print(
        f"X_{p} at {x[point]:.0f} mm, by reciprocity: {polar(1e6 * X[p][here, point])} µm.",
        end=" ",
    )
    print(f"Directly: {polar(1e6 * direct[p][point])}.")

# %% tags=["hide-input"]
reach = {p: 1e6 * abs(X[p][9:-9]).max() for p in X}
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 4), sharey=True)
for ax, p, title in zip(axes, X, ["First harmonic", "Second harmonic"], strict=True):
    mesh = ax.pcolormesh(
        x, x[1:-1], 1e6 * abs(X[p]), vmin=0, vmax=reach[p], rasterized=True
    )
    fig.colorbar(mesh, ax=ax, location="bottom", label=f"$|X_{p}|$ (µm)")
    ax.set(title=title, xlabel="measuring point (mm)", xticks=range(0, 1201, 300))
axes[0].set(ylabel="crack position (mm)", yticks=range(300, 1200, 300))
chapter.show(
    fig,
    "harmonics_against_crack_position",
    alt="Two maps over measuring point and crack position. The first harmonic forms vertical stripes that "
    "ignore the crack. The second has a sharp edge along the diagonal, where the crack is.",
    caption=f"Displacement of the top edge for a crack {depth_mm:g} mm deep. Each row is one crack. The "
    "paper's coordinates $L_m$ and $L_c$ run from −1 to 1 over the same 1,200 mm. Cracks right beside "
    "the loaded ends open further, and run off the colour scale. Compare the paper's Fig. 8.",
)


# %% [markdown]
# Read [Figure 2](#figure-harmonics_against_crack_position) row by row. In (a) the rows are all but
# identical: the first harmonic is the sound beam's bending, wherever the crack is. In (b) every row
# is different, and the signal spreads far beyond the crack. [Figure 3](#figure-moving_crack) shows single
# rows, with their signs.


# %% tags=["hide-input"]
def draw_row(at_mm):
    row = abs(x[1:-1] - at_mm).argmin()
    fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), layout="none")
    fig.subplots_adjust(0.11, 0.17, 0.98, 0.9, wspace=0.32)
    for ax, p, title in zip(axes, X, ["First harmonic", "Second harmonic"], strict=True):
        ax.axvline(at_mm, color=GREY, ls=":")
        ax.plot(x, 1e6 * X_sound.real * (p == 1), color=BLUE, lw=3, label="sound")
        ax.plot(x, 1e6 * X[p][row].real, "--", color=RED, label="cracked")
        ax.set(title=title, xlabel="measuring point (mm)", ylabel=f"Re $X_{p}$ (µm)")
        ax.set(ylim=(-1.1 * reach[p], 1.1 * reach[p]), xticks=range(0, 1201, 300))
    axes[0].legend(loc="upper left")
    return fig


chapter.slider(
    draw_row,
    range(100, 1101, 100),
    "moving_crack",
    at=crack_x_mm,
    label="Crack position",
    text="{} mm".format,
    alt="The first and second harmonics of the displacement along the top edge, sound and cracked.",
    caption="The dotted line marks the crack, and the step in the second harmonic is its mouth. Mind the "
    "two scales.",
)

# %% [markdown]
# To put a number on it, move the crack by 100 mm and ask by what share each curve changes.

# %%
there = here + 10  # the row of a crack ten elements further on
norm = np.linalg.norm
change = {p: 100 * norm(X[p][there] - X[p][here]) / norm(X[p][here]) for p in X}
size = 100 * norm(X[2][here]) / norm(X[1][here])
print(f"The first harmonic changes by {change[1]:.1f} %, the second by {change[2]:.0f} %.")
print(f"The second is {size:.2f} % of the first.")

# %% tags=["hide-input"]
chapter.keep("first_harmonic_change", change[1], "%", digits=2)
chapter.keep("second_harmonic_change", change[2], "%", digits=2)
chapter.keep("second_over_first", size, "%", digits=2)
if size < 10:
    chapter.text(r"""
    So the second harmonic says far more about the crack's place. But it is only {{second_over_first}} of the
    first, so it is much more easily lost in noise.
    """)
else:
    chapter.text(r"""
    Your second harmonic is unusually large, at {{second_over_first}} of the first, because the crack is deep
    and $2\omega$ is not far from a resonance. For a smaller crack or a slower load it is about a hundredth of
    the first, and easily lost in noise. Even then, it says far more about the crack's place.
    """)

# %% [markdown]
# ## HOTr: a ratio that does not depend on the load
#
# In service nobody knows the load exactly. But twice the load gives twice every harmonic, so the load
# drops out of the ratio between two gauges $m$ and $n$. That ratio is the **transmissibility** of
# order $p$:
#
# $$
# \mathrm{Tr}^{(p)}_{m,n} = \frac{Y_{p,m}}{Y_{p,n}}, \qquad
# \mathrm{Tr}^{(2)}_{m,n} = \frac{R_m(2\omega)\, G_2}{R_n(2\omega)\, G_2} . \tag{2}
# $$
#
# The first order has long been used to locate damage;
# [Chesné and Deraemaeker (2013)](../book/bibliography.md#chesne2013) review that work and its
# difficulties.
#
# From the second order on, the paper calls it **higher-order transmissibility**, or HOTr. There, more than
# the load cancels. A deeper crack opens much further, but in nearly the same shape, so the size of $G_2$
# cancels from equation (2) too. What remains depends mostly on *where* the crack is, unless it lies right
# beside a gauge.
#
# From here on the readings are strains, as real gauges give. The library's `transmissibility` takes one
# response, a recording, or a table of every crack.

# %%
from hotr_core import crack_table, transmissibility

R_g1, _, R_g3, _ = every_crack.readout[here, 2]  # the gauges' rows, at 2ω
ours = (R_g1 @ G[here, 2]) / (R_g3 @ G[here, 2])  # equation (2)
response = simulate(beam, frequency_hz, crack.described(grid))
library = transmissibility(response, order=2, reference="g3")["g1"]
print(f"HOTr of g1 over g3: {polar(ours)}. The library: {polar(library)}.")

table = crack_table(beam, frequency_hz)  # every position, 10, 20 and 30 mm deep
ratios = {p: transmissibility(table, p, "g3")["g1"].squeeze() for p in (1, 2)}
at_g1 = table.only(["g1"]).strain(2).squeeze()  # [position, depth], like the ratios
for depth, Y, ratio in zip((10, 20, 30), at_g1[here], ratios[2][here], strict=True):
    print(f"{depth} mm deep: g1 reads {1e6 * abs(Y):.2f} µm/m, {abs(ratio):.3f} times g3.")

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharey=True)
for ax, p, title in zip(axes, ratios, ["First order", "Second order: HOTr"], strict=True):
    for depth, ratio, style in zip(
        (10, 20, 30), ratios[p].T, ["-", "--", ":"], strict=True
    ):
        ax.semilogy(x[1:-1], abs(ratio), style, label=f"{depth} mm deep")
    for gauge in beam.gauges[0], beam.gauges[2]:
        ax.axvline(gauge.x_mm, color=GREY, lw=0.6)
        ax.text(gauge.x_mm + 15, 0.94, gauge.name, transform=ax.get_xaxis_transform())
    ax.set(title=title, xlabel="crack position (mm)", xticks=range(0, 1201, 300))
axes[0].set_ylabel(r"$|\mathrm{Tr}_{1,3}|$")
axes[0].legend(loc="lower right")
chapter.show(
    fig,
    "transmissibility",
    alt="Transmissibility against crack position for three depths. The first order is flat except at the "
    "gauges. The second order varies over several decades, and is much the same for all depths.",
    caption="The ratio of gauge g1 to gauge g3. In the first order it notices a crack only when the crack "
    "is almost under one of them.",
)

# %% [markdown]
# One ratio is not enough, since the curve in [Figure 4b](#figure-transmissibility) takes most values more
# than once. Four gauges give three independent ratios, and [a later chapter](09_identification_2d.ipynb)
# uses them together.
#
# ## How the signal reaches a distant gauge
#
# Close to the crack the strain is large and uneven. It dies away within about one beam height, as
# Saint-Venant's principle says. Beyond that, the beam feels only two things of the gap $\delta(y)$: it is
# *longer* by the mean gap $\bar\delta$, and it has a *kink* of angle $\psi$,
#
# $$
# \bar\delta = \frac{1}{A}\int \delta \, dA, \qquad \psi = \frac{1}{I}\int \delta\, y \, dA , \tag{3}
# $$
#
# where $y$ is the height above the axis, and $A$ and $I$ are the section's area and second moment. So a
# crack couples lengthwise motion with bending, as
# [Papadopoulos and Dimarogonas (1987)](../book/bibliography.md#papadopoulos1987) showed for an open crack
# in a shaft.
#
# **The axial path.** The pins do not let the beam grow, so it is squeezed. Rigid pins would leave the
# strain $-\bar\delta/\ell$ all along the length $\ell$, however slowly the crack breathed.
#
# **The bending path.** A pinned beam follows a slow kink without any stress, like a folding rule. Only
# inertia resists. Write the folded shape, with its kink at $x_c$, as a sum of the modes $\sin(j\pi x/\ell)$,
# whose frequencies are $\omega_j$. When the kink alternates at $\Omega = 2\omega$, inertia makes each mode
# larger than in the folded shape, by the share $\Omega^2/(\omega_j^2 - \Omega^2)$. Only this overshoot bends
# the material:
#
# $$
# \varepsilon_{xx}(x) = \frac{2 y \psi}{\ell} \sum_j
# \frac{\Omega^2}{\omega_j^2 - \Omega^2} \sin\frac{j\pi x_c}{\ell} \sin\frac{j\pi x}{\ell} . \tag{4}
# $$
#
# Two modes are enough to try it.

# %%
length, height, y_gauge = 1.2, 0.2, 0.095  # m
gaps = G[here, 2, every_crack.normal]  # second harmonic of each pair's gap, from the top
node_y = height / 2 - 0.01 * np.arange(crack.layers + 1)  # of the pairs, and then the tip
y = np.linspace(node_y[-1], node_y[0], 1001)  # from the tip up to the mouth
gap = np.interp(y, node_y[::-1], np.r_[gaps, 0][::-1])  # straight between the nodes

delta = np.trapezoid(gap, y) / height  # equation (3); the thickness cancels
psi = np.trapezoid(gap * y, y) / (height**3 / 12)
print(f"At 2ω the beam grows by {1e6 * abs(delta):.1f} µm,", end=" ")
print(f"and kinks by {1e6 * abs(psi):.0f} µrad.")

middles = (grid.x[1:] + grid.x[:-1]) / 2
waves = np.array([1, 2]) * np.pi / length  # jπ/ℓ
overshoot = 1 / ((np.array(structure.bending_hz) / (2 * frequency_hz)) ** 2 - 1)
shares = 2 / length * overshoot * np.sin(waves * grid.x[crack.station])
bending_estimate = y_gauge * psi * np.sin(np.outer(middles, waves)) @ shares  # eq. (4)

# %% [markdown]
# To compare, take the finite-element strain along the top and along the bottom. Half their sum is the axial
# strain, and half their difference the bending strain.

# %%
field = harmonic_field(structure, crack, G[here], omega, harmonic=2)
top = field.strain(height / 2 - y_gauge).ravel()  # at this depth below the top edge
bottom = field.strain(height / 2 + y_gauge).ravel()
axial, bending = (top + bottom) / 2, (top - bottom) / 2

far = abs(middles - grid.x[crack.station] - 0.3).argmin()  # 300 mm from the crack
for name, full, estimate in [
    ("Axial", axial[far], -delta / length),
    ("Bending", bending[far], bending_estimate[far]),
]:
    print(f"{name} strain: {polar(1e6 * full)} µm/m.", end=" ")
    print(f"Beam theory gives {polar(1e6 * estimate)}.")

# %% tags=["hide-input"]
chapter.keep("bending_over_estimate", abs(bending[far] / bending_estimate[far]), digits=2)
chapter.keep("axial_over_estimate", abs(axial[far] / (delta / length)), digits=2)
chapter.keep("lengthening", 1e6 * abs(delta), "µm", digits=3)
chapter.keep("kink", 1e6 * abs(psi), "µrad", digits=3)
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3))
paths = [
    ("Axial strain", axial, np.full(len(middles), -delta / length)),
    ("Bending strain", bending, bending_estimate),
]
for ax, (title, full, estimate) in zip(axes, paths, strict=True):
    limit = 2.2e6 * abs(estimate).max()
    ax.axhline(0, color=GREY, lw=0.8)
    ax.plot(1e3 * middles, 1e6 * full.real, color=BLUE, lw=2.5, label="finite elements")
    ax.plot(1e3 * middles, 1e6 * estimate.real, "--", color=RED, label="beam theory")
    ax.set(title=title, xlabel="x (mm)", ylim=(-limit, limit), xticks=range(0, 1201, 300))
axes[0].set_ylabel(r"Re $Y_2$ (µm/m)")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "two_paths",
    alt="Axial and bending parts of the second-harmonic strain along the beam. Away from the crack the axial "
    "part is a constant compression and the bending part follows a half sine.",
    caption="The two paths. The near field of the crack, which beam theory leaves out, runs off the scale.",
)

# %% tags=["hide-input"]
chapter.text(r"""
At 300 mm from the crack in [Figure 5](#figure-two_paths), the bending strain is {{bending_over_estimate}}
times the estimate. The axial strain is roughly level, as predicted. It is {{axial_over_estimate}} times the
estimate, because the pins are not rigid: each is a single node, and the steel around it acts as a spring.
""")

# %% [markdown]
# On the top edge the two paths have opposite signs. Where they cancel, a gauge is blind. Such
# *anti-resonances* will shape the curves of [the accuracy chapter](08_accuracy.ipynb).
#
# ## The path that an axle lacks
#
# Nothing holds a railway axle to its length, and it turns only 4 to 30 times a second. So put one end of
# the beam on a roller, and slow the load down.

# %%
from hotr_core.crack import condense

fixed = structure.fixed.copy()  # [column, unknown]; even unknowns are along x
fixed[-1, ::2] = False  # the right end may slide along x
supports = {"two pins": structure, "a roller": replace(structure, fixed=fixed)}


def farthest_gauge(supported, hz):
    """The second harmonic at gauge g4, in percent of the first."""
    problem = condense(supported, crack, 2 * np.pi * hz, harmonics=4)
    Y = problem.readings(harmonic_balance(problem))
    return 100 * abs(Y[2, 3] / Y[1, 3])


speeds = np.array([5, 10, 20, 30, 45, 60])
signal = {name: [farthest_gauge(s, hz) for hz in speeds] for name, s in supports.items()}
for name, share in signal.items():
    print(f"With {name}, at 10 Hz, g4's second harmonic is {share[1]:.2g} % of its first.")

# %% tags=["hide-input"]
chapter.keep("loss_at_10_hz", signal["two pins"][1] / signal["a roller"][1], digits=2)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3))
ax.axvspan(4, 30, color=GREEN, alpha=0.1, lw=0, label="a wheelset's speeds")
for (name, share), style in zip(signal.items(), ["o-", "s--"], strict=True):
    ax.loglog(speeds, share, style, label=name)
ax.set(xlabel="frequency of the load (Hz)", ylabel="second / first harmonic (%)")
ax.set_xticks(speeds, map(str, speeds))
ax.xaxis.minorticks_off()
ax.legend(loc="lower right")
chapter.show(
    fig,
    "axial_path",
    alt="The second harmonic at a distant gauge against frequency. With two pins it stays level as the "
    "frequency falls. With a roller it falls with the frequency.",
    caption=f"What gauge g4 sees of the crack at {crack_x_mm:g} mm. Without the axial path, only inertia "
    "carries the signal that far.",
)

# %% tags=["hide-input"]
chapter.text(r"""
At 10 Hz in [Figure 6](#figure-axial_path), the roller makes the distant signal {{loss_at_10_hz}} times
weaker. **The beam makes the method look better than it is.** Its long reach at low speed comes from its
supports, and does not carry over to an axle.
""")

# %% [markdown]
# ## Try it
#
# Move the crack towards a gauge, and see how close it must come before the near field takes over. Then
# release the right end, and watch the blind spots move.

# %% tags=["hide-input"]
sliding = supports["a roller"]
ready = {
    False: (structure, sections),
    True: (sliding, solve_sections(sliding, omega, 10, range(12))),
}


def draw_strain(x_mm, depth_mm, roller):
    supported, sections = ready[roller]
    crack = snap(supported, Crack(x_mm=x_mm, depth_mm=depth_mm))
    G = harmonic_balance(split_nodes(supported, sections, crack.station, crack.nodes(grid)))
    fields = {p: harmonic_field(supported, crack, G, omega, p) for p in (1, 2)}
    strain = {p: 1e6 * abs(field.strain(0.005)[:, 0]) for p, field in fields.items()}
    fig, ax = plt.subplots(figsize=(WIDTH, 3), layout="none")
    fig.subplots_adjust(0.11, 0.16, 0.98, 0.88)
    ax.semilogy(1e3 * middles, strain[1], color=BLUE, label="first harmonic")
    ax.semilogy(1e3 * middles, strain[2], "--", color=RED, label="second harmonic")
    at = [gauge.x_mm for gauge in beam.gauges]
    ax.plot(at, np.interp(at, 1e3 * middles, strain[2]), "s", color=BLACK, label="gauges")
    ax.set(xlabel="x (mm)", ylabel="strain on top (µm/m)", ylim=(1e-2, 1e4))
    ax.minorticks_off()
    fig.legend(loc="upper right", ncols=3)
    return fig


chapter.live(
    draw_strain,
    alt="The first and second harmonics of the strain along the top edge, on a logarithmic scale.",
    caption="The strain along the top edge, for a crack of your choice.",
    x_mm=IntSlider(
        crack_x_mm, min=10, max=1190, step=10, description="crack position (mm)"
    ),
    depth_mm=IntSlider(depth_mm, min=10, max=60, step=10, description="depth (mm)"),
    roller=Checkbox(False, description="right end on a roller"),
)

# %% [markdown]
# ## Check
#
# Reciprocity and the direct solve must agree along the whole top edge. Also check that HOTr stays the same
# under a load three times as large.

# %%
reciprocity_error = norm(direct[2] - X[2][here]) / norm(direct[2])

light, heavy = (
    transmissibility(simulate(model, frequency_hz, crack.described(grid))).values
    for model in (beam, replace(beam, moment_nm=3 * beam.moment_nm))
)
change_with_load = abs(heavy / light - 1).max()
print(f"Three times the load changes HOTr by {change_with_load:.5%}.")

# %% tags=["hide-input"]
chapter.check(
    "reciprocity_error",
    reciprocity_error,
    below=1e-7,
    what="the top edge's second harmonic by reciprocity against the direct solve, as a share",
)
chapter.check(
    "change_with_load",
    change_with_load,
    below=1e-7,
    what="the transmissibilities under three times the load against the first ones, as a share",
)

# %% [markdown]
# ## What to remember
#
# - The first harmonic is the sound beam plus a small correction. The second comes from the crack alone, so
#   its whole pattern moves with the crack.
# - HOTr does not depend on the load, and away from the gauges hardly on the depth. It is a feature for
#   finding *where* a crack is.
# - The signal has a strong near field, an axial path that needs both ends held, and a bending path that
#   grows as the square of the frequency. [An axle](07_sensitivity_3d.ipynb) has no held ends.
#
# ## Exercises
#
# **1.** With the roller, halve a low frequency. How much longer must you record to see the crack equally
# well from a distant gauge? The noise in a harmonic falls as one over the square root of the record's
# length.

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# For $\Omega \ll \omega_1$ the overshoot in equation (4) is $\Omega^2/\omega_j^2$, so the signal falls to a
# quarter. To bring the noise down to a quarter takes a record 16 times as long, at the same sampling
# rate. The crack's near field does not fall with the frequency, so the closer the crack is to the gauge, the
# smaller the factor.
#
# </details>

# %% tags=["solution"]
fast, slow = (farthest_gauge(supports["a roller"], hz) for hz in (20, 10))
print(f"From 20 to 10 Hz the signal falls {fast / slow:.1f} times,", end=" ")
print(f"so record {(fast / slow) ** 2:.0f} times as long.")

# %% [markdown]
# **2.** At the superharmonic resonance, $2\omega = \omega_1$, the second harmonic is at its largest. Is
# that a good frequency at which to *locate* a crack?
#
# <details>
# <summary>Solution</summary>
#
# No. The term $j = 1$ of equation (4) then swamps the others, so the strain is $\sin(\pi x/\ell)$ times a
# number. The crack's position is only in that number, and the number cancels in HOTr.
# It is a fine frequency for detecting a crack and a poor one for placing it.
#
# </details>
