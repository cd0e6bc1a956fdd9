"""The user's own columns of the order list, such as a customer, carried into the results."""

import re
from collections.abc import Iterable, Mapping

from scheduler.arrays import Ints

_SUFFIX = " (order list)"
_READ_BACK = (
    "id",
    "position",
    "start",
    "start_at",
    "not_before",
    "completion",
    "status",
    "starts_with",
    "waiting",
    "family",
    "changeover_from",
    "paused",
    "not_before_at",
    "exact_start",
    "exact_not_before",
    "overtime",
)
"""The fields that are read back from a saved schedule. No user's column may pass for one."""


def carried_columns(
    carried: Mapping[str, list[str]], orders: Ints, beside: Iterable[str]
) -> dict[str, list[str]]:
    """The user's columns for `orders`, to be shown beside the columns named in `beside`.

    A header that could be mistaken for one of dueline's gets a suffix: `Start (order list)`.
    """
    taken = set(map(_key, (*beside, *_READ_BACK)))
    columns = {}
    for header, texts in carried.items():
        title = header + _SUFFIX if _key(header) in taken else header
        columns[title] = [texts[order] for order in orders]
    return columns


def _key(header: str) -> str:
    """A header without case or punctuation, for comparing."""
    return re.sub(r"[\W_]", "", header).casefold() or header
