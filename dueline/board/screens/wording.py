"""dueline's messages name a scenario's keys. On the board they name its menus."""

import re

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
    "exclusive": "Share that holds the line",
    "due_window": "Free to be early by",
    "finish_by": "Must finish by",
    "pinned_start": "Pinned start",
    "rejection_cost": "Cost of leaving it out",
    "shared_head": "Shared head",
    "waiting_cost": "Cost of waiting",
    "cv": "Variation",
    "flexibility": "Flexibility",
    "actual_start": "Started at",
    "actual_finish": "Finished at",
    "remaining": "Time left",
}

OPTIONS = {
    "sheet": "Sheet",
    "date_order": "Dates",
    "decimal": "Decimal mark",
    "encoding": "Character set",
    "language": "Language of months",
    "hours_per_day": "Hours in a day",
    "repeated": "Rows with one id",
    "hidden_rows": "Hidden rows",
    "skip_invalid": "Leave out rows with faults",
    "where": "Only rows with",
    "where_not": "Leave out rows with",
    "lookup": "Times from another sheet",
    "processing_unit": "Unit of processing time",
}

_REWORDINGS = [
    (r"scenario\.yaml(, line \d+)?(, (?P<key>[^:]*))?: ", lambda found: _subject(found["key"])),
    (r"tables/\d+-", ""),
    (r"list it in (orders|actuals)\.ignore", "mark it “Not used”"),
    (
        r"(take|Name) it with \w+\.columns\.(\w+)",
        lambda found: (
            f"{'c' if found[1] == 'take' else 'C'}hoose {_field(found[2])} above its column"
        ),
    ),
    (r", as in orders\.columns\.id: \[Order, Item\]", " by choosing “Order id” above each"),
    (r"\w+\.columns\.(\w+)", lambda found: f"{_field(found[1])} above a column"),
    (r"\w+\.units\.(\w+)", lambda found: f"“Unit of {FIELDS.get(found[1], found[1]).lower()}”"),
    (
        r"(?:orders|actuals)\.(\w+)",
        lambda found: f"“{OPTIONS[found[1]]}”" if found[1] in OPTIONS else found[0],
    ),
    (r"state\.now", "“It is now”"),
    (r"give state\.actuals", "mark them as started, or drop the floor's file"),
    (
        r"set line\.processing_factor: ([\d.]+)",
        r"set “Real time for each planned hour” to \1 under Line",
    ),
]


def in_board_words(message: str) -> str:
    for pattern, replacement in _REWORDINGS:
        message = re.sub(pattern, replacement, message)  # type: ignore[call-overload]
    return message[:1].upper() + message[1:] if message.partition(" ")[0].isalpha() else message


def _field(name: str) -> str:
    return f"“{FIELDS.get(name, name)}”"


def _subject(key: str | None) -> str:
    """The order and field that a key is about, if any."""
    if found := re.fullmatch(r"edits\.(?:change\.(.*)|add\.\d+)\.(\w+)", key or ""):
        return f"{', '.join(filter(None, [found[1], FIELDS.get(found[2], found[2])]))}: "
    return ""
