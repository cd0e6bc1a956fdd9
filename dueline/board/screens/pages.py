"""The frame around every screen: the steps, undo, progress and news."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from nicegui import ui
from nicegui.events import KeyEventArguments

from dueline.board import originals
from dueline.board.board import Board
from dueline.board.folder import SCHEDULE
from dueline.board.labels import DAY, HAND_OUT, LINE, MORE, ORDERS, PLAN, STEP_NAMES
from dueline.board.screens import day, hand_out, line, more, orders, plan
from dueline.board.screens.notices import notices
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import (
    box,
    button,
    icon_button,
    labelled,
    link_button,
    notice,
    text,
)

STATIC = Path(__file__).parent.parent / "static"

KEEP_PAGE_SECONDS = 7 * 24 * 3600
"""How long a page and its open form wait for a browser that is asleep."""

Draw = Callable[[bool], None]
"""Shows the board as it now is. It is told whether its own tab made the change."""


class Step(NamedTuple):
    """One step of a planner's day, as the header lists it."""

    screen: Callable[[Tab], Draw]
    needs: str
    """The field of the view that it cannot do without: `keys`, `orders`, `plan`, or none."""


STEPS = {
    ORDERS: Step(orders.screen, ""),
    LINE: Step(line.screen, "keys"),
    PLAN: Step(plan.screen, "orders"),
    DAY: Step(day.screen, "keys"),
    HAND_OUT: Step(hand_out.screen, "plan"),
}
PAGES = STEPS | {MORE: Step(more.screen, "keys")}
"""The steps, and the one page that the header does not list."""


def add_pages(board: Board) -> None:
    """Serve the board at each step's path."""

    def build() -> None:
        _Frame(Tab(board))

    for sheet in sorted(STATIC.glob("*.css")):
        ui.add_css(sheet, shared=True)
    for path in ("/", *PAGES):
        ui.page(path, reconnect_timeout=KEEP_PAGE_SECONDS)(build)


class _SaveStatus(ui.element, component="../static/connection.js"):
    """The word “Saved” in the header. The browser replaces it if the server stops answering."""

    def show(self, busy: bool) -> None:
        if self.props.get("busy") != busy:
            self.props["busy"] = busy


class _Frame:
    """One browser tab's page: the header, news and progress around the step that is open.

    Steps change within the page, so a save or a download that is under way carries on.
    """

    def __init__(self, tab: Tab) -> None:
        self._tab, self._board = tab, tab.board
        self._draw: Draw | None = None
        self._links: dict[str, ui.link] = {}
        ui.colors(primary="#0b5f94", negative="#b3261e", dark="#1f2933")
        with ui.header().classes("top"):
            text("dueline", "span", "brand")
            self._name = text("", "span", "name")
            with labelled(box("steps", "nav"), "Steps"):
                for number, path in enumerate(STEPS, 1):
                    with ui.link(target=path) as self._links[path]:
                        text(str(number), "span", "badge").props("aria-hidden=true")
                        text(STEP_NAMES[path], "span")
            self._saved = _SaveStatus()
            self._undo = icon_button("Undo", "undo", partial(self._take_step, -1))
            self._redo = icon_button("Redo", "redo", partial(self._take_step, 1))
        self._heading = text("", "h1", "unseen")
        with box("progress").props("role=status") as self._progress:
            self._doing = text("", "span")
            self._bar = labelled(
                ui.linear_progress(show_value=False, size="8px"), "Progress"
            ).props("rounded instant-feedback")
            button("Stop", self._board.long_work.stop, "stop")
        self._news = box("news").props("aria-live=polite")
        ui.sub_pages({path: partial(self._open, path) for path in ("/", *PAGES)}).classes("step")
        ui.keyboard(self._press, repeating=False, ignore=["input", "textarea"])
        tab.on_change.append(self._show)
        self._tick()
        ui.timer(0.2, self._tick)

    def _open(self, path: str) -> None:
        """Show a step. The bare address opens the plan, or the orders while there is none."""
        if path not in PAGES:
            path = PLAN if SCHEDULE in self._board.folder.version.files else ORDERS
        self._step, self._draw, self._body = PAGES[path], None, box("screen")
        self._heading.text = STEP_NAMES[path]
        ui.page_title(f"{STEP_NAMES[path]} · dueline")
        for link in self._links.values():
            link.props(remove="aria-current")
        if path in self._links:
            self._links[path].props("aria-current=page")
        self._tab.step = path
        self._show(False)

    async def _take_step(self, step: int) -> None:
        label = self._board.folder.label_of(step)
        if label and await self._tab.attempt(self._board.step(self._tab.author, step)):
            self._tab.say(f"{'Undone' if step < 0 else 'Redone'}: {label}")
            self._show(False)

    async def _press(self, event: KeyEventArguments) -> None:
        key, modifiers = event.key.name.lower(), event.modifiers
        if event.action.keydown and (modifiers.ctrl or modifiers.meta) and key in ("z", "y"):
            await self._take_step(1 if key == "y" or modifiers.shift else -1)

    def _tick(self) -> None:
        if self._tab.is_away:
            return
        progress = self._board.long_work.progress
        self._progress.visible = progress is not None
        self._saved.show(self._board.is_busy)
        if progress:
            self._doing.text = " · ".join(filter(None, [progress.title, progress.remark]))
            self._bar.value = round(progress.share or 0, 2)
            if self._bar.props.get("indeterminate") != (progress.share is None):
                self._bar.props["indeterminate"] = progress.share is None

    def _show(self, own: bool) -> None:
        board, needs = self._board, self._step.needs
        self._name.text = (board.view.keys and board.view.keys.name) or ""
        for control, step, verb in ((self._undo, -1, "Undo"), (self._redo, 1, "Redo")):
            control.enabled = (label := board.folder.label_of(step)) is not None
            control.props["title"] = f"{verb}: {label}" if label else verb
        with self._news.clear():
            self._show_news()
        if not board.is_ready or (needs and not getattr(board.view, needs)):
            self._draw = None
            with self._body.clear(), box("empty"):
                self._show_what_is_missing()
        elif self._draw is None:
            with self._body.clear():
                self._draw = self._step.screen(self._tab)
            self._draw(False)
        else:
            self._draw(own)

    def _show_news(self) -> None:
        board, tab = self._board, self._tab

        async def resolve(path: str, take: bool) -> None:
            await tab.attempt(board.resolve_original(tab.author, path, take))

        for message in board.news:
            notice("note", message)
        for path in originals.changed_since(board.folder.version.sources):
            with notice("warning", f"{Path(path).name} has changed since the board took its copy."):
                button("Take it in", partial(resolve, path, True))
                button("Ignore", partial(resolve, path, False))
        if board.origin.proposed and board.view.plan:
            with notice("note", board.view.plan.findings[0]).classes("proposal"):
                button("Accept", lambda: tab.attempt(board.accept(tab.author)), "check", main=True)
                button("Discard", partial(self._take_step, -1), "close")

    def _show_what_is_missing(self) -> None:
        view = self._board.view
        if not self._board.is_ready:
            labelled(ui.spinner(size="lg"), "Loading").props("role=img")
            text("Opening the board…")
        elif view.faults:
            text("Something needs correcting first", "h2")
            notices(self._tab, view.faults)
            link_button("Go to the orders", ORDERS)
        elif not view.orders:
            text("There are no orders yet", "h2")
            link_button("Bring orders", ORDERS)
        else:
            text("There is no plan yet", "h2")
            link_button("Make a plan", PLAN)
