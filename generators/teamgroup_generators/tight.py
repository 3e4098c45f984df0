"""Families on which one of the paper's bounds is nearly tight.

Each makes its largest instance that fits the requested number of people.
"""

from decimal import Decimal
from itertools import product
from math import isqrt
from random import Random

from teamgroup_generators.size import Size
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Person, Task

_PROFIT = 1000


def specialists(count: int) -> list[Person]:
    """Return people ``p0``, ``p1``..., who each hold one skill of their own: ``s0``, ``s1``..."""
    return [Person(f"p{u}", [f"s{u}"]) for u in range(count)]


def blocked_soloists(count: int) -> list[Task]:
    """Return a task that needs all the specialists, followed by a task for each of them alone.

    The first has slightly more profit than each of the others, so greedy rounding takes it.
    """
    everyone = Task("all", (f"s{u}" for u in range(count)), _PROFIT + 1)
    return [everyone, *(Task(f"t{u}", [f"s{u}"], _PROFIT) for u in range(count))]


def tight_delta(size: Size, rng: Random) -> Instance:
    """Approx-TG earns 1.001/Δ of the optimum, with Δ = √people (Lemmas 1 and 3, Theorem 3)."""
    delta = isqrt(size.people)
    idle = [Person(f"idle{u}") for u in range(delta * delta - delta)]  # so that Δ ≤ √m
    return Instance(specialists(delta) + idle, blocked_soloists(delta))


def tight_candidate_2(size: Size, rng: Random) -> Instance:
    """Algorithm 2 earns about 1/(2q) on q² + 2q people, against a bound of 1/(2√(q² + 2q)).

    It loses a factor q on the small teams, and takes none of the q large ones (Lemma 2).
    """
    q = max(1, isqrt(size.people + 1) - 1)
    large = [
        Task(f"large{team}", (f"s{q + team * (q + 1) + u}" for u in range(q + 1)), _PROFIT)
        for team in range(q)
    ]
    return Instance(specialists(q * q + 2 * q), blocked_soloists(q) + large)


def tight_greedy_cover(size: Size, rng: Random) -> Instance:
    """The greedy cover costs almost H(n) times the cheapest team, under people's costs."""
    n = max(1, size.people - 1)
    people = [Person(f"p{u}", [f"s{u}"], cost=Decimal(10**9 // (u + 1))) for u in range(n)]
    skills = [f"s{u}" for u in range(n)]
    return Instance([*people, Person("all", skills, cost=10**9 + 10**6)], [Task("t0", skills, 1)])


def projective_plane(size: Size, rng: Random) -> Instance:
    """Lines of a plane of prime order q: OPT is one line, and the LP (q² + q + 1)/(q + 1)."""
    orders = [
        q
        for q in range(2, isqrt(size.people) + 1)
        if q * q + q + 1 <= size.people and all(q % d for d in range(2, q))
    ]
    if not orders:
        raise InputError("the smallest projective plane has 7 people")
    q = orders[-1]
    points = [p for p in product(range(q), repeat=3) if next(filter(None, p), 0) == 1]
    lines = [
        [f"s{u}" for u, (x, y, z) in enumerate(points) if (a * x + b * y + c * z) % q == 0]
        for a, b, c in points
    ]
    tasks = [Task(f"line{t}", line, q + 1) for t, line in enumerate(lines)]
    return Instance(specialists(len(points)), tasks)
