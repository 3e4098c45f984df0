"""A solver as a subject that is called in this process, which is far quicker than a campaign."""

from teamgroup_generators import Variants
from teamgroup_verify import Solver
from teamgroup_verify.claims.ledger import GUARANTEE
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.subjects.solver import UsersSolver
from teamgroup_verify.subjects.subject import Setup


def subject_of(function, guarantee="exact", variants=None, seed=0):
    setup = Setup(variants or Variants(), seed)
    return UsersSolver(Solver(function, guarantee=guarantee), setup, Caller(function))


def one_answer(subject, instance):
    """The observation of a single call, with none of the checks that call again."""
    return subject.observe(subject.case(instance, only=GUARANTEE))
