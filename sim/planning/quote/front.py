"""The Pareto front of a quote's options: those that no other beats on both date and price."""

import numpy as np

from sim.planning.quote.pricing import Option
from sim.planning.quote.tuning import TUNING

_SAME_DATE_DECIMALS = 5


def front_of(options: list[Option]) -> list[Option]:
    """The options by date, each cheaper than the one before by more than rounding."""

    def soonest_first(option: Option) -> tuple[float, ...]:
        date = round(option.date, _SAME_DATE_DECIMALS)
        return date, option.price, len(option.made_late), option.added_changeover_cost

    front: list[Option] = []
    for option in sorted(options, key=soonest_first):
        least = front[-1].price if front else np.inf
        is_first_free = option.is_free and not (front and front[-1].is_free)
        if is_first_free or option.price + 1e-6 * max(option.price, 1e-3) < least:
            front.append(option)
    return front


def until_free(front: list[Option]) -> list[Option]:
    """Cut a front off after the first option that costs nothing."""
    for at, option in enumerate(front):
        if option.is_free:
            return front[: at + 1]
    return front


def finalists_of(options: list[Option], asked: float | None) -> list[Option]:
    """Choose from the front: those nearest the date that was asked, or else a spread of all."""
    front = front_of(options)
    priced = until_free(front)
    if asked is not None:
        nearest = sorted(front[1:], key=lambda option: abs(option.date - asked))
        return front_of([front[0], *nearest[: TUNING.finalists], priced[-1]])
    free = [option for option in options if option.is_free and option.date > priced[-1].date]
    later = sorted(free, key=lambda option: option.date)[: TUNING.later_finalists]
    return thinned(priced, TUNING.finalists) + later


def thinned(front: list[Option], most: int) -> list[Option]:
    """Keep `most` options of a front, with its ends. Drop first those that add least area to it."""
    front = list(front)
    while len(front) > most:
        areas = [
            (front[at - 1].price - front[at].price) * (front[at + 1].date - front[at].date)
            for at in range(1, len(front) - 1)
        ]
        del front[1 + int(np.argmin(areas))]
    return front
