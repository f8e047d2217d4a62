"""An account of the wiring, in words and as a correction."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hotr_core.model.parts import Model
from hotr_field.signals.faults import DEAD_SHARE
from hotr_field.wiring.accounts import Account, Swap
from hotr_field.wiring.correction import Correction
from hotr_field.wiring.result import WiringFault

MOST_LISTED = 6


def correction_of(model: Model, account: Account) -> Correction:
    """What mends the faults of an account. A delay on a beam has no correction."""
    gains, turns = np.zeros((2, len(model.names)))
    for totals, causes in ((gains, account.gains), (turns, account.turns)):
        for group, amount in causes.items():
            totals[list(group)] += amount
    factors = np.array([float(f"{factor:.3g}") for factor in np.exp(-gains)]) * (-1) ** account.reversed
    # A gauge further round the axle meets the load later.
    turns_deg = -np.degrees(turns).round(1) * model.is_round
    return Correction.of(model.names, account.source.tolist(), factors, turns_deg)


def faults_of(model: Model, account: Account, dead: np.ndarray, clipped: np.ndarray) -> list[WiringFault]:
    """An account's faults, given each gauge's share of dead excerpts and of clipped samples."""
    found = list(_causes(model, account, dead, clipped))
    return one_cause_each(WiringFault(kind, named(model, gauges), words) for kind, gauges, words in found)


def one_cause_each(faults: Iterable[WiringFault]) -> list[WiringFault]:
    """The faults with each gauge under the first that names it. One with no gauge left joins that fault."""
    kept: list[WiringFault] = []
    for fault in faults:
        owner = {name: k for k, earlier in enumerate(kept) for name in earlier.gauges}
        if own := tuple(name for name in fault.gauges if name not in owner):
            kept.append(WiringFault(fault.kind, own, fault.words))
        else:
            earlier = kept[k := owner[fault.gauges[0]]]
            kept[k] = WiringFault(earlier.kind, earlier.gauges, f"{earlier} {fault}")
    return kept


def named(model: Model, gauges: Iterable[int]) -> tuple[str, ...]:
    """The names of the gauges with these indices, in the model's order."""
    return tuple(model.names[g] for g in sorted(set(gauges)))


def listed(names: Sequence[str]) -> str:
    """Names in a sentence, as in "a1, a2 and a3"."""
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def reversed_words(names: Sequence[str]) -> str:
    """The sentence for gauges that have the wrong sign."""
    return (
        f"{_subject(names)} reversed: {'it reads' if len(names) == 1 else 'they read'} with the wrong sign."
    )


def dead_words(names: Sequence[str], partly: bool) -> str:
    """The sentence for gauges that are dead, throughout or ``partly``."""
    return f"{_subject(names)} dead{' in part of the recording' * partly}: no signal follows the load."


def clipped_words(names: Sequence[str]) -> str:
    """The sentence for gauges that reach the end of their range."""
    return f"{_subject(names)} clipped: widen the amplifier's range."


def swap_words(model: Model, swap: Swap) -> str:
    """Two gauges, or two rings, in a sentence."""
    one, other = zip(*swap, strict=True)
    return f"{_group(model, one)} and {_group(model, other)}"


def unseen_words(model: Model, swaps: list[Swap]) -> list[str]:
    """A sentence on the swaps that a recording could not show, if there are any."""
    if not swaps:
        return []
    pairs = "; ".join(swap_words(model, swap) for swap in swaps[:MOST_LISTED])
    more = "; and others" * (len(swaps) > MOST_LISTED)
    return [f"These read so nearly alike that a swap would not show: {pairs}{more}. Trace their cables."]


def _causes(
    model: Model, account: Account, dead: np.ndarray, clipped: np.ndarray
) -> Iterator[tuple[str, Iterable[int], str]]:
    """Each cause's kind, gauges and sentence, the gravest first."""
    if names := named(model, lost := np.flatnonzero(dead >= DEAD_SHARE)):
        yield "dead", lost, dead_words(names, partly=bool(dead[lost].max() < 1))
    for swaps in _chains(account.swaps):
        gauges = sorted({g for swap in swaps for pair in swap for g in pair})
        if len(swaps) == 1:
            yield "swapped", gauges, f"The channels of {swap_words(model, swaps[0])} are swapped."
        else:
            moves = [f"{model.names[g]} is on that of {model.names[account.source[g]]}" for g in gauges]
            yield "swapped", gauges, f"Channels are mixed up: {listed(moves)}."
    if names := named(model, flipped := np.flatnonzero(account.reversed)):
        yield "reversed", flipped, reversed_words(names)
    for group, phase in account.turns.items():
        subject, lag = _group(model, group), -np.degrees(phase)
        if model.is_round:
            delay = " (or its channel is delayed)" * (len(group) == 1)
            yield "turned", group, f"The angle of {subject} is {lag:+.1f}° from the model's{delay}."
        else:
            yield (
                "delayed",
                group,
                f"The phase of {subject} lags the model's by {lag:.0f}°: compare the filters.",
            )
    for group, gain in account.gains.items():
        crack = " (or a crack beside it stays open)" * (len(group) == 1 and bool(gain < 0))
        yield (
            "gain",
            group,
            f"The gain of {_group(model, group)} is {np.exp(gain):.3g} times the others'{crack}.",
        )
    if names := named(model, cut := np.flatnonzero(clipped)):
        yield "clipped", cut, clipped_words(names)


def _chains(swaps: Sequence[Swap]) -> list[list[Swap]]:
    """The swaps, with those that share a gauge put together."""
    chains: list[list[Swap]] = []
    for swap in swaps:
        linked = [chain for chain in chains if any(np.intersect1d(other, swap).size for other in chain)]
        chains = [chain for chain in chains if chain not in linked]
        chains.append([*(other for chain in linked for other in chain), swap])
    return chains


def _subject(names: Sequence[str]) -> str:
    return f"Gauge {names[0]} is" if len(names) == 1 else f"Gauges {listed(names)} are"


def _group(model: Model, gauges: Sequence[int]) -> str:
    if len(gauges) == 1:
        return model.names[gauges[0]]
    return f"the ring at {model.gauges[gauges[0]].x_mm:g} mm ({', '.join(named(model, gauges))})"
