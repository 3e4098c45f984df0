from .assertions import assert_claim, assert_conforms, assert_metamorphic, assert_solution
from .benchmarking.scores import Scoreboard
from .campaign.report import Report
from .checks import parametrize_with_checks
from .claims.bounds import Bound
from .claims.claim import Claim, Facts
from .claims.expectation import MeanRatio
from .claims.judging import Judgement
from .claims.ledger import CLAIMS
from .claims.one_instance import judge_claim
from .experiments.evaluation import Experiment
from .experiments.results import Sweep
from .export import export_program
from .harness.solver import Solver
from .judge.baselines.exact import solve_exact
from .judge.check import CheckResult, check
from .judge.checking.feasibility import Violation
from .reports.grouping_plot import plot_grouping
from .scorer import Score, Scorer
from .search.results import Falsification
from .strategies import legal_runs
from .workflows.bench import bench
from .workflows.experiment import experiment
from .workflows.falsify import falsify
from .workflows.sweep import sweep
from .workflows.verify import verify

__all__ = [
    "CLAIMS",
    "Bound",
    "CheckResult",
    "Claim",
    "Experiment",
    "Facts",
    "Falsification",
    "Judgement",
    "MeanRatio",
    "Report",
    "Score",
    "Scoreboard",
    "Scorer",
    "Solver",
    "Sweep",
    "Violation",
    "assert_claim",
    "assert_conforms",
    "assert_metamorphic",
    "assert_solution",
    "bench",
    "check",
    "experiment",
    "export_program",
    "falsify",
    "judge_claim",
    "legal_runs",
    "parametrize_with_checks",
    "plot_grouping",
    "solve_exact",
    "sweep",
    "verify",
]
