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
# # The perturbation: a nonlinear answer from linear solves
#
# To find a crack we must try thousands of candidates, and [harmonic balance](03_harmonic_balance.ipynb)
# iterates for each one. But a small crack hardly changes the motion that opens it.
# **Can the sound beam alone tell us the second harmonic of the cracked one?**
#
# This is the central idea of [the paper](../book/bibliography.md#naghizadeh2025). You will learn
#
# - how Lagrange multipliers give the force that a crack would have to carry;
# - why the paper's first-order equation, taken as printed, gives zero, and which step completes it;
# - why a *ratio* of second harmonics stays accurate where their amplitudes do not.

# %% tags=["parameters"]
crack_x_mm = 500  # distance of the crack from the left end, mm
depth_mm = 30  # depth of the crack, mm
frequency_hz = 128  # frequency of the load, Hz
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(crack_x_mm=crack_x_mm, between=(100, 1100))
allow(depth_mm=depth_mm, between=(10, 60), step=10)
allow(frequency_hz=frequency_hz, between=(20, 300))

# %%
import numpy as np

from hotr_core import Crack, load_model, simulate
from hotr_core.crack import snap
from hotr_core.structure import build_structure

beam, crack = load_model("beam"), Crack(x_mm=crack_x_mm, depth_mm=depth_mm)
structure = build_structure(beam)
split = snap(structure, crack)  # the crack, on the mesh lines
omega = 2 * np.pi * frequency_hz

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, IntSlider

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, GREEN, GREY, LIGHT, RED, WIDTH, side_by_side
from hotr_core.crack import condense
from hotr_core.paper import rb_model
from hotr_core.response import (
    Gaps,
    harmonic_balance,
    harmonic_balance_or_nan,
    linear_approximation,
    rectified,
    reduce_to_gaps,
)

chapter = Chapter(
    output_dir,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    frequency_hz=frequency_hz,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
problem = condense(structure, split, omega)
time = np.linspace(0, 2, 401)
turns = np.exp(2j * np.pi * np.outer(time, range(11)))
pull = (turns[:, 1] * Gaps(problem).load.sum()).real / 1e3
true_jumps = harmonic_balance(problem)

fig, (cause, effect) = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
cause.fill_between(time, np.maximum(pull, 0), fc=LIGHT)
cause.plot(time, pull, color=BLACK)
cause.set(title="The sound beam's tension", xlabel="time (periods)", ylabel="force (kN)")
for jumps, look in [
    (true_jumps, {"color": BLUE, "lw": 3, "label": "nonlinear"}),
    (linear_approximation(problem), {"color": RED, "ls": "--", "label": "predicted"}),
]:
    effect.plot(time, 1e6 * (turns @ jumps[:, 0]).real, **look)
effect.set(title="The cracked beam's gap", xlabel="time (periods)", ylabel="gap (µm)")
fig.legend(loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "idea",
    alt="A cosine of force with its positive halves shaded. Beside it the gap of the crack, which follows "
    "those halves, by the nonlinear solution and by the linear prediction.",
    caption="(a) The force across the place of the crack, in a beam that has none. (b) Its shaded, "
    f"tensile part predicts how a crack there would open. The load is at {frequency_hz:g} Hz.",
)

# %% [markdown]
# ## The sound beam, written as a cracked one
#
# Take the [split mesh](02_cracked_beam.ipynb), and glue its crack shut by demanding that the gaps $Bx$ be
# zero. The glue must carry some force $\lambda$ in each pair, positive in tension. These unknown forces are
# the **Lagrange multipliers**:
#
# $$
# \begin{aligned}
# M\ddot x + C\dot x + Kx + B^{\mathsf T}\lambda &= q\cos\omega t, \\
# Bx &= 0 .
# \end{aligned}
# $$
#
# This is linear. At one frequency $\Omega$, with $D = K + i\Omega C - \Omega^2 M$, it is one solve:
#
# $$
# \begin{bmatrix} D(\Omega) & B^{\mathsf T} \\ B & 0 \end{bmatrix}
# \begin{bmatrix} X \\ \text{tension} \end{bmatrix}
# = \begin{bmatrix} \text{force} \\ \text{gap} \end{bmatrix}. \tag{1}
# $$
#
# The first row of equation (1) balances forces, and the second sets the gaps. For the sound beam, the force
# is $q$ and the gap is zero. Keep both slots in mind: this chapter turns on which one the crack goes into.

# %%
from scipy import sparse
from scipy.sparse.linalg import spsolve

from hotr_core.crack import split_mesh

system = split_mesh(structure, split).system
M, C, K, B, q = system.mass, system.damping, system.stiffness, system.gaps, system.load
scale = K.diagonal().mean()  # makes the second row as large as the first


def glued(w, force=0 * q, gap=0 * (B @ q)):
    D = K + 1j * w * C - w**2 * M
    matrix = sparse.block_array([[D, scale * B.T], [scale * B, None]], format="csc")
    answer = spsolve(matrix, np.r_[force, scale * gap])
    return answer[: len(q)], scale * answer[len(q) :]


sound, tension = glued(omega, force=q)
print("Tension in each pair:", ", ".join(f"{force:.0f} N" for force in abs(tension)))

# %% [markdown]
# ## The paper's expansion
#
# A real crack has no glue. It carries compression, but lets go of tension. The paper models a small crack
# as glue that lets go of a small share $\epsilon$ of its tension, and expands in that share:
#
# $$
# \begin{aligned}
# x &= x_0 + \epsilon\, x_1 + \dots, \\
# \lambda &= \lambda_0 + \epsilon\, \lambda_1 + \dots
# \end{aligned}
# $$
#
# Order zero is the sound beam that we have just solved. At first order, the same glued beam is driven by
# the tension that was let go, $\lambda^+ = \max(\lambda_0, 0)$:
#
# $$
# \begin{aligned}
# M\ddot x_1 + C\dot x_1 + Kx_1 + B^{\mathsf T}\lambda_1 &= B^{\mathsf T}\lambda^+, \\
# Bx_1 &= 0 .
# \end{aligned} \tag{2}
# $$
#
# In each pair, $\lambda^+$ is a cosine with its negative half cut off. We met its Fourier series with the
# [oscillator](01_oscillator.ipynb). If $\lambda_0$ has the complex amplitude $\Lambda$, the second harmonic
# of $\lambda^+$ is
#
# $$
# \Lambda^+_2 = \frac{2}{3\pi}\,|\Lambda|\, e^{2i\arg\Lambda}. \tag{3}
# $$
#
# So one more linear solve, at $2\omega$ with equation (3) in the *force* slot, should give the second
# harmonic. Let us try.

# %%
released = 2 / (3 * np.pi) * abs(tension) * np.exp(2j * np.angle(tension))
x_1, lambda_1 = glued(2 * omega, force=B.T @ released)
print(f"The largest motion is {1e6 * abs(x_1).max():.6f} µm.")

# %% tags=["hide-input"]
chapter.check(
    "motion_as_printed",
    abs(x_1).max() / abs(sound).max(),
    below=1e-10,
    what="the motion of equation (2) against zero, as a share of the sound beam's",
)
chapter.check(
    "force_not_taken_by_the_glue",
    abs(lambda_1 / released - 1).max(),
    below=1e-8,
    what="the force in the glue against the force applied, as a share of it",
)

# %% [markdown]
# Nothing moves. Look at equation (2) again: $x_1 = 0$ with $\lambda_1 = \lambda^+$ solves it exactly. We are
# pulling on two faces that are still glued together, and the glue takes the whole pull.
#
# The paper's results are not zero, so we take it that the text leaves out a step. What follows is our own
# reading of that step. [A later chapter](08_accuracy.ipynb) compares its accuracy with the paper's.
#
# ## The missing step: let the crack open
#
# A crack disturbs a beam by *opening*. So ask what a gap does. If we force the faces apart by $\Delta_p$ at
# harmonic $p$, the tension between them drops in proportion:
#
# $$
# \text{tension left} = \Lambda_p - Z_p \Delta_p .
# $$
#
# Here $\Lambda_p$ is the sound beam's tension, zero unless $p = 1$, and $Z_p$ is the stiffness of the gaps
# from the last chapter. So far this is exact. Now assume two things.
#
# 1. **The crack opens without inertia:** $Z_p \approx Z_0$, the static stiffness. That holds unless
#    $p\omega$ is near a natural frequency.
# 2. **All the pairs open and close together.** In bending, a short crack's pairs are all pulled at once.
#
# Then there are only two states. While $\lambda_0$ is a compression, the crack is shut and $\delta = 0$.
# While it is a tension, the crack opens until no tension is left, so $Z_0\delta = \lambda_0$. In one line,
#
# $$
# \delta(t) = Z_0^{-1}\lambda^+(t). \tag{4}
# $$
#
# Equation (4) is the dashed curve of [Figure 1b](#figure-idea). Its second harmonic goes into the *gap* slot:
#
# $$
# \begin{bmatrix} D(2\omega) & B^{\mathsf T} \\ B & 0 \end{bmatrix}
# \begin{bmatrix} X_2 \\ \text{tension} \end{bmatrix}
# = \begin{bmatrix} 0 \\ Z_0^{-1}\Lambda^+_2 \end{bmatrix}. \tag{5}
# $$
#
# The matrix and the rectified force are the paper's. But no free $\epsilon$ is left: the small quantity is
# the crack's own compliance, $Z_0^{-1} = BK^{-1}B^{\mathsf T}$.

# %%
opening = B @ spsolve(K, B.T @ released)  # the static opening under the released tension
X_2, _ = glued(2 * omega, gap=opening)  # equation (5)
predicted = system.outputs @ X_2  # the strain at the four gauges

exact = simulate(beam, frequency_hz, crack).strain[2]


def error(values, reference):
    return np.linalg.norm(values - reference, axis=-1) / np.linalg.norm(reference, axis=-1)


for name, ours, true in zip(
    beam.names, 1e6 * abs(predicted), 1e6 * abs(exact), strict=True
):
    print(f"{name}: predicted {ours:.2f} µm/m, nonlinear {true:.2f} µm/m")


# %% tags=["hide-input"]
chapter.keep("tension_at_the_mouth", abs(tension[0]), "N")
chapter.keep("predicted_at_g2", 1e6 * abs(predicted[1]), "µm/m")
chapter.keep("nonlinear_at_g2", 1e6 * abs(exact[1]), "µm/m")
chapter.keep("amplitude_error", 100 * error(predicted, exact), "%", digits=2)
chapter.text(r"""
Three linear solves, at $\omega$, $0$ and $2\omega$, give the second harmonic to within
{{amplitude_error}}. Ratios do far better.
""")


# %% [markdown]
# ## Why the crack's size cancels
#
# A *transmissibility* is the ratio of two sensors' responses, and needs no knowledge of the load.
# [Chesné and Deraemaeker (2013)](../book/bibliography.md#chesne2013) review its use for locating damage, and
# its difficulties. The paper takes the idea to the second harmonic.
#
# The **second-order transmissibility** from gauge $n$ to gauge $m$ is the ratio of their second harmonics,
# $Y_{2,m}/Y_{2,n}$. Write the opening as a size $\kappa$ times a shape $s$. Let the row $R_m$ hold the
# strain at gauge $m$ for a unit gap in each pair. The beam between crack and gauge is linear, so
#
# $$
# \mathrm{Tr}^{(2)}_{m,n} = \frac{R_m(2\omega)\;\kappa\, s}{R_n(2\omega)\;\kappa\, s}
# = \frac{R_m(2\omega)\, s}{R_n(2\omega)\, s}. \tag{6}
# $$
#
# The size $\kappa$ holds the load, the factor $2/3\pi$ and the paper's $\epsilon$, and equation (6) has lost
# them all. That is why the paper never needs a value for $\epsilon$. **Any error in the size or the phase of
# the opening** cancels too. Only its shape must be right.


# %%
def transmissibility(strain):
    m, n = np.triu_indices(strain.shape[-1], 1)  # every pair of gauges
    return strain[..., m] / strain[..., n]


ratio_error = error(transmissibility(predicted), transmissibility(exact))
print(f"The transmissibilities are off by {ratio_error:.4%}.")

# %% [markdown]
# [Figure 2](#figure-cancellation) tests this where it should fail. Its slider walks the frequency through the
# superharmonic resonance, at half the first natural frequency, where the first assumption breaks down.

# %% tags=["hide-input"]
reduced = rb_model(structure, split)  # a small model, quick at any frequency


def second_harmonics(hz, stiffness=1.0):
    """At the gauges: nonlinear, linear, and with the force put across a closed spring."""
    problem = reduce_to_gaps(reduced, 2 * np.pi * hz, 10)
    gaps = Gaps(problem)
    springs = gaps.stiffness + stiffness * reduced.penalty * np.eye(len(gaps.load))
    trap = np.matvec(np.linalg.inv(springs), rectified(gaps.load, 10))
    routes = harmonic_balance_or_nan(problem), linear_approximation(problem), trap
    return np.array([problem.readings(jumps)[2] for jumps in routes])


def plot_pattern(ax, strains, third=None):
    """Bars for the gauges: nonlinear, linear and, if it is named, a third route."""
    looks = [("nonlinear", BLUE, ""), ("linear", RED, "//"), (third, GREEN, "..")]
    for index, (label, colour, hatch) in enumerate(looks[: 3 if third else 2]):
        where = np.arange(4) + 0.27 * (index - (1 if third else 0.5))
        ax.bar(where, strains[index], 0.27, fc=colour, ec="white", hatch=hatch, label=label)
    ax.set_xticks(range(4), beam.names)
    ax.set_xlabel("gauge")


half = round(structure.bending_hz[0] / 2)


def draw_ratio(hz):
    strains = second_harmonics(hz)[:2]
    ratios = strains / strains[:, 2:3]
    fig, (size, ratio) = side_by_side(2)
    plot_pattern(size, 1e6 * abs(strains))
    plot_pattern(ratio, abs(ratios))
    size.set_title(f"Harmonics: off by {100 * error(*strains[::-1]):.0f} %")
    ratio.set_title(f"Ratios: off by {100 * error(*ratios[::-1]):.4f} %")
    size.set_ylabel("second harmonic (µm/m)")
    ratio.set_ylabel("the same, over that at g3")
    fig.legend(*size.get_legend_handles_labels(), loc="upper right", ncols=2)
    return fig


chapter.slider(
    draw_ratio,
    half + np.array([-40, -20, -8, -4, -2, 0, 2, 8, 20]),
    "cancellation",
    at=frequency_hz,
    label="Frequency",
    text="{:g} Hz".format,
    alt="Bars of the second harmonic at four gauges, nonlinear and linear. Near the resonance they differ "
    "widely, but after division by one gauge they are equal.",
    caption="Near the resonance every harmonic is wrong, but all by the same factor. The ratios do not "
    "notice. The errors include the phase, and the scales change from frame to frame.",
)

resonant = second_harmonics(half - 2)[:2]
chapter.keep("near_resonance", half - 2, "Hz")
chapter.keep("resonant_error", 100 * error(*resonant[::-1]), "%", digits=2)
resonant = transmissibility(resonant)
chapter.keep("resonant_ratio_error", 100 * error(*resonant[::-1]), "%", digits=1)
chapter.text(r"""
At {{near_resonance}} the harmonics are off by {{resonant_error}}, and their ratios by only
{{resonant_ratio_error}}.
""")

# %% [markdown]
# The cancellation has a price. A deeper crack mostly makes a *larger* opening, so a ratio throws away most
# of what the signal says about the depth. It keeps what the signal says about the position.
#
# ## A trap: the closed spring
#
# There is a tempting shortcut. Replace the glue by the stiff penalty springs, keep them closed, and apply
# the force $B^{\mathsf T}\Lambda^+_2$ as printed. The springs give a little, so the answer is no longer
# zero. It is tiny, but since the size cancels in a ratio, why not?

# %%
closed = K + system.penalty * B.T @ B
trap = spsolve(closed + 2j * omega * C - 4 * omega**2 * M, B.T @ released)

trap_error = error(transmissibility(system.outputs @ trap), transmissibility(exact))
print(f"With the closed spring they are off by {trap_error:.1%}.")

# %% tags=["hide-input"]
chapter.keep("transmissibility_error", 100 * ratio_error, "%", digits=2)
chapter.keep("trap_error", 100 * trap_error, "%", digits=2)
chapter.text(r"""
The error is {{trap_error}}, where we had {{transmissibility_error}}. The
size cancels, but the *shape* does not. Each spring opens by its own force over $k$, whatever its
neighbours do. A real crack opens widest at its mouth ([Figure 3a](#figure-trap)).
""")

# %% tags=["hide-input"]
sweep_hz = np.arange(10, 601, 5)
swept = transmissibility(np.array([second_harmonics(hz) for hz in sweep_hz]))
linear_errors, trap_errors = (100 * error(swept[:, i], swept[:, 0]) for i in (1, 2))
chapter.keep("median_error", np.nanmedian(linear_errors), "%", digits=1)
chapter.keep("median_trap_error", np.nanmedian(trap_errors), "%", digits=1)

below = 1e3 * (structure.grid.r[0, 0] - structure.grid.r[0, : split.layers + 1])
fig, (shape, miss) = plt.subplots(1, 2, figsize=(WIDTH, 3.1), width_ratios=[2, 3])
for gaps, look in [
    (true_jumps[2, ::2], {"color": BLUE, "lw": 3, "label": "nonlinear"}),
    (opening, {"color": RED, "ls": "--", "label": "linear"}),
    (B @ trap, {"color": GREEN, "ls": ":", "marker": "o", "label": "closed spring"}),
]:
    shape.plot(np.r_[abs(gaps) / abs(gaps).max(), 0], below, **look)
shape.set(title="Shape of the opening", xlabel="gap / largest gap", ylabel="depth (mm)")
shape.invert_yaxis()
miss.semilogy(sweep_hz, linear_errors, "--", color=RED)
miss.semilogy(sweep_hz, trap_errors, ":", color=GREEN, lw=2)
miss.axvline(frequency_hz, color=GREY, lw=0.8)
miss.set(title="Error of the transmissibilities", xlabel="frequency (Hz)")
miss.set_ylabel("error (%)")
fig.legend(loc="outside upper right", ncols=3)
chapter.show(
    fig,
    "trap",
    alt="The true and the linear opening are widest at the mouth, while the closed spring's is widest "
    "further down. Its error in transmissibility is far larger over the whole range of frequency.",
    caption=f"(a) The second harmonic of the gaps at {frequency_hz:g} Hz. (b) What a wrong shape costs at "
    "each frequency. The error is taken over all six pairs of gauges.",
)
chapter.text(r"""
From 10 to 600 Hz the median error is {{median_error}} with the static opening, and
{{median_trap_error}} with the closed spring. The trap is dangerous because its curves look
right. Only a comparison with the nonlinear solution exposes it.
""")


# %% [markdown]
# ## Try it
#
# Soften the closed spring. As it becomes softer than the crack, the beam sets the shape of the opening
# again, and the trap's pattern joins the other two. Then find a frequency that silences one gauge.


# %% tags=["hide-input"]
def draw_routes(hz, stiffness):
    strains = second_harmonics(hz, stiffness)
    misses = 100 * error(transmissibility(strains[1:]), transmissibility(strains[0]))
    fig, (ax,) = side_by_side(1)
    plot_pattern(ax, abs(strains / strains[:, 2:3]), "closed spring")
    ax.set_title("Error: linear {:.2g} %, closed spring {:.2g} %".format(*misses))
    ax.set_ylabel("second harmonic / that at g3")
    fig.legend(loc="upper right", ncols=3)
    return fig


chapter.live(
    draw_routes,
    alt="Bars of the second harmonic at four gauges, over that at the third, by three routes.",
    caption="The pattern over the gauges, by the nonlinear solution and the two linear routes.",
    hz=IntSlider(frequency_hz, min=10, max=600, description="frequency (Hz)"),
    stiffness=FloatLogSlider(1, min=-7, max=0, step=0.5, description="spring / penalty"),
)

# %% [markdown]
# ## Check
#
# The library never builds the split mesh or the multipliers. It gets the same quantities from the uncracked
# model, as [the next chapter](05_making_it_fast.ipynb) explains. The two routes must agree to round-off.

# %%
from hotr_core.crack import condense
from hotr_core.response import Gaps

library_tension = Gaps(condense(structure, split, omega)).load
library_strain = simulate(beam, frequency_hz, crack, method="linear").strain[2]

# %% tags=["hide-input"]
chapter.check(
    "tension_against_library",
    error(tension, library_tension),
    below=1e-8,
    what="our multipliers against the library's tension, as a share of it",
)
chapter.check(
    "strain_against_library",
    error(predicted, library_strain),
    below=1e-8,
    what="our second harmonics against the library's linear method, as a share of them",
)

# %% [markdown]
# ## What to remember
#
# - The Lagrange multipliers of the sound beam are the tension that a crack would have to carry.
# - A force across faces that are held shut moves nothing. The tension must first *open* the crack, through
#   its static compliance. That opening then drives the sound beam.
# - A transmissibility depends on the shape of the opening, and not on its size. So it needs no $\epsilon$
#   and no load, it survives resonances, and it says little about depth.
# - The amplitudes are a fair estimate away from resonances, and wrong beside them.
#
# ## Exercises
#
# **1.** Predict the *fourth* harmonic at the gauges with one more call of `glued`. What does the
# approximation say about the third?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The series of $\max(\cos\theta, 0)$ holds $-\tfrac{2}{15\pi}\cos 4\theta$, so use that in equation (5), at
# $4\omega$. The series has no $\cos 3\theta$, so the approximation has no third harmonic. The true one is of
# second order in the crack's compliance.
#
# </details>

# %% tags=["solution"]
fourth = -2 / (15 * np.pi) * abs(tension) * np.exp(4j * np.angle(tension))
X_4, _ = glued(4 * omega, gap=B @ spsolve(K, B.T @ fourth))

strain = 1e6 * abs(simulate(beam, frequency_hz, crack).strain[:, 1])  # at g2
print(f"Fourth harmonic: predicted {1e6 * abs(system.outputs @ X_4)[1]:.2f} µm/m,", end=" ")
print(f"nonlinear {strain[4]:.2f} µm/m")
print(f"Third harmonic: predicted 0, nonlinear {strain[3]:.2f} µm/m")

# %% [markdown]
# **2.** Make the crack 10 mm deep. That is one element, so it has one contact pair. Why does the trap vanish?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# With one pair, the shape $s$ in equation (6) is a single number, and it cancels too. Every route then gives
# $R_m(2\omega)/R_n(2\omega)$, and so does the nonlinear solution. A test on the shallowest crack alone would
# pass a wrong method.
#
# </details>

# %% tags=["solution"]
nick = Crack(x_mm=crack_x_mm, depth_mm=10)
one = split_mesh(structure, snap(structure, nick)).system
shut = one.stiffness + one.penalty * one.gaps.T @ one.gaps
motion = spsolve(
    shut + 2j * omega * one.damping - 4 * omega**2 * one.mass, one.gaps.T @ [1.0]
)

true_ratios = transmissibility(simulate(beam, frequency_hz, nick).strain[2])
miss = error(transmissibility(one.outputs @ motion), true_ratios)
print(f"With one pair, the closed spring is off by {miss:.2%}.")
