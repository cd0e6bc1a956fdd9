"""The kinds of table, and the field that a header names. The names are in vocabulary.yaml."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from scenarios.tables.header_units import split_remarks, unit_in
from scenarios.values.languages import time_unit
from scenarios.values.text import plain
from scenarios.values.units import parse_unit
from scenarios.values.words import entries, exact_key, vocabulary, word_list, words_in

TEXT_FIELDS = ("id", "family", "priority", "from", "to", "starts_with", "status", "paused")
DURATIONS = ("processing", "unit_time", "setup", "due_window", "remaining", "time")
MOMENTS = (
    "due",
    "release",
    "finish_by",
    "pinned_start",
    "start",
    "not_before",
    "actual_start",
    "actual_finish",
    "day",
)

_TIME_FOR_WORK = ("processing", "unit_time", "rate", "quantity")


class Rank(IntEnum):
    """How well a header names a field, best first.

    MAPPED is by the `columns` option, and EXACT is the field's own name. The rest are the lists in
    vocabulary.yaml.
    """

    MAPPED = 0
    EXACT = 1
    OWN = 2
    USUAL = 3
    OTHER = 4
    LAST = 5


class Match(NamedTuple):
    field: str
    rank: Rank


def header_key(header: str) -> str:
    """A header without case, accents, spacing, small words, units and remarks in brackets."""
    words = words_in(split_remarks(header)[0])
    kept = [word for word in words if word not in word_list("small") | word_list("number")]
    if len(kept) > 1 and time_unit(kept[-1], common=True):
        kept.pop()
    return "".join(kept or words)


def is_called(header: str, words: str) -> bool:
    """Whether a header is in one of the vocabulary's word lists."""
    return not word_list(words).isdisjoint(
        [header_key(header), exact_key(split_remarks(header)[0])]
    )


@dataclass(frozen=True)
class Layout:
    """One kind of table, such as orders or actuals: its fields, and the headers that name them."""

    kind: str
    """Its section of the vocabulary."""
    key: str
    """The scenario key with its options."""
    required: tuple[tuple[str, ...], ...]
    """One field of each group must be there."""

    @property
    def fields(self) -> list[str]:
        return list(vocabulary()[self.kind])

    def match(self, header: str) -> Match | None:
        """Find the field that a header names, and how well. None if it names none."""
        if word_list("carried") & set(map(exact_key, split_remarks(header)[1])):
            return None
        match = self._match(header)
        return None if match and _may_mean_otherwise(header, match) else match

    def _match(self, header: str) -> Match | None:
        if exact := self._own_names.get(exact_key(header)):
            return Match(exact, Rank.EXACT)
        named = (
            self._names.get(exact_key(split_remarks(header)[0]))
            or self._names.get(header_key(header))
            or self._named_before_a_unit(header)
        )
        if "rate" not in self.fields or (named and named.field not in _TIME_FOR_WORK):
            return named
        # Whatever its name, a column in min/pc is a unit time, and one in pcs/h is a rate.
        unit = unit_in(header, self.words).unit if named else parse_unit(header, common=True)
        if unit and unit.pieces and (named or unit.counted in word_list("pieces")):
            return Match(
                "rate" if unit.is_rate else "unit_time", named.rank if named else Rank.OTHER
            )
        return named

    def hinted(self, header: str) -> list[str]:
        """The fields that an unused column's header hints at."""
        words, whole = set(words_in(header)), exact_key(header)

        def is_in_header(hint: str) -> bool:
            return hint in words or (not hint.isascii() and hint in whole)  # Chinese has no spaces

        return [
            field
            for field, names in vocabulary()[self.kind].items()
            if any(is_in_header(exact_key(hint)) for hint in entries(names.get("hints")))
        ]

    @cached_property
    def words(self) -> frozenset[str]:
        """Every word of every name."""
        names = (text for kinds in vocabulary()[self.kind].values() for text in kinds.values())
        listed = [*self.fields, *(name for text in names for name in entries(text))]
        return frozenset(word for name in listed for word in words_in(name))

    @cached_property
    def _own_names(self) -> dict[str, str]:
        return {exact_key(field): field for field in self.fields}

    @cached_property
    def _names(self) -> dict[str, Match]:
        """The best match for each name in the vocabulary, by its key."""
        names: dict[str, Match] = {}
        for rank in (Rank.OWN, Rank.USUAL, Rank.OTHER, Rank.LAST):
            for field, kinds in vocabulary()[self.kind].items():
                listed = entries(kinds.get(rank.name.lower()))
                if rank == Rank.USUAL:
                    listed.insert(0, field)
                for name in listed:
                    for key in (header_key, exact_key):  # a header may have no spaces
                        names.setdefault(key(name), Match(field, rank))
        return names

    def _named_before_a_unit(self, header: str) -> Match | None:
        """Match a header that ends in a unit, like `Time per 100 pcs` or `Frist Arbeitstage`."""
        words = re.findall(r"/|[^\W_]+", plain(split_remarks(header)[0]))
        for cut in range(1, len(words)):
            rest = " ".join(words[cut:])
            counts = re.fullmatch(r"(?:/|per|pro) (?:\d+ ?)*(\w*)", rest)
            counts_pieces = counts and (not counts[1] or counts[1] in word_list("pieces"))
            named = self._names.get(header_key(" ".join(words[:cut])))
            if named and (parse_unit(rest, common=True) or counts_pieces):
                return Match(named.field, max(named.rank, Rank.OTHER))
        return None


def _may_mean_otherwise(header: str, match: Match) -> bool:
    """Whether a header that has a field's name is too often something else to be taken for it.

    An export's `Confidence` may be that of a sale, and `Late fine (per day)` is not paid once.
    """
    if match.field == "confidence":
        return match.rank <= Rank.USUAL and header != "confidence"
    if match.field != "late_fine":
        return False
    is_rate = (
        word in word_list("per") or time_unit(word, common=True) for word in words_in(header)
    )
    return "%" in header or "/" in header or any(is_rate)


def is_sheet_for(kind: str, name: str | None) -> bool:
    """Whether a sheet is named for a kind of table, such as products."""
    return header_key(name or "") in map(header_key, entries(vocabulary()["sheets"][kind]))


ORDERS = Layout("orders", "orders", (("processing", "quantity"), ("due",)))
ORDERS_WITH_LOOKUP = Layout("orders", "orders", (("due",),))
LOOKUP = Layout("orders", "orders.lookup", ())
SCHEDULE = Layout("schedule", "schedule", (("id",),))
OWN_SCHEDULE_FIELDS = frozenset({"start", "position", "not_before", "completion"})
"""A table with all of these is dueline's own schedule.csv."""

_PROGRESS = (
    "actual_start",
    "actual_start_time_of_day",
    "actual_finish",
    "actual_finish_time_of_day",
    "remaining",
    "quantity_done",
    "quantity_left",
    "paused",
)
ACTUALS = Layout("actuals", "actuals", (("id",), _PROGRESS))
CHANGEOVERS = Layout("changeovers", "line.changeovers", (("from",), ("to",)))
CHANGEOVER_COSTS = Layout("changeover_costs", "line.changeover_costs", (("from",), ("to",)))
