"""Schedules, and plans: schedules that say how they were made and how good they are."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats
from scheduler.model.lineup import Lineup, lineup_of
from scheduler.model.penalty import INSTANT, excess, fine_paid
from scheduler.model.problem import Problem

_OVERRUN_DECIMALS = 7


class Costs(NamedTuple):
    """The parts that add up to a plan's penalty."""

    earliness_penalty: float
    tardiness_penalty: float
    waiting_cost: float
    changeover_cost: float
    rejection_cost: float
    late_fines: float
    overtime_cost: float


class Service(NamedTuple):
    """What a planner is judged on. Hours late count on the wall clock."""

    late: int
    late_hours: float
    longest_late_hours: float
    changeover_hours: float


class _Ends(NamedTuple):
    exclusive_end: Floats
    completion: Floats


@dataclass(frozen=True, eq=False)
class Schedule(Lineup):
    """A lineup with start times, and all that follows from them. Arrays are by position."""

    start: Floats
    explicit_not_before: Floats | None = None
    """The `not_before` times, if they differ from the planned starts, as in a robust plan."""

    @property
    def not_before(self) -> Floats:
        """The time from which the floor may start each order."""
        return self.start if self.explicit_not_before is None else self.explicit_not_before

    @cached_property
    def exclusive_end(self) -> Floats:
        """When each order leaves the exclusive section."""
        ends = self.start + self.waiting + self.hold
        ends[: self.started] = self._started_ends.exclusive_end
        return ends

    @cached_property
    def completion(self) -> Floats:
        ends = self.start + self.waiting + self.processing
        ends[: self.started] = self._started_ends.completion
        return ends

    @cached_property
    def _started_ends(self) -> _Ends:
        """When each started order leaves the section, and when it completes."""
        floor, started = self.problem.floor, slice(self.started)
        tail = (self.processing - self.hold)[started]
        in_section = excess(floor.remaining - tail) > 0
        expected = np.where(in_section, floor.resumes, floor.now) + floor.remaining
        completion = np.where(floor.running, expected, floor.finish)
        # A finished order's tail is taken to have run at the same pace as the whole order.
        pace = (floor.finish - floor.start - self.waiting[started]) / self.processing[started]
        tail = tail * np.where(floor.running, 1.0, pace.clip(0))
        return _Ends(np.maximum(completion - tail, floor.start), completion)

    @cached_property
    def section_free(self) -> Floats:
        """When the section falls free for each position, and once more after the last."""
        free = np.maximum.accumulate(np.r_[0.0, self.exclusive_end])
        free[self.started :] = np.maximum(free[self.started :], self.problem.floor.resumes)
        return free

    @cached_property
    def waiting_costs(self) -> Floats:
        return self.waiting * self.problem.orders.waiting_cost[self.sequence]

    @cached_property
    def penalties(self) -> Floats:
        """What each order pays for being early or late, and for waiting."""
        return self._due_penalties + self.waiting_costs

    @cached_property
    def _due_penalties(self) -> Floats:
        return self.problem.penalties(self.sequence, self.completion)

    @cached_property
    def costs(self) -> Costs:
        """The penalty, split by kind."""
        late = self.is_late
        fines = fine_paid(self.completion - self.due, self.problem.orders.late_fine[self.sequence])
        return Costs(
            earliness_penalty=float(self._due_penalties[~late].sum()),
            tardiness_penalty=float((self._due_penalties - fines)[late].sum()),
            waiting_cost=float(self.waiting_costs.sum()),
            changeover_cost=float(self.changeover_costs.sum()),
            rejection_cost=self.rejection_cost,
            late_fines=float(fines.sum()),
            overtime_cost=self.problem.overtime_cost,
        )

    @property
    def is_late(self) -> Bools:
        return self.completion - self.due > INSTANT

    @cached_property
    def hours_late_on_wall(self) -> Floats:
        """By how long each order is late on the wall clock; below 0 if it is early."""
        return self.problem.hours_late_on_wall(self.sequence, self.completion)

    @property
    def service(self) -> Service:
        hours = self.hours_late_on_wall[self.is_late]
        return Service(
            late=len(hours),
            late_hours=float(hours.sum()),
            longest_late_hours=float(hours.max(initial=0.0)),
            changeover_hours=float(self.changeovers.sum()),
        )

    @property
    def penalty(self) -> float:
        return sum(self.costs)

    @property
    def incurred_penalty(self) -> float:
        """The part of the penalty that finished orders and past overtime have already cost."""
        now = self.problem.floor.now
        worked = sum(period.cost for period in self.problem.overtime if period.end <= now)
        return float((self.penalties + self.changeover_costs)[self.finished].sum() + worked)

    @property
    def sunk_cost(self) -> float:
        """The part that no other lineup would change: the started orders', and the overtime's."""
        of_started = (self.penalties + self.changeover_costs)[: self.started].sum()
        return float(of_started + self.problem.overtime_cost)

    @cached_property
    def shifts(self) -> Floats:
        """Hours by which each open order starts later than in the previous plan; else 0."""
        if self.problem.previous is None:
            return np.zeros(len(self))
        shifts = np.nan_to_num(self.start - self.problem.previous.start[self.sequence])
        shifts[: self.started] = 0.0
        return shifts

    @property
    def change_penalty(self) -> float:
        """What it costs to move starts away from the previous plan's."""
        previous = self.problem.previous
        return previous.change_cost * float(excess(abs(self.shifts)).sum()) if previous else 0.0

    @property
    def objective(self) -> float:
        """What the planner minimises."""
        return self.penalty + self.change_penalty

    @cached_property
    def overruns(self) -> dict[str, Floats]:
        """For each hard limit, the hours by which each open position is past it."""
        orders = self.problem.orders
        past = {
            "finish_by": self.completion - orders.finish_by[self.sequence],
            "pinned_start": self.start - orders.pinned_start[self.sequence],
        }
        is_open = np.arange(len(self)) >= self.started
        return {
            rule: np.where(is_open, excess(np.nan_to_num(hours)), 0.0)
            for rule, hours in past.items()
        }

    @property
    def overrun_by_position(self) -> Floats:
        return np.sum(list(self.overruns.values()), axis=0)

    @cached_property
    def overrun(self) -> float:
        """The total hours past hard limits, rounded so that equal overruns compare equal."""
        return round(float(np.sum(list(self.overruns.values()))), _OVERRUN_DECIMALS)

    @property
    def rank(self) -> tuple[float, float]:
        """The key that sorts schedules, best first: hard limits come before any cost."""
        return self.overrun, self.objective

    def beats(self, other: "Schedule", by: float = 1e-9) -> bool:
        """Whether it overruns less than `other`, or as much and saves over the share `by`."""
        return self.rank < (other.overrun, other.objective * (1 - by))

    @property
    def mean_wip(self) -> float:
        return float((self.completion - self.start).sum() / max(self.makespan, INSTANT))

    @property
    def utilisation(self) -> float:
        """The share of the time from now on in which the section works."""
        floor, working_from = self.problem.floor, np.maximum(self.start, self.section_free[:-1])
        hours = (self.exclusive_end - working_from + self.changeovers)[self.started :].sum()
        hours += self.section_free[self.started] - floor.resumes
        return float(hours / max(self.makespan - floor.now, INSTANT))

    @property
    def makespan(self) -> float:
        return float(self.completion.max(initial=0.0))


def timed(lineup: Lineup, start: Floats, not_before: Floats | None = None) -> Schedule:
    """Give a lineup's open orders these times. Started orders keep the floor's."""
    past = lineup.problem.floor.start
    if not_before is not None:
        not_before = np.r_[past, not_before]
    return Schedule(
        lineup.problem, lineup.sequence, lineup.joined, np.append(past, start), not_before
    )


def started_schedule(problem: Problem) -> Schedule:
    """The schedule of the started orders alone."""
    return timed(lineup_of(problem, problem.open_orders[:0]), np.zeros(0))


class Stage(NamedTuple):
    """One step of a planning method, and the schedule that it left."""

    name: str
    schedule: Schedule


@dataclass(frozen=True, eq=False)
class Plan:
    """A method's result. The last stage holds the schedule to run."""

    method: str
    stages: tuple[Stage, ...]
    lower_bound: float | None = None
    """No schedule has a lower objective. None if the method gives no bound."""
    optimal: bool = False
    interrupted: bool = False

    @property
    def schedule(self) -> Schedule:
        return self.stages[-1].schedule

    @property
    def has_margins(self) -> bool:
        """Whether it leaves room for disturbances, as `robust` does and as promises need."""
        return self.stages[-1].name in ("robust", "promises")

    @property
    def gap(self) -> float | None:
        """The most by which the objective can exceed the optimum, as a share of the optimum."""
        if self.optimal:
            return 0.0
        return self.schedule.objective / self.lower_bound - 1 if self.lower_bound else None
