"""What really happened on the line, and the spread that it shows."""

from dataclasses import dataclass

import numpy as np

from scheduler.problem import Floats, Problem
from sim.distributions import observed_cv


@dataclass(frozen=True, eq=False)
class Actuals:
    """Times are by order, in file order; NaN for what has not happened yet."""

    problem: Problem
    start: Floats
    completion: Floats

    @property
    def penalties(self) -> Floats:
        return self.problem.penalties(np.arange(len(self.start)), self.completion)

    @property
    def finished(self) -> int:
        return int(np.isfinite(self.completion).sum())

    @property
    def ratios(self) -> Floats:
        """Actual over planned processing time, for the orders that have both ends."""
        ratios = (self.completion - self.start) / self.problem.orders.processing
        return ratios[ratios > 0]

    @property
    def cv(self) -> float | None:
        """The sample's estimate, which takes two orders."""
        count = len(self.ratios)
        return observed_cv(self.ratios) * (count / (count - 1)) ** 0.5 if count > 1 else None
