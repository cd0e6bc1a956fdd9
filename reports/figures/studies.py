"""Figures of studies, each drawn from the study's table."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reports.figures import style
from reports.words.labels import distinct_labels

_LOG_SCALE_RATIO = 30
"""Penalties get a log scale if the highest is more than this many times the lowest."""

_MARKERS = ("o", "s", "D", "^", "v")


class Measure(NamedTuple):
    """What a chart of scores shows, and its columns in the study's table."""

    label: str
    planned: str
    simulated: str
    ci_low: str
    ci_high: str

    @property
    def title(self) -> str:
        return f"Planned and simulated {self.label.lower()}"


PENALTY = Measure("Penalty", "planned_penalty", "simulated_penalty", "ci_low", "ci_high")
ORDERS_LATE = Measure(
    "Orders late", "planned_late", "simulated_late", "late_ci_low", "late_ci_high"
)


def _interval(table: pd.DataFrame, measure: Measure) -> list[pd.Series]:
    """How far each simulated mean's interval reaches down and up, as error bars take it."""
    mean = table[measure.simulated]
    return [
        (mean - table[measure.ci_low]).fillna(0).clip(upper=mean),
        (table[measure.ci_high] - mean).fillna(0),
    ]


def draw_scores(ax: Axes, table: pd.DataFrame, names: Sequence[str], measure: Measure) -> None:
    """Draw each row's planned and simulated measure, with the simulated one's interval."""
    rows = range(len(table))
    planned = table[measure.planned]
    simulated = table[measure.simulated]
    ax.hlines(rows, planned, simulated, style.GRID, linewidth=3)
    ax.plot(planned, rows, "D", color=style.PLANNED, markersize=7, label="Planned")
    ax.errorbar(
        simulated,
        rows,
        xerr=_interval(table, measure),
        fmt="o",
        markersize=5.5,
        color=style.SIMULATED,
        label="Simulated mean, 95% interval",
    )
    lowest = min(planned.min(), simulated.min())
    spread_out = lowest > 0 and simulated.max() > _LOG_SCALE_RATIO * lowest
    style.tidy(ax, "x", f"{measure.label}, log scale" if spread_out else measure.label)
    style.name_rows(ax, names, width=28)
    style.amounts(ax.xaxis)
    if spread_out:
        labels = ax.xaxis.get_major_formatter()
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter(labels)
    else:
        ax.set_xlim(left=0)
    style.legend(ax)


def draw_sweep(ax: Axes, table: pd.DataFrame, keys: Sequence[str], measure: Measure) -> None:
    """Draw a measure against the first key, with a pair of lines for each value of the second."""
    labels = list(dict.fromkeys(table[keys[0]].astype(str)))
    numeric = pd.to_numeric(pd.Series(labels), errors="coerce")
    place = dict(zip(labels, range(len(labels)) if numeric.isna().any() else numeric, strict=True))
    table = table.assign(x=table[keys[0]].astype(str).map(place))
    two_keys = len(keys) > 1
    groups = table.groupby(table[keys[1]].astype(str), sort=False) if two_keys else [("", table)]
    names = distinct_labels([f"{keys[-1].rsplit('.', 1)[-1]} {value}" for value, _ in groups], 24)
    handles = []
    for number, (_, group) in enumerate(groups):
        group = group.sort_values("x")
        colour = style.SERIES[number % len(style.SERIES)]
        ax.plot(
            group["x"], group[measure.planned], "D--", color=colour, markersize=4, linewidth=1.1
        )
        ax.errorbar(
            group["x"],
            group[measure.simulated],
            _interval(group, measure),
            fmt="o-",
            color=colour if two_keys else style.SIMULATED,
            markersize=4.5,
        )
        if two_keys:
            label = names[number]
            handles.append(Line2D([], [], color=colour, linewidth=3, label=style.literal(label)))
    planned, simulated = (
        (style.MUTED, style.MUTED) if two_keys else (style.PLANNED, style.SIMULATED)
    )
    handles.append(
        Line2D([], [], color=planned, marker="D", markersize=4, linestyle="--", label="Planned")
    )
    handles.append(
        Line2D(
            [], [], color=simulated, marker="o", markersize=4, label="Simulated mean, 95% interval"
        )
    )
    style.tidy(ax, "y", keys[0], measure.label)
    if numeric.isna().any() or len(labels) <= 10:
        ax.set_xticks(list(place.values()), list(map(style.literal, distinct_labels(labels, 14))))
    style.amounts(ax.yaxis)
    ax.set_ylim(bottom=0)
    style.legend(ax, 3, handles)


def draw_cut_distribution(ax: Axes, cuts: pd.Series, published: float | None) -> None:
    """Draw a histogram of the percentage cuts in penalty, with our mean and the paper's."""
    ax.hist(cuts, bins="sturges", color=style.PLANNED_TAIL, edgecolor="white")
    ax.axvline(cuts.mean(), color=style.PLANNED, linewidth=1.6, label=f"Mean {cuts.mean():.1f}%")
    if published is not None:
        ax.axvline(
            published,
            color=style.INK,
            linestyle="--",
            linewidth=1.4,
            label=f"Published {published:.1f}%",
        )
    style.tidy(ax, "y", "Cut in penalty, %", "Sets")
    style.amounts(ax.yaxis)
    style.legend(ax)


def draw_cut_boxes(
    ax: Axes, by_size: dict[int, pd.Series], published: list[float], label: str
) -> None:
    """Draw a box plot of one indicator for each size of set, with our mean and the paper's.

    `published` holds NaN where the paper gives no mean.
    """
    places = np.arange(1, len(by_size) + 1)
    ax.boxplot(
        list(by_size.values()),
        tick_labels=list(map(str, by_size)),
        widths=0.5,
        patch_artist=True,
        boxprops={"facecolor": style.PLANNED_TAIL, "edgecolor": style.MUTED},
        medianprops={"color": style.INK},
        flierprops={"markersize": 3, "markeredgecolor": style.MUTED},
    )
    ax.plot(
        places,
        [values.mean() for values in by_size.values()],
        "o",
        color=style.PLANNED,
        label="Mean",
        zorder=3,
    )
    if not np.isnan(published).all():
        ax.plot(
            places,
            published,
            "D",
            color=style.SIMULATED,
            markersize=5,
            label="Published mean",
            zorder=4,
        )
    style.tidy(ax, "y", "Orders in a set", label)
    style.amounts(ax.yaxis)
    style.legend(ax)


def draw_shared_start(ax: Axes, table: pd.DataFrame, name: str, label: str) -> None:
    """Draw an indicator against the waiting cost, with a line and a 95% band for each head."""
    costs = sorted(set(table["waiting_cost"]))
    for number, (head, rows) in enumerate(table.groupby("shared_head")):
        places = range(len(rows))
        colour = style.SERIES[number % len(style.SERIES)]
        marker = _MARKERS[number % len(_MARKERS)]
        ax.plot(
            places, rows[name], marker=marker, markersize=4, color=colour, label=f"Head {head:.0%}"
        )
        ends = rows[f"{name}_ci_low"], rows[f"{name}_ci_high"]
        ax.fill_between(places, *ends, color=colour, alpha=0.18, linewidth=0)
    style.tidy(ax, "y", "Cost of an hour's waiting", label)
    ax.set_xticks(range(len(costs)), [f"{cost:g}" for cost in costs])
    style.legend(ax)
