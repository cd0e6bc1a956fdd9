"""Schedules, and plans: schedules that say how they were made and how good they are."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from scheduler.problem import Floats, Ints, Problem


@dataclass(frozen=True, eq=False)
class Schedule:
    """A sequence of orders (indices into the problem's) with times, all by position."""

    problem: Problem
    sequence: Ints
    start: Floats
    earlier_permission: Floats | None = None
    """Times from which orders may start, where these are not their planned starts."""

    @property
    def not_before(self) -> Floats:
        return self.start if self.earlier_permission is None else self.earlier_permission

    @cached_property
    def ids(self) -> list[str]:
        return [self.problem.orders.ids[order] for order in self.sequence]

    @cached_property
    def processing(self) -> Floats:
        return self.problem.orders.processing[self.sequence]

    @cached_property
    def due(self) -> Floats:
        return self.problem.orders.due[self.sequence]

    @cached_property
    def exclusive_end(self) -> Floats:
        return self.start + self.problem.orders.exclusive[self.sequence] * self.processing

    @cached_property
    def completion(self) -> Floats:
        return self.start + self.processing

    @cached_property
    def penalties(self) -> Floats:
        return self.problem.penalties(self.sequence, self.completion)

    @property
    def penalty(self) -> float:
        return float(self.penalties.sum())

    @property
    def earliness_penalty(self) -> float:
        return float(self.penalties[self.completion <= self.due].sum())

    @property
    def tardiness_penalty(self) -> float:
        return float(self.penalties[self.completion > self.due].sum())

    @property
    def makespan(self) -> float:
        return float(self.completion.max())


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
    optimal: bool = False
    interrupted: bool = False

    @property
    def schedule(self) -> Schedule:
        return self.stages[-1].schedule

    @property
    def gap(self) -> float | None:
        """The most by which the penalty can exceed the optimum, as a share of the optimum."""
        if self.optimal:
            return 0.0
        return self.schedule.penalty / self.lower_bound - 1 if self.lower_bound else None
