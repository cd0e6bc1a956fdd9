"""The reasons for lateness. Each claim is checked by doing it."""

import pandas as pd
import pytest
from hypothesis import given, settings

import dueline
from scheduler.changes.reasons import Cause, reasons_for
from scheduler.model.settings import PlanSettings
from sim.planning.methods import make_plan
from tests.oracles import Layout, every_lineup
from tests.samples import enumerated_optimum
from tests.strategies import problems


@settings(max_examples=120)
@given(problems(5))
def test_every_reason_for_lateness_holds_when_it_is_tried(problem):
    plan, orders = make_plan(problem, PlanSettings()), problem.orders
    schedule = plan.schedule
    late = (schedule.completion > schedule.due + 1e-6).nonzero()[0]
    for position, reason in reasons_for(plan, PlanSettings(), late).items():
        order, due = schedule.sequence[position], schedule.due[position]
        if reason.cause is Cause.TOO_LONG:
            assert Layout(problem, [order], [False]).earliest()[0] + orders.processing[
                order
            ] == pytest.approx(reason.time)
            assert reason.time > due
        elif reason.cause is Cause.RELEASE:
            assert reason.time == orders.release[order] > due - orders.processing[order]
        elif reason.cause is Cause.OVERLOAD:
            assert reason.work > reason.available == due
            for sequence, joined in every_lineup(problem):
                completion = (
                    Layout(problem, sequence, joined).earliest() + orders.processing[sequence]
                )
                assert completion[orders.due[sequence] <= due].max() >= reason.work - 1e-9
        else:
            on_time = enumerated_optimum(problem.with_values(order, finish_by=due))
            assert (reason.cause, on_time.overrun) == (Cause.TRADED, 0)
            assert on_time.penalty - schedule.penalty == pytest.approx(
                reason.cost, rel=1e-3, abs=0.01
            )


@pytest.mark.parametrize(
    ("orders", "sentence"),
    [
        (
            [{"processing": 5, "due": 3}],
            "It cannot be on time even if run first: it would finish at hour 5.",
        ),
        (
            [{"processing": 2, "due": 5, "release": 4}],
            "It waits for its release at hour 4, too late to be on time.",
        ),
        (
            [{"processing": 4, "due": 6}, {"processing": 4, "due": 6, "tardiness_cost": 9}],
            "8 h of work are due by then, and the line has 6 h.",
        ),
        (
            [
                {"processing": 2, "due": 4},
                {
                    "processing": 3,
                    "due": 4.5,
                    "release": 0,
                    "tardiness_cost": 100,
                    "earliness_cost": 0,
                },
            ],
            "It was traded against 2: putting it on time would cost 26 more.",
        ),
        (
            [{"processing": 2, "due": 4}, {"processing": 3, "due": 4.5, "finish_by": 4.5}],
            "No plan was found that has it on time and keeps the hard limits of 2.",
        ),
    ],
)
def test_the_sentence_stands_in_the_summary_the_page_and_the_frames(tmp_path, orders, sentence):
    result = dueline.simulate(dueline.plan(dueline.build_scenario(orders)))
    assert [(each["id"], each["reason"]) for each in result.summary["late_orders"]] == [
        ("1", sentence)
    ]
    dueline.report(result, tmp_path)
    assert sentence in (tmp_path / "report.html").read_text("utf-8")
    assert (
        sentence
        in pd.read_excel(tmp_path / "results.xlsx", "Late orders", engine="openpyxl").to_numpy()
    )
    assert sentence in result.orders["why_late"].tolist()
