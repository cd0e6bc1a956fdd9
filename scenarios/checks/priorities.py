"""Priorities that count for nothing, because `priorities` does not say what they are worth."""

import re
from collections.abc import Mapping, Sequence

from scenarios.keys.document import Document
from scenarios.readers.factors import priority_key, rank_in
from scenarios.readers.order_list import OrderList
from scenarios.tables.layouts import ORDERS
from scenarios.tables.table import Table
from scenarios.values.text import did_you_mean, some_of
from scenarios.values.words import exact_key, word_list, words_in
from scheduler.messages import Fix, Message, Place, note, phrase, quoted, warning

_KEY = ("priorities",)
_FACTOR_BY_WORDS = {"urgent": 10.0, "high": 3.0, "low": 0.3, "normal": 1.0}
"""What to offer for the words in each of the vocabulary's lists."""

_MOST_URGENT = 10.0
_MOST_OFFERED = 20
"""A fix that lists more priorities than this is too long to paste."""


def priority_messages(
    document: Document,
    factors: Mapping[str, float],
    priorities: Sequence[str | None],
    listed: OrderList,
) -> list[Message]:
    """Notes and warnings on the orders' `priorities`, given the scenario's `factors` for them."""
    place = document.place(_KEY)
    _refuse_two_factors(document, factors)
    if factors and not any(priorities):
        return [_none_given(place, listed.table)]
    tables = [listed.table, *([listed.join.table] if listed.join else [])]
    table = next((each for each in tables if "priority" in each.source.headers), None)
    if factors or not (table and table.distinct("priority")):
        return uncounted_priorities(factors, priorities, place)
    return _unused_column(table, priorities)


def uncounted_priorities(
    factors: Mapping[str, float], priorities: Sequence[str | None], place: Place
) -> list[Message]:
    """A note on the priorities that are not listed, or a warning if none is."""
    known = set(map(priority_key, factors))
    unlisted = [name for name in _distinct(priorities) if priority_key(name) not in known]
    if not unlisted:
        return []
    names = some_of(list(map(quoted, unlisted)))
    if not factors:
        cause = f"priorities ({names}) have no effect, as nothing says what each counts"
        advice = phrase("set `priorities`")
        return [warning("priorities_missing", place, cause, advice, _factor_fixes(unlisted))]
    cause = f"the priority {names} is not listed, and counts 1"
    if len(unlisted) > 1:
        cause = f"the priorities {names} are not listed, and count 1"
    given = set(map(priority_key, _distinct(priorities)))
    spare = [name for name in factors if priority_key(name) not in given]
    return [note("priority_not_listed", place, cause, did_you_mean(unlisted[0], spare))]


def _distinct(priorities: Sequence[str | None]) -> list[str]:
    """Each priority once, as it is first spelt."""
    spellings: dict[str, str] = {}
    for name in filter(None, dict.fromkeys(priorities)):
        spellings.setdefault(priority_key(name), name)
    return list(spellings.values())


def _refuse_two_factors(document: Document, factors: Mapping[str, float]) -> None:
    spellings: dict[str, str] = {}
    for name, factor in factors.items():
        first = spellings.setdefault(priority_key(name), name)
        if factors[first] != factor:
            fixes = [
                Fix(
                    f"Go by {quoted(kept)}",
                    {"priorities": {each: factors[each] for each in factors if each != dropped}},
                )
                for kept, dropped in ((first, name), (name, first))
            ]
            cause = f"{quoted(first)} and {quoted(name)} are one priority, with two numbers"
            raise document.refusal("given_twice", _KEY, cause, "keep one", fixes)


def _none_given(place: Place, table: Table) -> Message:
    hinted = [header for header in table.unused if "priority" in ORDERS.hinted(header)]
    fixes = [table.settings.take(header, "priority") for header in hinted]
    return warning(
        "no_priority",
        place,
        "no order has a priority, so all count alike",
        phrase("give each order's `priority`, or name its column with `orders.columns.priority`"),
        [*fixes, Fix("Go without priorities", {"priorities": None})],
    )


def _unused_column(table: Table, priorities: Sequence[str | None]) -> list[Message]:
    """A warning on a file's column of priorities, unless they are all alike or only filter rows."""
    header, options, names = table.source.headers["priority"], table.options, _distinct(priorities)
    only_filters = exact_key(header) in map(exact_key, [*options.where, *options.where_not])
    if not names or only_filters or (len(names) == 1 and all(priorities)):
        return []
    fixes = _factor_fixes(names)
    if all(rank_in(name) is not None for name in names) and "tardiness_cost" not in table.cells:
        label = phrase("Take the numbers as `tardiness_cost`: the highest is the most urgent")
        fixes.append(table.settings.take(header, "tardiness_cost")._replace(label=label))
    cause = "it is not used, as nothing says what each priority counts"
    advice = table.settings.phrase("set `priorities`, or list it in `{table}.ignore`")
    place = table.source.place(None, "priority")
    return [warning("unused_column", place, cause, advice, [*fixes, table.settings.ignore(header)])]


def _factor_fixes(names: list[str]) -> list[Fix]:
    """Fixes that set `priorities`: by what the words mean, or for ranks in either direction."""
    if len(names) > _MOST_OFFERED:
        return []
    by_words = {name: factor for name in names if (factor := _factor_of_words(name))}
    if len(by_words) < len(names) and (ranked := _ranked(names)):
        return [_falling(each) for each in (ranked, ranked[::-1])]
    factors = dict.fromkeys(names, 1.0) | by_words
    return [_setting(dict(sorted(factors.items(), key=lambda pair: -pair[1])))]


def _factor_of_words(name: str) -> float | None:
    """What a priority like `High` or `2 - Urgent` should count. `Not urgent` is not guessed at."""
    text = "".join(word for word in words_in(name) if not word.isdecimal())
    lists = _FACTOR_BY_WORDS.items()
    return next((factor for level, factor in lists if text in word_list(level)), None)


def _ranked(names: list[str]) -> list[str]:
    """The priorities in ascending order, if they are ranks: numbers, `P1` and `P2`, or letters."""
    if len(names) < 2:
        return []
    if all(len(name) == 1 and name.isascii() and name.isalpha() for name in names):
        return sorted(names, key=str.lower)
    numbers = {name: re.search(r"(^-)?\d+(\.\d+)?", name) for name in names}
    ranks = {name: float(found[0]) for name, found in numbers.items() if found}
    return sorted(names, key=ranks.__getitem__) if len(ranks) == len(names) else []


def _falling(ranked: list[str]) -> Fix:
    """The fix whose factors fall in equal ratios, from the first rank's down to 1."""
    steps = len(ranked) - 1
    factors = {name: round(_MOST_URGENT ** (1 - at / steps), 1) for at, name in enumerate(ranked)}
    label = f"{quoted(ranked[0])} is the most urgent, and {quoted(ranked[-1])} the least"
    return _setting(factors)._replace(label=label)


def _setting(factors: Mapping[str, float]) -> Fix:
    numbers = {name: int(each) if each.is_integer() else each for name, each in factors.items()}
    label = some_of([f"{quoted(name)} ×{number}" for name, number in numbers.items()])
    return Fix(f"Count {label}", {"priorities": numbers})
