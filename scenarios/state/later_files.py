"""Warning of a floor file that may not mean to replace what an earlier one said."""

from collections.abc import Iterator, Sequence

from scenarios.calendar.timeline import Timeline
from scenarios.readers.marks import edit_fix
from scenarios.readers.reports import DONE, FINISH, START, Report, Reporter
from scenarios.state.progress import Progress
from scenarios.state.record import FloorRecord
from scenarios.state.tally import HOURS_TO_ANOTHER_SHIFT
from scenarios.values.text import readable
from scheduler.messages import Message, note, phrase, warning


def doubts_of_later_files(reports: Sequence[Report], record: FloorRecord) -> Iterator[Message]:
    """Warnings on the floor's `reports`, which are on record by now."""
    for report in reports:
        if report.is_finish and record.has_one_report(report.id):  # as in most of a long file
            continue
        stored = record.reports(report.id)
        digests = [each.digest for each in stored]
        if report.digest not in digests[1:] or stored[-1].reporter == Reporter.HAND:
            continue
        earlier = stored[: digests.index(report.digest)]
        before, after = (record.tally.progress_of(report.id, each) for each in (earlier, stored))
        yield from _doubt_start(report, before, record.timeline)
        if stored[-1].digest == report.digest:
            yield from _doubt_stop(report, before, after, record.timeline)
            yield from _note_running_on(report, before, after, record.timeline)


def _doubt_start(report: Report, before: Progress, timeline: Timeline) -> Iterator[Message]:
    """A start that goes far back may be that of an earlier run, in a file read too late."""
    values = report.values
    old, new = before.start, values.get(START)
    if old is None or new is None or new >= old:
        return
    # A lone row may be about any of the known runs. Several rows replace them.
    rivals = [old] if "earlier_runs" in values else [run.start for run in before.runs()]
    distance = min(abs(start - new) for start in rivals)
    was_paused_by_then = values.get("paused") and FINISH in values and values[FINISH] <= old
    if distance >= HOURS_TO_ANOTHER_SHIFT * timeline.hour or (distance and was_paused_by_then):
        yield warning(
            "start_moved_back",
            report.place(START),
            f"{report.id} was reported to have started at {timeline.shown(old)}, and this earlier"
            " start is taken as a correction",
            "if it is another run, report all of the order's runs in one new file",
        )


def _doubt_stop(
    report: Report, before: Progress, after: Progress, timeline: Timeline
) -> Iterator[Message]:
    """An order of which more is made after its pause or finish may be running again."""
    name, stop = after.id, after.left_the_line
    has_stopped = after.is_paused or after.finish is not None
    if not has_stopped or stop != before.left_the_line or report.values.keys() & {FINISH, "paused"}:
        return
    if DONE in report.values and 0 < before.made < after.made < (after.ordered or 0):
        if after.is_paused:
            state, running = "paused", edit_fix(f"{name} is running again", name, paused=False)
            stopped = edit_fix(f"{name} is still paused", name, quantity_done=after.made)
        else:
            state, running = "finished", edit_fix(f"{name} is running", name, actual_finish=None)
            stopped = edit_fix(f"No more of {name} is wanted", name, quantity_left=0)
        cause = (
            f"{name} still counts as {state} at {timeline.shown(stop)}, though its quantity done"
            f" has since risen from {readable(before.made)} to {readable(after.made)}"
        )
        advice = phrase("if it is running, give it a new `actual_start`")
        yield warning("made_after_stop", report.place(DONE), cause, advice, [running, stopped])


def _note_running_on(
    report: Report, before: Progress, after: Progress, timeline: Timeline
) -> Iterator[Message]:
    """A new shift's start could also be the correction of a date. Only quantities would tell."""
    is_new_run = len(after.earlier_runs) > len(before.earlier_runs)
    is_guess = before.is_running and "earlier_runs" not in report.values and not after.amount
    if is_new_run and is_guess and after.finish is None:
        cause = f"{after.id} is taken to have run on since {timeline.shown(before.last_run)}"
        advice = phrase("if that start was wrong, give its `remaining`")
        yield note("ran_on", report.place(START), cause, advice)
