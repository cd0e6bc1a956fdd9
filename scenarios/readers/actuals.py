"""Reading what really happened."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from scenarios.readers.order_ids import side_table
from scenarios.scenario import Scenario
from scenarios.tables.layouts import ACTUALS
from scenarios.tables.moments import hours_of
from scenarios.values.text import quoted
from sim.actuals import Actuals


class ReadActuals(NamedTuple):
    times: Actuals
    path: Path
    notes: list[str]
    warnings: list[str]


def read_actuals(path: Path, scenario: Scenario) -> ReadActuals:
    """Orders not yet run may be left out."""
    table, ids = side_table(path, ACTUALS, scenario)
    table.refuse_repeats(ids)
    starts = hours_of(table, "actual_start", scenario.calendar)
    finishes = hours_of(table, "actual_finish", scenario.calendar, closing=True)

    index = {name: at for at, name in enumerate(scenario.problem.orders.ids)}
    times = np.full((len(index), 2), np.nan)
    for row, (name, start, finish) in enumerate(zip(ids, starts, finishes, strict=True)):
        if start is not None and finish is not None and finish < start:
            table.fault(row, "actual_finish", "the order finishes before it starts")
        if name in index:
            times[index[name]] = np.array([start, finish], dtype=np.float64)
        elif name is not None:
            table.fault(row, "id", f"the scenario has no order {quoted(name)}")
    table.check()
    return ReadActuals(
        Actuals(scenario.problem, *times.T), path, table.remarks.notes, table.remarks.warnings
    )
