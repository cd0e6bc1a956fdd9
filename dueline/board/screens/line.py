"""Describing the line: its hours, changeovers, costs and disturbances."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from dueline.board.keys import Key
from dueline.board.labels import MORE, PLAN, STEP_NAMES, label_of
from dueline.board.screens.goal import draw_goal
from dueline.board.screens.hours import draw_hours
from dueline.board.screens.notices import notices
from dueline.board.screens.periods import draw_periods, is_about_a_period
from dueline.board.screens.settings import Settings
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import (
    box,
    card,
    labelled,
    link_button,
    menu,
    table,
    text,
)
from scenarios.checks.settings import USUAL_CV
from scenarios.keys.overrides import dotted
from scheduler.model.problem import Changeovers

MOST_IN_GRID = 14
USUAL_VARIATION, USUAL_BREAKDOWNS = {"cv": USUAL_CV}, {"mtbf": 40, "mttr": 1}


def screen(tab: Tab) -> Callable[[bool], None]:
    return _Line(tab).draw


class _Line:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._board = tab, tab.board
        self._settings = Settings(tab)
        self._notices, self._body = box("stack"), box("stack")
        self._shown = {"money": 0, "row": 0, "column": 0}
        """The part of the changeovers in view: times or costs, and the first row and column."""

    def draw(self, own: bool) -> None:
        """Redraw the step. After this tab's own change, the inputs keep what is being typed."""
        with self._notices.clear():
            faults = self._board.view.faults
            notices(self._tab, [each for each in faults if not is_about_a_period(each)])
        if own:
            return
        with self._body.clear():
            with box("columns"):
                with box("stack"):
                    draw_hours(self._settings)
                    draw_periods(self._settings)
                with box("stack"):
                    draw_goal(self._settings)
                    self._draw_disturbances()
                    self._draw_overlap()
            self._draw_changeovers()
            with box("strip"):
                link_button("Next: plan", PLAN)
                ui.link(STEP_NAMES[MORE], MORE)

    def _draw_overlap(self) -> None:
        settings, keys = self._settings, self._settings.keys
        with card("Overlap", "How soon an order may follow the one before it."), box("fields"):
            share = 100 * (keys.defaults.exclusive or 1.0)
            settings.number("defaults.exclusive", share, "%", "The next may start in the rest")
            settings.number("line.max_wip", keys.line.max_wip, hint="Blank for no limit")

    def _draw_disturbances(self) -> None:
        settings, keys = self._settings, self._settings.keys
        processing, breakdowns = keys.simulation.processing, keys.simulation.breakdowns
        varies = processing.cv or processing.ratios

        def switch(key: str, is_on: Any, usual: dict[str, Any]) -> None:
            label = label_of(f"simulation.{key}")
            ui.switch(
                label,
                value=bool(is_on),
                on_change=lambda event: settings.set(
                    label, {("simulation", key): usual if event.value else None}
                ),
            )

        with card("Variation and breakdowns", "With either, plans leave room for bad luck."):
            switch("processing", varies, USUAL_VARIATION)
            with box("fields"):
                if varies:
                    settings.number(
                        "simulation.processing.cv",
                        processing.cv and 100 * processing.cv,
                        "%",
                        "One standard deviation",
                    )
                settings.number(
                    "line.processing_factor",
                    keys.line.processing_factor,
                    hint="Above 1 if plans run slow",
                )
            switch("breakdowns", breakdowns, USUAL_BREAKDOWNS)
            if breakdowns:
                with box("fields"):
                    settings.number(
                        "simulation.breakdowns.mtbf",
                        breakdowns.mtbf,
                        "h",
                    )
                    settings.number(
                        "simulation.breakdowns.mttr",
                        60 * breakdowns.mttr,
                        "min",
                    )

    def _draw_changeovers(self) -> None:
        view, in_money = self._board.view, self._shown["money"]
        if not view.families:
            card(
                "Changeovers",
                "These go by product family, and the orders have none. Choose “Family” above a"
                " column of the order list.",
            )
            return
        key = ("line", "changeover_costs" if in_money else "changeovers")
        amounts, unit = (view.changeover_costs, None) if in_money else (view.changeovers, "min")

        async def show(what: str, value: int) -> None:
            self._shown[what] = value
            self.draw(False)

        with card(
            "Changeovers",
            "From the family in the row to the one in the column. A blank is the usual one.",
        ):
            with box("fields"):
                menu("Show", {0: "Their time", 1: "Their cost"}, in_money, partial(show, "money"))
                self._settings.number(
                    dotted(*key, "default"),
                    amounts.default * (60 if unit else 1),
                    unit,
                )
                if len(view.families) > MOST_IN_GRID:
                    firsts = {
                        at: f"{view.families[at]} …"
                        for at in range(0, len(view.families), MOST_IN_GRID)
                    }
                    menu("Rows from", firsts, self._shown["row"], partial(show, "row"))
                    menu("Columns from", firsts, self._shown["column"], partial(show, "column"))
            self._draw_grid(key, amounts, unit)

    def _draw_grid(self, key: Key, amounts: Changeovers, unit: str | None) -> None:
        families = self._board.view.families
        rows, columns = (families[self._shown[side] :][:MOST_IN_GRID] for side in ("row", "column"))
        with table("Changeovers", ["From ↓  To →", *columns]).classes("grid"):
            for source in (None, *rows):
                known = amounts.initial if source is None else amounts.matrix.get(source, {})
                place = (*key, "initial") if source is None else (*key, "matrix", source)
                with ui.element("tr"):
                    text(source or "An empty line", "th").props("scope=row")
                    for target in columns:
                        value = known[target] * (60 if unit else 1) if target in known else None
                        with ui.element("td"):
                            name = f"Changeover from {source or 'an empty line'} to {target}"
                            field = self._settings.number(
                                dotted(*place, target), value, unit, label=name
                            )
                            labelled(field.props(remove="label"), name).props["placeholder"] = (
                                "0" if source in (None, target) else "usual"
                            )
