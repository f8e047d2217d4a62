"""A stand-in for the track: simulated strain under a load that is never steady, read by ordinary gauges."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from hotr_core.base.checks import number, whole
from hotr_core.base.errors import InputError
from hotr_field.signals.loads import LoadPatterns
from hotr_field.track.faults import spoil

REFERENCE_HZ = 9.66
"""The rotation of a 915 mm wheel at 100 km/h, at which the wheels' forces are stated."""
FLAT_SHARE = 0.05
"""The share of a turn for which a wheel flat strikes."""
FRETTING_SHARE = 0.05
"""The share of a trip for which a gauge frets."""
BRAKING_S = 5.0
"""The time from full speed to a halt."""
MOST_PERCENT, MOST_LEVEL = 90, 10_000
MODE_DAMPING = 0.2
"""The damping ratio of the bending mode under a load, with what track and suspension add."""


@dataclass(frozen=True, kw_only=True)
class Track:
    """The levels of a simulated track. Each is an assumption, and none a measurement. Zero turns one off.

    A percentage is of the static moment, and a strain is in µm/m. Random levels are standard deviations.
    The levels from ``hum_overtone_percent`` on are faults, and are off by default.

    Attributes:
        bounce_percent, rolling_percent, unsprung_percent: vertical load near 1.5 Hz, below 3 Hz and near
            45 Hz, at each end on its own.
        lateral_percent: sideways bending below 15 Hz, likewise.
        mode_percent: the first bending mode, in both planes.
        lean_percent: the most by which the load leans to one journal.
        out_of_round_percent: the most for each of the wheels' orders 1 to 4, at 100 km/h. The least is 0.4
            times this. It grows as the square of the speed.
        flat_percent: a wheel flat, for a twentieth of each turn.
        speed_change_percent: the most by which the speed strays from its mean.
        halt_s: the length of a halt in the middle.
        reverse: true, or 1, to go on backwards from the middle.
        axial_strain: axial force.
        torque_strain: the shear strain of torque: random, and a hundredth of it at each wheel order.
        load_path_percent: a strain at the outer rings that follows the nearer wheel's force, as from a hub.
        gain_percent, angle_deg: errors of each gauge's gain and of its place round the axle.
        delay_deg: each channel's delay, as a phase of the first harmonic.
        skew_deg: how far a gauge is glued askew, which lets torque in.
        gauge_factor: of the quarter bridges, which read ε / (1 + kε/2).
        nonlinearity: c of each gauge's own term cε². A quarter bridge has −1.
        offset_strain, drift_strain: each gauge's offset, and its drift in a minute.
        noise_strain: white noise at 1 kHz. Each gauge has 0.8 to 1.2 times this.
        hum_strain, hum_hz, hum_drift_hz: the largest hum, of which each gauge has a third or more; its
            frequency; and how far that wanders.
        wheelset: a seed for the wheels and gauges alone, so that several trips can be of one wheelset.
        wheels: a seed for the wheels' shape alone. Another one stands for the same wheelset, newly turned.
        hum_overtone_percent: the size of the hum's second and third harmonics, against the hum itself.
        gain_loss_percent: the share of its gain that one gauge loses, evenly over the trip.
        fretting_strain: a second harmonic at one gauge that lasts for a twentieth of the trip.
        clip_strain, blank_strain: readings beyond plus or minus this are clipped, or left blank.
        zeroed_packets, held_packets, blank_packets: how many packets of rows read zero, repeat the row
            before them, or are blank.
        lost_packets: how many are missing, with the time renumbered so that no gap shows.
        packet_ms: the length of a packet.
        wild_values: how many single readings are 9.9e37, an instrument's code for an overflow.
    """

    bounce_percent: float = 5.0
    rolling_percent: float = 6.0
    unsprung_percent: float = 4.0
    lateral_percent: float = 3.0
    mode_percent: float = 1.5
    lean_percent: float = 15.0
    out_of_round_percent: float = 1.0
    flat_percent: float = 30.0
    speed_change_percent: float = 30.0
    halt_s: float = 0.0
    reverse: float = 0
    axial_strain: float = 1.0
    torque_strain: float = 5.0
    load_path_percent: float = 2.0
    gain_percent: float = 1.0
    angle_deg: float = 1.0
    delay_deg: float = 1.5
    skew_deg: float = 1.0
    gauge_factor: float = 2.0
    nonlinearity: float = 0.05
    offset_strain: float = 20.0
    drift_strain: float = 2.0
    noise_strain: float = 1.0
    hum_strain: float = 3.0
    hum_hz: float = 16.7
    hum_drift_hz: float = 0.05
    wheelset: int | None = None
    wheels: int | None = None
    hum_overtone_percent: float = 0.0
    gain_loss_percent: float = 0.0
    fretting_strain: float = 0.0
    clip_strain: float = 0.0
    blank_strain: float = 0.0
    zeroed_packets: int = 0
    held_packets: int = 0
    blank_packets: int = 0
    lost_packets: int = 0
    packet_ms: float = 20.0
    wild_values: int = 0

    def __post_init__(self) -> None:
        for name, level in vars(self).items():
            if name not in ("reverse", "wheelset", "wheels"):
                number(name, level, 0, MOST_PERCENT if name.endswith("_percent") else MOST_LEVEL)
            if name.endswith(("_packets", "_values")):
                whole(name, level, 0, MOST_LEVEL)
        if self.reverse not in (0, 1):
            raise InputError(f"reverse must be true or false, 1 or 0, not {self.reverse!r}")
        for name in ("wheelset", "wheels"):
            if getattr(self, name) is not None:
                whole(name, getattr(self, name), 0, 2**53)


class _Journey:
    """The motion and the loads of one trip. Moments are in the track's frame, and 1 is the static one."""

    def __init__(
        self, track: Track, frequency_hz: float, count: int, rate_hz: float, rng: np.random.Generator
    ):
        self.track, self.rate_hz, self.rng = track, rate_hz, rng
        self.time = np.arange(count) / rate_hz
        change = track.speed_change_percent / 100 * rng.uniform(-1, 1)
        self.speed = frequency_hz * (1 + change * np.cos(np.pi * self.time / self.time[-1]))
        from_middle = self.time - self.time[-1] / 2
        if track.halt_s or track.reverse:
            self.speed *= np.clip((np.abs(from_middle) - track.halt_s / 2) / BRAKING_S, 0, 1)
        if track.reverse:
            self.speed *= -np.sign(from_middle)
        self.angle = rng.uniform(0, 2 * np.pi) + 2 * np.pi * np.cumsum(self.speed) / rate_hz

    def random(self, *bands: tuple[float, float, float]) -> np.ndarray:
        """Gaussian noise with a bell-shaped spectrum for each (standard deviation, centre, width in Hz)."""
        size = fft.next_fast_len(len(self.time), real=True)
        hertz, power = fft.rfftfreq(size, 1 / self.rate_hz), np.zeros(size // 2 + 1)
        for level, centre, width in bands:
            bell = 1 / (1 + ((hertz - centre) / width) ** 4)
            power += level**2 * bell / bell.sum() * (centre < self.rate_hz / 2)
        spectrum = np.sqrt(power) * self.rng.standard_normal(2 * len(power)).view(complex)
        return fft.irfft(spectrum, size)[: len(self.time)] * size / 2

    def out_of_round(self, wheel: np.random.Generator) -> np.ndarray:
        """Orders 1 to 4 of one wheel, each of up to unit size at the reference speed."""
        sizes = wheel.uniform(0.4, 1, 4) * np.exp(2j * np.pi * wheel.random(4))
        return np.polyval([*sizes, 0], np.exp(1j * self.angle)).real * (self.speed / REFERENCE_HZ) ** 2

    def ends(self, wheel: np.random.Generator) -> np.ndarray:
        """The moment at the left and at the right rail, (2, samples)."""
        track, lean = self.track, self.track.lean_percent * self.rng.uniform(-1, 1)
        vertical = (
            (track.bounce_percent, 1.5, 0.5),
            (track.rolling_percent, 0, 3),
            (track.unsprung_percent, 45, 10),
        )
        ends = np.array(
            [
                side * lean
                + self.random(*vertical)
                + 1j * self.random((track.lateral_percent, 0, 15))
                + track.out_of_round_percent * self.out_of_round(wheel)
                for side in (-1, 1)
            ]
        )
        within = (self.angle / (2 * np.pi) + wheel.random()) % 1 / FLAT_SHARE
        ends[wheel.integers(2)] += (
            track.flat_percent * np.sin(np.pi * np.minimum(within, 1)) ** 2 * (self.speed != 0)
        )
        return 1 + ends / 100

    def mode(self, load: np.ndarray, mode_hz: float) -> np.ndarray:
        """The moment that inertia adds in the middle: the mode's answer to the load, and its own ringing."""
        size = fft.next_fast_len(len(load))
        ratio = fft.fftfreq(size, 1 / self.rate_hz) / mode_hz
        answer = fft.ifft(fft.fft(load - 1, size) * ratio**2 / (1 - ratio**2 + 2j * MODE_DAMPING * ratio))
        ringing = (self.track.mode_percent / 100, mode_hz, 3)
        return answer[: len(load)] + self.random(ringing) + 1j * self.random(ringing)


def track_strain(
    track: Track,
    patterns: LoadPatterns,
    crack: tuple[float, np.ndarray] | None,
    rails: tuple[float, float],
    frequency_hz: float,
    mode_hz: float,
    count: int,
    rate_hz: float,
    seed: int,
) -> np.ndarray:
    """What the gauges read, in m/m: (samples, gauges).

    Args:
        crack: its position, and the harmonics that it adds under the static load, (orders, gauges). It
            follows the moment at its own place.
        rails: where the loads come in. The moment is linear between them.
        frequency_hz, mode_hz: the mean rotation, and the first bending frequency.
    """
    rng, gauges = np.random.default_rng([seed, 0]), len(patterns.names)
    built = np.random.default_rng([seed if track.wheelset is None else int(track.wheelset), 1])
    trip = _Journey(track, frequency_hz, count, rate_hz, rng)
    wheels = built if track.wheels is None else np.random.default_rng([int(track.wheels), 2])
    ends = trip.ends(wheels)
    moments = np.exp(1j * trip.angle) * np.vstack([ends, trip.mode(ends.mean(axis=0), mode_hz)])

    def shares(x: np.ndarray) -> np.ndarray:
        along = np.clip((x - rails[0]) / (rails[1] - rails[0]), 0, 1)
        return np.stack([1 - along, along, np.sin(np.pi * along)], axis=-1)

    gain, angle, delay, skew, curvature, offset, *local = built.standard_normal((8, gauges))
    weights = (
        shares(patterns.x) * (patterns.bending * np.exp(1j * np.radians(track.angle_deg) * angle))[:, None]
    )
    hub = track.load_path_percent / 100 * np.abs(patterns.bending) * (local[0] + 1j * local[1]) / np.sqrt(2)
    weights[:, :2] += hub[:, None] * (patterns.ring[:, None] == [0, patterns.ring.max()])
    torque = track.torque_strain * (trip.random((1, 0, 5)) + trip.out_of_round(wheels) / 100)
    phase = 2 * np.pi * np.cumsum(track.hum_hz + trip.random((track.hum_drift_hz, 0, 0.05))) / rate_hz
    hum = track.hum_strain * built.uniform(1 / 3, 1, gauges) * np.exp(2j * np.pi * built.random(gauges))
    noise = track.noise_strain * built.uniform(0.8, 1.2, gauges) * np.sqrt(rate_hz / 1000)

    sources = [*moments.real, *moments.imag, trip.random((track.axial_strain, 0, 10)), torque]
    columns = [*weights.T.real, *-weights.T.imag, 1e-6 * patterns.axial / patterns.axial.mean()]
    columns.append(1e-6 * np.radians(track.skew_deg) * skew)
    if crack is not None:
        m = shares(np.array(crack[0])) @ moments
        wave = np.abs(m).astype(complex)
        for added in crack[1][: int(np.ceil(rate_hz / 2 / np.abs(trip.speed).max()))]:
            sources += [wave.real, wave.imag]
            columns += [added.real, -added.imag]
            wave = wave * m / np.abs(m)
    faulty = np.random.default_rng([seed, 3])  # a stream of its own, so that a fault changes nothing else
    if track.hum_overtone_percent:
        for order in (2, 3):
            overtone = 1e-8 * track.hum_overtone_percent * hum * np.exp(2j * np.pi * faulty.random(gauges))
            sources += [np.cos(order * phase), np.sin(order * phase)]
            columns += [overtone.real, -overtone.imag]
    if track.fretting_strain:
        since = trip.time / trip.time[-1] - faulty.uniform(0, 1 - FRETTING_SHARE)
        frets = (since >= 0) & (since < FRETTING_SHARE)
        sources.append(frets * np.cos(2 * trip.angle + faulty.uniform(0, 2 * np.pi)))
        columns.append(1e-6 * track.fretting_strain * (np.arange(gauges) == faulty.integers(gauges)))
    strain = np.transpose(columns) @ np.array(sources)
    if track.gain_loss_percent:
        strain[faulty.integers(gauges)] *= 1 - track.gain_loss_percent / 100 * trip.time / trip.time[-1]

    lags = track.delay_deg / 360 * delay * rate_hz / frequency_hz
    cos, sin = np.cos(phase), np.sin(phase)
    for g, row in enumerate(strain):
        row = _delayed(row, lags[g])
        row = (1 + track.gain_percent / 100 * gain[g]) * row / (1 + track.gauge_factor / 2 * row)
        slow = track.offset_strain * offset[g] + track.drift_strain * rng.standard_normal() * trip.time / 60
        electrical = slow + hum[g].real * cos - hum[g].imag * sin + noise[g] * rng.standard_normal(count)
        strain[g] = row + track.nonlinearity * curvature[g] * row**2 + 1e-6 * electrical
    return spoil(strain.T, track, rate_hz, seed)


def _delayed(signal: np.ndarray, lag: float) -> np.ndarray:
    """The signal ``lag`` samples later, by the cubic through the four nearest."""
    steps, share = int(np.floor(lag)), lag % 1
    taps = np.linalg.solve(np.vander([-1, 0, 1, 2], increasing=True).T, share ** np.arange(4))
    margin = abs(steps) + 2
    smooth = np.convolve(np.pad(signal, margin, "reflect", reflect_type="odd"), taps)
    return smooth[margin + 1 - steps :][: len(signal)]
