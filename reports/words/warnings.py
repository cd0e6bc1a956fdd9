"""The messages of a run: those about its input, and where its own answer may mislead."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reports.record import RunRecord
from reports.words.formats import counted
from scheduler.messages import NOWHERE, Fix, Message, of_level, phrase, texts_of, warning


def run_messages(record: RunRecord) -> list[Message]:
    """Every note and warning of a run."""
    messages = list(record.messages)
    if record.own_plan or not record.simulation:  # a plain run's answer includes the stops
        messages += record.stop_warnings
    if simulation := record.simulation:
        reason = simulation.too_few_runs
        messages += too_few_runs(simulation.count, reason, record.enough_runs, record.shows_costs)
    return messages


def run_warnings(record: RunRecord) -> list[Message]:
    return of_level("warning", run_messages(record))


def too_few_runs(
    count: int, reason: str | None, enough: int | None, shows_costs: bool
) -> list[Message]:
    """A warning, if there is a `reason` to distrust the mean. `enough` runs would remove it."""
    if reason is None:
        return []
    subject = "The mean cost is" if shows_costs else "The averages are"
    cause = f"{subject} unsure after {counted(count, 'run')}: {reason}"
    message = warning("too_few_runs", NOWHERE, cause, phrase("raise `simulation.replications`."))
    if enough is None:
        return [message]
    fix = Fix(f"Simulate {enough:,} runs", {"simulation.replications": enough})
    return [replace(message, fixes=(fix,))]


def message_fields(messages: Sequence[Message]) -> dict[str, Any]:
    """The fields that a summary has for its messages: as texts, and as data."""
    return {
        "warnings": texts_of("warning", messages),
        "notes": texts_of("note", messages),
        "messages": [message.as_data() for message in messages],
    }
