"""The line's capacity under a plan: the overtime that it buys, and the load by day."""

from datetime import date
from typing import Any

from nicegui import background_tasks, ui

from dueline.board.plan_view import PlanView
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import box, card, display_table, text
from reports.words.formats import listed, rough

MOST_DAYS = 62


class LoadChart(ui.element, component="../static/load.js"):
    """Each day's planned and due hours, in front of its open hours."""

    def __init__(self, rows: list[dict[str, Any]]) -> None:
        super().__init__()
        self.props["days"] = [row | _day_texts(row) for row in rows]


def draw_load(plan: PlanView) -> None:
    """Draw the card of the load by day."""
    days = sum(row["days"] for row in plan.load)
    cut_off = f" These are the first {MOST_DAYS} of {days:,} days." if days > MOST_DAYS else ""
    with card("Load by day", plan.overload + cut_off):
        LoadChart(plan.load[:MOST_DAYS])


def draw_overtime(tab: Tab, plan: PlanView) -> None:
    """Name the periods that a plan buys at once, and what they save when that has been found."""
    if not plan.overtime:
        return
    title = "Overtime that this plan buys"
    with card(title, "Each saving is found by trying the plan without that period."):
        place = box("stack savings").props("aria-live=polite")
    with place:
        text(f"{listed([name for *_, name in plan.overtime])}. Working out the savings…")

    async def ask() -> None:
        if (savings := await tab.board.overtime_savings()) and not place.is_deleted:
            with place.clear():
                display_table(title, savings)

    background_tasks.create(tab.attempt(ask()))


def _day_texts(row: dict[str, Any]) -> dict[str, str]:
    """The two lines of a day's label, and the sentence with its hours."""
    if isinstance(row["day"], str):
        day = date.fromisoformat(row["day"])
        above, below = f"{day:%a}", f"{day.day} {day:%b}"
    else:
        above, below = "Day", f"{row['day']:,}"
    overtime = f" ({rough(row['overtime'])} h of overtime)" if row["overtime"] else ""
    overdue = f" ({rough(row['overdue'])} h overdue)" if row["overdue"] else ""
    hours = (
        f"{rough(row['open'])} h open{overtime}, {rough(row['planned'])} h planned,"
        f" {rough(row['due'])} h due{overdue}"
    )
    return {"above": above, "below": below, "text": f"{above} {below}: {hours}"}
