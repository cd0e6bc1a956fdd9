"""Running the day: the time, the floor's progress, a line that is down, and a new plan."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from dueline.board.marks import BUTTONS, ProgressButton
from dueline.board.plan_view import PlanView
from dueline.board.screens.alterations import draw_alterations
from dueline.board.screens.floor_record import RecordCard
from dueline.board.screens.line_now import LineNow
from dueline.board.screens.notices import notices
from dueline.board.screens.order_form import edit_order
from dueline.board.screens.plan import CARRIED, chance_text, plan_button
from dueline.board.screens.quote import Quotes
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import (
    Pages,
    box,
    button,
    card,
    icon_button,
    labelled,
    notice,
    table,
    text,
)
from reports.words.formats import MISSING, duration
from scheduler.model.feasibility import TOLERANCE

_RUNNING_ALREADY = (
    "If the line is running already, say what time it is. Then drop the floor's file, or edit the"
    " orders that have started."
)


def screen(tab: Tab) -> Callable[[bool], None]:
    return _Day(tab).draw


class _Day:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._board = tab, tab.board
        self._queue_pages, self._moved_pages, self._altered_pages = Pages(), Pages(), Pages()
        self._notices = box("stack")
        with box("columns day"):
            with box("stack"):
                self._left, self._record = box("stack"), RecordCard(tab)
            with box("stack"):
                with box("stack present"):
                    self._line_now = LineNow(tab)
                with box("stack") as self._quotes:
                    Quotes(tab)

    def draw(self, own: bool) -> None:
        board, plan = self._board, self._board.view.plan
        self._quotes.visible = plan is not None
        with self._notices.clear():
            notices(self._tab, [*board.view.needing_attention, *(plan.suggestions if plan else ())])
            if plan and board.origin.carried:
                with notice("note", CARRIED):
                    plan_button(self._tab)
        with self._left.clear():
            if plan and board.origin.proposed:
                self._draw_moves(plan)
            if plan:
                self._draw_queue(plan)
                draw_alterations(plan, self._altered_pages)
            elif board.view.faults:
                card("No plan can be shown", "Correct the fault here, or under Orders.")
            else:
                with card("There is no plan yet", _RUNNING_ALREADY), box("strip"):
                    plan_button(self._tab)
        self._record.draw()
        self._line_now.draw(own)

    def _draw_queue(self, plan: PlanView) -> None:
        rows = sorted(plan.rows, key=lambda row: row["status"] == "finished")
        with card(
            "On the floor",
            "Running orders first, then those to come. Edit one to say how much of it is made.",
        ):
            body = table("On the floor", ["Order", "Status", "Start", "Finish", "Due", ""])
            self._queue_pages.show(body, rows, self._draw_order)
            with box("strip"):
                plan_button(self._tab)

    def _draw_order(self, row: dict[str, Any]) -> None:
        name, status, record = row["id"], row["status"], self._board.view.record
        with ui.element("tr"):
            text(name, "th").props("scope=row")
            with box("status", "td"):
                if not row["standing"].startswith(status):
                    text(status, "span", f"tag {status}")
                if row["standing"]:
                    text(row["standing"], "span", "tag late")
                if row["broken"]:
                    text(f"Promise broken: {chance_text(row)}", "div", "broken")
                elif row["promise"] and status != "finished":
                    text(chance_text(row), "div", "hint")
                if record and status != "finished" and (amount := record.order(name).amount):
                    text(amount, "div", "hint")
            for key in ("start_text", "end_text", "due_text"):
                text(row[key], "td")
            with box("actions", "td"):
                for action in BUTTONS[status]:
                    report = button(action.verb, partial(self._mark, name, action)).props("dense")
                    labelled(report, f"{action.verb} {name}")
                icon_button(f"Edit {name}", "edit", partial(edit_order, self._tab, name))

    async def _mark(self, name: str, action: ProgressButton) -> None:
        label = f"{name}: {action.happened} now"
        await self._tab.change(label, lambda: action.changes(name, self._board.content))

    def _draw_moves(self, plan: PlanView) -> None:
        def draw(row: dict[str, Any]) -> None:
            with ui.element("tr"):
                text(row["id"], "th").props("scope=row")
                text(row["was_text"], "td")
                text(row["start_text"], "td")
                hours = row["start"] - row["was"]
                way = "later" if hours > 0 else "earlier"
                text(f"{duration(abs(hours))} {way}" if abs(hours) > TOLERANCE else MISSING, "td")
                text(chance_text(row), "td", "number")

        moved = [row for row in plan.rows if row["was"] is not None]
        with card(
            "What moves",
            f"{self._board.effect} Under Plan, the old places are dashed."
            if moved
            else f"No order moves. {self._board.effect}",
        ):
            if moved:
                self._moved_pages.show(
                    table("What moves", ["Order", "Was", "Now", "In working time", "On time"], [4]),
                    moved,
                    draw,
                )
