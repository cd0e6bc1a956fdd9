"""The board's state, and every change to it: one at a time, and never over newer work."""

import asyncio
import traceback
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path
from time import time
from typing import Any, NamedTuple

from dueline.board import originals
from dueline.board.assumptions import next_assumption
from dueline.board.calculator import Calculator, PlanFile
from dueline.board.edit_bases import edits_without_base, with_bases, without_stale_bases
from dueline.board.effects import effect_of
from dueline.board.folder import EDIT_ON_DISK, PREVIOUS, SCENARIO, SCHEDULE, Folder, Origin, Version
from dueline.board.handover import handed_over
from dueline.board.keys import (
    BLANK,
    Changes,
    Content,
    Key,
    changed,
    content_of,
    has_comments,
    overridden,
    text_of,
    value_at,
)
from dueline.board.long_work import LongWork
from dueline.board.running_clock import clock_runs, with_present_time
from dueline.board.versions import PREVIOUS_KEY, with_scenario, with_schedule
from dueline.board.views import QuoteView, View
from dueline.board.worker import Worker
from reports.words.tables import DisplayTable
from scenarios.encoding import read_bytes
from scenarios.keys.table_options import TableOptions
from scenarios.readers.order_fields import PROGRESS_READERS
from scenarios.state.record_file import RECORD_FILE
from scenarios.tables.preview import Preview
from scheduler.errors import InputError, WorkerError
from scheduler.messages import NOWHERE, Fix, Message

WATCH_EVERY = 1.0
SAVE_SECONDS = 0.3
"""An editor's save counts as over when the files have stayed the same for this long."""

CLOCK_SECONDS = 300
"""How often a board whose clock runs carries its plan on. Every change does so too."""

CLOCK_AUTHOR = object()
"""Stands in for a tab, as the author of what the running clock changes."""

_NO_INPUTS = ""
"""As a plan's basis, this is the digest of no inputs, so the plan is carried on."""

_NEWER = (
    "The board was changed in another tab or on disk, so this was not done. Look, and try again."
)


class Author(NamedTuple):
    """The tab that asks for a change, and the last revision of the board that it had shown."""

    tab: object
    seen: int


class Board:
    """Holds what all tabs show, and takes their changes one at a time.

    Each change is saved as a version of the folder, and then `view` is worked out anew. A change is
    refused with an `InputError` if its author has not seen someone else's newer one.
    """

    def __init__(self, folder: Folder) -> None:
        self.folder, self.view, self.is_ready = folder, View(), False
        self.effect = ""
        """What the last change did to the plan."""
        self.news: list[str] = []
        """Notes on what else the last change did."""
        self.listeners: set[Callable[[object], None]] = set()
        """Each is told the author of a change: a tab, CLOCK_AUTHOR, or None for the disk."""
        self.long_work, self._worker = LongWork(folder.path), Worker(folder.path)
        self._lock, self._changed_by = asyncio.Lock(), list[object]()
        self._signature: list[Any] = []
        self._clock_read_at = 0.0

    @property
    def revision(self) -> int:
        return len(self._changed_by)

    @property
    def content(self) -> Content:
        return content_of(self.folder.version.files.get(SCENARIO, ""))

    @property
    def origin(self) -> Origin:
        return self.folder.version.origin

    @property
    def is_busy(self) -> bool:
        return self._lock.locked()

    async def watch(self) -> None:
        """Take in what happens to the files and the time, for as long as the board is open."""
        while True:
            try:
                if self.long_work.title is None and self._disk_has_changed():
                    async with self._lock:
                        await self._take_in_the_disk()
                if abs(time() - self._clock_read_at) > CLOCK_SECONDS:
                    await self.follow_the_clock()
            except (InputError, OSError):
                pass  # someone is still saving, so the next round tries again
            except Exception:
                traceback.print_exc()  # one fault must not leave the board blind to the disk
            await asyncio.sleep(WATCH_EVERY)

    async def follow_the_clock(self) -> None:
        """Carry the plan on to the time on the clock, if that runs. Undo gets no step for it."""
        async with self._lock:
            runs = self.view.keys and self.view.keys.state.clock_runs
            if not runs or self.long_work.title or self.origin.proposed or self._disk_has_changed():
                return
            was_carried, plan, effect = self.origin.carried, self.view.plan, self.effect
            self.folder.amend(await self._version(self.folder.version.label, {}))
            await self._refresh()
            if plan and self.view.plan and self.view.plan.has_times_of(plan):
                origin = replace(self.origin, carried=was_carried)
                self.folder.amend(replace(self.folder.version, origin=origin))
            self.effect = effect
            for listener in list(self.listeners):
                listener(CLOCK_AUTHOR)

    async def settled(self) -> None:
        """Wait for the changes that are under way."""
        async with self._lock:
            pass

    def close(self) -> None:
        self._worker.close()
        self.long_work.close()
        self.folder.close()

    async def change(
        self,
        by: Author,
        label: str,
        changes: Changes | Callable[[], Changes],
        *,
        lenient: bool = False,
        schedule: str | None = None,
        fixes: Sequence[Fix] = (),
    ) -> None:
        """Change keys of the scenario. A change that brings a first fault is refused.

        With `lenient` it is kept all the same. Changes that build on the present keys come as a
        function, which is called in their turn. A `schedule` becomes the plan; without one, the
        present plan is carried on. Any `fixes` are applied after the changes.
        """
        async with self._turn(by):
            wanted = changes() if callable(changes) else changes
            await self._save_checked(await self._version(label, wanted, fixes, schedule), lenient)

    async def forget_progress(self, by: Author) -> None:
        """Plan from the start again. The floor's record is kept under another name."""
        changes: dict[Key, None] = {
            ("edits", "change", name, field): None
            for name in self.view.edits.change
            for field in PROGRESS_READERS
        }
        async with self._turn(by):
            record = self.view.record.text if self.view.record else None
            if record := record or self.folder.version.files.get(RECORD_FILE):
                copy = self.folder.set_aside(RECORD_FILE, record, "earlier")
                self.news.append(f"The floor's record so far is kept as {copy}.")
            changes |= {("state",): None, ("edits", "restore"): None}
            await self._save_checked(await self._version("Forget all progress", changes))

    async def pin(self, by: Author, name: str, start: Any) -> None:
        """Pin an order to a start. None unpins it, even if the order list has the pin."""
        label = f"{'Unpin' if start is None else 'Pin'} {name}"
        changes: Changes = {
            ("edits", "change", name, "pinned_start"): BLANK if start is None else start
        }
        async with self._turn(by):
            schedule = self.folder.version.files[SCHEDULE]
            await self._save_checked(await self._version(label, changes, schedule=schedule))

    async def start_from(self, by: Author, original: Path, watched: bool = True) -> None:
        """Replace the board's scenario and tables by copies of a user's own."""
        async with self._turn(by):
            self._copy_if_commented()
            self.folder.commit(originals.first_version(original, self.folder, watched))
            await self._refresh()

    async def resolve_original(self, by: Author, path: str, take: bool) -> None:
        """Take in an original file that has changed, or else stop warning of the change."""
        _, *key = self.folder.version.sources[path]
        if take and not key:
            await self.start_from(by, Path(path))
            return
        async with self._turn(by):
            sources = self.folder.version.sources | {path: [originals.digest_of(Path(path)), *key]}
            if take:
                copy = self.folder.add_table(path, read_bytes(Path(path)))
                version = await self._version(f"Take in {Path(path).name}", {tuple(key): copy})
                await self._save_checked(version, lenient=True)
            self.folder.amend(replace(self.folder.version, sources=sources))

    async def step(self, by: Author, step: int) -> None:
        """Undo with -1, and redo with 1."""
        async with self._turn(by, settles_proposal=True):
            if self.folder.label_of(step) is not None:
                self.folder.step(step)
                self._clock_read_at = 0.0
                await self._refresh()

    async def accept(self, by: Author) -> None:
        """Accept the replan that is being proposed."""
        async with self._turn(by, settles_proposal=True):
            origin = replace(self.origin, proposed=False)
            self.folder.amend(replace(self.folder.version, origin=origin))

    async def move(self, by: Author, name: str, places: int | None, start: float | None) -> None:
        """Move an order by a number of places in the sequence, or to a start in model hours."""
        async with self._turn(by):
            plan, plan_file = await self._worker.run(
                Calculator.move, self.origin, name, places, start
            )
            version = with_schedule(self.folder.version, *plan_file)
            self.folder.commit(replace(version, label=f"Move {name}"))
            self._show(replace(self.view, plan=plan))

    async def plan(self, by: Author) -> None:
        """Search for a new plan and save it. A replan then waits to be accepted."""
        async with self._turn(by):
            self.folder.commit(await self._version("Plan", {("plan", "method"): self.view.method}))
            self.long_work.title = "Planning"
            signature = self.folder.signature(self.view.inputs)
        try:
            plan_file = await self.long_work.run(Calculator.plan)
        except (InputError, WorkerError):
            if self.folder.on_disk() == self.folder.version.files:
                self.folder.retract()
            raise
        async with self._lock:
            if signature != self.folder.signature(self.view.inputs):
                await self._take_in_the_disk()
                raise InputError(_NEWER)
            origin = replace(
                plan_file.origin, proposed=value_at(self.content, PREVIOUS_KEY) == PREVIOUS
            )
            self.folder.amend(with_schedule(self.folder.version, plan_file.text, origin))
            await self._refresh()
            self._announce(by.tab)

    async def reason(self, name: str) -> str | None:
        return await self._worker.run(Calculator.reason, self.origin, name)

    async def overtime_savings(self) -> DisplayTable | None:
        """What each period of the plan's overtime saves. None if the plan changes meanwhile."""
        plan = self.view.plan
        await self.settled()
        return await self.long_work.run_quietly(
            lambda: self.view.plan is plan, Calculator.overtime_savings, self.origin
        )

    async def floor_table(self, file: str, options: TableOptions) -> Preview:
        return await self._worker.run(Calculator.floor_table, file, options)

    async def quote(self, by: Author, fields: dict[str, Any], confidence: float) -> QuoteView:
        await self._begin(by, "Looking for dates")
        return await self.long_work.run(Calculator.quote, self.origin, fields, confidence)

    async def hand_out(self, by: Author) -> list[str]:
        await self._begin(by, "Writing the results")
        return await self.long_work.run(Calculator.hand_out, self.origin)

    async def _begin(self, by: Author, work: str) -> None:
        async with self._lock:
            await self._check(by, settles_proposal=False)
            self.long_work.title = work

    @asynccontextmanager
    async def _turn(self, by: Author, settles_proposal: bool = False) -> AsyncIterator[None]:
        """Hold the board for one change, and tell every tab once it is made."""
        async with self._lock:
            await self._check(by, settles_proposal)
            self.news = []
            yield
            self._announce(by.tab)

    async def _check(self, by: Author, settles_proposal: bool) -> None:
        """Refuse a change during long work, from an outdated tab, or over an open proposal."""
        if self.long_work.title:
            raise InputError(f"{self.long_work.title} is under way. Wait for it, or stop it.")
        await self._take_in_the_disk()
        if any(author is not by.tab for author in self._changed_by[by.seen :]):
            raise InputError(_NEWER)
        if self.origin.proposed and not settles_proposal:
            raise InputError("Accept or discard the new plan first.")

    def _disk_has_changed(self) -> bool:
        return self._signature != self.folder.signature(self.view.inputs)

    async def _take_in_the_disk(self) -> None:
        """Record the files as a new version if someone else has changed them, and show them."""
        if not self._disk_has_changed():
            return
        version, files, self.news = self.folder.version, await self._saved_files(), []
        if files != version.files:
            same_plan = files.get(SCHEDULE) == version.files.get(SCHEDULE)
            origin = replace(version.origin, proposed=False) if same_plan else Origin()
            self.folder.record(Version(EDIT_ON_DISK, files, origin, version.sources))
        if files != version.files or self.is_ready:
            self.news = ["The board's files were changed on disk. It now shows them as they are."]
        try:
            await self._refresh()
        except WorkerError as error:
            self._show(View([Message("workers_failed", NOWHERE, str(error))]))
        self.is_ready = True
        self._announce(None)

    async def _saved_files(self) -> dict[str, str]:
        """Read the files, once any save that is under way has ended."""
        last = self.folder.version.files
        while (files := self.folder.on_disk()) != last:
            last = files
            await asyncio.sleep(SAVE_SECONDS)
        return files

    async def _version(
        self, label: str, changes: Changes, fixes: Sequence[Fix] = (), schedule: str | None = None
    ) -> Version:
        """The version that an edit leads to, now. A `schedule` becomes its plan."""
        before = handed_over(self.content, self.view.handover)
        content = changed(before, changes)
        for fix in fixes:
            content = overridden(content, fix.overrides)
        content = with_present_time(before, without_stale_bases(before, content))
        self._clock_read_at = time()
        if edited := edits_without_base(content):
            content = with_bases(content, await self._worker.run(Calculator.bases, edited))
        self._copy_if_commented()
        version = with_scenario(self.folder.version, content, self.view.handover)
        if schedule is not None:  # it is carried on if time has passed since it was made
            basis = _NO_INPUTS if clock_runs(content) else None
            version = with_schedule(version, schedule, Origin(basis))
        return replace(version, label=label)

    def _copy_if_commented(self) -> None:
        text = self.folder.version.files.get(SCENARIO, "")
        if has_comments(text):
            copy = self.folder.set_aside(SCENARIO, text, "edited")
            self.news.append(f"{SCENARIO} was edited by hand, so it is kept as {copy}.")

    async def _save_checked(self, version: Version, lenient: bool = False) -> None:
        """Commit a version, and take it back if it has a fault that may not stay."""
        before = self.view
        self.folder.commit(version)
        view, plan_file = await self._calculate_view()
        loses_its_keys = view.keys is None and (before.keys or not before.faults)
        if view.faults and (loses_its_keys or not (lenient or before.faults)):
            self.folder.retract()
            await self._refresh()
            raise InputError(*view.faults)
        self._save_and_show(view, plan_file)

    async def _calculate_view(self) -> tuple[View, PlanFile | None]:
        """Work out the view, after writing in whatever the board has to assume."""
        view, plan_file = await self._worker.run(Calculator.view, self.origin)
        if assumption := next_assumption(view, self.folder.version):
            self._copy_if_commented()
            scenario = text_of(changed(self.content, assumption.changes))
            files = self.folder.version.files | {SCENARIO: scenario}
            self.folder.amend(replace(self.folder.version, files=files))
            self.news.append(assumption.news)
            return await self._calculate_view()
        if self.folder.version.awaits_goal and view.orders:
            self.folder.amend(replace(self.folder.version, awaits_goal=False))
        return view, plan_file

    async def _refresh(self) -> None:
        if SCENARIO in self.folder.version.files:
            self._save_and_show(*await self._calculate_view())
        else:
            self._show(View())

    def _save_and_show(self, view: View, plan_file: PlanFile | None) -> None:
        if plan_file:
            self.folder.amend(with_schedule(self.folder.version, *plan_file))
        self._show(view)

    def _show(self, view: View) -> None:
        self.effect = effect_of(self.view.plan, view.plan) if self.view.plan and view.plan else ""
        self.view, self._signature = view, self.folder.signature(view.inputs)
        if self.folder.on_disk() != self.folder.version.files:  # an edit came in meanwhile
            self._signature = []

    def _announce(self, author: object) -> None:
        self._changed_by.append(author)
        for listener in list(self.listeners):
            listener(author)
