"""Quoted dates. Each claim is checked by doing it."""

import json

import pandas as pd
import pytest

import dueline
from tests.samples import EXAMPLES

ORDERS = [
    {
        "id": f"J{at}",
        "processing": 3 + at % 4,
        "due": 5 * at + 6,
        "tardiness_cost": 1 + at % 3,
        "family": "AB"[at % 2],
    }
    for at in range(9)
]
RUSH = {"processing": 5, "family": "A"}


def scenario_of(orders, method="optimize", **simulation):
    return dueline.build_scenario(
        orders,
        defaults={"exclusive": 0.85},
        line={"changeovers": {"default": 0.5}},
        plan={"method": method},
        simulation={"engine": "fast", **simulation},
    )


def carried_out(option, scenario, folder):
    pd.DataFrame(option["orders"]).to_csv(folder / "option.csv", index=False)
    plan = dueline.validate(
        scenario.with_overrides({"plan.method": "timing"}), folder / "option.csv"
    )
    assert plan.violations.empty
    return dueline.simulate(plan).orders.set_index("id")


@pytest.mark.parametrize("method", ["optimize", "robust"])
def test_a_date_of_90_percent_is_met_that_often_on_fresh_draws_and_costs_what_it_says(
    tmp_path, method
):
    luck = {"processing": {"cv": 0.25}, "breakdowns": {"mtbf": 25, "mttr": 1.5}}
    plan = dueline.plan(scenario_of(ORDERS, method, **luck))
    options, before = dueline.quote(plan, RUSH).summary["options"], dueline.simulate(plan)
    dues, costs = ([option[name] for option in options] for name in ("due", "added_penalty"))
    assert (
        len(options) > 2 and dues == sorted(set(dues)) and costs == sorted(set(costs), reverse=True)
    )
    assert costs[-1] <= 0 < costs[-2]
    for option in options:
        orders = [*ORDERS, {"id": "quote", "due": option["due"], **RUSH}]
        fresh = carried_out(
            option, scenario_of(orders, **luck, seed=77, replications=20_000), tmp_path
        )
        assert 0.88 <= fresh.loc["quote", "on_time_probability"] <= 0.93
        others = carried_out(option, scenario_of(orders, **luck), tmp_path).drop("quote")
        # More than the difference where the others' own rearrangement would have gained.
        assert option["added_penalty"] >= others["mean_penalty"].sum() - before.penalty - 1e-4
        was_likely = (
            before.orders.set_index("id")["on_time_probability"].reindex(others.index) >= 0.5
        )
        assert set(option["made_late"]) == set(
            others.index[was_likely & (others["on_time_probability"] < 0.5)]
        )


def test_with_nothing_random_the_soonest_date_is_that_of_running_first():
    options = dueline.quote(scenario_of(ORDERS), RUSH).summary["options"]
    assert (
        options[0]["due"],
        options[0]["on_time_probability"],
        options[0]["orders"][0]["id"],
    ) == (5, 1, "quote")


def test_a_date_that_is_asked_for_gets_one_option_and_a_status(cli):
    def asked(due):
        done = cli(
            "quote",
            EXAMPLES / "bottling.yaml",
            "--set",
            "plan.method=timing",
            "--order",
            "processing=5,family=cola",
            "--due",
            due,
            "--json",
        )
        (option,) = json.loads(done.stdout)["options"]
        return done.exit_code, option["due_at"][:10]

    assert asked("2026-03-02 08:00") == (1, "2026-03-02")
    status, day = asked("2026-03-05")
    assert status == 0 and day <= "2026-03-05"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--order", "procesing=5"], "processing"),
        (["--order", "processing=-5"], "the new order"),
        (["--order", "processing=5,id=1"], "already"),
        (["--order", "processing=5", "--confidence", "90"], "write 0.9"),
    ],
)
def test_a_bad_request_is_refused(cli, flags, words):
    done = cli("quote", EXAMPLES / "paper.yaml", *flags)
    assert (done.exit_code, words in " ".join(done.output.split())) == (2, True)
