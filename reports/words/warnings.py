"""Where an answer may be wrong or misleading. Each warning names what settles it."""

from reports.record import RunRecord
from reports.words.formats import counted
from reports.words.progress import contradictions


def run_warnings(record: RunRecord) -> list[str]:
    warnings = list(record.warnings)
    if record.own_plan or not record.simulation:  # a plain run's answer includes the stops
        warnings += record.unseen_stops
    if actuals := record.shown_actuals:
        warnings += contradictions(record, actuals)
    if record.simulation:
        warnings += too_few_runs(record.simulation.count, record.simulation.too_few_runs)
    return warnings


def too_few_runs(count: int, reason: str | None) -> list[str]:
    if reason is None:
        return []
    return [
        f"The mean cost is unsure after {counted(count, 'run')}: {reason}."
        " Raise simulation.replications."
    ]
