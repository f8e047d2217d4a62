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
# # On the track
#
# So far the load has been steady. In service it never is: the wagon bounces and leans, the wheels are not
# quite round, and the speed changes. These swings are hundreds of times a crack's signal. **Can gauges on
# the axle still find a crack, and how small a crack?**
#
# You will learn
#
# - why the method of the earlier chapters raises the alarm on every sound wheelset;
# - how the gauges can measure the load themselves, and which combinations of them no load can move;
# - how to keep lost packets and other faults from passing for a crack;
# - how deep a crack must be to be detected, for each layout and length of time, and where none can be.
#
# > **The track in this chapter is simulated, and each of its levels is an assumption.** Nothing here has
# > been tried on a real axle. For tests on real cracked axles, by vibration, see
# > [Rolek et al. (2016)](../book/bibliography.md#rolek2016) and
# > [Gómez et al. (2018)](../book/bibliography.md#gomez2018).

# %% tags=["parameters"]
speed_km_h = 100  # the mean speed
seconds = 60  # length of a trip
noise_strain = 1.0  # white noise of a gauge at 1,000 samples a second, µm/m
crack_x_mm = 925  # position of the crack, on the axle's body
depth_mm = 15  # its depth
angle_deg = 40  # its angle
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(speed_km_h=speed_km_h, between=(40, 160))
allow(seconds=seconds, between=(20, 300))
allow(noise_strain=noise_strain, between=(0.2, 5))
allow(crack_x_mm=crack_x_mm, between=(540, 1735))
allow(depth_mm=depth_mm, between=(5, 30))
allow(angle_deg=angle_deg, between=(0, 360))

# %% [markdown]
# ## A stand-in for the track
#
# We take [the last chapter's wheelset](13_wheelset.ipynb), with four rings of three gauges. A `Track` holds
# the levels of [Table 1](#table-levels), and you can change any of them. Each seed below is another
# wheelset on another stretch of line.

# %%
from dataclasses import replace

import numpy as np

from hotr_core import Crack, load_model, simulate
from hotr_field import Track, identify

wheelset = load_model("wheelset")
frequency_hz = wheelset.frequency_at(speed_km_h)
crack = Crack(x_mm=crack_x_mm, depth_mm=depth_mm, angle_deg=angle_deg)
sound, cracked = (simulate(wheelset, frequency_hz, one) for one in (None, crack))

track = Track(noise_strain=noise_strain)
trips = [sound.record(track=track, seconds=seconds, seed=seed) for seed in range(5)]

first = 1e6 * abs(sound.strain[1]).mean()
print(f"First harmonic: {first:.0f} µm/m.")
print(f"The crack's second, at best: {1e6 * abs(cracked.strain[2]).max():.2f} µm/m.")

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, FloatSlider
from scipy.signal import welch

from hotr_book import Chapter
from hotr_book.figures import BLACK, BLUE, RED, WIDTH, along_the_axle, draw_axle

chapter = Chapter(
    output_dir,
    speed_km_h=speed_km_h,
    seconds=seconds,
    noise_strain=noise_strain,
    crack_x_mm=crack_x_mm,
    depth_mm=depth_mm,
    angle_deg=angle_deg,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
levels = {
    "Vertical load, at each end on its own": f"{track.bounce_percent:g} % near 1.5 Hz, "
    f"{track.rolling_percent:g} % below 3 Hz, {track.unsprung_percent:g} % near 45 Hz",
    "Sideways bending; the first bending mode": f"{track.lateral_percent:g} %; "
    f"{track.mode_percent:g} %",
    "A lean to one journal": f"up to {track.lean_percent:g} %",
    "Wheels out of round, orders 1 to 4": f"up to {track.out_of_round_percent:g} % each "
    "at 100 km/h",
    "A wheel flat": f"{track.flat_percent:g} % for a twentieth of each turn",
    "Change of speed within a trip": f"up to ±{track.speed_change_percent:g} %",
    "A gauge's gain; angle; delay": f"{track.gain_percent:g} %; {track.angle_deg:g}°; "
    f"{track.delay_deg:g}° of a turn",
    "Hum of the traction supply": f"up to {track.hum_strain:g} µm/m at {track.hum_hz:g} Hz",
    "White noise": f"about {track.noise_strain:g} µm/m",
}
chapter.table(
    {"Disturbance": levels, "Assumed level": levels.values()},
    "levels",
    caption="The main levels. A load's percentage is of the static bending moment. The gauges are quarter "
    "bridges that drift, and are each a little nonlinear. Axial force, torque and the hubs' strain reach "
    "them too. [The reference](../book/reference/api.md#simulation) lists every level.",
)

# %% tags=["hide-input"]
rig = sound.record(seconds=seconds, rate_hz=1000, noise_percent=141 * noise_strain / first)
fig, (history, spectrum) = plt.subplots(2, 1, figsize=(WIDTH, 4.8))
for recording, colour, label in (trips[0], RED, "on the track"), (rig, BLUE, "steady load"):
    y = 1e6 * recording.samples[:, 3]
    history.plot(
        np.arange(1500) / 1000, (y - y.mean())[:1500], color=colour, lw=1, label=label
    )
    hz, density = welch(y, 1000, nperseg=4000)
    spectrum.semilogy(hz[2:201], np.sqrt(2 * density[2:201] / seconds), color=colour)
signal = 1e6 * abs(cracked.strain[2]).max()
spectrum.plot(2 * frequency_hz, signal, "*", ms=12, color=BLACK, label="the crack's signal")
history.set(xlabel="time (s)", ylabel="strain (µm/m)")
spectrum.set(xlabel="frequency (Hz)", ylabel="amplitude (µm/m)")
fig.legend(loc="outside upper right", ncols=3)
chapter.show(
    fig,
    "one_gauge",
    alt="A gauge's strain in time and its spectrum. Under a steady load there is one line over a low floor. "
    "On the track the amplitude wanders, and the spectrum is high everywhere.",
    caption="One gauge of a *sound* wheelset. (a) On the track, its amplitude wanders and the wheel flat "
    "strikes once a turn. (b) What a harmonic fitted to the whole trip would pick up at each frequency. The "
    "changing speed smears the wheels' own harmonics. The "
    f"star is the crack, {depth_mm:g} mm deep, at the gauge that sees it best.",
)

# %% [markdown]
# ## The steady method fails
#
# The steady method follows the speed, fits harmonics, and asks whether the second stands out of the noise
# beside it. Give it our five sound wheelsets.

# %%
for trip in trips:
    found = identify(wheelset, trip, load="steady")
    print(f"{found.verdict}; second harmonic above the noise: {found.cracked}")

# %% [markdown]
# Two things go wrong. The random load raises the whole spectrum in [Figure 1](#figure-one_gauge), which hides
# cracks. Worse, the wheels make a true second harmonic. Suppose that the load rises and falls $k$ times in
# each turn. The gauge turns through that load, so it reads the product of the two:
#
# $$
# \cos k\theta \, \cos\theta = \tfrac12\cos(k-1)\theta + \tfrac12\cos(k+1)\theta . \tag{1}
# $$
#
# So an *eccentric* wheel ($k=1$) or a *three-cornered* one ($k=3$) gives the second harmonic. An oval one
# ($k=2$) does not. No length of record averages that away.
#
# ## The gauges measure the load
#
# As long as no load acts right beside a ring of gauges, the axle's section stays plane there. The strain
# round the ring is then
#
# $$
# \varepsilon_{xx}(\varphi) = b_0 + b_1\cos\varphi + b_2\sin\varphi . \tag{2}
# $$
#
# The bending, $b_1$ and $b_2$, may be anything at each ring. The part $b_0$ comes from the axial force,
# which is one force for all rings. So four rings have $4 \times 2 + 1 = 9$ patterns that a load can make.
# They span the **load subspace** $\mathcal{A}$. Twelve gauges leave three combinations $y_\perp$ that are
# orthogonal to it. They are **blind**: only something local, which breaks equation (2), can move them.
#
# In fault detection such combinations are called parity relations
# ([Chow and Willsky, 1984](../book/bibliography.md#chow1984)). They take
# [the paper's](../book/bibliography.md#naghizadeh2025) idea, a feature that is free of the load, to a load
# that is unknown at every instant.

# %%
from scipy.linalg import null_space

x, phi = np.array([(g.x_mm, np.radians(g.angle_deg)) for g in wheelset.gauges]).T
rings = x[:, None] == np.unique(x)  # (gauges, rings)
area = np.interp(x, *np.transpose(wheelset.profile_mm)) ** 2
A = np.column_stack(
    [rings * np.cos(phi)[:, None], rings * np.sin(phi)[:, None], area.mean() / area]
)
blind = null_space(A.T)  # (gauges, combinations)

y = 1e6 * trips[0].samples
print(f"{A.shape[1]} patterns of load leave {blind.shape[1]} blind combinations.")
print(f"A gauge swings by {y.std(axis=0).mean():.0f} µm/m RMS,", end=" ")
print(f"a blind combination by {(y @ blind).std(axis=0).mean():.1f} µm/m.")

# %% [markdown]
# ### What a crack does to them
#
# At railway speeds a crack is [nearly static](13_wheelset.ipynb): its opening depends only on the bending
# moment at that instant. Write that moment as a complex number $m(t)$ in the axle's frame. Its modulus is
# the load, and its argument is the angle turned. The gauges give us $m$ at every sample, so we need no
# tachometer and no steady speed. The crack's harmonics grow with $|m|$ and turn with $\arg m$:
#
# $$
# y_\perp(t) = |m| \operatorname{Re}\left[z_0 + z_2\,e^{2i\arg m} + z_4\,e^{4i\arg m}\right]
# + L\,y_\parallel(t) + \text{noise} . \tag{3}
# $$
#
# The last term is there because real gauges are not exact. A gain that is 1 % off lets 1 % of the loads
# $y_\parallel$ **leak** into $y_\perp$, the wheels' harmonics included. We do not know the matrix $L$. But
# equation (3) is linear in the $z_p$ and in $L$, so one least-squares fit finds them all, and the trip
# calibrates its own gauges.
#
# We fit in the frequency domain, for two reasons. Drift and hum are then removed by dropping their
# frequencies from *both* sides, which is the same as fitting them
# ([Frisch and Waugh, 1933](../book/bibliography.md#frisch1933)). And a channel's delay is then just one more
# leak, of $i\Omega\,y_\parallel$.

# %%
Y1 = 1e6 * sound.strain[1]  # a moment m gives the strains Re(m Y1)
to_moment = np.array([1, 1j]) @ np.linalg.pinv(np.column_stack([Y1.real, -Y1.imag]))


def second_harmonic(recording, combinations=blind, leak=True, notch=True):
    """z₂ of equation (3), spread back over the gauges, in µm/m."""
    y = 1e6 * (recording.samples - recording.samples.mean(axis=0))
    m = y @ to_moment
    waves = abs(m)[:, None] * np.exp(1j * np.outer(np.angle(m), [2, 0, 4]))

    hz = np.fft.rfftfreq(len(y), 1 / recording.rate_hz)
    kept = (hz > 2) & (hz < 6 * frequency_hz) & ~(notch & (abs(hz - 16.7) < 0.5))
    window = np.hanning(len(y))[:, None]
    Y, real, imag = (
        np.fft.rfft(window * signals, axis=0)[kept]
        for signals in (y, waves.real, waves.imag)
    )
    leaks = [Y @ A, 1j * hz[kept, None] * (Y @ A)] if leak else []
    left, right = np.hstack([real, -imag, *leaks]), Y @ combinations
    fit = np.linalg.lstsq(*(np.vstack([side.real, side.imag]) for side in (left, right)))[0]
    return combinations @ (fit[0] + 1j * fit[3])


def rms(values):
    return np.sqrt(np.mean(abs(np.asarray(values)) ** 2))


steps = {
    "each gauge on its own": {"combinations": np.eye(12), "leak": False, "notch": False},
    "the blind combinations": {"leak": False, "notch": False},
    "with the leak fitted": {"notch": False},
    "and the hum dropped": {},
}
left_over = {
    name: [rms(second_harmonic(trip, **options)) for trip in trips]
    for name, options in steps.items()
}
for name, sizes in left_over.items():
    print(f"{name:24} {rms(sizes):.3f} µm/m")

# %% tags=["hide-input"]
expected = blind @ blind.T @ (1e6 * cracked.strain[2])
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
for row, sizes in enumerate(left_over.values()):
    ax.semilogx(
        sizes, [row] * len(sizes), "o", color=BLUE, label="_" * row + "sound wheelsets"
    )
ax.axvline(rms(expected), color=RED, label="the blind part of the crack's signal")
ax.set_yticks(range(len(steps)), steps)
ax.set(xlabel="second harmonic, RMS over the gauges (µm/m)", ylim=(3.5, -0.5))
fig.legend(loc="outside upper right", ncols=2)
chapter.keep("false_harmonic", rms(left_over["each gauge on its own"]), "µm/m", digits=2)
chapter.keep("left_over", rms(left_over["and the hum dropped"]), "µm/m", digits=2)
chapter.keep("blind_signal", rms(expected), "µm/m", digits=3)
chapter.show(
    fig,
    "cure",
    alt="The false second harmonic of five sound wheelsets after each of four steps. It falls from far "
    "above the crack's signal to far below it.",
    caption="Each of the four steps lowers the second harmonic that a sound wheelset seems to have.",
)
chapter.text("""
In [Figure 2](#figure-cure) the false harmonic falls from {{false_harmonic}} to {{left_over}}, and the
crack's {{blind_signal}} now stands out. There is a price: the part of the crack's signal that looks like a
load is removed with the loads.
""")

# %% [markdown]
# ## The verdict
#
# The library fits equation (3) with more care. It weights each gauge by its own noise, finds the hum and its
# overtones by itself, and leaves out halts and faulty channels. Then it tests $z_2$ and ranks the cracks
# [as before](11_how_sure.ipynb). By default the recording decides which method it needs, and the verdict
# says which.

# %%
verdicts = [identify(wheelset, trip) for trip in trips]
print(*(f"{found.verdict}, under a {found.load} load" for found in verdicts), sep="\n")

# %% [markdown]
# Now the crack. A ring of three gauges has only one blind combination, their sum. One number cannot tell
# both how far away the crack is and how deep. So we also try `wheelset24`, the same axle with six rings of
# four ([Figure 3](#figure-six_rings)).

# %%
six_rings = load_model("wheelset24")
layouts = {"4 rings of 3": wheelset, "6 rings of 4": six_rings}

print(f"The truth: {crack}.")
named = {}
for name, model in layouts.items():
    trip = simulate(model, frequency_hz, crack).record(track=track, seconds=seconds)
    named[name] = identify(model, trip)
    print(f"{name}: {named[name]}")

# %% tags=["hide-input"]
chapter.show(
    draw_axle(six_rings, crack),
    "six_rings",
    alt="A wheelset seen at a slant, with six rings of four gauges between its wheels, and the crack.",
    caption="The layout for the track, with our crack. Its outer rings are close to the wheel seats' "
    "shoulders. A ring's gauges are unevenly spaced, so that it does not look the same after half a turn.",
)


def span(found, key):
    return (
        "{:.0f} to {:.0f}".format(*found.interval[key]) if found.verdict == "crack" else "–"
    )


keys = {"x (mm)": "x_mm", "depth (mm)": "depth_mm", "angle (°)": "angle_deg"}
chapter.table(
    {"": ["the truth", *named]}
    | {
        title: [f"{getattr(crack, key):g}", *(span(found, key) for found in named.values())]
        for title, key in keys.items()
    },
    "intervals",
    caption="The 95 % intervals from one trip. The signals come from the search's own model, so this tests "
    "the chain and not the model. [The calibration](../book/calibration.md#on-the-track) also uses a "
    "separate code.",
)

# %% [markdown]
# Two doubts remain even with six rings, and the intervals or the rivals then show them. A crack close to a
# ring looks like its mirror image on the other side of that ring. And a crack midway between two rings
# looks like one on the opposite side of the axle.
#
# ## Faulty data must not look like a crack
#
# Telemetry from a turning axle loses packets, and amplifiers clip. A least-squares fit trusts every sample,
# so a few bad ones can outweigh a whole trip. Two rules prevent that, whatever the fault.
#
# **Leave out the samples that do not fit.** Equation (3) holds at every instant, so a sample that misses it
# by many times the noise is not strain. A wheel's blow is large too, but it is a load, so it fits and stays.
# Here we set 40 rows of a sound trip to zero, and look at what the loads and their slopes cannot explain.

# %%
spoilt = 1e6 * trips[0].samples
spoilt[len(spoilt) // 2 :][:40] = 0

loads = spoilt @ A
known = np.column_stack([np.ones(len(loads)), loads, np.gradient(loads, axis=0)])
fits = np.ones(len(known), bool)
for _ in range(3):  # fit, leave out what misses by far, and fit again
    factors = np.linalg.lstsq(known[fits], (spoilt @ blind)[fits])[0]
    misfit = np.linalg.norm(spoilt @ blind - known @ factors, axis=1)
    fits = misfit < 6 * np.median(misfit)

bad = np.flatnonzero(~fits) - len(spoilt) // 2
print(f"{len(bad)} of {len(fits):,} samples do not fit.", end=" ")
print(f"{np.sum((bad >= -1) & (bad <= 40))} of them are at the lost packet.")

# %% [markdown]
# Leaving samples out needs care of its own. Clipping takes the peaks, so its gaps come back in every turn,
# and such gaps make harmonics. The library therefore forms every column of equation (3) first, slopes
# included, and then takes the same samples out of both sides. The equation still holds for all that remain.
#
# **Take the uncertainty from the scatter.** A crack is there in every turn, and a glitch is not. Cut the trip
# into $K$ stretches, and estimate the harmonic $z_k$ in each. The standard error of their mean is
#
# $$
# s^2 = \frac{1}{K(K-1)} \sum_k |z_k - \bar z|^2 . \tag{4}
# $$
#
# If only one stretch holds a harmonic, of any size $a$, then $|\bar z| = a/K$, and $s = a/K$ as well. The
# mean is one standard error from zero, which is no alarm. Spread the same harmonic over all the stretches,
# and nothing scatters but the noise.

# %%
K, rng = 16, np.random.default_rng(0)
noise = 0.05 * rng.standard_normal(2 * K).view(complex)  # µm/m, in each stretch
for name, harmonic in ("in one stretch", 8.0 * np.eye(K)[5]), ("in every stretch", 0.5):
    z = harmonic + noise
    error = np.sqrt(np.sum(abs(z - z.mean()) ** 2) / (K * (K - 1)))
    print(
        f"{name}: a mean of {abs(z.mean()):.2f} µm/m, or {abs(z.mean()) / error:.1f} standard errors"
    )

# %% [markdown]
# The library does this for every pattern of the gauges, and counts only the scatter that noise cannot
# explain, so clean data lose almost nothing. It also follows each gauge's gain, and it treats a large torque
# as one more load. A `Track` can simulate all of these faults. Here is a sound trip with four at once.

# %%
faulty = replace(
    track, held_packets=50, lost_packets=10, gain_loss_percent=5, torque_strain=100
)
found = identify(
    six_rings, simulate(six_rings, frequency_hz).record(track=faulty, seconds=seconds)
)
print(found.verdict, *found.warnings, sep="\n- ")

# %% [markdown]
# A fault that repeats in every turn, such as a slip ring's spike, passes both rules.
# [The calibration](../book/calibration.md#faulty-data) counts the alarms under each fault, and
# [the limits](../book/limits.md#faulty-data) list what is not survived.
#
# ## Evidence adds up
#
# The sums behind a least-squares fit can be added. So any number of trips, at any speeds, make one verdict,
# and only one of them is in memory at a time. Here is one wheelset on eight trips: first sound, then with
# a crack of a quarter of the depth.

# %%
from hotr_field import measure, pool

same_wheelset = replace(track, wheelset=1)
shallow = replace(crack, depth_mm=depth_mm / 4)
for name, one in ("sound", None), (f"{shallow.depth_mm:g} mm deep", shallow):
    response = simulate(wheelset, frequency_hz, one)
    measured = [
        measure(wheelset, response.record(track=same_wheelset, seconds=seconds, seed=seed))
        for seed in range(8)
    ]
    for count in 1, 8:
        found = pool(wheelset, measured[:count])
        print(f"{name}, {found.seconds:.0f} s: {found.verdict}, p = {found.p_value:.1g}")

# %% [markdown]
# Noise averages out, but a harmonic that the sound axle makes itself does not. Torque through a gauge that
# is glued askew makes one, and so does a gauge that is nonlinear in its own way. If the test ignored them,
# every long record would end in an alarm. So it allows each gauge a **floor** $u$, as a share of its first
# harmonic, beside the noise:
#
# $$
# v = \frac{2\sigma_\text{rel}^2}{N} + u^2 . \tag{5}
# $$
#
# Here $v$ is the variance of a gauge's second harmonic over its first, from $N$ samples with a relative noise
# of $\sigma_\text{rel}$. The default floor is 8 millionths, which
# [covers the simulated track](../book/calibration.md#on-the-track). A real wheelset
# may need more: set `floor_ppm`, or subtract a baseline.
#
# ## The smallest crack
#
# At each place on the axle, `sensitivity` gives the depth at which the probability of detection reaches 90 %,
# with a false-alarm rate of 1 %. We call that the detectable depth.

# %%
from hotr_field import sensitivity


def smallest(model, seconds, noise_strain=noise_strain, load="varying", floor_ppm=None):
    """Positions, and the detectable depth at each position and angle, both in mm."""
    plan = sensitivity(
        model,
        frequency_hz,
        noise_percent=100 * np.sqrt(2) * noise_strain / first,
        samples=1000 * seconds,
        load=load,
        floor_ppm=floor_ppm,
    )
    return plan.x_mm, plan.depth_map()


def on_the_body(x_mm, depths):
    return depths[(x_mm > 538.5) & (x_mm < 1737.5)]


for name, model in layouts.items():
    minute, hour = (np.median(on_the_body(*smallest(model, t))) for t in (60, 3600))
    print(f"{name}: {minute:.1f} mm in a minute, {hour:.1f} mm in an hour")

# %% tags=["hide-input"]
DEEPEST = 47  # mm: the search stops at 30 % of a journal's diameter


def draw_smallest(seconds, noise_strain=noise_strain, floor_ppm=8):
    fig, ax = along_the_axle(six_rings, 2.6, "detectable depth (mm)", bottom=0.85)
    for (name, model), colour in zip(layouts.items(), (RED, BLUE), strict=True):
        x_mm, depths = smallest(model, seconds, noise_strain, floor_ppm=floor_ppm)
        depths = np.minimum(depths, 99)
        ax.fill_between(x_mm, depths.min(1), depths.max(1), color=colour, alpha=0.18, lw=0)
        ax.plot(x_mm, np.median(depths, axis=1), color=colour, label=name)
    ax.set_ylim(0, DEEPEST)
    fig.legend(loc="lower center", ncols=2)
    return fig


TIMES = {10: "10 s", 60: "a minute", 600: "10 minutes", 3600: "an hour", 36000: "10 hours"}
chapter.slider(
    draw_smallest,
    TIMES,
    "smallest_crack",
    at=seconds,
    label="Pooled time",
    text=lambda time: TIMES.get(time, f"{time:g} s"),
    alt="The detectable depth along the axle for both layouts. It dips at each ring of gauges and leaves "
    "the scale in the wheel seats and the journals.",
    caption="The depth that is detected on the track. Lines are for the median angle, and bands span the "
    "best and the worst. The wheel seats are shaded, and squares mark the six rings. Where a line leaves "
    "the scale, no crack is found at any depth that is searched for.",
)


# %% tags=["hide-input"]
def in_words(depth):
    return f"{depth:.1f}" if depth < 10 else f"{depth:.0f}" if depth < DEEPEST else "none"


def at_place(x_mm, depths, place):
    return depths[abs(x_mm - place).argmin()]


measures = {
    "body, median": lambda *found: np.median(on_the_body(*found)),
    "body, nine places in ten": lambda *found: np.quantile(
        on_the_body(*found), 0.9, method="higher"
    ),
    "shoulder": lambda *found: np.median(at_place(*found, 538.5)),
    "middle of a seat": lambda *found: np.median(at_place(*found, 441.5)),
    "journal": lambda *found: np.median(at_place(*found, 250)),
}
cases = [(name, time) for name in layouts for time in (60, 3600, 36000)]
rows = {case: smallest(layouts[case[0]], case[1]) for case in cases}
chapter.table(
    {"Gauges": [name for name, _ in cases], "Time": [TIMES[time] for _, time in cases]}
    | {
        title: [in_words(measure_of(*found)) for found in rows.values()]
        for title, measure_of in measures.items()
    },
    "depths",
    caption="The same depths in mm. The shoulder is the inner end of a wheel seat. The last three columns "
    "are for the median angle.",
)
for (name, time), found in rows.items():
    key = f"{len(layouts[name].gauges)}_{TIMES[time].split()[-1]}"
    for zone, measure_of in zip(
        ("median", "most", "shoulder", "seat"), measures.values(), strict=False
    ):
        depth = measure_of(*found)
        rounded = round(depth) if depth < DEEPEST else f"over {DEEPEST}"
        chapter.keep(f"{zone}_{key}", rounded, "mm")
steady = np.median(on_the_body(*smallest(wheelset, 60, load="steady")))
chapter.keep("steady_12_minute", round(steady), "mm")
chapter.keep("median_depth", measures["body, median"](*rows[cases[3]]), "mm", digits=3)
chapter.keep("noise", noise_strain, "µm/m")
chapter.text("""
**The good news.** In a minute, six rings detect about {{median_24_minute}} at the median place on the body,
and about {{median_24_hour}} in an hour. Four rings detect {{median_12_minute}} in a minute, where the same
gauges would detect {{steady_12_minute}} under a steady load. The speed plays no part, as long as the noise
stays the same.

**The bad news.** Ten hours are little better than one, because the floor is by then larger than the noise.
The shoulders are covered only by a ring right beside them. In the middle of a wheel seat, a crack must be
{{seat_24_minute}} deep for six rings to detect it in a minute, and they detect nothing in a journal. The edge
of a press fit is a classic place for a fatigue crack, and at the outer edge only a very deep one shows. Even
these depths are too hopeful for the seats: the model has no press fit, which would hold a crack shut and
carry the load past it.
""")

# %% [markdown]
# ## Try it
#
# How much of the hour's gain is left if the floor is ten times higher? What would quieter gauges buy?

# %% tags=["hide-input"]
chapter.live(
    draw_smallest,
    alt="The detectable depth along the axle, for both layouts.",
    caption="The depth that is detected with your time, noise and floor.",
    seconds=FloatLogSlider(3600, min=1, max=5, description="pooled time (s)"),
    noise_strain=FloatLogSlider(noise_strain, min=-1, max=1, description="noise (µm/m)"),
    floor_ppm=FloatSlider(8, min=0, max=100, step=1, description="floor (ppm)"),
)

# %% [markdown]
# ## Check
#
# The harmonic-balance solution knows nothing of the track or of equation (3). Its second harmonic, less the
# part in $\mathcal{A}$, is what both our few lines and the library should recover from a noisy trip. We use a
# deep crack, so that the noise does not hide an error.

# %%
deep = simulate(wheelset, frequency_hz, Crack(x_mm=925, depth_mm=30, angle_deg=40))
trip = deep.record(track=Track(), seconds=60, seed=7)

project = blind @ blind.T
truth = project @ (1e6 * deep.strain[2])
ours = second_harmonic(trip)
library = measure(wheelset, trip)
theirs = project @ (1e6 * library.values[2] / library.load)
share = np.vdot(truth, ours).real / np.vdot(truth, truth).real
errors = [rms(z - truth) / rms(truth) for z in (theirs, ours / share)]
print(f"The library is off by {errors[0]:.0%}.")
print(f"Our lines find {share:.0%} of the size, and are off in pattern by {errors[1]:.0%}.")

# %% tags=["hide-input"]
chapter.check(
    "error_of_the_library",
    100 * errors[0],
    below=15,
    unit="%",
    what="the library's blind second harmonic from a trip against the solver's. The trip's lean, up to 15 % "
    "at a journal, and the gauges' errors of gain and delay stay in it",
)
chapter.check(
    "error_of_our_pattern",
    100 * errors[1],
    below=15,
    unit="%",
    what="the pattern from our few lines against the solver's, apart from its size",
)

# %% [markdown]
# Our few lines find too small a harmonic, and a longer record would not mend that. A crack moves the measured
# loads too, so a wholly free $L$ explains away a part of its signal. The library holds $L$ near what a
# gauge's errors can make, and corrects for the share that is still lost.

# %% [markdown]
# ## What to remember
#
# - On the track, a second harmonic at one gauge says nothing: an eccentric wheel makes a larger one than most
#   cracks do.
# - Rings of gauges measure the load at every instant. The combinations that are left over are blind to it,
#   and one linear fit finds the crack in them, with no baseline, tachometer or steady speed.
# - Samples that do not fit are left out, and a harmonic that comes and goes counts as uncertainty. So a
#   glitch raises no alarm, but a fault that repeats in every turn still can.
# - Three gauges a ring detect a crack. It takes four to say where it is and how deep.
# - Trips add up until systematic errors take over. Neither time nor gauges on the body reveal a small crack
#   under a wheel or in a journal, so this cannot replace an inspection.
#
# ## Exercises
#
# **1.** Check equation (1). Give the load a ripple of 1 % at $k = 1$, 2 or 3 times a turn, and find the
# second harmonic at a gauge. How does it compare with our crack's?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Orders 1 and 3 each give half a percent of the first harmonic, which is about what our crack gives
# at its nearest gauge. Order 2 gives none.
#
# </details>

# %% tags=["solution"]
theta = np.linspace(0, 2 * np.pi, 64, endpoint=False)
for k in 1, 2, 3:
    strain = first * (1 + 0.01 * np.cos(k * theta)) * np.cos(theta)
    print(f"order {k}: {abs(np.fft.rfft(strain)[2]) / 32:.2f} µm/m")

# %% [markdown]
# **2.** You have twelve gauges. How many blind combinations do they leave as six rings of two, four of
# three, three of four, or two of six? Why not always choose the last?

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# Each ring uses up two gauges to measure its bending, and the axle uses up one more for the axial force. Two
# gauges at right angles leave none. Fewer rings leave more combinations, but a crack's signal dies out
# within about a diameter, so most of the axle is then too far from any ring.
# `place_gauges(..., load="varying")` weighs the two.
#
# </details>

# %% tags=["solution"]
for count in 6, 4, 3, 2:
    print(f"{count} rings of {12 // count}: {max(12 - 2 * count - 1, 0)} combinations")
