"""Planning for orders on time: the search with fines and overtime, the goal, and promises."""

import tempfile
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

import dueline
from benchmarks.harness import DATA, best_known, heading, row, timed
from dueline.api.values import record_of

SECONDS = 10
SEEDS = 5
WEEKS = 5
MONDAY = date(2026, 3, 2)
LINE = {
    "calendar": {"start": str(MONDAY), "shifts": {"mon-fri": "06:00-22:00"}},
    "line": {"changeovers": {"default": 0.75}},
}
DISTURBED = {"engine": "fast", "processing": {"cv": 0.2}, "breakdowns": {"mtbf": 30, "mttr": 1}}
FRESH_DRAWS = {"simulation.seed": 99, "simulation.replications": 20_000}
AT_RISK = 0.5


def busy_orders(seed: int, size: int = 50, days: int = 10) -> list[dict[str, Any]]:
    """Orders with no costs, in six families, whose work about fills their days."""
    rng = np.random.default_rng([size, seed])
    working_days = [MONDAY + timedelta(days=day + 2 * (day // 5)) for day in range(days)]
    hours = rng.uniform(1, 5, size)
    hours *= 16 * days * rng.uniform(0.9, 1.0) / hours.sum()
    return [
        {
            "id": f"J{at}",
            "processing": round(float(hours[at]), 2),
            "due": str(rng.choice(np.array(working_days))),
            "family": f"F{rng.integers(6)}",
        }
        for at in range(size)
    ]


def halls() -> None:
    """Compare plans of the stored lines, from several seeds, with a plain annealer's best."""
    heading("Set", "Best", "Median", "Worst", "Median gap")
    for name, known in best_known("halls").items():
        scenario = dueline.load_scenario(DATA / "halls" / f"{name}.yaml")
        plans = [
            dueline.plan(scenario.with_overrides({"plan.time_limit": SECONDS, "plan.seed": seed}))
            for seed in range(SEEDS)
        ]
        excess = np.array([plan.penalty for plan in plans]) / float(known["best_known"]) - 1
        gaps = [plan.penalty / plan.lower_bound - 1 for plan in plans if plan.lower_bound]
        spread = (f"{each:+z.2%}" for each in np.quantile(excess, [0, 0.5, 1]))
        row(name, *spread, f"{np.median(gaps):.1%}" if gaps else "none")


def goals() -> None:
    """Plan busy weeks that have no costs under each goal, and add up the outcomes."""
    heading(
        "Line", "Goal", "Orders late", "Days late", "Longest", "Changeovers", "Idle before risk"
    )
    for title, simulation in (("steady", {"engine": "fast"}), ("disturbed", DISTURBED)):
        for goal in ("cost", "on_time"):
            figures = []
            for seed in range(WEEKS):
                keys = LINE | {"simulation": simulation, "penalty": {"goal": goal}}
                result = dueline.simulate(
                    dueline.plan(dueline.build_scenario(busy_orders(seed), **keys))
                )
                service, simulated = result.summary["plan"]["service"], result.summary["simulation"]
                figures.append(
                    (
                        simulated["late"]["mean"],
                        simulated["late_hours"]["mean"] / 24,
                        service["changeover_hours"],
                        _idle_before_risk(result),
                        service["longest_late_hours"] / 24,
                    )
                )
            late, days, changeovers, idle, _ = np.sum(figures, axis=0)
            longest = f"{max(each[-1] for each in figures):.1f} days"
            row(
                title,
                goal,
                f"{late:.1f}",
                f"{days:.0f}",
                longest,
                f"{changeovers:.0f} h",
                f"{idle:z.1f} h",
            )


def _idle_before_risk(result: dueline.Result) -> float:
    """The planned idle hours before the last order that is likelier late than on time."""
    record = record_of(result)
    schedule, at_risk = record.schedule, np.flatnonzero(record.chance_on_time < AT_RISK)
    idle = schedule.start - schedule.section_free[:-1] - schedule.changeovers
    return float(idle[: at_risk.max(initial=-1) + 1].sum())


def promises() -> None:
    """Accept a middling date of a quote at 90%, then replan with more orders, on fresh draws."""
    heading("Method", "Accepted", "After a rush order", "After another", "Seconds for a plan")
    for method in ("optimize", "robust"):
        chances, seconds = [], []
        for seed in range(WEEKS):
            keys = LINE | {"simulation": DISTURBED, "plan": {"method": method}}
            scenario = dueline.build_scenario(busy_orders(seed, 25, 7)[:20], **keys)
            options = dueline.quote(scenario, {"processing": 6, "family": "F0"}).summary["options"]
            added, state = [options[len(options) // 2]["order"]], {}
            with tempfile.TemporaryDirectory() as folder:
                for step in range(3):
                    now = scenario.with_overrides({"edits.add": added} | FRESH_DRAWS | state)
                    plan, took = timed(dueline.plan, now)
                    orders = dueline.simulate(plan).orders.set_index("id")
                    chances.append(orders.on_time_probability["quote"])
                    seconds.append(took)
                    dueline.report(plan, Path(folder, str(step)))
                    state = {"state.previous": str(Path(folder, str(step)))}
                    rush = {"processing": 4, "due": str(MONDAY), "tardiness_cost": 50}
                    added = [*added, {"id": f"rush{step}", "family": "F1", **rush}]
        by_step = np.reshape(chances, (WEEKS, 3)).T
        spans = [f"{each.min():.1%} to {each.max():.1%}" for each in by_step]
        row(f"`{method}`", *spans, f"{np.median(seconds):.1f}")


if __name__ == "__main__":
    halls()
    goals()
    promises()
