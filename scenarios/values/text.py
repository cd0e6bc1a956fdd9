"""Names: reading them, matching them, and quoting them in messages."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any

from scenarios.limits import LONGEST_TEXT

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_QUOTED_LENGTH = 60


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


def plain(text: str) -> str:
    """Text without case or accents, for matching what people type."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def quoted(value: Any) -> str:
    """A value for an error message. It never expands a nested one."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value)
    return f'"{text[:_QUOTED_LENGTH]}{"…" if len(text) > _QUOTED_LENGTH else ""}"'


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A clause to append to an error; empty if nothing is close."""
    by_lowercase = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower()[:100], by_lowercase, n=1)
    return f'; did you mean "{by_lowercase[close[0]]}"?' if close else ""


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few, and how many more."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
