import io

import pytest
from matplotlib import pyplot
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

import dueline
from reports.words.formats import percent, percent_at_most
from tests.samples import EXAMPLES, HOSTILE_IDS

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
