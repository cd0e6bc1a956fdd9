"""Asking for a date for a new order, and accepting one."""

from functools import partial

from nicegui import ui

from dueline.board.board import Author
from dueline.board.screens.order_form import OrderFields, with_added
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import (
    box,
    button,
    card,
    dialog,
    labelled,
    menu,
    notice,
    table,
    text,
)
from dueline.board.views import QuoteView
from dueline.board.wording import in_one_line
from scheduler.errors import InputError

_CONFIDENCES = {0.5: "50%", 0.8: "80%", 0.9: "90%", 0.95: "95%", 0.99: "99%"}


class Quotes:
    """The card that asks for a new order's dates, and the dialog in which one is promised."""

    def __init__(self, tab: Tab) -> None:
        self._tab, self._fields = tab, OrderFields(tab, {})
        with card(
            "A date for a new order", "What can be promised, and what it does to the others."
        ):
            with box("fields"):
                self._fields.add("id", "processing", "family")
                if tab.board.view.priorities:
                    self._fields.add("priority")
                self._confidence = menu("Confidence", _CONFIDENCES, 0.9)
            self._fields.add("due", label="Wanted by (optional)")
            with box("strip"):
                button("Ask for dates", lambda: tab.attempt(self._ask()), "event_available")

    async def _ask(self) -> None:
        order = {field: value for field, value in self._fields.typed.items() if value}
        if not order.keys() >= {"id", "processing"}:
            raise InputError("Give the new order's id and its processing time.")
        author = self._tab.author
        offer = await self._tab.board.quote(author, order, self._confidence.value)
        if not self._tab.client.is_deleted:
            self._show(author, offer)

    def _show(self, author: Author, offer: QuoteView) -> None:
        board, name = self._tab.board, offer.orders[0]["id"]

        async def accept(option: int) -> None:
            changes = with_added(self._tab, offer.orders[option])
            change = board.change(author, f"Add {name}", changes, schedule=offer.schedules[option])
            if await self._tab.attempt(change):
                self._tab.say(f"{name} is promised for {board.view.orders[name]['due_text']}.")
            window.close()

        window, body = dialog(self._tab, f"Dates for {name}")
        with body:
            for sentence in offer.findings:
                text(sentence)
            for warning in offer.warnings:
                notice("warning", in_one_line(warning))
            numeric = [at for at, column in enumerate(offer.table) if at and column.values]
            with table("Options", [*(column.title for column in offer.table), ""], numeric):
                for option, date in enumerate(offer.table[0].texts):
                    with ui.element("tr"):
                        for at, column in enumerate(offer.table):
                            text(column.texts[option], "td", "number" if at in numeric else "")
                        with box("actions", "td"):
                            labelled(
                                button("Promise", partial(accept, option)), f"Promise {date}"
                            ).props("dense")
            with box("strip buttons"):
                button("Close", window.close)
