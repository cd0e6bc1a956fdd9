"""Putting a problem in its present state."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenarios.calendar.clock import Clock
from scenarios.calendar.fixes import as_setting
from scenarios.checks.families import known_families
from scenarios.keys.overrides import dotted
from scenarios.keys.schema import ScenarioFile
from scenarios.readers.based_on import EditsInForce
from scenarios.readers.bought import BoughtOvertime
from scenarios.readers.factors import Factors
from scenarios.readers.floor_files import FloorFile
from scenarios.readers.marks import time_fix
from scenarios.readers.orders import ReadOrders
from scenarios.readers.reports import FINISH
from scenarios.readers.schedule_rows import (
    ScheduleRow,
    ScheduleRows,
    ScheduleTable,
    read_rows,
    times_of,
)
from scenarios.state.actuals import actuals_beside, actuals_of
from scenarios.state.alterations import Comparison
from scenarios.state.earlier import Earlier
from scenarios.state.floor import FloorBuilder
from scenarios.state.gathering import Gathering
from scenarios.state.history import History
from scenarios.state.now import present_instant
from scenarios.state.order_snapshot import OrderSnapshot
from scenarios.state.overtime import UsableOvertime
from scenarios.state.previous import previous_of
from scenarios.state.record import THE_LINE, FloorRecord
from scenarios.state.set_up import LineSetUp, SetUp
from scenarios.state.workload import Workload
from scenarios.tables.remarks import Remarks
from scenarios.values.text import some_of
from scheduler.arrays import Ints
from scheduler.changes.lateness import EarlierOrders
from scheduler.messages import Fix, phrase
from scheduler.model.overtime import with_overtime
from scheduler.model.problem import Problem
from scheduler.model.state import ChangeoverUnderWay, Floor, Previous
from sim.actuals import Actuals

_MOST_MARKED = 50
"""A fix that marks more orders than this is too long to paste."""


class Present:
    """A scenario as it stands now, after the floor's reports and with its previous plan.

    Making one brings the `record` up to date, and gives the `workload`. A problem of the
    workload's orders then goes through `with_floor_and_previous`.
    """

    def __init__(
        self,
        keys: ScenarioFile,
        clock: Clock,
        earlier: Earlier,
        record: FloorRecord,
        listed: ReadOrders,
        edits: EditsInForce,
    ) -> None:
        self._keys, self._earlier, self._record = keys, earlier, record
        self._listed = listed.orders
        self._now, self._own_remarks = present_instant(keys, clock), Remarks(clock.document.file)
        self._gathering = Gathering(keys, clock, earlier, record, listed, self._now)
        self._edits = self._gathering.take_all(edits)
        self._set_up = LineSetUp(keys.state, clock, record, self._gathering.intake, self._now)
        self._set_up.enter_family(self._listed.ids)
        self._set_up.enter_changeover(self._listed.row_of)
        self.workload = Workload(self._listed, keys, clock, record, self._now)
        self.clock = self.workload.clock
        """The scenario's clock, which now counts any work off shift."""

    @property
    def remarks(self) -> list[Remarks]:
        """The remarks on the scenario's `state`, and then on each file that it names."""
        gathering = self._gathering
        own = [gathering.remarks, self.workload.remarks, self._set_up.remarks, self._own_remarks]
        schedule = [gathering.schedule.table.remarks] if gathering.schedule else []
        return [*own, *(file.remarks for file in gathering.floor_files), *schedule]

    @property
    def paths(self) -> list[Path]:
        return [file.path for file in self._gathering.floor_files]

    @property
    def files_beside(self) -> list[FloorFile]:
        """The floor's files, if the plan does not start from them."""
        return self._gathering.floor_files if self._keys.state.now is None else []

    def with_floor_and_previous(self, problem: Problem, overtime: UsableOvertime) -> Problem:
        """A copy with the started orders, the line's family and changeover, and the last plan."""
        schedule = self._gathering.schedule
        written = self._previous_rows(schedule, problem, overtime) if schedule else None
        rows = written.rows if written else []
        problem = replace(problem, floor=self._floor(problem, rows))
        last = self._last_set_up(problem, rows)
        problem = self._with_changeover(_with_family(problem, last), last)
        if written:
            not_cancelled = {row.id for row in rows if self._was_not_cancelled(row.id)}
            previous = previous_of(
                written,
                problem,
                self._keys.plan,
                not_cancelled,
                self._paused,
                overtime.bought_before,
            )
            problem = replace(problem, previous=previous)
        self._doubt_silent_floor(problem)
        return problem

    def actuals(self, problem: Problem) -> Actuals | None:
        """The reported times: those that the plan starts from, or else those to show beside it."""
        if self._keys.state.now is not None:
            started = self.workload.started
            return actuals_of(started, problem, self.clock.timeline) if started else None
        files = self.files_beside
        return actuals_beside(files, problem, self.clock.timeline) if files else None

    def earlier_orders(self, problem: Problem) -> EarlierOrders | None:
        """How the orders stood in the previous plan, if there is one."""
        if (planned := self._gathering.planned) is None:
            return None
        comparison = Comparison(self._listed, problem, self.clock, Factors(self._keys))
        if snapshot := self._earlier.snapshot:
            return comparison.with_snapshot(snapshot.orders, planned)
        return comparison.with_schedule(planned, self._record.ids)

    def history(self) -> History:
        earlier, in_plan = self._earlier, set(self.workload.orders.ids)
        rows = self._record.rows()
        return History(
            rows,
            OrderSnapshot(self._listed, self._edits, has_record=bool(rows)),
            ids_off_plan=self._record.ids - in_plan - {THE_LINE},
            paused=self._paused,
            quantities_left=self.workload.quantities_left,
            record_path=earlier.record_path,
            snapshot_path=earlier.snapshot_path,
        )

    @property
    def _paused(self) -> set[str]:
        return {name for name, order in self.workload.standings.items() if order.is_paused}

    def _was_not_cancelled(self, name: str) -> bool:
        """Whether an order of the previous plan is still in the list, or else is done."""
        if name in self._listed.row_of:
            return True
        progress = self._record.progress(name)
        return bool(progress and progress.done_at is not None)

    def _previous_rows(
        self, schedule: ScheduleTable, problem: Problem, overtime: UsableOvertime
    ) -> ScheduleRows:
        """The previous plan's rows, from the hours of the overtime that it bought to the widest."""
        calendar, regular, bought = self._keys.calendar, self.clock.regular, overtime.bought_before
        if calendar and regular and not calendar.overtime:  # to remark on any that it lists
            BoughtOvertime(calendar, regular, (), self._now).of(schedule, lambda: problem)
        as_bought = self.clock.with_overtime(overtime.periods(bought))
        written = read_rows(schedule, problem.orders, as_bought.calendar)
        if as_bought is self.clock:
            return written
        widen = with_overtime(problem, bought).to_widest
        times = zip(
            written.rows, *(widen(each).tolist() for each in times_of(written.rows)), strict=True
        )
        rows = [row._replace(start=start, not_before=held) for row, start, held in times]
        return written._replace(rows=rows)

    def _floor(self, problem: Problem, previous_rows: Sequence[ScheduleRow]) -> Floor:
        positions = {row.id: at for at, row in enumerate(previous_rows)}
        timeline, state = self.clock.timeline, self._keys.state
        down_until = self.clock.hours(state.down_until or 0.0, ("state", "down_until"))
        now_hour = self.clock.hours(state.now or 0.0, ("state", "now"))
        empty = Floor(now=float(now_hour), down_until=float(down_until))
        builder = FloorBuilder(problem, positions, timeline, self._now)
        floor = builder.build(self.workload.started, empty)
        self._own_remarks.messages += builder.warnings
        if not problem.has_changeovers:
            return floor
        ids, standings = problem.orders.ids, self.workload.standings
        started = [standings[ids[order]] for order in floor.started]
        return replace(floor, came_from=self._set_up.came_from(started, self._listed))

    def _last_set_up(self, problem: Problem, previous_rows: Sequence[ScheduleRow]) -> SetUp | None:
        """What last decided the line's family: an order, a statement, or the previous plan."""
        knows_now, set_up = self._keys.state.now is not None, self._set_up
        last = set_up.last(self._listed, by_orders=knows_now)
        self._note_running_and_gone(last)
        if not (problem.has_changeovers and knows_now):
            return last
        families, planned = known_families(problem), self._gathering.planned
        known = self._listed.row_of.keys() | set(self._keys.edits.remove)
        gone = [
            row for row in previous_rows if row.id not in known and row.id not in self._record.ids
        ]
        hours = {row.id: planned.facts(row.id).get("processing") or 0.0 for row in gone if planned}
        last = set_up.allowing_for_gone_orders(last, gone, hours, families, self.clock.timeline)
        set_up.doubt_unknown_family(last, families)
        return last

    def _with_changeover(self, problem: Problem, last: SetUp | None) -> Problem:
        standings = self.workload.standings.values()
        open_orders = [
            each.progress for each in standings if not (each.is_running or each.is_finished)
        ]
        begun = self._set_up.changeover(open_orders, last)
        if begun is None or begun.changeover_start is None:
            return problem
        hours_done = self.clock.timeline.between(begun.changeover_start, self._now)
        return _changing_over(problem, problem.orders.ids.index(begun.id), hours_done)

    def _note_running_and_gone(self, last: SetUp | None) -> None:
        progress = self._record.progress(last.order) if last and last.order else None
        if not (progress and progress.is_running) or progress.id in self._listed.row_of:
            return
        if progress.done_at is None:
            cause = f"{progress.id} was running and has left the order list, so the line is free"
            if progress.reports[-1].values["reported_at"] < self._now:
                self._own_remarks.note("running_order_gone", cause)
            else:  # the floor has only just said that it runs
                name, advice = progress.id, "if it still runs, put it back in the list"
                fixes = [time_fix(name, FINISH, self._now, self.clock.timeline)]
                self._own_remarks.warn("running_order_gone", cause, advice, fixes)

    def _doubt_silent_floor(self, problem: Problem) -> None:
        """Remark on settings that lack a previous plan, and on one with no reports since."""
        if (previous := problem.previous) is None:
            for key in ("freeze", "change_cost"):
                if getattr(self._keys.plan, key):
                    cause = phrase("`plan.{key}` has no effect without a previous plan", key=key)
                    advice = phrase("set `state.previous`")
                    self._own_remarks.note("setting_not_used", cause, advice)
            return
        past = problem.still_open(np.flatnonzero(previous.start < problem.floor.now - 1e-6))
        if len(past) and not self._gathering.has_heard_since(
            self.clock.timeline.instant(previous.start[past].max())
        ):
            names = some_of([problem.orders.ids[order] for order in past])
            self._own_remarks.warn(
                "floor_silent",
                f"the previous plan had started {names} by now, but with no report of a start,"
                " that work is planned again",
                phrase("give `state.actuals`"),
                [self._as_planned(problem, previous, past)] if len(past) <= _MOST_MARKED else [],
            )

    def _as_planned(self, problem: Problem, previous: Previous, orders: Ints) -> Fix:
        """The fix that marks orders as started and finished when the previous plan had them."""
        calendar, marks = self.clock.calendar, {}
        for order in orders:
            key, start = ("edits", "change", problem.orders.ids[order]), previous.start[order]
            marks[dotted(*key, "actual_start")] = as_setting(start, calendar)
            if (finish := start + problem.orders.processing[order]) <= problem.floor.now:
                marks[dotted(*key, "actual_finish")] = as_setting(finish, calendar, closing=True)
        return Fix("They ran as planned", marks)


def _with_family(problem: Problem, last: SetUp | None) -> Problem:
    """A copy whose floor has the line's family, unless its last started order tells that."""
    floor = problem.floor
    if last is None or (len(floor.started) and problem.orders.ids[floor.started[-1]] == last.order):
        return problem
    return replace(problem, floor=replace(floor, family=last.family))


def _changing_over(problem: Problem, order: int, hours_done: float) -> Problem:
    """A copy in which an order's changeover, and then its setup, are so many hours under way."""
    table = problem.changeover_table
    of_setup = max(hours_done - table.hours[table.tooled_for, table.family[order]], 0.0)
    problem = problem.with_values(
        order, setup=max(float(problem.orders.setup[order] - of_setup), 0.0)
    )
    return replace(
        problem, floor=replace(problem.floor, changeover=ChangeoverUnderWay(order, hours_done))
    )
