"""The order list's other columns, beside dueline's own."""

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
    "exact_start",
    "exact_not_before",
)
"""The fields of a schedule, which a user's column must never pass for."""


def carried_columns(
    carried: Mapping[str, list[str]], orders: Ints, beside: Iterable[str]
) -> dict[str, list[str]]:
    """For some orders. A header that is like one of dueline's gets a remark, to keep them apart."""
    taken = set(map(_key, (*beside, *_READ_BACK)))
    return {
        header + _SUFFIX * (_key(header) in taken): [texts[order] for order in orders]
        for header, texts in carried.items()
    }


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", header).casefold() or header
