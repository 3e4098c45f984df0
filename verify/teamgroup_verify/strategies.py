"""A Hypothesis strategy of legal runs."""

from hypothesis import assume
from hypothesis import strategies as st

from teamgroup_generators.strategies import instances as any_instances
from teamgroup_ref.model import Instance
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.legal.drawing import drawn_oracle
from teamgroup_verify.legal.storing import with_run


@st.composite
def legal_runs(
    draw: st.DrawFn, instances: st.SearchStrategy[Instance] | None = None, oracle: str | None = None
) -> Instance:
    """Instances of up to 16 people, each with a run that the paper allows in its ``meta``.

    Hypothesis draws the order of pricing, the duals, the ties, and the answers of the named
    ``oracle``; with none, also the oracle, which may be any team within a drawn μ.
    ``judge_claim`` and ``assert_claim`` judge that run beside our own.
    """
    instance = draw(any_instances() if instances is None else instances)
    assume(oracle is None or oracle in oracles_for(instance))
    rng = draw(st.randoms(use_true_random=False))
    run = Evidence(instance).drawn_run(drawn_oracle(instance, rng, oracle), rng)
    assume(run is not None)
    assert run is not None
    return with_run(instance, run)
