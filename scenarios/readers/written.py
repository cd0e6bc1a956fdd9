"""The orders as the list and its edits give them, with dates still dates.

How many working hours lie before a date is known only once the floor's reports have been read.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from scenarios.calendar.clock import Clock
from scenarios.calendar.timeline import format_moment
from scenarios.readers.factors import Factors
from scenarios.readers.order_fields import MOMENT_FIELDS
from scheduler.model.problem import Order

MODEL_FIELDS = tuple(field for field in Order._fields if field != "due_off_shift")
"""The fields that the model takes, and that users give."""

FIELDS = (*MODEL_FIELDS, "quantity", "priority")


@dataclass(frozen=True)
class WrittenOrders:
    """A column for each of FIELDS, with a row for each order."""

    columns: Mapping[str, list[Any]]

    @property
    def ids(self) -> list[str]:
        return self.columns["id"]

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.ids)}

    def value(self, name: str, field: str) -> Any:
        return self.columns[field][self.row_of[name]]

    def followed_by(self, others: "WrittenOrders") -> "WrittenOrders":
        return WrittenOrders(
            {field: self.columns[field] + others.columns[field] for field in FIELDS}
        )

    def in_hours(self, rows: Sequence[int], clock: Clock, factors: Factors) -> list[Order]:
        """The orders in some of the rows, as the model takes them."""
        columns = {field: [self.columns[field][row] for row in rows] for field in MODEL_FIELDS}
        columns["due"], columns["due_off_shift"] = clock.due_times(columns["due"])
        for field in MOMENT_FIELDS.keys() - {"due"}:
            columns[field] = clock.column_hours(columns[field], MOMENT_FIELDS[field])

        def multiply(field: str, factor: Callable[[Any], float], by: str) -> None:
            factor, names = cache(factor), self.columns[by]
            pairs = zip(columns[field], rows, strict=True)
            columns[field] = [value * factor(names[row]) for value, row in pairs]

        multiply("processing", factors.processing, by="family")
        if factors.has_priorities:
            multiply("late_fine", factors.urgency, by="priority")
            multiply("tardiness_cost", factors.urgency, by="priority")
        return list(map(Order, *columns.values()))


def stated(field: str, value: Any) -> Any:
    """A field's value as a scenario would give it: a text, a number or None."""
    if value is None or isinstance(value, str | bool):
        return value
    if field in MOMENT_FIELDS:
        return format_moment(value)
    return float(f"{1 / value if field == 'rate' else value:.12g}")  # a rate is read as a unit time
