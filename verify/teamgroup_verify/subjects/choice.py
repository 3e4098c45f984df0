"""Choosing the subject from the arguments of ``verify`` or ``falsify``."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.ledger import CLAIMS, as_expectation, find_claim
from teamgroup_verify.harness.solver import Solver, share
from teamgroup_verify.subjects.engine import Engine
from teamgroup_verify.subjects.oracle import UsersOracle
from teamgroup_verify.subjects.reference import Reference
from teamgroup_verify.subjects.solver import UsersSolver
from teamgroup_verify.subjects.subject import Setup, Subject
from teamgroup_verify.subjects.users_claims import UsersClaims


def subject_for(
    setup: Setup,
    claims: Sequence[Claim | str] | None,
    solver: Solver | None,
    oracle: OracleFunction | str | None,
    mu: Number | None,
    in_expectation: bool = False,
    engine: bool = False,
) -> Subject:
    """The subject that these arguments of ``verify`` ask for. It is not yet ``opened``.

    Raises:
        InputError: The arguments do not go together, or a claim cannot be loaded.
    """
    if solver is not None and oracle is not None:
        raise InputError("give either a solver or an oracle")
    if solver is not None and claims is not None:
        raise InputError("a solver is held to its guarantee, so claims cannot be chosen as well")
    if oracle is None and mu is not None:
        raise InputError("mu goes with an oracle; a solver's is given to its Solver")
    if engine and (solver or oracle):
        raise InputError("--engine checks our own compiled code, so it takes no solver or oracle")
    chosen = [find_claim(claim) for claim in claims or ()]
    for one, other in combinations(chosen, 2):
        if one.id == other.id and one != other:
            raise InputError(f"two different claims have the id {one.id!r}; give each its own")
    if in_expectation and solver is not None:
        solver = replace(solver, in_expectation=True)
    elif in_expectation:
        if oracle is not None or not chosen:
            raise InputError("in expectation needs a solver's guarantee, or a claim")
        chosen = list(map(as_expectation, chosen))
    if solver is not None:
        return UsersSolver(solver, setup)
    if oracle is not None:
        return UsersOracle(oracle, None if mu is None else share(mu, "mu must be"), chosen, setup)
    ours = Engine if engine else Reference
    if any(claim not in CLAIMS.values() for claim in chosen):
        return UsersClaims(chosen, setup, ours)
    return ours(list(CLAIMS.values()) if claims is None else chosen, setup)
