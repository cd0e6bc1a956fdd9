"""The strategy: descend to a local optimum, kick a few orders, descend again, keep or undo.

Only orders next to a change are scanned again, so a kick costs about the same at any size.
While the walk is warm it keeps slightly worse optima, as annealing does.
"""

import numpy as np

from scheduler.jit import inlined, kernel, subroutine
from scheduler.search.scan import Scan, scan_insertions, scan_swaps
from scheduler.search.state import (
    BEST,
    FORCED,
    KEPT,
    SETTLED,
    TRIAL,
    Walk,
    copy_span,
    propose,
    take_pending,
)
from scheduler.search.trial import LEAST_GAIN, reindex, try_move
from scheduler.slots import Line, Record, Records

MOST_KICKS = 6
WIDEST_KICK = 150
LONGEST_KICKED_BATCH = 3
LONGEST_BATCH = 12
"""The most orders of one family that are scanned as one."""

OPTIMISM = 1.5
"""Each scan draws its optimism from 0 to this, capped at 1, so that scans differ."""

BLIND_TRIALS = 0.2
BLIND_REACH = 6
"""The share of scans that also try a short move unseen, since estimates can be wrong."""

SETBACK_QUANTILE = 0.3
"""Temperature is a multiple of this quantile of setbacks, which frees it from the costs' scale."""

_QUANTILE_STEP = 0.1
_REACH_STEP = 0.01
_STEP_EFFORT = 20


@kernel
def advance(walk: Walk, line: Line, effort: int, warmth: float, seed: int) -> None:
    """Search on for `effort` slot visits. `warmth` scales the setbacks that are kept."""
    np.random.seed(seed)
    slots, status, proposals = walk.copies[TRIAL], walk.status[0], walk.proposals
    stop = status.effort + effort
    if status.effort == 0:
        reindex(slots, walk.index, line, 0, len(slots))
    while status.effort < stop:
        status.effort += _STEP_EFFORT
        if status.pending > 0:
            count = _propose_improvements(walk, line, take_pending(walk.index, walk.status))
            for _ in range(count):
                move = _most_promising(proposals, count)
                if move.estimate > -LEAST_GAIN * status.cost or try_move(walk, line, move):
                    break
                move.estimate = 0.0
        else:
            first, end = status.first_changed, status.end_changed
            propose(proposals[0], (first, first, end, end), 0.0)
            try_move(walk, line, proposals[0])
            _keep_or_undo(walk, line, warmth)
            for at in range(_propose_kicks(proposals, len(slots), status.typical_reach)):
                try_move(walk, line, proposals[at])
    _remember_if_best(walk)


@inlined
def _most_promising(proposals: Records, count: int) -> Record:
    best = 0
    for at in range(1, count):
        if proposals[at].estimate < proposals[best].estimate:
            best = at
    return proposals[best]


@inlined
def _below(limit: int) -> int:
    return int(np.random.random() * limit)


@inlined
def _propose_improvements(walk: Walk, line: Line, position: int) -> int:
    """Propose the best move of each kind for the order in a position. Return how many."""
    slots, index, status = walk.copies[TRIAL], walk.index, walk.status[0]
    proposals = walk.proposals
    optimism = min(OPTIMISM * np.random.random(), 1.0)
    count = 0
    for step in (-1, 1):
        scan = Scan(position, position + 1, step, optimism)
        reach = scan_insertions(slots, index, line, scan, proposals[count])
        status.effort += reach + scan_swaps(slots, index, line, scan, reach, proposals[count + 1])
        status.typical_reach += _REACH_STEP * (reach - status.typical_reach)
        count += 2
        if line.has_changeovers:
            first, end = _family_batch(slots, position, step)
            if end - first > 1:
                scan = Scan(first, end, step, optimism)
                reach = scan_insertions(slots, index, line, scan, proposals[count])
                status.effort += reach * (2 + (end - first) // 4)
                count += 1

    distance = 1 + _below(1 + _below(BLIND_REACH))
    other = position + (distance if _below(2) else -distance)
    if np.random.random() < BLIND_TRIALS and 0 <= other < len(slots):
        cut = position + (other > position)
        move = (min(position, other), cut, cut, max(position, other) + 1)
        propose(proposals[count], move, -2 * LEAST_GAIN * status.cost)
        count += 1
    return count


@inlined
def _family_batch(slots: Records, position: int, step: int) -> tuple[int, int]:
    """The order and those of its family that adjoin it, on one side or on both."""
    family = slots[position].family
    first, end = position, position + 1
    both = _below(2)
    if both or step < 0:
        while first > 0 and slots[first - 1].family == family and end - first < LONGEST_BATCH:
            first -= 1
    if both or step > 0:
        while end < len(slots) and slots[end].family == family and end - first < LONGEST_BATCH:
            end += 1
    return first, end


@subroutine
def _propose_kicks(proposals: Records, size: int, typical_reach: float) -> int:
    """Propose a few random moves in one neighbourhood, mostly a small one. Return how many."""
    widest = min(6 + 3 * int(typical_reach), WIDEST_KICK)
    width = min(int(3 * (widest / 3) ** np.random.random()), size)
    offset = min(max(_below(size + width) - width, 0), size - width)
    count = 1 + _below(MOST_KICKS)
    for at in range(count):
        one = _below(width)
        other = (one + 1 + _below(width - 1)) % width
        first, end = offset + min(one, other), offset + max(one, other) + 1
        length = 1 + _below(min(end - first - 1, LONGEST_KICKED_BATCH))
        cut = first + length if one < other else end - length
        swap, insertion = (first, first + 1, end - 1, end), (first, cut, cut, end)
        propose(proposals[at], swap if _below(2) else insertion, FORCED)
    return count


@subroutine
def _keep_or_undo(walk: Walk, line: Line, warmth: float) -> None:
    copies, status = walk.copies, walk.status[0]
    first, end = status.first_changed, status.end_changed
    setback = status.cost - status.kept_cost
    if setback > LEAST_GAIN * status.cost:
        if status.typical_setback == 0:
            status.typical_setback = setback
        below = setback <= status.typical_setback
        status.typical_setback *= 1 + _QUANTILE_STEP * (SETBACK_QUANTILE - below)
    if setback <= -warmth * status.typical_setback * np.log(np.random.random()):
        copy_span(copies[SETTLED], copies[KEPT], first, end)
        status.kept_cost = status.cost
        _remember_if_best(walk)
    else:
        copy_span(copies[KEPT], copies[SETTLED], first, end)
        copy_span(copies[KEPT], copies[TRIAL], first, end)
        reindex(copies[TRIAL], walk.index, line, first, end)
        status.cost = status.kept_cost
    status.effort += end - first
    status.first_changed, status.end_changed = len(copies[TRIAL]), 0


@subroutine
def _remember_if_best(walk: Walk) -> None:
    status, size = walk.status[0], len(walk.copies[BEST])
    if status.cost < status.best_cost * (1 - LEAST_GAIN):
        copy_span(walk.copies[SETTLED], walk.copies[BEST], 0, size)
        status.best_cost = status.cost
        status.effort += size // 4
