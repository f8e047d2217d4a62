"""Bring harmonics taken at different times to one load, angle and direction, and average them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics
from hotr_field.signals.pieces import Piece

AnyHarmonics = TypeVar("AnyHarmonics", bound=Harmonics)


@dataclass(frozen=True)
class Alignment:
    """How to turn one set of harmonics into another: X_p → |gain| e^{ip arg gain} X_p.

    Attributes:
        reverse: the direction of travel differs, so θ → −θ and each X_p is conjugated first.
        misfit: what is left of the first harmonics' difference, as a share of their size.
    """

    gain: complex
    reverse: bool
    misfit: float

    def apply(self, harmonics: np.ndarray) -> np.ndarray:
        """Transform an array whose first axis is the order. Order 0 is an offset, and stays."""
        factors = abs(self.gain) * np.exp(1j * np.angle(self.gain) * np.arange(len(harmonics)))
        factors[0] = 1
        return ((harmonics.conj() if self.reverse else harmonics).T * factors).T


def balance(sizes: np.ndarray, measures: Sequence[str]) -> np.ndarray:
    """Factors, (gauges,), that give a typical gauge of each quantity the same size. One quantity gets 1.

    Without them, accelerations of 10 m/s² would drown strains of 10⁻⁴ in any sum over the gauges.
    """
    factors, kinds = np.ones(len(sizes)), np.array(measures)
    if len(set(measures)) > 1:
        for kind in set(measures):
            if (live := (kinds == kind) & (sizes > 0)).any():
                factors[kinds == kind] = 1 / np.median(sizes[live])
    return factors


def align(source: np.ndarray, target: np.ndarray) -> Alignment:
    """The alignment that takes the first harmonics ``source`` to ``target``, each (gauges,)."""

    def attempt(reverse: bool) -> Alignment:
        first = source.conj() if reverse else source
        gain = np.vdot(first, target) / np.vdot(first, first)
        return Alignment(
            complex(gain), reverse, float(np.linalg.norm(target - gain * first) / np.linalg.norm(target))
        )

    forward, backward = attempt(False), attempt(True)
    # Gauges that are all in phase, as on a beam, fit both ways: only clear evidence reverses.
    return backward if forward.misfit > max(0.1, 2 * backward.misfit) else forward


def paired(target: AnyHarmonics, source: Harmonics, what: str) -> tuple[AnyHarmonics, Harmonics, Alignment]:
    """Both in the gauges, orders and draws that they share, with ``source`` at the target's load and angle.

    ``what`` names the two in a refusal.
    """
    names = tuple(name for name in target.names if name in source.names)
    if not names:
        raise InputError(f"{what} have no working gauge in common.")
    orders, draws = np.minimum(target.noise.shape[:2], source.noise.shape[:2])

    def shared(one: Any) -> Any:
        kept = [one.names.index(name) for name in names]
        return replace(
            one, names=names, values=one.values[:orders, kept], noise=one.noise[:orders, :draws, kept]
        )

    target, source = shared(target), shared(source)
    weights = balance(np.abs(target.values[1]), [target.measures.get(name, "strain") for name in names])
    alignment = align(weights * source.values[1], weights * target.values[1])
    source = replace(source, values=alignment.apply(source.values), noise=alignment.apply(source.noise))
    return target, source, alignment


def average(pieces: Sequence[Piece]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The values and noise at the mean load, and which gauges have any.

    Each piece weighs as its samples times its load squared, as in one least-squares fit.
    """
    model = max(pieces, key=lambda piece: np.count_nonzero(piece.effective))
    orders, draws = min(len(p.values) for p in pieces), max(p.noise.shape[1] for p in pieces)
    values = np.zeros((orders, len(model.effective)), complex)
    noise = np.zeros((orders, draws, len(model.effective)), complex)
    weights, loads, slot = np.zeros(len(model.effective)), [], 0
    for piece in pieces:
        shared = (piece.effective > 0) & (model.effective > 0)
        if not shared.any():
            loads.append(1.0)
            continue
        alignment = align(piece.values[1, shared], model.values[1, shared])
        loads.append(1 / abs(alignment.gain))
        weight = piece.effective * loads[-1] ** 2
        values += weight * alignment.apply(piece.values[:orders])
        # A short piece has few draws. They take turns in the slots, scaled to keep the mean square.
        own = piece.noise.shape[1]
        slots = (slot + np.arange(own)) % draws
        noise[:, slots] += weight * np.sqrt(draws / own) * alignment.apply(piece.noise[:orders])
        weights, slot = weights + weight, slot + own
    kept = weights > 0
    to_mean = Alignment(complex(np.average(loads, weights=[p.samples for p in pieces])), False, 0.0)
    return (
        to_mean.apply(values[:, kept] / weights[kept]),
        to_mean.apply(noise[..., kept] / weights[kept]),
        kept,
    )
