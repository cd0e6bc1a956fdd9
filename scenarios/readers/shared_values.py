"""The values that orders share: `every_order`, `families`, `defaults` and the goal's costs."""

from collections.abc import Mapping, Sequence
from typing import Any

from scenarios.calendar.clock import Clock
from scenarios.keys import schema
from scenarios.keys.goal import goal_defaults
from scenarios.keys.overrides import Key
from scenarios.readers.written import stated
from scenarios.tables.table import Table
from scheduler.messages import Words, joined, phrase
from scheduler.model.problem import Order

_WORTH_A_NOTE = ("earliness_cost", "tardiness_cost", "exclusive")
_COSTS = ("earliness_cost", "tardiness_cost", "late_fine", "rejection_cost", "waiting_cost")

Families = Sequence[str | None]
"""Each row's family."""


class Shared:
    """Fills in what orders do not say: from their family, then `defaults`, then the goal.

    What is `forced` by `every_order` replaces even what they do say.
    """

    def __init__(self, keys: schema.ScenarioFile, clock: Clock) -> None:
        self.forced = _values(keys.every_order, ("every_order",), clock)
        self._defaults = _values(keys.defaults, ("defaults",), clock)
        self._of_goal = goal_defaults(keys)
        self._by_family: dict[str | None, dict[str, Any]] = {
            name: _values(values, ("families", name), clock)
            for name, values in keys.families.items()
        }

    def families(self, given: Families) -> Families:
        """The rows' families, once `defaults` and `every_order` have had their say."""
        return self.filled("family", list(given), [])

    def filled(self, field: str, given: list[Any], families: Families) -> list[Any]:
        """A field's column, with its blanks filled."""
        if field in self.forced:
            return [self.forced[field]] * len(given)
        fallback = self._fallback(field)
        given = self._with_families(field, given, families)
        return [fallback if value is None else value for value in given]

    @property
    def has_times_by_family(self) -> bool:
        return any(map(_unit_hours_of, self._by_family.values()))

    @property
    def forced_unit_hours(self) -> float | None:
        return _unit_hours_of(self.forced)

    def unit_hours(self, family: str | None) -> float | None:
        """The hours for one unit of an order that has none of its own, or from a lookup."""
        return _unit_hours_of(self._by_family.get(family, {})) or _unit_hours_of(self._defaults)

    def has_costs(self, given: Mapping[str, list[Any]]) -> bool:
        """Whether any cost is given, in these columns or among the shared values."""
        sections = (self.forced, self._defaults, *self._by_family.values())
        return any(
            any(field in section for section in sections)
            or given[field].count(None) < len(given[field])
            for field in _COSTS
        )

    def note_use(self, table: Table, given: Mapping[str, list[Any]], families: Families) -> None:
        """Note the defaults that filled blanks in these columns, and those with no effect."""
        applied: list[Words] = []
        by_goal: list[Words] = []
        for field, own in given.items():
            if field in self.forced:
                continue
            blanks = self._with_families(field, own, families).count(None)
            some = f" ({blanks:,} of {len(own):,} orders)" if blanks < len(own) else ""
            if not blanks and field in self._defaults:
                _note_unused(table, field, has_own=None not in own)
            elif not blanks or table.is_typed:
                continue
            elif field in self._of_goal and field not in self._defaults:
                by_goal.append(phrase("`{field}`{some}", field=field, some=some))
            elif field in _WORTH_A_NOTE or field in self._defaults:
                value = str(stated(field, self._fallback(field))).removesuffix(".0")
                applied.append(
                    phrase("`{field}` {value}{some}", field=field, value=value, some=some)
                )
        for lead, fields in (("defaults applied: ", applied), ("the goal sets ", by_goal)):
            if fields:
                table.remarks.note("defaults_applied", joined(lead, joined(*fields, between=", ")))

    def _fallback(self, field: str) -> Any:
        return (Order._field_defaults | self._of_goal | self._defaults).get(field)

    def _with_families(self, field: str, given: list[Any], families: Families) -> list[Any]:
        theirs = {name: each[field] for name, each in self._by_family.items() if field in each}
        if not theirs:
            return given
        pairs = zip(given, families, strict=True)
        return [theirs.get(family) if value is None else value for value, family in pairs]


def _note_unused(table: Table, field: str, has_own: bool) -> None:
    table.remarks.note(
        "setting_not_used",
        phrase(
            "`defaults.{field}` has no effect, as every order has its own{or_else}",
            field=field,
            or_else="" if has_own else " or its family's",
        ),
        phrase("`every_order.{field}` replaces theirs", field=field),
    )


def _values(section: schema.SharedValues, key: Key, clock: Clock) -> dict[str, Any]:
    """The values that a section sets. A date that has no hour is refused."""
    values = {name: value for name, value in section if value is not None}
    for name in values.keys() & {"release", "finish_by"}:
        clock.hours(values[name], (*key, name))
    return values


def _unit_hours_of(values: Mapping[str, Any]) -> float | None:
    return values.get("unit_time") or (1 / values["rate"] if "rate" in values else None)
