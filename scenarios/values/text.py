"""Names: reading them, matching them, and listing them in messages."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from scenarios.limits import LONGEST_TEXT
from scenarios.values.invalid import InvalidValue
from scheduler.messages import quoted

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def parse_text(value: Any) -> str:
    """Read a name, such as an id or a family. A whole number loses its `.0`."""
    if isinstance(value, dict | list | tuple):
        raise InvalidValue("not_text", f"expected text, not {quoted(value)}")
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    if len(text) > LONGEST_TEXT:
        raise InvalidValue(
            "over_limit", f"{quoted(text)} is over the limit of {LONGEST_TEXT} characters"
        )
    if _CONTROL.search(text):
        raise InvalidValue("not_text", f"{text[:60]!r} holds a line break or a control character")
    return text


def plain(text: str) -> str:
    """Text without case or accents, for matching what people type."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def closest(word: str, choices: Iterable[str]) -> list[str]:
    """The choice that a misspelt word probably means, as a list of one or none."""
    by_lowercase = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower()[:100], by_lowercase, n=1)
    return [by_lowercase[choice] for choice in close]


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A message's advice on a misspelt word; empty if nothing is close."""
    return "".join(f'did you mean "{choice}"?' for choice in closest(word, choices))


def some_of(names: Sequence[str], most: int = 5) -> str:
    """List the first few names, and say how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def readable(number: float) -> str:
    """A number for a message, with no exponent: `1,250,000`, `12.5` or `0.000001`."""
    if abs(number) >= 1:
        return f"{number:,.3f}".rstrip("0").rstrip(".")
    return f"{Decimal(f'{number:.3g}'):f}"


def rough_hours(hours: float) -> str:
    """A length of time for a message: `10 min`, `2.5 h` or `2,650 h`."""
    if hours < 0.5:
        return f"{60 * hours:.2g} min"
    return f"{hours:.3g} h" if hours < 100 else f"{hours:,.0f} h"
