"""What was stored with version 1 of the formats keeps opening, and keeps its fields."""

import json

import pytest

import dueline
from tests.samples import DATA

STORED = DATA / "version-1"


def fields(data, path=""):
    if isinstance(data, list):
        return {field for item in data for field in fields(item, path)}
    if isinstance(data, dict):
        return {field for key, value in data.items() for field in fields(value, f"{path}.{key}")}
    return {path}


@pytest.mark.parametrize("schedule", ["schedule.csv", "results.xlsx"])
def test_a_stored_schedule_gives_the_stored_summarys_numbers_and_fields(schedule):
    stored = json.loads((STORED / "summary.json").read_text())
    plan = dueline.validate(dueline.load_scenario(STORED / "scenario.yaml"), STORED / schedule)
    result = dueline.simulate(plan)
    assert plan.violations.empty
    assert plan.penalty == pytest.approx(stored["plan"]["penalty"], rel=1e-6)
    assert fields(stored) - {".notes"} <= fields(result.summary)
