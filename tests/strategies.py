"""Hypothesis strategies. Values lie on a coarse grid, so that ties are common."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from scheduler.model.lineup import lineup_of
from scheduler.model.problem import Changeovers, Order, Orders, Problem
from scheduler.model.settings import PlanSettings
from scheduler.model.state import Floor, Previous
from scheduler.model.wall_clock import WallClock
from sim.distributions import Factor
from sim.settings import Breakdowns, SimulationSettings
from tests.oracles import FixedStretches, can_share

FAMILIES = ["red", "white", "blue"]


def hours(low, high):
    return st.integers(round(low * 10), round(high * 10)).map(lambda tenths: tenths / 10)


costs = st.sampled_from([0, 0, 0.1, 0.3, 1, 1, 2, 5, 10])
by_family = st.dictionaries(st.sampled_from(FAMILIES), hours(0, 4))
changeovers = st.just(Changeovers()) | st.builds(
    Changeovers, hours(0, 3), by_family, st.dictionaries(st.sampled_from(FAMILIES), by_family)
)


def sometimes(values, otherwise=0):
    """For a whole problem: no order has such a value, or some do."""
    return st.sampled_from([st.just(otherwise), st.just(otherwise) | values])


RULES = {
    "due_window": sometimes(hours(0, 10)),
    "slack": sometimes(hours(0, 40), None),
    "pin": sometimes(st.none() | hours(0, 40), None),
    "rejection_cost": sometimes(st.sampled_from([0, 3, 20, 200]), None),
    "head": st.sampled_from([st.just(0), st.sampled_from([0, 0.2, 0.5, 0.9])]),
}


@st.composite
def problems(draw, max_orders=9, whole_model=False):
    setups = draw(sometimes(hours(0, 3)))
    rules = {name: draw(values) for name, values in RULES.items()} if whole_model else {}
    families = st.sampled_from([None, *FAMILIES][: draw(st.sampled_from([4, 2]))])
    orders = []
    for number in range(draw(st.integers(1, max_orders))):
        order = Order(
            id=f"J{number}",
            processing=draw(hours(0.1, 15)),
            due=draw(hours(-10, 60)),
            earliness_cost=draw(costs),
            tardiness_cost=draw(costs),
            exclusive=draw(st.sampled_from([0.05, 0.2, 0.5, 0.75, 0.9, 1])),
            release=draw(st.just(0) | hours(0, 30)),
            family=draw(families),
            setup=draw(setups),
        )
        if whole_model:
            own = {name: draw(values) for name, values in rules.items()}
            order = order._replace(
                due_window=own["due_window"],
                finish_by=own["slack"] and order.release + order.processing + own["slack"],
                pinned_start=own["pin"] and order.release + own["pin"],
                rejection_cost=own["rejection_cost"],
                shared_head=own["head"] * order.exclusive,
                waiting_cost=draw(costs),
            )
            order = order._replace(pinned_start=order.pinned_start or None)
        orders.append(order)
    max_wip = draw(st.sampled_from([None, 1, 2, 2, 3]))
    problem = Problem(Orders(orders), draw(changeovers), max_wip, quadratic=draw(st.booleans()))
    if whole_model:
        problem = replace(
            problem, changeover_costs=draw(changeovers), shared_start=draw(st.integers(2, 3))
        )
    return draw(started_schedule(problem)) if whole_model and draw(st.booleans()) else problem


@st.composite
def started_schedule(draw, problem):
    """With some orders started, as messy as a floor can be, and perhaps a previous plan."""
    size, now = len(problem.orders), draw(hours(0, 20))
    started = np.array(
        draw(st.permutations(range(size)))[: draw(st.integers(0, min(size, 3)))], int
    )
    start = np.sort([draw(hours(0, now)) for _ in started])
    finish = np.array([draw(st.just(np.nan) | hours(time, now)) for time in start])
    remaining = np.array([draw(hours(0, 10)) * np.isnan(time) for time in finish])
    family, down_until = draw(st.sampled_from([None, *FAMILIES])), draw(st.just(0) | hours(0, 30))
    floor = Floor(
        now, family, down_until, started, start, finish, remaining, np.zeros(len(started), bool)
    )
    before = np.array([draw(st.just(np.nan) | hours(0, 50)) for _ in range(size)])
    sequence = np.argsort(before)[: np.isfinite(before).sum()]
    frozen_until, change_cost = draw(st.sampled_from([-np.inf, now + 8])), draw(costs)
    previous = Previous(
        sequence, np.zeros(len(sequence), bool), before, before, (), frozen_until, change_cost
    )
    return replace(problem, floor=floor, previous=draw(st.sampled_from([None, previous])))


@st.composite
def wall_clocks(draw):
    """Shifts of one length from before hour 0, with breaks of several lengths between them."""
    shift, first = draw(st.sampled_from([4, 8, 7.5])), draw(st.sampled_from([0, 2, 3.3]))
    breaks = draw(st.lists(st.sampled_from([0.5, 8, 16, 64]), min_size=1, max_size=3))
    ends = first + shift * np.arange(-5, 150)
    return WallClock(FixedStretches(ends, np.resize(breaks, len(ends)).cumsum()))


@st.composite
def with_jumps(draw, problems):
    """With some of fines, the wall clock and a price for changeover time."""
    problem = draw(problems)
    fines, clock = draw(sometimes(st.sampled_from([0.5, 10, 100]))), draw(wall_clocks())
    ends, offsets = clock.stretches(0, 0)
    orders = []
    for order in problem.orders.records:
        order = order._replace(late_fine=draw(fines))
        if draw(st.booleans()):  # due during a break, as a date with no time is
            at = ends.searchsorted(order.due)
            off_shift = draw(st.sampled_from([0, 0.25, 1])) * (offsets[at + 1] - offsets[at])
            order = order._replace(due=float(ends[at]), due_off_shift=off_shift)
        orders.append(order)
    return replace(
        problem,
        orders=Orders(orders),
        wall_clock=clock,
        elapsed=draw(st.sampled_from([True, True, False])),
        changeover_rate=draw(st.sampled_from([0, 0, 2])),
    )


def any_cases(max_orders=9):
    """A problem with any of the model's parts, and settings that suit it."""

    def suited(problem, settings):
        is_refused = problem.has_jumps and settings.idle == "cheapest"
        return problem, replace(settings, idle="harmless") if is_refused else settings

    convex = any_problems(max_orders)
    return st.builds(suited, convex | with_jumps(convex), plan_settings)


def any_problems(max_orders=9):
    return (
        problems(max_orders) | problems(max_orders, True) | problems(max_orders, whole_model=True)
    )


plan_settings = st.builds(
    PlanSettings,
    first_start=st.sampled_from(["free", "free", "zero"]),
    idle=st.sampled_from(["cheapest", "cheapest", "cheapest", "harmless", "harmless", "none"]),
)


@st.composite
def lineups(draw, max_orders=9, problems=None):
    problem = draw(any_problems(max_orders) if problems is None else problems)
    sequence, joined, size = [], [], 0
    for order in draw(st.permutations(problem.open_orders.tolist())):
        if problem.rejection_cost[order] == np.inf or draw(st.integers(0, 3)):
            fits = (
                sequence
                and size < problem.largest_group
                and can_share(problem.orders, [sequence[-1], order])
            )
            joined.append(bool(fits and draw(st.integers(0, 3))))
            sequence.append(order)
            size = size + 1 if joined[-1] else 1
    return lineup_of(problem, np.array(sequence, int), np.array(joined, bool))


@st.composite
def disturbances(draw):
    failure = st.sampled_from([Factor("fixed"), Factor("exponential"), Factor("weibull", shape=2)])
    repair = st.sampled_from([Factor("fixed"), Factor("exponential"), Factor("lognormal", 0.5)])
    clock = st.sampled_from(["busy", "elapsed"])
    periods = draw(st.lists(st.tuples(hours(-2, 60), hours(0, 6)), max_size=4))
    return SimulationSettings(
        replications=2,
        seed=draw(st.integers(0, 99)),
        policy=draw(st.sampled_from(["planned", "asap"])),
        processing=Factor("lognormal", draw(st.sampled_from([0, 0, 0.3]))),
        breakdowns=draw(
            st.none() | st.builds(Breakdowns, hours(0.5, 20), hours(0, 3), clock, failure, repair)
        ),
        downtime=tuple((start, start + duration) for start, duration in periods),
    )


@st.composite
def steep_problems(draw, max_orders=7):
    cost = st.sampled_from([0, 0.3, 1, 10, 1e6, 1e9, 1e12, 1e12])
    exclusive = st.sampled_from([0.43, 0.98, 1])
    orders = [
        Order(
            str(at),
            draw(hours(0.1, 6)),
            draw(hours(30, 60)),
            draw(cost),
            draw(cost),
            draw(exclusive),
        )
        for at in range(draw(st.integers(1, max_orders)))
    ]
    return Problem(Orders(orders), quadratic=draw(st.booleans()))
