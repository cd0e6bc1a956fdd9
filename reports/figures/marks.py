"""What the Gantt shows besides bars: the present, the previous plan, orders' terms and overtime.

Each function returns its entries for the legend.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from reports.figures import style
from reports.record import RunRecord
from scheduler.arrays import Floats, Ints
from scheduler.changes.kept import has_moved
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule


def draw_present(
    ax: Axes, record: RunRecord, rows: list[Ints], edges: tuple[float, float]
) -> list[Any]:
    """Draw the present as a line, and the work done so far over each row's other bars.

    `edges` are the top and bottom of those bars, from the middle of a row.
    """
    if not record.knows_now:
        return []
    schedule = record.schedule
    now = schedule.problem.floor.now
    top, bottom = edges
    handles: list[Any] = []
    running = (np.arange(len(schedule)) < schedule.started) & ~schedule.finished
    for label, chosen, hatch in (("Done", schedule.finished, ""), ("Running", running, "////")):
        look: dict[str, Any] = {"facecolor": style.ACTUAL, "hatch": hatch, "edgecolor": "white"}
        parts = {number: row[chosen[row]] for number, row in enumerate(rows) if chosen[row].any()}
        begin = np.array([schedule.start[part].min() for part in parts.values()])
        end = np.array([schedule.completion[part].max() for part in parts.values()]).clip(max=now)
        if parts:
            tops = np.array(list(parts)) + top
            height = bottom - top
            ax.barh(tops, end - begin, height, begin, align="edge", zorder=2.7, linewidth=0, **look)
            handles.append(Patch(label=label, linewidth=0, **look))
    line = ax.axvline(now, color=style.ALERT, linewidth=1.4, linestyle="--", zorder=4, label="Now")
    return [*handles, line]


def draw_previous(
    ax: Axes, schedule: Schedule, positions: Ints, top: float, height: float
) -> list[Any]:
    """Outline where the previous plan had each order that has moved.

    `top` and `height` are those of the planned bars, from the middle of a row.
    """
    rows = np.flatnonzero(has_moved(schedule)[positions])
    if not len(rows):
        return []
    moved = positions[rows]
    look: dict[str, Any] = {
        "facecolor": "#0072B214",
        "edgecolor": style.PLANNED,
        "linestyle": ":",
        "linewidth": 0.9,
    }
    begin = (schedule.start - schedule.shifts)[moved]
    ax.barh(rows + top, schedule.processing[moved], height, begin, align="edge", zorder=1.5, **look)
    return [Patch(label="Previous plan", **look)]


def draw_terms(ax: Axes, schedule: Schedule, positions: Ints) -> list[Any]:
    """Mark due windows, pinned starts, `finish_by` limits and orders that start together."""
    orders, shown = schedule.problem.orders, schedule.sequence[positions]
    rows = np.arange(len(positions))
    handles: list[Any] = []
    if orders.due_window[shown].any():
        begins = _window_openings(schedule.problem, shown, ax.get_xlim()[0])
        look: dict[str, Any] = {"color": style.INK, "alpha": 0.1, "linewidth": 0}
        ax.barh(rows, orders.due[shown] - begins, 0.92, begins, zorder=1.2, **look)
        handles.append(Patch(label="Due window", **look))
    for label, times, marker, lift in (
        ("Pin", orders.pinned_start[shown], "v", 0.25),
        ("Finish by", orders.finish_by[shown], "X", 0.0),
    ):
        if np.isfinite(times).any():
            look = {
                "marker": marker,
                "color": style.ALERT,
                "markeredgecolor": "white",
                "linestyle": "",
            }
            ax.plot(times, rows - lift, markersize=8, zorder=4, **look)
            handles.append(Line2D([], [], label=label, markersize=8, **look))
    members = np.flatnonzero(schedule.joined[positions])
    if members.size:
        starts = schedule.start[positions[members]]
        look = {"color": style.INK, "marker": "o", "markersize": 3.5, "linewidth": 1.2}
        ax.plot([starts, starts], [members - 1, members], zorder=3.5, **look)
        handles.append(Line2D([], [], label="Start together", **look))
    return handles


def _window_openings(problem: Problem, orders: Ints, since: float) -> Floats:
    """The working hour at which each order's due window opens, or `since` if that is earlier."""
    due, clock = problem.orders.due[orders], problem.penalty_clock
    opening = (problem.orders.due + problem.penalty_due_offsets)[
        orders
    ] - problem.orders.due_window[orders]
    opening = np.maximum(opening, clock.hours(since))
    return np.minimum(clock.working_hours(opening, np.r_[since, due]), due)


def draw_overtime(ax: Axes, record: RunRecord, span: tuple[float, float]) -> list[Any]:
    """Shade the periods of overtime that are bought."""
    left, right = span
    periods = [
        (period.start, period.end - period.start)
        for period in record.overtime
        if period.end > left and period.start < right
    ]
    if not periods:
        return []
    look: dict[str, Any] = {"color": style.OVERTIME, "alpha": 0.4, "linewidth": 0}
    ax.broken_barh(periods, (0, 1), transform=ax.get_xaxis_transform(), zorder=0.9, **look)
    return [Patch(label="Overtime", **look)]
