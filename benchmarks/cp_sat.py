"""`optimize` for 1 s against OR-Tools CP-SAT for 30 s, on the same cores.

CP-SAT works in hundredths of an hour, which holds these sets' data exactly. It starts from the
`timing` plan as a hint, and its sequence is then timed exactly, so the grid costs it nothing.
"""

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.harness import best_known, generated_set, heading, optimized, row, stored_set, timed
from scheduler.problem import Problem
from scheduler.settings import PlanSettings
from scheduler.timing.sequence import cheapest_timing
from sim.planning.methods import make_plan
from sim.workers.compute import Compute

TICKS = 100
SOLVER_SECONDS, OUR_SECONDS = 30, 1


def solve(problem: Problem) -> tuple[float, float, bool]:
    """The penalty, the solver's lower bound, and whether it proved its solution."""
    orders, hint = problem.orders, make_plan(problem, PlanSettings("timing")).schedule
    hold, target = (
        np.rint(TICKS * hours).astype(int).tolist()
        for hours in (orders.exclusive * orders.processing, orders.due - orders.processing)
    )
    hinted = np.floor(TICKS * hint.start + 1e-6).astype(int)[np.argsort(hint.sequence)].tolist()
    horizon = max(*target, 0) + sum(hold)

    model, starts, intervals, costs = cp_model.CpModel(), [], [], []
    for order in range(len(orders)):
        most_late, lateness = horizon - target[order], hinted[order] - target[order]
        start, early = (model.new_int_var(0, horizon, "") for _ in range(2))
        late, squared = (model.new_int_var(0, most_late**power, "") for power in (1, 2))
        model.add_max_equality(early, [0, target[order] - start])
        model.add_max_equality(late, [0, start - target[order]])
        model.add_multiplication_equality(squared, [late, late])
        values = hinted[order], max(-lateness, 0), max(lateness, 0), max(lateness, 0) ** 2
        for variable, value in zip((start, early, late, squared), values, strict=True):
            model.add_hint(variable, value)
        starts.append(start)
        intervals.append(model.new_fixed_size_interval_var(start, hold[order], ""))
        costs.append(TICKS * int(orders.earliness_cost[order]) * early)
        costs.append(int(orders.tardiness_cost[order]) * squared)
    model.add_no_overlap(intervals)
    model.minimize(sum(costs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = SOLVER_SECONDS
    solver.parameters.num_workers = Compute().cores
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN)
    sequence = (
        hint.sequence
        if status == cp_model.UNKNOWN
        else np.argsort([solver.value(start) for start in starts])
    )
    bound = solver.best_objective_bound / TICKS**2
    return cheapest_timing(problem, sequence).penalty, bound, status == cp_model.OPTIMAL


def main() -> None:
    problems = {f"n12-{seed}": generated_set(12, seed) for seed in range(2)}
    for name in sorted(best_known("overlap"), key=lambda name: (len(name), name)):
        problems[name] = stored_set(name)
    heading("Set", "dueline", "Its bound", "CP-SAT", "Its bound", "CP-SAT / dueline")
    for name, problem in problems.items():
        plan, our_seconds = optimized(problem, OUR_SECONDS)
        (penalty, bound, proven), seconds = timed(solve, problem)
        row(
            name,
            f"{plan.schedule.penalty:,.1f}",
            f"proven in {our_seconds:.2f} s" if plan.optimal else f"{plan.lower_bound or 0:,.0f}",
            f"{penalty:,.1f}",
            f"proven in {seconds:.1f} s" if proven else f"{bound:,.0f}",
            f"{penalty / plan.schedule.penalty:.2f}",
        )


if __name__ == "__main__":
    main()
