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
# # Find a crack in five minutes
#
# Twelve strain gauges sit on a turning axle. You are handed about a second of their signals and are not
# told the load. **Is the axle cracked? If so, where, and how deep?**
#
# [Figure 1](#figure-axle) shows the axle, and [Figure 2](#figure-crack_map) the answer. You will learn
#
# - how to get it, in three lines of Python or one command;
# - what gives the crack away: the **second harmonic**, a faint tone at twice the frequency of rotation;
# - what a **higher-order transmissibility (HOTr)** is: that tone at one gauge, divided by the same tone at
#   another. It does not depend on the load, and its pattern over the gauges tells where the crack is.
#
# The recording is **simulated**, not measured. A separate finite-element code made it, with 1 % noise, so
# we know the truth and can check the answer at the end. It is also the easy case, a steady load as on a test
# rig. Under a running train the load is never steady: that needs [another analysis](15_on_the_track.ipynb),
# and a small crack is harder to see.

# %% tags=["parameters"]
turns = 100  # how many turns of the recording to use
false_alarm = 0.01  # how often a sound axle may be called cracked
output_dir = None  # a folder for the figures and the numbers
save_svg = False  # also save each figure there as SVG
stamp_settings = True  # print these parameters below each saved figure

# %% tags=["ranges"]
from hotr_book import allow

allow(turns=turns, between=(10, 102))
allow(false_alarm=false_alarm, between=(0.0001, 0.1))

# %%
import hotr_core as hotr
import hotr_field
from hotr_book import example

axle = hotr.load_model("axle")
path = example("axle-recording.csv")  # comes with the book

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import FloatSlider, IntSlider

from hotr_book import Chapter
from hotr_book.figures import BLUE, GREY, RED, WIDTH, draw_axle

chapter = Chapter(
    output_dir,
    turns=turns,
    false_alarm=false_alarm,
    save_svg=save_svg,
    stamp_settings=stamp_settings,
)
chapter.show(
    draw_axle(axle),
    "axle",
    alt="A hollow steel axle seen at a slant, with four rings of three gauges on its surface.",
    caption="The axle, with four rings of three gauges glued to its surface. Each gauge turns with the axle, "
    "and reads the strain along it.",
)

# %%
answer = hotr_field.identify(axle, path)
print(answer)

# %% tags=["hide-input"]
chapter.show(
    hotr_field.draw_verdict(axle, answer),
    "crack_map",
    alt="The outline of an axle above a map of its surface, with twelve gauges and a ring round one spot.",
    caption="The axle's outline, and below it the surface, cut along its length and unrolled. The ring "
    "marks the crack. No gauge is on it.",
    letters=False,
)

# %% [markdown]
# The rest of this chapter explains what that one call, `identify`, does.
#
# ## The axle and its recording
#
# The model is the test axle of [Naghizadeh et al. (2025)](../book/bibliography.md#naghizadeh2025), "the
# paper" that this book follows. It is a hollow steel cantilever, bent by a moment that turns 100 times a
# second ([Figure 3](#figure-model)). The steel cannot tell that from turning under a steady load:
# either way, every fibre is stretched and squeezed once a turn. That is also what makes a railway axle crack
# by fatigue; [Zerbst et al. (2005)](../book/bibliography.md#zerbst2005) review how axles are designed
# against it.

# %% tags=["hide-input"]
chapter.show(
    hotr.draw_model(axle),
    "model",
    alt="A section of a hollow axle with its mesh, clamped at the left and bent at the right. Below it, "
    "four rings of three gauges on the unrolled surface.",
    caption="(a) The model in section, to scale. The gauges are on the outside, and are seen here from the "
    "side. (b) Their angles, on the unrolled surface.",
)

# %% [markdown]
# The recording is a plain table: the time, then a column for each gauge. `measure` finds the speed and
# splits each signal $y(t)$ into **harmonics**, the tones at 1, 2, 3, … times the frequency of rotation
# $\omega$:
#
# $$
# y(t) = \operatorname{Re} \sum_{p \ge 0} Y_p \, e^{ip\omega t} + \text{noise} . \tag{1}
# $$

# %%
whole = hotr_field.read_recording(path)


def first(turns):
    rows = round(turns * whole.rate_hz / answer.frequency_hz)
    return hotr.Recording(whole.names, whole.samples[:rows], whole.rate_hz, whole.units)


recording = first(turns)
harmonics = hotr_field.measure(axle, recording)

g = abs(harmonics.values[2]).argmax()  # the gauge with the largest second harmonic
first_size, second_size = 1e6 * abs(harmonics.values[1:3, g])
print(f"The axle turns {harmonics.frequency_hz:.1f} times a second.")
print(f"Gauge {axle.names[g]}: |Y1| = {first_size:.1f} µm/m, |Y2| = {second_size:.3f} µm/m")

# %% tags=["hide-input"]
chapter.keep("gauge", axle.names[g])
chapter.keep("frequency", harmonics.frequency_hz, "Hz")
chapter.keep("first_harmonic", first_size, "µm/m")
chapter.keep("second_harmonic", second_size, "µm/m", digits=3)

signal, taper = recording.samples[:, g], np.blackman(len(recording.samples))
order = np.fft.rfftfreq(len(signal), harmonics.frequency_hz / recording.rate_hz)
spectrum = 2 * abs(np.fft.rfft((signal - signal.mean()) * taper)) / taper.sum()
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.9))
left.plot(1e3 * recording.time[:190], signal[:190], color=BLUE)
left.set(title=f"Gauge {axle.names[g]}", xlabel="time (ms)", ylabel="strain (µm/m)")
right.semilogy(order[order < 4.5], spectrum[order < 4.5], color=BLUE, lw=1)
right.annotate(
    "second harmonic",
    (2, 1.3e6 * abs(harmonics.values[2, g])),
    (2.1, 40),
    color=RED,
    arrowprops={"arrowstyle": "-|>", "color": RED},
)
right.set(title="Its spectrum", xlabel="cycles a turn", ylabel="amplitude (µm/m)")
right.set(xlim=(0, 4.5), ylim=(1e-2, 1e3))
right.minorticks_off()
chapter.show(
    fig,
    "signal_and_spectrum",
    alt="Three cycles of what looks like a pure sine wave, and its spectrum, which has a tall line at one "
    "cycle a turn and a small one at two.",
    caption=f"(a) The signal looks like a pure sine wave. (b) The spectrum of {turns:g} turns shows what "
    "the eye cannot. Its scale is logarithmic.",
)

# %% [markdown]
# ## Why twice a turn?
#
# A sound axle is linear, so a load at one frequency gives strain at that frequency alone. A crack
# *breathes*. It opens for the half turn in which it is stretched, and is pressed shut for the other half.
# Its opening is a cosine with the negative half cut off, and no single tone has that shape:
#
# $$
# \begin{aligned}
# \max(\cos\omega t, 0) = \frac{1}{\pi} &+ \frac{1}{2}\cos\omega t \\
# &+ \frac{2}{3\pi}\cos 2\omega t - \dots
# \end{aligned}
# $$

# %% tags=["hide-input"]
chapter.text(r"""
The opening strains the steel around it, so each gauge picks up a little of the term in $2\omega t$. Here
that is {{second_harmonic}}, beside a first harmonic of {{first_harmonic}}.
The noise on any one sample is much larger ([Figure 4](#figure-signal_and_spectrum)). But the harmonic
repeats in every turn and the noise does not, so a least-squares fit of equation (1) to many samples finds it:
""")

# %%
import numpy as np

angle = 2 * np.pi * harmonics.frequency_hz * recording.time
waves = np.exp(1j * np.outer(angle, [1, 2]))
columns = np.column_stack([waves.real, -waves.imag, np.ones_like(angle)])

fit, *_ = np.linalg.lstsq(columns, 1e-6 * recording.samples)
Y1, Y2 = fit[:2] + 1j * fit[2:4]  # one complex number for each gauge

scatter = np.std(1e-6 * recording.samples - columns @ fit, axis=0)
error = 2 * scatter / np.sqrt(len(angle))  # the standard error of a harmonic

# %% tags=["hide-input"]
chapter.keep("second_harmonic_over_error", abs(Y2[g]) / error[g], digits=2)
chapter.text(r"""
At gauge {{gauge}} the second harmonic is {{second_harmonic_over_error}} times
its standard error. Noise alone would exceed 3 standard errors in only one recording out of about 8,000.
""")

# %% [markdown]
# ## Higher-order transmissibility
#
# The size of $Y_2$ depends on the load, which we do not know. But double the load, and $Y_2$ doubles at every
# gauge. So the paper divides the second harmonic at gauge $m$ by that at a reference gauge $n$:
#
# $$
# \mathrm{Tr}^{(2)}_{m,n} = \frac{Y_{2,m}}{Y_{2,n}} . \tag{2}
# $$
#
# The same ratio of first harmonics is the ordinary *transmissibility*, which a small crack hardly changes.
# Taken at a higher harmonic, it is the **higher-order transmissibility**, or **HOTr**. Only the crack makes
# that harmonic, so HOTr describes how a signal spreads from the crack to the gauges. It is a fingerprint of
# the crack's position. One call gives it, with the uncertainty that the noise causes:

# %%
n = np.argmax(abs(Y2) / error)  # the gauge that stands furthest above its noise
measured = hotr.transmissibility(harmonics, order=2, reference=axle.names[n])

print(f"Size of the HOTr, with gauge {measured.reference} as the reference:")
for m in range(6):  # the two rings nearest the clamp
    size, uncertainty = abs(measured.values[m]), measured.uncertainty[m]
    print(f"  {axle.names[m]}: {size:.2f} ± {uncertainty:.2f}")

# %% [markdown]
# ## From a pattern to a place
#
# Each crack has its own pattern over the twelve gauges, strong on the rings nearby and weak on the far ones.
# So we compute the pattern of every crack that the mesh can hold, and take the one closest to the recording.
#
# The paper [compares the HOTr](09_identification_2d.ipynb). We compare $Y_2$ itself with the model's
# prediction $\hat Y_2$, for two reasons: dividing by a weak, noisy harmonic magnifies the noise, and the
# ratio discards the size of the signal, which tells the depth.
#
# We then need the load, and the first harmonic supplies it. A load twice as large makes both harmonics twice
# as large. Starting the clock later shifts the phase of $Y_2$ twice as far as that of $Y_1$. So if the first
# harmonics are $\gamma$ times those of the model, $Y_1 = \gamma \hat Y_1$, a crack predicts
#
# $$
# Y_2 = |\gamma|\,e^{2i\arg \gamma}\;\hat Y_2 . \tag{3}
# $$
#
# To score a crack, divide the difference between recording and prediction at each gauge by its standard
# error, and add up the squares. We call this sum, $\chi^2$, the crack's **misfit**.

# %%
table = hotr_field.table_near(axle, harmonics.frequency_hz)
model_1 = table.uncracked
model_2 = table.strain(2)  # positions × depths × angles × gauges

gamma = np.vdot(model_1, Y1) / np.vdot(model_1, model_1)
factor = abs(gamma) * np.exp(2j * np.angle(gamma))  # equation (3)
misfit = np.sum(abs((Y2 - factor * model_2) / error) ** 2, axis=-1)
closest = table.crack(np.unravel_index(misfit.argmin(), misfit.shape))
print(f"Closest crack: {closest}, with a misfit of {misfit.min():.1f}")

# %% tags=["hide-input"]
chapter.keep("cracks_tried", misfit.size)
chapter.keep("closest_crack", str(closest))
chapter.keep("least_misfit", misfit.min(), digits=2)
chapter.keep("misfit_of_a_sound_axle", np.sum(abs(Y2 / error) ** 2), digits=3)
chapter.text(r"""
Of {{cracks_tried}} cracks, the closest is at {{closest_crack}}. Its misfit is
{{least_misfit}}. Even the true crack is expected to have about 12, since the noise adds about 1 for each
gauge. A sound axle predicts $\hat Y_2 = 0$, and its misfit is {{misfit_of_a_sound_axle}}.
""")

# %% [markdown]
# That is the heart of `identify`. It adds a test for whether there is a crack at all, allowances for
# imperfect gauges and an imperfect model, and a statement of how sure it is.

# %%
result = hotr_field.identify(axle, recording, false_alarm=false_alarm)

for key, (low, high) in (result.interval or {}).items():
    print(f"95 % interval of {key}: {low:.1f} to {high:.1f}")

# %% tags=["hide-input"]
chapter.keep("verdict", str(result))

# %% [markdown]
# In this model the cracks lie on the mesh, as in the paper. So the position found is that of a mesh line, and
# an interval is never narrower than one element.
#
# A longer recording averages away more noise. Drag the slider of [Figure 5](#figure-record_length) to the
# left to shorten it, and watch the crack's signal sink into the noise.


# %% tags=["hide-input"]
def draw_evidence(turns, predicted=factor * model_2, scatter=scatter):
    part = first(turns)
    waves = np.exp(2j * np.pi * harmonics.frequency_hz * np.outer(part.time, [1, 2]))
    columns = np.column_stack([waves.real, -waves.imag, np.ones(len(waves))])
    fit, *_ = np.linalg.lstsq(columns, 1e-6 * part.samples)
    Y2, error = fit[1] + 1j * fit[3], 2 * scatter / np.sqrt(len(waves))
    misfit = np.sum(abs((Y2 - predicted) / error) ** 2, axis=-1)
    positions = [table.crack((row, 0, 0)).x_mm for row in range(len(misfit))]

    fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
    found = hotr_field.identify(axle, part, false_alarm=false_alarm).crack
    fig.suptitle(f"Verdict: crack at {found}" if found else "Verdict: no crack found")
    left.errorbar(axle.names, 1e6 * abs(Y2), 1e6 * error, fmt="o", ecolor=GREY)
    left.set(xlabel="gauge", ylabel="second harmonic (µm/m)", ylim=(0, 0.8))
    right.semilogy(positions, misfit.min(axis=(1, 2)), color=BLUE, label="best crack there")
    right.axhline(np.sum(abs(Y2 / error) ** 2), color=RED, ls="--", label="no crack")
    right.set(xlabel="position x (mm)", ylabel="misfit", ylim=(2, 1000))
    right.legend(loc="lower right")
    return fig


chapter.slider(
    draw_evidence,
    [5, 10, 20, 50, 100],
    "record_length",
    at=turns,
    label="Turns recorded",
    alt="For recordings of 5 to 100 turns: the second harmonic at each gauge, whose error bars shrink, and "
    "the misfit along the axle, whose dip at the crack deepens.",
    caption="The longer the recording, the clearer the crack. (a) The second harmonic at each gauge, with "
    "its standard error. (b) The misfit of the best crack at each position, and of a sound axle. With more "
    "turns the misfit of every wrong answer rises, while that of the true crack stays near 12.",
)

# %% [markdown]
# ## The same in one command
#
# In a terminal, leave out the `!`, and name the file in the quotes. Add `--report report.html` for a
# page that you can send to someone, or `--json` for a script.

# %%
# !hotr identify axle "{path}"

# %% [markdown]
# ## Try it
#
# Search for the crack yourself. In [a running notebook](../book/guides/running.md#play), three sliders move a
# trial crack, and the axle is solved again for each move. Bring the misfit down to about 12. Then move any
# slider by one step, and see how far the misfit rises.


# %% tags=["hide-input"]
def draw_guess(x_mm, angle_deg, depth_mm, Y2=Y2, error=error, factor=factor):
    guess = hotr.Crack(x_mm=x_mm, angle_deg=angle_deg, depth_mm=depth_mm)
    response = hotr.simulate(axle, table.frequency_hz, guess)
    predicted = factor * response.strain[2]
    fig, ax = plt.subplots(figsize=(WIDTH, 2.9))
    ax.bar(axle.names, 1e6 * abs(predicted), fc=(RED, 0.25), ec=RED, label="your crack")
    ax.errorbar(
        axle.names, 1e6 * abs(Y2), 1e6 * error, fmt="o", ecolor=GREY, label="recorded"
    )
    misfit = np.sum(abs((Y2 - predicted) / error) ** 2)
    ax.set(title=f"{response.crack}: misfit {misfit:,.0f}", ylabel="second harmonic (µm/m)")
    ax.legend(loc="upper right")
    return fig


chapter.live(
    draw_guess,
    alt="Bars for a guessed crack's second harmonic at each gauge, and dots for the recorded one.",
    caption="A wrong guess: its bars miss the recorded dots. The misfit also compares the phases.",
    x_mm=FloatSlider(270, min=10.8, max=529.2, step=10.8, description="x (mm)"),
    angle_deg=IntSlider(90, min=0, max=350, step=10, description="angle (°)"),
    depth_mm=IntSlider(14, min=7, max=21, step=7, description="depth (mm)"),
)

# %% [markdown]
# ## Check
#
# The code that made the recording had its crack at $x$ = 172.8 mm and 60°, 13.8 mm deep. It split the mesh
# there and used none of this library's short cuts. The answer at the top must name that crack, and the
# recording's HOTr must agree with that crack's. Our few lines of NumPy must also give the library's
# harmonics.

# %%
truth = hotr.Crack(x_mm=172.8, angle_deg=60, depth_mm=13.8)
misses = [answer.crack.as_dict()[key] - value for key, value in truth.as_dict().items()]
print(f"True:  {truth}\nFound: {answer.crack}")

response = hotr.simulate(axle, table.frequency_hz, truth)  # under the model's own load
expected = hotr.transmissibility(response, order=2, reference=axle.names[n])

# %% tags=["hide-input"]
chapter.check(
    "miss_in_mm_or_degrees",
    max(map(abs, misses)),
    below=0.1,
    what="the crack found against the true one, in mm of position and depth and in degrees",
)
chapter.check(
    "hotr_difference_over_uncertainty",
    max(
        np.delete(abs(measured.values - expected.values), n)
        / np.delete(measured.uncertainty, n)
    ),
    below=3,
    what="the recording's HOTr against the true crack's, in amplitude and phase, as a multiple of its "
    "uncertainty",
)
chapter.check(
    "difference_over_noise",
    max(abs(Y2 - harmonics.values[2]) / error),
    below=1,
    what="our second harmonics against the library's, in standard errors",
)

# %% [markdown]
# This was an easy case. The recording came from the same mesh as the table, the crack closed perfectly, and
# the axle was short and fast. Above all, the load was steady. On the track the load varies by far more
# than a crack's signal, and an eccentric wheel makes a second harmonic of its own. This chapter's analysis
# would raise false alarms there. [On the track](15_on_the_track.ipynb) shows what to do about that. Read
# [the limits](../book/limits.md) before you trust a verdict.
#
# ## What to remember
#
# - A crack that opens and closes adds a second harmonic, which a sound, linear axle does not have while its
#   load is steady.
# - Higher-order transmissibility (HOTr) is the ratio of that harmonic between two gauges. The load cancels in
#   it, and its pattern over the gauges gives the crack's position.
# - The size of the second harmonic, compared with the first, gives the depth.
# - The signal is tiny, but the error of a harmonic falls as $1/\sqrt N$ with $N$ samples.
#
# Next, [one mass and two springs](01_oscillator.ipynb) show where the harmonics come from. If you have
# recordings waiting, go to [Your own data](14_your_own_data.ipynb).
#
# ## Exercises
#
# **1.** What does `identify` say of a sound axle? Make a recording with `hotr.simulate(axle,
# 100).record(noise_percent=1)`, and draw the verdict.

# %% [markdown] tags=["solution"]
# <details>
# <summary>Solution</summary>
#
# It finds no crack. It also says how deep a crack would have to be for a 90 % probability of detection with
# this recording. That depth holds for a typical position, and **it is not an upper limit:** far from the
# gauges, a deeper crack can be missed.
# And about one sound recording in a hundred raises a false alarm, as `false_alarm = 0.01` allows.
#
# </details>

# %% tags=["solution"]
sound = hotr_field.identify(axle, hotr.simulate(axle, 100).record(noise_percent=1))
print(sound)

# %% tags=["solution", "hide-input"]
chapter.show(
    hotr_field.draw_verdict(axle, sound),
    "sound_axle",
    alt="The unrolled surface of a sound axle, shaded by the depth that could have been detected.",
    caption="With no crack found, the map shows how deep a crack must be at each position for a 90 % "
    "probability of detection. Hatching marks the blind spots, where it must be much deeper than elsewhere.",
    letters=False,
)

# %% [markdown]
# **2.** The second harmonic of a small crack in an axle grows about as the cube of its depth. How much longer
# must you record to see a crack of half the depth equally well?
#
# <details>
# <summary>Solution</summary>
#
# The signal is 8 times weaker, and the error falls as $1/\sqrt N$. So you need $8^2 = 64$ times as many
# samples: about a minute in place of a second.
#
# </details>
