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
# # Any structure: from a gmsh mesh to a crack
#
# A steel bracket has six places where fatigue could start. We shake it, and record six accelerometers.
# **Is it cracked, and at which of the six?**
#
# The library has no model of a bracket, so we build one here.
# [The paper](../book/bibliography.md#naghizadeh2025)
# says that its method suits any structure. We test that claim, and show all of the finite-element code.
# You will learn
#
# - how to read a mesh, assemble it and cut a crack into it, in a page of code;
# - how to predict each candidate's harmonics with `solve_contact`, and rank them with `rank_cracks`;
# - what happens when the true crack is not on your list;
# - how to [put your own mesh in](#your-own-mesh).
#
# The recording is simulated, as is every one in this book.

# %% tags=["parameters"]
mesh_file = None  # a gmsh file of your own, in mm; by default the book's bracket
frequency_hz = 500  # of the shaker
cracked_place = "hole"  # where the simulated crack is: one of `places` below
depth_mm = 4.2  # its depth
noise_percent = 0.5  # of each sensor's RMS reading
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(frequency_hz=frequency_hz, between=(100, 1000))
allow(depth_mm=depth_mm, between=(2, 6))
allow(noise_percent=noise_percent, between=(0.05, 2))

# %% [markdown]
# ## The part
#
# The mesh was made by gmsh ([Geuzaine and Remacle, 2009](../book/bibliography.md#geuzaine2009)) from
# `bracket.geo`, which lies beside it. Its clamped edge is a physical curve named `clamp`. All else that we
# must say about the part is in this one cell, as points in mm. A candidate *place* is a point on an edge,
# with the direction in which a crack would grow from it: across the main stress.

# %%
import meshio
import numpy as np
import skfem
from skfem.io import from_meshio

import hotr_core as hotr
import hotr_field
from hotr_book import example

data = meshio.read(mesh_file or example("bracket.msh"), "gmsh")
mesh = from_meshio(data).scaled(1e-3)  # from mm to m

E, poisson, density, thickness = 210e9, 0.3, 7850, 0.02  # steel, in SI units
shaker = ((220, 150), "y")  # a point and a direction
sensors = {
    "post": ((0, 60), "x"),
    "corner": ((0, 150), "x"),
    "arm 1": ((50, 150), "y"),
    "arm 2": ((95, 150), "y"),
    "arm 3": ((150, 150), "y"),
    "tip": ((220, 120), "y"),
}
places = {  # the crack's mouth, and the direction in which it grows
    "foot": ((30, 15), (-1, 0)),
    "back": ((0, 70), (1, 0)),
    "fillet": ((32.9, 117.1), (-1, 1)),
    "top": ((70, 150), (0, -1)),
    "hole": ((110, 141), (0, 1)),
    "underside": ((160, 120), (0, 1)),
}
depths_mm = [2, 3, 4.5, 6]

print(f"{mesh.nelements} triangles and {mesh.nvertices} vertices")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import Dropdown, FloatLogSlider
from matplotlib.tri import Triangulation

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, GREY, RED, WIDTH

chapter = Chapter(
    output_dir,
    mesh_file=mesh_file,
    frequency_hz=frequency_hz,
    cracked_place=cracked_place,
    depth_mm=depth_mm,
    noise_percent=noise_percent,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)


def plot_mesh(ax, mesh, moved=0):
    x, y = 1e3 * (mesh.p + moved)
    ax.tripcolor(x, y, mesh.t.T, np.zeros(mesh.nelements), cmap="Greys", vmin=-1, vmax=6)
    ax.triplot(x, y, mesh.t.T, color=GREY, lw=0.3)
    ax.set(aspect="equal", xlabel="$x$ (mm)", ylabel="$y$ (mm)")
    ax.grid(False)


def plot_arrow(ax, point, axis, colour, label):
    step = np.array([axis == "x", axis == "y"]) * 0.06 * 1e3 * np.ptp(mesh.p)
    if not inside(point - step / 10):
        step = -step
    arrow = {"arrowstyle": "-|>", "color": colour, "shrinkB": 0}
    ax.annotate(
        label,
        point,
        point + 1.5 * step,
        color=colour,
        ha="center",
        va="center",
        arrowprops=arrow,
    )


def inside(point_mm):
    return triangles.get_trifinder()(*point_mm) >= 0


triangles = Triangulation(*(1e3 * mesh.p), mesh.t.T)
fig, ax = plt.subplots(figsize=(WIDTH, 4.9))
plot_mesh(ax, mesh)
ax.plot(*(1e3 * mesh.p[:, mesh.facets[:, mesh.boundaries["clamp"]]]), color=BLACK, lw=5)
plot_arrow(ax, *shaker, BLACK, "shaker")
for name, (point, axis) in sensors.items():
    plot_arrow(ax, point, axis, BLUE, name)
for name, (mouth, direction) in places.items():
    step = max(depths_mm) * np.array(direction) / np.hypot(*direction)
    ax.plot(*np.column_stack([mouth, mouth + step]), color=RED, lw=2.5)
    ax.text(
        *(mouth - np.array([2.6, 1.1]) * step),
        name,
        color=RED,
        ha="center",
        va="center",
        fontsize=9,
    )
ax.use_sticky_edges = False
ax.margins(0.17, 0.12)
chapter.show(
    fig,
    "part",
    alt="A mesh of triangles over the part, with its clamp, the shaker, the accelerometers and the "
    "places where a crack is sought.",
    caption="The part, with its clamp (thick line), its accelerometers (blue) and the candidate places "
    "(orange). The mesh is fine only where a crack is sought.",
)

# %% [markdown]
# ## Mass and stiffness
#
# We take the part of [Figure 1](#figure-part) to be in plane stress. For a displacement $u$ and a test
# function $w$, with $\varepsilon$ the symmetric gradient and $b$ the thickness, the two matrices are
#
# $$
# \begin{aligned}
# w^\mathsf{T} K u &= \frac{Eb}{1+\nu} \int \varepsilon(u) : \varepsilon(w)
# + \frac{\nu}{1-\nu} \operatorname{div} u \, \operatorname{div} w , \\
# w^\mathsf{T} M u &= \rho b \int u \cdot w ,
# \end{aligned} \tag{1}
# $$
#
# where $\nu$ is Poisson's ratio and $\rho$ the density. In scikit-fem
# ([Gustafsson and McBain, 2020](../book/bibliography.md#gustafsson2020)), equation (1) is the code. We use
# quadratic triangles, since linear ones are far too stiff in bending.

# %%
from scipy.sparse.linalg import eigsh, spsolve
from skfem.helpers import ddot, div, dot, sym_grad


@skfem.BilinearForm
def stiffness(u, w, _):
    work = ddot(sym_grad(u), sym_grad(w)) + poisson / (1 - poisson) * div(u) * div(w)
    return E * thickness / (1 + poisson) * work


@skfem.BilinearForm
def mass(u, w, _):
    return density * thickness * dot(u, w)


def assemble(mesh):
    """The basis, its unknowns that are not clamped, M and K."""
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2()))
    free = basis.complement_dofs(basis.get_dofs("clamp"))
    return basis, free, mass.assemble(basis), stiffness.assemble(basis)


basis, free, M, K = assemble(mesh)
squares = eigsh(K[free][:, free], 3, M[free][:, free], sigma=0, return_eigenvectors=False)
natural_hz = np.sqrt(np.sort(squares)) / (2 * np.pi)
print("Natural frequencies in Hz:", natural_hz.round(1))

# %% [markdown]
# ## Cut a crack
#
# A crack runs along edges of the mesh. We move the nearest vertex to where its tip should be, and find the
# chain of edges that keeps closest to the straight line from the mouth to there. Then each vertex of the
# chain, except the tip, gets a twin, and the triangles on one side are handed over to the twins.

# %%
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree


def split(mesh, mouth_mm, direction, depth_mm):
    """The cracked mesh, the crack's normal, and which triangles are on the normal's side."""
    along = np.array(direction) / np.hypot(*direction)
    normal = np.array([-along[1], along[0]])
    points, rim = mesh.p.T.copy(), mesh.boundary_nodes()
    mouth = rim[KDTree(1e3 * points[rim]).query(mouth_mm)[1]]
    end = points[mouth] + depth_mm / 1e3 * along
    miss, tip = KDTree(points).query(end)
    if tip in rim or 1e3 * miss > depth_mm / 2:
        raise ValueError(f"no room, or too coarse a mesh, for {depth_mm} mm at {mouth_mm}")
    points[tip] = end
    s, n = np.array([along, normal]) @ (points - points[mouth]).T

    a, b = mesh.facets
    cost = np.hypot(s[a] - s[b], n[a] - n[b]) + abs(n[a]) + abs(n[b])
    edges = sparse.coo_matrix((cost, (a, b)), shape=(len(s), len(s)))
    _, next_to = dijkstra(edges, directed=False, indices=tip, return_predecessors=True)
    chain = [mouth]
    while chain[-1] != tip:
        chain.append(next_to[chain[-1]])

    side = n[mesh.t].mean(0) > np.interp(s[mesh.t].mean(0), s[chain], n[chain])
    twin = np.arange(len(s))
    twin[chain[:-1]] = len(s) + np.arange(len(chain) - 1)
    points = np.vstack([points, points[chain[:-1]]])
    cracked = skfem.MeshTri(points.T.copy(), np.where(side, twin[mesh.t], mesh.t))
    held = np.isin(cracked.facets, mesh.facets[:, mesh.boundaries["clamp"]]).all(axis=0)
    return cracked.with_boundaries({"clamp": np.flatnonzero(held)}), normal, side


# %% [markdown]
# ## Let it breathe
#
# `solve_contact` finds the periodic motion of any matrices with contacts, by
# [harmonic balance](03_harmonic_balance.ipynb) ([Krack and Gross, 2019](../book/bibliography.md#krack2019)):
#
# $$
# M\ddot x + C\dot x + Kx = q\cos\omega t + B^\mathsf{T} k \max(-Bx, 0) . \tag{2}
# $$
#
# It takes each gap in $Bx$ as the difference of two unknowns. A crack may lie at any angle, so we turn the
# unknowns of each pair of twin nodes: the first then points along the crack's normal, and the second along
# the crack. With $T$ for that rotation, the matrices of equation (2) become $T^\mathsf{T} M T$ and so on. An
# accelerometer reads $-(p\omega)^2 X_p$ at harmonic $p$.

# %%
H = 6  # the highest harmonic
damping = 0.004 / (2 * np.pi * natural_hz[0])  # C = damping × K: 0.2 % in the first mode


def probes(basis, sites):
    """Rows that give the motion at each (point, axis). They are also its unit force."""
    points, axes = zip(*sites, strict=True)
    shares = basis.with_element(skfem.ElementTriP2()).probes(np.transpose(points) / 1e3)
    # Unknowns 2i and 2i + 1 are the x and the y of node i.
    picks = np.eye(2)[["xy".index(axis) for axis in axes]]
    return (shares.toarray()[:, :, None] * picks[:, None]).reshape(len(axes), -1)


def cracked_motion(mesh, crack, hz, shaker):
    """The basis, and the harmonics of all its unknowns under 1 N: (H + 1, unknowns)."""
    cracked, normal, side = split(mesh, *crack)
    basis, free, M, K = assemble(cracked)

    # Twins are nodes at the same spot, also those in the middle of an edge.
    twins = 2 * KDTree(basis.doflocs[:, ::2].T).query_pairs(1e-9, output_type="ndarray")
    swap = np.isin(twins[:, 0], basis.element_dofs[:, side])
    twins[swap] = twins[swap, ::-1]  # now the normal points from the first to the second
    T = sparse.eye_array(basis.N, format="lil")
    for i in twins.flat:
        T[i : i + 2, i : i + 2] = [[normal[0], -normal[1]], [normal[1], normal[0]]]
    T = T.tocsc()[:, free]

    M, K, load = T.T @ M @ T, T.T @ K @ T, probes(basis, [shaker]) @ T
    pairs, penalty = np.searchsorted(free, twins), 100 * E * thickness
    X = hotr.solve_contact(
        M, damping * K, K, load, pairs, penalty=penalty, frequency_hz=hz, harmonics=H
    )
    return basis, X @ T.T


def accelerations(basis, X, hz, sensors):
    """What the sensors read: (H + 1, sensors)."""
    omegas = 2 * np.pi * hz * np.arange(H + 1)[:, None]
    return -(omegas**2) * X @ probes(basis, sensors).T


def predict(mesh, crack):
    motion = cracked_motion(mesh, crack, frequency_hz, shaker)
    return accelerations(*motion, frequency_hz, sensors.values())


predicted = {
    (place, depth): predict(mesh, (*places[place], depth))
    for place in places
    for depth in depths_mm
}
print(f"{len(predicted)} candidates solved")

# %% tags=["hide-input"]
shown = (*places[cracked_place], max(depths_mm))
opened, motion = cracked_motion(mesh, shown, frequency_hz, shaker)
nodes, along = opened.mesh.p.T, np.array(shown[1]) / np.hypot(*shown[1])
centre = 1e3 * nodes[mesh.nvertices] + shown[2] / 2 * along
phases = np.exp(1j * np.outer(np.linspace(0, 2 * np.pi, 129), np.arange(H + 1)))
moves = (phases @ motion).real[:, opened.nodal_dofs]  # (instants, x and y, vertices)
near = np.linalg.norm(1e3 * nodes - centre, axis=1) < 2 * shown[2]
rigid = np.array([[1, 0] + 0 * nodes, [0, 1] + 0 * nodes, nodes[:, ::-1] * [-1, 1]]).mT
shift = moves[..., near].reshape(129, -1) @ np.linalg.pinv(rigid[..., near].reshape(3, -1))
moves -= np.tensordot(shift, rigid, 1)
mouth, twin = sorted(KDTree(nodes).query(nodes[mesh.nvertices], 2)[1])
gap = (moves[..., twin] - moves[..., mouth]) @ [-along[1], along[0]]
scale = 0.12e-3 * shown[2] / gap.max()

fig, (wide, shut, history) = plt.subplots(1, 3, figsize=(WIDTH, 2.7))
for ax, instant, title in (wide, gap.argmax(), "Open"), (shut, gap.argmax() - 64, "Closed"):
    plot_mesh(ax, opened.mesh, scale * moves[instant])
    rim = opened.mesh.facets[:, opened.mesh.boundary_facets()]
    ax.plot(*(1e3 * (opened.mesh.p + scale * moves[instant])[:, rim]), color=BLACK, lw=1)
    reach = 1.3 * shown[2] * np.array([-1, 1])
    ax.set(title=title, xlim=centre[0] + reach, ylim=centre[1] + reach)
shut.set_ylabel("")
history.plot(np.linspace(0, 1, 129), 1e9 * gap, color=RED)
history.set(title="At the mouth", xlabel="time (periods)", ylabel="gap (nm for 1 N)")
chapter.show(
    fig,
    "breathing",
    alt="A close view of the mesh round one crack, open and then closed, and the gap at its mouth "
    "over one period: a hump, and then almost nothing.",
    caption=f"The deepest candidate at the {cracked_place}, at two instants half a period apart. The "
    "motion is greatly magnified. The crack follows the mesh's edges, and is open for half of the time.",
)

# %% [markdown]
# The crack of [Figure 2](#figure-breathing) breathes, so it makes even harmonics. To rank the candidates we
# also need the sound part: its first harmonic, which measures the load, and its response at $2\omega$ and
# $4\omega$, which is what [a shaker's own distortion](16_your_own_rig.ipynb) would look like.


# %%
def sound_response(mesh, harmonics=(1, 2, 4)):
    """What the sensors of the sound part read for 1 N at each of these harmonics."""
    basis, free, M, K = assemble(mesh)
    load = probes(basis, [shaker])[0, free]
    X = np.zeros((H + 1, basis.N), complex)
    for p in harmonics:
        omega = 2 * np.pi * p * frequency_hz
        D = (1 + 1j * omega * damping) * K - omega**2 * M
        X[p, free] = spsolve(D[free][:, free], load)
    return accelerations(basis, X, frequency_hz, sensors.values())[list(harmonics)]


sound = sound_response(mesh)

# %% [markdown]
# ## A recording to try it on
#
# Finding a crack in data from the same model that searches for it would prove little. So the "true" part has
# a mesh with four times as many triangles, in which the crack follows other edges. The search is not told
# the shaker's force, which also has 1 % of distortion. Each sensor's gain is off by some 3 %.

# %%
from hotr_core.harmonics import synthesize

finer = mesh.refined()
truth = predict(finer, (*places[cracked_place], depth_mm))
first, distortion = sound_response(finer, (1, 2))
uncracked = np.outer(np.arange(H + 1) == 1, first)


def record(readings, noise_percent=noise_percent):
    readings = readings + np.outer(np.arange(H + 1) == 2, 0.01j * distortion)
    gains = np.random.default_rng(0).normal(1, 0.03, len(sensors))
    return synthesize(
        list(sensors),
        17 * gains * readings,
        frequency_hz,
        seconds=500 / frequency_hz,
        rate_hz=25.6 * frequency_hz,
        noise_percent=noise_percent,
        units="m/s^2",
    )


# %% [markdown]
# ## Rank the candidates
#
# `rank_cracks` takes the steps of [a verdict on an axle](11_how_sure.ipynb). It asks whether there is a
# second harmonic that neither noise nor the shaker explains. If so, it weighs each candidate $j$ by its
# likelihood,
#
# $$
# P_j = \frac{\text{likelihood}_j}{\sum_i \text{likelihood}_i} . \tag{3}
# $$
#
# The likelihood falls with the misfit $\chi^2$, and is lower for a crack that fits only if it closes in part.
# The $P_j$ of equation (3) sum to 1 even if every candidate is wrong, so the last step checks that the best
# one fits. In place of the recording you can give the path of a file.


# %%
def rank(recording, candidates=predicted):
    return hotr_field.rank_cracks(
        candidates, recording, frequency_hz=frequency_hz, sound=sound[0], shaker=sound[1:]
    )


print("Sound part:  ", rank(record(uncracked)))
ranking = rank(record(truth))
print("Cracked part:", ranking)
for candidate, probability in list(ranking.probabilities.items())[:4]:
    print(
        f"  {candidate}: P = {probability:.2f}, χ² = {ranking.chi_squared[candidate]:.0f}"
    )


# %% tags=["hide-input"]
def draw_ranking(result):
    fig, ax = plt.subplots(figsize=(WIDTH, 3.2))
    ax.set_xticks(range(len(places)), places)
    ax.set(xlim=(-0.6, len(places) - 0.4), ylim=(1, 1e3), yscale="log")
    ax.set(xlabel="place, with each depth in mm", ylabel=r"misfit $\chi^2$")
    ax.set_title("Unexplained" if result.misfit else str(result))
    ax.grid(False, axis="x")
    width = 0.8 / len(depths_mm)
    for (place, depth), misfit in result.chi_squared.items():
        x = list(places).index(place) - 0.4 + width * (depths_mm.index(depth) + 0.5)
        colour = RED if (place, depth) == result.best else GREY
        ax.bar(x, misfit, 0.9 * width, color=colour)
        ax.text(x, 1.1 * max(misfit, 1), f"{depth:g}", ha="center", va="bottom", fontsize=7)
    ax.set_ylim(top=3 * max([300, *result.chi_squared.values()]))
    return fig


chapter.show(
    draw_ranking(ranking),
    "ranking",
    alt="Bars of the misfit of every candidate, grouped by place. Those at the true place are much "
    "lower than the others.",
    caption=f"The misfit of each candidate, with the chosen one in orange. The true crack is at the "
    f"{cracked_place}, {depth_mm:g} mm deep, with {noise_percent:g} % of noise.",
)
misfits = ranking.chi_squared.items()
here = min((value for key, value in misfits if key[0] == cracked_place), default=np.nan)
there = min((value for key, value in misfits if key[0] != cracked_place), default=np.nan)
chapter.keep("first_frequency", natural_hz[0], "Hz")
chapter.keep("second_frequency", natural_hz[1], "Hz")
chapter.keep("second_harmonic", 100 * np.median(abs(truth[2] / truth[1])), "%", digits=2)
chapter.keep("verdict", ranking.verdict)
chapter.keep("misfit_at_true_place", here, digits=2)
chapter.keep("misfit_elsewhere", there, digits=2)
if ranking.cracked:
    chapter.text(r"""
The crack's second harmonic is only {{second_harmonic}} of the first at the median sensor. In
[Figure 3](#figure-ranking) the best candidate at the true place has $\chi^2$ = {{misfit_at_true_place}}, and
the best elsewhere has {{misfit_elsewhere}}. The *pattern* of the harmonic over the sensors tells the place.
Only its *size* tells the depth, and a deeper crack that closes in part would give the same size. So a deeper
candidate can fit almost as well. It ranks lower only because we expect most cracks to close fully.
""")
else:
    chapter.text(r"""
The crack's second harmonic is only {{second_harmonic}} of the first at the median sensor. With these
parameters it cannot be told from the noise and the shaker's distortion, so the crack is missed and
[Figure 3](#figure-ranking) has no candidate to show. A deeper crack or a higher frequency would be detected.
""")

# %% [markdown]
# ## When the crack is not on the list
#
# A real crack may start at a place that we did not think of. Remove the true place from the candidates, and
# rank again.

# %%
others = {key: value for key, value in predicted.items() if key[0] != cracked_place}
wrong = rank(record(truth), others)

print("The likeliest is", next(iter(wrong.probabilities), "none"))
print("The verdict is:", wrong.verdict)

# %% [markdown]
# If a crack is detected, some candidate still comes first, since the probabilities must sum to 1. It is the
# check of the fit that rejects it, and `wrong.misfit` says why.
# So read `verdict` before `probabilities`, or use `best`, which is
# `None` unless a candidate fits. The check has a limit: a crack close to a candidate, or one that is barely
# above the noise, will pass for that candidate.
#
# ## Your own mesh
#
# 1. Mesh the part with first-order triangles in the $x$–$y$ plane, in mm. Put the surface in a physical
#    group, and name the held edges `clamp`. Keep the elements at each place to half of the least depth.
# 2. Set `mesh_file`. In the cell under "The part", give the material, the shaker, the sensors and the places.
#    Use four sensors or more, and name one of your places in `cracked_place`.
# 3. Choose `frequency_hz` so that neither it nor twice it is near a natural frequency, and twice it is above
#    the first. [The rig's chapter](16_your_own_rig.ipynb) shows why.
# 4. Give `rank` the path of your recording, with a channel for each sensor, in their order or picked with
#    `names=`. Readings count as positive along $+x$ and $+y$.
#
# `rank_cracks` allows the predictions an error of 1.5 %, which suits a converged mesh with a true clamp. A
# real part is seldom modelled so well. Compare its measured natural frequencies with the printed ones, and
# raise `model_error` until the *sound* part is found sound. A bolted joint that slips makes harmonics too.
#
# `rank_cracks` takes the candidates as you predicted them, and fits no preload. If residual stress matters,
# add candidates that have one, with `solve_contact`'s `static_load`.
#
# Nothing in the two calls is tied to two dimensions or to scikit-fem: a solid, a shell, or matrices from
# another program will do. The code here leaves out motion across the plane, so shake a thin part only in its
# plane. `solve_contact` does not judge whether the motion is stable.
#
# ## Try it
#
# Raise the noise until the crack is no longer detected. Does the verdict name a wrong place before that?


# %% tags=["hide-input"]
def draw_trial(noise, without):
    kept = {key: value for key, value in predicted.items() if key[0] != without}
    return draw_ranking(rank(record(truth, noise), kept))


chapter.live(
    draw_trial,
    alt="Bars of the misfit of every candidate, grouped by place, for the chosen noise.",
    caption="The ranking for your noise, and with one place struck from the list.",
    noise=FloatLogSlider(1, min=-1, max=1, step=0.1, description="noise (%)"),
    without=Dropdown(options=["nothing", *places], description="leave out"),
)

# %% [markdown]
# ## Check
#
# Nobody has published the harmonics of this bracket. But the functions above take any mesh, so give them a
# cantilever, for which the library has an answer by [another route](18_converged_crack.ipynb). That route
# has other elements, splits no mesh, and has a crack whose compliance is converged.

# %%
close = np.outer([-1, 1], np.geomspace(0.05, 4, 7)).ravel()  # grading towards the tip
x_mm, y_mm = np.r_[0:401:10, 120 + close], np.r_[0, 5, 14, 20, 14 + close]
strip = skfem.MeshTri.init_tensor(np.sort(x_mm) / 1e3, np.sort(y_mm) / 1e3)
strip = strip.with_boundaries({"clamp": lambda x: x[0] == 0})
hz = 0.04 * np.sqrt(E / density)  # about twice its first natural frequency

motion = cracked_motion(strip, ((120, 20), (0, -1), 6), hz, ((60, 20), "y"))
ours = accelerations(*motion, hz, [((x, 20), "y") for x in (80, 160, 240, 320, 400)])

material = {
    "youngs_modulus_gpa": E / 1e9,
    "poisson_ratio": poisson,
    "density_kg_m3": density,
    "damping_ratio": 0.002,
}
beam = hotr.load_model(
    "cantilever", cracks="resolved", thickness_mm=1e3 * thickness, material=material
)
theirs = hotr.simulate(beam, hz, hotr.Crack(x_mm=120, depth_mm=6)).readings
error = np.linalg.norm(abs(ours[2]) - abs(theirs[2])) / np.linalg.norm(theirs[2])
print(f"The second harmonics differ by {error:.1%}.")

# %% tags=["hide-input"]
chapter.check(
    "difference_from_the_library",
    100 * error,
    below=3,
    unit="%",
    what="the second harmonic at five accelerometers on a cracked cantilever, by this chapter's code "
    "against the library's resolved crack",
)

# %% [markdown]
# ## What to remember
#
# - The method needs only three things of a structure: its matrices, a way to cut a crack into them, and rows
#   that read its sensors.
# - `solve_contact` turns each candidate into harmonics, and `rank_cracks` turns those and a recording into a
#   verdict. Neither the load nor the sensors' gains need be known.
# - The place is more reliable than the depth. Trust the probabilities only if the best candidate fits.
#
# ## Exercises
#
# **1.** Leave out `shaker=`, and rank the recording of the *sound* part. What is the verdict, and why?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Without it the load is taken to be a pure tone, so the shaker's own second harmonic is blamed on the part,
# and a sound part raises the alarm.
# At best no candidate fits, and the verdict is "unexplained".
#
# </details>

# %% tags=["solution"]
naive = hotr_field.rank_cracks(
    predicted, record(uncracked), frequency_hz=frequency_hz, sound=sound[0]
)
print(f"cracked: {naive.cracked}, verdict: {naive.verdict}")

# %% [markdown]
# **2.** At which places would this test reveal the shallowest candidate, and where would it miss it?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Record each candidate in turn, and rank it. A crack shows best where the part bends most at $\omega$, so
# that it opens wide, and where its pattern at $2\omega$ is unlike the shaker's.
#
# </details>

# %% tags=["solution"]
for place in places:
    found = [d for d in depths_mm if rank(record(predicted[place, d])).cracked]
    print(f"{place}: found from {min(found)} mm" if found else f"{place}: none is found")
