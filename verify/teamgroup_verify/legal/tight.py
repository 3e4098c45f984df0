"""Legal runs on which Approx-TG earns little more than μ/Δ, which show that the bound needs μ."""

from collections.abc import Iterator
from fractions import Fraction

from teamgroup_ref.model import Instance, Person, Task
from teamgroup_verify.judge.checking.legality import LegalRun, Round
from teamgroup_verify.legal.storing import with_run

# This is a multiple of every number that it is divided by here, so all profits are whole.
_PROFIT = 1800
# With this load on the workers, the decoys' own profit hardly affects the ratio.
_LARGE_LOAD = 1000


def decoy_run(oracle: str | Fraction, delta: int, crews: int, load: int = 1) -> Instance:
    """Build an instance, with a stored legal run on which the oracle hides the best task.

    There are ``crews`` groups of ``delta`` workers, each with the given ``load``. Any worker could
    do the best task alone. But the oracle answers that task with a team of decoys, whose prices add
    up to exactly its profit, so the task never enters the pool.

    The pool has only a small task for each person, and a task for each group whose profit is just
    above that of one small task. The rounding takes the groups' tasks, which block the rest.
    """
    if isinstance(oracle, Fraction):
        costs = [int(_PROFIT / oracle)]
    else:
        costs = [_PROFIT // (delta - at if oracle == "greedy-cover" else 1) for at in range(delta)]
    decoys = {f"decoy{at}": price for at, price in enumerate(costs)}
    parts = [f"part{at}" for at in range(len(decoys))]
    teams = {f"crew{c}": [f"worker{c}-{at}" for at in range(delta)] for c in range(crews)}
    prices = {id: _PROFIT for crew in teams.values() for id in crew} | decoys

    people = [Person(id, [id, *parts], load) for id in prices if id not in decoys]
    people += [Person(id, [id, part]) for id, part in zip(decoys, parts, strict=True)]
    pooled = [Task(id, [id], price) for id, price in prices.items()]
    pooled += [Task(id, crew, _PROFIT + 1) for id, crew in teams.items() if delta > 1]
    pooled.sort(key=lambda task: -task.profit)
    rounds = [
        Round({}, {}, [(task.id, task.skills) for task in pooled]),
        Round({id: Fraction(price) for id, price in prices.items()}, {}),
    ]
    name = f"decoys-{str(oracle).replace('/', '-in-')}-{delta}-{crews}-{load}"
    instance = Instance(people, [*pooled, Task("best", parts, sum(costs))], name=name)
    return with_run(instance, LegalRun(oracle, rounds, range(len(pooled))))


def tight_runs() -> Iterator[Instance]:
    """Yield instances with such runs, starting with those that are likeliest to refute a claim."""
    yield decoy_run(Fraction(1, 2), 1, 1)
    yield decoy_run(Fraction(1, 100), 1, 15)
    yield decoy_run("greedy-cover", 2, 6)
    yield decoy_run("shortest-path", 2, 6)
    for delta in (1, 2, 4):
        for mu in ("1/20", "1/5", "1/2", "9/10"):
            yield decoy_run(Fraction(mu), delta, 1, _LARGE_LOAD)
    for name in ("greedy-cover", "shortest-path"):
        yield decoy_run(name, 4, 1, _LARGE_LOAD)
