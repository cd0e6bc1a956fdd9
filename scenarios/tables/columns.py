"""Which column is which field. A name that could mean something else must fit its values."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field

from scenarios.keys.schema import TableOptions
from scenarios.tables.formats.cells import cell_text
from scenarios.tables.header import Header
from scenarios.tables.header_units import unit_in
from scenarios.tables.layouts import Layout, Match, Rank, is_called
from scenarios.tables.shapes import is_amount, is_time_of_day, is_unit, mostly, rough_number
from scenarios.values.dates import is_compact_date, looks_like_date
from scenarios.values.text import did_you_mean, quoted
from scenarios.values.units import tokens_in
from scenarios.values.words import exact_key, word_list
from scheduler.errors import InputError

DURATIONS = ("processing", "unit_time", "setup", "due_window", "remaining", "time")
MOMENTS = (
    "due",
    "release",
    "finish_by",
    "pinned_start",
    "start",
    "not_before",
    "actual_start",
    "actual_finish",
)

_SILENTLY_PASSED = ("id", "quantity", "rate", "time_unit", "due_time_of_day")
"""Fields whose names are so often something else that a misfit is no news."""

_FIRST_WORKING_HOUR = 6


@dataclass
class Columns:
    """Columns count from 0."""

    of_field: dict[str, int] = field(default_factory=dict)
    id_parts: list[int] = field(default_factory=list)
    of_units: dict[str, int] = field(default_factory=dict)
    """For a field, the column that gives each row's unit."""
    doubts: list[str] = field(default_factory=list)
    doubted: set[int] = field(default_factory=set)

    def doubt(self, columns: list[int], warning: str) -> None:
        self.doubts.append(warning)
        self.doubted.update(columns)

    @property
    def used(self) -> set[int]:
        return {*self.of_field.values(), *self.id_parts, *self.of_units.values()}


class ColumnPicker:
    def __init__(self, header: Header, layout: Layout, options: TableOptions) -> None:
        self._header, self._layout, self._options = header, layout, options
        self._columns = Columns()
        self._named = {match.field for matches in header.matches for match in matches}

    def pick_leniently(self) -> Columns:
        """As far as they can be told, to show someone who is about to settle the rest."""
        with suppress(InputError):
            self.pick("")
        return self._columns

    def pick(self, place: str, elsewhere: bool = False) -> Columns:
        """`elsewhere` says that a mapped column may be in another table."""
        header, key, chosen = self._header, self._layout.key, self._columns.of_field
        faults, undecided = [], {}
        for name, found in self._candidates().items():
            best = [at for rank, at in found if rank == min(found)[0]]
            if name == "id" and min(found)[0] == Rank.MAPPED:
                parts = map(header.column_called, self._options.headers_of("id"))
                self._columns.id_parts = [at for at in parts if at is not None]
            if len(best) == 1 or (
                name == "id" and (len(self._columns.id_parts) > 1 or min(found)[0] == Rank.LAST)
            ):
                chosen[name] = best[0]
                continue
            rivals = " and ".join(quoted(header.names[at]) for at in best)
            cause = (
                f"{rivals} could each be {name}; rename one, or choose with {key}.columns.{name}"
            )
            undecided[name] = cause
            if min(found)[0] <= Rank.USUAL:
                faults.append(cause)
            elif name != "quantity":
                self._columns.doubt(best, cause)

        present = f"the headers are {', '.join(map(quoted, filter(None, header.names[:30])))}"
        for name in self._options.columns:
            for wanted in self._options.headers_of(name):
                if header.column_called(wanted) is None and (
                    not elsewhere or name in ("id", "due")
                ):
                    hint = did_you_mean(wanted, header.names) or f"; {present}"
                    faults.append(f"there is no column {quoted(wanted)} for {name}{hint}")
        for group in self._layout.required:
            if not (chosen.keys() | self._options.columns.keys()) & set(group):
                missing = (
                    f"no column is recognised as {group[0]}; {present}. Name it with"
                    f" {key}.columns.{group[0]}"
                )
                if group[0] == "processing":
                    missing += ", or take it from another table with orders.lookup"
                faults.append(
                    next((undecided[name] for name in group if name in undecided), missing)
                )
        if faults:
            raise InputError(*(f"{place}: {cause}" for cause in dict.fromkeys(faults)))
        self._guess_id()
        self._join_time_of_day()
        return self._columns

    def _candidates(self) -> dict[str, list[tuple[Rank, int]]]:
        found = defaultdict(list)
        for at, matches in enumerate(self._header.matches):
            for match in matches:
                if match.rank != Rank.MAPPED and self._is_time_of_day(at, match):
                    match = Match("due_time_of_day", Rank.OTHER)
                if match.rank == Rank.MAPPED or self._fits(at, match):
                    found[match.field].append((match.rank, at))
                elif match.field not in _SILENTLY_PASSED and match.rank <= Rank.USUAL:
                    key = self._layout.key
                    self._columns.doubt(
                        [at],
                        f"column {quoted(self._header.names[at])} is not used, as its values do not"
                        f" look like {match.field}; take it with {key}.columns.{match.field}, or"
                        f" list it in {key}.ignore",
                    )
        if "time_unit" not in self._options.columns:
            found.pop("time_unit", None)  # there may be several, each for its own column
        return found

    def _dated(self, name: str) -> list[int]:
        """The columns that could be a field and hold dates."""
        return [
            at
            for at, matches in enumerate(self._header.matches)
            if any(match.field == name for match in matches)
            and mostly(
                lambda cell: looks_like_date(cell) or is_compact_date(cell), self._header.values(at)
            )
        ]

    def _is_time_of_day(self, at: int, match: Match) -> bool:
        header = self._header
        if not (
            is_called(header.names[at], "time_of_day") and mostly(is_time_of_day, header.values(at))
        ):
            return False
        dates = self._dated("due")
        if match.field == "due" or not dates:
            return bool(dates)
        rivals = sum(found.field == "processing" for matches in header.matches for found in matches)
        per_piece = "quantity" in self._named and bool(self._named & {"unit_time", "rate"})
        if per_piece or rivals > 1:
            return at - 1 in dates or not is_called(header.names[at], "units_as_names")
        earliest = min(rough_number(cell) or 24 for cell in header.values(at))
        if (
            at - 1 in dates
            and earliest >= _FIRST_WORKING_HOUR
            and not is_called(header.names[at], "units_as_names")
        ):
            self._columns.doubts.append(
                f"column {quoted(header.names[at])} is read as processing, but may be the due"
                " date's time of day; name the right column with orders.columns.processing"
            )
        return False

    def _fits(self, at: int, match: Match) -> bool:
        name, cells, field = self._header.names[at], self._header.values(at), match.field
        if field == "id":
            unique = len(set(map(cell_text, cells))) == len(cells) > 0
            return (
                match.rank < Rank.LAST
                or unique
                or getattr(self._options, "repeated", "error") != "error"
            )
        if not cells or field in ("family", "from", "to", "status", "starts_with"):
            return True
        if field == "due_time_of_day":
            return mostly(is_time_of_day, cells)
        if mostly(is_unit, cells):
            return False
        rivals = sum(found.field == field for matches in self._header.matches for found in matches)
        needed = field == "due" or (field == "processing" and "quantity" not in self._named)
        if match.rank <= Rank.USUAL and ((needed and rivals == 1) or not is_called(name, "loose")):
            return True  # its cells' own faults will say more than a missing column would
        if not mostly(is_amount, cells):
            return False
        has_dates = mostly(looks_like_date, cells)
        if field in MOMENTS:
            return (
                field != "release"
                or not is_called(name, "loose")
                or (at in self._dated(field)) >= bool(self._dated("due"))
            )
        numbers = [number for number in map(rough_number, cells) if number is not None]
        priced = bool(word_list("money") & set(tokens_in(name)))
        if field in ("earliness_cost", "tardiness_cost") and is_called(name, "loose"):
            measures_time = (
                not priced and "/" not in name and unit_in(name, self._layout.words).unit
            )
            return not measures_time and min(numbers, default=0) >= 0 and not has_dates
        if field == "exclusive":
            return max(numbers, default=0) <= 100
        return not has_dates and not (priced and field in ("rate", "setup"))

    def _guess_id(self) -> None:
        """Repeats are told by their id, so `repeated` needs one."""
        columns = self._columns
        if "id" not in columns.of_field and getattr(self._options, "repeated", "error") != "error":
            free = [
                at for at, name in enumerate(self._header.names) if name and at not in columns.used
            ]
            hinted = [at for at in free if "id" in self._layout.hinted(self._header.names[at])]
            if free:
                columns.of_field["id"] = (hinted or free)[0]

    def _join_time_of_day(self) -> None:
        chosen = self._columns.of_field
        at = chosen.get("due_time_of_day")
        if at is None or "due_time_of_day" in self._options.columns:
            return
        name = self._header.names[at]
        says_so = exact_key(name) in ("duetime", "deliverytime", "duetimeofday")
        if "due" not in chosen or not (at == chosen["due"] + 1 or says_so):
            del chosen["due_time_of_day"]
            self._columns.doubt(
                [at],
                f"column {quoted(name)} holds times of day, and is not used; if they belong to the"
                " due dates set orders.columns.due_time_of_day, and otherwise list it in"
                " orders.ignore",
            )
