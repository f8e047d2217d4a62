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
# # How sure are we?
#
# The search of [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025) always names a crack,
# even in a sound axle, and in 3D it is told the depth. Someone who must decide whether to take a wheelset
# out of service needs more. **Is there a crack at all? If so, which? And does one crack explain the
# data?**
#
# Those three questions are the three parts of this chapter. You will learn
#
# - how to test for a crack at a false-alarm rate of your choosing, in noise that is not white;
# - how to turn harmonics into a probability map and 95 % intervals, and how to test those;
# - how the third harmonic shows a static stress on the crack, which would otherwise falsify its depth;
# - how to notice that no single crack fits.
#
# In this chapter the load is steady, as on a test rig, although we do not know its size.
# [On the track](15_on_the_track.ipynb) treats a load that varies.

# %% tags=["parameters"]
case = 4  # which of the nine test cracks to follow
noise_percent = 1.0  # % of each gauge's RMS strain; the beam gets a fifth of it
samples = 6400  # length of a record, per gauge
false_alarm = 0.01  # how often a sound part may be called cracked
runs = 216  # identifications in the closing check
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(case=case, between=(0, 8), step=1)
allow(noise_percent=noise_percent, between=(0.1, 5))
allow(samples=samples, between=(1000, 64_000), step=1)
allow(false_alarm=false_alarm, between=(0.0001, 0.1))
allow(runs=runs, between=(36, 1080), step=1)

# %% [markdown]
# A method always looks good on data from its own model. So we search among
# [resolved cracks](18_converged_crack.ipynb), but take the "true" cracks from other meshes. Nine come from an
# axle whose mesh is split along the crack, with 1.5 mm elements there, and two from a finely meshed beam.
# All of these data are simulated.

# %%
from dataclasses import replace

import numpy as np

from hotr_book import fine_mesh_cracks
from hotr_core import load_model, simulate
from hotr_core.harmonics import draw_harmonics
from hotr_field import identify, table_near

axle, beam = (load_model(name, cracks="resolved") for name in ("axle", "beam"))
AXLE_HZ, BEAM_HZ = 100, 128
axle_cracks = fine_mesh_cracks("axle")  # pairs of a crack and its strain


def record(strain, seed=0, samples=samples, noise=noise_percent, model=axle):
    """Noisy harmonics, at a load and a starting angle that the search is not told."""
    rng, p = np.random.default_rng(seed), np.arange(len(strain))[:, None]
    loaded = strain * rng.uniform(0.6, 1.4) * np.exp(1j * p * rng.uniform(0, 2 * np.pi))
    hz = AXLE_HZ if model is axle else BEAM_HZ
    return draw_harmonics(
        model.names, loaded, hz, samples=samples, noise_percent=noise, rng=rng
    )


truth, strain = axle_cracks[case]
found = identify(axle, record(strain), false_alarm=false_alarm)
print(f"The truth: {truth}.")
print(f"The verdict: {found.crack if found.verdict == 'crack' else found.verdict}.")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, FloatSlider

from hotr_book import Chapter
from hotr_book.figures import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    LIGHT,
    ORANGE,
    RED,
    WIDTH,
    stacked,
)
from hotr_field import draw_verdict
from hotr_field.report import headline, plot_verdict

chapter = Chapter(
    output_dir,
    case=case,
    noise_percent=noise_percent,
    samples=samples,
    false_alarm=false_alarm,
    runs=runs,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)


def mark_truth(ax, crack):
    ax.plot(crack.x_mm, crack.angle_deg, "+", color=BLACK, ms=9, zorder=6)


fig = draw_verdict(axle, found)
mark_truth(fig.axes[1], truth)
chapter.show(
    fig,
    "verdict",
    alt="The axle's outline above its unrolled surface. A small patch of probability lies at the true crack.",
    caption=f"The result of this chapter: the crack's probability at every place. The true crack (+) is at "
    f"{truth}. The record is simulated, with {samples:,} samples and {noise_percent:g} % noise.",
    letters=False,
)

# %% [markdown]
# ## Is there a crack at all?
#
# A sound linear axle has no second harmonic. But fit one to $N$ noisy samples and you never get exactly
# zero. So we ask how often noise alone would give one as large as ours. That chance is the **p-value**,
# $P$, and we raise the alarm when it is below the false-alarm rate. No model of the axle enters. We build
# the test in four steps, and try each on records of pure noise.
#
# ### Step 1: one gauge, in white noise
#
# In white noise of standard deviation $\sigma$, the fitted $Y_2$ is a complex Gaussian whose mean power is
# [$4\sigma^2/N$](09_identification_2d.ipynb). The power of a complex Gaussian is exponentially distributed.
# So measure the power in units of its mean, and the p-value follows:
#
# $$
# u = \frac{|Y_2|^2}{4\sigma^2/N}, \qquad P = e^{-u} . \tag{1}
# $$
#
# At a rate of 1 %, the alarm goes at $u = 4.6$.

# %%
from scipy.signal import lfilter

turns, N, N_b = 80, 2560, 64  # of each record: turns, samples, and lines kept beside 2ω
beside = 2 * turns + np.r_[-N_b // 2 : 0, 1 : N_b // 2 + 1]
rng = np.random.default_rng(0)


def pure_noise(gauges, memory):
    """1,000 records: their Y2, the lines beside it, and 4σ²/N."""
    records = []
    for _ in range(1000):
        noise = lfilter([1], [1, -memory], rng.standard_normal((gauges, N)))
        lines = 2 / N * np.fft.rfft(noise).T
        records.append((lines[2 * turns].copy(), lines[beside], 4 * noise.var(axis=1) / N))
    return map(np.array, zip(*records, strict=True))


def count_alarms(P):
    print(f"{100 * np.mean(false_alarm > P):.1f} % of the tests raise the alarm.")


Y2, _, white_power = pure_noise(gauges=4, memory=0)
count_alarms(np.exp(-(abs(Y2) ** 2) / white_power))  # equation (1)

# %% [markdown]
# That is the rate that we asked for, within the scatter of a count.
#
# ### Step 2: noise that is not white
#
# Real noise is strongest at low frequencies. Let each sample remember 80 % of the last, and apply the same
# test.

# %%
Y2, neighbours, white_power = pure_noise(gauges=12, memory=0.8)
P_white = np.exp(-(abs(Y2) ** 2) / white_power)
count_alarms(P_white)

# %% [markdown]
# The test fails, because $\sigma$ averages the noise over all frequencies, and only the noise *at*
# $2\omega$ matters. We cannot measure it there, since that is where the crack would be.
#
# ### Step 3: measure the noise beside the harmonic
#
# The spectrum of noise changes slowly, and a crack adds to one line only. So take the $N_b$ lines
# $\tilde Y_j$ on either side of $2\omega$, and put their mean power in the place of $4\sigma^2/N$.
#
# That mean is itself a little uncertain. When it happens to be low, $u$ comes out too high. Averaging
# $e^{-u}$ over the scatter of the mean allows for that exactly, and gives
#
# $$
# u = \frac{|Y_2|^2}{\frac{1}{N_b}\sum_j |\tilde Y_j|^2}, \qquad
# P = \left(1 + \frac{u}{N_b}\right)^{-N_b} . \tag{2}
# $$
#
# With many neighbours, equation (2) turns back into equation (1).

# %%
u = abs(Y2) ** 2 / np.mean(abs(neighbours) ** 2, axis=1)
P_gauge = (1 + u / N_b) ** -N_b  # equation (2), for each record and gauge
count_alarms(P_gauge)

# %% [markdown]
# The rate is right again, and we did not need to know the spectrum of the noise.
#
# ### Step 4: twelve gauges, one answer
#
# If any one gauge could raise the alarm, twelve would raise it nearly twelve times too often. And a faint
# crack that lifts several gauges a little would go unnoticed. The method of
# [Fisher (1925)](../book/bibliography.md#fisher1925) adds up the evidence instead. Without a crack, each
# gauge's $-\ln P_n$ is exponentially distributed with mean 1. The sum over $N_g$ independent gauges,
#
# $$
# T = -\sum_{n=1}^{N_g} \ln P_n , \tag{3}
# $$
#
# then has a gamma distribution of shape $N_g$. Its tail beyond $T$ is the p-value of the whole record.

# %%
from scipy import stats

from hotr_field.verdict import p_value


def combined(P):
    return stats.gamma.sf(-np.log(P).sum(axis=1), P.shape[1])  # equation (3)


count_alarms(combined(P_gauge))
P_library = np.array([p_value(*one) for one in zip(Y2, neighbours, strict=True)])

# %% tags=["hide-input"]
chapter.check(
    "median_difference_in_p_value",
    np.median(abs(P_library - combined(P_gauge))),
    below=1e-10,
    what="equations (2) and (3) against the library's `p_value`, for the median record",
)
chapter.keep("false_alarms", np.sum(P_library < false_alarm))
chapter.keep("false_alarms_if_white", np.sum(combined(P_white) < false_alarm))
chapter.keep("false_alarms_expected", 1000 * false_alarm, digits=2)

# %% tags=["hide-input"]
fig, (power, rates) = plt.subplots(1, 2, figsize=(WIDTH, 3))
order = np.linspace(0, 6, 200)
colouring = (1 - 0.8**2) / abs(1 - 0.8 * np.exp(-2j * np.pi * order * turns / N)) ** 2
power.plot(order, colouring, color=BLACK)
power.axvspan(1.6, 2.4, color=BLUE, alpha=0.2, lw=0, label="the neighbours")
power.axhline(1, color=RED, ls="--", label="if it were white")
power.set(
    xlim=(0, 6), xlabel="frequency / rotation frequency", ylabel="noise power / its mean"
)
power.set(title="Coloured noise", ylim=(0, 10))
power.legend()
stated = np.geomspace(0.002, 1, 60)
rates.plot(stated, stated, color=LIGHT, lw=6)
rates.loglog(
    stated,
    np.mean(P_library[:, None] < stated, axis=0),
    color=BLUE,
    label="measured nearby",
)
rates.loglog(
    stated,
    np.mean(combined(P_white)[:, None] < stated, axis=0),
    "--",
    color=RED,
    label="taken for white",
)
rates.set(
    title="1,000 sound axles",
    xlabel="stated false-alarm rate",
    ylabel="share that raise the alarm",
)
rates.legend(loc="lower right")
chapter.show(
    fig,
    "false_alarm_rate",
    alt="A noise spectrum that falls with frequency, and the actual against the stated false-alarm rate. "
    "With noise learnt beside the harmonic they agree; with noise taken for white, alarms are far too many.",
    caption="(a) The spectrum of the noise of steps 2 to 4. (b) A correct test follows the grey diagonal.",
)

# %% tags=["hide-input"]
chapter.text(r"""
[Figure 2b](#figure-false_alarm_rate) repeats the count at every rate. Of the 1,000 sound axles,
{{false_alarms}} raise the alarm where we allowed for {{false_alarms_expected}}. Taking the noise for
white makes that {{false_alarms_if_white}}. Our test raises slightly too few alarms here. The spectrum in
[Figure 2a](#figure-false_alarm_rate) curves upwards, so the mean of the neighbouring lines is a little above
the noise at the harmonic itself.
""")

# %% [markdown]
# The library also looks for noise that the gauges share, and then tests them together with the $T^2$ of
# [Hotelling (1931)](../book/bibliography.md#hotelling1931). The stated rate covers *random* noise only.
# An eccentric wheel makes a real second harmonic, and needs [a baseline](14_your_own_data.ipynb).
#
# ### What "no crack found" means
#
# A test that raises no alarm tells us little until we know which cracks it would have detected. Inspection
# engineers state this as the **probability of detection** (POD) for each depth of crack. The noise that we
# have just measured gives the POD at every place on the axle. We report the depth at which it reaches 90 %.

# %%
sound = simulate(axle, AXLE_HZ).strain[:7]
silent = identify(axle, record(sound, seed=1), false_alarm=false_alarm)
needed = silent.sensitivity.depth_map(0.9)  # mm, at each position and angle

print(f"The verdict on a sound axle: {silent.verdict}.")
print(f"The POD reaches 90 % at a depth of {np.median(needed):.2g} mm at the median place,")
print(f"and at {needed.max():.0f} mm at the least sensitive place.")

# %% tags=["hide-input"]
chapter.keep("verdict_when_sound", silent.verdict)
chapter.keep("detectable_depth_median", np.median(needed), "mm", digits=2)
chapter.keep("detectable_depth_worst", needed.max(), "mm", digits=2)

# %% tags=["hide-input"]
chapter.show(
    draw_verdict(axle, silent),
    "no_crack_found",
    alt="A map of the depth that would have been detected: small at the gauges, largest at the axle's ends.",
    caption="The verdict on a sound axle. Hatching marks the blind spots, where a crack must be over 1.5 "
    "times as deep as at the median place to be found.",
    letters=False,
)

# %% tags=["hide-input"]
chapter.text(r"""
So "no crack found" does not rule out a crack {{detectable_depth_median}} deep. At the median place, the test
would miss such a crack one time in ten. Half of the places in [Figure 3](#figure-no_crack_found) are less
sensitive than that, and there it would miss the crack more often.
[The next chapter](12_gauge_placement.ipynb) derives this map and improves it.
""")

# %% [markdown]
# ## Which crack?
#
# ### Divide out the load and the gains
#
# We know neither the load nor the exact gain of each gauge. Multiply the load by a complex number $\gamma$,
# and harmonic $p$ is multiplied by $|\gamma|\,e^{ip\arg\gamma}$, since
# [a crack opens at the same instants under any size of load](01_oscillator.ipynb).
# A gauge's gain multiplies all its harmonics alike. So at each
# gauge the ratio
#
# $$
# z = \frac{Y_2 \, e^{-2i \arg\gamma}}{|Y_1|} \tag{4}
# $$
#
# depends on the crack alone. The first harmonics give the phase $\arg\gamma$. The paper's higher-order
# transmissibility (HOTr) divides one gauge's second harmonic by another's. Our ratio has two advantages over
# it: $z$ keeps the amplitude, which tells the depth, and it divides by a strong signal, not by a noisy one.
# We work on the beam, where a crack has just two unknowns and we can draw them both.

# %%
table = table_near(beam, BEAM_HZ)  # the response of every crack
beam_truth, beam_strain = fine_mesh_cracks("beam")[1]
seen = record(beam_strain, noise=noise_percent / 5, model=beam)

Y = seen.values  # (harmonics, gauges)
z = Y[2] * np.exp(-2j * np.angle(np.vdot(table.uncracked, Y[1]))) / abs(Y[1])  # (4)
z_noise = seen.variance[2] / abs(Y[1]) ** 2
for name, ratio, spread in zip(beam.names, abs(z), np.sqrt(z_noise), strict=True):
    print(f"At {name}, |z| is {100 * ratio:.3f} %, with a noise of {100 * spread:.3f} %.")

# %% [markdown]
# ### Why even the true crack does not fit exactly
#
# A trial crack predicts $\hat z$. We allow three reasons for a difference,
#
# $$
# z = c \, \hat z + \text{noise} + \text{model error} .
# $$
#
# - **Noise** has the variance that we learnt beside the harmonic.
# - **Model error** is taken as 1.5 % of the second harmonic far from the crack. It is more beside a
#   resonance, and up to 30 % beside the crack. Without it, one gauge with a huge signal would overrule
#   the rest.
# - **Closure.** Debris or rough faces can keep a real crack from opening and closing fully, so $c$ may
#   be less than 1. We give about two thirds of the probability to $1 \pm 0.04$, and the rest to a tail that
#   reaches down to about one half. *This prior is an assumption.* No measurement stands behind it.
#
# With Gaussian errors of total variance $v$, the likelihood is a product over the gauges, and the unknown
# $c$ is integrated out:
#
# $$
# \text{likelihood} = \int \text{prior}(c) \prod_\text{gauges} \frac{e^{-|z - c\hat z|^2 / v}}{\pi v} \;
# dc . \tag{5}
# $$
#
# ### Weigh every crack
#
# Before the data, we take every position and every logarithm of the depth as equally likely. The
# **posterior** probability of a crack is then just equation (5), scaled to sum to 1. It is tiny nearly
# everywhere, so we evaluate it only in a window round the library's answer.

# %%
from hotr_field.verdict import CLOSURE, predict


def indices(table, x_mm, depth_mm, angle_deg=0):
    """Where cracks lie in a table, in steps of its grid: (..., 3)."""
    positions, depths, angles = table.shape
    along = np.interp(x_mm / 1e3, table.x, range(positions))
    down = np.interp(np.log(depth_mm / 1e3), np.log(table.depth[0]), range(depths))
    return np.stack(np.broadcast_arrays(along, down, angle_deg / 360 * angles), axis=-1)


answer = identify(beam, seen)
(left, right), (shallow, deep) = answer.interval["x_mm"], answer.interval["depth_mm"]
x_mm = np.linspace(1.8 * left - 0.8 * right, 1.8 * right - 0.8 * left, 60)
depth_mm = np.geomspace(shallow / 1.12, deep * 1.2, 100)

trials = predict(table, indices(table, x_mm[:, None], depth_mm).reshape(-1, 3))
z_hat, model_error = trials.ratios[0], trials.error[0]  # each (cracks, gauges)


def likelihood(c):
    v = z_noise + c**2 * model_error
    return np.prod(np.exp(-(abs(z - c * z_hat) ** 2) / v) / (np.pi * v), axis=1)


def prior(c):
    return sum(weight * stats.norm.pdf(c, *closure[2]) for weight, closure in CLOSURE)


weights = sum(prior(c) * likelihood(c) for c in np.linspace(0.2, 1.4, 241))  # equation (5)
posterior = (weights / weights.sum()).reshape(len(x_mm), len(depth_mm))


# %% [markdown]
# A **95 % interval** leaves out 2.5 % of that probability on each side. The library does the integral in
# closed form, adds what the first, third and fourth harmonics say, and searches the whole part. The ends
# of its intervals should differ from ours by well under their width.


# %%
def interval(values, probabilities):
    return np.interp([0.025, 0.975], np.cumsum(probabilities) - probabilities / 2, values)


ours = {
    "x_mm": interval(x_mm, posterior.sum(axis=1)),
    "depth_mm": interval(depth_mm, posterior.sum(axis=0)),
}
print("The crack is at {:.0f} to {:.0f} mm,".format(*ours["x_mm"]), end=" ")
print("and {:.0f} to {:.0f} mm deep.".format(*ours["depth_mm"]))
print(f"The truth: {beam_truth}.")

# %% tags=["hide-input"]
apart = [
    abs(ends - answer.interval[key]).max() / np.ptp(ends) for key, ends in ours.items()
]
chapter.check(
    "difference_in_interval_ends",
    max(apart),
    below=0.5,
    what="the ends of these intervals against the library's, as a share of their width",
)
full = likelihood(1).reshape(posterior.shape)
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3), sharex=True, sharey=True)
for ax, density, title in zip(
    axes, (full, posterior), ("If it closes fully", "If it may not"), strict=True
):
    ranked = np.sort(density, axis=None)
    levels = ranked[
        np.searchsorted(np.cumsum(ranked), np.array([0.01, 0.05, 0.5]) * ranked.sum())
    ]
    ax.contourf(
        x_mm,
        depth_mm,
        density.T,
        [*levels, ranked[-1] * 1.01],
        colors=["#FCEFD2", ORANGE, RED],
    )
    ax.plot(beam_truth.x_mm, beam_truth.depth_mm, "+", color=BLACK, ms=11, mew=1.8)
    ax.set(title=title, xlabel="position (mm)")
axes[0].set_ylabel("depth (mm)")
chapter.show(
    fig,
    "posterior",
    alt="The posterior over position and depth. With full closure it is a small oval. With uncertain closure "
    "it grows a long tail towards deeper cracks, and hardly widens in position.",
    caption="The regions that hold 50, 95 and 99 % of the posterior, and the true crack (+).",
)


def stated_as(result, key):
    """An estimate with its interval, to no more digits than the sampled posterior holds."""
    if result.verdict != "crack":
        return "–"
    low, high = result.interval[key]
    return f"{getattr(result.crack, key):.0f} ({np.floor(low):.0f} to {np.ceil(high):.0f})"


keys = {"x_mm": "position (mm)", "depth_mm": "depth (mm)", "angle_deg": "angle (°)"}
chapter.table(
    {
        "": keys.values(),
        "beam, true": [f"{beam_truth.x_mm:g}", f"{beam_truth.depth_mm:g}", "–"],
        "beam, found": [stated_as(answer, "x_mm"), stated_as(answer, "depth_mm"), "–"],
        "axle, true": [f"{getattr(truth, key):g}" for key in keys],
        "axle, found": [stated_as(found, key) for key in keys],
    },
    "estimates",
    caption="The library's estimates for this beam and for the axle of the first figure, with their 95 % "
    "intervals rounded outwards.",
)
chapter.keep(
    "fourth_over_second", np.linalg.norm(strain[4]) / np.linalg.norm(strain[2]), digits=3
)

# %% [markdown]
# [Figure 4a](#figure-posterior) assumes that the crack closes fully, and that our model of its flexibility
# is exact. [Figure 4b](#figure-posterior) admits that we do not know the closure, and has a tail towards
# deeper cracks. A deep crack that hardly breathes gives the same amplitude as a shallow one that breathes
# fully, so **an unknown closure makes the depth uncertain**, however long the record is. The position comes
# from the *pattern* over the gauges, which the closure does not change.

# %% tags=["hide-input"]
chapter.text(r"""
A rectified cosine has a fourth harmonic one fifth the size of its second. On this axle the ratio is
{{fourth_over_second}}, as inertia counts for more at $4\omega$. Information goes with
the square of a signal, so the fourth harmonic adds little to the position. It is useful in another way: a
crack makes a fourth harmonic, and a smoothly distorting amplifier makes almost none.
""")


# %% [markdown]
# ### A static stress on the crack
#
# Residual stress, or the part's own weight, adds a static stress across the crack. Call it the **preload**,
# and let $s$ be its ratio to the amplitude of the dynamic stress. The crack is then open while
# $\cos\omega t + s > 0$, which is the share $\arccos(-s)/\pi$ of each cycle. The Fourier series of this
# opening multiplies the second harmonic by $(1 - s^2)^{3/2}$. At $s = \pm 0.8$ only a fifth of it is left, so
# the crack would pass for one of half its depth.
#
# The same series lets us measure the preload. The opening gets a third harmonic of $-s$ times its second, and
# its fourth changes by a further factor of $1 - 6s^2$. So the library fits $s$ together with the crack. Its
# prior gives half of the probability to no preload, and spreads the rest evenly between $-0.95$ and $0.95$.
# [The chapter on closure](19_crack_closure.ipynb) derives these formulas. We try the fit on cracks from the
# exact solver, which uses none of them.

# %%
from hotr_core import Crack

unloaded = Crack(x_mm=500, depth_mm=30)
along, down, _ = indices(table, unloaded.x_mm, unloaded.depth_mm).round().astype(int)
dynamic_mpa = abs(table.dynamic_stress[along, down]) / 1e6

share_errors = []
for s in -0.8, 0, 0.6:
    values = simulate(beam, BEAM_HZ, replace(unloaded, preload_mpa=s * dynamic_mpa)).strain
    result = identify(beam, record(values[:7], samples=6400, noise=0.2, model=beam))
    share_errors.append(result.open_share - np.arccos(-s) / np.pi)
    print(f"s = {s:+.1f}, open for {np.arccos(-s) / np.pi:.0%} of the cycle. The verdict:")
    print(f"  {result.interval_words};\n  {result.opening_words}")

# %% tags=["hide-input"]
chapter.check(
    "error_in_open_share",
    np.abs(share_errors).max(),
    below=0.07,
    what="the fitted share of the cycle for which the crack is open against arccos(−s)/π, at the worst",
)

# %% [markdown]
# The true crack is at 500 mm and is 30 mm deep. Where noise hides the third and fourth harmonics, the
# preload stays unknown, and the interval of the depth reaches further towards deep cracks. From $|s| = 1$
# on, the crack never opens or never closes. It then makes no harmonics, and no verdict can see it.
#
# ### Detected first, located later
#
# Back on the axle, drag the slider of [Figure 5](#figure-gathering) to lower the noise. The crack is
# detected before its place is known. As long as its position is open over more than a quarter of the
# axle, the verdict says that it is *not located*.


# %% tags=["hide-input"]
def draw_map(result, crack):
    fig, (ax,) = stacked([2.6])
    plot_verdict(ax, axle, result)
    mark_truth(ax, crack)
    ax.set_title(headline(result), pad=8)
    return fig


faint_truth, faint_strain = axle_cracks[3]
chapter.slider(
    lambda noise: draw_map(
        identify(axle, record(faint_strain, 2, noise=noise), false_alarm=false_alarm),
        faint_truth,
    ),
    [40, 20, 16, 13, 10, 8, 5, 1],
    "gathering",
    label="Noise",
    text="{} %".format,
    start=3,
    alt="The probability map on the unrolled axle. It shrinks onto the true crack as the noise falls.",
    caption=f"A crack (+) at {faint_truth}, in {samples:,} samples. Orange is probability, and the "
    "bars span the 95 % intervals. While no crack is found, the map shows where one "
    "could hide (darker is deeper).",
)

# %% [markdown]
# ### Rivals
#
# Sometimes two places fit. Suppose that only one ring of gauges survives. A crack to its left then looks
# much like a crack as far to its right. Their average is under the ring, where the crack certainly is
# not. So the library lists separate regions as **rivals**, each with its probability. The most likely one
# need not be the true one.

# %%
whole, ring = record(axle_cracks[5][1]), slice(3, 6)  # keep b1, b2 and b3
few = replace(
    whole,
    names=whole.names[ring],
    values=whole.values[:, ring],
    noise=whole.noise[..., ring],
)
unsure = identify(axle, few)
print(f"The truth: {axle_cracks[5][0]}.")
if unsure.verdict == "crack":
    for place in unsure, *unsure.rivals:
        print(f"{100 * place.probability:.0f} % likely: {place.crack}.")

# %% tags=["hide-input"]
chapter.keep("rivals", len(unsure.rivals))

# %% tags=["hide-input"]
fig = draw_verdict(axle, unsure)
mark_truth(fig.axes[1], axle_cracks[5][0])
chapter.show(
    fig,
    "rival_places",
    alt="With one ring of gauges, the probability lies in patches on both sides of the ring.",
    caption="One ring cannot tell left from right. The true crack is the +. The reported interval spans the "
    "rivals too.",
    letters=False,
)

# %% [markdown]
# ## Does one crack explain the data?
#
# A posterior sums to 1 even if every trial crack is wrong. So we also ask whether the *best* one is any
# good. If it is the right one, its $\chi^2 = 2\sum |z - c\hat z|^2/v$ is about the number of real data less
# the number of unknowns. The library refuses a fit that would be so bad less than once in 1,000 times. It
# also checks the first harmonics against each other, and tries distortion as an explanation with no crack.

# %%
bent = sound.copy()
bent[2] = 0.002 * sound[1] ** 2 / abs(sound[1]).max()  # every channel gives y + κy²

faults = {
    "one crack": axle_cracks[2][1],
    "two large cracks": axle_cracks[2][1] + axle_cracks[7][1] - sound,
    "a large and a small crack": axle_cracks[2][1] + (axle_cracks[8][1] - sound) / 8,
    "no crack, nonlinear amplifiers": bent,
    "one crack, a1 and a2 swapped": axle_cracks[2][1][:, [1, 0, *range(2, 12)]],
}
verdicts = [
    identify(axle, record(values), false_alarm=false_alarm) for values in faults.values()
]

# %% tags=["hide-input"]
chapter.table(
    {
        "Truth": faults,
        "Verdict": [one.verdict for one in verdicts],
        "Because": [(one.misfit or "–").split(":")[0].split(" (")[0] for one in verdicts],
    },
    "misfits",
    caption="Five records and their verdicts. Two cracks are simulated by adding their "
    "separate effects. The small one is about 7 mm deep, beside one of 27 mm.",
)


# %% [markdown]
# [Table 2](#table-misfits) has the outcome. An *unexplained* verdict gives no position, and it does not mean
# that the axle is sound.
# The test has limits too: a small second crack can hide in the error allowed for a large one.
# A dead gauge does not reach this test, because it is
# [left out and reported](../book/reference/recordings.md) when the recording is read.
#
# ## Try it
#
# Here the beam's second harmonic is scaled by a closure $c$ before the library sees it. Lower $c$, and the
# depth is underestimated while the position stays the same. At which $c$ does the interval no longer hold
# the true depth?


# %% tags=["hide-input"]
def draw_estimate(x_mm, closure, noise):
    crack = Crack(x_mm=x_mm, depth_mm=25)
    values = simulate(beam, BEAM_HZ, crack).strain.copy()
    values[2:] *= closure
    result = identify(
        beam, record(values, noise=noise, model=beam), false_alarm=false_alarm
    )
    fig, (ax,) = stacked([2.4])
    ax.plot(
        [gauge.x_mm for gauge in beam.gauges],
        [0] * 4,
        "s",
        color=BLUE,
        clip_on=False,
        label="gauge",
    )
    ax.plot(x_mm, 25, "+", color=BLACK, ms=12, zorder=3, label="true crack")
    if result.verdict == "crack":
        ax.plot(
            result.interval["x_mm"],
            [result.crack.depth_mm] * 2,
            color=RED,
            label="95 % intervals",
        )
        ax.plot([result.crack.x_mm] * 2, result.interval["depth_mm"], color=RED)
    ax.set(title=headline(result), xlim=(0, 1200), ylim=(0, 50), ylabel="depth (mm)")
    ax.legend(loc="upper center", ncols=3)
    return fig


chapter.live(
    draw_estimate,
    alt="The true crack in the plane of position and depth, and the cross of its two intervals.",
    caption="A beam crack 25 mm deep, and what the library makes of it.",
    x_mm=FloatSlider(560, min=100, max=1100, step=5, description="position (mm)"),
    closure=FloatSlider(1, min=0.3, max=1, step=0.05, description="closure c"),
    noise=FloatLogSlider(0.2, min=-1.5, max=1, step=0.1, description="noise (%)"),
)

# %% [markdown]
# ## Check
#
# **Do 95 % intervals hold the truth 95 % of the time?** We identify the nine fine-mesh cracks again and
# again. In half of the runs the gains are exact and the crack closes fully. In the other half each gain is
# off by a random 3 % and each phase by 1.5°, and the closure is drawn from its prior.

# %%
rng = np.random.default_rng(1)


def spoilt(values):
    _, part = CLOSURE[rng.choice(len(CLOSURE), p=[weight for weight, _ in CLOSURE])]
    closure = np.array([rng.normal(*part[p]) if p in part else 1 for p in range(7)])
    gain, delay = rng.normal(1, 0.03, 12), rng.normal(0, np.radians(1.5), 12)
    return values * closure[:, None] * gain * np.exp(1j * np.outer(range(7), delay))


def repeat(change):
    """For each crack, the results of those runs that located it."""
    for _, values in axle_cracks:
        results = [identify(axle, record(change(values), rng)) for _ in range(runs // 18)]
        yield [result for result in results if result.verdict == "crack"]


def holds(result, crack):
    """Whether the intervals of position, depth and angle hold the truth."""
    low, high = np.transpose(
        [result.interval[k] for k in ("x_mm", "depth_mm", "angle_deg")]
    )
    past = [crack.x_mm, crack.depth_mm, crack.angle_deg] - low
    past[2] %= 360
    return (past >= 0) & (past <= high - low)


ideal, assumed = list(repeat(np.copy)), list(repeat(spoilt))
hits = []
for name, study in ("ideal", ideal), ("spoilt", assumed):
    pairs = zip(axle_cracks, study, strict=True)
    hits.append(np.array([holds(one, crack) for (crack, _), some in pairs for one in some]))
    print(
        f"In the {name} runs, {100 * hits[-1].mean():.0f} % of the intervals hold the truth."
    )

# %% tags=["hide-input"]
chapter.table(
    {"Truth": ["exact gains, full closure", "gains, phases and closure as assumed"]}
    | {"located": [f"{len(hit)} of {runs // 18 * 9}" for hit in hits]}
    | {
        title.split()[0]: [f"{100 * hit[:, k].mean():.0f} %" for hit in hits]
        for k, title in enumerate(keys.values())
    },
    "coverage_by_truth",
    caption="How often each 95 % interval holds the truth. In 100 runs, chance alone moves such a share by "
    "about two points.",
)
chapter.keep("coverage", 100 * hits[1].mean(), "%", digits=2)

# %% tags=["hide-input"]
chapter.text(r"""
When the errors are drawn as the posterior assumes them, the intervals hold the truth in {{coverage}} of
cases. A crack that closes less than the prior allows is deeper than its interval says.
""")

# %% [markdown]
# **Could another estimator do better?** If moving the crack hardly changes $\hat z$, nothing can tell where
# it is. The bound of [Cramér (1946)](../book/bibliography.md#cramer1946) and
# [Rao (1945)](../book/bibliography.md#rao1945) makes that exact. Let $\Gamma$ hold the derivatives of
# $\hat z$ with respect to position, depth and angle, and $\Gamma^*$ be its conjugate transpose. In noise
# of variance $v$, no unbiased estimate has a smaller covariance than
#
# $$
# \left[ \frac{2}{v} \operatorname{Re}\left(\Gamma^* \Gamma\right) \right]^{-1} . \tag{6}
# $$

# %%
from hotr_field.verdict import cramer_rao, white_noise_variance

axle_table = table_near(axle, AXLE_HZ)
variance = white_noise_variance(noise_percent, samples)
places = np.array([indices(axle_table, **crack.as_dict()) for crack, _ in axle_cracks])
bounds = np.array([cramer_rao(axle_table, place, variance)[0] for place in places])  # (6)

misses = [
    np.array([result.crack.x_mm - crack.x_mm for result in results])
    for (crack, _), results in zip(axle_cracks, ideal, strict=True)
]
ratios = np.concatenate([miss / bound for miss, bound in zip(misses, bounds, strict=True)])
print(f"The bound on the position is {bounds.min():.2f} to {bounds.max():.2f} mm.")
print(f"Our RMS error is {np.sqrt(np.mean(ratios**2)):.1f} times the bound.")

# %% tags=["hide-input"]
fine = np.array([values[2] for _, values in axle_cracks])
model_errors = np.linalg.norm(
    axle_table.at(places, (2,))[:, 0] - fine, axis=1
) / np.linalg.norm(fine, axis=1)

fig, ax = plt.subplots(figsize=(WIDTH, 3))
ax.bar(
    range(9), 4 * bounds, 0.7, -2 * bounds, color=LIGHT, ec=GREY, label="± twice the bound"
)
for k, miss in enumerate(misses):
    ax.plot(
        k + np.linspace(-0.25, 0.25, len(miss)),
        miss,
        ".",
        color=GREEN,
        label="_" if k else "one run",
    )
ax.set_xticks(range(9), [f"{crack.x_mm:g}\n{crack.depth_mm:g}" for crack, _ in axle_cracks])
ax.set(xlabel="true position and depth (mm)", ylabel="error in position (mm)")
ax.grid(False, axis="x")
ax.use_sticky_edges = False
ax.margins(y=0.08)
fig.legend(loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "position_error",
    alt="Position errors for nine cracks beside the Cramér–Rao bound of each. Deeper cracks scatter less.",
    caption="The runs with exact gains and full closure. An ideal estimator with a perfect model would put "
    "95 % of its dots in the boxes.",
)
chapter.keep("error_over_bound", np.sqrt(np.mean(ratios**2)), digits=2)
chapter.keep("worst_second_harmonic_error", 100 * model_errors.max(), "%", digits=2)
chapter.keep("least_position_bound", bounds.min(), "mm", digits=3)
chapter.check(
    "difference_from_fine_mesh",
    model_errors.max(),
    below=0.1,
    what="the table's second harmonics against the fine mesh's, as a share, for the worst of the nine cracks",
)

# %% tags=["hide-input"]
chapter.text(r"""
In [Figure 8](#figure-position_error) the RMS error in position is {{error_over_bound}} times the bound of
equation (6). The bound allows only for noise. Our second harmonics also differ from the fine mesh's, by up to
{{worst_second_harmonic_error}}, and at low noise that difference is the larger error.
[The calibration page](../book/calibration.md) has the same studies with more runs, on the beam too, and with
preloads.
""")

# %% [markdown]
# ## What to remember
#
# - Detection needs no model: compare the second harmonic with the noise beside it. "No crack found" always
#   comes with a map of the depth that would have been detected.
# - Each gauge's ratio of second to first harmonic does not depend on the load or the gain, and tells the
#   depth.
# - The position comes from the pattern over the gauges, and is reliable. The depth comes from the amplitude,
#   so it depends on what we assume about the crack's closure and shape.
# - A preload weakens the second harmonic. The third and fourth harmonics measure it.
# - Check for rivals and for a misfit before you trust a position. Nothing here has been tried on a real
#   crack.
#
# ## Exercises
#
# **1.** A fleet of 2,000 sound axles is tested once a day at a false-alarm rate of 1 %. How many alarms is
# that? How many if an alarm must repeat on the next day?
#
# <details>
# <summary>Solution</summary>
#
# Twenty a day. With independent noise, two in a row have the rate $10^{-4}$: one every five days. A crack
# that is found 90 % of the time is still found twice running 81 % of the time. Repeating does nothing
# against an eccentric wheel, which is there again tomorrow.
#
# </details>
#
# **2.** A small crack's signal grows as $a^2$ in the beam and as $a^3$ in the axle. If it gives only half
# the second harmonic of a fully breathing one, by how much do we underestimate its depth? Try it on the
# axle.

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# If the signal grows as $a^s$, we find the depth with $a_\text{found}^s = c\,a^s$, so
# $a_\text{found}/a = c^{1/s}$. For $c = 1/2$ that is 29 % too shallow in the beam and 21 % in the axle. The
# steep power law hides small cracks, but it also means that a large error in the amplitude is a small one in
# the depth. The library does somewhat better where the pattern, or the first harmonic, also tells the depth.
# But with no third harmonic to show a preload, its prior hardly allows a closure of one half, so the interval
# can end below the true depth.
#
# </details>

# %% tags=["solution"]
crack, values = axle_cracks[1]
half_closing = values * np.where(np.arange(7) < 2, 1, 0.5)[:, None]
result = identify(axle, record(half_closing, samples=6400, noise=1))
print(
    f"The crack is {crack.depth_mm:g} mm deep; the rule gives {crack.depth_mm * 0.5 ** (1 / 3):.0f} mm."
)
print(f"The library finds {result.crack.depth_mm:.0f} mm,", end=" ")
print("within {:.0f} to {:.0f} mm.".format(*result.interval["depth_mm"]))
