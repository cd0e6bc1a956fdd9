"""What disturbs the line, and how a plan is run on it."""

from dataclasses import dataclass, field, replace

import numpy as np

from scheduler.model.problem import Orders, Problem
from sim.distributions import Factor

DEFAULT_REPLICATIONS = 1000
POLICIES = ("planned", "asap")


@dataclass(frozen=True)
class Breakdowns:
    """How the exclusive section fails and is repaired."""

    mtbf: float
    """Mean hours between failures."""
    mttr: float
    """Mean hours to repair."""
    clock: str = "busy"
    """`busy` ages the section only while it works; `elapsed`, whenever it is up."""
    failure: Factor = field(default_factory=lambda: Factor("exponential"))
    repair: Factor = field(default_factory=lambda: Factor("exponential"))

    def expected(self, work: float, horizon: float) -> float:
        """About how many happen in a run with this much work, which ends after `horizon`."""
        return (work if self.clock == "busy" else max(work, horizon)) / self.mtbf


@dataclass(frozen=True)
class SimulationSettings:
    """How to simulate: the `simulation` section of a scenario."""

    replications: int | None = None
    seed: int = 0
    policy: str = "planned"
    engine: str = "simpy"
    processing: Factor = field(default_factory=lambda: Factor("lognormal"))
    breakdowns: Breakdowns | None = None
    downtime: tuple[tuple[float, float], ...] = ()
    """Scripted stoppages, as starts and ends, in the hours of the problem with all overtime."""
    show_replication: int | None = None

    @property
    def has_stoppages(self) -> bool:
        return bool(self.breakdowns or self.downtime)

    def stops_in(self, problem: Problem) -> list[tuple[float, float]]:
        """The scripted stoppages in the hours of a problem, whatever overtime it has bought."""
        hours = problem.from_widest
        return [(float(hours(start)), float(hours(end))) for start, end in self.downtime]

    def factors(self, orders: Orders) -> list[Factor]:
        """Each order's processing-time factor."""
        own = {
            cv: replace(self.processing, cv=cv) for cv in set(orders.cv[orders.cv >= 0].tolist())
        }
        return [own.get(cv, self.processing) for cv in orders.cv.tolist()]

    def has_variation(self, orders: Orders) -> bool:
        return bool(np.nan_to_num(orders.cv, nan=self.processing.cv).any())

    def is_random(self, orders: Orders) -> bool:
        """Whether replications can differ from each other."""
        breakdowns = self.breakdowns
        fails_at_random = breakdowns and (
            breakdowns.failure.is_random or breakdowns.repair.is_random
        )
        return bool(fails_at_random) or self.has_variation(orders)

    def disturbs(self, orders: Orders) -> bool:
        """Whether anything, random or scripted, can make a run differ from its plan."""
        return self.has_variation(orders) or self.has_stoppages

    def replications_for(self, orders: Orders) -> int:
        return self.replications or (DEFAULT_REPLICATIONS if self.is_random(orders) else 1)
