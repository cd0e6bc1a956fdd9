"""The SimPy model of the line: the reference for what happens when a plan is run."""

from collections.abc import Iterator

import simpy

from scheduler.problem import FRESH_LINE, Floats
from sim import events
from sim.draws import Draws
from sim.engine import LineRules, Runs, WorkList, empty_runs
from sim.events import EventLog
from sim.section import Section, Steps


class LineModel:
    """One replication. `processing` holds the orders' actual hours, in file order."""

    def __init__(
        self,
        rules: LineRules,
        work: WorkList,
        processing: Floats,
        failures: Iterator[tuple[float, float]],
    ) -> None:
        self._env = simpy.Environment()
        self._log: list[events.Event] = []
        self._section = Section(self._env, rules, failures, self._log)
        self._rules = rules
        self._tooled_for = FRESH_LINE
        self._unfinished = len(work.sequence)
        self._all_complete = self._env.event()

        def listed(column: Floats) -> list[float]:  # plain numbers are quicker in SimPy's heap
            return column[work.sequence].tolist()

        self._family = rules.family[work.sequence].tolist()
        self._setup = listed(rules.setup)
        self._release, self._not_before = listed(rules.release), work.not_before.tolist()
        self._processing, self._exclusive = listed(processing), listed(rules.exclusive)
        # Each order asks for the section at once, so the queue is the sequence.
        self._orders = [self._env.process(self._order(at)) for at in range(self._unfinished)]

    def run(self) -> EventLog:
        """Raises RuntimeError on a deadlock, where a plain `run()` would just return."""
        self._env.run(until=self._all_complete)
        return EventLog(self._log, len(self._orders))

    def _order(self, position: int) -> Steps:
        env, section, log = self._env, self._section, self._log.append
        processing = self._processing[position]
        hold = self._exclusive[position] * processing

        with section.request() as turn:
            yield turn
            yield from self._change_over(position)
            if position >= self._rules.max_wip:
                yield self._orders[position - self._rules.max_wip]
            ready = max(self._release[position], self._not_before[position])
            if ready > env.now:
                yield env.timeout(ready - env.now)
            yield from section.wait_until_up()

            log((env.now, events.START, position))
            yield from section.work(hold)
            log((env.now, events.EXCLUSIVE_END, position))

        yield env.timeout(processing - hold)
        log((env.now, events.COMPLETE, position))
        self._unfinished -= 1
        if not self._unfinished:
            self._all_complete.succeed()

    def _change_over(self, position: int) -> Steps:
        hours = self._rules.changeover.item(self._tooled_for, self._family[position])
        hours += self._setup[position]
        self._tooled_for = self._family[position]
        if hours:
            yield from self._section.wait_until_up()
            self._log.append((self._env.now, events.CHANGEOVER_START, position))
            yield from self._section.work(hours)
            self._log.append((self._env.now, events.CHANGEOVER_END, position))


def replay(rules: LineRules, work: WorkList, draws: Draws, row: int) -> EventLog:
    failures = draws.failures_of(row) if rules.has_breakdowns else iter(())
    return LineModel(rules, work, draws.processing[row], failures).run()


def run_model(rules: LineRules, work: WorkList, draws: Draws) -> Runs:
    runs = empty_runs(*draws.processing.shape)
    for row in range(len(draws.processing)):
        log = replay(rules, work, draws, row)
        runs.start[row], runs.completion[row] = log.start, log.completion
        runs.busy_hours[row] = log.busy_hours
    return runs
