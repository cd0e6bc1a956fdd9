"""Studies that put scores side by side: `compare`, `sweep`, and a run of several scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from reports.data.summary import SUMMARY_VERSION
from reports.figures.studies import ORDERS_LATE, PENALTY, draw_scores, draw_sweep
from reports.record import RunRecord
from reports.studies.record import Chart, StudyRecord, frame_rows
from reports.studies.score_sentences import (
    MOST_NAMED,
    best_scenario,
    effect_on_penalty,
    effect_on_service,
    ranking,
)
from reports.studies.score_tables import (
    estimate_columns,
    limit_and_service_columns,
    penalty_columns,
    score_display,
)
from reports.words.formats import counted, listed, rough
from reports.words.service import broken_promises_sentence
from reports.words.tables import Column, estimates
from reports.words.warnings import run_warnings, too_few_runs
from scheduler.errors import InputError
from scheduler.messages import Message
from scheduler.model.settings import PlanSettings
from sim.studies.cases import Score, against_best, score_of, standing


class Subject(NamedTuple):
    """The scenario that a study is about."""

    name: str
    settings: Mapping[str, Any]
    messages: Sequence[Message]
    inputs: tuple[Path, ...]
    shows_costs: bool
    """False if any of its plans has the goal `on_time`."""


class Outcome(NamedTuple):
    """One of several scenarios: its record and the relative link to its page, or its error."""

    file: str
    record: RunRecord | None = None
    link: str | None = None
    error: InputError | None = None


def comparison(subject: Subject, scored: Sequence[tuple[PlanSettings, Score]]) -> StudyRecord:
    """Rank the plans that `compare` made, and say which are tied with the best."""
    plans, scores = zip(*sorted(scored, key=lambda pair: standing(pair[1])), strict=True)
    differences, verdicts = zip(*against_best(scores), strict=True)
    rules = [plan.rule if plan.method in ("paper", "timing") else None for plan in plans]
    frame = pd.DataFrame(
        {
            "method": [plan.method for plan in plans],
            "rule": rules,
            "policy": [s.policy for s in scores],
        }
        | penalty_columns(scores)
        | estimate_columns(differences, "difference", "difference_")
        | {"verdict": verdicts}
        | limit_and_service_columns(scores)
    )
    names = [
        " ".join(filter(None, (plan.method, rule))) for plan, rule in zip(plans, rules, strict=True)
    ]
    table = [Column("Plan", names), Column("Policy", list(frame["policy"]))]
    table += score_display(scores, subject.shows_costs)
    if frame["policy"].nunique() > 1:
        names = [f"{name} ({score.policy})" for name, score in zip(names, scores, strict=True)]
    if subject.shows_costs:
        table.append(estimates("Above best", differences))
    table.append(Column("Verdict", verdicts))
    return StudyRecord(
        kind="compare",
        title=subject.name,
        subtitle=f"Comparison · {counted(len(scores[0].penalties), 'shared replication')}",
        findings=list(ranking(names, scores, subject.shows_costs)),
        tables={"Plans, best first": table},
        charts=[_scores_chart(frame, names, subject.shows_costs)],
        frames={"compare": frame},
        messages=_messages(subject, scores),
        fields=_fields(subject, rows=frame_rows(frame)),
        inputs=subject.inputs,
    )


def sweep(
    subject: Subject, points: Sequence[Mapping[str, Any]], scores: Sequence[Score]
) -> StudyRecord:
    """`points` gives the varied keys' values for each score."""
    keys = list(points[0])
    values = {key: pd.Series([point[key] for point in points], dtype=object) for key in keys}
    frame = pd.DataFrame(values | penalty_columns(scores) | limit_and_service_columns(scores))
    shows_costs = subject.shows_costs
    effect = effect_on_penalty if shows_costs else effect_on_service
    measure = PENALTY if shows_costs else ORDERS_LATE

    by_second = frame.groupby(frame[keys[1]].astype(str), sort=False) if keys[1:] else [("", frame)]
    findings = [
        (f"With {keys[1]} = {value}, the" if value else "The") + effect(rows, keys[0], scores)
        for value, rows in islice(by_second, MOST_NAMED)
    ]
    labels = [Column(key.rsplit(".", 1)[-1], list(map(str, values[key]))) for key in keys]
    return StudyRecord(
        kind="sweep",
        title=subject.name,
        subtitle=f"Sweep of {listed(keys)} · {counted(len(points), 'point')}",
        findings=findings,
        tables={"Every point": [*labels, *score_display(scores, shows_costs)]},
        charts=[
            Chart(
                measure.title,
                partial(draw_sweep, table=frame, keys=keys, measure=measure),
            )
        ],
        frames={"sweep": frame},
        messages=_messages(subject, scores),
        fields=_fields(subject, keys=keys, rows=frame_rows(frame)),
        inputs=subject.inputs,
    )


def scenarios(outcomes: Sequence[Outcome]) -> StudyRecord:
    """At least one of the outcomes must have a record."""
    done = [outcome for outcome in outcomes if outcome.record]
    records = [outcome.record for outcome in done if outcome.record]
    names = [record.name for record in records]
    if len(set(names)) < len(names):
        names = [outcome.file for outcome in done]
    frame = pd.DataFrame(
        {"file": [outcome.file for outcome in done], "name": [record.name for record in records]}
        | {"method": [record.plan.method for record in records]}
        | penalty_columns(scores := [score_of(record.simulated) for record in records])
        | limit_and_service_columns(scores)
    )
    shows_costs = all(record.shows_costs for record in records)
    failed = [
        {"file": outcome.file, "error": str(outcome.error)} for outcome in outcomes if outcome.error
    ]
    findings = [best_scenario(names, scores, shows_costs)]
    findings += [
        f"{name} breaks hard limits by {rough(score.overrun)} h."
        for name, score in zip(names, scores, strict=True)
        if score.overrun
    ]
    findings += [
        f"{name}: {sentence}"
        for name, record in zip(names, records, strict=True)
        if (sentence := broken_promises_sentence(record))
    ]
    findings += [f"Not run: {outcome.error.faults[0]}" for outcome in outcomes if outcome.error]
    named = Column("Scenario", names, links=[outcome.link for outcome in done])
    return StudyRecord(
        kind="scenarios",
        title="Scenarios side by side",
        subtitle=f"{len(done):,} of {counted(len(outcomes), 'scenario')} ran",
        findings=findings,
        tables={
            "Scenarios": [
                named,
                Column("Method", list(frame["method"])),
                *score_display(scores, shows_costs),
            ]
        },
        charts=[_scores_chart(frame, names, shows_costs)],
        frames={"scenarios": frame},
        fields={"version": SUMMARY_VERSION, "rows": frame_rows(frame), "failed": failed},
        messages=[
            *(
                replace(message, scenario=name)
                for name, record in zip(names, records, strict=True)
                for message in run_warnings(record)
            ),
            *(message for outcome in outcomes if outcome.error for message in outcome.error.errors),
        ],
        inputs=(
            *(Path(outcome.file) for outcome in outcomes),
            *(path for record in records for path in record.inputs),
        ),
    )


def _scores_chart(frame: pd.DataFrame, names: list[str], shows_costs: bool) -> Chart:
    measure = PENALTY if shows_costs else ORDERS_LATE
    draw = partial(draw_scores, table=frame, names=names, measure=measure)
    return Chart(measure.title, draw, len(names))


def _fields(subject: Subject, **own: Any) -> dict[str, Any]:
    settings = dict(subject.settings)
    return {"version": SUMMARY_VERSION, "name": subject.name, **own, "settings": settings}


def _messages(subject: Subject, scores: Sequence[Score]) -> list[Message]:
    """The scenario's own, and one warning for all the scores that rest on too few runs."""
    unsure = [score for score in scores if score.too_few_runs]
    if not unsure:
        return list(subject.messages)
    fewest = min(unsure, key=lambda score: len(score.penalties))
    counts = [score.enough_runs or 0 for score in unsure]
    enough = max(counts) if all(counts) else None
    count, shows_costs = len(fewest.penalties), subject.shows_costs
    return [*subject.messages, *too_few_runs(count, fewest.too_few_runs, enough, shows_costs)]
