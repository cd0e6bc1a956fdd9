import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.problem import Changeovers, Order
from scheduler.schedule import Schedule
from scheduler.timing.sequence import cheapest_timing
from sim import events
from sim.distributions import Factor
from sim.draws import Draws
from sim.engine import line_rules, work_list
from sim.events import stock_over_time
from sim.line import LineModel, run_model
from sim.replications.simulate import simulate
from sim.settings import Breakdowns, SimulationSettings
from sim.twin import run_twin
from sim.workers.compute import Compute
from tests.oracles import changeover
from tests.samples import problem_of
from tests.strategies import disturbances, hours, sequenced_problems

FIXED = Factor("fixed")


def run(orders, starts, line=None, **settings):
    problem = problem_of(*orders, **(line or {}))
    schedule = Schedule(problem, np.arange(len(orders)), np.array(starts, float))
    return simulate(schedule, SimulationSettings(**settings), Compute(1))


@st.composite
def any_schedules(draw):
    problem, sequence = draw(sequenced_problems())
    starts = draw(st.lists(hours(-5, 60), min_size=len(sequence), max_size=len(sequence)))
    return Schedule(problem, sequence, np.array(starts))


@given(sequenced_problems())
def test_an_undisturbed_run_equals_its_plan(case):
    schedule = cheapest_timing(*case)
    simulation = simulate(schedule, SimulationSettings(), Compute(1))
    assert simulation.orders.start == pytest.approx(schedule.start, abs=1e-9)
    assert simulation.orders.completion == pytest.approx(schedule.completion, abs=1e-9)
    assert simulation.penalty.mean == pytest.approx(schedule.penalty, abs=1e-7)


@given(any_schedules(), disturbances())
def test_however_bad_the_schedule_the_log_obeys_the_line(schedule, settings):
    problem, sequence = schedule.problem, schedule.sequence
    simulation = simulate(schedule, settings, Compute(1))
    log = simulation.log
    freed = log.times(events.EXCLUSIVE_END)
    for at, order in enumerate(sequence):
        wait = changeover(problem, sequence[at - 1] if at else None, order)
        assert log.start[at] >= (freed[at - 1] if at else 0) + wait - 1e-9
        assert log.start[at] >= problem.orders.release[order] - 1e-9
        assert not any(begin <= log.start[at] < end - 1e-9 for _, begin, end in log.stoppages())

    shown = simulation.shown_replication - 1
    stock = stock_over_time(log.start, log.completion, schedule.due)
    assert stock.wip.max() == simulation.replications.peak_wip[shown] <= (problem.max_wip or 99)
    area = (stock.wip[:-1] * np.diff(stock.time)).sum()
    assert area == pytest.approx((log.completion - log.start).sum())
    assert area / log.completion.max() == pytest.approx(simulation.replications.mean_wip[shown])


@given(any_schedules(), disturbances())
def test_the_twin_equals_the_model(schedule, settings):
    rules, work = line_rules(schedule.problem, settings), work_list(schedule, settings.policy)
    draws = Draws(schedule.problem.orders, settings, range(5, 9))
    for fast, reference in zip(
        run_twin(rules, work, draws), run_model(rules, work, draws), strict=True
    ):
        assert fast == pytest.approx(reference, abs=1e-9, rel=0)


def test_a_start_that_rounds_to_just_before_now_is_no_negative_delay():
    orders = [Order("A", 0.1, 9), Order("B", 0.2, 9), Order("C", 1, 9)]
    assert 0.1 + 0.2 > 0.3
    assert run(orders, [0, 0.1, 0.3]).orders.completion == pytest.approx([0.1, 0.3, 1.3])


def test_the_makespan_is_the_last_completion_not_the_last_event():
    simulation = run([Order("A", 4, 9)], [0], downtime=((1, 2), (50, 60)))
    assert simulation.replications.makespan.tolist() == [5]
    assert simulation.replications.utilisation.tolist() == [0.8]


@pytest.mark.parametrize("engine", ["simpy", "fast"])
@pytest.mark.parametrize(
    "stop",
    [
        {"downtime": ((0.3, 2.3),)},
        {"breakdowns": Breakdowns(0.3, 2, "busy", FIXED, FIXED)},
        {"breakdowns": Breakdowns(0.3, 2, "elapsed", FIXED, FIXED)},
    ],
)
def test_work_that_ends_as_the_line_fails_has_ended_and_the_next_waits(stop, engine):
    orders = [Order("A", 0.1, 9), Order("B", 0.2, 9), Order("C", 0.1, 9)]
    simulation = run(orders, [0, 0, 0], engine=engine, **stop)
    assert simulation.orders.start == pytest.approx([0, 0.1, 2.3])
    assert simulation.orders.completion == pytest.approx([0.1, 0.3, 2.4])


def test_a_deadlock_is_an_error_not_a_silent_return():
    problem = problem_of(Order("A", 1, 9))
    waits_for_itself = line_rules(problem, SimulationSettings())._replace(max_wip=0)
    work = work_list(cheapest_timing(problem, np.arange(1)), "asap")
    with pytest.raises(RuntimeError, match="until"):
        LineModel(waits_for_itself, work, problem.orders.processing, iter(())).run()


def test_orders_ready_at_the_same_instant_keep_the_sequence():
    orders = [Order(str(at), 1, 9, release=release) for at, release in enumerate([5, 0, 5, 2, 5])]
    assert run(orders, [5] * 5).orders.start.tolist() == [5, 6, 7, 8, 9]


def test_downtime_stops_changeovers_and_work_but_not_tails():
    orders = [Order("A", 4, 9, exclusive=0.5, family="red"), Order("B", 2, 9, family="white")]
    line = {"changeovers": Changeovers(1)}
    simulation = run(orders, [0, 3], line, downtime=((2.5, 4), (3, 5.5), (7, 8)))
    assert simulation.orders.start.tolist() == [0, 6]
    assert simulation.orders.completion.tolist() == [4, 9]
    assert [period[1:] for period in simulation.log.stoppages()] == [(2.5, 5.5), (7, 8)]


def test_policies():
    orders = [Order("A", 2, 9), Order("B", 2, 9, release=3)]
    assert run(orders, [1, 7]).orders.start.tolist() == [1, 7]
    assert run(orders, [1, 7], policy="asap").orders.start.tolist() == [0, 3]


def test_finished_goods_wait_for_their_due_time_and_touching_orders_do_not_overlap():
    stock = stock_over_time(np.array([0, 0.3]), np.array([0.1 + 0.2, 4]), np.array([3, 1.0]))
    assert stock.time == pytest.approx([0, 0.3, 3, 4])
    assert stock.wip.tolist() == [1, 1, 1, 0]
    assert stock.finished_goods.tolist() == [0, 1, 0, 0]
