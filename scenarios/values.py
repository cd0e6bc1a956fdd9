"""Numbers, fractions, durations and names as people write them. Faults are ValueErrors."""

import re
from datetime import time, timedelta
from numbers import Real
from typing import Any

from scenarios.limits import LARGEST_HOURS, LARGEST_NUMBER, LONGEST_TEXT

PER_HOUR = {"hours": 1, "minutes": 60, "seconds": 3600}
UNIT_WORDS = {
    word: unit
    for unit, words in {
        "hours": "h hr hrs hs hour hours hora horas",
        "minutes": "m min mins minute minutes minuto minutos",
        "seconds": "s sec secs seg second seconds segundo segundos",
    }.items()
    for word in words.split()
}

_SPACES = " \u00a0\u202f\u2009"
_DIGITS = re.compile(rf"[\d.,](?:[\d.,]|[{_SPACES}'’_](?=\d))*")
_PLAIN = re.compile(r"-?\d+\.\d+")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}{_SPACES}'’_]\d{{3}})+)(?:[{mark}]\d*)?(?:e[+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_CURRENCY = re.compile(r"R\$|US\$|B/\.|S/\.?|[$€£₡]|\b(?:USD|EUR|BRL|MXN)\b")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_AMOUNT_AND_UNIT = re.compile(rf"({_DIGITS.pattern})\s*([a-z]*)\.?\s*")
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_QUOTED_LENGTH = 60


class UnsettledDecimal(ValueError):
    """A number like 1,234, with nothing to say which mark is the decimal one."""


def quoted(value: Any) -> str:
    """A value for an error message. It never expands a nested one."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value)
    return f'"{text[:_QUOTED_LENGTH]}{"…" if len(text) > _QUOTED_LENGTH else ""}"'


def decimal_mark_in(text: str) -> str | None:
    """The decimal mark that a number gives away, if it does."""
    found = None if ":" in text else _DIGITS.search(text)
    marks = re.findall("[.,]", found[0]) if found else []
    if not found or not marks or _EITHER_WAY.fullmatch(found[0]):
        return None
    if marks.count(marks[-1]) > 1:  # it separates thousands
        return "," if marks[-1] == "." else "."
    return marks[-1]


def parse_number(value: Any, decimal: str | None = ".") -> float:
    """`decimal` is the mark, or None to go by what the number itself shows."""
    if isinstance(value, str) and len(value) <= LONGEST_TEXT:
        number = _number_in(value, decimal)
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = float(str(value))  # a huge whole number becomes infinity, not an OverflowError
    else:
        raise ValueError(f"{quoted(value)} is not a number")
    if number != number:
        raise ValueError(f"{quoted(value)} is not a number")
    if abs(number) > LARGEST_NUMBER:
        raise ValueError(f"{quoted(value)} is over the limit of {LARGEST_NUMBER:g}")
    return number


def _number_in(text: str, decimal: str | None) -> float:
    if text.isdecimal() or (decimal == "." and _PLAIN.fullmatch(text)):
        return float(text)
    sign, digits = _split_sign(_CURRENCY.sub("", text).lower())
    if decimal is None and _EITHER_WAY.fullmatch(digits):
        whole, fraction = digits[:-4], digits[-3:]
        raise UnsettledDecimal(f"{quoted(text)} could be {whole}{fraction} or {whole}.{fraction}")
    mark = decimal or decimal_mark_in(digits) or "."
    if not _GROUPED[mark].fullmatch(digits) or not re.match(r"[.,]?\d", digits):
        other_way = _GROUPED["," if mark == "." else "."].fullmatch(digits) and digits.strip(".,e")
        reason = f' with "{mark}" as the decimal mark' if other_way else ""
        raise ValueError(f"{quoted(text)} is not a number{reason}")
    return sign * float(re.sub(rf"[^\de+\-{mark}]", "", digits).replace(",", "."))


def _split_sign(text: str) -> tuple[int, str]:
    text = text.strip()
    if text[:1] in ("-", "−", "+"):
        return (1 if text[0] == "+" else -1), text[1:].lstrip()
    return 1, text


def parse_fraction(value: Any, decimal: str | None = ".") -> float:
    """`0.8` or `80 %`. No fraction runs into thousands, so either mark is the decimal one."""
    if not isinstance(value, str):
        return parse_number(value)
    mark = "," if "," in value else "."
    if value.rstrip().endswith("%"):
        return parse_number(value.rstrip()[:-1], mark) / 100
    return parse_number(value, mark)


def parse_hours(value: Any, decimal: str | None = ".", unit: str = "hours") -> float:
    """`1.5`, `1:30`, `90 min`, `1h30` or a time cell. `unit` is that of a bare number."""
    if isinstance(value, time):
        value = timedelta(
            0, 3600 * value.hour + 60 * value.minute + value.second, value.microsecond
        )
    if isinstance(value, timedelta):
        hours = value / timedelta(hours=1)
    elif (
        isinstance(value, str)
        and len(value) <= LONGEST_TEXT
        and re.search(r"[:a-df-z]", value, re.I)
    ):
        sign, text = _split_sign(value)
        hours = sign * _spelled_hours(text, decimal, unit)
    else:
        hours = parse_number(value, decimal) / PER_HOUR[unit]
    if abs(hours) > LARGEST_HOURS:
        raise ValueError(f"{quoted(value)} is over the limit of {LARGEST_HOURS:g} hours")
    return hours


def _spelled_hours(text: str, decimal: str | None, unit: str) -> float:
    if clock := _CLOCK.fullmatch(text.lower().removesuffix("h").rstrip()):
        if unit != "hours" and clock[3] is None:
            raise ValueError(
                f"{quoted(text)} could be h:mm or m:ss in a column of {unit}; write h:mm:ss"
            )
        return int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
    parts = _AMOUNT_AND_UNIT.findall(text.lower())
    units = [UNIT_WORDS.get(word) for _, word in parts]
    if units == ["hours", None] and re.fullmatch(r"[0-5]\d", "".join(parts[1])):
        units[1] = "minutes"
    known = [unit for unit in PER_HOUR if unit in units]
    if not parts or units != known or _AMOUNT_AND_UNIT.sub("", text.lower()):
        raise ValueError(f"{quoted(text)} is not a time like 1.5, 1:30 or 90 min")
    amounts = [parse_number(amount, decimal) for amount, _ in parts]
    return sum(amount / PER_HOUR[unit] for amount, unit in zip(amounts, known, strict=True))


def parse_text(value: Any) -> str:
    """A name. A whole number loses its `.0`."""
    if isinstance(value, dict | list | tuple):
        raise ValueError(f"expected text, not {quoted(value)}")
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"{quoted(text)} is over the limit of {LONGEST_TEXT} characters")
    if _CONTROL.search(text):
        raise ValueError(f"{text[:_QUOTED_LENGTH]!r} holds a line break or a control character")
    return text
