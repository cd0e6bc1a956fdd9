"""The orders and edits that a plan was made for, which its results keep for the next plan."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from scenarios.calendar.timeline import parse_stored_moment
from scenarios.encoding import read_bytes
from scenarios.readers.based_on import EditsInForce
from scenarios.readers.order_fields import MOMENT_FIELDS
from scenarios.readers.written import FIELDS, WrittenOrders, stated
from scheduler.errors import refusal
from scheduler.messages import Place
from scheduler.model.problem import Order

SNAPSHOT_FILE = "order-list.json"

_VERSION = 1
_TEXTS = ("id", "family", "priority")


class OrderSnapshot(NamedTuple):
    """What results recall of their scenario."""

    orders: WrittenOrders
    edits: EditsInForce
    has_record: bool = False
    """Whether a record of the floor was written beside it."""

    def text(self) -> str:
        """The content of its file. A field that every order leaves at its default is left out."""
        columns = {
            field: [stated(field, value) for value in values]
            for field, values in self.orders.columns.items()
            if values.count(Order._field_defaults.get(field)) < len(values)
        }
        content = {"version": _VERSION, "orders": columns, "edits": self.edits._asdict()}
        content["has_record"] = self.has_record
        return json.dumps(content, default=str) + "\n"


def read_snapshot(path: Path) -> OrderSnapshot:
    """Read the file that `OrderSnapshot.text` gave."""
    content = read_bytes(path)
    try:
        stored = json.loads(content)
        size = len(stored["orders"]["id"])
        columns = {field: _column(field, stored["orders"], size) for field in FIELDS}
        edits = EditsInForce(*(_by_order(stored["edits"][each]) for each in EditsInForce._fields))
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        advice = "restore it, or delete it to go without the list of what changed"
        raise refusal(
            "bad_record", Place(str(path)), "dueline cannot read this file of its own", advice
        ) from None
    return OrderSnapshot(WrittenOrders(columns), edits, bool(stored.get("has_record")))


def _column(field: str, stored: dict[str, list[Any]], size: int) -> list[Any]:
    default = Order._field_defaults.get(field)
    if field not in stored and field not in ("processing", "due"):
        return [default] * size

    def read(value: Any) -> Any:
        if value is None and default is None and field not in ("id", "processing", "due"):
            return None
        if field in _TEXTS:
            return str(value)
        return (
            parse_stored_moment(value)
            if field in MOMENT_FIELDS and isinstance(value, str)
            else float(value)
        )

    if len(stored[field]) != size:
        raise ValueError(field)
    return list(map(read, stored[field]))


def _by_order(stored: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {name: dict(fields.items()) for name, fields in stored.items()}
