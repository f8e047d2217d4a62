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
# # The cracked beam: a finite-element model that breathes
#
# The [oscillator](01_oscillator.ipynb) had a kink in its spring, but no place for the crack to be.
# **How do we put a crack into a finite-element mesh, so that it opens in tension and carries load in
# compression?**
#
# The answer is a few doubled nodes and one contact law. You will learn
#
# - how to write an element's matrices, and assemble them into a beam;
# - how to split nodes, and how to keep the two faces from passing through each other;
# - what a breathing crack does to the strain near it, and to the natural frequency;
# - how to compute your first higher-order transmissibility (HOTr).

# %% tags=["parameters"]
crack_x_mm = 500  # distance of the crack from the left end, mm; moves to the nearest node
depth_mm = 30  # depth of the crack, mm
frequency_hz = 128  # frequency of the load, Hz
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(crack_x_mm=crack_x_mm, between=(100, 1100))
allow(depth_mm=depth_mm, between=(10, 60), step=10)
allow(frequency_hz=frequency_hz, between=(5, 600))

# %%
import numpy as np

from hotr_core import Crack, load_model

beam = load_model("beam")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import IntSlider

from hotr_book import Chapter
from hotr_book.figures import (
    BLACK,
    BLUE,
    DIVERGING,
    GREY,
    RED,
    WIDTH,
    breathing,
    plot_side_view,
    side_by_side,
)

chapter = Chapter(
    output_dir,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    frequency_hz=frequency_hz,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)

fig, ax = plt.subplots(figsize=(WIDTH, 2.1))
plot_side_view(ax, beam, 35)
top = beam.height_mm / 2
ax.plot([crack_x_mm, crack_x_mm], [top, top - depth_mm], color=RED, lw=2.5)
ax.text(crack_x_mm, top + 45, "crack", color=RED, ha="center")
ax.set(xlabel="x (mm)", ylabel="y (mm)", ylim=(-185, 185), aspect="equal")
chapter.show(
    fig,
    "model",
    alt="A meshed rectangular beam, pinned at mid-height at both ends and bent by end moments. Four gauges "
    "sit along its top edge, and a crack runs down from that edge.",
    caption=f"The beam is {beam.length_mm:g} × {beam.height_mm:g} × {beam.thickness_mm:g} mm. Circles are "
    "the pins, arcs the alternating end moments, and squares the strain gauges. "
    "Compare the paper's Fig. 6.",
)

# %% [markdown]
# ## The sound beam
#
# Between its wheels, a railway axle carries a constant bending moment. As the axle turns, each fibre is
# stretched at the top and squeezed at the bottom, once a revolution. The beam of [Figure 1](#figure-model)
# is the flat version of that: it stands still, and its two end moments alternate at the frequency $\omega$.
#
# It is a thin steel plate, cut into four-node rectangles. Every node can move along $x$ and $y$. Gather all
# these displacements in one vector $x(t)$; a plain $x$ in mm is still the position along the beam. With the
# mass $M$, the damping $C$, the stiffness $K$ and the load $q$,
#
# $$
# M\ddot x + C\dot x + Kx = q\cos\omega t . \tag{1}
# $$
#
# We will build each of these on a mesh of 12 × 4 elements, which is small enough for dense matrices, and
# check it against the library. Then the library does the same for the paper's 120 × 20 elements.
#
# > **Note.** The figures of [the paper](../book/bibliography.md#naghizadeh2025) give the dimensions
# > and the gauges' places, but our copy of it lacks the figures. Its text gives the material, the thickness
# > and the number of elements. **We inferred the length, the height and the gauges' places** from its
# > published frequencies. So where our frequencies agree with the paper's, that is partly by construction.

# %% [markdown]
# ### One element
#
# Inside an element of width $w$ and height $d$, use coordinates $\xi$ and $\eta$ that run from −1 to 1.
# Corner $a$ lies at $\xi_a = \pm1$, $\eta_a = \pm1$. Its *shape function* is 1 there, and 0 at the others:
#
# $$
# N_a = \tfrac14 (1 + \xi_a\xi)(1 + \eta_a\eta) .
# $$
#
# The corners have eight displacements. A matrix $N$ of shape functions turns them into the displacement at
# any point. A matrix $L$ of their slopes turns them into the three strains $\varepsilon_{xx}$,
# $\varepsilon_{yy}$ and $\gamma_{xy}$. With the thickness $b$, the density $\rho$, Young's modulus $E$ and
# Poisson's ratio $\nu$, the element's stiffness and mass are
#
# $$
# \begin{aligned}
# K_e &= b\int L^{\mathsf T} E_\sigma L \, dA, \qquad M_e = \rho\, b\int N^{\mathsf T} N \, dA, \\
# E_\sigma &= \frac{E}{1-\nu^2}
# \begin{bmatrix} 1 & \nu & 0 \\ \nu & 1 & 0 \\ 0 & 0 & (1-\nu)/2 \end{bmatrix} .
# \end{aligned} \tag{2}
# $$
#
# $E_\sigma$ is Hooke's law in plane stress. Four Gauss points, at $\xi, \eta = \pm1/\sqrt3$, give both
# integrals exactly. As a first test, shear the element uniformly, and weigh it.

# %%
along, across = 12, 4  # elements
length, h, b = np.array([beam.length_mm, beam.height_mm, beam.thickness_mm]) / 1e3  # m
w, d = length / along, h / across
steel = beam.material
E, nu, rho = 1e9 * steel.youngs_modulus_gpa, steel.poisson_ratio, steel.density_kg_m3

hooke = E / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
corners = np.array([(-1, 1), (-1, -1), (1, -1), (1, 1)])  # from top left, anticlockwise
xi_a, eta_a = corners.T

K_e, M_e = np.zeros((2, 8, 8))
for xi, eta in corners / np.sqrt(3):  # each Gauss point stands for a quarter of the area
    N = np.kron((1 + xi_a * xi) * (1 + eta_a * eta) / 4, np.eye(2))
    slope_x, slope_y = xi_a * (1 + eta_a * eta) / (2 * w), eta_a * (1 + xi_a * xi) / (2 * d)
    L = np.kron(slope_x, [[1, 0], [0, 0], [0, 1]]) + np.kron(
        slope_y, [[0, 0], [0, 1], [1, 0]]
    )
    K_e += b * L.T @ hooke @ L * w * d / 4  # equation (2)
    M_e += rho * b * N.T @ N * w * d / 4

sheared, lifted = np.kron(eta_a * d / 2, [1, 0]), np.tile([0, 1], 4)  # u = y; and v = 1
modulus = sheared @ K_e @ sheared / (w * d * b)  # twice the energy in a unit volume
print(
    f"Shear modulus: {modulus / 1e9:.3f} GPa. E / 2(1 + ν) is {E / (2e9 * (1 + nu)):.3f}."
)
print(f"Mass: {1e3 * lifted @ M_e @ lifted:.3f} g. ρwdb is {1e3 * rho * w * d * b:.3f}.")

# %% [markdown]
# ### Assembly, supports and load
#
# Number the nodes column by column, each from the top down. Node $j$ owns the unknowns $2j$ and $2j+1$. To
# **assemble** $K$ is to add each element's $K_e$ into the rows and columns of its own corners' unknowns:
#
# $$
# K = \sum_e A_e^{\mathsf T} K_e A_e, \qquad M = \sum_e A_e^{\mathsf T} M_e A_e , \tag{3}
# $$
#
# where $A_e$ picks those eight unknowns out of $x$. The middle node of each end is pinned, so we delete its
# rows and columns. Each end moment is a set of axial forces on the end nodes, in proportion to their height
# $y$. The library gets its elements from scikit-fem ([Gustafsson and McBain,
# 2020](../book/bibliography.md#gustafsson2020)), and must arrive at the same matrices.

# %%
from hotr_core.crack import split_mesh
from hotr_core.structure import build_structure

nodes = np.arange((along + 1) * (across + 1)).reshape(along + 1, -1)  # [column, row]
elements = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], -1)


def unknowns_of(nodes):
    return np.column_stack([2 * nodes, 2 * nodes + 1]).ravel()


pinned = unknowns_of(nodes[[0, -1], across // 2])


def assemble(element_matrix, elements):
    """Equation (3). `elements` holds the four corner nodes of each, as [column, row]."""
    total = np.zeros((2 * elements.max() + 2,) * 2)
    for corner_nodes in elements.reshape(-1, 4):
        own = unknowns_of(corner_nodes)
        total[np.ix_(own, own)] += element_matrix
    return np.delete(np.delete(total, pinned, axis=0), pinned, axis=1)


y = np.linspace(h / 2, -h / 2, across + 1)  # the height of each row
forces = np.zeros((*nodes.shape, 2))  # [column, row, direction]
forces[-1, :, 0] = beam.moment_nm * y / (y @ y)  # so that Σ force × y is the moment
forces[0, :, 0] = -forces[-1, :, 0]

differences = {}


def compare(name, ours, library):
    differences[name] = abs(ours - library).max() / abs(library).max()
    print(f"{name} differs from the library's by {differences[name]:.6%}.")


coarse = build_structure(load_model("beam", elements=[along, across]))
uncut = split_mesh(coarse, None).system  # the library's matrices, with no crack
compare("K", assemble(K_e, elements), uncut.stiffness)
compare("M", assemble(M_e, elements), uncut.mass)
compare("q", np.delete(forces, pinned), uncut.load)

# %% [markdown]
# ### Modes and damping
#
# The natural frequencies $\omega_j$ solve $KV_j = \omega_j^2 MV_j$. The damping is Rayleigh's, chosen to give
# the first two bending modes the damping ratio $\zeta = 0.002$:
#
# $$
# C = \alpha M + \beta K, \qquad \beta = \frac{2\zeta}{\omega_1 + \omega_2}, \qquad
# \alpha = \omega_1\omega_2\,\beta . \tag{4}
# $$

# %%
from scipy.linalg import eigvalsh

from hotr_core.structure import lowest_modes

K_coarse, M_coarse = assemble(K_e, elements), assemble(M_e, elements)
omega_1, omega_2 = np.sqrt(eigvalsh(K_coarse, M_coarse)[:2])
beta = 2 * steel.damping_ratio / (omega_1 + omega_2)  # equation (4)
compare("C", omega_1 * omega_2 * beta * M_coarse + beta * K_coarse, uncut.damping)
print(f"The coarse mesh first bends at {omega_1 / (2 * np.pi):.1f} Hz.")

structure = build_structure(beam)  # the paper's mesh, with its supports, load and damping
grid = structure.grid
modes = lowest_modes(structure, 3)
print(f"The paper's mesh has {grid.r.size} nodes, with two unknowns each.")
print("Its natural frequencies:", ", ".join(f"{m.frequency_hz:.1f} Hz" for m in modes))

# %% tags=["hide-input"]
chapter.keep("elements", int(np.prod(beam.elements)))
chapter.keep("nodes", grid.r.size)
chapter.keep("unknowns", 2 * grid.r.size)

places = breathing.node_places(grid)
fig, axes = plt.subplots(3, 1, figsize=(WIDTH, 4.4), sharex=True, sharey=True)
names = ["first_bending", "second_bending", "first_axial"]
for ax, mode, name in zip(axes, modes, names, strict=True):
    chapter.keep(name, mode.frequency_hz, "Hz", digits=5)
    breathing.plot_elements(ax, (places + 55 * mode.shape)[::2, ::2], linewidths=0.4)
    ax.plot(*places[[0, -1, -1, 0, 0], [0, 0, -1, -1, 0]].T, "--", color=BLUE, lw=1)
    ax.set_title(f"{name.replace('_', ' ').capitalize()} mode, {mode.frequency_hz:.1f} Hz")
    ax.set_axis_off()
chapter.show(
    fig,
    "modes",
    alt="Three mode shapes of the beam: one arch, an S shape, and a sliding of the whole beam along its "
    "axis between the pins.",
    caption="The three lowest modes of the sound beam, with every second mesh line. The dashed outline is "
    "the beam at rest. In the third mode the beam moves along its axis, straining against the two pins. "
    "Compare the paper's Fig. 6.",
)

# %% [markdown]
# ## Cutting the mesh
#
# There are many ways to model a crack, which [Dimarogonas (1996)](../book/bibliography.md#dimarogonas1996)
# reviews. We take the paper's, which is the most literal.
#
# A crack is a line across which neighbouring elements no longer share their nodes. So give each node on
# that line a twin. The elements on the left keep the original, and those on the right take the twin.
# Nothing else changes: the same element matrices are added into slightly larger $M$, $C$ and $K$, which
# now describe a beam whose crack is *always open*.
#
# A node and its twin are a **contact pair** ([Figure 3a](#figure-contact)). Their **gap** is the axial
# displacement of the right one less that of the left one. All the gaps together are
#
# $$
# \delta = Bx ,
# $$
#
# where each row of $B$ holds one $+1$, one $-1$ and otherwise zeros. Here is a crack two elements deep in the
# coarse mesh. Splitting its nodes changes nothing but the list of each element's corners.

# %% tags=["hide-input"]
fig, (pairs, law) = plt.subplots(1, 2, figsize=(WIDTH, 2.8), width_ratios=[5, 4])
breathing.sketch_contact_pairs(pairs)
breathing.sketch_penalty_law(law)
pairs.set_title("An open crack")
law.set_title("The law of each pair")
chapter.show(
    fig,
    "contact",
    alt="A mesh opened along three pairs of nodes, each with its gap. Beside it, the contact force: zero "
    "for a positive gap, and rising steeply as the gap turns negative.",
    caption="(a) Three split nodes make a crack three elements deep. (b) A stiff spring in each pair pushes "
    "back when the faces overlap, and does nothing when they part. Compare the paper's Figs. 5 and 3.",
)

# %%
from hotr_core.crack import snap

column, layers = 5, 2  # 500 mm from the left end, and 100 mm deep
originals = nodes[column, :layers]
twins = nodes.size + np.arange(layers)  # new nodes, numbered after all the others

cut = elements.copy()
to_the_right = cut[column]  # the elements on the right of the crack
for original, twin in zip(originals, twins, strict=True):
    to_the_right[to_the_right == original] = twin

pick = np.delete(np.eye(2 * (nodes.size + layers)), pinned, axis=1)  # row i picks unknown i
B_coarse = pick[2 * twins] - pick[2 * originals]

library = split_mesh(coarse, snap(coarse, Crack(x_mm=500, depth_mm=100))).system
compare("The cracked K", assemble(K_e, cut), library.stiffness)
compare("The cracked M", assemble(M_e, cut), library.mass)
compare("B", B_coarse, library.gaps)

# %% tags=["hide-input"]
chapter.check(
    "matrices_against_library",
    max(differences.values()),
    below=1e-8,
    what="every entry of our coarse matrices and load against the library's, as a share of the largest",
)

# %% [markdown]
# That is all that `split_mesh` does. From here on we let it cut your crack into the paper's mesh. The crack
# must stay 100 mm from the ends. Any closer, it would cut off a thin strip that carries the end forces by
# itself. That strip would bend by millimetres, which has nothing to do with an axle.

# %%
crack = snap(structure, Crack(x_mm=crack_x_mm, depth_mm=depth_mm))  # onto the mesh lines
mesh = split_mesh(structure, crack)
system = mesh.system
M, K, B, q, k = system.mass, system.stiffness, system.gaps, system.load.real, system.penalty
print(f"Contact pairs in the crack: {B.shape[0]}.")

# %% [markdown]
# ## Keeping the faces apart
#
# Left like that, the faces would pass through each other in compression. The **penalty method** puts a very
# stiff spring $k$ in each pair, which acts only while the gap is negative. Equation (1) becomes
#
# $$
# \begin{aligned}
# M\ddot x + C\dot x + Kx &= q\cos\omega t + B^{\mathsf T} f, \\
# f &= k\max(-Bx,\, 0).
# \end{aligned} \tag{5}
# $$
#
# $B^{\mathsf T}$ hands each contact force $f$ to its two nodes, equal and opposite. There is no friction,
# so the faces slide freely. The $\max$ in equation (5) is the model's only nonlinearity. We take $k$ to be
# 1,000 times Young's modulus times the thickness, and [the next chapter](03_harmonic_balance.ipynb) shows
# that its exact value does not matter.
#
# Once we know which pairs are closed, the problem is linear: just add their springs to $K$. For a static
# load that gives a complete contact solver. Guess, solve, see which pairs overlap, and repeat.

# %%
from scipy.sparse.linalg import eigsh, spsolve


def stiffness(closed):
    return K + k * B[closed].T @ B[closed]


def bend(load):
    closed = np.zeros(B.shape[0], bool)  # first guess: every pair is open
    for _ in range(20):
        x = spsolve(stiffness(closed), load)
        if np.array_equal(B @ x < 0, closed):
            return x
        closed = B @ x < 0
    raise RuntimeError("the contacts did not settle")


stretched, squeezed = bend(q), bend(-q)  # the top edge in tension, then in compression
for name, shape in ("Stretched", stretched), ("Squeezed", squeezed):
    print(f"{name}: gaps of", ", ".join(f"{1e6 * gap:.3g}" for gap in B @ shape), "µm")

f = k * np.maximum(-B @ squeezed, 0)
unbalanced = abs(K @ squeezed - (-q + B.T @ f)).max()  # equation (5), at rest
print(f"The faces press with {f.sum():.1f} N, and {unbalanced:.3f} N is out of balance.")

# %% tags=["hide-input"]
chapter.keep("contact_pairs", B.shape[0])
chapter.keep("mouth_opening", 1e6 * (B @ stretched)[0], "µm")
chapter.keep("mouth_overlap", -1e6 * (B @ squeezed)[0], "µm", digits=2)
chapter.text(r"""
The same moment opens the crack's mouth by {{mouth_opening}} one way, and overlaps it by
only {{mouth_overlap}} the other way. That is the oscillator's kink.
""")


# %% [markdown]
# ## Two beams in one
#
# With the crack closed the beam is as stiff as a sound one, and with it open the beam is softer. Swinging
# freely, it spends half a period as each. Adding the two half-periods gives the **breathing frequency**,
#
# $$
# \frac{2\pi}{\omega_\text{breathing}} = \frac{\pi}{\omega_\text{closed}} + \frac{\pi}{\omega_\text{open}} .
# $$


# %%
def natural_hz(closed):
    squares = eigsh(stiffness(np.full(B.shape[0], closed)), 2, M, sigma=0)[0]
    return np.sqrt(np.sort(squares)) / (2 * np.pi)


closed_hz, open_hz = natural_hz(True), natural_hz(False)
breathing_hz = 2 / (1 / closed_hz + 1 / open_hz)
sound_hz = [mode.frequency_hz for mode in modes]
cases = {"Sound": sound_hz, "Closed": closed_hz, "Open": open_hz, "Breathing": breathing_hz}
for name, hz in cases.items():
    print(f"{name:>9}: first mode {hz[0]:.1f} Hz, second {hz[1]:.0f} Hz")

# %% tags=["hide-input"]
chapter.keep("closed_frequency", closed_hz[0], "Hz")
chapter.keep("open_frequency", open_hz[0], "Hz")
chapter.keep("breathing_frequency", breathing_hz[0], "Hz")
chapter.keep("lost_stiffness", 1 - (open_hz[0] / closed_hz[0]) ** 2, digits=2)
chapter.keep("half_breathing_frequency", breathing_hz[0] / 2, "Hz")
chapter.keep("half_second_breathing_frequency", breathing_hz[1] / 2, "Hz")
drop = 100 * (1 - breathing_hz[0] / closed_hz[0])
chapter.keep("depth_share", round(100 * depth_mm / beam.height_mm), "%")
chapter.keep("frequency_drop", drop, "%", digits=2)
chapter.text(r"""
Seen through its first mode, the beam *is* the oscillator, with $\epsilon$ equal to
{{lost_stiffness}}. A crack through {{depth_share}} of the height lowers the frequency by
{{frequency_drop}}, which is why natural frequencies make poor detectors of small cracks.

We should expect the second harmonic to peak at {{breathing_frequency}}, and wherever
*twice* the load's frequency meets a bending mode: at {{half_breathing_frequency}} and
{{half_second_breathing_frequency}}. For its crack, at 500 mm and 30 mm deep, the paper
finds peaks at 316, 158 and 565 Hz.
""")

# %% [markdown]
# ## Watch it breathe
#
# Now let the moments alternate. The library finds the steady motion as a sum of harmonics, by the method of
# the next chapter. Drag the slider of [Figure 4](#figure-breathing) through one period.

# %%
from hotr_core.crack import condense, harmonic_field
from hotr_core.response import harmonic_balance

omega = 2 * np.pi * frequency_hz
jumps = harmonic_balance(condense(structure, crack, omega))  # twin less original node
fields = [harmonic_field(structure, crack, jumps, omega, p) for p in range(len(jumps))]
for p in range(3):
    print(f"Harmonic {p} of the gap at the mouth: {1e6 * abs(jumps[p, 0]):.1f} µm")

# %% tags=["hide-input"]
chapter.keep("second_harmonic_of_the_mouth", 1e6 * abs(jumps[2, 0]), "µm")

MAGNIFIED = 20
period = np.linspace(0, 1, 241)


def at(time, harmonics):
    """The sum of some harmonics at a time, which is counted in periods."""
    turns = np.exp(2j * np.pi * np.multiply.outer(time, np.arange(len(harmonics))))
    return np.tensordot(turns, harmonics, 1).real


def plot_gaps(ax, jumps):
    for pair, gap in enumerate(1e6 * at(period, jumps[:, ::2]).T):
        ax.plot(period, gap, color=RED if pair == 0 else GREY, lw=1 if pair else 2)
    ax.set(title="Gaps", xlabel="time (periods)", ylabel="gap (µm)")


def snapshot(time):
    """The nodes' motion and the crack's jumps in mm, and each element's strain in µm/m."""
    u = 1e3 * at(time, [field.u[:, 0] for field in fields])
    jump = 1e3 * at(time, [field.jump[:, 0] for field in fields])
    stretch = (u[1:, :, 0] - (u + jump)[:-1, :, 0]) / np.diff(places[..., 0], axis=0)
    return u, jump, 1e6 * (stretch[:, 1:] + stretch[:, :-1]) / 2


times = np.arange(12) / 12
reach = 1.3 * max(np.percentile(abs(snapshot(time)[2]), 97) for time in times)
largest_mm = max(abs(snapshot(time)[0]).max() for time in times)
magnified = min(MAGNIFIED, float(f"{60 / largest_mm:.2g}"))


def draw_instant(time):
    u, jump, strain = snapshot(time)
    fig, axes = plt.subplot_mosaic("aa;bc", figsize=(WIDTH, 4.3))
    moved, opening = places + magnified * u, magnified * jump
    colours = {"array": strain.ravel(), "cmap": DIVERGING, "clim": (-reach, reach)}
    whole = breathing.plot_elements(axes["a"], moved, opening, edgecolors="face", **colours)
    breathing.plot_elements(axes["b"], moved, opening, edgecolors=BLACK, **colours)
    x, y = moved[crack.station, 0]
    axes["a"].set(xlim=(-40, 1240), ylim=(-170, 170), title="The beam")
    axes["b"].set(xlim=(x - 80, x + 80), ylim=(y - 90, y + 8), title="Round the crack")
    axes["a"].set_axis_off()
    axes["b"].set_axis_off()
    fig.colorbar(whole, label=r"strain $\varepsilon_{xx}$ (µm/m)", fraction=0.04, aspect=12)
    plot_gaps(axes["c"], jumps)
    axes["c"].axvline(time, color=BLACK, ls="--", lw=1)
    return fig


chapter.slider(
    draw_instant,
    times,
    "breathing",
    label="Time",
    text=lambda time: f"{round(12 * time)}/12 of a period",
    alt="The bent beam coloured by its axial strain, a close view of the crack, and the gaps over one "
    "period. The crack is open for part of the time, and invisible for the rest.",
    caption=f"One period at {frequency_hz:g} Hz, with displacements magnified {magnified:g} times. Red is "
    "tension. The thick curve is the gap at the mouth, and the thin ones are those of the deeper pairs.",
)

# %% tags=["hide-input"]
from hotr_core import simulate

mouth_gap, half_wave = jumps[:, 0], 4 / (3 * np.pi)  # second harmonic over first
distortion = abs(abs(mouth_gap[2] / mouth_gap[1]) / half_wave - 1) + abs(
    mouth_gap[3] / mouth_gap[1]
)
chapter.text(
    """
    While the crack is open, its faces carry nothing. The load has to go round the tip, which leaves a pale,
    unloaded patch on each side. While it is closed, you cannot find it in the picture at all. A gauge
    therefore sees a sound beam for part of each period, and a cracked one for the rest.
    """
)
chapter.text(
    "Each gap is close to a cosine with its negative half cut off, the same shape that made the oscillator's "
    "harmonics."
    if distortion < 0.3
    else "At most frequencies each gap is close to a cosine with its negative half cut off, as in the "
    "oscillator. At yours it is distorted, because one of its harmonics drives the beam strongly."
)
for warning in simulate(beam, frequency_hz, crack.described(grid)).warnings:
    chapter.text(f"> **At your parameters:** {warning}")

# %% [markdown]
# ## A first HOTr
#
# With four gauges we can form the paper's feature. Let $Y_{p,m}$ be harmonic $p$ of the strain at gauge $m$.
# The **transmissibility** of order $p$ is the ratio of that harmonic at two gauges:
#
# $$
# \mathrm{Tr}^{(p)}_{m,n} = \frac{Y_{p,m}}{Y_{p,n}} . \tag{6}
# $$
#
# For $p = 1$ this is an old tool of vibration testing. For $p \ge 2$ it is the **higher-order
# transmissibility**, HOTr, and the paper uses $p = 2$. The library computes it in one call.

# %%
from hotr_core import simulate, transmissibility

response = simulate(beam, frequency_hz, crack.described(grid))
Y = response.strain  # [harmonic, gauge]
hotr = transmissibility(response, order=2, reference="g3")

for name, ours in zip(beam.names, Y[2] / Y[2, 2], strict=True):  # equation (6)
    print(f"{name} over g3: {abs(ours):.4f} at {np.angle(ours, deg=True):z.1f}°.", end=" ")
    print(f"The library: {abs(hotr[name]):.4f} at {np.angle(hotr[name], deg=True):z.1f}°.")


# %% [markdown]
# A heavier load would scale all four second harmonics alike, and leave these ratios as they are.
#
# ## Try it
#
# Move the crack and deepen it. Away from a resonance, the first harmonic at the gauges hardly changes, unless
# the crack is right beside one. The second harmonic changes its *size* with the depth. Its *pattern* over the
# gauges, which is what HOTr measures, changes with the position.


# %% tags=["hide-input"]
def draw_gauges(x_mm, depth_mm):
    problem = condense(
        structure, snap(structure, Crack(x_mm=x_mm, depth_mm=depth_mm)), omega
    )
    jumps = harmonic_balance(problem)
    strain = 1e6 * abs(problem.readings(jumps))
    fig, (gaps, gauges) = side_by_side(2)
    plot_gaps(gaps, jumps)
    gauges.plot(beam.names, strain[1], "s", color=BLUE, label="first")
    gauges.plot(beam.names, strain[2], "o", color=RED, label="second")
    gauges.set(title="Harmonics", ylabel="strain (µm/m)", yscale="log", ylim=(0.01, 1e4))
    gauges.set_yticks([0.1, 10, 1000], ["0.1", "10", "1000"])
    gauges.set_ylim(top=max(1e4, 2 * strain.max()))
    gauges.minorticks_off()
    fig.legend(loc="upper right", ncols=2)
    return fig


chapter.live(
    draw_gauges,
    alt="The gaps of the crack over one period, and the first and second harmonics at the four gauges.",
    caption="(a) The gaps of your crack. (b) What the gauges read, on a logarithmic scale.",
    x_mm=IntSlider(crack_x_mm, min=100, max=1100, step=10, description="position (mm)"),
    depth_mm=IntSlider(
        depth_mm, min=10, max=max(30, depth_mm), step=10, description="depth (mm)"
    ),
)

# %% [markdown]
# ## Check
#
# With its crack closed, the beam should obey beam theory. A uniform moment $M_b$ gives the strain
# $M_b\,y/EI$ at the height $y$, and bends the middle by $M_b \ell^2/8EI$. Here $\ell$ is the length,
# and $I = bh^3/12$ is the second moment of area of a section of height $h$.

# %%
curvature = beam.moment_nm / (E * b * h**3 / 12)
y = h / 2 - beam.gauges[1].depth_mm / 1e3
strain = (system.outputs @ squeezed)[1]  # at gauge g2
sag = abs(squeezed[mesh.component == 1]).max()
theory = curvature * length**2 / 8
print(f"Deflection: {1e3 * sag:.3f} mm, where beam theory gives {1e3 * theory:.3f} mm")
print(f"Strain: {1e6 * strain:.0f} µm/m, where it gives {-1e6 * curvature * y:.0f} µm/m")

# %% tags=["hide-input"]
chapter.keep("static_deflection", 1e3 * sag, "mm", digits=3)
chapter.check(
    "deflection_against_beam_theory",
    sag / theory - 1,
    below=0.01,
    what="the closed beam's deflection against beam theory, as a share of it",
)
chapter.check(
    "strain_against_beam_theory",
    -strain / (curvature * y) - 1,
    below=0.01,
    what="the strain at gauge g2 against beam theory, as a share of it",
)

# %% [markdown]
# And at a very low frequency, the library's periodic solution should open the crack as far as our static
# solver did. They differ a little, because ten harmonics cannot quite draw a kink.

# %%
slow = harmonic_balance(condense(structure, crack, omega=2 * np.pi))
mouth = slow[:, 0].sum().real  # all the harmonics at t = 0
print(f"Periodic: {1e6 * mouth:.1f} µm. Static: {1e6 * (B @ stretched)[0]:.1f} µm.")

# %% tags=["hide-input"]
chapter.check(
    "opening_against_static",
    mouth / (B @ stretched)[0] - 1,
    below=0.02,
    what="the mouth's widest opening at 1 Hz against the static one, as a share of it",
)

# %% [markdown]
# None of these checks says that the *crack* is accurate. A few square elements cannot follow the strain at a
# crack tip, so this mesh makes a crack too stiff, and a shallow one most of all. We keep it because it is the
# paper's. To read a depth from a real recording, use `cracks = "resolved"`, the
# [converged crack](18_converged_crack.ipynb) of a later chapter.
#
# ## What to remember
#
# - A crack is a row of doubled nodes. The matrices describe it open, and a one-sided spring closes it.
# - The nonlinearity lives in a handful of gaps, $\delta = Bx$. The thousands of other unknowns are linear.
# - The beam switches between two linear beams. That hardly moves its natural frequency, but it cuts each
#   gap's cosine in half, and so makes harmonics.
# - HOTr is the ratio of one of those harmonics at two gauges.
#
# Next: [how to find that periodic motion](03_harmonic_balance.ipynb) without waiting for it.
#
# ## Exercises
#
# **1.** Make the crack 10 mm deep, then 20 mm. By what factor does the lost stiffness grow? Why is it
# not two?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# It grows about fivefold. An open crack unloads a patch that is about as wide as the crack is deep, so the
# energy released grows with the *square* of the depth. That gives four. The rest is the mesh, which stiffens
# a crack of one element more than a crack of two.
#
# </details>


# %% tags=["solution"]
def lost_stiffness(x_mm, depth_mm):
    """The share that the first two modes lose when this crack is open."""
    cut = split_mesh(structure, snap(structure, Crack(x_mm=x_mm, depth_mm=depth_mm))).system
    squares = np.sort(eigsh(cut.stiffness, 2, cut.mass, sigma=0)[0])
    return 1 - squares / [(2 * np.pi * mode.frequency_hz) ** 2 for mode in modes[:2]]


shallow, deeper = (lost_stiffness(crack_x_mm, depth)[0] for depth in (10, 20))
print(
    f"10 mm: {shallow:.2%}. 20 mm: {deeper:.2%}, or {deeper / shallow:.1f} times as much."
)

# %% [markdown]
# **2.** Where would a crack leave the second bending frequency almost unchanged?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# In the middle, at 600 mm. A crack softens a mode in proportion to the square of the mode's bending moment
# at the crack. The S-shaped mode has no curvature in the middle, so it does not pull the faces apart. The
# little that is left comes from shear.
#
# </details>

# %% tags=["solution"]
for place in 300, 450, 600:
    print(f"At {place} mm, the second mode loses {lost_stiffness(place, 30)[1]:.2%}.")
