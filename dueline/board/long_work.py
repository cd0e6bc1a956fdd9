"""Work that takes long enough to need a progress bar and a Stop button."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dueline.board.worker import COMPILING, Progress, Worker
from scheduler.errors import InputError, WorkerError


class LongWork:
    """Runs one search, quote or export at a time, in a worker of its own."""

    def __init__(self, folder: Path) -> None:
        self.title: str | None = None
        """What is under way, if anything. The board sets it while it holds its lock."""
        self._worker, self._abandoned = Worker(folder), False
        self._quiet_turn = asyncio.Lock()

    @property
    def progress(self) -> Progress | None:
        return None if self.title is None else self._worker.progress or Progress(self.title)

    async def run(self, job: Callable[..., Any], *arguments: Any) -> Any:
        """Run a method of `Calculator` and return its answer. Afterwards `title` is None."""
        self._abandoned = False
        try:
            return await self._worker.run(job, *arguments)
        except WorkerError:
            if self._abandoned:
                raise InputError("Stopped before there was anything to keep.") from None
            raise
        finally:
            self.title = None

    async def run_quietly(
        self, is_wanted: Callable[[], bool], job: Callable[..., Any], *arguments: Any
    ) -> Any:
        """Run a method of `Calculator` with no progress bar, while the board goes on changing.

        The answer is None if it is no longer wanted. The job is then skipped, if it has not begun.
        """
        async with self._quiet_turn:
            answer = await self._worker.run(job, *arguments) if is_wanted() else None
            return answer if is_wanted() else None

    def stop(self) -> None:
        """End the work early. A search answers with its best plan so far."""
        self._worker.stop()
        if self._worker.progress == COMPILING:  # there is no plan to keep yet
            self._abandoned = True
            self._worker.close()

    def close(self) -> None:
        self._worker.close()
