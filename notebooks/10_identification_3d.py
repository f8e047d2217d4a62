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
# # Identification in 3D: twelve gauges, 5,292 cracks
#
# On the axle a crack has an angle as well as a position, and its signal fades fast. Most gauges see almost
# nothing of it. **Can twelve gauges still place the crack, and how long must they listen?**
#
# We repeat the last study of [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025), "the
# paper", with the steps that we took on [the beam](09_identification_2d.ipynb). You will learn
#
# - why one faint gauge can spoil the paper's objective $J$, which compares higher-order transmissibilities
#   (HOTr);
# - why the same gauge does the likelihood no harm;
# - how long a record each of them needs for the same rate of success.

# %% tags=["parameters"]
noise_percent = 1.0  # noise of the worked example, as a share of each gauge's RMS strain
samples = 6400  # length of each record; at 64 samples a turn, 6,400 last one second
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
# The paper's worked example is the crack of [Figure 1](#figure-axle_solid), 7.67 % of the diameter deep, at
# 100 turns a second under a steady load. As before, the "measurements" are simulated by time integration,
# on the same mesh as the search, so the rates are best cases.

# %%
from dataclasses import replace

import numpy as np

from hotr_core import load_model, simulate
from hotr_core.paper import CRACKS, Study
from hotr_field.verdict import most_likely

axle, hz = load_model("axle"), 100.0
# Two places at three depths, and the tables. Our likelihood is to be compared with the paper.
study = Study.of(axle, CRACKS["axle"], hz, estimators={"likelihood": most_likely})
crack, true = study.cracks[1], study.strain[1]  # true: (harmonics, gauges), without noise
print(f"The crack is at {crack}.")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, IntSlider, SelectionSlider
from matplotlib.colors import LogNorm

from hotr_book import Chapter
from hotr_book.figures import (
    BLUE,
    NAMES,
    RED,
    WIDTH,
    draw_axle,
    draw_cracked,
    draw_histories,
    draw_places,
    draw_rates,
    plot_ring,
)
from hotr_core.plotting import plot_surface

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
    draw_axle(axle, crack),
    "axle_solid",
    alt="A short hollow axle seen at a slant, with four rings of three gauges on its surface and a crack "
    "between the first two rings.",
    caption="The axle, clamped at its far end, with the crack that we pretend not to know. Each ring of "
    "three gauges is turned against the last, so that they share no blind angle.",
)
chapter.show(
    draw_cracked(axle, *study.cracks[::3]),
    "gauges",
    alt="The axle in section, and its unrolled surface with twelve gauges in four staggered rings of three. "
    "Two cracks are marked, one between the first two rings and one between the middle two.",
    caption="The same axle in section, and its surface unrolled, with both of this chapter's cracks. The "
    "paper shows its gauges in a figure that our copy lacks, so we laid them out from its words. All "
    "gauges lie on the surface: (a) shows each at its height $y$. Compare the paper's Fig. 16.",
)

# %% [markdown]
# ## What the gauges see
#
# Set each gauge's second harmonic beside its error. With $N$ samples and white noise of standard deviation
# $\sigma$, that error is [$2\sigma/\sqrt N$](09_identification_2d.ipynb).

# %%
from hotr_core.harmonics import draw_harmonics

sigma = noise_percent / 100 * abs(true[1]) / np.sqrt(2)  # a share of each RMS strain
floor = 2 * sigma / np.sqrt(samples)
signal = abs(true[2])
print(f"The strongest gauge reads {signal.max() / signal.min():.0f} times the weakest.")
print(f"Of the twelve gauges, {np.sum(signal < floor)} read less than their noise.")

drawn = draw_harmonics(
    axle.names,
    true,
    hz,
    samples=samples,
    noise_percent=noise_percent,
    rng=np.random.default_rng(0),
    draws=4000,
)
print(f"The error at a1 is {1e6 * floor[0]:#.3g} µm/m.", end=" ")
print(f"The library's 4,000 draws give {1e6 * np.sqrt(drawn.variance[2, 0]):#.3g}.")

# %% tags=["hide-input"]
chapter.keep("gauges_below_the_noise", np.sum(signal < floor))
chapter.keep("strongest_over_weakest", signal.max() / signal.min(), digits=3)
chapter.keep("strongest_signal", 1e6 * signal.max(), "µm/m", digits=3)
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
ax.bar(axle.names, 1e6 * signal, 0.6, color=BLUE, label="second harmonic", log=True)
ax.stairs(1e6 * floor, np.arange(13) - 0.5, baseline=None, color=RED, lw=2, label="noise")
ax.set(xlabel="gauge", ylabel="strain (µm/m)")
fig.legend(loc="outside upper right", ncols=2)
chapter.show(
    fig,
    "signal_and_noise",
    alt="The second harmonic of each of twelve gauges on a logarithmic scale, beside the level of the noise. "
    "The gauges near the crack are far stronger than the distant ones.",
    caption=f"The crack between rings a and b, with {noise_percent:g} % noise and {samples:,} samples.",
)

# %% [markdown]
# ## The weakest gauge dominates $J$
#
# The paper scores a trial crack by $J = 100\,\lVert\hat\eta - \eta\rVert / \lVert\eta\rVert$, where $\eta$
# lists the measured values of HOTr and $\hat\eta$ the predicted ones. In 3D it takes every pair of
# gauges in both directions, so $\eta$ holds 132 ratios. Its squared length is
#
# $$
# \lVert\eta\rVert^2 = \sum_n \frac{1}{|Y_{2,n}|^2} \sum_{m \ne n} |Y_{2,m}|^2 . \tag{1}
# $$
#
# In equation (1), gauge $n$ enters with the weight $1/|Y_{2,n}|^2$. The *less* a gauge sees, the *more* it
# counts.

# %%
m, n = np.nonzero(~np.eye(12, dtype=bool))  # the 132 pairs
terms = (np.sum(signal**2) - signal**2) / signal**2  # equation (1), gauge by gauge
eta = true[2, m] / true[2, n]
from_ratios = np.sum(abs(eta[n == signal.argmax()]) ** 2)
print(
    f"The strongest gauge adds {terms.min():.3f}, and its eleven ratios give {from_ratios:.3f}."
)

two_weakest = 100 * np.sort(terms)[-2:].sum() / terms.sum()
print(f"The two weakest gauges make up {two_weakest:.0f} % of the sum.")

# %% [markdown]
# Those are the shortest bars of [Figure 3](#figure-signal_and_noise). Until *they* stand clear of the noise,
# $J$ compares noise with the model, however well the other gauges see the crack.
#
# The likelihood's $\chi^2$ divides by each gauge's *noise*, not by its reading. So a gauge that reads only
# noise does no harm. It even helps, by ruling out the cracks that would have given it a strong signal. Here
# are both scores of [the last chapter](09_identification_2d.ipynb), for all places at once. As in the paper,
# $J$ is told the true depth. The likelihood is not.

# %%
from hotr_core.paper import objective

x = 1e3 * study.exact.x  # the candidates' positions, mm
trial = study.linear.strain(2)  # (49 positions, 3 depths, 36 angles, 12 gauges)
Y1_hat, Y2_hat = study.exact.strain(1), study.exact.strain(2)


def noisy(strain, noise_percent, samples):
    """The harmonics that a fit to a noisy record would give."""
    record = {"samples": round(samples), "noise_percent": noise_percent}
    return draw_harmonics(axle.names, strain, hz, **record, rng=np.random.default_rng(seed))


def J(Y2, depth):
    """(positions, angles), at the table's depth number `depth`."""
    eta, eta_hat = Y2[m] / Y2[n], trial[:, depth][..., m] / trial[:, depth][..., n]
    return 100 * np.linalg.norm(eta_hat - eta, axis=-1) / np.linalg.norm(eta)


def chi_squared(Y1, Y2, variance):
    """(positions, angles), each at the depth that fits it best."""
    gamma = (np.vecdot(Y1_hat, Y1) / np.vecdot(Y1_hat, Y1_hat))[..., None]  # the load
    predicted = abs(gamma) * np.exp(2j * np.angle(gamma)) * Y2_hat
    return np.sum(abs(Y2 - predicted) ** 2 / (variance / 2), axis=-1).min(axis=1)


def least(score):
    along, around = np.unravel_index(score.argmin(), score.shape)
    return f"{x[along]:.0f} mm, {10 * around}°"


seen = noisy(true, noise_percent, samples)
Y1, Y2 = seen.values[1:3]
by_J, by_chi = J(Y2, depth=1), chi_squared(Y1, Y2, seen.variance[2])
library_J = objective(trial[:, 1], Y2[np.newaxis], both_directions=True)[0]
print(f"The least J is at {least(by_J)}. It is {by_J.min():.2f} %,", end=" ")
print(f"and the library's is {library_J.min():.2f} %.")
print(f"The least χ² is at {least(by_chi)}. It is {by_chi.min():.1f},", end=" ")
print("where noise alone gives 24 ± 7.")  # χ² with two degrees of freedom for each gauge

lighter, later = 0.6, -1  # another load: the second harmonic's phase turns twice as far
Y1_other, Y2_other = (lighter * np.exp(1j * p * later) * seen.values[p] for p in (1, 2))
again = chi_squared(Y1_other, Y2_other, lighter**2 * seen.variance[2])
print(f"The same record, scaled and delayed, gives {again.min():.1f} at {least(again)}.")

# %% tags=["hide-input"]
chapter.keep("share_of_the_two_weakest", two_weakest, "%", digits=3)


def draw_scores(strain, crack, depth, samples):
    seen = noisy(strain, noise_percent, samples)
    scores = {
        "J": J(seen.values[2], depth),
        "χ²": chi_squared(*seen.values[1:3], seen.variance[2]),
    }
    fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.6), layout="none")
    fig.subplots_adjust(0.09, 0.3, 0.98, 0.92, wspace=0.08)
    for ax, (name, score) in zip(axes, scores.items(), strict=True):
        rank = 1 + score.ravel().argsort().argsort().reshape(score.shape)
        colours = {"norm": LogNorm(1, score.size), "cmap": "YlGnBu_r"}
        mesh = plot_surface(ax, axle, x, rank, gauges=False, **colours)
        plot_ring(ax, crack)
        ax.set_title(f"Least {name}: {least(score)}")
        ax.label_outer()
    bar = fig.colorbar(mesh, fig.add_axes((0.3, 0.12, 0.45, 0.03)), location="bottom")
    bar.set_ticks([1, 10, 100, 1000], labels=["best", "10th", "100th", "1,000th"])
    bar.set_label("rank of the place by its score", labelpad=2)
    bar.minorticks_off()
    return fig


chapter.slider(
    lambda N: draw_scores(true, crack, 1, N),
    10 ** np.array([3, 5, 6, 7, 8]),
    "scores",
    at=samples,
    label="Record length",
    text="{:,} samples".format,
    alt="Two maps of the unrolled surface, which rank every place by J and by the likelihood.",
    caption=f"One record, scored twice, at {noise_percent:g} % noise. Dark is good, and the orange circle is "
    f"the true crack. Lengthen the record from {samples:,} samples until each score settles on it.",
)

# %% [markdown]
# ## The genetic algorithm
#
# The paper does not draw the whole map of [Figure 4a](#figure-scores). It searches it with a genetic
# algorithm (see [Goldberg, 1989](../book/bibliography.md#goldberg1989)), which now breeds ten cracks for 50
# generations, with two genes: position and angle. Run one search at each of its four levels of noise.

# %%
from hotr_core.paper import paper_estimate


def searches(samples):
    told = {"depth_mm": crack.depth_mm, "seed": seed}
    return {
        level: paper_estimate(study.linear, noisy(true, level, samples), **told)
        for level in (0, 1, 5, 10)
    }


for level, search in searches(samples).items():
    print(f"At {level} % noise the search ends at {search.crack}.")

# %% tags=["hide-input"]
chapter.slider(
    lambda N: draw_histories(searches(N), limits=(0.1, 1e4)),
    [samples * 100**power for power in range(3)],
    "genetic_algorithm",
    at=samples,
    label="Record length",
    text="{:,} samples".format,
    alt="Best and mean objective over fifty generations at four noise levels.",
    caption="Each title gives the place found; the truth is 173 mm, 60°. Noise lifts the least $J$ of all, "
    "and a search that ends above that dashed line has missed it. The slider lengthens the record from "
    f"{samples:,} samples. Compare the paper's Fig. 17.",
)

# %% [markdown]
# A low $J$ in [Figure 5](#figure-genetic_algorithm) shows that the search has found a good fit. It does not
# show that the fit is the crack: with a short record, some wrong place explains the noise of the weakest
# gauges better than the true one does.
#
# ## How often is the answer right?
#
# The paper's study has two places, three depths and three levels of noise. Its text does not say which two
# places, so we take two that it names elsewhere. Three estimators get the same noisy records: the paper's
# genetic search, its $J$ tried on every crack ("exhaustive"), and the library's likelihood. A run is a
# success if it names the exact place, out of 49 × 36.

# %%
cases = study.all_trials((1, 5, 10), samples=samples, runs=runs, seed=seed)

estimators = "genetic", "exhaustive", "likelihood"
success = {name: np.array([case.success(name) for case in cases]) for name in estimators}
for name, shares in success.items():
    print(f"{name}: {100 * shares.mean():.0f} % of all runs find the exact place.")

# %% tags=["hide-input"]
for name, shares in success.items():
    chapter.keep(f"mean_success_{name}", round(100 * shares.mean()), "%")
    chapter.keep(f"deepest_success_{name}", round(100 * shares[6::9].mean()), "%")
chapter.slider(
    lambda i: draw_places(axle, study.exact, cases[i::9]),
    [6, 7, 8, 3, 4, 5, 0, 1, 2],
    "monte_carlo",
    label="Depth and noise",
    text=lambda i: f"{cases[i].crack.depth_mm:g} mm, {cases[i].noise_percent:g} %",
    alt="The places that two estimators name for two cracks, as dots on the unrolled surface.",
    caption=f"Where {runs:,} runs of {samples:,} samples end, for one crack in each row. A dot's area grows "
    "with its share of the runs. Each title gives the share at the exact place, in the orange circle. "
    "The slider starts at the deepest cracks and 1 % noise. Compare the paper's Fig. 18.",
)
which_crack = {
    "crack": [f"{each.x_mm:.0f} mm" for each in study.cracks],
    "depth": [f"{each.depth_mm:g} mm" for each in study.cracks],
}
chapter.table(
    which_crack
    | {
        NAMES[name]: [
            " / ".join(f"{100 * share:.0f}" for share in row)
            for row in shares.reshape(6, 3)
        ]
        for name, shares in success.items()
    },
    "success_rates",
    caption=f"Runs at the exact place (%), at 1 / 5 / 10 % noise, with {samples:,} samples.",
)
chapter.text(r"""
[Figure 6](#figure-monte_carlo) shows where the runs end, and [Table 1](#table-success_rates) counts them.
The genetic search succeeds in {{mean_success_genetic}} of all runs. Scoring every crack by $J$ gives
{{mean_success_exhaustive}}, and the likelihood {{mean_success_likelihood}}. So a better search alone does not
close the gap.

The paper reports a probability of almost 1 for cracks deeper than 10 % and noise below 5 %. For our deepest
cracks at 1 % noise, its estimator reaches {{deepest_success_genetic}} and the likelihood
{{deepest_success_likelihood}}. That does not refute the paper. It gives no record length, our outline is
fitted, and $J$ depends on how faint the faintest gauge happens to be. A slightly different layout would
change that.
""")

# %% [markdown]
# ## The record that each estimator needs
#
# A fair comparison fixes the success rate, and asks how long a record each estimator needs to reach it. By
# the law $2\sigma/\sqrt N$, less than one turn would be enough for a strong crack. But no harmonic can be
# fitted to so short a record, so we never count fewer than ten turns.

# %%
few, shortest = min(runs, 200), 10 * 64


def samples_needed(study, number, estimator):
    """To find the exact place in 90 % of the runs, at 1 % noise."""
    return max(study.samples_needed(number, estimator, 0.9, runs=few, seed=seed), shortest)


needed = {
    name: np.array([samples_needed(study, number, name) for number in range(6)])
    for name in estimators
}
saving = needed["exhaustive"] / needed["likelihood"]

# %% tags=["hide-input"]
chapter.keep("least_saving", saving.min(), digits=1)
chapter.keep("greatest_saving", saving.max(), digits=1)
chapter.table(
    which_crack
    | {
        NAMES[name]: [
            "never" if np.isinf(N) else "ten turns" if shortest == N else N for N in column
        ]
        for name, column in needed.items()
    },
    "samples_needed",
    digits=2,
    caption=f"Samples needed to find the exact place in 90 % of {few} runs, at 1 % noise, to about 20 %. "
    "They grow as the square of the noise. Ten turns hold 640 samples, and an hour 23 million.",
)
lengths = np.r_[shortest, 10.0 ** np.arange(4, 9.1)]
series = [
    [study.trials(k, 1, samples=N, runs=few, seed=seed) for N in lengths] for k in (2, 5)
]
chapter.show(
    draw_rates(series, marked=samples),
    "success_against_record_length",
    alt="Success rate against record length for two cracks. The likelihood is at 100 percent from the "
    "shortest record, and J gets there with longer ones. The genetic search levels off far below.",
    caption=f"Cracks 20.7 mm deep, at 1 % noise, with {few} runs at each length. The grey line marks "
    f"{samples:,} samples.",
)
ceiling = np.mean([trials[-1].success("genetic") for trials in series])
chapter.keep("genetic_ceiling", round(100 * ceiling), "%")
almost_all = max(
    study.samples_needed(k, "exhaustive", 0.99, runs=few, seed=seed) for k in (2, 5)
)
chapter.keep("samples_for_paper_rate", almost_all, digits=1)
chapter.text(r"""
In [Table 2](#table-samples_needed), $J$ needs a record from about {{least_saving}} to about
{{greatest_saving}} times as long as the likelihood does. Tried on every crack, it does reach the paper's
"almost 1": it finds both deepest cracks in 99 % of the runs from about {{samples_for_paper_rate}} samples.
Our genetic search levels off at {{genetic_ceiling}} in [Figure 7](#figure-success_against_record_length),
because it sees only a small part of the surface.

The longest records in the table could not be used in practice. A longer record does average out white noise,
but no real axle keeps its load, its speed and its gauges steady for so long.
""")

# %% [markdown]
# ### The gap depends on the layout
#
# Those factors do not belong to the two scores alone. They depend on the faintest gauges of *our* layout.
# Take the worked example again, and leave out rings c and d, which are far from its crack.

# %%
near = axle.names[:6]  # rings a and b
two_rings = replace(
    study,
    strain=study.strain[..., :6],
    linear=study.linear.only(near),
    exact=study.exact.only(near),
)
J_needs, likelihood_needs = (samples_needed(two_rings, 1, name) for name in estimators[1:])

# %% tags=["hide-input"]
chapter.keep("example_saving", saving[1], digits=1)
chapter.keep("example_saving_with_two_rings", J_needs / likelihood_needs, digits=1)
chapter.text(r"""
With twelve gauges, $J$ needed about {{example_saving}} times the likelihood's record for this crack. With
six, it needs about {{example_saving_with_two_rings}} times. Throwing data away *helps* $J$, a sure sign of a
poor weighting. With the paper's own gauges the factors would be different again.
""")

# %% [markdown]
# ## Try it
#
# Each move solves the nonlinear problem for your crack, adds noise and scores every candidate. Try a crack
# near the clamp, and one near the free end. Which is harder for each score, and why?


# %% tags=["hide-input"]
def draw_chosen(position, angle, depth, samples):
    crack = study.exact.crack((position, depth - 1, angle // 10))
    return draw_scores(simulate(axle, hz, crack).strain, crack, depth - 1, samples)


positions = [(f"{at:.0f} mm", i) for i, at in enumerate(x)]
chapter.live(
    draw_chosen,
    alt="Two maps of the unrolled surface, which rank every place by J and by the likelihood.",
    caption="Both scores for one noisy record of your crack, which is in the orange circle.",
    position=SelectionSlider(options=positions, value=24, description="position"),
    angle=IntSlider(30, min=0, max=350, step=10, description="angle (°)"),
    depth=IntSlider(3, min=1, max=3, description="depth (elements)"),
    samples=FloatLogSlider(samples, min=2.8, max=9, description="samples"),
)

# %% [markdown]
# ## Check
#
# The measurements come from time steps on a split mesh, and the table from harmonic balance on a condensed
# crack. They must agree. With the noise turned almost off, our few lines of $\chi^2$ and the library's
# estimator must both return all six cracks to their places, under a load that neither has been told. And our
# $J$ must be the library's.

# %%
tabled = Y2_hat[tuple(study.truth.T)]
norm = np.linalg.norm
solver_error = (norm(study.strain[:, 2] - tabled, axis=1) / norm(tabled, axis=1)).max()

other_load = 0.6 * np.exp(1j * np.arange(7))[:, None]  # lighter, and a radian earlier
quiet, misplaced = np.full((7, 12), 1e-18), 0  # variances: (harmonics, gauges)
for Y, (along, _, around) in zip(study.strain * other_load, study.truth, strict=True):
    ours = chi_squared(Y[1], Y[2], quiet[2])
    our_place = np.unravel_index(ours.argmin(), ours.shape)
    [(position, _, angle)] = most_likely(study.exact, Y[..., np.newaxis], quiet)  # one run
    misplaced += not our_place == (position, angle) == (along, around)

J_error = abs(J(Y2, depth=1) / library_J - 1).max()
print(f"The solvers differ by {solver_error:.2%}, and {misplaced} cracks are misplaced.")

# %% tags=["hide-input"]
chapter.check(
    "time_integration_against_table",
    solver_error,
    below=0.02,
    what="$Y_2$ by time integration against harmonic balance, as a share, for the worst of the six cracks",
)
chapter.check(
    "cracks_misplaced",
    misplaced,
    below=1,
    what="the places that both likelihoods give against the true ones, as a count of misplaced cracks",
)
chapter.check(
    "J_against_library",
    J_error,
    below=1e-6,
    what="our $J$ against the library's `objective`, as a share, at the worst place",
)

# %% [markdown]
# ## What to remember
#
# - On an axle the gauges' second harmonics differ by orders of magnitude, and the distant ones are mostly
#   noise.
# - $J$ divides by each gauge's reading, so the faintest gauge counts most. A likelihood divides by each
#   gauge's noise.
# - Compare estimators by the record that they need for the same success, on the same noise. The factor
#   depends on the crack and on the layout.
# - Here there was always a crack, it lay on the mesh, and the model was exact.
#   [The next chapter](18_converged_crack.ipynb) frees the crack from the mesh, and
#   [the one after it](11_how_sure.ipynb) allows for a sound axle and an imperfect model.
#
# ## Exercises
#
# **1.** Leaving out rings c and d helped $J$. What is the catch? Try those six gauges on the deepest crack
# at 270 mm.

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# You must know where the crack is in order to know which gauges to drop. The crack at 270 mm lies between
# rings b and c. Without ring c we lose strong signals, and keep the faint ones of ring a.
#
# </details>

# %% tags=["solution"]
for gauges, each in (12, study), (6, two_rings):
    trials = each.trials(5, 5, samples=samples, runs=few, seed=seed)
    J_rate, likelihood_rate = (100 * trials.success(name) for name in estimators[1:])
    print(
        f"{gauges:2} gauges, 5 % noise: J succeeds in {J_rate:.0f} % of the runs,", end=" "
    )
    print(f"the likelihood in {likelihood_rate:.0f} %.")

# %% [markdown]
# **2.** How should the record that the likelihood needs depend on the depth $a$ of a small surface crack?
# Compare with the two shallower cracks at 173 mm in [Table 2](#table-samples_needed).

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The opening grows as $a$ and the face's area as $a^2$, so the signal grows as $a^3$. The noise falls as
# $1/\sqrt N$, so $N \propto a^{-6}$: half the depth needs 64 times the record. The table shows a smaller
# factor, since the mesh's cracks do not keep their shape, and their signal grows by less than eight.
#
# </details>

# %% tags=["solution"]
growth = norm(study.strain[1, 2]) / norm(study.strain[0, 2])
shorter = needed["likelihood"][0] / needed["likelihood"][1]
print(f"From 6.9 to 13.8 mm the signal grows {growth:.1f} times,", end=" ")
print(f"and the record shrinks {shorter:.0f} times.")
