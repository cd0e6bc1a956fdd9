"""Who pays the penalty, how much it varies, and why it differs from the plan."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from reports.figures import style
from reports.record import RunRecord
from reports.words.findings import GAP_CAUSES
from reports.words.formats import compact, percent, rough, tenths

MOST_ORDERS = 12
BINS = 40
SHOWN_QUANTILE = 0.99

_CAUSE_COLOURS = {
    "variation": style.SIMULATED,
    "stoppages": style.STOPPAGE,
    "dispatch": style.MUTED,
}


def draw_penalties(ax: Axes, record: RunRecord) -> None:
    """Draw the costliest orders' penalties: planned, and simulated and actual if known."""
    shown = record.costliest[:MOST_ORDERS]
    series = [("Planned", style.PLANNED, record.schedule.penalties)]
    if record.simulation:
        series.append(("Simulated", style.SIMULATED, record.simulation.orders.penalty))
    if actuals := record.shown_actuals:
        series.append(("Actual", style.ACTUAL, actuals.penalties[record.schedule.sequence]))
    height = 0.76 / len(series)
    for number, (name, colour, penalties) in enumerate(series):
        rows = np.arange(len(shown)) - 0.38 + number * height
        ax.barh(
            rows,
            np.nan_to_num(penalties[shown]),
            0.92 * height,
            align="edge",
            color=colour,
            label=name,
        )
    style.tidy(ax, "x", "Penalty")
    style.name_rows(ax, [record.schedule.ids[at] for at in shown])
    style.amounts(ax.xaxis)
    ax.set_xlim(0, max(ax.get_xlim()[1], 1))
    style.legend(ax)


def draw_distribution(ax: Axes, record: RunRecord) -> None:
    """Draw a histogram of the replications' penalties. The axis says if a tail is cut off."""
    simulation, planned = record.simulated, record.schedule.penalty
    penalties = simulation.replications.penalty
    low = min(penalties.min(), planned)
    high = max(
        np.quantile(penalties, SHOWN_QUANTILE, method="higher"), planned, simulation.penalty.mean
    )
    least_width = max(1e-6 * low, 1.0)  # for when every replication costs the same
    counts, edges = np.histogram(penalties, BINS, (low, max(high, low + least_width)))
    ax.stairs(counts / len(penalties), edges, fill=True, color=style.SIMULATED, alpha=0.8)
    marks = (
        ("Planned", planned, style.PLANNED, "-"),
        ("Mean", simulation.penalty.mean, style.INK, "--"),
        ("95%", simulation.penalty_quantile(0.95), style.MUTED, ":"),
    )
    for name, value, colour, dashes in marks:
        ax.axvline(
            value,
            color=colour,
            linestyle=dashes,
            linewidth=1.6,
            label=f"{name} {rough(value) if value < 1e6 else compact(value)}",
        )
    beyond = float((penalties > edges[-1]).mean())
    cut_off = f" ({percent(beyond)} of runs lie further right)" if beyond else ""
    style.tidy(ax, "y", f"Penalty{cut_off}", "Share of runs")
    style.amounts(ax.xaxis)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    style.legend(ax)


def draw_gap(ax: Axes, record: RunRecord) -> None:
    """Draw simulated less planned penalty, by cause, for the orders that carry most of it."""
    gap = record.simulated.gap
    shown = np.argsort(-np.abs(gap).sum(axis=0), kind="stable")[:MOST_ORDERS]
    rightmost, leftmost = np.zeros((2, len(shown)))
    for cause, colour in _CAUSE_COLOURS.items():
        part = getattr(gap, cause)[shown]
        if np.abs(part).max() > 1e-6:
            base = np.where(part >= 0, rightmost, leftmost)
            ax.barh(
                range(len(shown)),
                part,
                0.66,
                left=base,
                color=colour,
                label=GAP_CAUSES[cause].capitalize(),
            )
            rightmost, leftmost = rightmost + part.clip(min=0), leftmost + part.clip(max=0)
    ax.axvline(0, color=style.MUTED, linewidth=0.8)
    style.tidy(ax, "x", "Simulated less planned penalty")
    style.name_rows(ax, [record.schedule.ids[at] for at in shown])
    style.amounts(ax.xaxis)
    if ax.containers:
        style.legend(ax, columns=2)


def draw_late_counts(ax: Axes, record: RunRecord) -> None:
    """Draw how many orders are late over the replications, with the planned number marked."""
    late, planned = record.simulated.replications.late, record.schedule.service.late
    low, high = min(late.min(), planned), max(late.max(), planned)
    step = math.ceil((high - low + 1) / BINS)
    counts, edges = np.histogram(late, np.arange(low, high + step + 1, step) - 0.5)
    ax.stairs(counts / len(late), edges, fill=True, color=style.SIMULATED, alpha=0.8)
    ax.axvline(planned, color=style.PLANNED, linewidth=1.6, label=f"Planned {planned:,}")
    mean = f"Mean {tenths(late.mean())}"
    ax.axvline(late.mean(), color=style.INK, linestyle="--", linewidth=1.6, label=mean)
    style.tidy(ax, "y", "Orders late", "Share of runs")
    ax.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    style.legend(ax)
