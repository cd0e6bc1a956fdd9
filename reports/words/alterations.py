"""What has changed in the orders since the previous plan, and what that does to lateness."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from reports.record import RunRecord
from reports.words.formats import MISSING, counted, duration, listed, rough
from reports.words.labels import MOST_NAMED
from reports.words.names import named
from reports.words.tables import Column, DisplayTable
from scheduler.changes.kept import changes_in
from scheduler.changes.lateness import Alteration, Part

_MOMENTS = ("due", "release", "finish_by", "pinned_start")
_LENGTHS = ("processing", "setup", "due_window")
_CAUSES = {
    "floor": "progress on the floor and any change to the line",
    "other_orders": "other orders' changes",
    "replanning": "the new sequence",
}


def value_text(field: str, value: Any) -> str:
    """One side of an alteration, as people read it."""
    if value is None or (field == "release" and value == 0):
        return MISSING
    if field in _MOMENTS and isinstance(value, str):
        if ":" in value:
            return f"{datetime.fromisoformat(value):%d %b %H:%M}"
        return f"{date.fromisoformat(value):%d %b}"
    if field in _MOMENTS:
        return f"hour {rough(value)}"
    if field in _LENGTHS and value:
        return duration(value)
    return value if isinstance(value, str) else rough(value)


def alterations_sentence(record: RunRecord) -> str | None:
    """The first few orders that have been altered, with their old and new values."""
    if not (record.earlier_orders and (alterations := record.earlier_orders.alterations)):
        return None

    def told(each: Alteration) -> str:
        before, after = (
            value_text(each.field, value).replace(MISSING, "none") for value in each[2:]
        )
        return f"{each.id}'s {each.field.replace('_', ' ')} from {before} to {after}"

    orders = counted(len({each.id for each in alterations}), "order")
    first = listed(list(map(told, alterations[:MOST_NAMED])), len(alterations))
    return f"Altered since the previous plan, in {orders}: {first}."


def lateness_sentence(record: RunRecord) -> str | None:
    """What accounts for a rise in lateness, if there is one."""
    lateness = record.lateness
    if lateness is None or lateness.after - lateness.before < 1 / 60:
        return None
    rises = [part for part in lateness.parts if part.hours > 0]
    causes = [f"{rough(part.hours)} h from {_cause(record, part)}" for part in rises[:MOST_NAMED]]
    if more := len(rises) - len(causes):
        causes.append(counted(more, "smaller cause"))
    saved = -sum(part.hours for part in lateness.parts if part.hours < 0)
    less = f", less {rough(saved)} h that other changes save" if saved else ""
    unit = "hours" if record.schedule.problem.elapsed else "working hours"
    return (
        f"Lateness rises from {rough(lateness.before)} to {rough(lateness.after)} {unit} in"
        f" all: {listed(causes)}{less}."
    )


def _cause(record: RunRecord, part: Part) -> str:
    if (
        part.cause == "replanning"
        and record.kept is not None
        and record.kept.ids == record.schedule.ids
    ):
        return "holding orders until their planned starts"
    if part.order is None:
        return _CAUSES[part.cause]
    name = named(record, [part.order])
    return f"the new order {name}" if part.cause == "added" else f"the change to {name}"


def alterations_table(
    record: RunRecord, most: int, labels: Mapping[str, str] | None = None
) -> DisplayTable:
    """The first `most` orders that are new, gone or altered, and the lateness that each adds.

    `labels` has a front end's own word for each field.
    """
    assert record.earlier_orders and record.lateness
    ids, (added, _, dropped) = record.schedule.problem.orders.ids, changes_in(record.schedule)
    hours = {
        ids[part.order]: part.hours for part in record.lateness.parts if part.order is not None
    }
    rows = [
        (
            name,
            (labels or {}).get(field, field.replace("_", " ")),
            value_text(field, before),
            value_text(field, after),
        )
        for name, field, before, after in record.earlier_orders.alterations
    ]
    rows += [(record.schedule.ids[at], "new", "", "") for at in added]
    rows += [(name, "gone", "", "") for name in dropped]
    rows = sorted(rows, key=lambda row: -hours.get(row[0], 0.0))[:most]
    adds = [hours.pop(row[0], 0.0) for row in rows]  # an order's hours stand in its first row
    titles = ("Order", "Change", "Before", "After")
    columns = [Column(title, [row[at] for row in rows]) for at, title in enumerate(titles)]
    texts = [f"{'+' if each > 0 else '−'}{rough(abs(each))}" if each else "" for each in adds]
    return [*columns, Column("Lateness, h", texts, adds)]
