"""A scenario's changeovers: those of a table, overlaid by those that it spells out."""

from pathlib import Path
from statistics import median

from scenarios.keys import schema
from scenarios.keys.document import Document
from scenarios.readers.changeovers import Pairs, changeover_times
from scenarios.readers.order_list import OrderList
from scenarios.tables.formats.detect import open_table_file
from scenarios.tables.layouts import is_sheet_for
from scenarios.tables.table import Remarks
from scheduler.errors import InputError
from scheduler.problem import Changeovers, Orders

_LIKE_MINUTES = 10
"""A typical changeover of this many hours, and longer than a typical order, is unlikely."""


def read_changeovers(
    document: Document, keys: schema.Changeovers, listed: OrderList, orders: Orders
) -> tuple[Changeovers, Remarks, list[Path]]:
    """Also what is to be said of them, and the files that they came from."""
    families, file = set(filter(None, orders.families)), listed.file
    paths = [document.beside(keys.file)] if keys.file else []
    pairs = Pairs(Remarks(""))
    if paths:
        pairs = changeover_times(
            open_table_file(paths[0], keys.encoding, "line.changeovers"), keys, families
        )
    elif keys.sheet and keys.sheet != "none":
        if not (file and file.is_workbook):
            raise document.fault(
                ("line", "changeovers", "sheet"),
                "the orders are not in a workbook, so give file too",
            )
        pairs = changeover_times(file, keys, families)
    elif (
        file
        and not keys.sheet
        and any(
            not sheet.hidden and is_sheet_for("changeovers", sheet.name) for sheet in file.sheets
        )
    ):
        try:
            pairs = changeover_times(file, keys, families)
        except InputError as error:
            remedy = "To plan without that sheet, set line.changeovers.sheet to none."
            raise InputError(*error.faults, remedy=remedy) from None

    times = [hours for row in pairs.matrix.values() for hours in row.values() if hours]
    if (
        not pairs.has_unit
        and times
        and median(times) >= max(_LIKE_MINUTES, median(orders.processing))
    ):
        pairs.remarks.warn(
            f"the changeovers name no unit and are read in hours, which makes a typical one"
            f" {median(times):g} h; set line.changeovers.unit"
        )
    matrix = {
        source: pairs.matrix.get(source, {}) | keys.matrix.get(source, {})
        for source in pairs.matrix | keys.matrix
    }
    return Changeovers(keys.default, pairs.initial | keys.initial, matrix), pairs.remarks, paths
