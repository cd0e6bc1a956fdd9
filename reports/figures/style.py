"""The look that all figures share. Okabe and Ito's colours suit colour-blind readers."""

import math
from collections.abc import Sequence
from datetime import timedelta
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import ScaledTranslation

from reports.record import DateConverter
from reports.words.formats import compact, times
from reports.words.labels import distinct_labels

PLANNED = "#0072B2"
PLANNED_TAIL = "#A6CEE6"
SIMULATED = "#E69F00"
SIMULATED_TAIL = "#F6DDA6"
ACTUAL = "#009E73"
STOPPAGE = "#CC79A7"
OVERTIME = "#F0E442"
ALERT = "#D55E00"
INK = "#1F2933"
MUTED = "#66727F"
GRID = "#E3E7EB"
SERIES = (PLANNED, SIMULATED, ACTUAL, STOPPAGE, "#56B4E9", ALERT, INK)

FONT_SIZE = 9
POINTS_PER_INCH = 72
_LABEL_WIDTH = 22
_CJK_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "PingFang SC",
    "Hiragino Sans",
    "Malgun Gothic",
)


def panel_size(rows: int = 0) -> tuple[float, float]:
    """The size of a chart in inches, such that two fit across a page and one suits a phone."""
    return 4.8, max(3.2, 1 + 0.2 * rows)


def tidy(ax: Axes, grid: Any, xlabel: str = "", ylabel: str = "") -> None:
    """Give axes the shared look. `grid` names the axis that gets grid lines: x or y."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(labelsize=FONT_SIZE, color=MUTED, labelcolor=INK)
    ax.grid(axis=grid, color=GRID, linewidth=0.8)
    ax.set_axisbelow(True)
    ax.set_xlabel(literal(xlabel), fontsize=FONT_SIZE, color=MUTED)
    ax.set_ylabel(literal(ylabel), fontsize=FONT_SIZE, color=MUTED)


def amounts(axis: Any) -> None:
    """Give an axis a few round ticks, with short labels such as 12.5k."""
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: compact(value)))


def legend(
    ax: Axes, columns: int = 3, handles: Sequence[Any] | None = None, above_ticks: bool = False
) -> None:
    """Put the legend above the axes, where it hides nothing, and above any tick labels there."""
    lift = 0.0
    if above_ticks:
        tick_lines = 1 + ax.get_xticklabels()[0].get_text().count("\n")
        lift = (tick_lines * 1.2 + 1) * FONT_SIZE / POINTS_PER_INCH
    ax.legend(
        handles=handles or ax.get_legend_handles_labels()[0],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        bbox_transform=ax.transAxes + ScaledTranslation(0, lift, ax.figure.dpi_scale_trans),
        ncols=columns,
        frameon=False,
        fontsize=FONT_SIZE,
        handlelength=1.3,
        handletextpad=0.5,
        columnspacing=1.1,
        borderaxespad=0.2,
    )


def literal(text: str) -> str:
    """Escape users' text, so that matplotlib does not read `$…$` as a formula."""
    return text.replace("$", r"\$")


def name_rows(ax: Axes, names: Sequence[str], width: int = _LABEL_WIDTH) -> None:
    """Label rows 0, 1, … from the top."""
    labels = list(map(literal, distinct_labels(names, width)))
    ax.set_yticks(range(len(names)), labels, fontfamily=_fonts())
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)


@cache
def _fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    return ["DejaVu Sans", *(name for name in _CJK_FONTS if name in installed)]


def time_axis(
    ax: Axes, span: tuple[float, float], calendar: DateConverter | None, ticks: int
) -> None:
    """Set the x axis to `span` in working hours, with about `ticks` labels.

    With a calendar the labels are dates: the openings of days, or times of day in a short span.
    """
    ax.set_xlim(*span)
    if calendar is None:
        ax.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda hours, _: f"{hours:z,.10g}"))
        ax.set_xlabel("Hours", fontsize=FONT_SIZE, color=MUTED)
        return

    begin = max(span[0], 0.0)
    first, last = (when.date() for when in calendar.dates([begin, span[1]]))
    step = max((last - first).days // (4 * ticks), 1)
    days = [first + timedelta(offset) for offset in range(0, (last - first).days + 1, step)]
    openings = [
        hours for hours in sorted(set(map(calendar.hours, days))) if begin <= hours <= span[1]
    ]
    if len(openings) >= 2:
        places = openings[:: math.ceil(len(openings) / ticks)]
        pattern = "%a\n%d %b" if first.year == last.year == calendar.first_day.year else "%d %b\n%Y"
        labels = [f"{when:{pattern}}" for when in calendar.dates(places)]
    else:
        places = np.linspace(begin, span[1], 5)[:-1].tolist()
        labels = ["\n".join(text.rsplit(" ", 1)) for text in times(places, calendar)]
    ax.set_xticks(places, labels)
    ax.set_xlabel("Working time", fontsize=FONT_SIZE, color=MUTED)
