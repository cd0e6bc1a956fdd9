"""Bringing orders, and the list of them as they were understood."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from operator import itemgetter
from pathlib import Path
from typing import Any

from nicegui import ui

from dueline.board.keys import value_at
from dueline.board.labels import LINE
from dueline.board.screens.alterations import draw_alterations
from dueline.board.screens.notices import notices
from dueline.board.screens.order_form import add_order, edit_order, is_edited
from dueline.board.screens.tab import Tab
from dueline.board.screens.table_card import TableCard
from dueline.board.screens.widgets import (
    Pages,
    box,
    button,
    card,
    drop_zone,
    entry,
    icon_button,
    link_button,
    notice,
    table,
    text,
)
from reports.words.formats import counted, duration, promised_share, rough
from scenarios.readers.copies import file_name
from scheduler.messages import (
    of_level,
)

EXAMPLES = {
    "bottling": "A bottling line",
    "workbook": "A workbook with three sheets",
    "limits": "Hard limits",
    "groups": "Starting together",
}

_Columns = dict[str, Callable[[dict[str, Any]], str]]
"""By its title, what each column shows of an order."""

_TEXT_COLUMNS = ("Family", "Due", "Priority")
_WHAT_STAYS = (
    "It is read with the settings below. The line and the floor's record stay, and so does each"
    " edit, unless the export has a new value under it."
)


def screen(tab: Tab) -> Callable[[bool], None]:
    return _Orders(tab).draw


class _Orders:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._board, self._table_card = tab, tab.board, TableCard(tab, "orders")
        self._pages, self._wanted, self._body = Pages(), "", box("stack")
        self._altered_pages = Pages()

    def draw(self, own: bool) -> None:
        view = self._board.view
        with self._body.clear():
            self._draw_bringing()
            notices(self._tab, view.faults + of_level("warning", view.messages))
            draw_alterations(view.plan, self._altered_pages)
            if "orders" in view.tables:
                self._table_card.draw(view.tables["orders"])
            if view.orders:
                self._draw_list()
            if notes := of_level("note", view.messages):
                with ui.expansion("How it was read").classes("card fold"):
                    notices(self._tab, notes)
            if view.orders:
                link_button("Next: describe the line", LINE)

    def _draw_bringing(self) -> None:
        view = self._board.view
        is_new = not (view.keys or view.faults)
        title = "Bring your orders" if is_new else "Bring a newer export"
        hint = "Any export in which each order has a due date, and a time or a quantity and a rate."
        with card(
            title,
            hint if is_new else _WHAT_STAYS,
            "welcome" if is_new else "bring",
        ):
            drop_zone(self._tab, "Drop a spreadsheet here, or choose a file", self._bring)
            if is_new:
                text("Or try an example", "h3")
                with box("strip"):
                    for name, label in EXAMPLES.items():
                        button(label, partial(self._take_example, name))

    async def _bring(self, path: str) -> None:
        name = Path(file_name(path)).stem
        changes = {
            ("orders", "file"): path,
            ("name",): value_at(self._board.content, ("name",), name),
        }
        await self._tab.change("Bring orders", changes, lenient=True)

    async def _take_example(self, name: str) -> None:
        path = Path(str(files("scenarios") / "examples" / f"{name}.yaml"))
        await self._tab.attempt(self._board.start_from(self._tab.author, path, watched=False))

    def _draw_list(self) -> None:
        orders, edits = self._board.view.orders, self._board.view.edits
        hours = sum(order["processing"] for order in orders.values())
        with card(
            "As they were understood",
            f"{counted(len(orders), 'order')}, with {rough(hours)} hours of work.",
        ):
            with box("strip tools"):
                search = entry("Find an order or family", self._wanted, "search").props(
                    "debounce=200"
                )
                button("Add an order", partial(add_order, self._tab), "add")
            listing = box("stack")
            if edits.remove:
                with notice("note", f"Removed here: {', '.join(edits.remove)}"):
                    button(
                        "Put back",
                        partial(self._tab.change, "Put back", {("edits", "remove"): None}, True),
                    )

        def show() -> None:
            self._wanted = search.value or ""
            wanted = self._wanted.casefold()
            names = [
                name
                for name, order in orders.items()
                if wanted in f"{name} {order['family']}".casefold()
            ]
            columns = self._columns()
            numeric = [at for at, title in enumerate(columns, 1) if title not in _TEXT_COLUMNS]
            with listing.clear():
                body = table("Orders", ["Order", *columns, ""], numeric)
                self._pages.show(body, names, partial(self._draw_order, columns))

        search.on_value_change(show)
        show()

    def _columns(self) -> _Columns:
        """The list's columns. Costs go by the goal, and a field that no order has gets none."""
        view = self._board.view

        def has(field: str) -> bool:
            return any(order[field] for order in view.orders.values())

        columns: _Columns = {
            "Family": itemgetter("family"),
            "Processing": lambda order: duration(order["processing"]),
            "Due": itemgetter("due_text"),
        }
        if has("priority"):
            columns["Priority"] = itemgetter("priority")
        if has("confidence"):
            columns["Promised"] = lambda order: (
                promised_share(order["confidence"]) if order["confidence"] else ""
            )
        if view.shows_costs:
            columns["Cost early"] = lambda order: rough(order["earliness_cost"])
            columns["Cost late"] = lambda order: rough(order["tardiness_cost"])
            if has("late_fine"):
                columns["Fine"] = lambda order: rough(order["late_fine"])
        return columns | {"Holds the line": lambda order: f"{order['exclusive']:.0%}"}

    def _draw_order(self, columns: _Columns, name: str) -> None:
        order, edits = self._board.view.orders[name], self._board.view.edits
        with ui.element("tr"):
            with text(name, "th").props("scope=row"):
                if any(str(entry.id) == name for entry in edits.add):
                    text("added", "span", "tag")
                elif is_edited(self._board.view, name):
                    text("edited", "span", "tag")
            for title, cell in columns.items():
                text(cell(order), "td", "" if title in _TEXT_COLUMNS else "number")
            with box("actions", "td"):
                icon_button(f"Edit {name}", "edit", partial(edit_order, self._tab, name))
