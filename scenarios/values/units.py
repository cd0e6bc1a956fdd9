"""Units as headers and cells give them: `min`, `min/100 pcs`, `units/h`."""

import re
from typing import NamedTuple

from scenarios.values.invalid import InvalidValue
from scenarios.values.languages import time_unit
from scenarios.values.text import plain, readable
from scenarios.values.words import word_list

PER_HOUR = {"hours": 1, "minutes": 60, "seconds": 3600}

_TOKEN = re.compile(r"\d{1,3}(?:[., ]\d{3})+|\d+|[^\W\d_]+|[/$€£¥]")


class Unit(NamedTuple):
    """A unit of time, which may be for some pieces (`min/100 pcs`) or a rate (`pcs/h`)."""

    time: str = "hours"
    """Hours, minutes, seconds or days; or `other`, which has no fixed number of working hours."""
    pieces: float = 0.0
    """The time is for so many pieces, or so many come in that time. 0 for a plain time."""
    is_rate: bool = False
    counted: str = ""
    """What the pieces are called."""

    def hours(self, amount: float, hours_per_day: float | None = None) -> float:
        """Convert an amount in this unit to hours: those of one piece, if it counts pieces."""
        if self.is_rate:
            if amount <= 0:
                raise InvalidValue("out_of_range", f"a rate of {readable(amount)} must be above 0")
            amount = 1 / amount
        return in_hours(amount, self.time, hours_per_day) / (self.pieces or 1)


class NeedsDayLength(InvalidValue):
    """A time in days, with nothing to say how many working hours a day has."""

    def __init__(self, cause: str) -> None:
        super().__init__("day_length_unknown", cause, "give hours")


def in_hours(amount: float, unit: str, hours_per_day: float | None) -> float:
    """Convert an amount of time to hours. Days need `hours_per_day`."""
    if unit in PER_HOUR:
        return amount / PER_HOUR[unit]
    if unit != "days":
        raise InvalidValue(
            "unit_not_fixed", "weeks, months and shifts have no fixed number of working hours"
        )
    if hours_per_day is None:
        raise NeedsDayLength("days have no fixed number of working hours")
    return amount * hours_per_day


def tokens_in(text: str) -> list[str]:
    """Words, numbers, currency signs, and `/` for every way of saying per."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]).replace("每", "/")
    return ["/" if token in word_list("per") else token for token in _TOKEN.findall(plain(spaced))]


def parse_unit(text: str, common: bool = False) -> Unit | None:
    """Read a text that is wholly a unit, or return None. `common` asks fewer languages."""
    tokens = tokens_in(text)
    if len(tokens) == 1:
        if re.fullmatch("[a-z]p[hm]", tokens[0]):  # as in bph, for bottles an hour
            return Unit("hours" if tokens[0][2] == "h" else "minutes", 1, is_rate=True)
        return Unit(time) if (time := time_unit(tokens[0], common)) else None
    if tokens.count("/") != 1 or word_list("money") & set(tokens):
        return None
    at = tokens.index("/")
    (above, upper), (below, lower) = _amount_of(tokens[:at]), _amount_of(tokens[at + 1 :])
    if not above or not below:
        return None
    upper_time, lower_time = (
        None if word in word_list("pieces") else time_unit(word, common) for word in (upper, lower)
    )
    if upper == "m" and lower_time:  # metres
        upper_time = None
    if upper_time and (not lower_time or lower == "m"):
        if lower in word_list("whole_orders"):
            return Unit(upper_time)
        return Unit(upper_time, below / above, counted=lower)
    if lower_time and not upper_time and (above != 1 or below == 1 or upper):
        return Unit(lower_time, above / below, is_rate=True, counted=upper)
    return None


def _amount_of(tokens: list[str]) -> tuple[float, str]:
    """`100 pcs` as 100 and pcs. The amount is 0 if there is more to it than that."""
    numbers = [token for token in tokens if token[0].isdecimal()]
    words = [token for token in tokens if not token[0].isdecimal()]
    if len(numbers) > 1 or len(words) > 1:
        return 0.0, ""
    return float(re.sub(r"\D", "", numbers[0])) if numbers else 1.0, "".join(words)
