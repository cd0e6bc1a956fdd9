import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

import dueline
from reports.words.formats import percent, percent_at_most
from reports.words.labels import distinct_labels
from tests.samples import EXAMPLES, HOSTILE_IDS, RESULTS

pytestmark = pytest.mark.filterwarnings("ignore:Glyph")


@pytest.fixture(scope="module")
def outcomes():
    orders = [{"id": name, "processing": 2, "due": 2 * at} for at, name in enumerate(HOSTILE_IDS)]
    scenario = dueline.build_scenario(
        orders,
        plan={"method": "timing"},
        simulation={"replications": 20, "processing": {"cv": 0.3}},
    )
    result, experiment = dueline.simulate(dueline.plan(scenario)), dueline.experiment([5], 4)
    return {
        "plot_comparison": (dueline.compare(scenario, methods=["timing"]), {}),
        "plot_sweep": (
            dueline.sweep(scenario, {"line.max_wip": [1, "none"], "name": ["$x^{", "_"]}),
            {},
        ),
        "plot_cut_distribution": (experiment, {"size": 5}),
        "plot_cut_boxes": (experiment, {"indicator": "finish_cut"}),
        "plot_shared_start": (dueline.experiment([4], 2, study="shared-start", heads=[0.3]), {}),
        "other": (result, {}),
    }


@pytest.mark.parametrize("name", [name for name in dueline.__all__ if name.startswith("plot_")])
def test_each_figure_draws_on_the_given_axes_or_on_new_ones(outcomes, name):
    outcome, options = outcomes.get(name, outcomes["other"])
    plot, ax = getattr(dueline, name), Figure().add_subplot()
    assert plot(outcome, ax, **options) is ax
    assert ax.has_data()
    ax.figure.savefig(io.BytesIO(), format="png")
    assert pyplot.get_fignums() == []
    assert plot(outcome, **options).has_data()
    pyplot.close("all")


def test_the_gantts_bars_are_the_plans_exclusive_parts_and_tails():
    plan = dueline.plan(dueline.load_scenario(EXAMPLES / "paper.yaml"))
    ax = dueline.plot_gantt(plan, Figure().add_subplot())
    exclusive, tails = [bars for bars in ax.collections if isinstance(bars, PolyCollection)][:2]
    for bars, ends in (
        (exclusive, ["start", "exclusive_end"]),
        (tails, ["exclusive_end", "completion"]),
    ):
        assert [
            path.get_extents().intervalx.tolist() for path in bars.get_paths()
        ] == plan.schedule[ends].values.tolist()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["5", "2", "4", "3", "1"]


def test_rounding_never_overstates():
    assert [percent(share) for share in (0, 0.001, 0.5, 0.999, 1)] == [
        "0%",
        "<1%",
        "50%",
        ">99%",
        "100%",
    ]
    assert [percent_at_most(share) for share in (1e-7, 0.02301, 1.841)] == ["0.01%", "2.4%", "185%"]


@given(
    st.lists(st.text("ab ", max_size=40), max_size=8),
    st.text("xy", max_size=30),
    st.integers(8, 30),
)
def test_labels_differ_wherever_names_do(middles, affix, width):
    names = [affix + middle + affix for middle in middles]
    assert len(set(distinct_labels(names, width))) == len(set(names))


def test_ids_that_differ_in_the_middle_get_short_labels_that_show_it():
    plan = dueline.plan(dueline.load_scenario(RESULTS / "labels-identical.csv"))
    labels = [
        label.get_text()
        for label in dueline.plot_gantt(plan, Figure().add_subplot()).get_yticklabels()
    ]
    assert [
        f"0001{number}" in label and len(label) <= 26 for number, label in enumerate(labels, 1)
    ] == [True] * 3


def test_the_shortest_bar_is_visible():
    plan = dueline.plan(dueline.load_scenario(RESULTS / "short-bars-invisible.csv"))
    canvas = FigureCanvasAgg(Figure((10, 3)))
    ax = dueline.plot_gantt(plan, canvas.figure.add_subplot())
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    for row in range(3):
        across = pixels[round(ax.transData.transform((0, row))[1])]
        assert (abs(across - np.array([0, 114, 178, 255])) < 60).all(axis=1).sum() >= 2
