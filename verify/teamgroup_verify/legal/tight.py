"""Legal runs on which Approx-TG earns little more than μ/Δ, so that no bound can do without μ."""

from collections.abc import Iterator
from fractions import Fraction

from teamgroup_ref.model import Instance, Person, Task
from teamgroup_verify.judge.checking.legality import LegalRun, Round
from teamgroup_verify.legal.storing import with_run

_WAGE = 1800  # whatever is divided here stays whole
_BUSY = 1000  # a load at which the decoys' own pay hardly counts


def decoy_run(oracle: str | Fraction, delta: int, crews: int, load: int = 1) -> Instance:
    """Every worker could do the best job alone, but the oracle offers decoys, who cost its pay.

    So the pool has only small jobs, and one for each crew of ``delta`` that pays just more than
    one of those. Rounding takes the crews' jobs.
    """
    if isinstance(oracle, Fraction):
        fees = [int(_WAGE / oracle)]
    else:
        fees = [_WAGE // (delta - at if oracle == "greedy-cover" else 1) for at in range(delta)]
    decoys = {f"decoy{at}": fee for at, fee in enumerate(fees)}
    parts = [f"part{at}" for at in range(len(decoys))]
    teams = {f"crew{c}": [f"worker{c}-{at}" for at in range(delta)] for c in range(crews)}
    prices = {id: _WAGE for crew in teams.values() for id in crew} | decoys

    people = [Person(id, [id, *parts], load) for id in prices if id not in decoys]
    people += [Person(id, [id, part]) for id, part in zip(decoys, parts, strict=True)]
    pooled = [Task(id, [id], price) for id, price in prices.items()]
    pooled += [Task(id, crew, _WAGE + 1) for id, crew in teams.items() if delta > 1]
    pooled.sort(key=lambda task: -task.profit)
    rounds = [
        Round({}, {}, [(task.id, task.skills) for task in pooled]),
        Round({id: Fraction(price) for id, price in prices.items()}, {}),
    ]
    name = f"decoys-{str(oracle).replace('/', '-in-')}-{delta}-{crews}-{load}"
    instance = Instance(people, [*pooled, Task("best", parts, sum(fees))], name=name)
    return with_run(instance, LegalRun(oracle, rounds, range(len(pooled))))


def tight_runs() -> Iterator[Instance]:
    """The most telling come first."""
    yield decoy_run(Fraction(1, 2), 1, 1)
    yield decoy_run(Fraction(1, 100), 1, 15)
    yield decoy_run("greedy-cover", 2, 6)
    yield decoy_run("shortest-path", 2, 6)
    for delta in (1, 2, 4):
        for mu in ("1/20", "1/5", "1/2", "9/10"):
            yield decoy_run(Fraction(mu), delta, 1, _BUSY)
    for name in ("greedy-cover", "shortest-path"):
        yield decoy_run(name, 4, 1, _BUSY)
