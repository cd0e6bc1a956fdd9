"""What a study's scores show, in sentences."""

from collections.abc import Iterator, Sequence

import pandas as pd

from reports.words.formats import MISSING, interval, listed, percent, rough
from reports.words.service import service_of
from sim.studies.cases import Score, against_best, paired_difference

MOST_NAMED = 4


def ranking(names: Sequence[str], scores: Sequence[Score], shows_costs: bool) -> Iterator[str]:
    """Say which plan is best, and how the others stand to it. The best score comes first."""
    differences, verdicts = zip(*against_best(scores), strict=True)
    best = scores[0]

    def judged(verdict: str) -> str:
        chosen = [name for name, each in zip(names, verdicts, strict=True) if each == verdict]
        return listed(chosen[:MOST_NAMED], len(chosen))

    if not shows_costs:
        yield f"The best plan, {names[0]}, has {service_of(best)}."
    else:
        measure = "mean" if best.is_random else "simulated"
        yield f"The lowest {measure} penalty is {rough(best.penalty.mean)}, with {names[0]}."
    if "overruns" in verdicts:
        yield f"That is without {judged('overruns')}, whose plans go further past hard limits."
    if "breaks promises" in verdicts:
        yield f"That is without {judged('breaks promises')}, whose plans break more promises."
    if "tie" in verdicts:
        how = "cannot be told apart from" if best.is_random else "ties with"
        yield f"It {how} {judged('tie')}."
    if "worse" not in verdicts:
        return
    at = verdicts.index("worse")
    if not shows_costs:
        yield f"The best of the rest, {names[at]}, has {service_of(scores[at])}."
        yield "The ranking weighs orders late, days late, changeovers and earliness together."
    else:
        text = interval(differences[at])
        sure = "" if text == MISSING else f" ({text}, with 95% confidence)"
        yield f"The best of the rest, {names[at]}, costs {rough(differences[at].mean)} more{sure}."


def effect_on_service(rows: pd.DataFrame, key: str, scores: Sequence[Score]) -> str:
    """The end of a sentence on which value of a key has the fewest orders late."""
    ranked = sorted(rows.index, key=lambda row: _not_on_time(scores[row]))
    best, worst = scores[ranked[0]], scores[ranked[-1]]
    if service_of(best) == service_of(worst):
        return f" plan has {service_of(best)}, at every value of {key}."
    return (
        f" plan at {key} = {rows[key][ranked[0]]} has the fewest late: {service_of(best)}."
        f"{_past_limits(best)} At {rows[key][ranked[-1]]} it has {service_of(worst)}."
    )


def _not_on_time(score: Score) -> tuple[float, float, float]:
    """The key that sorts scores whose penalties may not be comparable, best first."""
    return score.late.mean + score.rejected, score.late_hours, score.changeover_hours


def _past_limits(score: Score) -> str:
    return f" But that plan is {rough(score.overrun)} h past hard limits." if score.overrun else ""


def effect_on_penalty(rows: pd.DataFrame, key: str, scores: Sequence[Score]) -> str:
    """The end of a sentence on what the best value of a key is worth."""
    means = rows["simulated_penalty"]
    if rough(means.max()) == rough(means.min()):
        return f" simulated penalty is {rough(means.min())} at every value of {key}."
    saved = means.max() - means.min()
    best, worst = rows[key][means.idxmin()], rows[key][means.idxmax()]
    low, high = scores[means.idxmin()], scores[means.idxmax()]
    by_chance = len(low.penalties) == len(high.penalties) and paired_difference(high, low)[1]
    return (
        f" simulated penalty is lowest at {key} = {best}: {rough(means.min())}, which is"
        f" {rough(saved)} ({percent(saved / means.max())}) less than at {worst}."
        + (" That is within chance." if by_chance else "")
        + _past_limits(low)
    )


def best_scenario(names: Sequence[str], scores: Sequence[Score], shows_costs: bool) -> str:
    """Say which of several scenarios does best."""
    if not shows_costs:
        at = min(range(len(scores)), key=lambda at: _not_on_time(scores[at]))
        lead = (
            "No scenario has fewer orders late or left out than {}, with"
            if len(names) > 1
            else "{} has"
        )
        return f"{lead.format(names[at])} {service_of(scores[at])}."
    means = [score.penalty.mean for score in scores]
    lowest = rough(min(means))
    best = [name for name, mean in zip(names, means, strict=True) if rough(mean) == lowest]
    verb = "has" if len(best) == 1 else "share"
    claim = f"{verb} the lowest simulated penalty," if len(names) > 1 else "costs, simulated,"
    return f"{listed(best[:MOST_NAMED], len(best))} {claim} {lowest}."
