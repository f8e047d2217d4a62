"""From a model and its gauges' signals to a check of their wiring, and to the corrected signals."""

from dataclasses import replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.model.parts import Model
from hotr_field.signals.faults import Quality
from hotr_field.signals.gauges import Signals
from hotr_field.wiring import faults as words
from hotr_field.wiring.accounts import MOST_SWAPS, NO_SIGN, RIVAL, Account, Inquiry
from hotr_field.wiring.correction import Correction
from hotr_field.wiring.expected import expected_of
from hotr_field.wiring.listening import HEARD, Heard, listen
from hotr_field.wiring.result import MeasuredGauge, WiringCheck, WiringFault

MOST_CHECKED = 128
"""The check's time grows as the cube of the number of gauges."""
OTHER_WAY = 0.6
"""The other direction of travel is tried too if this share as many gauges agree with it."""
AUDIBLE = 3
"""A silent gauge is called dead if it should have been this many times above the limit of hearing."""


def check_signals(
    model: Model,
    signals: Signals,
    correction: Correction | None = None,
    frequency_hz: float | None = None,
    thorough: bool = False,
) -> tuple[Signals, WiringCheck | None]:
    """Apply a correction, check what is then left, and correct that too.

    Args:
        model: from :func:`load_model`, before any gauge is turned.
        signals: of the model's gauges.
        correction: what the user knows to be wrong.
        frequency_hz: the nominal rotation frequency, if it is known.
        thorough: whether to measure the noise too, and to list the swaps that would not show.

    Returns:
        The corrected signals, and the check. That is None if no rotation shows, or past 128 gauges.
    """
    if not isinstance(correction, Correction | None):
        raise InputError(
            f"correction must be a Correction, such as Correction(reverse=['a1']), not {correction!r}"
        )
    given = correction or Correction()
    turned, corrected = given.model(model), given.signals(signals)
    heard = listen(corrected, frequency_hz, thorough) if len(model.names) <= MOST_CHECKED else None
    if heard is None or heard.dead.min() >= 1:
        return corrected, None
    found = check_heard(turned, heard, thorough)
    found = replace(
        found,
        correction=given.then(found.correction, model.names),
        rivals=tuple(given.then(rival, model.names) for rival in found.rivals),
        warnings=signals.warnings,
    )
    return found.correction.signals(signals), found


def check_heard(model: Model, heard: Heard, thorough: bool = False) -> WiringCheck:
    """The check of what the channels show. If ``thorough``, it lists the swaps that would not show."""
    expected = expected_of(model, float(f"{heard.frequency_hz:.3g}"))
    ways = {"forward": heard, "reverse": heard.mirrored()} if model.is_round else {"forward": heard}
    inquiries = {way: Inquiry(one, expected, model.measures, model.is_round) for way, one in ways.items()}
    most = max(inquiry.agreement for inquiry in inquiries.values())
    accounts = {way: one.best() for way, one in inquiries.items() if one.agreement >= OTHER_WAY * most}
    way = min(accounts, key=lambda way: round(accounts[way].cost, 6))
    inquiry, best = inquiries[way], accounts[way]
    other_way = [one for one in accounts.values() if one is not best and one.cost < best.cost + RIVAL]

    dead, clipped = _dead(inquiry, best), heard.clipped[best.source]
    single = {group for group in (*best.gains, *best.turns) if len(group) == 1}
    most_causes = min(best.signed.sum() / 3, MOST_SWAPS - 1)
    if len(single) > max(1, most_causes) or len(best.causes) > max(3, most_causes):
        faults, correction, rivals = (
            _mismatch(model, inquiry, best, dead, clipped),
            Correction(),
            list[Correction](),
        )
        unclear: str | None = "the gauges' first harmonics do not fit the model"
    else:
        faults, correction = words.faults_of(model, best, dead, clipped), words.correction_of(model, best)
        rivals, unclear = _rivals(model, inquiry, best, other_way)
    return WiringCheck(
        gauges=_measured(model, inquiry, best),
        faults=tuple(faults),
        correction=correction,
        rivals=tuple(rivals),
        unclear=unclear,
        unseen=tuple(words.unseen_words(model, inquiry.unseen_swaps(best))) if thorough else (),
        frequency_hz=heard.frequency_hz,
        direction=way if model.is_round and not other_way else None,
        load=float(np.exp(np.median(best.load.real))),
        angle_errors_deg=dict(zip(model.names, np.degrees(best.lags).tolist(), strict=True)),
    )


def with_signs_changed(check: WiringCheck, why: str) -> WiringCheck:
    """The check, once the second harmonic has shown that the sign on which most gauges agree is wrong."""
    names = [gauge.name for gauge in check.gauges]
    was = {name for fault in check.faults if fault.kind == "reversed" for name in fault.gauges}
    wrong = tuple(name for name in names if name not in was)
    sentence = words.reversed_words(wrong) if was else "Every channel is reversed."
    faults = [fault for fault in check.faults if fault.kind != "reversed"]
    correction = check.correction.then(Correction(reverse=names), names)
    gauges = (
        gauge
        if gauge.angle_deg is None
        else replace(gauge, angle_deg=round((gauge.angle_deg + 180) % 360, 2))
        for gauge in check.gauges
    )
    rivals = tuple(rival for rival in check.rivals if rival != correction)
    return replace(
        check,
        gauges=tuple(gauges),
        faults=tuple(words.one_cause_each([*faults, WiringFault("reversed", wrong, f"{sentence} {why}")])),
        correction=correction,
        rivals=rivals,
        unclear=check.unclear if rivals or not check.rivals else None,
    )


def with_quality(check: WiringCheck, quality: Quality) -> WiringCheck:
    """The check with the gauges that the screening of the whole recording found dead or clipped.

    The check's own excerpts may have passed over those samples.
    """
    known, more = {name for fault in check.faults for name in fault.gauges}, []
    if dead := tuple(name for name in quality.dead if name not in known):
        more.append(WiringFault("dead", dead, words.dead_words(dead, partly=True)))
    if clipped := tuple(name for name in quality.clipped if name not in known):
        more.append(WiringFault("clipped", clipped, words.clipped_words(clipped)))
    faults = list(check.faults)
    for fault in more:
        alike = next((k for k, own in enumerate(faults) if own.kind == fault.kind), None)
        if alike is None:
            faults.append(fault)
        else:
            own = faults[alike]
            gauges = own.gauges + fault.gauges
            sentence = words.clipped_words(gauges) if own.kind == "clipped" else f"{own} {fault}"
            faults[alike] = WiringFault(own.kind, gauges, sentence)
    return replace(check, faults=tuple(words.one_cause_each(faults)))


def together(one: WiringCheck | None, other: WiringCheck | None, prefix: str = "") -> WiringCheck | None:
    """The first check, with the faults that only the other has. ``prefix`` opens their sentences."""
    if one is None or other is None:
        return one or other
    known = {name for fault in one.faults for name in fault.gauges}
    more = [replace(f, words=prefix + f.words) for f in other.faults if not known.issuperset(f.gauges)]
    faults = tuple(words.one_cause_each([*one.faults, *more]))
    return replace(one, faults=faults, unclear=one.unclear or other.unclear)


def _rivals(
    model: Model, inquiry: Inquiry, best: Account, other_way: list[Account]
) -> tuple[list[Correction], str | None]:
    """The other corrections that fit, and a reason if they would move a crack. Gains would not."""
    correction, rivals, unclear = words.correction_of(model, best), [], None
    others = [*inquiry.rivals(best), *other_way]
    opposite = best.signed & ~best.reversed
    if best.reversed.any() and len(inquiry.grouped(opposite)) <= len(inquiry.grouped(best.reversed)):
        rivals.append(correction.then(Correction(reverse=model.names), model.names))
        unclear = "half of the gauges have one sign, and half the other"
    for rival in (words.correction_of(model, other) for other in others):
        if rival != correction and rival not in rivals:
            rivals.append(rival)
            if replace(rival, scale={}) != replace(correction, scale={}):
                unclear = "two different wirings explain the gauges' first harmonics equally well"
    return rivals, unclear


def _dead(inquiry: Inquiry, account: Account) -> np.ndarray:
    """The share of the excerpts in which each gauge was silent, although the load should have reached it."""
    heard, kinds = inquiry.heard, np.array(inquiry.measures)
    if not heard.dead.any():
        return heard.dead
    usual_error = np.array([np.median(heard.error[kinds == kind]) for kind in kinds])
    should = np.abs(inquiry.expected.first * np.exp(account.load))
    audible = (should > AUDIBLE * HEARD * usual_error) & (inquiry.expected.doubt < NO_SIGN)
    return heard.dead[account.source] * (audible | (heard.error[account.source] == 0))


def _mismatch(
    model: Model, inquiry: Inquiry, best: Account, dead: np.ndarray, clipped: np.ndarray
) -> list[WiringFault]:
    """Dead and clipped gauges, and one fault for the rest, which agree too little to name a cause."""
    nothing = np.zeros(len(dead), bool)
    bare = replace(best, swaps=(), reversed=nothing, gains={}, turns={})
    back = np.argsort(best.source)
    off = [g for group in (*best.gains, *best.turns) for g in group]
    names = words.named(model, [*off, *np.flatnonzero(best.reversed | (best.source != np.sort(best.source)))])
    sentence = (
        f"Too many gauges disagree with the model to name one cause, above all {words.listed(names)}. "
        "Compare the model's gauges, supports and load with the real ones, and check the channels' names."
    )
    faults = words.faults_of(model, bare, dead[back], clipped[back])
    return words.one_cause_each([*faults, WiringFault("mismatch", names, sentence)])


def _measured(model: Model, inquiry: Inquiry, account: Account) -> tuple[MeasuredGauge, ...]:
    """Each channel against the gauge whose name it has, under the load where it really is."""
    heard, expected = inquiry.heard, inquiry.expected
    ratios = heard.first / expected.first / np.exp(account.load[np.argsort(account.source)])
    measured = []
    for g, gauge in enumerate(model.gauges):
        bent, alive, noise = expected.doubt[g] < 1, heard.dead[g] < 1, float(heard.noise[g])
        angle = round(float(gauge.angle_deg - np.angle(ratios[g], deg=True)), 2)
        # On an axle the angle is given beside the model's, as -1° for 0°, unless it is far from it.
        angle = angle if abs(angle - gauge.angle_deg) < 90 else round(angle % 360, 2)
        percent = 100 * np.sqrt(2) * noise / abs(heard.first[g]) if alive else np.nan
        measured.append(
            MeasuredGauge(
                gauge.name,
                float(f"{abs(ratios[g]):.4g}") if bent else None,
                angle if bent and alive else None,
                float(gauge.angle_deg),
                *(float(f"{value:.3g}") if np.isfinite(value) else None for value in (noise, percent)),
            )
        )
    return tuple(measured)
