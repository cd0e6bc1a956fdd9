"""Suggestions for misspelt words."""

from collections.abc import Iterable
from difflib import get_close_matches


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A clause to append to an error; empty if nothing is close."""
    by_lowercase = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower()[:100], by_lowercase, n=1)
    return f'; did you mean "{by_lowercase[close[0]]}"?' if close else ""
