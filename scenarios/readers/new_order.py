"""An order that is not in the list yet, read like those that are."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from scenarios.checks.families import unknown_family
from scenarios.checks.priorities import uncounted_priorities
from scenarios.fixes import offering_fixes
from scenarios.keys.document import Document
from scenarios.keys.overrides import Key, dotted
from scenarios.keys.schema import OrderEntry
from scenarios.readers.factors import Factors
from scenarios.readers.order_fields import PROGRESS_READERS
from scenarios.readers.order_list import order_list
from scenarios.readers.orders import OrderReader
from scenarios.scenario import Scenario, build_without_fixes
from scenarios.values.python import json_data
from scenarios.values.text import did_you_mean
from scheduler.errors import refusal
from scheduler.messages import Message, Place, of_level, quoted, warning
from scheduler.model.problem import Order

DEFAULT_ID = "quote"

_NEW_ORDER = Place("the new order")


class NewOrder(NamedTuple):
    """An order to quote for, and the warnings about how it was read."""

    order: Order
    fields: dict[str, Any]
    """As they were given, with its id, and without blanks."""
    warnings: list[Message]


class _Fields(Document):
    """Stands in for a scenario, so that a message names the new order and its field."""

    def place(self, key: Key) -> Place:
        return _NEW_ORDER._replace(key=dotted(*key[2:]) or None)


def read_new_order(fields: Mapping[str, Any], scenario: Scenario) -> NewOrder:
    """Read an order's fields as the scenario's own are read, with its defaults and calendar."""

    def reread(document: Document) -> Sequence[Message]:
        return _read(fields, build_without_fixes(document)).warnings

    with offering_fixes(scenario.document, reread):
        return _read(fields, scenario)


def _read(fields: Mapping[str, Any], scenario: Scenario) -> NewOrder:
    """Do the work of `read_new_order`, without trying any fix."""
    known = [name for name in OrderEntry.model_fields if name not in PROGRESS_READERS]
    if unknown := fields.keys() - set(known):
        name = min(unknown, key=str)
        advice = did_you_mean(str(name), known) or f"the fields are {', '.join(known)}"
        raise refusal("unknown_field", _NEW_ORDER, f"{quoted(name)} is not an order field", advice)
    given = {name: value for name, value in fields.items() if value is not None}
    entry = OrderEntry(**{"id": DEFAULT_ID, "due": 0, **given})
    listed = order_list(_Fields({}, Path(str(_NEW_ORDER))), [entry], None)
    keys, clock = scenario.keys, scenario.clock
    written = OrderReader(listed, keys, clock).read().orders
    (order,) = written.in_hours([0], clock, Factors(keys))

    problem, warnings = scenario.problem, of_level("warning", listed.table.remarks.messages)
    if order.id in problem.orders.ids or order.id in scenario.history.ids_off_plan:
        cause = f"there is an order {quoted(order.id)} already"
        raise refusal("repeated_id", _NEW_ORDER, cause, "give another id")
    warnings += unknown_family(problem, order.family, _NEW_ORDER)
    warnings += uncounted_priorities(keys.priorities, written.columns["priority"], _NEW_ORDER)
    if order.family is None and problem.has_changeovers and any(problem.orders.families):
        cause = "it has no family, so it gets no changeover"
        warnings.append(warning("no_family", _NEW_ORDER, cause, "give its family"))
    return NewOrder(order, {"id": order.id} | json_data(given), warnings)
