"""Whether a column's values bear out the field that its header seems to name."""

from collections.abc import Sequence
from typing import Any

from scenarios.keys.table_options import TableOptions
from scenarios.tables.formats.cells import cell_text
from scenarios.tables.header import Header
from scenarios.tables.header_units import unit_in
from scenarios.tables.layouts import MOMENTS, TEXT_FIELDS, Layout, Match, Rank, is_called
from scenarios.tables.shapes import (
    is_amount,
    is_date,
    is_time_of_day,
    is_unit,
    mostly,
    rough_number,
)
from scenarios.values.dates import looks_like_date
from scenarios.values.units import tokens_in
from scenarios.values.words import word_list, words_in


class Evidence:
    """Tests the sample of rows under a header. Columns count from 0.

    A *loose* name is one that often means something else, such as `Time` or `X`.
    """

    def __init__(self, header: Header, layout: Layout, options: TableOptions) -> None:
        self._header, self._layout = header, layout
        self.named_fields = {match.field for matches in header.matches for match in matches}
        self.ids_may_repeat = getattr(options, "repeated", "error") != "error"

    def fits(self, at: int, match: Match) -> bool:
        """Whether a column's values suit the field that its header matches."""
        name, cells, field = self._header.names[at], self._header.values(at), match.field
        if field == "id":
            return match.rank < Rank.LAST or self.ids_may_repeat or _all_differ(cells)
        if field == "quantity_left" and "quantity" in set(self._layout.fields) - self.named_fields:
            return False  # it is all that the list has by way of a quantity
        if not cells or field in TEXT_FIELDS:
            return True
        if field == "day":
            return mostly(is_date, cells)
        if field.endswith("_time_of_day"):
            return mostly(is_time_of_day, cells)
        if mostly(is_unit, cells):
            return False
        if self._is_name_enough(name, match):
            return True  # its cells' own faults will say more than a missing column would
        if not mostly(is_amount, cells):
            return False
        if field == "release" and is_called(name, "loose"):  # beside due dates, it needs dates too
            return at in self.date_columns("release") or not self.date_columns("due")
        return field in MOMENTS or self._amounts_fit(name, cells, field)

    def date_columns(self, field: str) -> list[int]:
        """The columns that could be a field and hold dates."""
        return [
            at
            for at, matches in enumerate(self._header.matches)
            if any(match.field == field for match in matches)
            and mostly(is_date, self._header.values(at))
        ]

    def is_clock_of_progress(self, at: int, field: str) -> bool:
        """Whether a column gives only the time of day of a start or finish, beside its date."""
        if f"{field}_time_of_day" not in self._layout.fields or field == "due":
            return False
        if cells := self._header.values(at):
            has_day = any(map(self.date_columns, (field, "day", "actual_start")))
            return has_day and mostly(is_time_of_day, cells)
        says_time = not word_list("clock_words").isdisjoint(words_in(self._header.names[at]))
        return says_time and self.times_named(field) > 1

    def times_named(self, field: str) -> int:
        """The number of headers that could name a field."""
        return sum(match.field == field for matches in self._header.matches for match in matches)

    def _is_name_enough(self, name: str, match: Match) -> bool:
        """A usual name needs no evidence. A loose one does, unless it is the only choice."""
        if match.rank > Rank.USUAL or match.field in ("late_fine", "confidence"):
            return False
        field = match.field
        is_needed = field == "due" or (
            field == "processing" and "quantity" not in self.named_fields
        )
        return (is_needed and self.times_named(field) == 1) or not is_called(name, "loose")

    def _amounts_fit(self, name: str, cells: Sequence[Any], field: str) -> bool:
        """Whether a column of amounts could be a field that is a number or a duration."""
        has_dates = mostly(looks_like_date, cells)
        numbers = [number for number in map(rough_number, cells) if number is not None]
        is_money = not word_list("money").isdisjoint(tokens_in(name))
        if field in ("earliness_cost", "tardiness_cost") and is_called(name, "loose"):
            # "Tardiness (h)" is how late an order is, not what that costs.
            is_time = not is_money and "/" not in name and unit_in(name, self._layout.words).unit
            return not is_time and min(numbers, default=0) >= 0 and not has_dates
        if field == "exclusive":
            return max(numbers, default=0) <= 100
        return not has_dates and not (is_money and field in ("rate", "setup"))


def _all_differ(cells: Sequence[Any]) -> bool:
    return bool(cells) and len(set(map(cell_text, cells))) == len(cells)
