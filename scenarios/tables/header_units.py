"""The unit that a header names, and the words in it that might be one."""

import re
import unicodedata
from typing import NamedTuple

from scenarios.values.languages import time_unit, unit_ending
from scenarios.values.units import PER_HOUR, Unit, parse_unit, tokens_in
from scenarios.values.words import word_list

_REMARK = re.compile(r"[(\[【](.*?)[)\]】]")
_WORDS_FOR_TIME = {"duration", "time", "processing", "setup", "due", "dauer", "zeit", "duree"}


class HeaderUnit(NamedTuple):
    unit: Unit | None = None
    unknown: str | None = None
    """A word or a factor that may change what the numbers mean."""
    pieces: float = 0.0
    """As in `Time per 100 pcs`, even where the unit of time is left unsaid."""


def split_remarks(header: str) -> tuple[str, list[str]]:
    """A header without its remarks in brackets, and those."""
    header = unicodedata.normalize("NFKC", header[:200]) if "（" in header else header[:200]
    return _REMARK.sub(" ", header), _REMARK.findall(header)


def unit_in(header: str, known: frozenset[str]) -> HeaderUnit:
    """`known` holds the words that are parts of names, and so no surprise."""
    name, remarks = split_remarks(header)
    segments = [*(tokens_in(remark) for remark in remarks), tokens_in(name)]
    for tokens in segments:
        for first in range(len(tokens) - 1 if "/" in tokens else 0):
            unit = parse_unit(" ".join(tokens[first:]), common=tokens is segments[-1])
            if (
                unit
                and unit.counted not in _WORDS_FOR_TIME
                and (unit.counted or not unit.is_rate or first == 0)
            ):
                return HeaderUnit(unit, pieces=unit.pieces)
        if len(tokens) == 1 and (unit := parse_unit(tokens[0], common=True)) and unit.is_rate:
            return HeaderUnit(unit, pieces=unit.pieces)

    harmless = known.union(
        *map(word_list, ("small", "number", "neutral", "pieces", "whole_orders"))
    )
    pieces = next(filter(None, map(_pieces_in, segments)), 0.0)
    factor = next(
        (token for tokens in segments[:-1] for token in tokens if token[0].isdecimal()), None
    )
    for tokens in segments:
        alone = tokens is segments[-1]
        words = [word for at, word in enumerate(tokens) if len(word) > 1 or at > 0 or not alone]
        if times := list(filter(None, (_time_word(word, harmless) for word in words))):
            time = next((time for time in times if time != "hours"), "hours")
            return HeaderUnit(Unit(time, pieces), None if pieces else factor, pieces)

    named_otherwise = segments[-1] if len(segments[-1]) > 1 else []
    strangers = [
        word
        for word in (*(word for tokens in segments[:-1] for word in tokens), *named_otherwise[::-1])
        if word.isalpha() and word not in harmless
    ]
    return HeaderUnit(None, next(iter(strangers), None if pieces else factor), pieces)


def _time_word(word: str, harmless: frozenset[str]) -> str | None:
    if word not in harmless:
        return time_unit(word) or unit_ending(word)
    # MO is a manufacturing order before it is a month, and "time" is not Danish for an hour.
    time = time_unit(word, common=True) or unit_ending(word)
    return time if time in PER_HOUR or (time == "days" and word == "d") else None


def _pieces_in(tokens: list[str]) -> float:
    after = tokens[tokens.index("/") + 1 :] if "/" in tokens else []
    if any(time_unit(word, common=True) for word in after[1:2]) and after[0].isdecimal():
        return 0.0  # as in 1/100 h
    if after and after[0][0].isdecimal():
        return float(re.sub(r"\D", "", after[0]))
    return float(bool(after) and after[0] in word_list("pieces"))
