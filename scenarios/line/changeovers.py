"""A scenario's changeovers, in hours or money: a table's, overlaid by those that it spells out."""

from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import NamedTuple

from scenarios.keys import schema
from scenarios.keys.document import Document
from scenarios.readers.changeover_table import Pairs, changeover_costs, changeover_times
from scenarios.readers.order_list import OrderList
from scenarios.tables.formats.detect import TableFile, open_table_file
from scenarios.tables.layouts import is_sheet_for
from scenarios.tables.remarks import Remarks
from scenarios.values.text import rough_hours
from scheduler.errors import InputError
from scheduler.messages import Fix, phrase
from scheduler.model.problem import Changeovers, Orders

_LIKE_MINUTES = 10
"""A typical changeover of this many hours, and longer than a typical order, is unlikely."""


class ReadChangeovers(NamedTuple):
    """Changeover times or costs, with the remarks on them and the files that they came from."""

    amounts: Changeovers
    remarks: Remarks
    paths: list[Path]


def read_changeovers(
    document: Document,
    keys: schema.ChangeoversKeys | schema.ChangeoverCostsKeys,
    listed: OrderList,
    orders: Orders,
) -> ReadChangeovers:
    """Read the changeovers that `keys` give: from their file, the orders' workbook, or neither."""
    kind = "changeovers" if isinstance(keys, schema.ChangeoversKeys) else "changeover_costs"
    families, own = set(filter(None, orders.families)), listed.file

    def read(file: TableFile) -> Pairs:
        if isinstance(keys, schema.ChangeoversKeys):
            return changeover_times(file, keys, families)
        return changeover_costs(file, keys, families)

    paths, pairs = [document.beside(keys.file)] if keys.file else [], Pairs(Remarks(document.file))
    sheets = [sheet.name for sheet in own.sheets if not sheet.hidden] if own else []
    without_sheet = Fix("Plan without that sheet", {f"line.{kind}.sheet": "none"}, drops_input=True)
    if paths:
        pairs = read(open_table_file(paths[0], keys.encoding, f"line.{kind}"))
    elif keys.sheet and keys.sheet != "none":
        if not (own and own.is_workbook):
            raise document.refusal(
                "no_such_sheet",
                ("line", kind, "sheet"),
                "the orders are not in a workbook",
                phrase("give `line.{kind}.file` too", kind=kind),
                [without_sheet],
            )
        pairs = read(own)
    elif own and not keys.sheet and any(is_sheet_for(kind, name) for name in sheets):
        try:
            pairs = read(own)
        except InputError as error:
            remedy = f"To plan without that sheet, set line.{kind}.sheet to none."
            faults = (
                replace(each, candidates=(*each.candidates, without_sheet)) for each in error.errors
            )
            raise InputError(*faults, remedy=remedy) from None

    times = [hours for row in pairs.matrix.values() for hours in row.values() if hours]
    typical = median(times or [0])
    if not pairs.has_unit and typical >= max(_LIKE_MINUTES, median(orders.processing)):
        pairs.remarks.warn(
            "unit_in_doubt",
            f"the changeovers name no unit and are read in hours, which makes a typical one"
            f" {rough_hours(typical)}",
            phrase("set `line.changeovers.unit`"),
            [
                Fix(f"Read them in {unit}", {"line.changeovers.unit": unit})
                for unit in ("minutes", "hours")
            ],
        )
    matrix = {
        source: pairs.matrix.get(source, {}) | keys.matrix.get(source, {})
        for source in pairs.matrix | keys.matrix
    }
    amounts = Changeovers(keys.default, pairs.initial | keys.initial, matrix)
    return ReadChangeovers(amounts, pairs.remarks, paths)
