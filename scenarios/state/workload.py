"""Which of the listed orders the plan has, and how much of each, after the floor's reports."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from scenarios.calendar.clock import Clock
from scenarios.calendar.off_shift import work_off_shift
from scenarios.few_warnings import few_of
from scenarios.keys.schema import ScenarioFile
from scenarios.readers.factors import Factors
from scenarios.readers.marks import edit_fix
from scenarios.readers.reports import FINISH, QUANTITIES
from scenarios.readers.written import WrittenOrders, stated
from scenarios.state.doubts import hours_doubts
from scenarios.state.progress import Progress
from scenarios.state.quantity_doubts import quantity_doubts
from scenarios.state.record import FloorRecord
from scenarios.state.standing import Standing
from scenarios.state.stays import with_stays
from scenarios.tables.remarks import Remarks
from scenarios.values.text import some_of
from scheduler.messages import Message, phrase, warning
from scheduler.model.problem import Order, Orders


class Workload:
    """The orders as the model takes them, at the instant `now`.

    `clock` then counts any work off shift, and `standings` has the plan's orders that have reports.
    Making one notes on the `record` when each pause began, so all reports must be in by then.
    """

    def __init__(
        self,
        listed: WrittenOrders,
        keys: ScenarioFile,
        clock: Clock,
        record: FloorRecord,
        now: float,
    ) -> None:
        self._listed, self._keys, self._record, self._now = listed, keys, record, now
        self._knows_now, self._factors = keys.state.now is not None, Factors(keys)
        self.remarks = Remarks(clock.document.file)
        if self._knows_now:
            self._date_the_pauses()
        reported = self._listed_standings = self._standings(clock)
        left_out = self._done_with(reported, clock)
        self.standings = {name: each for name, each in reported.items() if name not in left_out}
        self.clock = clock.with_work(list(self._off_shift(clock)))
        self.rows = [row for row, name in enumerate(listed.ids) if name not in left_out]
        """Those of the list that the plan has."""

        timeline, at = self.clock.timeline, now if self._knows_now else None
        whole = listed.in_hours(self.rows, self.clock, self._factors)
        self.standings, doubts = with_stays(self.standings, whole, timeline, now)
        for each in self.standings.values():
            doubts += hours_doubts(each, timeline, at)
            doubts += quantity_doubts(each, timeline, keys.actuals.quantities)
        self._note_stalled()
        self.remarks.messages += few_of([*doubts, *self._ids_used_again(reported, left_out)])
        self.orders = Orders(list(map(self._what_is_left, whole)) if self.standings else whole)

    @property
    def started(self) -> list[Standing]:
        """The orders that are running or finished."""
        return [each for each in self.standings.values() if each.is_running or each.is_finished]

    @property
    def quantities_left(self) -> dict[str, float]:
        """How many were still to make at the last report, for each order that is partly made."""
        return {
            name: order.quantity * order.reported_hours_left / order.hours
            for name, order in self.standings.items()
            if order.quantity and order.reported_hours_left and not order.is_finished
            if order.progress.amount and order.progress.amount.field in QUANTITIES
        }

    def note_on_record(self) -> None:
        """Note on each order's last report what later runs may be unable to work out again.

        That is when it was wholly done, if no finish is reported; its family; and its hours worked.
        """
        for name, order in self._listed_standings.items():
            notes: dict[str, Any] = {"done_at": order.done_without_finish}
            if name in self.standings:
                if family := self._listed.value(name, "family"):
                    notes["family"] = family
                has_run = self._knows_now and order.progress.runs()
                if has_run and (order.is_running or not order.noted_measure(self._now)):
                    notes |= order.measure(self.clock.timeline, self._now)._asdict()
            self._record.annotate(self._record.reports(name)[-1], **notes)

    def _note_stalled(self) -> None:
        """Say so if a new file repeats a running order's amount, which makes that order later."""
        for order in (each.progress for each in self.standings.values() if each.is_running):
            if len(amounts := order.amounts_of_last_run) < 2 or amounts[-1].at != self._now:
                continue
            *earlier, last = (each for each in amounts if each.field == amounts[-1].field)
            if earlier and earlier[-1].value == last.value and earlier[-1].at < last.at:
                since = self._record.timeline.shown(earlier[-1].at)
                cause = f"this is as it was at {since}, so {order.id} has not got any further"
                self.remarks.note("no_progress", cause, at=last.place)

    def _reported(self) -> Iterator[Progress]:
        on_record = self._record.ids
        names = (name for name in self._listed.ids if name in on_record)
        return filter(None, map(self._record.progress, names))

    def _date_the_pauses(self) -> None:
        """A pause with no time began when the next order started, or else when it was reported."""
        orders = list(self._reported())
        for order in orders:
            report = order.report_of("paused")
            if (
                order.is_paused
                and not report.only(("paused_at", FINISH)).values
                and order.start is not None
            ):
                later = [
                    each.start
                    for each in orders
                    if each.start is not None and each.start > order.start
                ]
                self._record.annotate(report, paused_at=min([order.left_the_line, *later]))

    def _standings(self, clock: Clock) -> dict[str, Standing]:
        standings, listed = {}, self._listed
        for progress in self._reported():
            if not self._knows_now:
                progress = _without_times(progress)
            hours = listed.value(progress.id, "processing")
            hours *= self._factors.processing(listed.value(progress.id, "family"))
            standing = Standing(progress, hours, listed.value(progress.id, "quantity"))
            standings[progress.id] = standing.with_finish(clock.timeline)
        return standings

    def _done_with(self, reported: dict[str, Standing], clock: Clock) -> set[str]:
        """The finished orders that leave the plan: those that have no times, and old ones."""
        finished = [each.progress for each in reported.values() if each.is_finished]
        without_finish = [each.id for each in finished if each.finish is None]
        old, kept_for = [], self._keys.state.keep_finished
        if kept_for is not None:
            limit = self._now - kept_for * clock.timeline.hour
            old = [each for each in finished if each.left_the_line < limit]
        if len(old) + len(without_finish) == len(self._listed.ids):
            if not old:
                raise clock.document.refusal("no_orders", ("orders",), "every order is wholly done")
            old.remove(max(old, key=lambda each: each.left_the_line))  # a plan needs one order
        if without_finish:
            names = some_of(without_finish)
            cause = f"orders that are wholly done, with no times, are not planned: {names}"
            self.remarks.note("orders_done", cause)
        if old:
            retired = phrase(
                "orders that finished longer ago than `state.keep_finished` are only on record:"
                " {names}",
                names=some_of([each.id for each in old]),
            )
            self.remarks.note("orders_retired", retired)
        return {*without_finish, *(each.id for each in old)}

    def _ids_used_again(
        self, reported: dict[str, Standing], left_out: set[str]
    ) -> Iterator[Message]:
        """Warn of each order that has left the plan as finished, but now has a due date to come."""
        timeline = self._record.timeline
        for name in (name for name in reported if name in left_out):
            progress, due = reported[name].progress, self._listed.value(name, "due")
            if (
                progress.finish is None
                or progress.facts.get("due") is None
                or not isinstance(due, date)
            ):
                continue
            if (
                str(stated("due", due)) != str(progress.facts["due"])
                and timeline.instant(due, True) > self._now
            ):
                cause = (
                    f"{name} finished on {timeline.shown(progress.finish)}, so it is not planned,"
                    " but it has a new due date"
                )
                fixes = [
                    edit_fix(f"Plan {name} as a new order", name, actual_start=None),
                    edit_fix(
                        "It is finished", name, actual_finish=timeline.setting(progress.finish)
                    ),
                ]
                advice = phrase(
                    "if it is a new order with the same id, withdraw its `actual_start`"
                )
                yield warning("id_used_again", progress.place(FINISH), cause, advice, fixes)

    def _off_shift(self, clock: Clock) -> Iterator[tuple[float, float]]:
        for order in self.standings.values():
            yield from order.work_off_shift(clock.timeline, self._now)
            if clock.calendar and (begun := order.progress.changeover_start) is not None:
                yield from work_off_shift(clock.calendar, begun, self._now, 0.0, is_running=True)

    def _what_is_left(self, order: Order) -> Order:
        """An open order, shortened by what is done. A paused one cannot be left out."""
        standing = self.standings.get(order.id)
        if standing is None or standing.is_running or standing.is_finished:
            return order
        order = order._replace(processing=standing.hours_to_plan(self.clock.timeline, self._now))
        if not standing.is_paused:
            return order
        pin = order.pinned_start
        if pin is not None and pin < self.clock.timeline.hours(self._now):
            pin = None  # it was for its first start
        return order._replace(pinned_start=pin, rejection_cost=None)


def _without_times(progress: Progress) -> Progress:
    """What can be used of an order's progress if nobody says what time it is: its quantities."""
    if not (progress.amount and progress.amount.field in QUANTITIES):
        return Progress(progress.id, reports=progress.reports)
    return replace(
        progress, earlier_runs=(), start=None, finish=None, paused_at=None, changeover_start=None
    )
