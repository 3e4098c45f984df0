from .campaign.report import Report
from .campaign.verify import verify
from .claims.bounds import Bound
from .claims.claim import Claim, Facts, judge_claim
from .claims.ledger import CLAIMS
from .conformance.assertions import (
    assert_claim,
    assert_conforms,
    assert_metamorphic,
    assert_solution,
)
from .conformance.solver import Solver
from .falsifier.search import Falsification, falsify
from .judge.check import CheckResult, check
from .judge.checker import Violation
from .judge.exact import solve_exact

__all__ = [
    "CLAIMS",
    "Bound",
    "CheckResult",
    "Claim",
    "Facts",
    "Falsification",
    "Report",
    "Solver",
    "Violation",
    "assert_claim",
    "assert_conforms",
    "assert_metamorphic",
    "assert_solution",
    "check",
    "falsify",
    "judge_claim",
    "solve_exact",
    "verify",
]
