"""Warnings for run times that may be misread: per unit or per order, a rate or a price."""

from collections.abc import Sequence
from statistics import median_high

from scenarios.tables.header_units import split_remarks, unit_in
from scenarios.tables.layouts import is_called
from scenarios.tables.shapes import rough_number
from scenarios.tables.table import Table
from scenarios.values.units import PER_HOUR, Unit, tokens_in
from scenarios.values.words import exact_key, word_list
from scheduler.messages import phrase, quoted

_SAMPLE = 200
_DISAGREEMENT = 3
"""A processing time this many times another estimate, or under it, is probably something else."""


def doubt_processing(table: Table, hours: Sequence[float | None]) -> None:
    """Warn if the processing column may hold the time of one unit, or only a part of the time."""
    header = table.source.headers.get("processing", "")
    if table.is_typed or "processing" in table.options.columns or "quantity" not in table.cells:
        return
    settings = table.settings
    if exact_key(split_remarks(header)[0]) == "runtime" and any(
        is_called(other, "routing_columns") for other in table.by_header
    ):
        table.doubt_column(
            "processing",
            "whole_or_each",
            "it is read for the whole order, but in a routing it is for each unit",
            phrase("name it with `orders.columns.processing` or `orders.columns.unit_time`"),
            [settings.take(header, "unit_time"), settings.take(header, "processing")],
        )
    elif "unit_time" in table.cells and _times_disagree(table, hours):
        table.doubt_column(
            "processing",
            "times_disagree",
            phrase("it is used, but is far from `quantity` × `unit_time`"),
            phrase("confirm it with `orders.columns.processing`, or list it in `orders.ignore`"),
            [settings.ignore(header), settings.take(header, "processing")],
        )


def _times_disagree(table: Table, hours: Sequence[float | None]) -> bool:
    """Whether a typical row's processing `hours` are far from its quantity × its unit time."""
    unit_times = table.cells["unit_time"][:_SAMPLE]
    unit = unit_in(table.source.headers["unit_time"], table.source.known_words).unit
    if unit is None and any(":" in str(cell) for cell in unit_times):
        unit = Unit()
    if not unit or unit.time not in PER_HOUR:
        return False
    quantities = map(rough_number, table.cells["quantity"])
    sample = zip(hours[:_SAMPLE], quantities, map(rough_number, unit_times), strict=False)
    ratios = [
        given / (count * unit.hours(each))
        for given, count, each in sample
        if given and count and each
    ]
    return bool(ratios) and not 1 / _DISAGREEMENT < median_high(ratios) < _DISAGREEMENT


def doubt_whole_order_times(lookup: Table) -> None:
    """Warn that a lookup's processing column may be for one unit, unless the options name it."""
    if "processing" in lookup.options.columns:
        return
    header, settings = lookup.source.headers["processing"], lookup.settings
    lookup.doubt_column(
        "processing",
        "whole_or_each",
        "it is read as the time of a whole order, whatever its quantity",
        phrase(
            "name it with `orders.lookup.columns.unit_time` or `orders.lookup.columns.processing`"
        ),
        [settings.take(header, "unit_time"), settings.take(header, "processing")],
    )


def doubt_unit_time(orders: Table, table: Table) -> None:
    """Warn if the rates in `table` may be prices, or may not count what the `orders` do."""
    field = "unit_time" if "unit_time" in table.cells else "rate"
    if table.is_typed or field not in table.cells or field in table.options.units:
        return
    header, settings = table.source.headers[field], table.settings
    if (
        exact_key(header) == "rate"
        and field not in table.options.columns
        and any(is_called(other, "price_columns") for other in table.by_header)
    ):
        table.doubt_column(
            field,
            "rate_or_price",
            "it is read as units an hour, but may be a price",
            settings.phrase("confirm it with `{table}.columns.rate`"),
            [settings.ignore(header), settings.take(header, "rate")],
        )
    _doubt_what_is_counted(orders, table, field)


def _doubt_what_is_counted(orders: Table, table: Table, field: str) -> None:
    """Warn if the quantity counts one thing, such as tonnes, and a rate or unit time another."""
    settings = table.settings
    unit = unit_in(table.source.headers[field], table.source.known_words).unit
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
        time = unit.time if unit else "hours"
        pieces = (unit and unit.pieces) or 1
        # The quantity may be in thousands of what the rate counts, as tonnes are of kilograms.
        scaled_units = {
            "Its units are those of the quantity": (pieces, 1),
            "Each 1 of the quantity is 1,000 of its units": (pieces, 1000),
        }
        fixes = [
            settings.fix(label, f"units.{field}", _spelt(field, time, *scale))
            for label, scale in scaled_units.items()
        ]
        table.doubt_column(
            field,
            "quantities_differ",
            f"it may not count the same thing as {quantity}, whose numbers are taken as they stand",
            phrase("set `{key}`", key=settings.unit_key(field)),
            fixes,
        )


def _spelt(field: str, time: str, pieces: float, scale: int) -> str:
    """The unit of a rate or unit time for `pieces`, where the quantity counts `scale` as one."""
    each, span = f"{pieces:.12g} pcs", f"{scale} {time}"
    return f"{each}/{span}" if field == "rate" else f"{span}/{each}"
