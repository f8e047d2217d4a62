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
# # Identification in 2D: from four noisy signals to a crack
#
# So far we have placed a crack and computed the gauges. Now turn it round. **Given only a noisy recording,
# under an unknown load, where is the crack, and how often is the answer right?**
#
# You will learn
#
# - how the paper's "measurements" are simulated, one time step after another;
# - how to pull a harmonic out of noise that is larger than it;
# - the estimator of [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025), "the paper": an
#   objective $J$ that compares higher-order transmissibilities (HOTr), searched by a genetic algorithm;
# - a second estimator, which weighs each gauge by its noise;
# - how to run a Monte Carlo study, and why its success rate means nothing without the length of the record;
# - where HOTr is the safer of the two: when the crack does not open exactly at zero load.

# %% tags=["parameters"]
noise_percent = 1.0  # noise of the worked example, as a share of each gauge's RMS strain
samples = 6400  # length of each record, at 64 samples a period
runs = 1000  # noisy records for each Monte Carlo case
seed = 0  # of all random draws
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(noise_percent=noise_percent, between=(0.1, 10))
allow(samples=samples, between=(1000, 64_000), step=1)
allow(runs=runs, between=(20, 5000), step=1)
allow(seed=seed, between=(0, 2_147_483_647), step=1)

# %% [markdown]
# We follow the paper's worked example, the crack of [Figure 1](#figure-beam), with the load at 128 Hz. A
# `Study` holds two things: the "measured" harmonics of some chosen cracks, and tables of what every
# candidate crack would give. As in the paper, the "measurements" come from time integration and the tables
# from other solvers. Both use the same mesh, though, and the crack lies on it. Reality is
# harder, so take every rate here as a best case.

# %%
import numpy as np

from hotr_core import Crack, load_model, simulate, transmissibility
from hotr_core.harmonics import synthesize
from hotr_core.paper import CRACKS, Study

beam, crack = load_model("beam"), Crack(x_mm=900, depth_mm=20)
hz, rate = 128.0, 64 * 128.0  # of the load, and of the sampling

cracks = [*CRACKS["beam"], crack]  # the paper's nine, then ours
study = Study.of(beam, cracks, hz, estimators={})  # with the paper's estimators only
true = study.strain[9]  # (harmonics, gauges), without noise

noise = {"noise_percent": noise_percent, "seed": seed}
recording = synthesize(beam.names, true, hz, seconds=samples / rate, rate_hz=rate, **noise)
y, t = recording.samples, np.arange(samples) / rate  # y: (samples, gauges)
print(f"{samples / rate:.2f} s of strain from the gauges {', '.join(beam.names)}.")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, IntSlider

from hotr_book import Chapter
from hotr_book.figures import (
    BLACK,
    BLUE,
    GREY,
    NAMES,
    RED,
    WIDTH,
    draw_cracked,
    draw_histories,
    draw_misses,
    draw_rates,
)

chapter = Chapter(
    output_dir,
    noise_percent=noise_percent,
    samples=samples,
    runs=runs,
    seed=seed,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.keep("samples", samples)
chapter.show(
    draw_cracked(beam, crack),
    "beam",
    alt="The pinned beam with four gauges, and a crack between the third and the fourth.",
    caption="The crack that we pretend not to know: 20 mm deep, at 900 mm. The candidates are 119 "
    "positions at 3 depths.",
)

fig, (trace, spectrum) = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
trace.plot(1e3 * t[:192], 1e6 * y[:192, 1], color=BLUE)
trace.set(title="Gauge g2", xlabel="time (ms)", ylabel="strain (µm/m)")
whole = samples // 64 * 64
lines = 2e6 * abs(np.fft.rfft(y[:whole, 1])) / whole
spectrum.semilogy(np.fft.rfftfreq(whole, 1 / rate), lines, color=BLUE, lw=0.8)
spectrum.annotate(r"$2\omega$", (2 * hz + 10, lines[whole // 32]), color=RED)
spectrum.set(title="Its spectrum", xlabel="frequency (Hz)", ylabel="amplitude (µm/m)")
spectrum.set(xlim=(0, 5.5 * hz), ylim=(1e-2, 1e4))
chapter.show(
    fig,
    "recording",
    alt="A strain signal that looks like a pure sine wave, and its spectrum, with a small second line at "
    "twice the frequency above a floor of noise.",
    caption=f"The simulated recording, with {noise_percent:g} % noise and {samples:,} samples. All that "
    "we know of the crack's place is in the small line, at four gauges.",
)

# %% [markdown]
# ## Where the "measurements" come from
#
# The paper steps through time with the **generalized-α method**, in the form of
# [Arnold and Brüls (2007)](../book/bibliography.md#arnold2007). Beside the displacement $x$, the velocity $v$
# and the acceleration $\ddot x$, it carries a smoothed acceleration $a$. A step of length $h$ leads from the
# old values, marked with a bar, to new ones that satisfy
#
# $$
# \begin{aligned}
# x &= \bar x + h\bar v + h^2\big[(\tfrac12 - \beta)\,\bar a + \beta a\big], \\
# v &= \bar v + h\big[(1 - \gamma)\,\bar a + \gamma a\big], \\
# (1 - \alpha_m)\,a + \alpha_m \bar a &= (1 - \alpha_f)\,\ddot x + \alpha_f \bar{\ddot x}, \\
# M\ddot x + Cv + Kx &= q\cos\omega t + B^{\mathsf T} f .
# \end{aligned} \tag{1}
# $$
#
# The first three lines give $x$, $v$ and $\ddot x$ in terms of $a$, so the last is a linear equation for $a$.
# All four coefficients follow from one number, $\rho_\infty$. It is the factor by which a vibration that is
# far too fast for the step shrinks in each step, and the paper takes 0.7.
#
# We add one thing. A contact this stiff would bounce, and gain energy at each impact. So the contact force
# looks one step ahead: $f = k\max(-B(x + hv),\, 0)$. As in [the static solver](02_cracked_beam.ipynb), we
# guess which pairs are closed, solve, and correct the guess.

# %%
from hotr_core.crack import snap
from hotr_core.paper import rb_model
from hotr_core.response import integrate
from hotr_core.structure import build_structure

structure = build_structure(beam)
system = rb_model(structure, snap(structure, crack))
M, C, K, B, q = system.mass, system.damping, system.stiffness, system.gaps, system.load.real

h, rho = 1 / rate, 0.7
alpha_m, alpha_f = (2 * rho - 1) / (rho + 1), rho / (rho + 1)
gamma = 1 / 2 + alpha_f - alpha_m
beta = (gamma + 1 / 2) ** 2 / 4


def step(x, v, a, acceleration, time):
    """Equation (1): from the old values to those at `time`."""
    x = x + h * v + h**2 * (1 / 2 - beta) * a  # each new value, as if the new a were zero
    v = v + h * (1 - gamma) * a
    acceleration = (alpha_m * a - alpha_f * acceleration) / (1 - alpha_f)
    dx, dv, d_acceleration = beta * h**2, gamma * h, (1 - alpha_m) / (1 - alpha_f)  # per a

    closed = B @ (x + h * v) < 0
    for _ in range(20):
        springs = system.penalty * B[closed].T @ B[closed]
        K_now, C_now = K + springs, C + h * springs
        force = q * np.cos(2 * np.pi * hz * time) - M @ acceleration - C_now @ v - K_now @ x
        a = np.linalg.solve(d_acceleration * M + dv * C_now + dx * K_now, force)
        guess, closed = closed, B @ (x + dx * a + h * (v + dv * a)) < 0
        if np.array_equal(guess, closed):
            return x + dx * a, v + dv * a, a, acceleration + d_acceleration * a
    raise RuntimeError("the contacts did not settle")


state, stepped = np.zeros((4, len(q))), []  # from rest
for number in range(1, 129):  # two periods
    state = step(*state, time=number * h)
    stepped.append(system.outputs @ state[0])

by_library = integrate(system, 2 * np.pi * hz, periods=2, steps=64).readings[1:]
for number in 1, 32, 128:
    ours, theirs = 1e6 * stepped[number - 1][0], 1e6 * by_library[number - 1, 0]
    print(f"After step {number}, g1 reads {ours:.2f} µm/m. The library: {theirs:.2f}.")

# %% tags=["hide-input"]
chapter.check(
    "time_steps_against_library",
    abs(stepped - by_library).max() / abs(by_library).max(),
    below=1e-4,
    what="our 128 steps against the library's, at all four gauges, as a share of the largest strain",
)

# %% [markdown]
# The `Study` takes 1,024 such steps in each period, until the motion repeats. Then white noise is added to
# each gauge, with an RMS value that is a given percentage of the gauge's own (the paper's Eqs. 32 and 33).
#
# ## Step 1: extract the harmonics
#
# We need the small line of [Figure 2b](#figure-recording), in size and in phase. The paper uses
# **recursive correlation**. Multiply the signal by $e^{-i\omega t}$ and average over the record's duration
# $T$, which gives the first harmonic. Subtract that harmonic, and do the same with $e^{-2i\omega t}$:
#
# $$
# Y_p = \frac{2}{T}\int_0^T \Big(y - \sum_{j<p} \operatorname{Re} Y_j e^{ij\omega t}\Big)
# e^{-ip\omega t}\, dt . \tag{2}
# $$
#
# (The paper prints $1/T$, which would subtract only half of each harmonic.)

# %%
from hotr_core.harmonics import least_squares, recursive_correlation


def correlate(y):
    """Equation (2): Y_1 and Y_2 from y, (samples, gauges)."""
    rest, found = y - y.mean(axis=0), []
    for p in 1, 2:
        wave = np.exp(2j * np.pi * p * hz * np.arange(len(y)) / rate)
        found.append(2 * wave.conj() @ rest / len(y))
        rest = rest - np.outer(wave, found[-1]).real
    return found


def polar(z):
    return f"{abs(z):.3f} at {np.angle(z, deg=True):z.1f}°"


part = y[:272]  # 4¼ periods, so that the subtraction matters
ours, theirs = 1e6 * correlate(part)[1], 1e6 * recursive_correlation(part, rate, hz)[2]
print(f"Y_2 at g2 by correlation: {polar(ours[1])} µm/m. The library: {polar(theirs[1])}.")

# %% tags=["hide-input"]
chapter.check(
    "correlation_against_library",
    abs(ours / theirs - 1).max(),
    below=1e-8,
    what="equation (2) against the library's `recursive_correlation`, as a share",
)

# %% [markdown]
# The alternative is **least squares**: fit all the sines and cosines at once. Here it is on the whole record.

# %%
waves = np.exp(2j * np.pi * hz * np.outer(t, [1, 2]))
basis = np.column_stack([np.ones(samples), waves.real, -waves.imag])
fit = np.linalg.pinv(basis)  # from samples to the mean, two real and two imaginary parts
fitted = fit @ y
Y1, Y2 = fitted[1:3] + 1j * fitted[3:]  # each (gauges,)

for name, found, exact in zip(beam.names, 1e6 * Y2, 1e6 * true[2], strict=True):
    print(f"{name}: Y_2 is {polar(found)} µm/m. Without noise it would be {polar(exact)}.")

# %% [markdown]
# Over a whole number of periods the waves are orthogonal, and equation (2) gives the same as the fit. A
# real record ends where it likes. The library has both methods, so switch the noise off, and cut the record
# partway through a period.

# %%
clean = synthesize(beam.names, true, hz, seconds=7 / hz, rate_hz=rate).samples[:, 1]  # g2


def extraction_error(method, cut):
    """In percent of the second harmonic, from the first `cut` samples."""
    return 100 * abs(method(clean[:cut], rate, hz)[2] / true[2, 1] - 1)


for method in recursive_correlation, least_squares:
    print(f"{method.__name__}, 4¼ periods: off by {extraction_error(method, 272):.1f} %")

# %% tags=["hide-input"]
cuts = np.arange(128, 448, 2)
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
for extract, label, style in [
    (recursive_correlation, "recursive correlation", {"color": RED, "ls": "--"}),
    (least_squares, "least squares", {"color": BLUE}),
]:
    miss = [max(extraction_error(extract, cut), 1e-4) for cut in cuts]
    ax.semilogy(cuts / 64, miss, label=label, **style)
ax.set(xlabel="record length (periods)", ylabel="error of $Y_2$ (%)", ylim=(1e-2, 1e4))
ax.minorticks_off()
fig.legend(loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "extraction",
    alt="The error of the extracted second harmonic against record length. Both methods are exact at whole "
    "periods. Between them, correlation is wrong by about as much as the harmonic itself.",
    caption="Gauge g2 without noise. Correlation lets some of the large first harmonic leak into the second. "
    "What little error the fit has comes from the higher harmonics that it leaves out.",
)

# %% [markdown]
# The lesson of [Figure 3](#figure-extraction): use least squares, or cut the record to whole periods. What
# remains is the noise. Each $Y_p$ is an average over $N$ samples, so white noise of standard deviation
# $\sigma$ leaves a complex Gaussian error, whose mean square is
#
# $$
# \operatorname{var} Y_p = \frac{4\sigma^2}{N} . \tag{3}
# $$
#
# Only $\sigma/\sqrt N$ matters: five times the noise needs 25 times the record. **The paper states its noise
# but not its $N$**, so its success rates cannot be compared with any others as they stand.
#
# The noise passes on into HOTr. The library's `transmissibility` takes a recording, and estimates that error
# from the noise that it finds there. It gives an infinite error if the divisor is lost in the noise.

# %%
sigma = (y - basis @ fitted).std(axis=0)  # what the fit leaves over
variance = 4 * sigma**2 / samples  # equation (3)
weakest = (abs(Y2) / np.sqrt(variance)).min()
print(f"The weakest gauge's second harmonic is {weakest:.1f} times its RMS error.")

library = transmissibility(recording, order=2, reference="g2", frequency_hz=hz)
ratio = Y2[2] / Y2[1]
spread = np.sqrt(variance[2] + abs(ratio) ** 2 * variance[1]) / abs(Y2[1])  # of a ratio
print(f"HOTr of g3 over g2 is {polar(ratio)}, with an error of {spread:#.3g}.")
print(
    f"The library: {polar(library['g3'])}, with an error of {library.uncertainty[2]:#.3g}."
)

# %% [markdown]
# ## Step 2: score every crack
#
# The paper's feature $\eta$ is the list of the [HOTr values](06_sensitivity_2d.ipynb)
# $Y_{2,m}/Y_{2,n}$ of all pairs of gauges: six complex numbers, none of which depends on the load. A trial
# crack predicts $\hat\eta$, by [the linear approximation](04_perturbation.ipynb). Its score is the distance
# from the measured $\eta$, in percent:
#
# $$
# J = 100\, \frac{\lVert \hat\eta - \eta \rVert}{\lVert \eta \rVert}. \tag{4}
# $$

# %%
from hotr_core.paper import objective

x = 1e3 * study.exact.x  # the candidates' positions, mm
trial = study.linear.strain(2).squeeze()  # (119 positions, 3 depths, 4 gauges)
m, n = np.triu_indices(4, 1)  # the six pairs


def J(Y2):
    """Equation (4), for every position and depth."""
    eta, eta_hat = Y2[m] / Y2[n], trial[..., m] / trial[..., n]
    return 100 * np.linalg.norm(eta_hat - eta, axis=-1) / np.linalg.norm(eta)


position_by_J = x[J(Y2).min(axis=1).argmin()]
library_J = objective(trial, Y2[np.newaxis], both_directions=False)[0]
print(f"The least J is {J(Y2).min():.2f} %, at {position_by_J:.0f} mm.", end=" ")
print(f"The library's is {library_J.min():.2f} %.")

# %% [markdown]
# From here on we need many records. Thanks to equation (3) we can skip their samples, and draw each
# harmonic's error directly. [Figure 4](#figure-objective) scores one such record at each level of noise.

# %%
from hotr_core.harmonics import draw_harmonics


def noisy(strain, noise_percent, samples=samples):
    """The harmonics that a fit to a noisy record would give."""
    record = {"samples": round(samples), "noise_percent": noise_percent}
    return draw_harmonics(beam.names, strain, hz, **record, rng=np.random.default_rng(seed))


# %% tags=["hide-input"]
chapter.keep("weakest_signal_to_noise", weakest, digits=3)
chapter.keep("position_by_J", round(position_by_J), "mm")
chapter.keep("least_J", J(Y2).min(), "%", digits=3)


def plot_scores(ax, scores, truth):
    for depth, curve, style in zip((10, 20, 30), scores.T, ["-", "--", ":"], strict=True):
        ax.semilogy(x, curve, style, label=f"{depth} mm deep")
    ax.axvline(truth, color=GREY, lw=3, alpha=0.4, label="true position")
    best = scores.min(axis=1).argmin()
    ax.plot(x[best], scores.min(), "o", ms=10, mfc="none", color=BLACK, label="least")
    ax.set(xlabel="position of the trial crack (mm)", xlim=(0, 1200))
    ax.minorticks_off()


def draw_landscape(noise):
    fig, ax = plt.subplots(figsize=(WIDTH, 3), layout="none")
    fig.subplots_adjust(0.1, 0.16, 0.97, 0.88)
    plot_scores(ax, J(noisy(true, noise).values[2]), crack.x_mm)
    ax.set(ylabel="J (%)", ylim=(0.5, 5e3))
    fig.legend(loc="upper center", ncols=5, columnspacing=1)
    return fig


chapter.slider(
    draw_landscape,
    [0.03, 0.1, 0.3, 1, 2, 5, 10, 20],
    "objective",
    at=noise_percent,
    label="Noise",
    text="{:g} %".format,
    alt="The objective against the trial crack's position for three depths, "
    "with a plateau and one narrow well.",
    caption=f"The landscape of $J$ with {samples:,} samples, first at {noise_percent:g} % noise. More noise "
    "fills in the true well from the bottom.",
)

# %% [markdown]
# Most of the landscape is a plateau with shallow, false valleys, and the true well is narrow, so walking
# downhill will not find it. Away from the gauges the three depths lie almost on top of each other: HOTr
# [hardly depends on the depth](06_sensitivity_2d.ipynb).
#
# ## Step 3: search
#
# If each trial crack needs a new model, you can afford only a few. The paper chooses them with a **genetic
# algorithm** (see [Goldberg, 1989](../book/bibliography.md#goldberg1989)), its Algorithm 1. Each crack is a
# list of *genes*, numbers from 0 to 1 that stand for its position, its depth and its angle. (A beam has only
# one angle.) Start from seven random cracks, and do this for 40 generations:
#
# 1. Rank the cracks by $J$. The best two survive unchanged.
# 2. Draw nine parents. The crack of rank $r$ is drawn in proportion to $1/\sqrt r$.
# 3. Eight of them make four children, which take each gene from either parent.
# 4. The ninth makes a mutant, by a random step that shrinks as the generations pass.
#
# The paper gives the numbers of cracks, generations, survivors and children, and the mutation. For the rest
# it uses MATLAB's defaults, which we follow as far as their description goes.


# %%
def genetic_search(scores, rng):
    """The (position, depth) where the search ends. It reads only the scores it visits."""
    size = np.array([*scores.shape, 1])
    chances = np.cumsum(1 / np.sqrt(np.arange(1, 8)))

    def cracks_of(genes):
        position, depth, _ = np.minimum((genes * size).astype(int), size - 1).T
        return position, depth

    def ranked(genes):
        return genes[np.argsort(scores[cracks_of(genes)], kind="stable")]

    genes = ranked(rng.random((7, 3)))
    for generation in range(40):
        pointers = (rng.random() + np.arange(9)) / 9  # equally spaced, from a random start
        parents = genes[rng.permuted(np.searchsorted(chances / chances[-1], pointers))]
        children = np.where(rng.random((4, 3)) < 0.5, parents[:4], parents[4:8])
        mutant = parents[8] + (1 - generation / 40) * rng.standard_normal(3)
        mutant = 1 - abs(mutant % 2 - 1)  # reflected back into 0 to 1
        genes = ranked(np.vstack([genes[:2], children, mutant]))
    return cracks_of(genes[0])


# %% [markdown]
# The library's `paper_estimate` makes the same random choices in the same order. So from the same seed, it
# must end on the same crack.

# %%
from hotr_core.paper import paper_estimate

record = noisy(true, 1)
ours, theirs = [], []
for each in range(seed, seed + 8):
    position, _ = genetic_search(J(record.values[2]), np.random.default_rng(each))
    ours.append(round(x[position]))
    theirs.append(round(paper_estimate(study.linear, record, seed=each).crack.x_mm))
print(f"Eight searches of one record end at {ours} mm.")
print(f"The library's searches end at       {theirs} mm.")

# %% tags=["hide-input"]
chapter.check(
    "searches_that_differ",
    np.count_nonzero(np.subtract(ours, theirs)),
    below=1,
    what="where our eight searches end against the library's, as a count of those that differ",
)

# %% [markdown]
# Where a search ends depends on its luck as well as on the record. Now run one search at each of
# the paper's four levels of noise.

# %%
searches = {}
for level in 0.1, 1, 5, 10:
    searches[level] = paper_estimate(study.linear, noisy(true, level), seed=seed)
    print(f"At {level:g} % noise the search ends at {searches[level].crack.x_mm:.0f} mm.")

repeated = study.trials(9, 0.1, samples=samples, runs=runs, seed=seed)  # our crack, 0.1 %

# %% tags=["hide-input"]
chapter.show(
    draw_histories(searches, limits=(1, 1e3)),
    "genetic_algorithm",
    alt="Best and mean objective over forty generations at four noise levels. The best falls in steps, and "
    "the floor that it can reach rises with the noise.",
    caption=f"One search at each noise level, with {samples:,} samples. Each title gives the position found; "
    "the truth is 900 mm. A search that ends above the dashed line has missed the least $J$. "
    "Compare the paper's Fig. 10.",
)
chapter.keep("genetic_success_in_example", 100 * repeated.success("genetic"), "%", digits=2)
chapter.text(r"""
The paper shows a search like those of [Figure 5](#figure-genetic_algorithm), which finds this crack within
15 generations at 0.1 % noise. One run proves little, so `study.trials` repeated it:
{{genetic_success_in_example}} of the searches end on the exact position. Only the one mutant in each
generation can reach a new position, so a search sees at most 47 of the 119. With a table of all cracks
we need not rely on luck. We can score every one, as we did in step 2.
""")

# %% [markdown]
# ## Another score: the likelihood
#
# $J$ has two weaknesses. It divides by noisy numbers, and it throws away the size and the phase of the
# second harmonic in order to be rid of the load. But the load need not be thrown away, because the *first*
# harmonic measures it. Let the load be $\gamma$ times the model's. The size of the complex number $\gamma$
# scales all harmonics alike, and its phase is a shift in time, which turns the second harmonic twice as far:
#
# $$
# Y_1 = \gamma\,\hat Y_1, \qquad Y_2 = |\gamma|\, e^{2i\arg\gamma}\, \hat Y_2 . \tag{5}
# $$
#
# The hats mark the trial crack's response to the model's load. The errors are Gaussian, so the most likely
# crack is the one with the least sum of squared errors, each divided by its variance. The real and the
# imaginary part each have half the variance of equation (3):
#
# $$
# \chi^2 = \sum_\text{gauges}
# \frac{\big|Y_2 - |\gamma|\, e^{2i\arg\gamma}\, \hat Y_2\big|^2}{2\sigma^2/N} . \tag{6}
# $$
#
# Amplitudes now matter, so we use the nonlinear solution, [not the approximation](08_accuracy.ipynb).

# %%
Y1_hat, Y2_hat = (study.exact.strain(p).squeeze() for p in (1, 2))


def chi_squared(Y1, Y2, variance):
    """Equation (6), for every position and depth."""
    gamma = (np.vecdot(Y1_hat, Y1) / np.vecdot(Y1_hat, Y1_hat))[..., None]  # least squares
    predicted = abs(gamma) * np.exp(2j * np.angle(gamma)) * Y2_hat  # equation (5)
    return np.sum(abs(Y2 - predicted) ** 2 / (variance / 2), axis=-1)


scores = chi_squared(Y1, Y2, variance)
best = study.exact.crack((*np.unravel_index(scores.argmin(), scores.shape), 0))
print(f"The most likely crack is at {best.x_mm:.0f} mm, and {best.depth_mm:.0f} mm deep.")
print(f"Its χ² is {scores.min():.2f}, where noise alone gives 8 ± 4.")  # two for each gauge

# With no noise, under a load that is lighter and later, the true crack must fit exactly.
other = 0.6 * np.exp(-1j * np.arange(3))  # the factors for harmonics 0, 1 and 2
at_truth = tuple(study.truth[9, :2])
exactly = chi_squared(other[1] * Y1_hat[at_truth], other[2] * Y2_hat[at_truth], variance)
print(f"Without noise, under another load, the true crack's χ² is {exactly[at_truth]:.4f}.")

# %% [markdown]
# This gives the depth as well. The library's estimator is the same idea with allowances for imperfect gauges
# and an imperfect model, and it uses the first and fourth harmonics too.
# [How sure are we?](11_how_sure.ipynb) builds it in full.
#
# ## How often is the answer right?
#
# To find out, repeat the whole experiment many times with fresh noise, and count. That is a **Monte Carlo
# study**. A run is a success if it names the exact position. We try the paper's genetic search, and its $J$
# on every crack ("exhaustive"). Each rate $s$ from $n$ runs has the standard error
#
# $$
# \sqrt{s(1 - s)/n} ,
# $$
#
# so 200 runs fix it to about 3 points in 100. The library's `trials` skips the samples, and draws each
# harmonic's error by equation (3). The two must agree within that error.

# %%
rng = np.random.default_rng(seed)
steady = synthesize(beam.names, true, hz, seconds=samples / rate, rate_hz=rate).samples
rms = np.sqrt(np.mean(steady**2, axis=0))

hits = {"genetic": 0, "exhaustive": 0}
for _ in range(200):
    measured = fit @ (
        steady + noise_percent / 100 * rms * rng.standard_normal(steady.shape)
    )
    misfit = J(measured[2] + 1j * measured[4])  # of the fitted Y_2
    hits["genetic"] += x[genetic_search(misfit, rng)[0]].round() == crack.x_mm
    hits["exhaustive"] += x[misfit.min(axis=1).argmin()].round() == crack.x_mm

many = study.trials(9, noise_percent, samples=samples, runs=4000, seed=seed)
for name, count in hits.items():
    print(f"{name}: {count / 200:.1%} of our 200 runs succeed,", end=" ")
    print(f"and {many.success(name):.1%} of the library's 4,000.")

# %% tags=["hide-input"]
rates = np.clip([many.success(name) for name in hits], 0.02, 0.98)
errors = np.sqrt(rates * (1 - rates) * (1 / 200 + 1 / 4000))
chapter.check(
    "monte_carlo_against_library",
    max(
        abs(hits[name] / 200 - many.success(name)) / e
        for name, e in zip(hits, errors, strict=True)
    ),
    below=4,
    what="our two success rates against the library's, in standard errors, for the worse of them",
)

# %% [markdown]
# The paper's study has three positions, three depths and three levels of noise. We run all 27 cases, and give
# *the same* records to a third estimator, the likelihood of the field tools.

# %%
from dataclasses import replace

from hotr_field.verdict import most_likely

study = replace(study, estimators={"likelihood": most_likely})
cases = [
    study.trials(number, level, samples=samples, runs=runs, seed=seed)
    for number in range(9)
    for level in (1, 5, 10)
]
estimators = "genetic", "exhaustive", "likelihood"
success = {name: np.array([case.success(name) for case in cases]) for name in estimators}
for name, shares in success.items():
    print(f"{name}: {100 * shares.mean():.0f} % of all runs find the exact position.")

# %% tags=["hide-input"]
chapter.keep("crack_by_likelihood", str(best))
for name, shares in success.items():
    chapter.keep(f"mean_success_{name}", 100 * shares.mean(), "%", digits=2)
    chapter.keep(f"deepest_success_{name}", round(100 * shares[6::9].mean()), "%")
chapter.show(
    draw_misses(cases, element_mm=10),
    "monte_carlo",
    alt="For 27 cases and two estimators, the distribution of the error in position. It is narrow for deep "
    "cracks and low noise, and narrower for the likelihood than for the paper's estimator.",
    caption=f"{runs:,} runs of {samples:,} samples in each row. The number on the right is the share between "
    "the orange lines, at the exact position. The outermost columns hold all misses of 100 mm or more. "
    "Compare the paper's Fig. 11.",
)
chapter.text(r"""
The trends of [Figure 6](#figure-monte_carlo) are the paper's: deeper cracks and less noise give sharper
answers, and many misses are near misses.

Look at the cracks at 130 and 450 mm. They lie right beside a gauge, and the likelihood's rows can have *two*
stripes. A gauge sees a crack 15 mm to its left much as it sees one 15 mm to its right. Only the faint,
distant gauges can tell which side it is.

For the deepest cracks at 1 % noise, the paper finds the true position in *all* of its runs. With our
{{samples}} samples, its estimator does so in {{deepest_success_genetic}} of them.
""")

# %% [markdown]
# ## How long a record gives the paper's rates?
#
# Perhaps the paper's records were longer, so lengthen ours. `samples_needed` bisects for the length at which
# an estimator reaches a given rate.

# %%
deepest = 2, 5, 8  # the cracks that are 30 mm deep
needed = {
    name: [study.samples_needed(k, name, success=1, runs=runs, seed=seed) for k in deepest]
    for name in estimators
}
without_noise = np.mean(
    [study.trials(k, 0, runs=runs, seed=seed).success("genetic") for k in range(9)]
)
print(f"With no noise, {100 * without_noise:.0f} % of the genetic searches succeed.")

# %% tags=["hide-input"]
chapter.keep("samples_for_paper_rate", max(needed["exhaustive"]), digits=1)
chapter.keep("samples_for_paper_rate_likelihood", max(needed["likelihood"]), digits=1)
chapter.keep("genetic_success_without_noise", 100 * without_noise, "%", digits=2)
lengths = 10.0 ** np.arange(2.5, 7.1, 0.5)
chapter.show(
    draw_rates(
        [
            [study.trials(k, 1, samples=N, runs=runs, seed=seed) for N in lengths]
            for k in (5, 8)
        ],
        marked=samples,
    ),
    "success_against_record_length",
    alt="Success rate against record length for two cracks. The likelihood reaches 100 percent first, then J "
    "over every crack. The genetic search levels off far below.",
    caption=f"Cracks 30 mm deep, at 1 % noise. The grey line marks {samples:,} samples.",
)
chapter.table(
    {
        "crack (mm)": [round(study.cracks[k].x_mm) for k in deepest],
        **{
            NAMES[name]: [N if np.isfinite(N) else "never" for N in column]
            for name, column in needed.items()
        },
    },
    "samples_needed",
    digits=1,
    caption=f"Samples needed for all {runs:,} runs to find a crack 30 mm deep at 1 % noise. They depend on "
    "the unluckiest run, so read them as rough. At 5 % noise, multiply by 25.",
)
chapter.text(r"""
So the paper's *objective* does reach the published rate. By [Table 1](#table-samples_needed) it takes about
{{samples_for_paper_rate}} samples, where the likelihood takes about {{samples_for_paper_rate_likelihood}}.
Its *search*, as we read it, levels off in [Figure 7](#figure-success_against_record_length) and reaches
that rate at no length. The paper used MATLAB's genetic algorithm, and ours is written from its description,
so the two may differ in details that matter, such as how whole-numbered genes are bred.
""")

# %% [markdown]
# ## The best argument for HOTr
#
# So far the likelihood has won, but on its own ground: our cracks open exactly at zero load, as the table
# assumes. A real crack may be under a **preload**, such as a residual stress. It then opens later or earlier
# in each cycle, and either way its second harmonic is weaker. That is a change in the *size* of the opening,
# which [cancels in HOTr](04_perturbation.ipynb). Equation (6) relies on that size.
#
# Give our crack a preload, as a share of the stress with which the load pulls on it. Score 200 records of
# each case, with 1 % noise and 6,400 samples, and count a run as right if it comes within 10 mm.

# %%
dynamic_mpa = abs(study.exact.dynamic_stress[at_truth]) / 1e6
ideal = simulate(beam, hz, crack)
ideal_hotr = transmissibility(ideal, reference="g2").values
rng = np.random.default_rng(seed)


def right(positions):
    return np.mean(abs(x[positions] - crack.x_mm) < 10.5)


preloads = {}
for percent in 0, 60, -60, -90:  # a positive one opens the crack
    response = simulate(beam, hz, replace(crack, preload_mpa=percent / 100 * dynamic_mpa))
    hotr = transmissibility(response, reference="g2").values
    drawn = draw_harmonics(
        beam.names,
        response.strain[:7],
        hz,
        samples=6400,
        noise_percent=1,
        rng=rng,
        draws=200,
    )
    records = response.strain[:7, np.newaxis] + drawn.noise  # [harmonic, run, gauge]
    by_J = [J(Y).min(axis=1).argmin() for Y in records[2]]
    by_chi = [
        chi_squared(*Y, drawn.variance[2]).min(axis=1).argmin()
        for Y in zip(records[1], records[2], strict=True)
    ]
    by_likelihood = most_likely(study.exact, records.mT, drawn.variance)[:, 0]
    preloads[percent] = {
        "size": abs(response.strain[2, 1] / ideal.strain[2, 1]),
        "change": np.linalg.norm(hotr - ideal_hotr) / np.linalg.norm(ideal_hotr),
        "rates": [right(by_J), right(by_chi), right(by_likelihood)],
    }
    size, change, _ = preloads[percent].values()
    print(f"Preload {percent:3} %: Y_2 is {size:.0%} of the ideal one.", end=" ")
    print(f"HOTr changes by {change:.2%}.")

# %% tags=["hide-input"]
sizes, changes, rates = (
    np.array([row[key] for row in preloads.values()]) for key in ("size", "change", "rates")
)
chapter.keep("preload_weakens_by", 1 / sizes.min(), digits=2)
chapter.keep("preload_changes_hotr_by", 100 * changes.max(), "%", digits=2)
headings = ["$J$ (%)", "equation (6) (%)", "the library's likelihood (%)"]
chapter.table(
    {"preload (%)": list(preloads), "second harmonic (%)": np.rint(100 * sizes).astype(int)}
    | dict(zip(headings, np.rint(100 * rates.T).astype(int), strict=True)),
    "preload",
    caption="Our crack under a preload: its second harmonic as a share of the ideal crack's, and the share "
    "of 200 runs in which each score finds its position to within 10 mm. $J$ is tried on every crack.",
)
chapter.text(r"""
The preload makes the second harmonic up to {{preload_weakens_by}} times weaker, and yet **HOTr changes by at
most {{preload_changes_hotr_by}}**. That little remains because a uniform preload also changes the shape of
the opening slightly. A gauge close to the crack sees that shape: at 65 mm from a crack 30 mm deep, its HOTr
changes by several percent. [Table 2](#table-preload) shows what this means for the three scores.
""")

# %% [markdown]
# - **$J$ is not misled here.** It fails more often because a weaker signal is noisier, and a longer record
#   cures that.
# - **Equation (6) is misled.** It looks for a crack that gives this weaker signal, and finds one
#   in the wrong place. A longer record only makes it surer of the wrong answer.
# - **The library's likelihood takes the lesson from HOTr.** It lets each trial crack give only a part of its
#   predicted signal, so the place rests on the pattern over the gauges. It still weighs each gauge by its
#   noise.
#
# No score can read the *depth* from the second harmonic alone, once the preload is unknown. That takes the
# third harmonic, and a model of how the crack closes: see [the chapter on closure](19_crack_closure.ipynb).
#
# ## Try it
#
# Each move solves the nonlinear problem for your crack, adds noise and scores all 357 candidates. Try a
# shallow crack halfway between two gauges, and find the record length that it needs.


# %% tags=["hide-input"]
def draw_scores(x_mm, depth_mm, noise, samples):
    strain = simulate(beam, hz, Crack(x_mm=x_mm, depth_mm=depth_mm)).strain
    seen = noisy(strain, noise, samples)
    fig, axes = plt.subplots(2, figsize=(WIDTH, 4.4), sharex=True, layout="none")
    fig.subplots_adjust(0.1, 0.11, 0.97, 0.86, hspace=0.25)
    plot_scores(axes[0], J(seen.values[2]), x_mm)
    fig.legend(loc="upper center", ncols=5, columnspacing=1)
    plot_scores(axes[1], chi_squared(*seen.values[1:3], seen.variance[2]), x_mm)
    axes[0].set(title="The paper's objective", xlabel="", ylabel="J (%)")
    axes[1].set(title="The likelihood's misfit", ylabel="χ²")
    return fig


chapter.live(
    draw_scores,
    alt="Both scores against the trial crack's position, for three depths, with their least values marked.",
    caption="Equations (4) and (6) for one noisy record of your crack.",
    x_mm=IntSlider(900, min=50, max=1150, step=10, description="crack position (mm)"),
    depth_mm=IntSlider(20, min=10, max=30, step=10, description="depth (mm)"),
    noise=FloatLogSlider(noise_percent, min=-1, max=1.3, description="noise (%)"),
    samples=FloatLogSlider(samples, min=2.5, max=7, description="samples"),
)

# %% [markdown]
# ## Check
#
# The study rests on equation (3), so test it on sampled noise. Then test the solvers: the time integration
# behind the "measurements" must agree with the harmonic balance behind the table. Last, our few lines for
# the fit and for $J$ must give what the library gives.

# %%
white = np.random.default_rng(seed).standard_normal((650, 4000))  # σ = 1, in 4,000 records
law_error = np.mean(abs(least_squares(white, rate, hz)[2]) ** 2) / (4 / 650) - 1

tabled = Y2_hat[study.truth[:, 0], study.truth[:, 1]]
solver_error = abs(study.strain[:, 2] / tabled - 1).max()

fit_error = abs(Y2 / least_squares(y, rate, hz)[2] - 1).max()
J_error = abs(J(Y2) / library_J - 1).max()
print(
    f"The noise law is off by {abs(law_error):.1%}, and the solvers by {solver_error:.2%}."
)

# %% tags=["hide-input"]
chapter.check(
    "error_of_the_noise_law",
    law_error,
    below=0.06,
    what="the mean square of $Y_2$ in 4,000 records of pure noise against equation (3), as a share. "
    "Chance alone gives about 0.016",
)
chapter.check(
    "time_integration_against_table",
    solver_error,
    below=0.02,
    what="$Y_2$ by time integration against harmonic balance, as a share, for the worst of ten cracks and "
    "four gauges",
)
chapter.check(
    "fit_against_library",
    fit_error,
    below=1e-8,
    what="our fit of $Y_2$ against the library's `least_squares`, as a share",
)
chapter.check(
    "J_against_library",
    J_error,
    below=1e-6,
    what="equation (4) against the library's `objective`, as a share, for the worst of the 357 candidates",
)

# %% [markdown]
# ## What to remember
#
# - Fit the harmonics by least squares. Their noise is $2\sigma/\sqrt N$, so always state the record length
#   beside a success rate.
# - $J$ compares HOTr. It needs no load, tolerates the linear approximation and hardly notices a preload. But
#   it discards the amplitude, so it needs a longer record than a likelihood, and it misses the depth.
# - With a table of all cracks, score them all. A small genetic search misses even without noise.
# - Both scores name *some* crack, even in a sound beam. Whether there is one at all is a separate question.
#
# [On the axle](10_identification_3d.ipynb) the gap between the two scores grows much wider.
#
# ## Exercises
#
# **1.** A gauge's second harmonic is 0.05 % of its first, and the noise is 5 % of its RMS strain. How many
# samples bring the harmonic to ten times its own error?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The RMS strain is $|Y_1|/\sqrt2$, so $\sigma = 0.05\,|Y_1|/\sqrt2$. By equation (3) the error is
# $2\sigma/\sqrt N$, and it must come down to $0.00005\,|Y_1|$.
#
# </details>

# %% tags=["solution"]
enough = (2 * 0.05 / np.sqrt(2) / 0.00005) ** 2
print(f"{enough:,.0f} samples, or {enough / rate / 60:.0f} minutes at our sampling rate.")

# %% [markdown]
# **2.** Suppose that one genetic search finds the least $J$ with probability 0.3. How many independent
# searches make that 99.9 %? How many trials is that, against scoring every crack?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# All of $s$ searches fail with the probability $0.7^s$, which must fall below 0.001. Each search makes
# $7 + 40 \times 5$ trials, so together they cost far more than scoring all 357 cracks.
#
# </details>

# %% tags=["solution"]
starts = int(np.ceil(np.log(0.001) / np.log(0.7)))
patient = paper_estimate(study.linear, noisy(true, 0.1), seed=seed, starts=starts)
print(f"{starts} searches make {starts * (7 + 40 * 5):,} trials.")
print(f"At 0.1 % noise, the best of them ends at {patient.crack.x_mm:.0f} mm.")
