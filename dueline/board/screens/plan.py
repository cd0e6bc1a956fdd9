"""The plan: making it, seeing it, and changing it by hand."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from nicegui import background_tasks, ui
from nicegui.events import GenericEventArguments

from dueline.board.board import Author
from dueline.board.plan_view import PlanView
from dueline.board.screens.capacity import draw_load, draw_overtime
from dueline.board.screens.goal import GOALS
from dueline.board.screens.hours import described
from dueline.board.screens.notices import notices
from dueline.board.screens.order_form import edit_order
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import box, button, card, labelled, notice, text
from reports.words.formats import MISSING, counted, duration, rough, tenths

CARRIED = (
    "Things have changed since this plan was made. This is its sequence, carried on; a new plan"
    " may be better."
)

_STARTS = {"planned": "Starts", "paused": "Resumes"}
"""What a start is called, for the orders that have yet to take the line."""

_DRAWN = (
    "id",
    "family",
    "status",
    "start",
    "freed",
    "end",
    "changeover",
    "due",
    "slowest",
    "was",
    "pinned",
    "standing",
    "promise",
    "broken",
    "chance",
    "start_text",
    "end_text",
    "due_text",
)


class Gantt(ui.element, component="../static/gantt.js", esm={"dueline": "../static"}):
    """The chart on which orders are chosen and dragged.

    It emits `choose` with an id, and `move` with an id, a revision, and `places` or a `start`.
    """

    def show(self, plan: PlanView, revision: int) -> None:
        """Draw a plan. Moves that are made on it come back with this `revision`."""
        rows = [{name: row[name] for name in _DRAWN} for row in plan.rows]
        axis = {
            "shifts": plan.shifts,
            "horizon": plan.horizon,
            "now": plan.now,
            "down": plan.down_until,
            "overtime": plan.overtime,
        }
        self.props.update(rows=rows, axis=axis, revision=revision, random=plan.is_random)


def screen(tab: Tab) -> Callable[[bool], None]:
    return _Plan(tab).draw


def plan_button(tab: Tab) -> ui.button:
    """The button that starts a search, named for what the search would do now."""
    plan = tab.board.view.plan
    if plan is None:
        label = "Plan"
    elif plan.now is not None:
        label = "Replan"
    elif any(row["pinned"] for row in plan.rows):
        label = "Optimise around the pins"
    else:
        label = "Plan again"
    return button(label, lambda: tab.attempt(tab.board.plan(tab.author)), "auto_awesome", main=True)


def chance_text(row: dict[str, Any]) -> str:
    """An order's chance of being on time, beside any that was promised."""
    return f"{row['chance']} ({row['promise']} promised)" if row["promise"] else row["chance"]


class Tile(NamedTuple):
    """One of the figures at the head of the step."""

    title: str
    value: str
    aside: str = ""


def _cost_tiles(plan: PlanView) -> list[Tile]:
    left = sum(row["status"] != "finished" for row in plan.rows)
    return [
        Tile("Planned cost", rough(plan.planned)),
        Tile("Simulated cost", rough(plan.simulated)),
        Tile("Likely late" if plan.is_random else "Late", f"{len(plan.late):,} of {left:,}"),
    ]


def _service_tiles(plan: PlanView) -> list[Tile]:
    def simulated(mean: float, planned: float) -> str:
        differs = plan.is_random or tenths(mean) != tenths(planned)
        return f"{tenths(mean)} simulated" if differs else ""

    late, days = plan.service.late, plan.service.late_hours / 24
    orders = len(plan.rows) + len(plan.left_out)
    return [
        Tile("Orders late", f"{late:,} of {orders:,}", simulated(plan.mean_late, late)),
        Tile("Days late", tenths(days), simulated(plan.mean_late_hours / 24, days)),
        Tile("Changeover hours", rough(plan.service.changeover_hours)),
    ]


class _Plan:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._board, self._chosen = tab, tab.board, None
        self._top, self._notices = box("overview"), box("stack")
        with box("workbench") as self._bench:
            self._gantt = Gantt().on("choose", self._choose).on("move", self._drop)
            self._side = labelled(box("card side", "aside"), "The chosen order")
        self._below = box("stack")

    def draw(self, own: bool) -> None:
        board, plan = self._board, self._board.view.plan
        self._bench.visible = self._top.visible = plan is not None
        with self._top.clear():
            if plan:
                self._draw_overview(plan)
        with self._notices.clear():
            notices(self._tab, board.view.needing_attention)
            if plan and board.origin.carried:
                notice("note", CARRIED)
        with self._below.clear():
            if plan is None:
                self._draw_invitation()
                return
            draw_overtime(self._tab, plan)
            with card("In words", self._premises()):
                for sentence in plan.findings:
                    text(sentence)
                notices(self._tab, plan.suggestions)
            draw_load(plan)
        self._gantt.show(plan, board.revision)
        self._draw_side()

    def _premises(self) -> str:
        """What the plan on the board rests on, or else what the first one will."""
        view = self._board.view
        assert view.keys
        method = view.plan.method if view.plan else view.method
        parts = [
            counted(len(view.orders), "order"),
            described(view.keys.calendar) if view.keys.calendar else "",
            f"goal: {GOALS[view.keys.penalty.goal].lower()}",
            "carried on or arranged by hand" if method == "schedule" else f"method: {method}",
            "with variation or stops" if view.disturbed else "nothing varies",
        ]
        return " · ".join(filter(None, parts))

    def _draw_invitation(self) -> None:
        with box("empty"):
            text("Ready to plan", "h2")
            text(self._premises(), classes="hint")
            plan_button(self._tab)

    def _draw_overview(self, plan: PlanView) -> None:
        tiles = _cost_tiles(plan) if plan.shows_costs else _service_tiles(plan)
        if plan.left_out:
            tiles.append(Tile("Left out", f"{len(plan.left_out):,}"))
        last = max(plan.rows, key=lambda row: row["end"])["end_text"] if plan.rows else MISSING
        with box("tiles", "dl"):
            for title, value, aside in [*tiles, Tile("All done", last)]:
                with ui.element("div"):
                    text(title, "dt")
                    with text(value, "dd"):
                        if aside:
                            text(aside, "small")
        text(self._board.effect, classes="effect").props("role=status")
        plan_button(self._tab)

    def _choose(self, event: GenericEventArguments) -> None:
        self._chosen = event.args
        self._draw_side()

    async def _drop(self, event: GenericEventArguments) -> None:
        move = event.args
        author = Author(self._tab, move["revision"])
        if not await self._tab.attempt(
            self._board.move(author, move["id"], move.get("places"), move.get("start"))
        ):
            self._gantt.run_method("release")

    def _draw_side(self) -> None:
        plan = self._board.view.plan
        with self._side.clear():
            if plan is None or (row := plan.row_of(self._chosen)) is None:
                text("Choose an order", "h2")
                text("Click one to see its times, and why it is late if it is.", classes="hint")
                text(
                    "Drag its bar sideways to a new time, or up and down to a new place.",
                    classes="hint",
                )
                text(
                    "By keyboard: ↑ and ↓ choose, Shift with ↑ or ↓ moves it a place, and Shift"
                    " with ← or → half an hour. Ctrl+Z undoes.",
                    classes="hint",
                )
                return
            with box("strip"):
                text(row["id"], "h2")
                for tag in filter(None, [row["standing"], row["broken"] and "promise broken"]):
                    text(tag, "span", "tag late")
            background_tasks.create(
                self._explain(row["id"], box("stack reason").props("aria-live=polite"))
            )
            self._draw_facts(row, plan)
            with box("strip"):
                self._draw_actions(row)

    def _draw_facts(self, row: dict[str, Any], plan: PlanView) -> None:
        facts = [
            ("Family", row["family"]),
            *row["details"],
            *([("Priority", row["priority"])] if row["priority"] else []),
            ("Changeover", duration(row["changeover"]) if row["changeover"] else ""),
            (
                "May start from",
                row["not_before_text"] if row["not_before_text"] != row["start_text"] else "",
            ),
            (_STARTS.get(row["status"], "Started"), row["start_text"]),
            ("Was to start", row["was_text"] if row["was"] is not None else ""),
            ("Finished" if row["status"] == "finished" else "Finishes", row["end_text"]),
            ("Due", row["due_text"]),
            ("Late by", row["late_by"]),
            ("Chance on time", row["chance"] if plan.is_random or row["promise"] else ""),
            ("Promised", row["promise"]),
        ]
        if plan.shows_costs:
            facts += [
                ("Planned cost", rough(row["penalty"])),
                ("Simulated cost", rough(row["mean_penalty"]) if plan.is_random else ""),
            ]
        with box("facts", "dl"):
            for title, value in dict(facts).items():  # the list may have a column Priority too
                if value:
                    text(title, "dt")
                    text(value, "dd")

    def _draw_actions(self, row: dict[str, Any]) -> None:
        tab, board, name = self._tab, self._board, row["id"]
        if row["status"] in _STARTS and not row["pinned"]:
            button(
                "Earlier",
                lambda: tab.attempt(board.move(tab.author, name, -1, None)),
                "arrow_upward",
            )
            button(
                "Later",
                lambda: tab.attempt(board.move(tab.author, name, 1, None)),
                "arrow_downward",
            )
            button("Pin", lambda: tab.attempt(board.pin(tab.author, name, row["pin"])), "push_pin")
        elif row["status"] in _STARTS:
            button("Unpin", lambda: tab.attempt(board.pin(tab.author, name, None)), "push_pin")
        button("Edit", partial(edit_order, tab, name), "edit")

    async def _explain(self, name: str, place: ui.element) -> None:
        async def ask() -> None:
            if (reason := await self._board.reason(name)) and not place.is_deleted:
                with place:
                    notice("warning", reason)

        await self._tab.attempt(ask())
