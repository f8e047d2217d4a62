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
# # Making it fast: from one crack to all of them
#
# Finding a crack means comparing the measured higher-order transmissibility (HOTr) with that of every crack
# that might be there. The axle of [the paper](../book/bibliography.md#naghizadeh2025) has room for thousands,
# and each one changes a mesh of about fifty thousand unknowns. **How much of that work is the same for every
# crack, and how can we do it only once?**
#
# You will learn
#
# - how Rubin's method gives the paper's two reduced models, RB and SUB;
# - how one *uncracked* model serves every crack, with no reduction error at all;
# - how the roundness of an axle splits one large problem into a few small ones.
#
# This chapter counts unknowns and operations. Measured times are on [the performance
# page](../book/performance.md).

# %% tags=["parameters"]
crack_x_mm = 500  # distance of the beam's crack from the left end, mm
depth_mm = 30  # depth of the beam's crack, mm
frequency_hz = 128  # frequency of the beam's load, Hz
modes = 6  # modes kept in the beam's reduced models
axle_frequency_hz = 100  # the axle's turns in a second
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(crack_x_mm=crack_x_mm, between=(100, 1100))
allow(depth_mm=depth_mm, between=(10, 30), step=10)
allow(frequency_hz=frequency_hz, between=(10, 600))
allow(modes=modes, between=(1, 30), step=1)
allow(axle_frequency_hz=axle_frequency_hz, between=(20, 200))

# %%
import numpy as np

from hotr_core import Crack, load_model, simulate
from hotr_core.crack import MeshCrack, snap
from hotr_core.structure import build_structure

beam, axle_model = build_structure(load_model("beam")), load_model("axle")
crack = snap(beam, Crack(x_mm=crack_x_mm, depth_mm=depth_mm))
omega = 2 * np.pi * frequency_hz

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import IntSlider
from matplotlib.colors import LogNorm

from hotr_book import Chapter
from hotr_book.figures import (
    BLUE,
    RED,
    WIDTH,
    add_kept_legend,
    draw_axle,
    draw_sweeps,
    plot_kept,
    plot_kept_across,
    side_by_side,
)
from hotr_core.plotting import plot_surface

chapter = Chapter(
    output_dir,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    frequency_hz=frequency_hz,
    modes=modes,
    axle_frequency_hz=axle_frequency_hz,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
SKIN = 3  # layers of elements, as deep as the paper's deepest crack

fig, axes = plt.subplots(4, 1, figsize=(WIDTH, 5.6))
for ax, title, skin, loads in [
    (axes[0], "The whole mesh: new for each crack", beam.grid.r.shape[1] - 1, True),
    (axes[1], "RB: reduced anew for each crack", 0, True),
    (axes[2], "SUB: the core reduced once, the skin new for each crack", SKIN, True),
    (axes[3], "Exact condensation: all but the crack solved once", 0, False),
]:
    plot_kept(ax, beam, crack, skin, loads)
    ax.set_title(title)
add_kept_legend(fig)
chapter.show(
    fig,
    "beam_models",
    alt="Four views of the beam. The first keeps the whole mesh. RB keeps the crack and the loaded ends. "
    "SUB also keeps a strip along the top. Exact condensation keeps only the crack.",
    caption="Four ways to hold the same cracked beam. RB and SUB stand in for the grey part with a few "
    "modes. Exact condensation eliminates it without approximation, one frequency at a time. For (a) to "
    "(c), compare the paper's Fig. 7.",
)

# %% [markdown]
# ## Rubin's method
#
# To reduce a model, choose a few shapes as the columns of a matrix $V$, and allow only their combinations,
# $x = V\xi$. The matrices shrink to $V^{\mathsf T}MV$ and $V^{\mathsf T}KV$. The art is to choose
# the shapes.
#
# The lowest modes are the obvious choice, but they are smooth. They cannot show the local dent that a
# contact force makes. The response to a force $q$ at the frequency $\Omega$ shows what is missing. With the
# modes $V_j$ scaled to unit mass, and without damping,
#
# $$
# \begin{aligned}
# X &= \sum_j \frac{V_jV_j^{\mathsf T}q}{\omega_j^2 - \Omega^2} \\
# &\approx \sum_{\text{low}} \frac{V_jV_j^{\mathsf T}q}{\omega_j^2 - \Omega^2}
# + \sum_{\text{high}} \frac{V_jV_j^{\mathsf T}q}{\omega_j^2} .
# \end{aligned} \tag{1}
# $$
#
# The high modes, with $\omega_j \gg \Omega$, respond statically. So the last sum of equation (1) is the
# static deflection $K^{-1}q$ minus the part that the low modes already describe, and we never need to compute
# the high modes. That is the method of [Rubin (1975)](../book/bibliography.md#rubin1975): keep the low modes,
# and one static deflection for each unknown on which a force acts.
#
# ### RB: reduce the whole cracked beam
#
# Forces act on the crack's faces and on the loaded ends. Keeping those gives the paper's reduced basis, RB
# ([Figure 1b](#figure-beam_models)).

# %%
from scipy.sparse.linalg import eigsh, splu

from hotr_core.crack import split_mesh
from hotr_core.response import System

mesh = split_mesh(beam, crack)
full = mesh.system
M, C, K, B, q = full.mass, full.damping, full.stiffness, full.gaps, full.load

on_the_faces, under_the_load = B.nonzero()[1], q.nonzero()[0]  # numbers of unknowns
forced = np.union1d(on_the_faces, under_the_load)
unit_forces = np.zeros((len(q), len(forced)))
unit_forces[forced, range(len(forced))] = 1  # one column for each
static_shapes = splu(K.tocsc()).solve(unit_forces)
low_modes = eigsh(K, modes, M, sigma=0)[1]


def reduced(V):
    """The cracked beam, allowed to move only as x = Vξ."""
    matrices = V.T @ M @ V, V.T @ C @ V, V.T @ K @ V
    return System(*matrices, q @ V, B @ V, full.penalty, full.outputs @ V)


V = np.linalg.qr(np.hstack([static_shapes, low_modes]))[0]  # the same shapes, orthogonal
rb = reduced(V)

# %% [markdown]
# Solve it by [harmonic balance](03_harmonic_balance.ipynb), and compare with the whole mesh. The library's
# `rb_model` spans the same shapes in other coordinates, so it must give the same answer as ours.

# %%
from hotr_core.paper import rb_model, sub_core, sub_model
from hotr_core.response import HARMONICS, harmonic_balance, reduce_to_gaps


def second_harmonic(problem):
    return problem.readings(harmonic_balance(problem))[2]


def solved(system, omega=omega):
    return second_harmonic(reduce_to_gaps(system, omega, HARMONICS))


def error(values, reference):
    return np.linalg.norm(values - reference) / np.linalg.norm(reference)


whole, library_rb = solved(full), rb_model(beam, crack, modes)
print(f"RB: {V.shape[1]} unknowns, off by {error(solved(rb), whole):.4%}")
print(f"The library's RB is off by {error(solved(library_rb), whole):.4%}")

# %% tags=["hide-input"]
chapter.keep("beam_rb_unknowns", V.shape[1])
chapter.keep("beam_rb_error", 100 * error(solved(rb), whole), "%", digits=3)
chapter.check(
    "rb_against_library",
    error(solved(rb), solved(library_rb)),
    below=1e-5,
    what="the second harmonics of our RB against those of the library's, as a share of them",
)
chapter.text(r"""
With {{beam_rb_unknowns}} unknowns the second harmonic is off by
{{beam_rb_error}}. But look at what we did to get there: we factorised the whole cracked
mesh and found its modes. Move the crack, and all of that must be done again.
""")

# %% [markdown]
# ### SUB: reduce only what never cracks
#
# Fatigue cracks start at the surface. So cut the part into a **skin**, deep enough for every crack, and a
# **core**. Reduce the core once by Rubin's method; the forces on it are the load and the pull of the skin
# along their interface. For each crack, split the skin and join it to the same core. This is the paper's
# substructured model, SUB. It is larger than RB, but most of it is made only once.

# %%
sub = sub_model(sub_core(beam, modes), crack)
sub_error = error(second_harmonic(sub.condense(omega, HARMONICS)), whole)
print(f"SUB: {sub.unknowns} unknowns, off by {sub_error:.5%}")

# %% tags=["hide-input"]
chapter.keep("beam_sub_unknowns", sub.unknowns)
chapter.keep("beam_sub_error", 100 * sub_error, "%", digits=1)

counts = [1, 3, 6, 12]
rb_errors = [error(solved(rb_model(beam, crack, count)), whole) for count in counts]
subs = (sub_model(sub_core(beam, count), crack) for count in counts)
sub_errors = [error(second_harmonic(s.condense(omega, HARMONICS)), whole) for s in subs]
fig, ax = plt.subplots(figsize=(WIDTH, 2.6))
ax.semilogy(counts, 100 * np.array(rb_errors), "o--", color=RED, label="RB")
ax.semilogy(counts, 100 * np.array(sub_errors), "s-", color=BLUE, label="SUB")
ax.set(xlabel="modes kept", ylabel="error (%)", xticks=counts)
fig.legend(loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "reduction_error",
    alt="The errors of RB and SUB against the number of modes. Both fall, and SUB's lies far below RB's.",
    caption=f"The error of the beam's second harmonic at {frequency_hz:g} Hz against the whole mesh. The "
    "paper keeps six modes. SUB gains from the static shapes of its long interface.",
)

# %% [markdown]
# On the paper's axle ([Figure 3](#figure-axle)) the skin is a tube, and its interface with the core is a
# whole surface ([Figure 4](#figure-axle_models)). Reducing the core couples every unknown on that surface to
# every other. That large, dense block is what SUB pays for.

# %% tags=["hide-input"]
axle, deepest = build_structure(axle_model), MeshCrack(station=25, layers=3)
chapter.show(
    draw_axle(axle_model, deepest.described(axle.grid)),
    "axle",
    alt="A hollow axle seen at a slant, with four rings of gauges and a short crack on its surface.",
    caption="The axle, with its twelve gauges and its deepest crack. The next figure cuts through "
    "that crack.",
)
fig, axes = plt.subplots(2, 2, figsize=(WIDTH, 4.3), width_ratios=[2.7, 1])
for (along, across), title, skin in zip(axes, ["RB", "SUB"], [0, SKIN], strict=True):
    plot_kept(along, axle, deepest, skin)
    plot_kept_across(across, axle.grid, deepest, skin)
    along.set_title(f"{title}, cut along the axis")
    across.set_title("At the crack")
add_kept_legend(fig)
chapter.show(
    fig,
    "axle_models",
    alt="The hollow axle cut along its axis and across it. RB keeps seven crack nodes and the loaded end. "
    "SUB also keeps the three outer layers of elements all round.",
    caption="The two reduced models of the hollow axle, with its deepest crack. The left end is clamped, "
    "and a rotating moment acts on the right end. Compare the paper's Fig. 13.",
)

# %% [markdown]
# ## Exact condensation
#
# Both models treat a cracked beam as a new structure. A change of unknowns shows that it is the old one with
# a small addition. Describe each twin node not by its own displacement, but by its **jump** $g$ from the
# original. The other unknowns, $u$, are then exactly those of the uncracked mesh. At any one frequency,
#
# $$
# \begin{bmatrix} D_u & D_{ug} \\ D_{ug}^{\mathsf T} & D_g \end{bmatrix}
# \begin{bmatrix} U \\ G \end{bmatrix}
# = \begin{bmatrix} q \\ \text{contact forces} \end{bmatrix}. \tag{2}
# $$
#
# Setting $g = 0$ heals the crack, so the large block $D_u$ **is the dynamic stiffness of the sound beam**,
# whatever the crack. The thin border, $D_{ug}$ and $D_g$, comes from the few elements that touch the twins.
# Eliminate $U$ with the first row of equation (2), and the second becomes
#
# $$
# \begin{aligned}
# S\,G &= \Lambda + \text{contact forces}, \\
# S &= D_g - D_{ug}^{\mathsf T} D_u^{-1} D_{ug}, \\
# \Lambda &= -D_{ug}^{\mathsf T} D_u^{-1} q .
# \end{aligned} \tag{3}
# $$
#
# $\Lambda$ is the force in the closed crack: the [last chapter's](04_perturbation.ipynb) multipliers.
# The jumps include sliding as well as opening; eliminate the sliding too, and $S$ becomes that chapter's
# $Z$. Nothing has been approximated. Each error that we print is the size of a complex difference, so it
# includes the phase.

# %%
from scipy import sparse

from hotr_core.crack import condense


def dynamic(system):
    return system.stiffness + 1j * omega * system.damping - omega**2 * system.mass


sound_mesh = split_mesh(beam, None)
sound = sound_mesh.system
D_u = splu(dynamic(sound).tocsc())  # knows nothing of the crack
n = len(sound.load)

originals, twins = mesh.faces  # their unknowns; the twins' are numbered from n on
T = sparse.eye_array(len(q), format="lil")  # x = T [u, g]
T[twins.ravel(), originals.ravel()] = 1  # so a twin moves as its original, plus the jump
border = (T.T @ dynamic(full) @ T)[:, n:].toarray()  # the last columns of equation (2)
D_ug, D_g = border[:n], border[n:]

S = D_g - D_ug.T @ D_u.solve(D_ug)  # equation (3)
tension = -D_ug.T @ D_u.solve(sound.load)

problem = condense(beam, crack, omega)  # the library's S and Λ
print(f"{len(q)} unknowns have become {len(S)} jumps.")
print(f"S differs from the library's by {error(S, problem.stiffness[1]):.5%},", end=" ")
print(f"and Λ by {error(tension, problem.force):.5%}.")

# %% tags=["hide-input"]
chapter.keep("beam_jumps", len(S))
chapter.check(
    "stiffness_against_library",
    error(S, problem.stiffness[1]),
    below=1e-8,
    what="our $S$ against the library's, as a share of it",
)
chapter.check(
    "tension_against_library",
    error(tension, problem.force),
    below=1e-8,
    what=r"our $\Lambda$ against the library's, as a share of it",
)


# %% [markdown]
# ## Selected inversion
#
# Equation (3) still asks for a solve with $D_u$ for each new crack. Four steps get rid of that.
#
# **1. Few entries of the inverse matter.** $D_{ug}$ is zero except at the nodes of the elements beside the
# crack. So $D_{ug}^{\mathsf T} D_u^{-1} D_{ug}$ reads $D_u^{-1}$ only within and between two neighbouring
# cross-sections. To compute chosen entries of an inverse, and not the rest, is **selected inversion**
# ([Erisman and Tinney, 1975](../book/bibliography.md#erisman1975); [Lin et al.,
# 2011](../book/bibliography.md#lin2011)).
#
# **2. The beam is a chain.** An element joins only neighbouring cross-sections. So sort the unknowns by
# cross-section, and $D_u$ has three diagonals of small blocks ([Figure 5a](#figure-sweeps)): $D_j$ for
# cross-section $j$ itself, and $W_j$ and $W_j^{\mathsf T}$ between it and the next.

# %%
from itertools import pairwise

matrix = dynamic(sound).tocsr()
sections = [np.flatnonzero(sound_mesh.station == j) for j in range(len(beam.grid.x))]

D = [matrix[here][:, here].toarray() for here in sections]
W = [matrix[here][:, there].toarray() for here, there in pairwise(sections)]
print(f"{len(D)} cross-sections, with up to {max(map(len, D))} unknowns each")

# %% tags=["hide-input"]
chapter.show(
    draw_sweeps(),
    "sweeps",
    alt="A matrix with three diagonals of blocks. Its inverse is full, but only the same three diagonals "
    "are needed. Below, a chain of cross-sections is swept from the left and from the right to one of them.",
    caption="Selected inversion, on a chain of nine cross-sections. (a) The blocks of $D_u$. (b) Its inverse "
    "is full, but a crack needs only four blocks on the same three diagonals. (c) Two sweeps sum up "
    "what lies on either side of a cross-section.",
)

# %% [markdown]
# **3. Sweep from each end.** Eliminate cross-section 0, and its neighbour is left with a changed stiffness:
# its own, with all that lies to its left attached. Eliminate that one too, and so on along the beam. Then do
# the same from the other end ([Figure 5c](#figure-sweeps)):
#
# $$
# \begin{aligned}
# D_{j+1}^\text{left} &= D_{j+1} - W_j^{\mathsf T} \big(D_j^\text{left}\big)^{-1} W_j, \\
# D_j^\text{right} &= D_j - W_j \big(D_{j+1}^\text{right}\big)^{-1} W_j^{\mathsf T} .
# \end{aligned} \tag{4}
# $$

# %%
left, right = list(D), list(D)
for j in range(len(W)):
    left[j + 1] = D[j + 1] - W[j].T @ np.linalg.solve(left[j], W[j])
for j in reversed(range(len(W))):
    right[j] = D[j] - W[j] @ np.linalg.solve(right[j + 1], W[j].T)

# At its far end, each sweep has summed up the whole beam. Push on that end to test it.
for name, stiffness, end in (
    ("left", left[-1], sections[-1]),
    ("right", right[0], sections[0]),
):
    push = np.zeros(n)
    push[end] = 1
    miss = error(np.linalg.solve(stiffness, push[end]), D_u.solve(push)[end])
    print(f"The sweep from the {name} differs from a whole solve by {miss:.5%}.")

# %% [markdown]
# **4. Join the two sides.** Push on cross-section $j$, and you feel both sides at once. Each sweep of
# equation (4) has counted $D_j$, so take it away once. The inverse of that stiffness is how far the
# cross-section moves under a unit force. The second line says how its unloaded neighbour follows:
#
# $$
# \begin{aligned}
# \big(D_u^{-1}\big)_{j,j} &= \big(D_j^\text{left} + D_j^\text{right} - D_j\big)^{-1}, \\
# \big(D_u^{-1}\big)_{j+1,j} &= -\big(D_{j+1}^\text{right}\big)^{-1} W_j^{\mathsf T} \big(D_u^{-1}\big)_{j,j}
# \end{aligned} \tag{5}
# $$
#
# Equation (5) holds only small matrices. The two sweeps are made once, and serve a crack at any $j$.


# %%
def inverse_at(j):
    return np.linalg.inv(left[j] + right[j] - D[j])


j = crack.station
across = -np.linalg.solve(right[j + 1], W[j].T @ inverse_at(j))
selected = np.block([[inverse_at(j), across.T], [across, inverse_at(j + 1)]])

near = np.r_[sections[j], sections[j + 1]]
S_selected = D_g - D_ug[near].T @ selected @ D_ug[near]  # equation (3), with no large solve
print(f"The crack needs {selected.size:,} of the inverse's {n**2:,} entries.")
print(f"This S differs from the one above by {error(S_selected, S):.5%}.")

# %% tags=["hide-input"]
chapter.check(
    "selected_against_solved",
    error(S_selected, S),
    below=1e-8,
    what="$S$ by selected inversion against $S$ by solves with the whole beam, as a share of it",
)

# %% [markdown]
# The tension $\Lambda$ needs $D_u^{-1}q$, one solve that no crack changes. The gauges are just as cheap. By
# reciprocity, a gauge's reading for a unit jump equals the force across the crack when the gauge's weights
# act as a load. So one solve for each gauge serves every crack.
#
# [Table 1](#table-sizes) gives the sizes of all four models, beside those in the paper's two timing tables.


# %% tags=["hide-input"]
def sizes(structure, crack, modes):
    """The unknowns of the sound mesh, RB, SUB and the jumps, counted without building them."""
    grid = structure.grid
    nodes, outer = len(crack.nodes(grid)), (SKIN + 1) * grid.components
    loaded = grid.sectors * (structure.load != 0)
    skin = grid.sectors * np.sum(~structure.fixed[:, :outer]) + nodes * grid.components
    return [
        grid.r.size * grid.components * grid.sectors,
        loaded.sum() + 2 * nodes + modes,
        skin + loaded[:, outer:].sum() + modes,
        nodes * grid.components,
    ]


beam_sizes, axle_sizes = sizes(beam, crack, modes), sizes(axle, deepest, 12)
assert beam_sizes[1:] == [V.shape[1], sub.unknowns, len(S)]
axle_sizes[0] += axle_sizes[3]  # the paper counts the axle with its twins, the beam without
chapter.keep("beam_whole_unknowns", beam_sizes[0])
for name, size in zip(["whole", "rb", "sub", "condensed"], axle_sizes, strict=True):
    chapter.keep(f"axle_{name}_unknowns", size)
chapter.table(
    {
        "model": ["whole mesh", "RB", "SUB", "condensed"],
        "beam": beam_sizes,
        "beam, paper": [5082, 52, 972, "–"],
        "axle": axle_sizes,
        "axle, paper": [49593, 350, 18048, "–"],
    },
    "sizes",
    caption="Unknowns of each model. The paper's are for its deepest cracks, with 6 modes of the beam and 12 "
    "of the axle. As in the paper, the whole axle is counted with its twin nodes and the whole beam without. "
    "Compare the paper's Tables 1 and 2.",
)

# %% [markdown]
# Our SUB is larger because its skin runs from end to end. The paper's counts fit a skin that stops short of
# the ends, on 115 of the beam's 121 cross-sections and 41 of the axle's 51.
#
# ## Cyclic symmetry
#
# One large matrix is left, $D_u$, and for the axle it is still costly. But a sound axle is round. Measure
# each node's motion along its own axial, radial and tangential directions, and every sector of the mesh has
# the same matrices: the structure is *rotationally periodic* ([Thomas,
# 1979](../book/bibliography.md#thomas1979)). If $D^{(j)}$ couples a sector to the one $j$ places further
# round, the equation of sector $s$ is
#
# $$
# \sum_j D^{(j)}\, u_{s+j} = q_s .
# $$
#
# That is a convolution, and a Fourier transform turns a convolution into a product. With $N_s$ sectors, try
# a pattern that has $n$ waves round the axis, $u_s = \tilde u_n\, e^{2\pi i ns/N_s}$:
#
# $$
# \Big(\sum_j D^{(j)}\, e^{2\pi i nj/N_s}\Big)\, \tilde u_n = \tilde q_n . \tag{6}
# $$
#
# Equation (6) is a problem of its own for each $n$, the size of *one* sector. Here it is on a coarse axle,
# for a random static force.

# %%
coarse = build_structure(load_model("axle", elements=[10, 5, 12]))  # along, through, round
ring = split_mesh(coarse, None)
order = np.argsort(ring.sector, kind="stable")
K_axle = ring.system.stiffness[order][:, order]  # the unknowns, sector by sector
sectors = coarse.grid.sectors
size = len(order) // sectors

first_sector = K_axle[:size].toarray()  # its rows hold all the couplings, side by side
couplings = np.array(np.hsplit(first_sector, sectors))
K_waves = sectors * np.fft.ifft(couplings, axis=0)  # equation (6): one matrix for each n

force = np.random.default_rng(0).standard_normal((sectors, size, 1))
u = np.fft.ifft(np.linalg.solve(K_waves, np.fft.fft(force, axis=0)), axis=0)
print(f"One problem of {len(order)} unknowns has become {sectors} of {size}.")
out_of_balance = error(K_axle @ u.ravel(), force.ravel())
print(f"In the whole mesh, {out_of_balance:.5%} of the force is out of balance.")

# %% tags=["hide-input"]
chapter.check(
    "force_out_of_balance",
    out_of_balance,
    below=1e-8,
    what="the forces that this solution makes in the whole mesh against those applied, as a share of them",
)

section = np.flatnonzero(ring.station[order] == 5)
before = K_axle[section][:, section].toarray()
transform = np.kron(np.fft.fft(np.eye(sectors), norm="ortho"), np.eye(coarse.grid.block))
after = transform @ before @ transform.conj().T
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.4))
for ax, entries, title, label in [
    (axes[0], before, "By sector: a closed ring", "sector $s$"),
    (axes[1], after, "By wave: separate blocks", "waves round the axis, $n$"),
]:
    edges = (-0.5, sectors - 0.5, sectors - 0.5, -0.5)
    ax.imshow(abs(entries) > 1e-9 * abs(entries).max(), "Blues", vmax=1.2, extent=edges)
    ax.set(title=title, xlabel=label, ylabel=label)
    ax.spines[:].set_visible(True)
    ax.grid(False)
chapter.show(
    fig,
    "cyclic_symmetry",
    alt="Two patterns of nonzero entries. By sector the matrix has three diagonals of blocks and two "
    "corners. After the Fourier transform only the diagonal blocks remain.",
    caption="The nonzero stiffnesses within one cross-section of the coarse axle, before and after the "
    "Fourier transform. The corner blocks close the ring.",
)

# %% [markdown]
# Waves $n$ and $-n$ mirror each other, so the 36 sectors of the paper's axle need only 19 such problems.
# The crack does break the symmetry, but it is not in $D_u$. It enters only through the thin border of
# equation (2).
#
# ## The table of all cracks
#
# Roundness saves more work. A crack at the angle $\varphi_c$ meets the rotating load just as a crack at
# angle zero does, only later by $\varphi_c/\omega$. So its strain is the same, turned and delayed:
#
# $$
# Y_p(\varphi;\, \varphi_c) = Y_p(\varphi - \varphi_c;\, 0)\; e^{-ip\varphi_c}. \tag{7}
# $$
#
# One nonlinear solve for each position and depth therefore gives all the angles. We can now afford the exact
# response of every crack that the mesh holds, and one more call gives the HOTr of them all.

# %%
from hotr_core import crack_table, transmissibility

table = crack_table(axle_model, axle_frequency_hz)
second = table.strain(2)  # (position, depth, angle, gauge)
positions, depths, angles = table.shape
print(f"{positions} positions × {depths} depths × {angles} angles")

hotr = transmissibility(table, order=2, reference=0)
print(f"Their HOTr is one array of the shape {hotr.values.shape}.")

# Gauges 3 and 4 share a ring, 120° apart. So turn a crack by 120°, which is 12 sectors.
position, depth = 24, 2
turned = second[position, depth, 0, 3] * np.exp(-2j * np.radians(120))  # equation (7)
direct = simulate(axle_model, axle_frequency_hz, table.crack((position, depth, 12))).strain
print(f"Turned: {1e6 * turned:z.3f} µm/m. Solved in its place: {1e6 * direct[2, 4]:z.3f}.")

# %% tags=["hide-input"]
chapter.keep("axle_cracks", positions * depths * angles)
chapter.keep("nonlinear_solves", positions * depths)
chapter.keep("median_second_harmonic", 1e6 * np.median(abs(second[:, -1])), "µm/m")

deep = 1e6 * abs(second[:, -1])


def draw_gauge(index):
    gauge = axle_model.gauges[index]
    fig, ax = plt.subplots(figsize=(WIDTH, 3))
    scale = LogNorm(1e-4 * deep.max(), deep.max(), clip=True)
    cells = plot_surface(
        ax, axle_model, 1e3 * table.x, deep[..., index], gauges=False, norm=scale
    )
    ax.plot(gauge.x_mm, gauge.angle_deg, "s", color=RED, mec="white", clip_on=False)
    ax.set(xlabel="position of the crack (mm)", ylabel="angle of the crack (°)")
    fig.colorbar(cells, label="second harmonic (µm/m)").minorticks_off()
    return fig


chapter.slider(
    draw_gauge,
    range(0, len(axle_model.gauges), 2),
    "table",
    start=3,
    label="Gauge",
    text=lambda index: axle_model.names[index],
    alt="A map over the crack's position and angle of the second harmonic that one gauge reads. It is "
    "brightest for cracks near the gauge.",
    caption="One page of the table. Each cell is a different crack of the greatest depth, coloured by what "
    "the marked gauge would read. The gauge is nearly blind to cracks in the dark cells.",
)

# %% [markdown]
# ## Counting the work
#
# Factorising a dense symmetric matrix of order $n_b$ takes about $n_b^3/3$ operations. A chain of $N_x$
# cross-sections with $n_b$ unknowns each takes about $\tfrac73 N_x n_b^3$. The cube is what matters: one
# sector in place of 36 divides the work by $36^3$, and we need only 19 of them.

# %% tags=["hide-input"]
grid, frequencies = axle.grid, HARMONICS + 1
cracks, layer = positions * depths * angles, grid.components * grid.sectors


def chain(unknowns):
    return 7 / 3 * len(grid.x) * unknowns**3


mesh_work = chain(grid.block * grid.sectors)
newton = 10 * 2 / 3 * (len(deepest.nodes(grid)) * (2 * HARMONICS + 1)) ** 3
skin_work = chain(SKIN * layer) + ((len(grid.x) - 1) * layer) ** 3 / 3
core_work = chain((grid.r.shape[1] - SKIN) * layer)
wave_work = len(grid.orders) * chain(grid.block)
routes = {
    "whole mesh": (0, frequencies * mesh_work + newton, cracks),
    "RB": (0, mesh_work + newton, cracks),
    "SUB, linear": (core_work, skin_work, cracks),
    "condensed": (frequencies * mesh_work, newton, cracks),
    "and cyclic": (frequencies * wave_work, newton, positions * depths),
}
once, each, solves = zip(*routes.values(), strict=True)
total = np.array(once) + np.array(each) * solves
chapter.keep("saving_over_sub", total[2] / total[-1], digits=1)
chapter.table(
    {"route": routes, "once": once, "each crack": each, "cracks": solves, "in all": total},
    "operations",
    digits=2,
    caption="Operations for the axle's whole table. Only factorisations are counted, real and complex alike, "
    "with ten harmonics and ten Newton steps on the deepest crack. Read them as orders of magnitude.",
)

# %% tags=["hide-input"]
chapter.text(r"""
By the count of [Table 2](#table-operations), the last route does about {{saving_over_sub}} times less work
than SUB with the linear approximation, the paper's fastest. And its answer is the nonlinear one. Small
matrices use a processor less well than large ones, so [the measured gain](../book/performance.md) is not
the same.
""")


# %% [markdown]
# The route has its limits. It must be redone for each frequency, while one RB serves them all. And the
# cyclic step needs a body of revolution: a keyway or a cross-drilled hole would break it.
#
# ## Try it
#
# Each move of a slider solves a new crack in the full axle, by harmonic balance. The rings are the table's
# entries, which were solved at angle zero and then turned.


# %% tags=["hide-input"]
def draw_crack(station, layers, angle):
    place = MeshCrack(station, layers, angle * angles // 360).described(axle.grid)
    direct = simulate(axle_model, axle_frequency_hz, place).strain[2]
    looked_up = second[station - 1, layers - 1, angle * angles // 360]
    fig, (ax,) = side_by_side(1)
    ax.bar(axle_model.names, 1e6 * abs(direct), 0.5, color=BLUE, label="solved now")
    ax.plot(1e6 * abs(looked_up), "o", ms=9, mfc="none", mec=RED, mew=2, label="table")
    ax.set(title=f"Crack at {place}", xlabel="gauge", ylabel="second harmonic (µm/m)")
    fig.legend(loc="upper right", ncols=2)
    return fig


chapter.live(
    draw_crack,
    alt="Bars of the second harmonic at twelve gauges, with a ring on the top of each bar.",
    caption="One crack of the axle, solved where it stands and looked up in the table.",
    station=IntSlider(25, min=1, max=positions, description="cross-section"),
    layers=IntSlider(3, min=1, max=depths, description="depth (elements)"),
    angle=IntSlider(30, min=0, max=350, step=10, description="angle (°)"),
)

# %% [markdown]
# ## Check
#
# "Exact" is a strong word. Test it against a mesh whose nodes are really split, on the beam and on the coarse
# axle. Then test equation (7), with a crack of the full axle that is solved where it stands.

# %%
spin, nick = 2 * np.pi * axle_frequency_hz, MeshCrack(station=5, layers=3, sector=1)
whole_axle = solved(split_mesh(coarse, nick).system, spin)
condensed_axle = second_harmonic(condense(coarse, nick, spin))
direct = simulate(axle_model, axle_frequency_hz, table.crack((24, 2, 7))).strain[2]

# %% tags=["hide-input"]
chapter.check(
    "beam_against_split_mesh",
    error(second_harmonic(problem), whole),
    below=1e-8,
    what="the condensed beam's second harmonics against the split mesh's, as a share of them",
)
chapter.check(
    "axle_against_split_mesh",
    error(condensed_axle, whole_axle),
    below=1e-8,
    what="the same on the coarse axle",
)
chapter.check(
    "turned_against_solved",
    error(second[24, 2, 7], direct),
    below=1e-4,
    what="the same for a crack turned by equation (7), against one solved in its place",
)

# %% [markdown]
# The turned crack agrees a little less closely, because its contact is sampled at other instants of the
# period. Last, the paper's two reduced models on the coarse axle, with its 12 modes:

# %%
axle_rb = solved(rb_model(coarse, nick), spin)
axle_sub = second_harmonic(sub_model(sub_core(coarse), nick).condense(spin, HARMONICS))
print(f"RB is off by {error(axle_rb, whole_axle):.3%}.")

# %% tags=["hide-input"]
chapter.keep("coarse_axle_rb_error", 100 * error(axle_rb, whole_axle), "%", digits=2)
chapter.check(
    "coarse_axle_sub_error",
    error(axle_sub, whole_axle),
    below=1e-5,
    what="SUB's second harmonics against the split mesh's, as a share of them",
)

# %% [markdown]
# ## What to remember
#
# - Rubin's method keeps a few modes, and a static shape for every force. RB and SUB are both accurate. Their
#   cost lies in what must be rebuilt for each crack.
# - Written in jumps, a cracked structure is the sound one with a thin border. One sound model then gives
#   every crack exactly, and two sweeps along it give all that any crack needs.
# - A round axle splits into waves, and one crack stands for all its angles.
# - With a table of every crack's HOTr, finding a crack means looking up the best match.
#
# ## Exercises
#
# **1.** Build `V` from 52 modes and no static shapes. It is as large as the paper's RB. Is it as good?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# No. Smooth modes cannot show how the faces give under the contact forces. Nor can they close the crack
# without stiffening the whole beam.
#
# </details>

# %% tags=["solution"]
V = eigsh(K, 52, M, sigma=0)[1]
modal = reduced(V)
print(f"With modes alone, the second harmonic is off by {error(solved(modal), whole):.0%}.")

# %% [markdown]
# **2.** You double the number of sectors of the axle. By what factor does the "once" column of
# [Table 2](#table-operations) grow, without cyclic symmetry and with it?
#
# <details>
# <summary>Solution</summary>
#
# Without it, each cross-section has twice the unknowns, so the work grows by $2^3 = 8$. With it, the blocks
# keep their size and there are 37 of them in place of 19, so the work about doubles.
#
# </details>
