"""Making sense of what was typed after a flag."""

from pathlib import Path
from typing import Any

from scheduler.errors import InputError


def assignments(items: list[str], flag: str, form: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for item in items:
        key, equals, value = (part.strip() for part in item.partition("="))
        if not key or not equals:
            raise InputError(f'{flag} "{item}": write it as {form}')
        values.pop(key, None)  # the last one wins, and is applied last
        values[key] = value
    return values


def listed(text: str | None) -> list[str]:
    return [part.strip() for part in (text or "").split(",") if part.strip()]


def number_or_text(text: str) -> Any:
    """A number, if it would be written back the same way."""
    for kind in (int, float):
        try:
            if str(number := kind(text)) == text and number - number == 0:
                return number
        except ValueError:
            continue
    return text


def folder_names(paths: list[Path]) -> list[str]:
    """Each file's stem, numbered where two are alike."""
    names: list[str] = []
    for path in paths:
        name, number = path.stem, 1
        while name.casefold() in map(str.casefold, names):
            number += 1
            name = f"{path.stem}-{number}"
        names.append(name)
    return names
