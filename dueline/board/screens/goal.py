"""What plans aim at: the goal, what each priority counts, and the costs."""

from dueline.board.labels import FIELDS, label_of
from dueline.board.screens.settings import Settings
from dueline.board.screens.widgets import box, card, text
from reports.words.formats import counted
from scenarios.keys.goal import changeover_rate, goal_defaults
from scenarios.keys.overrides import dotted
from scheduler.model.problem import Order

GOALS = {"on_time": "Orders on time", "cost": "The lowest cost"}
MOST_PRIORITIES = 40

_AIMS = {
    "on_time": "Few orders late and none for long, then few changeovers. It needs no costs.",
    "cost": "Being early, being late and changing over each cost what you say below.",
}
_LATENESS = {"quadratic": "With the square of the hours", "linear": "In step with the hours"}
_COST_HINTS = {
    "earliness_cost": "For each hour",
    "tardiness_cost": "For the first hour",
    "late_fine": "Paid once",
}


def draw_goal(settings: Settings) -> None:
    """Draw the goal with the priorities, and the costs. Without costs, those are folded away."""
    goal = settings.keys.penalty.goal
    with card(label_of("penalty.goal"), _AIMS[goal]):
        settings.choice("penalty.goal", GOALS, goal)
        _draw_priorities(settings)
    hint = "For orders that give no value of their own."
    if goal == "cost":
        with card("Costs", hint):
            _draw_costs(settings)
    else:
        with settings.fold("What the goal weighs", f"{hint} A blank brings back the goal's own."):
            _draw_costs(settings)


def _draw_priorities(settings: Settings) -> None:
    factors = settings.keys.priorities
    names = settings.tab.board.view.priorities or list(factors)
    text(label_of("priorities"), "h3")
    if not names:
        text(
            f"No order has one. Choose “{FIELDS['priority']}” above a column of the order list, or"
            " edit an order.",
            classes="hint",
        )
        return
    text("At 3, being late is three times as bad as usual. A blank counts 1.", classes="hint")
    with box("fields"):
        for name in names[:MOST_PRIORITIES]:
            key, label = dotted("priorities", name), f"{FIELDS['priority']} {name}"
            settings.number(key, factors.get(name), label=label).props("placeholder=1")
    if rest := names[MOST_PRIORITIES:]:
        text(f"Set {counted(len(rest), 'other')} in the scenario's file.", classes="hint")


def _draw_costs(settings: Settings) -> None:
    keys = settings.keys
    usual = Order._field_defaults | goal_defaults(keys)
    with box("fields"):
        for field, hint in _COST_HINTS.items():
            given = getattr(keys.defaults, field)
            settings.number(
                f"defaults.{field}", usual[field] if given is None else given, hint=hint
            )
        settings.number("line.changeover_rate", changeover_rate(keys), hint="Setups too")
        settings.choice("penalty.tardiness", _LATENESS, keys.penalty.tardiness).classes("wide")
