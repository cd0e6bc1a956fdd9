"""Fines, the wall clock and the choice of overtime, against enumeration."""

import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dueline
from scheduler.model.overtime import choice_of, with_overtime
from scheduler.model.problem import Overtime
from scheduler.model.schedule import Plan, Stage
from scheduler.model.settings import PlanSettings
from scheduler.model.wall_clock import offset_at
from sim.planning.methods import make_plan
from sim.planning.savings import overtime_savings
from sim.settings import SimulationSettings
from tests.samples import DATA, enumerated_optimum
from tests.strategies import hours, problems, wall_clocks, with_jumps

HARMLESS = PlanSettings(idle="harmless")
PLANTS = json.loads((DATA / "plants.json").read_text())


@pytest.mark.parametrize(
    "case", [case for case in PLANTS if "lines" not in case["scenario"]], ids=lambda c: c["name"]
)
def test_independently_enumerated_optima_are_reached_and_proven(case):
    plan = dueline.plan(dueline.build_scenario(**case["scenario"]))
    assert (plan.penalty, plan.optimal) == (pytest.approx(case["optimum"], abs=1e-5), True)
    assert dueline.simulate(plan).penalty == pytest.approx(case["optimum"], abs=1e-5)


@given(wall_clocks(), st.lists(hours(0, 200), min_size=1))
def test_the_kernels_table_is_the_wall_clock(clock, times):
    table = clock.table(0, 200)
    table = table._replace(records=table.records.view(np.recarray))
    assert [offset_at(table, time) for time in times] == clock.offsets(np.array(times)).tolist()


@st.composite
def with_offers(draw):
    """A problem whose line may work some hours more, for a price. None of them is bought."""
    problem = draw(with_jumps(problems(4) | problems(4, whole_model=True)))
    offers, start = [], max(problem.floor.now, 0.0)
    for number in range(draw(st.integers(1, 3))):
        start += draw(hours(0.1, 12))
        offers.append(Overtime(number, start, start := start + draw(hours(1, 6)), 0.0))
        offers[-1] = offers[-1]._replace(cost=draw(st.sampled_from([0.0, 2.0, 15.0, 200.0])))
    previous = problem.previous and replace(problem.previous, change_cost=0.0, frozen_until=-np.inf)
    return with_overtime(replace(problem, overtime=tuple(offers), previous=previous), ())


def every_choice(problem):
    numbers = [period.number for period in problem.widest.overtime]
    for count in range(len(numbers) + 1):
        yield from (with_overtime(problem, choice) for choice in combinations(numbers, count))


@given(with_offers(), st.lists(hours(0, 80), min_size=1))
def test_cutting_periods_out_moves_nothing_on_the_wall_clock(problem, times):
    times, widest = np.array(times), problem.widest
    for narrow in every_choice(problem):
        wide_times = narrow.to_widest(times, closing=True)
        assert narrow.from_widest(wide_times) == pytest.approx(times)
        assert narrow.wall_clock.hours(times) == pytest.approx(widest.wall_clock.hours(wide_times))
        assert narrow.due_on_wall == pytest.approx(widest.due_on_wall)


@settings(max_examples=25)
@given(with_offers())
def test_the_overtime_bought_is_the_best_of_every_choice_and_saves_what_is_said(problem):
    optima = {choice_of(each): enumerated_optimum(each, HARMLESS) for each in every_choice(problem)}
    best = min(optima.values(), key=lambda schedule: schedule.rank)
    plan = make_plan(problem, HARMLESS)
    assert plan.schedule.rank == pytest.approx(best.rank, rel=1e-8, abs=1e-7)
    assert plan.lower_bound is None or plan.lower_bound <= best.objective + 1e-7
    assert not (plan.optimal and best.overrun)

    for period, saves, _, is_needed in overtime_savings(plan, HARMLESS, SimulationSettings()):
        without = optima[choice_of(plan.schedule.problem) - {period.number}]
        assert is_needed == (without.overrun > best.overrun)
        if not is_needed:
            assert saves == pytest.approx(
                without.objective - best.objective + period.cost, abs=1e-6
            )


@given(with_offers())
def test_methods_that_do_not_search_buy_nothing(problem):
    plan = make_plan(problem, replace(HARMLESS, method="timing"))
    assert plan.schedule.costs.overtime_cost == 0
    given = Plan("schedule", (Stage("schedule", plan.schedule),))
    assert overtime_savings(given, HARMLESS, SimulationSettings()) == []
