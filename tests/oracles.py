"""Slow, obvious answers that share no code with the product."""

from fractions import Fraction
from itertools import permutations

import clarabel
import numpy as np
from scipy import sparse


def changeover(problem, before, after):
    """Hours between two orders; `before` is None on a fresh line."""
    return (
        between_families(problem, problem.changeovers, before, after) + problem.orders.setup[after]
    )


def between_families(problem, rules, before, after):
    target = problem.orders.families[after]
    if before is None:
        return rules.initial.get(target, 0.0)
    source = problem.orders.families[before]
    if source is None or target is None:
        return 0.0
    return rules.matrix.get(source, {}).get(target, 0.0 if source == target else rules.default)


def solver_timing(problem, sequence, pin_first=False, haste=0.0):
    """The cheapest penalty of a sequence and its starts, by a QP solver."""
    solution = timing_solver(problem, sequence, pin_first, haste, tolerance=1e-10)()
    starts = np.array(solution.x[: len(sequence)])
    return solution.obj_val - haste * starts.sum(), starts


def timing_solver(problem, sequence, pin_first=False, haste=0.0, tolerance=1e-8):
    """A function that solves the timing problem, whose matrices are already built.

    Variables are starts, earliness and tardiness. `haste` is a cost per hour on every start.
    """
    orders, n = problem.orders, len(sequence)
    rows, limits = [], []

    def at_most(limit, *terms):
        rows.extend((len(limits), column, value) for column, value in terms)
        limits.append(limit)

    for k, j in enumerate(sequence):
        on_time = orders.due[j] - orders.processing[j]
        at_most(-on_time, (k, -1), (n + k, -1))
        at_most(on_time, (k, 1), (2 * n + k, -1))
        at_most(0, (n + k, -1))
        at_most(0, (2 * n + k, -1))
        floor = max(orders.release[j], changeover(problem, None, j) if k == 0 else 0)
        at_most(-floor, (k, -1))
        if k == 0 and pin_first:
            at_most(floor, (k, 1))
        if k > 0:
            i = sequence[k - 1]
            hold = orders.exclusive[i] * orders.processing[i]
            at_most(-hold - changeover(problem, i, j), (k - 1, 1), (k, -1))
        if problem.max_wip and k >= problem.max_wip:
            back = k - problem.max_wip
            at_most(-orders.processing[sequence[back]], (back, 1), (k, -1))

    sequence = list(sequence)
    early, late, zero = (
        orders.earliness_cost[sequence],
        orders.tardiness_cost[sequence],
        np.zeros(n),
    )
    squares = np.r_[zero, zero, 2 * late if problem.quadratic else zero]
    linear = np.r_[zero + haste, early, zero if problem.quadratic else late]
    row, column, value = zip(*rows, strict=True)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    model = (
        sparse.diags(squares, format="csc"),
        linear,
        sparse.csc_matrix((np.array(value, float), (row, column)), shape=(len(limits), 3 * n)),
        np.array(limits, float),
        [clarabel.NonnegativeConeT(len(limits))],
        settings,
    )
    return lambda: clarabel.DefaultSolver(*model).solve()


def enumerated_optimum(problem, cost_of):
    """The least of `cost_of(sequence)` over every sequence."""
    return min(cost_of(np.array(order)) for order in permutations(range(len(problem.orders))))


def exact_chain_penalty(problem, sequence):
    """The cheapest penalty in rational arithmetic, by pooling adjacent violators.

    It takes no releases, changeovers or WIP limit, and any range of costs.
    """
    orders, terms, elapsed = problem.orders, [], Fraction(0)
    for j in sequence:
        p, d, early, late, x = (
            Fraction(str(column[j]))
            for column in (
                orders.processing,
                orders.due,
                orders.earliness_cost,
                orders.tardiness_cost,
                orders.exclusive,
            )
        )
        terms.append((d - p - elapsed, early, late))
        elapsed += x * p

    def cost(block, delay):
        power = 2 if problem.quadratic else 1
        return sum(a * max(t - delay, 0) + b * max(delay - t, 0) ** power for t, a, b in block)

    def best(block):
        candidates = [0, *(t for t, _, _ in block)]
        for kink in candidates[1:]:
            if bend := sum(b for t, _, b in block if t <= kink):
                pull = sum(b * t if t <= kink else a / 2 for t, a, b in block)
                candidates.append(pull / bend)
        return min(sorted(x for x in candidates if x >= 0), key=lambda x: cost(block, x))

    blocks = []
    for term in terms:
        blocks.append([term])
        while len(blocks) > 1 and best(blocks[-2]) > best(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    return float(sum(cost(block, best(block)) for block in blocks))
