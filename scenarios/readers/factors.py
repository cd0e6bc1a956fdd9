"""What an order's processing time and its costs of being late are multiplied by."""

import re

from scenarios.keys.schema import ScenarioFile

_RANK = re.compile(r"[+-]?\d+(\.\d*|,0)?")


class Factors:
    """The factors that a scenario gives by family and by priority."""

    def __init__(self, keys: ScenarioFile) -> None:
        self._of_line = keys.line.processing_factor
        self._by_family: dict[str | None, float] = {
            name: values.processing_factor or 1.0 for name, values in keys.families.items()
        }
        self._by_priority = {priority_key(name): each for name, each in keys.priorities.items()}

    @property
    def has_priorities(self) -> bool:
        return bool(self._by_priority)

    def processing(self, family: str | None) -> float:
        """The line's factor, times the family's."""
        return self._of_line * self._by_family.get(family, 1.0)

    def urgency(self, priority: str | None) -> float:
        """The factor for `late_fine` and `tardiness_cost`; 1 for a priority that is not listed."""
        return self._by_priority.get(priority_key(priority), 1.0) if priority else 1.0


def priority_key(priority: str) -> str:
    """A priority without its case and spacing. The ranks 1, 01 and 1.0 are one."""
    rank = rank_in(priority)
    return "".join(priority.casefold().split()) if rank is None else repr(rank)


def rank_in(priority: str) -> float | None:
    """The number that a priority is, if it is one."""
    return float(priority.replace(",", ".")) if _RANK.fullmatch(priority) else None
