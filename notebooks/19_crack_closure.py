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
# # How a crack closes: preload, friction, and two at once
#
# Until now every crack has opened exactly at zero load, with smooth faces, and alone. A real one does not.
# Residual stress presses it shut or pulls it open, rust holds its faces apart, and they rub when they touch.
# [Gasch (1993)](../book/bibliography.md#gasch1993) surveys the dynamics of a shaft with the ideal one.
# **Which of our results survive a crack that is less ideal?**
#
# You will learn
#
# - for what share of the cycle a preloaded crack is open, and what that does to each harmonic;
# - why the higher-order transmissibility (HOTr) does not notice any of it;
# - how to give harmonic balance a contact law of your own, and where friction matters;
# - how to search for two cracks.
#
# Everything here is simulated.

# %% tags=["parameters"]
crack_x_mm = 500  # distance of the crack from the left end
depth_mm = 30  # depth of the crack
preload_percent = -60  # static stress over the dynamic one; positive opens the crack
friction_coefficient = 0.6  # of the faces
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(crack_x_mm=crack_x_mm, between=(250, 650), step=10)
allow(depth_mm=depth_mm, between=(20, 30), step=10)
allow(preload_percent=preload_percent, between=(-90, 90))
allow(friction_coefficient=friction_coefficient, between=(0.2, 1))

# %% [markdown]
# ## A preload shifts the moment of opening
#
# Take the paper's beam, and add a static stress $\sigma_0$ across the crack's plane: a **preload**. The
# load adds $\sigma_1\cos\omega t$. What counts is their ratio, $s = \sigma_0/\sigma_1$, so we first need
# $\sigma_1$. It is the force of the load on the closed crack, over the force that a preload of 1 MPa makes.

# %%
from dataclasses import replace

import numpy as np

from hotr_core import Crack, crack_table, load_model, simulate, transmissibility
from hotr_core.crack import crack_problem
from hotr_core.response import harmonic_balance

beam, frequency_hz = load_model("beam"), 128
crack = Crack(x_mm=crack_x_mm, depth_mm=depth_mm)

unit = crack_problem(beam, frequency_hz, replace(crack, preload_mpa=1))
dynamic_mpa = abs(unit.force[unit.normal].sum()) / unit.static[unit.normal].sum()


def preloaded(s):
    """The crack under a static stress of s times the dynamic one."""
    return replace(crack, preload_mpa=s * dynamic_mpa)


def mouth(s):
    """Harmonics 0 to 10 of the gap at the crack's mouth, in m."""
    return harmonic_balance(crack_problem(beam, frequency_hz, preloaded(s)))[:, 0]


print(f"The load stresses the closed crack by {dynamic_mpa:.1f} MPa.")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatSlider

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, GREEN, GREY, LIGHT, RED, WIDTH

chapter = Chapter(
    output_dir,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    preload_percent=preload_percent,
    friction_coefficient=friction_coefficient,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.keep("dynamic_stress", dynamic_mpa, "MPa")
degrees = np.linspace(-180, 180, 361)
largest_um = 2.3e6 * abs(mouth(2)[1])


def draw_cycle(percent):
    s, harmonics = percent / 100, mouth(percent / 100)
    stress = s + np.cos(np.radians(degrees))
    gap = (np.exp(1j * np.outer(np.radians(degrees), range(11))) @ harmonics).real
    fig, (left, middle, right) = plt.subplots(1, 3, figsize=(WIDTH, 2.6))
    left.fill_between(degrees, stress, where=stress > 0, color=LIGHT)
    left.plot(degrees, stress, color=BLACK, label="stress")
    left.axhline(0, color=GREY, lw=0.8)
    left.set(title="Stress", ylabel=r"$\sigma / \sigma_1$", ylim=(-2.3, 2.3))
    middle.plot(degrees, 1e6 * gap, color=RED, label="gap")
    middle.set(title="Gap", ylabel="µm", ylim=(-0.05 * largest_um, largest_um))
    for ax in left, middle:
        ax.set(xlabel=r"$\omega t$ (°)", xticks=[-180, 0, 180])
    right.bar(range(2, 6), 1e6 * harmonics[2:6].real, color=BLUE)
    right.axhline(0, color=GREY, lw=0.8)
    right.set(title="Its harmonics", xlabel="harmonic", ylabel="µm", xticks=range(2, 6))
    right.set_ylim(-0.04 * largest_um, 0.11 * largest_um)
    return fig


chapter.slider(
    draw_cycle,
    range(-120, 121, 20),
    "cycle",
    at=preload_percent,
    label="Preload",
    text="{:+g} %".format,
    alt="The stress across the crack, its gap and the gap's harmonics over one cycle. A preload shifts the "
    "stress, so the crack is open for more or less of the cycle, and the second harmonic shrinks.",
    caption="One cycle of the exact solution. (a) The stress across the closed crack, shaded where it is "
    "tension. (b) The gap at the mouth. (c) The parts of its harmonics that are in phase with the load. "
    "Well past ±100 % the crack no longer breathes, and they all vanish.",
)

# %% [markdown]
# In [Figure 1](#figure-cycle) the crack is open while the stress is tensile, and its gap then follows the
# stress. If we neglect the inertia that the opening stirs up,
#
# $$
# \delta(t) = \hat\delta\, \max(s + \cos\omega t,\; 0) , \tag{1}
# $$
#
# where $\hat\delta$ is the amplitude that the gap would have if the crack never closed. So the crack is open
# while $|\omega t| < \theta$, with the **opening angle**
#
# $$
# \theta = \arccos(-s) . \tag{2}
# $$
#
# It is open for the share $\theta/\pi$ of the cycle. Harmonic $p$ of equation (1) is $\hat\delta\, a_p$.
# Put $s = -\cos\theta$, and integrate over the open part:
#
# $$
# \begin{aligned}
# a_p &= \frac{2}{\pi}\int_0^\theta (\cos\tau - \cos\theta)\cos p\tau \,\mathrm d\tau \\
# &= \frac{2\,(\sin p\theta\cos\theta - p\cos p\theta\sin\theta)}{\pi p\,(p^2 - 1)} .
# \end{aligned} \tag{3}
# $$
#
# For the second and the third harmonic, that is
#
# $$
# a_2 = \frac{2}{3\pi}\,(1 - s^2)^{3/2}, \qquad a_3 = -s\, a_2 . \tag{4}
# $$


# %%
def amplitude(p, s):
    """a_p of equation (3), for p ≥ 2."""
    theta = np.arccos(np.clip(-s, -1, 1))
    bracket = np.sin(p * theta) * np.cos(theta) - p * np.cos(p * theta) * np.sin(theta)
    return 2 * bracket / (np.pi * p * (p**2 - 1))


s = preload_percent / 100
tau = 2 * np.pi * np.arange(4096) / 4096
by_fft = 2 * np.fft.rfft(np.maximum(s + np.cos(tau), 0)).real / len(tau)
short = 2 / (3 * np.pi) * (1 - s**2) ** 1.5 * np.array([1, -s])  # equation (4)
never_closed = mouth(2)[1]

print(f"The crack is open for {np.arccos(-s) / np.pi:.1%} of the cycle.")
for p in 2, 3:
    exact = mouth(s)[p] / never_closed
    print(
        f"a{p}: (3) {amplitude(p, s):+.4f}, (4) {short[p - 2]:+.4f}, FFT {by_fft[p]:+.4f}, "
        f"beam {exact.real:+.4f}"
    )

# %% tags=["hide-input"]
chapter.check(
    "closed_form_against_fft",
    max(abs(amplitude(p, s) - by_fft[p]) for p in range(2, 7)),
    below=1e-6,
    what="equation (3) against the FFT of equation (1), for harmonics 2 to 6",
)
shares, fine = np.linspace(-1.1, 1.1, 23), np.linspace(-1.1, 1.1, 221)
solved = np.array([mouth(each) / never_closed for each in shares]).real
fig, ax = plt.subplots(figsize=(WIDTH, 3))
for p, colour in (2, RED), (3, BLUE), (4, GREEN):
    ax.plot(100 * fine, amplitude(p, fine), color=colour, label=f"$a_{p}$")
    ax.plot(100 * shares, solved[:, p], "o", ms=3.5, color=colour, label=f"_beam, {p}")
ax.axhline(0, color=GREY, lw=0.8)
ax.set(xlabel="preload over the dynamic stress, $s$ (%)", ylabel="harmonic of the gap")
ax.legend()
chapter.show(
    fig,
    "harmonics",
    alt="Harmonics two, three and four against the preload. The second is largest without a preload and "
    "falls on both sides. The third is zero without one, and changes sign with it.",
    caption="The harmonics of the gap over $\\hat\\delta$. The lines are equation (3), and the dots the "
    "exact solution for the beam. The equation leaves out its inertia, and that its stress falls with depth.",
)
chapter.keep("left_at_80", 100 * amplitude(2, 0.8) / amplitude(2, 0), "%", digits=3)
chapter.text(r"""
[Figure 2](#figure-harmonics) holds two lessons. A preload of *either* sign weakens the second harmonic:
at ±80 % only {{left_at_80}} of it is left, and the crack looks shallower than it is. But the third harmonic,
which an ideal crack hardly has, gives the preload away, since $a_3/a_2 = -s$.
""")

# %% [markdown]
# Two other things act in just the same way. Faces that are held apart by a **gap** $c$, as by rust, add $c$
# to the bracket of equation (1), and so act as $s = c/\hat\delta$. And a part's **own weight** is a preload
# that differs from place to place. [The rig](16_your_own_rig.ipynb) has to be mounted with that in mind. The
# library takes them as `preload_mpa` and `gap_um` of a `Crack`, and `gravity` of a beam.
#
# ## HOTr does not notice
#
# Now the best argument for the paper's method. The crack is the only source of the second harmonic, and it
# acts at one place. So every gauge $m$ reads the same source through its own path $R_m$,
#
# $$
# Y_{2,m} = R_m\, \hat\delta\, a_2 ,
# \qquad
# T_{mn} = \frac{Y_{2,m}}{Y_{2,n}} = \frac{R_m}{R_n} , \tag{5}
# $$
#
# and the factor $a_2$, which holds all that we do not know about closure, cancels from the HOTr $T_{mn}$.
# Try it first with a static *bending* moment, such as a weight makes. Its stress has the same shape as the
# load's, so it only shifts the opening angle.

# %%
ideal = crack_problem(beam, frequency_hz, crack)
Y_ideal = ideal.readings(harmonic_balance(ideal))[2]
distances = [abs(gauge.x_mm - crack_x_mm) for gauge in beam.gauges]
farthest = np.argmax(distances)  # the reference gauge


def hotr_change(Y):
    """By how many percent each gauge's HOTr differs from the ideal crack's."""
    return 100 * abs((Y / Y[farthest]) / (Y_ideal / Y_ideal[farthest]) - 1)


left, changes = [], []
for s in 0.6, -0.8, -0.9:
    bent = replace(ideal, static=s * ideal.force.real)
    Y = bent.readings(harmonic_balance(bent))[2]
    left.append(abs(Y[farthest] / Y_ideal[farthest]))
    changes.append(hotr_change(Y).max())
    print(f"s = {s:+}: amplitude {left[-1]:5.1%}, HOTr changes by {changes[-1]:.3f} %")

# %% tags=["hide-input"]
chapter.keep("weakest_factor", 1 / min(left), digits=3)
chapter.keep("largest_hotr_change", max(changes), "%", digits=2)
chapter.text(r"""
The amplitude falls by a factor of up to {{weakest_factor}}, and **HOTr changes by at most
{{largest_hotr_change}}**.

A *uniform* preload, or a gap, is a harder test. Bending stresses the crack's mouth more than its tip, so the
two now open at different moments, and the *shape* of the opening changes too.
""")

# %%
cases = {
    "ideal": crack,
    "60 % opening": preloaded(0.6),
    "80 % closing": preloaded(-0.8),
    "90 % closing": preloaded(-0.9),
    "a gap of 70 %": replace(crack, gap_um=0.7e6 * abs(never_closed)),
}
responses = {name: simulate(beam, frequency_hz, each) for name, each in cases.items()}
T = np.array([transmissibility(each, 2, farthest).values for each in responses.values()])
by_gauge = 100 * abs(T / T[0] - 1).max(axis=0)

for name, distance, change in zip(beam.names, distances, by_gauge, strict=True):
    print(
        f"{name}, {distance:3.0f} mm from the crack: HOTr changes by up to {change:.2f} %"
    )

# %% [markdown]
# A gauge within a few crack depths of the crack sees that shape, and its HOTr changes. Farther off, only the
# size of the opening is felt, and equation (5) holds as before. So keep gauges that serve for HOTr at a
# distance.

# %% [markdown]
# ### Weighed against the likelihood
#
# [Our likelihood](11_how_sure.ipynb) uses the amplitudes too, which is how it finds the depth, and so it has
# to know about closure. It fits the opening angle from the third harmonic. Give both estimators the same
# recordings, with 1 % of noise.

# %%
from hotr_field import identify

ours, theirs = [], []
for seed, response in enumerate(responses.values()):
    recording = response.record(noise_percent=1, seed=seed)
    ours.append(identify(beam, recording, frequency_hz=frequency_hz))
    theirs.append(identify(beam, recording, frequency_hz=frequency_hz, estimator="paper"))


# %% tags=["hide-input"]
def span(result, key):
    if result.verdict != "crack":
        return result.verdict
    return "{:.0f} to {:.0f}".format(*result.interval[key])


def share_open(result):
    known = result.open_share_interval
    return "{:.0f} to {:.0f}".format(*(100 * np.array(known))) if known else ""


chapter.table(
    {
        "crack": list(cases),
        "HOTr: place (mm)": [f"{each.crack.x_mm:.0f}" for each in theirs],
        "likelihood: place (mm)": [span(each, "x_mm") for each in ours],
        "depth (mm)": [span(each, "depth_mm") for each in ours],
        "open (%)": [share_open(each) for each in ours],
    },
    "estimators",
    caption=f"One recording of each crack, which is at {crack_x_mm:g} mm and {depth_mm:g} mm deep. The "
    "paper's estimator gives one place, and the likelihood 95 % intervals.",
)

# %% [markdown]
# In [Table 1](#table-estimators) each method has a strength.
#
# - **HOTr needs no model of closure.** No preload or gap can bias its place, as long as the gauges are far
#   enough away to see the crack as one source. But a preload still weakens the signal, and a ratio of two
#   weak signals is noisy. HOTr also drops the amplitude, and with it nearly all that is known of the depth.
# - **The likelihood uses all the data**, and says how sure it is. But its depth is right only if the crack
#   closes as one of its models does. Where the third harmonic is lost in the noise, a small ideal crack and a
#   large preloaded one look alike, and its interval for the depth has to span both.
#
# Neither sees a crack that is held shut or open for the whole cycle. [The limits](../book/limits.md) give the
# detectable depth on the track against residual stress.
#
# ## Friction on the faces
#
# The paper leaves friction out. To see whether it may, we write a contact law of our own. Each pair of nodes
# has a gap $\delta$ and slides by $u$. The faces press on each other with $f_n$. A stiff spring ties them to
# an anchor $w$, until its force reaches Coulomb's limit. Then they slip, and drag the anchor along:
#
# $$
# \begin{aligned}
# f_n &= k \max(-\delta,\, 0) , \\
# f_t &= k\,(w - u) \quad\text{but}\quad |f_t| \le \mu f_n .
# \end{aligned} \tag{6}
# $$
#
# The anchor remembers the past, so the law has to walk through the period. It walks twice, and the first walk
# only finds where the anchor starts.


# %%
def contact(jumps, anchor, k, mu):
    """Equation (6) at one instant. The jumps are (pairs, gap and slides, trials)."""
    gap, slide = jumps[:, :1], jumps[:, 1:]
    pressure, grip = k * np.maximum(-gap, 0), k * (anchor - slide)
    needed = np.linalg.norm(grip, axis=1, keepdims=True)
    grip = grip * np.minimum(needed, mu * pressure) / np.maximum(needed, 1e-300)
    return np.concatenate([pressure, grip], axis=1), slide + grip / k


def difference(values, reference):
    """The size of the difference over that of the reference, in percent."""
    return 100 * np.linalg.norm(values - reference) / np.linalg.norm(reference)


def penalty(problem):
    """Fifty times the stiffness of the first gap."""
    return 50 * problem.stiffness[0, 0, 0].real


def with_friction(problem, mu):
    """The harmonics of the gauges, when the faces rub."""

    def law(jumps):  # (samples, jumps, trials)
        pairs = jumps.reshape(len(jumps), len(problem.normal), -1, jumps.shape[-1])
        forces, anchor = np.empty_like(pairs), pairs[0, :, 1:]
        for t in 2 * list(range(len(pairs))):
            forces[t], anchor = contact(pairs[t], anchor, penalty(problem), mu)
        return forces.reshape(jumps.shape)

    return problem.readings(harmonic_balance(problem, samples=128, law=law))


# %% [markdown]
# Check it where friction has something to do. A stubby cantilever with a force at its tip carries a large
# shear force, which slides the faces over each other. We integrate its whole split mesh in time, by
# Newmark's method, and solve equation (6) at every step. This shares nothing with harmonic balance but the
# mesh and `contact`.

# %%
from scipy.optimize import root

from hotr_core.crack import snap, split_mesh
from hotr_core.structure import build_structure

stub = load_model(
    "cantilever",
    length_mm=240,
    height_mm=80,
    elements=[12, 4],
    force_x_mm=240,
    material={"damping_ratio": 0.1},  # so that the start dies away in a few periods
    gauges=[{"name": "a", "x_mm": 110}, {"name": "b", "x_mm": 210}],
)
notch = Crack(x_mm=160, depth_mm=40)
problem = crack_problem(stub, 300, notch)

mesh = split_mesh(build_structure(stub), snap(build_structure(stub), notch))
system, steps = mesh.system, 256
M, C, K = (each.toarray() for each in (system.mass, system.damping, system.stiffness))
B = np.eye(len(K))[mesh.faces[1].ravel()] - np.eye(len(K))[mesh.faces[0].ravel()]  # jumps
h = 1 / 300 / steps
yields = np.linalg.inv(K + 2 / h * C + 4 / h**2 * M)
opens = B @ yields @ B.T


def rubbing(jumps, anchor):
    return contact(jumps.reshape(-1, 2, 1), anchor, penalty(problem), friction_coefficient)


def mismatch(jumps, free, anchor):
    return jumps - B @ free - opens @ rubbing(jumps, anchor)[0].ravel()


x = v = a = np.zeros(len(K))
anchor, strains = np.zeros((len(B) // 2, 1, 1)), []
for n in range(5 * steps):
    load = system.load.real * np.cos(2 * np.pi * n / steps)
    free = yields @ (load + M @ (4 / h**2 * x + 4 / h * v + a) + C @ (2 / h * x + v))
    jumps = root(mismatch, B @ x if n else B @ free, (free, anchor), method="lm").x
    forces, anchor = rubbing(jumps, anchor)
    moved = free + yields @ B.T @ forces.ravel() - x
    x, v, a = x + moved, 2 / h * moved - v, 4 / h**2 * moved - 4 / h * v - a
    strains.append(system.outputs @ x)

in_time = 2 / steps * np.fft.rfft(strains[-steps:], axis=0)[2]
rough, smooth = (with_friction(problem, mu)[2] for mu in (friction_coefficient, 0))
print(f"Friction changes the second harmonic by {difference(rough, smooth):.1f} %.")
print(f"Time integration differs from that by {difference(in_time, rough):.1f} %.")

# %% tags=["hide-input"]
chapter.check(
    "friction_against_time_integration",
    difference(in_time, rough),
    below=2,
    unit="%",
    what="the second harmonic with friction, in amplitude and phase, against time integration",
)

# %% [markdown]
# Now the paper's two parts. In pure bending nothing pushes the faces along each other. A torque does. We
# give the axle a shear stress of half its bending stress: first steady, as from a motor, and then
# alternating once a turn, as from an eccentric gear or a wheel that is not round. The axle's jumps come in
# threes, of which the last slides round the axle.

# %%
axle = load_model("axle")
bent = crack_problem(axle, 100, Crack(x_mm=270, depth_mm=13.8, angle_deg=30), harmonics=6)
twist = np.zeros(len(bent.force))
twist[2::3] = 0.5 * abs(bent.force[0::3])

problems = {
    "the paper's beam": crack_problem(beam, frequency_hz, crack, harmonics=6),
    "a stubby cantilever": problem,
    "the paper's axle": bent,
    "the axle, steady torque": replace(bent, static=twist),
    "the axle, alternating torque": replace(bent, force=bent.force + twist),
}
effects = {}
for name, each in problems.items():
    rough, smooth = (with_friction(each, mu)[2] for mu in (friction_coefficient, 0))
    largest = abs(smooth).argmax()
    of_hotr = difference(rough / rough[largest], smooth / smooth[largest])
    effects[name] = difference(rough, smooth), of_hotr

# %% tags=["hide-input"]
chapter.table(
    {
        "part": list(effects),
        "second harmonic (%)": [each[0] for each in effects.values()],
        "HOTr (%)": [each[1] for each in effects.values()],
    },
    "friction",
    digits=2,
    caption=f"What friction with $\\mu = {friction_coefficient:g}$ changes, over all gauges.",
)
chapter.keep("friction_on_the_beam", effects["the paper's beam"][0], "%", digits=2)
chapter.keep(
    "friction_under_torque", effects["the axle, alternating torque"][0], "%", digits=2
)
chapter.text(r"""
[Table 2](#table-friction) bears the paper out for its own cases: on its beam, friction changes the second
harmonic by {{friction_on_the_beam}}. A *steady* torque adds nothing to that. The faces slide to their place
while the crack is open, and have no reason to move once it has shut.

Friction matters where the **shear alternates**. The faces then slide freely while open and stick while
shut, so the sliding breathes too. Under the alternating torque, that changes the second harmonic by
{{friction_under_torque}}. The sliding is a second source with a pattern of its own, so this time HOTr
changes as well. Our verdicts do not model it.
""")

# %% [markdown]
# ## Two cracks
#
# `simulate` takes a list of cracks, and solves them together. Each crack feels the harmonics of the other,
# but these are faint beside the load. So their second harmonics should nearly add. Two cracks have twice
# the unknowns of one, so we give the beam eight gauges.

# %%
gauges = [{"name": f"g{k}", "x_mm": 75 + 150 * k, "depth_mm": 5} for k in range(8)]
dense = load_model("beam", gauges=gauges)
pair = [crack, Crack(x_mm=900, depth_mm=20)]

together = simulate(dense, frequency_hz, pair)
added = sum(simulate(dense, frequency_hz, each).strain[2] for each in pair)
print(f"The sum of the two is off by {difference(added, together.strain[2]):.1f} %.")

# %% [markdown]
# That is good enough for a search. With the second harmonics $P_i$ of all single cracks in a table, the
# misfit of a pair to the measured $Y$ is
#
# $$
# \begin{aligned}
# \|Y - P_i - P_j\|^2 = {} & \|Y - P_i\|^2 + \|Y - P_j\|^2 \\
# & - \|Y\|^2 + 2\operatorname{Re} P_i^* P_j ,
# \end{aligned} \tag{7}
# $$
#
# so one matrix product scores every pair. The sum is not exact, so we then solve the best pairs together,
# and keep the one that fits best. We take the load as known.

# %%
from hotr_core.harmonics import least_squares

recording = together.record(noise_percent=0.05, seed=0)
Y = least_squares(recording.samples, recording.rate_hz, frequency_hz)[2]

table = crack_table(dense, frequency_hz)
P = table.strain(2).reshape(-1, len(gauges))
singles = [table.crack(point) for point in np.ndindex(table.shape)]

alone = np.sum(abs(Y - P) ** 2, axis=1)
paired = alone[:, None] + alone - np.sum(abs(Y) ** 2) + 2 * (P.conj() @ P.T).real
places = np.array([each.x_mm for each in singles])
paired[places[:, None] > places - 50] = np.inf  # each pair once, at least 50 mm apart

best = np.column_stack(np.unravel_index(np.argsort(paired, axis=None)[:8], paired.shape))
trials = [[singles[i], singles[j]] for i, j in best]
misfits = [difference(simulate(dense, frequency_hz, each).strain[2], Y) for each in trials]
found = trials[np.argmin(misfits)]

one = alone.argmin()
print(f"The best single crack, {singles[one]}, misses by {difference(P[one], Y):.0f} %.")
print(f"The best pair misses by {min(misfits):.2f} %:", *found, sep="\n  ")

# %% tags=["hide-input"]
chapter.keep("superposition_error", difference(added, together.strain[2]), "%", digits=3)
chapter.check(
    "pair_misplaced",
    max(abs(ours.x_mm - true.x_mm) for ours, true in zip(found, pair, strict=True)),
    below=11,
    unit="mm",
    what="the places of the two cracks that the search found, against the true ones",
)
by_place = paired.reshape(*table.shape[:2], *table.shape[:2]).min(axis=(1, 3))
percent = np.ma.masked_invalid(100 * np.sqrt(by_place) / np.linalg.norm(Y))
fig, ax = plt.subplots(figsize=(0.72 * WIDTH, 3.7))
x_mm = 1e3 * table.x
image = ax.pcolormesh(x_mm, x_mm, percent.T, norm="log", vmin=1, vmax=100, rasterized=True)
ax.plot(pair[0].x_mm, pair[1].x_mm, "o", ms=11, mfc="none", color=RED, label="true pair")
ax.set(xlabel="first crack (mm)", ylabel="second crack (mm)", aspect="equal")
ax.legend(loc="lower right")
fig.colorbar(image, label="misfit (%)")
chapter.show(
    fig,
    "pairs",
    alt="A triangular map of the misfit against the places of two cracks. It is least at the true pair.",
    caption="The misfit of equation (7) for each pair of places, at the best two depths.",
    letters=False,
)
chapter.text(r"""
The two harmonics add to within {{superposition_error}}, and the search of [Figure 3](#figure-pairs) finds
both cracks. It needed a quiet recording and a perfect model. `identify` searches for one crack only. Given
two of like strength, it usually says "unexplained"; given a weak one beside a strong one, it reports the
strong one alone.
""")

# %% [markdown]
# ## Try it
#
# Set a preload, and raise the load until the crack breathes again. A test at two loads reveals a preload even
# without the third harmonic, since an ideal crack's second harmonic keeps its share of the first.


# %% tags=["hide-input"]
def draw_loads(preload, load):
    factors = np.linspace(0.1, 3, 59)
    fig, (cycle, trend) = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
    stress = preload / 100 + load * np.cos(np.radians(degrees))
    cycle.fill_between(degrees, stress, where=stress > 0, color=LIGHT)
    cycle.plot(degrees, stress, color=BLACK, label="stress")
    cycle.set(xlabel=r"$\omega t$ (°)", ylabel=r"$\sigma / \sigma_1$", ylim=(-5, 5))
    for each, style in (factors, "-"), (np.array([load]), "o"):
        left = 100 * amplitude(2, preload / 100 / each) / amplitude(2, 0)
        trend.plot(each, left, style, color=RED)
    trend.set(xlabel="load factor", ylabel="second over first (% of ideal)", ylim=(-3, 103))
    return fig


chapter.live(
    draw_loads,
    alt="The stress over one cycle, and the second harmonic's share against the size of the load.",
    caption="A preloaded crack under a load that you choose, by equation (3).",
    preload=FloatSlider(-120, min=-200, max=200, step=10, description="preload (%)"),
    load=FloatSlider(1.5, min=0.1, max=3, step=0.1, description="load factor"),
)

# %% [markdown]
# ## What to remember
#
# - A preload, a gap and the part's own weight all shift the opening angle. The second harmonic falls as
#   $(1 - s^2)^{3/2}$, and is gone once the static stress exceeds the dynamic one.
# - The third harmonic over the second measures that shift.
# - HOTr is blind to closure, so the place of a crack is firmer than its depth.
# - Friction can be left out under pure bending and under a steady torque, but not under alternating shear.
# - The second harmonics of two cracks add, to about a percent.
#
# ## Exercises
#
# **1.** On an axle the second harmonic grows as the cube of the depth. A crack is 10 mm deep, and a residual
# stress of 80 % of the bending stress presses it shut. How deep does it look to someone who assumes that it
# is ideal?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Take the cube root of equation (4): the depth seems to shrink by the factor $\sqrt{1 - s^2}$, to 6 mm.
# The error is on the unsafe side.
#
# </details>

# %% tags=["solution"]
print(f"{10 * (amplitude(2, -0.8) / amplitude(2, 0)) ** (1 / 3):.1f} mm")

# %% [markdown]
# **2.** A saw cut is 0.3 mm wide. Does it breathe in the paper's beam?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# No. Its faces would have to close by 300 µm, which is more than $\hat\delta$ even at this beam's high
# stress. The response says so.
#
# </details>

# %% tags=["solution"]
print(f"The gap's amplitude is {1e6 * abs(never_closed):.0f} µm.")
print(*simulate(beam, frequency_hz, replace(crack, gap_um=300)).warnings)
