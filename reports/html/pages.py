"""The HTML pages. Each is one file that needs no network."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import jinja2
import numpy as np
import yaml
from markupsafe import Markup
from matplotlib.axes import Axes

from reports.figures import gantt, style
from reports.figures.load import draw_cumulative_load, draw_load
from reports.figures.penalties import (
    MOST_ORDERS,
    draw_distribution,
    draw_gap,
    draw_late_counts,
    draw_penalties,
)
from reports.figures.svg import inline_svg
from reports.figures.wip import draw_wip
from reports.record import AT_RISK_BELOW, RunRecord
from reports.studies.record import StudyRecord
from reports.words import formats, tables
from reports.words.alterations import alterations_table
from reports.words.choices import rejection_sentence
from reports.words.findings import (
    WIDEST_GAP,
    findings,
    gap_carriers,
    has_gap,
    shown_replication,
)
from reports.words.load import overload_sentence
from reports.words.overtime import overtime_table
from reports.words.service import PROMISE_RULE
from reports.words.suggestions import suggestions
from reports.words.warnings import run_messages
from scheduler.arrays import Ints
from scheduler.messages import texts_of

MOST_LISTED = 1000
"""Orders in the table and in the detailed Gantts. Beyond this, the costliest are shown."""

ORDERS_PER_STRETCH = 50
COSTLIEST_STRETCHES = 3
MOST_VIOLATIONS = 200


class Panel(NamedTuple):
    title: str
    caption: str
    svg: Markup


class Tile(NamedTuple):
    label: str
    text: str
    key: str = ""
    """Where the number stands in the summary."""


def run_page(record: RunRecord) -> str:
    """The report of one simulated plan."""
    size = len(record.schedule.ids)
    everything = np.arange(size)
    return _render(
        "run.html",
        title=record.name,
        subtitle=tables.subtitle(record),
        warnings=texts_of("warning", run_messages(record)),
        findings=[*findings(record), *(each.text for each in suggestions(record))],
        tiles=_tiles(record),
        only_promises=all(each.rule == PROMISE_RULE for each in record.violations),
        violations=record.violations[:MOST_VIOLATIONS],
        unlisted_violations=max(len(record.violations) - MOST_VIOLATIONS, 0),
        shown=shown_replication(record),
        gantt=size and _gantt(record, everything, "Planned against simulated"),
        narrow_gantt=size and _gantt(record, everything, "Gantt chart", narrow=True),
        moves=record.kept is not None and tables.moves_table(record, MOST_LISTED),
        alterations=record.lateness and alterations_table(record, MOST_LISTED),
        late=tables.late_table(record, MOST_LISTED),
        rejections=[
            rejection_sentence(record, order) for order in record.schedule.rejected[:MOST_LISTED]
        ],
        overtime=overtime_table(record),
        load=_load_panels(record),
        shows_costs=record.shows_costs,
        costs=tables.costs_table(record),
        stretches=_stretches(record) if size > gantt.MOST_ROWS else [],
        all_stretches=size <= MOST_LISTED,
        panels=_panels(record) if size else [],
        measures=tables.measures_table(record),
        stages=tables.stages_line(record),
        orders=tables.order_table(record, np.sort(record.costliest[:MOST_LISTED])),
        order_count=size,
        is_random=record.simulated.is_random,
        notes=texts_of("note", record.messages),
        settings=_as_yaml(record.settings),
    )


def study_page(study: StudyRecord) -> str:
    """The report of a study: its findings, tables and charts."""
    return _render(
        "study.html",
        title=study.title,
        subtitle=study.subtitle,
        warnings=study.summary["warnings"],
        findings=study.findings,
        tables=study.tables,
        panels=[_panel(chart.title, "", chart.draw, chart.rows) for chart in study.charts],
        notes=study.summary["notes"],
        settings=_as_yaml(study.summary.get("settings", {})),
    )


def _tiles(record: RunRecord) -> list[Tile]:
    tiles = _cost_tiles(record) if record.shows_costs else _service_tiles(record)
    left_out = len(record.schedule.rejected)
    return [*tiles, Tile("Orders left out", f"{left_out:,}")] if left_out else tiles


def _service_tiles(record: RunRecord) -> list[Tile]:
    service, orders = record.schedule.service, len(record.schedule.problem.orders)
    tiles = [
        Tile("Orders planned late", f"{service.late:,} of {orders:,}"),
        Tile("Days late in all", formats.tenths(service.late_hours / 24)),
        Tile(
            "Changeover hours",
            formats.rough(service.changeover_hours),
            "plan.service.changeover_hours",
        ),
    ]
    for label, simulation, key in (
        ("Late in simulation", record.simulation, "simulation.late.mean"),
        ("Late in dueline's plan", record.own_simulation, "own_plan.simulation.late.mean"),
    ):
        if simulation:
            late = formats.tenths(simulation.replications.late.mean())
            tiles.append(Tile(f"{label}, mean" if simulation.is_random else label, late, key))
    return tiles


def _cost_tiles(record: RunRecord) -> list[Tile]:
    plan, simulation = record.plan, record.simulated
    show = formats.rough if simulation.is_random else formats.exact
    simulated = "Mean simulated penalty" if simulation.is_random else "Simulated penalty"
    tiles = [
        Tile("Planned penalty", show(plan.schedule.penalty), "plan.penalty"),
        Tile(simulated, show(simulation.penalty.mean), "simulation.penalty.mean"),
    ]
    if own := record.own_simulation:
        key = "own_plan.simulation.penalty.mean"
        tiles.append(Tile("dueline's plan, simulated", show(own.penalty.mean), key))
    elif plan.optimal:
        tiles.append(Tile("Above optimal", "0%"))
    elif plan.gap is not None and plan.gap <= WIDEST_GAP and not plan.has_margins:
        tiles.append(Tile("Above optimal", f"≤ {formats.percent_at_most(plan.gap)}"))
    late = record.late_or_at_risk if simulation.is_random else record.chance_on_time < AT_RISK_BELOW
    late = late[~plan.schedule.finished]
    label = "Orders late or at risk" if simulation.is_random else "Orders late"
    return [*tiles, Tile(label, f"{late.sum():,} of {len(late):,}")]


def _gantt(record: RunRecord, positions: Ints, title: str, narrow: bool = False) -> Panel:
    draw = partial(gantt.draw_gantt, record=record, positions=positions)
    size, details = gantt.gantt_size(positions, narrow), gantt.row_details(record, positions)
    return Panel(title, "", inline_svg(draw, size, title, details))


def _stretches(record: RunRecord) -> list[Panel]:
    """The Gantt in full, a stretch of orders at a time."""
    size, penalties = len(record.schedule.ids), record.simulated.orders.penalty
    stretches = np.split(np.arange(size), range(ORDERS_PER_STRETCH, size, ORDERS_PER_STRETCH))
    if size > MOST_LISTED:
        stretches = sorted(stretches, key=lambda at: -penalties[at].sum())[:COSTLIEST_STRETCHES]
    return [_gantt(record, at, f"{at[0] + 1:,}–{at[-1] + 1:,}") for at in stretches]


def _load_panels(record: RunRecord) -> list[Panel]:
    hours = (
        "Planned hours include changeovers, and those due do not. Overdue work is in the first day."
    )
    return [
        _panel("Load by day", hours, partial(draw_load, record=record)),
        _panel(
            "Load added up", overload_sentence(record), partial(draw_cumulative_load, record=record)
        ),
    ]


def _panels(record: RunRecord) -> list[Panel]:
    simulation, size = record.simulated, len(record.schedule.ids)
    in_run = f"In {shown_replication(record)}."
    some = (
        f"The {MOST_ORDERS} costliest of {size:,} orders."
        if size > MOST_ORDERS
        else "The costliest come first."
    )
    figures: list[tuple[str, str, Callable[..., None]]] = []
    if simulation.is_random and simulation.count > 1:
        over_runs = f"Over {simulation.count:,} replications."
        if record.shows_costs:
            figures.append(("What it may cost", over_runs, draw_distribution))
        else:
            figures.append(("How many may be late", over_runs, draw_late_counts))
    if record.shows_costs and has_gap(simulation):
        figures.append(("Where the gap comes from", gap_carriers(record), draw_gap))
    figures.append(("Work in progress", in_run, draw_wip))
    if record.shows_costs:
        figures.append(("Penalty by order", some, draw_penalties))
    if len(figures) % 2 and record.simulated_stock.finished_goods.any():
        figures.append(("Finished goods waiting", in_run, partial(draw_wip, finished_goods=True)))
    return [
        _panel(title, caption, partial(draw, record=record)) for title, caption, draw in figures
    ]


def _panel(title: str, caption: str, draw: Callable[[Axes], None], rows: int = 0) -> Panel:
    return Panel(title, caption, inline_svg(draw, style.panel_size(rows), title))


def _as_yaml(settings: Mapping[str, Any]) -> str:
    return (
        yaml.safe_dump(dict(settings), sort_keys=False, allow_unicode=True, default_flow_style=None)
        if settings
        else ""
    )


def _render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values)


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("reports.html"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
