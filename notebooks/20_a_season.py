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
# # A season
#
# One trip finds a crack that is several millimetres deep. More trips hardly help, because a sound axle has a
# small second harmonic of its own, and a single verdict must allow for it. But that harmonic was always
# there, whereas a crack is new and grows. **How small a crack can a wheelset reveal against its own past, and
# how long is then left?**
#
# You will learn
#
# - why subtracting an earlier mean fails, and what to fit in its place;
# - how to test every day, at every place, and still state the false alarms for a whole year;
# - how a measured trend compares with a law of crack growth.
#
# > **The season in this chapter is simulated, and each of its levels is an assumption.** Nothing here has
# > been tried on a real axle, and nothing here is a permit to run one.

# %% tags=["parameters"]
crack_x_mm = 860  # position of the crack, on the axle's body
angle_deg = 100  # its angle
paris_c = 2.5e-11  # an EXAMPLE, and no property of any steel: m per turn at K = 1 MPa √m
limit_mm = 20  # the depth to which the distance left is wanted
noise_strain = 1.0  # white noise of a gauge at 1,000 samples a second, µm/m
seed = 1  # another wheelset, with other days
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(crack_x_mm=crack_x_mm, between=(620, 1650))
allow(angle_deg=angle_deg, between=(0, 360))
allow(paris_c=paris_c, between=(2e-11, 2.8e-11))
allow(limit_mm=limit_mm, between=(15, 40))
allow(noise_strain=noise_strain, between=(0.5, 2))
allow(seed=seed, between=(0, 99), step=1)

# %% [markdown]
# ## Sixty days of a sound wheelset
#
# We take the six rings of four gauges from [the last chapter](15_on_the_track.ipynb), and run them for six
# hours a day. A `Season` adds what changes from day to day. The wagon is empty on three days in ten. The
# speed is anywhere from 60 to 140 km/h. The wheels wear out of round, and are turned on day 30. A flat comes
# and goes, the gauges age, and the temperature moves by up to 20 K.
#
# Six hours of samples would take minutes to simulate. So each day is 20 s at a lower noise, which holds the
# same evidence. [The calibration](../book/calibration.md#through-a-season) checks days at the full noise too.

# %%
import numpy as np

from hotr_core import Crack, load_model
from hotr_field import Season, Track, measure

wheelset = load_model("wheelset24")
season = Season(wheelset, seed, days=60, track=Track(noise_strain=noise_strain))
days = np.arange(season.days)
trips = [measure(wheelset, season.record(day), load="varying") for day in days]

load = np.array([trip.load for trip in trips])
print(f"The load is {load.min():.2f} to {load.max():.2f} times the model's.")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, FloatSlider

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, GREY, RED, WIDTH

chapter = Chapter(
    output_dir,
    crack_x_mm=crack_x_mm,
    angle_deg=angle_deg,
    paris_c=paris_c,
    limit_mm=limit_mm,
    noise_strain=noise_strain,
    seed=seed,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)

# %% [markdown]
# ## A gauge's square is not a crack
#
# A gauge reads $\varepsilon + c\,\varepsilon^2$. A quarter bridge has $c = -1$, which at 200 µm/m gives a
# second harmonic of 100 millionths (ppm) of the first. Each gauge differs from that by about 5 ppm. A 3 mm
# crack gives about as much.
#
# The two differ in one way. A crack's harmonic grows as the load, and a square's as the load squared. So each
# trip keeps its normal equations for both, with its own leaks eliminated:
#
# $$
# s = T z + Q c + \text{noise of covariance } J . \tag{1}
# $$
#
# Here $z$ is the second harmonic at each gauge for a unit load, and $c$ holds the gauges' coefficients. $Q$
# grows with the day's load relative to $T$. We scale each day's equations to unit noise, and write them with
# real numbers as $b = A x$. The unknowns $x$ are the load-blind part of $z$, in ppm, and $c$, in hundredths.

# %%
patterns = trips[0].patterns
blind = patterns.split()[1]  # the load-blind combinations, (11, 24)
ppm = 1e-6 * abs(patterns.bending).mean()
z = slice(0, 2 * len(blind))  # where z is in x


def parts(values):
    return np.concatenate([values.real, values.imag])


def equations(trip):
    """A and b of one day."""
    J, T, Q, s = np.split(trip.unbiased, [24, 48, 72], axis=1)
    precision, directions = np.linalg.eigh(J.real)
    known = precision > 1e-9 * precision[-1]
    whiten = (directions[:, known] * np.sqrt(2 / precision[known])).T
    of_z = ppm * whiten @ T @ blind.T
    A = np.hstack([parts(of_z), parts(1j * of_z), parts(whiten @ Q) / 100])
    return A, parts(whiten @ s[:, 0])


sound = [equations(trip) for trip in trips]

# %% [markdown]
# Now take the first 20 days as the baseline, in two ways: with $z$ alone, which is subtracting a mean, and
# with $z$ and $c$. Before any data, we allow 8 ppm for $z$, 10 for a gauge's own square, and 100 for the one
# that the gauges share.

# %%
prior = np.diag([8**2 / 2] * z.stop + [10.0**2] * 24)
prior[z.stop :, z.stop :] += 100**2


def baseline(days, unknowns=slice(None), prior=prior):
    """The x that fits these days best, with only some of its unknowns free."""
    A, b = np.vstack([A for A, _ in days]), np.concatenate([b for _, b in days])
    x, free = np.zeros(A.shape[1]), A[:, unknowns]
    precision = free.T @ free + np.linalg.inv(prior[unknowns, unknowns])
    x[unknowns] = np.linalg.solve(precision, free.T @ b)
    return x


fits = {
    "an earlier mean subtracted": baseline(sound[:20], z, 1e4 * prior),
    "each gauge's square fitted": baseline(sound[:20]),
}
misfits = {
    name: np.array([np.sqrt(np.mean((b - A @ x) ** 2)) for A, b in sound])
    for name, x in fits.items()
}
for name, misfit in misfits.items():
    print(f"{name}: later days miss by {misfit[20:].mean():.1f} times their noise")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3))
for (name, misfit), colour in zip(misfits.items(), (RED, BLUE), strict=True):
    ax.semilogy(days[load > 0.7], misfit[load > 0.7], "o", ms=4, color=colour, label=name)
    ax.semilogy(days[load < 0.7], misfit[load < 0.7], "o", ms=4, color=colour, mfc="none")
ax.axhline(1, color=GREY, lw=1)
ax.set(xlabel="day", ylabel="misfit over the noise, RMS")
fig.legend(loc="outside upper right", ncols=2)
chapter.keep(
    "misfit_of_the_mean", misfits["an earlier mean subtracted"][20:].mean(), digits=2
)
chapter.keep(
    "misfit_with_squares", misfits["each gauge's square fitted"][20:].mean(), digits=2
)
chapter.show(
    fig,
    "baseline",
    alt="The misfit of sixty sound days. Against an earlier mean it is several times the noise, and most on "
    "empty days. With the squares fitted it is at the noise.",
    caption="How far each day of a *sound* wheelset is from its baseline. Open circles are empty wagons.",
)
chapter.text("""
In [Figure 1](#figure-baseline) every change of load looks like a change in the axle, by
{{misfit_of_the_mean}} times the noise. With the squares fitted, that falls to {{misfit_with_squares}}. The
wheels' wear, their turning and the weather leave next to no trace, since each trip has fitted its own leaks.
""")

# %% [markdown]
# ## Testing every day
#
# Suppose that a crack with the pattern $p$ began on day $\tau$. It adds $a\,p$ to $z$ from then on, where $a$
# is the cube of its depth. Fit the sound wheelset $\hat x$ to all days so far, with the covariance $P$. The
# crack would then raise the log-likelihood by $a\,p^T r - \tfrac12 a^2 p^T N p$, with
#
# $$
# r = \sum_{t \ge \tau} A_z^T (b - A \hat x), \qquad N = H_{zz} - H_z P H_z^T, \qquad
# H = \sum_{t \ge \tau} A^T A . \tag{2}
# $$
#
# The second term of $N$ is what the baseline itself absorbs. The crack stands out by
# $u = p^T r / \sqrt{p^T N p}$ standard deviations. But we try over a thousand places and every $\tau$, and do
# so every day. Somewhere $u$ will pass 4 by chance.
#
# So we do not take the largest. We *average* the likelihood ratio $\Lambda$ over places and depths, and add
# it up over the starts, each weighted by the time $\Delta\tau$ that it stands for, in years:
#
# $$
# R = \sum_\tau \Delta\tau \; \overline{\Lambda_\tau} . \tag{3}
# $$
#
# On a sound wheelset every likelihood ratio has the mean 1, so $R$ grows by 1 a year on average. It can
# therefore reach 100 at most once in 100 years, however often we look. This is the Shiryaev–Roberts test, and
# it needs no threshold from a simulation. For a half-normal prior on $a$ with the standard deviation
# $\sigma$,
#
# $$
# \Lambda = \frac{2\,\Phi(v)\,e^{v^2/2}}{\sqrt{1+\rho}}, \qquad \rho = \sigma^2 p^T N p, \qquad
# v = u\sqrt{\frac{\rho}{1+\rho}} . \tag{4}
# $$

# %%
from scipy.special import log_ndtr, logsumexp

from hotr_field import table_near

table = table_near(wheelset, 0)  # every crack, under a slow load


def pattern(x_mm, angle_deg):
    """The z of small cracks for each mm³ of their depth cubed, (22, cracks)."""
    i = np.interp(x_mm, 1e3 * table.x, np.arange(len(table.x)))
    points = np.column_stack(np.broadcast_arrays(i, 3, angle_deg / 360 * table.shape[2]))
    depth_mm = 1e3 * table.describe(points)[:, 1]
    return parts(blind @ table.at(points, (2,))[:, 0].T) / ppm / depth_mm**3


p = pattern(*np.mgrid[540:1740:20, 0:360:20].reshape(2, -1))
STEP = 4  # days between the starts that are tried


def scores(days):
    """u and pᵀNp of equation (2), for each start and place."""
    H = np.cumsum([A.T @ A for A, _ in days][::-1], axis=0)[::-1][::STEP]
    g = np.cumsum([A.T @ b for A, b in days][::-1], axis=0)[::-1][::STEP]
    P = np.linalg.inv(H[0] + np.linalg.inv(prior))
    r, N = (g - H @ P @ g[0])[:, z], (H - H @ P @ H)[:, z, z]
    information = np.sum(N @ p * p, axis=1)
    return r @ p / np.sqrt(information), information


def evidence(days, sigma=4**3):
    """log₁₀ R, by equations (3) and (4)."""
    u, information = scores(days)
    rho = sigma**2 * information
    v = u * np.sqrt(rho / (1 + rho))
    log_ratio = np.log(2) + log_ndtr(v) + v**2 / 2 - np.log1p(rho) / 2
    return logsumexp(log_ratio, b=STEP / 365 / p.shape[1]) / np.log(10)


def with_crack(depth_mm, x_mm=crack_x_mm, noise=1.0):
    """The same days with a crack from day 30 on, and with their noise multiplied."""
    x, jump = baseline(sound), depth_mm**3 * pattern(x_mm, angle_deg)[:, 0]
    return [
        (A / noise, (A @ x + (day >= 30) * A[:, z] @ jump) / noise + b - A @ x)
        for day, (A, b) in enumerate(sound)
    ]


print(f"Sound, after 60 days: log₁₀ R = {evidence(sound):.1f}. The alarm is at 2.")
print(f"With a 3 mm crack from day 30: {evidence(with_crack(3)):.1f}.")

# %% tags=["hide-input"]
looks = np.arange(5, 61, 5)
quiet = [evidence(sound[:count]) for count in looks]


def draw_evidence(depth_mm, x_mm=crack_x_mm, noise=noise_strain):
    cracked = with_crack(depth_mm, x_mm, noise / noise_strain)
    fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
    ax.axvspan(30, 60, color=RED, alpha=0.06, lw=0)
    found = np.minimum([evidence(cracked[:count]) for count in looks], 20)
    ax.plot(looks, found, "o-", ms=4, color=RED, label="with the crack", clip_on=False)
    ax.plot(looks, quiet, "o-", ms=4, color=BLUE, label="sound")
    ax.axhline(2, color=BLACK, lw=1, label="alarm: once in 100 years")
    ax.set(xlabel="day", ylabel="evidence, log₁₀ R", xlim=(0, 60), ylim=(-4, 20))
    fig.legend(loc="outside upper right", ncols=3)
    return fig


chapter.slider(
    draw_evidence,
    [1.5, 2, 2.5, 3, 4, 6],
    "evidence",
    at=3,
    label="Depth (mm)",
    alt="The evidence against the day. It stays below the alarm while the wheelset is sound, and climbs "
    "once the crack is there.",
    caption="The evidence for a crack that appears on day 30, up to 20 powers of ten. The signal goes as the "
    "cube of the depth, so the wait goes as its sixth power.",
)

# %% [markdown]
# ## The monitor
#
# `Monitor` does the same with more care. It lets the squares age, and learns in which directions the trips
# scatter more than their noise. It watches each gauge, and weighs a failing gauge against a crack. It merges
# old days into a dozen periods, so that a day's work does not grow. [Its page](../book/reference/monitor.md)
# lists every assumption.
#
# We give it a crack that grows. The usual law for that is Paris': each turn adds
#
# $$
# \frac{\mathrm{d}a}{\mathrm{d}N} = C K^m , \tag{5}
# $$
#
# where $a$ is now the depth, and $K$ the stress intensity at its deepest point. **Our $C$ and $m$ are an
# example, chosen to make a month interesting. They are not those of an axle steel.** We also leave out the
# threshold of $K$ below which a real crack rests, and residual stress.

# %%
from hotr_field import stress_intensity

paris_m = 3  # an example, as is paris_c
turns_per_km = 1e6 / (np.pi * wheelset.wheels.diameter_mm)
known_mm = np.geomspace(2, 45, 8)
known_k = [stress_intensity(wheelset, Crack(x_mm=crack_x_mm, depth_mm=a)) for a in known_mm]


def grown(depth_mm, km, load, c=paris_c):
    """The depth after some distance, by Euler's method in steps of a twentieth."""
    for _ in range(20):
        k = load * np.exp(np.interp(np.log(depth_mm), np.log(known_mm), np.log(known_k)))
        depth_mm += 1e3 * c * k**paris_m * turns_per_km * km / 20
    return min(depth_mm, 45)


def paris(c=paris_c):
    """The depth on each day, for a crack of 2 mm on day 30."""
    depths = [0] * 30 + [2.0]
    for day in map(season.day, days[31:]):
        depths.append(grown(depths[-1], day.km, day.load, c))
    return np.array(depths)


true_mm = paris()
print(f"K is {known_k[0]:.2f} MPa √m at 2 mm. The crack grows to {true_mm[-1]:.1f} mm.")

# %%
from pathlib import Path
from tempfile import TemporaryDirectory

from hotr_field import Monitor

with TemporaryDirectory() as folder:
    fleet = Monitor(Path(folder, "fleet.db"))
    for day, depth in enumerate(true_mm):
        crack = Crack(x_mm=crack_x_mm, depth_mm=depth, angle_deg=angle_deg)
        trip = season.record(day, crack) if depth else trips[day]
        fleet.add("cracked", trip, model=wheelset, km=season.day(day).km)
    fleet.add_all("sound", trips, model=wheelset, km=600, workers=1)
    status, other = fleet.status("cracked", limit_mm=limit_mm), fleet.status("sound")

print(status, other, sep="\n")

# %% tags=["hide-input"]
km = np.cumsum([season.day(day).km for day in days])
fig, ax = plt.subplots(figsize=(WIDTH, 3.4))
ax.plot(km[30:], true_mm[30:], color=BLACK, lw=1.2, label="Paris' law: the truth here")
for factor in 0.5, 2:
    label = "_" * (factor > 1) + "with C halved or doubled"
    ax.plot(km[30:], paris(factor * paris_c)[30:], "--", color=GREY, lw=1, label=label)
if status.history:
    at, seen, low, high = np.array(
        [
            [one[key] for key in ("km", "depth_mm", "low_mm", "high_mm")]
            for one in status.history
        ]
    ).T
    ax.errorbar(
        at, seen, [seen - low, high - seen], fmt="o", ms=4, color=BLUE, label="the monitor"
    )
    today, (least, most) = status.crack.depth_mm, status.interval["depth_mm"]
    spread = [[today - least], [most - today]]
    ax.errorbar(
        km[-1] + 400, today, spread, fmt="D", color=RED, capsize=4, label="today, 95 %"
    )
alarm_day = (status.since - season.start).days
if status.state == "alarm":
    ax.annotate(
        "alarm",
        (km[alarm_day], true_mm[alarm_day]),
        (-25, 35),
        textcoords="offset points",
        arrowprops={"arrowstyle": "->"},
    )
ax.set(xlabel="distance run (km)", ylabel="depth (mm)", ylim=(0, 2 * true_mm[-1]))
fig.legend(loc="outside upper center", ncols=2)
chapter.show(
    fig,
    "trend",
    alt="Depth against distance. The monitor's points follow the true curve. The curves for half and twice "
    "the constant leave it on either side.",
    caption="The monitor's trend beside Paris' law with example constants, which it is not told. Blue "
    "bars show each period's noise. The red one also allows for doubt in the crack's place and closure.",
)

# %% [markdown]
# ## How long is left?
#
# The law answers by integration, if you know the depth, the constants and the loads to come. The monitor
# extends the growth that it has seen. It tries every curve from a straight line to $m = 4$, and takes the
# steepest for its lower bound.

# %%
usual_load = np.mean(load**paris_m) ** (1 / paris_m)


def km_left(c):
    """From today's true depth to the limit, under the loads so far."""
    depth, km = true_mm[-1], 0
    while depth < limit_mm:
        depth, km = grown(depth, 100, usual_load, c), km + 100
    return km


left = {factor: km_left(factor * paris_c) for factor in (0.5, 1, 2)}
print(f"Paris' law: {left[1]:,} km; with C doubled {left[2]:,}, and halved {left[0.5]:,}.")
print("The monitor:", status.trend)

# %% tags=["hide-input"]
chapter.keep("last_depth", true_mm[-1], "mm", digits=3)
chapter.keep("first_stress_intensity", known_k[0], "MPa √m", digits=3)
chapter.keep("alarm_depth", true_mm[alarm_day], "mm", digits=2)
chapter.keep("detectable_depth", other.detectable_depth_mm, "mm", digits=2)
chapter.text("""
The alarm came when the crack was {{alarm_depth}} deep. On the sound wheelset, a month would have revealed
{{detectable_depth}} at the median place between the wheels.

[The paper](../book/bibliography.md#naghizadeh2025) argues that monitoring can take the place of a growth
model. [Figure 3](#figure-trend) shows the case for that: a factor of two in $C$ is a factor of two in the
distance, and the monitor needs neither $C$ nor the load. But it knows nothing until the crack has visibly
grown, and it cannot foresee a heavier load. A law can do both. **Neither figure is a permit to run:** an
alarm calls for an inspection.
""")

# %% [markdown]
# ## Try it
#
# Move the crack midway between two rings, to 918 mm. How much deeper must it be? What does half the noise
# buy?

# %% tags=["hide-input"]
chapter.live(
    draw_evidence,
    alt="The evidence against the day, for a sound wheelset and a cracked one.",
    caption="The evidence for your crack, from day 30 on.",
    depth_mm=FloatSlider(2.5, min=1, max=6, step=0.1, description="depth (mm)"),
    x_mm=FloatSlider(crack_x_mm, min=540, max=1735, step=1, description="position (mm)"),
    noise=FloatLogSlider(noise_strain, min=-1, max=1, description="noise (µm/m)"),
)

# %% [markdown]
# ## Check
#
# On a sound wheelset, the scores $u$ of equation (2) should have a standard deviation of about 1. And the
# monitor's depth, which comes from noisy signals, should match the one that equation (5) gave.

# %%
scatter = np.sqrt(np.mean(scores(sound)[0][1:] ** 2))
print(f"The sound scores scatter by {scatter:.2f}.")
print(f"Today's depth: {status.crack.depth_mm:.1f} mm, and truly {true_mm[-1]:.1f} mm.")

# %% tags=["hide-input"]
chapter.check(
    "error_of_the_scatter",
    100 * (scatter - 1),
    below=40,
    unit="%",
    what="the scatter of one sound season's scores against 1. They share their noise, so it is rough",
)
chapter.check(
    "error_of_the_depth",
    100 * (status.crack.depth_mm / true_mm[-1] - 1),
    below=25,
    unit="%",
    what="the monitor's depth on the last day against the simulated crack's",
)

# %% [markdown]
# ## What to remember
#
# - A wheelset is its own baseline, once each gauge's square is fitted. A mean is no baseline, because the
#   wagon's load changes.
# - Averaging the likelihood ratio over places and starts gives a rate of false alarms for a year, however
#   often you look.
# - A crack that was there on the first day is not new. It shows only against the floor of a single verdict.
# - The trend gives the distance left without any constant of the steel, but only after the crack has grown.
#
# ## Exercises
#
# **1.** A 3 mm crack takes some days to raise the alarm. How many times as long does a 2 mm crack take? By
# what factor would the noise have to fall to make up for that?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# The signal falls by $1.5^3$, so the noise must fall by as much, or the time grow by its square. More time
# does not wholly work, since the baseline must be as long, and the gauges age meanwhile.
#
# </details>

# %% tags=["solution"]
print(f"{1.5**6:.0f} times as long, or {1.5**3:.1f} times less noise.")
print(f"3 mm: log₁₀ R = {evidence(with_crack(3)):.1f}")
print(f"2 mm, with less noise: {evidence(with_crack(2, noise=1.5**-3)):.1f}")
