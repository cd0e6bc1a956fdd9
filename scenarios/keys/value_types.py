"""The kinds of value in a scenario: how each is read, and how it is described to editors."""

import codecs
import re
from collections.abc import Callable
from datetime import date, datetime
from typing import Annotated, Any
from zoneinfo import available_timezones

from pydantic import BeforeValidator, PlainValidator, WithJsonSchema

from scenarios.limits import LARGEST_CV, LEAST_CONFIDENCE, MOST_CONFIDENCE
from scenarios.values.dates import looks_like_date, parse_date
from scenarios.values.durations import parse_hours
from scenarios.values.invalid import InvalidValue
from scenarios.values.languages import is_language
from scenarios.values.numbers import decimal_mark_in, parse_fraction, parse_number
from scenarios.values.text import closest, did_you_mean, parse_text, readable
from scenarios.values.units import PER_HOUR, parse_unit
from scheduler.messages import phrase, quoted


def yaml_decimal(value: Any) -> str | None:
    """The decimal mark of a typed value: a point, or a comma that cannot separate thousands."""
    return decimal_mark_in(value) if isinstance(value, str) and "," in value else "."


def within(
    parse: Callable[..., float], low: float, high: float = float("inf"), *, above: bool = False
) -> Callable[..., float]:
    """A parser that also checks a range. With `above`, `low` itself is outside it."""

    def checked(value: Any, *how: Any) -> float:
        number = parse(value, *(how or [yaml_decimal(value)]))
        if number < low or (above and number == low):
            cause = f"{quoted(value)} must be {'above' if above else 'at least'} {low:g}"
            raise InvalidValue("too_small", cause)
        if number > high:
            cause = f"{quoted(value)} must be at most {high:,.10g}"
            if parse is parse_fraction and number <= 100 and "%" not in str(value):
                percent = f"{number:g}%"
                raise InvalidValue(
                    "too_large", cause, f"for a percentage write {percent}", [percent]
                )
            raise InvalidValue("too_large", cause)
        return number

    return checked


read_cost = within(parse_number, 0)
read_signed = within(parse_number, -float("inf"))
read_exclusive = within(parse_fraction, 0, 1, above=True)
read_share = within(parse_fraction, 0, 1)
read_cv = within(parse_fraction, 0, LARGEST_CV)
read_confidence = within(parse_fraction, LEAST_CONFIDENCE, MOST_CONFIDENCE)
read_time = within(parse_hours, -float("inf"))


def read_fine(value: Any, *how: Any) -> float:
    """Read a fine. One below 0 was probably written as money that is lost."""
    fine = read_signed(value, *how)
    if fine < 0:
        raise negative_fine(fine)
    return fine


def negative_fine(fine: float) -> InvalidValue:
    cause = f"a fine of {readable(fine)} would reward being late"
    meant = [int(-fine) if fine.is_integer() else -fine, 0]
    return InvalidValue("too_small", cause, "write it without its minus sign", meant)


def whole(low: int, high: float = float("inf")) -> BeforeValidator:
    """Make a validator for a whole number from `low` to `high`."""

    def read(value: Any) -> int:
        exact = isinstance(value, str | int) and re.fullmatch(r"\d{1,40}", str(value))
        if exact and low <= int(value) <= high:
            return int(value)  # a seed may be too long for a float
        number = within(parse_number, low, high)(value)
        if not number.is_integer():
            raise InvalidValue("not_whole", f"{quoted(value)} must be a whole number")
        return int(number)

    return BeforeValidator(read)


def parse_moment(value: Any) -> date | float:
    """A point in time: a date, or hours from the start."""
    return parse_date(value) if looks_like_date(value) else read_time(value)


def _day(value: Any) -> date:
    day = parse_date(value)
    if isinstance(day, datetime):
        cause = f"{quoted(value)} has a time of day"
        advice = phrase("for part of a day use `calendar.closures`")
        raise InvalidValue("not_a_day", cause, advice, [str(day.date())])
    return day


def _zone(value: Any) -> str:
    name, known = parse_text(value), available_timezones()
    if name not in known:
        cause = f"{quoted(name)} is not a time zone"
        advice = did_you_mean(name, known) or "use a name like Europe/Lisbon"
        raise InvalidValue("unknown_choice", cause, advice, closest(name, known))
    return name


def _encoding(value: Any) -> str:
    try:
        name = codecs.lookup(parse_text(value)).name
        b"a".decode(name, errors="ignore")  # some codecs, such as zlib, are not for text
    except (LookupError, UnicodeError):
        cause = f"{quoted(value)} is not an encoding like utf-8 or cp1252"
        raise InvalidValue("unknown_choice", cause, meant=[None]) from None
    return name


def _unit_name(value: Any) -> str:
    unit = parse_unit(name := parse_text(value))
    if unit is None or unit.time == "other":
        cause = f"{quoted(name)} is not a unit like hours, min, min/100 pcs or pcs/h"
        raise InvalidValue("unknown_choice", cause, meant=closest(name, [*PER_HOUR, "days"]))
    return name


def _language(value: Any) -> str:
    if not is_language(code := parse_text(value).replace("-", "_")):
        cause = f"{quoted(value)} is not a language code like de or pl"
        raise InvalidValue("unknown_choice", cause, meant=[None])
    return code


def _json(*types: str) -> WithJsonSchema:
    return WithJsonSchema({"type": list(types) if len(types) > 1 else types[0]})


_NUMERIC = _json("number", "string")

Text = Annotated[str, BeforeValidator(parse_text), _json("string", "number", "boolean")]
Cell = Annotated[Any, _json("string", "number", "boolean", "null")]
"""An order's value, which is read later, together with the rest of its column."""

Cost = Annotated[float, BeforeValidator(read_cost), _NUMERIC]
Fine = Annotated[float, BeforeValidator(read_fine), _NUMERIC]
Exclusive = Annotated[float, BeforeValidator(read_exclusive), _NUMERIC]
Share = Annotated[float, BeforeValidator(read_share), _NUMERIC]
Confidence = Annotated[float, BeforeValidator(read_confidence), _NUMERIC]
Pace = Annotated[float, BeforeValidator(within(parse_fraction, 0.01, 100)), _NUMERIC]
Cv = Annotated[float, BeforeValidator(read_cv), _NUMERIC]
Positive = Annotated[float, BeforeValidator(within(parse_number, 0, above=True)), _NUMERIC]
Shape = Annotated[float, BeforeValidator(within(parse_number, 0.2, 50)), _NUMERIC]
Hours = Annotated[float, BeforeValidator(within(parse_hours, 0)), _NUMERIC]
PositiveHours = Annotated[float, BeforeValidator(within(parse_hours, 0, above=True)), _NUMERIC]
HoursPerDay = Annotated[float, BeforeValidator(within(parse_hours, 0, 24, above=True)), _NUMERIC]
Seed = Annotated[int, whole(0)]

Date = Annotated[date, PlainValidator(parse_date), _json("string")]
Day = Annotated[date, PlainValidator(_day), _json("string")]
Moment = Annotated[date | float, PlainValidator(parse_moment), _NUMERIC]
Zone = Annotated[str, BeforeValidator(_zone)]
UnitName = Annotated[str, BeforeValidator(_unit_name)]
Language = Annotated[str, BeforeValidator(_language)]
Encoding = Annotated[str, BeforeValidator(_encoding)]

AnyCase = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)


def _as_list(value: Any) -> Any:
    if value is None:
        return []
    return value if isinstance(value, list | tuple) else [value]


OneOrMany = BeforeValidator(_as_list)
