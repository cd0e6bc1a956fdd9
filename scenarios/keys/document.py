"""A scenario as written, with any overrides, before its meaning is checked."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from scenarios.encoding import decode, read_bytes
from scenarios.keys.yaml_reader import parse_yaml
from scheduler.errors import InputError

Key = tuple[str | int, ...]

_TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}


@dataclass(frozen=True)
class Document:
    content: Mapping[str, Any]
    path: Path | None = None
    overrides: tuple[tuple[str, Any], ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def read(cls, path: Path) -> "Document":
        """A YAML scenario, or a bare table of orders."""
        if path.suffix.lower() in _TABLE_SUFFIXES:
            return cls({"orders": {"file": path.name}}, path)
        text, notes = decode(read_bytes(path), path, None, "save the file as UTF-8")
        content, warnings = parse_yaml(text, str(path))
        if not isinstance(content, dict):
            raise InputError(f"{path}, line 1: a scenario needs the key orders, with its orders")
        return cls(content, path, notes=tuple(notes), warnings=tuple(warnings))

    def beside(self, file: str) -> Path:
        """The path of a file that the scenario names."""
        return (self.path.parent if self.path else Path()) / file.replace("\\", "/")

    def overridden(self, overrides: Mapping[str, Any]) -> "Document":
        """A copy with dotted keys set. Text that looks like a YAML collection is read as one."""
        content = self.content
        for key, value in overrides.items():
            if isinstance(value, str) and (value[:1] in "[{\"'" or value in ("null", "~")):
                value, _ = parse_yaml(value, f"--set {key}")
            content = _with_value(content, key.split("."), value, key)
        return replace(self, content=content, overrides=(*self.overrides, *overrides.items()))

    def place(self, key: Key) -> str:
        """Where a key was given: its file, line and name."""
        name = ".".join(map(str, key))
        for overridden, _ in self.overrides:
            if f"{name}.".startswith(f"{overridden}.") or (
                name and self._came_with(key, overridden)
            ):
                return f"{self.path or 'scenario'}, --set {max(name, overridden, key=len)}"
        line, _ = self._find(key)
        parts = [str(self.path or "scenario"), f"line {line}" if line else "", name]
        return ", ".join(filter(None, parts))

    def fault(self, key: Key, cause: str) -> InputError:
        return InputError(f"{self.place(key)}: {cause}")

    def _came_with(self, key: Key, overridden: str) -> bool:
        """Whether the key exists only because an override made something within it."""
        return overridden.startswith(".".join(map(str, key)) + ".") and not self._find(key)[1]

    def _find(self, key: Key) -> tuple[int | None, bool]:
        """The line of a key or else of its nearest parent, and whether it is the key's own."""
        node: Any = self.content
        line = None
        for part in key:
            if part not in getattr(node, "lines", ()):
                return line, False
            line, node = node.lines[part], node[part]
        return line, True


def _with_value(node: Any, parts: list[str], value: Any, key: str) -> Any:
    """Copies what it changes, since YAML aliases and other scenarios may share it."""
    if not parts:
        return value
    head, *rest = parts
    if isinstance(node, list):
        if not head.isdecimal() or int(head) >= len(node):
            hint = (
                f"; to change every order, set every_order.{head}"
                if key == f"orders.{head}"
                else ""
            )
            raise InputError(
                f'--set {key}: "{head}" is not a place from 0 to {len(node) - 1} in the list{hint}'
            )
        changed: Any = copy(node)
        changed[int(head)] = _with_value(node[int(head)], rest, value, key)
        return changed
    if node is not None and not isinstance(node, dict):
        raise InputError(f'--set {key}: what comes before "{head}" has no keys within it')
    changed = {} if node is None else copy(node)
    changed[head] = _with_value(changed.get(head), rest, value, key)
    return changed
