"""The defaults that the goal `on_time` gives someone who has no costs."""

from typing import NamedTuple

from scenarios.keys.schema import ScenarioFile


class OnTimeCosts(NamedTuple):
    """Costs under which a plan has few orders late, and none for long."""

    late_fine: float = 100.0
    hours_for_another_fine: float = 168.0
    """An order that is this late costs the usual fine again, so that none is put off for ever."""
    earliness_cost: float = 1 / 24
    changeover_rate: float = 2.0


TUNING = OnTimeCosts()


def goal_defaults(keys: ScenarioFile) -> dict[str, float]:
    """The costs that the goal gives to orders with none of their own, or from `defaults`."""
    if keys.penalty.goal != "on_time":
        return {}
    power = 2 if keys.penalty.tardiness == "quadratic" else 1
    usual_fine = keys.every_order.late_fine or keys.defaults.late_fine or TUNING.late_fine
    return {
        "earliness_cost": TUNING.earliness_cost,
        "tardiness_cost": usual_fine / TUNING.hours_for_another_fine**power,
        "late_fine": TUNING.late_fine,
    }


def changeover_rate(keys: ScenarioFile) -> float:
    """The money for each hour of changeover: as it is set, or else by the goal."""
    if keys.line.changeover_rate is not None:
        return keys.line.changeover_rate
    return TUNING.changeover_rate if keys.penalty.goal == "on_time" else 0.0


def with_goal(keys: ScenarioFile, is_disturbed: bool) -> ScenarioFile:
    """The keys with the changeover rate and the method that are in effect."""
    line, plan = keys.line.model_copy(update={"changeover_rate": changeover_rate(keys)}), keys.plan
    if keys.penalty.goal == "on_time" and is_disturbed and "method" not in plan.model_fields_set:
        plan = plan.model_copy(update={"method": "robust"})
    return keys.model_copy(update={"line": line, "plan": plan})


def counts_elapsed_hours(keys: ScenarioFile) -> bool:
    """Whether hours early and late count on the wall clock. With no calendar there is one clock."""
    if keys.calendar is None:
        return False
    if keys.penalty.clock == "auto":
        return bool(keys.calendar.overtime) or keys.penalty.goal == "on_time"
    return keys.penalty.clock == "elapsed"
