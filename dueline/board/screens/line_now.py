"""The card that says how the line stands now: the time, its family, a stop and the floor's file."""

from functools import partial

from nicegui import ui

from dueline.board.labels import MORE, label_of
from dueline.board.marks import calling_off_changeover, changing_over_for, setting_up_for
from dueline.board.running_clock import CLOCK_RUNS
from dueline.board.screens.date_input import input_text
from dueline.board.screens.floor_file import bring_floor_file
from dueline.board.screens.settings import Settings
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import box, button, card, drop_zone, menu, text, time_entry
from scenarios.state.now import NOW, NOW_WORD, clock_time

_SECONDS_BETWEEN_READINGS = 5
_MOST_OFFERED = 50
_TO_COME = ("planned", "paused")


class LineNow:
    """The inputs for the line's present state.

    They show the scenario's keys rather than its plan, so that a faulty time can be corrected.
    """

    def __init__(self, tab: Tab) -> None:
        self._tab, self._board, self._settings = tab, tab.board, Settings(tab)
        self._shows_the_clock = False
        with card("The line now", "Orders are marked, and the rest planned, from this time."):
            self._time, self._set_up, self._rest = box("strip"), box("fields"), box("stack")

    def draw(self, own: bool) -> None:
        """Redraw the card. After this tab's own change, the inputs keep what is being typed."""
        if not own or self._shows_the_clock != self._settings.keys.state.clock_runs:
            with self._time.clear():
                self._draw_time()
        with self._set_up.clear():
            self._draw_family()
            self._draw_changeover()
        if not own:
            with self._rest.clear():
                self._draw_rest()

    @property
    def _zone(self) -> str | None:
        calendar = self._settings.keys.calendar
        return calendar.timezone if calendar else None

    def _draw_time(self) -> None:
        settings, label, dated = self._settings, label_of("state.now"), self._board.view.dated
        self._shows_the_clock = settings.keys.state.clock_runs
        if self._shows_the_clock:
            self._draw_the_clock(label)
            return
        field = time_entry(label, input_text(settings.keys.state.now, self._zone), dated)
        settings.saving(field.classes("grow"), "Set the time", lambda typed: {NOW: typed or None})
        if dated:
            start = partial(settings.set, "Use the clock", {NOW: NOW_WORD})
            button("Use the clock", start, "schedule")

    def _draw_the_clock(self, label: str) -> None:
        # A tab that is away still ticks, even after the board has lost its keys.
        shown, zone = text("", classes="grow clock"), self._zone

        def show_the_time() -> None:
            shown.text = f"{label} {clock_time(zone):%a %d %b, %H:%M}, by the clock."

        show_the_time()
        ui.timer(_SECONDS_BETWEEN_READINGS, show_the_time)
        stop = partial(self._settings.set, "Stop the clock", {CLOCK_RUNS: None})
        button("Stop the clock", stop, "pause")

    def _draw_family(self) -> None:
        label, view = label_of("state.family"), self._board.view
        family = view.set_up_for or self._settings.keys.state.family

        async def choose(name: str) -> None:
            await self._settings.set(label, lambda: setting_up_for(name, self._board.content))

        if view.families or family:
            choices = {name: name for name in view.families}
            unknown = {} if family and view.record else {"": "Nothing, or not known"}
            menu(label, unknown | choices, family or "", choose)

    def _draw_changeover(self) -> None:
        label, view = label_of("state.changeover"), self._board.view
        if view.record is None:
            return
        under_way = view.changeover_for

        async def choose(name: str) -> None:
            if name:
                changes = partial(changing_over_for, name, self._board.content)
                await self._settings.set(f"{label} {name}", changes)
            elif under_way:
                await self._settings.set(
                    "Call off the changeover", calling_off_changeover(under_way)
                )

        to_come = list(view.orders)
        if view.plan:
            to_come = [row["id"] for row in view.plan.rows if row["status"] in _TO_COME]
        choices = {"": "No order"} | {name: name for name in to_come[:_MOST_OFFERED]}
        menu(label, choices, under_way or "", choose)

    def _draw_rest(self) -> None:
        settings, keys, dated = self._settings, self._settings.keys, self._board.view.dated
        down_until = input_text(keys.state.down_until, self._zone)
        settings.saving(
            time_entry(label_of("state.down_until"), down_until, dated),
            "Line down",
            lambda typed: {("state", "down_until"): typed or None},
        )
        drop_zone(
            self._tab,
            f"Drop {label_of('state.actuals').lower()} of starts, finishes and quantities",
            partial(bring_floor_file, self._tab),
        )
        with box("fields"):
            settings.number("plan.freeze", keys.plan.freeze, "h", "From now")
            settings.number("plan.change_cost", keys.plan.change_cost, hint="For each hour")
            settings.number("state.keep_finished", keys.state.keep_finished, "h", "In the plan")
        with box("strip"):
            button("Forget all progress", self._forget, "restart_alt")
            if keys.state.previous:
                label = f"Forget {label_of('state.previous').lower()}"
                button(label, partial(settings.set, label, {("state", "previous"): None}))
            if keys.state.actuals:
                ui.link("How the floor's file is read", MORE)

    async def _forget(self) -> None:
        await self._tab.attempt(self._board.forget_progress(self._tab.author))
        self._tab.redraw()
