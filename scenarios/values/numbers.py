"""Numbers and fractions as people write them."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from scenarios.limits import LARGEST_NUMBER, LONGEST_TEXT
from scenarios.values.invalid import InvalidValue
from scenarios.values.text import readable
from scheduler.messages import quoted

_SPACES = " \u00a0\u202f\u2009"
DIGITS = re.compile(rf"[\d.,](?:[\d.,]|[{_SPACES}'’_](?=\d))*")
_PLAIN = re.compile(r"-?\d+\.\d+")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}{_SPACES}'’_]\d{{3}})+)(?:[{mark}]\d*)?(?:e[+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_CURRENCY = re.compile(r"R\$|US\$|B/\.|S/\.?|[$€£₡]|\b(?:USD|EUR|BRL|MXN)\b")


class UnsettledDecimal(InvalidValue):
    """A number like 1,234, with nothing to say which mark is the decimal one."""


def decimal_mark_in(text: str) -> str | None:
    """The decimal mark that a number gives away, if it does."""
    found = None if ":" in text else DIGITS.search(text)
    marks = re.findall("[.,]", found[0]) if found else []
    if not found or not marks or _EITHER_WAY.fullmatch(found[0]):
        return None
    if marks.count(marks[-1]) > 1:  # it separates thousands
        return "," if marks[-1] == "." else "."
    return marks[-1]


def parse_number(value: Any, decimal: str | None = ".") -> float:
    """Read a number. `decimal` is its decimal mark, or None to go by what the number shows."""
    if isinstance(value, float):
        number = float(value)
    elif isinstance(value, str) and len(value) <= LONGEST_TEXT:
        number = _number_in(value, decimal)
    elif isinstance(value, Fraction):
        number = float(value)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        number = float(str(value))  # a huge whole number becomes infinity, not an OverflowError
    else:
        raise InvalidValue("not_a_number", f"{quoted(value)} is not a number")
    if math.isnan(number):
        raise InvalidValue("not_a_number", f"{quoted(value)} is not a number")
    if abs(number) > LARGEST_NUMBER:
        raise InvalidValue(
            "over_limit", f"{quoted(value)} is over the limit of {readable(LARGEST_NUMBER)}"
        )
    return number


def _number_in(text: str, decimal: str | None) -> float:
    """Read text that may have a sign, a currency and thousands separators."""
    if text.isdecimal() or (decimal == "." and _PLAIN.fullmatch(text)):
        return float(text)
    sign, digits = split_sign(_CURRENCY.sub("", text).lower())
    if decimal is None and _EITHER_WAY.fullmatch(digits):
        whole, fraction = digits[:-4], digits[-3:]
        cause = f"{quoted(text)} could be {whole}{fraction} or {whole}.{fraction}"
        meant = [sign * float(f"{whole}.{fraction}"), sign * int(whole + fraction)]
        raise UnsettledDecimal("ambiguous_decimal", cause, "write it with a decimal point", meant)
    mark = decimal or decimal_mark_in(digits) or "."
    if not _GROUPED[mark].fullmatch(digits) or not re.match(r"[.,]?\d", digits):
        other_way = _GROUPED["," if mark == "." else "."].fullmatch(digits) and digits.strip(".,e")
        reason = f' with "{mark}" as the decimal mark' if other_way else ""
        raise InvalidValue("not_a_number", f"{quoted(text)} is not a number{reason}")
    return sign * float(re.sub(rf"[^\de+\-{mark}]", "", digits).replace(",", "."))


def split_sign(text: str) -> tuple[int, str]:
    text = text.strip()
    if text[:1] in ("-", "−", "+"):
        return (1 if text[0] == "+" else -1), text[1:].lstrip()
    return 1, text


def parse_fraction(value: Any, decimal: str | None = ".") -> float:
    """Read `0.8` or `80 %`. No fraction runs into thousands, so either mark is decimal."""
    if not isinstance(value, str):
        return parse_number(value)
    mark = "," if "," in value else "."
    if value.rstrip().endswith("%"):
        return parse_number(value.rstrip()[:-1], mark) / 100
    return parse_number(value, mark)
