"""Everything that the report of one run can draw on."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.changes.conflicts import conflicts_in
from scheduler.changes.lateness import EarlierOrders, Lateness, lateness_since
from scheduler.changes.reasons import Reason, keeping_costs, reasons_for
from scheduler.messages import Message
from scheduler.model.feasibility import Violation
from scheduler.model.penalty import INSTANT
from scheduler.model.problem import Overtime
from scheduler.model.schedule import Plan, Schedule
from scheduler.model.settings import PlanSettings
from sim.actuals import Actuals
from sim.events import Stock, stock_over_time
from sim.planning.savings import Saving, overtime_savings
from sim.replications.enough import enough_runs
from sim.replications.result import Simulation
from sim.settings import SimulationSettings

AT_RISK_BELOW = 0.5
"""An order is at risk if its chance of being on time is under this."""


class DateConverter(Protocol):
    """Translates between dates and the model's hours."""

    first_day: date

    def dates(self, hours: Floats | Sequence[float], closing: bool = False) -> list[datetime]: ...

    def shift_at(self, when: datetime) -> tuple[datetime, datetime]: ...

    def hours(self, when: date, closing: bool = False) -> float: ...

    def instant(self, when: date, closing: bool = False) -> float: ...

    def instants(self, hours: Floats | Sequence[float], closing: bool = False) -> Floats: ...

    def hours_at(self, instant: float) -> float: ...

    def when(self, instant: float) -> datetime: ...


class History(Protocol):
    """What results hand on to the next plan: the floor's record, and the orders as they stand."""

    @property
    def paused(self) -> Collection[str]: ...
    @property
    def quantities_left(self) -> Mapping[str, float]: ...

    def files(self) -> dict[str, str]: ...

    def would_forget(self, folder: Path) -> bool: ...


@dataclass(frozen=True, eq=False)
class RunRecord:
    """A plan, with its simulation and all else that is known of it, ready to be reported."""

    name: str
    plan: Plan
    settings: Mapping[str, Any] = field(default_factory=dict)
    """What it takes to reproduce the run."""
    calendar: DateConverter | None = None
    messages: tuple[Message, ...] = ()
    """The notes and warnings about the input. `run_messages` adds those about the results."""
    stop_warnings: tuple[Message, ...] = ()
    """A warning, if the schedule works through a scripted stop."""
    violations: tuple[Violation, ...] = ()
    own_plan: Plan | None = None
    """What dueline would do, where `plan` is someone else's."""
    simulation: Simulation | None = None
    own_simulation: Simulation | None = None
    actuals: Actuals | None = None
    carried: Mapping[str, list[str]] = field(default_factory=dict)
    """The order list's other columns, as text, in file order."""
    inputs: tuple[Path, ...] = ()
    """The files that it came from, which its results must not replace."""
    plan_settings: PlanSettings = field(default_factory=PlanSettings)
    knows_now: bool = False
    """Whether the actuals are part of the plan, rather than beside it."""
    now_at: datetime | None = None
    previous_path: Path | None = None
    kept: Schedule | None = None
    """The previous plan, carried on."""
    kept_simulation: Simulation | None = None
    earlier_orders: EarlierOrders | None = None
    history: History | None = None
    goal: str = "cost"
    """Under `on_time`, results lead with orders and days rather than with a cost."""
    has_no_costs: bool = False
    """Whether the user gave no cost at all, so that every cost is a default."""
    simulation_settings: SimulationSettings = field(default_factory=SimulationSettings)

    @property
    def schedule(self) -> Schedule:
        return self.plan.schedule

    @property
    def simulated(self) -> Simulation:
        assert self.simulation, "the plan has not been simulated"
        return self.simulation

    @property
    def shows_costs(self) -> bool:
        """Whether results speak of penalties. Those of the goal `on_time` are only weights."""
        return self.goal == "cost"

    @property
    def overtime(self) -> list[Overtime]:
        """The periods that are bought, the earliest first."""
        return sorted(self.schedule.problem.overtime, key=lambda period: period.start)

    @property
    def has_overtime_offers(self) -> bool:
        return bool(self.schedule.problem.overtime or self.schedule.problem.declined)

    @cached_property
    def paused(self) -> Bools:
        """By position, whether an order was begun, and now waits for the rest of its time."""
        paused = self.history.paused if self.history else ()
        return np.array([name in paused for name in self.schedule.ids], np.bool_)

    @property
    def statuses(self) -> list[str]:
        """Each position's status as people read it: planned, paused, running or finished."""
        return np.where(self.paused, "paused", np.array(self.schedule.statuses, str)).tolist()

    @cached_property
    def lateness(self) -> Lateness | None:
        """What accounts for the change in lateness since the previous plan, if there is one."""
        if self.kept is None or self.earlier_orders is None:
            return None
        return lateness_since(self.earlier_orders, self.kept, self.schedule, self.plan_settings)

    @property
    def planned_on_time(self) -> np.ndarray:
        return self.schedule.completion <= self.schedule.due + INSTANT

    @cached_property
    def planned_stock(self) -> Stock:
        return stock_over_time(self.schedule.start, self.schedule.completion, self.schedule.due)

    @cached_property
    def simulated_stock(self) -> Stock:
        """In the shown replication."""
        log = self.simulated.log
        return stock_over_time(log.start, log.completion, self.schedule.due)

    @cached_property
    def costliest(self) -> Ints:
        """Positions, from the highest penalty down: the simulated one if there is one."""
        penalties = self.simulation.orders.penalty if self.simulation else self.schedule.penalties
        return np.argsort(-penalties, kind="stable")

    @property
    def chance_on_time(self) -> Floats:
        return self.simulation.orders.on_time if self.simulation else 1.0 * self.planned_on_time

    @property
    def late_or_at_risk(self) -> Bools:
        return ~self.planned_on_time | (self.chance_on_time < AT_RISK_BELOW)

    @cached_property
    def reasons(self) -> dict[int, Reason]:
        """By position, for each order that is planned late or is at risk; the costliest first."""
        concerned = self.costliest[self.late_or_at_risk[self.costliest]]
        return reasons_for(self.plan, self.plan_settings, concerned)

    @cached_property
    def keeping_costs(self) -> dict[int, float]:
        return keeping_costs(self.plan, self.plan_settings)

    @cached_property
    def overtime_savings(self) -> list[Saving]:
        """What each bought period saves, the earliest first."""
        if not self.overtime:
            return []
        savings = overtime_savings(self.plan, self.plan_settings, self.simulation_settings)
        return sorted(savings, key=lambda saving: saving.period.start)

    @cached_property
    def conflicts(self) -> list[list[int]]:
        return conflicts_in(self.schedule) if self.schedule.overrun else []

    @cached_property
    def enough_runs(self) -> int | None:
        """How many replications would do, if the simulation has too few."""
        return enough_runs(self.simulated)

    @property
    def shown_actuals(self) -> Actuals | None:
        """Those to draw beside the plan."""
        return None if self.knows_now else self.actuals
