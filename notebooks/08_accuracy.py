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
# # How accurate is the linear approximation?
#
# [The perturbation chapter](04_perturbation.ipynb) replaced a contact problem by three linear solves, and
# found the beam's higher-order transmissibility (HOTr) right from 10 to 600 Hz. But across that band it
# followed only those ratios, not the strains, and the beam is the easy case. **How wrong is the approximation
# at its worst, how does it fare on the axle, and where must we not use it?** We redo the two tests of
# [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025), first on the beam of
# [Figure 1](#figure-beam).
#
# You will learn
#
# - how to sweep a thousand frequencies in seconds;
# - to read the peaks and dips of a second harmonic;
# - why HOTr can be right when both its strains are wrong;
# - the places where the approximation fails.

# %% tags=["parameters"]
crack_x_mm = 500  # position of the beam's crack, mm
depth_mm = 30  # its depth, mm
axle_depth_mm = 20.7  # depth of the axle's crack, mm
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure
crack_mm = None  # the former name of crack_x_mm

# %% tags=["ranges"]
from hotr_book import allow

crack_x_mm = crack_x_mm if crack_mm is None else crack_mm
allow(crack_x_mm=crack_x_mm, between=(250, 550))
allow(depth_mm=depth_mm, between=(10, 40), step=10)
allow(axle_depth_mm=axle_depth_mm, among=[6.9, 13.8, 20.7])

# %%
from dataclasses import replace

import numpy as np
import scipy.linalg

from hotr_core import Crack, Gauge, load_model, simulate, transmissibility

beam, crack = load_model("beam"), Crack(x_mm=crack_x_mm, depth_mm=depth_mm)

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatSlider, IntSlider
from scipy.signal import find_peaks

from hotr_book import Chapter
from hotr_book.figures import (
    BLACK,
    BLUE,
    GREY,
    RED,
    WIDTH,
    draw_axle,
    draw_comparison,
    draw_cracked,
    draw_pairs,
    plot_errors,
    plot_gauges,
    plot_ring,
    unroll,
)

chapter = Chapter(
    output_dir,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    axle_depth_mm=axle_depth_mm,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.show(
    draw_cracked(beam, crack),
    "beam",
    alt="The pinned beam with four gauges along its top edge and one crack.",
    caption=f"The first test: a crack {depth_mm:g} mm deep at {crack_x_mm:g} mm. The default parameters "
    "give the paper's crack. We compare two calculations here; nothing is measured. "
    "Compare the paper's Fig. 9a.",
)

# %% [markdown]
# ## A model that is cheap at every frequency
#
# A search tries many cracks at one frequency. A sweep tries one crack at many frequencies, and for that a
# modal model is best. As the paper does, we take the [reduced model RB](05_making_it_fast.ipynb), built
# by the method of [Rubin (1975)](../book/bibliography.md#rubin1975), though with more modes. The check at
# the end measures what the reduction costs.
#
# With the crack open, let $\omega_j$ be the natural frequencies, and let $b_j$, $r_j$ and $q_j$ be what
# mode $j$ has at the crack's gaps, at the gauges and under the load. With Rayleigh damping the modes are
# independent, and each responds with $w_j = 1/(\omega_j^2 - \Omega^2 + i\Omega(\alpha + \beta\omega_j^2))$.
# So
#
# $$
# \begin{aligned}
# Z(\Omega) &= \Big(\sum_j w_j\, b_j b_j^{\mathsf T}\Big)^{-1} && \text{stiffness of the gaps} \\
# R(\Omega) &= \Big(\sum_j w_j\, r_j b_j^{\mathsf T}\Big)\, Z && \text{strain per unit gap} \\
# \Lambda &= Z(\omega) \sum_j w_j\, b_j q_j && \text{tension in the shut crack.}
# \end{aligned} \tag{1}
# $$

# %%
from hotr_core.crack import snap
from hotr_core.paper import rb_model
from hotr_core.response import Condensed, harmonic_balance
from hotr_core.structure import build_structure


def modal_model(model, crack, modes):
    """A function from frequencies in Hz to the crack's small problem at each of them."""
    structure = build_structure(model)
    rb = rb_model(structure, snap(structure, crack), modes)
    alpha, beta = structure.rayleigh
    squares, shapes = scipy.linalg.eigh(rb.stiffness, rb.mass)
    b, r, q = rb.gaps @ shapes, rb.outputs @ shapes, rb.load @ shapes

    def at(hz):
        Omega = 2 * np.pi * np.outer(hz, range(11))  # [frequency, harmonic 0 to 10]
        Omega = Omega[..., None, None]  # two more axes, for the matrices' rows and columns
        w = 1 / (squares - Omega**2 + 1j * Omega * (alpha + beta * squares))
        Z = np.linalg.inv(w * b @ b.T)  # equation (1)
        R = w * r @ b.T @ Z
        tension = np.matvec(Z[:, 1], w[:, 1] * b @ q)
        # The sound part's readings: those of the open crack, with the tension shutting it.
        sound = w[:, 1] * r @ q - np.matvec(w[:, 1] * r @ b.T, tension)
        return Condensed(Z, tension, R, sound, np.arange(len(b)), rb.penalty)

    return at


beam_at = modal_model(beam, crack, modes=60)
hz = np.arange(10, 600.1, 0.5)
problems = beam_at(hz)
print(f"{len(hz):,} frequencies. Unknown gaps at each: {problems.force.shape[1]}.")


def polar(z):
    return f"{abs(z):.2f} at {np.angle(z, deg=True):z.3f}°"


modal = beam_at([128])
Y1, Y2 = 1e6 * modal.readings(harmonic_balance(modal))[0, 1:3, 0]  # at gauge g1
whole_Y1, whole_Y2 = 1e6 * simulate(beam, 128, crack).strain[1:3, 0]
print(f"At 128 Hz, Y_1 is {polar(Y1)} µm/m. On the whole mesh: {polar(whole_Y1)}.")
print(f"And Y_2 is {polar(Y2)} µm/m. On the whole mesh: {polar(whole_Y2)}.")

# %% [markdown]
# ## The two solutions
#
# The approximation says that the tension $\Lambda$ of the *shut* crack opens it through its *static*
# stiffness, during the half of each cycle when it pulls. The second harmonic of that half-wave then drives
# the beam:
#
# $$
# Y_2 \approx R(2\omega)\; Z(0)^{-1}\; \frac{2}{3\pi}\,|\Lambda|\, e^{2i\arg\Lambda} . \tag{2}
# $$
#
# That is three lines for all frequencies at once. [Harmonic balance](03_harmonic_balance.ipynb) gives the
# nonlinear answer (see [Krack and Gross, 2019](../book/bibliography.md#krack2019)).

# %%
from hotr_core.response import harmonic_balance_or_nan, linear_approximation

tension = problems.force
half_wave = 2 / (3 * np.pi) * abs(tension) * np.exp(2j * np.angle(tension))
opening = np.matvec(np.linalg.inv(problems.stiffness[:, 0]), half_wave)
approximate = np.matvec(problems.readout[:, 2], opening)  # equation (2)


def both_ways(problems):
    """The second harmonic: (nonlinear or linear, frequencies, gauges)."""
    solvers = harmonic_balance_or_nan, linear_approximation
    return np.array([problems.readings(solve(problems))[..., 2, :] for solve in solvers])


np.seterr(invalid="ignore")  # NaN marks a frequency with no solution; we count them below
Y = both_ways(problems)
pairs = np.array([(1, 2), (1, 3), (2, 4), (3, 4)])  # of gauges, as in the paper
m, n = pairs.T - 1  # counted from zero
ratios = Y[..., m] / Y[..., n]  # HOTr

at_128 = np.searchsorted(hz, 128)
nonlinear, linear = 1e6 * Y[:, at_128, 0]  # at gauge g1
print(f"At 128 Hz, equation (2) gives {polar(1e6 * approximate[at_128, 0])} µm/m at g1.")
print(f"The library's gives {polar(linear)}, and harmonic balance {polar(nonlinear)}.")
on_the_mesh = transmissibility(simulate(beam, 128, crack), reference="g2")["g1"]
print(f"HOTr of g1 over g2: {ratios[1, at_128, 0]:z.4f} by the approximation,", end=" ")
print(f"and {on_the_mesh:z.4f} by harmonic balance on the whole mesh.")

# %% tags=["hide-input"]
chapter.check(
    "difference_from_library",
    abs(approximate / Y[1] - 1).max(),
    below=1e-6,
    what="equation (2) against the library's approximation, as a share, at the worst frequency",
)
STRAIN, RATIO = r"$|Y_2|$ (µm/m)", r"HOTr, $|\mathrm{Tr}^{(2)}|$"
fig = draw_comparison(
    hz,
    {
        STRAIN: {name: 1e6 * Y[..., i] for i, name in enumerate(beam.names)},
        RATIO: {"g{} / g{}".format(*pair): ratios[..., i] for i, pair in enumerate(pairs)},
    },
)
first_hz, second_hz = build_structure(beam).bending_hz
expected = np.array([first_hz / 2, first_hz, second_hz / 2])
windows = abs(hz / expected[:, None] - 0.98) < 0.04
size = np.nan_to_num(np.linalg.norm(Y, axis=-1))
peaks = hz[(size[:, None] * windows).argmax(axis=-1)]  # (nonlinear or linear, 3)
for ax in fig.axes:
    for peak in peaks[0]:
        ax.axvline(peak, color=GREY, ls=":", lw=1)
chapter.show(
    fig,
    "beam_transmissibility",
    alt="Second-harmonic strains of four gauges up to 600 Hz, with three shared peaks and separate dips, and "
    "below them four transmissibilities, in which the shared peaks are gone. Dashed approximations lie on "
    "top.",
    caption="The beam. Dotted lines mark the resonances, which all gauges share and no ratio shows. "
    "Compare the paper's Fig. 9b and c.",
)

# %% [markdown]
# **The peaks** of [Figure 2a](#figure-beam_transmissibility) are resonances, of two kinds. When $\omega$
# meets a natural frequency the tension $\Lambda$ is large. When $2\omega$ meets one, $R(2\omega)$ is
# large. Either way all gauges rise together, and the peak cancels in HOTr.
#
# **The dips** are anti-resonances: at one gauge, [the paths of the signal](06_sensitivity_2d.ipynb) cancel.
# Each gauge has its own, so they survive in the ratios of [Figure 2b](#figure-beam_transmissibility), as
# a dip if that gauge is the numerator and as a peak if it is the denominator.
#
# We keep the load the same at all frequencies, so the highest peaks are strains that no steel would
# survive. A smaller load would lower all the strains alike, and leave HOTr as it is.

# %% tags=["hide-input"]
found = dict(zip(["half_first", "first", "half_second"], peaks.T, strict=True))
rows = {f"resonance_{name}": pair for name, pair in found.items()}
labels = ["resonance, $2ω=ω_1$", "resonance, $ω=ω_1$", "resonance, $2ω=ω_2$"]
for gauge in 0, 1:
    dips = [
        hz[find_peaks(-np.log(abs(each[:, gauge])), prominence=1, wlen=41)[0]] for each in Y
    ]
    for number, dip in enumerate(dips[0][dips[0] > 100], 1):
        nearest = dips[1][abs(dips[1] - dip).argmin()]
        rows[f"antiresonance_g{gauge + 1}_{number}"] = dip, nearest
        labels.append(f"anti-resonance, g{gauge + 1}")
for name, (at_hz, _) in rows.items():
    chapter.keep(name, at_hz, "Hz")
chapter.keep("resonance_shift", 100 * (peaks[1, 1] / peaks[0, 1] - 1), "%", digits=2)

columns = dict(
    zip(["nonlinear (Hz)", "linear (Hz)"], np.transpose([*rows.values()]), strict=True)
)
if (crack_x_mm, depth_mm) == (500, 30):
    columns["paper (Hz)"] = [158, 316, 565, 467, 144, 547]
chapter.table(
    {"feature": labels, **columns},
    "beam_frequencies",
    caption="Peaks and dips above 100 Hz, to the nearest 0.5 Hz. The paper's figures give the "
    "beam's size and the gauges' places, but our copy of it lacks the figures. We chose ours to "
    "match its frequencies, so the last column is a consistency check, not a prediction. Its text "
    "mentions no dips below 100 Hz.",
)

# %% tags=["hide-input"]
chapter.text(
    "In [Table 1](#table-beam_frequencies) the approximation puts the main resonance {{resonance_shift}} too "
    "high, as the paper also finds."
    if peaks[1, 1] > peaks[0, 1]
    else "The approximation puts the main resonance too high, as the paper also finds. For your small crack "
    "the shift is less than the 0.5 Hz steps of [Table 1](#table-beam_frequencies)."
)
chapter.text(r"""
The approximation uses the shut crack's tension, so it resonates with the *sound* beam,
while the real beam is softer for half of each cycle. The shift is small, but so is the damping, and on
the flank of a sharp peak a small shift is a large error.
""")

# %% [markdown]
# ## Wrong strains, right ratios
#
# Step through the first resonance in [Figure 3](#figure-through_the_resonance), and watch the crack's
# mouth.

# %% tags=["hide-input"]
phase = np.linspace(0, 2 * np.pi, 241)
waves = np.exp(1j * np.outer(phase, range(11)))


def draw_mouth(at_hz, at=beam_at):
    """The opening of the crack's mouth over one cycle, and the second harmonic of each gauge."""
    problem = at([at_hz])
    fig, (mouth, gauges) = plt.subplots(1, 2, figsize=(WIDTH, 3), layout="none")
    fig.subplots_adjust(0.1, 0.16, 0.99, 0.82, wspace=0.3)
    styles = [
        (harmonic_balance_or_nan, "nonlinear", BLUE, "o-", 2.5),
        (linear_approximation, "linear", RED, "s--", 1.6),
    ]
    for solve, label, colour, style, width in styles:
        jumps = solve(problem)
        opening = 1e6 * (waves @ jumps[0, :, 0]).real
        mouth.plot(phase / (2 * np.pi), opening, style[1:], c=colour, lw=width, label=label)
        strain = 1e6 * abs(problem.readings(jumps)[0, 2])
        gauges.semilogy(beam.names, strain, style, c=colour, lw=width)
    mouth.set_title(f"The crack's mouth at {at_hz:g} Hz")
    mouth.set(xlabel="time (periods)", ylabel="opening (µm)")
    gauges.set(title="Second harmonic", ylabel="strain (µm/m)", ylim=(0.01, 1e5))
    gauges.minorticks_off()
    fig.legend(loc="upper right", ncols=2)
    return fig


chapter.slider(
    draw_mouth,
    [30, 128, 250, 300, 310, 314, 316, 318, 321, 325, 335, 400],
    "through_the_resonance",
    start=4,
    label="Frequency",
    text="{} Hz".format,
    alt="The crack's opening over one cycle and the second harmonics of four gauges, nonlinear and linear.",
    caption="The scale of (a) changes from frame to frame. That of (b) is logarithmic, so parallel lines "
    "mean that all gauges are wrong by the same factor.",
)

# %% [markdown]
# Near the peak the approximation gets the size and the timing of the opening wrong, yet the two lines
# in (b) stay parallel. Both solutions have the form $Y_2 = R(2\omega)\, \Delta_2$, where $\Delta_2$ is the
# second harmonic of the gaps, with the *same, exact* $R$. If the approximate opening is $\kappa\, \Delta_2$,
# for any complex number $\kappa$, then
#
# $$
# \frac{R_m \, \kappa \Delta_2}{R_n \, \kappa \Delta_2} = \frac{R_m \, \Delta_2}{R_n \, \Delta_2} . \tag{3}
# $$
#
# Only the *shape* of the opening has to be right. On the beam it is, because all the contact pairs open and
# shut almost together, in their static shape. At the highest peak, divide one solution by the other, gauge by
# gauge: all four must give the same $\kappa$.

# %%
peak = np.nanargmax(abs(Y[0, :, 0]))
for name, kappa in zip(beam.names, Y[1, peak] / Y[0, peak], strict=True):
    print(
        f"{name}, {hz[peak]:g} Hz: κ is {abs(kappa):.4f} at {np.angle(kappa, deg=True):.1f}°"
    )

# %% [markdown]
# ## The axle, up to 1,600 Hz
#
# On an axle the line between tension and compression sweeps *across* the crack, so one side opens before
# the other. The opening has more than one shape, and we should expect less to cancel. Like the paper, we
# put thirteen points around a crack. Their places in [Figure 4](#figure-axle_solid) are our own, since
# our copy of the paper lacks the figure that gives them. [Figure 5](#figure-axle_points) shows which pairs
# of them we divide.

# %%
places = [(-102.6, 5)]  # point 0, in mm and degrees from the crack
places += [(along, 35) for along in (-81, -48.6, -16.2, 5.4, 37.8, 70.2)]
places += [(102.6, around) for around in (-95, -55, -25, 5, 65, 115)]
points = [
    Gauge(name=str(i), x_mm=270 + along, angle_deg=180 + around)
    for i, (along, around) in enumerate(places)
]
axle = replace(load_model("axle"), gauges=points)
axle_crack = Crack(x_mm=270, angle_deg=180, depth_mm=axle_depth_mm)

axle_at = modal_model(axle, axle_crack, modes=20)
axle_hz = np.arange(10, 1600.1, 2.5)
axle_Y = both_ways(axle_at(axle_hz))
from_0, from_5 = axle_Y[..., 1:7] / axle_Y[..., [0]], axle_Y[..., 7:] / axle_Y[..., [5]]

# %% tags=["hide-input"]
chapter.show(
    draw_axle(axle, axle_crack),
    "axle_solid",
    alt="The axle seen at a slant. Seven points lie in a row past the crack, and six more in a ring beyond "
    "it.",
    caption="The second test: thirteen points on the surface of [the paper's axle](07_sensitivity_3d.ipynb).",
)
fig, ax = plt.subplots(figsize=(WIDTH, 2.7))
unroll(ax, axle)
spots = [(point.x_mm, point.angle_deg) for point in points]
for start, ends, colour, bend in (0, spots[1:7], BLUE, 0.08), (5, spots[7:], BLACK, 0):
    arrow = {"arrowstyle": "->", "color": colour, "lw": 0.7, "shrinkA": 4, "shrinkB": 4}
    for end in ends:
        style = arrow | {"connectionstyle": f"arc3,rad={bend}"}
        ax.annotate("", end, spots[start], arrowprops=style)
plot_gauges(ax, axle, [point.angle_deg for point in points])
plot_ring(ax, axle_crack)
ax.annotate("crack", (270, 180), (0, -18), textcoords="offset points", ha="center", c=RED)
ax.set(xlim=(150, 390), ylim=(70, 320))
chapter.show(
    fig,
    "axle_points",
    alt="Thirteen points on the unrolled surface around a crack. Arrows lead from point 0 to points 1 to 6, "
    "and from point 5 to points 7 to 12.",
    caption="The body of the axle, unrolled. Each arrow is one transmissibility: its head over its tail. "
    "Compare the paper's Fig. 15a.",
)
chapter.show(
    draw_pairs(axle_hz, {f"Point {i}": 1e6 * axle_Y[..., i] for i in (5, 10)}, STRAIN, 2),
    "axle_strain",
    alt="The second-harmonic strain at two points up to 1,600 Hz, with peaks at the same frequencies. The "
    "thin approximation runs inside the thick nonlinear curve.",
    caption=f"The strain at two of the points, for a crack {axle_depth_mm:g} mm deep. Where both "
    "dip together, the bending moment at the crack passes through zero, and the crack hardly breathes. "
    "Compare the paper's Fig. 15c.",
)
chapter.show(
    draw_pairs(
        axle_hz,
        {f"{i + 1} over 0": from_0[..., i] for i in range(6)}
        | {f"{i + 7} over 5": from_5[..., i] for i in range(6)},
        RATIO,
        3,
    ),
    "axle_transmissibility",
    alt="Twelve small panels with one transmissibility each. In all of them the thin approximation runs "
    "inside the thick nonlinear curve.",
    caption="HOTr for the twelve pairs of points, one in each panel. Compare the paper's Fig. 15b and c.",
)


# %% [markdown]
# As on the beam, the resonances that all points share in [Figure 6](#figure-axle_strain) cancel in the
# ratios of [Figure 7](#figure-axle_transmissibility), and each point's own anti-resonances remain.
#
# ## The errors in numbers
#
# A logarithmic plot hides an error of several percent. Take the difference instead. At each frequency we
# form the root mean square error (RMSE) over the curves of a set, and then its largest and its mean value
# over the band. The paper reports such a pair, but does not say on which frequencies, or whether its
# error is absolute or relative. We give both. On the beam we start at 100 Hz, above the dips that it does
# not mention.


# %%
def rmse(values):
    """Of values[1], the linear solution, against values[0], at each frequency."""
    return np.sqrt(np.mean(abs(values[1] - values[0]) ** 2, axis=-1))


def relative(values):
    return rmse(values / values[0])


sets = {"beam": ratios[:, hz >= 100], "axle_from_0": from_0, "axle_from_5": from_5}
for part, *both in ("beam", Y, sets["beam"]), ("axle", axle_Y, from_0):
    in_strain, in_ratio = (100 * np.nanmedian(relative(values)) for values in both)
    print(f"The {part}'s median relative error:", end=" ")
    print(f"{in_strain:.2g} % in the strain, and {in_ratio:.1g} % in HOTr.")

# %% tags=["hide-input"]
for name, values in sets.items():
    for kind, error in ("absolute", rmse(values)), ("relative", relative(values)):
        chapter.keep(f"{name}_{kind}_rmse_max", np.nanmax(error), digits=2)
        chapter.keep(f"{name}_{kind}_rmse_mean", np.nanmean(error), digits=2)
    chapter.keep(f"{name}_typical_error", np.nanmedian(relative(values)), digits=2)
chapter.keep("beam_typical_strain_error", np.nanmedian(relative(Y)), digits=2)
chapter.keep("axle_typical_strain_error", np.nanmedian(relative(axle_Y)), digits=2)
chapter.table(
    {
        "RMSE": [
            f"{name.replace('_', ' ')}, {which}"
            for name in sets
            for which in ("largest", "mean")
        ],
        "paper": ["3.804×10⁻⁴", "1.356×10⁻⁵", "0.2214", "0.0054", "0.2555", "0.017"],
        **{
            f"ours, {kind}": [
                chapter[f"{name}_{kind}_rmse_{which}"]
                for name in sets
                for which in ("max", "mean")
            ]
            for kind in ("relative", "absolute")
        },
    },
    "rmse",
    caption="Errors of HOTr. The paper's values are for its deepest cracks, and "
    "for its own points.",
)
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharey=True)
plot_errors(axes[0], hz, relative(Y), relative(ratios))
plot_errors(
    axes[1], axle_hz, relative(axle_Y), relative(np.concatenate([from_0, from_5], -1))
)
axes[0].set(title="Beam", ylabel="relative error", ylim=(1e-8, 30))
axes[1].set(title="Axle")
axes[1].legend(loc="lower right")
chapter.show(
    fig,
    "errors",
    alt="Relative errors against frequency. The strain's error peaks at every resonance. The error of the "
    "transmissibility lies below it, far below on the beam and less so on the axle.",
    caption="Relative errors, as the root mean square over the curves. At 1, the error is as large as "
    "the value.",
)
for part, is_one_pair in ("beam", depth_mm == 10), ("axle", axle_depth_mm == 6.9):
    if is_one_pair:
        chapter.text(f"""
        **Your crack in the {part} has a single contact pair.** Its opening has only one shape, so its HOTr is
        exact, and its errors in [Table 2](#table-rmse) are round-off. What follows about errors of HOTr holds
        for deeper cracks.
        """)

# %% [markdown]
# In [Table 2](#table-rmse), compare orders of magnitude, not digits. For the paper's cracks its values
# resemble our *relative* errors. An absolute error is largest where a ratio itself is huge, at the
# anti-resonance of its lower gauge, and either maximum depends on how near a point of the frequency grid
# falls to a spike. The medians printed above are a steadier guide, and they bear out the paper: HOTr
# is excellent in 2D, and good in 3D.
#
# ## Where it fails
#
# [Figure 8](#figure-errors) shows three places.
#
# 1. **Beside a resonance**, at $\omega$ or $2\omega$, the strains are useless. On the axle the ratios
#    suffer too.
# 2. **Where a higher harmonic resonates.** The small spikes at low frequency are $3\omega$, $4\omega$ and
#    so on meeting the first mode. That motion acts back on the crack, which the approximation ignores.
# 3. **At an anti-resonance** a strain is the small remainder of two large terms, so any error counts. There
#    it would also be lost in the noise of a measurement.
#
# A fourth cause of failure is **a deep crack**, which softens the beam so much that the sound beam's tension
# no longer describes it. These runs use the whole mesh.

# %%
from hotr_core.crack import split_nodes
from hotr_core.structure import solve_sections

structure = build_structure(beam)
sections = solve_sections(structure, 2 * np.pi * 128, harmonics=10, keep=range(20))
depths, errors = [10, 30, 50, 70, 100], []
for depth in depths:
    deep = snap(structure, replace(crack, depth_mm=depth))
    problem = split_nodes(structure, sections, deep.station, deep.nodes(structure.grid))
    second = both_ways(problem)
    errors.append([100 * relative(second), 100 * relative(second[:, 1:] / second[:, :1])])

# %% tags=["hide-input"]
strain_errors, ratio_errors = np.transpose(errors)
chapter.table(
    {
        "depth (% of the height)": [depth // 2 for depth in depths],
        "error of the strain (%)": strain_errors,
        "error of HOTr (%)": ["below 0.001" if e < 1e-3 else e for e in ratio_errors],
    },
    "deep_cracks",
    digits=2,
    caption="The approximation on the beam at 128 Hz, as the crack grows.",
)

# %% [markdown]
# In [Table 3](#table-deep_cracks) the error of the strain grows with the depth. That of HOTr stays
# far smaller, so a good fit of HOTr does not show that the amplitudes are right.
#
# ## Try it
#
# Find the frequency at which the nonlinear opening is largest, for the shallowest crack and for the
# deepest. Then look near 80 Hz, where the fourth harmonic resonates and dents the opening.

# %% tags=["hide-input"]
by_depth = {d: modal_model(beam, replace(crack, depth_mm=d), 20) for d in (10, 20, 30, 40)}
chapter.live(
    lambda hz, depth: draw_mouth(hz, by_depth[depth]),
    alt="The opening of the crack's mouth over one cycle, and the second harmonics of four gauges.",
    caption="Both solutions at a frequency and a depth of your choice.",
    hz=FloatSlider(128, min=10, max=600, step=0.5, description="frequency (Hz)"),
    depth=IntSlider(depth_mm, min=10, max=40, step=10, description="depth (mm)"),
)

# %% [markdown]
# ## Check
#
# Both solutions came from one reduced model, so its own error hardly enters their difference. Still, it
# must stand for the real mesh. Compare it with the unreduced model, low and high in each band. Also count
# the frequencies at which harmonic balance did not converge; they would be gaps in the curves.

# %%
reduction_error = {}
for model, flaw, at, tried in [
    (beam, crack, beam_at, [128, 500]),
    (axle, axle_crack, axle_at, [100, 1400]),
]:
    whole = np.array([simulate(model, f, flaw).strain[2] for f in tried])
    miss = np.linalg.norm(both_ways(at(tried))[0] - whole, axis=1)
    reduction_error[model.kind] = (miss / np.linalg.norm(whole, axis=1)).max()

failed = np.isnan(Y[0, :, 0]).sum() + np.isnan(axle_Y[0, :, 0]).sum()
print(f"Harmonic balance failed at {failed} of {len(hz) + len(axle_hz):,} frequencies.")

# %% tags=["hide-input"]
chapter.keep("not_converged", failed)
for part, bound in ("beam", 2e-3), ("axle", 5e-2):
    chapter.check(
        f"{part}_reduction_error",
        reduction_error[part],
        below=bound,
        what=f"the reduced {part}'s second harmonics against the whole mesh's, as a share",
    )

# %% [markdown]
# These curves are periodic motions, and we have not asked whether each is stable. Near a lightly damped
# peak one may not be. [The chapter on harmonic balance](03_harmonic_balance.ipynb) shows how to tell.
#
# ## What to remember
#
# - Resonances belong to the whole structure and cancel in HOTr. Anti-resonances belong to
#   one gauge and do not.
# - The approximation errs mostly by one complex factor on the crack's opening, and HOTr removes that.
#   On an axle the opening's shape is a little wrong too, so less cancels.
# - For *amplitudes*, which carry the depth, use the nonlinear solution. On the condensed crack it is cheap.
#
# ## Exercises
#
# **1.** A crack 10 mm deep has a single contact pair. How large is the error of its HOTr?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Zero, up to round-off, at every frequency. With one pair, $\Delta_2$ is a single number, so any wrong
# value is $\kappa$ times the right one, and equation (3) applies. The strains are still wrong beside the
# resonances. A test of the approximation on ratios alone, with a very small crack, proves nothing.
#
# </details>

# %% tags=["solution"]
one_pair = both_ways(modal_model(beam, replace(crack, depth_mm=10), 20)(hz[::10]))
worst = np.nanmax(relative(one_pair[..., 1:] / one_pair[..., :1]))
print(f"The strains are off by up to {100 * np.nanmax(relative(one_pair)):.0f} %,", end=" ")
print(f"and the ratios by {100 * worst:.6f} %.")

# %% [markdown]
# **2.** A resonance has the damping ratio $\zeta = 0.002$, and the model puts it 1 % too high. By what
# factor does the model miss the amplitude at the true peak?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# At a relative distance $s$ from its peak, a mode's response is about $1/(2\sqrt{s^2 + \zeta^2})$. The true
# response has $s = 0$ and the model's has $s = 0.01$, so the model is too low by
# about $\sqrt{1 + (s/\zeta)^2}$. Compare that with the exact response of one mode.
#
# </details>

# %% tags=["solution"]
s, zeta = 0.01, 0.002
true, modelled = (1 / abs(w**2 - 1 + 2j * zeta * w) for w in (1, 1 + s))  # driven at 1
print(f"Estimate: {np.hypot(1, s / zeta):.1f} times. Exact: {true / modelled:.1f} times.")
