"""From a table of orders to the orders: blanks filled, repeats settled, other columns carried."""

from collections.abc import Callable, Collection, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

from scenarios.calendar.clock import Clock
from scenarios.calendar.now_fixes import now_fixes
from scenarios.keys.schema import ScenarioFile
from scenarios.readers.based_on import Listed, fields_under
from scenarios.readers.carried import carried_texts
from scenarios.readers.edits import Edits
from scenarios.readers.marks import edit_fix
from scenarios.readers.order_fields import BY_QUANTITY, PROGRESS_READERS, READERS, WORK_READERS
from scenarios.readers.order_list import OrderList
from scenarios.readers.repeats import one_row_for_each_id, refuse_repeated_ids
from scenarios.readers.reports import (
    QUANTITIES,
    Report,
    Reporter,
    reports_in,
    short_digest,
    times_in,
)
from scenarios.readers.shared_values import Shared
from scenarios.readers.work import EditedWork, read_processing
from scenarios.readers.written import FIELDS, WrittenOrders
from scenarios.tables.formats.cells import cell_text
from scenarios.tables.unused import doubt_filtered_statuses, doubt_unused_columns
from scenarios.values.text import rough_hours
from scheduler.messages import Fix, phrase


class ReadOrders(NamedTuple):
    """The orders, and what else their table says of them."""

    orders: WrittenOrders
    carried: dict[str, list[str]]
    """The user's other columns, as text, by header."""
    progress: list[Report]
    digest: str
    """Of the list's file, if it has one."""
    has_costs: bool
    """Whether any order was given a cost, of its own or by a default."""


class OrderReader:
    """Makes orders of a table's rows, under a scenario's shared values and calendar."""

    def __init__(self, orders: OrderList, keys: ScenarioFile, clock: Clock) -> None:
        self._list, self._table, self._join = orders, orders.table, orders.join
        self._clock, self._timeline, self._calendar = clock, clock.timeline, clock.calendar
        self._knows_now = keys.state.now is not None
        self._repeated = getattr(orders.table.options, "repeated", "error")
        self._shared, self._priorities_count = Shared(keys, clock), bool(keys.priorities)

    def read(self, edits: Edits | None = None) -> ReadOrders:
        """Read the orders. Reported times count only if the present time is known."""
        table, join = self._table, self._join
        table.require("due")
        ids = self._ids()
        if self._repeated == "error":
            refuse_repeated_ids(table, ids)
        given = self._columns()
        wanted = self._apply_edits(edits, ids, given) if edits else None
        columns = given | {"id": ids}
        families = self._shared.families(given["family"])
        columns |= {field: self._shared.filled(field, given[field], families) for field in READERS}
        if not self._priorities_count:  # then the column is only carried, whatever it holds
            for each in (table, *([join.table] if join else [])):
                each.excuse_column("priority")
        self._refuse_contradictions(columns)
        progress = self._progress(ids)
        rows = table.check(wanted)
        if join:
            join.check(rows)
        if self._repeated != "error":
            compared = columns | _as_columns(progress, len(ids))
            rows = one_row_for_each_id(table, rows, compared, add=self._repeated == "sum")

        own = {field: [given[field][row] for row in rows] for field in READERS if field != "due"}
        self._shared.note_use(table, own, [families[row] for row in rows])
        self._doubt_unused([row for row in rows if row not in progress])
        digest = short_digest(self._list.paths[0]) if self._list.paths else ""
        reports = [progress[row]._replace(digest=digest) for row in rows if row in progress]
        kept = {field: [columns[field][row] for row in rows] for field in FIELDS}
        carried = carried_texts(self._list, rows)
        return ReadOrders(
            WrittenOrders(kept), carried, reports, digest, self._shared.has_costs(own)
        )

    def bases_for(self, edited: Mapping[str, Collection[str]]) -> dict[str, dict[str, Any]]:
        """The `edits.based_on` for edits of these fields, by id. The list may have faults."""
        ids, columns, bases = self._ids(), self._columns(), {}
        listed = self._listed(ids, columns)
        for name in edited.keys() & set(ids):
            fields = fields_under(edited[name], partial(listed, name))
            bases[name] = {field: listed(name, field).as_base(field) for field in fields}
        return bases

    def _columns(self) -> dict[str, list[Any]]:
        """Read every field but the id, as the table and its lookup give it."""
        family = self._given("family")
        processing = read_processing(self._list, self._shared, self._shared.families(family))
        # Beside a processing time a quantity is not needed, so its faults do not count here.
        quantity = WORK_READERS["quantity"](self._table.scratch_copy(), "quantity", None)
        given = {field: self._given(field) for field in READERS if field != "family"}
        return given | {"family": family, "processing": processing, "quantity": quantity}

    def _listed(
        self, ids: list[Any], columns: Mapping[str, list[Any]]
    ) -> Callable[[str, str], Listed]:
        """Make the function that tells what the list itself has for an id and a field."""
        table, rows_of = self._table.scratch_copy(), dict[str, list[int]]()
        for row, name in enumerate(ids):
            rows_of.setdefault(name, []).append(row)

        @cache
        def values(field: str) -> list[Any]:
            return columns.get(field) or WORK_READERS[field](table, field, None)

        def listed(name: str, field: str) -> Listed:
            first, *others = rows_of[name]
            value = values(field)[first]
            if value and field == "processing" and self._repeated == "sum":
                value += sum(values(field)[row] or 0 for row in others)
            return Listed(cell_text(table.column(field)[first]), value)

        return listed

    def _apply_edits(
        self, edits: Edits, ids: list[Any], columns: dict[str, list[Any]]
    ) -> list[int]:
        """Write the changes into the columns. Return the rows that are not removed."""
        edits.record_ids(filter(None, ids))
        edited = [name for name in dict.fromkeys(ids) if edits.changed.get(name)]
        if edited:
            listed = self._listed(ids, columns)
            changes = {
                name: edits.bases.in_force(name, edits.changed[name], partial(listed, name))
                for name in edited
            }
            self._write(self._with_hours(ids, changes, columns), ids, columns)
        return [row for row, name in enumerate(ids) if name not in edits.removed]

    def _write(
        self, changes: Mapping[str, dict[str, Any]], ids: list[Any], columns: dict[str, list[Any]]
    ) -> None:
        """Put edited values in every row of their order, and forgive the cells they replace."""
        seen = set()
        for row, name in enumerate(ids):
            is_added_to_first = self._repeated == "sum" and name in seen
            for field, value in changes.get(name, {}).items():
                is_work = field == "processing"
                columns[field][row] = 0.0 if is_work and is_added_to_first else value
                self._table.excuse(row, WORK_READERS if is_work else [field])
            seen.add(name)

    def _with_hours(
        self, ids: list[Any], changes: Mapping[str, dict[str, Any]], columns: dict[str, list[Any]]
    ) -> dict[str, dict[str, Any]]:
        """The changes by id, with the processing time that a new quantity or rate gives.

        The time that a new family gives is written straight into the columns.
        """
        shared, hours = self._shared, columns["processing"]
        work = cache(lambda: EditedWork(self._list, shared, hours))
        rewritten: dict[str, dict[str, Any]] = {}
        for row, name in enumerate(ids):
            if (change := changes.get(name)) is None:
                continue
            (family,) = shared.families([change.get("family", columns["family"][row])])
            if "family" in change and shared.has_times_by_family and work().depends_on_family(row):
                self._table.excuse(row, ["processing"])
                hours[row] = work().in_family(row, family)
                if hours[row] is None:
                    self._refuse_edit(row, name, "enter a rate for it, or for its new family")
            if name not in rewritten:
                rewritten[name] = {field: change[field] for field in change.keys() & FIELDS}
                if "processing" not in change and not change.keys().isdisjoint(BY_QUANTITY):
                    if found := work().hours(row, change, family):
                        rewritten[name]["processing"] = found
                    else:
                        advice = "enter both a quantity and a rate, or else a duration"
                        self._refuse_edit(row, name, advice)
        return rewritten

    def _refuse_edit(self, row: int, name: str, advice: str) -> None:
        cause = f"the edit of {name} gives it no run time"
        self._table.fault(row, "processing", "no_run_time", cause, advice)

    def _refuse_contradictions(self, columns: Mapping[str, list[Any]]) -> None:
        """Record a fault for each order whose head or pin contradicts its other fields."""
        pins, releases = (
            self._clock.column_hours(columns[each]) for each in ("pinned_start", "release")
        )
        rows = zip(columns["shared_head"], columns["exclusive"], pins, releases, strict=True)
        for row, (head, exclusive, pin, release) in enumerate(rows):
            if head >= exclusive:
                cause = phrase(
                    "`shared_head` ({head:g}) must be less than `exclusive` ({exclusive:g}), of"
                    " which it is the first part",
                    head=head,
                    exclusive=exclusive,
                )
                alone = edit_fix("Let it start alone", str(columns["id"][row]), shared_head=0)
                self._table.fault(row, "shared_head", "fields_disagree", cause, "", [alone])
            # From the present, a pin before hour 0 is just one that the calendar has left behind.
            if pin is not None and pin < max(release, 0) and (release > 0 or not self._knows_now):
                cause = phrase(
                    "`pinned_start` is {hours} before {limit}",
                    hours=rough_hours(max(release, 0) - pin),
                    limit="the order's release" if release > 0 else "the plan begins",
                )
                unpin = edit_fix("Unpin it", str(columns["id"][row]), pinned_start=None)
                self._table.fault(row, "pinned_start", "pin_too_early", cause, "", [unpin])

    def _progress(self, ids: list[Any]) -> dict[int, Report]:
        """Read the rows' progress. Without the present time only quantities count."""
        table, timeline = self._table, self._timeline
        if self._knows_now:
            return reports_in(table, ids, timeline, Reporter.LIST)
        timed = [field for field in PROGRESS_READERS if field not in QUANTITIES]
        if filled := [field for field in timed if table.distinct(field)]:
            reports = reports_in(table.scratch_copy(), ids, timeline, Reporter.LIST)
            fixes = now_fixes(times_in(reports.values()), timeline)
            if not table.is_typed:
                fixes.append(
                    table.settings.ignore(*(table.source.headers[each] for each in filled))
                )
            template = "`{field}` is not used, so orders that have started are planned again"
            cause = phrase(template, field=filled[0])
            table.remarks.warn("progress_not_used", cause, phrase("set `state.now`"), fixes)
        return reports_in(table, ids, timeline, Reporter.LIST, QUANTITIES)

    def _ids(self) -> list[Any]:
        """Read the ids. An order with none is named by its place in the list."""
        table = self._table
        ids = table.texts("id")
        if "id" in table.source.headers:
            table.require("id")
            return ids
        if not table.is_typed:
            table.remarks.note(
                "orders_numbered",
                phrase("no column is recognised as `id`, so orders are numbered from 1"),
            )
        elif "id" in table.cells and None in ids:
            places = {
                row: table.source.place(row, "id") for row, name in enumerate(ids) if name is None
            }
            numbers = {str(place.key): row + 1 for row, place in places.items()}
            table.remarks.warn(
                "order_without_id",
                "this order has no id, so its place in the list is taken",
                "give it one, in quotes",
                [Fix("Keep that number as its id", numbers)],
                at=places[ids.index(None)],
            )
        return [name or str(number) for number, name in enumerate(ids, 1)]

    def _given(self, field: str) -> list[Any]:
        """Read a field's column, and fill its blanks from the lookup table."""
        values = READERS[field](self._table, field, self._calendar)
        if self._join and field in self._join.fields:
            pairs = zip(values, self._join.values(field, self._calendar), strict=True)
            return [other if own is None else own for own, other in pairs]
        return values

    def _doubt_unused(self, rows: list[int]) -> None:
        """Warn of unused columns, here or in the lookup table, that look as if they matter."""
        table, join = self._table, self._join
        fields = {*table.cells, *self._shared.forced, *(join.fields if join else ())}
        unused = {header: [table.by_header[header][row] for row in rows] for header in table.unused}
        doubt_unused_columns(table, unused, fields)
        doubt_filtered_statuses(table, rows)
        if join:
            theirs = {
                header: join.by_order(join.table.by_header[header]) for header in join.table.unused
            }
            doubt_unused_columns(join.table, theirs, fields | {"id"})


def _as_columns(progress: Mapping[int, Report], size: int) -> dict[str, list[Any]]:
    """The reports' values by field, with None in the rows that report nothing."""
    return {
        field: [progress[row].values.get(field) if row in progress else None for row in range(size)]
        for field in PROGRESS_READERS
    }
