"""Hypothesis strategies. Values lie on a coarse grid, so that ties are common."""

import numpy as np
from hypothesis import strategies as st

from scheduler.problem import Changeovers, Order, Orders, Problem
from sim.distributions import Factor
from sim.settings import Breakdowns, SimulationSettings

FAMILIES = ["red", "white", "blue"]


def hours(low, high):
    return st.integers(round(low * 10), round(high * 10)).map(lambda tenths: tenths / 10)


costs = st.sampled_from([0, 0, 0.1, 0.3, 1, 1, 2, 5, 10])
by_family = st.dictionaries(st.sampled_from(FAMILIES), hours(0, 4))
changeovers = st.just(Changeovers()) | st.builds(
    Changeovers, hours(0, 3), by_family, st.dictionaries(st.sampled_from(FAMILIES), by_family)
)


@st.composite
def problems(draw, max_orders=9):
    setups = draw(st.sampled_from([st.just(0), st.just(0) | hours(0, 3)]))
    orders = [
        Order(
            id=f"J{number}",
            processing=draw(hours(0.1, 15)),
            due=draw(hours(-10, 60)),
            earliness_cost=draw(costs),
            tardiness_cost=draw(costs),
            exclusive=draw(st.sampled_from([0.05, 0.2, 0.5, 0.75, 0.9, 1])),
            release=draw(st.just(0) | hours(0, 30)),
            family=draw(st.sampled_from([None, *FAMILIES])),
            setup=draw(setups),
        )
        for number in range(draw(st.integers(1, max_orders)))
    ]
    max_wip = draw(st.sampled_from([None, 1, 2, 2, 3]))
    return Problem(Orders(orders), draw(changeovers), max_wip, quadratic=draw(st.booleans()))


@st.composite
def sequenced_problems(draw, max_orders=9):
    problem = draw(problems(max_orders))
    return problem, np.array(draw(st.permutations(range(len(problem.orders)))))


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
