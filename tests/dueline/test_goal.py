"""What the goal `on_time` does for someone who has no costs."""

import pytest

import dueline
from tests.samples import EXAMPLES

SHIFTS = {"start": "2026-12-21", "shifts": {"mon-fri": "06:00-14:00"}}


def planned(orders, goal="on_time", calendar=SHIFTS, **keys):
    scenario = dueline.build_scenario(orders, calendar=calendar, penalty={"goal": goal}, **keys)
    return dueline.plan(scenario)


def test_one_order_is_late_rather_than_all_by_a_little():
    orders = [{"id": "long", "processing": 9, "due": "2026-12-21"}]
    orders += [{"id": f"J{day}", "processing": 8, "due": f"2026-12-{day}"} for day in (22, 23, 24)]
    late = [
        planned(orders, goal).summary["plan"]["service"]["late"] for goal in ("cost", "on_time")
    ]
    assert late == [4, 1]


def test_an_order_that_is_late_anyway_is_not_put_off_for_ever():
    """Running it makes one other order late each day, and so costs a fine on any day."""

    def runs_today(days_overdue):
        orders = [
            {"id": "old", "processing": 24, "due": -24 * days_overdue},
            {"id": "new", "processing": 24, "due": 24},
        ]
        return planned(orders, calendar=None).schedule.id[0] == "old"

    # Another day costs 100 × (2 × days late + 1) / 7², which passes the fine at about 24 days.
    assert [runs_today(days) for days in (1, 22, 24)] == [False, False, True]


def test_the_line_does_not_idle_before_an_order_at_risk_over_a_long_break():
    calendar = SHIFTS | {"holidays": ["2026-12-24", "2026-12-25"]}
    orders = [{"id": name, "processing": 7.9, "due": "2026-12-23"} for name in "ABC"]
    orders.append({"id": "later", "processing": 2, "due": "2026-12-31"})
    result = dueline.simulate(
        planned(orders, calendar=calendar, simulation={"processing": {"cv": 0.2}, "engine": "fast"})
    )
    schedule, chances = result.plan.schedule, result.orders.on_time_probability
    assert result.plan.summary["plan"]["method"] == "robust"
    assert 0.4 < chances[2] < 0.7 and chances[3] > 0.99
    assert schedule.start[:3].round(9).tolist() == [0, 7.9, 15.8] and schedule.start[3] > 24


def test_what_overtime_saves_a_robust_plan_is_what_planning_without_it_shows():
    scenario = dueline.load_scenario(EXAMPLES / "on-time.yaml")
    with_it = dueline.simulate(dueline.plan(scenario))
    without = dueline.simulate(dueline.plan(scenario.with_overrides({"calendar.overtime": None})))
    (bought,) = with_it.summary["plan"]["overtime"]
    saved = without.penalty - (with_it.penalty - bought["cost"])
    assert bought["cost"] < bought["saves"] == pytest.approx(saved, rel=0.15)

    too_dear = scenario.with_overrides({"calendar.overtime.1.cost": round(1.1 * saved)})
    assert dueline.plan(too_dear).summary["plan"]["overtime"] == []
