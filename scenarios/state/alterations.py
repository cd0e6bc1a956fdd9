"""Comparing the orders with those of the previous plan."""

import math
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from scenarios.calendar.clock import Clock
from scenarios.readers.factors import Factors
from scenarios.readers.written import FIELDS, WrittenOrders, stated
from scenarios.state.planned_rows import PlannedRows
from scheduler.changes.lateness import Alteration, EarlierOrders
from scheduler.model.overtime import as_last_bought
from scheduler.model.problem import Order, Problem

_Change = tuple[str, str, Any]
"""An id, a field and its earlier value."""

_SECOND = 1.001 / 3600


class Comparison:
    """Tells what has changed in `orders`, which the `problem` holds in the model's terms."""

    def __init__(
        self, orders: WrittenOrders, problem: Problem, clock: Clock, factors: Factors
    ) -> None:
        self._orders, self._problem, self._clock, self._factors = orders, problem, clock, factors
        self._as_bought = as_last_bought(problem)

    def with_snapshot(self, before: WrittenOrders, planned: PlannedRows) -> EarlierOrders:
        """Compare every field with the order list that the previous results kept."""
        rows = [
            (row, before.row_of[name])
            for row, name in enumerate(self._orders.ids)
            if name in before.row_of
        ]
        changes = []
        for field in FIELDS:
            new, old = self._orders.columns[field], before.columns[field]
            if field == "priority" and not (self._factors.has_priorities or any(old)):
                continue  # older results did not keep them, and they still have no effect
            changes += [
                (self._orders.ids[row], field, old[other])
                for row, other in rows
                if new[row] != old[other] and stated(field, new[row]) != stated(field, old[other])
            ]
        return self._earlier_orders(changes, planned)

    def with_schedule(self, planned: PlannedRows, begun: Collection[str]) -> EarlierOrders:
        """Compare the few fields that a lone schedule has.

        Its processing times include the processing factors. For an order that has `begun` they may
        be only what was left, so those are not compared.
        """

        hours = self._as_bought.from_widest

        def changes(name: str) -> Iterator[_Change]:
            facts = planned.facts(name)
            factor = self._factors.processing(
                facts.get("family", self._orders.value(name, "family"))
            )
            for field, old in facts.items():
                new = self._orders.value(name, field)
                if field == "family" and old != new:
                    yield name, field, old
                elif field == "due" and old is not None:
                    (then, now), _ = self._clock.due_times([old, new])
                    if abs(hours(then) - hours(now)) > _SECOND:
                        yield name, field, old
                elif field == "processing" and old:
                    is_same = math.isclose(old / factor, new, rel_tol=1e-6)
                    if not (is_same or name in begun):
                        yield name, field, old / factor

        return self._earlier_orders(
            [each for name in self._orders.ids for each in changes(name)], planned
        )

    def _earlier_orders(self, changes: list[_Change], planned: PlannedRows) -> EarlierOrders:
        orders, records = self._orders, self._problem.orders.records
        index = {order.id: at for at, order in enumerate(records)}
        changes.sort(key=lambda change: orders.row_of[change[0]])
        altered = self._as_they_were(changes, index)
        alterations = [
            Alteration(name, field, stated(field, old), stated(field, orders.value(name, field)))
            for name, field, old in changes
        ]
        as_bought = self._as_bought
        assert as_bought.previous
        hours = [altered.get(at, order).processing for at, order in enumerate(records)]
        written = self._clock.column_hours(
            [planned.completion(name) for name in index], closing=True
        )
        completion = np.array(written, float)
        by_starts = as_bought.to_widest(as_bought.previous.start + hours, closing=True)
        completion = np.where(np.isnan(completion), by_starts, completion)
        return EarlierOrders(alterations, altered, completion)

    def _as_they_were(self, changes: list[_Change], index: dict[str, int]) -> dict[int, Order]:
        """The altered orders in the model's terms, by number. Those partly done stay shortened."""
        changes = [each for each in changes if each[0] in index and each[1] != "quantity"]
        names = list(dict.fromkeys(name for name, _, _ in changes))
        rows = [self._orders.row_of[name] for name in names]
        columns = self._orders.columns.items()
        before = WrittenOrders({field: [values[row] for row in rows] for field, values in columns})
        for name, field, old in changes:
            before.columns[field][before.row_of[name]] = old
        altered = {}
        for then, now in zip(
            before.in_hours(range(len(rows)), self._clock, self._factors),
            self._orders.in_hours(rows, self._clock, self._factors),
            strict=True,
        ):
            order = self._problem.orders.records[index[now.id]]
            values = {
                field: old for field, old in then._asdict().items() if old != getattr(now, field)
            }
            if "processing" in values:
                values["processing"] = order.processing * then.processing / now.processing
            altered[index[now.id]] = order._replace(**values)
        return altered
