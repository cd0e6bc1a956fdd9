import json

import pandas as pd
import pytest

import dueline
from tests.samples import EXAMPLES, HOSTILE_IDS, OFFICE_HOURS

PAPER = EXAMPLES / "paper.yaml"


def checked(cli, schedule, *arguments):
    done = cli("validate", PAPER, "--schedule", schedule, "--json", "--no-report", *arguments)
    return done.exit_code, json.loads(done.stdout)


def broken(summary):
    return [(violation["order"], violation["rule"]) for violation in summary["violations"]]


def test_a_good_schedule_is_priced_beside_duelines_own(cli, write):
    status, summary = checked(
        cli, write("s.csv", "Job;Start\n1;26,76\n2;5,6\n3;22,06\n4;12,16\n5;0\n")
    )
    assert (status, summary["violations"]) == (0, [])
    assert summary["plan"]["penalty"] == pytest.approx(77.4468)
    assert summary["own_plan"]["penalty"] == pytest.approx(165.1736)


def test_a_bare_sequence_runs_as_early_as_possible(cli, write):
    status, summary = checked(cli, write("s.csv", "id\n5.0\n2\n4\n3\n1\n"))
    assert status == 0
    assert [order["start"] for order in summary["plan"]["orders"]] == pytest.approx(
        [0, 5.6, 12.16, 22.06, 26.76]
    )


def test_a_bad_schedule_exits_1_and_is_delayed_by_the_line(cli, write):
    path = write("s.csv", "id,start\n5,0\n2,5\n4,14\n4,30\n9,40\n3,26\n")
    status, summary = checked(cli, path)
    assert status == 1
    assert broken(summary) == [
        ("1", "missing"),
        ("4", "repeated"),
        ("9", "unknown"),
        ("2", "exclusive"),
    ]
    assert summary["simulation"]["orders"][1]["mean_start"] == pytest.approx(5.6)
    assert (
        "2 starts 0.6 h before 5 leaves the exclusive section"
        in cli("validate", PAPER, "--schedule", path).stdout
    )


def test_dates_and_a_start_off_shift(write):
    scenario = dueline.build_scenario(
        [{"id": "A", "processing": 2, "due": 9}, {"id": "B", "processing": 1, "due": 9}]
    )
    path = write("s.csv", "Orden,Inicio\nA,02/03/2026 12:30 PM\nB,13/03/2026\n")
    plan = dueline.validate(scenario.with_overrides(OFFICE_HOURS), path)
    assert plan.schedule["start"].tolist() == [4, 72]
    assert "off shift" in plan.summary["notes"][-1]


def test_a_blank_start_is_bad_input(cli, write):
    done = cli("validate", PAPER, "--schedule", write("s.csv", "id,start\n5,0\n2,\n"))
    assert done.exit_code == 2
    assert 's.csv, row 3, column "start": start is blank' in done.stderr


@pytest.mark.parametrize("method", ["paper", "optimize", "robust"])
@pytest.mark.parametrize(
    "calendar",
    [
        None,
        {"start": "2026-03-02 08:00", "shifts": {"mon-fri": ["08:00-12:00", "20:00-02:00"]}},
        {"start": "2026-10-24 23:00", "timezone": "Europe/Madrid"},
    ],
    ids=["hours", "shifts", "clock change"],
)
def test_every_schedule_that_dueline_writes_reads_back(write, method, calendar):
    orders = [
        {
            "id": name,
            "processing": 1 / 3 + at / 17,
            "due": 0.7 * at,
            "exclusive": 0.77,
            "family": at % 2,
        }
        for at, name in enumerate(HOSTILE_IDS)
    ]
    scenario = dueline.build_scenario(
        orders,
        calendar=calendar,
        line={"max_wip": 2, "changeovers": {"default": "7 min"}},
        plan={"method": method, "time_limit": 0.2},
        simulation={"replications": 20, "processing": {"cv": 0.2}},
    )
    result = dueline.simulate(dueline.plan(scenario))
    dueline.report(result, "out", html=False)
    paths = ["out/schedule.csv", "out/results.xlsx"]
    if calendar and method != "robust":
        dated = pd.read_csv(paths[0], dtype=str, keep_default_na=False)[["id", "start_at"]]
        paths.append(write("dated.csv", dated.to_csv(index=False)))
    for path in paths:
        again = dueline.validate(scenario.with_overrides({"plan.method": "timing"}), path)
        assert again.violations.empty
        assert again.schedule["id"].tolist() == result.plan.schedule["id"].tolist()
        assert again.penalty == pytest.approx(result.plan.penalty, rel=1e-3)
        assert dueline.simulate(again).penalty == pytest.approx(result.penalty, rel=1e-3)
