"""Slow, obvious answers that share no code with the product."""

from fractions import Fraction
from itertools import permutations, product

import clarabel
import numpy as np
from scipy import sparse

FRESH = object()
"""The family of a line that has run nothing yet."""


def changeover(problem, before, after):
    """Hours between two orders; `before` is None on a fresh line."""
    families = problem.orders.families
    source = FRESH if before is None else families[before]
    return between(problem.changeovers, source, families[after]) + problem.orders.setup[after]


def between(rules, source, target):
    if source is FRESH:
        return rules.initial.get(target, 0.0)
    if source is None or target is None:
        return 0.0
    return rules.matrix.get(source, {}).get(target, 0.0 if source == target else rules.default)


class Layout:
    """What the line's rules make of the open orders in a sequence, some starting together."""

    def __init__(self, problem, sequence, joined):
        self.problem, self.sequence = problem, list(sequence)
        self.groups = []
        for position, joins in enumerate(joined):
            self.groups += [] if joins else [[]]
            self.groups[-1].append(position)
        self.lead_time, self.fixed_cost = {}, 0.0
        self.floors, self.arcs = [], []
        """Least starts as (position, time), and least distances as (earlier, later, hours)."""
        self._lay_out(*self._present())
        left_out = set(range(len(problem.orders))) - {*self.sequence, *problem.floor.started}
        self.fixed_cost += sum(problem.orders.rejection_cost[j] for j in left_out)

    def _present(self):
        orders, floor = self.problem.orders, self.problem.floor
        free, completions = max(floor.now, floor.down_until), []
        for j, finish, remaining in zip(floor.started, floor.finish, floor.remaining, strict=True):
            in_section = remaining - (1 - orders.exclusive[j]) * orders.processing[j]
            resumes = max(floor.now, floor.down_until) if in_section > 1e-9 else floor.now
            completions.append(resumes + remaining if np.isnan(finish) else finish)
            free = max(free, resumes + in_section)
        last = orders.families[floor.started[-1]] if completions else FRESH
        return free, completions, floor.family or last

    def _lay_out(self, free, completions, family):
        problem, orders, held = self.problem, self.problem.orders, None
        for group in self.groups:
            members, first = [self.sequence[at] for at in group], group[0]
            target = orders.families[members[0]]
            hours = between(problem.changeovers, family, target) + max(orders.setup[members])
            self.fixed_cost += between(problem.changeover_costs, family, target)
            self.fixed_cost += problem.changeover_rate * hours
            if held is None:
                self.floors.append((first, free + hours))
            else:
                self.arcs.append((first - 1, first, held + hours))
            heads = orders.shared_head[members] * orders.processing[members]
            held, family = max(heads), target
            for at, j, head in zip(group, members, heads, strict=True):
                self.lead_time[at] = held + orders.processing[j] - head
                self.fixed_cost += orders.waiting_cost[j] * (held - head)
                held += orders.exclusive[j] * orders.processing[j] - head
                self.floors.append((first, np.fmax(orders.release[j], orders.pinned_start[j])))
                self.arcs += [(at - 1, at, 0), (at, at - 1, 0)] * (at > first)
                ahead = at - (problem.max_wip or np.inf)
                if ahead >= 0:
                    self.arcs.append((ahead, first, self.lead_time[ahead]))
                elif ahead + len(completions) >= 0:
                    self.floors.append((first, max(completions[: ahead + len(completions) + 1])))

    def earliest(self):
        starts = np.zeros(len(self.sequence))
        for at, time in self.floors:
            starts[at] = max(starts[at], time)
        for earlier, later, hours in sorted(self.arcs, key=lambda arc: arc[1]):
            starts[later] = max(starts[later], starts[earlier] + hours)
        return starts

    def limits(self, at):
        """The last starts that keep an order's finish_by and its pin; NaN for none."""
        orders, j = self.problem.orders, self.sequence[at]
        return np.array([orders.finish_by[j] - self.lead_time[at], orders.pinned_start[j]])

    def overrun(self):
        return sum(
            np.nansum((start - self.limits(at)).clip(0)) for at, start in enumerate(self.earliest())
        )


def solver_timing(lineup, settings=None, haste=0.0):
    """The least cost of a lineup's open orders, and their starts, by a QP solver."""
    layout = Layout(
        lineup.problem, lineup.sequence[lineup.started :], lineup.joined[lineup.started :]
    )
    if not layout.sequence:
        return layout.fixed_cost, np.zeros(0)
    solution = timing_solver(layout, settings, haste, tolerance=1e-10)()
    starts = np.array(solution.x[: len(layout.sequence)])
    return solution.obj_val - haste * starts.sum() + layout.fixed_cost, starts


def timing_solver(layout, settings=None, haste=0.0, tolerance=1e-8):
    """A function that solves the timing problem, whose matrices are already built.

    Variables are starts, earliness, tardiness and any moves. `haste` is a cost on every start.
    """
    problem, sequence, earliest = layout.problem, layout.sequence, layout.earliest()
    orders, n, previous = problem.orders, len(sequence), problem.previous
    rows, limits = [], []

    def at_most(limit, *terms):
        rows.extend((len(limits), column, value) for column, value in terms)
        limits.append(limit)

    for k, time in layout.floors:
        at_most(-time, (k, -1))
    for earlier, later, hours in layout.arcs:
        at_most(-hours, (earlier, 1), (later, -1))
    for k, j in enumerate(sequence):
        on_time = orders.due[j] - layout.lead_time[k]
        at_most(orders.due_window[j] - on_time, (k, -1), (n + k, -1))
        at_most(on_time, (k, 1), (2 * n + k, -1))
        at_most(0, (n + k, -1))
        at_most(0, (2 * n + k, -1))
        caps = [*layout.limits(k), on_time if settings and settings.harmless else np.inf]
        at_once = settings and (settings.idle == "none" or (k == 0 and settings.pin_first))
        cap = -np.inf if at_once else np.nanmin(caps)
        if cap < np.inf:
            at_most(max(cap, earliest[k]) + 1e-11, (k, 1))
        if previous:
            at_most(0, (3 * n + k, -1))
        if previous and not np.isnan(previous.start[j]):
            at_most(previous.start[j], (k, 1), (3 * n + k, -1))
            at_most(-previous.start[j], (k, -1), (3 * n + k, -1))

    early, late, zero = (
        orders.earliness_cost[sequence],
        orders.tardiness_cost[sequence],
        np.zeros(n),
    )
    moves = zero + previous.change_cost if previous else zero[:0]
    squares = np.r_[zero, zero, 2 * late if problem.quadratic else zero, 0 * moves]
    linear = np.r_[zero + haste, early, zero if problem.quadratic else late, moves]
    row, column, value = zip(*rows, strict=True)
    options = clarabel.DefaultSettings()
    options.verbose = False
    options.tol_gap_abs = options.tol_gap_rel = options.tol_feas = tolerance
    model = (
        sparse.diags(squares, format="csc"),
        linear,
        sparse.csc_matrix(
            (np.array(value, float), (row, column)), shape=(len(limits), len(linear))
        ),
        np.array(limits, float),
        [clarabel.NonnegativeConeT(len(limits))],
        options,
    )
    return lambda: clarabel.DefaultSolver(*model).solve()


class FixedStretches:
    """A calendar that is only a list of when its stretches of work end, and their offsets."""

    def __init__(self, ends, offsets):
        self.stretches = np.array(ends, float), np.array(offsets, float)

    def __call__(self, since, until):
        return self.stretches


def true_penalty(problem, order, completion):
    """What one order pays, with the wall clock's breaks added up one by one."""
    orders, due = problem.orders, problem.orders.due[order]
    lateness = completion - due
    if problem.elapsed:
        ends, offsets = problem.wall_clock.stretches(min(due, completion), max(due, completion))
        for end, hours in zip(ends[:-1], np.diff(offsets), strict=True):
            lateness += hours * (int(completion > end + 1e-6) - int(due > end + 1e-6))
        lateness -= orders.due_off_shift[order]
    if completion > due + 1e-9:
        power = 2 if problem.quadratic else 1
        return orders.late_fine[order] + orders.tardiness_cost[order] * lateness**power
    return orders.earliness_cost[order] * max(-lateness - orders.due_window[order], 0)


def latest_timing(lineup, settings):
    """The cost of the open orders if each runs as late as harmless idle time allows.

    Without a cost of change no timing is cheaper, whatever the clock and the fines.
    """
    problem, is_open = lineup.problem, slice(lineup.started, None)
    layout = Layout(problem, lineup.sequence[is_open], lineup.joined[is_open])
    earliest, starts = layout.earliest(), []
    for at, order in enumerate(layout.sequence):
        at_once = settings.idle == "none" or (at == 0 and settings.pin_first)
        caps = [*layout.limits(at), problem.orders.due[order] - layout.lead_time[at]]
        starts.append(earliest[at] if at_once else max(np.nanmin(caps), earliest[at]))
    for _ in starts:
        for earlier, later, hours in layout.arcs:
            starts[earlier] = min(starts[earlier], starts[later] - hours)
    return layout.fixed_cost + sum(
        true_penalty(problem, order, starts[at] + layout.lead_time[at])
        for at, order in enumerate(layout.sequence)
    )


def every_lineup(problem):
    """Each sequence of open orders and each way to group it, as (sequence, joined)."""
    orders, frozen = problem.orders, problem.frozen.tolist()
    free = [j for j in problem.open_orders.tolist() if j not in frozen]
    required = {j for j in free if np.isnan(orders.rejection_cost[j]) or orders.confidence[j] > 0}
    largest = min(problem.shared_start, problem.max_wip or 99)
    for size in range(len(required), len(free) + 1):
        for rest in permutations(free, size):
            if required <= set(rest):
                sequence = [*frozen, *rest]
                options = [
                    [False, True]
                    if can_share(orders, sequence[at - 1 : at + 1] if at else [])
                    else [False]
                    for at in range(len(sequence))
                ]
                for joined in product(*options):
                    if "1" * largest not in "".join(str(int(joins)) for joins in joined):
                        yield np.array(sequence, int), np.array(joined, bool)


def can_share(orders, pair):
    return len({orders.families[j] for j in pair}) == 1 and orders.shared_head[pair].all()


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
