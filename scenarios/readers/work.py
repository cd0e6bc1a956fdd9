"""Each order's processing time: as given, or from its quantity and a unit time or a rate."""

from collections.abc import Callable, Mapping
from typing import Any

from scenarios.limits import LARGEST_HOURS, SHORTEST_PROCESSING
from scenarios.readers.order_fields import WORK_READERS
from scenarios.readers.order_list import OrderList
from scenarios.tables.header_units import split_remarks, unit_in
from scenarios.tables.layouts import is_called
from scenarios.tables.shapes import rough_number
from scenarios.tables.table import Table
from scenarios.values.text import quoted
from scenarios.values.units import PER_HOUR, Unit, tokens_in
from scenarios.values.words import exact_key, word_list

_DISAGREEMENT = 3
"""A processing time this many times another estimate, or under it, is probably something else."""

Hours = list[float | None]


def read_processing(
    orders: OrderList, defaults: Mapping[str, Any], forced: Mapping[str, Any]
) -> Hours:
    table, join = orders.table, orders.join
    hours: Hours = WORK_READERS["processing"](table, "processing", None)
    blank = [row for row, cell in enumerate(table.column("processing")) if cell is None]
    if len(blank) < len(table):
        _doubt_processing(table, hours)
    if blank:  # else an export's quantity column is none of our business
        quantity = WORK_READERS["quantity"](table, "quantity", None)
        own = _unit_hours(lambda field: WORK_READERS[field](table, field, None))
        nothing: Hours = [None] * len(table)
        looked_up = _unit_hours(lambda field: join.values(field, None)) if join else nothing
        whole = join.values("processing", None) if join else nothing
        for other in (table, join.table) if join else (table,):
            _doubt_unit_time(table, other)
        faulty, faulty_there = table.faulty_rows, join.table.faulty_rows if join else set()
        for row in blank:
            each = _shared(forced) or own[row] or looked_up[row] or _shared(defaults)
            hours[row] = quantity[row] * each if quantity[row] and each else whole[row]
            if hours[row] is None and row not in faulty and not table.has_column_fault:
                _explain_blank(orders, row, faulty_there)
        if (
            join
            and any(whole)
            and any(quantity)
            and not any(looked_up)
            and "processing" not in join.table.options.columns
        ):
            join.table.warn_at(
                None,
                "processing",
                "it is read as the time of a whole order, whatever its quantity; name it with"
                " orders.lookup.columns.unit_time or .processing",
            )
    for row, value in enumerate(hours):
        if value and not SHORTEST_PROCESSING <= value <= LARGEST_HOURS:
            limits = f"{SHORTEST_PROCESSING:g} to {LARGEST_HOURS:g} hours"
            table.fault(row, "processing", f"{value:g} hours is outside the limits of {limits}")
        if (
            table.is_typed
            and "rate" in table.cells
            and table.cells["rate"][row]
            and table.column("unit_time")[row]
        ):
            table.fault(row, "rate", "give rate or unit_time, not both")
    return hours


def _shared(values: Mapping[str, Any]) -> float | None:
    return values.get("unit_time") or (1 / values["rate"] if "rate" in values else None)


def _unit_hours(read: Callable[[str], Hours]) -> Hours:
    unit_time, base = read("unit_time"), read("base_quantity")
    by_rate = read("rate") if None in unit_time else unit_time
    return [
        time / (pieces or 1) if time else rate
        for time, pieces, rate in zip(unit_time, base, by_rate, strict=True)
    ]


def _explain_blank(orders: OrderList, row: int, faulty: set[int]) -> None:
    table, join = orders.table, orders.join
    if (
        join
        and (other := join.rows[row]) is not None
        and (other in faulty or join.table.has_column_fault)
    ):
        return  # the other table will name it
    if join and join.rows[row] is None:
        cause = (
            f"{join.table.remarks.name} has no {join.key} {quoted(join.names[row])} to give its"
            " time"
        )
    elif "quantity" in table.cells and table.cells["quantity"][row] is None:
        cause = "processing is blank, and so is quantity"
    elif "quantity" not in table.cells:
        cause = "processing is blank" + ", and no column is recognised as quantity" * bool(join)
    elif table.is_typed or join or table.cells.keys() & {"processing", "unit_time", "rate"}:
        cause = "processing is blank, and so are unit_time and rate"
    else:
        table.column_fault(
            "quantity",
            "there are quantities but no times; name a column with orders.columns.unit_time, .rate"
            " or .processing, take them from another table with orders.lookup, or set"
            " defaults.unit_time",
        )
        return
    table.fault(row, "processing", cause)


def _doubt_processing(table: Table, hours: Hours) -> None:
    """Some systems give a time for each unit, or a fixed part of the time, a plain name."""
    header = table.source.headers.get("processing", "")
    if table.is_typed or "processing" in table.options.columns or "quantity" not in table.cells:
        return
    remedy = "name it with orders.columns.processing or orders.columns.unit_time"
    if exact_key(split_remarks(header)[0]) == "runtime" and any(
        is_called(other, "routing_columns") for other in table.by_header
    ):
        table.warn_at(
            None,
            "processing",
            f"it is read for the whole order, but in a routing it is for each unit; {remedy}",
        )
    elif "unit_time" in table.cells:
        unit = unit_in(table.source.headers["unit_time"], table.source.known_words).unit
        sample = zip(
            hours[:200],
            *(map(rough_number, table.cells[field]) for field in ("quantity", "unit_time")),
            strict=False,
        )
        if unit is None and any(":" in str(cell) for cell in table.cells["unit_time"][:200]):
            unit = Unit()
        if unit and unit.time in PER_HOUR:
            ratios = sorted(
                given / (count * unit.hours(each))
                for given, count, each in sample
                if given and count and each
            )
            if ratios and not 1 / _DISAGREEMENT < ratios[len(ratios) // 2] < _DISAGREEMENT:
                doubt = "it is used, but is far from quantity × unit_time"
                table.warn_at(
                    None,
                    "processing",
                    f"{doubt}; confirm it with orders.columns.processing, or list it in"
                    " orders.ignore",
                )


def _doubt_unit_time(orders: Table, table: Table) -> None:
    """`table` has the unit times or rates: the orders' own, or the one that they look up."""
    field = "unit_time" if "unit_time" in table.cells else "rate"
    if table.is_typed or field not in table.cells or field in table.options.units:
        return
    header, key = table.source.headers[field], table.source.key
    if (
        exact_key(header) == "rate"
        and field not in table.options.columns
        and any(is_called(other, "price_columns") for other in table.by_header)
    ):
        table.warn_at(
            None,
            field,
            f"it is read as units an hour, but may be a price; confirm it with {key}.columns.rate",
        )
    unit = unit_in(header, table.source.known_words).unit
    counted = {
        word
        for remark in split_remarks(orders.source.headers.get("quantity", ""))[1]
        for word in tokens_in(remark)
    }
    theirs = {unit.counted} - {""} if unit else set()
    scaled = any(word[0].isdecimal() or word == "k" for word in counted)
    if scaled or (
        counted
        and theirs
        and counted != theirs
        and bool((counted | theirs) & word_list("measures"))
    ):
        quantity = quoted(orders.source.headers["quantity"])
        table.warn_at(
            None,
            field,
            f"it may not count the same thing as {quantity}, whose numbers are taken as they"
            f" stand; set {key}.units.{field}",
        )
