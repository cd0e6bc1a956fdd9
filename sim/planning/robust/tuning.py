"""The numbers that steer the `robust` method."""

from typing import NamedTuple


class RobustTuning(NamedTuple):
    """A named tuple, so that kernels can read it. Effort counts orders run in one replication."""

    # The budget
    effort_at_50: float = 270e6
    """The default effort for each thread at 50 orders. With fewer, it falls in proportion."""
    effort_exponent: float = 0.5
    """With more orders, it grows as this power of their number."""
    least_effort: float = 5e6
    most_effort: float = 1.4e9
    threads: int = 2
    """Without a time limit, the work is laid out for this many threads, whatever the workers."""
    optimize_share: float = 0.1
    """The share of a time limit that goes to the starting plan."""
    overtime_share: float = 0.35
    """With overtime on offer, it is chosen again after this share of the training."""
    rivals_share: float = 0.3
    """The share for training the plan without each period that it has then bought."""
    rival_effort_per_order: int = 30_000
    """The search that such a plan sets out from."""
    choosing_share: float = 0.15
    """The share of each of the two trainings that is left for choosing."""

    # The candidates
    effort_per_candidate: int = 1500
    """A candidate needs this effort, times the cube of the number of orders."""
    most_candidates_per_thread: int = 4
    halvings: tuple[float, ...] = (0.6, 0.7, 0.8)
    """The shares of the budget after which the worse half of the candidates drops out."""
    margins: int = 16
    """How many safety margins are tried on the starting plan."""
    least_gain_to_replace: float = 0.03
    """The share of the previous plan's cost that a new one must save. Less may be chance."""

    # The rounds and their samples
    smallest_round: int = 500_000
    largest_round: int = 3_000_000
    """A thread's effort in one round lies between these."""
    smallest_turn: int = 100_000
    """The least effort that a candidate gets in a round."""
    pool_steps: int = 2_000_000
    """Orders and breakdowns in all training replications together, and in all validation ones."""
    first_sample_per_order: int = 5
    """The first round's replications, per order: with more orders, more moves win by chance."""
    last_sample: int = 2048
    """Samples grow geometrically, to this many replications in the last round."""

    # Annealing
    first_temperature: float = 0.3
    """In mean penalties of one order."""
    cold_at: float = 0.6
    """The share of the budget from which no move that loses is kept."""
    first_check: int = 8
    """A move is first checked after this many replications, and then at each 50% more."""
    standard_errors: float = 1.0
    """A move is dropped at a check if it is behind by this many standard errors."""
    farthest_move: int = 60
    """The most positions that an order moves. Distances are log-uniform."""
    role_change_share: float = 0.3
    """The share of moves that try to group, split, reject or take back an order."""
    swap_share: float = 0.4
    """The share of the other moves that swap two orders, rather than move one."""
    carried_times_share: float = 0.5
    """The share of them in which `not_before` times go with the orders, not the positions."""

    # Gradient descent on the `not_before` times
    gradient_share: float = 0.15
    """Its effort in a round, as a share of the annealing's."""
    gradient_sample: int = 256
    """The most replications for one step."""
    first_step: float = 0.3
    last_step: float = 0.01
    """Step lengths fall geometrically between these, in mean processing times."""
    smoothing: float = 2.0
    """Where costs jump, they are smoothed over this many step lengths either way."""
    longest_retreat: float = 4.0
    """And a time may move earlier by up to this many steps at once."""
    idle_drift: float = 0.3
    """A time that never binds has no gradient. It moves by this share of a step: up if some
    replication would gain from a later start, else down."""


TUNING = RobustTuning()
