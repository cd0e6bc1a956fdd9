"""What a change did to the plan, in a few sentences."""

from collections.abc import Callable, Iterator

from dueline.board.plan_view import PlanView
from reports.words.formats import listed, rough, tenths
from reports.words.labels import MOST_NAMED


def effect_of(before: PlanView, after: PlanView) -> str:
    """Say what a change did to the costs or the service, and to which orders."""
    figures = _costs(before, after) if after.shows_costs else _service(before, after)
    return ". ".join(["; ".join(figures), *_orders(before, after)]) + "."


def _costs(before: PlanView, after: PlanView) -> Iterator[str]:
    def change(what: str, old: float, new: float) -> str:
        if abs(new - old) <= 1e-6 * max(old, 1):
            return f"{what} cost stays at {rough(new)}"
        verb = "rises" if new > old else "falls"
        return f"{what} cost {verb} by {rough(abs(new - old))} to {rough(new)}"

    yield change("Planned", before.planned, after.planned)
    if after.is_random or rough(after.planned) != rough(after.simulated):
        yield change("simulated", before.simulated, after.simulated)


def _service(before: PlanView, after: PlanView) -> Iterator[str]:
    def change(old: float, new: float, show: Callable[[float], str] = tenths) -> str:
        if show(old) == show(new):
            return f"stay at {show(new)}"
        return f"{'rise' if new > old else 'fall'} from {show(old)} to {show(new)}"

    old, new = before.service, after.service
    late = change(old.late, new.late), change(before.mean_late, after.mean_late)
    days = (
        change(old.late_hours / 24, new.late_hours / 24),
        change(before.mean_late_hours / 24, after.mean_late_hours / 24),
    )
    for what, (planned, simulated) in (("Orders late", late), ("days late", days)):
        yield f"{what} {planned}" + ("" if simulated == planned else f" (simulated, {simulated})")
    if old.changeover_hours or new.changeover_hours:
        yield f"changeover hours {change(old.changeover_hours, new.changeover_hours, rough)}"
    if rough(before.overtime_hours) != rough(after.overtime_hours):
        yield f"overtime hours {change(before.overtime_hours, after.overtime_hours, rough)}"


def _orders(before: PlanView, after: PlanView) -> Iterator[str]:
    def some(names: list[str]) -> str:
        return listed(names[:MOST_NAMED], len(names))

    def only_in(names: list[str], others: list[str]) -> list[str]:
        known = set(others)
        return [name for name in names if name not in known]

    late, mended = "likely late" if after.is_random else "late", set(before.late)
    if worse := only_in(after.late, before.late):
        yield f"Now {late}: {some(worse)}"
    elif after.shows_costs:
        yield "No order becomes late"
    news = {
        f"No longer {late}": [
            row["id"] for row in after.rows if row["id"] in mended and not row["late"]
        ],
        "Now left out": only_in(after.left_out, before.left_out),
        "Promise now broken": only_in(after.broken_promises, before.broken_promises),
    }
    yield from (f"{what}: {some(names)}" for what, names in news.items() if names)
