"""The hard limits that a plan could not keep."""

from collections.abc import Iterator

from reports.record import RunRecord
from reports.words.formats import rough
from reports.words.names import named

_MOST_IN_CONFLICT = 8


def limit_sentences(record: RunRecord) -> Iterator[str]:
    """Say how far a plan of dueline's own is past its hard limits, and which orders conflict."""
    schedule = record.schedule
    found = (
        "No plan was found that keeps"
        if record.plan.method in ("optimize", "robust")
        else "This sequence cannot keep"
    )
    yield f"{found} every hard limit: it is {rough(schedule.overrun)} h past them."
    for conflict in record.conflicts:
        names = named(record, conflict, _MOST_IN_CONFLICT)
        if len(conflict) > 1:
            yield f"{names} are in conflict: one of their limits has to give."
        elif len(schedule.problem.frozen):
            yield f"{names} cannot keep its limit while the frozen orders keep their places."
        else:
            yield f"{names} cannot keep its limit even if it runs first."
    if not record.conflicts and record.plan.method in ("paper", "timing"):
        yield "The method optimize may find one that does."
