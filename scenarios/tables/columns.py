"""Which column is which field. A name that could mean something else must fit its values."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from scenarios.keys.table_options import TableOptions
from scenarios.tables.candidates import likely_headers, lookup_fixes
from scenarios.tables.evidence import Evidence
from scenarios.tables.fixes import TableSettings
from scenarios.tables.formats.detect import TableFile
from scenarios.tables.header import Header
from scenarios.tables.layouts import ORDERS_WITH_LOOKUP, Layout, Match, Rank, is_called
from scenarios.tables.shapes import (
    is_time_of_day,
    mostly,
    rough_number,
)
from scenarios.values.text import closest, did_you_mean
from scenarios.values.words import exact_key
from scheduler.errors import InputError
from scheduler.messages import Fix, Message, Words, joined, phrase, quoted, warning

_SILENTLY_PASSED = ("id", "quantity", "rate", "time_unit", "due_time_of_day", "day")
"""Fields whose names are so often something else that a misfit is no news."""

_RIVALS_ONLY_WARN = ("priority", "late_fine", "confidence")
"""Fields that a list can well be planned without, if two of its columns have their name."""

_FIRST_WORKING_HOUR = 6
_MOST_HEADERS_NAMED = 30


@dataclass
class Columns:
    """Which column holds each field, and what is in doubt about that. Columns count from 0."""

    of_field: dict[str, int] = field(default_factory=dict)
    id_parts: list[int] = field(default_factory=list)
    of_units: dict[str, int] = field(default_factory=dict)
    """For a field, the column that gives each row's unit."""
    doubts: list[Message] = field(default_factory=list)
    doubted: set[int] = field(default_factory=set)

    def doubt(self, columns: list[int], message: Message) -> None:
        """Record a warning, so that no other is given about the same columns."""
        self.doubts.append(message)
        self.doubted.update(columns)

    @property
    def used(self) -> set[int]:
        return {*self.of_field.values(), *self.id_parts, *self.of_units.values()}


class ColumnPicker:
    """Decides which column of a file's table is which field."""

    def __init__(
        self, file: TableFile, header: Header, layout: Layout, options: TableOptions
    ) -> None:
        self._file, self._header, self._layout, self._options = file, header, layout, options
        self._settings, self._columns = TableSettings(layout.key, options), Columns()
        self._header_row = file.place(header.sheet)._replace(row=header.row)
        self._evidence = Evidence(header, layout, options)

    def pick_leniently(self) -> Columns:
        """Choose as many columns as can be told, and raise nothing. This is for a preview."""
        with suppress(InputError):
            self.pick()
        return self._columns

    def pick(self) -> Columns:
        """Choose each field's column. Raise InputError if one is missing or has a rival."""
        faults, contested = [], {}
        for name, found in self._candidates().items():
            best_rank = min(rank for rank, _ in found)
            best = [at for rank, at in found if rank == best_rank]
            if self._choose(name, best, best_rank):
                continue
            contested[name] = self._rivals_fault(name, best)
            if best_rank <= Rank.USUAL and name not in _RIVALS_ONLY_WARN:
                faults.append(contested[name])
            elif name not in ("quantity", "day"):
                place = self._file.place(self._header.sheet)
                self._columns.doubt(best, replace(contested[name], level="warning", place=place))

        faults += self._absent_headers()
        found_fields = self._columns.of_field.keys() | self._options.columns.keys()
        for group in self._layout.required:
            if found_fields.isdisjoint(group):
                rivalries = [contested[name] for name in group if name in contested]
                faults.append(rivalries[0] if rivalries else self._missing_fault(group[0]))
        if faults:
            raise InputError(*dict.fromkeys(faults))
        self._guess_id()
        self._join_time_of_day()
        return self._columns

    def _choose(self, name: str, best: list[int], rank: Rank) -> bool:
        """Take the first of the columns that name a field best. False if it has a true rival."""
        if name == "id" and rank == Rank.MAPPED:
            parts = map(self._header.column_called, self._options.headers_of("id"))
            self._columns.id_parts = [at for at in parts if at is not None]
        any_will_do = name == "id" and (len(self._columns.id_parts) > 1 or rank == Rank.LAST)
        if len(best) > 1 and self._header.sample and not any_will_do:
            return False
        self._columns.of_field[name] = best[0]
        return True

    def _rivals_fault(self, name: str, columns: list[int]) -> Message:
        headers = [self._header.names[at] for at in columns]
        rivals = " and ".join(map(quoted, headers))
        return Message(
            "ambiguous_column",
            self._header_row,
            phrase("{rivals} could each be `{field}`", rivals=rivals, field=name),
            self._settings.phrase(
                "rename one, or choose with `{table}.columns.{field}`", field=name
            ),
            [self._settings.take(header, name) for header in headers],
        )

    def _absent_headers(self) -> Iterator[Message]:
        """A fault for each header that the options name and the table lacks."""
        names = self._header.names
        for name in self._options.columns:
            if self._layout is ORDERS_WITH_LOOKUP and name not in ("id", "due"):
                continue  # it may be in the other table
            for wanted in self._options.headers_of(name):
                if self._header.column_called(wanted) is None:
                    cause = phrase(
                        "there is no column {header} for `{field}`",
                        header=quoted(wanted),
                        field=name,
                    )
                    others = self._options.columns.copy()
                    del others[name]
                    anew = phrase("Look for `{field}` by its usual names", field=name)
                    fixes = [
                        *(self._settings.take(header, name) for header in closest(wanted, names)),
                        self._settings.fix(anew, "columns", others),
                        *self._unused_column_fixes(name),
                    ]
                    advice = did_you_mean(wanted, names) or self._all_headers()
                    yield Message("no_such_column", self._header_row, cause, advice, fixes)

    def _missing_fault(self, name: str) -> Message:
        cause = phrase("no column is recognised as `{field}`; ", field=name)
        advice = self._settings.phrase("name it with `{table}.columns.{field}`", field=name)
        fixes = self._unused_column_fixes(name)
        if name == "processing":
            advice = joined(advice, phrase(", or take it from another table with `orders.lookup`"))
            fixes = lookup_fixes(self._file, self._header.sheet.name, self._header.names) + fixes
        cause = joined(cause, self._all_headers())
        return Message("missing_column", self._header_row, cause, advice, fixes)

    def _all_headers(self) -> str:
        names = filter(None, self._header.names[:_MOST_HEADERS_NAMED])
        return f"the headers are {', '.join(map(quoted, names))}"

    def _unused_column_fixes(self, name: str) -> list[Fix]:
        """Candidate fixes that take as a field one of the columns that no header claims."""
        header = self._header
        unused = {
            text: header.values(at)
            for at, text in enumerate(header.names)
            if not header.matches[at]
        }
        return [
            self._settings.take(text, name) for text in likely_headers(name, unused, self._layout)
        ]

    def _doubt(self, at: int, code: str, cause: Words, advice: Words, fixes: list[Fix]) -> None:
        place = self._file.place(self._header.sheet)._replace(column=self._header.names[at])
        self._columns.doubt([at], warning(code, place, cause, advice, fixes))

    def _candidates(self) -> dict[str, list[tuple[Rank, int]]]:
        """For each field, list the rank and number of each column whose name and values fit."""
        found = defaultdict(list)
        for at, matches in enumerate(self._header.matches):
            for match in matches:
                if self._evidence.is_clock_of_progress(at, match.field):
                    match = Match(f"{match.field}_time_of_day", match.rank)
                elif match.rank != Rank.MAPPED and self._is_time_of_day(at, match):
                    match = Match("due_time_of_day", Rank.OTHER)
                if match.rank == Rank.MAPPED or self._evidence.fits(at, match):
                    found[match.field].append((match.rank, at))
                elif match.field not in _SILENTLY_PASSED and match.rank <= Rank.USUAL:
                    self._doubt_misfit(at, match.field)
        if "time_unit" not in self._options.columns:
            found.pop("time_unit", None)  # there may be several, each for its own column
        return found

    def _doubt_misfit(self, at: int, name: str) -> None:
        header, settings = self._header.names[at], self._settings
        cause = phrase("it is not used, as its values do not look like `{field}`", field=name)
        fixes = [settings.ignore(header), settings.take(header, name)]
        self._doubt(at, "unused_column", cause, settings.take_or_ignore(name), fixes)

    def _is_time_of_day(self, at: int, match: Match) -> bool:
        """Whether a column like `Time`, with cells like 14:00, gives the due dates' time of day.

        If it is the only source of run times it is not, and a close call gets a warning.
        """
        name, cells, evidence = self._header.names[at], self._header.values(at), self._evidence
        if not (is_called(name, "time_of_day") and mostly(is_time_of_day, cells)):
            return False
        dates = evidence.date_columns("due")
        if not dates:
            return False
        if match.field == "due":
            return True
        follows_dates, is_called_hours = at - 1 in dates, is_called(name, "units_as_names")
        named = evidence.named_fields
        by_quantity = "quantity" in named and not named.isdisjoint({"unit_time", "rate"})
        if by_quantity or evidence.times_named("processing") > 1:
            return follows_dates or not is_called_hours
        earliest = min(rough_number(cell) or 24 for cell in cells)
        if follows_dates and earliest >= _FIRST_WORKING_HOUR and not is_called_hours:
            self._doubt(
                at,
                "time_of_day_or_duration",
                phrase("it is read as `processing`, but may be the due date's time of day"),
                phrase("name the right column with `orders.columns.processing`"),
                [*self._unused_column_fixes("processing"), self._settings.take(name, "processing")],
            )
        return False

    def _guess_id(self) -> None:
        """Take an unused column as the id if `repeated` is set, since that needs one."""
        columns = self._columns
        if "id" not in columns.of_field and self._evidence.ids_may_repeat:
            free = [
                at for at, name in enumerate(self._header.names) if name and at not in columns.used
            ]
            hinted = [at for at in free if "id" in self._layout.hinted(self._header.names[at])]
            if free:
                columns.of_field["id"] = (hinted or free)[0]

    def _join_time_of_day(self) -> None:
        """Keep a column of times of day only if it is next to the due dates or named for them."""
        chosen = self._columns.of_field
        at = chosen.get("due_time_of_day")
        if at is None or "due_time_of_day" in self._options.columns:
            return
        name = self._header.names[at]
        says_so = exact_key(name) in ("duetime", "deliverytime", "duetimeofday")
        if "due" not in chosen or not (at == chosen["due"] + 1 or says_so):
            del chosen["due_time_of_day"]
            advice = phrase(
                "if they belong to the due dates set `orders.columns.due_time_of_day`, and"
                " otherwise list it in `orders.ignore`"
            )
            fixes = [self._settings.take(name, "due_time_of_day"), self._settings.ignore(name)]
            self._doubt(
                at, "unused_column", "it holds times of day, and is not used", advice, fixes
            )
