"""The columns that no field takes: warnings for those that look as if one should."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from scenarios.tables.formats.cells import cell_text
from scenarios.tables.layouts import ORDERS
from scenarios.tables.shapes import is_amount, mostly
from scenarios.values.dates import looks_like_date
from scenarios.values.text import quoted, some_of
from scenarios.values.words import exact_key, word_list, words_in

_SAMPLE = 500
_MOST_STATES = 20


def unused_column_doubts(
    columns: Mapping[str, Sequence[Any]], fields: set[str], key: str
) -> Iterator[str]:
    """`fields` are those that have a value from elsewhere."""
    warned: set[str] = set()
    for place, (header, cells) in enumerate(columns.items()):
        filled = [cell for cell in cells[:_SAMPLE] if cell is not None]
        if doubt := _status_doubt(header, cells):
            yield (
                f"column {quoted(header)} {doubt}; leave rows out with {key}.where_not, or list it"
                f" in {key}.ignore"
            )
            continue
        hints = [field for field in ORDERS.hinted(header) if field not in fields | warned]
        if place == 0 and not hints and "id" not in fields and not any(map(_hints_at_id, columns)):
            hints = (
                ["id"]
                if len(filled) == len(cells[:_SAMPLE]) and not mostly(_is_measure, filled)
                else []
            )
        is_number = mostly(lambda cell: is_amount(cell) and not looks_like_date(cell), filled)
        if field := next(
            (field for field in hints if filled and (field == "id" or is_number)), None
        ):
            warned.add(field)
            effect = (
                "so each row is an order, numbered from 1"
                if field == "id"
                else f"but may be {field}"
            )
            yield (
                f"column {quoted(header)} is not used, {effect}; take it with"
                f" {key}.columns.{field},"
                f" or list it in {key}.ignore"
            )


def _hints_at_id(header: str) -> bool:
    return "id" in ORDERS.hinted(header)


def _is_measure(cell: Any) -> bool:
    return looks_like_date(cell) or (is_amount(cell) and not cell_text(cell).isalnum())


def _status_doubt(header: str, cells: Sequence[Any]) -> str | None:
    whole = exact_key(header)
    called_so = any(
        word in words_in(header)
        or (not word.isascii() and word in whole)
        or whole.endswith("status")
        for word in word_list("status_columns")
    )
    states = sorted(set(map(cell_text, cells)) - {""})
    if len(states) > _MOST_STATES and not called_so:
        return None

    def words(state: str) -> set[str]:
        return {exact_key(state), *words_in(state)} if called_so else {exact_key(state)}

    if closed := [
        state
        for state in states
        if words(state) & word_list("closed") and "not" not in words(state)
    ]:
        count = sum(map(set(closed).__contains__, map(cell_text, cells)))
        orders = "1 order that looks" if count == 1 else f"{count:,} orders that look"
        return (
            f"has {orders} done or cancelled ({some_of(list(map(quoted, closed)))}), and all are"
            " planned"
        )
    unknown = [state for state in states if not words(state) & word_list("open")]
    if called_so and unknown and len(states) > 1:
        return (
            f"looks like a status ({some_of(list(map(quoted, states)))}), and all orders are"
            " planned"
        )
    return None
