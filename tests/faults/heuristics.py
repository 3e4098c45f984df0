"""Greedy orders, local searches and roundings, as a researcher might write them."""

from collections import Counter
from itertools import combinations
from math import floor, inf

from tests.faults.models import TOLERANCE, Packing


def heuristic(choose, *arguments):
    """``choose`` gives how often to take each column of a ``Packing``."""

    def solver(instance):
        packing = Packing(instance)
        counts = choose(packing, *arguments) if packing.teams else {}
        return packing.solution(counts, status="feasible")

    return solver


def worth(packing, counts):
    return sum(packing.pay[j] * count for j, count in counts.items())


def filled(packing, order, start=()):
    counts, left = Counter(start), list(packing.limits)
    for j in counts.elements():
        for row in packing.rows[j]:
            left[row] -= 1
    for j in order:
        if times := min(left[row] for row in packing.rows[j]):
            counts[j] += times
            for row in packing.rows[j]:
                left[row] -= times
    return counts


def by_pay(packing, power=0):
    sizes = [len(members) for _, members in packing.teams]
    return sorted(range(len(sizes)), key=lambda j: -packing.pay[j] / sizes[j] ** power)


def greedy(packing, *powers):
    """The best of the orders by pay over a power of the size."""
    tries = (filled(packing, by_pay(packing, power)) for power in powers)
    return max(tries, key=lambda counts: worth(packing, counts))


def fewest_conflicts(packing):
    rows = list(map(set, packing.rows))
    met = [sum(not own.isdisjoint(other) for other in rows) for own in rows]
    return filled(packing, sorted(range(len(rows)), key=lambda j: -packing.pay[j] / met[j]))


def every_start(packing):
    order = by_pay(packing)
    return max((filled(packing, order, [j]) for j in order), key=lambda c: worth(packing, c))


def swaps(packing, most):
    """For unit loads: up to ``most`` teams come in, and push out those in their way."""
    rows, taken = list(map(set, packing.rows)), set(greedy(packing, 0))
    while True:
        others = [j for j in range(len(rows)) if j not in taken]
        ousts = {j: {k for k in taken if rows[j] & rows[k]} for j in others}
        for new in (one for size in range(most) for one in combinations(others, size + 1)):
            out = set().union(*(ousts[j] for j in new))
            gains = sum(packing.pay[j] for j in new) > sum(packing.pay[j] for j in out)
            if gains and all(rows[j].isdisjoint(rows[k]) for j, k in combinations(new, 2)):
                taken = (taken - out).union(new)
                break
        else:
            return Counter(taken)


def drop_and_refill(packing):
    order = by_pay(packing)
    counts = filled(packing, order)
    while True:
        tries = (
            filled(packing, (k for k in order if k != j), counts - Counter([j])) for j in counts
        )
        best = max(tries, key=lambda counts: worth(packing, counts), default=counts)
        if worth(packing, best) <= worth(packing, counts):
            return counts
        counts = best


def amounts(packing, at_least=()):
    highs = packing.highs(presolve="off")
    packing.add(highs, range(len(packing.teams)))
    for j, count in dict(at_least).items():
        highs.changeColBounds(j, count, inf)
    highs.run()
    return highs.getSolution().col_value


def round_down_and_fill(packing):
    whole = {j: floor(x + TOLERANCE) for j, x in enumerate(amounts(packing))}
    return filled(packing, by_pay(packing), whole)


def by_amount(packing):
    x = amounts(packing)
    return filled(packing, sorted((j for j in by_pay(packing) if x[j] > 0), key=lambda j: -x[j]))


def dive(packing):
    """Rounds the largest amount up, and solves the LP again."""
    counts = Counter()
    while fitting := [j for j in by_pay(packing) if filled(packing, [j], counts) != counts]:
        x = amounts(packing, counts)
        j = max(fitting, key=lambda j: x[j] - counts[j])
        counts[j] = max(counts[j] + 1, floor(x[j]))
    return counts
