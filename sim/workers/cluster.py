"""Running tasks on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from scheduler.errors import InputError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

CONNECT_SECONDS = 10


def on_cluster(
    address: str, function: Callable[[Task], Outcome], tasks: Sequence[Task]
) -> Iterator[Outcome]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask: install dueline with the extra "cluster"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        # Tasks are pure, so Dask simply runs a dead worker's again.
        futures = client.map(function, tasks, pure=False)[::-1]
        while futures:
            yield futures.pop().result()
