"""Every error that book/limits.md allows for under a steady load, drawn for the tests and the calibration."""

import json
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hotr_core import Crack, simulate, table_near
from hotr_core.crack.readings import readings
from hotr_core.crack.static import crack_stresses
from hotr_core.response.aft import period, to_complex, to_real
from hotr_core.response.harmonic_balance import HARMONICS, SAMPLES, GapEquations, harmonic_balance
from hotr_core.response.problem import Gaps
from hotr_core.structure.build import build_structure
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.closure import preload_factors
from hotr_field.verdict.likelihood import near_field
from hotr_field.verdict.sensors import rate
from tests.cases import ROOT, turn_apart

ORDERS = 7
DISTORTION = {2: 0.01, 4: 0.003}
"""A shaker's harmonics, over its first."""


@dataclass(frozen=True, eq=False)
class Truth:
    """The readings of a crack or a sound part, (harmonics 0 to 6, gauges), and how errors change them."""

    frequency_hz: float
    crack: dict | None
    values: np.ndarray
    detuning: np.ndarray
    distortions: list
    distortions_detuning: list
    near: np.ndarray | float

    @classmethod
    def of(cls, model, frequency_hz, crack, values=None):
        """``values`` come from another code or mesh; without them they are the model's own."""
        solved, near = crack and Crack(**crack), 0.0
        if crack and model.cracks == "resolved":
            table = table_near(model, frequency_hz)
            near = near_field(table, indices(table, crack)[None])[0][0]
        shaker = DISTORTION if model.shaken else {}
        return cls(
            frequency_hz,
            crack,
            solve(model, frequency_hz, solved) if values is None else values[:ORDERS],
            detuning(model, frequency_hz, solved),
            [size * distortion(model, frequency_hz, solved, p) for p, size in shaker.items()],
            [size * as_harmonic(detuning(model, p * frequency_hz)[1], p) for p, size in shaker.items()],
            near,
        )

    def preloaded(self, model, share):
        """The same crack under a preload. What the other errors add to it is scaled as its harmonics are."""
        factors = np.ones((ORDERS, 1))
        factors[[2, 4], 0] = [preload_factors(share)[p] for p in (2, 4)]
        values = preloaded(model, self.frequency_hz, self.crack, share)
        return replace(self, values=values, detuning=factors * self.detuning)

    def draw(self, rng):
        """The readings with every error drawn but noise."""
        detuned = rng.normal()
        values = closing(self.values + detuned * self.detuning, rng)
        for changes, shift in zip(self.distortions, self.distortions_detuning, strict=True):
            values = values + at_any_phase(changes + detuned * shift, rng)
        return through_gauges(mismodelled(values, rng, self.near), rng)


def preloaded(model, frequency_hz, crack, share):
    """The crack's exact readings under a preload of this share of the dynamic stress at its centre."""
    x, depth = np.array([crack["x_mm"] / 1e3]), np.array([[crack["depth_mm"] / 1e3]])
    stress = np.abs(crack_stresses(build_structure(model), 2 * np.pi * frequency_hz, x, depth)[1].item())
    return simulate(model, frequency_hz, replace(Crack(**crack), preload_mpa=share * stress / 1e6)).readings[
        :ORDERS
    ]


def rig_cases():
    """The cantilever's cracks from another code, each with its readings as an array, (harmonics, gauges)."""
    cases = json.loads((ROOT / "tests" / "data" / "cantilever.json").read_text())
    return [case | {"readings": (np.array(list(case["readings"].values())) @ [1, 1j]).T} for case in cases]


def indices(table, crack):
    """Where a crack lies in a resolved table."""
    along = np.interp(crack["x_mm"] / 1e3, table.x, range(table.shape[0]))
    down = np.interp(np.log(crack["depth_mm"] / 1e3), np.log(table.depth[0]), range(table.shape[1]))
    return np.array([along, down, crack.get("angle_deg", 0) / 360 * table.shape[2]])


def solve(model, frequency_hz, crack=None, solver=harmonic_balance):
    """The readings, (harmonics 0 to 6, gauges)."""
    return readings(model, crack, 2 * np.pi * frequency_hz, HARMONICS, solver)[:ORDERS]


def through_gauges(values, rng):
    """With a gain and a delay in each channel."""
    gain, delay = (
        rng.normal(1, ASSUMED.gain_error, values.shape[1]),
        rng.normal(0, ASSUMED.phase_error, values.shape[1]),
    )
    return values * gain * np.exp(1j * np.arange(len(values))[:, None] * delay)


def closing(values, rng):
    """With a closure from the prior."""
    _, parts = ASSUMED.closure[rng.choice(len(ASSUMED.closure), p=[weight for weight, _ in ASSUMED.closure])]
    factors = {p: rng.normal(*part) for p, part in parts.items()}
    factors[3] = factors[2]
    return values * np.array([factors.get(p, 1) for p in range(len(values))])[:, None]


def mismodelled(values, rng, near=0.0):
    """With the model's error in harmonics 2 to 4. ``near`` is the relative variance that closeness adds."""
    values = values.copy()
    for p, far in ASSUMED.model_error.items():
        values[p] *= 1 + np.sqrt((far**2 + near) / 2) * (rng.normal(size=(values.shape[1], 2)) @ [1, 1j])
    return values


def detuning(model, frequency_hz, crack=None):
    """What natural frequencies that are one standard deviation too low add to the readings."""
    faster = solve(model, frequency_hz * (1 + ASSUMED.frequency_error), crack) / rate(
        model.measures, 1 + ASSUMED.frequency_error
    )
    return faster - solve(model, frequency_hz, crack)


def distortion(model, frequency_hz, crack, harmonic):
    """What a load with a small harmonic of its own adds to the readings, for each 1 of that harmonic.

    The contact is solved again with the distorted load, so this holds what the distortion does to the crack.
    Returns the changes for a cosine and for a harmonic a quarter of its period ahead, (2, orders, gauges).
    """
    driven = []

    def keep(problem):
        driven.append(Gaps(problem))
        return np.zeros(problem.stiffness.shape[:-1], complex)

    def with_load(amplitude, problem):
        gaps, own = Gaps(problem), driven[0]
        shape = gaps.stiffness.shape[-3:-1]
        stiffness, load = gaps.stiffness.reshape(-1, *shape, shape[1]), gaps.load.reshape(-1, shape[1])
        equations = GapEquations.of(stiffness, gaps.loads.reshape(-1, *shape), period(HARMONICS, SAMPLES))
        added = amplitude * own.load.reshape(load.shape)[..., None] * (np.arange(shape[0]) == harmonic)
        forces = (equations.load + to_real(added)).reshape(len(load), -1, 1)
        penalty = np.broadcast_to(problem.penalty, gaps.load.shape).reshape(load.shape)
        gap = to_real(harmonic_balance(problem)[..., problem.normal].reshape(-1, *shape).mT)
        for _ in range(30):  # Newton's method, from the motion without distortion
            jacobian = equations.jacobian(equations.period.signal(gap) < 0, penalty)
            gap, before = np.linalg.solve(jacobian, forces).reshape(gap.shape), gap
            if np.array_equal(gap, before):
                break
        assert np.allclose(gap, before, atol=1e-6 * np.abs(gap).max())
        gap = to_complex(gap).mT.reshape(gaps.stiffness.shape[:-1])
        jumps = gaps.jumps(gap)
        jumps[..., harmonic, :] += amplitude * own.jumps(0 * gap)[..., 1, :]
        return jumps

    changes = as_harmonic(solve(model, harmonic * frequency_hz, crack, keep)[1], harmonic)
    if crack is not None:
        clean = solve(model, frequency_hz, crack)
        for change, step in zip(changes, (1e-3, 1e-3j), strict=True):
            change += (solve(model, frequency_hz, crack, partial(with_load, step)) - clean) / 1e-3
    return changes


def as_harmonic(readings, harmonic):
    """A response, (gauges,), as one harmonic at the two phases of :func:`distortion`."""
    changes = np.zeros((2, ORDERS, len(readings)), complex)
    changes[:, harmonic] = np.outer([1, 1j], readings)
    return changes


def at_any_phase(changes, rng):
    """One of :func:`distortion`'s changes, at a random phase."""
    phase = rng.uniform(0, 2 * np.pi)
    return np.cos(phase) * changes[0] + np.sin(phase) * changes[1]


def misses(found, truth):
    """For each key of the true crack, the error and whether the interval holds the truth."""
    result = {}
    for key, value in truth.items():
        estimate, (low, high) = getattr(found.crack, key), found.interval[key]
        error = turn_apart(estimate, value) if key == "angle_deg" else estimate - value
        result[key] = error, low <= estimate - error <= high
    return result
