"""Random draws that every plan and both engines share.

Each order has a stream of its own for each block of replications, keyed by the seed and its id.
So its draws survive resequencing, other orders coming and going, and any split among workers.
"""

import hashlib
from collections.abc import Iterator
from enum import IntEnum
from itertools import count

import numpy as np

from scheduler.arrays import Floats
from scheduler.errors import refusal
from scheduler.messages import Place, phrase
from scheduler.model.problem import Orders
from sim.distributions import Factor
from sim.settings import SimulationSettings

BLOCK = 4096
"""Replications that share a stream. Changing this or the next changes every seed's results."""

_FAILURES_PER_STREAM = 16

MOST_FAILURES = 100_000
"""The most breakdowns that one replication may expect."""


class Purpose(IntEnum):
    """Draws for different purposes are independent, even under one seed."""

    REPORTING = 0
    TRAINING = 1
    VALIDATION = 2
    PROMISES = 3


_PROCESSING, _FAILURE, _REPAIR = range(3)


class Draws:
    """The luck of some consecutive replications within one block."""

    def __init__(
        self,
        orders: Orders,
        settings: SimulationSettings,
        replications: range,
        purpose: Purpose = Purpose.REPORTING,
    ) -> None:
        self._settings, self._purpose = settings, purpose
        self._block, self._skipped = divmod(replications.start, BLOCK)
        self._drawn = self._skipped + len(replications)
        assert self._drawn <= BLOCK

        factors = np.ones((len(orders), len(replications)))
        for row, name, factor in zip(factors, orders.ids, settings.factors(orders), strict=True):
            if factor.is_random:
                key = int.from_bytes(hashlib.blake2b(name.encode(), digest_size=12).digest())
                row[:] = factor.sample(self._stream(_PROCESSING, key), self._drawn)[self._skipped :]
        self.processing: Floats = np.multiply(factors.T, orders.processing, order="C")
        """Actual hours, by replication and order."""

        self.failures: Floats = np.empty((len(replications), 0, 2))
        """Hours to each failure and to its repair, by replication. Grows on demand."""

    def draw_more_failures(self) -> None:
        """Double the failures drawn for each replication."""
        breakdowns = self._settings.breakdowns
        assert breakdowns
        streams = self.failures.shape[1] // _FAILURES_PER_STREAM
        if self.failures.shape[1] > 2 * MOST_FAILURES:
            raise refusal(
                "over_limit",
                Place(key="simulation.breakdowns"),
                f"a replication has more than {MOST_FAILURES:,} breakdowns",
                phrase("raise `simulation.breakdowns.mtbf` or shorten the schedule"),
            )
        parts = [self.failures]
        for number in range(streams, max(2 * streams, 1)):
            lives = breakdowns.mtbf * self._group(breakdowns.failure, _FAILURE, number)
            repairs = breakdowns.mttr * self._group(breakdowns.repair, _REPAIR, number)
            parts.append(np.stack([lives, repairs], axis=2))
        self.failures = np.concatenate(parts, axis=1)

    def failures_of(self, row: int) -> Iterator[tuple[float, float]]:
        """One replication's failures, without end; none if the line has no breakdowns."""
        for number in count() if self._settings.breakdowns else ():
            if number == self.failures.shape[1]:
                self.draw_more_failures()
            life, repair = self.failures[row, number].tolist()
            yield life, repair

    def _group(self, factor: Factor, kind: int, number: int) -> Floats:
        size = (self._drawn, _FAILURES_PER_STREAM)
        return factor.sample(self._stream(kind, number), size)[self._skipped :]

    def _stream(self, kind: int, key: int) -> np.random.Generator:
        spawn_key = (int(self._purpose), kind, self._block, key)
        return np.random.default_rng(
            np.random.SeedSequence(self._settings.seed, spawn_key=spawn_key)
        )
