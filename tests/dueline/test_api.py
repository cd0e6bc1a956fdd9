from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import dueline
from tests.samples import EXAMPLES


def test_every_exported_name_exists_and_is_documented():
    assert all(getattr(dueline, name).__doc__ for name in dueline.__all__)
    assert not hasattr(dueline, "Compute")


def test_a_scenario_from_a_data_frame():
    frame = pd.DataFrame(
        {
            "Job": [7, 8],
            "PT": pd.to_timedelta([90, 30], unit="min"),
            "Deadline": pd.to_datetime(["2026-03-02", "2026-03-03"]),
            "beta": [np.nan, 3],
        }
    )
    orders = dueline.build_scenario(frame, calendar={"start": "2026-03-02"}).orders
    assert orders[["id", "processing", "due", "tardiness_cost"]].values.tolist() == [
        ["7", 1.5, 24, 1],
        ["8", 0.5, 48, 3],
    ]
    assert dueline.build_scenario(orders).orders.equals(orders)


def test_bad_python_values_raise_input_error():
    with pytest.raises(dueline.InputError, match=r"orders\.0\.processing.*not a number"):
        dueline.build_scenario([{"processing": float("nan"), "due": 1}])


def test_the_api_prints_nothing_and_reports_what_it_wrote(capsys, tmp_path):
    result = dueline.simulate(dueline.plan(dueline.load_scenario(EXAMPLES / "paper.yaml")))
    for path in dueline.report(result, tmp_path):
        if path.suffix == ".csv":
            frame = getattr(result.plan if path.stem == "schedule" else result, path.stem)
            assert list(pd.read_csv(path)) == list(frame)
    assert result.penalty == pytest.approx(result.plan.penalty)
    assert capsys.readouterr() == ("", "")


def test_a_data_frame_and_its_records_are_the_same_problem():
    frame = pd.DataFrame(
        {
            "id": [7, 8],
            "processing": [Decimal("1.5"), np.nan],
            "quantity": pd.array([None, 4], dtype="Int64"),
            "unit_time": pd.to_timedelta([None, 30], unit="min"),
            "due": pd.to_datetime(["2026-03-02", "2026-03-03"]),
            "release": pd.to_datetime([None, "2026-03-03"]),
            "family": ["red", np.nan],
            "tardiness_cost": [Decimal("2.50"), Decimal("NaN")],
        }
    )
    whole, records = (
        dueline.build_scenario(
            orders, calendar={"start": "2026-03-02"}, defaults={"cv": Decimal("0.1")}
        ).orders
        for orders in (frame, frame.to_dict("records"))
    )
    assert records.equals(whole)
    assert whole[["processing", "due", "release", "tardiness_cost"]].values.tolist() == [
        [1.5, 24, 0, 2.5],
        [2, 48, 24, 1],
    ]
    assert whole["family"].isna().tolist() == [False, True]
