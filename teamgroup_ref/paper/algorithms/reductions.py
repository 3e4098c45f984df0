"""The paper's two constructions: copies for loads, and the reduction behind Theorem 1."""

from collections.abc import Iterable
from dataclasses import replace

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Person, Task
from teamgroup_ref.rules.renaming import carried_over

_MOST_COPIES = 100_000
_MOST_TIES = 10_000_000


def copy_construction(instance: Instance) -> Instance:
    """Replace each person by ``load`` copies of load 1, ``id#0``, ``id#1``... The optimum stays.

    The solvers do not need this: they take a load as the bound of its row.
    """
    loads = {person.id: person.load for person in instance.people}
    ties = sum(loads[a] * loads[b] for a, b, _ in instance.edges)
    ties += sum(loads[a] * loads[b] for a, b in instance.compatibility.apart)
    if sum(loads.values()) > _MOST_COPIES or ties > _MOST_TIES:
        raise InputError(
            f"the copy construction takes at most {_MOST_COPIES:,} copies and {_MOST_TIES:,} edges"
        )
    copies = {id: [f"{id}#{copy}" for copy in range(load)] for id, load in loads.items()}
    rule = carried_over(instance.compatibility, copies.__getitem__)
    if (predicate := rule.predicate) is not None:

        def on_originals(team: frozenset[str]) -> bool:
            originals = frozenset(id.rpartition("#")[0] for id in team)
            return len(originals) == len(team) and predicate(originals)

        rule = replace(rule, predicate=on_originals)
    return replace(
        instance,
        people=tuple(replace(p, id=id, load=1) for p in instance.people for id in copies[p.id]),
        edges=tuple(
            edge._replace(source=a, target=b)
            for edge in instance.edges
            for a in copies[edge.source]
            for b in copies[edge.target]
        ),
        compatibility=rule,
    )


def from_set_covers(universe: Iterable[str], subsets: Iterable[Iterable[str]]) -> Instance:
    """The instance whose optimum is the most disjoint covers of ``universe`` (Theorem 1)."""
    people = [Person(f"set{number}", subset) for number, subset in enumerate(subsets)]
    return Instance(people, [Task("cover", universe, profit=1)], name="disjoint-set-covers")
