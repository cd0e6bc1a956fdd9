"""The choices that steer planning."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PlanSettings:
    """How to plan: the `plan` section of a scenario."""

    method: str = "optimize"
    rule: str = "edd"
    first_start: str = "auto"
    """`zero` starts the first order at once, `free` lets it wait; `auto` is `zero` for `paper`."""
    seed: int = 0
    time_limit: float | None = None
    """In seconds. Without one, effort is counted and the plan is reproducible."""
    idle: str = "cheapest"
    """`cheapest`, `harmless` or `none`; `auto` is `harmless` for every method but `paper`."""

    @property
    def harmless(self) -> bool:
        """Whether idle time may make no order late, or later than it must be."""
        return self.method != "paper" if self.idle == "auto" else self.idle != "cheapest"

    @property
    def pin_first(self) -> bool:
        """Whether the first order must start as early as it can."""
        return self.first_start == "zero" or (self.first_start == "auto" and self.method == "paper")
