"""The report's figures. Each draws on `ax`, or on a new figure, and returns the axes."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from dueline.api.values import Plan, Result, Study, record_of
from reports.figures import gantt, load, penalties, wip
from reports.figures.style import panel_size
from reports.record import RunRecord
from reports.studies import experiment, shared_start
from reports.studies.record import StudyRecord


def plot_gantt(outcome: Plan | Result, ax: Axes | None = None) -> Axes:
    """Planned against simulated, a row for each order; above 60 orders, for each stretch."""
    positions = np.arange(len(record_of(outcome).schedule.ids))
    draw = partial(gantt.draw_gantt, record=record_of(outcome), positions=positions)
    return _drawn(draw, ax, gantt.gantt_size(positions))


def plot_wip(
    outcome: Plan | Result, ax: Axes | None = None, *, finished_goods: bool = False
) -> Axes:
    """Orders on the line over time, or finished ones that wait for their due date."""
    return _drawn(
        partial(wip.draw_wip, record=record_of(outcome), finished_goods=finished_goods), ax
    )


def plot_load(outcome: Plan | Result, ax: Axes | None = None, *, cumulative: bool = False) -> Axes:
    """Hours planned and due against open hours by day, or those due and open added up."""
    draw = load.draw_cumulative_load if cumulative else load.draw_load
    return _drawn(partial(draw, record=record_of(outcome)), ax)


def plot_penalties(outcome: Plan | Result, ax: Axes | None = None) -> Axes:
    """The penalties of the costliest orders."""
    return _drawn(partial(penalties.draw_penalties, record=record_of(outcome)), ax)


def plot_penalty_distribution(result: Result, ax: Axes | None = None) -> Axes:
    """The penalty over the replications, with the planned value marked."""
    return _drawn(partial(penalties.draw_distribution, record=_simulated(result)), ax)


def plot_gap(result: Result, ax: Axes | None = None) -> Axes:
    """Simulated less planned penalty, by order and cause."""
    return _drawn(partial(penalties.draw_gap, record=_simulated(result)), ax)


def plot_comparison(study: Study, ax: Axes | None = None) -> Axes:
    """Planned and simulated penalty, or orders late, of each plan in a study from `compare`."""
    (chart,) = _of_kind(study, "compare").charts
    return _drawn(chart.draw, ax, panel_size(chart.rows))


def plot_sweep(study: Study, ax: Axes | None = None) -> Axes:
    """Planned and simulated penalty, or orders late, against the keys of a study from `sweep`."""
    (chart,) = _of_kind(study, "sweep").charts
    return _drawn(chart.draw, ax)


def plot_cut_distribution(study: Study, ax: Axes | None = None, *, size: int) -> Axes:
    """The percentage cut in penalty over one size's sets, in a study from `experiment`."""
    sets = _of_kind(study, "experiment").frames["sets"]
    if size not in set(sets["n"]):
        raise ValueError(f"the experiment has no sets of size {size}")
    return _drawn(experiment.cut_distribution(sets, size), ax)


def plot_cut_boxes(study: Study, ax: Axes | None = None, *, indicator: str = "penalty_cut") -> Axes:
    """Box plots of one indicator for each size, in a study from `experiment`."""
    if indicator not in experiment.LABELS:
        raise ValueError(f"indicator must be one of {', '.join(experiment.LABELS)}")
    return _drawn(experiment.cut_boxes(_of_kind(study, "experiment").frames["sets"], indicator), ax)


def plot_shared_start(
    study: Study, ax: Axes | None = None, *, indicator: str = "cost_cut_percent"
) -> Axes:
    """The cut in cost, or `wip_rise_percent`, in the study `shared-start` from `experiment`."""
    if indicator not in shared_start.LABELS:
        raise ValueError(f"indicator must be one of {', '.join(shared_start.LABELS)}")
    if not isinstance(study, Study) or record_of(study).kind != "shared-start":
        raise TypeError('this figure takes the result of experiment(study="shared-start")')
    return _drawn(shared_start.chart(record_of(study).frames["sets"], indicator), ax)


def _simulated(result: Result) -> RunRecord:
    if not isinstance(result, Result):
        raise TypeError("this figure takes the result of simulate()")
    return record_of(result)


def _of_kind(study: Study, kind: str) -> StudyRecord:
    if not isinstance(study, Study) or record_of(study).kind != kind:
        raise TypeError(f"this figure takes the result of {kind}()")
    return record_of(study)


def _drawn(
    draw: Callable[[Axes], None], ax: Axes | None, size: tuple[float, float] | None = None
) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=size or panel_size(), layout="constrained")
    draw(ax)
    return ax
