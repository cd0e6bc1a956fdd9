"""Importing the public names on first use, so that `dueline --help` does not wait for Numba."""

import sys
from importlib import import_module
from typing import Any

from dueline.shadows import refuse_shadows

_HOMES = (
    "scheduler.errors",
    "dueline.api.values",
    "dueline.api.steps",
    "dueline.api.studies",
    "dueline.api.figures",
)


def exported(name: str) -> Any:
    if name in sys.modules["dueline"].__all__:
        refuse_shadows()
        for home in _HOMES:
            if found := getattr(import_module(home), name, None):
                setattr(sys.modules["dueline"], name, found)
                return found
    raise AttributeError(f"module 'dueline' has no attribute {name!r}")


def exported_names() -> list[str]:
    return [*sys.modules["dueline"].__all__, "__version__"]
