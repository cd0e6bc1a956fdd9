"""Every claim of a reason, a conflict or a keeping cost, held against every possible lineup."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.changes.conflicts import conflicts_in
from scheduler.changes.reasons import Cause, keeping_costs, reasons_for
from scheduler.changes.soonest import soonest_starts
from scheduler.methods.by_rule import paper_plan, timing_plan
from scheduler.methods.optimize import optimize
from scheduler.model.feasibility import HARD_LIMITS, find_violations
from scheduler.model.lineup import lineup_of
from scheduler.model.problem import Orders
from scheduler.model.schedule import Plan, Stage
from scheduler.model.state import Previous
from scheduler.timing.sequence import cheapest_timing, earliest_timing
from tests.oracles import Layout, every_lineup
from tests.strategies import any_cases, any_problems, hours, lineups, with_jumps

CLOSE = 1e-6


class Earliest:
    """A lineup that runs as early as it can, by the oracle. Its arrays are by order."""

    def __init__(self, problem, sequence, joined):
        layout, self.lineup = (
            Layout(problem, sequence, joined),
            lineup_of(problem, sequence, joined),
        )
        self.start, self.completion = np.full((2, len(problem.orders)), np.nan)
        self.start[sequence] = layout.earliest()
        self.completion[sequence] = [
            self.start[j] + layout.lead_time[at] for at, j in enumerate(sequence)
        ]
        past = self.completion - problem.orders.finish_by, self.start - problem.orders.pinned_start
        self.overruns = np.nansum(np.clip(past, 0, None), axis=0)
        self.is_on_time = self.completion <= problem.orders.due + 1e-9


def every_run(problem):
    return [Earliest(problem, *each) for each in every_lineup(problem)]


def as_planned(schedule):
    is_open = slice(schedule.started, None)
    return Earliest(schedule.problem, schedule.sequence[is_open], schedule.joined[is_open])


@st.composite
def crowded(draw, problem):
    """With due times that each order could keep alone, but for limits and a freeze."""
    orders = []
    for order in problem.orders.records:
        release = min(order.release, problem.floor.resumes + 3)
        due = max(release, problem.floor.resumes) + order.processing + draw(hours(2, 16))
        finish_by = draw(st.sampled_from([None, None, due, due + 1000]))
        pin = order.pinned_start and release + draw(hours(0.1, 8))
        orders.append(
            order._replace(
                release=release, due=due, finish_by=finish_by, pinned_start=pin, due_off_shift=0.0
            )
        )
    size = len(orders)
    starts = np.arange(size, dtype=float)
    previous = Previous(
        np.arange(size), np.zeros(size, bool), starts, starts, frozen_until=draw(st.integers(0, 2))
    )
    return replace(problem, orders=Orders(orders), previous=previous)


@st.composite
def plans(draw, size=5):
    """A plan by any method, or someone's own with idle time anywhere; perhaps with a promise."""
    problem, rules = draw(any_cases(size))
    if draw(st.integers(0, 2)):
        problem = draw(crowded(problem))
    if not draw(st.integers(0, 4)):
        problem = problem.with_values(0, confidence=0.9)
    method = draw(st.sampled_from(["optimize", "optimize", "timing", "paper", "schedule"]))
    rules = replace(rules, method=method, rule=draw(st.sampled_from(["edd", "given"])))
    if method == "optimize":
        return optimize(problem, rules, 1), rules
    if method != "schedule":
        return (paper_plan if method == "paper" else timing_plan)(problem, rules), rules
    lineup = lineup_of(problem, *draw(st.sampled_from(list(every_lineup(problem)))))
    not_before = np.array([draw(st.just(0) | hours(0, 40)) for _ in lineup.sequence], float)
    return Plan(method, (Stage(method, earliest_timing(lineup, not_before)),)), rules


def with_promises_kept(schedule):
    problem = schedule.problem
    for order, completion in zip(schedule.sequence, schedule.completion, strict=True):
        if problem.orders.confidence[order] > 0:
            limit = np.fmin(problem.orders.finish_by[order], completion)
            problem = problem.with_values(order, finish_by=limit)
    return problem


def least_cost(runs, problem, rules):
    timings = (cheapest_timing(replace(run.lineup, problem=problem), rules) for run in runs)
    return min((timing.objective for timing in timings), default=np.inf)


def check_unavoidable(schedule, position, reason):
    problem, order, due = schedule.problem, schedule.sequence[position], schedule.due[position]
    orders = problem.orders
    unfrozen = every_run(replace(problem, previous=None))
    soonest = np.nanmin([run.completion[order] for run in unfrozen])
    if reason.cause is Cause.TOO_LONG:
        assert soonest + CLOSE > reason.time > due
        assert problem.max_wip or soonest == pytest.approx(reason.time)
    elif reason.cause is Cause.FROZEN:
        behind = np.nanmin([run.completion[order] for run in every_run(problem)])
        assert behind + CLOSE > reason.time > due
        assert problem.max_wip or soonest <= due + CLOSE
    elif reason.cause is Cause.OVERLOAD:
        opens = max(Layout(problem, [], [])._present()[0], 0)
        assert reason.work > reason.available == pytest.approx(due - opens)
        is_due = [j for j in schedule.sequence[schedule.started :] if orders.due[j] <= due]
        assert not any(
            run.completion[is_due].max() < opens + reason.work - CLOSE for run in unfrozen
        )
    else:
        times = orders.release if reason.cause is Cause.RELEASE else orders.pinned_start
        assert reason.time == times[order] > due - orders.processing[order]


def check_trial(plan, rules, position, reason):
    schedule, order = plan.schedule, plan.schedule.sequence[position]
    problem = with_promises_kept(schedule)
    overrun = as_planned(replace(schedule, problem=problem)).overruns.sum()
    on_time = [run for run in every_run(problem) if run.is_on_time[order]]
    allowed = [run for run in on_time if run.overruns.sum() <= overrun + CLOSE]
    if reason.cause is Cause.TRADED:
        limit = np.fmin(problem.orders.finish_by[order], problem.orders.due[order])
        best = least_cost(allowed, problem.with_values(order, finish_by=limit), rules)
        retimed = cheapest_timing(replace(schedule, problem=problem), rules).objective
        assert reason.is_retimed or retimed == pytest.approx(schedule.objective, abs=0.01)
        assert reason.cost >= best - retimed - 0.01 - 1e-3 * abs(reason.cost)
        if plan.method == "optimize" and not overrun:
            assert reason.cost == pytest.approx(best - retimed, rel=1e-3, abs=0.01)
    else:
        assert any((run.overruns[list(reason.others)] > 0).all() for run in on_time)
        assert reason.others and not (plan.method == "optimize" and allowed)
        assert (reason.cause is Cause.PROMISES) == (problem.orders.confidence[reason.others[0]] > 0)


def check_as_planned(plan, position, reason):
    schedule, order = plan.schedule, plan.schedule.sequence[position]
    earliest, last_start = as_planned(schedule), (schedule.due - schedule.processing)[position]
    if reason.cause is Cause.HELD_BACK:
        (held,) = reason.others or [order]
        at = schedule.sequence.tolist().index(held)
        assert earliest.is_on_time[order] and at <= position
        assert reason.time == schedule.start[at] > earliest.start[held]
        return
    if reason.cause is Cause.GROUP:
        together = schedule.start[np.isin(schedule.sequence, reason.others)]
        assert together == pytest.approx(reason.time) == schedule.start[position]
    elif reason.cause is Cause.QUEUE:
        ends = np.r_[schedule.exclusive_end[:position], schedule.completion[:position]]
        assert reason.time in ends and last_start < reason.time <= schedule.start[position] + CLOSE
    else:
        assert reason.cause is Cause.CHANGEOVER and schedule.changeovers[position] > 0
        assert last_start < reason.time <= schedule.start[position] + CLOSE
    if plan.method == "optimize":  # a search has more to say of an order that can be on time
        assert not any(run.is_on_time[order] for run in every_run(schedule.problem))


@settings(max_examples=60)
@given(plans())
def test_every_reason_for_lateness_holds(planned):
    plan, rules = planned
    schedule = plan.schedule
    for position, reason in reasons_for(plan, rules, np.flatnonzero(schedule.is_late)).items():
        if reason.cause is Cause.STARTED:
            assert schedule.sequence[position] in schedule.problem.floor.started
        elif reason.cause in (
            Cause.RELEASE,
            Cause.PIN,
            Cause.TOO_LONG,
            Cause.OVERLOAD,
            Cause.FROZEN,
        ):
            check_unavoidable(schedule, position, reason)
        elif reason.cause in (Cause.TRADED, Cause.LIMITS, Cause.PROMISES):
            check_trial(plan, rules, position, reason)
        else:
            check_as_planned(plan, position, reason)


@st.composite
def with_tight_limits(draw, size=5):
    """A lineup's earliest schedule, in a problem whose limits are likely to clash."""
    lineup = draw(lineups(problems=any_problems(size) | with_jumps(any_problems(size))))
    problem = lineup.problem
    for order, record in enumerate(problem.orders.records):
        if draw(st.booleans()):
            soonest = max(record.release, problem.floor.resumes) + record.processing
            problem = problem.with_values(order, finish_by=soonest + draw(hours(0, 12)))
    return earliest_timing(replace(lineup, problem=problem))


@settings(max_examples=50)
@given(with_tight_limits())
def test_no_lineup_keeps_the_limits_of_a_conflict(schedule):
    problem, conflicts = schedule.problem, conflicts_in(schedule)
    runs = every_run(problem)
    for conflict in conflicts:
        with_all = [run for run in runs if np.isfinite(run.start[conflict]).all()]
        assert min(run.overruns[conflict].sum() for run in with_all) > 0
    is_plain = not (problem.changeovers or len(problem.frozen) or len(schedule.rejected))
    if is_plain and min(run.overruns.sum() for run in runs) > CLOSE:
        assert conflicts


@settings(max_examples=50)
@given(any_problems(5))
def test_the_soonest_start_is_that_of_the_quickest_route(problem):
    starts = [run.start for run in every_run(replace(problem, previous=None))]
    least = np.nanmin(np.array(starts)[:, problem.open_orders], axis=0)
    bound = soonest_starts(problem)[problem.open_orders]
    assert (bound <= least + CLOSE).all()
    assert problem.max_wip or bound == pytest.approx(least)


@settings(max_examples=30)
@given(any_cases(4), st.sampled_from([0, 3, 20]))
def test_keeping_a_rejected_order_costs_what_is_said(case, rejection_cost):
    problem, rules = case[0].with_values(0, rejection_cost=rejection_cost), case[1]
    plan = optimize(problem, rules, 1)
    for order, extra in keeping_costs(plan, rules).items():
        runs = [run for run in every_run(problem) if np.isfinite(run.start[order])]
        allowed = [run for run in runs if run.overruns.sum() <= plan.schedule.overrun + CLOSE]
        best = least_cost(allowed, problem, rules)
        assert extra == pytest.approx(best - plan.schedule.objective, rel=1e-6, abs=1e-4)


@settings(max_examples=60)
@given(any_cases(7))
def test_the_papers_last_stage_keeps_the_limits_and_the_rule_on_idle_time(case):
    problem, rules = case
    schedule = paper_plan(problem, replace(rules, method="paper")).schedule
    earliest, is_open = as_planned(schedule), slice(schedule.started, None)
    orders = schedule.sequence[is_open]
    assert all(each.rule in HARD_LIMITS for each in find_violations(schedule))
    assert schedule.overrun == pytest.approx(earliest.overruns.sum(), abs=CLOSE)
    if rules.idle != "cheapest":
        latest = np.maximum(earliest.completion, problem.orders.due)[orders]
        assert (schedule.completion[is_open] <= latest + CLOSE).all()
    if rules.idle == "none":
        assert schedule.start[is_open] == pytest.approx(earliest.start[orders])
