"""Telling a table's faults: each with its row, and once if every row shares it."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from scenarios.values.text import some_of
from scheduler.errors import InputError

_QUOTED = re.compile(r'^".*?"')
_MOST_NAMED = 50


class Fault(NamedTuple):
    row: int
    field: str | None
    cause: str
    of_column: bool = False
    """One setting mends it for every row."""


class FaultReport:
    def __init__(
        self,
        faults: list[Fault],
        rows: int,
        place: Callable[[int | None, str | None], str],
        name: str,
    ) -> None:
        self._faults = sorted(faults, key=lambda fault: fault.row)
        self._bad = list(dict.fromkeys(fault.row for fault in self._faults))
        self._rows, self._place, self._name = rows, place, name

    @property
    def leaves_something(self) -> bool:
        """Whether the other rows could be used without those that have faults."""
        return len(self._bad) < self._rows and not any(fault.of_column for fault in self._faults)

    def error(self, skipping_key: str | None) -> InputError:
        alike = defaultdict(list)
        for fault in self._faults:
            alike[fault.field, _QUOTED.sub("", fault.cause)].append(fault)
        shared = [group for group in alike.values() if len(group) == self._rows > 1]
        told = {fault for group in shared for fault in group}
        rows = "that row" if len(self._bad) == 1 else f"those {len(self._bad):,} rows"
        return InputError(
            *(f"{self._text(group[0])} (so in all {self._rows:,} rows)" for group in shared),
            *(self._text(fault) for fault in self._faults if fault not in told),
            remedy=f"To plan without {rows}, set {skipping_key} to true."
            if skipping_key and self.leaves_something
            else None,
        )

    def left_out(self, ids: Sequence[str]) -> str:
        def within(text: str) -> str:
            return text.removeprefix(f"{self._name}, ")

        named = [
            within(self._place(row, None)) + (f" ({ids[row]})" if ids[row] else "")
            for row in self._bad
        ]
        count = "1 row that has" if len(named) == 1 else f"{len(named):,} rows that have"
        return (
            f"skip_invalid leaves out {count} a fault: {some_of(named, _MOST_NAMED)}."
            f" The first is {within(self._text(self._faults[0]))}"
        )

    def _text(self, fault: Fault) -> str:
        return f"{self._place(fault.row, fault.field)}: {fault.cause}"
