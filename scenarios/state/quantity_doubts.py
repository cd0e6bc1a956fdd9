"""Warning of quantities that can be read in more than one way, or that do not fit their order."""

from collections.abc import Iterator

from scenarios.calendar.timeline import Timeline
from scenarios.readers.marks import edit_fix, time_fix
from scenarios.readers.reports import ADDED, DONE, FINISH, QUANTITIES, RUNNING_TOTAL
from scenarios.readers.several_rows import WAYS_TO_COUNT
from scenarios.state.counting import fits_the_order
from scenarios.state.progress import BEFORE_ANY_RUN, Amount, Count, Progress
from scenarios.state.standing import Standing
from scenarios.values.text import readable
from scheduler.messages import Fix, Message, Words, phrase, warning

_FINISHED_SHORT = 0.9
"""An order that finished with less than this share made may only have been paused."""


def quantity_doubts(
    order: Standing, timeline: Timeline, quantities: str | None
) -> Iterator[Message]:
    """Warnings on an order's quantity done or left. `quantities` is the option of that name."""
    progress, amount = order.progress, order.progress.amount
    if amount is None or amount.field not in QUANTITIES:
        return
    if order.has_reported_finish:
        if amount.report is progress.report_of(FINISH):
            yield from _doubt_short_finish(order, amount)
        return
    yield from _doubt_size(order, amount, timeline)
    if progress.count and not amount.is_total:
        yield from _doubt_count(progress, progress.count, timeline)
        yield from _doubt_replaced_figure(progress, quantities)


def _doubt_short_finish(order: Standing, amount: Amount) -> Iterator[Message]:
    name, made = order.id, 1 - (order.reported_hours_left or 0) / order.hours
    # A plain 0 is what many systems put where nobody has filled the quantity in.
    if 0 < made < _FINISHED_SHORT - 1e-9 and order.progress.amounts[-1].value:
        fixes = [
            edit_fix(f"{name} is paused, and the rest is still to make", name, paused=True),
            edit_fix(f"No more of {name} is wanted", name, quantity_left=0),
        ]
        cause = f"{name} counts as finished, though only {made:.0%} of it is made"
        advice = phrase("set its `paused` if it is not")
        yield warning("finished_short", amount.place, cause, advice, fixes)


def _doubt_size(order: Standing, amount: Amount, timeline: Timeline) -> Iterator[Message]:
    """Warn if the order list's quantity is missing, has been cut, or is too small."""
    name, place, settings = order.id, amount.place, amount.report.settings
    progress = order.progress
    ignoring = [settings.ignore(place.column)] if settings and place.column else []
    cause: Words
    if order.reported_hours_left is None and amount.value:
        cause = phrase("{order} has no `quantity`, so this does not shorten it", order=name)
        advice = "give its quantity, or the hours left"
        yield warning("quantity_missing", place, cause, advice, ignoring)
    elif order.is_cut:
        yield _doubt_cut(order, amount)
    elif (order.reported_hours_left or 0) > order.hours * (1 + 1e-9):
        cause = f"{readable(amount.value)} of {name} are left, which is more than its quantity"
        raised = edit_fix(f"{name} is for {readable(amount.value)}", name, quantity=amount.value)
        yield warning("more_left_than_ordered", place, cause, "check its unit", [raised, *ignoring])
    elif progress.finish is not None and not fits_the_order(progress.made, progress):
        cause = (
            f"{name} counts as finished, as {readable(progress.made)} are made, more than ordered"
        )
        fixes = [time_fix(name, FINISH, progress.finish, timeline)]
        how_to_tell = phrase("give its `actual_finish`, or its `quantity_left`")
        yield warning("more_made_than_ordered", place, cause, how_to_tell, fixes)


def _doubt_cut(order: Standing, amount: Amount) -> Message:
    """A quantity that falls during the work may be what is still open, or a smaller order."""
    assert order.quantity and order.progress.ordered
    name, made, ordered, listed = order.id, amount.value, order.progress.ordered, order.quantity
    if_open, if_smaller = order.left_if_list_is_open, max(listed - made, 0)
    if order.lists_what_is_open:
        reading, taken, other = "what is still open", if_open, if_smaller
    else:
        reading, taken, other = "the whole order", if_smaller, if_open
    cause = (
        f"{name} has {readable(made)} made, and its quantity has fallen from"
        f" {readable(ordered)} to {readable(listed)};"
        f" that is taken as {reading}, which leaves {readable(taken)} to make"
    )
    fixes = [
        edit_fix(f"{readable(left)} of {name} are left", name, quantity_left=_as_typed(left))
        for left in dict.fromkeys((taken, other))
    ]
    return warning("quantity_cut", amount.place, cause, phrase("give its `quantity_left`"), fixes)


def _doubt_count(progress: Progress, count: Count, timeline: Timeline) -> Iterator[Message]:
    """Warn if it was a guess whether the runs' figures add up, or if their sum lacks a run's."""
    name, figures, place = progress.id, count.figures, count.figures[-1].place
    if count.is_guess:
        values = ", ".join(f"{readable(each.value)}" for each in figures[:-1])
        reading = "are added up" if count.how == ADDED else "are taken as running totals"
        cause = (
            f"{name}'s quantities {values} and {readable(figures[-1].value)} {reading}, so"
            f" {readable(count.made)} count as made"
        )
        fixes = [WAYS_TO_COUNT[how] for how in dict.fromkeys((count.how, ADDED, RUNNING_TOTAL))]
        advice = phrase("say which is meant with `actuals.quantities`")
        yield warning("quantities_in_doubt", place, cause, advice, fixes)
    elif count.how == ADDED and (start := _run_without_figure(progress, count)) is not None:
        cause = (
            f"{name} has no quantity for its run from {timeline.shown(start)}, so only"
            f" {readable(count.made)} count as made"
        )
        advice = phrase("give its whole `quantity_done`")
        yield warning(
            "quantities_in_doubt", place, cause, advice, [_total_made_fix(name, count.made)]
        )


def _run_without_figure(progress: Progress, count: Count) -> float | None:
    """The start of a run that a sum should include, but for which nothing was reported."""
    first, last = count.figures[0], count.figures[-1]
    since = first.run if first.is_total else BEFORE_ANY_RUN
    reported = {each.run for each in progress.amounts if each.field == DONE}
    starts = (run.start for run in progress.earlier_runs if run.start < run.end)
    return next((at for at in starts if since < at < last.run and at not in reported), None)


def _doubt_replaced_figure(progress: Progress, quantities: str | None) -> Iterator[Message]:
    """A quantity that replaces another of the same run may be only what was made since."""
    last = progress.amounts[-1]
    figures = [each for each in progress.amounts if each.field == DONE and each.run == last.run]
    if len(figures) < 2 or not figures[-2].value:
        return
    old = figures[-2]
    has_fallen = not quantities and last.value < old.value
    is_in_other_file = not old.is_total and old.report.file != last.report.file
    if has_fallen or (quantities == ADDED and is_in_other_file):
        name, made = progress.id, progress.made
        cause = (
            f"this {readable(last.value)} replaces {name}'s {readable(old.value)}, so"
            f" {readable(made)} count as made"
        )
        totals = [made + old.value] if fits_the_order(made + old.value, progress) else []
        fixes = [_total_made_fix(name, total) for total in (*totals, made)]
        advice = phrase("give its whole `quantity_done`, or a start for each run")
        yield warning("quantities_in_doubt", last.place, cause, advice, fixes)


def _total_made_fix(name: str, total: float) -> Fix:
    return edit_fix(f"{readable(total)} of {name} are made", name, quantity_done=_as_typed(total))


def _as_typed(quantity: float) -> float:
    """A quantity as a planner would type it, with no ".0"."""
    return int(quantity) if quantity == int(quantity) else quantity
