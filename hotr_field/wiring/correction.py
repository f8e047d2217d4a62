"""What to do to a recording's channels so that they are wired as the model says."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hotr_core.base.checks import items, number, set_fields
from hotr_core.base.errors import InputError
from hotr_core.model.parts import Model
from hotr_field.signals.gauges import Signals

EVERY = "all"
"""The name that stands for every gauge, unless a gauge has it."""


@dataclass(frozen=True, kw_only=True)
class Correction:
    """Re-pair, reverse and scale channels, and turn gauges, without editing a file.

    All names are gauges of the model; ``"all"`` stands for every gauge. The swaps are made first, in their
    order, and the other names mean the gauges as they are after that. ``str`` gives the command's flags.

    Attributes:
        swap: pairs of gauges that read each other's channel, as in ``[("b1", "d1")]``.
        reverse: gauges whose sign is changed.
        scale: the factor by which a gauge's readings are multiplied, as in ``{"c2": 0.87}``.
        turn_deg: the degrees that are added to a gauge's ``angle_deg`` in the model.
    """

    swap: Sequence[tuple[str, str]] = ()
    reverse: Sequence[str] = ()
    scale: Mapping[str, float] = field(default_factory=dict)
    turn_deg: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        pairs = items("swap", self.swap, "pairs of gauges")
        reverse = (self.reverse,) if isinstance(self.reverse, str) else self.reverse
        set_fields(
            self,
            swap=tuple(items("each swap", pair, "two gauges", 2) for pair in pairs),
            reverse=items("reverse", reverse, "gauges"),
            scale=_numbers("scale", self.scale, 1e12),
            turn_deg=_numbers("turn", self.turn_deg, 360),
        )
        if zeros := [name for name, factor in self.scale.items() if factor == 0]:
            raise InputError(f"the scale of {zeros[0]} must not be 0")

    def __bool__(self) -> bool:
        return bool(self.swap or self.reverse or self.scale or self.turn_deg)

    def __str__(self) -> str:
        flags = {
            "--swap": ["=".join(pair) for pair in self.swap],
            "--reverse": self.reverse,
            "--scale": [f"{name}={factor:g}" for name, factor in self.scale.items()],
            "--turn": [f"{name}={angle:g}" for name, angle in self.turn_deg.items()],
        }
        return " ".join(f"{flag} {shlex.quote(','.join(parts))}" for flag, parts in flags.items() if parts)

    def as_dict(self) -> dict[str, Any]:
        """The correction as the command's JSON gives it. ``Correction(**keys)`` makes it again."""
        return {
            "swap": [list(pair) for pair in self.swap],
            "reverse": list(self.reverse),
            "scale": dict(self.scale),
            "turn_deg": dict(self.turn_deg),
        }

    def signals(self, signals: Signals) -> Signals:
        """The signals with their channels re-paired, reversed and scaled. No sample is copied."""
        source = self.sources(signals.names)
        for gauge, other in enumerate(source if signals.measures else ()):
            if signals.measures[gauge] != signals.measures[other]:
                raise InputError(
                    f"{signals.names[gauge]} and {signals.names[other]} cannot be swapped: one measures "
                    f"{signals.measures[gauge]}, and the other {signals.measures[other]}"
                )
        scales = signals.scales[source] * self.factors(signals.names)
        return replace(signals, columns=[signals.columns[g] for g in source], scales=scales)

    def model(self, model: Model) -> Model:
        """The model with its gauges turned."""
        if not self.turn_deg:
            return model
        if not model.is_round:
            raise InputError("a gauge on a beam cannot be turned: it has no angle")
        gauges = (
            replace(gauge, angle_deg=float(gauge.angle_deg + turn) % 360) if turn else gauge
            for gauge, turn in zip(model.gauges, self.turns_deg(model.names), strict=True)
        )
        return replace(model, gauges=tuple(gauges))

    def sources(self, names: Sequence[str]) -> list[int]:
        """For each of these gauges, the index of the one whose channel it reads."""
        source = list(range(len(names)))
        for pair in self.swap:
            one, other = (_index(name, names) for name in pair)
            if one == other:
                raise InputError(f"{names[one]} cannot be swapped with itself")
            source[one], source[other] = source[other], source[one]
        return source

    def factors(self, names: Sequence[str]) -> np.ndarray:
        """What each of these gauges is multiplied by, with its sign, (gauges,)."""
        factors = np.ones(len(names))
        for name in self.reverse:
            factors[_indices(name, names)] = -1
        for name, factor in self.scale.items():
            factors[_indices(name, names)] *= factor
        return factors

    def turns_deg(self, names: Sequence[str]) -> np.ndarray:
        """The degrees by which each of these gauges is turned, (gauges,)."""
        turns = np.zeros(len(names))
        for name, angle in self.turn_deg.items():
            turns[_indices(name, names)] += angle
        return turns

    def then(self, later: "Correction", names: Sequence[str]) -> "Correction":
        """One correction that does this one and then the ``later`` one, to the gauges of these names."""
        source = later.sources(names)
        return Correction.of(
            names,
            [self.sources(names)[g] for g in source],
            self.factors(names)[source] * later.factors(names),
            self.turns_deg(names) + later.turns_deg(names),
        )

    @classmethod
    def of(
        cls, names: Sequence[str], source: Sequence[int], factors: np.ndarray, turns_deg: np.ndarray
    ) -> "Correction":
        """The correction with these :meth:`sources`, :meth:`factors` and :meth:`turns_deg`."""
        order, swaps = list(range(len(names))), []
        for gauge, wanted in enumerate(source):
            if (other := order.index(wanted)) != gauge:
                order[gauge], order[other] = order[other], order[gauge]
                swaps.append((names[gauge], names[other]))
        reverse = [name for name, factor in zip(names, factors, strict=True) if factor < 0]
        everyone = len(reverse) == len(names) > 1 and EVERY not in map(str.casefold, names)
        return cls(
            swap=swaps,
            reverse=[EVERY] if everyone else reverse,
            scale={
                name: float(f"{abs(factor):.4g}")
                for name, factor in zip(names, factors, strict=True)
                if not math.isclose(abs(factor), 1)
            },
            turn_deg={name: round(turn, 3) for name, turn in zip(names, turns_deg, strict=True) if turn},
        )


def _numbers(key: str, values: Any, largest: float) -> dict[str, float]:
    if not isinstance(values, Mapping):
        raise InputError(f"{key} must be a dictionary from gauges to numbers, not {values!r}")
    return {name: number(f"the {key} of {name}", value, -largest, largest) for name, value in values.items()}


def _index(name: str, names: Sequence[str]) -> int:
    known = [own.casefold() for own in names]
    if (key := str(name).strip().casefold()) not in known:
        raise InputError(f"{name} is not a gauge, so it cannot be corrected. They are {', '.join(names)}.")
    return known.index(key)


def _indices(name: str, names: Sequence[str]) -> list[int]:
    everyone = str(name).strip().casefold() == EVERY and EVERY not in map(str.casefold, names)
    return list(range(len(names))) if everyone else [_index(name, names)]
