"""The numbers that steer a quote."""

from typing import NamedTuple


class QuoteTuning(NamedTuple):
    """How much work a quote takes, and how much it shows."""

    most_options: int = 6
    """The most dates that are offered."""
    finalists: int = 12
    """The most candidates from the screened front that are run in full, besides a few extras."""
    later_finalists: int = 3
    """Extra finalists past the first date that screening found free, in case it is not."""
    screening_runs: int = 128
    """The replications on which every candidate runs."""
    most_steps: int = 20_000_000
    """The cap on replications × orders on which a finalist is priced."""
    most_place_orders: int = 8_000
    """The cap on places × orders, which leaves large plans fewer places to try."""
    fewest_places: int = 8
    """However large the plan, about this many places are tried."""
    search_share: float = 0.06
    """The share of a plan's default effort for resequencing the others around one date."""
    least_search_size: int = 12
    """A plan of fewer orders gets the search effort of this many."""


TUNING = QuoteTuning()
