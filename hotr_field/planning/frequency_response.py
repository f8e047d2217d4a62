"""The response to one crack over a range of frequencies."""

from contextvars import copy_context
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from hotr_core.base.checks import frequency, whole
from hotr_core.base.errors import ConvergenceError, InputError
from hotr_core.base.threads import Progress, serial_blas, silent
from hotr_core.crack.placing import solved_cracks
from hotr_core.crack.sites import crack_sites
from hotr_core.jobs.breathing import NEVER
from hotr_core.jobs.simulated import Response
from hotr_core.jobs.simulation import simulate
from hotr_core.jobs.stability import ELASTIC_STRAIN, enough_modes
from hotr_core.jobs.transmissibility import transmissibility
from hotr_core.model.parts import Crack, Cracks, Model
from hotr_core.response.floquet import ClosedModes
from hotr_core.response.harmonic_balance import HARMONICS, MAX_HARMONICS
from hotr_core.response.problem import Condensed
from hotr_core.structure.build import build_structure
from hotr_core.structure.sections import EVALUATE
from hotr_field.planning.interpolation import Interpolator

MAX_POINTS = 2000
EVEN, EXPECTED, MOST_CHOSEN = 21, 40, 150
"""The default points: so many equally spaced, at most so many where something is expected, and in all."""
NEAR_THE_DAMPING = 0.7
"""A frequency is tried if a disturbance is expected to be fed there at this share of its damping."""
EDGE_STEP, SLOPE_STEP = 0.002, 0.015
"""Steps are halved down to these shares of the frequency: at the edge of a band, and on a steep curve."""


@dataclass(frozen=True, eq=False)
class FrequencyResponse:
    """The simulated responses at many frequencies, to a load of one amplitude.

    Attributes:
        model, crack: what was solved; the crack, or the first of several, after snapping to the mesh or
            off an end.
        frequencies_hz: ascending, (points,).
        responses: one for each; None where harmonic balance did not converge.
        harmonics: the highest harmonic, H.
    """

    model: Model
    crack: Crack | None
    frequencies_hz: np.ndarray
    responses: tuple[Response | None, ...]
    harmonics: int

    @property
    def names(self) -> tuple[str, ...]:
        """The gauges."""
        return self.model.names

    @property
    def converged(self) -> np.ndarray:
        """Where a periodic motion was found, (points,)."""
        return np.array([each is not None for each in self.responses])

    @property
    def readings(self) -> np.ndarray:
        """Y_p in SI units, (points, harmonics 0..H, gauges). NaN where no motion was found."""
        missing = np.full((self.harmonics + 1, len(self.names)), np.nan, complex)
        return np.array([missing if each is None else each.readings for each in self.responses])

    @property
    def stable(self) -> tuple[bool | None, ...]:
        """Whether each motion is stable; None where it was not found or not judged."""
        return tuple(None if each is None else each.stable for each in self.responses)

    @property
    def multipliers(self) -> np.ndarray:
        """The size of the largest Floquet multiplier, (points,). NaN where it is not known."""
        return np.array([None if each is None else each.multiplier for each in self.responses], float)

    @property
    def unstable_bands_hz(self) -> list[tuple[float, float]]:
        """Each run of unstable points, out to halfway to the points on either side."""
        return self._bands([each is False for each in self.stable])

    @property
    def inelastic_bands_hz(self) -> list[tuple[float, float]]:
        """The bands in which the strain is past the elastic range, each from and to a frequency in Hz."""
        return self._bands([bool(each and each.peak_strain > ELASTIC_STRAIN) for each in self.responses])

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where the curves are not to be trusted, and why."""
        unjudged = [each is not None and each.stable is None for each in self.responses]
        doubts = {
            "the periodic motion is unstable": self.unstable_bands_hz,
            "the strain is past the elastic range of steel": self.inelastic_bands_hz,
            "harmonic balance did not converge": self._bands((~self.converged).tolist()),
            "stability was not judged": self._bands(unjudged),
            **{
                f"a crack never {verb}, and gives no second harmonic,": self._bands(
                    [each is not None and state in each.breathing for each in self.responses]
                )
                for state, verb in NEVER.items()
            },
        }
        return tuple(
            f"{doubt} at " + ", ".join(f"{low:.4g} to {high:.4g}" for low, high in bands) + " Hz"
            for doubt, bands in doubts.items()
            if bands
        )

    def transmissibility(self, order: int = 2) -> np.ndarray:
        """Harmonic ``order`` of gauge m over that of gauge n, as entry [point, m, n]. NaN if n has none."""
        return np.stack([transmissibility(self, order, n).values for n in range(len(self.names))], axis=-1)

    def as_dict(self) -> dict[str, Any]:
        """The result as ``hotr response --json`` gives it."""
        return {
            "crack": self.crack and self.crack.as_dict(),
            "frequencies_hz": self.frequencies_hz.tolist(),
            "responses": [each and each.as_dict() for each in self.responses],
            "stable": list(self.stable),
            "unstable_bands_hz": self.unstable_bands_hz,
            "warnings": list(self.warnings),
        }

    def _bands(self, marked: list[bool]) -> list[tuple[float, float]]:
        f = self.frequencies_hz
        edges = np.r_[f[0], (f[:-1] + f[1:]) / 2, f[-1]].tolist()
        runs = [list(run) for inside, run in groupby(range(len(f)), marked.__getitem__) if inside]
        return [(edges[run[0]], edges[run[-1] + 1]) for run in runs]


def frequency_response(
    model: Model,
    from_hz: float,
    to_hz: float,
    crack: Cracks = None,
    *,
    points: int | None = None,
    harmonics: int = HARMONICS,
    progress: Progress = silent,
) -> FrequencyResponse:
    """Solve for the periodic motion, and judge its stability, over a range of frequencies.

    Args:
        model: from :func:`load_model`.
        from_hz, to_hz: the ends of the range.
        crack: a crack, a list of several, or None for a sound part.
        points: how many equally spaced frequencies. These can step over a narrow band, so by default
            up to 150 are chosen: at the resonances, where instability is expected, and at its edges.
        harmonics: the highest harmonic.
    """
    from_hz = frequency(from_hz, "the lowest frequency in Hz")
    to_hz = frequency(to_hz, "the highest frequency in Hz")
    if to_hz <= from_hz:
        raise InputError(f"the range must rise, but it runs from {from_hz:g} to {to_hz:g} Hz")
    harmonics = whole("harmonics", harmonics, 2, MAX_HARMONICS)
    wanted = np.linspace(from_hz, to_hz, EVEN if points is None else whole("points", points, 2, MAX_POINTS))
    cracks = solved_cracks(model, crack)

    context = copy_context()
    context.run(EVALUATE.set, Interpolator(2 * np.pi * to_hz * harmonics))

    def solve(frequency_hz: float) -> Response | None:
        return context.run(_judged, model, frequency_hz, cracks, harmonics)

    if points is None:
        wanted = np.union1d(wanted, context.run(_expected, model, cracks, from_hz, to_hz, harmonics))
    found: dict[float, Response | None] = {}
    fresh = wanted.tolist()
    while fresh:
        found.update(zip(fresh, progress(map(solve, fresh), len(fresh), "frequencies"), strict=True))
        fresh = _halved(found)[: MOST_CHOSEN - len(found)] if points is None else []
    ascending = sorted(found)
    responses, first = tuple(map(found.get, ascending)), cracks[0] if cracks else None
    return FrequencyResponse(model, first, np.array(ascending), responses, harmonics)


@serial_blas()
def _judged(model: Model, frequency_hz: float, cracks: tuple[Crack, ...], harmonics: int) -> Response | None:
    """The response, judged while this frequency's sections are still remembered. None if there is none."""
    try:
        response = simulate(model, frequency_hz, cracks, harmonics=harmonics)
    except ConvergenceError:
        return None
    _ = response.stable, response.breathing
    return response


@serial_blas()
def _expected(
    model: Model, cracks: tuple[Crack, ...], from_hz: float, to_hz: float, harmonics: int
) -> np.ndarray:
    """The frequencies in the range at which a disturbance may grow, or harmonic 1, 2 or 4 resonates."""
    modes = enough_modes(build_structure(model), 2 * np.pi * to_hz)
    omega = modes.omega
    if cracks:
        site = max(crack_sites(model, cracks, 2 * np.pi * from_hz, harmonics), key=lambda site: site.share)
        resonances, pumped = _breathing_frequencies(modes.across(site), site.problem)
        omega = np.r_[pumped, resonances, resonances / 2, resonances / 4]
    chosen: list[float] = []
    for f in omega / (2 * np.pi):
        if from_hz < f < to_hz and all(abs(f / other - 1) > EDGE_STEP / 4 for other in chosen):
            chosen.append(f)
    return np.array(chosen[:EXPECTED])


def _breathing_frequencies(modes: ClosedModes, crack: Condensed) -> tuple[np.ndarray, np.ndarray]:
    """Where a crack that is open for half of the time resonates, and where it may be unstable.

    Its modes have the mean flexibility, and frequencies ν. By first-order averaging, harmonic n of the
    switching feeds modes i and j at ω = (ν_i + ν_j) / n, at the rate e_ij √(ν_i ν_j) / 2πn, where e is
    the relative step in their stiffness. This only tells a sweep where to look.

    Returns:
        ν, ascending; and the ω at which that rate comes near the damping, the strongest first.
    """
    opened, closed = np.linalg.inv(modes.opened(crack)[0]), np.diag(modes.omega**-2.0)
    flexibility, shapes = np.linalg.eigh((opened + closed) / 2)
    nu, (alpha, beta) = flexibility**-0.5, modes.rayleigh
    weighted = shapes * nu**1.5 / np.sqrt(np.maximum(alpha + beta * nu**2, 1e-6 * nu) / 2)
    n = np.arange(1, 20, 2)[:, None, None]
    strength = np.triu(np.abs(weighted.T @ (opened - closed) @ weighted)) / (2 * np.pi * n)
    strongest = np.argsort(-strength, axis=None)[: np.count_nonzero(strength > NEAR_THE_DAMPING)]
    return nu[::-1], (np.add.outer(nu, nu) / n).ravel()[strongest]


def _halved(found: dict[float, Response | None]) -> list[float]:
    """The middles of the steps that are too long: those in which the verdict changes, or else the steep."""
    edges, slopes = [], []
    for low, high in pairwise(sorted(found)):
        a, b, step = found[low], found[high], high / low - 1
        if (a and (a.stable,)) != (b and (b.stable,)):
            edges += [(low + high) / 2] * (step > EDGE_STEP)
        elif a and b and step > SLOPE_STEP and _steep(a, b):
            slopes.append((low + high) / 2)
    return edges or slopes


def _steep(a: Response, b: Response) -> bool:
    """Whether a straight line between two points would mislead the eye."""
    less, more = np.sort(np.abs([a.readings[1:3], b.readings[1:3]]), axis=0)
    return bool((more > 2.5 * less).any()) or abs((a.multiplier or 1) - (b.multiplier or 1)) > 0.01
