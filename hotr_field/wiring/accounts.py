"""Accounts of what the channels show: which are swapped, reversed, turned or of the wrong gain.

For a given pairing of channels and gauges, the misses in size, in phase and in tilt are each searched for
outliers. Pairings are then changed one swap at a time. Every fault has a price, so that the account with the
fewest causes wins, and sound wiring needs none.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import special

from hotr_field.wiring.expected import Expected
from hotr_field.wiring.listening import HEARD, Heard
from hotr_field.wiring.outliers import Outliers, find_outliers

GAIN_SCATTER = (0.012, 0.017, 0.023, 0.03)
PHASE_SCATTER = tuple(np.radians([1.0, 1.4, 2.0]))
"""The standard deviations that sound gauges may have. The last are what a verdict allows for: 3 % in gain,
and 1° in angle with 1.5° of delay, rounded up."""
TILT_SCATTER = (0.1, 0.2, 0.4, 1.0)
"""The standard deviations that the tilt may have, as a share of its spread. At 1 it says nothing."""
CHANCE = {True: 6e-4, False: 3e-3}
"""How often sound wiring may draw each kind of fault. An axle has five: a swap, and a gauge's or a ring's
gain or angle. A beam has in effect one, a gain, since its phases scatter less than an axle's."""
LIKELIER, RARER = 0.7, 1.15
"""The prices of a reversal or a swap of rings, and of a swap of two gauges, over that of a gain. So a gain is
named before a swap that fits as well, and one swap before two reversals."""
CRACK = 3 * np.pi / 4
"""A breathing crack changes the first harmonic of a strain by about this many times the second, as in the
series of a rectified cosine."""
SOFTENED = 2.0
"""It may change that of a motion by this many times the model's own doubt."""
NEAR_OPPOSITE = np.radians(20)
"""On an axle, a phase within this of 180° is a reversal. Otherwise the gauge is turned."""
NO_SIGN = 0.3
"""A first harmonic with a larger relative error may have either sign."""
UNKNOWN = 100.0
"""The variance of a miss that says nothing."""
TRIED, PATIENCE, MOST_SWAPS = 6, 1, 6
"""How many swaps of gauges, and of rings, are tried at each step; how many steps may bring no gain; and how
many swaps an account may name."""
MOST_UNSEEN = 12
RIVAL = 6.0
"""An account that costs less than this more than the best is at least a twentieth as likely."""

Swap = tuple[tuple[int, int], ...]
"""The pairs of gauges that one mistake has swapped: one pair, or those of two rings."""


@dataclass(frozen=True, eq=False)
class Account:
    """One way in which the gauges may be wired. Arrays are by gauge, after the swaps.

    Attributes:
        cost: −2 log of its probability, up to a constant.
        source: the channel that each gauge is on.
        reversed: which gauges have the wrong sign.
        signed: which have a sign that can be judged.
        gains, turns: the gauges and rings whose log gain or phase is off, and by how much.
        load: what the load adds to the logarithm of each gauge's first harmonic.
        tilt: the tilt that each gauge should have, if the load shows one.
        calm: whether the tilts, or else the gains, agree too closely to hide a swap of rings.
        lags: the phase by which each gauge still lags the model, once the faults are corrected.
    """

    cost: float
    swaps: tuple[Swap, ...]
    source: np.ndarray
    reversed: np.ndarray
    signed: np.ndarray
    gains: dict[tuple[int, ...], float]
    turns: dict[tuple[int, ...], float]
    load: np.ndarray
    tilt: np.ndarray | None
    calm: bool
    lags: np.ndarray

    @property
    def causes(self) -> list[tuple[str, tuple]]:
        """The swaps, gains and turns that it names, as :class:`Inquiry` may be told to do without them."""
        kinds = {"swap": self.swaps, "gain": self.gains, "turn": self.turns}
        return [(kind, cause) for kind, causes in kinds.items() for cause in causes]


@dataclass(frozen=True, eq=False)
class Inquiry:
    """What was heard, in one direction of travel, set against what was expected.

    Attributes:
        measures: what each gauge measures.
        is_round: whether the gauges have angles.
        barred: the causes that an account may not name.
    """

    heard: Heard
    expected: Expected
    measures: tuple[str, ...]
    is_round: bool
    barred: tuple[tuple[str, tuple], ...] = ()

    @property
    def agreement(self) -> float:
        """About how many gauges agree on the load's phase but for their sign, before any swap."""
        alive = self.heard.dead < 1
        return float(
            _agreement(np.angle(self._first / self.expected.first)[alive]).sum(axis=1).max(initial=0)
        )

    def best(self) -> Account:
        """The cheapest account that a chain of swaps leads to."""
        best = present = self.account(())
        seen, idle = {present.source.tobytes()}, 0
        while idle <= PATIENCE and len(present.swaps) < MOST_SWAPS:
            tried = [self.account((*present.swaps, swap)) for swap in self._promising(present)]
            tried = [
                one for one in tried if one.source.tobytes() not in seen and one.cost < best.cost + RIVAL
            ]
            if not tried:
                break
            present = min(tried, key=lambda one: one.cost)
            seen.add(present.source.tobytes())
            best, idle = (present, 0) if present.cost < best.cost else (best, idle + 1)
        return best

    def rivals(self, best: Account) -> list[Account]:
        """Accounts that do without one of the best one's causes, name others instead, and fit as well."""
        others = (replace(self, barred=(cause,)).best() for cause in best.causes)
        return [
            other
            for other in others
            if other.cost < best.cost + RIVAL
            and (set(other.causes) - set(best.causes) or (other.reversed != best.reversed).any())
        ]

    def unseen_swaps(self, best: Account) -> list[Swap]:
        """The further swaps that would fit too well to be noticed. Two rings stand for their gauges."""
        price, unseen = self._price(len(best.source)), list[Swap]()
        for swap, change in self._changes(best):
            known = {pair for other in unseen for pair in other}
            if change < 4 * price and not known >= set(swap) and len(unseen) < MOST_UNSEEN:
                other = self.account((*best.swaps, swap))
                alike = (other.reversed == best.reversed).all()
                if alike and other.cost - best.cost < 2 * self._swap_price(swap):
                    unseen.append(swap)
        return unseen

    def account(self, swaps: tuple[Swap, ...]) -> Account:
        """The cheapest account with these swaps."""
        source, expected = np.arange(len(self.measures)), self.expected
        for pair in (list(pair) for swap in swaps for pair in swap):
            source[pair] = source[pair[::-1]]
        ratio = np.log(self._first[source] / expected.first)
        crack, noise, clipped = (values[source] for values in self._errors)
        signed = np.hypot(expected.doubt, noise) < NO_SIGN
        variance = np.minimum(expected.doubt**2 + noise**2 + crack**2, 1) + UNKNOWN * ~signed
        phase, flipped = self._signs(ratio.imag, signed)
        size = np.median(ratio.real[signed]) if signed.any() else 0.0
        misses = _wrapped(ratio.imag - phase + np.pi * flipped)
        gains = self._outliers(
            "gain", (ratio.real - size) * signed, variance + clipped**2, expected.gains, GAIN_SCATTER
        )
        turns = self._outliers("turn", misses * signed, variance, expected.phases, PHASE_SCATTER)
        cost = gains.cost + turns.cost + sum(map(self._swap_price, swaps))
        cost += LIKELIER * self._price(len(source)) * len(self.grouped(flipped))
        tilt, calm = None, gains.calm
        if self.is_round and self.heard.tilt is not None:
            line = np.vander(expected.along, 3) * [0.1, 10, 10]  # a straight line, and a slight bow
            own = self.heard.tilt[source]
            doubt = expected.doubt**2 + crack**2 + UNKNOWN * (~signed | np.isnan(own))
            tilts = self._outliers("tilt", np.nan_to_num(own), doubt, line, TILT_SCATTER)
            cost, tilt, calm = cost + tilts.cost, tilts.shared, tilts.calm
        return Account(
            cost,
            swaps,
            source,
            flipped,
            signed,
            gains=dict(zip((self._groups[k] for k in gains.named), gains.sizes, strict=True)),
            turns=dict(zip((self._groups[k] for k in turns.named), turns.sizes, strict=True)),
            load=size + gains.shared + 1j * (phase + turns.shared),
            tilt=tilt,
            calm=calm,
            lags=(turns.shared + turns.sizes @ self._suspects[0][turns.named] - misses) * signed,
        )

    def grouped(self, chosen: np.ndarray) -> list[tuple[int, ...]]:
        """The chosen gauges one by one, but a whole ring of them as one."""
        rings = [ring for ring in self.expected.rings if chosen[list(ring)].all()]
        return rings + [(g,) for g in np.flatnonzero(chosen).tolist() if not any(g in ring for ring in rings)]

    @cached_property
    def _first(self) -> np.ndarray:
        return np.where(self.heard.first == 0, 1e-300, self.heard.first)

    @cached_property
    def _errors(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The relative error of each channel's first harmonic from a crack, from noise, and from clipping."""
        heard, size = self.heard, np.abs(self._first)
        alive = heard.dead < 1
        second = heard.second * alive
        # A wheel's second order bends the whole axle, as no crack does. It is fitted where gauges abound.
        bending = np.vander(self.expected.along, 2) * (heard.first * alive)[:, None]
        if self.is_round and alive.sum() >= 6:
            bending = np.hstack([bending, bending.conj()])
            second = second - bending @ np.linalg.lstsq(bending, second)[0]
        size = np.maximum(size, np.maximum(np.abs(second), heard.error) / 10)
        power = np.maximum((np.abs(second) / size) ** 2 - (HEARD / 2 * heard.error / size) ** 2, 0)
        # A crack changes the strain only beside it. What all gauges have of a second harmonic is inertia.
        local = CRACK * np.sqrt(np.maximum(power - np.sort(power)[(len(power) - 1) // 2], 0))
        # It changes a motion as lower natural frequencies would, however much a resonance adds to the second.
        moved = np.minimum(np.sqrt(power), SOFTENED * self.expected.doubt)
        crack = np.where(np.array(self.measures) == "strain", local, moved)
        return crack, np.where(alive, heard.error / np.sqrt(2) / size, 10), heard.clipped

    @cached_property
    def _groups(self) -> list[tuple[int, ...]]:
        """What may have a gain or an angle of its own: each gauge, and each ring if there are several."""
        rings = self.expected.rings
        return [(g,) for g in range(len(self.measures))] + list(rings) * (len(rings) > 1)

    @cached_property
    def _suspects(self) -> tuple[np.ndarray, np.ndarray]:
        count = len(self.measures)
        members = np.zeros((len(self._groups), count))
        for row, group in zip(members, self._groups, strict=True):
            row[list(group)] = 1
        prices = self._price(count), self._price(max(len(self.expected.rings), 1))
        return members, np.where(members.sum(axis=1) == 1, *prices)

    def _outliers(
        self, kind: str, misses: np.ndarray, variance: np.ndarray, shared: np.ndarray, levels: tuple
    ) -> Outliers:
        members, prices = self._suspects
        if self.barred:
            prices = prices + [1e9 * ((kind, group) in self.barred) for group in self._groups]
        return find_outliers(misses, variance, shared, levels, members, prices)

    def _price(self, count: int) -> float:
        """The χ² that one of ``count`` sound suspects passes with the probability ``CHANCE``."""
        return float(special.chdtri(1, CHANCE[self.is_round] / count))

    def _swap_price(self, swap: Swap) -> float:
        return self._price(len(self.measures)) * (RARER if len(swap) == 1 else LIKELIER)

    def _signs(self, phases: np.ndarray, signed: np.ndarray) -> tuple[float, np.ndarray]:
        """The phase on which most gauges agree but for their sign, and the fewer whose sign is opposite."""
        agree = _agreement(phases) * signed
        leader = np.argmax(agree.sum(axis=1) * signed)
        phase = phases[leader] + np.angle(agree[leader] @ np.exp(2j * (phases - phases[leader]))) / 2
        apart, limit = np.abs(_wrapped(phases - phase)), NEAR_OPPOSITE if self.is_round else np.pi / 2
        along, against = signed & (apart < limit), signed & (apart > np.pi - limit)
        return (phase + np.pi, along) if against.sum() > along.sum() else (phase, against)

    def _changes(self, account: Account) -> list[tuple[Swap, float]]:
        """Every swap, those of rings first, with a quick estimate of what it adds to the account's χ²."""
        source, count = account.source, len(account.source)
        price, kinds = self._price(count), np.array(self.measures)
        # The cost of each gauge (row) reading the channel that each other gauge has (column).
        miss = np.log(self._first[source]) - (np.log(self.expected.first) + account.load)[:, None]
        crack, noise, _ = (values[source] for values in self._errors)
        variance = self.expected.doubt[:, None] ** 2 + crack**2 + noise**2
        phase = np.abs(_wrapped(miss.imag))
        phases = (np.array([phase, np.pi - phase]) ** 2 / (variance + PHASE_SCATTER[-1] ** 2)).clip(0, price)
        cost = np.minimum(phases[0], phases[1] + LIKELIER * price)
        cost += (miss.real**2 / (variance + GAIN_SCATTER[1] ** 2)).clip(0, price)
        if account.tilt is not None and self.heard.tilt is not None:
            tilts = np.nan_to_num(self.heard.tilt[source] - account.tilt[:, None])
            cost += (tilts**2 / TILT_SCATTER[1] ** 2).clip(0, price)
        cost = cost - np.diag(cost)[:, None]
        change = (cost + cost.T).tolist()
        swaps = [
            tuple(zip(one, other, strict=True))
            for one, other in combinations(self.expected.rings, 2)
            if len(one) == len(other)
        ]
        swaps += [((g, h),) for g, h in combinations(range(count), 2) if kinds[g] == kinds[h]]
        return [(swap, sum(change[g][h] for g, h in swap)) for swap in swaps]

    def _promising(self, account: Account) -> Iterator[Swap]:
        least = -self._price(len(account.source)) / 3
        found = sorted((change, swap) for swap, change in self._changes(account))
        found = [(change, swap) for change, swap in found if ("swap", swap) not in self.barred]
        # Swapped rings bend the fit of the load, and with it the quick estimate. So more of them are tried.
        yield from [swap for change, swap in found if len(swap) > 1 and (change < least or not account.calm)][
            :TRIED
        ]
        yield from [swap for change, swap in found if len(swap) == 1 and change < least][:TRIED]


def _agreement(phases: np.ndarray) -> np.ndarray:
    """How nearly each two phases are equal or opposite, from 0 to 1: (gauges, gauges)."""
    return np.exp(-((_wrapped(2 * (phases[:, None] - phases)) / NEAR_OPPOSITE) ** 2))


def _wrapped(angle: np.ndarray) -> np.ndarray:
    """The same angle from −π to π."""
    return (angle + np.pi) % (2 * np.pi) - np.pi
