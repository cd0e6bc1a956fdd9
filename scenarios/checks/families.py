"""Families whose changeovers or defaults may go astray: misspelt, missing or spelt two ways."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from scenarios.keys.document import Document
from scenarios.keys.overrides import dotted, literal
from scenarios.keys.schema import LineKeys, ScenarioFile
from scenarios.tables.candidates import likely_headers
from scenarios.tables.layouts import ORDERS
from scenarios.values.text import closest, did_you_mean, plain, some_of
from scenarios.values.words import exact_key
from scheduler.messages import Fix, Message, Place, note, phrase, quoted, warning
from scheduler.model.problem import Problem

_MOST_TOLD = 5
_MOST_EDITS = 50
"""A fix that edits more orders than this is too long to paste."""


def family_messages(
    document: Document, keys: LineKeys, problem: Problem, carried: Mapping[str, Sequence[str]]
) -> Iterator[Message]:
    """Notes and warnings on families. `carried` holds the order list's other columns."""
    if not problem.has_changeovers:
        return
    place, families = document.place(("line", "changeovers")), problem.orders.families
    unused = _unused_families(problem)
    for name, meant in list(unused.items())[:_MOST_TOLD]:
        yield note(
            "family_not_used", place, f"no order has the family {quoted(name)}", _hint(meant)
        )

    count = families.count(None)
    if 0 < count < len(families):
        yield note("no_family", place, f"orders with no family ({count:,}) need no changeover")

    misspelt = [(name, meant) for name, meant in unused.items() if meant]
    for name, meant in misspelt[:_MOST_TOLD]:
        cause = f"the changeovers of {quoted(name)} apply to no order"
        respelt = _calling(problem, [meant], name, f"Spell it {quoted(name)} in the orders too")
        fixes = [_renaming(keys, name, meant), *respelt]
        yield warning("family_misspelt", place, cause, _hint(meant), fixes)
    yield from _spelt_two_ways(problem, place)
    if not any(families):
        yield warning(
            "no_family",
            place,
            "no order has a family, so none gets a changeover",
            phrase("give each order's family, or name its column with `orders.columns.family`"),
            [
                Fix(
                    phrase("Take {header} as `family`", header=quoted(header)),
                    {"orders.columns.family": literal(header)},
                )
                for header in likely_headers("family", carried, ORDERS)
            ],
        )


def unused_family_defaults(
    document: Document, keys: ScenarioFile, families: Sequence[str | None]
) -> Iterator[Message]:
    """Warn of the entries under `families` that no order has, one by one if they seem misspelt."""
    listed = set(filter(None, families)) if keys.families else set()
    unused = [name for name in keys.families if name not in listed]
    spare = sorted(listed - keys.families.keys())
    alike = {exact_key(name): name for name in spare}
    written = document.content.get("families") or {}
    entries = dict(zip(keys.families, written.values(), strict=False))
    absent = []
    for name in unused:
        meant = alike.get(exact_key(name)) or "".join(closest(name, spare))
        if not meant:
            absent.append(name)
            continue
        renamed = {meant if each == name else each: values for each, values in entries.items()}
        yield warning(
            "family_misspelt",
            document.place(("families", name)),
            f"no order has the family {quoted(name)}, so its defaults are not used",
            _hint(meant),
            [Fix(f"Read it as {quoted(meant)}", {"families": renamed})],
        )
    if absent:
        names = some_of(list(map(quoted, absent)))
        kept = {name: values for name, values in entries.items() if name not in absent}
        yield warning(
            "family_not_used",
            document.place(("families",)),
            f"no order has the family {names}, so those defaults are not used",
            phrase("check each order's `family`"),
            [Fix("Go without those defaults", {"families": kept}, drops_input=True)],
        )


def unknown_family(problem: Problem, name: str | None, place: Place) -> list[Message]:
    """A warning if neither the orders nor the changeovers have the family given at `place`."""
    known = known_families(problem)
    if name is None or name in known or not problem.has_changeovers:
        return []
    cause = f"nothing else has the family {quoted(name)}, so it gets the default changeover"
    advice = did_you_mean(name, known) or phrase(
        "check its spelling, or list it in `line.changeovers`"
    )
    fixes = [
        Fix(f"Read it as {quoted(meant)}", {place.key: literal(meant)})
        for meant in closest(name, known)
        if place.key
    ]
    return [
        warning("unknown_family", place, cause, advice, [*fixes, _listing([name], "Keep it so")])
    ]


def known_families(problem: Problem) -> list[str]:
    """List the families that an order or a changeover names."""
    return sorted(_named_families(problem).union(filter(None, problem.orders.families)))


def _spelt_two_ways(problem: Problem, place: Place) -> Iterator[Message]:
    """Warn of families that differ only in case, accents or spacing."""
    orders, named, spellings = problem.orders, _named_families(problem), defaultdict(list)
    for name, _ in Counter(filter(None, orders.families)).most_common():
        spellings[" ".join(plain(name).split())].append(name)
    for alike in [each for each in spellings.values() if len(each) > 1][:_MOST_TOLD]:
        if named.issuperset(alike):
            continue
        kept = next((name for name in alike if name in named), alike[0])
        fixes = _calling(problem, alike, kept, f"Call them all {quoted(kept)}")
        fixes.append(_listing([name for name in alike if name not in named], "Keep them apart"))
        names = " and ".join(map(quoted, sorted(alike)))
        yield warning(
            "families_alike",
            place,
            f"{names} are different families, with a changeover between them",
            phrase("spell them alike, or list each in `line.changeovers.matrix`"),
            fixes,
        )


def _calling(problem: Problem, spellings: list[str], name: str, label: str) -> list[Fix]:
    """The fix that edits the orders of some families into one, unless there are too many."""
    orders = problem.orders
    edits = {
        dotted("edits", "change", order, "family"): literal(name)
        for order, family in zip(orders.ids, orders.families, strict=True)
        if family in spellings and family != name
    }
    return [Fix(label, edits)] if len(edits) <= _MOST_EDITS else []


def _listing(names: list[str], label: str) -> Fix:
    """The fix that confirms families, by stating that each needs no changeover to itself."""
    return Fix(label, {dotted("line", "changeovers", "matrix", name, name): 0 for name in names})


def _renaming(keys: LineKeys, name: str, meant: str) -> Fix:
    """The fix that respells a family wherever the scenario itself names it."""

    def renamed(node: Any) -> Any:
        if not isinstance(node, dict):
            return node
        return {meant if key == name else key: renamed(value) for key, value in node.items()}

    overrides = {}
    for kind in ("changeovers", "changeover_costs"):
        for part in ("initial", "matrix"):
            amounts = getattr(getattr(keys, kind), part)
            if renamed(amounts) != amounts:
                overrides[f"line.{kind}.{part}"] = renamed(amounts)
    return Fix(f"Read it as {quoted(meant)}", overrides)


def _named_families(problem: Problem) -> set[str]:
    return {
        name
        for amounts in (problem.changeovers, problem.changeover_costs)
        for names in (amounts.initial, amounts.matrix, *amounts.matrix.values())
        for name in names
    }


def _unused_families(problem: Problem) -> dict[str, str]:
    """Map each family that has changeovers but no order to the one it may mean, or to ''."""
    named, families = _named_families(problem), set(filter(None, problem.orders.families))
    alike, unnamed = {exact_key(name): name for name in sorted(families)}, sorted(families - named)
    return {
        name: alike.get(exact_key(name)) or "".join(closest(name, unnamed))
        for name in sorted(named - families - {problem.floor.family or ""})
    }


def _hint(meant: str) -> str:
    return f'did you mean "{meant}"?' if meant else ""
