"""Inputs that each stand for one key of the scenario."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from nicegui import ui

from dueline.board.keys import Changes
from dueline.board.labels import label_of
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import AnyField, entry, menu, saving, text, with_unit
from scenarios.keys.overrides import parts_of
from scenarios.keys.schema import ScenarioFile


class Settings:
    """Makes inputs that save themselves into the scenario's keys."""

    def __init__(self, tab: Tab) -> None:
        self.tab, self._opened = tab, dict[str, bool]()

    @property
    def keys(self) -> ScenarioFile:
        assert self.tab.board.view.keys
        return self.tab.board.view.keys

    def number(
        self,
        key: str,
        value: float | None,
        unit: str | None = None,
        hint: str = "",
        label: str = "",
    ) -> ui.input:
        """An input for the number under a dotted key. Clearing it removes the key."""
        label = label or label_of(key)
        field = entry(label, value, "number", unit, hint)
        return self.saving(
            field, label, lambda typed: {parts_of(key): with_unit(typed, unit) or None}
        )

    def choice(self, key: str, choices: Mapping[str, str], value: str) -> ui.select:
        """A menu for the word under a dotted key. One that clashes is kept, to show its fixes."""
        label = label_of(key)
        return menu(
            label, choices, value, lambda word: self.set(label, {parts_of(key): word}, lenient=True)
        )

    @contextmanager
    def fold(self, title: str, hint: str, is_open: bool = False) -> Iterator[None]:
        """A card that shows only its title until it is opened, and stays as it was left."""
        fold = ui.expansion(title, value=self._opened.setdefault(title, is_open))
        fold.on_value_change(lambda event: self._opened.update({title: event.value}))
        with fold.classes("card fold"):
            text(hint, classes="hint")
            yield

    def saving(
        self,
        field: AnyField,
        label: str,
        changes_for: Callable[[str], Changes],
        redraws: bool = False,
    ) -> AnyField:
        """Make `field` save the changes that `changes_for` gives for what was typed in it.

        With `redraws`, the changes show in other inputs too, so all are drawn anew.
        """
        tab = self.tab

        async def save(typed: str) -> None:
            await tab.board.change(tab.author, label, lambda: changes_for(typed))
            if (
                redraws or field.is_deleted
            ):  # another step may have been opened, with the old values
                tab.redraw()

        return saving(tab, field, save)

    async def set(
        self, label: str, changes: Changes | Callable[[], Changes], lenient: bool = False
    ) -> None:
        """Make a change that alters which inputs there are, and draw them anew."""
        await self.tab.change(label, changes, lenient)
        self.tab.redraw()
