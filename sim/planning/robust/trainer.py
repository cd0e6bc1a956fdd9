"""Training candidates in rounds.

Each round takes a sample of replications, anneals a candidate on it, and steps its `not_before`
times down the sample's gradient. Samples grow as the budget is used, which also cools the search.
Several candidates set out, and the worse half drops out from time to time.
"""

from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from dataclasses import replace

import numpy as np

from scheduler import progress
from scheduler.arrays import Floats
from scheduler.changes.kept import held_as_before, kept_schedule
from scheduler.model.lineup import Lineup
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.slots.convert import horizon_of, line_of
from scheduler.timing.sequence import held_until
from sim.draws import Draws, Purpose
from sim.engine import line_rules, work_list
from sim.planning.judge import Judge
from sim.planning.rehearsal import Rehearsal, affordable_runs
from sim.planning.robust.gradient import adjust_not_before, zero_gradient
from sim.planning.robust.moves import Annealing, RaceMemory, anneal
from sim.planning.robust.sample import Candidate, Objective, Sample, candidate_of, terms_of, work_of
from sim.planning.robust.tuning import TUNING
from sim.settings import SimulationSettings
from sim.twin import Times, run_twin


class Trainer:
    """Holds one problem's training draws, and improves candidates on them.

    The `judge` decides which of them drop out.
    """

    def __init__(
        self, start: Schedule, plan: PlanSettings, simulation: SimulationSettings, judge: Judge
    ) -> None:
        self._judge = judge
        self._problem = problem = start.problem
        self._start, self._plan = start, plan
        self._rules, self._seeds = line_rules(problem, simulation), np.random.default_rng(plan.seed)
        self._objective = _objective_of(start, plan, simulation.policy)

        size = affordable_runs(problem, simulation, TUNING.pool_steps)
        few = max(size // TUNING.margins, 1)
        self._few_runs = Rehearsal(problem, simulation, few, Purpose.TRAINING, plan.seed)
        seeded = replace(simulation, seed=plan.seed)
        training = Draws(problem.orders, seeded, range(size), Purpose.TRAINING)
        run_twin(self._rules, work_list(start, "planned"), training)  # draws the failures it needs
        if simulation.breakdowns:
            training.draw_more_failures()  # for work lists that take longer
        self._pool = Sample(
            self._objective,
            self._rules,
            line_rules(problem),
            training.processing,
            training.failures,
        )

        self.previous: Candidate | None = None
        """The previous plan carried on, when replanning."""
        if problem.previous:
            kept = held_as_before(kept_schedule(problem, plan))
            self.previous = self._candidate(kept, kept.not_before)

    def first_candidate(self) -> Candidate:
        """The starting plan, brought forward as a whole by the best of a few safety margins."""
        start = self._start
        least = TUNING.last_step * self._problem.orders.processing.mean()
        margins = np.r_[0, np.geomspace(least, max(start.makespan, least), TUNING.margins - 1)]
        candidates = [
            self._candidate(start, (start.not_before - margin).clip(0)) for margin in margins
        ]

        def rank(candidate: Candidate) -> tuple[float, float]:
            schedule = self.planned(candidate)
            return schedule.overrun, self._few_runs.outcome(schedule).cost

        return min(candidates, key=rank)

    def train(
        self, candidates: list[Candidate], threads: int, budget: Budget, workers: int
    ) -> None:
        """Improve the candidates in place until the budget is used, and drop the worse ones.

        The budget is for each of `threads`, and that many candidates stay. `workers` only sets
        how many of them run at once.
        """
        halvings = list(TUNING.halvings)
        with ThreadPoolExecutor(workers) as pool, progress.task("Planning for risk") as report:
            while (share := budget.share_used) < 1:
                if len(candidates) > threads and halvings and share > halvings[0]:
                    halvings.pop(0)
                    candidates.sort(key=lambda each: self._judge.verdict(self.planned(each)).rank)
                    del candidates[max(len(candidates) // 2, threads) :]
                least = max(
                    TUNING.smallest_round, TUNING.smallest_turn * len(candidates) // threads
                )
                per_thread = budget.take(least, max(least, TUNING.largest_round))
                effort = per_thread * threads // len(candidates)
                seeds = self._seeds.integers(2**32, size=len(candidates)).tolist()
                rounds = [
                    pool.submit(self.round, candidate, effort, share, seed)
                    for candidate, seed in zip(candidates, seeds, strict=True)
                ]
                for running in rounds:
                    running.result()
                report(share, "")

    def round(self, candidate: Candidate, effort: int, share: float, seed: int) -> None:
        """Anneal a candidate, then adjust its times. `share` of the budget has been used."""
        rng, size = np.random.default_rng(seed), len(candidate.sequence)
        replications, open_orders = max(effort // size, 2), len(self._problem.open_orders)
        first_sample = min(TUNING.first_sample_per_order * open_orders, TUNING.last_sample)
        rows = min(int(_geometric(first_sample, TUNING.last_sample, share)), replications // 2)
        temperature = TUNING.first_temperature * max(1 - share / TUNING.cold_at, 0) ** 2

        sample, times = self._subsample(rng, rows), Times(*np.zeros((len(Times._fields), size)))
        memory = RaceMemory(deepcopy(candidate), times, np.zeros(rows), np.zeros(rows))
        anneal(sample, candidate, memory, Annealing(replications, seed, temperature / open_orders))
        if self._objective.first_held >= size:
            return

        work, gradient = work_of(candidate), zero_gradient(size)
        typical = self._problem.orders.processing.mean()
        step = _geometric(TUNING.first_step, TUNING.last_step, share) * typical
        rows = min(TUNING.gradient_sample, rows // 4 + 1)
        for _ in range(max(int(TUNING.gradient_share * replications / rows), 1)):
            adjust_not_before(self._subsample(rng, rows), work, times, gradient, step)
        if self._objective.overrun_price:  # the gradient knows nothing of hard limits
            np.minimum(work.not_before, self.planned(candidate).not_before, out=work.not_before)

    def finalists(self, trained: list[Candidate]) -> list[Schedule]:
        """The trained plans, after the starting plan with no order held back."""
        at_once = self._candidate(self._start, np.zeros(len(self._start)))
        return [self.planned(candidate) for candidate in [at_once, *trained]]

    def _candidate(self, schedule: Schedule, not_before: Floats) -> Candidate:
        may_be_held = np.arange(len(schedule)) >= self._objective.first_held
        return candidate_of(schedule, np.where(may_be_held, not_before, 0.0))

    def _subsample(self, rng: np.random.Generator, rows: int) -> Sample:
        """Up to `rows` consecutive training replications, from a random place."""
        pool = self._pool
        first = int(rng.integers(max(len(pool.processing) - rows, 0) + 1))
        chosen = slice(first, first + rows)
        return pool._replace(processing=pool.processing[chosen], failures=pool.failures[chosen])

    def planned(self, candidate: Candidate) -> Schedule:
        """A candidate's undisturbed run, held back no further than the rules allow."""
        sequence, not_before, joined = work_of(candidate)
        lineup = Lineup(self._problem, sequence.copy(), joined.copy())
        return held_until(lineup, not_before, self._plan)


def _objective_of(start: Schedule, plan: PlanSettings, policy: str) -> Objective:
    problem, orders = start.problem, start.problem.orders
    extras = line_of(problem, plan, start.objective).extras
    first_held = start.started + 1 if plan.pin_first else start.started
    return Objective(
        terms=terms_of(problem),
        planned_processing=orders.processing,
        changeover_cost=problem.changeover_table.cost,
        changeover_rate=float(problem.changeover_rate),
        quadratic=problem.quadratic,
        # Disturbed runs take longer, but one that passes twice the horizon is lost anyway.
        clock=problem.penalty_clock.table(0, 2 * horizon_of(problem))
        if problem.has_jumps
        else None,
        largest_group=problem.largest_group,
        change_cost=float(problem.previous.change_cost if problem.previous else 0),
        overrun_price=extras.overrun_price if extras and orders.has_limit.any() else 0.0,
        first_movable=start.started + len(problem.frozen),
        first_held=first_held if policy == "planned" and plan.idle != "none" else len(orders),
    )


def _geometric(first: float, last: float, share: float) -> float:
    """The value that lies `share` of the way from `first` to `last`, on a logarithmic scale."""
    return first * (last / first) ** share
