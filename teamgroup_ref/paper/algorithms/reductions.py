"""The paper's two reductions: from loads to copies of people, and from disjoint set covers."""

from collections.abc import Iterable
from dataclasses import replace

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Person, Task
from teamgroup_ref.rules.renaming import with_new_ids

# Higher limits admit larger loads, but the number of edges grows with the square of the loads.
_MOST_COPIES = 100_000
_MOST_EDGES = 10_000_000


def copy_construction(instance: Instance) -> Instance:
    """Replace each person by ``load`` copies whose load is 1, as the paper does for Theorem 6.

    The solvers do not need this, since they use a load as the right-hand side of its constraint.

    Args:
        instance: An instance with any loads.

    Returns:
        An instance with the same optimum. The copies of ``id`` are named ``id#0``, ``id#1`` and so
        on, and each has the skills and the edges of the original.

    Raises:
        InputError: If the result would have over 100,000 people or 10,000,000 edges.
    """
    loads = {person.id: person.load for person in instance.people}
    pairs = sum(loads[a] * loads[b] for a, b, _ in instance.edges)
    pairs += sum(loads[a] * loads[b] for a, b in instance.compatibility.apart)
    if sum(loads.values()) > _MOST_COPIES or pairs > _MOST_EDGES:
        raise InputError(
            f"the copy construction takes at most {_MOST_COPIES:,} copies and {_MOST_EDGES:,} edges"
        )
    copies = {id: [f"{id}#{copy}" for copy in range(load)] for id, load in loads.items()}
    rule = with_new_ids(instance.compatibility, copies.__getitem__)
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
    """Reduce the disjoint set cover problem to team grouping, as in the proof of Theorem 1.

    Args:
        universe: The elements to cover. They become the skills of one task, whose profit is 1.
        subsets: The sets to cover them with. Each becomes a person who holds its elements.

    Returns:
        An instance whose optimum is the largest number of disjoint covers of ``universe``.

    Raises:
        InputError: If ``universe`` is empty, or an element is not a string.
    """
    people = [Person(f"set{number}", subset) for number, subset in enumerate(subsets)]
    return Instance(people, [Task("cover", universe, profit=1)], name="disjoint-set-covers")
