"""Settings that the results themselves suggest. They are no doubts, so they follow the answer."""

from collections.abc import Iterator

from reports.record import RunRecord
from scheduler.messages import NOWHERE, Fix, Message, Words, phrase
from sim.actuals import Actuals

FAR_ABOVE_PLAN = 0.25
"""Disturbances that add more than this share of the planned penalty call for a robust plan."""


def suggestions(record: RunRecord) -> list[Message]:
    """Each has the one fix that takes it up."""
    found = [*_goal(record), *_robust_plan(record)]
    if record.actuals:
        found += _matching_the_floor(record, record.actuals)
    return found


def _goal(record: RunRecord) -> Iterator[Message]:
    cannot_run = record.plan.method == "schedule" and record.violations
    if cannot_run or not (record.shows_costs and record.has_no_costs):
        return
    overrides = {"penalty.goal": "on_time"}
    if record.settings.get("plan", {}).get("idle") == "cheapest":  # which fines rule out
        overrides["plan.idle"] = "auto"
    yield _suggestion(
        "no_costs",
        "No costs were given",
        phrase("to plan for orders on time, set `penalty.goal` to on_time."),
        Fix("Plan for orders on time", overrides),
    )


def _robust_plan(record: RunRecord) -> Iterator[Message]:
    simulation, planned = record.simulation, record.schedule.penalty
    if simulation is None or record.plan.method in ("schedule", "robust"):
        return
    disturbance = simulation.gap.variation.sum() + simulation.gap.stoppages.sum()
    excess = min(disturbance, simulation.penalty.mean - planned)
    if excess > max(FAR_ABOVE_PLAN * planned, 1e-6):
        harm = "add much to the cost" if record.shows_costs else "set this plan back"
        yield _suggestion(
            "fragile_plan",
            f"Disturbances {harm}",
            phrase("to plan for them, set `plan.method` to robust."),
            Fix("Plan for the disturbances", {"plan.method": "robust"}),
        )


def _matching_the_floor(record: RunRecord, actuals: Actuals) -> Iterator[Message]:
    bias, settings = actuals.bias, record.settings
    if bias:
        factor = round(bias * settings.get("line", {}).get("processing_factor", 1), 2)
        how = "longer" if bias > 1 else "less time"
        yield _suggestion(
            "times_biased",
            f"Orders steadily take {abs(bias - 1):.0%} {how} than planned",
            phrase("to match them, set `line.processing_factor`: {factor:.2f}", factor=factor),
            Fix("Plan with the times that they take", {"line.processing_factor": factor}),
        )
    if actuals.cv is not None and (bias or not record.knows_now):
        observed = {"distribution": "lognormal", "cv": round(actuals.cv, 3)}
        if settings.get("simulation", {}).get("processing") != observed:
            template = (
                "to match it, set `simulation.processing`: {{distribution: lognormal, cv: {cv:g}}}"
            )
            yield _suggestion(
                "spread_observed",
                f"The observed spread of times is {actuals.cv:.0%}",
                phrase(template, cv=observed["cv"]),
                Fix("Simulate with that spread", {"simulation.processing": observed}),
            )


def _suggestion(code: str, cause: str, advice: Words, fix: Fix) -> Message:
    return Message(code, NOWHERE, cause, advice, level="note", fixes=(fix,))
