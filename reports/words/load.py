"""Whether more work is due than the line has hours for."""

from datetime import date

import numpy as np

from reports.data.load import daily_load
from reports.record import RunRecord
from reports.words.formats import rough

_NOTICED = 0.005


def overload_sentence(record: RunRecord) -> str:
    """Say by which day the work that is due is furthest ahead of the open hours, if by any."""
    load = daily_load(record)
    due, open_hours = np.cumsum(load.due), np.cumsum(load.open)
    row = int(np.argmax(due - open_hours))
    if due[row] - open_hours[row] < _NOTICED:
        each = "day" if load.days.max() == 1 else "day or stretch of days"
        return f"By the end of each {each}, the open hours cover the work that is due."
    first, more = load.day[row], int(load.days[row]) - 1
    if isinstance(first, date):
        day = f"{date.fromordinal(first.toordinal() + more):%a %d %b %Y}"
    else:
        day = f"day {first + more:,}"
    return (
        f"The overload is greatest by the end of {day}: {rough(due[row])} h are due, and the line"
        f" is open for {rough(open_hours[row])} h."
    )
