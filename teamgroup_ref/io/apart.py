"""Pairs that are kept apart, from a file of their own or from the negative ties of a network."""

from collections.abc import Sequence
from dataclasses import replace

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import doubt, tell
from teamgroup_ref.io.faults import Faults
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.ties import ties_in
from teamgroup_ref.model import Instance


def pairs_in(
    source: Source, people: Sequence[str], options: ReadOptions, faults: Faults
) -> list[tuple[str, str]]:
    """In any form that edges can take."""
    ties = ties_in(source, "apart", people, options, faults)
    if any(tie.weight < 0 for tie in ties) and any(tie.weight > 0 for tie in ties):
        raise InputError(
            f"{source.place}: has both positive and negative ties; to keep only the negative ones "
            "apart, give it as --edges FILE with --negative-apart"
        )
    if weightless := sum(not tie.weight for tie in ties):
        doubt(f"{source.place}: {weightless:,} pair(s) of weight 0 are kept apart as well")
    return [(a, b) for a, b, _ in ties]


def with_negative_ties_apart(instance: Instance) -> Instance:
    """One negative tie is enough, whatever else ties the two. One to oneself does nothing."""
    rule, negative = instance.compatibility, [tie for tie in instance.edges if tie.weight < 0]
    known = set(map(frozenset, rule.apart))
    pairs = {frozenset((a, b)): (a, b) for a, b, _ in negative if a != b}
    new = [pair for ends, pair in pairs.items() if ends not in known]
    if negative:
        tell(f"{len(negative):,} negative tie(s) keep {len(pairs):,} pair(s) apart")
    else:
        doubt("no tie is negative, so --negative-apart keeps nobody apart")
    return replace(
        instance,
        edges=tuple(tie for tie in instance.edges if tie.weight >= 0),
        compatibility=replace(rule, apart=(*rule.apart, *new)),
    )
