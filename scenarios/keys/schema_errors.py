"""Checking a document against the schema, with faults that speak to a planner."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from scenarios.keys.document import Document, Key
from scenarios.keys.schema import OrderEntry, OrderFile, ScenarioFile
from scenarios.limits import MOST_ORDERS
from scenarios.values.text import did_you_mean, quoted
from scheduler.errors import InputError

_MOST_FAULTS = 200
_UNION_BRANCHES = {"[list]": OrderEntry, "[file]": OrderFile}
_PYDANTIC_STEP = re.compile(r"\[\w+\]|(list|function-before)\[.*")


def validated(document: Document) -> ScenarioFile:
    try:
        return ScenarioFile.model_validate(document.content)
    except ValidationError as invalid:
        errors = invalid.errors(include_url=False)[:_MOST_FAULTS]
    # A misspelt key explains the missing one beside it.
    misspelt = {error["loc"][:-1] for error in errors if error["type"] == "extra_forbidden"}
    faults: dict[Key, str] = {}
    for error in errors:
        if error["type"] != "missing" or error["loc"][:-1] not in misspelt:
            key = tuple(part for part in error["loc"] if not _PYDANTIC_STEP.fullmatch(str(part)))
            faults.setdefault(key, f"{document.place(key)}: {_cause(error)}")
    raise InputError(*faults.values())


def _cause(error: Any) -> str:
    kind, given = error["type"], error["input"]
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "extra_forbidden":
        return _unknown_key(error["loc"], given)
    if kind == "literal_error":
        choices = re.findall("'(.*?)'", error["ctx"]["expected"])
        hint = did_you_mean(given, choices) if isinstance(given, str) else ""
        return f"{quoted(given)} is not one of {', '.join(choices)}{hint}"
    if kind in ("model_type", "dict_type"):
        is_orders = error["loc"] == ("orders", "[file]")
        wanted = "a list of orders, or {file: orders.csv}" if is_orders else "keys and values"
        return f"expected {wanted}, not {'nothing' if given is None else quoted(given)}"
    return {
        "missing": "this key is required",
        "list_type": f"expected a list, not {quoted(given)}",
        "bool_parsing": f"expected true or false, not {quoted(given)}",
        "too_short": "there are no orders",
        "too_long": f"over the limit of {MOST_ORDERS:,} orders",
    }.get(kind, error["msg"])


def _unknown_key(location: Key, value: Any) -> str:
    name = str(location[-1])
    if name.isdigit() and value is None:
        return "within { } a comma starts a new key; write numbers with a decimal point"
    model: Any = ScenarioFile
    for part in location[:-1]:
        if part in _UNION_BRANCHES:
            model = _UNION_BRANCHES[str(part)]
        elif part in model.model_fields:
            model = next(_models_in(model.model_fields[part].annotation))
    homes = [path for path in _paths(ScenarioFile) if path.endswith(f".{name}")]
    return "unknown key" + (
        did_you_mean(name, model.model_fields)
        or (f'; did you mean "{homes[0]}"?' if len(homes) == 1 else "")
        or f"; the keys here are {', '.join(model.model_fields)}"
    )


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _paths(model: type[BaseModel]) -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield name
        for inner in _models_in(field.annotation):
            yield from (f"{name}.{path}" for path in _paths(inner))
