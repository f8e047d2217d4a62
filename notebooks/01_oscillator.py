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
# [The paper](../book/bibliography.md#naghizadeh2025) that this book follows goes one step further. It
# divides the second harmonic at one sensor by that at another, and calls the ratio **higher-order
# transmissibility**, or **HOTr**. The ratio does not depend on the load, and it tells where the crack is.
# Chapters 01 to 10 rebuild that method step by step, and the first step is the harmonic itself.
#
# One mass and two springs are enough for that. You will learn
#
# - how a crack that opens and closes turns into a kink in a spring;
# - how to predict every harmonic from the motion of the *uncracked* system, with no iteration;
# - at which frequencies that prediction fails;
# - how a deep crack can make the motion unstable.

# %% tags=["parameters"]
epsilon = 0.01  # share of the stiffness lost while the crack is open
zeta = 0.01  # damping ratio
omega = 0.6  # forcing frequency over the natural frequency
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(epsilon=epsilon, between=(0, 0.3))
allow(zeta=zeta, between=(0.002, 0.2))
allow(omega=omega, between=(0.1, 2.5))

# %%
import numpy as np

from hotr_book import Oscillator
from hotr_core.response import integrate, steady_state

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
    "together and the beam is as stiff as a sound one. (b) In the model, the orange spring is the contact. "
    "Compare the paper's Fig. 1.",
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
# Once the start-up has died away, the motion normally repeats with the force. (We will meet an exception.)
# It is then a sum of **harmonics**,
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
#
# A harmonic is a complex number, with a size and a phase. We always compare both, because a wrong sign of the
# damping would leave the size unchanged.


# %%
def D(frequency):
    return 1 - frequency**2 + 2j * zeta * frequency


def polar(z):
    return f"{abs(z):.6f} at {np.angle(z, deg=True):.2f}°"


X_sound = 1 / D(omega)
stepped_sound = Oscillator(0, zeta, omega).by_time_integration()[1]
print(f"The sound beam, by 1/D:   {polar(X_sound)}")
print(f"By stepping through time: {polar(stepped_sound)}")

# %% [markdown]
# ## What the crack does to the spectrum
#
# First look, then explain. The library finds the repeating motion by harmonic balance, the method of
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


def is_stable(oscillator):
    motion = steady_state(
        oscillator.system(), oscillator.omega, steps=128, require_stable=False
    )
    return motion.multiplier < 1


def draw_response(epsilon, omega=omega, reach=None):
    """Two cycles of the motion and its spectrum, with and without the crack."""
    cracked, sound = Oscillator(epsilon, zeta, omega), 1 / D(omega)
    cycles = np.arange(129) / 64
    if stable := is_stable(cracked):
        lines, sizes = np.arange(11), cracked.by_harmonic_balance()
        x = (np.exp(2j * np.pi * np.outer(cycles, lines)) @ sizes).real
    else:  # show the motion that takes the place of the unstable one
        x = integrate(cracked.system(), omega, 200, steps=64).readings[-129:, 0]
        lines = np.arange(13) / 2
        sizes = np.fft.rfft(x[1:])[:13] / np.where(lines == 0, 128, 64)
    fig, (motion, spectrum) = plt.subplots(1, 2, figsize=(WIDTH, 3))
    sound_x = (sound * np.exp(2j * np.pi * cycles)).real
    motion.plot(cycles, sound_x, color=BLUE, lw=3, label="sound")
    motion.plot(cycles, x, "--", color=RED, label="cracked")
    motion.set_title("Motion" if stable else "Motion: not the load's period")
    motion.set(xlabel="time (forcing periods)", ylabel="$x$", ylim=reach)
    lines, sizes, width = lines[lines < 7], abs(sizes[lines < 7]), 0.36 if stable else 0.24
    spectrum.bar(1 - width / 2, abs(sound), width, color=BLUE)
    spectrum.bar(lines + width / 2 * (lines == 1), sizes, width, color=RED)
    spectrum.set(
        title="Spectrum", xlabel=r"harmonic $p$ (frequency / $\omega$)", ylabel="$|X_p|$"
    )
    spectrum.set(yscale="log", xticks=range(7), yticks=[1e-6, 1e-4, 1e-2, 1, 1e2])
    spectrum.set_ylim(1e-6, max(1e2, 2 * abs(sound), 2 * sizes.max()))
    spectrum.minorticks_off()
    fig.legend(loc="outside upper right", ncols=2)
    return fig


chapter.show(
    draw_response(epsilon),
    "spectrum",
    alt="The motion over two periods and its spectrum. The sound oscillator has one spectral line. The "
    "cracked one also has a mean and higher harmonics.",
    caption=rf"The steady state at $\epsilon={epsilon:g}$, $\zeta={zeta:g}$ and $\omega={omega:g}$. "
    "The spectrum's scale is logarithmic. The sound oscillator has nothing outside its one line. Compare "
    "the paper's Fig. 2.",
)

# %% tags=["hide-input"]
if epsilon == 0:
    chapter.text(r"""
    With $\epsilon = 0$ there is no crack, so the two motions of [Figure 2](#figure-spectrum) are the same.
    There is a first harmonic and nothing else. The slider below adds a crack.
    """)
else:
    chapter.text(r"""
    The crack changes the first harmonic by {{first_harmonic_change}}. The paper calls it unchanged, and for a
    small crack that is fair in practice: you could not tell such a change from a different load. The second
    harmonic goes from *exactly zero* to {{second_harmonic}}, and no change of load can do that to a linear
    structure ([Figure 2](#figure-spectrum)). It is a good sign of a crack because there is nothing to
    subtract, not because it is large.
    """)
if not is_stable(oscillator):
    chapter.text(r"""
    **At your parameters, the motion that repeats with the load is unstable.** The numbers of this chapter
    describe that motion, but the oscillator would not stay in it. [Figure 2](#figure-spectrum) shows what it
    does instead, with lines between the harmonics. The section on deep cracks below explains why.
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
    lambda depth: draw_response(depth, reach=(-1.5 * peak, 1.5 * peak)),
    depths,
    "growing_crack",
    at=epsilon,
    label=r"Lost stiffness $\epsilon$",
    alt="The motion and its spectrum as the crack grows.",
    caption=r"While the crack is small, tripling $\epsilon$ triples the even harmonics, but multiplies the "
    "third and the fifth by nine. If a frame has lines *between* the harmonics, its crack has made the "
    "motion unstable, as explained below.",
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
# Here is equation (3), and beside it the same idea with an FFT in place of the series.


# %%
def second_harmonic(epsilon, omega):
    sound = 1 / D(omega)
    force = epsilon * 2 / (3 * np.pi) * abs(sound) * np.exp(2j * np.angle(sound))
    return force / D(2 * omega)  # equation (3)


def harmonics_of(signal):
    """X_0 to X_4 from equally spaced samples of one period."""
    return np.fft.rfft(signal)[p] / len(signal) * np.where(p == 0, 1, 2)


samples, p = 1024, np.arange(5)
turns = np.exp(2j * np.pi * np.arange(samples) / samples)  # e^{iωt} over one period
sound_motion = (X_sound * turns).real
F = harmonics_of(epsilon * np.maximum(sound_motion, 0))  # the crack's force
estimate = (F + (p == 1)) / D(p * omega)  # the load cos ωt adds 1 to harmonic 1

print(f"X_2 by equation (3): {polar(second_harmonic(epsilon, omega))}")
print(f"X_2 by the FFT:      {polar(estimate[2])}")
print(f"X_2, nonlinear:      {polar(X[2])}")
print(f"X_1 by the FFT:      {polar(estimate[1])}, and nonlinear {polar(X[1])}")

# %% tags=["hide-input"]
chapter.keep("second_harmonic_estimate", abs(estimate[2]))
chapter.check(
    "equation_3_against_fft",
    round(abs(second_harmonic(epsilon, omega) - estimate[2]) / (abs(estimate[2]) or 1), 6),
    below=1e-4,
    what="equation (3) against the FFT of the cut-off cosine, in size and phase, as a share",
)
chapter.text(r"""
Two linear solves give {{second_harmonic_estimate}}, where the nonlinear solution has {{second_harmonic}}.
The smaller the crack, the closer the two are. [The perturbation chapter](04_perturbation.ipynb) does the same
for a finite-element model.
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
loss = epsilon or 0.01  # if you chose no crack, sweep the paper's
frequencies = np.linspace(0.2, 1.3, 221)
exact = np.array([Oscillator(loss, zeta, w).by_harmonic_balance()[2] for w in frequencies])
linear = second_harmonic(loss, frequencies)

miss = abs(linear / exact - 1)
print(f"In size and phase together, the median error is {np.median(miss):.2%}.")
print(f"The worst is {miss.max():.0%}, at ω = {frequencies[miss.argmax()]:.3f}.")

# %% tags=["hide-input"]
fig, (size, errors) = plt.subplots(
    2, 1, figsize=(WIDTH, 4.4), sharex=True, height_ratios=[3, 2]
)
size.plot(frequencies, abs(exact), color=BLUE, lw=3, label="nonlinear")
size.plot(frequencies, abs(linear), "--", color=RED, label="estimate")
size.set(title="Second harmonic", ylabel="$|X_2|$", yscale="log")
size.legend(loc="upper right")
errors.plot(frequencies, 100 * (abs(linear / exact) - 1), color=BLACK, label="error")
errors.set_title("Error of the estimate's size")
errors.set(xlabel=r"forcing frequency $\omega$ / natural frequency", ylabel="error (%)")
chapter.show(
    fig,
    "second_harmonic_against_frequency",
    alt="The second harmonic against the forcing frequency, with peaks at one half and at one. The error "
    "of the estimate is small except beside those peaks.",
    caption=rf"The second harmonic at $\epsilon={loss:g}$. With light damping it peaks twice, and the "
    "estimate is at its worst beside the peaks.",
)

# %% [markdown]
# The two peaks of [Figure 5](#figure-second_harmonic_against_frequency) are the two $D$ in equation (3).
# Near $\omega = 1$ the beam resonates, so the load on the crack is large. Near $\omega = 1/2$ it is the
# crack's own force, at $2\omega$, that meets the resonance. This **superharmonic resonance** does not
# exist in a sound beam. Heavy damping flattens both peaks.
#
# The estimate puts both peaks too high in frequency, because it uses the sound beam's
# resonance. The cracked beam spends half a swing at frequency 1 and half a swing at $\sqrt{1-\epsilon}$.
# Adding the two half-periods gives its natural frequency,
#
# $$
# \omega_b = \frac{2\sqrt{1-\epsilon}}{1+\sqrt{1-\epsilon}} \approx 1 - \frac{\epsilon}{4} . \tag{4}
# $$
#
# On the steep flank of a lightly damped peak, even a small shift changes the amplitude a great deal. To test
# equation (4), let the oscillator swing freely, with no load and no damping, and time one swing.

# %%
from scipy.integrate import solve_ivp

PRECISE = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-12}


def breathing_frequency(epsilon):
    return 2 * np.sqrt(1 - epsilon) / (1 + np.sqrt(1 - epsilon))  # equation (4)


def free_swing(t, state):
    x, v = state
    return v, epsilon * max(x, 0) - x


swing = solve_ivp(free_swing, (0, 10), [-1, 0], events=lambda t, state: state[0], **PRECISE)
first, _, third = swing.t_events[0][:3]  # the times at which x passes through zero
print(f"Equation (4) gives {breathing_frequency(epsilon):.6f},", end=" ")
print(f"and the timed swing {2 * np.pi / (third - first):.6f}.")

# %% [markdown]
# ## A deep crack: the motion loses its stability
#
# So far we have taken for granted that the motion repeats with the load. Harmonic balance finds such a motion
# even if the oscillator would never stay in it, much as statics finds that a pencil can stand on its tip.
# Keep the paper's damping and frequency, deepen its crack to $\epsilon = 0.3$, and test the motion.
#
# The test is a nudge. Let $P$ carry the state $(x, \dot x)$ through one period of equation (1). A repeating
# motion starts from a state $s$ with $P(s) = s$. A small nudge $e$ to that state comes back changed:
#
# $$
# P(s + e) \approx s + \Phi\, e, \qquad \Phi = \frac{\partial P}{\partial s} . \tag{5}
# $$
#
# Every period multiplies the nudge by the matrix $\Phi$ once more. Its eigenvalues are called the **Floquet
# multipliers**. If one of them is larger than 1 in size, the nudge grows, and the motion is unstable.

# %%


def one_period(case, start):
    """(x, v) at equally spaced times of one period. The last column is P(start)."""

    def rates(t, state):  # equation (1)
        x, v = state
        return v, np.cos(case.omega * t) + case.epsilon * max(x, 0) - 2 * case.zeta * v - x

    times = np.linspace(0, 2 * np.pi / case.omega, samples + 1)
    return solve_ivp(rates, times[[0, -1]], start, t_eval=times, **PRECISE).y


def start_of(case):
    """(x, v) at t = 0 in the motion that harmonic balance finds."""
    X = case.by_harmonic_balance(harmonics=20)
    return np.array([X.sum().real, (1j * case.omega * np.arange(21) @ X).real])


def multiplier(case, nudge=1e-5):
    s = start_of(case)
    changes = [one_period(case, s + e) - one_period(case, s - e) for e in nudge * np.eye(2)]
    Phi = np.column_stack([change[:, -1] for change in changes]) / (2 * nudge)  # eq. (5)
    return max(np.linalg.eigvals(Phi), key=abs)


shallow, deep = Oscillator(0.01, 0.01, 0.6), Oscillator(0.3, 0.01, 0.6)
for case in shallow, deep:
    mu = multiplier(case)
    library = steady_state(case.system(), case.omega, require_stable=False).multiplier
    s = start_of(case)
    print(
        f"ε = {case.epsilon}: s is {s.round(3)}, and P(s) is {one_period(case, s)[:, -1].round(3)}."
    )
    print(f"  The largest multiplier has the size {abs(mu):.3f}", end=" ")
    print(f"and the real part {mu.real:.3f}. The library gives the size {library:.3f}.")

# %% [markdown]
# The deep crack's multiplier is below −1. So a nudge grows, and it also changes its sign in each period: it
# needs *two* periods to come back to the same side. Start from rest, and see where that leads.

# %%
x = integrate(deep.system(), deep.omega, periods=120, steps=256).readings[1:, 0]
last_two = x[-512:]  # periods, so that the lines of their spectrum are ω/2 apart
lines = abs(np.fft.rfft(last_two)) / 256
print(
    f"The line at 1.5 ω has the amplitude {lines[3]:.2f}, and that at 2 ω {lines[4]:.2f}."
)
print(f"The cracked oscillator swings freely at {breathing_frequency(0.3) / 0.6:.2f} ω.")

# %% tags=["hide-input"]
chapter.keep("deep_multiplier", abs(mu))
chapter.keep("deep_line_over_second_harmonic", lines[3] / lines[4], digits=2)
balanced, cycles = deep.by_harmonic_balance(), np.arange(1, 1025) / 256
unstable = (np.exp(2j * np.pi * np.outer(cycles, range(11))) @ balanced).real
fig, (motion, spectrum) = plt.subplots(1, 2, figsize=(WIDTH, 3), width_ratios=[3, 2])
motion.plot(116 + cycles, unstable, color=GREY, lw=3, label="harmonic balance (unstable)")
motion.plot(116 + cycles, x[-1024:], color=RED, label="what the oscillator does")
motion.set(title="Motion", xlabel="time (forcing periods)", ylabel="$x$")
motion.set_xticks(range(116, 121))
spectrum.bar(np.arange(1, 4) - 0.1, abs(balanced[1:4]), 0.2, color=GREY)
orders = np.arange(1, 8) / 2
spectrum.bar(orders + 0.1 * (orders % 1 == 0), lines[1:8], 0.2, color=RED, log=True)
spectrum.set(title="Spectrum", xlabel=r"frequency / $\omega$", ylabel="amplitude")
spectrum.minorticks_off()
fig.legend(loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "lost_stability",
    alt="Four periods of the motion with a deep crack. Harmonic balance repeats in every period, but the "
    "true motion only in every second one. Its spectrum has further lines halfway between the harmonics.",
    caption=r"A deep crack, with $\epsilon=0.3$, $\zeta=0.01$ and $\omega=0.6$, long after the start.",
)
chapter.check(
    "multiplier_against_library",
    round(abs(mu) - library, 4),
    below=1e-3,
    what="the deep crack's multiplier by equation (5) against the library's",
)
chapter.text(r"""
A nudge grows {{deep_multiplier}} times in each period, until the motion has become that of
[Figure 6](#figure-lost_stability), which repeats only every second period. This is **period doubling**. Its
new line at $1.5\,\omega$ is {{deep_line_over_second_harmonic}} times as large as the second harmonic.
""")

# %% [markdown]
# Why at $1.5\,\omega$? The load opens and shuts the crack, so it changes the stiffness rhythmically. That
# pumps a free swing whose frequency is near $\omega/2$, $3\omega/2$, $5\omega/2$ and so on, the way a child
# pumps a playground swing. The deep crack has brought $\omega_b$ down to about $3\omega/2$. A shallow crack
# pumps too weakly to overcome the damping. [The chapter on harmonic balance](03_harmonic_balance.ipynb) maps
# such bands of frequency for a beam. Inside one, the nonlinear curve of
# [Figure 5](#figure-second_harmonic_against_frequency) is not what you would measure.
#
# ## Try it
#
# Set $\omega$ to 0.5 and deepen the crack. Then find a frequency at which the *fourth* harmonic resonates.
# Last, with the deepest crack, find the band near $\omega = 0.6$ in which the period doubles.

# %% tags=["hide-input"]
chapter.live(
    draw_response,
    alt="Two cycles of the motion and its spectrum, with and without the crack.",
    caption="The steady state for your crack and frequency.",
    epsilon=FloatSlider(epsilon, min=0, max=0.3, step=0.01, description="lost stiffness"),
    omega=FloatSlider(omega, min=0.1, max=2.5, step=0.01, description="frequency ω"),
)

# %% [markdown]
# ## Check
#
# Here is a second way to the repeating motion, which takes only a first guess from the library. Adjust the
# starting state until one period ends where it began, $P(s) = s$. This is called *shooting*.

# %%
from scipy.optimize import root

start = root(lambda s: one_period(oscillator, s)[:, -1] - s, start_of(oscillator)).x
shooting = harmonics_of(one_period(oscillator, start)[0, :-1])
difference = abs(X[p] - shooting).max() / abs(X[1])
print(f"X_1 by shooting: {polar(shooting[1])}, and by harmonic balance {polar(X[1])}")

# %% tags=["hide-input"]
chapter.check(
    "difference_from_shooting",
    difference,
    below=1e-5,
    what="harmonics 0 to 4 by harmonic balance against shooting, as a share of $|X_1|$",
)
in_steps = steady_state(oscillator.system(), omega, steps=4096, require_stable=False)
stepped = in_steps.harmonics()[:, 0]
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
    "is shooting with the library's own integrator.",
)

# %% [markdown]
# ## What to remember
#
# - A breathing crack acts on the sound structure as an extra force: the motion with one half cut off.
# - That force holds a mean and even harmonics, all in proportion to $\epsilon$. A sound linear structure
#   has none of them. Any other nonlinearity, in a bearing or an amplifier, can make them too.
# - For a small crack, the second harmonic follows from two linear solves, one at $\omega$ and one at
#   $2\omega$. Beside a resonance of either, use the nonlinear solution.
# - With a deep crack and little damping, the repeating motion can be unstable. Its multipliers tell you.
#
# One mass can tell us that there is a crack, but not where. HOTr needs two sensors, and so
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
# double. Because a kink behaves the same at every scale, we can find a crack without knowing the load.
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
print(f"predicted: {predicted:+z.3%}, nonlinear: {abs(X[1] / X_sound) - 1:+z.3%}")

above = Oscillator(epsilon, zeta, 1.2).by_harmonic_balance()
print(f"at ω = 1.2, nonlinear: {abs(above[1] * D(1.2)) - 1:+z.3%}")
