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
# - how to expand the breathing crack in powers of a small number, as the paper does;
# - why its first-order equation, taken as printed, gives zero, and two ways to complete it;
# - why higher-order transmissibility (HOTr), a *ratio* of second harmonics, stays accurate where their
#   amplitudes do not.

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
allow(frequency_hz=frequency_hz, between=(10, 600))

# %%
import numpy as np

from hotr_core import Crack, load_model, simulate, transmissibility
from hotr_core.crack import condense, snap
from hotr_core.response import Gaps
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
from hotr_core.paper import rb_model
from hotr_core.response import (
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
no_force, no_gap = np.zeros(len(q)), np.zeros(B.shape[0])


def D(w):
    return K + 1j * w * C - w**2 * M


def glued(w, force=no_force, gap=no_gap, B=B):
    """Equation (1). Returns the motion and the tension."""
    matrix = sparse.block_array([[D(w), scale * B.T], [scale * B, None]], format="csc")
    answer = spsolve(matrix, np.r_[force, scale * gap])
    return answer[: len(q)], scale * answer[len(q) :]


def polar(z):
    return f"{abs(z):.2f} at {np.angle(z, deg=True):z.3f}°"


sound, tension = glued(omega, force=q)
library_tension = Gaps(condense(structure, split, omega)).load
for ours, theirs in zip(tension, library_tension, strict=True):
    print(f"Tension in a pair: {polar(ours)} N. The library: {polar(theirs)}.")

# %% [markdown]
# ## The paper's expansion
#
# ### The perturbed system
#
# A real crack has no glue. It carries compression, but lets go of tension. The paper models a small crack as
# glue that is weakened by a small share $\epsilon$ wherever it is in tension. Let $\Theta(\lambda)$ be the
# diagonal matrix that has a 1 for each pair in tension, and a 0 for the others. To keep the lines short,
# write $\mathcal{D}x$ for $M\ddot x + C\dot x + Kx$. The paper's Eqs. 16 and 17 are then
#
# $$
# \begin{aligned}
# \mathcal{D}x + B^{\mathsf T}\big(I - \epsilon\,\Theta(\lambda)\big)\,\lambda &= q\cos\omega t, \\
# \big(I - \epsilon\,\Theta(\lambda)\big)\,Bx &= 0 .
# \end{aligned} \tag{2}
# $$
#
# With $\epsilon = 0$ this is the sound beam. With $\epsilon = 1$, a pair in tension loses both its force and
# its constraint, so it is free to open.
#
# ### The expansion
#
# Suppose that the solution is a power series in $\epsilon$:
#
# $$
# \begin{aligned}
# x &= x_0 + \epsilon\, x_1 + \dots, \\
# \lambda &= \lambda_0 + \epsilon\, \lambda_1 + \dots
# \end{aligned}
# $$
#
# The switch $\Theta$ depends on $\lambda_1$ too. But $\epsilon\lambda_1$ only moves the instants of
# switching, by a time of order $\epsilon$, and in equation (2) the switch already has a factor $\epsilon$. So
# that effect is of order $\epsilon^2$, and we may use $\Theta_0 = \Theta(\lambda_0)$. This is the paper's Eq.
# 21. Put the series into equation (2), multiply out, and sort by powers of $\epsilon$:
#
# $$
# \begin{aligned}
# \big[\mathcal{D}x_0 + B^{\mathsf T}\lambda_0 - q\cos\omega t\big] \qquad & \\
# {} + \epsilon\,\big[\mathcal{D}x_1 + B^{\mathsf T}\lambda_1 - B^{\mathsf T}\Theta_0\lambda_0\big]
# + \dots &= 0, \\
# \big[Bx_0\big] + \epsilon\,\big[Bx_1 - \Theta_0 Bx_0\big] + \dots &= 0 .
# \end{aligned}
# $$
#
# ### The powers of $\epsilon$
#
# This must hold for every small $\epsilon$, so each bracket is zero by itself. The brackets without
# $\epsilon$ are the sound beam, which we have just solved. In the other two, use $Bx_0 = 0$, and note that
# $\Theta_0\lambda_0$ is the tensile part of the sound beam's force, $\lambda^+ = \max(\lambda_0, 0)$:
#
# $$
# \begin{aligned}
# \mathcal{D}x_1 + B^{\mathsf T}\lambda_1 &= B^{\mathsf T}\lambda^+, \\
# Bx_1 &= 0 .
# \end{aligned} \tag{3}
# $$
#
# This is the paper's Eq. 20. It is linear, and it has the sound beam's matrix. In each pair, $\lambda^+$ is a
# cosine with its negative half cut off. We met its Fourier series with the [oscillator](01_oscillator.ipynb).
# If $\lambda_0$ has the complex amplitude $\Lambda$, the second harmonic of $\lambda^+$ is
#
# $$
# \Lambda^+_2 = \frac{2}{3\pi}\,|\Lambda|\, e^{2i\arg\Lambda}. \tag{4}
# $$
#
# So one more linear solve, at $2\omega$ with equation (4) in the *force* slot, should give the second
# harmonic. Let us try.

# %%
released = 2 / (3 * np.pi) * abs(tension) * np.exp(2j * np.angle(tension))  # equation (4)

one_period = (tension[0] * np.exp(2j * np.pi * np.arange(4096) / 4096)).real
by_fft = 2 * np.fft.rfft(np.maximum(one_period, 0))[2] / 4096
print(f"Λ⁺ at the mouth, harmonic 2: {polar(released[0])} N. By an FFT: {polar(by_fft)}.")

x_1, lambda_1 = glued(2 * omega, force=B.T @ released)  # equation (3)
print(f"λ₁ at the mouth: {polar(lambda_1[0])} N.")
print(f"The largest motion in x₁ is {1e6 * abs(x_1).max():.6f} µm.")

# %% tags=["hide-input"]
chapter.check(
    "motion_as_printed",
    abs(x_1).max() / abs(sound).max(),
    below=1e-10,
    what="the motion of equation (3) against zero, as a share of the sound beam's",
)
chapter.check(
    "force_not_taken_by_the_glue",
    abs(lambda_1 / released - 1).max(),
    below=1e-8,
    what="the force in the glue against the force applied, as a share of it",
)

# %% [markdown]
# Nothing moves. Look at equation (3) again: $x_1 = 0$ with $\lambda_1 = \lambda^+$ solves it exactly. We are
# pulling on two faces that are still glued together, and the glue takes the whole pull.
#
# Higher powers of $\epsilon$ do not help. As long as $\epsilon < 1$, the second row of equation (2) still
# says $Bx = 0$. The beam stays sound, and the multiplier of a pair in tension just grows to
# $\lambda_0/(1 - \epsilon) = \lambda_0 + \epsilon\lambda_0 + \dots$, which confirms our $\lambda_1$. Here is
# equation (2) with no expansion, under a static load that pulls on every pair.

# %%
lambda_0 = glued(0, force=q)[1][0].real  # at the mouth
for epsilon in 0.01, 0.9:
    x, multipliers = glued(0, force=q, B=(1 - epsilon) * B)  # equation (2), with Θ = I
    print(f"ε = {epsilon}: the widest gap is {1e6 * abs(B @ x).max():.6f} µm,", end=" ")
    print(f"and λ is {multipliers[0].real / lambda_0:.4f} times λ₀.")

# %% [markdown]
# The paper's results are not zero, so its calculation must take a step that the equations leave out. There
# are two ways to read it. We show both, and [a later chapter](08_accuracy.ipynb) compares the accuracy with
# the paper's.
#
# ## One reading: drop $\lambda_1$
#
# The paper's next sentence says that the effect of $\lambda_1$ is of order $\epsilon$, and can be neglected.
# Inside the switch $\Theta$ that is true, and we have used it. But in equation (3), $\lambda_1$ is not small:
# it is exactly as large as the force that drives the equation.
#
# Still, suppose that we strike $\lambda_1$ out there too. The constraint $Bx_1 = 0$ must go with it, since no
# force is left to uphold it. What remains is the beam with its crack *open*, pulled apart by the tension that
# the crack lets go. A real crack lets go of all of it, so set $\epsilon = 1$:
#
# $$
# D(2\omega)\, X_2 = B^{\mathsf T}\Lambda^+_2 . \tag{5}
# $$

# %%
dropped = system.outputs @ spsolve(D(2 * omega), B.T @ released)  # eq. (5), at the gauges
exact = simulate(beam, frequency_hz, crack).strain[2]  # by harmonic balance

for name, ours, true in zip(beam.names, 1e6 * dropped, 1e6 * exact, strict=True):
    print(f"{name}: without λ₁ {polar(ours)} µm/m, nonlinear {polar(true)}")

# %% [markdown]
# Now the beam moves. Dropping $\lambda_1$ works because it takes the glue away, not because $\lambda_1$ is
# small. It has a cost, though: $D$ is the matrix of the open crack, so each trial crack needs its own.
#
# ## Our reading: let the crack open
#
# The library keeps the sound beam's matrix, which is the same for every crack. A crack disturbs a beam by
# *opening*, so ask what a gap does. If we force the faces apart by $\Delta_p$ at harmonic $p$, the tension
# between them drops in proportion:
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
# \delta(t) = Z_0^{-1}\lambda^+(t). \tag{6}
# $$
#
# Equation (6) is the dashed curve of [Figure 1b](#figure-idea). Its second harmonic goes into the *gap* slot:
#
# $$
# \begin{bmatrix} D(2\omega) & B^{\mathsf T} \\ B & 0 \end{bmatrix}
# \begin{bmatrix} X_2 \\ \text{tension} \end{bmatrix}
# = \begin{bmatrix} 0 \\ Z_0^{-1}\Lambda^+_2 \end{bmatrix}. \tag{7}
# $$
#
# The matrix and the rectified force are the paper's. But no free $\epsilon$ is left: the small quantity is
# the crack's own compliance, $Z_0^{-1} = BK^{-1}B^{\mathsf T}$.

# %%
opening = B @ spsolve(K, B.T @ released)  # the static opening under the released tension
X_2, _ = glued(2 * omega, gap=opening)  # equation (7)
predicted = system.outputs @ X_2  # the strain at the four gauges

for name, ours, true in zip(beam.names, 1e6 * predicted, 1e6 * exact, strict=True):
    print(f"{name}: predicted {polar(ours)} µm/m, nonlinear {polar(true)}")


def error(values, reference):
    return np.linalg.norm(values - reference, axis=-1) / np.linalg.norm(reference, axis=-1)


print(f"Over all four gauges, the error is {error(predicted, exact):.2%}.")

# %% tags=["hide-input"]
chapter.keep("tension_at_the_mouth", abs(tension[0]), "N")
chapter.keep("predicted_at_g2", 1e6 * abs(predicted[1]), "µm/m")
chapter.keep("nonlinear_at_g2", 1e6 * abs(exact[1]), "µm/m")
chapter.keep("amplitude_error", 100 * error(predicted, exact), "%", digits=2)
chapter.keep(
    "amplitude_error_without_multiplier", 100 * error(dropped, exact), "%", digits=2
)
chapter.text(r"""
Three linear solves, at $\omega$, $0$ and $2\omega$, give the second harmonic with an error of
{{amplitude_error}}. Dropping $\lambda_1$ gave {{amplitude_error_without_multiplier}}. The two readings are
close relatives. Equation (5) opens the crack by $Z_2^{-1}\Lambda^+_2$, with the inertia of a crack that is
*always* open. Ours opens it by $Z_0^{-1}\Lambda^+_2$, with none. The true crack is open for half of the time.
""")


# %% [markdown]
# ## HOTr: why the crack's size cancels
#
# A *transmissibility* is the ratio of two sensors' responses, and needs no knowledge of the load.
# [Chesné and Deraemaeker (2013)](../book/bibliography.md#chesne2013) review its use for locating damage, and
# its difficulties. The paper takes the idea to the second harmonic: its HOTr from gauge $n$ to gauge $m$ is
# $Y_{2,m}/Y_{2,n}$.
#
# Write the opening as a size $\kappa$ times a shape $s$. Let the row $R_m$ hold the strain at gauge $m$ for a
# unit gap in each pair. The beam between crack and gauge is linear, so
#
# $$
# \mathrm{Tr}^{(2)}_{m,n} = \frac{R_m(2\omega)\;\kappa\, s}{R_n(2\omega)\;\kappa\, s}
# = \frac{R_m(2\omega)\, s}{R_n(2\omega)\, s}. \tag{8}
# $$
#
# The size $\kappa$ contains the load, the factor $2/3\pi$ and the paper's $\epsilon$, and all of them cancel
# in equation (8). That is why the paper never needs a value for $\epsilon$. **Any error in the size or the
# phase of the opening** cancels too. Only its shape must be right.


# %%
def hotr(strain):
    m, n = np.triu_indices(strain.shape[-1], 1)  # every pair of gauges
    return strain[..., m] / strain[..., n]  # equation (8)


ratio_error = error(hotr(predicted), hotr(exact))
dropped_ratio_error = error(hotr(dropped), hotr(exact))
print(f"HOTr is off by {ratio_error:.4%}, and without λ₁ by {dropped_ratio_error:.4%}.")

library = transmissibility(simulate(beam, frequency_hz, crack), reference="g2")["g1"]
print(f"g1 over g2: predicted {hotr(predicted)[0]:z.4f}, nonlinear {library:z.4f}")

# %% tags=["hide-input"]
one_pair = len(tension) == 1


def percent(share):
    """For the text. The digits of round-off would mean nothing."""
    return 100 * share if share > 1e-9 else 0


chapter.keep("transmissibility_error", percent(ratio_error), "%", digits=2)
chapter.keep("hotr_error_without_multiplier", percent(dropped_ratio_error), "%", digits=2)
chapter.table(
    {
        "reading": ["as printed", "drop $λ_1$", "static opening (the library's)"],
        "matrix": ["sound beam", "open crack", "sound beam"],
        "error of $Y_2$ (%)": [100, *(100 * error(Y, exact) for Y in (dropped, predicted))],
        "error of HOTr (%)": [
            "undefined",
            percent(dropped_ratio_error),
            percent(ratio_error),
        ],
    },
    "readings",
    digits=2,
    caption=f"The readings of the paper's first-order equation against harmonic balance, at {frequency_hz:g} "
    "Hz. The errors include the phase. As printed, both harmonics of a ratio are zero.",
)
chapter.text(
    "Your crack has one contact pair, so its opening has only one shape. Both readings in "
    "[Table 1](#table-readings) then give the exact HOTr."
    if one_pair
    else "Both readings in [Table 1](#table-readings) get the shape of the opening nearly right. "
    "So the paper's method does not depend on which one its authors meant."
)

# %% [markdown]
# [Figure 2](#figure-cancellation) tests our reading where it should fail. Its slider moves the frequency
# through the superharmonic resonance, at half the first natural frequency, where inertia matters most.

# %% tags=["hide-input"]
reduced = rb_model(structure, split)  # a small model, quick at any frequency


def second_harmonics(hz, stiffness=1.0):
    """At the gauges: nonlinear, linear, with the force across a closed spring, and without λ₁."""
    problem = reduce_to_gaps(reduced, 2 * np.pi * hz, 10)
    gaps = Gaps(problem)
    springs = gaps.stiffness + stiffness * reduced.penalty * np.eye(len(gaps.load))
    trap = np.matvec(np.linalg.inv(springs), rectified(gaps.load, 10))
    opened = np.matvec(np.linalg.inv(gaps.stiffness), rectified(gaps.load, 10))
    routes = harmonic_balance_or_nan(problem), linear_approximation(problem), trap, opened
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
    ratio.set_title(f"HOTr: off by {100 * error(*ratios[::-1]):.4f} %")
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
    "most, but after division by one gauge they are equal.",
    caption="The harmonics are least accurate near the resonance. But all are wrong by nearly the same "
    "factor, so HOTr stays right. The errors include the phase, and the scales change from frame to frame.",
)

resonant = second_harmonics(half - 2)[:2]
chapter.keep("near_resonance", half - 2, "Hz")
chapter.keep("resonant_error", 100 * error(*resonant[::-1]), "%", digits=2)
resonant = hotr(resonant)
chapter.keep("resonant_ratio_error", percent(error(*resonant[::-1])), "%", digits=1)
chapter.text(r"""
At {{near_resonance}} the harmonics are off by {{resonant_error}}, and HOTr by
{{resonant_ratio_error}}.
""")

# %% [markdown]
# The cancellation has a price. A deeper crack mostly makes a *larger* opening, so HOTr loses most of what
# the signal says about the depth. It keeps what the signal says about the position.
#
# ## A trap: the closed spring
#
# There is a tempting shortcut. Replace the glue by the stiff penalty springs, keep them closed, and apply
# the force $B^{\mathsf T}\Lambda^+_2$ as printed. The springs give a little, so the answer is no longer
# zero. It is tiny, but since the size cancels in a ratio, why not?

# %%
trap = spsolve(D(2 * omega) + system.penalty * B.T @ B, B.T @ released)

trap_error = error(hotr(system.outputs @ trap), hotr(exact))
print(f"With the closed spring, HOTr is off by {trap_error:.1%}.")

# %% tags=["hide-input"]
chapter.keep("trap_error", percent(trap_error), "%", digits=2)
if one_pair:
    chapter.text(r"""
    With your single contact pair the shortcut is exact, because there is no shape to get wrong. To show the
    trap, [Figure 3](#figure-trap) takes a crack 30 mm deep at the same place.
    """)
else:
    chapter.text(r"""
    The error is {{trap_error}}, where we had {{transmissibility_error}}. The size cancels, but the *shape*
    does not. Each spring opens by its own force over $k$, whatever its neighbours do. A real crack opens
    widest at its mouth ([Figure 3a](#figure-trap)).
    """)

# %% tags=["hide-input"]
shown = snap(structure, Crack(x_mm=crack_x_mm, depth_mm=30)) if one_pair else split
reduced = rb_model(structure, shown) if one_pair else reduced
sweep_hz = np.arange(10, 601, 5)
swept = hotr(np.array([second_harmonics(hz) for hz in sweep_hz]))
linear_errors, trap_errors, dropped_errors = (
    100 * error(swept[:, i], swept[:, 0]) for i in (1, 2, 3)
)
chapter.keep("median_error", np.nanmedian(linear_errors), "%", digits=1)
chapter.keep("median_trap_error", np.nanmedian(trap_errors), "%", digits=1)
chapter.keep("median_error_without_multiplier", np.nanmedian(dropped_errors), "%", digits=1)

problem = condense(structure, shown, omega)
below = 1e3 * (structure.grid.r[0, 0] - structure.grid.r[0, : shown.layers + 1])
fig, (shape, miss) = plt.subplots(1, 2, figsize=(WIDTH, 3.1), width_ratios=[2, 3])
for gaps, look in [
    (harmonic_balance(problem)[2, ::2], {"color": BLUE, "lw": 3, "label": "nonlinear"}),
    (linear_approximation(problem)[2, ::2], {"color": RED, "ls": "--", "label": "linear"}),
    (
        Gaps(problem).load,
        {"color": GREEN, "ls": ":", "marker": "o", "label": "closed spring"},
    ),
]:
    shape.plot(np.r_[abs(gaps) / abs(gaps).max(), 0], below, **look)
shape.set(title="Shape of the opening", xlabel="gap / largest gap", ylabel="depth (mm)")
shape.invert_yaxis()
miss.semilogy(sweep_hz, dropped_errors, color=BLACK, lw=0.8, label=r"without $\lambda_1$")
miss.semilogy(sweep_hz, linear_errors, "--", color=RED)
miss.semilogy(sweep_hz, trap_errors, ":", color=GREEN, lw=2)
miss.axvline(frequency_hz, color=GREY, lw=0.8)
miss.set(title="Error of HOTr", xlabel="frequency (Hz)")
miss.set_ylabel("error (%)")
fig.legend(loc="outside upper right", ncols=4)
chapter.show(
    fig,
    "trap",
    alt="The true and the linear opening are widest at the mouth, while the closed spring's is widest "
    "further down. Its error in transmissibility is far larger over the whole range of frequency.",
    caption=f"(a) The second harmonic of the gaps at {frequency_hz:g} Hz. (b) What a wrong shape costs at "
    "each frequency. The error is taken over all six pairs of gauges.",
)
chapter.text(r"""
From 10 to 600 Hz the median error is {{median_error}} with the static opening,
{{median_error_without_multiplier}} without $\lambda_1$, and {{median_trap_error}} with the closed spring. The
trap is easy to fall into because its curves look right. Only a comparison with the nonlinear solution exposes
it.
""")


# %% [markdown]
# ## Try it
#
# Soften the closed spring. As it becomes softer than the crack, the beam sets the shape of the opening
# again, and the trap's pattern joins the other two. With no spring at all, it is equation (5). Then find a
# frequency at which one gauge reads no second harmonic.


# %% tags=["hide-input"]
def draw_routes(hz, stiffness):
    strains = second_harmonics(hz, stiffness)[:3]
    misses = 100 * error(hotr(strains[1:]), hotr(strains[0]))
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
library_strain = simulate(beam, frequency_hz, crack, method="linear").strain[2]
print(f"At g2 we found {polar(1e6 * predicted[1])} µm/m,", end=" ")
print(f"and the library {polar(1e6 * library_strain[1])}.")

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
# - A force across faces that are held shut moves nothing. The tension must first *open* the crack. Either
#   drop $\lambda_1$ and solve on the open crack, or open it statically and let that gap drive the sound beam.
# - HOTr depends on the shape of the opening, and not on its size. So it needs no $\epsilon$ and no load, it
#   stays accurate through resonances, and it says little about the depth.
# - For a small crack the amplitudes are a fair estimate away from resonances, and wrong beside them.
#
# ## Exercises
#
# **1.** Predict the *fourth* harmonic at the gauges with one more call of `glued`. What does the
# approximation say about the third?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The series of $\max(\cos\theta, 0)$ holds $-\tfrac{2}{15\pi}\cos 4\theta$, so use that in equation (7), at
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
# **2.** A crack 10 mm deep cuts one element, so it has one contact pair. Why does the trap vanish?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# With one pair, the shape $s$ in equation (8) is a single number, and it cancels too. Every route then gives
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

true_ratios = hotr(simulate(beam, frequency_hz, nick).strain[2])
miss = error(hotr(one.outputs @ motion), true_ratios)
print(f"With one pair, the closed spring is off by {miss:.2%}.")
