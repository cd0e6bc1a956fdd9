"""Finding out what overtime the previous plan bought, before the scenario is read in its hours."""

from typing import Any

from scenarios.calendar.clock import Clock
from scenarios.calendar.offers import Offer
from scenarios.keys.schema import ScenarioFile
from scenarios.line.problem import fresh_problem
from scenarios.readers.bought import BoughtOvertime
from scenarios.readers.edited_orders import edited_orders
from scenarios.readers.edits import Edits
from scenarios.readers.factors import Factors
from scenarios.readers.order_list import order_list
from scenarios.readers.schedule_rows import open_schedule
from scenarios.state.earlier import Earlier
from scenarios.state.now import present_instant
from scenarios.state.overtime import UsableOvertime, usable_overtime
from scenarios.state.record import FloorRecord
from scheduler.messages import Message
from scheduler.model.overtime import Choice
from scheduler.model.problem import Orders, Problem


def present_overtime(
    offers: list[Offer],
    keys: ScenarioFile,
    frame: Any,
    clock: Clock,
    earlier: Earlier,
    record: FloorRecord,
) -> tuple[UsableOvertime, list[Message]]:
    """The offers that can be worked now, and remarks on those of the previous plan.

    The `clock` has all the `offers`. `frame` has the orders, if they are a data frame.
    """
    if not (offers and keys.calendar and (calendar := clock.regular)):
        return UsableOvertime(), []
    now = present_instant(keys, clock)
    bought: Choice = frozenset()
    messages: list[Message] = []
    if earlier.schedule_path:
        document = clock.document
        listed = order_list(document, keys.orders, frame)
        edits = Edits(document, keys.edits, clock.timeline, earlier.edits)
        written = edited_orders(listed, keys, clock, edits).orders

        def widest() -> Problem:
            orders = Orders(written.in_hours(range(len(written.ids)), clock, Factors(keys)))
            return fresh_problem(orders, listed, keys, clock, UsableOvertime(offers)).problem

        schedule = open_schedule(earlier.schedule_path, keys, written.ids, record.ids)
        messages = schedule.table.remarks.messages = []  # it is read again, with its own remarks
        bought = BoughtOvertime(keys.calendar, calendar, offers, now).of(schedule, widest)
    return usable_overtime(offers, bought, now, keys.plan.freeze, calendar), messages
