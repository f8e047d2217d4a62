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
# # The bilinear oscillator: why a breathing crack makes harmonics
#
# Shake a sound steel beam at one frequency and it answers at that frequency alone. Give it a small crack
# and it also answers at twice the frequency. **Where does that second harmonic come from, and why is it
# a better sign of a crack than the loss of stiffness?**
#
# One mass and two springs are enough to find out. You will learn
#
# - how a crack that opens and closes turns into a kink in a spring;
# - how to predict every harmonic from the motion of the *uncracked* system, with no iteration;
# - at which frequencies that prediction fails.

# %% tags=["parameters"]
epsilon = 0.01  # share of the stiffness lost while the crack is open
zeta = 0.01  # damping ratio
omega = 0.6  # forcing frequency over the natural frequency
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(epsilon=epsilon, between=(0.001, 0.3))
allow(zeta=zeta, between=(0.005, 0.2))
allow(omega=omega, between=(0.2, 1.5))

# %%
import numpy as np

from hotr_core.paper import Oscillator

oscillator = Oscillator(epsilon, zeta, omega)

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatSlider

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, GREY, LIGHT, RED, WIDTH

chapter = Chapter(
    output_dir,
    epsilon=epsilon,
    zeta=zeta,
    omega=omega,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)


def sketch_cantilever(ax, level, sag, label):
    """A clamped beam whose tip is bent down by `sag`, with a crack in its top face."""
    mouth = 0.2 * max(sag, 0)
    s = np.array([0, 0.4, 0.8 - mouth, 0.8, 0.8 + mouth, *np.linspace(1, 3, 20)])
    axis = level - sag * (s / 3) ** 2
    top = axis + np.where(np.arange(s.size) == 3, -0.03, 0.2)
    ax.fill([*s, *s[::-1]], [*top, *(axis - 0.2)[::-1]], fc=LIGHT, ec=BLACK, lw=1)
    ax.plot(s[2:5], top[2:5], color=RED, lw=2)
    ax.fill_between(
        [-0.2, 0], level - 0.45, level + 0.45, fc="none", ec=BLACK, hatch="////", lw=1
    )
    ax.text(0.2, level + 0.45, label)


def sketch_spring(ax, left, right, level, colour):
    x = [left, *np.linspace(left + 0.25, right - 0.25, 10), right]
    ax.plot(x, level + 0.11 * np.array([0, 0, *[1, -1] * 4, 0, 0]), color=colour, lw=1.3)


fig, (beam, model) = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
sketch_cantilever(beam, 2.0, 0.4, "$x>0$: open, softer")
sketch_cantilever(beam, 0.45, -0.4, "$x<0$: closed")
model.fill_between([-0.2, 0], 0.1, 2.5, fc="none", ec=BLACK, hatch="////", lw=1)
model.fill_between([1.8, 2.6], 0.2, 2.3, fc=LIGHT, ec=BLACK, lw=1)
sketch_spring(model, 0, 1.8, 2.05, BLACK)
sketch_spring(model, 0, 1.62, 1.25, RED)
model.plot([1.62, 1.62], [1.08, 1.42], color=RED, lw=2.5)
for x, y in [
    ([0, 0.65], [0.45, 0.45]),
    ([1.15, 0.65, 0.65, 1.15], [0.6, 0.6, 0.3, 0.3]),
    ([0.9, 0.9, 0.9, 1.8], [0.35, 0.55, 0.45, 0.45]),
]:
    model.plot(x, y, color=BLACK, lw=1.3)
for y in (0.8, 1.7):
    model.annotate("", (3.4, y), (2.6, y), arrowprops={"arrowstyle": "-|>", "color": BLACK})
for x, y, label in [
    (0.9, 2.25, r"$1-\epsilon$"),
    (0.9, 1.45, r"$\epsilon$, if $x<0$"),
    (0.9, 0.7, r"$2\zeta$"),
    (2.2, 1.15, "$m=1$"),
    (3.05, 1.85, "$x$"),
    (3.05, 0.95, r"$\cos\omega t$"),
]:
    model.text(x, y, label, ha="center")
for ax, title in (beam, "A crack breathes"), (model, "Its simplest model"):
    ax.set(title=title, xlim=(-0.3, 3.5), ylim=(-0.1, 2.8), aspect="equal")
    ax.axis("off")
chapter.show(
    fig,
    "schematic",
    alt="A cantilever with a crack in its top face, open when bent down and closed when bent up. Beside "
    "it, a mass on a spring and a damper, with a second spring that touches it only when pushed.",
    caption="(a) Bent one way, the crack opens and the beam is softer. Bent the other way, the faces press "
    "together and the beam is as stiff as a sound one. (b) In the model, the orange spring is the contact.",
)


# %% [markdown]
# ## A spring with a kink
#
# [Figure 1](#figure-schematic) reduces a cracked cantilever to one mass. Such piecewise-linear
# oscillators were studied by [Shaw and Holmes (1983)](../book/bibliography.md#shaw1983), and
# [Ganguly (2023)](../book/bibliography.md#ganguly2023) reviews other ways to model a breathing crack.
#
# Let $x$ be the deflection of the tip, and scale time and force so that the sound beam has unit mass and
# unit stiffness. Every quantity in this chapter is then a pure number. While $x<0$ the crack is closed
# and the spring force is $x$. While $x>0$ it is open, and the force is only $(1-\epsilon)x$. Move the
# missing part to the right-hand side:
#
# $$
# \underbrace{\ddot x + 2\zeta\dot x + x}_{\text{the sound beam}}
# = \cos\omega t + \underbrace{\epsilon \max(x, 0)}_{\text{the crack}} . \tag{1}
# $$
#
# Read equation (1) as *a sound beam with one extra force*. That force copies the motion during one half of
# each cycle and is zero during the other. The whole book rests on this reading.
#
# Once the start-up has died away, the motion repeats with the force. It is then a sum of **harmonics**,
#
# $$
# x(t) = \operatorname{Re} \sum_{p \ge 0} X_p \, e^{ip\omega t},
# $$
#
# where $X_0$ is the mean and $|X_p|$ is the amplitude at $p$ times the forcing frequency. The sound
# beam has only a first harmonic, $X_\text{sound} = 1/D(\omega)$, where $D$ is its dynamic stiffness at
# any frequency $\Omega$:
#
# $$
# D(\Omega) = 1 - \Omega^2 + 2i\zeta\Omega .
# $$


# %%
def D(frequency):
    return 1 - frequency**2 + 2j * zeta * frequency


X_sound = 1 / D(omega)
print(f"The sound beam swings with an amplitude of {abs(X_sound):.4f}.")

# %% [markdown]
# ## What the crack does to the spectrum
#
# First look, then explain. The library finds the steady state by harmonic balance, the method of
# [a later chapter](03_harmonic_balance.ipynb), and returns $X_0, X_1, X_2, \dots$

# %%
X = oscillator.by_harmonic_balance(harmonics=20, samples=4096)

for p in range(5):
    print(f"|X_{p}| = {abs(X[p]):.6f}")

# %% tags=["hide-input"]
chapter.keep("sound_first_harmonic", abs(X_sound), digits=6)
chapter.keep("first_harmonic", abs(X[1]), digits=6)
chapter.keep("second_harmonic", abs(X[2]))
chapter.keep("first_harmonic_change", 100 * (abs(X[1] / X_sound) - 1), "%", digits=2)

phase = np.linspace(0, 4 * np.pi, 400)


def draw_response(epsilon, omega=omega, reach=None):
    """Two cycles of the motion and its spectrum, with and without the crack."""
    X = Oscillator(epsilon, zeta, omega).by_harmonic_balance()
    sound = 1 / D(omega)
    fig, (motion, spectrum) = plt.subplots(1, 2, figsize=(WIDTH, 3))
    cycles, p = phase / (2 * np.pi), np.arange(X.size)
    motion.plot(cycles, (sound * np.exp(1j * phase)).real, color=BLUE, lw=3, label="sound")
    motion.plot(
        cycles, (np.exp(1j * np.outer(phase, p)) @ X).real, "--", color=RED, label="cracked"
    )
    motion.set(title="Motion", xlabel="time (forcing periods)", ylabel="$x$", ylim=reach)
    spectrum.bar(0.82, abs(sound), 0.36, color=BLUE)
    spectrum.bar(p[:7] + 0.18 * (p[:7] == 1), abs(X[:7]), 0.36, color=RED)
    spectrum.set(
        title="Spectrum", xlabel=r"harmonic $p$ (frequency / $\omega$)", ylabel="$|X_p|$"
    )
    spectrum.set(
        ylim=(1e-6, 1e2), yscale="log", xticks=p[:7], yticks=[1e-6, 1e-4, 1e-2, 1, 1e2]
    )
    spectrum.minorticks_off()
    fig.legend(loc="outside upper right", ncols=2)
    return fig


chapter.show(
    draw_response(epsilon),
    "spectrum",
    alt="The motion over two periods and its spectrum. The sound oscillator has one spectral line. The "
    "cracked one also has a mean and higher harmonics.",
    caption=rf"The steady state at $\epsilon={epsilon:g}$, $\zeta={zeta:g}$ and $\omega={omega:g}$. "
    "The spectrum's scale is logarithmic. The sound oscillator has nothing outside its one line.",
)

# %% tags=["hide-input"]
chapter.text(r"""
In [Figure 2](#figure-spectrum) the crack changes the first harmonic by {{first_harmonic_change}}.
[The paper](../book/bibliography.md#naghizadeh2025) calls it unchanged, and for a small crack that is fair
in practice: you could not tell such a change from a slightly different load. The second harmonic goes from
*exactly zero* to {{second_harmonic}}, and no change of load can do that to a linear
structure. It is a good sign of a crack because there is nothing to subtract, not because it is large.
""")

# %% [markdown]
# Drag the slider of [Figure 3](#figure-growing_crack) to deepen the crack. The spectrum gives it away long
# before the motion does.

# %% tags=["hide-input"]
depths = [0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.3]
peak = max(
    abs(Oscillator(depth, zeta, omega).by_harmonic_balance()).sum()
    for depth in [*depths, epsilon]
)
chapter.slider(
    lambda depth: draw_response(depth, reach=(-1.05 * peak, 1.05 * peak)),
    depths,
    "growing_crack",
    at=epsilon,
    label=r"Lost stiffness $\epsilon$",
    alt="The motion and its spectrum as the crack grows.",
    caption=r"While the crack is small, tripling $\epsilon$ triples the even harmonics, but multiplies the "
    "third and the fifth by nine.",
)

# %% [markdown]
# ## Where the harmonics come from
#
# A small crack hardly changes the motion. So, to find the crack's force, use the motion of the *sound*
# beam, $x \approx |X_\text{sound}|\cos\theta$ with $\theta = \omega t + \arg X_\text{sound}$. The force is
# then a cosine with its negative half cut off, and that shape has a well-known Fourier series:
#
# $$
# \begin{aligned}
# \max(\cos\theta, 0) = {} & \frac{1}{\pi} + \frac{1}{2}\cos\theta \\
# & + \frac{2}{3\pi}\cos 2\theta \\
# & - \frac{2}{15\pi}\cos 4\theta + \dots
# \end{aligned} \tag{2}
# $$

# %% tags=["hide-input"]
theta = np.linspace(-np.pi, 3 * np.pi, 401)
terms = [1 / np.pi + np.cos(theta) / 2, 2 / (3 * np.pi) * np.cos(2 * theta)]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.6), sharey=True)
for ax, series, title in zip(
    axes,
    np.cumsum(terms, axis=0),
    ["Mean and first harmonic", "With the second harmonic"],
    strict=True,
):
    ax.fill_between(
        theta / (2 * np.pi), np.maximum(np.cos(theta), 0), fc=LIGHT, ec=GREY, label="force"
    )
    ax.plot(theta / (2 * np.pi), series, color=RED, label="series")
    ax.set(title=title, xlabel=r"$\theta/2\pi$ (periods)")
axes[0].set_ylabel(r"crack force / $\epsilon|X_\mathrm{sound}|$")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "rectified_force",
    alt="A cosine with its negative half removed. A mean and a first harmonic fit it poorly; adding the "
    "second harmonic fits it closely.",
    caption="No single cosine can stay flat for half a cycle. The second harmonic supplies most of what "
    "is missing.",
)

# %% [markdown]
# Each term of equation (2) drives the sound beam at its own frequency, and the sound beam is linear. So
# divide each term by $D$ at that frequency. For the second harmonic,
#
# $$
# X_2 \approx \epsilon \; \frac{2}{3\pi}\,|X_\text{sound}|\,e^{2i\arg X_\text{sound}} \;
# \frac{1}{D(2\omega)} . \tag{3}
# $$
#
# The three factors are the size of the crack, the load on it, and the structure's response at $2\omega$.
# In NumPy, an FFT does the series for us:

# %%
samples = 1024
p = np.arange(5)
turns = np.exp(2j * np.pi * np.arange(samples) / samples)  # one period
sound_motion = (X_sound * turns).real
crack_force = epsilon * np.maximum(sound_motion, 0)

F = np.fft.rfft(crack_force)[p] / samples * np.where(p == 0, 1, 2)  # its harmonics
estimate = (F + (p == 1)) / D(p * omega)  # the load cos ωt adds 1 to harmonic 1
print(f"Estimate of |X_2|: {abs(estimate[2]):.6f}")

# %% tags=["hide-input"]
chapter.keep("second_harmonic_estimate", abs(estimate[2]))
chapter.text(r"""
That gives {{second_harmonic_estimate}} where the nonlinear solution has
{{second_harmonic}}, and it took only linear solves. [The perturbation
chapter](04_perturbation.ipynb) does the same for a finite-element model.
""")

# %% [markdown]
# Equation (2) has no $\cos 3\theta$, so the estimate has no third harmonic. The true one comes from a
# second round, in which the harmonics that the crack has made pass through the crack again. It is of
# order $\epsilon^2$, which is why the slider showed it growing faster.
#
# ## Where the estimate fails
#
# We assumed that the crack hardly changes the motion. Sweep the forcing frequency to see where it does.

# %%
frequencies = np.linspace(0.2, 1.3, 221)
exact = np.array(
    [Oscillator(epsilon, zeta, w).by_harmonic_balance()[2] for w in frequencies]
)
linear = epsilon * 2 / (3 * np.pi) / abs(D(frequencies) * D(2 * frequencies))  # eq. (3)

# %% tags=["hide-input"]
fig, (size, miss) = plt.subplots(
    2, 1, figsize=(WIDTH, 4.4), sharex=True, height_ratios=[3, 2]
)
size.plot(frequencies, abs(exact), color=BLUE, lw=3, label="nonlinear")
size.plot(frequencies, linear, "--", color=RED, label="estimate")
size.set(title="Second harmonic", ylabel="$|X_2|$", yscale="log" if epsilon else "linear")
size.legend(loc="upper left")
miss.plot(
    frequencies, 100 * (linear - abs(exact)) / np.maximum(abs(exact), 1e-300), color=BLACK
)
miss.set_title("Error of the estimate")
miss.set(xlabel=r"forcing frequency $\omega$ / natural frequency", ylabel="error (%)")
chapter.show(
    fig,
    "second_harmonic_against_frequency",
    alt="The second harmonic against the forcing frequency, with peaks at one half and at one. The error "
    "of the estimate is small except beside those peaks.",
    caption="The second harmonic peaks twice, and the estimate is at its worst beside both peaks.",
)

# %% [markdown]
# The two peaks of [Figure 5](#figure-second_harmonic_against_frequency) are the two $D$ in equation (3).
# Near $\omega = 1$ the beam resonates, so the load on the crack is large. Near $\omega = 1/2$ it is the
# crack's own force, at $2\omega$, that meets the resonance. This **superharmonic resonance** does not
# exist in a sound beam.
#
# The estimate puts both peaks a little too high in frequency, because it uses the sound beam's
# resonance. The cracked beam spends half a swing at frequency 1 and half a swing at $\sqrt{1-\epsilon}$.
# Adding the two half-periods gives its natural frequency,
#
# $$
# \omega_b = \frac{2\sqrt{1-\epsilon}}{1+\sqrt{1-\epsilon}} \approx 1 - \frac{\epsilon}{4} .
# $$
#
# On the steep flank of a lightly damped peak, even that small shift changes the amplitude a great deal.
#
# ## Try it
#
# Set $\omega$ to 0.5 and deepen the crack. Then find a frequency at which the *fourth* harmonic resonates.

# %% tags=["hide-input"]
chapter.live(
    draw_response,
    alt="Two cycles of the motion and its spectrum, with and without the crack.",
    caption="The steady state for your crack and frequency.",
    epsilon=FloatSlider(epsilon, min=0, max=0.3, step=0.01, description="lost stiffness"),
    omega=FloatSlider(omega, min=0.2, max=1.3, step=0.01, description="frequency ω"),
)

# %% [markdown]
# ## Check
#
# Here is a second way to the steady state that takes only a first guess from the library.
# Integrate the equation over one period with SciPy, and adjust the starting state until the motion ends
# where it began. This is called *shooting*.

# %%
from scipy.integrate import solve_ivp
from scipy.optimize import root

times = np.linspace(0, 2 * np.pi / omega, samples + 1)


def rates(t, state):
    x, v = state
    return v, np.cos(omega * t) + epsilon * max(x, 0) - 2 * zeta * v - x


def one_period(start):
    return solve_ivp(
        rates, times[[0, -1]], start, "DOP853", times, rtol=1e-12, atol=1e-12
    ).y


guess = [X.real.sum(), -omega * np.arange(X.size) @ X.imag]
start = root(lambda state: one_period(state)[:, -1] - state, guess).x
shooting = np.fft.rfft(one_period(start)[0, :-1])[p] / samples * np.where(p == 0, 1, 2)
difference = abs(X[p] - shooting).max() / abs(X[1])

# %% tags=["hide-input"]
chapter.check(
    "difference_from_shooting",
    difference,
    below=1e-5,
    what="harmonics 0 to 4 by harmonic balance against shooting, as a share of $|X_1|$",
)
stepped = oscillator.by_time_integration()
chapter.table(
    {
        "$p$": p,
        "harmonic balance": abs(X[p]),
        "shooting": abs(shooting),
        "time steps": abs(stepped[p]),
        "estimate": np.where(p == 3, 0, abs(estimate)),
    },
    "harmonics",
    caption="The amplitudes $|X_p|$ by three nonlinear methods and by the linear estimate. “Time steps” "
    "is the library's integrator, run until the motion repeats.",
)

# %% [markdown]
# ## What to remember
#
# - A breathing crack acts on the sound structure as an extra force: the motion with one half cut off.
# - That force holds a mean and even harmonics, all in proportion to $\epsilon$. A sound linear structure
#   has none of them. Any other nonlinearity, in a bearing or an amplifier, can make them too.
# - For a small crack, the second harmonic follows from two linear solves, one at $\omega$ and one at
#   $2\omega$. Beside a resonance of either, use the nonlinear solution.
#
# One mass can tell us that there is a crack, but not where. For that we need
# [a structure with a shape](02_cracked_beam.ipynb).
#
# ## Exercises
#
# **1.** Double the load. What happens to the ratio $|X_2/X_1|$? What would happen if the nonlinearity were
# a smooth $\epsilon x^2$?
#
# <details>
# <summary>Solution</summary>
#
# Nothing. Since $\max(2x, 0) = 2\max(x, 0)$, twice a solution solves the equation with twice the load, so
# every harmonic doubles. With $\epsilon x^2$ the second harmonic would grow fourfold and the ratio would
# double. The kink's indifference to scale is what lets us find a crack without knowing the load.
#
# </details>
#
# **2.** Estimate the relative change of $|X_1|$ from the Fourier series. At which forcing frequencies does
# a crack make the first harmonic *smaller*?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The term $\tfrac12\cos\theta$ of equation (2) adds the force $\epsilon X_\text{sound}/2$, so
# $X_1 \approx X_\text{sound}\,(1 + \epsilon/2D)$, and the relative change is
# $\tfrac{\epsilon}{2}\operatorname{Re}\,[1/D(\omega)]$. It is negative for $\omega > 1$: softening moves the
# resonance down, away from the force.
#
# </details>

# %% tags=["solution"]
predicted = epsilon / 2 * (1 / D(omega)).real
print(f"predicted: {predicted:+.3%}, nonlinear: {abs(X[1] / X_sound) - 1:+.3%}")

above = Oscillator(epsilon, zeta, 1.2).by_harmonic_balance()
print(f"at ω = 1.2, nonlinear: {abs(above[1] * D(1.2)) - 1:+.3%}")
