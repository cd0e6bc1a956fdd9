"""The overtime on offer: periods outside the shifts, each of which a plan may buy."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from scenarios.calendar.clock import Clock, naming
from scenarios.calendar.periods import as_keys, as_written, opened_for, period_of, shown_period
from scenarios.calendar.working_time import Calendar, Period
from scenarios.keys.overrides import dotted
from scenarios.keys.schema import CalendarKeys
from scenarios.limits import MOST_OFFERS
from scheduler.errors import InputError
from scheduler.messages import Fix, Message, Place

_KEY = ("calendar", "overtime")
_SHORTEST_REST = 60.0
"""The seconds that must be left of a period, for a fix to offer to trim it."""


class Offer(NamedTuple):
    """A period of overtime, on the wall clock."""

    number: int
    """Its place in `calendar.overtime`, from 0."""
    period: Period
    cost: float
    is_settled: bool = False
    """Whether the previous plan bought it, and it is too late to call it off."""


def read_offers(keys: CalendarKeys | None, clock: Clock) -> list[Offer]:
    """A calendar's offers, the earliest first. Those that cannot be worked are refused."""
    if not (keys and keys.overtime and (calendar := clock.regular)):
        return []
    document, written = clock.document, as_written(keys.overtime)
    if len(written) > MOST_OFFERS:
        cause = f"{len(written):,} periods of overtime are over the limit of {MOST_OFFERS}"
        fewer = Fix(f"Keep the first {MOST_OFFERS}", {dotted(*_KEY): written[:MOST_OFFERS]})
        raise document.refusal("over_limit", _KEY, cause, "offer fewer", [fewer])

    offers, faults = [], dict[int, Message]()
    for number, entry in enumerate(keys.overtime):
        try:
            with naming(document.place((*_KEY, number))):
                offers.append(Offer(number, period_of(entry, calendar), entry.cost))
        except InputError as error:
            faults[number] = error.errors[0]
    offers.sort(key=lambda offer: offer.period)
    obstacles = _Obstacles(keys, calendar, offers)
    for offer in offers:
        if fault := obstacles.fault(offer, document.place((*_KEY, offer.number))):
            faults[offer.number] = fault
    if faults:
        raise _refusal(faults, written)
    return offers


def _refusal(faults: dict[int, Message], written: Sequence[object]) -> InputError:
    """The error for the faulty offers, by number. One fix removes them all."""
    sound = [entry for number, entry in enumerate(written) if number not in faults]
    which = "this period" if len(faults) == 1 else f"the {len(faults)} faulty periods"
    remove = Fix(f"Remove {which} of overtime", {dotted(*_KEY): sound}, drops_input=True)
    in_order = (faults[number] for number in sorted(faults))
    return InputError(*(replace(each, candidates=(*each.candidates, remove)) for each in in_order))


class _Obstacles:
    """What a period of overtime must keep clear of. Offers are given to it the earliest first."""

    def __init__(self, keys: CalendarKeys, calendar: Calendar, offers: Sequence[Offer]) -> None:
        self._keys, self._calendar = keys, calendar
        # A closure of whole days also holds any overtime that begins on them.
        self._with_all = calendar.with_extra([offer.period for offer in offers])
        self._earlier: list[Period] = []

    def fault(self, offer: Offer, place: Place) -> Message | None:
        """The error for an offer that is not clear of them all, with the fixes that may help."""
        calendar, period = self._calendar, offer.period
        before_start = _within(period, [(-float("inf"), calendar.origin)])
        closed = _within(period, self._with_all.closures)
        worked = _within(period, calendar.work_around(period))
        offered = _within(period, self._earlier)
        fixes = self._trimmed(offer, [*before_start, *closed, *worked, *offered])
        if before_start:
            code, fault = "overtime_off_calendar", "begins before the calendar does"
        elif closed:
            code, fault = "overtime_off_calendar", "falls in a closure"
            fixes.append(opened_for(period, self._keys, self._with_all))
        elif worked:
            hours = shown_period(worked[0], calendar)
            code, fault = "overtime_overlaps", f"overlaps hours that are worked anyway, {hours}"
        elif offered:
            hours = shown_period(offered[0], calendar)
            code, fault = "overtime_overlaps", f"overlaps other overtime, {hours}"
        else:
            self._earlier.append(period)
            return None
        cause = f"the overtime on {shown_period(period, calendar)} {fault}"
        return Message(code, place, cause, "move it, shorten it or remove it", fixes)

    def _trimmed(self, offer: Offer, taken: list[Period]) -> list[Fix]:
        """The fix that keeps the longest part of an offer that is not `taken`, if there is one."""
        (reached, last), rests = offer.period, []
        for start, end in [*sorted(taken), (last, last)]:
            rests.append((reached, start))
            reached = max(reached, end)
        rest = max(rests, key=lambda period: period[1] - period[0])
        if not taken or rest[1] - rest[0] < _SHORTEST_REST:
            return []
        edges = as_keys(rest, self._calendar)
        overrides = {dotted(*_KEY, offer.number, edge): when for edge, when in edges.items()}
        return [Fix(f"Offer only {shown_period(rest, self._calendar)}", overrides)]


def _within(period: Period, others: Sequence[Period]) -> list[Period]:
    """The parts of some `others` that lie within a period."""
    parts = ((max(start, period[0]), min(end, period[1])) for start, end in others)
    return [(start, end) for start, end in parts if start < end]
