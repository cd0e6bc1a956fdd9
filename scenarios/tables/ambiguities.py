"""Values that could be read in several ways, and the setting that settles it for a whole table."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from scenarios.calendar.fixes import timezone_fixes
from scenarios.calendar.working_time import NeedsTimezone
from scenarios.tables.fixes import TableSettings
from scenarios.values.dates import (
    DATE_ORDERS,
    UnsettledDateOrder,
    UnsettledMonth,
    languages_for,
    parse_date,
)
from scenarios.values.invalid import InvalidValue
from scenarios.values.numbers import UnsettledDecimal
from scenarios.values.units import NeedsDayLength
from scheduler.messages import Fix, Words, quoted

AMBIGUITIES = (UnsettledDecimal, UnsettledDateOrder, UnsettledMonth, NeedsDayLength, NeedsTimezone)

_USUAL_DAY_LENGTHS = (8, 16, 24)
_SAMPLE = 200


def way_to_settle(
    error: InvalidValue,
    cell: Any,
    column: Sequence[Any],
    delimiter: str | None,
    settings: TableSettings,
) -> tuple[Words, list[Fix]]:
    """The advice and the candidate fixes for one of the `AMBIGUITIES`, met in a column's cell."""
    if isinstance(error, NeedsTimezone):
        return error.advice, timezone_fixes(error.when)
    if isinstance(error, UnsettledDecimal):
        shown, other = (",", ".") if "," in cell else (".", ",")
        choices = dict(zip((shown, other), error.meant, strict=True))
        # Semicolons go with a decimal comma. Elsewhere three digits are likelier thousands.
        marks = (",", ".") if delimiter == ";" else (other, shown)
        fixes = [
            settings.fix(f"Read {quoted(cell)} as {choices[mark]:.12g}", "decimal", mark)
            for mark in marks
        ]
        return settings.phrase('set `{table}.decimal` to "," or "."'), fixes
    if isinstance(error, UnsettledDateOrder):
        fixes = [
            settings.fix(
                f"Read dates {DATE_ORDERS[order]}: {parse_date(cell, order):%d %b %Y}",
                "date_order",
                order,
            )
            for order in likeliest_date_orders(column)
        ]
        return settings.phrase("set `{table}.date_order` to dmy or mdy"), fixes
    if isinstance(error, UnsettledMonth):
        fixes = [
            settings.fix(f"Read months in {name}", "language", code)
            for code, name in languages_for(cell).items()
        ]
        return settings.phrase("set `{table}.language`, as in pl"), fixes
    fixes = [
        settings.fix(f"Count {hours} working hours in a day", "hours_per_day", hours)
        for hours in _USUAL_DAY_LENGTHS
    ]
    return settings.phrase("set `{table}.hours_per_day`"), fixes


def likeliest_date_orders(column: Sequence[Any]) -> list[str]:
    """`dmy` and `mdy`, with the one first under which a column's dates lie closest together."""
    return sorted(DATE_ORDERS, key=lambda order: _days_spanned(column, order))


def _days_spanned(column: Sequence[Any], order: str) -> int:
    """Count the days from a column's first date to its last."""
    days = []
    for cell in column[:_SAMPLE]:
        with suppress(ValueError):
            days.append(parse_date(cell, order).toordinal())
    return max(days) - min(days) if days else 0
