"""What a simulation found."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.model.schedule import Costs, Schedule
from sim.draws import Draws
from sim.engine import line_rules, work_list
from sim.events import EventLog
from sim.line import replay
from sim.replications.measures import OrderMeasures, ReplicationMeasures
from sim.replications.statistics import Estimate, estimate_cost, wilson_interval
from sim.settings import SimulationSettings

QUANTILES = (0.05, 0.5, 0.95)

FEWEST_RUNS = 30
"""With fewer runs, or fewer breakdowns in all runs together, the mean's interval covers badly."""

SWAY = 0.25
"""One run sways the mean if it has this share of all cost above the cheapest run's."""


class Gap(NamedTuple):
    """Mean simulated penalty less planned penalty, by position, in parts that add up."""

    dispatch: Floats
    """There even when nothing goes wrong: the `asap` policy, or a schedule that breaks rules."""
    variation: Floats
    stoppages: Floats


@dataclass(frozen=True, eq=False)
class Simulation:
    """What all the replications of one schedule showed."""

    schedule: Schedule
    settings: SimulationSettings
    replications: ReplicationMeasures
    orders: OrderMeasures
    completion_quantiles: Floats
    """By quantile (see QUANTILES) and position."""
    gap: Gap

    @property
    def count(self) -> int:
        return len(self.replications.penalty)

    @cached_property
    def is_random(self) -> bool:
        floor = self.schedule.problem.floor
        has_work = len(self.schedule) > len(floor.started) or bool(floor.remaining.any())
        return has_work and self.settings.is_random(self.schedule.problem.orders)

    @cached_property
    def penalty(self) -> Estimate:
        return estimate_cost(self.replications.penalty, self.is_random)

    @property
    def costs(self) -> Costs:
        """The parts of the mean penalty."""
        late, waiting = self.orders.tardiness_penalty, self.orders.waiting_cost
        schedule = self.schedule
        fines = schedule.problem.orders.late_fine[schedule.sequence] * (1 - self.orders.on_time)
        early = (self.orders.penalty - late - waiting - fines).clip(0)
        return schedule.costs._replace(
            earliness_penalty=float(early.sum()),
            tardiness_penalty=float(late.sum()),
            waiting_cost=float(waiting.sum()),
            late_fines=float(fines.sum()),
        )

    @property
    def too_few_runs(self) -> str | None:
        """Why the mean penalty and its interval cannot be trusted, if so."""
        if not self.is_random:
            return None
        if self.count < FEWEST_RUNS:
            return f"that is under {FEWEST_RUNS}"
        breakdowns, schedule = self.settings.breakdowns, self.schedule
        if breakdowns and breakdowns.failure.is_random:
            expected = breakdowns.expected(schedule.processing.sum(), schedule.makespan)
            if self.count * expected < FEWEST_RUNS:
                return "few of them, if any, meet a breakdown"
        if self.penalty.ci_low is None:
            return "they all cost the same, but a rarer run may not"
        excess = self.replications.penalty - self.replications.penalty.min()
        return "one costly run sways the mean" if excess.max() > SWAY * excess.sum() else None

    def penalty_quantile(self, share: float) -> float:
        return float(np.quantile(self.replications.penalty, share))

    @property
    def on_time_interval(self) -> tuple[Floats, Floats]:
        share = self.orders.on_time
        return wilson_interval(share, self.count) if self.is_random else (share, share)

    @cached_property
    def shown_replication(self) -> int:
        """The one that the user asked for, or else the one of median penalty. Counts from 1."""
        by_penalty = np.argsort(self.replications.penalty, kind="stable")
        return self.settings.show_replication or int(by_penalty[(self.count - 1) // 2]) + 1

    @cached_property
    def log(self) -> EventLog:
        """The shown replication, run again in SimPy whichever engine was used."""
        work = work_list(self.schedule, self.settings.policy)
        return replay(line_rules(self.schedule.problem, self.settings), work, self._shown_draws, 0)

    @property
    def shown_waiting(self) -> Floats:
        heads = self.schedule.problem.orders.shared_head * self._shown_draws.processing[0]
        return self.log.waiting(heads[self.schedule.sequence])

    @cached_property
    def _shown_draws(self) -> Draws:
        shown = self.shown_replication
        return Draws(self.schedule.problem.orders, self.settings, range(shown - 1, shown))
