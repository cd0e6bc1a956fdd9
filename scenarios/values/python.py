"""Values that come from Python rather than from a file."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd


def python_cell(value: Any) -> Any:
    """Turn a Python value into a cell. Whatever NumPy or pandas calls missing becomes None."""
    if isinstance(value, str):
        return value.strip() or None
    if isinstance(value, np.ndarray):
        return python_cell(value.tolist())
    if isinstance(value, Decimal):
        return None if value.is_nan() else value
    if value is None or (pd.api.types.is_scalar(value) and pd.isna(value)):
        return None
    if isinstance(value, np.datetime64):
        return pd.Timestamp(value)
    return pd.Timedelta(value) if isinstance(value, np.timedelta64) else value


def json_data(value: Any) -> Any:
    """Make a value fit for JSON, so that it reads back the same. Empty sections are dropped."""
    if isinstance(value, dict):
        inner = {key: json_data(item) for key, item in value.items()}
        return {key: item for key, item in inner.items() if item not in ({}, [])}
    if isinstance(value, list | tuple):
        return list(map(json_data, value))
    if isinstance(value, str):
        return value
    value = python_cell(value)
    if isinstance(value, np.integer | np.bool_):
        return value.item()
    if isinstance(value, np.floating | Decimal):
        return float(str(value))
    if isinstance(value, timedelta):
        return f"{value.total_seconds()} s"
    return value if isinstance(value, int | float | list | None) else str(value)
