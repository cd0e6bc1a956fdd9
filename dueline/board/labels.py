"""What the board calls each field and setting, and on which step its control stands.

Controls and messages both take their words from here, so a message can only name what is there.
"""

from typing import NamedTuple

from scenarios.keys.overrides import parts_of
from scenarios.keys.schema import OrderValues

ORDERS = "/orders"
LINE = "/line"
PLAN = "/plan"
DAY = "/day"
HAND_OUT = "/hand-out"
MORE = "/more"

STEP_NAMES = {
    ORDERS: "Orders",
    LINE: "Line",
    PLAN: "Plan",
    DAY: "Run the day",
    HAND_OUT: "Hand out",
    MORE: "More settings",
}
"""By path."""

FIELDS = {
    "id": "Order id",
    "processing": "Processing time",
    "due": "Due",
    "family": "Family",
    "quantity": "Quantity",
    "unit_time": "Time per unit",
    "rate": "Rate",
    "base_quantity": "Base quantity",
    "time_unit": "Unit of the times",
    "due_time_of_day": "Due time of day",
    "release": "Release",
    "setup": "Setup",
    "earliness_cost": "Cost of being early",
    "tardiness_cost": "Cost of being late",
    "late_fine": "Fine if late",
    "priority": "Priority",
    "confidence": "Promised with confidence",
    "exclusive": "Share that holds the line",
    "due_window": "Free to be early by",
    "finish_by": "Must finish by",
    "pinned_start": "Pinned start",
    "rejection_cost": "Cost of leaving it out",
    "shared_head": "Share run together",
    "waiting_cost": "Cost of waiting",
    "cv": "Variation",
    "flexibility": "Flexibility",
    "actual_start": "Started at",
    "actual_finish": "Finished at",
    "remaining": "Time left",
    "quantity_done": "Quantity made",
    "quantity_left": "Quantity left",
    "paused": "Paused",
    # Of a floor file
    "day": "Day of the row",
    "actual_start_time_of_day": "Time of day of the start",
    "actual_finish_time_of_day": "Time of day of the finish",
    # Of a schedule
    "position": "Place in the sequence",
    "start": "Start",
    "start_at": "Start date",
    "exact_start": "Exact start",
    "not_before": "May start from",
    "exact_not_before": "Exactly when it may start",
    "completion": "Finish",
    "starts_with": "Starts with",
    "waiting": "Waits for",
    # Of a table of changeovers
    "from": "From",
    "to": "To",
    "time": "Changeover time",
    "cost": "Changeover cost",
}

TABLES = {
    "orders.lookup": "The table that fills in the orders",
    "orders": "The order list",
    "actuals": "The floor's file",
    "line.changeovers": "The table of changeover times",
    "line.changeover_costs": "The table of changeover costs",
    "schedule": "The previous plan",
}
"""By the key of each table's options. A longer key comes before one that it begins with."""

TABLE_OPTIONS = {
    "file": "Choose a file",
    "key": "Column that both tables have",
    "sheet": "Sheet",
    "columns": "The menus above the columns",
    "ignore": "Not used",
    "units": "How to read it",
    "unit": "Unit of changeover time",
    "processing_unit": "Unit of processing time",
    "date_order": "Dates",
    "decimal": "Decimal mark",
    "encoding": "Character set",
    "language": "Language of months",
    "hours_per_day": "Hours in a day",
    "repeated": "Rows with one id",
    "hidden_rows": "Hidden rows",
    "quantities": "An order's several quantities",
    "skip_invalid": "Leave out rows with faults",
    "where": "Only rows with",
    "where_not": "Leave out rows with",
    "show": "Columns to hand out",
}


class Control(NamedTuple):
    """Where a setting is changed on the board."""

    label: str
    step: str
    """The path of the step that shows it."""


SETTINGS = {
    "orders.lookup": Control("Times from another table", ORDERS),
    "calendar.start": Control("The plan begins", LINE),
    "calendar.timezone": Control("Time zone", LINE),
    "calendar.shifts": Control("Working hours", LINE),
    "calendar.closures": Control("Booked stops", LINE),
    "calendar.extra": Control("Extra shifts", LINE),
    "calendar.overtime": Control("Overtime on offer", LINE),
    "penalty.goal": Control("The goal", LINE),
    "priorities": Control("What each priority counts", LINE),
    "line.changeover_rate": Control("Cost of an hour of changeover", LINE),
    "defaults.earliness_cost": Control(FIELDS["earliness_cost"], LINE),
    "defaults.tardiness_cost": Control(FIELDS["tardiness_cost"], LINE),
    "defaults.late_fine": Control(FIELDS["late_fine"], LINE),
    "defaults.exclusive": Control(FIELDS["exclusive"], LINE),
    "penalty.tardiness": Control("The cost of being late grows", LINE),
    "line.max_wip": Control("Most orders on the line", LINE),
    "line.processing_factor": Control("Real time for each planned hour", LINE),
    "line.changeovers": Control("Changeovers", LINE),
    "line.changeovers.default": Control("Usual changeover", LINE),
    "line.changeovers.initial": Control("Changeovers", LINE),
    "line.changeovers.matrix": Control("Changeovers", LINE),
    "line.changeover_costs": Control("Changeovers", LINE),
    "line.changeover_costs.default": Control("Usual changeover", LINE),
    "line.changeover_costs.initial": Control("Changeovers", LINE),
    "line.changeover_costs.matrix": Control("Changeovers", LINE),
    "simulation.processing": Control("Processing times vary", LINE),
    "simulation.processing.cv": Control("Typically off by", LINE),
    "simulation.breakdowns": Control("The line breaks down", LINE),
    "simulation.breakdowns.mtbf": Control("Breaks down about every", LINE),
    "simulation.breakdowns.mttr": Control("A repair takes about", LINE),
    "plan.method": Control("Plan", PLAN),
    "state.now": Control("It is now", DAY),
    "state.down_until": Control("The line is down until", DAY),
    "state.family": Control("The line is set up for", DAY),
    "state.family_since": Control("The line is set up for", DAY),
    "state.changeover": Control("Changing over for", DAY),
    "state.record": Control("The floor's record", DAY),
    "state.keep_finished": Control("Keep finished orders for", DAY),
    "state.actuals": Control("The floor's file", DAY),
    "state.previous": Control("The previous plan", DAY),
    "plan.freeze": Control("Keep the sequence for", DAY),
    "plan.change_cost": Control("Cost of moving an order", DAY),
    "penalty.clock": Control("Hours early and late count", MORE),
    "plan.idle": Control("Idle time", MORE),
    "families": Control("Defaults by family", MORE),
    "line.shared_start": Control("Most orders that start together", MORE),
    "simulation.replications": Control("Simulated runs", MORE),
    "simulation.show_replication": Control("Run shown in the report", MORE),
    "simulation.processing.distribution": Control("Shape of the variation", MORE),
    "simulation.processing.ratios": Control("Observed ratios", MORE),
    "simulation.downtime": Control("Stops that are only simulated", MORE),
}
for _field in OrderValues.model_fields:
    SETTINGS.setdefault(f"defaults.{_field}", Control(f"{FIELDS[_field]}, if not given", MORE))
    SETTINGS[f"every_order.{_field}"] = Control(f"{FIELDS[_field]}, for every order", MORE)


def control_of(key: str) -> Control | None:
    """The control for a dotted key. None for an order's field, and for a key that has none."""
    if key in SETTINGS:
        return SETTINGS[key]
    for table in TABLES:
        option, *within = parts_of(key.removeprefix(f"{table}."))
        if key.startswith(f"{table}.") and option in TABLE_OPTIONS:
            label = TABLE_OPTIONS[option]
            if within and within[0] in FIELDS and option in ("columns", "units"):
                label = FIELDS[within[0]] if option == "columns" else unit_label(within[0])
            return Control(label, ORDERS if table == "orders" else MORE)
    holders = [other for other in SETTINGS if key.startswith(f"{other}.")]
    return SETTINGS[max(holders, key=len)] if holders else None


def label_of(key: str) -> str:
    """The board's word for a field or a dotted key. A key without a control stays as it is."""
    control = control_of(key)
    return FIELDS.get(key) or (control.label if control else key)


def unit_label(field: str) -> str:
    return f"Unit of {FIELDS[field].lower()}"
