"""Check a branch-and-bound tree, with prices at its leaves, as a proof of an upper bound."""

from dataclasses import replace
from fractions import Fraction

from teamgroup_ref.model import Proof, Split
from teamgroup_verify.judge.checking.certificate import Audit, Subproblem, audit_case, refusal
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.rules import Rules, common_unit


def audit_proof(rules: Rules, proof: Proof, effort: Effort) -> Audit:
    """Return the upper bound that the tree proves, or the reasons why it proves none.

    Each split divides a subproblem into two that together contain all of its groupings. So the
    largest bound at any leaf holds for the whole instance.
    """
    if faults := _bad_replacements(rules, proof):
        return refusal(faults)
    pending = [Subproblem(dict.fromkeys(proof.replaced, (0, 0)))]
    bound, unchecked = Fraction(0), 0
    for at, node in enumerate(proof.nodes):
        place = f"proof.nodes[{at}]"
        if not pending:
            return refusal([f"{place} comes after the tree is complete"])
        case = pending.pop()
        if isinstance(node, Split):
            if fault := _bad_split(rules, node):
                return refusal([f"{place} {fault}"])
            pending += reversed(_children(rules, case, node))
        elif not effort.seconds_left:
            bound, unchecked = rules.profit_bound(rules.tasks.values()), len(rules.tasks)
        else:
            leaf = audit_case(rules, node, case, effort)
            if leaf.bound is None:
                return refusal([f"at {place}, {v.message}" for v in leaf.violations])
            bound, unchecked = max(bound, leaf.bound), max(unchecked, leaf.unchecked)
    if pending:
        return refusal([f"the proof leaves {len(pending)} case(s) with no prices"])
    done = (t for t in rules.tasks.values() if t.id not in proof.replaced and rules.most_times(t))
    unit = common_unit(done)
    return Audit([], unchecked, bound // unit * unit)


def _bad_replacements(rules: Rules, proof: Proof) -> list[str]:
    """Return a message for each replaced task that its replacement does not dominate.

    If every team for a task could do an unlimited one for at least as much profit, then some
    optimal grouping never does the first, and the proof may leave it out.
    """
    faults = []
    for id, other in proof.replaced.items():
        old, new = rules.tasks.get(id), rules.tasks.get(other)
        if not (
            old
            and new
            and other not in proof.replaced
            and new.capacity is None
            and new.skills <= old.skills
            and new.profit >= old.profit
        ):
            faults.append(f"the task {other!r} cannot stand in for {id!r} in the proof")
    return faults


def _bad_split(rules: Rules, split: Split) -> str | None:
    """Return why a split is invalid, or ``None`` if it is valid."""
    if split.task not in rules.tasks:
        return f"names the unknown task {split.task!r}"
    if split.person is None:
        return None
    if split.person not in rules.people:
        return f"names the unknown person {split.person!r}"
    if rules.people[split.person].load > 1:
        return f"splits on {split.person!r}, who could do that task and another as well"
    return None


def _children(rules: Rules, case: Subproblem, split: Split) -> tuple[Subproblem, Subproblem]:
    """Return the two subproblems of a split, in the order in which the proof lists them."""
    if split.person is not None:
        pair = {(split.person, split.task)}
        return replace(case, kept_out=case.kept_out | pair), replace(
            case, reserved=case.reserved | pair
        )
    assert split.at_most is not None
    least, most = case.span(rules, rules.tasks[split.task])
    fewer, more = (least, min(most, split.at_most)), (max(least, split.at_most + 1), most)
    return (
        replace(case, times={**case.times, split.task: fewer}),
        replace(case, times={**case.times, split.task: more}),
    )
