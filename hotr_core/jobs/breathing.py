"""Whether cracks breathe at all. One that a static load keeps open or shut is linear, and cannot be heard."""

import numpy as np

from hotr_core.crack.sites import blended, crack_sites
from hotr_core.crack.static import crack_stresses, has_static_loads
from hotr_core.model.parts import Crack, Model
from hotr_core.response.aft import period, to_real
from hotr_core.response.harmonic_balance import SAMPLES, harmonic_balance_or_nan
from hotr_core.structure.build import build_structure

UNSTRESSED = 1e-3
"""A place with less than this share of the weight's largest stress, as at a free end, goes unmentioned."""
NEVER = {"open": "closes", "shut": "opens"}
"""For each state in which a crack may be held, what it then never does."""


def breathing(
    model: Model, frequency_hz: float, cracks: tuple[Crack, ...], harmonics: int
) -> tuple[str, ...]:
    """For each crack ``"breathes"``, if any of its contacts opens and closes, or ``"open"`` or ``"shut"``."""
    if not has_static_loads(build_structure(model), *(crack.closure for crack in cracks)):
        return ("breathes",) * len(cracks)
    site = blended(crack_sites(model, cracks, 2 * np.pi * frequency_hz, harmonics))
    gaps = harmonic_balance_or_nan(site.problem)[:, site.problem.normal]
    signal = period(harmonics, SAMPLES).signal(to_real(gaps.T))
    states = []
    for own in np.split(signal, np.cumsum(site.contacts)[:-1]):
        opened, shut = (own >= 0).all(axis=1), (own < 0).all(axis=1)
        states.append("open" if opened.all() else "shut" if (opened | shut).all() else "breathes")
    return tuple(states)


def held_by_weight(model: Model, frequency_hz: float) -> list[str]:
    """Warnings of the places where the part's own weight would keep a small crack open, or shut."""
    structure = build_structure(model)
    if structure.weight is None:
        return []
    x = structure.grid.x[1:-1]
    static, dynamic = crack_stresses(structure, 2 * np.pi * frequency_hz, x, np.zeros((len(x), 1)))
    limit = np.maximum(np.abs(dynamic), UNSTRESSED * np.abs(static).max())
    found = []
    for state, held in (("open", static > limit), ("shut", static < -limit)):
        edges = np.flatnonzero(np.diff(held[:, 0], prepend=False, append=False)).reshape(-1, 2) - np.arange(2)
        if places := ", ".join(f"{low:.4g} to {high:.4g}" for low, high in 1e3 * x[edges]):
            found.append(
                f"the {model.kind}'s own weight keeps a crack {state} at x = {places} mm, so none would be "
                f"found there: raise the load, or mount the {model.kind} so that its weight does not bend it"
            )
    return found
