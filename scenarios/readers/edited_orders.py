"""The order list as its edits leave it."""

from scenarios.calendar.clock import Clock
from scenarios.keys import schema
from scenarios.limits import MOST_ORDERS
from scenarios.readers.edits import Edits
from scenarios.readers.order_list import OrderList
from scenarios.readers.orders import OrderReader, ReadOrders
from scheduler.messages import Fix, of_level


def edited_orders(
    listed: OrderList, keys: schema.ScenarioFile, clock: Clock, edits: Edits
) -> ReadOrders:
    """Read the order list with its edits applied, and with the added orders at the end."""
    read = OrderReader(listed, keys, clock).read(edits)
    if added := edits.added(read.orders.ids):
        more = OrderReader(added, keys, clock).read(edits)
        edits.remarks.messages += of_level("warning", added.table.remarks.messages)
        blanks = [""] * len(more.orders.ids)
        read = read._replace(
            orders=read.orders.followed_by(more.orders),
            carried={header: texts + blanks for header, texts in read.carried.items()},
            progress=read.progress + more.progress,
            has_costs=read.has_costs or more.has_costs,
        )
        if len(read.orders.ids) > MOST_ORDERS:
            cause = f"with these, the list is over the limit of {MOST_ORDERS:,} orders"
            without = Fix("Go without the added orders", {"edits.add": None}, drops_input=True)
            raise clock.document.refusal("over_limit", ("edits", "add"), cause, "", [without])
    if not read.orders.ids:
        put_back = Fix("Put the removed orders back", {"edits.remove": None})
        raise clock.document.refusal(
            "no_orders", ("edits", "remove"), "no order is left", "", [put_back]
        )
    return read
