"""Planned against simulated. Each order has a row of its own, so that none hides another."""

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
"""Beyond this, a row stands for a stretch of consecutive orders."""

CONDENSED_ROWS = 25
MOST_STOPPAGES = 400

_ROW_FILL = 0.76
_NARROW_INCHES = 6
_SHORT_BAR, _OUTLINE = 0.004, 5.0
"""As a share of the axis, and in points."""

_WAITING: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": style.MUTED,
    "hatch": "....",
    "linewidth": 0.5,
}

_DUE_MARGIN = 0.15
"""Due dates further outside the work than this share of it are pointed to from the edge."""


class _Track(NamedTuple):
    """One kind of bar, with its times by position."""

    name: str
    colours: tuple[str, str]
    start: Floats
    exclusive_end: Floats
    completion: Floats
    changeover: tuple[Floats, Floats] | None = None
    waiting: tuple[Floats, Floats] | None = None


def rows_of(positions: Ints) -> list[Ints]:
    return np.array_split(
        positions, max(len(positions), 1) if len(positions) <= MOST_ROWS else CONDENSED_ROWS
    )


def gantt_size(positions: Ints, narrow: bool = False) -> tuple[float, float]:
    rows = len(rows_of(positions))
    return style.panel_size()[0] if narrow else 10.0, 1.3 + rows * (0.42 if rows <= 10 else 0.24)


def draw_gantt(ax: Axes, record: RunRecord, positions: Ints) -> None:
    if not len(positions):
        return
    rows, tracks = rows_of(positions), _tracks(record)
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
        handles += marks.draw_previous(ax, schedule, positions, (-_ROW_FILL / 2, 0.92 * height))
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
    if len(rows) > 20:
        ax.tick_params(labeltop=True, top=True)
    handles += _draw_due(ax, [np.median(record.schedule.due[row]) for row in rows], span, condensed)
    handles += _draw_stoppages(ax, record, span)
    lines = -(-len(handles) // (4 if narrow else 9))
    style.legend(ax, -(-len(handles) // lines), handles, above_ticks=len(rows) > 20)


def row_details(record: RunRecord, positions: Ints) -> list[str]:
    """What to show when the pointer is over each row."""
    rows, schedule, simulation = rows_of(positions), record.schedule, record.simulated
    if len(rows) < len(positions):
        return [
            f"{counted(len(row), 'order')}, {schedule.ids[row[0]]} to {schedule.ids[row[-1]]}\n"
            f"Planned penalty: {rough(schedule.penalties[row].sum())}\n"
            f"Simulated penalty: {rough(simulation.orders.penalty[row].sum())}"
            for row in rows
        ]
    log, columns = simulation.log, order_display(record, positions).values()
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


def _tracks(record: RunRecord) -> list[_Track]:
    schedule = record.schedule
    freed = np.where(
        np.arange(len(schedule)) < schedule.started, np.nan, schedule.section_free[:-1]
    )
    head_end = (
        schedule.start
        + schedule.problem.orders.shared_head[schedule.sequence] * schedule.processing
    )
    pauses = (freed, freed + schedule.changeovers), (head_end, head_end + schedule.waiting)
    planned = schedule.start, schedule.exclusive_end, schedule.completion, *pauses
    tracks = [_Track("Planned", (style.PLANNED, style.PLANNED_TAIL), *planned)]
    if record.simulation:
        log = record.simulation.log
        changeover = log.times(events.CHANGEOVER_START), log.times(events.CHANGEOVER_END)
        turn = log.times(events.TURN)
        pauses = changeover, (turn - record.simulation.shown_waiting, turn)
        simulated = log.start, log.times(events.EXCLUSIVE_END), log.completion, *pauses
        tracks.append(_Track("Simulated", (style.SIMULATED, style.SIMULATED_TAIL), *simulated))
    if actuals := record.shown_actuals:
        start, end = actuals.start[schedule.sequence], actuals.completion[schedule.sequence]
        tracks.append(_Track("Actual", (style.ACTUAL, style.ACTUAL), start, end, end))
    # Done orders get one bar of their own, from under which a short tail's outline would show.
    return [
        track._replace(exclusive_end=np.where(schedule.finished, np.nan, track.exclusive_end))
        for track in tracks
    ]


def _draw_track(
    ax: Axes, track: _Track, rows: list[Ints], edges: tuple[Floats, Floats]
) -> list[Patch]:
    """Returns the legend's entries."""
    firsts, positions = np.array([row[0] for row in rows]) - rows[0][0], np.concatenate(rows)

    def bars(begin: Floats, end: Floats, colour: str, layer: float = 2) -> bool:
        left, right = (
            np.fmin.reduceat(begin[positions], firsts),
            np.fmax.reduceat(end[positions], firsts),
        )
        corners = np.array(
            [[left, edges[0]], [right, edges[0]], [right, edges[1]], [left, edges[1]]]
        )
        lengths = right - left
        shown = corners.transpose(2, 0, 1)[lengths > 1e-9]
        # An outline keeps a bar visible however short it is.
        outline = _OUTLINE * (lengths[lengths > 1e-9] < _SHORT_BAR * np.ptp(ax.get_xlim()))
        look: dict[str, Any] = {
            "color": colour,
            "linewidths": outline.tolist() or 0,
            "joinstyle": "miter",
        }
        ax.add_collection(PolyCollection(list(shown), zorder=layer, **look), autolim=False)
        return len(shown) > 0

    body, tail = track.colours
    bars(track.start, track.exclusive_end, body, layer=2.5)
    if len(rows) < len(positions) or not bars(track.exclusive_end, track.completion, tail):
        handles = [Patch(color=body, label=track.name)]
    else:
        handles = [
            Patch(color=body, label=track.name),
            Patch(color=tail, label="its tail"),
        ]
    if track.changeover and len(rows) == len(positions):
        bars(*track.changeover, style.MUTED)
    if track.waiting and len(rows) == len(positions):
        begin, end = (times[positions] for times in track.waiting)
        waits = end - begin > 1e-9
        sizes = (end - begin)[waits], (edges[1] - edges[0])[waits], begin[waits]
        look: dict[str, Any] = _WAITING | {"edgecolor": body}
        ax.barh(edges[0][waits], *sizes, align="edge", zorder=2.6, **look)
    return handles


def _span(record: RunRecord, tracks: list[_Track], positions: Ints) -> tuple[float, float]:
    moments = np.concatenate(
        [np.r_[track.start[positions], track.completion[positions]] for track in tracks]
    )
    schedule = record.schedule
    moments = np.r_[moments, (schedule.start - schedule.shifts)[positions]]
    if record.knows_now and len(positions) == len(schedule):
        moments = np.r_[moments, schedule.problem.floor.now]
    begin, end = np.nanmin(moments), np.nanmax(moments)
    margin, due = _DUE_MARGIN * (end - begin), record.schedule.due[positions]
    begin, end = np.clip(due.min(), begin - margin, begin), np.clip(due.max(), end, end + margin)
    if begin < margin:
        begin = min(np.nanmin(moments), 0.0)
    return begin - margin / 10, end + margin / 10


def _draw_due(ax: Axes, due: list[Any], span: tuple[float, float], condensed: bool) -> list[Line2D]:
    hours, rows = np.array(due), np.arange(len(due))
    ax.vlines(hours, rows - 0.46, rows + 0.46, style.INK, linewidth=1.6, zorder=3)
    for outside, edge, marker in ((hours < span[0], span[0], "<"), (hours > span[1], span[1], ">")):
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
    stoppages = record.simulation.log.stoppages() if record.simulation else []
    visible = [
        (start, end - start) for _, start, end in stoppages if end > span[0] and start < span[1]
    ]
    if not visible:
        return []
    longest = sorted(visible, key=lambda period: -period[1])[:MOST_STOPPAGES]
    look: dict[str, Any] = {"color": style.STOPPAGE, "alpha": 0.35, "linewidth": 0}
    ax.broken_barh(longest, (0, 1), transform=ax.get_xaxis_transform(), zorder=1, **look)
    return [
        Patch(label="Stoppage" if len(longest) == len(visible) else "Longest stoppages", **look)
    ]
