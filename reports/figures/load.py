"""The load against the open hours: day by day, and added up."""

import math
from datetime import date

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from reports.data.load import Load, daily_load
from reports.figures import style
from reports.record import RunRecord
from scheduler.arrays import Floats

MOST_DAYS = 35
"""Bars for more days than this are too thin to read."""

_MOST_TICKS = 7
_BAR_WIDTH = 0.3
_SPARE = 2
"""Adding up stops once the line has been open for this many times all the work."""


def draw_load(ax: Axes, record: RunRecord) -> None:
    """Draw each day's planned and due hours in front of its open hours."""
    load = daily_load(record)
    shown = slice(MOST_DAYS)
    open_hours, due, overtime = load.open[shown], load.due[shown], load.overtime[shown]
    at = np.arange(len(due))
    bars: list[tuple[str, float, float, Floats | float, Floats, str]] = [
        ("Open", 0, 0.9, 0, open_hours - overtime, style.GRID),
        ("Overtime", 0, 0.9, open_hours - overtime, overtime, style.OVERTIME),
        ("Planned", -0.5, _BAR_WIDTH, 0, load.planned[shown], style.PLANNED),
        ("Due", 0.5, _BAR_WIDTH, 0, np.minimum(due, open_hours), style.MUTED),
        ("Due, over open", 0.5, _BAR_WIDTH, open_hours, (due - open_hours).clip(0), style.ALERT),
    ]
    handles = []
    for label, side, width, bottom, hours, colour in bars:
        ax.bar(at + side * width, hours, width, bottom, color=colour, linewidth=0)
        if hours.any():
            handles.append(Patch(color=colour, label=label))
    total = load.days.sum()
    style.tidy(
        ax, "y", f"The first {len(at)} of {total:,} days" if total > len(at) else "", "Hours"
    )
    _label_days(ax, load, at.astype(np.float64))
    style.amounts(ax.yaxis)
    ax.set_ylim(0, 1.05 * max(open_hours.max(), due.max(), 1))
    if handles:
        style.legend(ax, 3 if len(handles) > 4 else 4, handles)


def draw_cumulative_load(ax: Axes, record: RunRecord) -> None:
    """Draw the hours open and due by the end of each day. Where more are due, orders are late."""
    load = daily_load(record)
    open_hours, due = np.cumsum(load.open), np.cumsum(load.due)
    rows = min(max(int(open_hours.searchsorted(_SPARE * due[-1])) + 1, MOST_DAYS), len(due))
    at = np.cumsum(load.days[:rows]) - 1.0
    open_hours, due, edges = open_hours[:rows], due[:rows], np.r_[-0.5, at + 0.5]
    ax.stairs(open_hours, edges, fill=True, color=style.GRID, label="Open")
    ax.stairs(due, edges, baseline=None, color=style.INK, linewidth=1.4, zorder=3, label="Due")
    if (due > open_hours).any():
        top = np.maximum(due, open_hours)
        ax.stairs(top, edges, baseline=open_hours, fill=True, color=style.ALERT, label="Overload")
    total, shown = load.days.sum(), load.days[:rows].sum()
    cut_off = f"The first {shown:,} of {total:,} days" if total > shown else ""
    style.tidy(ax, "y", cut_off, "Hours so far")
    _label_days(ax, load, at + 1 - load.days[:rows])
    style.amounts(ax.yaxis)
    ax.set_xlim(edges[0], edges[-1])
    style.legend(ax)


def _label_days(ax: Axes, load: Load, places: Floats) -> None:
    """Name a few evenly spread rows. `places` has the first day of each row that is shown."""
    step = math.ceil((places[-1] + 1) / _MOST_TICKS)
    rows = np.unique(places.searchsorted(np.arange(0, places[-1] + 1, step)))
    pattern = "%a\n%d %b" if places[-1] < 300 else "%d %b\n%Y"
    days = [load.day[row] for row in rows]
    labels = [f"{day:{pattern}}" if isinstance(day, date) else f"Day\n{day:,}" for day in days]
    ax.set_xticks(places[rows], labels)
