"""The date that a candidate can promise, and what it costs the other orders."""

from functools import cache
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools
from scheduler.model.penalty import INSTANT
from scheduler.model.schedule import Schedule
from sim.planning.promises import TUNING as PROMISE_TUNING
from sim.planning.promises import runs_to_cover
from sim.planning.quote.candidates import Candidate
from sim.planning.rehearsal import Outcome, Rehearsal

_ROUNDING = 1e-9
_LIKELY = 0.5


class Option(NamedTuple):
    """A date that can be promised, and the plan that keeps it."""

    candidate: Candidate
    due: float
    """In the hours of its own schedule, which may buy more overtime than the plan."""
    on_time_probability: float
    added_penalty: float
    """How much more the other orders pay, on average. It is never below 0."""
    added_late: float
    """How many more of them are late, on average. It is never below 0 either."""
    added_changeover_cost: float
    added_overtime_cost: float
    made_late: list[str]
    """The orders that were likely to be on time, and no longer are."""
    left_out: list[str]
    """The orders that the plan had, and that this one rejects."""

    @property
    def schedule(self) -> Schedule:
        return self.candidate.schedule

    @property
    def date(self) -> float:
        """`due` in the hours of the problem with all overtime, in which options compare."""
        return float(self.schedule.problem.to_widest(self.due, closing=True))

    @property
    def price(self) -> float:
        return self.added_penalty + self.added_overtime_cost

    @property
    def is_free(self) -> bool:
        return self.price <= 0 and not self.made_late


class Pricing:
    """Turns candidates into options, on the same draws as the plan `base` without the new order.

    `dating` has the runs for dates and `costing` those for prices. A date that is `asked` stands
    wherever it is met; it is in the hours of the problem with all overtime.
    """

    def __init__(
        self,
        base: Schedule,
        dating: Rehearsal,
        costing: Rehearsal,
        confidence: float,
        asked: float | None,
    ) -> None:
        self._base, self._dating, self._costing, self._asked = base, dating, costing, asked
        self._new, self._before = len(base.problem.orders) - 1, costing.outcome(base)
        self._outcome_without = cache(costing.outcome)  # most candidates share the plan itself
        self._needed, self._aimed_at = (
            int(runs_to_cover(np.array(confidence), dating.runs, standard_errors))
            for standard_errors in (0.0, PROMISE_TUNING.standard_errors)
        )

    def option(self, candidate: Candidate) -> Option:
        schedule, without = candidate
        completions = np.sort(
            self._dating.run(schedule).completion[:, schedule.positions[self._new]]
        )
        due = float(completions[self._aimed_at - 1])
        if self._asked is not None:
            asked = float(schedule.problem.from_widest(self._asked))
            due = min(due, asked) if completions[self._needed - 1] <= asked + INSTANT else due

        after, ids = self._costing.outcome(schedule), schedule.problem.orders.ids
        rearranged = self._outcome_without(without)
        on_time_before = max(each.on_time.sum() for each in (self._before, rearranged))
        left_out = np.setdiff1d(schedule.rejected, self._base.rejected)
        is_made_late = (self._before.on_time >= _LIKELY) & (after.on_time < _LIKELY)
        is_made_late[left_out] = False
        fees = min(each.costs.changeover_cost for each in (self._base, without))
        return Option(
            candidate,
            due,
            on_time_probability=float((completions <= due + INSTANT).mean()),
            added_penalty=self._added_penalty(candidate, (after, rearranged), is_made_late),
            added_late=max(float(on_time_before - after.on_time[: self._new].sum()), 0.0),
            added_changeover_cost=schedule.costs.changeover_cost - fees,
            added_overtime_cost=schedule.problem.overtime_cost - self._base.problem.overtime_cost,
            made_late=[ids[order] for order in np.flatnonzero(is_made_late)],
            left_out=[ids[order] for order in left_out],
        )

    def _added_penalty(
        self, candidate: Candidate, outcomes: tuple[Outcome, Outcome], is_made_late: Bools
    ) -> float:
        """What the others pay beyond the plan, or beyond their own rearrangement if that is less.

        If that comes to nothing although some are made late, it is what those pay. `outcomes` are
        the candidate's with the new order, and without.
        """

        def of_others(schedule: Schedule, outcome: Outcome) -> float:
            return float(outcome.penalties[: self._new].sum() + schedule.rejection_cost)

        after, without = outcomes
        before = of_others(self._base, self._before)
        rearranged = of_others(candidate.without, without)
        added = of_others(candidate.schedule, after) - min(before, rearranged)
        if added > _ROUNDING * max(before, 1):
            return added
        return float((after.penalties - self._before.penalties)[is_made_late].clip(0).sum())
