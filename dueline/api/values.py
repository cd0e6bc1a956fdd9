"""The values that the public functions pass along. Users get them; they do not construct them."""

import io
from collections.abc import Mapping
from copy import deepcopy
from typing import Any, overload

import numpy as np
import pandas as pd

from reports.data import frames
from reports.data.carried import carried_columns
from reports.data.summary import run_summary
from reports.record import RunRecord
from reports.studies.record import StudyRecord
from scenarios import scenario as reading
from scenarios.readers.written import MODEL_FIELDS
from scenarios.state.record_file import record_text
from scheduler.messages import texts_of


class Scenario:
    """Orders, a line, and how to plan and simulate them. It has been read and checked."""

    def __init__(self, read: reading.Scenario) -> None:
        self._read = read

    @property
    def name(self) -> str:
        return self._read.name

    @property
    def notes(self) -> list[str]:
        """How the input was read."""
        return texts_of("note", self._read.untried_messages)

    @property
    def warnings(self) -> list[str]:
        """Where the answer may be wrong or misleading, each with the setting that settles it."""
        return texts_of("warning", self._read.untried_messages)

    @property
    def messages(self) -> list[dict[str, Any]]:
        """The notes and warnings as data. Each fix's `set` can be given to `with_overrides`."""
        return [message.as_data() for message in self._read.messages]

    @property
    def orders(self) -> pd.DataFrame:
        """The orders as they were understood, in file order and in hours.

        `late_fine` and `tardiness_cost` have been multiplied by what the `priority` counts.
        """
        orders, carried = self._read.problem.orders, self._read.carried
        plural = {"id": "ids", "family": "families"}
        fields = {name: getattr(orders, plural.get(name, name)) for name in MODEL_FIELDS}
        fields["priority"] = self._read.priorities
        # A user's column such as "Priority" keeps its header, unless it is the field's very name.
        beside = fields.keys() - ({"late_fine", "priority", "confidence"} - carried.keys())
        return pd.DataFrame(fields | carried_columns(carried, np.arange(len(orders)), beside))

    @property
    def record(self) -> pd.DataFrame:
        """The floor's record, with a row for each report, as in record.csv."""
        text = record_text(self._read.history.rows)
        return pd.read_csv(
            io.StringIO(text),
            dtype={"id": str, "family": str},
            keep_default_na=False,
            na_values=[""],
        )

    def with_overrides(self, overrides: Mapping[str, Any]) -> "Scenario":
        """A copy with dotted keys set, such as `{"plan.method": "paper"}`."""
        return Scenario(self._read.overridden(overrides))

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {len(self._read.problem.orders)} orders>"


class Plan:
    """A sequence with start times, what it should cost, and how good that is."""

    def __init__(self, read: reading.Scenario, record: RunRecord) -> None:
        self._read, self._record = read, record

    @property
    def penalty(self) -> float:
        return self._record.schedule.penalty

    @property
    def lower_bound(self) -> float | None:
        """No plan costs less. None if the method gives no bound."""
        return self._record.plan.lower_bound

    @property
    def optimal(self) -> bool:
        """True only if proven."""
        return self._record.plan.optimal

    @property
    def schedule(self) -> pd.DataFrame:
        """A row for each order, in sequence, as in schedule.csv."""
        return pd.DataFrame(frames.schedule_table(self._record))

    @property
    def violations(self) -> pd.DataFrame:
        """The hard limits that it overruns; from `validate`, any rule that it breaks."""
        rows = [violation.as_data() for violation in self._record.violations]
        return pd.DataFrame(rows, columns=["order", "rule", "message", "hours"])

    @property
    def summary(self) -> dict[str, Any]:
        """As in summary.json."""
        return run_summary(self._record)

    def __repr__(self) -> str:
        return f"<Plan {self._record.name!r}: {self._record.plan.method}, penalty {self.penalty:g}>"


class Result:
    """A plan and what happened when it was simulated. The frames are those of the CSV files."""

    def __init__(self, plan: Plan, record: RunRecord) -> None:
        self._plan, self._record = plan, record

    @property
    def plan(self) -> Plan:
        return self._plan

    @property
    def penalty(self) -> float:
        """The mean over the replications."""
        return self._record.simulated.penalty.mean

    @property
    def orders(self) -> pd.DataFrame:
        return pd.DataFrame(frames.order_columns(self._record))

    @property
    def replications(self) -> pd.DataFrame:
        return pd.DataFrame(frames.replication_columns(self._record))

    @property
    def events(self) -> pd.DataFrame:
        return pd.DataFrame(frames.event_columns(self._record))

    @property
    def wip(self) -> pd.DataFrame:
        return pd.DataFrame(frames.wip_columns(self._record))

    @property
    def summary(self) -> dict[str, Any]:
        """As in summary.json."""
        return run_summary(self._record)

    def __repr__(self) -> str:
        penalties = f"planned {self.plan.penalty:g}, simulated {self.penalty:g}"
        return f"<Result {self._record.name!r}: {penalties}>"


class Study:
    """The outcome of `compare`, `sweep`, `quote` or `experiment`."""

    def __init__(self, record: StudyRecord) -> None:
        self._record = record

    @property
    def table(self) -> pd.DataFrame:
        """As in the study's CSV file."""
        return self._record.frames[self._record.kind].copy()

    @property
    def summary(self) -> dict[str, Any]:
        """As in summary.json."""
        return deepcopy(self._record.summary)

    def __repr__(self) -> str:
        return f"<Study {self._record.kind}: {self._record.title!r}>"


def scenario_of(value: Scenario | Plan) -> reading.Scenario:
    """What a public value wraps, for the public functions to work on."""
    return value._read


@overload
def record_of(value: Plan | Result) -> RunRecord: ...
@overload
def record_of(value: Study) -> StudyRecord: ...
def record_of(value: Plan | Result | Study) -> RunRecord | StudyRecord:
    return value._record
