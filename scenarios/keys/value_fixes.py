"""Candidate fixes for a value that is typed in a scenario and cannot be read."""

from scenarios.keys.overrides import literal
from scenarios.values.invalid import InvalidValue
from scheduler.messages import Fix, quoted


def fixes_in_place(error: InvalidValue, key: str) -> list[Fix]:
    """A fix for each thing that may have been meant by the value under a dotted key."""
    fixes = []
    for meant in error.meant:
        if isinstance(meant, dict) and len(meant) > 1:
            label = " and ".join(f"its {inner} {quoted(value)}" for inner, value in meant.items())
            overrides = {f"{key}.{inner}": literal(value) for inner, value in meant.items()}
            fixes.append(Fix(f"Make {label}", overrides))
        elif isinstance(meant, dict):
            ((inner, value),) = meant.items()
            label = f"Go without its {inner}" if value is None else f"Make it {quoted(value)}"
            fixes.append(Fix(label, {f"{key}.{inner}": literal(value)}))
        elif meant is None:
            fixes.append(Fix("Go without it", {key: None}))
        else:
            fixes.append(Fix(f"Read it as {quoted(meant)}", {key: literal(meant)}))
    return fixes
