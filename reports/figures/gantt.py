"""The Gantt chart. Each order has a row of its own, so that overlapping orders stay visible."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from reports.figures import marks, style
from reports.record import RunRecord
from reports.words.formats import counted, rough, times
from reports.words.tables import order_display
from scheduler.arrays import Floats, Ints
from sim import events

MOST_ROWS = 60
"""With more orders than this, a row stands for a stretch of consecutive orders."""

CONDENSED_ROWS = 25
MOST_STOPPAGES = 400

_ROW_FILL = 0.76
_NARROW_INCHES = 6
_MANY_ROWS = 20
"""With more rows than this, the times are repeated along the top."""

_SHORT_BAR = 0.004
"""A bar shorter than this share of the axis gets an outline, which keeps it visible."""

_OUTLINE_POINTS = 5.0

_WAITING: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": style.MUTED,
    "hatch": "....",
    "linewidth": 0.5,
}

_DUE_MARGIN = 0.15
"""How far the axis may grow to show a due date, as a share of the time that the work spans."""


class _Track(NamedTuple):
    """The planned, the simulated or the actual bars, with their times by position."""

    name: str
    colours: tuple[str, str]
    start: Floats
    exclusive_end: Floats
    completion: Floats
    changeover: tuple[Floats, Floats] | None = None
    waiting: tuple[Floats, Floats] | None = None


def _rows(positions: Ints) -> list[Ints]:
    """The positions that each row of the chart stands for."""
    count = len(positions) if len(positions) <= MOST_ROWS else CONDENSED_ROWS
    return np.array_split(positions, max(count, 1))


def gantt_size(positions: Ints, narrow: bool = False) -> tuple[float, float]:
    """The width and height in inches of a Gantt of these positions; `narrow` suits a phone."""
    rows = len(_rows(positions))
    panel_width, _ = style.panel_size()
    width = panel_width if narrow else 10.0
    row_height = 0.42 if rows <= 10 else 0.24
    return width, 1.3 + rows * row_height


def draw_gantt(ax: Axes, record: RunRecord, positions: Ints) -> None:
    """Draw the orders at `positions`, which are consecutive, with planned above simulated bars."""
    if not len(positions):
        return
    rows, tracks = _rows(positions), _tracks(record)
    condensed = len(rows) < len(positions)
    narrow = ax.bbox.width / ax.figure.dpi < _NARROW_INCHES
    height = _ROW_FILL / len(tracks)
    span = _span(record, tracks, positions)
    ax.set_xlim(*span)
    handles: list[Any] = []
    for number, track in enumerate(tracks):
        top = np.arange(len(rows)) - _ROW_FILL / 2 + number * height
        handles += _draw_track(ax, track, rows, (top, top + 0.92 * height))
    schedule = record.schedule
    if not condensed and schedule.changeovers[positions[positions >= schedule.started]].any():
        handles.append(Patch(color=style.MUTED, label="Changeover"))
    if not condensed and schedule.waiting[positions].any():
        handles.append(Patch(label="Waiting", **_WAITING))
    handles += marks.draw_present(ax, record, rows, (-_ROW_FILL / 2, _ROW_FILL / 2 - 0.08 * height))
    if not condensed:
        handles += marks.draw_previous(ax, schedule, positions, -_ROW_FILL / 2, 0.92 * height)
        handles += marks.draw_terms(ax, schedule, positions)

    style.tidy(ax, "x", ylabel="Positions in the sequence" if condensed else "")
    names = [
        f"{row[0] + 1:,}–{row[-1] + 1:,}" if condensed else record.schedule.ids[row[0]]
        for row in rows
    ]
    style.name_rows(ax, names, width=14 if narrow else 26)
    ax.hlines(
        np.arange(1, len(rows)) - 0.5,
        0,
        1,
        style.GRID,
        linewidth=0.5,
        transform=ax.get_yaxis_transform(),
    )
    style.time_axis(ax, span, record.calendar, ticks=5 if narrow else 11)
    if len(rows) > _MANY_ROWS:
        ax.tick_params(labeltop=True, top=True)
    handles += _draw_due(ax, [np.median(record.schedule.due[row]) for row in rows], span, condensed)
    handles += _draw_stoppages(ax, record, span)
    handles += marks.draw_overtime(ax, record, span)
    legend_lines = math.ceil(len(handles) / (4 if narrow else 9))
    legend_columns = math.ceil(len(handles) / legend_lines)
    style.legend(ax, legend_columns, handles, above_ticks=len(rows) > _MANY_ROWS)


def row_details(record: RunRecord, positions: Ints) -> list[str]:
    """The tooltip of each row of the chart."""
    rows = _rows(positions)
    schedule = record.schedule
    if len(rows) < len(positions):
        return [
            f"{counted(len(row), 'order')}, {schedule.ids[row[0]]} to {schedule.ids[row[-1]]}\n"
            + _stretch_details(record, row)
            for row in rows
        ]
    log = record.simulated.log
    columns = order_display(record, positions).values()
    starts = times(log.start[positions], record.calendar)
    ends = times(log.completion[positions], record.calendar, closing=True)
    return [
        "\n".join(
            [
                *(f"{column.title}: {column.texts[at]}" for column in columns),
                f"In this run: {starts[at]} to {ends[at]}",
            ]
        )
        for at in range(len(positions))
    ]


def _stretch_details(record: RunRecord, row: Ints) -> str:
    schedule, simulated = record.schedule, record.simulated.orders
    what, planned, mean = "penalty", schedule.penalties[row].sum(), simulated.penalty[row].sum()
    if not record.shows_costs:
        what, planned, mean = (
            "late",
            schedule.is_late[row].sum(),
            (1 - simulated.on_time[row]).sum(),
        )
    return f"Planned {what}: {rough(planned)}\nSimulated {what}: {rough(mean)}"


def _tracks(record: RunRecord) -> list[_Track]:
    """The kinds of bar that this run has, in their order within a row."""
    schedule = record.schedule
    freed = np.where(
        np.arange(len(schedule)) < schedule.started, np.nan, schedule.section_free[:-1]
    )
    head_end = (
        schedule.start
        + schedule.problem.orders.shared_head[schedule.sequence] * schedule.processing
    )
    tracks = [
        _Track(
            "Planned",
            (style.PLANNED, style.PLANNED_TAIL),
            schedule.start,
            schedule.exclusive_end,
            schedule.completion,
            changeover=(freed, freed + schedule.changeovers),
            waiting=(head_end, head_end + schedule.waiting),
        )
    ]
    if record.simulation:
        log = record.simulation.log
        turn = log.times(events.TURN)
        tracks.append(
            _Track(
                "Simulated",
                (style.SIMULATED, style.SIMULATED_TAIL),
                log.start,
                log.times(events.EXCLUSIVE_END),
                log.completion,
                changeover=(log.times(events.CHANGEOVER_START), log.times(events.CHANGEOVER_END)),
                waiting=(turn - record.simulation.shown_waiting, turn),
            )
        )
    if actuals := record.shown_actuals:
        start, end = actuals.start[schedule.sequence], actuals.completion[schedule.sequence]
        tracks.append(_Track("Actual", (style.ACTUAL, style.ACTUAL), start, end, end))
    # `marks.draw_present` draws finished orders. Blank them here, or the outline of a short tail
    # would show from under its bar.
    return [
        track._replace(exclusive_end=np.where(schedule.finished, np.nan, track.exclusive_end))
        for track in tracks
    ]


def _draw_track(
    ax: Axes, track: _Track, rows: list[Ints], edges: tuple[Floats, Floats]
) -> list[Patch]:
    """Draw one track between each row's top and bottom `edges`. Return its legend entries."""
    positions = np.concatenate(rows)
    row_starts = np.array([row[0] for row in rows]) - positions[0]
    top, bottom = edges

    def draw_bars(begin: Floats, end: Floats, colour: str, layer: float = 2) -> bool:
        """Draw a bar over each row's times, and return whether any has a length."""
        left = np.fmin.reduceat(begin[positions], row_starts)
        right = np.fmax.reduceat(end[positions], row_starts)
        corners = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
        lengths = right - left
        visible = lengths > 1e-9
        polygons = corners.transpose(2, 0, 1)[visible]
        short = lengths[visible] < _SHORT_BAR * np.ptp(ax.get_xlim())
        look: dict[str, Any] = {
            "color": colour,
            "linewidths": np.where(short, _OUTLINE_POINTS, 0.0).tolist() or 0,
            "joinstyle": "miter",
        }
        ax.add_collection(PolyCollection(list(polygons), zorder=layer, **look), autolim=False)
        return len(polygons) > 0

    body, tail = track.colours
    draw_bars(track.start, track.exclusive_end, body, layer=2.5)
    handles = [Patch(color=body, label=track.name)]
    if len(rows) < len(positions):  # a stretch of orders shows no detail
        return handles
    if draw_bars(track.exclusive_end, track.completion, tail):
        handles.append(Patch(color=tail, label="its tail"))
    if track.changeover:
        draw_bars(*track.changeover, style.MUTED)
    if track.waiting:
        begin, end = (times[positions] for times in track.waiting)
        waits = end - begin > 1e-9
        look: dict[str, Any] = _WAITING | {"edgecolor": body, "align": "edge", "zorder": 2.6}
        ax.barh(top[waits], (end - begin)[waits], (bottom - top)[waits], begin[waits], **look)
    return handles


def _span(record: RunRecord, tracks: list[_Track], positions: Ints) -> tuple[float, float]:
    """The hours that the axis covers: all the bars, and the due dates that are near them."""
    moments = np.concatenate(
        [np.r_[track.start[positions], track.completion[positions]] for track in tracks]
    )
    schedule = record.schedule
    moments = np.r_[moments, (schedule.start - schedule.shifts)[positions]]
    if record.knows_now and len(positions) == len(schedule):
        moments = np.r_[moments, schedule.problem.floor.now]
    begin, end = np.nanmin(moments), np.nanmax(moments)
    margin = _DUE_MARGIN * (end - begin)
    due = schedule.due[positions]
    begin = np.clip(due.min(), begin - margin, begin)
    end = np.clip(due.max(), end, end + margin)
    if begin < margin:
        begin = min(np.nanmin(moments), 0.0)
    return begin - margin / 10, end + margin / 10


def _draw_due(ax: Axes, due: list[Any], span: tuple[float, float], condensed: bool) -> list[Line2D]:
    """Mark each row's due time, or point to it from the edge if it is off the axis."""
    hours, rows = np.array(due), np.arange(len(due))
    ax.vlines(hours, rows - 0.46, rows + 0.46, style.INK, linewidth=1.6, zorder=3)
    left, right = span
    for outside, edge, marker in ((hours < left, left, "<"), (hours > right, right, ">")):
        if outside.any():
            look = {"color": style.INK, "markersize": 5, "clip_on": False}
            ax.plot([edge] * outside.sum(), rows[outside], marker, **look)  # type: ignore[arg-type]
    label = "Median due" if condensed else "Due"
    return [
        Line2D(
            [],
            [],
            color=style.INK,
            marker="|",
            markersize=11,
            markeredgewidth=1.6,
            linestyle="",
            label=label,
        )
    ]


def _draw_stoppages(ax: Axes, record: RunRecord, span: tuple[float, float]) -> list[Patch]:
    """Shade the times when the line stood still in the shown replication."""
    stoppages = record.simulation.log.stoppages() if record.simulation else []
    left, right = span
    visible = [(start, end - start) for _, start, end in stoppages if end > left and start < right]
    if not visible:
        return []
    longest = sorted(visible, key=lambda period: -period[1])[:MOST_STOPPAGES]
    look: dict[str, Any] = {"color": style.STOPPAGE, "alpha": 0.35, "linewidth": 0}
    ax.broken_barh(longest, (0, 1), transform=ax.get_xaxis_transform(), zorder=1, **look)
    return [
        Patch(label="Stoppage" if len(longest) == len(visible) else "Longest stoppages", **look)
    ]
