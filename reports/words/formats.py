"""Numbers, times and lists as people read them."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from reports.record import DateConverter
from scheduler.arrays import Floats
from sim.replications.statistics import Estimate

MISSING = "–"

_NOTHING = 1e-8


def _trimmed(value: float, decimals: int) -> str:
    """Format a number with at most `decimals` decimals, and no trailing zeros."""
    if math.isnan(value):
        return MISSING
    if abs(value) >= 1e15:
        return f"{value:.3g}"
    text = f"{value:z,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def _amount(value: float, decimals: int) -> str:
    """Like `_trimmed`, but a small amount keeps two digits, so that only zero reads as 0."""
    if _NOTHING < abs(value) < 10.0 ** (1 - decimals) and decimals:
        decimals = 1 - math.floor(math.log10(abs(value)))
    return _trimmed(value, decimals)


def exact(value: float) -> str:
    """Format an amount that is known exactly, with up to four decimals: `165.1736`."""
    if abs(value) < 1000:
        return _amount(value, 4)
    return _amount(value, 2 if abs(value) < 100_000 else 0)


def rough(value: float) -> str:
    """Format an estimate, or an amount in a column, with up to two decimals: `56.83`."""
    if abs(value) < 100:
        return _amount(value, 2)
    return _amount(value, 1 if abs(value) < 1000 else 0)


def tenths(value: float) -> str:
    """Format a mean count, or a number of days, with up to one decimal: `3.2`."""
    return _amount(value, 1 if abs(value) < 1000 else 0)


def compact(value: float) -> str:
    """Format a number where room is short: `250`, `12.5k` or `1.5M`."""
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{value:z.4g}"


def percent(share: float) -> str:
    """Format a share as a whole percentage, without rounding it to 0% or 100%."""
    if 0 < share <= 0.005:
        return "<1%"
    if 0.995 <= share < 1:
        return ">99%"
    return f"{share:.0%}"


def promised_share(confidence: float) -> str:
    """Format a confidence as it was given, such as `99.5%`."""
    return f"{rough(100 * confidence)}%"


def percent_at_most(share: float) -> str:
    """Format a share as a percentage that is rounded up, so that a guarantee stays true."""
    decimals = 2 if share < 0.01 else 1 if share < 1 else 0
    return _trimmed(math.ceil(share * 10 ** (decimals + 2)) / 10**decimals, decimals) + "%"


def interval(estimate: Estimate) -> str:
    """Format a confidence interval as `51 to 66`, to two digits of its width."""
    _, low, high = estimate
    if low is None or high is None or not high - low > _NOTHING:
        return MISSING
    decimals = max(1 - math.floor(math.log10(high - low)), 0)
    return f"{_trimmed(low, decimals)} to {_trimmed(high, decimals)}"


def times(
    hours: Floats | Sequence[float], calendar: DateConverter | None, closing: bool = False
) -> list[str]:
    """Format moments as dates if there is a calendar, else as hours. For `closing`, see `dates`."""
    if calendar is None:
        return [_trimmed(value, 2) for value in hours]
    return date_texts(dates(hours, calendar, closing), calendar)


def date_texts(moments: Sequence[datetime | None], calendar: DateConverter) -> list[str]:
    """Format dates to the minute. The year is shown only if it is not the calendar's first."""
    year = calendar.first_day.year
    return [
        f"{when:%d %b{'' if when.year == year else ' %Y'} %H:%M}" if when else MISSING
        for when in map(nearest_minute, moments)
    ]


def duration(hours: float) -> str:
    """Format a length of time: `45 min`, `2 h` or `1 h 30 min`."""
    whole, minutes = divmod(round(60 * hours), 60)
    parts = []
    if whole > 0:
        parts.append(f"{whole:,} h")
    if minutes > 0:
        parts.append(f"{minutes} min")
    return " ".join(parts) or f"{3600 * hours:.2g} s"


def days_or_hours(hours: float) -> str:
    """Format a length of time on the wall clock: `5 h 30 min`, or `3.2 days`."""
    if hours < 24:
        return duration(hours)
    days = tenths(hours / 24)
    return f"{days} day{'' if days == '1' else 's'}"


def nearest_minute(when: datetime | None) -> datetime | None:
    if when is None:
        return None
    return (when + timedelta(seconds=30)).replace(second=0, microsecond=0, fold=when.fold)


def dates(
    hours: Floats | Sequence[float], calendar: DateConverter, closing: bool = False
) -> list[datetime | None]:
    """Convert working hours to dates, and NaN to None.

    An hour between two shifts is the first one's end if `closing`, else the second one's start.
    """
    found = calendar.dates(np.nan_to_num(hours), closing)
    return [None if math.isnan(value) else when for value, when in zip(hours, found, strict=True)]


def iso(when: datetime | None) -> str | None:
    """Format a date in ISO 8601, to the nearest second."""
    if when is None:
        return None
    if when.microsecond >= 500_000:  # adding forgets which of a repeated hour this was
        when = (when + timedelta(seconds=1)).replace(fold=when.fold)
    return when.isoformat(timespec="seconds")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], total: int | None = None) -> str:
    """Join names as `A, B and C`, or as `A, B and 4 more` if `total` says that there are more."""
    more = (total or 0) - len(names)
    *first, last = [*names, f"{more:,} more"] if more > 0 else names
    return f"{', '.join(first)} and {last}" if first else last
