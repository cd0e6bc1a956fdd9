"""Which idle time a plan may have, given the kind of costs that its scenario has."""

from scenarios.keys.document import Document
from scenarios.keys.schema import ScenarioFile
from scheduler.messages import Fix, phrase
from scheduler.model.problem import Problem


def idle_in_effect(document: Document, keys: ScenarioFile, problem: Problem) -> str:
    """What `plan.idle` comes to. `cheapest` is refused where a cost can jump with a delay."""
    idle = keys.plan.idle
    if not problem.has_jumps:
        return "cheapest" if idle == "auto" and not keys.calendar else idle
    if idle != "cheapest":
        return "harmless" if idle == "auto" else idle

    reasons, plain = [], dict[str, object]()
    if problem.orders.late_fine.any():
        reasons.append("fines")
        plain["every_order.late_fine"] = 0
    if problem.elapsed:
        reasons.append("the wall clock")
        plain["penalty.clock"] = "working"
    both = " and ".join(reasons)
    raise document.refusal(
        "keys_disagree",
        ("plan", "idle"),
        f"the cheapest idle time cannot be found with {both}, as a delay can make a cost jump",
        phrase("set `plan.idle` to harmless, so that idle time makes no order late"),
        [
            Fix("Let idle time make no order late", {"plan.idle": "harmless"}),
            Fix(f"Plan without {both}", plain),
        ],
    )
