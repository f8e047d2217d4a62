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
# # Harmonic balance: straight to the steady state
#
# We want the motion that the [cracked beam](02_cracked_beam.ipynb) settles into. We could step through time
# and wait, but steel is so lightly damped that the start-up rings on for hundreds of periods.
# **Can we solve for the periodic motion directly? And would the beam stay in it?**
#
# You will learn
#
# - how to turn the equation of motion into algebra for the harmonics of a few gaps;
# - how to write the whole solver, with its Jacobian, in about twenty lines of NumPy;
# - how many harmonics, samples and time steps are enough, and how stiff the contact must be;
# - how to tell whether the motion is stable, and at which frequencies a crack makes it unstable.
#
# This is the paper's nonlinear solution. It gives the second harmonics from which higher-order
# transmissibility (HOTr) is formed, and it is the reference for the shortcut of the next chapter.

# %% tags=["parameters"]
crack_x_mm = 500  # distance of the crack from the left end, mm
depth_mm = 30  # depth of the crack, mm
frequency_hz = 128  # frequency of the load, Hz
harmonics = 10  # the highest harmonic, H
samples = 1024  # instants in a period at which the contact is evaluated
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow
from hotr_core import InputError

allow(crack_x_mm=crack_x_mm, between=(100, 1100))
allow(depth_mm=depth_mm, between=(10, 60), step=10)
allow(frequency_hz=frequency_hz, between=(10, 600))
allow(harmonics=harmonics, between=(5, 20), step=1)
allow(samples=samples, between=(128, 4096), step=1)
if depth_mm > 30 and (145 <= frequency_hz <= 163 or 290 <= frequency_hz <= 325):
    raise InputError(
        "with depth_mm above 30, frequency_hz must lie outside 145 to 163 and 290 to 325: "
        "on those resonances the time integration that checks this chapter does not settle"
    )

# %% [markdown]
# So that plain NumPy will do, we work on a reduced model of the beam, with small dense matrices.
# [A later chapter](05_making_it_fast.ipynb) builds it, and measures its error.

# %%
from dataclasses import replace

import numpy as np

from hotr_core import Crack, load_model
from hotr_core.crack import snap
from hotr_core.paper import rb_model
from hotr_core.response import integrate, steady_state
from hotr_core.structure import build_structure

beam = load_model("beam")
crack = Crack(x_mm=crack_x_mm, depth_mm=depth_mm)
structure = build_structure(beam)
system = rb_model(structure, snap(structure, crack))
omega = 2 * np.pi * frequency_hz

print(f"{len(system.load)} unknowns. Pairs of nodes in contact: {len(system.gaps)}.")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, IntSlider

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, GREEN, GREY, ORANGE, RED, WIDTH, side_by_side

chapter = Chapter(
    output_dir,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    frequency_hz=frequency_hz,
    harmonics=harmonics,
    samples=samples,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.keep("unknowns", len(system.load))

march = integrate(system, omega, 250, steps=64)
by_period = march.readings[1:, 1].reshape(250, 64)
change = abs(np.diff(by_period, axis=0)).max(axis=1) / abs(by_period[-1]).max()
fig, (early, late) = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
early.plot(np.arange(321) / 64, 1e6 * march.gaps[:321, 0], color=RED)
early.set(title="The start", xlabel="time (periods)", ylabel="gap at the mouth (µm)")
late.semilogy(np.arange(2, 251), 100 * change, color=RED)
late.set(title="The wait", xlabel="time (periods)", ylabel="change in one period (%)")
chapter.show(
    fig,
    "start_up",
    alt="The crack's gap is irregular over the first five periods. The change of the strain from one "
    "period to the next dies away only slowly over 250 periods.",
    caption=f"The beam started from rest at {frequency_hz:g} Hz. (a) The crack's first breaths. "
    "(b) How much the strain at gauge g2 still differs from one period to the next, as a share of its "
    "amplitude.",
)

# %% [markdown]
# ## One equation for each harmonic
#
# [Figure 1](#figure-start_up) shows the wait that we want to skip. The equation of motion,
# with the gaps $\delta = Bx$, is
#
# $$
# \begin{aligned}
# M\ddot x + C\dot x + Kx &= q\cos\omega t + B^{\mathsf T} f, \\
# f &= k\max(-\delta,\, 0).
# \end{aligned} \tag{1}
# $$
#
# Suppose that the motion repeats with the load, and keep its harmonics up to $H$:
#
# $$
# x(t) = \operatorname{Re}\sum_{p=0}^{H} X_p\, e^{ip\omega t}.
# $$
#
# Write the gaps and the contact forces in the same way, with harmonics $\Delta_p$ and $F_p$. A time
# derivative multiplies harmonic $p$ by $ip\omega$. So the two sides of equation (1) *balance*, harmonic by
# harmonic, if
#
# $$
# \begin{aligned}
# D_p X_p &= q_p + B^{\mathsf T} F_p, \\
# D_p &= K + ip\omega\, C - (p\omega)^2 M ,
# \end{aligned} \tag{2}
# $$
#
# where $q_1 = q$ and every other $q_p$ is zero. This is **multi-harmonic balance**, for which the book by
# [Krack and Gross (2019)](../book/bibliography.md#krack2019) is the standard guide. The harmonics would be
# independent, but for the contact: each $F_p$ depends on *all* the $\Delta_p$.
#
# ## Only the gaps are nonlinear
#
# The contact feels nothing but the gaps, so we need not iterate on the rest. Solve equation (2) for $X_p$ and
# multiply by $B$, which gives $\Delta_p = BD_p^{-1}(q_p + B^{\mathsf T}F_p)$. Rearranged,
#
# $$
# \begin{aligned}
# Z_p \Delta_p &= \Lambda_p + F_p, \\
# Z_p &= (BD_p^{-1}B^{\mathsf T})^{-1}, \\
# \Lambda_p &= Z_p B D_p^{-1} q_p .
# \end{aligned} \tag{3}
# $$
#
# $Z_p$ is the dynamic stiffness that you would feel by prising the faces apart. $\Lambda_p$ is the tension
# across the crack when it is held shut, and only $\Lambda_1$ is not zero. The library's `reduce_to_gaps`
# takes the same step, so compare with it, in size and in phase.

# %%
from hotr_core.response import reduce_to_gaps


def polar(z):
    return f"{abs(z):.2f} at {np.angle(z, deg=True):z.3f}°"


M, C, K, B, q = system.mass, system.damping, system.stiffness, system.gaps, system.load
p = np.arange(harmonics + 1)

D = np.array([K + 1j * w * C - w**2 * M for w in p * omega])  # equation (2)
Z = np.linalg.inv(B @ np.linalg.solve(D, B.T))  # (harmonic, pair, pair)
tension = np.outer(p == 1, Z[1] @ B @ np.linalg.solve(D[1], q))  # (harmonic, pair)

library = reduce_to_gaps(system, omega, harmonics)
print(f"Z_2 at the mouth: {polar(Z[2, 0, 0] / 1e6)} N/µm.", end=" ")
print(f"The library: {polar(library.stiffness[2, 0, 0] / 1e6)}.")
print(
    f"Λ_1 at the mouth: {polar(tension[1, 0])} N. The library: {polar(library.force[0])}."
)

# %% [markdown]
# ## The contact force: there and back again
#
# No simple formula gives $F_p$ from the $\Delta_p$. In time, though, the law is one $\max$. So go to time,
# apply the law there, and come back. This is the **alternating frequency–time** method, or AFT, of
# [Cameron and Griffin (1989)](../book/bibliography.md#cameron1989). [Figure 2](#figure-aft)
# follows one round.

# %% tags=["hide-input"]
instants = np.arange(32) / 32
trial = np.array([0.3, 1, 0.25, 0, 0, 0, 0])
trial_gap = np.cos(2 * np.pi * np.outer(instants, range(7))) @ trial
trial_force = np.maximum(-trial_gap, 0)
trial_harmonics = np.fft.rfft(trial_force).real[:7] / 32 * np.r_[1, [2] * 6]
fig, ((one, two), (four, three)) = plt.subplots(2, 2, figsize=(WIDTH, 4))
one.bar(range(7), trial, 0.5, color=BLUE)
one.set(title="1. Guess the gap's harmonics →", xlabel="harmonic $p$", ylabel=r"$\Delta_p$")
two.plot(instants, trial_gap, "o", color=BLUE, ms=3.5)
two.set(title="2. Sample one period ↓", xlabel="time (periods)", ylabel=r"$\delta$")
three.plot(instants, trial_force, "o", color=RED, ms=3.5)
three.set(title="← 3. Apply the contact law", xlabel="time (periods)", ylabel="$f/k$")
four.bar(range(7), trial_harmonics, 0.5, color=RED)
four.set(title="4. Take the force's harmonics", xlabel="harmonic $p$", ylabel="$F_p/k$")
for ax in one, two, three, four:
    ax.axhline(0, color=GREY, lw=0.8)
chapter.show(
    fig,
    "aft",
    alt="Four steps, clockwise: three harmonics of a gap, its samples in time, the contact force where the "
    "gap is negative, and that force's many harmonics.",
    caption="AFT for one trial gap, clockwise, in arbitrary units. Three harmonics go in and many come out.",
    letters=False,
)

# %% [markdown]
# The $\max$ has no complex derivative, so we work with real numbers. Stack the real parts of all the
# $\Delta_p$, and then their imaginary parts, in one vector $u$. Sampling at $N$ instants is then a matrix
# $W$ of cosines and sines, and its pseudo-inverse $W^+$ takes samples back to harmonics. With $Z$ and
# $\Lambda$ stacked in the same way, equation (3) holds when this residual is zero:
#
# $$
# r(u) = Zu - \Lambda - k\,W^+ \max(-Wu,\, 0). \tag{4}
# $$
#
# Its Jacobian is just as short. The slope of the $\max$ is 1 at the samples where a pair is closed, and 0 at
# the others:
#
# $$
# \frac{\partial r}{\partial u} = Z + k\,W^+ \operatorname{diag}(Wu < 0)\,W . \tag{5}
# $$

# %%
from scipy.linalg import block_diag

n = len(B)  # contact pairs


def stacked(values):
    """(harmonic, pair) as one real vector. Harmonic 0 has no imaginary part to keep."""
    return np.r_[values.real.ravel(), values.imag[1:].ravel()]


def unstacked(u):
    real, imaginary = np.split(u.reshape(-1, n), [harmonics + 1])
    return real + 1j * np.vstack([np.zeros(n), imaginary])


phase = np.outer(2 * np.pi * np.arange(samples) / samples, p)
waves = np.hstack([np.cos(phase), -np.sin(phase[:, 1:])])  # for one pair
W, W_back = np.kron(waves, np.eye(n)), np.kron(np.linalg.pinv(waves), np.eye(n))

z = block_diag(*Z)  # Z_real does to stacked vectors what z does to complex ones
Z_real = np.block([[z.real, -z.imag[:, n:]], [z.imag[n:], z.real[n:, n:]]])
load = stacked(tension)


def residual(u, k):
    return Z_real @ u - load - k * W_back @ np.maximum(-W @ u, 0)  # equation (4)


def jacobian(u, k):
    return Z_real + k * (W_back * (W @ u < 0)) @ W  # equation (5)


# %% [markdown]
# A wrong Jacobian still converges now and then, which hides the mistake. So test equation (5) against finite
# differences before you trust it. Test the stacking too, and that equation (4) is zero at the library's
# solution.

# %%
from hotr_core.response import harmonic_balance

k = system.penalty
u = np.linalg.solve(Z_real, load)  # the crack with no contact at all
h = 1e-7 * abs(u).max()
slopes = [(residual(u + e, k) - residual(u - e, k)) / (2 * h) for e in h * np.eye(len(u))]

mismatch = abs(np.transpose(slopes) - jacobian(u, k)).max() / k
print(f"The Jacobian differs from finite differences by {mismatch:.7f} k.")

Delta_1 = 1e6 * np.linalg.solve(Z[1], tension[1])[0]  # the same, in complex numbers
print(f"With no contact the mouth opens by {polar(Delta_1)} µm,", end=" ")
print(f"and stacked by {polar(1e6 * unstacked(u)[1, 0])}.")

left_over = residual(stacked(harmonic_balance(library, samples)), k)
print(f"At the library's solution, the residual is {abs(left_over).max():.2f} N.")

# %% tags=["hide-input"]
chapter.check(
    "jacobian_against_finite_differences",
    round(mismatch, 8),
    below=1e-6,
    what="the Jacobian against central differences of the residual, as a share of $k$, to eight decimals",
)

# %% [markdown]
# ## Newton's method, with a soft start
#
# The contact spring is thousands of times stiffer than the crack, so a poor guess of *when* the faces touch
# gives a wild step. Begin with a soft spring, and stiffen it in stages. Each answer is the next guess.

# %%
for spring in k * np.geomspace(1e-4, 1, 9):
    for _ in range(50):
        u = u - np.linalg.solve(jacobian(u, spring), residual(u, spring))
        if abs(residual(u, spring)).max() < 1e-8 * abs(load).max():
            break

F = unstacked(W_back @ (k * np.maximum(-W @ u, 0)))
X_2 = np.linalg.solve(D[2], B.T @ F[2])  # equation (2) gives every unknown
ours = system.outputs @ X_2  # the strain at the four gauges

reference = library.readings(harmonic_balance(library, samples))[2]
for name, mine, theirs in zip(beam.names, 1e6 * ours, 1e6 * reference, strict=True):
    print(f"{name}: second harmonic {polar(mine)} µm/m. The library: {polar(theirs)}.")

# %% tags=["hide-input"]
chapter.keep("nonlinear_unknowns", len(u))
chapter.keep("second_harmonic_at_g2", 1e6 * abs(ours[1]), "µm/m")

# %% [markdown]
# That is the whole method. The library does the same, for many cracks at once, and raises
# `ConvergenceError` if Newton's method fails.


# %%
def second_harmonic(harmonics=harmonics, samples=samples, penalty=k):
    problem = reduce_to_gaps(replace(system, penalty=penalty), omega, harmonics)
    return problem.readings(harmonic_balance(problem, samples))[2]


def error(strain, reference):
    return np.linalg.norm(strain - reference) / np.linalg.norm(reference)


# %% tags=["hide-input"]
chapter.check(
    "difference_from_library",
    round(error(ours, second_harmonic()), 8),
    below=1e-6,
    what="our second harmonics against the library's, relative to their size, to eight decimals",
)

# %% [markdown]
# ## How many harmonics?
#
# We only want the second harmonic, but $H = 2$ will not do. A closed gap must stay flat for half a period,
# and it takes many harmonics to draw a flat line. Drag the slider of
# [Figure 3](#figure-adding_harmonics) to the left, and then add them one by one.

# %% tags=["hide-input"]
from hotr_core.response import Gaps

stepped = steady_state(system, omega, require_stable=False)
time = stepped.times * frequency_hz


def draw_period(harmonics, stiffness=1.0):
    """The mouth's gap and the whole crack's contact force, by both methods."""
    problem = reduce_to_gaps(replace(system, penalty=stiffness * k), omega, harmonics)
    gaps, equations = harmonic_balance(problem, samples), Gaps(problem)
    forces = np.matvec(equations.stiffness, gaps)
    forces[1] -= equations.load
    turns = np.exp(2j * np.pi * np.outer(time, range(harmonics + 1)))
    fig, axes = side_by_side(2)
    for ax, reference, series, label in zip(
        axes,
        [1e6 * stepped.gaps[:, 0], stepped.forces.sum(axis=1) / 1e3],
        [1e6 * gaps[:, 0], forces.sum(axis=1) / 1e3],
        ["gap at the mouth (µm)", "contact force, all pairs (kN)"],
        strict=True,
    ):
        ax.plot(time, reference, color=BLUE, lw=3, label="time integration")
        ax.plot(time, (turns @ series).real, "--", color=RED, label="harmonic balance")
        ax.set(xlabel="time (periods)", ylabel=label)
        ax.set_ylim(reference.max() * np.array([-0.25, 1.25]))
    fig.legend(*ax.get_legend_handles_labels(), loc="upper right", ncols=2)
    return fig


chapter.slider(
    draw_period,
    [1, 2, 3, 4, 5, 6, 8, 10, 14, 20],
    "adding_harmonics",
    at=harmonics,
    label="Highest harmonic $H$",
    alt="The gap and the contact force over one period, by harmonic balance and by time integration. The "
    "curves come together as harmonics are added.",
    caption="(a) With too few harmonics the gap cannot lie flat, so it touches zero only briefly. (b) The "
    "dashed force is the sum of its first $H$ harmonics, which is all that the beam is made to feel.",
)

# %% [markdown]
# ## Four numbers to choose
#
# Harmonic balance has three settings: the harmonics $H$, the samples $N$ and the penalty $k$. Time
# integration has its step. The library steps with the generalized-α method of
# [Chung and Hulbert (1993)](../book/bibliography.md#chung1993), in the form of
# [Arnold and Brüls (2007)](../book/bibliography.md#arnold2007), which damps the very high frequencies that
# each impact excites. Its `steady_state` skips the long wait by *shooting*: it corrects the starting state
# until a period ends where it began.
#
# Vary one at a time, and compare the second harmonic at the four gauges with a
# much finer run.

# %%
many_harmonics = second_harmonic(40, 8192)
many_samples = second_harmonic(samples=16384)
rigid_contact = second_harmonic(penalty=1000 * k)

studies = {
    "harmonics": {H: error(second_harmonic(H, 8192), many_harmonics) for H in range(2, 21)},
    "samples": {
        N: error(second_harmonic(samples=N), many_samples) for N in 2 ** np.arange(6, 13)
    },
    "penalty": {
        factor: error(second_harmonic(penalty=factor * k), rigid_contact)
        for factor in 10.0 ** np.arange(-4, 3)
    },
    "steps": {
        steps: error(
            steady_state(system, omega, steps=steps, require_stable=False).harmonics()[2],
            many_harmonics,
        )
        for steps in 2 ** np.arange(6, 12)
    },
}

# %% tags=["hide-input"]
defaults = {"harmonics": 10, "samples": 1024, "penalty": 1, "steps": 1024}
labels = {
    "harmonics": "highest harmonic $H$",
    "samples": "samples in a period, $N$",
    "penalty": "penalty / default penalty",
    "steps": "time steps in a period",
}
fig, axes = plt.subplots(2, 2, figsize=(WIDTH, 4.8), sharey=True)
for ax, (name, errors) in zip(axes.flat, studies.items(), strict=True):
    chosen = 100 * errors[defaults[name]]
    chapter.keep(f"default_{name}", defaults[name])
    chapter.keep(f"error_from_{name}", chosen, "%", digits=1)
    ax.semilogy(list(errors), 100 * np.array(list(errors.values())), "o-", color=BLUE, ms=4)
    ax.plot(defaults[name], chosen, "o", ms=11, mfc="none", mec=RED, mew=2)
    ax.set(xlabel=labels[name], xscale="linear" if name == "harmonics" else "log")
    ax.set_xticks(list(errors)[::2], [f"{value:g}" for value in list(errors)[::2]])
    ax.minorticks_off()
steps = np.array([64, 1024])
ax.plot(steps, 500 * studies["steps"][64] * (64 / steps) ** 2, ":", color=BLACK)
ax.text(300, 40 * studies["steps"][64], "second order")
fig.supylabel("error of the second harmonic (%)", fontsize=10)
chapter.keep("error_with_three_harmonics", 100 * studies["harmonics"][3], "%", digits=2)
worst = max(value for H, value in studies["harmonics"].items() if H >= 10)
chapter.keep("worst_error_from_ten_harmonics", 100 * worst, "%", digits=2)
chapter.show(
    fig,
    "convergence",
    alt="Four plots of the error of the second harmonic, which falls with more harmonics, more samples, a "
    "stiffer penalty and more time steps. A ring marks each default.",
    caption=f"Convergence at {frequency_hz:g} Hz. Rings mark the library's defaults. Time integration is "
    "measured against harmonic balance with 40 harmonics, so its curve ends at the error of that.",
)

# %% tags=["hide-input"]
chapter.text(r"""
The library's defaults come from the curves of [Figure 4](#figure-convergence).

- **{{default_harmonics}} harmonics** leave an error of
  {{error_from_harmonics}} here, where three leave
  {{error_with_three_harmonics}}. The worst from ten to twenty is
  {{worst_error_from_ten_harmonics}}, and the cost of a Newton step grows as $H^3$.
- **{{default_samples}} samples** leave {{error_from_samples}}. Samples cost
  little, so we take plenty.
- **The penalty**, 1,000 times Young's modulus times the thickness, is within
  {{error_from_penalty}} of a rigid contact.
- **{{default_steps}} time steps** a period leave {{error_from_steps}}.

Resonances magnify all these errors, so the defaults keep a margin away from them.
""")

# %% [markdown]
# The error does not fall steadily with $H$, so two neighbouring values that agree prove little. To test a
# case of your own, double $H$. Do so above all when some harmonic $p\omega$ lies near a natural frequency.
#
# ## Try it
#
# Soften the contact until the faces visibly overlap. Then, with $H = 2$, stiffen it again: a stiff contact
# with too few harmonics props the crack open.

# %% tags=["hide-input"]
chapter.live(
    draw_period,
    alt="The gap and the contact force over one period, by harmonic balance and by time integration.",
    caption="One period with your harmonics and your penalty. Time integration keeps the default penalty.",
    harmonics=IntSlider(harmonics, min=1, max=20, description="harmonics H"),
    stiffness=FloatLogSlider(1, min=-5, max=1, step=0.5, description="penalty / default"),
)

# %% [markdown]
# ## Would the beam stay in this motion?
#
# Harmonic balance *assumes* that the motion has the period of the load. It finds such a motion just as
# readily when the smallest nudge would end it. Drive the beam at about twice its first natural frequency,
# where a sound beam does nothing special, and let time integration show what happens.

# %%
from hotr_core import natural_frequencies, simulate

closed_hz = natural_frequencies(beam, 1)[0]
open_hz = natural_frequencies(beam, 1, crack=crack)[0]
twice_hz = closed_hz + open_hz  # twice their mean
march = integrate(system, 2 * np.pi * twice_hz, periods=150, steps=128)

print(f"First natural frequency: {closed_hz:.1f} Hz shut, {open_hz:.1f} Hz open.")

# %% tags=["hide-input"]
chapter.keep("twice_the_first_frequency", twice_hz, "Hz")
fig, (late, growth) = plt.subplots(1, 2, figsize=(WIDTH, 2.9))
beside_hz = 1.03 * 2 * closed_hz
beside = integrate(system, 2 * np.pi * beside_hz, periods=150, steps=128)
for run, f, colour in (beside, beside_hz, BLUE), (march, twice_hz, RED):
    strain = 1e6 * run.readings[1:, 1].reshape(150, 128)
    change = abs(np.diff(strain, axis=0)).max(axis=1)
    growth.plot(np.arange(2, 151), change, color=colour, label=f"{f:.0f} Hz")
    late.plot(144 + np.arange(768) / 128, strain[-6:].ravel(), color=colour)
late.set(title="The last six periods", xlabel="time (periods)", ylabel="strain (µm/m)")
growth.set(title="The wait", xlabel="time (periods)", ylabel="change in one period (µm/m)")
growth.set_ylim(bottom=0)
fig.legend(loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "runaway",
    alt="The strain after a start from rest at two frequencies. At twice the first natural frequency "
    "the crack feeds a swing with twice the load's period. A little above it, that swing dies away.",
    caption="Gauge g2 after a start from rest, at twice the first natural frequency and a little above. "
    "(a) The ringing of the first mode takes *two* periods of the load. (b) It must die away if the motion "
    "is to settle.",
)

# %% [markdown]
# The load opens and shuts the crack, and so changes the beam's stiffness twice in each swing of the first
# mode. That is how a child pumps a swing, and it is called **parametric resonance**. If the pumping beats the
# damping, the ringing in [Figure 6](#figure-runaway) grows. A shallow crack pumps too weakly for that, and so
# does one near an end, where the first mode hardly bends.
#
# To put a number on it, add a small disturbance to the periodic motion. The disturbance feels no load. It
# feels a crack that opens and shuts when the motion says so. Keep only the first mode, with the amplitude
# $\xi$, and let the crack be open for half of each period $T$:
#
# $$
# \ddot\xi + 2\zeta\omega_1\dot\xi + \omega_1^2\,\xi =
# \begin{cases} \epsilon\,\omega_1^2\,\xi & \text{while open,} \\ 0 & \text{while shut.} \end{cases} \tag{6}
# $$
#
# Here $\epsilon$ is the share of that mode's stiffness that the open crack takes away. Equation (6) is
# linear, so one matrix carries $(\xi, \dot\xi)$ through a whole period. This **monodromy matrix** $\Phi$ is a
# product of two matrix exponentials, one for each half. Its eigenvalues $\mu_j$ are the **multipliers** of
# [Floquet (1883)](../book/bibliography.md#floquet1883). Each period multiplies a disturbance by them, so the
# motion is stable only if every $|\mu_j| < 1$.

# %%
from scipy.linalg import expm

zeta = beam.material.damping_ratio


def multipliers(load_hz, open_hz):
    """Of equation (6), with time in units of 1/ω₁."""
    half_period = np.pi * closed_hz / load_hz
    opened, shut = (
        expm(half_period * np.array([[0, 1], [-stiffness, -2 * zeta]]))
        for stiffness in ((open_hz / closed_hz) ** 2, 1)
    )
    return np.linalg.eigvals(shut @ opened)


mu = max(multipliers(twice_hz, open_hz), key=abs)
print(f"At {twice_hz:.1f} Hz, one mode gives the multiplier {mu.real:.4f}.")
response = simulate(beam, twice_hz, crack)
print(f"The library's largest multiplier has the size {response.multiplier:.4f}.")

# %% [markdown]
# It is negative: the disturbance changes sign each period, and so repeats after two. The library does the
# same with 40 modes, and takes the moments at which each pair of nodes touches from harmonic balance. Every
# result of `simulate` carries its judgement, and `hotr simulate` prints it.

# %%
print(response.stability)
print("response.stable is", response.stable)

# %% [markdown]
# ## Where it is unstable
#
# Ask the same at other frequencies, and for other depths.

# %%
depths_mm = [10, 20, 30, 40]
cracks = [replace(crack, depth_mm=depth) for depth in depths_mm]
opened_hz = [natural_frequencies(beam, 1, crack=each)[0] for each in cracks]
loads_hz = np.linspace(2 * opened_hz[-1], 2 * closed_hz, 9)

largest = np.array(
    [[simulate(beam, f, each).multiplier for each in cracks] for f in loads_hz]
)

for depth, column in zip(depths_mm, largest.T, strict=True):
    print(f"{depth} mm deep: the largest multiplier found is {column.max():.3f}")

# %% tags=["hide-input"]
from scipy.interpolate import PchipInterpolator

margin = 0.12 * np.ptp(loads_hz)
fine_hz = np.linspace(loads_hz[0] - margin, loads_hz[-1] + margin, 101)
fine_mm = np.linspace(0, 43, 44)
open_at = PchipInterpolator([0, *depths_mm], [closed_hz, *opened_hz])
one_mode = np.array(
    [[abs(multipliers(f, o)).max() for f in fine_hz] for o in open_at(fine_mm)]
)

fig, (band, cut) = plt.subplots(1, 2, figsize=(WIDTH, 3.5), width_ratios=[5, 4])
band.contourf(fine_hz, fine_mm, one_mode, [1, 9], colors=[RED], alpha=0.2)
band.fill([], [], color=RED, alpha=0.2, label="one mode: unstable")
f, depth = np.meshgrid(loads_hz, depths_mm, indexing="ij")
band.plot(f[largest > 1], depth[largest > 1], "X", color=RED, label="library: unstable")
band.plot(
    f[largest < 1], depth[largest < 1], "o", color=BLUE, ms=4, label="library: stable"
)
band.set(title="The unstable band", xlabel="frequency of the load (Hz)")
band.set_ylabel("depth of the crack (mm)")
shades = [GREY, GREEN, ORANGE, BLACK]
for depth, column, shade in zip(depths_mm, largest.T, shades, strict=True):
    cut.plot(fine_hz, one_mode[depth], color=shade, lw=1, label=f"{depth} mm")
    cut.plot(loads_hz, column, "o", color=shade, ms=3.5)
cut.legend(loc="upper center", ncols=2, fontsize=8)
cut.axhline(1, color=RED, lw=0.8)
cut.set_ylim(top=largest.max() + 0.35 * np.ptp(largest))
cut.set(title="Across it", xlabel="frequency of the load (Hz)", ylabel=r"largest $|\mu_j|$")
fig.legend(*band.get_legend_handles_labels(), loc="outside upper right", ncols=3)
chapter.keep("stiffness_lost", 100 * (1 - (open_hz / closed_hz) ** 2), "%", digits=3)
chapter.keep("stiffness_lost_at_threshold", 200 * np.pi * zeta, "%", digits=2)
chapter.keep("multiplier_at_twice", response.multiplier)
chapter.show(
    fig,
    "unstable_band",
    alt="A map of depth against frequency. A tongue of instability starts at a shallow depth just below "
    "twice the first natural frequency, and widens towards lower frequencies as the crack deepens.",
    caption=rf"Cracks at $x = {crack_x_mm:g}$ mm, with $\zeta = {zeta:g}$. The shading in (a) and the curves "
    "in (b) are equation (6), with $\\epsilon$ interpolated between the depths. The marks are the library's "
    "judgement of the whole mesh. Where one leaves its curve, a higher harmonic is near a higher mode.",
)

# %% tags=["hide-input"]
chapter.text(
    "A deeper crack widens the band of [Figure 7](#figure-unstable_band), and moves it down with the natural "
    "frequency."
    if one_mode.max() > 1
    else "At your position, no crack of [Figure 7](#figure-unstable_band) softens the first mode enough to "
    "make it unstable. Move the crack towards the middle, and a band appears."
)
chapter.text(r"""
At the middle of a band, the crack feeds a disturbance by about $\epsilon/2$ each period, and damping
takes $\pi\zeta$ away. So a band exists only if $\epsilon > 2\pi\zeta$, which is
{{stiffness_lost_at_threshold}} here. Our crack has $\epsilon$ = {{stiffness_lost}}. The size of the load
does not matter, since doubling it doubles the motion and leaves the moments of contact alone.
""")

# %% [markdown]
# Narrower bands lie near 2/3, 2/5, … of a natural frequency, and near the sum of two. An evenly spaced
# sweep would step over them, so `frequency_response` and
# [`hotr response`](../book/reference/command.md#hotr-response) search for them. Keep a test away from all of
# them: identification expects a motion with the period of the load. A wheelset is safe in this respect. It
# turns far more slowly than it vibrates, so damping has many swings in which to act during each turn.
#
# ## Your own matrices
#
# Nothing above was special to a beam. `solve_contact` takes any $M$, $C$ and $K$, dense or sparse, with a
# list of contact pairs. Here are three masses in a chain, fixed to a wall. The spring between the first two
# is cracked: 90 % of it always acts, and the last 10 % only in compression.

# %%
from hotr_core import solve_contact

chain = 1e4 * np.array([[1.9, -0.9, 0], [-0.9, 1.9, -1], [0, -1, 1]])  # N/m, crack open
motion = solve_contact(
    mass=np.eye(3),  # kg
    damping=1e-4 * chain,
    stiffness=chain,
    load=[0, 0, 10],  # N, on the last mass
    pairs=[(0, 1)],  # the gap is x[1] - x[0]; None would stand for the ground
    penalty=1e3,  # N/m
    frequency_hz=3,
)
print(f"The last mass has a second harmonic of {1e3 * abs(motion[2, -1]):.4f} mm.")

# %% tags=["hide-input"]
chapter.keep("chain_second_harmonic", 1e3 * abs(motion[2, -1]), "mm")

# %% [markdown]
# Row $p$ of the result is $X_p$. The structure must be supported even when all the contacts are open.
# `solve_contact` does not judge stability. [Any structure](17_any_structure.ipynb) takes it to a mesh of your
# own.
#
# ## Check
#
# Time integration assumes no harmonics, so it is an independent test of harmonic balance. Shooting also
# carries disturbances through each period, step by step, and so gives the multipliers in a second way.

# %%
stepped = steady_state(system, omega, require_stable=False)
by_balance, by_steps = second_harmonic(), stepped.harmonics()[2]
difference = error(by_balance, by_steps)
print(f"At {frequency_hz:g} Hz the second harmonics differ by {100 * difference:.2f} %.")
hotr_difference = error(by_balance / by_balance[2], by_steps / by_steps[2])
print(f"Their ratios to gauge g3, the HOTr, differ by {100 * hotr_difference:.4f} %.")

middle_hz = closed_hz + opened_hz[2]  # of the band of the 30 mm crack
reduced = rb_model(structure, snap(structure, cracks[2]))
shot = steady_state(reduced, 2 * np.pi * middle_hz, require_stable=False).multiplier
judged = simulate(beam, middle_hz, cracks[2]).multiplier
print(f"At {middle_hz:.1f} Hz the multiplier is {judged:.4f}, and by shooting {shot:.4f}.")

# %% tags=["hide-input"]
chapter.keep("floquet_multiplier", stepped.multiplier, digits=3)
if stepped.multiplier > 1:
    chapter.text(
        "**At your parameters the periodic motion is unstable,** so the beam would not stay in it."
    )
chapter.keep("difference_from_time_integration", 100 * difference, "%", digits=2)
finer = steady_state(system, omega, steps=4096, require_stable=False).harmonics()[2]
chapter.check(
    "the_two_methods_differ_by",
    error(many_harmonics, finer),
    below=0.02,
    what="the second harmonics by a balance of 40 harmonics against 4,096 time steps a period, as a share",
)
chapter.check(
    "the_two_multipliers_differ_by",
    round(judged - shot, 5),
    below=0.002,
    what="the library's largest multiplier against shooting, in the band of the 30 mm crack",
)

# %% [markdown]
# ## What to remember

# %% tags=["hide-input"]
chapter.text(r"""
- Harmonic balance turns a periodic motion into algebra. Only the gaps need iterating: here
  {{nonlinear_unknowns}} real numbers, however fine the rest of the mesh.
- AFT evaluates the contact in time, where it is simple, and gives the exact Jacobian as well.
- A kink needs many harmonics, even if you want only the second. Ten is the default.
- A solution that has converged may still be unstable, above all near twice the first natural frequency.
  Its Floquet multipliers tell: read `stable` before you trust it.
""")

# %% [markdown]
# We still iterate for every crack. [The next chapter](04_perturbation.ipynb) gets rid of the iteration.
#
# ## Exercises
#
# **1.** Use `solve_contact` on the [oscillator](01_oscillator.ipynb),
# $\ddot x + 0.02\,\dot x + x - 0.01\max(x, 0) = \cos 0.6t$.

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The matrices describe the *open* crack, so the stiffness is 0.99, and the contact adds 0.01 while $x<0$.
# The result is the second harmonic of that chapter.
#
# </details>

# %% tags=["solution"]
X = solve_contact(1, 0.02, 0.99, [1], [(None, 0)], penalty=0.01, frequency_hz=0.3 / np.pi)
print(f"|X_2| = {abs(X[2, 0]):.6f}")

# %% [markdown]
# **2.** Show that a full Newton step on equation (4) lands on $r_u^{-1}\Lambda$, where $r_u$ is the
# Jacobian. When is that the exact solution?
#
# <details>
# <summary>Solution</summary>
#
# Since $\max(-Wu, 0) = -\operatorname{diag}(Wu<0)\,Wu$, the residual is $r = r_u u - \Lambda$. So
# $u - r_u^{-1}r = r_u^{-1}\Lambda$. The old $u$ matters only through which samples are closed. If the new $u$
# closes the same samples, $r_u$ stays the same and the residual is zero. It is the last chapter's static
# solver again, guessing the contacts at every instant of a period at once.
#
# </details>
#
# **3.** What is the least damping that keeps our crack's motion stable at twice the first natural frequency?
# Estimate it from $\epsilon$, and ask the library on either side of your estimate.

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The band closes at $\zeta = \epsilon/2\pi$. A clamp or a bolted joint may well add that much, so a real rig
# can be stable where the bare steel is not.
#
# </details>

# %% tags=["solution"]
enough = (1 - (open_hz / closed_hz) ** 2) / (2 * np.pi)
for ratio in 0.9 * enough, 1.1 * enough:
    damped = replace(beam, material=replace(beam.material, damping_ratio=ratio))
    print(f"ζ = {ratio:.2g}. {simulate(damped, twice_hz, crack).stability}")
