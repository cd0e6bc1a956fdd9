"""The line's working hours: shifts, holidays and closures."""

import re
from contextlib import suppress
from functools import partial
from itertools import groupby
from operator import itemgetter
from zoneinfo import available_timezones

from dueline.board.assumptions import usual_calendar
from dueline.board.keys import Changes
from dueline.board.labels import label_of
from dueline.board.screens.date_input import DateInput, input_text, required, shown
from dueline.board.screens.settings import Settings
from dueline.board.screens.widgets import box, button, card, chips, entry, text
from scenarios.calendar.shifts import parse_days
from scenarios.keys.schema import CalendarKeys

DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def draw_hours(settings: Settings) -> None:
    """Draw the card of working hours, or the offer of a calendar if there is none."""
    if (keys := settings.keys.calendar) is None:
        with card(
            label_of("calendar.shifts"),
            "Times are plain hours from 0. With shifts, the plan has real dates.",
        ):
            button(
                "Use dates and shifts",
                partial(settings.set, "Use dates", {("calendar",): usual_calendar()}),
                "event",
            )
        return
    with card(
        label_of("calendar.shifts"), "Shifts like 06:00-14:00, 14:00-22:00. A blank day is off."
    ):
        with box("fields"):
            settings.saving(
                DateInput(label_of("calendar.start"), input_text(keys.start, keys.timezone)),
                "Start",
                lambda typed: {("calendar", "start"): typed or None},
            )
            zone = entry(label_of("calendar.timezone"), keys.timezone).props(
                'placeholder="Such as Europe/Lisbon"'
            )
            zone.set_autocomplete(sorted(available_timezones()))
            settings.saving(
                zone, "Time zone", lambda typed: {("calendar", "timezone"): typed or None}
            )
        with box("fields"):
            for day, shifts in enumerate(shifts_by_day(keys)):
                settings.saving(
                    entry(DAYS[day], ", ".join(shifts)),
                    f"Shifts on {DAYS[day]}",
                    partial(_with_shifts, settings, day),
                )
        _draw_days_off(settings, keys)


def shifts_by_day(keys: CalendarKeys) -> list[list[str]]:
    """List the shifts of each weekday, Monday first."""
    week: list[list[str]] = [[] for _ in DAYS]
    given = {"daily": ["00:00-24:00"]} if keys.shifts is None else keys.shifts
    for days, shifts in given.items():
        with suppress(ValueError):  # it is shown as a fault
            for day in parse_days(days):
                week[day] += shifts
    return week


def described(keys: CalendarKeys) -> str:
    """Sum up a week's shifts, as in `Mon–Fri 08:00-16:00; Sat 08:00-12:00`."""
    parts = []
    for shifts, same in groupby(zip(DAYS, shifts_by_day(keys), strict=True), itemgetter(1)):
        first, *rest = (day[:3] for day, _ in same)
        days = f"{first}–{rest[-1]}" if rest else first
        if shifts:
            parts.append(f"{days} {', '.join(shifts)}")
    return "; ".join(parts)


def _with_shifts(settings: Settings, day: int, typed: str) -> Changes:
    assert settings.keys.calendar
    week = shifts_by_day(settings.keys.calendar)
    week[day] = [shift.strip() for shift in re.split("[,;]", typed) if shift.strip()]
    return {
        ("calendar", "shifts"): {
            name[:3].lower(): shifts for name, shifts in zip(DAYS, week, strict=True)
        }
    }


def _draw_days_off(settings: Settings, keys: CalendarKeys) -> None:
    holidays = [day.isoformat() for day in keys.holidays]
    closures = [{"start": str(each.start), "end": str(each.end)} for each in keys.closures]

    async def save(key: str, items: list) -> None:
        await settings.set(key.capitalize(), {("calendar", key): items})

    async def add_holiday() -> None:
        await save("holidays", sorted({*holidays, required(day)}))

    async def add_stop() -> None:
        await save("closures", [*closures, {"start": required(start), "end": required(end)}])

    def draw_list(key: str, items: list, labels: list[str]) -> None:
        chips(labels, lambda at: save(key, items[:at] + items[at + 1 :]))

    text("Holidays", "h3")
    draw_list("holidays", holidays, list(map(shown, keys.holidays)))
    with box("strip"):
        day = DateInput("Holiday", timed=False)
        button("Add holiday", lambda: settings.tab.attempt(add_holiday()))
    text(label_of("calendar.closures"), "h3")
    draw_list(
        "closures",
        closures,
        [f"{shown(each.start)} to {shown(each.end)}" for each in keys.closures],
    )
    with box("strip"):
        start, end = DateInput("Stop from"), DateInput("Stop until")
        button("Add stop", lambda: settings.tab.attempt(add_stop()))
