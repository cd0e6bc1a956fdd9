"""The settings that few planners need: other tables, values for all orders, and the simulation."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from dueline.board.keys import Changes, Key, value_at
from dueline.board.labels import FIELDS, MORE, SETTINGS, TABLES, label_of
from dueline.board.screens.date_input import input_text
from dueline.board.screens.notices import notices
from dueline.board.screens.order_form import field_input, with_field_unit
from dueline.board.screens.settings import Settings
from dueline.board.screens.tab import Tab
from dueline.board.screens.table_card import TableCard
from dueline.board.screens.widgets import box, card, chips, drop_zone, entry, menu, text
from reports.words.formats import duration
from scenarios.keys.overrides import dotted
from scenarios.keys.schema import FamilyValues, OrderValues, SharedValues
from scenarios.keys.table_options import OrderFile

_SHAPES = {
    "lognormal": "Lognormal",
    "gamma": "Gamma",
    "triangular": "Triangular",
    "uniform": "Uniform",
}
_OBSERVED = "empirical"
_CLOCKS = {
    "auto": "As the goal and any overtime need",
    "working": "In working hours",
    "elapsed": "On the wall clock, nights included",
}
_IDLE = {
    "auto": "As the calendar and the costs need",
    "none": "None: start each order as soon as it can",
    "harmless": "Only where it makes no order late",
    "cheapest": "Wherever it lowers the cost",
}


def screen(tab: Tab) -> Callable[[bool], None]:
    return _More(tab).draw


class _More:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._board, self._settings = tab, tab.board, Settings(tab)
        self._cards = {key: TableCard(tab, key) for key in TABLES if key != "orders"}
        self._top, self._body = box("stack"), box("stack")
        self._family: str | None = None
        """The one whose defaults are in view."""

    def draw(self, own: bool) -> None:
        """Redraw the step. After this tab's own change, the inputs keep what is being typed."""
        view = self._board.view
        with self._top.clear():
            notices(self._tab, view.needing_attention)
            for key, table_card in self._cards.items():
                if key in view.tables:
                    table_card.draw(view.tables[key])
        if own:
            return
        with self._body.clear():
            with box("columns"):
                with box("stack"):
                    self._draw_bringing()
                    self._draw_timing()
                self._draw_simulation()
            self._draw_families()
            self._draw_shared(
                "defaults", "For orders that give no value", "The usual costs are under Line."
            )
            self._draw_shared(
                "every_order",
                "For every order",
                "These replace the orders' own values, to ask what if.",
            )

    def _draw_bringing(self) -> None:
        with card("Other tables", "A workbook's own sheets of products and changeovers are found."):
            if isinstance(self._settings.keys.orders, OrderFile):
                self._draw_drop_zone("orders.lookup", "a table of products, with their rates")
            self._draw_drop_zone("line.changeovers", "a table of changeover times")
            self._draw_drop_zone("line.changeover_costs", "a table of changeover costs")

    def _draw_drop_zone(self, table: str, what: str) -> None:
        key = tuple(table.split("."))

        async def bring(path: str) -> None:
            changes: dict[Key, Any] = {(*key, "file"): path, (*key, "sheet"): None}
            if table == "orders.lookup":  # with no column to join by, the fault offers each
                changes[*key, "key"] = value_at(self._board.content, (*key, "key"), "")
            await self._tab.change(TABLES[table], changes, lenient=True)

        drop_zone(self._tab, f"Choose a file, or drop it here: {what}", bring)

    def _draw_timing(self) -> None:
        settings, keys = self._settings, self._settings.keys
        with card("Nights and idle time", "On the wall clock, a plain due date is its 24:00."):
            settings.choice("penalty.clock", _CLOCKS, keys.penalty.clock)
            settings.choice("plan.idle", _IDLE, keys.plan.idle)

    def _draw_families(self) -> None:
        settings, given = self._settings, self._settings.keys.families
        names = list(dict.fromkeys([*given, *self._board.view.families]))

        async def show(name: str) -> None:
            self._family = name
            self.draw(False)

        hint = "For a family's orders that give no value. These come before the values below."
        with settings.fold(label_of("families"), hint, is_open=bool(given)):
            if not names:
                text("No order has a family.")
                return
            family = self._family if self._family in names else names[0]
            values, key = given.get(family, FamilyValues()), ("families", family)
            with box("fields"):
                menu("Defaults of", {name: name for name in names}, family, show)
            with box("fields"):
                settings.number(
                    dotted(*key, "processing_factor"),
                    values.processing_factor,
                    hint="On top of the line's",
                    label=label_of("line.processing_factor"),
                )
                for field in SharedValues.model_fields:
                    self._draw_value(key, field, FIELDS[field], getattr(values, field))

    def _draw_simulation(self) -> None:
        settings, keys = self._settings, self._settings.keys
        simulation, processing = keys.simulation, keys.simulation.processing
        with card("Simulation and groups"):
            with box("fields"):
                settings.number(
                    "simulation.replications", simulation.replications, hint="Blank for 1,000"
                )
                settings.number(
                    "simulation.show_replication",
                    simulation.show_replication,
                    hint="Blank for a typical one",
                )
                settings.number("line.shared_start", keys.line.shared_start)
            with box("fields"):
                label = label_of("simulation.processing.distribution")
                shapes = _SHAPES | {_OBSERVED: "As observed"} if processing.ratios else _SHAPES
                menu(
                    label,
                    shapes,
                    processing.distribution,
                    lambda shape: settings.set(label, _with_shape(shape)),
                )
                label = label_of("simulation.processing.ratios")
                ratios = "; ".join(f"{ratio:g}" for ratio in processing.ratios)
                hint = "Real over planned times: 0.9; 1.2"
                settings.saving(entry(label, ratios, hint=hint), label, _with_ratios, redraws=True)
            self._draw_stops()

    def _draw_stops(self) -> None:
        label, key = label_of("simulation.downtime"), ("simulation", "downtime")
        text(label, "h3")
        text("They come from the scenario's file. Book a known stop under Line.", classes="hint")
        stops = value_at(self._board.content, key, [])
        names = [
            f"{stop.start} to {stop.end}"
            if stop.duration is None
            else f"{duration(stop.duration)} from {stop.start}"
            for stop in self._settings.keys.simulation.downtime
        ]
        chips(names, lambda at: self._settings.set(label, {key: stops[:at] + stops[at + 1 :]}))

    def _draw_shared(self, section: str, title: str, hint: str) -> None:
        values = getattr(self._settings.keys, section)
        with card(title, hint), box("fields"):
            for field in OrderValues.model_fields:
                if (control := SETTINGS[f"{section}.{field}"]).step == MORE:
                    self._draw_value((section,), field, control.label, getattr(values, field))

    def _draw_value(self, section: Key, field: str, label: str, value: Any) -> None:
        """Draw the input for one of the values that orders share."""
        if field in ("release", "finish_by"):
            calendar = self._settings.keys.calendar
            value = input_text(value, calendar.timezone if calendar else None)
        element = field_input(field, label, value, self._board.view)
        self._settings.saving(element, label, partial(_with_value, section, field))


def _with_value(section: Key, field: str, typed: str) -> Changes:
    return {(*section, field): with_field_unit(field, typed) or None}


def _with_shape(shape: str) -> Changes:
    key = ("simulation", "processing")
    return {(*key, "distribution"): shape, (*key, "ratios"): None}


def _with_ratios(typed: str) -> Changes:
    key, ratios = (
        ("simulation", "processing"),
        [each for each in re.split(r"[;\s]+|,\s", typed) if each],
    )
    return {(*key, "ratios"): ratios, (*key, "distribution"): _OBSERVED if ratios else None}
