"""What is said of late orders, of limits and of changes, on cases that are worked by hand."""

import numpy as np
import pandas as pd
import pytest

import dueline
from reports.record import RunRecord
from reports.words.findings import findings
from reports.words.limits import limit_sentences
from reports.words.reasons import why_late
from scheduler.changes.kept import held_as_before, kept_schedule
from scheduler.changes.reasons import keeping_costs
from scheduler.methods.by_rule import timing_plan
from scheduler.model.lineup import lineup_of
from scheduler.model.overtime import with_overtime
from scheduler.model.problem import Changeovers, Order, Overtime
from scheduler.model.schedule import Plan, Stage, timed
from scheduler.model.settings import PlanSettings
from scheduler.model.state import Previous
from tests.samples import DATA, problem_of, starting_at


@pytest.mark.parametrize(
    ("orders", "sentence"),
    [
        (
            [{"processing": 5, "due": 3}],
            "It cannot be on time: no sequence finishes it before hour 5.",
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


def planned(name, overrides=None):
    return dueline.plan(dueline.load_scenario(DATA / "answers" / name, overrides))


def reasons_of(plan):
    return {each["id"]: (each["cause"], each["reason"]) for each in plan.summary["late_orders"]}


def said(plan):
    return findings(plan._record)


def test_a_freeze_is_not_blamed_on_a_limit_that_is_far_away():
    assert reasons_of(planned("frozen-blamed-on-limits.yaml")) == {
        "B": (
            "frozen",
            "While the frozen orders keep their places, it cannot finish before hour 6.",
        )
    }


@pytest.mark.parametrize("idle", ["harmless", "cheapest", "none"])
def test_the_papers_method_keeps_a_limit_that_its_sequence_can(idle):
    plan = planned("paper-limits.yaml", {"plan.idle": idle})
    assert plan.violations.empty
    assert plan.schedule["completion"].tolist() == ([10, 9, 13] if idle == "none" else [10, 10, 14])


def test_work_that_no_group_can_share_counts_in_full():
    ((cause, sentence),) = reasons_of(planned("overload-hours.yaml")).values()
    assert (cause, sentence) == (
        "overload",
        "At least 20 h of work are due by then, and the line has 12 h.",
    )


def test_an_order_that_is_on_time_after_a_rinse_is_not_called_too_long():
    plan = planned("too-long.yaml")
    # Late, W costs 4² = 16. On time it is an hour early, or the rinse is: 38 h at 5 in place of 0.
    assert reasons_of(plan) == {
        "W": ("traded", "It was traded against RINSE: putting it on time would cost 174 more.")
    }
    overdue = planned("too-long.yaml", {"edits.change": {"W": {"due": 1.5}}})
    assert (
        reasons_of(overdue)["W"][1]
        == "It cannot be on time: no sequence finishes it before hour 2."
    )


def test_a_limit_that_can_be_kept_after_a_rinse_is_in_conflict_only_with_others():
    plan = planned("conflict-alone.yaml")
    assert [sorted(conflict) for conflict in plan.summary["plan"]["conflicts"]] == [["W", "X", "Y"]]
    assert "are in conflict: one of their limits has to give." in said(plan)[1]


def test_hours_past_a_limit_are_worded_to_two_decimals():
    orders = [
        {"id": "A", "processing": 7.129234, "due": 9, "finish_by": 1},
        {"id": "B", "processing": 1, "due": 9, "finish_by": 8.1},
    ]
    plan = dueline.plan(dueline.build_scenario(orders, plan={"method": "timing"}))
    assert plan.violations["message"].tolist() == [
        "A finishes 6.13 h after its finish_by",
        "B finishes 1.8 min after its finish_by",
    ]
    assert "A cannot keep its limit in any sequence." in said(plan)


OFFICE = {"start": "2026-03-02 08:00", "shifts": {"mon-fri": ["08:00-16:00"]}}


@pytest.mark.parametrize("rounding", ["s", "min"])
def test_a_previous_plan_with_rounded_times_has_not_changed(tmp_path, rounding):
    orders = [{"id": f"J{at}", "processing": 1 + at / 7.3, "due": 1.4 * at} for at in range(9)]
    scenario = dueline.build_scenario(orders, calendar=OFFICE, plan={"method": "timing"})
    rows = dueline.plan(scenario).schedule[["id", "start_at"]]
    rows["start_at"] = pd.to_datetime(rows["start_at"]).dt.round(rounding)
    rows.to_csv(tmp_path / "before.csv", index=False)
    again = scenario.with_overrides({"state.previous": str(tmp_path / "before.csv")})
    plan = dueline.plan(again)
    assert said(plan)[0] == "Nothing changes from the previous plan."
    assert plan.summary["changes"]["moved"] == []
    later = dueline.plan(again.with_overrides({"state.now": "2026-03-02 08:02"}))
    assert said(later)[0].startswith("9 orders move")


def sentences_for(schedule, method="optimize", stage="search", **record):
    """The reasons of a schedule, as if `method` had made it."""
    plan = Plan(method, (Stage(stage, schedule),))
    record = RunRecord("test", plan, plan_settings=PlanSettings(idle="harmless"), **record)
    return {schedule.ids[at]: sentence for at, sentence in why_late(record).items()}


LONG_THEN_SHORT = [Order("A", 4, 9, earliness_cost=0), Order("B", 1, 2, earliness_cost=0)]


@pytest.mark.parametrize(
    ("method", "stage", "sentence"),
    [
        (
            "timing",
            "timing",
            "This sequence makes it late: with it on time, the plan would cost 9 less.",
        ),
        (
            "optimize",
            "search",
            "It could be on time at no extra cost, in a plan that a longer search may find.",
        ),
        (
            "robust",
            "robust",
            "Another plan has it on time, but this one was chosen to cope with delays.",
        ),
    ],
)
def test_a_saving_is_claimed_only_of_a_sequence_that_no_search_chose(method, stage, sentence):
    schedule = starting_at(problem_of(*LONG_THEN_SHORT), [0, 4])
    assert sentences_for(schedule, method, stage) == {"B": sentence}


def test_a_trial_may_not_spend_the_margin_of_a_promise():
    problem = problem_of(*LONG_THEN_SHORT).with_values(0, confidence=0.9)
    assert sentences_for(starting_at(problem, [0, 4]), stage="promises") == {
        "B": "No plan was found that has it on time and delays no promised order: A stands in the way."
    }


def test_keeping_an_order_is_priced_without_spending_that_margin():
    problem = problem_of(*LONG_THEN_SHORT).with_values(0, confidence=0.9)
    problem = problem.with_values(1, rejection_cost=5)
    schedule = timed(lineup_of(problem, np.array([0])), np.zeros(1))
    plan = Plan("optimize", (Stage("promises", schedule),))
    assert keeping_costs(plan, PlanSettings()) == {1: pytest.approx(3**2 - 5)}  # B runs after A


def test_a_plan_that_is_carried_on_names_the_order_that_is_held_back():
    orders = Order("A", 2, 12), Order("B", 2, 13)  # B was due at 14
    starts = np.array([10.0, 12.0])
    previous = Previous(np.arange(2), np.zeros(2, bool), starts, starts)
    carried_on = held_as_before(
        kept_schedule(problem_of(*orders, previous=previous), PlanSettings())
    )
    assert sentences_for(carried_on, "schedule", "schedule") == {
        "B": "It could be on time in its place, but A before it is held back until hour 10."
    }


def test_a_price_includes_the_fines():
    problem = problem_of(
        Order("A", 3, 3, family="red", late_fine=50),
        Order("B", 2, 5, earliness_cost=0, family="white", late_fine=10),
        changeovers=Changeovers(1),
    )
    # As planned B pays 10 + 1². With B first, A pays 50 + 3².
    assert sentences_for(starting_at(problem, [0, 4])) == {
        "B": "It was traded against A: putting it on time would cost 48 more."
    }


def test_a_claim_that_overtime_could_refute_says_so():
    orders = [Order("A", 5, 7, finish_by=7), Order("B", 4, 9), Order("C", 1, 0.5)]
    widest = problem_of(*orders, overtime=(Overtime(0, 2, 5, cost=100),))
    plan = timing_plan(with_overtime(widest, []), PlanSettings(idle="harmless"))
    record = RunRecord("test", plan, plan_settings=PlanSettings(idle="harmless"))
    assert {plan.schedule.ids[at]: text for at, text in why_late(record).items()} == {
        "A": "It cannot be on time without further overtime: no sequence finishes it before hour 5.",
        "B": "10 h of work are due by then, and the line has 6 h without further overtime.",
        "C": "It cannot be on time: no sequence finishes it before hour 1.",
    }
    assert "A cannot keep its limit in any sequence without further overtime." in limit_sentences(
        record
    )


def test_on_the_wall_clock_a_weekend_counts_as_late(tmp_path):
    orders = [{"id": "A", "processing": 40, "due": "2026-03-06"}]  # to Friday's close
    keys = {"calendar": OFFICE, "penalty": {"clock": "elapsed"}, "plan": {"method": "timing"}}
    dueline.report(dueline.plan(dueline.build_scenario(orders, **keys)), tmp_path, html=False)
    (tmp_path / "actuals.csv").write_text("id,start\nA,2026-03-02 12:00\n")
    state = {"previous": str(tmp_path), "actuals": str(tmp_path / "actuals.csv")}
    plan = dueline.plan(
        dueline.build_scenario(orders, **keys, state={**state, "now": "2026-03-02 13:00"})
    )
    # From Friday 24:00 to Monday 12:00.
    assert reasons_of(plan)["A"][1] == (
        "It started at 02 Mar 12:00, and is expected to finish 2.5 days late."
    )
    assert plan.summary["changes"]["lateness"] == {
        "before": 0,
        "after": 60,
        "causes": [{"cause": "floor", "id": None, "hours": 60}],
    }


def test_a_plan_with_overtime_is_as_late_as_it_was_until_an_order_changes(tmp_path):
    offers = [
        {"start": "2026-03-02 16:00", "end": "2026-03-02 18:00", "cost": 1},
        {"start": "2026-03-03 16:00", "end": "2026-03-03 20:00", "cost": 9000},
    ]
    scenario = dueline.build_scenario(
        [{"id": "A", "processing": 20, "due": "2026-03-03"}],
        calendar={**OFFICE, "overtime": offers},
    )
    dueline.report(dueline.plan(scenario), tmp_path, html=False)  # A ends on Wednesday at 10:00
    again = scenario.with_overrides({"state.previous": str(tmp_path)})
    plan = dueline.plan(again)
    assert said(plan)[0] == "Nothing changes from the previous plan."
    assert plan.summary["changes"]["lateness"] == {"before": 10, "after": 10, "causes": []}
    sooner = dueline.plan(again.with_overrides({"edits.change": {"A": {"due": "2026-03-02"}}}))
    assert sooner.summary["changes"]["lateness"]["causes"] == [
        {"cause": "altered", "id": "A", "hours": 24}
    ]
