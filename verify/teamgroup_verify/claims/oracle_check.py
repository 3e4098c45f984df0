"""Do the oracles keep their word? Minimal teams, "none" only when true, and their μ."""

from fractions import Fraction
from random import Random

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Column
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.judge.checking.feasibility import listed
from teamgroup_verify.judge.rules import Group


def check_oracle(
    evidence: Evidence, name: str, oracle: Oracle
) -> tuple[Fraction | None, list[str]]:
    """The measured μ, and any faults, under people's own costs, random prices and the LP's."""
    catalogue, people = evidence.teams, evidence.instance.people
    if catalogue is None:
        return None, []
    rng = Random(evidence.conditions.seed)
    trials = (
        [int(Fraction(person.cost) * 1000) for person in people],
        [rng.choice([0, 1, rng.randrange(100), rng.randrange(100)]) for _ in people],
        list(evidence.relaxation(name).certificate.people),
    )
    measured, faults = Fraction(1), list[str]()
    for prices in trials:
        price_of = {person.id: price for person, price in zip(people, prices, strict=True)}

        def cost(team: Group, price_of: dict[str, int] = price_of) -> int:
            return sum(price_of[id] for id in team)

        limits = dict.fromkeys(range(len(catalogue)), sum(prices) + 1)
        budget = Budget(evidence.seconds(0.02))
        results = oracle.price_tasks(prices, limits, budget)
        if budget.spent:
            return None, faults
        for task, (members, floor) in results.items():
            id, team = evidence.named(Column(task, members or ()))
            cheapest = min(map(cost, catalogue[id]), default=None)
            fault = None
            if members is None:
                fault = None if cheapest is None else "finds no team, though there is one"
            elif cheapest is None or team not in catalogue[id]:
                fault = f"returns {listed(team)}, which is not a minimal qualified team"
            elif floor > cheapest:
                fault = f"says that no team costs less than {floor}, but one costs {cheapest}"
            elif cost(team):
                measured = min(measured, Fraction(cheapest, cost(team)))
                if cost(team) * oracle.mu > cheapest:
                    fault = f"pays {cost(team)} where {cheapest} would do, beyond μ = {oracle.mu}"
            if fault:
                faults.append(f"for the task {id!r}, at the prices {price_of}, it {fault}")
    return measured, faults
