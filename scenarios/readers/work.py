"""Each order's processing time: as given, or from its quantity and a unit time or a rate."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from scenarios.limits import LARGEST_HOURS, SHORTEST_PROCESSING
from scenarios.readers.order_fields import WORK_READERS
from scenarios.readers.order_list import OrderList
from scenarios.readers.shared_values import Families, Shared
from scenarios.readers.work_doubts import doubt_processing, doubt_unit_time, doubt_whole_order_times
from scenarios.tables.candidates import likely_headers, lookup_fixes
from scenarios.tables.layouts import ORDERS
from scenarios.tables.table import Table
from scenarios.values.text import readable
from scheduler.messages import Fix, phrase, quoted

Hours = list[float | None]


def read_processing(orders: OrderList, shared: Shared, families: Families) -> Hours:
    """Read each row's processing hours. A row that has none gets None, and a recorded fault."""
    table = orders.table
    hours: Hours = WORK_READERS["processing"](table, "processing", None)
    blank = [row for row, cell in enumerate(table.column("processing")) if cell is None]
    if len(blank) < len(table):
        doubt_processing(table, hours)
    if blank:  # otherwise the quantities are not needed, and their faults do not count
        _fill_blanks(orders, hours, blank, shared, families)
    _check_limits(table, hours)
    _refuse_rate_with_unit_time(table)
    return hours


def _fill_blanks(
    orders: OrderList, hours: Hours, blank: list[int], shared: Shared, families: Families
) -> None:
    """Give the `blank` rows their quantity × the hours for one unit, or else the lookup's time.

    The hours for one unit are the first of: `every_order`'s, the row's own, the lookup's, the
    family's and those of `defaults`.
    """
    table, join = orders.table, orders.join
    quantity = WORK_READERS["quantity"](table, "quantity", None)
    own = _unit_hours(lambda field: WORK_READERS[field](table, field, None))
    nothing: Hours = [None] * len(table)
    looked_up = _unit_hours(lambda field: join.values(field, None)) if join else nothing
    whole_order = join.values("processing", None) if join else nothing
    doubt_unit_time(table, table)
    if join:
        doubt_unit_time(table, join.table)

    faulty, forced, usual = table.faulty_rows, shared.forced_unit_hours, cache(shared.unit_hours)
    faulty_in_lookup = join.table.faulty_rows if join else set()
    for row in blank:
        each = forced or own[row] or looked_up[row] or usual(families[row])
        hours[row] = quantity[row] * each if quantity[row] and each else whole_order[row]
        if hours[row] is None and row not in faulty and not table.column_faults:
            _explain_blank(orders, row, faulty_in_lookup)
    if join and any(whole_order) and any(quantity) and not any(looked_up):
        doubt_whole_order_times(join.table)


class EditedWork:
    """Works out the processing time of an order whose quantity, rate or family was edited."""

    def __init__(self, orders: OrderList, shared: Shared, hours: Hours) -> None:
        table, join = orders.table.scratch_copy(), orders.join
        self._hours, self._shared, self._stated = hours, shared, table.column("processing")
        self._whole_order = join.values("processing", None) if join else [None] * len(table)
        self._quantity = WORK_READERS["quantity"](table, "quantity", None)
        self._own = _unit_hours(lambda field: WORK_READERS[field](table, field, None))
        self._looked_up = _unit_hours(lambda field: join.values(field, None)) if join else self._own

    def depends_on_family(self, row: int) -> bool:
        """Whether a row has a quantity, and no time but what its family or `defaults` give it."""
        others = self._stated[row], self._own[row], self._looked_up[row]
        is_open = others == (None, None, None) and not self._shared.forced_unit_hours
        return is_open and bool(self._quantity[row])

    def in_family(self, row: int, family: str | None) -> float | None:
        """The hours of a row that `depends_on_family`, if it is of this one."""
        each = self._shared.unit_hours(family)
        return self._quantity[row] * each if each else self._whole_order[row]

    def hours(self, row: int, change: Mapping[str, Any], family: str | None) -> float | None:
        """Work out a row's hours after a `change`. None without a quantity and a unit's time."""
        listed, hours = self._quantity[row], self._hours[row]
        each = change.get("unit_time") or change.get("rate")
        if not each and listed and hours:  # so a new quantity scales the time that it had
            each = hours / listed
        each = each or self._own[row] or self._looked_up[row] or self._shared.unit_hours(family)
        quantity = change.get("quantity") or listed
        return quantity * each if quantity and each else None


def _check_limits(table: Table, hours: Hours) -> None:
    for row, value in enumerate(hours):
        if value and not SHORTEST_PROCESSING <= value <= LARGEST_HOURS:
            limits = f"{readable(SHORTEST_PROCESSING)} to {readable(LARGEST_HOURS)} hours"
            cause = f"{readable(value)} hours is outside the limits of {limits}"
            table.fault(row, "processing", "over_limit", cause)


def _refuse_rate_with_unit_time(table: Table) -> None:
    """Record a fault for each typed order that has both."""
    if not (table.is_typed and table.cells.keys() >= {"rate", "unit_time"}):
        return
    pairs = zip(table.cells["rate"], table.cells["unit_time"], strict=True)
    for row, (rate, unit_time) in enumerate(pairs):
        if rate and unit_time:
            fixes = [
                Fix(
                    phrase("Go by its `{field}`", field=kept),
                    {str(table.place(row, dropped).key): None},
                )
                for kept, dropped in (("rate", "unit_time"), ("unit_time", "rate"))
            ]
            cause = phrase("give `rate` or `unit_time`, not both")
            table.fault(row, "rate", "fields_disagree", cause, "", fixes)


def _unit_hours(read: Callable[[str], Hours]) -> Hours:
    """Each row's hours for one unit, by its unit time or else its rate. `read` reads a field."""
    unit_time, base = read("unit_time"), read("base_quantity")
    by_rate = read("rate") if None in unit_time else unit_time
    return [
        time / (pieces or 1) if time else rate
        for time, pieces, rate in zip(unit_time, base, by_rate, strict=True)
    ]


def _explain_blank(orders: OrderList, row: int, faulty: set[int]) -> None:
    """Record that a row has no run time, with advice that suits the columns that there are."""
    table, join = orders.table, orders.join
    other = join.rows[row] if join else None
    if join and other is not None and (other in faulty or join.table.column_faults):
        return  # the other table will name it
    if join and join.rows[row] is None:
        advice = f"{join.title} has no {join.key} {quoted(join.names[row])} to give it"
    elif "quantity" not in table.cells:
        advice = (
            "enter a duration, as no column is recognised as quantity"
            if join
            else "enter a duration"
        )
    elif table.cells["quantity"][row] is None:
        advice = "enter a duration or a quantity"
    elif table.is_typed or join or table.cells.keys() & {"processing", "unit_time", "rate"}:
        advice = "enter a duration, a rate or a time for each unit"
    else:
        _ask_for_times(orders)
        return
    who = table.place(row, None).order or "this order"
    table.fault(row, "processing", "no_run_time", f"{who} has no run time", advice)


def _ask_for_times(orders: OrderList) -> None:
    """Record that the table has quantities but no times, with the places they may be in."""
    table = orders.table
    unused = {header: table.by_header[header] for header in table.unused}
    fixes = (
        lookup_fixes(orders.file, table.source.sheet, list(table.by_header)) if orders.file else []
    )
    fixes += [
        table.settings.take(header, field)
        for header in likely_headers("processing", unused, ORDERS)[:2]
        for field in ("processing", "unit_time", "rate")
    ]
    advice = phrase(
        "name their column, as with `orders.columns.unit_time`; take them from another table with"
        " `orders.lookup`; or set `defaults.unit_time`"
    )
    table.column_fault("quantity", "no_times", "there are quantities but no times", advice, fixes)
